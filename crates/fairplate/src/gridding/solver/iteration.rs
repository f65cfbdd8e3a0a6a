//! One solve, from its start until the stopping rule is met.

use super::{
    IterativeSolver, MOST_ITERATIONS, SplineSolution, Unsolved, data_terms::DataTerms, multigrid::Cycle,
    precision::Rounding, springs::Targets, stopping::ErrorEstimator, workspace::Workspace,
};
use crate::{
    Monitor,
    gridding::{error::FitError, operator::Operator},
    numerics::{conjugate_gradients::ConjugateGradients, memory, real::Real, vectors::update},
};

/// The share of the tolerance by which a residual in singles may drift. Tuned: with more, the steps soon need it found
/// anew; with less, it takes doubles where singles would have done.
const FIRST_DRIFT: f64 = 0.75;

pub struct Solve<'a> {
    solver: &'a IterativeSolver,
    terms: &'a DataTerms,
    cycle: &'a Cycle<'a>,
    rounding: Rounding,
    workspace: &'a mut Workspace,
    tolerance: f64,
    /// The terms' loads less what the constraints bear of them, and that. It may be far more than the rest, and must not
    /// be rounded with it.
    loads: Vec<f64>,
    borne: Vec<f64>,
}

/// What is known of a residual besides itself.
struct Balance {
    /// What each constrained height bears.
    multipliers: Vec<f64>,
    /// How far rounding may have moved the solution that the residual leads to.
    drift: f64,
}

impl<'a> Solve<'a> {
    pub fn new(
        solver: &'a IterativeSolver,
        terms: &'a DataTerms,
        cycle: &'a Cycle,
        workspace: &'a mut Workspace,
        tolerance: f64,
    ) -> Self {
        let (rounding, mut loads) = (Rounding::new(cycle), terms.loads.clone());
        let borne =
            if loads.is_empty() { Vec::new() } else { cycle.constraints.remove_reactions(solver.basis(), &mut loads) };
        Self { solver, terms, cycle, rounding, workspace, tolerance, loads, borne }
    }

    pub fn run(self, start: Vec<f64>, monitor: &Monitor) -> Result<SplineSolution, Unsolved> {
        let (solver, surface) = (self.solver, self.cycle.constraints.enforced(self.solver.basis(), start)?);
        match self.rounding.allows_singles() {
            true => self.iterate(&solver.singles, surface, monitor),
            false => self.iterate(solver.doubles(), surface, monitor),
        }
    }

    /// The changes are worked out in the operator's precision.
    fn iterate<T: Real>(
        mut self,
        operator: &Operator<T>,
        surface: Vec<f64>,
        monitor: &Monitor,
    ) -> Result<SplineSolution, Unsolved> {
        let (solver, basis, tolerance) = (self.solver, self.solver.basis(), self.tolerance);
        let mut iteration = ConjugateGradients::<T>::new(surface, memory::zeros(basis.len()), &solver.beyond);
        let mut balance = self.restart(&mut iteration);
        let mut estimator = ErrorEstimator::new(!basis.parts.is_empty(), solver.rigidity);
        let mut error = f64::NAN;
        for iterations in 1..=MOST_ITERATIONS {
            let workspace = self.workspace.of();
            let reactions = self.cycle.apply(&iteration.residual, workspace);
            let correction = iteration.observe(workspace);
            if !correction.is_finite() {
                return Err(FitError::NotConverged { iterations, error: f64::INFINITY }.into());
            }
            error = estimator.error(correction);
            if error <= tolerance && balance.drift <= tolerance {
                update(&mut balance.multipliers, &reactions, |multiplier, more| multiplier + more);
                let mut surface = iteration.finish(workspace);
                self.cycle.constraints.enforce(basis, &mut surface);
                return Ok(SplineSolution { surface, iterations, multipliers: balance.multipliers });
            }
            if monitor.report(estimator.progress(error, tolerance)).is_break() {
                return Err(FitError::Cancelled.into());
            }

            iteration.update_direction(workspace);
            let accuracy = solver.accuracy(correction, tolerance);
            solver.hold(operator, self.terms, (&iteration.direction, Targets::Zero), workspace, &accuracy);
            let change = iteration.step(workspace);
            estimator.record(change);
            balance.drift += self.rounding.of(change);
            if balance.drift > tolerance && (balance.drift > correction || error <= tolerance) {
                self.cycle.constraints.enforce(basis, &mut iteration.solution);
                balance = self.restart(&mut iteration);
            } else {
                let changes = self.cycle.constraints.remove_reactions(basis, &mut iteration.residual);
                update(&mut balance.multipliers, &changes, |multiplier, change| multiplier + change);
            }
        }
        Err(FitError::NotConverged { iterations: MOST_ITERATIONS, error }.into())
    }

    /// Finds the residual anew from the solution: in singles, if that leaves the steps some room to drift.
    fn restart<T: Real>(&mut self, iteration: &mut ConjugateGradients<T>) -> Balance {
        let size = self.solver.size(&iteration.solution);
        let drift = self.rounding.of(size);
        if self.rounding.allows_singles() && drift <= FIRST_DRIFT * self.tolerance {
            Balance { multipliers: self.find_residual(&self.solver.singles, size, iteration), drift }
        } else {
            Balance { multipliers: self.find_residual(self.solver.doubles(), size, iteration), drift: 0.0 }
        }
    }

    /// Returns the multipliers.
    fn find_residual<Own: Real, T: Real>(
        &mut self,
        operator: &Operator<Own>,
        size: f64,
        iteration: &mut ConjugateGradients<T>,
    ) -> Vec<f64> {
        let ((surface, residual), held) = (iteration.restart(), self.workspace.of());
        self.solver.hold(
            operator,
            self.terms,
            (surface, Targets::Given),
            held,
            &self.solver.accuracy(size, self.tolerance),
        );
        update(held, &self.loads, |held, load| held - load);
        let mut multipliers = self.cycle.constraints.remove_reactions(self.solver.basis(), held);
        update(residual, held, |_, held| -held);
        multipliers.iter_mut().for_each(|multiplier| *multiplier = -*multiplier);
        update(&mut multipliers, &self.borne, |multiplier, borne| multiplier + borne);
        multipliers
    }
}
