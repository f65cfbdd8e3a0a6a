//! What a subgrid holds: its empty nodes, and the known ones that shape them.

use super::{RINGS, subgrids::Rectangle};
use crate::{Grid, Point};

/// Nodes are counted from the rectangle's first, and listed row by row.
pub struct Window {
    pub size: [usize; 2],
    pub empty: Vec<[usize; 2]>,
    /// The nodes within [`RINGS`] of an empty one that have a finite height.
    pub rim: Vec<Point>,
    /// Whether each node is empty or within [`RINGS`] of an empty one.
    pub is_near: Vec<bool>,
}

impl Window {
    pub fn new(grid: &Grid, rectangle: Rectangle) -> Self {
        let [width, height] = rectangle.size();
        let row = |j: usize| &grid.row(rectangle.first[1] + j)[rectangle.first[0]..][..width];
        let (mut empty, mut is_near) = (Vec::new(), vec![false; width * height]);
        for j in 0..height {
            let mut end = 0;
            for same in row(j).chunk_by(|a, b| a.is_nan() == b.is_nan()) {
                let start = end;
                end += same.len();
                if same[0].is_nan() {
                    empty.extend((start..end).map(|i| [i, j]));
                    for near in j.saturating_sub(RINGS)..height.min(j + RINGS + 1) {
                        is_near[near * width..][start.saturating_sub(RINGS)..width.min(end + RINGS)].fill(true);
                    }
                }
            }
        }
        let mut rim = Vec::new();
        for (j, is_near) in is_near.chunks_exact(width).enumerate() {
            let known = row(j).iter().enumerate().filter(|&(i, z)| is_near[i] && z.is_finite());
            rim.extend(known.map(|(i, &z)| Point::new(i as f64, j as f64, z)));
        }
        Self { size: [width, height], empty, rim, is_near }
    }
}
