//! Symmetric matrices of 2 x 2.

/// A symmetric matrix of 2 x 2.
#[derive(Clone, Copy, Debug, Default, bytemuck::Zeroable)]
pub struct Symmetric {
    pub xx: f64,
    pub xy: f64,
    pub yy: f64,
}

impl Symmetric {
    /// A multiple of the identity.
    pub fn isotropic(value: f64) -> Self {
        Self { xx: value, xy: 0.0, yy: value }
    }

    /// The outer product of a vector with itself.
    #[inline]
    pub fn outer([x, y]: [f64; 2]) -> Self {
        Self { xx: x * x, xy: x * y, yy: y * y }
    }

    #[inline]
    pub fn map(self, each: impl Fn(f64) -> f64) -> Self {
        Self { xx: each(self.xx), xy: each(self.xy), yy: each(self.yy) }
    }

    /// Adds a multiple of another.
    #[inline]
    pub fn add(&mut self, factor: f64, other: Self) {
        self.xx += factor * other.xx;
        self.xy += factor * other.xy;
        self.yy += factor * other.yy;
    }

    #[inline]
    pub fn trace(self) -> f64 {
        self.xx + self.yy
    }

    #[inline]
    pub fn inverse(self) -> Self {
        let determinant = self.yy * self.xx - self.xy * self.xy;
        Self { xx: self.yy, xy: -self.xy, yy: self.xx }.map(|entry| entry / determinant)
    }

    /// The product with a vector.
    #[inline(always)]
    pub fn times(self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.xx * x + self.xy * y, self.xy * x + self.yy * y]
    }
}
