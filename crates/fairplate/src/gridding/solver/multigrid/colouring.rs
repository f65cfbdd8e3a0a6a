//! Where the [patch smoother](super::patch_smoother) acts on a level: in windows around the B-splines of the
//! next level that bridge a cut. The windows are coloured greedily, so that those of one colour can be solved
//! at once.

use crate::gridding::space::basis::{Basis, Window};

/// Bridges that lie within so many tensor indices share a window. Tuned: less makes many windows that overlap, and
/// more makes wide ones, whose cost grows as the fourth power of their side.
const TOGETHER: usize = 12;
/// How far a window reaches beyond its bridges: the first of these that can be afforded. Tuned: a narrow margin
/// leaves part of the error outside, and a wide one costs more than the iterations that it saves.
const MARGINS: [usize; 3] = [8, 6, 4];
/// If none can, it is this, and windows of too many coefficients are left out.
const LEAST_MARGIN: usize = 2;
/// The multiplications that a level's windows may take to factorise: for each tensor index of the finest mesh, and
/// in any case. Tuned: with less, many faults get narrow margins and more iterations; with more, setting up takes
/// longer than solving.
const BUDGET_PER_INDEX: f64 = 300.0;
const LEAST_BUDGET: f64 = 2e6;
/// Those that one window of the least margin may take.
const DEAREST_WINDOW: f64 = 1e7;
/// No subcell or penalty joins tensor indices that lie further apart than this.
const APART: usize = 6;

/// Windows of tensor indices, by colour. Those of one colour do not act on one another.
pub type Colours = Vec<Vec<Window>>;

/// The windows around these bridges, which come row by row.
pub fn coloured_windows(bridges: impl Iterator<Item = [usize; 2]>, basis: &Basis, finest_len: usize) -> Colours {
    let budget = (BUDGET_PER_INDEX * finest_len as f64).max(LEAST_BUDGET);
    let mut colours = Colours::new();
    for window in widened(&groups(bridges), basis, budget) {
        let is_near =
            |other: &Window, k: usize| other[k].end + APART > window[k].start && window[k].end + APART > other[k].start;
        let is_clear = |colour: &&mut Vec<Window>| {
            let mut abreast = colour.iter().rev().take_while(|other| other[1].end + TOGETHER + APART > window[1].start);
            !abreast.any(|other| is_near(other, 0) && is_near(other, 1))
        };
        match colours.iter_mut().find(is_clear) {
            Some(colour) => colour.push(window),
            None => colours.push(vec![window]),
        }
    }
    colours
}

/// The rectangles of bridges that lie together, in the order of their first rows.
fn groups(bridges: impl Iterator<Item = [usize; 2]>) -> Vec<Window> {
    let mut groups: Vec<Window> = Vec::new();
    for bridge in bridges {
        let joined = |group: &Window| [0, 1].map(|k| group[k].start.min(bridge[k])..group[k].end.max(bridge[k] + 1));
        let mut near = groups.iter_mut().rev().take_while(|group| group[1].start + TOGETHER > bridge[1]);
        match near.find(|group| joined(group)[0].len() <= TOGETHER) {
            Some(group) => *group = joined(group),
            None => groups.push(bridge.map(|tensor_index| tensor_index..tensor_index + 1)),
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
    afforded
        .unwrap_or_else(|| grown(LEAST_MARGIN).into_iter().filter(|window| cost(window) <= DEAREST_WINDOW).collect())
}
