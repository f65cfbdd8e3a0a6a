//! The V-cycle for a plate under some data.
//!
//! The smoother is a Chebyshev polynomial in D⁻¹ A, as in PETSc's `KSPCHEBYSHEV`. The diagonal D is at least
//! as stiff as A, so no eigenvalue is above one, and none has to be estimated.

use std::{borrow::Cow, f64::consts::PI};

use rayon::prelude::*;

use super::{
    Hierarchy,
    colouring::Colours,
    local_system::{LevelSystem, LocalSystem},
    merging::merge,
    patch_smoother::PatchSmoother,
};
use crate::{
    gridding::{
        solver::{
            constraints::Constraints,
            diagonal::Inverse,
            springs::{Springs, Targets},
        },
        space::basis::{Band, Basis},
    },
    numerics::{real::Real, simd::vectorised, sparse::Squares},
};

/// The surrogate has this much stiffness of its own where the penalties act, so they count for less. Tuned: with
/// less the cycle takes the rim for too stiff, and with more for too soft.
const PENALTY_OVERLAP: f64 = 0.4;
/// The smoother's steps on the two finest levels, and on the others, where they cost little. Tuned: fewer take
/// more iterations, most of all around cuts, and more make each iteration dearer.
const FINE_STEPS: usize = 2;
const COARSE_STEPS: usize = 3;

pub struct Cycle<'a> {
    pub(super) hierarchy: &'a Hierarchy,
    /// For each level.
    pub springs: Vec<Cow<'a, Springs>>,
    /// For each level, the inverse of a diagonal that is at least as stiff as all the rest. It is
    /// zero at the tensor indices that are off the plate.
    inverse_diagonals: Vec<Vec<Inverse>>,
    /// For each level but the coarsest.
    patch_smoothers: Vec<PatchSmoother>,
    /// None if it could not be factorised.
    pub(super) coarsest: Option<LocalSystem>,
    pub constraints: Constraints,
}

impl<'a> Cycle<'a> {
    /// `constrained` act as constraints on the finest level, and as springs on the others.
    pub fn new(hierarchy: &'a Hierarchy, springs: &'a Springs, constrained: &Springs, workspace: &mut [f32]) -> Self {
        let (mut all, mut inverse_diagonals) = (vec![Cow::Borrowed(springs)], Vec::new());
        for (depth, level) in hierarchy.levels.iter().enumerate() {
            let (basis, bound) = (&level.basis, &mut workspace[..level.basis.len()]);
            basis.bands(bound, |band| level.bound(band));
            if let Some(finer) = depth.checked_sub(1) {
                let sets: &[&Springs] = if finer == 0 { &[springs, constrained] } else { &[&all[finer]] };
                let merged = merge(sets, &hierarchy.transfers[finer], basis, bound);
                all.push(Cow::Owned(merged));
            } else {
                hierarchy.penalties.add_bound(penalty_weight(hierarchy), bound);
            }
            basis.bands(bound, |band| all[depth].add_bound(basis, band));
            inverse_diagonals.push(Inverse::of(bound));
        }
        let constraints = Constraints::new(constrained, hierarchy.basis(), &inverse_diagonals[0]);
        let (no_penalties, no_constraints) = (Squares::default(), Springs::default());
        let system = |depth: usize| LevelSystem {
            level: &hierarchy.levels[depth],
            springs: &all[depth],
            penalties: if depth == 0 { &hierarchy.penalties } else { &no_penalties },
            penalty_weight: penalty_weight(hierarchy),
            constrained: if depth == 0 { constrained } else { &no_constraints },
            inverse_diagonal: &inverse_diagonals[depth],
        };
        let coarsest = factorised(system(all.len() - 1));
        let patch_smoother = |(depth, colours): (usize, &Colours)| PatchSmoother::new(colours, system(depth));
        let patch_smoothers = hierarchy.patches.par_iter().enumerate().map(patch_smoother).collect();
        Self { hierarchy, springs: all, inverse_diagonals, patch_smoothers, coarsest, constraints }
    }

    pub fn basis(&self, depth: usize) -> &Basis {
        &self.hierarchy.levels[depth].basis
    }

    /// The loads that hold a level at a surface: its surrogate, its springs and its penalties. `then` takes each band
    /// of them while it is still in the cache.
    fn hold<T: Real>(
        &self,
        depth: usize,
        (surface, targets): (&[T], Targets),
        out: &mut [T],
        then: impl Fn(&mut Band<T>) + Sync,
    ) {
        let (level, penalties) = (&self.hierarchy.levels[depth], &self.hierarchy.penalties);
        let forces = (depth == 0).then(|| penalties.forces(surface, penalty_weight(self.hierarchy)));
        level.basis.bands(out, |band| {
            level.apply(surface, band);
            self.springs[depth].add_loads(&level.basis, surface, targets, band);
            if let Some(forces) = &forces {
                penalties.add_loads(forces, band.start, band.values);
            }
            then(band);
        });
    }

    /// Those loads times a factor, and zero off the plate.
    pub(super) fn loads(&self, depth: usize, held: (&[f64], Targets), factor: f64, out: &mut [f64]) {
        self.hold(depth, held, out, |band| {
            let given = band.of(&self.inverse_diagonals[depth]);
            vectorised!({
                for (out, inverse_diagonal) in band.values.iter_mut().zip(given) {
                    *out = if inverse_diagonal.is_on_plate() { factor * *out } else { 0.0 };
                }
            })
        });
    }

    /// Puts at the start of the workspace nearly the surface that some loads bend the plate to.
    pub fn apply<T: Real>(&self, loads: &[T], workspace: &mut [T]) {
        self.descend(0, loads, workspace);
    }

    /// The right-hand side that a coarser level gets in a cycle on these loads, once the finer ones have been
    /// smoothed.
    pub fn restricted_residual(&self, loads: &[f64], depth: usize, workspace: &mut [f64]) -> Vec<f64> {
        self.apply(loads, workspace);
        let start = (0..depth).map(|finer| 3 * self.basis(finer).len()).sum::<usize>() - self.basis(0).len();
        workspace[start..][..self.basis(depth).len()].to_vec()
    }

    pub(super) fn descend<T: Real>(&self, depth: usize, loads: &[T], workspace: &mut [T]) {
        let basis = self.basis(depth);
        let (result, rest) = workspace.split_at_mut(basis.len());
        let project = |surface: &mut [T]| {
            if depth == 0 {
                self.constraints.project(basis, surface);
            }
        };
        let Some(transfer) = self.hierarchy.transfers.get(depth) else {
            // No solve takes `NaN` for converged.
            let Some(coarsest) = &self.coarsest else { return result.fill(f64::NAN.to()) };
            result.fill(T::ZERO);
            coarsest.store(coarsest.solve(loads, result), result);
            return project(result);
        };
        let (other, rest) = rest.split_at_mut(basis.len());
        let (coarse_loads, rest) = rest.split_at_mut(self.basis(depth + 1).len());
        let inverse_diagonal = &self.inverse_diagonals[depth];
        // Each step of the smoother goes from one array to the other. Their number is odd.
        let (mut surface, mut spare) = (other, result);
        let smooth = |surface: &[T], step: T, out: &mut [T]| {
            self.hold(depth, (surface, Targets::Zero), out, |band| {
                let given = band.of(surface).iter().zip(band.of(loads)).zip(band.of(inverse_diagonal));
                vectorised!({
                    for (out, ((&height, &load), &inverse_diagonal)) in band.values.iter_mut().zip(given) {
                        let moved = height + step * inverse_diagonal.get() * (load - *out);
                        *out = if inverse_diagonal.is_on_plate() { moved } else { T::ZERO };
                    }
                })
            });
            project(out);
        };
        let steps: Vec<T> = smoothing_steps(if depth < 2 { FINE_STEPS } else { COARSE_STEPS });

        basis.bands(surface, |band| {
            let given = band.of(loads).iter().zip(band.of(inverse_diagonal));
            vectorised!({
                for (out, (&load, &inverse_diagonal)) in band.values.iter_mut().zip(given) {
                    *out = steps[0] * inverse_diagonal.get() * load;
                }
            })
        });
        project(surface);
        for &step in &steps[1..] {
            smooth(surface, step, spare);
            std::mem::swap(&mut surface, &mut spare);
        }

        self.patch_smoothers[depth].forward(loads, surface);
        self.residual(depth, surface, loads, spare);
        if depth == 0 {
            self.constraints.remove_reactions(basis, spare);
        }
        self.basis(depth + 1).bands(coarse_loads, |band| transfer.restrict(spare, band));
        self.descend(depth + 1, coarse_loads, rest);
        basis.bands(surface, |band| transfer.add_prolonged(rest, band));
        project(surface);

        self.patch_smoothers[depth].backward(loads, surface);
        for &step in steps.iter().rev() {
            smooth(surface, step, spare);
            std::mem::swap(&mut surface, &mut spare);
        }
    }

    /// The loads less the level's matrix times a surface, and zero off the plate.
    fn residual<T: Real>(&self, depth: usize, surface: &[T], loads: &[T], out: &mut [T]) {
        self.hold(depth, (surface, Targets::Zero), out, |band| {
            let given = band.of(loads).iter().zip(band.of(&self.inverse_diagonals[depth]));
            vectorised!({
                for (out, (&load, &inverse_diagonal)) in band.values.iter_mut().zip(given) {
                    *out = if inverse_diagonal.is_on_plate() { load - *out } else { T::ZERO };
                }
            })
        });
    }
}

/// A whole level's equations, with any constraints as springs.
fn factorised(system: LevelSystem) -> Option<LocalSystem> {
    /// The shares by which the diagonal is raised, one after another, to make up for dependent rows and rounding.
    const SHIFTS: [f64; 4] = [1e-13, 1e-10, 1e-7, 1e-4];
    let (springs, none) = (system.springs.with(system.constrained), Springs::default());
    let system = LevelSystem { springs: &springs, constrained: &none, ..system };
    let window = system.level.basis.cells.map(|cells| 0..cells + 3);
    SHIFTS.into_iter().find_map(|shift| LocalSystem::new(&window, system, shift))
}

fn penalty_weight(hierarchy: &Hierarchy) -> f64 {
    1.0 - PENALTY_OVERLAP * hierarchy.levels[0].rigidity.bending
}

/// Chebyshev's steps for eigenvalues up to one. The waves that a coarser mesh can't hold have
/// eigenvalues from 0.22, and more than two steps can reach lower.
fn smoothing_steps<T: Real>(count: usize) -> Vec<T> {
    let least = (count as f64).powi(-2).min(0.2);
    let root = |k: usize| (1.0 + least + (1.0 - least) * (PI * (k as f64 + 0.5) / count as f64).cos()) / 2.0;
    (0..count).map(|k| T::of(1.0 / root(k))).collect()
}
