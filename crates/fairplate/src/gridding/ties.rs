//! Ties for the coefficients that lie beyond the plate's nodes.
//!
//! MMS knows only the heights at the nodes, and the spline has a ring of further coefficients
//! beyond every edge and cut. Each of those is tied to the straight extension of its neighbours.
//! There is just one tie to each, so any heights at the nodes can be had with all ties slack: they
//! add nothing to the plate's stiffness, and only shape the surface between the outermost nodes.

use super::{
    basis::{Basis, Element},
    plan::Plan,
    sparse::{Entry, Rows},
};
use crate::walls::CORNERS;

/// A difference of three or four coefficients that vanishes on a plane, as ids and weights.
type Rule = [(usize, f64); 4];

/// The stiffness matrix of the ties.
pub fn ties(plan: &Plan, basis: &Basis) -> Rows {
    let mut loose = vec![false; basis.len()];
    let mut rim = basis.rim();
    rim.iter().flat_map(|&element| basis.ids(element)).for_each(|id| loose[id] = !stands_on_plate(id, plan, basis));

    let mut entries = Vec::new();
    let mut tie = |row: &[(usize, f64)], stiffness: f64| {
        let terms = || row.iter().filter(|term| term.1 != 0.0);
        entries.extend(terms().flat_map(|a| terms().map(|b| -> Entry { (a.0, b.0, stiffness * a.1 * b.1) })));
    };
    strait_rules(plan, basis).iter().for_each(|rule| tie(rule, 1.0));
    loop {
        rim.retain(|&element| basis.ids(element).iter().any(|&id| loose[id]));
        let mut rules: Vec<Rule> = rim.iter().flat_map(|&element| extensions(basis.ids(element), &loose)).collect();
        if rules.is_empty() {
            return Rows::from_entries(entries);
        }
        rules.sort_by_key(|rule| (rule[0].0, is_twist(rule), rule.map(|term| term.0)));
        rules.dedup();
        for offered in rules.chunk_by(|a, b| a[0].0 == b[0].0) {
            // All the rules of the best kind count alike, so that no direction is favoured.
            let count = offered.iter().take_while(|rule| is_twist(rule) == is_twist(&offered[0])).count();
            tie(offered[..count].as_flattened(), 1.0 / (count * count) as f64);
            loose[offered[0][0].0] = false;
        }
    }
}

/// Whether a coefficient is the one at a node through which beams pass.
fn stands_on_plate(id: usize, plan: &Plan, basis: &Basis) -> bool {
    let node = basis.home(id).map(|slot| slot.wrapping_sub(1));
    (0..2).all(|axis| node[axis] < plan.nodes[axis]) && plan.is_plate(node) && {
        let element = plan.site(basis, node, [0.0; 2]).element;
        basis.id(element, place(element, node)) == id
    }
}

/// Which of an element's sixteen coefficients is the one at a corner of it.
fn place(element: Element, node: [usize; 2]) -> usize {
    4 * (node[1] + 1 - element.cell()[1]) + node[0] + 1 - element.cell()[0]
}

/// The rules within one element that give a loose coefficient, named first, from fixed ones.
fn extensions(ids: [usize; 16], loose: &[bool]) -> impl Iterator<Item = Rule> {
    (0..16).filter(move |&k| loose[ids[k]]).flat_map(move |k| {
        let inwards = |step: isize| if k as isize / step % 4 < 2 { step } else { -step };
        let at = move |step: isize| ids[k.wrapping_add_signed(step)];
        let [x, y] = [inwards(1), inwards(4)];
        let straight = [x, y].map(|step| [(at(0), 1.0), (at(step), -2.0), (at(2 * step), 1.0), (at(step), 0.0)]);
        let rules = straight.into_iter().chain([twist([at(0), at(x), at(y), at(x + y)])]);
        rules.filter(|rule| rule[1..].iter().all(|term| !loose[term.0]))
    })
}

fn twist(square: [usize; 4]) -> Rule {
    [(square[0], 1.0), (square[1], -1.0), (square[2], -1.0), (square[3], 1.0)]
}

fn is_twist(rule: &Rule) -> bool {
    rule[3].1 != 0.0
}

/// A strait too narrow for a whole cell has nodes but no beams. Every difference around those
/// nodes is tied, so that it still joins what lies at its ends.
fn strait_rules(plan: &Plan, basis: &Basis) -> Vec<Rule> {
    let corners = basis.parts.iter().flat_map(|part| {
        (0..4).filter(|k| part.corners & (1 << k) != 0).map(|k| [0, 1].map(|axis| part.cell[axis] + CORNERS[k][axis]))
    });
    let mut nodes: Vec<[usize; 2]> = corners.filter(|&node| !plan.is_plate(node)).collect();
    nodes.sort_unstable();
    nodes.dedup();
    let rules_at = |node| {
        let element = plan.site(basis, node, [0.0; 2]).element;
        let at = |step: isize| basis.id(element, place(element, node).wrapping_add_signed(step));
        let straight = [1, 4].map(|step| [(at(-step), 1.0), (at(0), -2.0), (at(step), 1.0), (at(0), 0.0)]);
        let twists = [(1, 4), (1, -4), (-1, 4), (-1, -4)].map(|(x, y)| twist([at(0), at(x), at(y), at(x + y)]));
        straight.into_iter().chain(twists).map(|rule| rule.map(|(id, weight)| (id, weight / 2.0)))
    };
    nodes.into_iter().flat_map(rules_at).collect()
}
