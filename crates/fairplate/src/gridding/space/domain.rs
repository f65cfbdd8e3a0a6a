//! The domain of a plate: which nodes it has, which are joined, and the pieces that they make.

use std::ops::Range;

use rayon::prelude::*;

use super::{
    basis::{Basis, Part, Subcell, VOID, WHOLE, node_share},
    site::Site,
};
use crate::{
    geometry::barrier_index::{BarrierIndex, CORNERS, corner},
    numerics::{memory, simd::vectorised, union_find::UnionFind},
    surface::uniform::{Cubics, at_knots},
};

/// The node lies within the boundary.
const LIVE: u8 = 1;
/// No barrier parts the node from the next along x, and along y.
const OPEN: [u8; 2] = [2, 4];
/// The cell to its north-east has all four sides open.
const FULL: u8 = 8;
/// A beam runs from the node to the next along x, and along y.
const BEAM: [u8; 2] = [16, 32];
/// The sides of a cell, as a corner, an axis and the corner that lies that way.
pub const SIDES: [(usize, usize, usize); 4] = [(0, 0, 1), (2, 0, 3), (0, 1, 2), (1, 1, 3)];

/// Nodes in a row that are joined to one another.
#[derive(Clone, Debug)]
pub struct Run {
    pub row: usize,
    pub columns: Range<usize>,
    pub piece: usize,
}

impl Run {
    /// Which of the runs lie in the next row, within `slack` columns of this one.
    pub fn above<'a>(&'a self, runs: &'a [Run], slack: usize) -> impl Iterator<Item = usize> + 'a {
        let first =
            runs.partition_point(|run| (run.row, run.columns.end + slack) <= (self.row + 1, self.columns.start));
        (first..runs.len())
            .take_while(move |&k| runs[k].row == self.row + 1 && runs[k].columns.start < self.columns.end + slack)
    }
}

pub struct Domain {
    pub nodes: [usize; 2],
    pub barrier_index: Option<BarrierIndex>,
    /// Empty if there are no barriers.
    flags: Vec<u8>,
    /// In the order of their nodes.
    pub runs: Vec<Run>,
    pub pieces: usize,
}

impl Domain {
    pub fn new(nodes: [usize; 2], barrier_index: Option<BarrierIndex>) -> Self {
        let runs = (0..nodes[1]).map(|row| Run { row, columns: 0..nodes[0], piece: 0 }).collect();
        let flags = barrier_index.as_ref().map_or(Vec::new(), |barrier_index| flags(nodes, barrier_index));
        let mut domain = Self { nodes, barrier_index, flags, runs, pieces: 1 };
        if !domain.is_whole() {
            domain.find_pieces();
        }
        domain
    }

    pub fn is_whole(&self) -> bool {
        self.flags.is_empty()
    }

    #[inline]
    fn has(&self, [i, j]: [usize; 2], flag: u8) -> bool {
        self.flags[j * self.nodes[0] + i] & flag != 0
    }

    pub fn is_live(&self, node: [usize; 2]) -> bool {
        self.is_whole() || self.has(node, LIVE)
    }

    /// Whether a cell exists, and has all four sides open.
    #[inline]
    pub fn is_full(&self, [i, j]: [usize; 2]) -> bool {
        i < self.nodes[0] && j < self.nodes[1] && self.has([i, j], FULL)
    }

    /// Whether a beam runs from a node to the next. Beams follow the sides of full cells only, so
    /// that each has at least two elements, and each element has both its beams.
    #[inline]
    pub fn has_beam(&self, node: [usize; 2], axis: usize) -> bool {
        self.has(node, BEAM[axis])
    }

    /// Whether beams pass through a node.
    pub fn is_plate(&self, [i, j]: [usize; 2]) -> bool {
        self.is_whole() || CORNERS.iter().any(|&[di, dj]| self.is_full([i.wrapping_sub(di), j.wrapping_sub(dj)]))
    }

    /// The piece of a live node.
    pub fn piece(&self, [i, j]: [usize; 2]) -> usize {
        if self.pieces == 1 {
            return 0;
        }
        self.runs[self.runs.partition_point(|run| (run.row, run.columns.end) <= (j, i))].piece
    }

    fn find_pieces(&mut self) {
        let runs_of = |row: usize| {
            let mut start = 0;
            let flags = self.flags[row * self.nodes[0]..][..self.nodes[0]].iter().enumerate();
            flags.filter(|(_, flags)| *flags & OPEN[0] == 0).filter_map(move |(last, flags)| {
                let columns = std::mem::replace(&mut start, last + 1)..last + 1;
                (flags & LIVE != 0).then_some(Run { row, columns, piece: 0 })
            })
        };
        let mut runs: Vec<Run> = (0..self.nodes[1]).into_par_iter().flat_map_iter(runs_of).collect();
        let mut sets = UnionFind::new(runs.len());
        for (index, run) in runs.iter().enumerate() {
            for other in run.above(&runs, 0) {
                let (own, theirs) = (&run.columns, &runs[other].columns);
                if (own.start.max(theirs.start)..own.end.min(theirs.end)).any(|i| self.has([i, run.row], OPEN[1])) {
                    sets.join(index, other);
                }
            }
        }
        let labels;
        (labels, self.pieces) = sets.labels();
        runs.iter_mut().zip(labels).for_each(|(run, label)| run.piece = label);
        self.runs = runs;
    }

    /// For each piece, whether it is wide enough anywhere to have beams.
    pub fn wide_pieces(&self) -> Vec<bool> {
        let mut wide = vec![false; self.pieces];
        for run in &self.runs {
            wide[run.piece] = wide[run.piece] || run.columns.clone().any(|i| self.is_plate([i, run.row]));
        }
        wide
    }

    /// Takes the other pieces off the plate.
    pub fn keep(&mut self, kept: &[bool]) {
        for run in self.runs.iter().filter(|run| !kept[run.piece]) {
            self.flags[run.row * self.nodes[0]..][run.columns.clone()].fill(0);
        }
        self.runs.retain(|run| kept[run.piece]);
    }

    /// One piece alone, on a window of the nodes that starts at `first`.
    pub fn cropped(&self, runs: &[Run], first: [usize; 2], nodes: [usize; 2]) -> Self {
        let (mut flags, mut own) = (vec![0; nodes[0] * nodes[1]], Vec::with_capacity(runs.len()));
        for run in runs {
            let (row, columns) = (run.row - first[1], run.columns.start - first[0]..run.columns.end - first[0]);
            flags[row * nodes[0]..][columns.clone()]
                .copy_from_slice(&self.flags[run.row * self.nodes[0]..][run.columns.clone()]);
            own.push(Run { row, columns, piece: 0 });
        }
        Self { nodes, barrier_index: None, flags, runs: own, pieces: 1 }
    }

    /// The piece that a subcell is in.
    pub fn piece_of(&self, basis: &Basis, subcell: Subcell) -> usize {
        let corner = basis.parts.get(subcell.part as usize).map_or(0, |part| part.corners.trailing_zeros());
        self.piece([0, 1].map(|axis| subcell.cell()[axis] + CORNERS[corner as usize][axis]))
    }

    /// The node that a place belongs to: the nearest one, unless a barrier hides that.
    #[inline]
    pub fn host(&self, place: [f64; 2], nearest: [usize; 2]) -> Option<[usize; 2]> {
        let Some(barrier_index) = &self.barrier_index else { return Some(nearest) };
        let cell = [0, 1].map(|axis| (place[axis] as usize).min(self.nodes[axis] - 2));
        if !barrier_index.touch(cell) {
            return self.is_live(nearest).then_some(nearest);
        }
        let node = |k: usize| [cell[0] + CORNERS[k][0], cell[1] + CORNERS[k][1]];
        barrier_index.host(cell, place, |k| self.is_live(node(k))).map(node)
    }

    /// The site at an offset, of a cell or less, from a live node, on that node's side of any cut.
    #[inline]
    pub fn site(&self, basis: &Basis, node: [usize; 2], offset: [f64; 2]) -> Site {
        let cell = [0, 1].map(|k| node[k].saturating_sub(usize::from(offset[k] < 0.0)).min(basis.cells[k] - 1));
        let within = [node[0] - cell[0], node[1] - cell[1]];
        let has_node =
            |part: u32| part == WHOLE || basis.parts[part as usize].corners & (1 << (within[0] + 2 * within[1])) != 0;
        let subcell = basis.subcells(cell).find(|subcell| has_node(subcell.part)).expect("each live node is in a part");
        Site { subcell, offset: [0, 1].map(|axis| within[axis] as f64 + offset[axis]) }
    }

    /// A surface's heights at the nodes of a run.
    pub fn heights_along(&self, run: &Run, basis: &Basis, surface: &[f64], heights: &mut [f64]) {
        let row = |k: usize| &surface[(run.row + k) * basis.width() + run.columns.start..];
        let mut curve = vec![0.0; heights.len() + 2];
        vectorised!({ at_knots([row(0), row(1), row(2)], &mut curve, heights) });
        for (column, height) in run.columns.clone().zip(heights).filter(|_| !basis.parents.is_empty()) {
            let site = self.site(basis, [column, run.row], [0.0; 2]);
            if site.subcell.part != WHOLE {
                *height = site.height(&Cubics::UNIFORM).sum(&basis.gather(site.subcell, surface));
            }
        }
    }

    /// The B-splines on this plate.
    pub fn basis(&self) -> Basis {
        let mut basis = Basis::whole(self.nodes);
        let Some(barrier_index) = &self.barrier_index else { return basis };
        let [nx, ny] = basis.cells;
        basis.kinds = memory::room_for(nx * ny);
        for row in self.flags.chunks_exact(self.nodes[0]).take(ny) {
            basis.kinds.extend(row[..nx].iter().map(|flags| if flags & LIVE != 0 { WHOLE } else { VOID }));
        }
        let rough: Vec<[usize; 2]> = barrier_index.crossed_cells().collect();
        // Two parts meet if they hold the same end of the side between their cells. The shift moves the
        // east corners to the west, or the north ones to the south.
        const WEST_AND_SOUTH: [u8; 2] = [0b0101, 0b0011];
        let joined =
            |a: &Part, b: &Part, axis: usize| (a.corners >> (1 + axis)) & b.corners & WEST_AND_SOUTH[axis] != 0;
        basis.split(&rough, |cell| self.parts(cell, basis.plain_ids(cell)), joined)
    }

    /// A cell's live corners, in the sets that its open sides join.
    fn parts(&self, cell: [usize; 2], ids: [usize; 16]) -> Vec<Part> {
        let node = |k: usize| [cell[0] + CORNERS[k][0], cell[1] + CORNERS[k][1]];
        let mut sets = [0, 1, 2, 3].map(|k| u8::from(self.is_live(node(k))) << k);
        for (from, _, to) in SIDES.into_iter().filter(|&(from, axis, _)| self.has(node(from), OPEN[axis])) {
            let joined = sets[from] | sets[to];
            (0..4).filter(|k| joined & (1 << k) != 0).for_each(|k| sets[k] = joined);
        }
        let share = |k: usize| node_share(node(k)[0], self.nodes[0]) * node_share(node(k)[1], self.nodes[1]);
        let part = |corners: u8| {
            let area = (0..4).filter(|k| corners & (1 << k) != 0).map(share).sum();
            Part { cell, area, ids, corners, children: Vec::new() }
        };
        (0..4).filter(|&k| sets[k].trailing_zeros() as usize == k).map(|k| part(sets[k])).collect()
    }
}

fn flags([nx, ny]: [usize; 2], barrier_index: &BarrierIndex) -> Vec<u8> {
    let mut flags = vec![0; nx * ny];
    flags.par_chunks_mut(nx).enumerate().for_each(|(j, row)| {
        let column = |u: f64| (u.ceil() as usize).min(nx);
        barrier_index
            .spans_within(j as f64)
            .into_iter()
            .for_each(|[from, to]| row[column(from)..column(to)].fill(LIVE));
    });
    derive(&mut flags, nx, |[here, east, north]| flag(here & east, LIVE, OPEN[0]) | flag(here & north, LIVE, OPEN[1]));
    for cell in barrier_index.crossed_cells() {
        for (from, axis, to) in SIDES {
            if !barrier_index.is_clear(cell, [corner(cell, from), corner(cell, to)]) {
                flags[(cell[1] + CORNERS[from][1]) * nx + cell[0] + CORNERS[from][0]] &= !OPEN[axis];
            }
        }
    }
    derive(&mut flags, nx, |[here, east, north]| flag(here & north, OPEN[0], FULL) & flag(here & east, OPEN[1], FULL));
    // Turned half round, the west and the south come next.
    flags.reverse();
    derive(&mut flags, nx, |[here, west, south]| flag(here | south, FULL, BEAM[0]) | flag(here | west, FULL, BEAM[1]));
    flags.reverse();
    flags
}

/// Gives each node further flags, from its own and those of the next along x and along y.
fn derive(flags: &mut [u8], width: usize, further: impl Fn([u8; 3]) -> u8) {
    let (mut own, none) = (vec![0; width + 1], vec![0; width]);
    for start in (0..flags.len()).step_by(width) {
        let (row, rest) = flags[start..].split_at_mut(width);
        own[..width].copy_from_slice(row);
        for ((flags, &next), &above) in row.iter_mut().zip(&own[1..]).zip(rest.get(..width).unwrap_or(&none)) {
            *flags |= further([*flags, next, above]);
        }
    }
}

fn flag(flags: u8, wanted: u8, given: u8) -> u8 {
    if flags & wanted != 0 { given } else { 0 }
}
