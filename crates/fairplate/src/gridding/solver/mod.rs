//! Projected conjugate gradients on the MMS equations, with a multigrid preconditioner, until the surface has
//! converged.

pub mod constraints;
pub mod data_terms;
mod diagonal;
pub mod multigrid;
pub mod springs;
mod stopping;

use std::cell::Cell;

use super::{
    error::FitError,
    operator::{Operator, rigidity::Rigidity},
    space::{basis::Basis, domain::Domain, extension::Stabilisation},
};
use crate::{
    Monitor,
    numerics::{
        conjugate_gradients::ConjugateGradients,
        memory,
        simd::{LANES, Lanes},
        vectors::product,
    },
};
use constraints::PRECISION;
use data_terms::DataTerms;
use multigrid::{Coarser, Cycle, Hierarchy};
use springs::Springs;
use stopping::ErrorEstimator;

const MOST_ITERATIONS: usize = 1000;
/// How far a unit couple can move the plate, as a share of the plate's length. Tuned together with the next.
const LONGEST_ARM: f64 = 0.1;
/// Both bounds on the effect of an inexact coupling are some thirty times too high, so this leaves a tenth of
/// the tolerance. Tuned: more lets the operator's error show in the result, and less costs Chebyshev steps.
const COUPLING_SLACK: f64 = 3.0;
/// A piece between cuts may hang on three points in one corner, and then the bounds are hardly too high.
const COUPLING_SLACK_WITH_CUTS: f64 = 0.3;

/// A plate, ready to be solved under any data.
pub struct IterativeSolver {
    operator: Operator,
    pub hierarchy: Hierarchy,
    /// The coefficients beyond the nodes. They swing far, and move the heights little.
    beyond: Vec<usize>,
    is_membrane: bool,
}

pub struct SplineSolution {
    /// The spline's coefficients.
    pub surface: Vec<f64>,
    pub iterations: usize,
    /// The multiplier of each constrained height: the upward force that it bears.
    pub multipliers: Vec<f64>,
}

/// Why a solve has no solution.
pub enum Unsolved {
    /// No spline meets all the constraints. These coefficients come nearest to them, and are not converged.
    Contradiction(Vec<f64>),
    Failed(FitError),
}

impl From<FitError> for Unsolved {
    fn from(error: FitError) -> Self {
        Self::Failed(error)
    }
}

impl From<Unsolved> for FitError {
    fn from(unsolved: Unsolved) -> Self {
        match unsolved {
            Unsolved::Contradiction(_) => Self::Contradiction,
            Unsolved::Failed(error) => error,
        }
    }
}

/// Scratch memory that the operator and the multigrid cycle use by turns.
pub struct Workspace(Vec<f64>);

impl Workspace {
    /// The part of it that is aligned like [`Lanes`].
    pub fn aligned(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(bytemuck::pod_align_to_mut::<_, Lanes>(&mut self.0).1)
    }
}

impl IterativeSolver {
    pub fn new(domain: &Domain, basis: Basis, rigidity: Rigidity) -> Self {
        let finest = || rayon::join(|| Operator::new(domain, &basis, rigidity), || Stabilisation::new(domain, &basis));
        let (coarser, (operator, Stabilisation { penalties, beyond })) =
            rayon::join(|| Coarser::new(&basis, rigidity.spacing), finest);
        Self {
            operator,
            hierarchy: Hierarchy::new(basis, coarser, penalties, rigidity),
            beyond,
            is_membrane: rigidity.is_membrane(),
        }
    }

    pub fn basis(&self) -> &Basis {
        self.hierarchy.basis()
    }

    pub fn workspace(&self) -> Workspace {
        Workspace(memory::zeros(self.operator.workspace().max(self.hierarchy.workspace()) + LANES))
    }

    /// Solves until the estimate of the greatest error in a coefficient is within `tolerance`.
    pub fn solve(
        &self,
        terms: &DataTerms,
        start: Option<Vec<f64>>,
        tolerance: f64,
        monitor: &Monitor,
    ) -> Result<SplineSolution, Unsolved> {
        let basis = self.basis();
        let mut workspace = self.workspace();
        let workspace = workspace.aligned();
        let cycle = Cycle::new(&self.hierarchy, &terms.springs, &terms.constrained, workspace);
        let mut surface = start.unwrap_or_else(|| cycle.start(workspace));
        if cycle.constraints.enforce(basis, &mut surface) > PRECISION {
            return Err(Unsolved::Contradiction(surface));
        }

        let residual = self.residual(terms, &surface, workspace, self.accuracy(self.size(&surface), tolerance));
        let mut iteration = ConjugateGradients::new(surface, residual, &self.beyond);
        let mut multipliers = vec![0.0; terms.constrained.heights.len()];
        let mut estimator = ErrorEstimator::new(!basis.parts.is_empty(), self.is_membrane);
        let mut error = f64::NAN;
        for iterations in 1..=MOST_ITERATIONS {
            let changes = cycle.constraints.remove_reactions(basis, &mut iteration.residual);
            multipliers.iter_mut().zip(changes).for_each(|(multiplier, change)| *multiplier += change);

            cycle.apply(&iteration.residual, workspace);
            let correction = iteration.observe(workspace);
            if !correction.is_finite() {
                return Err(FitError::NotConverged { iterations, error: f64::INFINITY }.into());
            }
            error = estimator.error(correction);
            if error <= tolerance {
                let mut surface = iteration.finish(workspace);
                cycle.constraints.enforce(basis, &mut surface);
                return Ok(SplineSolution { surface, iterations, multipliers });
            }
            if monitor.report(estimator.progress(error, tolerance)).is_break() {
                return Err(FitError::Cancelled.into());
            }

            iteration.update_direction(workspace);
            self.apply_system(terms, &iteration.direction, workspace, self.accuracy(correction, tolerance));
            estimator.record(iteration.step(workspace));
        }
        Err(FitError::NotConverged { iterations: MOST_ITERATIONS, error }.into())
    }

    /// Solves the surrogate's equations, not those of MMS, until the heights under the springs have settled.
    /// That serves to judge the data by, and for nothing that users get. There must be no constraints.
    pub fn sketch(&self, springs: &Springs, tolerance: f64) -> Result<SplineSolution, Unsolved> {
        let mut workspace = self.workspace();
        let workspace = workspace.aligned();
        let cycle = Cycle::new(&self.hierarchy, springs, &Springs::default(), workspace);
        let last = Cell::new((0, f64::NAN));
        let surface = cycle.improve(0, cycle.start(workspace), workspace, &|iterations, correction| {
            let error = springs.greatest_height(self.basis(), correction);
            last.set((iterations, error));
            error <= tolerance || iterations == MOST_ITERATIONS
        });
        match last.get() {
            (iterations, error) if error <= tolerance && surface.iter().all(|height| height.is_finite()) => {
                Ok(SplineSolution { surface, iterations, multipliers: Vec::new() })
            }
            (iterations, error) => Err(FitError::NotConverged { iterations, error }.into()),
        }
    }

    /// The greatest of a surface's coefficients that count.
    pub fn size(&self, surface: &[f64]) -> f64 {
        product(surface, surface, &self.beyond).max_norm
    }

    /// How finely the coupling of beams and bars must be solved for a change of some size, given the greatest
    /// couple. What is left of it can't move the plate by more than that share of the change itself, nor by more
    /// than that share of the couple on the longest arm.
    pub fn accuracy(&self, size: f64, tolerance: f64) -> impl Fn(f64) -> f64 + use<> {
        let basis = self.basis();
        let arm = LONGEST_ARM * basis.cells[0].max(basis.cells[1]) as f64;
        let slack = if basis.parts.is_empty() { COUPLING_SLACK } else { COUPLING_SLACK_WITH_CUTS };
        move |couple: f64| slack * tolerance / size.min(couple * arm)
    }

    /// The right-hand side less the system's matrix times a surface. The constraints' reactions are still in
    /// it.
    pub fn residual(
        &self,
        terms: &DataTerms,
        surface: &[f64],
        workspace: &mut [f64],
        accuracy: impl Fn(f64) -> f64,
    ) -> Vec<f64> {
        let basis = self.basis();
        self.apply_system(terms, surface, workspace, accuracy);
        let mut residual = memory::zeros(basis.len());
        basis.bands(&mut residual, |band| {
            let applied = band.of(workspace);
            band.values.iter_mut().zip(applied).for_each(|(residual, applied)| *residual = -applied);
            let loads = terms.loads.get(band.start..).unwrap_or_default();
            band.values.iter_mut().zip(loads).for_each(|(residual, load)| *residual += load);
            terms.springs.add_right_hand_side(basis, band);
        });
        residual
    }

    /// Puts at the start of the workspace the system's matrix times a surface: the loads that hold the plate,
    /// its springs and its penalties there.
    fn apply_system(&self, terms: &DataTerms, surface: &[f64], workspace: &mut [f64], accuracy: impl Fn(f64) -> f64) {
        let basis = self.basis();
        self.operator.apply(surface, workspace, &accuracy);
        let forces = self.hierarchy.penalties.forces(surface, 1.0);
        basis.bands(workspace, |band| {
            terms.springs.add_applied(basis, surface, band);
            self.hierarchy.penalties.add_loads(&forces, band.start, band.values);
        });
    }
}
