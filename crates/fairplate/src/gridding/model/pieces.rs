//! Solves each piece of a plate on its own.
//!
//! Solved together, they would take as many iterations as all their slow shapes add up to. Apart, each takes its
//! own few, and a small one is factorised whole.

use std::{
    borrow::Cow,
    sync::{Arc, Mutex, PoisonError},
};

use rayon::prelude::*;

use super::{Model, active_set::ActiveSet};
use crate::{
    Monitor,
    gridding::{
        options::Options,
        solver::{IterativeSolver, SplineSolution, Unsolved, data_terms::DataTerms, settling::Settling},
        space::{
            basis::Subcell,
            cropping::{self, Cropped, Placing},
            domain::{Domain, Run},
        },
    },
    numerics::{memory, vectors::range_of},
};

/// Pieces whose rectangles have more nodes than this keep the threads busy alone. They are solved one by one, so
/// that they need no more memory than the whole mesh would.
const LARGE: usize = 1 << 18;

/// A connected plate, on a mesh of its own.
pub struct Piece<'a> {
    pub model: &'a Model,
    /// Which of the model's pieces it is.
    pub index: usize,
    /// Its first node in the model's mesh.
    pub first: [usize; 2],
    pub domain: &'a Domain,
    pub solver: IterativeSolver,
    pub terms: Cow<'a, DataTerms>,
}

/// What belongs to one piece, as the whole mesh numbers it.
struct Share {
    index: usize,
    /// The nodes of its rectangle.
    size: usize,
    runs: Vec<Run>,
    parts: Vec<u32>,
    terms: DataTerms,
}

impl Model {
    /// The iterations are those of the piece that took most.
    pub fn solve(&self, options: &Options) -> Result<SplineSolution, Unsolved> {
        if self.domain.is_whole() {
            let (domain, terms) = (&self.domain, Cow::Borrowed(&self.terms));
            let solver = IterativeSolver::new(domain, self.basis.clone(), self.rigidity);
            return Piece { model: self, index: 0, first: [0; 2], domain, solver, terms }
                .solve(options, &options.monitor);
        }
        let mut shares = self.shares();
        shares.sort_by_key(|share| std::cmp::Reverse(share.size));
        let monitors = side_by_side(&options.monitor, shares.iter().map(|share| share.size).collect());
        let large = shares.partition_point(|share| share.size > LARGE);

        let whole = Mutex::new(memory::zeros(self.basis.len()));
        let solve = |(share, monitor): (Share, Monitor)| {
            let (placing, solved) = self.solve_share(share, options, &monitor);
            let (surface, iterations) = match solved {
                Ok(solution) => (solution.surface, Some(solution.iterations)),
                Err(Unsolved::Contradiction(nearest)) => (nearest, None),
                Err(Unsolved::Failed(error)) => return Err(error),
            };
            placing.store(&surface, &mut whole.lock().unwrap_or_else(PoisonError::into_inner));
            Ok(iterations)
        };
        let mut jobs = shares.into_iter().zip(monitors);
        let mut counts: Vec<Option<usize>> = jobs.by_ref().take(large).map(solve).collect::<Result<_, _>>()?;
        for count in jobs.collect::<Vec<_>>().into_par_iter().with_max_len(1).map(solve).collect::<Vec<_>>() {
            counts.push(count?);
        }
        let surface = whole.into_inner().unwrap_or_else(PoisonError::into_inner);
        match counts.into_iter().try_fold(0, |most, count| Some(count?.max(most))) {
            Some(iterations) => Ok(SplineSolution { surface, iterations, multipliers: Vec::new() }),
            None => Err(Unsolved::Contradiction(surface)),
        }
    }

    /// One for each piece that is still on the plate.
    fn shares(&self) -> Vec<Share> {
        let piece_of = |subcell| self.domain.piece_of(&self.basis, subcell);
        let share = |(index, terms)| Share { index, size: 0, runs: Vec::new(), parts: Vec::new(), terms };
        let mut shares: Vec<Share> =
            self.terms.deal(self.domain.pieces, piece_of).into_iter().enumerate().map(share).collect();
        self.domain.runs.iter().for_each(|run| shares[run.piece].runs.push(run.clone()));
        let parts = self.basis.parts.par_iter().enumerate().with_min_len(1024);
        let pieces: Vec<usize> = parts.map(|(index, part)| piece_of(Subcell::new(part.cell, index as u32))).collect();
        pieces.into_iter().zip(0..).for_each(|(piece, part)| shares[piece].parts.push(part));
        shares.retain(|share| !share.runs.is_empty());
        for share in &mut shares {
            let [first, end] = cropping::window(&share.runs, self.domain.nodes);
            share.size = (end[0] - first[0]) * (end[1] - first[1]);
        }
        shares
    }

    fn solve_share(
        &self,
        share: Share,
        options: &Options,
        monitor: &Monitor,
    ) -> (Placing, Result<SplineSolution, Unsolved>) {
        let Share { index, runs, parts, mut terms, .. } = share;
        let Cropped { domain, basis, placing } = Cropped::new(&self.domain, &self.basis, &runs, &parts);
        terms.renumber(|subcell| placing.subcell(subcell));
        let solver = IterativeSolver::new(&domain, basis, self.rigidity);
        let piece =
            Piece { model: self, index, first: placing.first, domain: &domain, solver, terms: Cow::Owned(terms) };
        let solved = piece.solve(options, monitor);
        (placing, solved)
    }
}

impl Piece<'_> {
    fn solve(&self, options: &Options, monitor: &Monitor) -> Result<SplineSolution, Unsolved> {
        let mut tolerance = options.tolerance;
        if options.is_sketch {
            return self.solver.sketch(&self.terms.springs, tolerance);
        }
        let mut plate = Settling::new(&self.solver, &self.terms)?;
        let is_bounded = options.is_bounded();
        let mut active_set = is_bounded.then(|| ActiveSet::new(self, options));
        let unbounded_share = if is_bounded { 0.2 } else { 1.0 };
        let (unbounded, bounded) = (monitor.stage(0.0, unbounded_share), monitor.stage(unbounded_share, 1.0));
        if !active_set.as_mut().is_some_and(|set| set.can_begin_with(&plate)) {
            plate.solve(tolerance, &unbounded)?;
        }

        // Where only slopes bend the plate, its range is known only now, and the tolerance is a share of that.
        let mut slopes = self.terms.constrained.slopes.iter().chain(&self.terms.springs.slopes);
        if !self.model.has_range && slopes.any(|spring| spring.moment != [0.0; 2]) {
            tolerance *= range_of(plate.parts()[1].iter().copied()).clamp(1e-6, 1.0) / 2.0;
            plate.solve(tolerance, &unbounded)?;
        }
        if let Some(active_set) = active_set {
            active_set.settle(&mut plate, tolerance, &bounded)?;
        }
        Ok(SplineSolution { iterations: plate.iterations, surface: plate.into_surface(), multipliers: Vec::new() })
    }

    /// One of its nodes, in the model's mesh.
    pub fn in_whole(&self, node: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| self.first[axis] + node[axis])
    }

    /// The height of its trend at one of its nodes.
    #[inline]
    pub fn trend(&self, node: [usize; 2]) -> f64 {
        self.model.trends[self.index].at(self.in_whole(node).map(|index| index as f64))
    }
}

/// Monitors for jobs of these sizes that may run at once. The whole one hears how far they have come together.
fn side_by_side(whole: &Monitor, sizes: Vec<usize>) -> Vec<Monitor> {
    let total = sizes.iter().sum::<usize>() as f64;
    let progress = Arc::new(Mutex::new((0.0, vec![0.0; sizes.len()])));
    let monitor = |(job, size): (usize, usize)| {
        let (whole, progress) = (whole.clone(), Arc::clone(&progress));
        Monitor::new(move |done| {
            let (together, each) = &mut *progress.lock().unwrap_or_else(PoisonError::into_inner);
            *together += (done - std::mem::replace(&mut each[job], done)) * size as f64 / total;
            whole.report(together.clamp(0.0, 1.0))
        })
    };
    sizes.into_iter().enumerate().map(monitor).collect()
}
