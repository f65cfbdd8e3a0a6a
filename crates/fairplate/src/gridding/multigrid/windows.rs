//! Where a level is solved [exactly](super::spots): around the slots that the next one welds.

use crate::gridding::basis::{Basis, Window};

/// Welds that lie within so many slots share a window.
const TOGETHER: usize = 12;
/// How far a window reaches beyond its welds: the first of these that can be afforded.
const MARGINS: [usize; 4] = [11, 8, 6, 4];
/// If none can, it is this, and windows of too many coefficients are left out.
const LEAST_MARGIN: usize = 2;
/// The multiplications that a level's windows may take to factorise: for each slot of the finest mesh,
/// and in any case.
const AFFORDABLE: [f64; 2] = [300.0, 1e7];
/// No element or tie joins slots that lie further apart than this.
const APART: usize = 6;

/// Windows of slots. Those of one round do not act on one another, so they can be solved at once.
pub type Rounds = Vec<Vec<Window>>;

/// The windows around these welds, which come row by row.
pub fn rounds(welds: impl Iterator<Item = [usize; 2]>, basis: &Basis, finest_slots: usize) -> Rounds {
    let budget = (AFFORDABLE[0] * finest_slots as f64).max(AFFORDABLE[1]);
    let mut rounds = Rounds::new();
    for window in widened(&groups(welds), basis, budget) {
        let is_near =
            |other: &Window, k: usize| other[k].end + APART > window[k].start && window[k].end + APART > other[k].start;
        let is_clear = |round: &&mut Vec<Window>| {
            let mut abreast = round.iter().rev().take_while(|other| other[1].end + TOGETHER + APART > window[1].start);
            !abreast.any(|other| is_near(other, 0) && is_near(other, 1))
        };
        match rounds.iter_mut().find(is_clear) {
            Some(round) => round.push(window),
            None => rounds.push(vec![window]),
        }
    }
    rounds
}

/// The rectangles of welds that lie together, in the order of their first rows.
fn groups(welds: impl Iterator<Item = [usize; 2]>) -> Vec<Window> {
    let mut groups: Vec<Window> = Vec::new();
    for weld in welds {
        let joined = |group: &Window| [0, 1].map(|k| group[k].start.min(weld[k])..group[k].end.max(weld[k] + 1));
        let mut near = groups.iter_mut().rev().take_while(|group| group[1].start + TOGETHER > weld[1]);
        match near.find(|group| joined(group)[0].len() <= TOGETHER) {
            Some(group) => *group = joined(group),
            None => groups.push(weld.map(|slot| slot..slot + 1)),
        }
    }
    groups
}

fn widened(groups: &[Window], basis: &Basis, budget: f64) -> Vec<Window> {
    let grown = |margin: usize| {
        let grow = |group: &Window| {
            [0, 1].map(|k| group[k].start.saturating_sub(margin)..(group[k].end + margin).min(basis.cells[k] + 3))
        };
        groups.iter().map(grow).collect::<Vec<Window>>()
    };
    // Each coefficient meets those of three rows, and the cost grows as the square of their number.
    let cost = |window: &Window| {
        let count = basis.ids_within(window).count() as f64;
        count * (3.0 * count / window[1].len() as f64).powi(2) / 2.0
    };
    let afforded = MARGINS.into_iter().map(grown).find(|all| all.iter().map(cost).sum::<f64>() <= budget);
    afforded.unwrap_or_else(|| grown(LEAST_MARGIN).into_iter().filter(|window| cost(window) <= AFFORDABLE[1]).collect())
}
