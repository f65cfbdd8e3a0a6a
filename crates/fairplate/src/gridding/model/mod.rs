//! A plate with its data on it: weights the data, solves, and turns the result into a surface.

mod active_set;
mod contacts;
pub mod diagnostics;
mod drift;
mod foundation;
mod pieces;
pub mod pipeline;
pub mod resolution;
pub mod seam;
pub mod stream;
mod violations;
pub mod weighting;

use std::{array::from_fn, borrow::Cow};

use rayon::prelude::*;

use super::{
    data::{
        binning::BinnedData,
        trend::{Trend, fit_trends},
    },
    operator::rigidity::Rigidity,
    options::{Options, TrendKind},
    outcome::Warning,
    solver::data_terms::DataTerms,
    space::{
        basis::{Basis, Subcell, VOID, WHOLE},
        domain::Domain,
        line_ends,
        mesh::BackgroundMesh,
    },
};
use crate::{
    Lattice, Surface,
    numerics::{
        simd::vectorised,
        vectors::{range_of, update},
    },
    surface::{Knots, Patch, Spline, SurfaceError},
};
use drift::DriftSpline;
use weighting::data_terms;

/// The height is its piece's trend, plus any drift, plus `scale` times the surface that the solver finds.
pub struct Model {
    mesh: BackgroundMesh,
    domain: Domain,
    basis: Basis,
    rigidity: Rigidity,
    terms: DataTerms,
    trends: Vec<Trend>,
    scale: f64,
    drift: Option<DriftSpline>,
    /// Whether the data have a range, which is then the scale.
    has_range: bool,
}

impl Model {
    pub fn new(mut data: BinnedData, lattice: &Lattice, options: &Options) -> Self {
        let rigidity = Rigidity::new(&data.mesh, lattice, options);
        let means = data.heights.iter().chain(&data.breaklines);
        let (basis, mut trends) =
            rayon::join(|| data.domain.basis(), || fit_trends(means, &data.domain, rigidity.spacing));
        let heights = data.used.heights().into_iter().chain(data.breaklines.iter().map(|mean| mean.z));
        let range = range_of(heights);
        let steepest = data.slopes.iter().flatten().fold(0.0, |steepest, mean| mean.z.abs().max(steepest));
        let rise = steepest * (data.mesh.nodes[0] + data.mesh.nodes[1]) as f64;
        let scale = [range, rise].into_iter().find(|&scale| scale > 0.0).unwrap_or(1.0);

        let frame = data.mesh.frame();
        let drift = (!options.drift.is_empty()).then(|| DriftSpline::new(&options.drift, &data.domain, &basis, frame));
        let mut options = Cow::Borrowed(options);
        if drift.is_some() || !options.limits.is_empty() {
            // The bounds are on the heights, not on what the drift leaves of them.
            for mean in data.heights.iter_mut().chain(&mut data.breaklines) {
                let [least, greatest] = options.limits.at(frame.to_world(mean.place()), options.bounds());
                mean.z = mean.z.clamp(least, greatest);
            }
            drift.iter().for_each(|drift| drift.take_from(&mut data, &basis));
            trends = fit_trends(data.heights.iter().chain(&data.breaklines), &data.domain, rigidity.spacing);
            options = Cow::Owned(Options { min: None, max: None, ..options.into_owned() });
        }
        let foundation = options.foundation_length.map(|length| length / data.mesh.unit);
        if let Some(length) = foundation {
            let means = data.heights.iter().chain(&data.breaklines);
            let by_area = foundation::trends_by_area(means, length, &data.domain, rigidity.spacing);
            trends.iter_mut().zip(by_area).for_each(|(trend, other)| trend.take_plane_of(other));
        }
        if options.trend == Some(TrendKind::Level) {
            trends.iter_mut().for_each(|trend| trend.gradient = [0.0; 2]);
        }

        let mut terms = data_terms(&data, &basis, &trends, scale, rigidity, &options);
        if let Some(length) = foundation {
            foundation::add_springs(length, rigidity, &data.domain, &basis, &mut terms.springs);
            terms.sort();
        }
        Self {
            mesh: data.mesh,
            domain: data.domain,
            basis,
            rigidity,
            terms,
            trends,
            scale,
            drift,
            has_range: range > 0.0,
        }
    }

    /// The least and the greatest that the trend and the solver's surface may come to together, at a live node.
    fn bounds_at(&self, node: [usize; 2], options: &Options) -> [f64; 2] {
        let position = self.mesh.frame().to_world(node.map(|index| index as f64));
        let drift = self.drift.as_ref().map(|drift| drift.height(&self.domain, &self.basis, node, [0.0; 2]));
        options.limits.at(position, options.bounds()).map(|bound| bound - drift.unwrap_or(0.0))
    }

    /// Warns of the first piece whose data fix no tilt, and of the first where they fix only one.
    pub fn warnings(&self, options: &Options) -> impl Iterator<Item = Warning> {
        let ranks = if options.slopes.is_empty() { 0..2 } else { 0..0 };
        ranks.filter_map(|rank| {
            let trend = self.trends.iter().find(|trend| trend.count > 0 && trend.rank == rank)?;
            let at = self.mesh.frame().to_world(trend.centre);
            Some(if rank == 0 { Warning::OnePoint { at } } else { Warning::Collinear { at } })
        })
    }

    /// Puts the trends and the scale back into the solver's coefficients. Those off the plate become `NaN`.
    pub fn surface(
        &self,
        mut coefficients: Vec<f64>,
        lattice: &Lattice,
        options: &Options,
    ) -> Result<Surface, SurfaceError> {
        let basis = &self.basis;
        let height = |bend: f64, [i, j]: [usize; 2], piece: usize| {
            self.trends[piece].at([i as f64 - 1.0, j as f64 - 1.0]) + self.scale * bend
        };
        let heights_of = |subcell: Subcell, coefficients: &[f64]| {
            let piece = self.domain.piece_of(basis, subcell);
            let (ids, [i, j]) = (basis.ids(subcell), subcell.cell());
            from_fn::<_, 16, _>(|k| height(coefficients[ids[k]], [i + k % 4, j + k / 4], piece))
        };
        let rim = basis.rim();
        let on_rim: Vec<_> =
            rim.par_iter().with_min_len(256).map(|&subcell| heights_of(subcell, &coefficients)).collect();
        coefficients[..basis.tensor_len()].par_chunks_mut(basis.width()).enumerate().for_each(|(j, row)| {
            let first = self.domain.runs.partition_point(|run| run.row + 1 < j);
            let mut done = 0;
            for run in self.domain.runs[first..].iter().take_while(|run| run.row + 1 == j) {
                row[done..=run.columns.start].fill(f64::NAN);
                done = run.columns.end + 1;
                let (trend, scale, first) = (self.trends[run.piece], self.scale, run.columns.start as i32);
                vectorised!({
                    for (column, bend) in (first..).zip(&mut row[run.columns.start + 1..done]) {
                        *bend = trend.at([column.into(), run.row as f64]) + scale * *bend;
                    }
                });
            }
            row[done..].fill(f64::NAN);
        });
        for (subcell, heights) in rim.into_iter().zip(on_rim) {
            basis.ids(subcell).into_iter().zip(heights).for_each(|(id, height)| coefficients[id] = height);
        }

        if let Some(drift) = &self.drift {
            update(&mut coefficients, &drift.coefficients, |own, drift| own + drift);
        }
        let patches = self.patches(&coefficients);
        coefficients.truncate(basis.tensor_len());
        let spline = Spline::new(basis.cells.map(Knots::uniform), coefficients)?;
        let surface = Surface::new(spline, self.mesh.frame(), *lattice);
        let surface = surface.with_ground_scale(options.ground_scale)?.with_bounds(options.bounds())?;
        let surface = surface.with_limits(options.limits.clone());
        if self.domain.is_whole() {
            Ok(surface)
        } else {
            surface.with_cuts(line_ends::barriers(options, lattice, &self.mesh), patches)
        }
    }

    /// A patch for each part, for each whole cell that a barrier enters, and an empty one for each
    /// void cell that its neighbours' coefficients would cover.
    fn patches(&self, coefficients: &[f64]) -> Vec<Patch> {
        let (basis, Some(barrier_index)) = (&self.basis, &self.domain.barrier_index) else { return Vec::new() };
        let patch =
            |cell, corners, ids: [usize; 16]| Patch { cell, corners, coefficients: ids.map(|id| coefficients[id]) };
        let parts = basis.parts.par_iter().map(|part| patch(part.cell, part.corners, part.ids));
        let entered = barrier_index.crossed_cells().filter(|&cell| basis.kind(cell) == WHOLE);
        let cells = (0..basis.cells[1]).flat_map(|j| (0..basis.cells[0]).map(move |i| [i, j]));
        let covered = cells.filter(|&cell| {
            basis.kind(cell) == VOID && (0..16).all(|k| !coefficients[basis.id(Subcell::new(cell, WHOLE), k)].is_nan())
        });
        let others = entered.map(|cell| (cell, 0b1111)).chain(covered.map(|cell| (cell, 0)));
        let others: Vec<Patch> = others.map(|(cell, corners)| patch(cell, corners, basis.plain_ids(cell))).collect();
        parts.chain(others).collect()
    }
}
