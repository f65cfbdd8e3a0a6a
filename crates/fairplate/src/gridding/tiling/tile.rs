//! The steps that one tile takes.

use super::{
    Tiling,
    census::{NodeSum, Sum},
    coarse::CoarseSprings,
    layout::Zone,
};
use crate::{
    Monitor,
    gridding::{
        data::{
            binning::BinnedData,
            block_means::{BlockMean, BlockMeans},
            trend::TrendSums,
        },
        error::FitError,
        model::weighting::data_terms,
        solver::{IterativeSolver, data_terms::DataTerms, multigrid::Cycle, springs::Spring},
        space::{basis::Window, domain::Domain},
    },
    surface::uniform::Cubics,
};

/// Springs on so many rings of nodes clamp an edge where the tile was cut from the plate: one for each of its
/// height, slope and curvature.
const CLAMP_RINGS: usize = 3;
/// Their stiffness. Tuned: it must be far above the plate's over the width of an overlap, and a stiffer one
/// slows the solver.
const CLAMP: f64 = 10.0;
/// The coupling of beams and bars is solved to this share of the tolerance, alike in every tile and round, so
/// that all solve the same equations. Tuned: more shows in the result, and less costs Chebyshev steps.
const COUPLING_ACCURACY: f64 = 1e-2;

/// A tile and its data. Its surfaces and loads are coefficients row by row, on one of its zones.
pub struct Tile<'a> {
    /// The fit that it is part of.
    pub tiling: &'a Tiling,
    /// Which tile it is.
    pub index: usize,
    /// All its sums, [pooled](super::pool).
    pub sums: &'a [Sum],
}

impl Tile<'_> {
    /// What its own cells' means add to the sums that fix the trend.
    pub fn moments(&self) -> [f64; 9] {
        let Tiling { layout, rigidity, .. } = self.tiling;
        let (core, whole) = (self.window(Zone::Core), layout.whole());
        let is_own = |mean: &BlockMean| (0..2).all(|k| mean.node()[k] < core[k].len() || core[k].end == whole[k].end);
        let origin = self.tiling.origin(&core);
        let mut sums = TrendSums::default();
        for mean in self.means(&core).filter(is_own) {
            sums += TrendSums::of(&mean, origin, rigidity.spacing);
        }
        sums.to_array()
    }

    /// Its part of the coarse plate's springs.
    pub fn coarse_springs(&self) -> CoarseSprings {
        let layout = &self.tiling.layout;
        let [window, core] = [Zone::Halo, Zone::Core].map(|zone| layout.coarse(&self.window(zone)));
        self.on_halo(|_, _, cycle, _| CoarseSprings::new(&cycle.springs[layout.depth], &window, &core))
    }

    /// A surface's residual, and the tile's part of that on the coarse mesh, all on the halo. The surface is
    /// first made to meet the constraints.
    pub fn unbalanced(&self, mut surface: Vec<f64>) -> (Vec<f64>, Vec<f64>) {
        self.on_halo(|solver, terms, cycle, workspace| {
            let (basis, layout) = (solver.basis(), &self.tiling.layout);
            cycle.constraints.enforce(basis, &mut surface);
            let mut loads = solver.residual(terms, &surface, |_| COUPLING_ACCURACY * self.tiling.options.tolerance);
            cycle.constraints.remove_reactions(basis, &mut loads);

            let mut own = loads.clone();
            layout.apply_partition_of_unity(self.index, Zone::Halo, &mut own);
            (loads, cycle.restricted_residual(&own, layout.depth, workspace))
        })
    }

    /// Its share of the surface that fits the data or, given a residual as loads, of the correction for that.
    /// Its cut edges are held at a coarse surface. All are on the zone where it solves.
    pub fn solve(
        &self,
        coarse: Vec<f64>,
        loads: Option<Vec<f64>>,
        tolerance: f64,
        monitor: &Monitor,
    ) -> Result<Vec<f64>, FitError> {
        let (layout, window) = (&self.tiling.layout, self.window(Zone::Solve));
        let (domain, solver, mut terms) = self.plate(&window);
        let (basis, guide) = (solver.basis(), solver.hierarchy.prolong(layout.depth, coarse));
        let is_correction = loads.is_some();
        if let Some(residual) = loads {
            terms.correct_for(residual);
        }

        let whole = layout.whole();
        let [in_columns, in_rows] = [0, 1].map(|axis| {
            let before = if window[axis].start > 0 { CLAMP_RINGS } else { 0 };
            let after = if window[axis].end < whole[axis].end { CLAMP_RINGS } else { 0 };
            before..domain.nodes[axis] - after
        });
        let nodes = (0..domain.nodes[1]).flat_map(|j| (0..domain.nodes[0]).map(move |i| [i, j]));
        for node in nodes.filter(|[i, j]| !(in_columns.contains(i) && in_rows.contains(j))) {
            let site = domain.site(basis, node, [0.0; 2]);
            let target = site.height(&Cubics::UNIFORM).sum(&basis.gather(site.subcell, &guide));
            terms.springs.heights.push(Spring { site, stiffness: CLAMP, target });
        }
        terms.sort();

        let mut share = solver.solve(&terms, is_correction.then_some(guide), tolerance, monitor)?.surface;
        layout.apply_partition_of_unity(self.index, Zone::Solve, &mut share);
        Ok(share)
    }

    /// Its share of a converged surface, once that is made to meet the constraints. Both are on the halo.
    pub fn finish(&self, mut surface: Vec<f64>) -> Vec<f64> {
        self.on_halo(|solver, _, cycle, _| cycle.constraints.enforce(solver.basis(), &mut surface));
        self.tiling.layout.apply_partition_of_unity(self.index, Zone::Halo, &mut surface);
        surface
    }

    fn window(&self, zone: Zone) -> Window {
        self.tiling.layout.window(self.index, zone)
    }

    /// The means at a window's nodes, in their order. None is marked as lone.
    fn means(&self, window: &Window) -> impl Iterator<Item = BlockMean> {
        let least = self.tiling.used.heights()[0];
        bytemuck::cast_slice::<Sum, NodeSum>(self.sums).iter().filter_map(move |sum| {
            let node = [0, 1].map(|axis| ([sum.column, sum.row][axis] as usize).wrapping_sub(window[axis].start));
            (node[0] <= window[0].len() && node[1] <= window[1].len()).then(|| BlockMean {
                node: node.map(|index| index as u32),
                offset: sum.weighted_offset.map(|weighted| weighted / sum.weight),
                z: least + sum.weighted_height / sum.weight,
                weight: sum.weight,
                count: sum.count as u32,
                is_lone: false,
            })
        })
    }

    /// A window of the plate, with free edges, and the data on it.
    fn plate(&self, window: &Window) -> (Domain, IterativeSolver, DataTerms) {
        let Tiling { lattice, options, mesh, rigidity, used, nominal_weight, .. } = self.tiling;
        let domain = Domain::new(window.each_ref().map(|cells| cells.len() + 1), None);
        let mut means = BlockMeans::new(domain.nodes);
        self.means(window).for_each(|mean| means.add(mean.node(), mean.offset, mean.z, mean.weight));
        let mut data =
            BinnedData { used: *used, nominal_weight: *nominal_weight, ..BinnedData::on(domain, mesh.clone()) };
        data.heights = data.finish(means, [0; 2], lattice);
        data.heights.iter_mut().zip(self.means(window)).for_each(|(mean, pooled)| mean.count = pooled.count);

        let solver = IterativeSolver::new(&data.domain, data.domain.basis(), *rigidity);
        let (trend, scale) = (self.tiling.trend(window), self.tiling.scale());
        let terms = data_terms(&data, solver.basis(), &[trend], scale, *rigidity, options);
        (data.domain, solver, terms)
    }

    /// Works on the halo's plate, with its multigrid cycle and a workspace.
    fn on_halo<T>(&self, work: impl FnOnce(&IterativeSolver, &DataTerms, &Cycle, &mut [f64]) -> T) -> T {
        let (_, solver, terms) = self.plate(&self.window(Zone::Halo));
        let mut workspace = solver.workspace();
        let cycle = Cycle::new(&solver.hierarchy, &terms.springs, &terms.constrained, workspace.of());
        work(&solver, &terms, &cycle, workspace.of())
    }
}
