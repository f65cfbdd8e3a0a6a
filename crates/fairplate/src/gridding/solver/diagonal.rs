//! The inverse of a smoother's diagonal, in two bytes an entry.

use rayon::prelude::*;

use crate::numerics::{memory, real::Real, simd::vectorised};

/// The upper half of a single. It is rounded down, so the diagonal stays at least as stiff as it was.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Inverse(u16);

impl Inverse {
    /// Of each entry. Those of zero, which are off the plate, stay zero.
    pub fn of(diagonal: &[f32]) -> Vec<Self> {
        let mut inverses = memory::zeros(diagonal.len());
        inverses.par_chunks_mut(1 << 14).zip(diagonal.par_chunks(1 << 14)).for_each(|(inverses, diagonal)| {
            vectorised!({
                for (out, &value) in inverses.iter_mut().zip(diagonal) {
                    *out = Self::cut(if value > 0.0 { 1.0 / value } else { 0.0 });
                }
            })
        });
        inverses
    }

    #[inline(always)]
    fn cut(inverse: f32) -> Self {
        Self((inverse.to_bits() >> 16) as u16)
    }

    /// That of the entry and more stiffness together.
    #[inline(always)]
    pub fn stiffened(self, more: f32) -> Self {
        Self::cut(self.get::<f32>() / (1.0 + self.get::<f32>() * more))
    }

    #[inline(always)]
    pub fn get<T: Real>(self) -> T {
        f32::from_bits(u32::from(self.0) << 16).into()
    }

    #[inline(always)]
    pub fn is_on_plate(self) -> bool {
        self.get::<f32>() > 0.0
    }
}
