//! A matrix as the product of two thin ones, to within a little more than rounding.
//!
//! A front eliminates a line of sides, which meets the border of its block only at its ends. So their
//! coupling is smooth nearly everywhere, and its rank grows only as the logarithm of their length.
//! See Amestoy and others, "Improving multifrontal methods by means of block low-rank
//! representations", SIAM Journal on Scientific Computing 37 (2015), A1451-A1474.
//!
//! The factors come from Gaussian elimination that stops when nothing is left, or *cross
//! approximation*. It takes a panel of columns at a time, and pivots completely within it. The
//! weakest columns come first. They lie far from the line's ends, and most columns do, so that most
//! have weights for only a small part of the basis.

use faer::{
    Accum, Par,
    linalg::{matmul::matmul, triangular_solve::solve_unit_lower_triangular_in_place},
};

use super::dense::Dense;

/// The columns of a panel. It bears on speed alone.
const PANEL: usize = 48;

pub(super) struct LowRank {
    pub basis: Dense,
    pub panels: Vec<Panel>,
}

/// Some columns of the matrix.
pub(super) struct Panel {
    pub columns: Vec<usize>,
    /// Each one's share of each of the first columns of the basis.
    pub weights: Dense,
}

impl LowRank {
    /// The product misses each entry by at most the product of its row's and its column's slack.
    pub fn new(matrix: &Dense, [row_slack, column_slack]: [&[f64]; 2]) -> Self {
        let rows = matrix.size[0];
        let row_scales: Vec<f64> = row_slack.iter().map(|slack| slack.recip()).collect();
        let strengths: Vec<f64> = column_slack.iter().enumerate().map(|(k, slack)| matrix.peak(k) / slack).collect();
        let mut basis = Basis { columns: Dense::zeros(rows, 0), pivots: Vec::new() };
        let mut panels = Vec::new();
        for columns in weakest_first(&strengths) {
            let mut entries = Vec::with_capacity(rows * columns.len());
            for &column in &columns {
                let scale = column_slack[column].recip();
                entries.extend(matrix.column(column).iter().zip(&row_scales).map(|(entry, row)| entry * row * scale));
            }
            let mut panel = Dense { size: [rows, columns.len()], entries };
            let mut shares = basis.take_from(&mut panel);
            while let Some(place) = greatest_above_one(&panel).filter(|_| basis.pivots.len() < rows) {
                basis.grow(&mut panel, place, &mut shares);
            }
            let unscaled = columns
                .iter()
                .zip(&shares)
                .flat_map(|(&k, shares)| shares.iter().map(move |share| share * column_slack[k]));
            let weights = Dense { size: [basis.pivots.len(), columns.len()], entries: unscaled.collect() };
            panels.push(Panel { columns, weights });
        }
        let mut basis = basis.columns;
        basis.entries.iter_mut().zip(row_slack.iter().cycle()).for_each(|(entry, slack)| *entry *= slack);
        Self { basis, panels }
    }

    /// The weights of all the columns, in their own order.
    pub fn weights(&self) -> Dense {
        let mut all = Dense::zeros(self.basis.size[1], self.panels.iter().map(|panel| panel.columns.len()).sum());
        for Panel { columns, weights } in &self.panels {
            for (k, &column) in columns.iter().enumerate() {
                all.column_mut(column)[..weights.size[0]].copy_from_slice(weights.column(k));
            }
        }
        all
    }
}

/// The columns of each panel: the weaker half of all, then the weaker half of the others, and so on.
fn weakest_first(strengths: &[f64]) -> Vec<Vec<usize>> {
    let mut order: Vec<usize> = (0..strengths.len()).collect();
    order.sort_by(|&a, &b| strengths[a].total_cmp(&strengths[b]));
    let (mut panels, mut others) = (Vec::new(), &order[..]);
    while !others.is_empty() {
        let count = others.len().div_ceil(2 * PANEL);
        let half;
        (half, others) = others.split_at(others.len().min(count * PANEL));
        // Columns of like strength are alike, so each panel takes them from all over its half.
        panels.extend((0..count).map(|first| half[first..].iter().copied().step_by(count).collect()));
    }
    panels
}

/// Each column is 1 in the row of its own pivot, and 0 in those of the earlier ones.
struct Basis {
    columns: Dense,
    pivots: Vec<usize>,
}

impl Basis {
    /// Clears a panel's rows at the pivots, and returns the shares that each of its columns gave up.
    fn take_from(&self, panel: &mut Dense) -> Vec<Vec<f64>> {
        let mut shares = panel.rows(&self.pivots);
        solve_unit_lower_triangular_in_place(self.columns.rows(&self.pivots).view(), shares.view_mut(), Par::Seq);
        matmul(panel.view_mut(), Accum::Add, self.columns.view(), shares.view(), -1.0, Par::Seq);
        for k in 0..panel.size[1] {
            let column = panel.column_mut(k);
            self.pivots.iter().for_each(|&row| column[row] = 0.0);
        }
        (0..panel.size[1]).map(|k| shares.column(k).to_vec()).collect()
    }

    /// Adds a column of a panel, and clears the panel's row at its pivot.
    fn grow(&mut self, panel: &mut Dense, [row, column]: [usize; 2], shares: &mut [Vec<f64>]) {
        let added: Vec<f64> = panel.column(column).iter().map(|entry| entry / panel.column(column)[row]).collect();
        for (k, shares) in shares.iter_mut().enumerate() {
            let share = panel.column(k)[row];
            panel.column_mut(k).iter_mut().zip(&added).for_each(|(entry, unit)| *entry -= share * unit);
            shares.push(share);
        }
        panel.column_mut(column).fill(0.0);
        self.columns.entries.extend(added);
        self.columns.size[1] += 1;
        self.pivots.push(row);
    }
}

fn greatest_above_one(panel: &Dense) -> Option<[usize; 2]> {
    let peaks = (0..panel.size[1]).map(|k| (k, panel.peak(k)));
    let (column, peak) = peaks.filter(|&(_, peak)| peak > 1.0).max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some([panel.column(column).iter().position(|entry| entry.abs() == peak)?, column])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_smooth_matrix_has_a_low_rank_and_each_entry_within_its_slack() {
        let scale = |k: f64| 1e3_f64.powf(k % 3.0);
        let smooth = Dense::from_fn([90, 130], |i, j| scale(i) * scale(j) / (1.0 + i * i + j * j));
        let slack: Vec<f64> = (0..130).map(|k| 1e-6 * scale(f64::from(k))).collect();
        let found = LowRank::new(&smooth, [&slack[..90], &slack]);
        let (basis, weights) = (&found.basis, found.weights());
        assert!(basis.size[1] <= 35 && found.panels[0].weights.size[0] < basis.size[1]);
        for (i, j) in (0..90).flat_map(|i| (0..130).map(move |j| (i, j))) {
            let product: f64 =
                weights.column(j).iter().enumerate().map(|(k, weight)| weight * basis.column(k)[i]).sum();
            assert!((product - smooth.column(j)[i]).abs() <= 1.01 * slack[i] * slack[j]);
        }
    }

    #[test]
    fn the_identity_has_its_full_rank_and_zero_has_none() {
        let slack = [&[1e-8; 60][..]; 2];
        assert_eq!(LowRank::new(&Dense::from_fn([60, 60], |i, j| f64::from(i == j)), slack).basis.size, [60, 60]);
        assert_eq!(LowRank::new(&Dense::zeros(60, 60), slack).basis.size, [60, 0]);
    }
}
