//! The rectangles of a grid on which holes are solved, so that the cost follows the holes' area.

use std::collections::BTreeMap;

use super::{
    RINGS,
    holes::{Hole, Holes},
};
use crate::gridding::plan::Run;

/// Narrow holes, however long and many, are cut into tiles of this many nodes along a side.
const TILE: usize = 64;
/// How far a tile's window reaches along a narrow hole. The effect of its end falls fifty times
/// with each width of the hole.
const OVERLAP: usize = 14;

/// A rectangle of nodes.
#[derive(Clone, Copy)]
pub struct Frame {
    pub first: [usize; 2],
    /// Just beyond the last.
    pub end: [usize; 2],
}

impl Frame {
    pub fn of(run: &Run) -> Self {
        Self { first: [run.columns.start, run.row], end: [run.columns.end, run.row + 1] }
    }

    pub fn size(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.end[axis] - self.first[axis])
    }

    pub fn area(&self) -> usize {
        self.size()[0] * self.size()[1]
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            first: [0, 1].map(|k| self.first[k].min(other.first[k])),
            end: [0, 1].map(|k| self.end[k].max(other.end[k])),
        }
    }

    fn grown(self, margin: usize, size: [usize; 2]) -> Self {
        Self {
            first: self.first.map(|first| first.saturating_sub(margin)),
            end: [0, 1].map(|k| size[k].min(self.end[k] + margin)),
        }
    }
}

pub struct Window {
    pub frame: Frame,
    /// The nodes that it fills. Other empty nodes in it are solved for too, and then forgotten.
    runs: Vec<Run>,
}

impl Window {
    pub fn nodes(&self) -> impl Iterator<Item = [usize; 2]> {
        self.runs.iter().flat_map(|run| run.columns.clone().map(|column| [column, run.row]))
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Hole(usize),
    AllWideHoles,
    Tile([usize; 2]),
}

/// Windows that fill each node of the wanted holes once, in a grid of this size.
pub fn cover(holes: &Holes, is_wanted: impl Fn(&Hole) -> bool, size: [usize; 2]) -> Vec<Window> {
    // Slanting stripes lie in one another's rectangles, and are cheaper to solve together.
    let wide = holes.all.iter().filter(|hole| hole.is_wide && is_wanted(hole));
    let together = wide.map(|hole| hole.frame.area()).sum::<usize>() > 2 * size[0] * size[1];
    let mut windows: BTreeMap<Owner, Window> = BTreeMap::new();
    let mut add = |owner: Owner, run: Run, margin: usize| {
        let frame = Frame::of(&run).grown(margin, size);
        let window = windows.entry(owner).or_insert(Window { frame, runs: Vec::new() });
        window.frame = window.frame.union(frame);
        window.runs.push(run);
    };
    for run in holes.runs.iter().filter(|run| is_wanted(&holes.all[run.piece])) {
        let hole = &holes.all[run.piece];
        if hole.is_wide {
            add(if together { Owner::AllWideHoles } else { Owner::Hole(run.piece) }, run.clone(), 2 * RINGS);
            continue;
        }
        let margin = (RINGS + hole.frame.size()[0].max(hole.frame.size()[1])).min(OVERLAP);
        for tile in run.columns.start / TILE..run.columns.end.div_ceil(TILE) {
            let columns = run.columns.start.max(tile * TILE)..run.columns.end.min((tile + 1) * TILE);
            add(Owner::Tile([run.row / TILE, tile]), Run { columns, ..run.clone() }, margin);
        }
    }
    windows.into_values().collect()
}
