//! Multigrid on nested B-splines. It preconditions the MMS equations, and gives their solve a start.

mod cycle;
mod level;
mod merging;
mod stencil;
#[cfg(test)]
mod tests;
mod transfer;

pub use cycle::Cycle;

use super::{basis::Basis, rigidity::Rigidity, sparse::Rows};
use level::Level;
use transfer::Transfer;

/// A mesh with no more cells than this along each axis is solved directly.
const COARSEST: usize = 6;

/// The plate on ever coarser meshes.
pub struct Hierarchy {
    /// The finest comes first. There are at least two.
    levels: Vec<Level>,
    /// From each level to the next.
    transfers: Vec<Transfer>,
    /// The ties of the finest level.
    pub ties: Rows,
}

impl Hierarchy {
    pub fn new(basis: Basis, ties: Rows, rigidity: Rigidity) -> Self {
        let (mut levels, mut transfers) = (vec![Level::new(basis, rigidity)], Vec::new());
        while transfers.is_empty() || levels[transfers.len()].basis.cells.iter().any(|&cells| cells > COARSEST) {
            let Level { basis, rigidity, .. } = &levels[transfers.len()];
            let (spacing, factors) = (rigidity.spacing, coarsening(rigidity.spacing));
            let (basis, transfer) = Transfer::new(basis, factors);
            let spacing = [0, 1].map(|axis| spacing[axis] * factors[axis] as f64);
            levels.push(Level::new(basis, Rigidity { spacing, ..*rigidity }));
            transfers.push(transfer);
        }
        Self { levels, transfers, ties }
    }

    /// The finest basis.
    pub fn basis(&self) -> &Basis {
        &self.levels[0].basis
    }

    /// A level's surface, in the finest basis.
    pub fn subdivide(&self, depth: usize, surface: Vec<f64>) -> Vec<f64> {
        self.levels.iter().zip(&self.transfers[..depth]).rev().fold(surface, |coarse, (level, transfer)| {
            let mut fine = vec![0.0; level.basis.len()];
            level.basis.bands(&mut fine, |band| transfer.add_subdivided(&coarse, band));
            fine
        })
    }

    /// The length of the workspace that a cycle needs.
    pub fn workspace(&self) -> usize {
        self.levels.iter().map(|level| 3 * level.basis.len()).sum::<usize>() - self.basis().len()
    }
}

/// How many cells with these sides make one of the next level, along each axis. Oblong cells are
/// halved across their short sides alone, which makes them squarer.
pub fn coarsening(spacing: [f64; 2]) -> [usize; 2] {
    [0, 1].map(|axis| if spacing[axis] > 2.0_f64.sqrt() * spacing[1 - axis] { 1 } else { 2 })
}
