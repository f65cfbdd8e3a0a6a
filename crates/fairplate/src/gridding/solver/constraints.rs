//! Heights and slopes that the surface must meet exactly.
//!
//! With E the constraints' rows and D the smoother's diagonal, the nearest surface that meets them is x + D⁻¹
//! Eᵀ (E D⁻¹ Eᵀ)⁻¹ (targets - E x). Conjugate gradients then move only in directions that leave them met. That
//! is the projected method, as in SciPy's `projected_cg`, which credits it to Gould, Hribar and Nocedal
//! (2001).

use rayon::prelude::*;

use super::{
    Unsolved,
    diagonal::Inverse,
    springs::{SlopeSpring, Springs},
};
use crate::{
    gridding::space::{
        basis::{Basis, LocalVector, Subcell},
        site::{Site, Weights, zip},
    },
    numerics::{
        real::Real,
        sparse::{Cholesky, Entry},
    },
    surface::uniform::Cubics,
};

/// Constraints count as met within this share of the data's range.
pub const PRECISION: f64 = 1e-8;

/// Fewer constraints are not worth a task.
const CHUNK: usize = 512;

/// The condition that a sum of a subcell's coefficients has a given value.
struct Constraint {
    subcell: Subcell,
    weights: Weights,
    target: f64,
    is_height: bool,
}

pub struct Constraints {
    /// Sorted by subcell.
    constraints: Vec<Constraint>,
    /// Each constraint's row of E, times D⁻¹: how the coefficients move under a unit of its multiplier.
    responses: Vec<LocalVector>,
    /// E D⁻¹ Eᵀ.
    system: Cholesky,
}

impl Constraints {
    /// Constraints at these springs' targets. Those on slopes must be as stiff one way as another, and those
    /// on heights sorted by subcell.
    pub fn new(springs: &Springs, basis: &Basis, inverse_diagonal: &[Inverse]) -> Self {
        let constraint =
            |site: &Site, weights, target, is_height| Constraint { subcell: site.subcell, weights, target, is_height };
        let heights = springs
            .heights
            .iter()
            .map(|spring| constraint(&spring.site, spring.site.height(&Cubics::UNIFORM), spring.target, true));
        let slopes = springs.slopes.iter().flat_map(|SlopeSpring { site, stiffness, moment }| {
            [0, 1].map(|axis| constraint(site, site.slopes(&Cubics::UNIFORM)[axis], moment[axis] / stiffness.xx, false))
        });
        let mut constraints: Vec<Constraint> = heights.chain(slopes).collect();
        constraints.sort_by_key(|constraint| constraint.subcell);
        let response = |constraint: &Constraint| {
            let near = std::array::from_fn(|j| {
                std::array::from_fn(|i| inverse_diagonal[basis.id(constraint.subcell, 4 * j + i)].get())
            });
            zip(&constraint.weights.spread(1.0), &near, |weight, inverse_diagonal| weight * inverse_diagonal)
        };
        let responses: Vec<LocalVector> = constraints.par_iter().map(response).collect();
        let chunks = responses.par_chunks(CHUNK).enumerate();
        let entries = chunks.map(|(chunk, responses)| overlaps(&constraints, chunk * CHUNK, responses, basis));
        Self { system: Cholesky::new(constraints.len(), entries.collect::<Vec<_>>().concat()), constraints, responses }
    }

    /// The nearest surface that meets the constraints.
    pub fn enforced(&self, basis: &Basis, mut surface: Vec<f64>) -> Result<Vec<f64>, Unsolved> {
        if self.enforce(basis, &mut surface) > PRECISION { Err(Unsolved::Contradiction(surface)) } else { Ok(surface) }
    }

    /// Moves a surface until it meets the constraints as well as it can, and returns the worst miss.
    pub fn enforce(&self, basis: &Basis, surface: &mut [f64]) -> f64 {
        /// Constraints that nearly coincide need iterative refinement, because their system was shifted.
        const MOST_REFINEMENTS: usize = 8;
        let mut before = f64::INFINITY;
        for _ in 0..MOST_REFINEMENTS {
            let excess =
                self.measure(basis, surface, &|constraint, _, local| constraint.weights.sum(local) - constraint.target);
            let worst = excess.iter().fold(0.0, |worst, excess| excess.abs().max(worst));
            if worst < 1e-13 || worst > 0.9 * before {
                return worst;
            }
            self.lower(basis, surface, excess);
            before = worst;
        }
        before
    }

    /// Projects a change to the surface on those that leave the constraints met. Returns the force that
    /// it takes at each constrained height, against the smoother's diagonal.
    pub fn project(&self, basis: &Basis, change: &mut [impl Real]) -> Vec<f64> {
        let excess = self.measure(basis, change, &|constraint, _, local| constraint.weights.sum(local));
        self.of_heights(self.lower(basis, change, excess))
    }

    /// Takes the constraints' reactions out of a residual, and returns the multiplier of each constrained
    /// height.
    pub fn remove_reactions(&self, basis: &Basis, residual: &mut [impl Real]) -> Vec<f64> {
        let mut multipliers = self.measure(basis, residual, &|_, response, local| {
            zip(response, local, |a, b| a * b).as_flattened().iter().sum()
        });
        self.system.solve(&mut multipliers);
        self.add(basis, residual, |k| self.constraints[k].weights.spread(-multipliers[k]));
        self.of_heights(multipliers)
    }

    fn of_heights(&self, forces: Vec<f64>) -> Vec<f64> {
        let all = forces.into_iter().zip(&self.constraints);
        all.filter_map(|(force, constraint)| constraint.is_height.then_some(force)).collect()
    }

    /// Lowers the surface at each constraint by so much, and returns the forces that do it.
    fn lower(&self, basis: &Basis, surface: &mut [impl Real], mut excess: Vec<f64>) -> Vec<f64> {
        self.system.solve(&mut excess);
        self.add(basis, surface, |k| self.responses[k].map(|row| row.map(|depth| -excess[k] * depth)));
        excess
    }

    /// Something of each constraint, its response, and its subcell's entries of a vector.
    fn measure(
        &self,
        basis: &Basis,
        vector: &[impl Real],
        each: &(dyn Fn(&Constraint, &LocalVector, &LocalVector) -> f64 + Sync),
    ) -> Vec<f64> {
        let constraints = self.constraints.par_iter().zip(&self.responses).with_min_len(CHUNK);
        constraints
            .map(|(constraint, response)| each(constraint, response, &basis.gather(constraint.subcell, vector)))
            .collect()
    }

    /// Adds a local vector for each constraint.
    fn add(&self, basis: &Basis, vector: &mut [impl Real], local: impl Fn(usize) -> LocalVector + Sync) {
        if !self.constraints.is_empty() {
            basis.bands(vector, |band| {
                band.near(&self.constraints, |constraint| constraint.subcell)
                    .for_each(|k| basis.scatter(self.constraints[k].subcell, local(k), band));
            });
        }
    }
}

/// Some rows of E D⁻¹ Eᵀ from the `first` on, up to the diagonal.
fn overlaps(constraints: &[Constraint], first: usize, responses: &[LocalVector], basis: &Basis) -> Vec<Entry> {
    let cell = |constraint: &Constraint| (constraint.subcell.row, constraint.subcell.column);
    // In the constraint's own row of cells and in the three before it, the first that may be near. They only move on.
    let start = constraints.partition_point(|other| other.subcell.row + 3 < constraints[first].subcell.row);
    let (mut entries, mut starts) = (Vec::new(), [start; 4]);
    for (row, response) in (first..).zip(responses) {
        let own = constraints[row].subcell;
        for (below, start) in (0..=own.row.min(3)).zip(&mut starts) {
            let [west, east] = [own.column.saturating_sub(3), own.column + 3].map(|column| (own.row - below, column));
            *start += constraints[*start..].iter().take_while(|other| cell(other) < west).count();
            for (column, other) in
                (*start..=row).zip(&constraints[*start..]).take_while(|(_, other)| cell(other) <= east)
            {
                let sum = overlap(own, response, other, basis);
                entries.extend((sum != 0.0).then_some((row, column, sum)));
            }
        }
    }
    entries
}

/// How far a constraint is moved by the response of one in the same row of cells, or in a later one.
fn overlap(own: Subcell, response: &LocalVector, other: &Constraint, basis: &Basis) -> f64 {
    let mut sum = 0.0;
    for k in 0..16 {
        let i = (own.column as usize + k % 4).wrapping_sub(other.subcell.column as usize);
        let j = (own.row - other.subcell.row) as usize + k / 4;
        if i < 4 && j < 4 && basis.id(own, k) == basis.id(other.subcell, 4 * j + i) {
            sum += response[k / 4][k % 4] * other.weights.along[i] * other.weights.across[j];
        }
    }
    sum
}
