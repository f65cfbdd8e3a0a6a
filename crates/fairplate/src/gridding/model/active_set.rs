//! A floor and a ceiling that the plate rests against: an obstacle problem.
//!
//! The nodes where it touches are found by a primal-dual active set method, as in step 41 of deal.II's tutorial.
//! Each round frees [contacts](super::contacts) that draw the plate towards their bound, and takes in the peaks among the
//! [violations](super::violations). The plate is not converged in between: as a rule a round takes one iteration.

use super::{contacts::Contacts, pieces::Piece, violations::Violations};
use crate::{
    Monitor,
    gridding::{
        error::FitError,
        options::Options,
        solver::{Unsolved, settling::Settling},
    },
};

const MOST_ROUNDS: usize = 1000;
/// While the plate passes a bound by some distance, a round ends with a correction of up to this many times that. Tuned:
/// with less, rounds spend a second iteration on contacts that are about to change.
const ROUGHLY: f64 = 6.0;
/// Each round is also solved to this share of the one before, so that rough multipliers can't go round in a cycle. That goes
/// on beyond the precision of the contacts, down to the next share of it.
const FINER_EACH_ROUND: f64 = 0.7;
const FINEST_SHARE: f64 = 0.03;
/// Contacts are found to this share of the tolerance, though no more finely than rounding allows. Tuned: a contact
/// that was missed by half the tolerance moved the plate beyond it by up to seven times the tolerance, and a
/// smaller share costs rounds.
const CONTACT_PRECISION: f64 = 1.0 / 32.0;
/// Fewer contacts than this share the hold on what lies beyond them, so each is found more finely in proportion, down to the
/// next share. Tuned: without that, a long strip ends beyond the tolerance, and a greater number costs rounds.
const MANY_CONTACTS: f64 = 300.0;
const WHEN_FEW: f64 = 0.1;
const FINEST: f64 = 1e-10;
/// A start that passes a bound by this share of the data's range is not worth solving without it. Tuned: more spends
/// iterations that the rounds would have done anyway, and less takes the start's own errors for contacts.
const FAR_OUT: f64 = 0.01;

pub struct ActiveSet<'a> {
    piece: &'a Piece<'a>,
    options: &'a Options,
    violations: Violations<'a>,
}

impl<'a> ActiveSet<'a> {
    pub fn new(piece: &'a Piece, options: &'a Options) -> Self {
        Self { piece, options, violations: Violations::new(piece, options) }
    }

    /// Where the bounds have some slack, contacts are only ever taken in, which takes few rounds.
    fn is_loose(&self) -> bool {
        self.options.slack > 0.0
    }

    /// Whether the rounds may begin with a plate that is yet to be solved.
    pub fn can_begin_with(&mut self, start: &Settling) -> bool {
        self.piece.model.has_range && !self.is_loose() && !self.violations.find(start.parts(), FAR_OUT).0.is_empty()
    }

    /// Goes on from such a start, or from the solution without bounds.
    pub fn settle(mut self, plate: &mut Settling, tolerance: f64, monitor: &Monitor) -> Result<(), FitError> {
        let (Self { piece, options, .. }, is_loose) = (&self, self.is_loose());
        let share = if is_loose { 1.0 } else { CONTACT_PRECISION * firmness(piece, options) };
        let precision = (share * tolerance).max(FINEST).min(tolerance);
        let finest = (FINEST_SHARE * precision).max(FINEST).min(precision);
        let slack = if is_loose { (options.slack / piece.model.scale).max(2.0 * tolerance) } else { precision / 2.0 };
        let (mut peaks, mut worst) = self.violations.find(plate.parts(), slack);
        if peaks.is_empty() {
            return Ok(());
        }

        let (mut contacts, mut solved_to) = (Contacts::default(), f64::INFINITY);
        for round in 0..MOST_ROUNDS {
            solved_to = (ROUGHLY * worst).max(precision).min(FINER_EACH_ROUND * solved_to).max(finest);
            let gap = contacts.take_in(&peaks, solved_to <= precision);
            let pins = contacts.held().map(|contact| self.violations.pin(contact)).collect();
            plate.pin(pins, gap, [solved_to, precision]);

            let progress = |round: usize| 1.0 - 0.85_f64.powi(round as i32);
            match plate.solve(solved_to, &monitor.stage(progress(round), progress(round + 1))) {
                Ok(_) if is_loose => {}
                Ok(multipliers) => contacts.free(&multipliers, solved_to),
                Err(Unsolved::Contradiction(_)) => break,
                Err(Unsolved::Failed(error)) => return Err(error),
            }
            let share =
                if is_loose { 1.0 } else { (contacts.held().count() as f64 / MANY_CONTACTS).clamp(WHEN_FEW, 1.0) };
            (peaks, worst) = self.violations.find(plate.parts(), (share * slack).max(finest / 2.0));
            if peaks.is_empty() && !contacts.has_freed() && solved_to <= precision {
                return Ok(());
            }
        }
        Err(FitError::NotConverged { iterations: plate.iterations, error: worst })
    }
}

/// A piece that is smoothed over far more than its width is all but free to tilt. The forces at its contacts are
/// then smaller by this factor, and must be found so much more finely to tell their signs.
fn firmness(piece: &Piece, options: &Options) -> f64 {
    let width = piece.domain.nodes[0].min(piece.domain.nodes[1]) as f64 * piece.model.mesh.unit;
    options.smoothing().map_or(1.0, |length| (2.0 * width / length).powi(4).min(1.0))
}
