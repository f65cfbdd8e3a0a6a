//! How far an iteration still is from its limit.
//!
//! A small residual proves little: far from the data, a large smooth error leaves almost none. But
//! the multigrid cycle turns the residual into a correction that is close to the error at every
//! wavelength, so the size of that is the measure. Where the cycle misjudges some shape, progress is
//! slow, and then the steps still to come are summed at the rate seen so far.

/// How much of a correction may be left wrong once it has been applied: on a whole plate, and on one
/// with cuts, whose narrow inlets and tips the coarse meshes blur. Against tight runs, the error left
/// is under three quarters of this.
const DISTRUST: [f64; 2] = [0.7, 2.0];
/// No rate is taken as slower than this.
const SLOWEST: f64 = 0.97;

pub struct Gauge {
    distrust: f64,
    first: Option<f64>,
    /// The greatest change in each iteration so far.
    changes: Vec<f64>,
}

impl Gauge {
    pub fn new(has_cuts: bool) -> Self {
        Self { distrust: DISTRUST[usize::from(has_cuts)], first: None, changes: Vec::new() }
    }

    pub fn record(&mut self, change: f64) {
        self.changes.push(change);
    }

    /// A bound on the error that is left after applying a correction of this size.
    pub fn error(&mut self, correction: f64) -> f64 {
        let (first, count) = (*self.first.get_or_insert(correction), self.changes.len());
        if count == 0 || correction == 0.0 {
            return self.distrust * correction;
        }
        let rate = (correction / first).powf(1.0 / count as f64).min(SLOWEST);
        let recent = self.changes[count - count.div_ceil(4)..].iter().copied().fold(0.0, f64::max);
        self.distrust * correction.max(recent * rate * rate / (1.0 - rate))
    }

    /// The share of the way from the first error to the tolerance, in orders of magnitude.
    pub fn progress(&self, error: f64, tolerance: f64) -> f64 {
        let first = self.distrust * self.first.unwrap_or(error);
        ((first / error).ln() / (first / tolerance).ln()).clamp(0.0, 1.0)
    }
}
