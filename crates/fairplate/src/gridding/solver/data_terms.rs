//! All that acts on the plate in one solve.

use rayon::prelude::*;

use super::springs::{Spring, Springs};
use crate::gridding::space::basis::Subcell;

/// The springs and the constraints, on heights less the trend, in units of the data's range.
#[derive(Clone, Default)]
pub struct DataTerms {
    pub springs: Springs,
    /// The finest level meets these targets exactly, and the coarser ones take them as the springs that they are
    /// given as. The heights among them are sorted by subcell.
    pub constrained: Springs,
    /// Further loads on the coefficients, or none. A solve under these needs a start.
    pub loads: Vec<f64>,
}

impl DataTerms {
    /// Puts each list in the order that the solver needs.
    pub fn sort(&mut self) {
        let (heights, row) = (&mut self.springs.heights, |spring: &Spring| spring.site.subcell.row);
        if !heights.par_windows(2).with_min_len(1 << 14).all(|pair| row(&pair[0]) <= row(&pair[1])) {
            heights.sort_by_key(row);
        }
        self.springs.slopes.sort_by_key(|spring| spring.site.subcell.row);
        self.constrained.heights.sort_by_key(|spring| spring.site.subcell);
        self.constrained.slopes.sort_by_key(|spring| spring.site.subcell.row);
    }

    /// Deals the springs and the constraints out to so many pieces, in order.
    pub fn deal(&self, pieces: usize, piece_of: impl Fn(Subcell) -> usize) -> Vec<Self> {
        let mut dealt = vec![Self::default(); pieces];
        dealt.iter_mut().for_each(|terms| terms.springs.faint = self.springs.faint);
        for (k, set) in [&self.springs, &self.constrained].into_iter().enumerate() {
            for &spring in &set.heights {
                dealt[piece_of(spring.site.subcell)].sets()[k].heights.push(spring);
            }
            for &spring in &set.slopes {
                dealt[piece_of(spring.site.subcell)].sets()[k].slopes.push(spring);
            }
        }
        dealt
    }

    /// Moves each spring and constraint to another subcell, which must keep their order.
    pub fn renumber(&mut self, moved: impl Fn(Subcell) -> Subcell) {
        for Springs { heights, slopes, .. } in self.sets() {
            let sites = heights
                .iter_mut()
                .map(|spring| &mut spring.site)
                .chain(slopes.iter_mut().map(|spring| &mut spring.site));
            sites.for_each(|site| site.subcell = moved(site.subcell));
        }
    }

    fn sets(&mut self) -> [&mut Springs; 2] {
        [&mut self.springs, &mut self.constrained]
    }

    /// Makes these the terms of a correction: every target is zero, and the residual bends the plate.
    pub fn correct_for(&mut self, residual: Vec<f64>) {
        self.sets().into_iter().for_each(Springs::forget_targets);
        self.loads = residual;
    }
}
