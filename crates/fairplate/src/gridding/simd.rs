//! Vector instructions, chosen at run time.
//!
//! Kernels are plain Rust, compiled once for each instruction set. None fuses or reorders its
//! arithmetic, so all give the same bits.

use std::ops::{Add, Mul, Sub};

/// Runs a block with the widest instructions that the processor has. Whatever the block calls must
/// be `#[inline(always)]` to share them.
macro_rules! vectorised {
    ($body:block) => {
        $crate::gridding::simd::instructions().dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use vectorised;

#[cfg(test)]
thread_local! {
    /// Confines this thread to the portable kernels.
    pub static PORTABLE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

#[inline]
pub fn instructions() -> pulp::Arch {
    #[cfg(test)]
    if PORTABLE.get() {
        return pulp::Arch::Scalar;
    }
    pulp::Arch::new()
}

/// How many lines of the mesh are solved side by side: a cache line of doubles.
pub const LANES: usize = 8;

/// One number for each of the lines that are solved side by side.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    fn zip(mut self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = operation(self.0[lane], other.0[lane]);
        }
        self
    }

    /// In each lane, the greater of this number and the other's magnitude.
    #[inline(always)]
    pub fn max_abs(self, other: Self) -> Self {
        self.zip(other, |a, b| if b.abs() > a { b.abs() } else { a })
    }

    pub fn greatest(self) -> f64 {
        self.0.into_iter().fold(0.0, f64::max)
    }
}

macro_rules! lanewise {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, f64::$method)
            }
        }
    )*};
}
lanewise!(Add add, Sub sub, Mul mul);

impl Mul<f64> for Lanes {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Self([factor; LANES])
    }
}
