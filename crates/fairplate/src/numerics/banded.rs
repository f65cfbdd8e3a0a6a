//! Small symmetric systems whose entries lie near the diagonal.
//!
//! A sparse factorisation takes ten times as long to order one of these as this takes to solve it.

use super::{
    lanes::{Doubles, Lanes},
    simd::vectorised,
    vectors::dot,
};

/// So many entries of a row are worked out at once, in the processor's registers.
const CHUNK: usize = 16;

/// A positive matrix, as each row from its diagonal on.
pub struct Banded {
    /// The entries that a row may have, and a chunk of zeros.
    width: usize,
    rows: Vec<f64>,
}

/// The factor U of Uᵀ U, with its diagonal inverted.
pub struct Factorised {
    factor: Banded,
    /// For each row, the column from which it is all zeros. They never fall.
    ends: Vec<usize>,
}

impl Banded {
    /// A matrix of zeros, whose entries may lie up to `reach` from the diagonal.
    pub fn new(size: usize, reach: usize) -> Self {
        let width = reach + 1 + CHUNK;
        Self { width, rows: vec![0.0; size * width] }
    }

    /// A row's entries, from its diagonal on.
    #[inline(always)]
    pub fn row(&mut self, row: usize) -> &mut [f64] {
        &mut self.rows[row * self.width..][..self.width]
    }

    /// Cholesky's method, each row from those above it. If the matrix is not positive after all, there is no factor.
    pub fn factorise(mut self) -> Option<Factorised> {
        let (width, mut ends) = (self.width, Vec::<usize>::new());
        vectorised!({
            for k in 0..self.rows.len() / width {
                let (above, rest) = self.rows.split_at_mut(k * width);
                let own = rest[..width].iter().rposition(|&entry| entry != 0.0)? + 1;
                let end = ends.last().map_or(0, |&end| end).max(k + own);
                let row = &mut rest[..(end - k).next_multiple_of(CHUNK)];
                for (chunk, column) in row.as_chunks_mut::<CHUNK>().0.iter_mut().zip((k..).step_by(CHUNK)) {
                    let mut sums = *chunk;
                    for other in ends.partition_point(|&end| end <= column)..k {
                        let other = &above[other * (width - 1)..];
                        subtract(&mut sums, &other[column..][..CHUNK], other[k]);
                    }
                    *chunk = sums;
                }
                let inverse = Some(1.0 / row[0].sqrt()).filter(|inverse| inverse.is_finite())?;
                row.iter_mut().for_each(|entry| *entry *= inverse);
                row[0] = inverse;
                ends.push(end);
            }
            Some(())
        })?;
        Some(Factorised { factor: self, ends })
    }
}

impl Factorised {
    /// Solves in place.
    pub fn solve(&self, vector: &mut [f64]) {
        // Each row ends in zeros, so it is taken in whole vectors.
        const COUNT: usize = Doubles::COUNT;
        let mut padded = [&*vector, &[0.0; COUNT]].concat();
        let rows = self.factor.rows.chunks_exact(self.factor.width).zip(&self.ends).enumerate();
        let rows = rows.map(|(k, (row, &end))| (k, row[0], &row[1..][..(end - k - 1).next_multiple_of(COUNT)]));
        vectorised!({
            for (k, inverse, row) in rows.clone() {
                padded[k] *= inverse;
                let known = padded[k];
                subtract(&mut padded[k + 1..], row, known);
            }
            for (k, inverse, row) in rows.rev() {
                padded[k] = (padded[k] - dot(row, &padded[k + 1..][..row.len()])) * inverse;
            }
        });
        vector.copy_from_slice(&padded[..vector.len()]);
    }
}

#[inline(always)]
fn subtract(from: &mut [f64], values: &[f64], factor: f64) {
    for (from, value) in from.iter_mut().zip(values) {
        *from -= factor * value;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The second difference, with both ends held.
    fn string(size: usize, reach: usize, diagonal: f64) -> Banded {
        let mut matrix = Banded::new(size, reach);
        (0..size).for_each(|k| matrix.row(k)[0] = diagonal);
        (1..size).for_each(|k| matrix.row(k - 1)[1] = -1.0);
        matrix
    }

    #[test]
    fn a_loaded_string_hangs_in_a_parabola() {
        for (size, reach) in [(1, 1), (9, 1), (40, 17), (5, 30)] {
            let mut sag = vec![2.0; size];
            string(size, reach, 2.0).factorise().unwrap().solve(&mut sag);
            assert!(sag.iter().enumerate().all(|(k, sag)| (sag - ((k + 1) * (size - k)) as f64).abs() < 1e-9));
        }
    }

    #[test]
    fn rows_of_any_lengths_are_solved() {
        let (size, reach) = (120, 45);
        let entry = |a: usize, b: usize| match (a.min(b), a.abs_diff(b)) {
            (_, 0) => 100.0,
            (row, apart) if apart <= row * 7 % (reach + 1) => ((row * 31 + apart) as f64).sin(),
            _ => 0.0,
        };
        let mut matrix = Banded::new(size, reach);
        (0..size).for_each(|a| (a..size.min(a + reach + 1)).for_each(|b| matrix.row(a)[b - a] = entry(a, b)));
        let mut loads: Vec<f64> = (0..size).map(|a| (0..size).map(|b| entry(a, b) * b as f64).sum()).collect();
        matrix.factorise().unwrap().solve(&mut loads);
        assert!(loads.iter().enumerate().all(|(k, found)| (found - k as f64).abs() < 1e-10));
    }

    #[test]
    fn a_matrix_that_is_not_positive_has_no_factor() {
        assert!(string(9, 1, 1.5).factorise().is_none());
    }
}
