//! A floor and a ceiling that the plate rests against: an obstacle problem.
//!
//! The nodes where it touches are found by a primal-dual active set method, as in step 41 of deal.II's tutorial.
//! Each round frees [contacts](super::contacts) that draw the plate towards their bound. Of the nodes that pass a
//! bound, it takes in only those that do so further than their neighbours.

use rayon::prelude::*;

use super::{
    contacts::{Bound, Contacts, Node},
    pieces::Piece,
    settling::Settling,
};
use crate::{
    Monitor,
    gridding::{
        error::FitError,
        options::Options,
        solver::{SplineSolution, Unsolved},
    },
    numerics::{memory, simd::vectorised},
};

const MOST_ROUNDS: usize = 1000;
/// While the plate passes a bound by some distance, it is solved to this share of that. Tuned: rougher solves
/// misjudge the multipliers' signs, and finer ones spend iterations on a set that is about to change.
const ROUGHLY: f64 = 0.3;
/// And to this share of what it was last solved to, so that rough solves can't go round in a cycle.
const FINER_EACH_ROUND: f64 = 0.8;
/// Contacts are found to this share of the tolerance, though no more finely than rounding allows. Tuned: a contact
/// that was missed by half the tolerance moved the plate beyond it by up to seven times the tolerance, and a
/// smaller share costs rounds.
const CONTACT_PRECISION: f64 = 1.0 / 32.0;
/// After so many rounds they are found this much more finely. The plate is then peeling off a row of contacts, and all
/// that lies beyond hangs on the sign of the last one's force. Tuned: fewer rounds take in the usual jobs, and slow them.
const PEELING: usize = 40;
const WHEN_PEELING: f64 = 0.1;
const FINEST: f64 = 1e-10;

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
    let (mut slack, mut finest) = ((options.slack / piece.model.scale).max(tolerance / 2.0), tolerance / 4.0);
    let mut excesses = memory::zeros(piece.domain.nodes[0] * piece.domain.nodes[1]);
    let mut peaks_of = |surface: &[f64], slack: f64| {
        find_excesses(piece, surface, &bounds, &mut excesses);
        local_peaks(&excesses, piece.domain.nodes[0], slack)
    };
    let mut peaks = peaks_of(&unbounded.surface, slack);
    if peaks.is_empty() {
        return Ok(unbounded);
    }

    let (mut iterations, mut plate) = (unbounded.iterations, Settling::new(piece, unbounded.surface, finest));
    let (mut contacts, mut solved_to, mut worst) = (Contacts::default(), f64::INFINITY, 0.0);
    for round in 0..MOST_ROUNDS {
        if round == PEELING && !is_loose && WHEN_PEELING * tolerance > FINEST {
            (slack, finest) = (WHEN_PEELING * slack, WHEN_PEELING * finest);
        }
        worst = peaks.iter().fold(0.0, |worst, peak| peak.excess.abs().max(worst));
        solved_to = (ROUGHLY * worst).min(FINER_EACH_ROUND * solved_to).max(finest);
        let passed = |peak: &Violation| (peak.node, if peak.excess > 0.0 { Bound::Ceiling } else { Bound::Floor });
        contacts.take_in(peaks.iter().map(passed), solved_to == finest);

        let target = |(node, bound): (Node, Bound)| {
            let ([min, max], at) = (bounds.at(node), [node.column, node.row]);
            (at, (if bound == Bound::Floor { min } else { max } - piece.trend(at)) / piece.model.scale)
        };
        let progress = |round: usize| 1.0 - 0.85_f64.powi(round as i32);
        let monitor = monitor.stage(progress(round), progress(round + 1));
        let solution = match plate.solve(contacts.held().map(target), solved_to, &monitor) {
            Ok(solution) => solution,
            Err(Unsolved::Contradiction(_)) => break,
            Err(Unsolved::Failed(error)) => return Err(error),
        };
        iterations += solution.iterations;

        if !is_loose {
            contacts.free(&solution.multipliers, solved_to);
        }
        peaks = peaks_of(&solution.surface, slack);
        if peaks.is_empty() && !contacts.has_freed() && solved_to <= if is_loose { finest } else { 4.0 * finest } {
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

/// Sets how far each live node passes a bound, row by row.
fn find_excesses(piece: &Piece, surface: &[f64], bounds: &NodeBounds, excesses: &mut [f64]) {
    let (Piece { domain, model, .. }, basis) = (piece, piece.solver.basis());
    excesses.par_chunks_mut(domain.nodes[0]).enumerate().with_min_len(16).for_each(|(row, excesses)| {
        let runs = &domain.runs[domain.runs.partition_point(|run| run.row < row)..];
        for run in runs.iter().take_while(|run| run.row == row) {
            let (excesses, start) = (&mut excesses[run.columns.clone()], run.columns.start);
            domain.heights_along(run, basis, surface, excesses);
            let (trend, [west, north]) =
                (model.trends[piece.index], piece.in_whole([start, row]).map(|index| index as f64));
            let excess = |k: u32, bend: f64, [min, max]: [f64; 2]| {
                let height = trend.at([west + f64::from(k), north]) + model.scale * bend;
                (height - height.max(min).min(max)) * model.scale.recip()
            };
            let entries = (0..).zip(excesses);
            vectorised!({
                match bounds {
                    NodeBounds::Everywhere(bounds) => entries.for_each(|(k, out)| *out = excess(k, *out, *bounds)),
                    NodeBounds::Varying(all, width) => {
                        entries
                            .zip(&all[row * width + start..])
                            .for_each(|((k, out), &own)| *out = excess(k, *out, own));
                    }
                }
            });
        }
    });
}

/// The nodes that pass a bound by more than `slack`, and by no less than any of their eight neighbours.
fn local_peaks(excesses: &[f64], width: usize, slack: f64) -> Vec<Violation> {
    let of_row = |(row, own): (usize, &[f64])| {
        let rows = &excesses[row.saturating_sub(1) * width..excesses.len().min((row + 2) * width)];
        let mut peaks = Vec::new();
        for (column, &excess) in own.iter().enumerate() {
            let is_lower = |other: &f64| other.abs() <= excess.abs();
            let columns = column.saturating_sub(1)..width.min(column + 2);
            if excess.abs() > slack
                && own[columns.clone()].iter().all(is_lower)
                && rows.chunks_exact(width).all(|row| row[columns.clone()].iter().all(is_lower))
            {
                peaks.push(Violation { node: Node { row, column }, excess });
            }
        }
        peaks
    };
    excesses.par_chunks(width).enumerate().with_min_len(16).map(of_row).collect::<Vec<_>>().concat()
}
