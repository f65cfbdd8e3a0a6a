//! The map from world coordinates to a spline's parameters.

use super::{Derivatives, SurfaceError};

/// An affine map from world coordinates to parameters: `matrix * (position - origin)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    origin: [f64; 2],
    matrix: [[f64; 2]; 2],
}

impl Frame {
    /// The parameters are the world coordinates.
    pub const IDENTITY: Self = Self { origin: [0.0; 2], matrix: [[1.0, 0.0], [0.0, 1.0]] };

    /// The map with this origin and these rows, which must be finite and invertible.
    pub fn new(origin: [f64; 2], matrix: [[f64; 2]; 2]) -> Result<Self, SurfaceError> {
        let frame = Self { origin, matrix };
        if origin.iter().all(|t| t.is_finite()) && frame.determinant().is_normal() {
            Ok(frame)
        } else {
            Err(SurfaceError::Frame)
        }
    }

    /// The position whose parameters are zero.
    pub fn origin(&self) -> [f64; 2] {
        self.origin
    }

    /// Each parameter's rate of change with x and with y.
    pub fn matrix(&self) -> [[f64; 2]; 2] {
        self.matrix
    }

    /// The parameters of a position.
    #[inline]
    pub fn to_parameters(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        self.matrix.map(|[a, b]| a * (x - self.origin[0]) + b * (y - self.origin[1]))
    }

    /// The position of a pair of parameters.
    pub fn to_world(&self, [u, v]: [f64; 2]) -> [f64; 2] {
        let ([[a, b], [c, d]], determinant) = (self.matrix, self.determinant());
        [self.origin[0] + (d * u - b * v) / determinant, self.origin[1] + (a * v - c * u) / determinant]
    }

    pub(crate) fn determinant(&self) -> f64 {
        let [[a, b], [c, d]] = self.matrix;
        a * d - b * c
    }

    /// Whether the first parameter depends on x alone, and the second on y.
    pub(crate) fn is_upright(&self) -> bool {
        self.matrix[0][1] == 0.0 && self.matrix[1][0] == 0.0
    }

    /// Whether just one of the parameters depends on both x and y.
    pub(crate) fn is_sheared(&self) -> bool {
        (self.matrix[0][1] == 0.0) != (self.matrix[1][0] == 0.0)
    }

    /// The chain rule: from derivatives by the parameters to derivatives by x and y.
    pub(crate) fn chain(&self, by: Derivatives) -> Derivatives {
        let [[ux, uy], [vx, vy]] = self.matrix;
        let second =
            |[u1, v1]: [f64; 2], [u2, v2]: [f64; 2]| by.zxx * u1 * u2 + by.zxy * (u1 * v2 + v1 * u2) + by.zyy * v1 * v2;
        Derivatives {
            z: by.z,
            zx: by.zx * ux + by.zy * vx,
            zy: by.zx * uy + by.zy * vy,
            zxx: second([ux, vx], [ux, vx]),
            zxy: second([ux, vx], [uy, vy]),
            zyy: second([uy, vy], [uy, vy]),
        }
    }
}
