//! Arithmetic on long vectors, in parallel, with the same bits on any number of threads.

use rayon::prelude::*;

use super::{
    lanes::{Doubles, Lanes},
    real::Real,
    simd::vectorised,
};

/// Sums are taken in chunks of this length, so that the thread count does not change them.
const CHUNK: usize = 1 << 14;

/// Replaces each entry by a function of itself and another vector's.
pub fn update<A: Real, B: Real>(vector: &mut [A], other: &[B], each: impl Fn(f64, f64) -> f64 + Sync) {
    in_chunks(vector, other, &|vector, other| {
        vectorised!({
            for (entry, &other) in vector.iter_mut().zip(other) {
                *entry = A::of(each(entry.to(), other.to()));
            }
        })
    });
}

/// Not generic in the work, because rayon is slow to compile.
fn in_chunks<A: Real, B: Real>(vector: &mut [A], other: &[B], work: &OnChunks<A, B>) {
    vector.par_chunks_mut(CHUNK).zip(other.par_chunks(CHUNK)).for_each(|(vector, other)| work(vector, other));
}

type OnChunks<'a, A, B> = dyn Fn(&mut [A], &[B]) + Sync + 'a;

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
pub fn product<A: Real, B: Real>(first: &[A], second: &[B], ignored: &[usize]) -> Product {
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
pub fn dot<A: Real, B: Real>(first: &[A], second: &[B]) -> f64 {
    const COUNT: usize = Doubles::COUNT;
    let ((first, first_rest), (second, second_rest)) = (first.as_chunks::<COUNT>(), second.as_chunks::<COUNT>());
    let mut sums = Doubles::ZERO;
    for (a, b) in first.iter().zip(second) {
        sums = sums + Doubles::from_fn(|lane| a[lane].into()) * Doubles::from_fn(|lane| b[lane].into());
    }
    let rest: f64 = first_rest.iter().zip(second_rest).map(|(a, b)| a.to::<f64>() * b.to::<f64>()).sum();
    let [a, b, c, d, e, f, g, h] = sums.0;
    rest + (((a + e) + (c + g)) + ((b + f) + (d + h)))
}

#[inline(always)]
fn greatest<T: Real>(values: &[T]) -> f64 {
    // The bits of magnitudes sort as the magnitudes do, and integers' maxima vectorise.
    let mut most = 0;
    for value in values {
        most = most.max(value.abs().to::<f64>().to_bits() as i64);
    }
    f64::from_bits(most as u64)
}

/// The least and the greatest of the values that are not `NaN`. Without any, they are infinite and the wrong way round.
pub fn extremes(values: &[f64]) -> [f64; 2] {
    const NONE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];
    #[inline(always)]
    fn union([low, high]: [f64; 2], [least, greatest]: [f64; 2]) -> [f64; 2] {
        [if least < low { least } else { low }, if greatest > high { greatest } else { high }]
    }
    let of_chunk = |chunk: &[f64]| {
        vectorised!({
            let (lines, rest) = chunk.as_chunks::<{ Doubles::COUNT }>();
            let [mut low, mut high] = NONE.map(|none| [none; Doubles::COUNT]);
            for line in lines {
                for lane in 0..Doubles::COUNT {
                    [low[lane], high[lane]] = union([low[lane], high[lane]], [line[lane]; 2]);
                }
            }
            let lanes = low.into_iter().zip(high).map(<[f64; 2]>::from);
            lanes.chain(rest.iter().map(|&value| [value; 2])).fold(NONE, union)
        })
    };
    values.par_chunks(4 * CHUNK).map(of_chunk).reduce(|| NONE, union)
}

/// From the least value to the greatest.
pub fn range_of(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::NEG_INFINITY, f64::max) - values.fold(f64::INFINITY, f64::min)
}
