//! Arithmetic on long vectors, in parallel, with the same bits on any number of threads.

use rayon::prelude::*;

use super::simd::{LANES, Lanes, vectorised};

/// Sums are taken in chunks of this length, so that the thread count does not change them.
const CHUNK: usize = 1 << 14;

/// Replaces each entry by a function of itself and another vector's.
pub fn update(vector: &mut [f64], other: &[f64], each: impl Fn(f64, f64) -> f64 + Sync) {
    in_chunks(vector, other, &|vector, other| {
        vectorised!({
            for (entry, &other) in vector.iter_mut().zip(other) {
                *entry = each(*entry, other);
            }
        })
    });
}

/// Not generic, because rayon is slow to compile.
fn in_chunks(vector: &mut [f64], other: &[f64], work: &(dyn Fn(&mut [f64], &[f64]) + Sync)) {
    vector.par_chunks_mut(CHUNK).zip(other.par_chunks(CHUNK)).for_each(|(vector, other)| work(vector, other));
}

/// What one pass over two vectors finds.
#[derive(Clone, Copy, Default)]
pub struct Product {
    /// Their scalar product.
    pub dot: f64,
    /// The greatest magnitude in the second.
    pub max_norm: f64,
}

/// The scalar product of two vectors, as far as both go, and the second's greatest magnitude outside
/// the sorted entries `ignored`.
pub fn product(first: &[f64], second: &[f64], ignored: &[usize]) -> Product {
    let length = first.len().min(second.len());
    let chunks = first[..length].par_chunks(CHUNK).zip(second[..length].par_chunks(CHUNK)).enumerate();
    let chunks = chunks.map(|(index, (first, second))| {
        let [from, to] = [index, index + 1].map(|index| ignored.partition_point(|&id| id < index * CHUNK));
        let ends = ignored[from..to].iter().map(|id| id - index * CHUNK).chain([second.len()]);
        vectorised!({
            let mut found = Product { dot: dot(first, second), max_norm: 0.0 };
            let mut start = 0;
            for end in ends {
                found.max_norm = greatest(&second[start..end]).max(found.max_norm);
                start = end + 1;
            }
            found
        })
    });
    let mut whole = Product::default();
    for chunk in chunks.collect::<Vec<_>>() {
        whole.dot += chunk.dot;
        whole.max_norm = chunk.max_norm.max(whole.max_norm);
    }
    whole
}

#[inline(always)]
pub fn dot(first: &[f64], second: &[f64]) -> f64 {
    let ((first, first_rest), (second, second_rest)) = (first.as_chunks::<LANES>(), second.as_chunks::<LANES>());
    let mut sums = Lanes::ZERO;
    for (&a, &b) in first.iter().zip(second) {
        sums = sums + Lanes(a) * Lanes(b);
    }
    first_rest.iter().zip(second_rest).map(|(a, b)| a * b).chain(sums.0).sum()
}

#[inline(always)]
fn greatest(values: &[f64]) -> f64 {
    // The bits of magnitudes sort as the magnitudes do, and integers' maxima vectorise.
    let mut most = 0;
    for value in values {
        most = most.max(value.abs().to_bits() as i64);
    }
    f64::from_bits(most as u64)
}

/// From the least value to the greatest.
pub fn range_of(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::NEG_INFINITY, f64::max) - values.fold(f64::INFINITY, f64::min)
}
