//! The steps that one tile takes.

use super::{CoarseSprings, Sum, Tiling, Window, Zone};
use crate::{
    Monitor,
    gridding::{
        FitError,
        holds::Holds,
        means::{Mean, Means},
        multigrid::Cycle,
        plan::Plan,
        solver::Solver,
        springs::Spring,
        survey::Survey,
        trend::terms,
    },
    surface::uniform::Cubics,
};

/// Springs on so many rings of nodes clamp an edge where the tile was cut from the plate.
const CLAMP_RINGS: usize = 3;
/// Their stiffness: far above the plate's over the width of an overlap, yet easy on the solver.
const CLAMP: f64 = 10.0;
/// The weld of beams and bars is settled to this share of the tolerance, alike in every tile and
/// round, so that all solve the same equations.
const WELD: f64 = 1e-2;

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
        let is_own = |mean: &Mean| (0..2).all(|k| mean.node()[k] < core[k].len() || core[k].end == whole[k].end);
        let origin = self.tiling.origin(&core);
        self.means(&core).filter(is_own).fold([0.0; 9], |sums, mean| {
            let terms = terms(&mean, origin, rigidity.spacing);
            std::array::from_fn(|k| sums[k] + terms[k])
        })
    }

    /// Its part of the coarse plate's springs.
    pub fn coarse_springs(&self) -> CoarseSprings {
        let layout = &self.tiling.layout;
        let [window, core] = [Zone::Halo, Zone::Core].map(|zone| layout.coarse(&self.window(zone)));
        self.on_halo(|_, _, cycle, _| CoarseSprings::new(&cycle.springs[layout.depth], &window, &core))
    }

    /// The loads that a surface leaves unbalanced, and the tile's part of those on the coarse mesh,
    /// all on the halo. The surface is first dented to meet the pins.
    pub fn unbalanced(&self, mut surface: Vec<f64>) -> (Vec<f64>, Vec<f64>) {
        self.on_halo(|solver, holds, cycle, workspace| {
            let (basis, layout) = (solver.basis(), &self.tiling.layout);
            cycle.pins.meet(basis, &mut surface);
            let mut loads = solver.unbalanced(holds, &surface, workspace, |_| WELD * self.tiling.options.tolerance);
            cycle.pins.bear(basis, &mut loads);

            let mut own = loads.clone();
            layout.weigh(self.index, Zone::Halo, &mut own);
            (loads, cycle.hand_down(&own, layout.depth, workspace))
        })
    }

    /// Its share of the surface that the data pull the plate to or, with loads, of the correction for
    /// those. Its cut edges are held at a coarse surface. All are on the zone where it solves.
    pub fn solve(
        &self,
        coarse: Vec<f64>,
        loads: Option<Vec<f64>>,
        tolerance: f64,
        monitor: &Monitor,
    ) -> Result<Vec<f64>, FitError> {
        let (layout, window) = (&self.tiling.layout, self.window(Zone::Solve));
        let (plan, solver, mut holds) = self.plate(&window);
        let (basis, guide) = (solver.basis(), solver.hierarchy.subdivide(layout.depth, coarse));
        let is_correction = loads.map(|loads| put_under(&mut holds, loads)).is_some();

        let (whole, cubics) = (layout.whole(), Cubics::opaque());
        let [in_columns, in_rows] = [0, 1].map(|axis| {
            let [before, after] = [window[axis].start > 0, window[axis].end < whole[axis].end];
            CLAMP_RINGS * usize::from(before)..plan.nodes[axis] - CLAMP_RINGS * usize::from(after)
        });
        let nodes = (0..plan.nodes[1]).flat_map(|j| (0..plan.nodes[0]).map(move |i| [i, j]));
        holds.springs.heights.extend(nodes.filter(|[i, j]| !(in_columns.contains(i) && in_rows.contains(j))).map(
            |node| {
                let site = plan.site(basis, node, [0.0; 2]);
                Spring { site, stiffness: CLAMP, target: site.height(&cubics).sum(&basis.gather(site.element, &guide)) }
            },
        ));
        holds.sort();

        let mut share = solver.solve(&holds, is_correction.then_some(guide), tolerance, monitor)?.surface;
        layout.weigh(self.index, Zone::Solve, &mut share);
        Ok(share)
    }

    /// Its share of a converged surface, once that is dented to meet the pins. Both are on the halo.
    pub fn finish(&self, mut surface: Vec<f64>) -> Vec<f64> {
        self.on_halo(|solver, _, cycle, _| cycle.pins.meet(solver.basis(), &mut surface));
        self.tiling.layout.weigh(self.index, Zone::Halo, &mut surface);
        surface
    }

    fn window(&self, zone: Zone) -> Window {
        self.tiling.layout.window(self.index, zone)
    }

    /// The means at a window's nodes, in their order. None is marked as lone.
    fn means(&self, window: &Window) -> impl Iterator<Item = Mean> {
        let least = self.tiling.used.heights()[0];
        self.sums.iter().filter_map(move |&[_, j, i, count, weight, u, v, z]| {
            let node = [0, 1].map(|axis| ([i, j][axis] as usize).wrapping_sub(window[axis].start));
            (node[0] <= window[0].len() && node[1] <= window[1].len()).then(|| Mean {
                node: node.map(|index| index as u32),
                offset: [u / weight, v / weight],
                z: least + z / weight,
                weight,
                count: count as u32,
                is_lone: false,
            })
        })
    }

    /// A window of the plate, with free edges, and the data on it.
    fn plate(&self, window: &Window) -> (Plan, Solver, Holds) {
        let Tiling { lattice, options, mesh, rigidity, used, .. } = self.tiling;
        let plan = Plan::new(window.each_ref().map(|cells| cells.len() + 1), None);
        let mut means = Means::new(plan.nodes);
        self.means(window).for_each(|mean| means.add(mean.node(), mean.offset, mean.z, mean.weight));
        let (heights, breaklines, slopes, dropped, warnings) = Default::default();
        let mut survey =
            Survey { mesh: mesh.clone(), plan, heights, breaklines, slopes, used: *used, dropped, warnings };
        survey.heights = survey.finish(means, [0; 2], lattice);
        survey.heights.iter_mut().zip(self.means(window)).for_each(|(mean, pooled)| mean.count = pooled.count);

        let solver = Solver::new(&survey.plan, *rigidity);
        let (trend, scale) = (self.tiling.trend(window), self.tiling.scale());
        let holds = Holds::new(&survey, solver.basis(), &[trend], scale, *rigidity, options);
        (survey.plan, solver, holds)
    }

    /// Works on the halo's plate, with its multigrid cycle and a workspace.
    fn on_halo<T>(&self, work: impl FnOnce(&Solver, &Holds, &Cycle, &mut [f64]) -> T) -> T {
        let (_, solver, holds) = self.plate(&self.window(Zone::Halo));
        let mut workspace = solver.workspace();
        let workspace = workspace.aligned();
        let cycle = Cycle::new(&solver.hierarchy, &holds.springs, &holds.pinned, workspace);
        work(&solver, &holds, &cycle, workspace)
    }
}

/// Makes some holds those of a correction: they pull towards zero, and these loads bend the plate.
pub(super) fn put_under(holds: &mut Holds, loads: Vec<f64>) {
    holds.springs.heights.iter_mut().chain(&mut holds.pinned.heights).for_each(|spring| spring.target = 0.0);
    holds.springs.dips.iter_mut().for_each(|dip| dip.moment = [0.0; 2]);
    holds.loads = loads;
}
