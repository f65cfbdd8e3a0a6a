//! A floor and a ceiling that the plate rests against.
//!
//! The nodes where it touches are found by exchange: each round pins the worst node of every patch
//! that passes a bound, and frees the pins that pull the plate towards theirs.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{
    FitError,
    holds::{Holds, PIN},
    model::Model,
    solver::Solution,
    springs::Spring,
};
use crate::{Monitor, surface::uniform::Cubics};

const MOST_ROUNDS: usize = 200;
/// A node that had to be pinned this often stays pinned, which ends any cycle.
const MOST_RETURNS: u8 = 3;
/// While the plate passes a bound by some distance, it is solved to this share of that.
const ROUGHLY: f64 = 0.01;
/// A contact that is missed by some depth levers the plate beyond it by many times that. So contacts are found
/// to this share of the tolerance, though no more finely than rounding allows.
const LEVERAGE: f64 = 1.0 / 32.0;
const FINEST: f64 = 1e-10;

/// A node, as its row and column.
type Node = (usize, usize);

#[derive(Default)]
struct Contact {
    /// 1 at the ceiling, -1 at the floor, and 0 once it is freed.
    side: f64,
    times: u8,
}

/// Goes on from the solution without bounds.
pub fn bound(
    model: &Model,
    mut solution: Solution,
    bounds: [f64; 2],
    tolerance: f64,
    monitor: &Monitor,
) -> Result<Solution, FitError> {
    let tolerance = (LEVERAGE * tolerance).max(FINEST).min(tolerance);
    let mut contacts: BTreeMap<Node, Contact> = BTreeMap::new();
    let (mut iterations, mut reached, mut freed, mut worst) = (solution.iterations, tolerance, false, 0.0);
    for round in 0..MOST_ROUNDS {
        let breaches = breaches(model, &solution.surface, bounds, tolerance / 2.0);
        if breaches.is_empty() && !freed && reached <= tolerance {
            return Ok(Solution { iterations, ..solution });
        }
        worst = breaches.iter().fold(0.0, |worst, breach| breach.1.abs().max(worst));
        for (node, excess) in breaches {
            let contact = contacts.entry(node).or_default();
            *contact = Contact { side: excess.signum(), times: contact.times.saturating_add(1) };
        }
        let (holds, owners) = pinned(model, &contacts, bounds);
        reached = (ROUGHLY * worst).max(tolerance / 4.0);
        let share = |round: usize| 1.0 - 0.85_f64.powi(round as i32);
        solution = model.solver.solve(
            &holds,
            Some(solution.surface),
            reached,
            &monitor.stage(share(round), share(round + 1)),
        )?;
        if solution.borne.is_empty() && !owners.is_empty() {
            break;
        }
        (iterations, freed) = (iterations + solution.iterations, false);
        for (owner, force) in owners.into_iter().zip(&solution.borne) {
            let contact = owner.and_then(|node| contacts.get_mut(&node));
            if let Some(contact) = contact.filter(|contact| contact.side * force < 0.0 && contact.times < MOST_RETURNS)
            {
                (contact.side, freed) = (0.0, true);
            }
        }
    }
    Err(FitError::NotConverged { iterations, error: worst })
}

/// The data's holds with a pin at each contact, and which contact each pinned height is.
fn pinned(model: &Model, contacts: &BTreeMap<Node, Contact>, bounds: [f64; 2]) -> (Holds, Vec<Option<Node>>) {
    let mut holds = model.holds.clone();
    let pin = |(&(j, i), contact): (&Node, &Contact)| {
        let trend = model.trends[model.plan.piece([i, j])].at([i as f64, j as f64]);
        let target = (bounds[usize::from(contact.side > 0.0)] - trend) / model.scale;
        (Spring { site: model.plan.site(model.solver.basis(), [i, j], [0.0; 2]), stiffness: PIN, target }, Some((j, i)))
    };
    let touching = contacts.iter().filter(|(_, contact)| contact.side != 0.0).map(pin);
    let mut pins: Vec<_> = holds.pinned.heights.iter().map(|&spring| (spring, None)).chain(touching).collect();
    pins.sort_by_key(|(spring, _)| spring.site.element);
    let owners;
    (holds.pinned.heights, owners) = pins.into_iter().unzip();
    (holds, owners)
}

/// The nodes that pass a bound by more than `slack`, and by no less than their neighbours, with how far.
fn breaches(model: &Model, surface: &[f64], [min, max]: [f64; 2], slack: f64) -> Vec<(Node, f64)> {
    let basis = model.solver.basis();
    let runs = model.plan.runs.par_iter().flat_map_iter(|run| {
        run.columns.clone().filter_map(|i| {
            let site = model.plan.site(basis, [i, run.row], [0.0; 2]);
            let bend = site.height(&Cubics::UNIFORM).sum(&basis.gather(site.element, surface));
            let height = model.trends[run.piece].at([i as f64, run.row as f64]) + model.scale * bend;
            let excess = (height - height.clamp(min, max)) / model.scale;
            (excess.abs() > slack).then_some(((run.row, i), excess))
        })
    });
    let all: Vec<(Node, f64)> = runs.collect();
    let is_worst = |&&((j, i), excess): &&(Node, f64)| {
        [j, j + 1, j.wrapping_sub(1)].into_iter().all(|row| {
            let first = all.partition_point(|other| other.0 < (row, i.saturating_sub(1)));
            all[first..].iter().take_while(|other| other.0 <= (row, i + 1)).all(|other| other.1.abs() <= excess.abs())
        })
    };
    let peaks = all
        .par_windows(2)
        .filter(|pair| pair[1].0 != (pair[0].0.0, pair[0].0.1 + 1) || pair[0].1.abs() >= pair[1].1.abs());
    peaks.map(|pair| &pair[0]).chain(all.last()).filter(is_worst).copied().collect()
}
