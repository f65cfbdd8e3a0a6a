//! Where singles suffice.
//!
//! The surface is always in doubles. Its changes are worked out in singles, which is twice as fast, unless the plate
//! overhangs its data very far. Rounding then acts as noise on the data, which the overhang magnifies as a lever does, and
//! as loads out of balance, which bend it by the cube of its length. The solver keeps a bound on what that adds up to.
//! Before it could pass the tolerance, the residual is found anew from the surface: iterative refinement.

use super::multigrid::{Cycle, Overhang};

/// How far rounding may move the plate, for each cell of the lever, as a share of the surface that was rounded. It is
/// some six times the rounding of one single.
const PER_CELL: f64 = 2e-7;
/// At this overhang, in cells, the loads out of balance do as much again.
const UNBALANCED: f64 = 1000.0;
/// The greatest share at which singles serve. It is that of an overhang of 2000 cells, beyond which the rounding of a
/// smooth change would have as much energy as the change itself.
const GREATEST_SHARE: f64 = 3.6e-3;
/// Stiffer springs, such as a breakline's, bear forces far beyond the size of the surface. A piece may hang on those alone,
/// and their rounding would turn it.
const STIFF: f64 = 50.0;

/// What singles do to one plate under its data.
#[derive(Clone, Copy)]
pub struct Rounding {
    /// Of the size of a surface whose loads are found in singles, how far the solution may move.
    share: f64,
}

impl Rounding {
    pub fn new(cycle: &Cycle) -> Self {
        let has_cuts = !cycle.basis(0).parts.is_empty();
        if has_cuts && cycle.springs[0].heights.iter().any(|spring| spring.stiffness > STIFF) {
            return Self { share: f64::INFINITY };
        }
        let Overhang { length, area, side } = cycle.overhang();
        // A plate that sags more than its size accounts for turns on a soft hinge, such as a breakline under smoothing.
        let lever = (length * (1.0 + (length / UNBALANCED).powi(3))).max(length.powi(4) / (area * side));
        Self { share: PER_CELL * (1.0 + lever) }
    }

    pub fn allows_singles(self) -> bool {
        self.share <= GREATEST_SHARE
    }

    /// How far the solution may move if the loads on a surface of this size are found in singles, where it allows them.
    pub fn of(self, size: f64) -> f64 {
        if self.allows_singles() { self.share * size } else { 0.0 }
    }
}
