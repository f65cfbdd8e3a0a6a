//! Sparse matrices: rows to multiply by, and symmetric systems to solve.

use faer::{
    MatMut, Side,
    linalg::solvers::Solve,
    sparse::{SparseColMat, Triplet, linalg::solvers::Llt},
};

use super::basis::Band;

/// A row, a column and a value.
pub type Entry = (usize, usize, f64);

/// A matrix of which few rows are filled.
#[derive(Default)]
pub struct Rows {
    /// Each filled row, in rising order, and where its entries end.
    rows: Vec<(usize, usize)>,
    entries: Vec<(usize, f64)>,
}

impl Rows {
    /// The sum of the entries.
    pub fn from_entries(mut entries: Vec<Entry>) -> Self {
        entries.sort_by_key(|&(row, column, _)| (row, column));
        let sum = |same: &[Entry]| (same[0].1, same.iter().map(|entry| entry.2).sum());
        let rows = entries.chunk_by(|a, b| a.0 == b.0);
        Self::from_rows(rows.map(|row| (row[0].0, row.chunk_by(|a, b| a.1 == b.1).map(sum))))
    }

    /// The matrix of a sum of squares, each of a sum of unknowns with these weights.
    pub fn from_squares(sums: &[Vec<(usize, f64)>]) -> Self {
        let terms = sums.iter().enumerate().flat_map(|(k, sum)| sum.iter().map(move |&(id, weight)| (id, k, weight)));
        let uses = Self::from_entries(terms.collect());
        let square = |(row, uses): (usize, &[(usize, f64)])| {
            let mut entries: Vec<(usize, f64)> = Vec::with_capacity(32);
            for (column, value) in
                uses.iter().flat_map(|&(k, own)| sums[k].iter().map(move |&(id, weight)| (id, own * weight)))
            {
                match entries.iter_mut().find(|entry| entry.0 == column) {
                    Some(entry) => entry.1 += value,
                    None => entries.push((column, value)),
                }
            }
            (row, entries)
        };
        Self::from_rows(uses.between(0, usize::MAX).map(square))
    }

    /// These rows, which come in rising order.
    pub fn from_rows(rows: impl IntoIterator<Item = (usize, impl IntoIterator<Item = (usize, f64)>)>) -> Self {
        let rows = rows.into_iter();
        // Room for a whole stencil in each row saves copying, and costs nothing where it is not used.
        let mut matrix = Self { rows: Vec::new(), entries: crate::memory::room_for(49 * rows.size_hint().0) };
        for (row, entries) in rows {
            matrix.entries.extend(entries);
            matrix.rows.push((row, matrix.entries.len()));
        }
        matrix
    }

    /// The filled rows from `from` up to `to`, each with its columns and values.
    pub fn between(&self, from: usize, to: usize) -> impl Iterator<Item = (usize, &[(usize, f64)])> {
        let first = |row: usize| self.rows.partition_point(|&(other, _)| other < row);
        (first(from)..first(to)).map(|k| {
            let start = k.checked_sub(1).map_or(0, |before| self.rows[before].1);
            (self.rows[k].0, &self.entries[start..self.rows[k].1])
        })
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        let rows = self.between(0, usize::MAX);
        rows.flat_map(|(row, entries)| entries.iter().map(move |&(column, value)| (row, column, value)))
    }

    pub fn transposed(&self) -> Self {
        Self::from_entries(self.entries().map(|(row, column, value)| (column, row, value)).collect())
    }

    /// Multiplies by a vector. `combine` takes the band's entry in each filled row, and the product there.
    pub fn apply(&self, vector: &[f64], band: &mut Band, combine: impl Fn(&mut f64, f64)) {
        for (row, entries) in self.between(band.start, band.start + band.values.len()) {
            let (fours, rest) = entries.as_chunks::<4>();
            let mut sums = [0.0; 4];
            for four in fours {
                for (sum, &(column, value)) in sums.iter_mut().zip(four) {
                    *sum += value * vector[column];
                }
            }
            for &(column, value) in rest {
                sums[0] += value * vector[column];
            }
            combine(&mut band.values[row - band.start], (sums[0] + sums[1]) + (sums[2] + sums[3]));
        }
    }
}

/// A factorised symmetric matrix that is positive, or would be but for dependent rows.
pub struct Cholesky(Option<Llt<usize, f64>>);

impl Cholesky {
    /// The share by which the diagonal is raised, at first, to make up for dependent rows and rounding.
    const SHIFT: f64 = 1e-13;

    /// Factorises the sum of the entries on and below the diagonal. An empty row gets a one there.
    pub fn new(size: usize, entries: impl IntoIterator<Item = Entry>) -> Self {
        let mut diagonal = vec![0.0; size];
        let mut triplets = Vec::new();
        for (row, column, value) in entries {
            if row == column {
                diagonal[row] += value;
            } else if row > column {
                triplets.push(Triplet::new(row, column, value));
            }
        }
        let below = triplets.len();
        let factorise = |shift: f64| {
            let raised = diagonal.iter().map(|&value| if value > 0.0 { value * (1.0 + shift) } else { 1.0 });
            triplets.truncate(below);
            triplets.extend(raised.enumerate().map(|(k, value)| Triplet::new(k, k, value)));
            SparseColMat::try_new_from_triplets(size, size, &triplets).ok()?.sp_cholesky(Side::Lower).ok()
        };
        Self((0..if size > 0 { 4 } else { 0 }).map(|k| Self::SHIFT * 1e3_f64.powi(k)).find_map(factorise))
    }

    /// Solves in place. A matrix that could not be factorised gives `NaN`, which no solve takes for converged.
    pub fn solve(&self, vector: &mut [f64]) {
        let size = vector.len();
        match &self.0 {
            Some(factors) => factors.solve_in_place(MatMut::from_column_major_slice_mut(vector, size, 1)),
            None => vector.fill(f64::NAN),
        }
    }
}
