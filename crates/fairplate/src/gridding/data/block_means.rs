//! Block means: the weighted mean position and height of the points around each node.
//!
//! Forcing a surface through several points in one cell would make it ring. The manual of GMT's `surface`
//! advises the same step, `blockmean`, against aliasing.

use std::hint::black_box;

use rayon::prelude::*;

use crate::numerics::memory;

/// A mean is lone, and is met exactly, if no other lies within this many of the lattice's cells. Tuned: with
/// less, the surface is forced through means so close that it rings; with more, it passes by points that the
/// mesh could resolve.
const LONE_CELLS: f64 = 3.0 - 1e-6;

#[derive(Clone, Copy, Debug)]
pub struct BlockMean {
    pub node: [u32; 2],
    /// From the node, in cells.
    pub offset: [f64; 2],
    pub z: f64,
    /// The sum of its points' weights.
    pub weight: f64,
    pub count: u32,
    pub is_lone: bool,
}

impl BlockMean {
    pub fn node(&self) -> [usize; 2] {
        self.node.map(|index| index as usize)
    }

    pub fn place(&self) -> [f64; 2] {
        [0, 1].map(|axis| f64::from(self.node[axis]) + self.offset[axis])
    }
}

/// Running means. Their memory follows the nodes, however many points there are.
pub struct BlockMeans {
    width: usize,
    /// For each node, one more than the index of its mean, or zero.
    table: Vec<u32>,
    means: Vec<BlockMean>,
    /// Single points that are yet to be merged in.
    waiting: Vec<BlockMean>,
}

impl BlockMeans {
    pub fn new(nodes: [usize; 2]) -> Self {
        let count = nodes[0] * nodes[1];
        Self { width: nodes[0], table: memory::zeros(count), means: memory::room_for(count), waiting: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, node: [usize; 2], offset: [f64; 2], z: f64, weight: f64) {
        const BATCH: usize = 256;
        self.waiting.push(BlockMean {
            node: node.map(|index| index as u32),
            offset,
            z,
            weight,
            count: 1,
            is_lone: false,
        });
        if self.waiting.len() == BATCH {
            self.merge();
        }
    }

    fn merge(&mut self) {
        let place_in_table = |point: &BlockMean| point.node[1] as usize * self.width + point.node[0] as usize;
        // Loops with no branch fetch what the batch needs all at once, instead of miss after miss.
        let entries: Vec<u32> =
            self.waiting.iter().map(|point| self.table[place_in_table(point)].saturating_sub(1)).collect();
        let touched = entries.iter().filter_map(|&index| self.means.get(index as usize));
        black_box(touched.fold(0, |sum, mean| sum ^ mean.count ^ mean.offset[0].to_bits() as u32));
        for point in self.waiting.drain(..) {
            let entry = &mut self.table[place_in_table(&point)];
            let Some(index) = entry.checked_sub(1) else {
                self.means.push(point);
                *entry = self.means.len() as u32;
                continue;
            };
            let mean = &mut self.means[index as usize];
            mean.weight += point.weight;
            mean.count = mean.count.saturating_add(1);
            let share = point.weight / mean.weight;
            let towards = |old: f64, new: f64| old + (new - old) * share;
            mean.offset = [0, 1].map(|axis| towards(mean.offset[axis], point.offset[axis]));
            mean.z = towards(mean.z, point.z);
        }
    }

    /// Puts the means in the order of their nodes.
    fn sort(&mut self) {
        let mut order = Vec::with_capacity(self.means.len());
        for entry in self.table.iter_mut().filter(|entry| **entry > 0) {
            order.push(*entry - 1);
            *entry = order.len() as u32;
        }
        let mut sorted = memory::room_for(order.len());
        order.par_iter().map(|&index| self.means[index as usize]).collect_into_vec(&mut sorted);
        self.means = sorted;
    }

    /// The means in the order of their nodes, which are now counted from `first`. `steps` says how
    /// many of the lattice's cells, along x and y, a step along each axis of the mesh makes.
    pub fn finish(mut self, first: [usize; 2], steps: [[f64; 2]; 2]) -> Vec<BlockMean> {
        self.merge();
        self.sort();
        let rows = self.table.len() / self.width;
        let shortest = steps.map(|[x, y]| x.hypot(y)).into_iter().fold(f64::INFINITY, f64::min);
        let reach = ((LONE_CELLS / shortest).ceil() as usize).min(16);
        let is_lone = |(index, mean): (usize, &BlockMean)| {
            let ([i, j], here) = (mean.node(), mean.place());
            let is_near = |&entry: &u32| {
                entry > 0 && {
                    let other = &self.means[entry as usize - 1];
                    let [u, v] = [0, 1].map(|axis| other.place()[axis] - here[axis]);
                    let [x, y] = [0, 1].map(|axis| u * steps[0][axis] + v * steps[1][axis]);
                    other.node != mean.node && x * x + y * y < LONE_CELLS * LONE_CELLS
                }
            };
            let neighbours =
                |row: usize| &self.table[row * self.width..][i.saturating_sub(reach)..self.width.min(i + reach + 1)];
            // Among dense data, the mean before it settles the matter.
            let mut around = (j..rows.min(j + reach + 1)).chain(j.saturating_sub(reach)..j);
            !(is_near(&(index as u32)) || around.any(|row| neighbours(row).iter().any(is_near)))
        };
        let lone: Vec<bool> = self.means.par_iter().enumerate().map(is_lone).collect();
        for (mean, is_lone) in self.means.iter_mut().zip(lone) {
            (mean.node, mean.is_lone) = ([0, 1].map(|axis| mean.node[axis] - first[axis] as u32), is_lone);
        }
        self.means
    }
}
