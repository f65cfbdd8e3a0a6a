//! Dense LU with partial pivoting, in right-looking blocks, so that threads share the work.

use faer::{
    Accum, MatMut, Par,
    dyn_stack::{MemBuffer, MemStack},
    linalg::{
        lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch},
        matmul::matmul,
        triangular_solve::{solve_unit_lower_triangular_in_place, solve_upper_triangular_in_place},
    },
};

use super::dense::{Dense, column_of, for_each_strip};

/// The columns that one thread factors while the others wait. Fewer slow the products down.
const BLOCK: usize = 96;

/// The factors of a square matrix.
pub(super) struct Lu {
    factors: Dense,
    /// The row of the matrix that each row of the factors comes from.
    pivots: Vec<usize>,
}

impl Lu {
    pub fn new(mut factors: Dense) -> Self {
        let size = factors.size[0];
        let mut pivots: Vec<usize> = (0..size).collect();
        for first in (0..size).step_by(BLOCK) {
            let width = BLOCK.min(size - first);
            let (before, others) = factors.entries.split_at_mut(first * size);
            let (block, after) = others.split_at_mut(width * size);
            let mut block = MatMut::from_column_major_slice_mut(block, size, width).split_at_row_mut(first).1;
            let moves = factor(block.as_mut());
            let (diagonal, below) = block.as_ref().split_at_row(width);
            permute(&mut pivots[first..], &moves, &mut Vec::new());
            for_each_strip(before, size, |_, strip| permute_rows(strip.split_at_row_mut(first).1, &moves));
            for_each_strip(after, size, |_, strip| {
                let mut strip = strip.split_at_row_mut(first).1;
                permute_rows(strip.as_mut(), &moves);
                let (mut upper, rest) = strip.split_at_row_mut(width);
                solve_unit_lower_triangular_in_place(diagonal, upper.as_mut(), Par::Seq);
                matmul(rest, Accum::Add, below, upper, -1.0, Par::Seq);
            });
        }
        Self { factors, pivots }
    }

    /// Multiplies some columns by the inverse.
    pub fn divide(&self, mut columns: MatMut<'_, f64>) {
        permute_rows(columns.as_mut(), &moves(&self.pivots));
        solve_unit_lower_triangular_in_place(self.factors.view(), columns.as_mut(), Par::Seq);
        solve_upper_triangular_in_place(self.factors.view(), columns, Par::Seq);
    }
}

/// A row that pivoting has moved: where to, and where from.
type Move = [usize; 2];

fn moves(pivots: &[usize]) -> Vec<Move> {
    pivots.iter().enumerate().filter(|&(to, &from)| to != from).map(|(to, &from)| [to, from]).collect()
}

/// Factors a tall block in place.
fn factor(block: MatMut<'_, f64>) -> Vec<Move> {
    let (rows, columns) = block.shape();
    let (mut pivots, mut inverse) = (vec![0_usize; rows], vec![0; rows]);
    let mut scratch = MemBuffer::new(lu_in_place_scratch::<usize, f64>(rows, columns, Par::Seq, Default::default()));
    lu_in_place(block, &mut pivots, &mut inverse, Par::Seq, MemStack::new(&mut scratch), Default::default());
    moves(&pivots)
}

fn permute<T: Copy>(entries: &mut [T], moves: &[Move], moved: &mut Vec<T>) {
    moved.clear();
    moved.extend(moves.iter().map(|&[_, from]| entries[from]));
    moves.iter().zip(moved).for_each(|(&[to, _], entry)| entries[to] = *entry);
}

fn permute_rows(mut strip: MatMut<'_, f64>, moves: &[Move]) {
    let mut moved = Vec::new();
    (0..strip.ncols()).for_each(|column| permute(column_of(&mut strip, column), moves, &mut moved));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::dense::solve_dense;

    #[test]
    fn blocks_solve_as_the_whole_matrix_does() {
        for size in [1, 5, BLOCK, BLOCK + 1, 3 * BLOCK + 7] {
            // With nothing on the diagonal, it needs its pivots.
            let entry = |i: f64, j: f64| if i == j && size > 1 { 0.0 } else { (1.0 + i * i * j + 3.0 * j * j).sin() };
            let (matrix, mut found) = (Dense::from_fn([size; 2], entry), Dense::from_fn([size, 1], |i, _| i.cos()));
            let expected = solve_dense(matrix.entries.clone(), &found.entries).unwrap();
            Lu::new(matrix).divide(found.view_mut());
            assert!(found.entries.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-9));
        }
    }
}
