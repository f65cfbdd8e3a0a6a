//! Conjugate gradients on the MMS equations, until the surface has converged.

use super::{
    FitError,
    basis::Basis,
    descent::{Descent, product, update},
    holds::Holds,
    lines::Lines,
    multigrid::{Cycle, Hierarchy},
    plan::Plan,
    rigidity::Rigidity,
    simd::{LANES, Lanes},
    ties::ties,
    tune,
};
use crate::{Monitor, memory};

const MOST_ITERATIONS: usize = 1000;

/// A plate, ready to be solved under any data.
pub struct Solver {
    lines: Lines,
    hierarchy: Hierarchy,
}

pub struct Solution {
    /// The spline's coefficients.
    pub surface: Vec<f64>,
    pub iterations: usize,
    /// The upward force that each pinned height bears.
    pub borne: Vec<f64>,
}

impl Solver {
    pub fn new(plan: &Plan, rigidity: Rigidity) -> Self {
        let basis = plan.basis();
        let (lines, ties) = rayon::join(|| Lines::new(plan, &basis, rigidity), || ties(plan, &basis));
        Self { lines, hierarchy: Hierarchy::new(basis, ties, rigidity) }
    }

    pub fn basis(&self) -> &Basis {
        self.hierarchy.basis()
    }

    /// Solves until no coefficient is further than `tolerance` from the converged one. If the pins
    /// contradict one another, it returns at once, with no iteration, a surface that misses some.
    pub fn solve(
        &self,
        holds: &Holds,
        start: Option<Vec<f64>>,
        tolerance: f64,
        monitor: &Monitor,
    ) -> Result<Solution, FitError> {
        let basis = self.basis();
        let mut workspace = memory::zeros::<f64>(self.lines.workspace().max(self.hierarchy.workspace()) + LANES);
        let workspace = bytemuck::cast_slice_mut(bytemuck::pod_align_to_mut::<_, Lanes>(&mut workspace).1);
        let cycle = Cycle::new(&self.hierarchy, &holds.springs, &holds.pinned, workspace);
        let mut surface = start.unwrap_or_else(|| cycle.start(workspace));
        if cycle.pins.meet(basis, &mut surface) > super::exact::PRECISION {
            return Ok(Solution { surface, iterations: 0, borne: Vec::new() });
        }
        let debug = tune("DEBUG", 0.0) > 0.0;

        // The weld of beams and bars is settled only as finely as a change of some size needs.
        let resist = |surface: &[f64], size: f64, workspace: &mut [f64]| {
            let lever = basis.cells[0].max(basis.cells[1]) as f64;
            let accuracy = |couple: f64| {
                let a = (tune("WELD", 0.3) * tolerance / size.min(tune("LEV", 0.1) * couple * lever))
                    .min(tune("WMAX", 0.5));
                if debug {
                    eprint!(" [weld {a:.1e}]");
                }
                a
            };
            self.lines.apply(surface, workspace, accuracy);
            basis.bands(workspace, |band| {
                holds.springs.add_resistance(basis, surface, band);
                self.hierarchy.ties.apply(surface, band, |entry, product| *entry += product);
            });
        };
        let mut residual = memory::zeros(basis.len());
        basis.bands(&mut residual, |band| holds.springs.add_pull(basis, band));
        resist(&surface, product(&surface, &surface).1, workspace);
        update(&mut residual, workspace, |pull, resistance| pull - resistance);

        let mut descent = Descent::new(surface, residual);
        let mut borne = vec![0.0; holds.pinned.heights.len()];
        let (mut first_error, mut error, mut change) = (None, f64::INFINITY, 0.0);
        let safety = tune("SAFE", 3.0);
        for iterations in 0..=MOST_ITERATIONS {
            borne.iter_mut().zip(cycle.pins.bear(basis, &mut descent.residual)).for_each(|(sum, more)| *sum += more);
            cycle.apply(&descent.residual, workspace);
            let correction = descent.turn(workspace);
            error = (safety * correction).max(change * tune("CHG", 0.2));
            if debug {
                eprintln!(" it {iterations} correction {correction:.1e} change {change:.1e}");
            }
            if error <= tolerance && (iterations > 0 || error <= 1e-3 * tolerance) {
                cycle.pins.meet(basis, &mut descent.surface);
                return Ok(Solution { surface: descent.surface, iterations, borne });
            } else if !correction.is_finite() {
                break;
            }
            let first_error = *first_error.get_or_insert(error);
            if monitor.report(((first_error / error).ln() / (first_error / tolerance).ln()).clamp(0.0, 1.0)).is_break()
            {
                return Err(FitError::Cancelled);
            }
            resist(&descent.direction, correction, workspace);
            let step;
            (step, change) = descent.advance(workspace);
            if debug {
                eprint!(" step {step:.2}");
            }
        }
        Err(FitError::NotConverged { iterations: MOST_ITERATIONS, error })
    }
}
