//! What can be derived from a surface at a place.

/// A surface's height at a place, with its first and second derivatives by x and y.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Derivatives {
    /// The height.
    pub z: f64,
    /// dz/dx.
    pub zx: f64,
    /// dz/dy.
    pub zy: f64,
    /// d²z/dx².
    pub zxx: f64,
    /// d²z/dxdy.
    pub zxy: f64,
    /// d²z/dy².
    pub zyy: f64,
}

impl Derivatives {
    pub(crate) const EMPTY: Self =
        Self { z: f64::NAN, zx: f64::NAN, zy: f64::NAN, zxx: f64::NAN, zxy: f64::NAN, zyy: f64::NAN };

    /// The derivatives by distance on the ground, given the length of a unit of x and of y there.
    pub fn on_ground(self, [sx, sy]: [f64; 2]) -> Self {
        let Self { z, zx, zy, zxx, zxy, zyy } = self;
        Self { z, zx: zx / sx, zy: zy / sy, zxx: zxx / (sx * sx), zxy: zxy / (sx * sy), zyy: zyy / (sy * sy) }
    }

    /// The derivatives of the height times a factor. The height itself stays in its own unit.
    #[doc(hidden)]
    pub fn with_height_scale(self, scale: f64) -> Self {
        let [zx, zy, zxx, zxy, zyy] = [self.zx, self.zy, self.zxx, self.zxy, self.zyy].map(|it| it * scale);
        Self { z: self.z, zx, zy, zxx, zxy, zyy }
    }
}

/// A quantity that a surface has at every place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// The height.
    #[default]
    Height,
    /// The angle of steepest descent from the level, in degrees.
    Slope,
    /// The direction of steepest descent, in degrees clockwise from north. Level ground has none.
    Aspect,
    /// The mean of the principal curvatures: positive in a bowl, negative on a dome.
    MeanCurvature,
    /// The product of the principal curvatures: negative on a saddle.
    GaussianCurvature,
    /// The surface's curvature along the line of steepest descent: positive where it hollows.
    ProfileCurvature,
    /// The curvature of the contour: positive around a hollow.
    PlanCurvature,
    /// dz/dx.
    Zx,
    /// dz/dy.
    Zy,
    /// d²z/dx².
    Zxx,
    /// d²z/dxdy.
    Zxy,
    /// d²z/dy².
    Zyy,
    /// The standard [`error`](super::Surface::error). It is `NaN` unless the fit was asked for it.
    Error,
}

impl Field {
    /// Every field that follows from the derivatives, which leaves out [`Error`](Self::Error).
    pub const ALL: &[Self] = &[
        Self::Height,
        Self::Slope,
        Self::Aspect,
        Self::MeanCurvature,
        Self::GaussianCurvature,
        Self::ProfileCurvature,
        Self::PlanCurvature,
        Self::Zx,
        Self::Zy,
        Self::Zxx,
        Self::Zxy,
        Self::Zyy,
    ];

    /// The name by which users ask for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Height => "height",
            Self::Slope => "slope",
            Self::Aspect => "aspect",
            Self::MeanCurvature => "mean-curvature",
            Self::GaussianCurvature => "gaussian-curvature",
            Self::ProfileCurvature => "profile-curvature",
            Self::PlanCurvature => "plan-curvature",
            Self::Zx => "zx",
            Self::Zy => "zy",
            Self::Zxx => "zxx",
            Self::Zxy => "zxy",
            Self::Zyy => "zyy",
            Self::Error => "error",
        }
    }

    /// Whether zero is a natural middle of its values.
    pub fn is_signed(self) -> bool {
        !matches!(self, Self::Height | Self::Slope | Self::Aspect | Self::Error)
    }

    /// Its value, where a unit of height is `height_scale` units on the ground. Slopes and curvatures are those of the
    /// true shape, while the plain derivatives keep the heights' own unit.
    #[doc(hidden)]
    pub fn of_scaled(self, derivatives: Derivatives, height_scale: f64) -> f64 {
        self.of(if self.is_of_the_shape() { derivatives.with_height_scale(height_scale) } else { derivatives })
    }

    /// Whether it has a meaning only where heights and distances are in one unit.
    #[doc(hidden)]
    pub fn is_of_the_shape(self) -> bool {
        use Field::{GaussianCurvature, MeanCurvature, PlanCurvature, ProfileCurvature, Slope};
        matches!(self, Slope | MeanCurvature | GaussianCurvature | ProfileCurvature | PlanCurvature)
    }

    /// Its value, from derivatives by distance in the unit of the heights.
    pub fn of(self, derivatives: Derivatives) -> f64 {
        let Derivatives { z, zx, zy, zxx, zxy, zyy } = derivatives;
        let steepness = zx * zx + zy * zy;
        let area = 1.0 + steepness;
        let along = zxx * zx * zx + 2.0 * zxy * zx * zy + zyy * zy * zy;
        let across = zxx * zy * zy - 2.0 * zxy * zx * zy + zyy * zx * zx;
        match self {
            Self::Height => z,
            Self::Slope => steepness.sqrt().atan().to_degrees(),
            Self::Aspect if steepness == 0.0 => f64::NAN,
            Self::Aspect => (zx.atan2(zy).to_degrees() + 180.0) % 360.0,
            Self::MeanCurvature => (zxx + zyy + across) / (2.0 * area * area.sqrt()),
            Self::GaussianCurvature => (zxx * zyy - zxy * zxy) / (area * area),
            Self::ProfileCurvature => along / (steepness * area * area.sqrt()),
            Self::PlanCurvature => across / (steepness * steepness.sqrt()),
            Self::Zx => zx,
            Self::Zy => zy,
            Self::Zxx => zxx,
            Self::Zxy => zxy,
            Self::Zyy => zyy,
            Self::Error => f64::NAN,
        }
    }
}
