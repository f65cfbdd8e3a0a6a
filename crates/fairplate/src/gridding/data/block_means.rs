//! Block means: the weighted mean position and height of the points around each node.
//!
//! Forcing a surface through several points in one cell would make it ring. The manual of GMT's `surface`
//! advises the same step, `blockmean`, against aliasing.

use rayon::prelude::*;

use crate::numerics::memory::{self, prefetch_at};

/// A mean is lone, and is met exactly, if no other lies within this many of the lattice's cells. Tuned: with
/// less, the surface is forced through means so close that it rings; with more, it passes by points that the
/// mesh could resolve.
const LONE_CELLS: f64 = 3.0 - 1e-6;

#[derive(Clone, Copy, Debug, bytemuck::Zeroable)]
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
        prefetch_at(&self.table[node[1] * self.width + node[0]]);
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
        // The batch's means are fetched all at once, instead of miss after miss.
        for point in &self.waiting {
            let mean = self.means.as_ptr().wrapping_add(self.table[place_in_table(point)].saturating_sub(1) as usize);
            prefetch_at(mean);
            prefetch_at(mean.wrapping_add(1));
        }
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

    /// The means in the order of their nodes, which are now counted from `first`. `steps` says how
    /// many of the lattice's cells, along x and y, a step along each axis of the mesh makes.
    pub fn finish(mut self, first: [usize; 2], steps: [[f64; 2]; 2]) -> Vec<BlockMean> {
        self.merge();
        let rows = self.table.par_chunks(self.width);
        let counts: Vec<usize> = rows.map(|row| row.iter().map(|&entry| usize::from(entry > 0)).sum()).collect();
        let mut sorted = memory::in_parts(&counts, |row, sorted: &mut [BlockMean]| {
            // With no branch, nothing waits for a mean to be fetched.
            let (mut order, mut count) = (vec![0; sorted.len() + 1], 0);
            for &entry in &self.table[row * self.width..][..if sorted.is_empty() { 0 } else { self.width }] {
                order[count] = entry;
                count += usize::from(entry > 0);
            }
            for (mean, entry) in sorted.iter_mut().zip(order) {
                *mean = self.means[entry as usize - 1];
                mean.node = [0, 1].map(|axis| mean.node[axis] - first[axis] as u32);
            }
        });
        drop(self);
        mark_lone(&mut sorted, &counts, steps);
        sorted
    }
}

/// The means are sorted, with so many in each row.
fn mark_lone(means: &mut [BlockMean], counts: &[usize], steps: [[f64; 2]; 2]) {
    let shortest = steps.map(|[x, y]| x.hypot(y)).into_iter().fold(f64::INFINITY, f64::min);
    let reach = ((LONE_CELLS / shortest).ceil() as u32).min(16);
    let are_near = |a: &BlockMean, b: &BlockMean| {
        let [u, v] = [0, 1].map(|axis| a.place()[axis] - b.place()[axis]);
        let [x, y] = [0, 1].map(|axis| u * steps[0][axis] + v * steps[1][axis]);
        x * x + y * y < LONE_CELLS * LONE_CELLS
    };
    let mut rest = &*means;
    let rows: Vec<&[BlockMean]> = counts.iter().filter_map(|&count| rest.split_off(..count)).collect();
    // Each row's own means settle most. The others are left to the rows around it, the nearest first.
    let lone_in = |j: usize| {
        let (row, mut lone) = (rows[j], Vec::new());
        for (k, mean) in row.iter().enumerate() {
            let is_within = |other: &&BlockMean| other.node[0].abs_diff(mean.node[0]) <= reach;
            let mut abreast =
                row[..k].iter().rev().take_while(is_within).chain(row[k + 1..].iter().take_while(is_within));
            lone.extend((!abreast.any(|other| are_near(mean, other))).then_some(k));
        }
        for other in (1..=reach as usize).flat_map(|apart| [j.wrapping_sub(apart), j + apart]) {
            let mut others = rows.get(other).copied().unwrap_or_default();
            lone.retain(|&k| {
                let column = row[k].node[0];
                others = &others[others.iter().take_while(|other| other.node[0] + reach < column).count()..];
                !others.iter().take_while(|other| other.node[0] <= column + reach).any(|other| are_near(&row[k], other))
            });
        }
        lone
    };
    let lone: Vec<Vec<usize>> = (0..rows.len()).into_par_iter().with_min_len(16).map(lone_in).collect();
    let mut start = 0;
    for (lone, count) in lone.into_iter().zip(counts) {
        lone.into_iter().for_each(|k| means[start + k].is_lone = true);
        start += count;
    }
}

#[cfg(test)]
mod tests {
    use proptest::{
        prelude::*,
        test_runner::{Config, RngSeed},
    };

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn the_means_are_sorted_and_those_with_no_neighbour_are_lone(
            places in prop::collection::vec([0.0..39.0_f64, 0.0..29.0_f64], 0..150),
            step in 0.3..1.0_f64,
        ) {
            let mut means = BlockMeans::new([40, 30]);
            places.iter().for_each(|place| means.add(place.map(|at| at.round() as usize), place.map(|at| at - at.round()), 0.0, 1.0));
            let means = means.finish([0; 2], [[1.0, 0.0], [0.0, step]]);
            prop_assert!(means.is_sorted_by(|a, b| [a.node[1], a.node[0]] < [b.node[1], b.node[0]]));
            prop_assert_eq!(means.iter().map(|mean| mean.count as usize).sum::<usize>(), places.len());
            for mean in &means {
                let distance = |other: &BlockMean| (mean.place()[0] - other.place()[0]).hypot(step * (mean.place()[1] - other.place()[1]));
                prop_assert_eq!(mean.is_lone, means.iter().filter(|other| distance(other) < LONE_CELLS).count() == 1);
            }
        }
    }
}
