//! From one factorisation to a solution that is right to rounding.
//!
//! The plate's condition grows as the fourth power of the elements along a side, so that one solve
//! loses about half the digits. Corrections win them back. They are summed as sections, not as
//! heights, so that the forces keep digits that the heights have no room for.

use super::{
    Error, Fault, Subject,
    equations::{Deflection, Equations},
    factors::Factors,
    pins::Pin,
    skeleton::Skeleton,
    smooth::Completer,
    stencil::Loading,
};
use crate::Monitor;

/// The error that may be left in the moments, as a share of them.
const TOLERANCE: f64 = 1e-11;
/// A correction that no longer shrinks is rounding, if it is within this factor of what the
/// heights' last bit can cause.
const ROUNDING: f64 = 1e3;
const MOST_CORRECTIONS: usize = 60;

/// A pin must be met to this share of the range of the heights.
const PIN_TOLERANCE: f64 = 1e-9;
/// How far one correction reduces the pins' misses. A single solve is good for little more.
const PIN_REDUCTION: f64 = 1e-6;
const MOST_PIN_STEPS: usize = 60;

/// The share of the work that the factorisation takes.
const FACTORING: f64 = 0.7;

pub(super) struct Solver<'a> {
    pub equations: &'a Equations<'a>,
    completer: &'a Completer,
    factors: Factors,
    monitor: Monitor,
}

impl<'a> Solver<'a> {
    pub fn new(equations: &'a Equations<'a>, completer: &'a Completer, monitor: &Monitor) -> Result<Self, Error> {
        let factors = Factors::new(equations, equations.mesh.counts(), &monitor.stage(0.0, FACTORING))?;
        Ok(Self { equations, completer, factors, monitor: monitor.stage(FACTORING, 1.0) })
    }

    /// The deflection that meets every equation under a loading.
    pub fn solve(&self, loading: Loading) -> Result<Deflection, Error> {
        let Equations { mesh, material, pins, .. } = self.equations;
        let given = self.equations.given_height(&loading);
        let mut total = self.equations.deflection(&vec![0.0; self.equations.len()], loading);
        let mut misses: Vec<f64> = pins.iter().map(|pin| pin.height).collect();
        let mut previous = f64::NAN;
        for round in 0..MOST_CORRECTIONS {
            let progress = 1.0 - 0.5f64.powi(round as i32);
            let correction = self.correction(&total, &misses, given, progress)?;
            total.add(&correction);
            misses = pins.iter().zip(self.pin_heights(&total)).map(|(pin, found)| pin.height - found).collect();

            let (size, [range, last_bit]) = (rms_moment(&correction), range_and_last_bit(&total, given));
            let noise = last_bit * material.rigidity / mesh.unit().powi(2);
            let left = if size == 0.0 { 0.0 } else { size * (size / previous) };
            let stalled = size > 0.9 * previous;
            let balanced = left <= TOLERANCE * rms_moment(&total) + noise || (stalled && size <= ROUNDING * noise);
            let met = misses.iter().all(|miss| miss.abs() <= PIN_TOLERANCE * range + ROUNDING * last_bit);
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

    /// The response to a right-hand side, with the pins' heights taken from their gauges.
    pub fn respond(&self, mut values: Vec<f64>) -> Deflection {
        self.factors.solve(&mut values);
        self.equations.deflection(&values, Loading::none(self.equations.mesh))
    }

    /// What a deflection lacks, given by how much it misses the pins.
    fn correction(&self, total: &Deflection, misses: &[f64], given: f64, progress: f64) -> Result<Deflection, Error> {
        super::proceed(&self.monitor, progress)?;
        let first_pin = self.equations.first_pin();
        let with_pins = |mut values: Vec<f64>, lifts: &[f64]| {
            values[first_pin..].copy_from_slice(lifts);
            self.respond(values)
        };
        let mut correction = with_pins(self.equations.residual(total), misses);
        if self.needs_surface() {
            // The gauges only estimate the smooth surface. Find what to ask of them to make up for that.
            let left = misses.iter().zip(self.pin_heights(&correction)).map(|(miss, made)| miss - made).collect();
            let range = range_and_last_bit(total, given)[0].max(range_and_last_bit(&correction, given)[0]);
            let lift = |lifts: &[f64]| with_pins(vec![0.0; self.equations.len()], lifts);
            let lifts = conjugate_residuals(left, 0.1 * PIN_TOLERANCE * range, |lifts| {
                super::proceed(&self.monitor, progress).map(|()| self.pin_heights(&lift(lifts)))
            })?;
            if lifts.iter().any(|&lift| lift != 0.0) {
                correction.add(&lift(&lifts));
            }
        }
        Ok(correction)
    }

    fn needs_surface(&self) -> bool {
        self.equations.pins.iter().any(|pin| pin.is_between_stations())
    }

    /// The smooth surface's height at each pin.
    fn pin_heights(&self, deflection: &Deflection) -> Vec<f64> {
        let Equations { mesh, pins, .. } = self.equations;
        if self.needs_surface() {
            let surface = self.completer.surface(Skeleton { mesh, elements: &deflection.elements });
            pins.iter().map(|pin| surface.height(pin.position[0], pin.position[1])).collect()
        } else {
            let stations = pins.iter().map(|pin| pin.gauge[0]);
            stations.map(|term| term.height(mesh, &deflection.elements[mesh.index(term.cell)])).collect()
        }
    }

    /// The likeliest reason why corrections don't settle.
    fn blame(&self, misses: &[f64]) -> Error {
        let Equations { mesh, boundary, pins, .. } = self.equations;
        let is_cramped = |pin: &Pin| {
            let cell = mesh.locate(pin.position);
            let company = pins.iter().filter(|other| mesh.locate(other.position) == cell).count();
            company > 1 || 2 * pins.len() > mesh.len() || pin.hugs_held_edge(mesh, boundary)
        };
        let worst = pins.iter().zip(misses).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|(pin, _)| pin);
        match worst {
            Some(pin) if pin.spread.is_some() => Fault::Overlap.of(Subject::Spread),
            Some(pin) if is_cramped(pin) => Fault::Crowded(pin.position).of(pin.subject),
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

/// Solves `apply(x) = residual` for an operator near the identity, by generalised conjugate residuals.
fn conjugate_residuals(
    mut residual: Vec<f64>,
    enough: f64,
    apply: impl Fn(&[f64]) -> Result<Vec<f64>, Error>,
) -> Result<Vec<f64>, Error> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let add = |sum: &mut [f64], factor: f64, b: &[f64]| sum.iter_mut().zip(b).for_each(|(sum, b)| *sum += factor * b);
    let enough = enough.max(PIN_REDUCTION * dot(&residual, &residual).sqrt());
    let mut solution = vec![0.0; residual.len()];
    let mut directions: Vec<[Vec<f64>; 2]> = Vec::new();
    while dot(&residual, &residual).sqrt() > enough && directions.len() < MOST_PIN_STEPS {
        let (mut direction, mut image) = (residual.clone(), apply(&residual)?);
        for [earlier, earlier_image] in &directions {
            let overlap = dot(&image, earlier_image) / dot(earlier_image, earlier_image);
            add(&mut direction, -overlap, earlier);
            add(&mut image, -overlap, earlier_image);
        }
        let step = dot(&residual, &image) / dot(&image, &image);
        add(&mut solution, step, &direction);
        add(&mut residual, -step, &image);
        directions.push([direction, image]);
    }
    Ok(solution)
}
