//! A plate of finite differences on the empty nodes, which starts and preconditions the solve for that of MMS.
//!
//! Its matrix F has the usual thirteen entries to a row, and is factorised once. MMS agrees with it on long waves,
//! and is up to 4.8 times as stiff on short ones. So the preconditioner is S F⁻¹ Sᵀ, where S is an [`Average`].

use super::average::{Average, Lines};
use crate::{
    gridding::operator::rigidity::Rigidity,
    numerics::envelope::{Envelope, Factorised, Matrix},
};

/// A factor may take this many multiplications for each node of the rectangle. Tuned: near here, which is a round hole
/// 80 nodes wide, multigrid takes as long.
const MOST_WORK: f64 = 3500.0;
/// The plate may sag this far under a unit load on every node, times a node's own stiffness. Rounding acts on the
/// factor as a foundation of either sign, and would hide a softer plate's error from the stopping rule.
const SOFTEST: f64 = 0.1 / f32::EPSILON as f64;
/// The nodes that a row of F joins, in a square of 5 x 5 around its own.
#[rustfmt::skip]
const STENCIL: [[usize; 2]; 13] = [
                    [2, 0],
            [1, 1], [2, 1], [3, 1],
    [0, 2], [1, 2], [2, 2], [3, 2], [4, 2],
            [1, 3], [2, 3], [3, 3],
                    [2, 4],
];

pub struct DifferencePlate {
    factor: Factorised,
    average: Average,
}

/// Sorts nodes along one family of diagonals or the other, whichever holds fewer to a diagonal. F joins nodes that are
/// up to two diagonals apart, and diagonals cross a hole in fewer nodes than rows do, which halves the factor's work.
pub fn in_diagonals(nodes: &[[usize; 2]], [width, height]: [usize; 2]) -> Vec<[usize; 2]> {
    let diagonal = |[i, j]: [usize; 2], is_rising: bool| if is_rising { width - i + j } else { i + j };
    let [falling, rising] = [false, true].map(|is_rising| {
        let mut counts = vec![0_usize; width + height];
        nodes.iter().for_each(|&node| counts[diagonal(node, is_rising)] += 1);
        counts
    });
    let work = |counts: &[usize]| counts.iter().map(|&count| (count as f64).powi(3)).sum::<f64>();
    let is_rising = work(&rising) < work(&falling);
    let mut ends = if is_rising { rising } else { falling };
    (1..ends.len()).for_each(|k| ends[k] += ends[k - 1]);
    let mut sorted = nodes.to_vec();
    for &node in nodes.iter().rev() {
        let end = &mut ends[diagonal(node, is_rising)];
        *end -= 1;
        sorted[*end] = node;
    }
    sorted
}

impl DifferencePlate {
    /// The plate on the first `count` nodes, unless it is too costly or too soft to factorise. Their heights, which come
    /// in as zeros, become those that the others' heights give it.
    pub fn new(
        size: [usize; 2],
        nodes: &[[usize; 2]],
        count: usize,
        heights: &mut [f64],
        rigidity: Rigidity,
    ) -> Option<Self> {
        let (empty, width) = (&nodes[..count], size[0] + 4);
        let mut numbers = vec![nodes.len() as u32; width * (size[1] + 4)];
        nodes.iter().zip(0..).for_each(|([i, j], number)| numbers[(j + 2) * width + i + 2] = number);
        let number = |[i, j]: [usize; 2], [a, b]: [usize; 2]| numbers[(j + b) * width + i + a] as usize;

        let columns = |node| STENCIL.iter().map(move |&at| number(node, at));
        let last_column = |&node| columns(node).filter(|&column| column < count).max().unwrap_or(0);
        let envelope = Envelope::new(&empty.iter().map(last_column).collect::<Vec<_>>());
        if envelope.work() > MOST_WORK * (size[0] * size[1]) as f64 {
            return None;
        }
        let mut matrix = Matrix::zeros(envelope);
        let inner = weights([2, 2], [5, 5], rigidity);
        for (row, &node) in empty.iter().enumerate() {
            let is_inner = (0..2).all(|axis| node[axis] >= 2 && node[axis] + 2 < size[axis]);
            let own = if is_inner { inner } else { weights(node, size, rigidity) };
            for (column, &weight) in columns(node).zip(&own) {
                if (row..count).contains(&column) {
                    *matrix.entry(row, column) = weight as f32;
                } else if (count..nodes.len()).contains(&column) {
                    heights[row] -= weight * heights[column];
                }
            }
        }
        let factor = matrix.factorise()?;
        let mut sag = vec![inner[STENCIL.len() / 2]; count];
        factor.solve(&mut sag);
        if !sag.iter().all(|sag| sag.abs() < SOFTEST) {
            return None;
        }
        factor.solve(&mut heights[..count]);

        let beside = |node, at| number(node, at).min(count);
        let lines = [(0, [[1, 2], [3, 2]]), (1, [[2, 1], [2, 3]])].map(|(axis, [behind, ahead])| Lines {
            neighbours: empty.iter().map(|&node| [beside(node, behind), beside(node, ahead)]).collect(),
            ends: (0..count).filter(|&k| empty[k][axis] == 0 || empty[k][axis] + 1 == size[axis]).collect(),
        });
        Some(Self { factor, average: Average::new(lines, rigidity) })
    }

    /// Nearly the heights that these loads give the plate of MMS.
    pub fn precondition(&self, loads: &[f64]) -> Vec<f64> {
        let mut heights = self.average.transposed(loads);
        self.factor.solve(&mut heights);
        self.average.of(&heights)
    }
}

/// A row of F, for a free plate of this size: the second derivatives of the sum of its squared differences.
fn weights(node: [usize; 2], size: [usize; 2], rigidity: Rigidity) -> [f64; 13] {
    let along = |difference: &[f64]| [0, 1].map(|axis| squared(difference, node[axis], size[axis]));
    let (own, first, second) = (along(&[1.0]), along(&[-1.0, 1.0]), along(&[1.0, -2.0, 1.0]));
    let line =
        |axis: usize, k: usize| rigidity.flexure(axis) * second[axis][k] + rigidity.stretch(axis) * first[axis][k];
    STENCIL.map(|[a, b]| {
        line(0, a) * own[1][b] + line(1, b) * own[0][a] + 2.0 * rigidity.torsion() * first[0][a] * first[1][b]
    })
}

/// A row of Dᵀ D, from two nodes behind to two ahead, where D takes a difference wherever it fits on a line.
fn squared(difference: &[f64], node: usize, length: usize) -> [f64; 5] {
    let mut row = [0.0; 5];
    for own in (0..difference.len()).filter(|&own| own <= node && node - own + difference.len() <= length) {
        for (other, weight) in difference.iter().enumerate() {
            row[2 + other - own] += difference[own] * weight;
        }
    }
    row
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The matrix against the energy as it is written, on every node of a small free plate.
    #[test]
    fn the_rows_give_the_sum_of_squared_differences() {
        let (size, rigidity) = ([6, 4], Rigidity { bending: 0.7, tension: 0.3, spacing: [1.25, 0.8] });
        let w = |i: usize, j: usize| ((i * i + 7 * j + i * j) as f64).sin();
        let sum = |less: [usize; 2], term: &dyn Fn(usize, usize) -> f64| -> f64 {
            (0..size[0] - less[0]).flat_map(|i| (0..size[1] - less[1]).map(move |j| term(i, j))).sum()
        };
        let energy = rigidity.flexure(0) * sum([2, 0], &|i, j| (w(i, j) - 2.0 * w(i + 1, j) + w(i + 2, j)).powi(2))
            + rigidity.flexure(1) * sum([0, 2], &|i, j| (w(i, j) - 2.0 * w(i, j + 1) + w(i, j + 2)).powi(2))
            + 2.0
                * rigidity.torsion()
                * sum([1, 1], &|i, j| (w(i, j) - w(i + 1, j) - w(i, j + 1) + w(i + 1, j + 1)).powi(2))
            + rigidity.stretch(0) * sum([1, 0], &|i, j| (w(i + 1, j) - w(i, j)).powi(2))
            + rigidity.stretch(1) * sum([0, 1], &|i, j| (w(i, j + 1) - w(i, j)).powi(2));
        let by_rows = sum([0, 0], &|i, j| {
            let entries = STENCIL.into_iter().zip(weights([i, j], size, rigidity)).filter(|entry| entry.1 != 0.0);
            entries.map(|([a, b], weight)| w(i, j) * weight * w(i + a - 2, j + b - 2)).sum()
        });
        assert!((by_rows / energy - 1.0).abs() < 1e-13);
    }
}
