//! The plate's equations: three for each element side, and one for each constraint.
//!
//! The unknowns are the sides' heights and slopes, and the constraints' forces. An inner side
//! balances the forces of its two elements (the paper's conjugation, section 2.2), a side on an
//! edge obeys its three conditions, and a constraint has its height. Each equation is scaled to the
//! unit of a height, so that pivots can be compared.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{boundary::Boundary, constraints::Constraint};
use crate::{
    element::{Element, Material, Section, State},
    numerics::memory,
    plate::{
        mesh::{
            Cell, Mesh,
            stencil::{BorderLoad, BorderLoads, Loading, Term},
        },
        multifrontal::{Assembly, Block, Dense, Indices},
        problem::Condition,
        side::Side,
    },
};

/// Unknowns are numbered by the mesh's vertices, row by row. Each has the three of the side that runs north from it,
/// and the three of the side that runs east. Beyond the mesh those stay zero.
const PER_VERTEX: usize = 6;

pub(crate) struct Equations<'a> {
    pub mesh: &'a Mesh,
    pub material: Material,
    pub boundary: &'a Boundary,
    pub constraints: &'a [Constraint],
    /// The [`units`] of an element.
    units: State,
    /// Each element's terms in the constraints' functionals, and in their loads.
    functional_terms: ByElement<'a>,
    load_terms: ByElement<'a>,
    constraint_reaches: Vec<Block>,
    likenesses: Vec<usize>,
}

/// For each element, its terms in some stencils, each with its stencil's number, in that order.
struct ByElement<'a>(Vec<Vec<(u32, &'a Term)>>);

impl<'a> ByElement<'a> {
    fn new(mesh: &Mesh, stencils: impl Iterator<Item = &'a [Term]>) -> Self {
        let mut lists = vec![Vec::new(); mesh.len()];
        for (number, stencil) in (0..).zip(stencils) {
            stencil.iter().for_each(|term| lists[mesh.index(term.cell)].push((number, term)));
        }
        Self(lists)
    }

    /// An element's terms, stencil by stencil.
    fn of(&self, element: usize) -> impl Iterator<Item = &[(u32, &'a Term)]> {
        self.0[element].chunk_by(|a, b| a.0 == b.0)
    }
}

/// A bent plate, and the forces on it that its elements don't carry as pressures.
#[derive(Clone, Debug)]
pub(crate) struct Deflection {
    pub elements: Vec<Element>,
    pub border: BorderLoads,
    pub constraint_forces: Vec<f64>,
}

impl<'a> Equations<'a> {
    pub fn new(mesh: &'a Mesh, material: Material, boundary: &'a Boundary, constraints: &'a [Constraint]) -> Self {
        let reach = |c: &Constraint| Block::around(c.functional.iter().chain(c.load()).map(|term| term.cell));
        let mut equations = Self {
            mesh,
            material,
            boundary,
            constraints,
            units: units(material, mesh.unit()),
            functional_terms: ByElement::new(mesh, constraints.iter().map(|constraint| &constraint.functional[..])),
            load_terms: ByElement::new(mesh, constraints.iter().map(Constraint::load)),
            constraint_reaches: constraints.iter().map(reach).collect(),
            likenesses: Vec::new(),
        };
        equations.likenesses = equations.first_of_each_kind();
        equations
    }

    /// For each element, the first one of the same size and conditions. One with a constraint is alone.
    fn first_of_each_kind(&self) -> Vec<usize> {
        let (mut firsts, mut key) = (HashMap::new(), Vec::new());
        let first = |index: usize| {
            if self.functional_terms.of(index).chain(self.load_terms.of(index)).next().is_some() {
                return index;
            }
            let cell = self.mesh.cell(index);
            key.clear();
            key.extend(self.mesh.size(cell).map(f64::to_bits));
            for side in Side::ALL {
                if let Some(k) = self.mesh.border_index(side, cell) {
                    let conditions = &self.boundary.conditions[side as usize][k];
                    key.push(side as u64);
                    key.extend(conditions.iter().flat_map(|c| c.coefficients.to_array()).map(f64::to_bits));
                }
            }
            firsts.get(&key).copied().unwrap_or_else(|| *firsts.entry(key.clone()).or_insert(index))
        };
        (0..self.mesh.len()).map(first).collect()
    }

    /// The first of the three indices of an element's side.
    fn side_index(&self, mut cell: Cell, side: Side) -> usize {
        cell[side.axis()] += side.end();
        PER_VERTEX * (cell[1] * (self.mesh.counts()[0] + 1) + cell[0]) + 3 * side.axis()
    }

    /// The index of the first constraint.
    pub fn first_constraint(&self) -> usize {
        let [nx, ny] = self.mesh.counts();
        PER_VERTEX * (nx + 1) * (ny + 1)
    }

    /// What a section's end puts into the equations of an inner side that faces east or north.
    fn inner_terms(&self, section: &Section, s: f64) -> [f64; 3] {
        let end = section.at(s);
        [-end.q / self.units.q, end.m_n / self.units.m_n, end.m_t / self.units.m_t]
    }

    /// What an element puts into the equations of one of its sides.
    fn side_terms(&self, cell: Cell, element: &Element, side: Side, load: impl Fn(usize) -> BorderLoad) -> [f64; 3] {
        let Some(k) = self.mesh.border_index(side, cell) else {
            let s = side.outwards() * self.mesh.size(cell)[side.axis()] / 2.0;
            return self.inner_terms(&element.0[side.axis()], s).map(|force| side.outwards() * force);
        };
        let mut end = self.mesh.end_state(cell, element, side);
        // The conditions hold for what the plate carries beyond the load that is applied here.
        let BorderLoad { force, couple } = load(k);
        let [force, couple] = [force, couple].map(|load| side.outwards() * load / self.mesh.along(side).widths[k]);
        (end.q, end.m_t) = (end.q + force, end.m_t - couple);
        self.boundary.conditions[side as usize][k].map(|condition| {
            let terms = condition.coefficients.to_array().into_iter().zip(end.to_array());
            terms.map(|(coefficient, quantity)| coefficient * quantity).sum::<f64>() / condition.scale(self.units)
        })
    }

    /// By how much a deflection misses the equations of the sides. The constraints' entries are zero.
    pub fn residual(&self, deflection: &Deflection) -> Vec<f64> {
        let (mut residual, nx) = (memory::zeros::<f64>(self.len()), self.mesh.counts()[0]);
        let [widths, heights] = self.mesh.axes.each_ref().map(|axis| &axis.widths);
        let imbalance = |axis: usize, before: usize, after: usize, lengths: &[f64]| {
            let end = self.inner_terms(&deflection.elements[before].0[axis], lengths[0] / 2.0);
            let start = self.inner_terms(&deflection.elements[after].0[axis], -lengths[1] / 2.0);
            [start[0] - end[0], start[1] - end[1], start[2] - end[2]]
        };
        residual.par_chunks_mut(PER_VERTEX * (nx + 1)).take(heights.len()).enumerate().for_each(|(j, row)| {
            for (i, vertex) in row.chunks_exact_mut(PER_VERTEX).take(nx).enumerate() {
                let index = self.mesh.index([i, j]);
                if i > 0 {
                    vertex[..3].copy_from_slice(&imbalance(0, index - 1, index, &widths[i - 1..]));
                }
                if j > 0 {
                    vertex[3..].copy_from_slice(&imbalance(1, index - nx, index, &heights[j - 1..]));
                }
            }
        });
        for side in Side::ALL {
            for (k, conditions) in self.boundary.conditions[side as usize].iter().enumerate() {
                let cell = self.mesh.border_cell(side, k);
                let element = &deflection.elements[self.mesh.index(cell)];
                let terms = self.side_terms(cell, element, side, |k| deflection.border[side as usize][k]);
                for ((entry, c), term) in residual[self.side_index(cell, side)..].iter_mut().zip(conditions).zip(terms)
                {
                    *entry = c.value / c.scale(self.units) - term;
                }
            }
        }
        residual
    }

    /// The plate with these values of the unknowns, under the constraints' forces and a further loading.
    pub fn deflection(&self, unknowns: &[f64], mut loading: Loading) -> Deflection {
        let constraint_forces = self.add_constraints(unknowns, &mut loading).to_vec();
        let element = |(index, pressure): (usize, &f64)| self.element(unknowns, self.mesh.cell(index), *pressure);
        let mut elements = memory::room_for(self.mesh.len());
        loading.pressures.par_iter().enumerate().map(element).collect_into_vec(&mut elements);
        Deflection { elements, border: loading.border, constraint_forces }
    }

    /// Adds the deflection of these unknowns to another, and returns the root mean square of its moments.
    pub fn add_deflection(&self, unknowns: &[f64], total: &mut Deflection) -> f64 {
        let (mut loading, nx) = (Loading::none(self.mesh), self.mesh.counts()[0]);
        let forces = self.add_constraints(unknowns, &mut loading);
        total.constraint_forces.iter_mut().zip(forces).for_each(|(sum, force)| *sum += force);
        for (sum, load) in total.border.iter_mut().flatten().zip(loading.border.iter().flatten()) {
            sum.force += load.force;
            sum.couple += load.couple;
        }
        let add_row = |(j, row): (usize, &mut [Element])| {
            let mut squares = 0.0;
            for (i, sum) in row.iter_mut().enumerate() {
                let element = self.element(unknowns, [i, j], loading.pressures[self.mesh.index([i, j])]);
                *sum += &element;
                squares += element.energy_density();
            }
            squares
        };
        let squares: Vec<f64> = total.elements.par_chunks_mut(nx).enumerate().map(add_row).collect();
        (squares.iter().sum::<f64>() / self.mesh.len() as f64).sqrt()
    }

    /// Adds the constraints' forces to a loading, and returns them.
    fn add_constraints<'u>(&self, unknowns: &'u [f64], loading: &mut Loading) -> &'u [f64] {
        let forces = &unknowns[self.first_constraint()..];
        for (constraint, force) in self.constraints.iter().zip(forces) {
            loading.add(self.mesh, constraint.load(), *force);
        }
        forces
    }

    fn element(&self, unknowns: &[f64], cell: Cell, pressure: f64) -> Element {
        let pose = |side: Side| unknowns.as_chunks::<3>().0[self.side_index(cell, side) / 3];
        let ends = [[pose(Side::West), pose(Side::East)], [pose(Side::South), pose(Side::North)]];
        Element::new(self.mesh.size(cell), self.material, ends, pressure)
    }
}

/// The size of each quantity of a state, when a length of plate is bent by a unit of height.
pub(crate) fn units(material: Material, length: f64) -> State {
    let (slope, moment) = (length.recip(), material.rigidity / (length * length));
    State { w: 1.0, theta_n: slope, theta_t: slope, m_n: moment, m_t: moment, q: moment * slope }
}

impl Condition {
    /// The size of its left-hand side, given that of each quantity.
    pub(crate) fn scale(&self, units: State) -> f64 {
        self.coefficients
            .to_array()
            .into_iter()
            .zip(units.to_array())
            .map(|(coefficient, unit)| coefficient.abs() * unit)
            .sum()
    }
}

impl Assembly for Equations<'_> {
    fn len(&self) -> usize {
        self.first_constraint() + self.constraints.len()
    }

    fn indices(&self, cell: Cell) -> Indices {
        let sides = Side::ALL.map(|side| [0, 1, 2].map(|k| (self.side_index(cell, side) + k) as u32));
        [&self.functional_terms, &self.load_terms].map(|terms| {
            let constraints = terms.of(self.mesh.index(cell)).map(|terms| self.first_constraint() as u32 + terms[0].0);
            sides.as_flattened().iter().copied().chain(constraints).collect()
        })
    }

    /// Each column is the element's answer to a unit of one unknown.
    fn matrix(&self, cell: Cell) -> Dense {
        let index = self.mesh.index(cell);
        let [rows, columns] = [&self.functional_terms, &self.load_terms].map(|terms| 12 + terms.of(index).count());
        let mut matrix = Dense::zeros(rows, columns);
        let mut loads = self.load_terms.of(index);
        for column in 0..columns {
            let (mut ends, mut pressure, mut border) = ([[[0.0; 3]; 2]; 2], 0.0, [BorderLoad::default(); 4]);
            if let Some(unknown) = ends.as_flattened_mut().as_flattened_mut().get_mut(column) {
                *unknown = 1.0;
            } else {
                for (_, term) in loads.next().into_iter().flatten() {
                    term.load(self.mesh, 1.0, &mut pressure, |side| &mut border[side as usize]);
                }
            }
            let element = Element::new(self.mesh.size(cell), self.material, ends, pressure);
            let sides = Side::ALL.map(|side| self.side_terms(cell, &element, side, |_| border[side as usize]));
            let functional =
                |terms: &[(u32, &Term)]| terms.iter().map(|(_, term)| term.height(self.mesh, &element)).sum();
            let entries = sides.into_iter().flatten().chain(self.functional_terms.of(index).map(functional));
            matrix.column_mut(column).iter_mut().zip(entries).for_each(|(entry, value)| *entry = value);
        }
        matrix
    }

    fn origin(&self, cell: Cell) -> u32 {
        self.side_index(cell, Side::West) as u32
    }

    fn likeness(&self, cell: Cell) -> usize {
        self.likenesses[self.mesh.index(cell)]
    }

    fn reach(&self, index: u32) -> Block {
        let (index, counts) = (index as usize, self.mesh.counts());
        if let Some(constraint) = index.checked_sub(self.first_constraint()) {
            return self.constraint_reaches[constraint];
        }
        let (vertex, axis) = (index / PER_VERTEX, index % PER_VERTEX / 3);
        let mut neighbours = [[vertex % (counts[0] + 1), vertex / (counts[0] + 1)]; 2];
        neighbours[0][axis] = neighbours[0][axis].saturating_sub(1);
        neighbours[1][axis] = neighbours[1][axis].min(counts[axis] - 1);
        Block(neighbours)
    }
}
