//! The stopping rule: an estimate of how far an iteration still is from its limit.
//!
//! A small residual proves little: far from the data, a large smooth error leaves almost none. But
//! the multigrid cycle turns the residual into a correction that is close to the error at every
//! wavelength, so the size of that is the measure. Where the cycle misjudges some shape, progress is
//! slow, and then the steps still to come are summed as a geometric series, at the rate seen so far.

use crate::gridding::operator::rigidity::Rigidity;

/// How much of a correction may be left wrong once it has been applied: of the first, the second and any later one. Tuned against
/// tight runs, such as those of `tests/it/gridding/convergence.rs`. Less stops short of the tolerance, and more costs a
/// second iteration where one is enough.
const SAFETY: [f64; 3] = [0.7, 1.0, 1.0];
/// The same on a plate with cuts, whose narrow inlets and tips the coarse meshes blur. With less, single nodes in
/// straits end beyond the tolerance.
const SAFETY_WITH_CUTS: [f64; 3] = [2.0, 2.0, 3.0];
/// It is this many times greater on a membrane, whose corners are far softer than the cycle takes them to be. So is a
/// strait under any tension, and with cuts the factor grows with that. Tuned against tight runs, where the error left was
/// up to nine times the plain estimate.
const ON_A_MEMBRANE: f64 = 15.0;
/// No rate is taken as slower than this. Tuned: a lower limit understates the error of a slow solve, and near 1 a
/// single correction that grows makes the series boundless.
const SLOWEST: f64 = 0.97;

pub struct ErrorEstimator {
    safety: [f64; 3],
    /// The size of the first correction.
    first: Option<f64>,
    /// The greatest change in each iteration so far.
    changes: Vec<f64>,
}

impl ErrorEstimator {
    pub fn new(has_cuts: bool, rigidity: Rigidity) -> Self {
        let (safety, tension) = match has_cuts {
            true => (SAFETY_WITH_CUTS, rigidity.tension),
            false => (SAFETY, 0.0),
        };
        let factor = if rigidity.is_membrane() { ON_A_MEMBRANE } else { 1.0 + (ON_A_MEMBRANE - 1.0) * tension };
        Self { safety: safety.map(|safety| factor * safety), first: None, changes: Vec::new() }
    }

    fn safety(&self) -> f64 {
        self.safety[self.changes.len().min(2)]
    }

    pub fn record(&mut self, change: f64) {
        self.changes.push(change);
    }

    /// An estimate of the error that is left after applying a correction of this size.
    pub fn error(&mut self, correction: f64) -> f64 {
        let first = *self.first.get_or_insert(correction);
        let count = self.changes.len();
        if count == 0 || correction == 0.0 {
            return self.safety() * correction;
        }
        let rate = (correction / first).powf(1.0 / count as f64).min(SLOWEST);
        let last_quarter = &self.changes[count - count.div_ceil(4)..];
        let recent = last_quarter.iter().copied().fold(0.0, f64::max);
        let still_to_come = recent * rate * rate / (1.0 - rate);
        self.safety() * correction.max(still_to_come)
    }

    /// The share of the way from the first error to the tolerance, in orders of magnitude.
    pub fn progress(&self, error: f64, tolerance: f64) -> f64 {
        let first = self.safety() * self.first.unwrap_or(error);
        ((first / error).ln() / (first / tolerance).ln()).clamp(0.0, 1.0)
    }
}
