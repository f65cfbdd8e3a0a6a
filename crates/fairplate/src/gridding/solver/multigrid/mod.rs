//! Geometric multigrid on nested B-splines. It preconditions the MMS equations, and gives their solve a start.
//!
//! It works on a surrogate of the MMS operator, and only ever proposes directions: residuals are those of MMS.
//! So the constants in this folder are tuned for speed, and none changes the converged surface.

mod colouring;
mod cycle;
mod level;
mod local_system;
mod merging;
mod overhang;
mod patch_smoother;
mod setup;
mod start;
mod stencil;
#[cfg(test)]
mod tests;
mod transfer;

pub use cycle::Cycle;
pub use overhang::Overhang;

use rayon::prelude::*;

use crate::{
    gridding::{operator::rigidity::Rigidity, space::basis::Basis},
    numerics::{memory, sparse::Squares},
};
use colouring::Colours;
use level::Level;
use transfer::Transfer;

/// A mesh with no more cells than this along each axis is solved directly. Tuned: coarser levels are mostly
/// rim, which the smoother does badly, and a finer one costs more to factorise for each small fit.
const COARSEST: usize = 6;

/// The multiplications that factorising a level may take, for each of its parts. Tuned: with less, small pieces
/// take more iterations and dearer ones; with more, factorising takes longer than those would.
const DIRECT_PER_PART: f64 = 3.5e4;

/// Tension alone does not hold the B-splines in the plate's corners, so the coarser levels also bend: by this
/// share of their tension, at the scale of their own cells. Tuned: with less, their exact solves are all but
/// singular, and with more they are too stiff.
const LEAST_BENDING: f64 = 0.2;

/// The surrogate has this much stiffness of its own where the penalties act, so they count for less. Tuned: with
/// less the cycle takes the rim for too stiff, and with more for too soft.
const PENALTY_OVERLAP: f64 = 0.4;

/// The plate on ever coarser meshes.
pub struct Hierarchy {
    /// The finest comes first. An uncut plate has at least two.
    levels: Vec<Level>,
    /// From each level to the next.
    transfers: Vec<Transfer>,
    /// For each level but the coarsest, the windows of its patch smoother.
    patches: Vec<Colours>,
    /// The extensions and ghost penalties of the finest level.
    pub penalties: Squares,
}

/// The bases below the finest, each with how many cells of the one before make one of its own.
pub struct Coarser(Vec<(Basis, [usize; 2])>);

impl Coarser {
    pub fn new(finest: &Basis, mut spacing: [f64; 2]) -> Self {
        let mut bases: Vec<(Basis, [usize; 2])> = Vec::new();
        loop {
            let basis = bases.last().map_or(finest, |(basis, _)| basis);
            if is_direct_cheaper(basis) || (!bases.is_empty() && basis.cells.iter().all(|&cells| cells <= COARSEST)) {
                return Self(bases);
            }
            let factors = coarsening(spacing);
            bases.push((transfer::coarsen(basis, factors), factors));
            spacing = [0, 1].map(|axis| spacing[axis] * factors[axis] as f64);
        }
    }
}

/// Whether to factorise a level with cuts costs less than to go on to coarser ones, which blur the cuts.
fn is_direct_cheaper(basis: &Basis) -> bool {
    // Each coefficient meets those of three rows.
    let (count, rows) = (basis.len() as f64, (basis.cells[1] + 3) as f64);
    count * (3.0 * count / rows).powi(2) / 2.0 <= DIRECT_PER_PART * basis.parts.len() as f64
}

impl Hierarchy {
    pub fn new(finest: Basis, Coarser(coarser): Coarser, penalties: Squares, rigidity: Rigidity) -> Self {
        let (mut meshes, mut factors) = (vec![(finest, rigidity)], Vec::new());
        for (basis, more) in coarser {
            let spacing = [0, 1].map(|axis| meshes[factors.len()].1.spacing[axis] * more[axis] as f64);
            let bending = rigidity.bending.max(LEAST_BENDING * rigidity.tension * spacing[0] * spacing[1]);
            meshes.push((basis, Rigidity { spacing, bending, ..rigidity }));
            factors.push(more);
        }
        let levels: Vec<Level> = meshes.into_par_iter().map(|(basis, rigidity)| Level::new(basis, rigidity)).collect();
        let between = |(depth, factors): (usize, [usize; 2])| {
            let (fine, coarse) = (&levels[depth], &levels[depth + 1]);
            let transfer = Transfer::new(&fine.basis, &coarse.basis, factors);
            let bridges = coarse.bridges().map(|index| transfer.fine_index(index));
            (colouring::coloured_windows(bridges, &fine.basis, levels[0].basis.tensor_len()), transfer)
        };
        let (patches, transfers): (Vec<Colours>, _) =
            factors.into_par_iter().enumerate().with_max_len(1).map(between).unzip();
        Self { levels, transfers, patches, penalties }
    }

    /// The finest basis.
    pub fn basis(&self) -> &Basis {
        &self.levels[0].basis
    }

    fn penalty_weight(&self) -> f64 {
        1.0 - PENALTY_OVERLAP * self.levels[0].rigidity.bending
    }

    /// A level's surface, in the finest basis.
    pub fn prolong(&self, depth: usize, surface: Vec<f64>) -> Vec<f64> {
        (1..=depth).rev().fold(surface, |coarse, depth| self.prolong_once(depth, &coarse))
    }

    fn prolong_once(&self, depth: usize, coarse: &[f64]) -> Vec<f64> {
        let basis = &self.levels[depth - 1].basis;
        let mut fine = memory::zeros(basis.len());
        basis.bands(&mut fine, |band| {
            // A new page that is read before it is written faults twice, and the second time it stops every thread.
            band.values.fill(0.0);
            self.transfers[depth - 1].add_prolonged(coarse, band);
        });
        fine
    }

    /// The entries of workspace that a cycle needs.
    pub fn workspace(&self) -> usize {
        self.levels.iter().map(|level| 3 * level.basis.len()).sum::<usize>() - self.basis().len()
    }
}

/// How many cells with these sides make one of the next level, along each axis. Oblong cells are
/// halved across their short sides alone, which makes them squarer.
pub fn coarsening(spacing: [f64; 2]) -> [usize; 2] {
    [0, 1].map(|axis| if spacing[axis] > 2.0_f64.sqrt() * spacing[1 - axis] { 1 } else { 2 })
}
