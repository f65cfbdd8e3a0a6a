//! Sparse matrices: rows to multiply by, and symmetric systems to solve.

use faer::{
    MatMut, Side,
    linalg::solvers::Solve,
    sparse::{SparseColMat, Triplet, linalg::solvers::Llt},
};
use rayon::prelude::*;

use super::real::Real;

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
    /// These rows, which come in rising order. Entries in one place stay apart.
    pub fn from_rows(rows: impl IntoIterator<Item = (usize, impl IntoIterator<Item = (usize, f64)>)>) -> Self {
        let mut matrix = Self::default();
        for (row, entries) in rows {
            matrix.entries.extend(entries);
            matrix.rows.push((row, matrix.entries.len()));
        }
        matrix
    }

    /// The filled rows from `from` up to `to`, each with its columns and values.
    fn between(&self, from: usize, to: usize) -> impl Iterator<Item = (usize, &[(usize, f64)])> {
        let first = |row: usize| self.rows.partition_point(|&(other, _)| other < row);
        (first(from)..first(to)).map(|k| self.filled(k))
    }

    #[inline]
    fn filled(&self, k: usize) -> (usize, &[(usize, f64)]) {
        let start = k.checked_sub(1).map_or(0, |before| self.rows[before].1);
        (self.rows[k].0, &self.entries[start..self.rows[k].1])
    }

    fn all(&self) -> impl Iterator<Item = (usize, &[(usize, f64)])> {
        self.between(0, usize::MAX)
    }

    fn row(&self, row: usize) -> &[(usize, f64)] {
        self.between(row, row + 1).next().map_or(&[], |(_, entries)| entries)
    }

    pub fn transposed(&self) -> Self {
        // Whole numbers sort fastest: each entry's column, and then its place.
        let mut rows = Vec::with_capacity(self.entries.len());
        self.all().for_each(|(row, entries)| rows.extend(std::iter::repeat_n(row, entries.len())));
        let bits = self.entries.len().next_power_of_two().ilog2();
        let mut keys: Vec<u64> =
            self.entries.iter().zip(0..).map(|(&(column, _), k)| (column as u64) << bits | k).collect();
        keys.sort_unstable();
        let entry = |&key: &u64| {
            let k = (key & ((1 << bits) - 1)) as usize;
            (rows[k], self.entries[k].1)
        };
        let columns = keys.chunk_by(|a, b| a >> bits == b >> bits);
        Self::from_rows(columns.map(|column| ((column[0] >> bits) as usize, column.iter().map(entry))))
    }

    /// Adds the product with a vector to `out`, which holds the rows from `first_row` on.
    pub fn add_product<T: Real>(&self, vector: &[impl Real], first_row: usize, out: &mut [T]) {
        for (row, entries) in self.between(first_row, first_row + out.len()) {
            out[row - first_row] += T::of(weighted_sum(entries, vector));
        }
    }
}

#[inline]
fn weighted_sum(entries: &[(usize, f64)], vector: &[impl Real]) -> f64 {
    entries.iter().map(|&(column, weight)| weight * vector[column].to::<f64>()).sum()
}

/// The stiffness of an energy that is a sum of squares, each of a weighted sum of a few unknowns.
#[derive(Default)]
pub struct Squares {
    /// A row of weights for each square, and the transpose.
    sums: Rows,
    uses: Rows,
}

impl Squares {
    pub fn new(sums: impl Iterator<Item = Vec<(usize, f64)>>) -> Self {
        let sums = Rows::from_rows(sums.enumerate());
        Self { uses: sums.transposed(), sums }
    }

    /// The force in each square at a vector, if the energy counts so many times.
    pub fn forces(&self, vector: &[impl Real], times: f64) -> Vec<f64> {
        (0..self.sums.rows.len())
            .into_par_iter()
            .with_min_len(1024)
            .map(|k| times * weighted_sum(self.sums.filled(k).1, vector))
            .collect()
    }

    /// Adds the loads from such forces to `out`, which holds the rows from `first_row` on.
    pub fn add_loads(&self, forces: &[f64], first_row: usize, out: &mut [impl Real]) {
        self.uses.add_product(forces, first_row, out);
    }

    /// Adds a diagonal that is at least as stiff as so many times the energy.
    pub fn add_bound(&self, times: f64, diagonal: &mut [f32]) {
        for (_, entries) in self.sums.all() {
            let total: f64 = entries.iter().map(|(_, weight)| weight.abs()).sum();
            entries.iter().for_each(|&(id, weight)| diagonal[id] += (times * total * weight.abs()) as f32);
        }
    }

    /// One row of the stiffness matrix. A column may come more than once.
    pub fn row(&self, id: usize) -> impl Iterator<Item = (usize, f64)> {
        let times = |&(sum, own): &(usize, f64)| self.sums.row(sum).iter().map(move |&(id, weight)| (id, own * weight));
        self.uses.row(id).iter().flat_map(times)
    }
}

/// A factorised symmetric matrix that is positive, or would be but for dependent rows.
pub struct Cholesky {
    /// Of each row that has nothing but its diagonal, the inverse of that. The others have one.
    inverses: Vec<f64>,
    /// Those others, and their factors, unless they could not be found.
    coupled: Vec<usize>,
    factors: Option<Llt<usize, f64>>,
}

impl Cholesky {
    /// The share by which the diagonal is raised, to make up for dependent rows and rounding. It is a few
    /// hundred roundings at first, and a thousand times more after each failure.
    const SHIFT: f64 = 1e-13;

    /// Factorises the sum of the entries on and below the diagonal. An empty row gets a one there.
    pub fn new(size: usize, mut entries: Vec<Entry>) -> Self {
        let (mut diagonal, mut is_coupled) = (vec![0.0; size], vec![false; size]);
        for &(row, column, value) in &entries {
            if row == column {
                diagonal[row] += value;
            } else if row > column {
                (is_coupled[row], is_coupled[column]) = (true, true);
            }
        }
        diagonal.iter_mut().filter(|value| **value <= 0.0).for_each(|value| *value = 1.0);
        let coupled: Vec<usize> = (0..size).filter(|&row| is_coupled[row]).collect();
        let mut places = vec![0; size];
        coupled.iter().enumerate().for_each(|(place, &row)| places[row] = place);

        entries.retain(|&(row, column, _)| row > column);
        let factorise = |shift: f64| {
            let raised = coupled.iter().map(|&row| (row, row, diagonal[row] * (1.0 + shift)));
            let triplet = |(row, column, value): Entry| Triplet::new(places[row], places[column], value);
            let triplets: Vec<_> = entries.iter().copied().chain(raised).map(triplet).collect();
            let matrix = SparseColMat::try_new_from_triplets(coupled.len(), coupled.len(), &triplets).ok()?;
            matrix.sp_cholesky(Side::Lower).ok()
        };
        let mut shifts = (0..4).map(|attempt| Self::SHIFT * 1e3_f64.powi(attempt));
        let factors = if coupled.is_empty() { None } else { shifts.find_map(factorise) };
        let inverses = (0..size).map(|row| if is_coupled[row] { 1.0 } else { 1.0 / diagonal[row] }).collect();
        Self { inverses, coupled, factors }
    }

    /// Solves in place. A matrix that could not be factorised gives `NaN`, which no solve takes for converged.
    pub fn solve(&self, vector: &mut [f64]) {
        vector.iter_mut().zip(&self.inverses).for_each(|(entry, inverse)| *entry *= inverse);
        let mut part: Vec<f64> = self.coupled.iter().map(|&row| vector[row]).collect();
        match &self.factors {
            Some(factors) => {
                factors.solve_in_place(MatMut::from_column_major_slice_mut(&mut part, self.coupled.len(), 1))
            }
            None => part.fill(f64::NAN),
        }
        self.coupled.iter().zip(part).for_each(|(&row, entry)| vector[row] = entry);
    }
}
