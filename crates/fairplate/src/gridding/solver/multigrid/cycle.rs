//! The V-cycle for a plate under some data.
//!
//! The smoother is a Chebyshev polynomial in D⁻¹ A, as in PETSc's `KSPCHEBYSHEV`. The diagonal D is at least
//! as stiff as A, so no eigenvalue is above one, and none has to be estimated.

use std::{borrow::Cow, f64::consts::PI};

use super::{Hierarchy, local_system::LocalSystem, patch_smoother::PatchSmoother};
use crate::{
    gridding::{
        solver::{
            constraints::Constraints,
            diagonal::Inverse,
            springs::{Springs, Targets},
        },
        space::basis::{Band, Basis},
    },
    numerics::{real::Real, simd::vectorised},
};

/// The smoother's steps on the finest levels. The last is for all others too, where they cost little. Tuned: fewer take
/// more iterations, most of all around cuts, and more make each iteration dearer.
pub(super) const STEPS: [usize; 4] = [2, 2, 3, 3];
/// To follow pins, the third level is run twice for each iteration, and fewer steps there take no more rounds.
pub(super) const STEPS_WHEN_PINNED: [usize; 4] = [2, 2, 2, 3];

pub struct Cycle<'a> {
    pub(super) hierarchy: &'a Hierarchy,
    pub(super) steps: [usize; 4],
    /// For each level.
    pub springs: Vec<Cow<'a, Springs>>,
    /// For each level, those that stand for pins. On the finest, pins are constraints and these do not act.
    pub(super) pins: Vec<Springs>,
    /// For each level, the inverse of a diagonal that is at least as stiff as all the rest. It is
    /// zero at the tensor indices that are off the plate.
    pub(super) inverse_diagonals: Vec<Vec<Inverse>>,
    /// The same without the pins, for each level but the finest. It is made with the first pins.
    pub(super) unpinned: Vec<Vec<Inverse>>,
    /// For each level but the coarsest.
    pub(super) patch_smoothers: Vec<PatchSmoother>,
    /// None if it could not be factorised.
    pub(super) coarsest: Option<LocalSystem>,
    pub constraints: Constraints,
}

impl Cycle<'_> {
    pub fn basis(&self, depth: usize) -> &Basis {
        &self.hierarchy.levels[depth].basis
    }

    /// The data's springs on a level, and the pins'.
    pub(super) fn all_springs(&self, depth: usize) -> Vec<&Springs> {
        [&*self.springs[depth]].into_iter().chain((depth > 0).then(|| &self.pins[depth])).collect()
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
        let springs = self.all_springs(depth);
        let forces = (depth == 0).then(|| penalties.forces(surface, self.hierarchy.penalty_weight()));
        level.basis.bands(out, |band| {
            level.apply(surface, band);
            springs.iter().for_each(|springs| springs.add_loads(&level.basis, surface, targets, band));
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

    /// Puts at the start of the workspace nearly the surface that some loads bend the plate to. Returns nearly what
    /// each constrained height then bears.
    pub fn apply<T: Real>(&self, loads: &[T], workspace: &mut [T]) -> Vec<f64> {
        self.descend(0, loads, workspace)
    }

    /// The right-hand side that a coarser level gets in a cycle on these loads, once the finer ones have been
    /// smoothed.
    pub fn restricted_residual(&self, loads: &[f64], depth: usize, workspace: &mut [f64]) -> Vec<f64> {
        self.apply(loads, workspace);
        let start = (0..depth).map(|finer| 3 * self.basis(finer).len()).sum::<usize>() - self.basis(0).len();
        workspace[start..][..self.basis(depth).len()].to_vec()
    }

    pub(super) fn descend<T: Real>(&self, depth: usize, loads: &[T], workspace: &mut [T]) -> Vec<f64> {
        let basis = self.basis(depth);
        let (result, rest) = workspace.split_at_mut(basis.len());
        let project =
            |surface: &mut [T]| if depth == 0 { self.constraints.project(basis, surface) } else { Vec::new() };
        let Some(transfer) = self.hierarchy.transfers.get(depth) else {
            result.fill(T::ZERO);
            match &self.coarsest {
                Some(coarsest) => coarsest.store(coarsest.solve(loads, result), result),
                // No solve takes this for converged.
                None => result.fill(f64::NAN.to()),
            }
            if project(result).is_empty() {
                return Vec::new();
            }
            self.residual(0, result, loads, rest);
            return self.constraints.remove_reactions(basis, rest);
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
            project(out)
        };
        let steps: Vec<T> = smoothing_steps(self.steps[depth.min(self.steps.len() - 1)]);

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
        let mut forces = Vec::new();
        for &step in steps.iter().rev() {
            forces = smooth(surface, step, spare);
            std::mem::swap(&mut surface, &mut spare);
        }
        // A step adds a share of the residual, so what took it back to the constraints is that share of their reactions.
        forces.into_iter().map(|force| force / steps[0].to::<f64>()).collect()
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

/// Chebyshev's steps for eigenvalues up to one. The waves that a coarser mesh can't hold have
/// eigenvalues from 0.22, and more than two steps can reach lower.
fn smoothing_steps<T: Real>(count: usize) -> Vec<T> {
    let least = (count as f64).powi(-2).min(0.2);
    let root = |k: usize| (1.0 + least + (1.0 - least) * (PI * (k as f64 + 0.5) / count as f64).cos()) / 2.0;
    (0..count).map(|k| T::of(1.0 / root(k))).collect()
}
