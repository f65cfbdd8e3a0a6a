//! The smooth surface that every solver returns.

mod coefficients;
mod cuts;
mod field;
mod frame;
mod limits;
mod parts;
mod reach;
mod sampling;
mod seam;
mod spline;
mod transform;
pub(crate) mod uniform;

pub use coefficients::SplinePiece;
pub use cuts::Patch;
pub use field::{Derivatives, Field};
pub use frame::Frame;
pub use limits::Limits;
pub use parts::SurfaceError;
pub use reach::Reach;
pub use spline::{Knots, Spline};
pub use transform::Transform;

use std::sync::Arc;

use crate::{Barriers, Grid, Lattice, Region};
use cuts::Cuts;

/// A height at every place in a region, continuous in slope and curvature except at its barriers.
///
/// It is a bicubic B-spline, whose [`coefficients`](Self::coefficients) can be read. Where it is empty, and
/// outside its [`domain`](Self::domain), everything is `NaN`.
#[derive(Clone, Debug)]
pub struct Surface {
    spline: Spline,
    frame: Frame,
    lattice: Lattice,
    ground_scale: [f64; 2],
    height_scale: f64,
    bounds: [f64; 2],
    cuts: Option<Cuts>,
    reach: Option<Reach>,
    limits: Limits,
    transform: Option<Transform>,
    error: Option<Arc<Grid>>,
}

impl Surface {
    /// The height at a place.
    pub fn height(&self, x: f64, y: f64) -> f64 {
        if self.domain().contains(x, y) { self.limit(self.on_spline(x, y).z, [x, y]) } else { f64::NAN }
    }

    /// The height at a place, and its derivatives by x and y.
    pub fn derivatives(&self, x: f64, y: f64) -> Derivatives {
        if !self.domain().contains(x, y) {
            return Derivatives::EMPTY;
        }
        let found = self.frame.chain(self.on_spline(x, y));
        match self.limit(found.z, [x, y]) {
            z if z.is_nan() => Derivatives::EMPTY,
            z => Derivatives { z, ..self.transform.map_or(found, |transform| transform.chain(found)) },
        }
    }

    /// The spline at a place, with its derivatives by the parameters. Inlined, those cost nothing unless they are used.
    #[inline(always)]
    fn on_spline(&self, x: f64, y: f64) -> Derivatives {
        let (place, [along, across]) = (self.frame.to_parameters([x, y]), self.spline.knots());
        let (u, v) = (along.basis(place[0]), across.basis(place[1]));
        spline::evaluate(&self.coefficients_at([u.span, v.span], place), [&u, &v])
    }

    /// The height anywhere on a fitted mesh, which may reach beyond the domain, at any distance
    /// from the data. The knots must be the whole numbers.
    #[inline]
    pub(crate) fn height_on_mesh(&self, x: f64, y: f64) -> f64 {
        self.height_of(self.on_whole_knots(x, y), [x, y])
    }

    /// The spline's value, if its knots are the whole numbers.
    #[inline(always)]
    fn on_whole_knots(&self, x: f64, y: f64) -> f64 {
        let place = self.frame.to_parameters([x, y]);
        let cell = [0, 1].map(|axis| (place[axis] as u32).min(self.spline.knots()[axis].basis_count() as u32 - 4));
        let [a, b, c, d]: [wide::f64x4; 4] = bytemuck::cast(self.coefficients_at(cell.map(|k| k as usize), place));
        let [along, across] = [0, 1].map(|axis| uniform::Cubics::UNIFORM.values(place[axis] - f64::from(cell[axis])));
        sampling::blend(sampling::blend([a, b, c, d], &across).into(), &along)
    }

    /// A field's value at a place. Slopes and curvatures are by distance on the ground.
    pub fn field(&self, field: Field, x: f64, y: f64) -> f64 {
        match field {
            Field::Height => self.height(x, y),
            Field::Error => self.error(x, y).unwrap_or(f64::NAN),
            _ => field.of_scaled(self.derivatives(x, y).on_ground(self.ground_scale), self.height_scale),
        }
    }

    /// A height of the spline, within the bounds and the reach.
    fn limit(&self, z: f64, place: [f64; 2]) -> f64 {
        match &self.reach {
            Some(reach) if !reach.holds(place) => f64::NAN,
            _ => self.height_of(z, place),
        }
    }

    /// Whether [`limit`](Self::limit) may change any value.
    fn is_limited(&self) -> bool {
        let is_bounded = !self.limits.is_empty() || self.bounds != [f64::NEG_INFINITY, f64::INFINITY];
        is_bounded || self.reach.is_some() || self.transform.is_some()
    }

    /// The height that a value of the spline stands for.
    #[inline]
    fn height_of(&self, value: f64, place: [f64; 2]) -> f64 {
        let value = self.limits.clamp(value, place);
        self.transform.map_or(value, |transform| transform.invert(value)).clamp(self.bounds[0], self.bounds[1])
    }

    /// The standard error at a place: by how much a new measurement there is expected to leave the surface. It is
    /// `NaN` where the surface is empty, and `None` unless the fit was asked for it.
    pub fn error(&self, x: f64, y: f64) -> Option<f64> {
        self.error.as_ref().map(|grid| if self.height(x, y).is_nan() { f64::NAN } else { grid.interpolate(x, y) })
    }

    /// The function of the heights that was fitted in their place, if one was. The spline is then of that.
    pub fn transform(&self) -> Option<Transform> {
        self.transform
    }

    /// The bounds that vary from place to place. They trim the spline, before any transform is undone.
    pub fn limits(&self) -> &Limits {
        &self.limits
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

    /// The length on the ground of one unit of height: 0.3048 for feet over metres, and 1 unless it was set.
    pub fn height_scale(&self) -> f64 {
        self.height_scale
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
}
