//! The nodes at which a plate is held to a bound, and which of them to free.
//!
//! As a rule each round frees every contact that draws the plate, and takes in new ones too. That is quick, but can go
//! round in a cycle. Once it does, the rounds are those of Lawson and Hanson's method for non-negative least squares,
//! which can't: the forces move from a set that all push towards the new ones, until the first would draw. Only that
//! contact is freed, and none is taken in until all push again.

use std::collections::BTreeMap;

use crate::numerics::kd_tree::KdTree;

/// The rounds are taken to cycle once the finest solves took a node in so often. Tuned: less takes the slower way where
/// the quick one would have done, and more lets a cycle run for longer.
const CYCLE: u8 = 3;
/// One that still comes back may bear too little to tell the sign. From so many times on, a force under the tolerance of the
/// solve does not count. Tuned: less keeps contacts that truly draw, and the plate beyond them is then far off.
const UNDECIDED: u8 = 16;
/// A peak waits if a contact was just freed within this share of the way to any that stays. Tuned: at a half, pulls still
/// creep along, and at one, peaks on a line of contacts wait for nothing.
const NEAR_THE_FREED: f64 = 0.8;

/// Nodes sort row by row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    pub row: usize,
    pub column: usize,
}

impl Node {
    fn place(&self) -> [f64; 2] {
        [self.column as f64, self.row as f64]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Bound {
    Floor,
    Ceiling,
}

/// A node that passes a bound further than its neighbours do.
pub struct Peak {
    pub node: Node,
    pub bound: Bound,
    /// The length, in cells, over which the plate is free to bend there.
    pub span: f64,
}

struct Contact {
    bound: Bound,
    /// Its push in the last set of forces that had no pull.
    push: f64,
}

#[derive(Default)]
pub struct Contacts {
    held: BTreeMap<Node, Contact>,
    /// How often the finest solves took each node in.
    returns: BTreeMap<Node, u8>,
    has_cycled: bool,
    /// Those that the last round freed.
    freed: Vec<Node>,
}

impl Contacts {
    pub fn held(&self) -> impl Iterator<Item = (Node, Bound)> {
        self.held.iter().map(|(&node, contact)| (node, contact.bound))
    }

    pub fn has_freed(&self) -> bool {
        !self.freed.is_empty()
    }

    /// Takes in some peaks, unless it is not their turn.
    ///
    /// A contact that draws the plate raises peaks beside it, which go when it does. To hold one would only move the pull
    /// there, and it would creep along by a node in each round. So a peak waits if what held the plate nearest to it, data included,
    /// was just freed.
    ///
    /// Returns the widest gap, in cells, between a new contact and what held the plate before.
    pub fn take_in(&mut self, peaks: &[Peak], is_finest: bool) -> f64 {
        if self.has_cycled && self.has_freed() {
            return 0.0;
        }
        let freed = KdTree::new(self.freed.iter().map(Node::place));
        let held = KdTree::new(self.held.keys().map(Node::place));
        let mut widest = 0.0;
        for &Peak { node, bound, span } in peaks {
            let distance =
                |tree: &KdTree| tree.nearest(node.place(), 1).first().map_or(f64::INFINITY, |it| it.square.sqrt());
            let gap = distance(&held);
            if distance(&freed) <= (NEAR_THE_FREED * gap).min(span / 2.0) {
                continue;
            }
            widest = gap.min(span).max(widest);
            self.held.insert(node, Contact { bound, push: 0.0 });
            if is_finest {
                let returns = self.returns.entry(node).or_default();
                *returns = returns.saturating_add(1);
                self.has_cycled |= *returns >= CYCLE;
            }
        }
        widest
    }

    /// Frees contacts that draw the plate towards their bound, which can only push. A multiplier is the upward force
    /// that a contact bears.
    pub fn free(&mut self, multipliers: &[f64], solved_to: f64) {
        let push = |((node, contact), &multiplier): ((&Node, &Contact), &f64)| {
            let push = if contact.bound == Bound::Floor { -multiplier } else { multiplier };
            let is_undecided = self.returns.get(node).is_some_and(|&returns| returns >= UNDECIDED);
            if is_undecided && push > -solved_to { push.max(0.0) } else { push }
        };
        let pushes: Vec<f64> = self.held.iter().zip(multipliers).map(push).collect();
        // The share of the way to its new force at which a contact would start to draw.
        let turning = |contact: &Contact, push: f64| {
            if push < 0.0 { contact.push / (contact.push - push) } else { f64::INFINITY }
        };
        let mut share = 1.0;
        if self.has_cycled {
            share =
                self.held.values().zip(&pushes).map(|(contact, &push)| turning(contact, push)).fold(share, f64::min);
        }
        let mut pushes = pushes.into_iter();
        self.freed.clear();
        self.held.retain(|&node, contact| {
            let push = pushes.next().unwrap_or_default();
            let stays = turning(contact, push) > share;
            contact.push = (contact.push + share * (push - contact.push)).max(0.0);
            self.freed.extend((!stays).then_some(node));
            stays
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::banded::Banded;

    const SIZE: usize = 6;
    type Vector = [f64; SIZE];

    /// A plate that passes a ceiling by `excess` when nothing holds it, and gives by `compliance` under forces.
    struct Problem {
        compliance: [Vector; SIZE],
        excess: Vector,
    }

    impl Problem {
        /// Its compliance has all but the rank three, as that of neighbouring nodes has.
        fn new(seed: usize) -> Self {
            let number = |k: usize| (((seed * 97 + k) * (seed + 3 * k + 1)) as f64).sin();
            let product = |a: usize, b: usize| (0..3).map(|k| number(3 * a + k) * number(3 * b + k)).sum::<f64>();
            let compliance = std::array::from_fn(|a| std::array::from_fn(|b| product(a, b) + 0.01 * f64::from(a == b)));
            Self { compliance, excess: std::array::from_fn(|k| number(20 + k)) }
        }

        /// The pushes that hold some nodes to the ceiling, and the excess that they leave at all.
        fn solve(&self, held: &[usize]) -> (Vec<f64>, Vector) {
            let mut matrix = Banded::new(held.len(), SIZE);
            for (row, &a) in held.iter().enumerate() {
                held[row..].iter().zip(matrix.row(row)).for_each(|(&b, entry)| *entry = self.compliance[a][b]);
            }
            let mut pushes: Vec<f64> = held.iter().map(|&k| self.excess[k]).collect();
            matrix.factorise().unwrap().solve(&mut pushes);
            let given = |a: usize| held.iter().zip(&pushes).map(|(&b, push)| self.compliance[a][b] * push).sum::<f64>();
            let left = std::array::from_fn(|a| self.excess[a] - given(a));
            (pushes, left)
        }

        fn by_trying_all(&self) -> Vec<usize> {
            let mut sets = (0..1 << SIZE).map(|bits| Vec::from_iter((0..SIZE).filter(|k| bits >> k & 1 == 1)));
            let is_right = |held: &Vec<usize>| {
                let (pushes, left) = self.solve(held);
                pushes.iter().all(|&push| push >= 0.0) && left.iter().all(|&excess| excess < 1e-9)
            };
            sets.find(is_right).unwrap()
        }
    }

    #[test]
    fn a_peak_waits_if_its_nearest_support_was_just_freed() {
        let peak = |column, span| Peak { node: Node { row: 0, column }, bound: Bound::Ceiling, span };
        let mut contacts = Contacts::default();
        contacts.take_in(&[peak(0, 100.0), peak(50, 100.0)], false);
        contacts.free(&[1.0, -1.0], 1e-12);
        let gap = contacts.take_in(&[peak(10, 100.0), peak(40, 100.0), peak(60, 3.0)], false);
        assert_eq!((Vec::from_iter(contacts.held().map(|(node, _)| node.column)), gap), (vec![0, 10, 60], 10.0));
    }

    #[test]
    fn the_right_contacts_are_found_even_where_the_quick_rounds_cycle() {
        let mut cycles = 0;
        for problem in (0..3000).map(Problem::new) {
            let (mut contacts, mut left) = (Contacts::default(), problem.excess);
            let held = |contacts: &Contacts| Vec::from_iter(contacts.held().map(|(node, _)| node.column));
            for _ in 0..60 {
                let passing = (0..SIZE).filter(|&k| left[k] > 1e-9);
                let peak = |column| Peak { node: Node { row: 0, column }, bound: Bound::Ceiling, span: 0.5 };
                contacts.take_in(&Vec::from_iter(passing.map(peak)), true);
                let pushes;
                (pushes, left) = problem.solve(&held(&contacts));
                contacts.free(&pushes, 1e-12);
            }
            assert_eq!(held(&contacts), problem.by_trying_all());
            cycles += usize::from(contacts.has_cycled);
        }
        assert!(cycles > 10, "{cycles}");
    }
}
