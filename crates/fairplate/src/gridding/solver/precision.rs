//! Where singles suffice.
//!
//! The surface is always in doubles. Its changes are worked out in singles, which is twice as fast, unless the plate
//! overhangs its data very far. Rounding then acts as noise on the data, which the overhang magnifies as a lever does, and
//! as loads out of balance, which bend it by the cube of its length. The solver keeps a bound on what that adds up to.
//! Before it could pass the tolerance, the residual is found anew from the surface: iterative refinement.

/// Beyond this overhang, in cells, the rounding of a smooth change would have as much energy as the change itself.
const LONGEST_OVERHANG: f64 = 2000.0;
/// How far rounding may move the plate, for each cell of overhang, as a share of the surface that was rounded. It is
/// some six times the rounding of one single.
const PER_CELL: f64 = 2e-7;
/// At this overhang, the loads out of balance do as much again.
const UNBALANCED: f64 = 1000.0;

/// What singles do to one plate under its data.
#[derive(Clone, Copy)]
pub struct Rounding {
    overhang: f64,
}

impl Rounding {
    pub fn new(overhang: f64) -> Self {
        Self { overhang }
    }

    pub fn allows_singles(self) -> bool {
        self.overhang <= LONGEST_OVERHANG
    }

    /// How far the solution may move if the loads on a surface of this size are found in singles, where it allows them.
    pub fn of(self, size: f64) -> f64 {
        let arm = self.overhang.max(1.0);
        if self.allows_singles() { PER_CELL * arm * (1.0 + (arm / UNBALANCED).powi(3)) * size } else { 0.0 }
    }
}
