//! The smooth surface that every solver returns, and the parts that it is made of.

mod cuts;
mod field;
mod frame;
mod reach;
mod sampling;
mod spline;
pub(crate) mod uniform;

pub use cuts::Patch;
pub use field::{Derivatives, Field};
pub use frame::Frame;
pub use reach::Reach;
pub use spline::{Knots, Spline};

use crate::{Barriers, Lattice, Region};
use cuts::Cuts;

/// A height at every place in a region, continuous in slope and curvature except at its barriers.
///
/// It is a bicubic [`Spline`] of the parameters that a [`Frame`] gives to each place. Where the
/// surface is empty, and outside its [`domain`](Self::domain), everything is `NaN`.
#[derive(Clone, Debug)]
pub struct Surface {
    spline: Spline,
    frame: Frame,
    lattice: Lattice,
    ground_scale: [f64; 2],
    bounds: [f64; 2],
    cuts: Option<Cuts>,
    reach: Option<Reach>,
}

/// Why some parts don't make a [`Surface`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says it")]
pub enum SurfaceError {
    #[error("the knots are fewer than eight, or not in rising order")]
    Knots,
    #[error("the number of coefficients does not suit the knots")]
    Coefficients,
    #[error("the frame can't be inverted")]
    Frame,
    #[error("the ground scale is not positive")]
    GroundScale,
    #[error("the lower bound is above the upper")]
    Bounds,
    #[error("the cuts do not suit the spline")]
    Cuts,
    #[error("the reach is negative, or measured from a position that is not finite")]
    Reach,
}

impl Surface {
    /// A surface with no cuts. It is sampled on `lattice` unless another is asked for.
    pub fn new(spline: Spline, frame: Frame, lattice: Lattice) -> Self {
        let bounds = [f64::NEG_INFINITY, f64::INFINITY];
        Self { spline, frame, lattice, ground_scale: [1.0; 2], bounds, cuts: None, reach: None }
    }

    /// Sets the [`ground_scale`](Self::ground_scale).
    pub fn with_ground_scale(self, ground_scale: [f64; 2]) -> Result<Self, SurfaceError> {
        if !ground_scale.iter().all(|length| length.is_finite() && *length > 0.0) {
            return Err(SurfaceError::GroundScale);
        }
        let reach = self.reach.map(|old| Reach::new(old.positions().to_vec(), old.distance(), ground_scale));
        Ok(Self { ground_scale, reach: reach.transpose()?, ..self })
    }

    /// Sets the [`bounds`](Self::bounds).
    pub fn with_bounds(self, bounds: [f64; 2]) -> Result<Self, SurfaceError> {
        if bounds[0] <= bounds[1] { Ok(Self { bounds, ..self }) } else { Err(SurfaceError::Bounds) }
    }

    /// Cuts the surface. The spline's pieces must end at the whole numbers from zero.
    pub fn with_cuts(self, barriers: Barriers, patches: Vec<Patch>) -> Result<Self, SurfaceError> {
        let cells = self.spline.knots().each_ref().map(|knots| knots.basis_count() - 3);
        if *self.spline.knots() != cells.map(Knots::uniform) {
            return Err(SurfaceError::Cuts);
        }
        Ok(Self { cuts: Some(Cuts::new(barriers, patches, &self.frame, cells)?), ..self })
    }

    /// Empties the surface further than a distance on the ground from all the positions.
    pub fn with_reach(self, positions: Vec<[f64; 2]>, distance: f64) -> Result<Self, SurfaceError> {
        Ok(Self { reach: Some(Reach::new(positions, distance, self.ground_scale)?), ..self })
    }

    /// The height at a place.
    pub fn height(&self, x: f64, y: f64) -> f64 {
        self.derivatives(x, y).z
    }

    /// The height at a place, and its derivatives by x and y.
    pub fn derivatives(&self, x: f64, y: f64) -> Derivatives {
        if !self.domain().contains(x, y) {
            return Derivatives::EMPTY;
        }
        let place = self.frame.to_parameters([x, y]);
        let [u, v] = [0, 1].map(|axis| self.spline.knots()[axis].basis(place[axis]));
        let cell = [u.span, v.span];
        let patch = self.cuts.as_ref().and_then(|cuts| cuts.piece(cell, place));
        let found = self.frame.chain(spline::evaluate(&patch.unwrap_or_else(|| self.spline.piece(cell)), [&u, &v]));
        match self.limit(found.z, [x, y]) {
            z if z.is_nan() => Derivatives::EMPTY,
            z => Derivatives { z, ..found },
        }
    }

    /// The height anywhere on a fitted mesh, which may reach beyond the domain, at any distance
    /// from the data. The knots must be the whole numbers.
    #[inline]
    pub(crate) fn height_on_mesh(&self, x: f64, y: f64) -> f64 {
        let place = self.frame.to_parameters([x, y]);
        let cell = [0, 1].map(|axis| (place[axis] as usize).min(self.spline.knots()[axis].basis_count() - 4));
        let patch = self.cuts.as_ref().and_then(|cuts| cuts.piece(cell, place));
        let piece = patch.unwrap_or_else(|| self.spline.piece(cell));
        let [along, across] = [0, 1].map(|axis| uniform::Cubics::UNIFORM.values(place[axis] - cell[axis] as f64));
        let row = |j: usize| sampling::blend([0, 1, 2, 3].map(|i| piece[4 * j + i]), &along);
        sampling::blend([0, 1, 2, 3].map(row), &across).clamp(self.bounds[0], self.bounds[1])
    }

    /// A field's value at a place. Slopes and curvatures are by distance on the ground.
    pub fn field(&self, field: Field, x: f64, y: f64) -> f64 {
        field.of(self.derivatives(x, y).on_ground(self.ground_scale))
    }

    /// A height of the spline, within the bounds and the reach.
    fn limit(&self, z: f64, place: [f64; 2]) -> f64 {
        match &self.reach {
            Some(reach) if !reach.holds(place) => f64::NAN,
            _ => z.clamp(self.bounds[0], self.bounds[1]),
        }
    }

    /// The nodes that the surface was made for.
    pub fn lattice(&self) -> &Lattice {
        &self.lattice
    }

    /// The region that the surface was made for.
    pub fn region(&self) -> Region {
        self.lattice.region()
    }

    /// Where the surface has heights: its region, out to the edge of the outermost nodes' cells.
    pub fn domain(&self) -> Region {
        self.lattice.cell_region().grown(self.lattice.spacing().map(|step| step * 1e-6))
    }

    /// The length on the ground of one unit of x and of y: metres for degrees, and otherwise 1.
    pub fn ground_scale(&self) -> [f64; 2] {
        self.ground_scale
    }

    /// The least and greatest height, infinite unless it was bounded. The solve holds them at the
    /// nodes; what the spline overshoots between two nodes is trimmed.
    pub fn bounds(&self) -> [f64; 2] {
        self.bounds
    }

    /// The lines at which the surface ends or is cut, if there are any.
    pub fn barriers(&self) -> Option<&Barriers> {
        self.cuts.as_ref().map(|cuts| &cuts.barriers)
    }

    /// The pieces that stand in for the spline's own near the barriers.
    pub fn patches(&self) -> &[Patch] {
        self.cuts.as_ref().map_or(&[], |cuts| &cuts.patches)
    }

    /// The places to which the surface is confined, if it is.
    pub fn reach(&self) -> Option<&Reach> {
        self.reach.as_ref()
    }

    /// The height as a function of the parameters.
    pub fn spline(&self) -> &Spline {
        &self.spline
    }

    /// The map from world coordinates to the spline's parameters.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }
}
