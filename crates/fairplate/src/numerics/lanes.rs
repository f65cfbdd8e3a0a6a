//! A cache line of numbers that are worked on side by side.

use std::ops::{Add, Mul, Sub};

use super::real::{Arithmetic, Real};

/// The most lanes that any kind has.
pub const MOST_LANES: usize = Singles::COUNT;

/// One number for each of the lines of a mesh that are solved side by side.
pub trait Lanes: Arithmetic {
    type Real: Real<Lanes = Self>;
    const COUNT: usize = size_of::<Self>() / size_of::<Self::Real>();
    const ZERO: Self;

    fn values(&self) -> &[Self::Real];

    fn values_mut(&mut self) -> &mut [Self::Real];

    fn times(self, factor: f64) -> Self;

    /// In each lane, the greater of this number and the other's magnitude.
    fn max_abs(self, other: Self) -> Self;

    fn greatest(self) -> f64 {
        self.values().iter().fold(0.0, |most, &value| most.max(value.into()))
    }

    #[inline(always)]
    fn from_fn(value: impl Fn(usize) -> f64) -> Self {
        let mut lanes = Self::ZERO;
        for (lane, out) in lanes.values_mut().iter_mut().enumerate() {
            *out = Real::of(value(lane));
        }
        lanes
    }

    /// Turns a square tile's rows, which lie `stride` apart, into columns.
    fn transpose(rows: &[Self], stride: usize, columns: &mut [Self]);
}

macro_rules! lanes {
    ($name:ident, $real:ty, $count:literal) => {
        #[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(C, align(64))]
        pub struct $name(pub [$real; $count]);

        impl $name {
            #[inline(always)]
            fn zip(mut self, other: Self, operation: impl Fn($real, $real) -> $real) -> Self {
                for lane in 0..$count {
                    self.0[lane] = operation(self.0[lane], other.0[lane]);
                }
                self
            }
        }

        lanes!($name: Add add, Sub sub, Mul mul);
        impl Arithmetic for $name {}

        impl Lanes for $name {
            type Real = $real;
            const ZERO: Self = Self([0.0; $count]);

            #[inline(always)]
            fn values(&self) -> &[$real] {
                &self.0
            }

            #[inline(always)]
            fn values_mut(&mut self) -> &mut [$real] {
                &mut self.0
            }

            #[inline(always)]
            fn times(self, factor: f64) -> Self {
                self * Self([factor as $real; $count])
            }

            #[inline(always)]
            fn max_abs(self, other: Self) -> Self {
                self.zip(other, |a, b| if b.abs() > a { b.abs() } else { a })
            }

            #[inline(always)]
            fn transpose(rows: &[Self], stride: usize, columns: &mut [Self]) {
                #[cfg(target_arch = "x86_64")]
                if let pulp::Arch::V3(simd) = super::simd::instructions() {
                    return Self::transpose_by_shuffles(simd, rows, stride, columns);
                }
                transpose_one_by_one(rows, stride, columns);
            }
        }
    };
    ($name:ident: $($trait:ident $method:ident),*) => {$(
        impl $trait for $name {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, $trait::$method)
            }
        }
    )*};
}
lanes!(Doubles, f64, 8);
lanes!(Singles, f32, 16);

fn transpose_one_by_one<L: Lanes>(rows: &[L], stride: usize, columns: &mut [L]) {
    for (column, out) in columns[..L::COUNT].iter_mut().enumerate() {
        for (row, value) in out.values_mut().iter_mut().enumerate() {
            *value = rows[row * stride].values()[column];
        }
    }
}

/// The compiler does not find these by itself. Each turns the four quarters of a tile, one after another.
#[cfg(target_arch = "x86_64")]
mod shuffles {
    use std::arch::x86_64::{__m256, __m256d};

    use bytemuck::{cast_slice, cast_slice_mut};
    use pulp::x86::V3;

    use super::{Doubles, Singles};

    const QUARTERS: [(usize, usize); 4] = [(0, 0), (0, 1), (1, 0), (1, 1)];

    impl Doubles {
        #[inline(always)]
        pub(super) fn transpose_by_shuffles(V3 { avx, .. }: V3, rows: &[Self], stride: usize, columns: &mut [Self]) {
            let (rows, columns): (&[[__m256d; 2]], &mut [[__m256d; 2]]) =
                (cast_slice(rows), cast_slice_mut(&mut columns[..8]));
            for (down, across) in QUARTERS {
                let (row, columns) = (|k: usize| rows[(4 * down + k) * stride][across], &mut columns[4 * across..]);
                let evens = (avx._mm256_unpacklo_pd(row(0), row(1)), avx._mm256_unpacklo_pd(row(2), row(3)));
                let odds = (avx._mm256_unpackhi_pd(row(0), row(1)), avx._mm256_unpackhi_pd(row(2), row(3)));
                for (k, (upper, lower)) in [(0, evens), (1, odds)] {
                    columns[k][down] = avx._mm256_permute2f128_pd::<0x20>(upper, lower);
                    columns[k + 2][down] = avx._mm256_permute2f128_pd::<0x31>(upper, lower);
                }
            }
        }
    }

    impl Singles {
        #[inline(always)]
        pub(super) fn transpose_by_shuffles(simd: V3, rows: &[Self], stride: usize, columns: &mut [Self]) {
            let (rows, columns): (&[[__m256; 2]], &mut [[__m256; 2]]) =
                (cast_slice(rows), cast_slice_mut(&mut columns[..16]));
            for (down, across) in QUARTERS {
                let (row, columns) = (|k: usize| rows[(8 * down + k) * stride][across], &mut columns[8 * across..]);
                let upper = in_halves(simd, [row(0), row(1), row(2), row(3)]);
                let lower = in_halves(simd, [row(4), row(5), row(6), row(7)]);
                for k in 0..4 {
                    columns[k][down] = simd.avx._mm256_permute2f128_ps::<0x20>(upper[k], lower[k]);
                    columns[k + 4][down] = simd.avx._mm256_permute2f128_ps::<0x31>(upper[k], lower[k]);
                }
            }
        }
    }

    /// Turns the two squares that four rows of eight make, each in its place.
    #[inline(always)]
    fn in_halves(V3 { avx, .. }: V3, [a, b, c, d]: [__m256; 4]) -> [__m256; 4] {
        let low = (avx._mm256_unpacklo_ps(a, b), avx._mm256_unpacklo_ps(c, d));
        let high = (avx._mm256_unpackhi_ps(a, b), avx._mm256_unpackhi_ps(c, d));
        [
            avx._mm256_shuffle_ps::<0x44>(low.0, low.1),
            avx._mm256_shuffle_ps::<0xee>(low.0, low.1),
            avx._mm256_shuffle_ps::<0x44>(high.0, high.1),
            avx._mm256_shuffle_ps::<0xee>(high.0, high.1),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_transposes<L: Lanes>() {
        let rows: Vec<L> = (0..3 * L::COUNT).map(|row| L::from_fn(|column| (100 * row + column) as f64)).collect();
        for transpose in [L::transpose, transpose_one_by_one] {
            let mut columns = vec![L::ZERO; L::COUNT];
            transpose(&rows, 3, &mut columns);
            for (column, found) in columns.iter().enumerate() {
                assert!(found.values() == L::from_fn(|row| (300 * row + column) as f64).values());
            }
        }
    }

    #[test]
    fn tiles_are_transposed() {
        assert_transposes::<Singles>();
        assert_transposes::<Doubles>();
    }
}
