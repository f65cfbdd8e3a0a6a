//! Torsion bars with free ends, twisted to given angles.

use super::runs::{BAR_ROW, Strip};
use crate::numerics::lanes::Lanes;

/// The couples that a strip of bars, of this stiffness, puts on the beams that cross it.
/// `angles` has an entry beyond the last element, and is used up. Returns the greatest couple.
#[inline(always)]
pub fn twist<L: Lanes>(strip: Strip<L>, angles: &mut [L], stiffness: f64, couples: &mut [L]) -> f64 {
    let mut torque = L::ZERO;
    for side in 0..strip.length() {
        let pivot = strip.at(side).bar_pivot;
        torque = (angles[side + 1] - angles[side]) * pivot - torque * pivot.times(BAR_ROW[1]);
        angles[side] = torque;
    }
    let (mut ahead, mut greatest) = (L::ZERO, L::ZERO);
    for element in (1..strip.length()).rev() {
        let behind = angles[element - 1] - ahead * strip.at(element - 1).bar_pivot.times(BAR_ROW[1]);
        couples[element] = (ahead - behind).times(stiffness);
        (ahead, greatest) = (behind, greatest.max_abs(couples[element]));
    }
    couples[0] = ahead.times(stiffness);
    greatest.max_abs(couples[0]).greatest()
}
