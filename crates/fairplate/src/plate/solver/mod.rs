//! From one factorisation to a solution that is right to rounding.
//!
//! The plate's condition grows as the fourth power of the elements along a side, so that one solve
//! loses about half the digits. Iterative refinement wins them back. Its corrections are summed as
//! sections, not as heights, so that the forces keep digits that the heights have no room for.

pub(crate) mod layers;

use super::{
    assembly::{
        constraints::Constraint,
        equations::{Deflection, Equations},
        height_called_for,
    },
    completion::Completion,
    conjugate_residuals::conjugate_residuals,
    error::{Error, Fault, Subject, proceed},
    mesh::{skeleton::Skeleton, stencil::Loading},
    multifrontal::{Assembly, Factors},
    vectors,
};
use crate::Monitor;

/// The error that may be left in the moments, as a share of them. The tests balance the load to 1e-10.
const TOLERANCE: f64 = 1e-11;
/// A correction that no longer shrinks is rounding, if it is within this factor of what the
/// heights' last bit can cause.
const ROUNDING: f64 = 1e3;
/// Enough to gain all the digits of a double if each correction only halves the error.
const MOST_CORRECTIONS: usize = 60;

/// A constraint must be met to this share of the range of the heights.
const CONSTRAINT_TOLERANCE: f64 = 1e-9;

/// What a solve holds for each element beside the factors: up to two deflections, and their unknowns.
pub(crate) const BYTES_PER_ELEMENT: u64 = 800;

/// The share of the work that the factorisation takes.
const FACTORING: f64 = 0.7;

pub(crate) struct Solver<'a> {
    pub equations: &'a Equations<'a>,
    completion: &'a Completion,
    factors: Factors,
    monitor: Monitor,
}

impl<'a> Solver<'a> {
    pub fn new(equations: &'a Equations<'a>, completion: &'a Completion, monitor: &Monitor) -> Result<Self, Error> {
        let mesh = equations.mesh;
        let factors = Factors::new(
            equations,
            mesh.counts(),
            BYTES_PER_ELEMENT * mesh.len() as u64,
            &monitor.stage(0.0, FACTORING),
        )?;
        Ok(Self { equations, completion, factors, monitor: monitor.stage(FACTORING, 1.0) })
    }

    /// The deflection that meets every equation under a loading.
    pub fn solve(&self, loading: Loading) -> Result<Deflection, Error> {
        let Equations { mesh, material, boundary, constraints, .. } = self.equations;
        let called_for = height_called_for(mesh, *material, boundary, &loading, |_| true);
        let given = constraints.iter().map(|constraint| constraint.height.abs()).fold(called_for, f64::max);
        let mut total = self.equations.deflection(&vec![0.0; self.equations.len()], loading);
        let mut misses: Vec<f64> = constraints.iter().map(|constraint| constraint.height).collect();
        let mut previous = f64::NAN;
        for round in 0..MOST_CORRECTIONS {
            let progress = 1.0 - 0.5f64.powi(round as i32);
            let correction = self.correction(&total, &misses, given, progress)?;
            let size = self.equations.add_deflection(&correction, &mut total);
            misses = constraints
                .iter()
                .zip(self.constraint_heights(&total))
                .map(|(constraint, found)| constraint.height - found)
                .collect();

            let [range, last_bit] = range_and_last_bit(&total, given);
            let noise = last_bit * material.rigidity / mesh.unit().powi(2);
            let left = if size == 0.0 { 0.0 } else { size * (size / previous) };
            let stalled = size > 0.9 * previous;
            let balanced = left <= TOLERANCE * rms_moment(&total) + noise || (stalled && size <= ROUNDING * noise);
            let met = misses.iter().all(|miss| miss.abs() <= CONSTRAINT_TOLERANCE * range + ROUNDING * last_bit);
            if balanced && met {
                return Ok(total);
            } else if !size.is_finite() || (stalled && round > 2) {
                break;
            }
            if met && self.needs_surface() {
                // Beside a clamped edge, chasing the last digits of a height would move the moments for ever.
                misses.fill(0.0);
            }
            previous = size;
        }
        Err(self.blame(&misses))
    }

    /// Makes one correction to a deflection, which leaves the constraints' functionals as they are.
    pub fn correct(&self, deflection: &mut Deflection) {
        let mut unknowns = self.equations.residual(deflection);
        self.factors.solve(&mut unknowns);
        self.equations.add_deflection(&unknowns, deflection);
    }

    /// The unknowns of what a deflection lacks, given by how much it misses the constraints.
    fn correction(&self, total: &Deflection, misses: &[f64], given: f64, progress: f64) -> Result<Vec<f64>, Error> {
        proceed(&self.monitor, progress)?;
        let respond = |mut values: Vec<f64>, lifts: &[f64]| {
            values[self.equations.first_constraint()..].copy_from_slice(lifts);
            self.factors.solve(&mut values);
            values
        };
        let mut correction = respond(self.equations.residual(total), misses);
        if self.needs_surface() {
            // The functionals only estimate the smooth surface. Find what to ask of them to make up for that.
            let bent = |unknowns: &[f64]| self.equations.deflection(unknowns, Loading::none(self.equations.mesh));
            let made = bent(&correction);
            let left = misses.iter().zip(self.constraint_heights(&made)).map(|(miss, made)| miss - made).collect();
            let range = range_and_last_bit(total, given)[0].max(range_and_last_bit(&made, given)[0]);
            drop(made);
            let lift = |lifts: &[f64]| respond(vec![0.0; self.equations.len()], lifts);
            let lifts = conjugate_residuals(left, 0.1 * CONSTRAINT_TOLERANCE * range, |lifts| {
                proceed(&self.monitor, progress).map(|()| self.constraint_heights(&bent(&lift(lifts))))
            })?;
            if lifts.iter().any(|&lift| lift != 0.0) {
                vectors::add(&mut correction, 1.0, &lift(&lifts));
            }
        }
        Ok(correction)
    }

    fn needs_surface(&self) -> bool {
        self.equations.constraints.iter().any(|constraint| constraint.is_between_stations())
    }

    /// The smooth surface's height at each constraint.
    fn constraint_heights(&self, deflection: &Deflection) -> Vec<f64> {
        let Equations { mesh, constraints, .. } = self.equations;
        if self.needs_surface() {
            let surface = self.completion.surface(Skeleton { mesh, elements: &deflection.elements });
            constraints
                .iter()
                .map(|constraint| surface.height(constraint.position[0], constraint.position[1]))
                .collect()
        } else {
            let stations = constraints.iter().map(|constraint| constraint.functional[0]);
            stations.map(|term| term.height(mesh, &deflection.elements[mesh.index(term.cell)])).collect()
        }
    }

    /// The likeliest reason why corrections don't settle.
    fn blame(&self, misses: &[f64]) -> Error {
        let Equations { mesh, boundary, constraints, .. } = self.equations;
        let is_cramped = |constraint: &Constraint| {
            let cell = mesh.locate(constraint.position);
            let company = constraints.iter().filter(|other| mesh.locate(other.position) == cell).count();
            company > 1 || 2 * constraints.len() > mesh.len() || constraint.hugs_held_edge(mesh, boundary)
        };
        let worst = constraints
            .iter()
            .zip(misses)
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
            .map(|(constraint, _)| constraint);
        match worst {
            Some(constraint) if constraint.spread.is_some() => Fault::Overlap.of(Subject::Spread),
            Some(constraint) if is_cramped(constraint) => Fault::Crowded(constraint.position).of(constraint.subject),
            _ => Fault::Singular.of(Subject::Mesh),
        }
    }
}

fn rms_moment(deflection: &Deflection) -> f64 {
    let elements = &deflection.elements;
    (elements.iter().map(|element| element.energy_density()).sum::<f64>() / elements.len() as f64).sqrt()
}

/// The range of the sections' heights, and the rounding of the greatest. Neither counts beyond
/// the `given` height, so that a surface that has run wild does not loosen its own tolerances.
fn range_and_last_bit(deflection: &Deflection, given: f64) -> [f64; 2] {
    let heights = deflection.elements.iter().map(|element| element.height());
    let [low, high] = heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], w| [low.min(w), high.max(w)]);
    [given.min(high - low), f64::EPSILON * given.min(high.max(-low))]
}
