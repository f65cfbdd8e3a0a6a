//! Projected conjugate gradients on the MMS equations, with a multigrid preconditioner, until the surface has
//! converged.

pub mod constraints;
pub mod data_terms;
mod diagonal;
mod iteration;
pub mod multigrid;
mod precision;
pub mod settling;
pub mod springs;
mod stopping;
pub mod workspace;

use std::sync::OnceLock;

use super::{
    error::FitError,
    operator::{Operator, rigidity::Rigidity},
    space::{basis::Basis, domain::Domain, extension::Stabilisation},
};
use crate::{
    Monitor,
    numerics::{
        memory,
        real::Real,
        vectors::{product, update},
    },
};
use data_terms::DataTerms;
use iteration::Solve;
use multigrid::{Coarser, Cycle, Hierarchy};
use precision::Rounding;
use springs::{Springs, Targets};
use workspace::Workspace;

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
    singles: Operator<f32>,
    /// It is made when it is first needed.
    doubles: OnceLock<Operator<f64>>,
    pub hierarchy: Hierarchy,
    /// The coefficients beyond the nodes. They swing far, and move the heights little.
    beyond: Vec<usize>,
    rigidity: Rigidity,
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

impl IterativeSolver {
    pub fn new(domain: &Domain, basis: Basis, rigidity: Rigidity) -> Self {
        let finest = || rayon::join(|| Operator::new(domain, &basis, rigidity), || Stabilisation::new(domain, &basis));
        let (coarser, (singles, Stabilisation { penalties, beyond })) =
            rayon::join(|| Coarser::new(&basis, rigidity.spacing), finest);
        Self {
            singles,
            doubles: OnceLock::new(),
            hierarchy: Hierarchy::new(basis, coarser, penalties, rigidity),
            beyond,
            rigidity,
        }
    }

    pub fn basis(&self) -> &Basis {
        self.hierarchy.basis()
    }

    fn doubles(&self) -> &Operator<f64> {
        self.doubles.get_or_init(|| self.singles.in_doubles())
    }

    pub fn workspace(&self) -> Workspace {
        Workspace::new(self.singles.workspace().max(self.hierarchy.workspace()))
    }

    /// Solves until the estimate of the greatest error in a coefficient is within `tolerance`.
    pub fn solve(
        &self,
        terms: &DataTerms,
        first: Option<Vec<f64>>,
        tolerance: f64,
        monitor: &Monitor,
    ) -> Result<SplineSolution, Unsolved> {
        let mut workspace = self.workspace();
        let cycle = Cycle::new(&self.hierarchy, &terms.springs, &terms.constrained, workspace.of());
        let first = first.unwrap_or_else(|| start(&cycle, &mut workspace));
        Solve::new(self, terms, &cycle, &mut workspace, tolerance).run(first, monitor)
    }

    /// Solves the surrogate's equations, not those of MMS, until the heights under the springs have settled.
    /// That serves to judge the data by, and for nothing that users get. There must be no constraints.
    pub fn sketch(&self, springs: &Springs, tolerance: f64) -> Result<SplineSolution, Unsolved> {
        let mut workspace = self.workspace();
        let cycle = Cycle::new(&self.hierarchy, springs, &Springs::default(), workspace.of());
        match Rounding::new(&cycle).allows_singles() {
            true => sketch::<f32>(&cycle, self.basis(), tolerance, &mut workspace),
            false => sketch::<f64>(&cycle, self.basis(), tolerance, &mut workspace),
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

    /// The right-hand side less the system's matrix times a surface. The constraints' reactions are still in it.
    pub fn residual(&self, terms: &DataTerms, surface: &[f64], accuracy: impl Fn(f64) -> f64) -> Vec<f64> {
        self.residual_in(&mut self.workspace(), terms, surface, accuracy)
    }

    fn residual_in(
        &self,
        workspace: &mut Workspace,
        terms: &DataTerms,
        surface: &[f64],
        accuracy: impl Fn(f64) -> f64,
    ) -> Vec<f64> {
        let mut residual = memory::zeros(surface.len());
        self.hold(self.doubles(), terms, (surface, Targets::Given), workspace.of(), &accuracy);
        update(&mut residual, workspace.of::<f64>(), |_, held| -held);
        update(&mut residual, &terms.loads, |residual, load| residual + load);
        residual
    }

    /// Puts at the start of the workspace the loads that hold the plate, its springs and its penalties at a surface.
    fn hold<T: Real>(
        &self,
        operator: &Operator<T>,
        terms: &DataTerms,
        (surface, targets): (&[impl Real], Targets),
        workspace: &mut [T],
        accuracy: &dyn Fn(f64) -> f64,
    ) {
        let basis = self.basis();
        operator.apply(surface, workspace, accuracy);
        let forces = self.hierarchy.penalties.forces(surface, 1.0);
        basis.bands(workspace, |band| {
            terms.springs.add_loads(basis, surface, targets, band);
            self.hierarchy.penalties.add_loads(&forces, band.start, band.values);
        });
    }
}

fn start(cycle: &Cycle, workspace: &mut Workspace) -> Vec<f64> {
    if Rounding::new(cycle).allows_singles() { cycle.start::<f32>(workspace) } else { cycle.start::<f64>(workspace) }
}

fn sketch<T: Real>(
    cycle: &Cycle,
    basis: &Basis,
    tolerance: f64,
    workspace: &mut Workspace,
) -> Result<SplineSolution, Unsolved> {
    let (mut iterations, mut error) = (0, f64::NAN);
    let surface = cycle.improve::<T>(0, cycle.start::<T>(workspace), workspace, &mut |count, correction| {
        (iterations, error) = (count, cycle.springs[0].greatest_height(basis, correction));
        error <= tolerance || iterations == MOST_ITERATIONS
    });
    if error <= tolerance && surface.iter().all(|height| height.is_finite()) {
        Ok(SplineSolution { surface, iterations, multipliers: Vec::new() })
    } else {
        Err(FitError::NotConverged { iterations, error }.into())
    }
}
