//! Heights and slopes that the surface must meet exactly.
//!
//! With E the pins' rows and D the smoother's diagonal, the nearest surface that meets them is
//! x + D⁻¹ Eᵀ (E D⁻¹ Eᵀ)⁻¹ (targets - E x). Conjugate gradients then move only in directions that
//! leave them met.

use rayon::prelude::*;

use super::{
    basis::{Basis, Block, Element},
    site::{Site, Weights, zip},
    sparse::{Cholesky, Entry},
    springs::{Dip, Springs},
};
use crate::surface::uniform::Cubics;

/// The condition that a sum of an element's coefficients has a given value.
struct Pin {
    element: Element,
    weights: Weights,
    target: f64,
    holds_height: bool,
}

pub struct Pins {
    /// Sorted by element.
    pins: Vec<Pin>,
    /// Each pin's weights times D⁻¹: the dent that a force on it makes.
    dents: Vec<Block>,
    system: Cholesky,
}

impl Pins {
    /// Pins at these springs' targets. Their dips must be as stiff one way as another, and their
    /// heights sorted by element. `compliance` is D⁻¹.
    pub fn new(springs: &Springs, basis: &Basis, compliance: &[f32]) -> Self {
        let pin =
            |site: &Site, weights, target, holds_height| Pin { element: site.element, weights, target, holds_height };
        let heights = springs
            .heights
            .iter()
            .map(|spring| pin(&spring.site, spring.site.height(&Cubics::UNIFORM), spring.target, true));
        let slopes = springs.dips.iter().flat_map(|Dip { site, stiffness, moment }| {
            [0, 1].map(|axis| pin(site, site.slopes(&Cubics::UNIFORM)[axis], moment[axis] / stiffness[0], false))
        });
        let mut pins: Vec<Pin> = heights.chain(slopes).collect();
        pins.sort_by_key(|pin| pin.element);
        let dent = |pin: &Pin| {
            let near =
                std::array::from_fn(|j| std::array::from_fn(|i| compliance[basis.id(pin.element, 4 * j + i)].into()));
            zip(&pin.weights.spread(1.0), &near, |weight, compliance| weight * compliance)
        };
        let dents: Vec<Block> = pins.par_iter().map(dent).collect();
        let rows = (0..pins.len()).into_par_iter().flat_map_iter(|row| overlaps(&pins, row, &dents[row], basis));
        Self { system: Cholesky::new(pins.len(), rows.collect::<Vec<Entry>>()), pins, dents }
    }

    /// Dents a surface until it meets the pins as well as it can, and returns the worst miss.
    pub fn meet(&self, basis: &Basis, surface: &mut [f64]) -> f64 {
        /// Pins that nearly coincide need several rounds, because their system was shifted.
        const ROUNDS: usize = 8;
        let mut before = f64::INFINITY;
        for _ in 0..ROUNDS {
            let excess = self.measure(basis, surface, |pin, _, block| pin.weights.sum(block) - pin.target);
            let worst = excess.iter().fold(0.0, |worst, excess| excess.abs().max(worst));
            if worst < 1e-13 || worst > 0.9 * before {
                return worst;
            }
            self.dent(basis, surface, excess);
            before = worst;
        }
        before
    }

    /// Takes out of a change to the surface whatever would move a pin.
    pub fn confine(&self, basis: &Basis, change: &mut [f64]) {
        let excess = self.measure(basis, change, |pin, _, block| pin.weights.sum(block));
        self.dent(basis, change, excess);
    }

    /// Takes out of some loads what the pins bear, and returns what each pinned height bears.
    pub fn bear(&self, basis: &Basis, loads: &mut [f64]) -> Vec<f64> {
        let mut forces =
            self.measure(basis, loads, |_, dent, block| zip(dent, block, |a, b| a * b).as_flattened().iter().sum());
        self.system.solve(&mut forces);
        self.add(basis, loads, |k| self.pins[k].weights.spread(-forces[k]));
        self.pins.iter().zip(forces).filter_map(|(pin, force)| pin.holds_height.then_some(force)).collect()
    }

    /// Lowers the surface at each pin by so much.
    fn dent(&self, basis: &Basis, surface: &mut [f64], mut excess: Vec<f64>) {
        self.system.solve(&mut excess);
        self.add(basis, surface, |k| self.dents[k].map(|row| row.map(|depth| -excess[k] * depth)));
    }

    /// Something of each pin, its dent, and its element's entries of a vector.
    fn measure(&self, basis: &Basis, vector: &[f64], each: impl Fn(&Pin, &Block, &Block) -> f64 + Sync) -> Vec<f64> {
        let pins = self.pins.par_iter().zip(&self.dents).with_min_len(1024);
        pins.map(|(pin, dent)| each(pin, dent, &basis.gather(pin.element, vector))).collect()
    }

    /// Adds a block for each pin.
    fn add(&self, basis: &Basis, vector: &mut [f64], block: impl Fn(usize) -> Block + Sync) {
        if !self.pins.is_empty() {
            basis.bands(vector, |band| {
                band.near(&self.pins, |pin| pin.element)
                    .for_each(|k| basis.scatter(self.pins[k].element, block(k), band));
            });
        }
    }
}

/// One row of E D⁻¹ Eᵀ, up to the diagonal.
fn overlaps(pins: &[Pin], row: usize, dent: &Block, basis: &Basis) -> Vec<Entry> {
    let own = pins[row].element;
    let mut entries = Vec::new();
    for cells in own.row.saturating_sub(3)..=own.row {
        let first = pins[..row].partition_point(|pin| (pin.element.row, pin.element.column + 3) < (cells, own.column));
        let near =
            pins[first..=row].iter().take_while(|pin| (pin.element.row, pin.element.column) <= (cells, own.column + 3));
        for (column, other) in (first..).zip(near) {
            let mut sum = 0.0;
            for k in 0..16 {
                let i = (own.column as usize + k % 4).wrapping_sub(other.element.column as usize);
                let j = (own.row - cells) as usize + k / 4;
                if i < 4 && j < 4 && basis.id(own, k) == basis.id(other.element, 4 * j + i) {
                    sum += dent[k / 4][k % 4] * other.weights.along[i] * other.weights.across[j];
                }
            }
            entries.extend((sum != 0.0).then_some((row, column, sum)));
        }
    }
    entries
}
