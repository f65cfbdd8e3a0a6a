//! The plate's equations: three for each element side, and one for each pin.
//!
//! The unknowns are the sides' heights and slopes, and the pins' forces. An inner side balances the
//! forces of its two elements, a side on the rim obeys its three conditions, and a pin has its
//! height. Each equation is scaled to the unit of a height, so that pivots can be compared.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{
    Condition, Mesh, Side,
    boundary::Boundary,
    dissection::{Assembly, Block, Indices},
    front::Dense,
    mesh::Cell,
    pins::Pin,
    stencil::{Loading, RimLoad, RimLoads, Term},
};
use crate::element::{Element, Material};

pub(super) struct Equations<'a> {
    pub mesh: &'a Mesh,
    pub material: Material,
    pub boundary: &'a Boundary,
    pub pins: &'a [Pin],
    /// The [`units`] of an element.
    units: [f64; 6],
    /// Each element's terms in the pins' gauges, and in their loads, in the order of the pins.
    terms: [Vec<Vec<(u32, &'a Term)>>; 2],
    pin_reaches: Vec<Block>,
    likenesses: Vec<usize>,
}

/// A bent plate, and the forces on it that its elements don't carry as pressures.
#[derive(Clone, Debug)]
pub(super) struct Deflection {
    pub elements: Vec<Element>,
    pub rim: RimLoads,
    pub pin_forces: Vec<f64>,
}

impl Deflection {
    pub fn add(&mut self, other: &Self) {
        self.elements.iter_mut().zip(&other.elements).for_each(|(sum, element)| *sum += element);
        self.pin_forces.iter_mut().zip(&other.pin_forces).for_each(|(sum, force)| *sum += force);
        let loads = other.rim.iter().flatten().flatten();
        self.rim.iter_mut().flatten().flatten().zip(loads).for_each(|(sum, load)| *sum += load);
    }
}

impl<'a> Equations<'a> {
    pub fn new(mesh: &'a Mesh, material: Material, boundary: &'a Boundary, pins: &'a [Pin]) -> Self {
        let mut terms = [vec![Vec::new(); mesh.len()], vec![Vec::new(); mesh.len()]];
        for (number, pin) in pins.iter().enumerate() {
            for (lists, stencil) in terms.iter_mut().zip([&pin.gauge[..], pin.load()]) {
                stencil.iter().for_each(|term| lists[mesh.index(term.cell)].push((number as u32, term)));
            }
        }
        let reach = |pin: &Pin| Block::around(pin.gauge.iter().chain(pin.load()).map(|term| term.cell));
        let (units, pin_reaches) = (units(material, mesh.unit()), pins.iter().map(reach).collect());
        let mut equations = Self { mesh, material, boundary, pins, units, terms, pin_reaches, likenesses: Vec::new() };
        equations.likenesses = equations.first_of_each_kind();
        equations
    }

    /// For each element, the first one of the same size and conditions. One with a pin is alone.
    fn first_of_each_kind(&self) -> Vec<usize> {
        let (mut firsts, mut key) = (HashMap::new(), Vec::new());
        let first = |index: usize| {
            if self.terms.iter().any(|lists| !lists[index].is_empty()) {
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

    /// The number of sides that the X-sections cross, which are numbered first, and of all sides.
    fn side_counts(&self) -> [usize; 2] {
        let [nx, ny] = self.mesh.counts();
        [(nx + 1) * ny, (nx + 1) * ny + nx * (ny + 1)]
    }

    /// The first of the three indices of an element's side.
    fn side_index(&self, [i, j]: Cell, side: Side) -> usize {
        let nx = self.mesh.counts()[0];
        3 * [j * (nx + 1) + i + side.end(), self.side_counts()[0] + (j + side.end()) * nx + i][side.axis()]
    }

    /// The index of the first pin.
    pub fn first_pin(&self) -> usize {
        3 * self.side_counts()[1]
    }

    pub fn len(&self) -> usize {
        self.first_pin() + self.pins.len()
    }

    /// What an element puts into the equations of one of its sides.
    fn side_terms(&self, cell: Cell, element: &Element, side: Side, load: impl Fn(usize) -> RimLoad) -> [f64; 3] {
        let mut end = self.mesh.end_state(cell, element, side);
        let Some(k) = self.mesh.border_index(side, cell) else {
            let forces = [-end.q / self.units[5], end.m_n / self.units[3], end.m_t / self.units[4]];
            return forces.map(|force| side.outwards() * force);
        };
        // The conditions hold for what the plate carries beyond the load that is applied here.
        let [force, couple] = load(k).map(|load| side.outwards() * load / self.mesh.along(side).widths[k]);
        (end.q, end.m_t) = (end.q + force, end.m_t - couple);
        self.boundary.conditions[side as usize][k].map(|condition| {
            let terms = condition.coefficients.to_array().into_iter().zip(end.to_array());
            terms.map(|(coefficient, quantity)| coefficient * quantity).sum::<f64>() / condition.scale(self.units)
        })
    }

    /// A generous guess at the greatest height that the pins, the edges and a loading call for.
    pub fn given_height(&self, loading: &Loading) -> f64 {
        let [width, height] = self.mesh.region().extent();
        let (length, units) = (width.max(height), units(self.material, width.max(height)));
        let edges = self.boundary.conditions.iter().flatten().flatten().map(|c| c.value / c.scale(units));
        let sag = loading.forces(self.mesh).map(f64::abs).sum::<f64>() * length.powi(3) / width.min(height);
        self.pins.iter().map(|pin| pin.height).chain(edges).map(f64::abs).fold(sag / self.material.rigidity, f64::max)
    }

    /// By how much a deflection misses the equations of the sides. The pins' entries are zero.
    pub fn residual(&self, deflection: &Deflection) -> Vec<f64> {
        let mut residual = vec![0.0; self.len()];
        for (index, element) in deflection.elements.iter().enumerate() {
            let cell = self.mesh.cell(index);
            for side in Side::ALL {
                let terms = self.side_terms(cell, element, side, |k| deflection.rim[side as usize][k]);
                residual[self.side_index(cell, side)..].iter_mut().zip(terms).for_each(|(entry, term)| *entry -= term);
            }
        }
        for side in Side::ALL {
            for (k, conditions) in self.boundary.conditions[side as usize].iter().enumerate() {
                let entries = &mut residual[self.side_index(self.mesh.border_cell(side, k), side)..];
                entries.iter_mut().zip(conditions).for_each(|(entry, c)| *entry += c.value / c.scale(self.units));
            }
        }
        residual
    }

    /// The plate with these values of the unknowns, under the pins' forces and a further loading.
    pub fn deflection(&self, unknowns: &[f64], mut loading: Loading) -> Deflection {
        let pin_forces = unknowns[self.first_pin()..].to_vec();
        self.pins.iter().zip(&pin_forces).for_each(|(pin, force)| loading.add(self.mesh, pin.load(), *force));
        let element = |(index, pressure): (usize, &f64)| {
            let cell = self.mesh.cell(index);
            let pose = |side: Side| [0, 1, 2].map(|k| unknowns[self.side_index(cell, side) + k]);
            let ends = [[Side::West, Side::East].map(pose), [Side::South, Side::North].map(pose)];
            Element::new(self.mesh.size(cell), self.material, ends, *pressure)
        };
        let elements = loading.pressures.par_iter().enumerate().map(element).collect();
        Deflection { elements, rim: loading.rim, pin_forces }
    }

    /// An element's terms in the gauges (0) or the loads (1), pin by pin.
    fn pin_terms(&self, way: usize, cell: Cell) -> impl Iterator<Item = &[(u32, &'a Term)]> {
        self.terms[way][self.mesh.index(cell)].chunk_by(|a, b| a.0 == b.0)
    }
}

/// The size of each quantity of a state, when a length of plate is bent by a unit of height.
fn units(material: Material, length: f64) -> [f64; 6] {
    let (slope, moment) = (length.recip(), material.rigidity / (length * length));
    [1.0, slope, slope, moment, moment, moment * slope]
}

impl Condition {
    /// The size of its left-hand side, given that of each quantity.
    fn scale(&self, units: [f64; 6]) -> f64 {
        self.coefficients.to_array().into_iter().zip(units).map(|(coefficient, unit)| coefficient.abs() * unit).sum()
    }
}

impl Assembly for Equations<'_> {
    fn indices(&self, cell: Cell) -> Indices {
        let sides = Side::ALL.map(|side| [0, 1, 2].map(|k| (self.side_index(cell, side) + k) as u32));
        [0, 1].map(|way| {
            let pins = self.pin_terms(way, cell).map(|terms| self.first_pin() as u32 + terms[0].0);
            sides.as_flattened().iter().copied().chain(pins).collect()
        })
    }

    /// Each column is the element's answer to a unit of one unknown.
    fn matrix(&self, cell: Cell) -> Dense {
        let [rows, columns] = [0, 1].map(|way| 12 + self.pin_terms(way, cell).count());
        let mut matrix = Dense::zeros(rows, columns);
        let mut loads = self.pin_terms(1, cell);
        for column in 0..columns {
            let (mut ends, mut pressure, mut rim) = ([[[0.0; 3]; 2]; 2], 0.0, [[0.0; 2]; 4]);
            if let Some(unknown) = ends.as_flattened_mut().as_flattened_mut().get_mut(column) {
                *unknown = 1.0;
            } else {
                for (_, term) in loads.next().into_iter().flatten() {
                    term.load(self.mesh, 1.0, &mut pressure, |side| &mut rim[side as usize]);
                }
            }
            let element = Element::new(self.mesh.size(cell), self.material, ends, pressure);
            let sides = Side::ALL.map(|side| self.side_terms(cell, &element, side, |_| rim[side as usize]));
            let gauge = |terms: &[(u32, &Term)]| terms.iter().map(|(_, term)| term.height(self.mesh, &element)).sum();
            let entries = sides.into_iter().flatten().chain(self.pin_terms(0, cell).map(gauge));
            matrix.column_mut(column).iter_mut().zip(entries).for_each(|(entry, value)| *entry = value);
        }
        matrix
    }

    fn likeness(&self, cell: Cell) -> usize {
        self.likenesses[self.mesh.index(cell)]
    }

    fn reach(&self, index: u32) -> Block {
        let (side, [crossed, all], counts) = (index as usize / 3, self.side_counts(), self.mesh.counts());
        if side >= all {
            return self.pin_reaches[index as usize - self.first_pin()];
        }
        let (axis, side, width) =
            if side < crossed { (0, side, counts[0] + 1) } else { (1, side - crossed, counts[0]) };
        let mut neighbours = [[side % width, side / width]; 2];
        neighbours[0][axis] = neighbours[0][axis].saturating_sub(1);
        neighbours[1][axis] = neighbours[1][axis].min(counts[axis] - 1);
        Block(neighbours)
    }
}
