//! Cholesky's method on a matrix's envelope: each row is kept from the diagonal to its last entry, and the factor
//! has no entry beyond that.
//!
//! It is for preconditioners, and works in single precision. Rows are stored eight at a time in square tiles, so that
//! nearly all the work is products of two tiles.

use std::ops::Range;

use super::simd::vectorised;

const SIDE: usize = 8;
type Row = [f32; SIDE];
type Tile = [Row; SIDE];
const ZERO: Tile = [[0.0; SIDE]; SIDE];
/// Adding this and taking it away rounds the factor's least entries to zero. Their products would be subnormal
/// numbers, on which some processors are very slow.
const FLUSH: f32 = 1e-9;

/// Where a symmetric matrix may have entries.
pub struct Envelope {
    size: usize,
    /// Which tiles each row of tiles has. Its first is on the diagonal.
    rows: Vec<Range<usize>>,
}

/// A positive matrix, whose diagonal is of the order of one.
pub struct Matrix {
    envelope: Envelope,
    tiles: Vec<Tile>,
}

/// The factor U of Uᵀ U, with the tiles on its diagonal inverted.
pub struct Factorised(Matrix);

impl Envelope {
    /// From the last column in which each row has an entry.
    pub fn new(last_columns: &[usize]) -> Self {
        let (mut last, mut stored) = (0, 0);
        let row = |(row, columns): (usize, &[usize])| {
            last = columns.iter().map(|column| column / SIDE).fold(last.max(row), usize::max);
            let first = stored;
            stored += last + 1 - row;
            first..stored
        };
        Self { size: last_columns.len(), rows: last_columns.chunks(SIDE).enumerate().map(row).collect() }
    }

    /// About how many multiplications the factor takes.
    pub fn work(&self) -> f64 {
        self.rows.iter().map(|row| (row.len() as f64).powi(2)).sum::<f64>() * SIDE.pow(3) as f64 / 2.0
    }
}

impl Matrix {
    pub fn zeros(envelope: Envelope) -> Self {
        let (size, tiles) = (envelope.size, envelope.rows.last().map_or(0, |row| row.end));
        let mut matrix = Self { envelope, tiles: vec![ZERO; tiles] };
        (size..size.next_multiple_of(SIDE)).for_each(|spare| *matrix.entry(spare, spare) = 1.0);
        matrix
    }

    /// An entry on or above the diagonal.
    #[inline(always)]
    pub fn entry(&mut self, row: usize, column: usize) -> &mut f32 {
        let tiles = &mut self.tiles[self.envelope.rows[row / SIDE].clone()];
        &mut tiles[column / SIDE - row / SIDE][row % SIDE][column % SIDE]
    }

    /// If the matrix is not positive after all, there is no factor.
    pub fn factorise(mut self) -> Option<Factorised> {
        let rows = &self.envelope.rows;
        vectorised!({
            for (k, row) in rows.iter().enumerate() {
                let (own, below) = self.tiles[row.start..].split_at_mut(row.len());
                let (diagonal, own) = own.split_first_mut()?;
                *diagonal = inverse_factor(*diagonal)?;
                for tile in own.iter_mut() {
                    let mut negated = [[FLUSH; SIDE]; SIDE];
                    subtract_product(&mut negated, diagonal, tile);
                    for (entry, negated) in tile.as_flattened_mut().iter_mut().zip(negated.as_flattened()) {
                        *entry = FLUSH - negated;
                    }
                }
                for (step, other) in rows[k + 1..][..own.len()].iter().enumerate() {
                    for (tile, right) in below[other.start - row.end..].iter_mut().zip(&own[step..]) {
                        subtract_product(tile, &own[step], right);
                    }
                }
            }
            Some(())
        })?;
        Some(Factorised(self))
    }
}

impl Factorised {
    /// Solves in place.
    pub fn solve(&self, vector: &mut [f64]) {
        let Matrix { envelope, tiles } = &self.0;
        let mut parts = vec![[0.0; SIDE]; envelope.rows.len()];
        parts.as_flattened_mut().iter_mut().zip(&*vector).for_each(|(single, double)| *single = *double as f32);
        vectorised!({
            for (k, row) in envelope.rows.iter().enumerate() {
                let known = transposed_times(&tiles[row.start], &parts[k]);
                parts[k] = known;
                for (part, tile) in parts[k + 1..].iter_mut().zip(&tiles[row.start + 1..row.end]) {
                    add(part, &transposed_times(tile, &known), -1.0);
                }
            }
            for (k, row) in envelope.rows.iter().enumerate().rev() {
                let mut rest = parts[k];
                add(&mut rest, &times(&tiles[row.start + 1..row.end], &parts[k + 1..]), -1.0);
                parts[k] = times(&tiles[row.start..][..1], &[rest]);
            }
        });
        vector.iter_mut().zip(parts.as_flattened()).for_each(|(double, single)| *double = f64::from(*single));
    }
}

/// U⁻¹ for a tile that is Uᵀ U. The steps that take the tile to U take the identity to U⁻ᵀ.
#[inline(always)]
fn inverse_factor(mut tile: Tile) -> Option<Tile> {
    let (mut lower, mut inverse) = (ZERO, ZERO);
    (0..SIDE).for_each(|k| lower[k][k] = 1.0);
    for k in 0..SIDE {
        let (own, own_lower, pivot) = (tile[k], lower[k], 1.0 / tile[k][k]);
        for row in k + 1..SIDE {
            add(&mut tile[row], &own, -own[row] * pivot);
            add(&mut lower[row], &own_lower, -own[row] * pivot);
        }
        let root = Some(pivot.sqrt()).filter(|root| root.is_finite())?;
        (0..SIDE).for_each(|row| inverse[row][k] = own_lower[row] * root);
    }
    Some(inverse)
}

#[inline(always)]
fn add(to: &mut Row, row: &Row, factor: f32) {
    for k in 0..SIDE {
        to[k] += row[k] * factor;
    }
}

/// Subtracts leftᵀ right.
#[inline(always)]
fn subtract_product(from: &mut Tile, left: &Tile, right: &Tile) {
    let mut sums = *from;
    for (left, right) in left.iter().zip(right) {
        for row in 0..SIDE {
            add(&mut sums[row], right, -left[row]);
        }
    }
    *from = sums;
}

#[inline(always)]
fn transposed_times(tile: &Tile, vector: &Row) -> Row {
    let mut sum = [0.0; SIDE];
    for row in 0..SIDE {
        add(&mut sum, &tile[row], vector[row]);
    }
    sum
}

/// A row of tiles times a vector.
#[inline(always)]
fn times(tiles: &[Tile], vector: &[Row]) -> Row {
    let (mut sums, mut product) = (ZERO, [0.0; SIDE]);
    for (tile, part) in tiles.iter().zip(vector) {
        for row in 0..SIDE {
            for k in 0..SIDE {
                sums[row][k] += tile[row][k] * part[k];
            }
        }
    }
    for (product, [a, b, c, d, e, f, g, h]) in product.iter_mut().zip(sums) {
        *product = ((a + e) + (c + g)) + ((b + f) + (d + h));
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::dense::solve_dense;

    #[test]
    fn a_ragged_matrix_is_solved_as_a_dense_one_is() {
        for (size, reach) in [(1, 1), (8, 3), (13, 40), (70, 1), (101, 29)] {
            let last: Vec<usize> = (0..size).map(|row| (row + row * row % reach).min(size - 1)).collect();
            let (mut matrix, mut dense) = (Matrix::zeros(Envelope::new(&last)), vec![0.0; size * size]);
            for (row, column) in (0..size).flat_map(|row| (row..=last[row]).map(move |column| (row, column))) {
                let entry = if row == column { reach as f64 } else { ((row * column) as f64).sin() };
                (*matrix.entry(row, column), dense[row * size + column], dense[column * size + row]) =
                    (entry as f32, entry, entry);
            }
            let mut vector: Vec<f64> = (0..size).map(|row| (row as f64).cos()).collect();
            let expected = solve_dense(dense, &vector).unwrap();
            matrix.factorise().unwrap().solve(&mut vector);
            assert!(vector.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-6));
        }
    }

    #[test]
    fn a_matrix_that_is_not_positive_has_no_factor() {
        let mut matrix = Matrix::zeros(Envelope::new(&[1, 1]));
        (*matrix.entry(0, 0), *matrix.entry(0, 1), *matrix.entry(1, 1)) = (1.0, 2.0, 1.0);
        assert!(matrix.factorise().is_none());
    }
}
