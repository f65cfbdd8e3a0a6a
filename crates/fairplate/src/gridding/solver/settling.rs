//! A plate that is solved again and again, and may be pinned at sites that change a little each time.
//!
//! What the data alone decide of the multigrid cycle is kept. Later solves are for the change from a base whose residual
//! is kept too. The smaller a surface is beside the tolerance, the fewer steps the operator takes on it.

use std::borrow::Cow;

use super::{
    IterativeSolver, Unsolved,
    data_terms::DataTerms,
    iteration::Solve,
    multigrid::Cycle,
    precision::Rounding,
    springs::{Spring, Springs},
    workspace::Workspace,
};
use crate::{
    Monitor,
    numerics::{memory, vectors::update},
    surface::uniform::Cubics,
};

/// The change goes into the base once it is this many times the tolerance. Tuned: less finds the base's residual
/// anew too often, and more makes each solve start with many steps.
const LARGEST_CHANGE: f64 = 1000.0;
/// The coarser meshes can't tell a new pin from supports within so many cells. Tuned: less follows pins for nothing, and
/// more takes further rounds.
const LEAST_GAP: f64 = 6.0;

pub struct Settling<'a> {
    solver: &'a IterativeSolver,
    /// Those of the change.
    terms: Cow<'a, DataTerms>,
    cycle: Cycle<'a>,
    workspace: Workspace,
    /// It is empty at first.
    base: Vec<f64>,
    change: Vec<f64>,
    /// Where each pin stands among the constrained heights.
    places: Vec<usize>,
    /// Those of all solves so far.
    pub iterations: usize,
}

impl<'a> Settling<'a> {
    /// It starts as the coarser meshes have it.
    pub fn new(solver: &'a IterativeSolver, terms: &'a DataTerms) -> Result<Self, Unsolved> {
        let mut workspace = solver.workspace();
        let cycle = Cycle::new(&solver.hierarchy, &terms.springs, &terms.constrained, workspace.of());
        let change = super::start(&cycle, &mut workspace);
        let change = cycle.constraints.enforced(solver.basis(), change)?;
        let (terms, base, places) = (Cow::Borrowed(terms), Vec::new(), Vec::new());
        Ok(Self { solver, terms, cycle, workspace, base, change, places, iterations: 0 })
    }

    /// The coefficients are the sum of these two, of which the first may be empty.
    pub fn parts(&self) -> [&[f64]; 2] {
        [&self.base, &self.change]
    }

    pub fn into_surface(mut self) -> Vec<f64> {
        update(&mut self.change, &self.base, |change, base| base + change);
        self.change
    }

    /// Returns the multiplier of each pin: the upward force that it bears.
    pub fn solve(&mut self, tolerance: f64, monitor: &Monitor) -> Result<Vec<f64>, Unsolved> {
        let solve = Solve::new(self.solver, &self.terms, &self.cycle, &mut self.workspace, tolerance);
        let solved = solve.run(std::mem::take(&mut self.change), monitor)?;
        (self.change, self.iterations) = (solved.surface, self.iterations + solved.iterations);
        Ok(self.places.iter().map(|&place| solved.multipliers[place]).collect())
    }

    /// Moves the change into the base if it is large beside the next solve's tolerance. The base is true to `finest`.
    fn shorten_change(&mut self, tolerance: f64, finest: f64) {
        let (solver, size) = (self.solver, self.solver.size(&self.change));
        if size > LARGEST_CHANGE * tolerance {
            let accuracy = solver.accuracy(size, finest);
            let residual = solver.residual_in(&mut self.workspace, &self.terms, &self.change, accuracy);
            self.terms.to_mut().correct_for(residual);
            update(&mut self.change, &self.base, |change, base| base + change);
            self.base = std::mem::replace(&mut self.change, memory::zeros(solver.basis().len()));
        }
    }

    /// Replaces the pins, which must be sorted by rows. `gap` is the furthest that a new one lies from other supports.
    /// The tolerances are those of the next solve, and of the result.
    pub fn pin(&mut self, mut pins: Vec<Spring>, gap: f64, [tolerance, finest]: [f64; 2]) {
        self.shorten_change(tolerance, finest);
        let (basis, own) = (self.solver.basis(), &self.terms.constrained);
        let lower = |pins: &mut [Spring], surface: &[f64]| {
            for Spring { site, target, .. } in pins.iter_mut().filter(|_| !surface.is_empty()) {
                *target -= site.height(&Cubics::UNIFORM).sum(&basis.gather(site.subcell, surface));
            }
        };
        lower(&mut pins, &self.base);
        let mut all: Vec<(usize, Spring)> = own.heights.iter().chain(&pins).copied().enumerate().collect();
        all.sort_by_key(|(_, spring)| spring.site.subcell);
        let mut places = vec![0; all.len()];
        all.iter().enumerate().for_each(|(place, &(index, _))| places[index] = place);
        self.places = places.split_off(own.heights.len());
        let heights = all.into_iter().map(|(_, spring)| spring).collect();
        let constrained = Springs { heights, slopes: own.slopes.clone(), ..*own };

        lower(&mut pins, &self.change);
        self.cycle.pin(Springs { heights: pins, ..Springs::default() }, &constrained, self.workspace.of());
        if gap >= LEAST_GAP {
            match Rounding::new(&self.cycle).allows_singles() {
                true => self.cycle.follow_pins::<f32>(&mut self.change, &mut self.workspace),
                false => self.cycle.follow_pins::<f64>(&mut self.change, &mut self.workspace),
            }
        }
    }
}
