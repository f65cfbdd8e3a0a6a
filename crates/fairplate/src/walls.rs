//! Barriers laid over a mesh: which cells they cross, and what can be seen past them.
//!
//! Everything here is in the mesh's parameters, where nodes lie at the whole numbers and cell
//! (i, j) is the unit square whose south-west corner is node (i, j).

use crate::{Barriers, surface::Frame};

type Segment = [[f64; 2]; 2];

/// Barriers are moved by this much, so that none passes exactly through a node. What lies on a
/// line then belongs to one side of it. The slope is irrational, so no drawn line runs along it.
const NUDGE: [f64; 2] = [-1.0e-7, -0.618_033_988_749_895e-7];

/// The corners of a cell, in the order of their bits in a set of corners.
pub(crate) const CORNERS: [[usize; 2]; 4] = [[0, 0], [1, 0], [0, 1], [1, 1]];

/// Barriers, indexed by the cells that they cross.
#[derive(Clone, Debug)]
pub(crate) struct Walls {
    cells: [usize; 2],
    /// The boundary's segments come first.
    segments: Vec<Segment>,
    boundary_count: usize,
    /// Pairs of a cell and a segment that touches it, sorted.
    crossings: Vec<(usize, usize)>,
}

impl Walls {
    pub fn new(barriers: &Barriers, frame: &Frame, cells: [usize; 2]) -> Self {
        let place = |position| {
            let [u, v] = frame.to_parameters(position);
            [u + NUDGE[0], v + NUDGE[1]]
        };
        let segments: Vec<Segment> = barriers.segments().map(|ends| ends.map(place)).collect();
        let mut crossings = Vec::new();
        for (index, segment) in segments.iter().enumerate() {
            trace(segment, cells, |[i, j]| crossings.push((j * cells[0] + i, index)));
        }
        crossings.sort_unstable();
        Self { cells, segments, boundary_count: barriers.boundary_segments().count(), crossings }
    }

    /// The cells that some barrier touches, in rising order.
    pub fn crossed_cells(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        let cell = |run: &[(usize, usize)]| [run[0].0 % self.cells[0], run[0].0 / self.cells[0]];
        self.crossings.chunk_by(|a, b| a.0 == b.0).map(cell)
    }

    fn crossings_of(&self, [i, j]: [usize; 2]) -> impl Iterator<Item = usize> + '_ {
        let cell = j * self.cells[0] + i;
        let first = self.crossings.partition_point(|crossing| crossing.0 < cell);
        self.crossings[first..].iter().take_while(move |crossing| crossing.0 == cell).map(|crossing| crossing.1)
    }

    /// Whether no barrier comes between two places in one cell.
    pub fn is_clear(&self, cell: [usize; 2], sight: Segment) -> bool {
        !self.crossings_of(cell).any(|index| cross(&self.segments[index], &sight))
    }

    /// The corners of a cell that can be seen from a place in it, nearest first.
    pub fn visible_corners(&self, cell: [usize; 2], place: [f64; 2]) -> impl Iterator<Item = usize> + '_ {
        nearest_corners(cell, place).into_iter().filter(move |&k| self.is_clear(cell, [place, corner(cell, k)]))
    }

    /// Where the boundary crosses the line of a given second parameter, in rising order.
    pub fn boundary_crossings(&self, v: f64) -> Vec<f64> {
        let mut found: Vec<f64> = self.segments[..self.boundary_count].iter().filter_map(|s| meet(s, v)).collect();
        found.sort_by(f64::total_cmp);
        found
    }

    /// Whether a place lies within the boundary.
    pub fn encloses(&self, [u, v]: [f64; 2]) -> bool {
        self.boundary_count == 0 || self.boundary_crossings(v).partition_point(|&t| t < u) % 2 == 1
    }
}

/// Where a corner of a cell lies.
pub(crate) fn corner(cell: [usize; 2], k: usize) -> [f64; 2] {
    [0, 1].map(|axis| (cell[axis] + CORNERS[k][axis]) as f64)
}

/// The corners of a cell, nearest to a place first.
pub(crate) fn nearest_corners(cell: [usize; 2], place: [f64; 2]) -> [usize; 4] {
    let distance = |k: usize| (0..2).map(|axis| (corner(cell, k)[axis] - place[axis]).powi(2)).sum::<f64>();
    let mut order = [0, 1, 2, 3];
    order.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
    order
}

/// The first parameter at which a segment crosses the line of a given second parameter.
fn meet([a, b]: &Segment, v: f64) -> Option<f64> {
    ((a[1] > v) != (b[1] > v)).then(|| a[0] + (b[0] - a[0]) * (v - a[1]) / (b[1] - a[1]))
}

/// Whether two segments cross. A shared vertex of a line counts for just one of its two segments.
pub(crate) fn cross(first: &Segment, second: &Segment) -> bool {
    let parts = |[a, b]: &Segment, ends: &Segment| {
        let [left, right] = ends.map(|p| (b[0] - a[0]) * (p[1] - a[1]) > (b[1] - a[1]) * (p[0] - a[0]));
        left != right
    };
    parts(first, second) && parts(second, first)
}

/// Visits every cell that a segment touches. The outermost cells reach half a cell further out.
fn trace(segment: &Segment, cells: [usize; 2], mut visit: impl FnMut([usize; 2])) {
    const SLACK: f64 = 1e-9;
    let covered = |axis: usize, a: f64, b: f64| {
        let (low, high) = (a.min(b) - SLACK, a.max(b) + SLACK);
        let index = |t: f64| (t as usize).min(cells[axis] - 1);
        if high < -0.5 || low > cells[axis] as f64 + 0.5 { 0..0 } else { index(low)..index(high) + 1 }
    };
    let [low, high] = if segment[0][1] <= segment[1][1] { *segment } else { [segment[1], segment[0]] };
    for j in covered(1, low[1], high[1]) {
        let bottom = j as f64 - if j == 0 { 0.5 } else { SLACK };
        let top = (j + 1) as f64 + if j + 1 == cells[1] { 0.5 } else { SLACK };
        let (from, to) = (meet(segment, bottom).unwrap_or(low[0]), meet(segment, top).unwrap_or(high[0]));
        covered(0, from, to).for_each(|i| visit([i, j]));
    }
}
