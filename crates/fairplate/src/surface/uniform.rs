//! The cubic B-splines with knots at the whole numbers.

use crate::numerics::real::Real;

/// The four that reach over a cell, as polynomials of the offset into it, from the constant upwards.
#[derive(Clone, Copy)]
pub struct Cubics<T = f64>([[T; 4]; 4]);

impl Cubics {
    pub const UNIFORM: Self = Self([
        [1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0, 0.0],
        [-0.5, 0.0, 0.5, 0.0],
        [0.5, -1.0, 0.5, 0.0],
        [-1.0 / 6.0, 0.5, -0.5, 1.0 / 6.0],
    ]);
}

impl<T: Real> Cubics<T> {
    #[inline(always)]
    pub fn uniform() -> Self {
        Self(four(|power| four(|k| T::of(Cubics::UNIFORM.0[power][k]))))
    }

    #[inline(always)]
    pub fn values(&self, t: T) -> [T; 4] {
        let ([a, b, c, d], t) = (four(|power| T::quad(self.0[power])), T::quad([t; 4]));
        ((a + t * b) + (t * t) * (c + t * d)).into()
    }

    #[inline(always)]
    pub fn derivatives(&self, t: T) -> [T; 4] {
        let ([_, b, c, d], t) = (four(|power| T::quad(self.0[power])), T::quad([t; 4]));
        (b + (t + t) * c + (t * T::of(3.0) * t) * d).into()
    }
}

/// A cubic B-spline's values at the three knots under it, times six.
pub const AT_KNOTS: [f64; 3] = [1.0, 4.0, 1.0];

/// A bicubic spline's values along a row of knots, from three rows of coefficients. `curve` is room for two more.
#[inline(always)]
pub fn at_knots<T: Real>(rows: [&[T]; 3], curve: &mut [T], values: &mut [T]) {
    blend(rows, 1.0, curve);
    blend([curve, &curve[1..], &curve[2..]], 1.0 / 36.0, values);
}

/// A multiple of the sum of three rows with the weights [`AT_KNOTS`].
#[inline(always)]
pub fn blend<T: Real>([a, b, c]: [&[T]; 3], factor: f64, out: &mut [T]) {
    for (((out, &a), &b), &c) in out.iter_mut().zip(a).zip(b).zip(c) {
        *out = (a + c + T::of(AT_KNOTS[1]) * b) * T::of(factor);
    }
}

/// Unlike `array::from_fn`, this is sure to be inlined into a vectorised kernel.
#[inline(always)]
pub fn four<T>(each: impl Fn(usize) -> T) -> [T; 4] {
    [each(0), each(1), each(2), each(3)]
}
