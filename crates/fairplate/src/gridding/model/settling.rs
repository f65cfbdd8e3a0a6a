//! A plate that is solved again and again, held at nodes that change a little each time.
//!
//! Each solve is for the change from a base whose residual is kept. The smaller a surface is beside the tolerance,
//! the fewer steps the operator takes on it, and the change is far smaller than the whole.

use rayon::prelude::*;

use super::{pieces::Piece, weighting::CONSTRAINT_SPRING};
use crate::{
    Monitor,
    gridding::solver::{SplineSolution, Unsolved, data_terms::DataTerms, springs::Spring},
    numerics::{memory, vectors::update},
    surface::uniform::Cubics,
};

/// The change goes into the base once it is this many times the tolerance. Tuned: less finds the base's residual
/// anew too often, and more makes each solve start with many steps.
const LARGEST_CHANGE: f64 = 60.0;

pub struct Settling<'a> {
    piece: &'a Piece<'a>,
    base: Vec<f64>,
    change: Vec<f64>,
    /// The terms of the change.
    terms: DataTerms,
    /// The least tolerance that any solve will have.
    finest: f64,
}

impl<'a> Settling<'a> {
    /// Starts from a surface that meets the piece's own constraints.
    pub fn new(piece: &'a Piece, surface: Vec<f64>, finest: f64) -> Self {
        let (base, terms) = (memory::zeros(surface.len()), DataTerms::clone(&piece.terms));
        let mut plate = Self { piece, base, change: surface, terms, finest };
        plate.rebase();
        plate
    }

    /// Solves with these nodes held at these heights. The multipliers are theirs, in the same order.
    pub fn solve(
        &mut self,
        held: impl Iterator<Item = ([usize; 2], f64)>,
        tolerance: f64,
        monitor: &Monitor,
    ) -> Result<SplineSolution, Unsolved> {
        let Piece { domain, solver, terms, .. } = self.piece;
        if solver.size(&self.change) > LARGEST_CHANGE * tolerance {
            self.rebase();
        }
        let at_node = |(node, height): ([usize; 2], f64)| {
            let site = domain.site(solver.basis(), node, [0.0; 2]);
            let base = site.height(&Cubics::UNIFORM).sum(&solver.basis().gather(site.subcell, &self.base));
            Spring { site, stiffness: CONSTRAINT_SPRING, target: height - base }
        };
        let own = terms.constrained.heights.iter().map(|&spring| Spring { target: 0.0, ..spring });
        let mut constraints: Vec<(usize, Spring)> = own.chain(held.map(at_node)).enumerate().collect();
        constraints.sort_by_key(|(_, spring)| spring.site.subcell);
        self.terms.constrained.heights = constraints.iter().map(|&(_, spring)| spring).collect();

        let solved = solver.solve(&self.terms, Some(std::mem::take(&mut self.change)), tolerance, monitor)?;
        let mut multipliers = vec![0.0; constraints.len()];
        constraints
            .iter()
            .zip(solved.multipliers)
            .for_each(|(&(place, _), multiplier)| multipliers[place] = multiplier);
        self.change = solved.surface;
        let surface =
            self.base.par_iter().zip(&self.change).with_min_len(1 << 14).map(|(base, change)| base + change).collect();
        let multipliers = multipliers.split_off(terms.constrained.heights.len());
        Ok(SplineSolution { surface, iterations: solved.iterations, multipliers })
    }

    fn rebase(&mut self) {
        let solver = &self.piece.solver;
        let accuracy = solver.accuracy(solver.size(&self.change), self.finest);
        let residual = solver.residual(&self.terms, &self.change, accuracy);
        self.terms.correct_for(residual);
        update(&mut self.base, &self.change, |base, change| base + change);
        self.change.fill(0.0);
    }
}
