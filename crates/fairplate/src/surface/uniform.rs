//! The cubic B-splines with knots at the whole numbers.

/// The four that reach over a cell, at an offset into it.
#[inline(always)]
pub fn values(t: f64) -> [f64; 4] {
    const POWERS: [[f64; 4]; 4] =
        [[1.0, 4.0, 1.0, 0.0], [-3.0, 0.0, 3.0, 0.0], [3.0, -6.0, 3.0, 0.0], [-1.0, 3.0, -3.0, 1.0]];
    four(|k| (POWERS[0][k] + t * (POWERS[1][k] + t * (POWERS[2][k] + t * POWERS[3][k]))) * (1.0 / 6.0))
}

/// Their derivatives.
#[inline(always)]
pub fn derivatives(t: f64) -> [f64; 4] {
    const POWERS: [[f64; 4]; 3] = [[-0.5, 0.0, 0.5, 0.0], [1.0, -2.0, 1.0, 0.0], [-0.5, 1.5, -1.5, 0.5]];
    four(|k| POWERS[0][k] + t * (POWERS[1][k] + t * POWERS[2][k]))
}

/// Unlike `array::from_fn`, this is sure to be inlined into a vectorised kernel.
#[inline(always)]
pub fn four<T>(each: impl Fn(usize) -> T) -> [T; 4] {
    [each(0), each(1), each(2), each(3)]
}
