//! A floor and a ceiling that the plate rests against: an obstacle problem.
//!
//! The nodes where it touches are found by a primal-dual active set method, as in step 41 of deal.II's tutorial.
//! Each round frees the contacts whose multipliers draw the plate towards their bound. Of the nodes that pass a
//! bound, it takes in only those that do so further than their neighbours.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{pieces::Piece, settling::Settling};
use crate::{
    Monitor,
    gridding::{
        error::FitError,
        options::Options,
        solver::{SplineSolution, Unsolved},
        space::domain::Run,
    },
};

const MOST_ROUNDS: usize = 200;
/// A node that the finest solves had to take in this often stays, which ends any cycle. Tuned: less keeps contacts that a later
/// round would rightly free, and more lets a cycle run for longer.
const MOST_RETURNS: u8 = 3;
/// While the plate passes a bound by some distance, it is solved to this share of that. Tuned: rougher solves
/// misjudge the multipliers' signs, and finer ones spend iterations on a set that is about to change.
const ROUGHLY: f64 = 0.3;
/// And to this share of what it was last solved to, so that rough solves can't go round in a cycle.
const FINER_EACH_ROUND: f64 = 0.8;
/// Contacts are found to this share of the tolerance, though no more finely than rounding allows. Tuned: a contact
/// that was missed by half the tolerance moved the plate beyond it by up to seven times the tolerance, and a
/// smaller share costs rounds.
const CONTACT_PRECISION: f64 = 1.0 / 32.0;
const FINEST: f64 = 1e-10;

/// Nodes sort row by row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    row: usize,
    column: usize,
}

#[derive(Clone, Copy)]
enum Bound {
    Floor,
    Ceiling,
}

#[derive(Default)]
struct Contact {
    /// `None` once it is freed.
    bound: Option<Bound>,
    /// How often the finest solves took it in.
    times: u8,
}

impl Contact {
    /// A bound can only push. The multiplier is the upward force that the contact bears.
    fn should_be_freed(&self, multiplier: f64) -> bool {
        let draws = match self.bound {
            Some(Bound::Floor) => multiplier > 0.0,
            Some(Bound::Ceiling) => multiplier < 0.0,
            None => false,
        };
        draws && self.times < MOST_RETURNS
    }
}

/// A node that passes a bound.
#[derive(Clone, Copy)]
struct Violation {
    node: Node,
    /// How far: positive above the ceiling, and negative below the floor.
    excess: f64,
}

/// The least and greatest height at each node, less any drift.
enum NodeBounds {
    Everywhere([f64; 2]),
    /// Row by row, with so many in a row.
    Varying(Vec<[f64; 2]>, usize),
}

impl NodeBounds {
    fn new(piece: &Piece, options: &Options) -> Self {
        let Piece { model, domain, .. } = piece;
        if model.drift.is_none() && options.limits.is_empty() {
            return Self::Everywhere(options.bounds());
        }
        let [width, height] = domain.nodes;
        let at = |node: [usize; 2]| {
            if domain.is_live(node) { model.bounds_at(piece.in_whole(node), options) } else { [0.0; 2] }
        };
        Self::Varying((0..width * height).into_par_iter().map(|k| at([k % width, k / width])).collect(), width)
    }

    #[inline]
    fn at(&self, node: Node) -> [f64; 2] {
        match self {
            Self::Everywhere(bounds) => *bounds,
            Self::Varying(all, width) => all[node.row * width + node.column],
        }
    }
}

/// Goes on from the solution without bounds.
pub fn solve_within_bounds(
    piece: &Piece,
    unbounded: SplineSolution,
    options: &Options,
    tolerance: f64,
    monitor: &Monitor,
) -> Result<SplineSolution, FitError> {
    let bounds = NodeBounds::new(piece, options);
    // Where the bounds have some slack, contacts are only ever taken in, which takes few rounds.
    let is_loose = options.slack > 0.0;
    let precision = CONTACT_PRECISION * firmness(piece, options);
    let tolerance = if is_loose { 4.0 * tolerance } else { (precision * tolerance).max(FINEST).min(tolerance) };
    let (slack, finest) = ((options.slack / piece.model.scale).max(tolerance / 2.0), tolerance / 4.0);
    let mut found = violations(piece, &unbounded.surface, &bounds, slack);
    if found.is_empty() {
        return Ok(unbounded);
    }

    let (mut iterations, mut plate) = (unbounded.iterations, Settling::new(piece, unbounded.surface, finest));
    let mut contacts: BTreeMap<Node, Contact> = BTreeMap::new();
    let (mut solved_to, mut worst) = (f64::INFINITY, 0.0);
    for round in 0..MOST_ROUNDS {
        worst = found.iter().fold(0.0, |worst, violation| violation.excess.abs().max(worst));
        solved_to = (ROUGHLY * worst).min(FINER_EACH_ROUND * solved_to).max(finest);
        for Violation { node, excess } in local_peaks(&found) {
            let contact = contacts.entry(node).or_default();
            contact.bound = Some(if excess > 0.0 { Bound::Ceiling } else { Bound::Floor });
            contact.times = contact.times.saturating_add(u8::from(solved_to == finest));
        }

        let target = |(&node, contact): (&Node, &Contact)| {
            let ([min, max], at) = (bounds.at(node), [node.column, node.row]);
            let height = if matches!(contact.bound?, Bound::Floor) { min } else { max };
            Some((at, (height - piece.trend(at)) / piece.model.scale))
        };
        let progress = |round: usize| 1.0 - 0.85_f64.powi(round as i32);
        let monitor = monitor.stage(progress(round), progress(round + 1));
        let solution = match plate.solve(contacts.iter().filter_map(target), solved_to, &monitor) {
            Ok(solution) => solution,
            Err(Unsolved::Contradiction(_)) => break,
            Err(Unsolved::Failed(error)) => return Err(error),
        };
        iterations += solution.iterations;

        let mut any_freed = false;
        let held = contacts.values_mut().filter(|contact| contact.bound.is_some());
        for (contact, &multiplier) in held.zip(&solution.multipliers) {
            if !is_loose && contact.should_be_freed(multiplier) {
                (contact.bound, any_freed) = (None, true);
            }
        }
        found = violations(piece, &solution.surface, &bounds, slack);
        if found.is_empty() && !any_freed && solved_to <= if is_loose { finest } else { tolerance } {
            return Ok(SplineSolution { iterations, ..solution });
        }
    }
    Err(FitError::NotConverged { iterations, error: worst })
}

/// A piece that is smoothed over far more than its width is all but free to tilt. The forces at its contacts are
/// then smaller by this factor, and must be found so much more finely to tell their signs.
fn firmness(piece: &Piece, options: &Options) -> f64 {
    let width = piece.domain.nodes[0].min(piece.domain.nodes[1]) as f64 * piece.model.mesh.unit;
    options.smoothing().map_or(1.0, |length| (2.0 * width / length).powi(4).min(1.0))
}

/// The nodes that pass a bound by more than `slack`, in order.
fn violations(piece: &Piece, surface: &[f64], bounds: &NodeBounds, slack: f64) -> Vec<Violation> {
    let scale = piece.model.scale;
    let of_run = |run: &Run| {
        let (row, mut found) = (run.row, Vec::new());
        for (column, bend) in run.columns.clone().zip(piece.domain.heights_along(run, piece.solver.basis(), surface)) {
            let height = piece.trend([column, row]) + scale * bend;
            let [min, max] = bounds.at(Node { row, column });
            if height < min - slack * scale || height > max + slack * scale {
                found.push(Violation { node: Node { row, column }, excess: (height - height.clamp(min, max)) / scale });
            }
        }
        found
    };
    piece.domain.runs.par_iter().map(of_run).collect::<Vec<_>>().concat()
}

/// Those that are no less than any of their eight neighbours.
fn local_peaks(all: &[Violation]) -> Vec<Violation> {
    let is_peak = |&&Violation { node, excess }: &&Violation| {
        [node.row, node.row + 1, node.row.wrapping_sub(1)].into_iter().all(|row| {
            let west = Node { row, column: node.column.saturating_sub(1) };
            let east = Node { row, column: node.column + 1 };
            let from_west = &all[all.partition_point(|other| other.node < west)..];
            from_west.iter().take_while(|other| other.node <= east).all(|other| other.excess.abs() <= excess.abs())
        })
    };
    // A look at the next in the list rules out many without a search.
    let is_below_next = |own: &Violation, next: &Violation| {
        next.node == Node { column: own.node.column + 1, ..own.node } && own.excess.abs() < next.excess.abs()
    };
    let candidates = all.par_windows(2).filter(|pair| !is_below_next(&pair[0], &pair[1])).map(|pair| &pair[0]);
    candidates.chain(all.last()).filter(is_peak).copied().collect()
}
