//! Iterations on the surrogate's own equations, and the full multigrid start that is made of them.
//!
//! Their residuals are in doubles, whatever the cycle works in: the stencil does not take differences first.

use super::Cycle;
use crate::{
    gridding::solver::{springs::Targets, workspace::Workspace},
    numerics::{conjugate_gradients::ConjugateGradients, memory, real::Real, vectors::update},
};

impl Cycle<'_> {
    /// A first surface for the finest level, for which each coarser one is solved roughly, from the one below.
    pub fn start<T: Real>(&self, workspace: &mut Workspace) -> Vec<f64> {
        let coarsest = self.springs.len() - 1;
        let mut surface = memory::zeros(self.basis(coarsest).len());
        for depth in (1..=coarsest).rev() {
            // More iterations on the coarser levels, where they are cheap. The coarsest is solved by its first.
            let count = if depth == coarsest { 1 } else { depth.div_ceil(2) };
            surface = self.improve::<T>(depth, surface, workspace, &mut |iterations, _| iterations == count);
            surface = self.hierarchy.prolong_once(depth, &surface);
        }
        surface
    }

    /// Adds to a surface of the finest level how the plate follows its pins. It is found as the start is, but with one
    /// cycle on each level, and none on the two finest, where the next iteration has its own.
    pub fn follow_pins<T: Real>(&self, finest: &mut [f64], workspace: &mut Workspace) {
        let Some(transfer) = self.hierarchy.transfers.first() else { return };
        let coarsest = self.springs.len() - 1;
        let mut surface = memory::zeros(self.basis(coarsest).len());
        for depth in (coarsest.min(2)..=coarsest).rev() {
            let mut residual = memory::zeros(surface.len());
            self.loads(depth, (&surface, Targets::Given), -1.0, &mut residual);
            let rounded: Vec<T> = residual.into_iter().map(T::of).collect();
            self.descend(depth, &rounded, workspace.of());
            update(&mut surface, workspace.of::<T>(), |height, correction| height + correction);
            if depth > 1 {
                surface = self.hierarchy.prolong_once(depth, &surface);
            }
        }
        self.basis(0).bands(finest, |band| transfer.add_prolonged(&surface, band));
    }

    /// Iterates on one level's equations, which must have no constraints. `is_last` is told how many
    /// corrections there have been, and the latest.
    pub fn improve<T: Real>(
        &self,
        depth: usize,
        surface: Vec<f64>,
        workspace: &mut Workspace,
        is_last: &mut dyn FnMut(usize, &[T]) -> bool,
    ) -> Vec<f64> {
        let (mut residual, mut rounded) = (memory::zeros(surface.len()), memory::zeros::<T>(surface.len()));
        self.loads(depth, (&surface, Targets::Given), -1.0, &mut residual);
        let mut iteration = ConjugateGradients::new(surface, residual, &[]);
        let mut iterations = 0;
        loop {
            let correction = workspace.of::<T>();
            update(&mut rounded, &iteration.residual, |_, load| load);
            self.descend(depth, &rounded, correction);
            iteration.observe(correction);
            iterations += 1;
            let is_done = is_last(iterations, correction);
            // On the finer levels, the best length for the last step is not worth its cost. On the coarsest it is one.
            if is_done && (depth < 2 || depth + 1 == self.springs.len()) {
                return iteration.finish(correction);
            }
            iteration.update_direction(correction);
            self.loads(depth, (&iteration.direction, Targets::Zero), 1.0, workspace.of());
            iteration.step(workspace.of());
            if is_done {
                return iteration.solution;
            }
        }
    }
}
