//! The whole system: whole elements, the rim and the constraints.
//!
//! Each knot has seven unknowns, used or not: its coefficient, and the poses of its element's west
//! and south sides. The constraints' forces come last. The terms are kept by knot, so that the
//! multifrontal solver dissects the knots as it does a rectangle's elements.

use std::collections::HashMap;

use super::{
    constraints::Constraint,
    form::{NEAR, OWN, neighbourhood},
    properties::Properties,
    rim::Rim,
    stencil::{Nodal, Node},
};
use crate::{
    element::{Element, Material},
    plate::{
        mesh::Cell,
        multifrontal::{Assembly, Block, Dense, Indices},
        outlined::geometry::partition::Partition,
        side::Side,
    },
};

const PER_KNOT: usize = 7;
/// The unknowns that the terms at a knot can reach: its neighbourhood, then its element's four sides.
const LOCAL: usize = NEAR + 12;

pub(crate) struct Equations<'a> {
    pub partition: &'a Partition,
    pub properties: &'a Properties,
    pub constraints: Vec<Constraint>,
    rim: Rim,
    /// At each knot that has any: the constraints' shares in its nodes, in the order of the constraints.
    shares: HashMap<usize, Vec<Shares>>,
    /// At each knot, a bit for each local unknown that its terms use.
    used: Vec<u64>,
    coefficient_reaches: Vec<Block>,
    constraint_reaches: Vec<Block>,
    likenesses: Vec<usize>,
}

/// One constraint's shares in the two nodes at a knot.
#[derive(Clone, Copy, Default)]
struct Shares {
    constraint: usize,
    /// In its functional, and in its load.
    element: [f64; 2],
    coefficient: [f64; 2],
}

/// What bends a plate.
#[derive(Clone)]
pub(crate) struct Loading {
    pub forces: Nodal,
    /// The height of each constraint.
    pub heights: Vec<f64>,
}

/// A bent plate.
pub(crate) struct Deflection {
    pub elements: Vec<Element>,
    pub heights: Nodal,
    pub constraint_forces: Vec<f64>,
}

impl<'a> Equations<'a> {
    pub fn new(partition: &'a Partition, properties: &'a Properties, rim: Rim, constraints: Vec<Constraint>) -> Self {
        let shares = shares_by_knot(partition, &constraints);
        let mut equations = Self {
            partition,
            properties,
            constraints,
            rim,
            shares,
            used: Vec::new(),
            coefficient_reaches: Vec::new(),
            constraint_reaches: Vec::new(),
            likenesses: Vec::new(),
        };
        equations.used = (0..partition.knots.len()).map(|knot| equations.used_at(knot)).collect();
        equations.find_reaches();
        equations.likenesses = equations.first_of_each_kind();
        equations
    }

    pub fn first_constraint(&self) -> usize {
        PER_KNOT * self.partition.knots.len()
    }

    /// The index of each local unknown of a knot.
    fn indices_at(&self, knot: usize) -> [usize; LOCAL] {
        let knots = &self.partition.knots;
        let near = neighbourhood(knots, knot);
        let sides = [(knot, 1), (knots.beside(knot, [1, 0]), 1), (knot, 4), (knots.beside(knot, [0, 1]), 4)];
        std::array::from_fn(|k| match k.checked_sub(NEAR) {
            None => PER_KNOT * near[k],
            Some(k) => PER_KNOT * sides[k / 3].0 + sides[k / 3].1 + k % 3,
        })
    }

    fn used_at(&self, knot: usize) -> u64 {
        let bits = |uses: &dyn Fn(usize) -> bool| (0..NEAR).filter(|&k| uses(k)).fold(0, |bits, k| bits | 1 << k);
        let mut used: u64 = self.rim.matrices[knot].as_ref().map_or(0, |matrix| bits(&|k| matrix.uses(k)));
        if self.shares.get(&knot).is_some_and(|shares| shares.iter().any(|shares| shares.coefficient != [0.0; 2])) {
            used |= 1 << OWN;
        }
        for side in Side::ALL.into_iter().filter(|_| self.partition.element_at(knot).is_some()) {
            used |= match self.rim.exposed.get(&(knot, side as usize)) {
                None => 0b111 << (NEAR + 3 * side as usize),
                Some(exposed) => bits(&|k| exposed.pose.iter().chain(&exposed.motions).any(|form| form.0[k] != 0.0)),
            };
        }
        used
    }

    fn locals(&self, knot: usize) -> impl Iterator<Item = usize> + use<> {
        let used = self.used[knot];
        (0..LOCAL).filter(move |k| used >> k & 1 == 1)
    }

    /// A constraint is eliminated with the last of the unknowns that it holds, so that it has a pivot.
    fn find_reaches(&mut self) {
        let knots = self.partition.knots;
        let widen = |block: &mut Block, other: Block| {
            *block = if block.is_empty() { other } else { Block::around(block.0.into_iter().chain(other.0)) }
        };
        self.coefficient_reaches = vec![Block::around([]); knots.len()];
        for knot in 0..knots.len() {
            for k in self.locals(knot).take_while(|&k| k < NEAR) {
                widen(&mut self.coefficient_reaches[neighbourhood(&knots, knot)[k]], Block([knots.cell(knot); 2]));
            }
        }
        let mut reaches = vec![Block::around([]); self.constraints.len()];
        for (&knot, shares) in &self.shares {
            let indices = self.indices_at(knot);
            let reach = Block::around(self.locals(knot).flat_map(|k| self.reach(indices[k] as u32).0));
            shares.iter().for_each(|shares| widen(&mut reaches[shares.constraint], reach));
        }
        self.constraint_reaches = reaches;
    }

    /// For each knot, the first one with the same terms. Only empty knots and inner elements have their like.
    fn first_of_each_kind(&self) -> Vec<usize> {
        let mut firsts = HashMap::new();
        let first = |knot: usize| {
            if self.rim.matrices[knot].is_some() || self.shares.contains_key(&knot) {
                return knot;
            }
            let of = |element: usize| {
                [self.properties.rigidities[element], self.properties.foundation(element)].map(f64::to_bits)
            };
            *firsts.entry(self.partition.element_at(knot).map(of)).or_insert(knot)
        };
        (0..self.partition.knots.len()).map(first).collect()
    }

    fn is_shared(&self, knot: usize, side: Side) -> bool {
        self.used[knot] >> (NEAR + 3 * side as usize) & 1 == 1
    }

    /// A whole element with these local unknowns, under a pressure and on its foundation.
    fn element(&self, number: usize, values: &[f64; LOCAL], pressure: f64) -> Element {
        let knot = self.partition.elements[number];
        let pose = |side: Side| {
            if self.is_shared(knot, side) {
                return [0, 1, 2].map(|k| values[NEAR + 3 * side as usize + k]);
            }
            let rises = std::array::from_fn(|k| values[k] - values[OWN]);
            let [rise, normal, tangential] =
                self.rim.exposed[&(knot, side as usize)].pose.each_ref().map(|form| form.dot(&rises));
            [values[OWN] + rise, normal, tangential]
        };
        let ends = [[Side::West, Side::East].map(pose), [Side::South, Side::North].map(pose)];
        let material = Material { poisson: self.properties.poisson, rigidity: self.properties.rigidities[number] };
        let under = |ends, pressure: f64| Element::new([1.0; 2], material, ends, pressure);
        let foundation = self.properties.foundation(number);
        if foundation == 0.0 {
            return under(ends, pressure);
        }
        // The foundation pushes back by the height of the centre, which the pressure itself adds to.
        let (unloaded, compliance) = (under(ends, 0.0).height(), under(Default::default(), 1.0).height());
        under(ends, (pressure - foundation * unloaded) / (1.0 + foundation * compliance))
    }

    /// The forces on a knot's local unknowns, and its element if it has one.
    fn forces_at(&self, knot: usize, values: &[f64; LOCAL], pressure: f64) -> ([f64; LOCAL], Option<Element>) {
        let mut forces = [0.0; LOCAL];
        if let Some(matrix) = &self.rim.matrices[knot] {
            forces[..NEAR].copy_from_slice(&matrix.apply(values.first_chunk().expect("the neighbourhood comes first")));
        }
        let Some(number) = self.partition.element_at(knot) else { return (forces, None) };
        let element = self.element(number, values, pressure);
        for side in Side::ALL {
            let end = element.0[side.axis()].at(side.outwards() / 2.0);
            let on_side = [-end.q, end.m_n, end.m_t].map(|force| side.outwards() * force);
            if self.is_shared(knot, side) {
                forces[NEAR + 3 * side as usize..][..3].copy_from_slice(&on_side);
            } else {
                for (motion, force) in self.rim.exposed[&(knot, side as usize)].motions.iter().zip(on_side) {
                    forces.iter_mut().zip(motion.0).for_each(|(sum, share)| *sum += share * force);
                }
            }
        }
        (forces, Some(element))
    }

    /// The plate with these unknowns, and by how much it misses each equation.
    pub fn residual(&self, loading: &Loading, unknowns: &[f64]) -> (Deflection, Vec<f64>) {
        let constraint_forces = unknowns[self.first_constraint()..].to_vec();
        let mut loads = loading.forces.clone();
        self.constraints
            .iter()
            .zip(&constraint_forces)
            .for_each(|(constraint, force)| loads.add(constraint.load(), *force));

        let (mut residual, mut elements) = (vec![0.0; self.len()], Vec::with_capacity(self.partition.elements.len()));
        residual.iter_mut().step_by(PER_KNOT).zip(&loads.coefficients).for_each(|(entry, force)| *entry = *force);
        for knot in (0..self.used.len()).filter(|&knot| self.used[knot] != 0) {
            let indices = self.indices_at(knot);
            let pressure = self.partition.element_at(knot).map_or(0.0, |number| loads.elements[number]);
            let (forces, element) = self.forces_at(knot, &indices.map(|index| unknowns[index]), pressure);
            self.locals(knot).for_each(|k| residual[indices[k]] -= forces[k]);
            elements.extend(element);
        }
        let coefficients = unknowns[..self.first_constraint()].iter().step_by(PER_KNOT).copied().collect();
        let heights = Nodal { elements: elements.iter().map(Element::height).collect(), coefficients };
        for (k, constraint) in self.constraints.iter().enumerate() {
            let found = heights.read(&constraint.functional) + constraint.compliance * constraint_forces[k];
            residual[self.first_constraint() + k] = loading.heights[k] - found;
        }
        (Deflection { elements, heights, constraint_forces }, residual)
    }

    fn shares_at(&self, knot: usize) -> &[Shares] {
        self.shares.get(&knot).map_or(&[], Vec::as_slice)
    }
}

fn knot_of(partition: &Partition, node: Node) -> usize {
    match node {
        Node::Element(number) => partition.elements[number],
        Node::Coefficient(knot) => knot,
    }
}

fn shares_by_knot(partition: &Partition, constraints: &[Constraint]) -> HashMap<usize, Vec<Shares>> {
    let mut by_knot: HashMap<usize, Vec<Shares>> = HashMap::new();
    for (number, constraint) in constraints.iter().enumerate() {
        for (role, stencil) in [&constraint.functional, constraint.load()].into_iter().enumerate() {
            for &(node, share) in &stencil.0 {
                let list = by_knot.entry(knot_of(partition, node)).or_default();
                let mut shares = list
                    .pop_if(|last| last.constraint == number)
                    .unwrap_or(Shares { constraint: number, ..Shares::default() });
                match node {
                    Node::Element(_) => shares.element[role] += share,
                    Node::Coefficient(_) => shares.coefficient[role] += share,
                }
                list.push(shares);
            }
        }
    }
    by_knot
}

impl Assembly for Equations<'_> {
    fn len(&self) -> usize {
        self.first_constraint() + self.constraints.len()
    }

    fn indices(&self, cell: Cell) -> Indices {
        let knot = self.partition.knots.number(cell);
        if self.used[knot] == 0 {
            return Indices::default();
        }
        let all = self.indices_at(knot);
        let constraints = self.shares_at(knot).iter().map(|shares| self.first_constraint() + shares.constraint);
        let indices: Vec<u32> =
            self.locals(knot).map(|k| all[k]).chain(constraints).map(|index| index as u32).collect();
        [indices.clone(), indices]
    }

    /// Each column is the answer to a unit of one unknown.
    fn matrix(&self, cell: Cell) -> Dense {
        let knot = self.partition.knots.number(cell);
        let (locals, shares): (Vec<usize>, _) = (self.locals(knot).collect(), self.shares_at(knot));
        let size = locals.len() + shares.len();
        let mut matrix = Dense::zeros(size, size);
        for column in 0..size {
            let (mut values, pushing) = ([0.0; LOCAL], column.checked_sub(locals.len()).map(|k| shares[k]));
            if pushing.is_none() {
                values[locals[column]] = 1.0;
            }
            let (mut forces, element) = self.forces_at(knot, &values, pushing.map_or(0.0, |shares| shares.element[1]));
            forces[OWN] -= pushing.map_or(0.0, |shares| shares.coefficient[1]);
            let height = element.map_or(0.0, |element| element.height());
            let heights = shares.iter().map(|shares| shares.element[0] * height + shares.coefficient[0] * values[OWN]);
            let entries = matrix.column_mut(column);
            entries
                .iter_mut()
                .zip(locals.iter().map(|&k| forces[k]).chain(heights))
                .for_each(|(entry, value)| *entry = value);
            // A constraint's own compliance is kept with its first node.
            if let Some(constraint) = pushing.map(|shares| &self.constraints[shares.constraint]) {
                entries[column] += if knot_of(self.partition, constraint.functional.0[0].0) == knot {
                    constraint.compliance
                } else {
                    0.0
                };
            }
        }
        matrix
    }

    fn origin(&self, cell: Cell) -> u32 {
        (PER_KNOT * self.partition.knots.number(cell)) as u32
    }

    fn likeness(&self, cell: Cell) -> usize {
        self.likenesses[self.partition.knots.number(cell)]
    }

    fn reach(&self, index: u32) -> Block {
        let (index, knots) = (index as usize, &self.partition.knots);
        if let Some(constraint) = index.checked_sub(self.first_constraint()) {
            return self.constraint_reaches[constraint];
        }
        let knot = index / PER_KNOT;
        match index % PER_KNOT {
            0 => self.coefficient_reaches[knot],
            1..4 => Block([knots.beside(knot, [-1, 0]), knot].map(|knot| knots.cell(knot))),
            _ => Block([knots.beside(knot, [0, -1]), knot].map(|knot| knots.cell(knot))),
        }
    }
}
