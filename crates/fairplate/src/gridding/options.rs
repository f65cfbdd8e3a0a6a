//! What users can ask of a fit.

use std::{fmt, sync::Arc};

use super::error::FitError;
use crate::{Barriers, Grid, Lattice, Limits, Line, Monitor, Slope, Transform};

/// The usual value of [`Options::local_anisotropy`]. Tuned: the whole blend is best on ridges and contours, and
/// does a little harm on smooth or noisy data.
pub const LOCAL_ANISOTROPY: f64 = 0.7;

/// How to fit a surface. Start from the default and set fields.
///
/// Lengths are on the ground: in the coordinates' unit, times [`ground_scale`](Self::ground_scale).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The solve stops when it estimates that no node is further from the converged answer on this mesh than
    /// this share of the data's range.
    pub tolerance: f64,
    /// Pass through every point to 1e-8 of the data's range, or fail.
    pub exact: bool,
    /// The length on the ground of one unit of x and of y.
    pub ground_scale: [f64; 2],
    /// Whether x is a longitude in degrees. A lattice that goes all round the globe is then joined at its seam.
    pub is_geographic: bool,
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
    /// Beyond this length from the data, an elastic foundation returns the surface to its trend.
    pub foundation_length: Option<f64>,
    /// What tension and a foundation draw the surface towards. It is a plane unless `auto` chooses.
    pub trend: Option<TrendKind>,
    /// How far to follow the direction of ridges and valleys from place to place, from 0 to 1.
    pub local_anisotropy: Option<f64>,
    /// Grids of which the surface holds a fitted multiple each, as temperature does of elevation.
    pub covariates: Vec<Arc<Grid>>,
    /// Fit this function of the heights. The surface is still in their own unit.
    pub transform: Option<Transform>,
    /// The points lie on contours, and the surface stays between the levels of those around each place.
    pub contours: bool,
    /// Bounds that vary from place to place.
    pub limits: Limits,
    /// Give the surface a standard [`error`](crate::Surface::error).
    pub error: bool,
    /// Find each point's [`held_out`](super::Fit::held_out) misfit.
    pub held_out: bool,
    /// Choose from the data whichever of `smooth`, `tension`, `foundation_length`, `trend`, `anisotropy` and
    /// `local_anisotropy` is `None`, and whether the points lie on contours.
    pub auto: bool,
    /// Find outliers and discount them.
    pub robust: bool,
    /// The least height.
    pub min: Option<f64>,
    /// The greatest height.
    pub max: Option<f64>,
    /// Rings within which the plate lies; see [`Barriers::boundary`].
    pub boundary: Vec<Line>,
    /// The height of the surface all along the boundary, as of a lake's bed at its shore.
    pub boundary_height: Option<f64>,
    /// Lines along which the plate is cut.
    pub faults: Vec<Line>,
    /// Lines of x, y and z, which the surface follows and along which it may crease.
    pub breaklines: Vec<Vec<[f64; 3]>>,
    /// Measured gradients, by distance on the ground.
    pub slopes: Vec<Slope>,
    /// The surface is empty further than this from every point.
    pub max_distance: Option<f64>,
    /// The surface is empty further than this many cells, along x or y, from every cell that holds a point.
    pub max_cells: Option<usize>,
    /// Hears of progress, and may cancel.
    pub monitor: Monitor,
    /// What the springs on block means are multiplied by, where a trial runs on a coarser mesh than the
    /// result.
    pub(super) firmness: f64,
    /// Whether `smooth` was found from the data, and not given.
    pub(super) smoothing_is_chosen: bool,
    /// What the covariates and local anisotropy add to the plate.
    pub(super) drift: Drift,
    /// By how much the solve may pass a bound, where that is more than the tolerance. The rest is trimmed.
    pub(super) slack: f64,
    /// Whether only the heights at the points are wanted, and those of the surrogate will do. It needs smoothing.
    pub(super) is_sketch: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: 1e-4,
            exact: false,
            ground_scale: [1.0; 2],
            is_geographic: false,
            smooth: None,
            weights_are_precisions: false,
            tension: None,
            anisotropy: None,
            foundation_length: None,
            trend: None,
            local_anisotropy: None,
            covariates: Vec::new(),
            transform: None,
            contours: false,
            limits: Limits::default(),
            error: false,
            held_out: false,
            auto: false,
            robust: false,
            min: None,
            max: None,
            boundary: Vec::new(),
            boundary_height: None,
            faults: Vec::new(),
            breaklines: Vec::new(),
            slopes: Vec::new(),
            max_distance: None,
            max_cells: None,
            monitor: Monitor::default(),
            firmness: 1.0,
            smoothing_is_chosen: false,
            drift: Drift::default(),
            slack: 0.0,
            is_sketch: false,
        }
    }
}

impl Options {
    pub(super) fn is_bounded(&self) -> bool {
        self.min.or(self.max).is_some() || !self.limits.is_empty()
    }

    /// The least and the greatest height, infinite where there is none.
    pub(super) fn bounds(&self) -> [f64; 2] {
        [self.min.unwrap_or(f64::NEG_INFINITY), self.max.unwrap_or(f64::INFINITY)]
    }

    /// A range of the points' heights, widened to hold that of the boundary.
    #[doc(hidden)]
    pub fn with_boundary_height(&self, [low, high]: [f64; 2]) -> [f64; 2] {
        self.boundary_height.map_or([low, high], |height| [low.min(height), high.max(height)])
    }

    /// Whether the surface is to be empty far from the points.
    #[doc(hidden)]
    pub fn has_reach(&self) -> bool {
        self.max_distance.is_some() || self.max_cells.is_some()
    }

    /// Whether the points are to be smoothed, so that not even a lone one is met.
    pub(super) fn smoothing(&self) -> Option<f64> {
        self.smooth.filter(|&length| length > 0.0)
    }

    pub(super) fn chooses_smoothing_by_weights(&self) -> bool {
        self.weights_are_precisions && self.smooth.is_none() && !self.auto
    }

    /// Whether the points must be studied, or changed, before the solve.
    pub(super) fn studies_the_data(&self) -> bool {
        let fits_a_field = self.auto || self.error || self.held_out || self.local_anisotropy.is_some();
        let changes_heights = self.transform.is_some() || !self.covariates.is_empty();
        let bounds_vary = self.contours || !self.limits.is_empty();
        fits_a_field || changes_heights || bounds_vary || self.robust || self.chooses_smoothing_by_weights()
    }

    /// Refuses bounds that cross at a node, and a grid of them that has no value at any.
    pub(super) fn validate_limits(&self, lattice: &Lattice) -> Result<(), FitError> {
        if self.limits.is_empty() {
            return Ok(());
        }
        let ([min, max], mut is_used) = (self.bounds(), [false; 2]);
        let grids = [&self.limits.floor, &self.limits.ceiling];
        for [x, y] in (0..lattice.node_count()).map(|node| lattice.position(node)) {
            let [floor, ceiling] = grids.map(|grid| grid.as_ref().map_or(f64::NAN, |grid| grid.interpolate(x, y)));
            is_used = [is_used[0] || !floor.is_nan(), is_used[1] || !ceiling.is_nan()];
            let (least, greatest) = (floor.max(min), ceiling.min(max));
            if least > greatest || least == f64::INFINITY || greatest == f64::NEG_INFINITY {
                return Err(FitError::CrossedBounds { at: [x, y], bounds: [least, greatest] });
            }
        }
        match ["--min", "--max"].into_iter().enumerate().find(|&(k, _)| grids[k].is_some() && !is_used[k]) {
            Some((_, flag)) => Err(FitError::BadOption(format!(
                "the raster of {flag} has no value in the region {}; check its coordinates",
                lattice.region()
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn validate(&self) -> Result<(), FitError> {
        let require = |sound: bool, value: f64, demand: &str| {
            if sound && value.is_finite() { Ok(()) } else { Err(FitError::BadOption(format!("{demand}, not {value}"))) }
        };
        let optional = |value: Option<f64>, sound: fn(f64) -> bool, demand: &str| {
            value.map_or(Ok(()), |value| require(sound(value), value, demand))
        };
        require((1e-12..1.0).contains(&self.tolerance), self.tolerance, "--tolerance must be from 1e-12 up to 1")?;
        self.ground_scale
            .iter()
            .try_for_each(|&scale| require(scale > 0.0, scale, "the ground scale must be positive"))?;
        optional(self.smooth, |length| length >= 0.0, "--smooth must be a length of zero or more")?;
        optional(self.max_distance, |length| length >= 0.0, "--max-distance must be a length of zero or more")?;
        optional(self.foundation_length, |length| length > 0.0, "--foundation-length must be more than zero")?;
        optional(
            self.local_anisotropy,
            |share| (0.0..=1.0).contains(&share),
            "--local-anisotropy must be from 0 to 1",
        )?;
        if self.transform.is_some() && !self.slopes.is_empty() {
            return Err(FitError::BadOption(
                "--slopes can't be taken through --transform; leave one of them out".into(),
            ));
        }
        optional(self.min, |_| true, "--min must be finite")?;
        optional(self.max, |_| true, "--max must be finite")?;
        require(self.bounds()[0] <= self.bounds()[1], self.min.unwrap_or(0.0), "--min must be at most --max")?;
        if let Some(height) = self.boundary_height {
            let [min, max] = self.bounds();
            require(
                (min..=max).contains(&height),
                height,
                "--boundary-height must be a number within any --min and --max",
            )?;
            if self.boundary.is_empty() {
                return Err(FitError::BadOption("--boundary-height needs the line itself, as --boundary FILE".into()));
            }
        }
        if self.max_distance.is_some() && self.max_cells.is_some() {
            return Err(FitError::BadOption(
                "--max-cells cannot be used with --max-distance; leave one of them out".into(),
            ));
        }
        match self.tension {
            Some(Tension::Factor(t)) => require((0.0..=1.0).contains(&t), t, "--tension must be from 0 to 1")?,
            Some(Tension::Length(length)) => require(length >= 0.0, length, "--tension-length must be zero or more")?,
            None => {}
        }
        if let Some(Anisotropy { azimuth, ratio }) = self.anisotropy {
            require(true, azimuth, "the azimuth of --anisotropy must be finite")?;
            require((0.01..=100.0).contains(&ratio), ratio, "the ratio of --anisotropy must be from 0.01 to 100")?;
        }
        let lines = self.boundary.iter().chain(&self.faults).flatten().flatten();
        let slopes = self.slopes.iter().flat_map(|slope| [slope.x, slope.y, slope.zx, slope.zy]);
        let mut numbers = lines.chain(self.breaklines.iter().flatten().flatten()).copied().chain(slopes);
        numbers.try_for_each(|number| require(true, number, "the numbers of lines and slopes must be finite"))?;
        if let Some(ring) = self.boundary.iter().find(|ring| ring.len() < 3) {
            return require(false, ring.len() as f64, "each ring of the boundary must have three vertices or more");
        }
        let loosening = [
            (self.smoothing().is_some(), "--smooth"),
            (self.weights_are_precisions, "--sigma"),
            (self.robust, "--robust"),
        ];
        match loosening.into_iter().find(|&(given, _)| given && self.exact) {
            Some((_, flag)) => Err(FitError::BadOption(format!(
                "--exact passes through every point, and {flag} lets the surface leave them; leave one of them out"
            ))),
            None => Ok(()),
        }
    }

    /// Whether there is a boundary, a fault or a breakline.
    #[doc(hidden)]
    pub fn has_barriers(&self) -> bool {
        !(self.boundary.is_empty() && self.faults.is_empty() && self.breaklines.is_empty())
    }

    pub(super) fn barriers(&self) -> Barriers {
        let footprint = |line: &Vec<[f64; 3]>| line.iter().map(|&[x, y, _]| [x, y]).collect();
        let creases = self.breaklines.iter().map(footprint).collect();
        Barriers { boundary: self.boundary.clone(), faults: self.faults.clone(), creases }
    }
}

/// What a plate settles to far from its data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TrendKind {
    /// The best plane through the data.
    Plane,
    /// Their mean height.
    Level,
}

type Part = Option<Arc<dyn Fn([f64; 2]) -> f64 + Send + Sync>>;

/// A known part of the surface, as the sum of two functions of the position.
#[derive(Clone, Default)]
pub(super) struct Drift {
    /// It runs on across barriers, and beyond the plate.
    pub continuous: Part,
    /// It is asked only at nodes of the plate, and may jump at barriers.
    pub one_sided: Part,
}

impl Drift {
    pub fn is_empty(&self) -> bool {
        self.continuous.is_none() && self.one_sided.is_none()
    }

    pub fn value(part: &Part, position: [f64; 2]) -> f64 {
        part.as_ref().map_or(0.0, |part| part(position))
    }
}

impl fmt::Debug for Drift {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Drift")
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

impl Tension {
    /// The length beyond which the plate acts as a membrane, at a given spacing of the nodes.
    pub(super) fn length(self, spacing: f64) -> f64 {
        match self {
            Self::Factor(factor) => spacing * ((1.0 - factor) / factor).sqrt(),
            Self::Length(length) => length,
        }
    }
}

/// Features that are longer in one direction than across it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Anisotropy {
    /// The direction, in degrees clockwise from north.
    pub azimuth: f64,
    /// How many times longer they are along it.
    pub ratio: f64,
}

impl Anisotropy {
    /// Features that are `ratio` times as long along `azimuth` as across it.
    pub fn new(azimuth: f64, ratio: f64) -> Self {
        Self { azimuth, ratio }
    }
}
