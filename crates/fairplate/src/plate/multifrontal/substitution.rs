//! Forward and back substitution.
//!
//! The fronts of one level don't depend on each other, but neighbours change the same values. So
//! threads only find the changes, a wave of them at a time, and those are then made in a fixed order.

use std::ops::Range;

use rayon::prelude::*;

use super::{dense::Dense, dissection::Layout, front::Elimination};

/// The values that one thread takes at once. Many more would leave its cache.
const BATCH: usize = 8_000;
/// The values that all threads take before their changes are made. It bears on speed alone.
const WAVE: usize = 250_000;
/// A wave of fewer multiplications stays on one thread. It bears on speed alone.
const SMALL_WORK: usize = 100_000;

/// What is kept of a front, and where it acts.
pub(super) struct Step {
    pub layout: Layout,
    pub elimination: Elimination,
}

/// All the steps, and the order in which to take them.
pub(super) struct Substitution {
    steps: Vec<Step>,
    waves: Vec<Wave>,
}

/// Batches of one level: each is a step, and some of the blocks that share it.
#[derive(Default)]
struct Wave {
    batches: Vec<(usize, Range<usize>)>,
    level: usize,
    values: usize,
    work: usize,
}

impl Substitution {
    pub fn new(mut steps: Vec<Step>) -> Self {
        steps.sort_by_key(|step| step.layout.level);
        let mut waves: Vec<Wave> = Vec::new();
        for (number, Step { layout, .. }) in steps.iter().enumerate() {
            let (each, level) = (layout.offsets[0].len(), layout.level);
            let most = BATCH.div_ceil(each);
            for first in (0..layout.origins.len()).step_by(most) {
                let blocks = first..layout.origins.len().min(first + most);
                let open = waves.pop_if(|wave| wave.level == level && wave.values < WAVE);
                let mut wave = open.unwrap_or(Wave { level, ..Wave::default() });
                wave.values += blocks.len() * each;
                wave.work += blocks.len() * each * layout.own;
                wave.batches.push((number, blocks));
                waves.push(wave);
            }
        }
        Self { steps, waves }
    }

    /// Replaces a right-hand side by the solution.
    pub fn solve(&self, values: &mut [f64]) {
        for wave in &self.waves {
            for (batch, [own, rest]) in self.changes(wave, |batch| batch.forward(values)) {
                batch.scatter(values, batch.own(), &own, |value, new| *value = new);
                batch.scatter(values, batch.rest(0), &rest, |value, amount| *value -= amount);
            }
        }
        for wave in self.waves.iter().rev() {
            for (batch, own) in self.changes(wave, |batch| batch.backward(values)) {
                batch.scatter(values, batch.own(), &own, |value, amount| *value -= amount);
            }
        }
    }

    fn changes<T: Send>(&self, wave: &Wave, find: impl Fn(Batch<'_>) -> T + Sync) -> Vec<(Batch<'_>, T)> {
        let change = |(number, blocks): &(usize, Range<usize>)| {
            let step = &self.steps[*number];
            let batch = Batch { step, origins: &step.layout.origins[blocks.clone()] };
            (batch, find(batch))
        };
        if wave.work < SMALL_WORK {
            wave.batches.iter().map(change).collect()
        } else {
            wave.batches.par_iter().map(change).collect()
        }
    }
}

/// Some blocks that share a front. Each has a column of the matrices of values.
#[derive(Clone, Copy)]
struct Batch<'a> {
    step: &'a Step,
    origins: &'a [u32],
}

impl Batch<'_> {
    /// The new values of the eliminated rows, and what the other rows lose.
    fn forward(&self, values: &[f64]) -> [Dense; 2] {
        let mut own = self.gather(values, self.own());
        self.step.elimination.own.divide(own.view_mut());
        let rest = Dense::product(&self.step.elimination.lower, own.view());
        [own, rest]
    }

    /// What the eliminated unknowns lose.
    fn backward(&self, values: &[f64]) -> Dense {
        self.step.elimination.response(self.gather(values, self.rest(1)).view())
    }

    fn own(&self) -> &[u32] {
        &self.step.layout.offsets[0][..self.step.layout.own]
    }

    /// The offsets of the rows that are left, or of the columns.
    fn rest(&self, way: usize) -> &[u32] {
        &self.step.layout.offsets[way][self.step.layout.own..]
    }

    fn gather(&self, values: &[f64], offsets: &[u32]) -> Dense {
        let mut entries = Vec::with_capacity(offsets.len() * self.origins.len());
        for origin in self.origins {
            entries.extend(offsets.iter().map(|&offset| values[origin.wrapping_add(offset) as usize]));
        }
        Dense { size: [offsets.len(), self.origins.len()], entries }
    }

    fn scatter(&self, values: &mut [f64], offsets: &[u32], columns: &Dense, change: impl Fn(&mut f64, f64)) {
        for (k, origin) in self.origins.iter().enumerate() {
            for (&offset, &entry) in offsets.iter().zip(columns.column(k)) {
                change(&mut values[origin.wrapping_add(offset) as usize], entry);
            }
        }
    }
}
