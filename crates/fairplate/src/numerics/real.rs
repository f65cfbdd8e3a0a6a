//! Singles and doubles, for the kernels that work in either.

use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use super::lanes::{Doubles, Lanes, Singles};

/// The arithmetic that numbers and their [`Lanes`] share.
pub trait Arithmetic:
    bytemuck::Pod + Default + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Send + Sync
{
}

/// A floating-point number.
pub trait Real: Arithmetic + AddAssign + Neg<Output = Self> + PartialOrd + From<f32> + Into<f64> {
    /// As many as fill a cache line.
    type Lanes: Lanes<Real = Self>;
    /// Four in a vector. The compiler does not find so short a one by itself.
    type Quad: Arithmetic + From<[Self; 4]> + Into<[Self; 4]> + Mul<Self, Output = Self::Quad>;
    const ZERO: Self;

    /// The nearest to a double.
    fn of(value: f64) -> Self;

    fn abs(self) -> Self;

    #[inline(always)]
    fn quad(values: [Self; 4]) -> Self::Quad {
        values.into()
    }

    /// The nearest in another precision.
    #[inline(always)]
    fn to<Other: Real>(self) -> Other {
        Other::of(self.into())
    }
}

macro_rules! real {
    ($real:ty, $lanes:ty, $quad:ty) => {
        impl Arithmetic for $real {}
        impl Arithmetic for $quad {}

        impl Real for $real {
            type Lanes = $lanes;
            type Quad = $quad;
            const ZERO: Self = 0.0;

            #[inline(always)]
            fn of(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn abs(self) -> Self {
                self.abs()
            }
        }
    };
}
real!(f32, Singles, wide::f32x4);
real!(f64, Doubles, wide::f64x4);
