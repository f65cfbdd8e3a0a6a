//! Scattered points to a surface, by the solver on lines.

mod options;
mod outcome;

pub use options::{Anisotropy, Options, Tension};
pub use outcome::{Choice, Dropped, Fit, FitError, Misfit, Warning};
