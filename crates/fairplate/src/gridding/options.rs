//! What users can ask of a fit.

use crate::{Barriers, Line, Monitor, Slope};

/// How to fit a surface. Start from the default and set fields.
///
/// Lengths are on the ground: in the coordinates' unit, times [`ground_scale`](Self::ground_scale).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// No node is left further from the converged answer than this share of the data's range.
    pub tolerance: f64,
    /// Pass through every point to 1e-8 of the data's range, or fail.
    pub exact: bool,
    /// The length on the ground of one unit of x and of y.
    pub ground_scale: [f64; 2],
    /// The wavelength that keeps half its height, at the mean density of the data in their
    /// bounding box. Zero asks for none, where `auto` would otherwise choose.
    pub smooth: Option<f64>,
    /// Whether each weight is one over the variance of its point. Unless `smooth` is given or
    /// chosen, the surface is then smoothed until it misses the points by about that much.
    pub weights_are_precisions: bool,
    /// How much the plate is stretched.
    pub tension: Option<Tension>,
    /// The direction in which features are longer, and by how much.
    pub anisotropy: Option<Anisotropy>,
    /// Choose by cross-validation whichever of `smooth`, `tension` and `anisotropy` is `None`.
    pub auto: bool,
    /// Find outliers and discount them.
    pub robust: bool,
    /// The least height.
    pub min: Option<f64>,
    /// The greatest height.
    pub max: Option<f64>,
    /// Rings within which the plate lies; see [`Barriers::boundary`].
    pub boundary: Vec<Line>,
    /// Lines along which the plate is cut.
    pub faults: Vec<Line>,
    /// Lines of x, y and z, which the surface follows and along which it may crease.
    pub breaklines: Vec<Vec<[f64; 3]>>,
    /// Measured gradients, by distance on the ground.
    pub slopes: Vec<Slope>,
    /// The surface is empty further than this from every point.
    pub max_distance: Option<f64>,
    /// Hears of progress, and may cancel.
    pub monitor: Monitor,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: 1e-4,
            exact: false,
            ground_scale: [1.0; 2],
            smooth: None,
            weights_are_precisions: false,
            tension: None,
            anisotropy: None,
            auto: false,
            robust: false,
            min: None,
            max: None,
            boundary: Vec::new(),
            faults: Vec::new(),
            breaklines: Vec::new(),
            slopes: Vec::new(),
            max_distance: None,
            monitor: Monitor::default(),
        }
    }
}

impl Options {
    pub(super) fn barriers(&self) -> Barriers {
        let plan = |line: &Vec<[f64; 3]>| line.iter().map(|&[x, y, _]| [x, y]).collect();
        let creases = self.breaklines.iter().map(plan).collect();
        Barriers { boundary: self.boundary.clone(), faults: self.faults.clone(), creases }
    }
}

/// A pull on the plate, which keeps it from overshooting.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tension {
    /// T from 0 to 1 in (1 - T) ∇⁴w - T ∇²w = 0, with the node spacing as the unit, as in GMT.
    Factor(f64),
    /// The length beyond which the plate acts as a membrane.
    Length(f64),
}

/// Features that are longer in one direction than across it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Anisotropy {
    /// The direction, in degrees clockwise from north.
    pub azimuth: f64,
    /// How many times longer they are along it.
    pub ratio: f64,
}
