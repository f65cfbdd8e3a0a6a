//! Makes the cycle for some data, and changes it for pins that come and go.

use std::borrow::Cow;

use rayon::prelude::*;

use super::{
    Cycle, Hierarchy,
    colouring::Colours,
    cycle::{STEPS, STEPS_WHEN_PINNED},
    local_system::{LevelSystem, LocalSystem},
    merging::merge,
    patch_smoother::PatchSmoother,
};
use crate::{
    gridding::solver::{constraints::Constraints, diagonal::Inverse, springs::Springs},
    numerics::{simd::vectorised, sparse::Squares},
};

impl<'a> Cycle<'a> {
    /// `constrained` act as constraints on the finest level, and as springs on the others.
    pub fn new(hierarchy: &'a Hierarchy, springs: &'a Springs, constrained: &Springs, workspace: &mut [f32]) -> Self {
        let mut cycle = Self {
            hierarchy,
            steps: STEPS,
            springs: vec![Cow::Borrowed(springs)],
            pins: vec![Springs::default(); hierarchy.levels.len()],
            inverse_diagonals: Vec::new(),
            unpinned: Vec::new(),
            patch_smoothers: Vec::new(),
            coarsest: None,
            constraints: Constraints::new(&Springs::default(), hierarchy.basis(), &[]),
        };
        for (depth, level) in hierarchy.levels.iter().enumerate() {
            let bound = level.bound_in(workspace);
            if let Some(finer) = depth.checked_sub(1) {
                let sets: &[&Springs] = if finer == 0 { &[springs, constrained] } else { &[&cycle.springs[finer]] };
                let merged = merge(sets, &hierarchy.transfers[finer], &level.basis, bound);
                cycle.springs.push(Cow::Owned(merged));
            } else {
                hierarchy.penalties.add_bound(hierarchy.penalty_weight(), bound);
            }
            level.basis.bands(bound, |band| cycle.springs[depth].add_bound(&level.basis, band));
            cycle.inverse_diagonals.push(Inverse::of(bound));
        }
        cycle.factorise(constrained);
        cycle
    }

    /// Replaces the pins. `constrained` are they together with the constraints that the cycle was made for.
    ///
    /// The coarser levels are left with no targets but the pins', so their solution is how the plate follows those.
    pub fn pin(&mut self, pins: Springs, constrained: &Springs, workspace: &mut [f32]) {
        if self.unpinned.is_empty() {
            self.steps = STEPS_WHEN_PINNED;
            self.unpinned = self.inverse_diagonals[1..].to_vec();
            self.springs[1..].iter_mut().for_each(|springs| springs.to_mut().forget_targets());
        }
        self.pins[0] = pins;
        for (finer, transfer) in self.hierarchy.transfers.iter().enumerate() {
            let (depth, level) = (finer + 1, &self.hierarchy.levels[finer + 1]);
            let bound = level.bound_in(workspace);
            self.pins[depth] = merge(&[&self.pins[finer]], transfer, &level.basis, bound);
            level.basis.bands(bound, |band| {
                band.values.fill(0.0);
                self.pins[depth].add_bound(&level.basis, band);
            });
            let entries = self.inverse_diagonals[depth].iter_mut().zip(&self.unpinned[finer]).zip(bound);
            vectorised!({ entries.for_each(|((out, unpinned), more)| *out = unpinned.stiffened(*more)) });
        }
        self.factorise(constrained);
    }

    fn factorise(&mut self, constrained: &Springs) {
        let hierarchy = self.hierarchy;
        let (no_penalties, no_constraints) = (Squares::default(), Springs::default());
        let springs: Vec<_> = (0..hierarchy.levels.len()).map(|depth| self.all_springs(depth)).collect();
        let system = |depth: usize| LevelSystem {
            level: &hierarchy.levels[depth],
            springs: &springs[depth],
            penalties: if depth == 0 { &hierarchy.penalties } else { &no_penalties },
            penalty_weight: hierarchy.penalty_weight(),
            constrained: if depth == 0 { constrained } else { &no_constraints },
            inverse_diagonal: &self.inverse_diagonals[depth],
        };
        let patch_smoother = |(depth, colours): (usize, &Colours)| PatchSmoother::new(colours, system(depth));
        let constraints = || Constraints::new(constrained, hierarchy.basis(), &self.inverse_diagonals[0]);
        let systems = || {
            let patch_smoothers = hierarchy.patches.par_iter().enumerate().map(patch_smoother).collect();
            (factorised(system(hierarchy.transfers.len())), patch_smoothers)
        };
        (self.constraints, (self.coarsest, self.patch_smoothers)) = rayon::join(constraints, systems);
    }
}

/// A whole level's equations, with any constraints as springs.
fn factorised(system: LevelSystem) -> Option<LocalSystem> {
    /// The shares by which the diagonal is raised, one after another, to make up for dependent rows and rounding.
    const SHIFTS: [f64; 4] = [1e-13, 1e-10, 1e-7, 1e-4];
    let (springs, none) = ([system.springs, &[system.constrained]].concat(), Springs::default());
    let system = LevelSystem { springs: &springs, constrained: &none, ..system };
    let window = system.level.basis.cells.map(|cells| 0..cells + 3);
    SHIFTS.into_iter().find_map(|shift| LocalSystem::new(&window, system, shift))
}
