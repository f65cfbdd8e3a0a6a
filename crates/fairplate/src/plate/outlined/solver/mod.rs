//! One factorisation, and the many solves that it serves.

pub(super) mod harmonic;
pub(super) mod modes;

use super::{
    assembly::{
        equations::{Deflection, Equations, Loading},
        stencil::Nodal,
    },
    completion::Completion,
};
use crate::{
    Monitor,
    plate::{
        conjugate_residuals::conjugate_residuals,
        error::{Error, Fault, Subject, proceed},
        multifrontal::{Assembly, Factors},
    },
};
use harmonic::HarmonicPressures;

/// Iterative refinement stops when the error that it leaves is this share of the greatest unknown,
const TOLERANCE: f64 = 1e-11;
/// or when its corrections no longer shrink, if they are below this share.
const ROUNDING: f64 = 1e-7;
const MOST_CORRECTIONS: usize = 12;
/// A point must be met to this share of the range of the heights, as on a rectangle.
const POINT_TOLERANCE: f64 = 1e-9;
const MOST_POINT_ROUNDS: usize = 4;

/// What a solve holds for each knot beside the factors: two deflections, and their unknowns.
pub(crate) const BYTES_PER_KNOT: u64 = 1000;
/// The share of the work that the factorisation takes.
const FACTORING: f64 = 0.7;

pub(crate) struct Solver<'a> {
    pub equations: Equations<'a>,
    pub completion: Completion<'a>,
    factors: Factors,
    monitor: Monitor,
}

impl<'a> Solver<'a> {
    pub fn new(equations: Equations<'a>, monitor: &Monitor) -> Result<Self, Error> {
        let knots = equations.partition.knots;
        let factors =
            Factors::new(&equations, knots.size, BYTES_PER_KNOT * knots.len() as u64, &monitor.stage(0.0, FACTORING))?;
        Ok(Self { completion: Completion::new(equations.partition), equations, factors, monitor: monitor.clone() })
    }

    pub fn no_loading(&self) -> Loading {
        Loading { forces: Nodal::zeros(self.equations.partition), heights: vec![0.0; self.equations.constraints.len()] }
    }

    /// The deflection that meets every equation under a loading.
    pub fn respond(&self, loading: &Loading) -> Result<Deflection, Error> {
        proceed(&self.monitor, FACTORING)?;
        let greatest = |values: &[f64]| {
            values[..self.equations.first_constraint()]
                .iter()
                .fold(0.0, |most, value| if value.abs() <= most { most } else { value.abs() })
        };
        let mut unknowns = vec![0.0; self.equations.len()];
        let mut previous = f64::NAN;
        for _ in 0..MOST_CORRECTIONS {
            let (_, mut correction) = self.equations.residual(loading, &unknowns);
            self.factors.solve(&mut correction);
            unknowns.iter_mut().zip(&correction).for_each(|(unknown, change)| *unknown += change);
            let (size, whole) = (greatest(&correction), greatest(&unknowns));
            let stalled = size > 0.5 * previous;
            if !unknowns.iter().all(|unknown| unknown.is_finite()) || (stalled && size > ROUNDING * whole) {
                break;
            } else if size == 0.0 || size * (size / previous) <= TOLERANCE * whole || stalled {
                return Ok(self.equations.residual(loading, &unknowns).0);
            }
            previous = size;
        }
        Err(self.most_crowded().unwrap_or(Fault::Singular.of(Subject::Mesh)))
    }

    /// The same, with the curvatures matched and the exported surface itself through the points.
    /// Returns the sum of the matching pressure too.
    pub fn solve(
        &self,
        mut loading: Loading,
        harmonic: Option<(&HarmonicPressures, &[f64])>,
        given: f64,
    ) -> Result<(Deflection, f64), Error> {
        let matched = |loading: &Loading, curvatures: &[f64]| match harmonic {
            Some((pressures, _)) => pressures.solve(self, loading, curvatures),
            None => Ok((self.respond(loading)?, 0.0)),
        };
        let constraints = &self.equations.constraints;
        let exact: Vec<usize> = (0..constraints.len()).filter(|&k| constraints[k].is_exact()).collect();
        let heights = |deflection: &Deflection| -> Vec<f64> {
            let coefficients =
                if exact.is_empty() { Vec::new() } else { self.completion.coefficients(&deflection.heights) };
            let local = |k: usize| self.equations.partition.knots.local(constraints[k].target.position);
            exact.iter().map(|&k| self.completion.height(&coefficients, local(k))).collect()
        };
        let wanted: Vec<f64> = exact.iter().map(|&k| loading.heights[k]).collect();
        let mut misses = Vec::new();
        for _ in 0..MOST_POINT_ROUNDS {
            let (deflection, matching) = matched(&loading, harmonic.map_or(&[], |(_, curvatures)| curvatures))?;
            misses = wanted.iter().zip(heights(&deflection)).map(|(wanted, found)| wanted - found).collect();
            let [low, high] =
                [f64::min, f64::max].map(|pick| deflection.heights.elements.iter().copied().fold(f64::NAN, pick));
            // A surface that has run wild does not loosen its own tolerance.
            let enough = POINT_TOLERANCE * given.min(high - low) + 1e3 * f64::EPSILON * given;
            if misses.iter().all(|miss: &f64| miss.abs() <= enough) {
                return Ok((deflection, matching));
            }
            // The functionals only estimate the surface. Find what to ask of them to make up for that.
            let lifts = conjugate_residuals(misses.clone(), 0.1 * enough, |lifts| {
                let mut lifted = self.no_loading();
                exact.iter().zip(lifts).for_each(|(&k, lift)| lifted.heights[k] = *lift);
                Ok(heights(&matched(&lifted, &[])?.0))
            })?;
            exact.iter().zip(lifts).for_each(|(&k, lift)| loading.heights[k] += lift);
        }
        let (&worst, _) =
            exact.iter().zip(misses).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).expect("one was missed");
        let target = constraints[worst].target;
        Err(if constraints[worst].spread.is_some() {
            Fault::Overlap.of(Subject::Spread)
        } else {
            Fault::Crowded(target.position).of(target.subject)
        })
    }

    /// The error for the last of the most constraints that share an element, if any do.
    fn most_crowded(&self) -> Option<Error> {
        let cell = |at: [f64; 2]| self.equations.partition.knots.local(at).map(|t| t.round() as usize);
        let mut targets: Vec<_> = self.equations.constraints.iter().map(|constraint| constraint.target).collect();
        targets.sort_by_key(|target| cell(target.position));
        let crowd = targets.chunk_by(|a, b| cell(a.position) == cell(b.position)).max_by_key(|crowd| crowd.len())?;
        let last = crowd[1..].last()?;
        Some(Fault::Crowded(last.position).of(last.subject))
    }
}
