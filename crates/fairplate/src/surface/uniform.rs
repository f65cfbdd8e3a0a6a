//! The cubic B-splines with knots at the whole numbers.

/// The four that reach over a cell, as polynomials of the offset into it, from the constant upwards.
#[derive(Clone, Copy)]
pub struct Cubics([[f64; 4]; 4]);

impl Cubics {
    pub const UNIFORM: Self = Self([
        [1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0, 0.0],
        [-0.5, 0.0, 0.5, 0.0],
        [0.5, -1.0, 0.5, 0.0],
        [-1.0 / 6.0, 0.5, -0.5, 1.0 / 6.0],
    ]);

    /// The same, for a hot loop. If the compiler sees the zeros, it takes the four apart to save on them.
    #[inline(always)]
    pub fn opaque() -> Self {
        std::hint::black_box(Self::UNIFORM)
    }

    #[inline(always)]
    pub fn values(&self, t: f64) -> [f64; 4] {
        let [a, b, c, d] = &self.0;
        four(|k| (a[k] + t * b[k]) + (t * t) * (c[k] + t * d[k]))
    }

    #[inline(always)]
    pub fn derivatives(&self, t: f64) -> [f64; 4] {
        let [_, b, c, d] = &self.0;
        four(|k| b[k] + (2.0 * t) * c[k] + (3.0 * t * t) * d[k])
    }
}

/// Unlike `array::from_fn`, this is sure to be inlined into a vectorised kernel.
#[inline(always)]
pub fn four<T>(each: impl Fn(usize) -> T) -> [T; 4] {
    [each(0), each(1), each(2), each(3)]
}
