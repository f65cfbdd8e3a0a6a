//! Contours that end on a boundary, instead of at the last whole cell before it.

use super::{Contour, trace};
use crate::{Barriers, Grid, Line, geometry::barrier_index::BarrierIndex};

/// The values go on for this many nodes beyond the boundary, which covers every cell that it crosses.
const LAYERS: usize = 2;
/// A piece that never gets this many cells inside only traces the rounding along a level edge.
const SHALLOW: f64 = 0.1;
/// An end is found to a cell over two to this power.
const HALVINGS: usize = 30;

/// As [`trace`], for a grid whose values are smooth up to the rings of a boundary, and empty beyond them.
#[doc(hidden)]
pub fn trace_within(grid: &Grid, boundary: &[Line], levels: &[f64]) -> Vec<Contour> {
    let lattice = grid.lattice();
    if lattice.size().contains(&1) {
        return Vec::new();
    }
    let (low, spacing) = (lattice.node_region().low(), lattice.spacing());
    let in_cells = |at: [f64; 2]| [0, 1].map(|axis| (at[axis] - low[axis]) / spacing[axis]);
    let barriers = Barriers { boundary: boundary.to_vec(), ..Barriers::default() };
    let index = BarrierIndex::new(&barriers, in_cells, lattice.size().map(|nodes| nodes - 1));
    let is_inside = |at: [f64; 2]| index.encloses(in_cells(at));
    let is_deep = |&at: &[f64; 2]| {
        let [u, v] = in_cells(at);
        [[u - SHALLOW, v], [u + SHALLOW, v], [u, v - SHALLOW], [u, v + SHALLOW]]
            .into_iter()
            .all(|near| index.encloses(near))
    };
    let extended = (0..LAYERS).fold(grid.clone(), |grid, _| extrapolated(&grid));
    let mut contours = Vec::new();
    for Contour { level, line } in trace(&extended, None, levels) {
        let pieces = pieces_inside(&line, is_inside).into_iter().filter(|piece| piece.iter().any(is_deep));
        contours.extend(pieces.map(|line| Contour { level, line }));
    }
    contours
}

/// Gives each empty node the mean of the straight lines through the pairs of nodes that point at it.
fn extrapolated(grid: &Grid) -> Grid {
    let [width, height] = grid.lattice().size();
    let value = |node: usize| {
        let (i, j) = (node % width, node / width);
        if !grid.at(i, j).is_nan() {
            return grid.at(i, j);
        }
        let along = |[di, dj]: [isize; 2]| {
            let [near, far] = [1, 2].map(|k| (i.wrapping_add_signed(k * di), j.wrapping_add_signed(k * dj)));
            Some(far)
                .filter(|&(i, j)| i < width && j < height)
                .map(|far| 2.0 * grid.at(near.0, near.1) - grid.at(far.0, far.1))
        };
        let guesses = || (0..9).filter_map(|k| along([k % 3 - 1, k / 3 - 1])).filter(|guess| !guess.is_nan());
        guesses().sum::<f64>() / guesses().count() as f64
    };
    Grid::new(*grid.lattice(), (0..width * height).map(value).collect())
}

fn pieces_inside(line: &Line, is_inside: impl Fn([f64; 2]) -> bool) -> Vec<Line> {
    let crossing = |mut inside: [f64; 2], mut outside: [f64; 2]| {
        for _ in 0..HALVINGS {
            let middle = [0, 1].map(|axis| inside[axis].midpoint(outside[axis]));
            if is_inside(middle) { inside = middle } else { outside = middle }
        }
        inside
    };
    // A ring that leaves the boundary starts again from a vertex outside, so that no piece is cut in two.
    let mut line = line.clone();
    if let Some(start) = line.iter().position(|&at| !is_inside(at)).filter(|_| line.first() == line.last()) {
        line = [&line[start..], &line[1..=start]].concat();
    }
    let (mut pieces, mut first) = (Vec::new(), 0);
    let insides: Vec<bool> = line.iter().map(|&at| is_inside(at)).collect();
    for run in insides.chunk_by(|a, b| a == b) {
        let end = first + run.len();
        if run[0] {
            let before = first.checked_sub(1).map(|k| crossing(line[first], line[k]));
            let after = line.get(end).map(|&next| crossing(line[end - 1], next));
            pieces.push(before.into_iter().chain(line[first..end].iter().copied()).chain(after).collect());
        }
        first = end;
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Lattice, Region};

    #[test]
    fn the_contours_of_a_plane_end_on_the_sides_of_a_diamond() {
        let lattice = Lattice::new(Region::new(-1.0, 1.0, -1.0, 1.0), [20, 24]).unwrap();
        let plane = |[x, y]: [f64; 2]| if x.abs() + y.abs() <= 1.0 { x } else { f64::NAN };
        let grid = Grid::new(lattice, (0..20 * 24).map(|k| plane([lattice.x(k % 20), lattice.y(k / 20)])).collect());
        let diamond = vec![[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];
        let contours = trace_within(&grid, &[diamond], &[-0.3, 0.55]);
        assert_eq!(contours.len(), 2);
        for Contour { level, line } in contours {
            for [x, y] in [line[0], line[line.len() - 1]] {
                assert!((x - level).abs() < 1e-9 && (x.abs() + y.abs() - 1.0).abs() < 1e-5, "{x}, {y}");
            }
        }
    }
}
