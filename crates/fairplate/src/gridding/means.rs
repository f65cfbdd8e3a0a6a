//! The mean position and height of the points around each node.
//!
//! Forcing a surface through several points in one cell would make it ring.

use rayon::prelude::*;

use crate::memory;

/// A mean is lone if no other lies within this many of the lattice's cells.
const LONE_CELLS: f64 = 3.0 - 1e-6;

#[derive(Clone, Copy, Debug)]
pub struct Mean {
    pub node: [u32; 2],
    /// From the node, in cells.
    pub offset: [f64; 2],
    pub z: f64,
    /// The sum of its points' weights.
    pub weight: f64,
    pub count: u32,
    pub is_lone: bool,
}

impl Mean {
    pub fn node(&self) -> [usize; 2] {
        self.node.map(|index| index as usize)
    }

    pub fn place(&self) -> [f64; 2] {
        [0, 1].map(|axis| f64::from(self.node[axis]) + self.offset[axis])
    }
}

/// Running means. Their memory follows the nodes, however many points there are.
pub struct Means {
    width: usize,
    /// For each node, one more than the index of its mean, or zero.
    table: Vec<u32>,
    means: Vec<Mean>,
}

impl Means {
    pub fn new(nodes: [usize; 2]) -> Self {
        Self { width: nodes[0], table: memory::zeros(nodes[0] * nodes[1]), means: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, node: [usize; 2], offset: [f64; 2], z: f64, weight: f64) {
        let entry = &mut self.table[node[1] * self.width + node[0]];
        let Some(index) = entry.checked_sub(1) else {
            self.means.push(Mean { node: node.map(|index| index as u32), offset, z, weight, count: 1, is_lone: false });
            *entry = self.means.len() as u32;
            return;
        };
        let mean = &mut self.means[index as usize];
        (mean.weight, mean.count) = (mean.weight + weight, mean.count.saturating_add(1));
        let towards = |old: f64, new: f64| old + (new - old) * (weight / mean.weight);
        (mean.offset, mean.z) = ([0, 1].map(|axis| towards(mean.offset[axis], offset[axis])), towards(mean.z, z));
    }

    /// The means in the order of their nodes, which are now counted from `first`. `steps` says how
    /// many of the lattice's cells, along x and y, a step along each axis of the mesh makes.
    pub fn finish(self, first: [usize; 2], steps: [[f64; 2]; 2]) -> Vec<Mean> {
        let rows = self.table.len() / self.width;
        let shortest = steps.map(|[x, y]| x.hypot(y)).into_iter().fold(f64::INFINITY, f64::min);
        let reach = ((LONE_CELLS / shortest).ceil() as usize).min(16);
        let is_lone = |mean: &Mean| {
            let ([i, j], here) = (mean.node(), mean.place());
            let is_near = |&entry: &u32| {
                entry > 0 && {
                    let other = &self.means[entry as usize - 1];
                    let [u, v] = [0, 1].map(|axis| other.place()[axis] - here[axis]);
                    let [x, y] = [0, 1].map(|axis| u * steps[0][axis] + v * steps[1][axis]);
                    other.node != mean.node && x * x + y * y < LONE_CELLS * LONE_CELLS
                }
            };
            let window =
                |row: usize| &self.table[row * self.width..][i.saturating_sub(reach)..self.width.min(i + reach + 1)];
            !(j..rows.min(j + reach + 1)).chain(j.saturating_sub(reach)..j).any(|row| window(row).iter().any(is_near))
        };
        let order: Vec<u32> = self.table.iter().filter_map(|entry| entry.checked_sub(1)).collect();
        let finished = |&index: &u32| {
            let mean = &self.means[index as usize];
            Mean { node: [0, 1].map(|axis| mean.node[axis] - first[axis] as u32), is_lone: is_lone(mean), ..*mean }
        };
        order.par_iter().with_min_len(1024).map(finished).collect()
    }
}
