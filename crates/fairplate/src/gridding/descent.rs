//! The vectors of preconditioned conjugate gradients, and the two halves of an iteration.

use rayon::prelude::*;

use super::simd::{LANES, Lanes, vectorised};
use crate::memory;

/// Sums are taken in chunks of this length, so that the thread count does not change them.
const CHUNK: usize = 1 << 14;

pub struct Descent {
    pub surface: Vec<f64>,
    /// The loads that the surface leaves unbalanced.
    pub residual: Vec<f64>,
    pub direction: Vec<f64>,
    /// The work of the residual on its correction.
    work: f64,
}

impl Descent {
    pub fn new(surface: Vec<f64>, residual: Vec<f64>) -> Self {
        Self { direction: memory::zeros(surface.len()), surface, residual, work: 0.0 }
    }

    /// Turns towards the preconditioner's correction for the residual, and returns its greatest entry.
    pub fn turn(&mut self, correction: &[f64]) -> f64 {
        let (work, greatest) = product(&self.residual, correction);
        let kept = if self.work > 0.0 { work / self.work } else { 0.0 };
        update(&mut self.direction, correction, move |direction, correction| correction + kept * direction);
        self.work = work;
        if work.is_finite() { greatest } else { f64::NAN }
    }

    /// Moves to the least energy along the direction, which these loads hold. Returns the multiple
    /// of the direction that was taken, and the greatest change.
    pub fn advance(&mut self, loads: &[f64]) -> (f64, f64) {
        let (stiffness, greatest) = product(loads, &self.direction);
        let step = if stiffness > 0.0 { self.work / stiffness } else { 0.0 };
        update(&mut self.surface, &self.direction, move |height, direction| height + step * direction);
        update(&mut self.residual, loads, move |residual, load| residual - step * load);
        (step, step.abs() * greatest)
    }
}

/// Replaces each entry by a function of itself and another vector's.
pub fn update(vector: &mut [f64], other: &[f64], each: impl Fn(f64, f64) -> f64 + Copy + Sync) {
    vector.par_chunks_mut(CHUNK).zip(other.par_chunks(CHUNK)).for_each(|(vector, other)| {
        vectorised!({
            let each = each;
            for (entry, &other) in vector.iter_mut().zip(other) {
                *entry = each(*entry, other);
            }
        })
    });
}

/// The scalar product of two vectors, as far as both go, and the second's greatest magnitude.
pub fn product(first: &[f64], second: &[f64]) -> (f64, f64) {
    let length = first.len().min(second.len());
    let chunks = first[..length].par_chunks(CHUNK).zip(second[..length].par_chunks(CHUNK)).map(|(first, second)| {
        let ((first, first_rest), (second, second_rest)) = (first.as_chunks::<LANES>(), second.as_chunks::<LANES>());
        let (sums, greatest) = vectorised!({
            let (mut sums, mut greatest) = (Lanes::ZERO, Lanes::ZERO);
            for (&a, &b) in first.iter().zip(second) {
                (sums, greatest) = (sums + Lanes(a) * Lanes(b), greatest.max_abs(Lanes(b)));
            }
            (sums, greatest)
        });
        let rest = first_rest.iter().zip(second_rest).map(|(a, b)| (a * b, b.abs()));
        rest.fold((sums.0.iter().sum(), greatest.greatest()), combine)
    });
    chunks.collect::<Vec<_>>().into_iter().fold((0.0, 0.0), combine)
}

fn combine(a: (f64, f64), b: (f64, f64)) -> (f64, f64) {
    (a.0 + b.0, a.1.max(b.1))
}
