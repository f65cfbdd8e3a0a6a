//! The arithmetic on one front, by faer's dense kernels.
//!
//! A front is a matrix [A B; C D] whose first rows and columns are eliminated. A is factored with
//! its rows pivoted among themselves, and D - C A⁻¹ B is left for a later front. In a large front
//! B has a [low rank](super::low_rank), which saves most of that work.

use std::ops::Range;

use faer::{Accum, MatMut, MatRef, Par, linalg::matmul::matmul};
use rayon::prelude::*;

use super::{
    dense::{Dense, column_of},
    dissection::{Layout, Places, Run},
    low_rank::{LowRank, Panel},
    lu::Lu,
};

/// A front that eliminates fewer unknowns has a rank too near their number to gain by it.
const LEAST_FOR_LOW_RANK: usize = 150;
/// The low rank may miss this share of the greatest entries. A cantilever of 401 x 401 elements is then
/// refined as fast as with B itself. With a hundred times this, its first correction is fifty times as large.
const NEGLIGIBLE: f64 = 2e-13;

/// A, B, C and D.
pub(super) struct Front {
    own: Dense,
    upper: Dense,
    lower: Dense,
    rest: Dense,
}

/// What is kept of a front.
pub(super) struct Elimination {
    /// A.
    pub own: Lu,
    /// C.
    pub lower: Dense,
    /// A⁻¹ B is this, times the weights if there are any.
    upper: Dense,
    weights: Option<Dense>,
}

impl Front {
    /// The sum of some matrices, each in its places.
    pub fn new(&Layout { own, rest: [rows, columns], .. }: &Layout, parts: &[(&Dense, &Places)]) -> Self {
        Self {
            own: sum(parts, 0..own, 0..own),
            upper: sum(parts, 0..own, own..own + columns),
            lower: sum(parts, own..own + rows, 0..own),
            rest: sum(parts, own..own + rows, own..own + columns),
        }
    }

    /// What to keep, if anything is eliminated, and what is left.
    pub fn eliminate(self) -> (Option<Elimination>, Dense) {
        let [own, columns] = self.upper.size;
        if own == 0 {
            return (None, self.rest);
        }
        let (kept, rest) =
            if own.min(columns) < LEAST_FOR_LOW_RANK { self.eliminate_in_full() } else { self.eliminate_by_low_rank() };
        (Some(kept), rest)
    }

    fn eliminate_in_full(self) -> (Elimination, Dense) {
        let Self { own, mut upper, lower, mut rest } = self;
        let own = Lu::new(own);
        upper.for_each_strip(|_, strip| own.divide(strip));
        rest.for_each_strip(|first, strip| {
            let upper = upper.view().subcols(first, strip.ncols());
            matmul(strip, Accum::Add, lower.view(), upper, -1.0, Par::Seq);
        });
        (Elimination { own, lower, upper, weights: None }, rest)
    }

    fn eliminate_by_low_rank(self) -> (Elimination, Dense) {
        let [row_slack, column_slack] = self.slack();
        let Self { own, upper, lower, mut rest } = self;
        let (own, low_rank) = rayon::join(|| Lu::new(own), move || LowRank::new(&upper, [&row_slack, &column_slack]));
        let weights = Some(low_rank.weights());
        let LowRank { basis: mut upper, panels } = low_rank;
        upper.for_each_strip(|_, strip| own.divide(strip));
        let mut spread = Dense::zeros(lower.size[0], upper.size[1]);
        spread.for_each_strip(|first, strip| {
            let upper = upper.view().subcols(first, strip.ncols());
            matmul(strip, Accum::Replace, lower.view(), upper, 1.0, Par::Seq);
        });
        subtract(&mut rest, &spread, &panels);
        (Elimination { own, lower, upper, weights }, rest)
    }

    /// An entry of B is judged beside the greatest in its row and its column.
    fn slack(&self) -> [Vec<f64>; 2] {
        let [own, columns] = self.upper.size;
        let mut row_peaks = vec![0.0_f64; own];
        for column in 0..own {
            row_peaks.iter_mut().zip(self.own.column(column)).for_each(|(peak, entry)| *peak = peak.max(entry.abs()));
        }
        let slack = |peak: f64| (NEGLIGIBLE * peak).sqrt().max(f64::MIN_POSITIVE.sqrt());
        let column_slack = (0..columns).into_par_iter().map(|k| slack(self.upper.peak(k).max(self.rest.peak(k))));
        [row_peaks.into_iter().map(slack).collect(), column_slack.collect()]
    }
}

impl Elimination {
    /// A⁻¹ B times some columns.
    pub fn response(&self, columns: MatRef<'_, f64>) -> Dense {
        match &self.weights {
            Some(weights) => Dense::product(&self.upper, Dense::product(weights, columns).view()),
            None => Dense::product(&self.upper, columns),
        }
    }
}

/// Some rows and columns of a front, which part no run.
fn sum(parts: &[(&Dense, &Places)], rows: Range<usize>, columns: Range<usize>) -> Dense {
    let mut matrix = Dense::zeros(rows.len(), columns.len());
    matrix.for_each_strip(|first, mut strip| {
        for k in 0..strip.ncols() {
            let (sums, column) = (column_of(&mut strip, k), (columns.start + first + k) as u32);
            // A new page that is read before it is written costs the system twice.
            sums.fill(0.0);
            for (part, [row_runs, column_runs]) in parts {
                let Some(run) = column_runs.iter().find(|run| (run.to..run.to + run.length).contains(&column)) else {
                    continue;
                };
                let terms = part.column((run.from + column - run.to) as usize);
                for &Run { from, to, length } in row_runs.iter().filter(|run| rows.contains(&(run.to as usize))) {
                    let sums = &mut sums[to as usize - rows.start..][..length as usize];
                    sums.iter_mut().zip(&terms[from as usize..]).for_each(|(sum, term)| *sum += term);
                }
            }
        }
    });
    matrix
}

/// Takes the product of a basis and the panels' weights from a matrix.
fn subtract(matrix: &mut Dense, basis: &Dense, panels: &[Panel]) {
    let mut columns: Vec<&mut [f64]> = matrix.entries.chunks_mut(basis.size[0].max(1)).collect();
    let mut take = |column: &usize| columns.get_mut(*column).map(std::mem::take).unwrap_or_default();
    let targets: Vec<Vec<_>> = panels.iter().map(|panel| panel.columns.iter().map(&mut take).collect()).collect();
    targets.into_par_iter().zip(panels).for_each_init(Vec::new, |buffer, (targets, Panel { weights, .. })| {
        let size = [basis.size[0], targets.len()];
        buffer.resize(size[0] * size[1], 0.0);
        let product = MatMut::from_column_major_slice_mut(buffer, size[0], size[1]);
        matmul(product, Accum::Replace, basis.view().subcols(0, weights.size[0]), weights.view(), 1.0, Par::Seq);
        for (k, target) in targets.into_iter().enumerate() {
            target.iter_mut().zip(&buffer[k * size[0]..]).for_each(|(entry, amount)| *entry -= amount);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kernel(x: f64, y: f64) -> f64 {
        1.0 / (1.0 + x * x + y * y)
    }

    #[test]
    fn a_low_rank_leaves_what_the_full_one_does() {
        // A line of unknowns that meets the middle of another.
        let front = |rows: usize| Front {
            own: Dense::from_fn([200, 200], |i, j| kernel(i - j, 0.0) + f64::from(i == j)),
            upper: Dense::from_fn([200, 300], |i, j| kernel(i + 1.0, j - 150.0)),
            lower: Dense::from_fn([rows, 200], |i, j| kernel(i - 140.0, j + 2.0)),
            rest: Dense::from_fn([rows, 300], |i, j| kernel(i - j, 0.0)),
        };
        for rows in [0, 290] {
            let ((kept, found), (_, expected)) = (front(rows).eliminate_by_low_rank(), front(rows).eliminate_in_full());
            assert!(kept.upper.size[1] < 50);
            assert_eq!(found.size, expected.size);
            assert!(found.entries.iter().zip(expected.entries).all(|(a, b)| (a - b).abs() < 10.0 * NEGLIGIBLE));
        }
    }
}
