//! Where a plate passes its bounds, and which of those nodes to hold next.
//!
//! To press a node down to its bound takes more work the nearer the data are. The nodes to hold are those where it takes
//! most: the peaks of the excess over the distance from the data. Peaks of the excess alone would lie far out in the empty
//! parts, and only creep in towards the lines of contact.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::{
    contacts::{Bound, Node, Peak},
    pieces::Piece,
    weighting::CONSTRAINT_SPRING,
};
use crate::{
    gridding::{options::Options, solver::springs::Spring},
    numerics::{distances::spread_distances, memory, simd::vectorised},
};

/// The least and greatest height at each node, less any drift.
enum NodeBounds {
    Everywhere([f64; 2]),
    /// Row by row.
    Varying(Vec<[f64; 2]>),
}

impl NodeBounds {
    fn new(piece: &Piece, options: &Options) -> Self {
        let Piece { model, domain, .. } = piece;
        if model.drift.is_none() && options.limits.is_empty() {
            return Self::Everywhere(options.bounds());
        }
        let [width, height] = domain.nodes;
        let at = |node: [usize; 2]| {
            if domain.is_live(node) { model.bounds_at(piece.in_whole(node), options) } else { [0.0; 2] }
        };
        Self::Varying((0..width * height).into_par_iter().map(|k| at([k % width, k / width])).collect())
    }
}

/// The arrays have an entry for each node, row by row.
pub struct Violations<'a> {
    piece: &'a Piece<'a>,
    bounds: NodeBounds,
    /// The length, in cells, over which the plate is free to bend.
    spans: Vec<f32>,
    /// The excess over that length: positive above the ceiling, and negative below the floor.
    slopes: Vec<f32>,
}

impl<'a> Violations<'a> {
    pub fn new(piece: &'a Piece, options: &Options) -> Self {
        let spans = spans(piece, options);
        Self { piece, bounds: NodeBounds::new(piece, options), slopes: memory::zeros(spans.len()), spans }
    }

    /// What holds a node to a bound.
    pub fn pin(&self, (Node { row, column }, bound): (Node, Bound)) -> Spring {
        let [min, max] = match &self.bounds {
            NodeBounds::Everywhere(bounds) => *bounds,
            NodeBounds::Varying(all) => all[row * self.piece.domain.nodes[0] + column],
        };
        let (Piece { domain, solver, model, .. }, height) = (self.piece, if bound == Bound::Floor { min } else { max });
        Spring {
            site: domain.site(solver.basis(), [column, row], [0.0; 2]),
            stiffness: CONSTRAINT_SPRING,
            target: (height - self.piece.trend([column, row])) / model.scale,
        }
    }

    /// The peaks among the nodes that pass a bound by more than `slack`, and the greatest excess among them.
    /// The surface is the sum of two, of which the first may be empty.
    pub fn find(&mut self, surface: [&[f64]; 2], slack: f64) -> (Vec<Peak>, f64) {
        let (width, mut slopes) = (self.piece.domain.nodes[0], std::mem::take(&mut self.slopes));
        let rows = slopes.par_chunks_mut(width).enumerate().with_min_len(16);
        let worst: Vec<f64> = rows.map(|(row, slopes)| self.find_slopes(row, surface, slack, slopes)).collect();
        self.slopes = slopes;
        let rows = worst.par_iter().enumerate().with_min_len(16).filter(|&(_, &worst)| worst > 0.0);
        let peaks = rows.flat_map_iter(|(row, _)| self.peaks(row)).collect();
        (peaks, worst.into_iter().fold(0.0, f64::max))
    }

    /// Sets them for the live nodes of a row, and returns its greatest excess.
    fn find_slopes(&self, row: usize, [base, change]: [&[f64]; 2], slack: f64, slopes: &mut [f32]) -> f64 {
        let Piece { domain, model, solver, index, .. } = self.piece;
        let runs = &domain.runs[domain.runs.partition_point(|run| run.row < row)..];
        let mut worst = 0.0_f64;
        for run in runs.iter().take_while(|run| run.row == row) {
            let (mut excesses, first) = (vec![0.0; run.columns.len()], row * domain.nodes[0] + run.columns.start);
            domain.heights_along(run, solver.basis(), change, &mut excesses);
            if !base.is_empty() {
                let mut more = vec![0.0; excesses.len()];
                domain.heights_along(run, solver.basis(), base, &mut more);
                excesses.iter_mut().zip(more).for_each(|(height, more)| *height += more);
            }
            let (trend, scale) = (model.trends[*index], model.scale);
            let [west, north] = self.piece.in_whole([run.columns.start, row]).map(|index| index as f64);
            let excess = move |k: i32, bend: f64, [min, max]: [f64; 2]| {
                let height = trend.at([west + f64::from(k), north]) + scale * bend;
                (height - height.max(min).min(max)) * scale.recip()
            };
            let (slopes, spans) = (&mut slopes[run.columns.clone()], &self.spans[first..]);
            worst = worst.max(vectorised!({
                let entries = (0..).zip(&mut excesses);
                match &self.bounds {
                    NodeBounds::Everywhere(bounds) => entries.for_each(|(k, out)| *out = excess(k, *out, *bounds)),
                    NodeBounds::Varying(all) => {
                        entries.zip(&all[first..]).for_each(|((k, out), &own)| *out = excess(k, *out, own));
                    }
                }
                set_slopes(slopes, &excesses, spans, slack)
            }));
        }
        worst
    }

    /// The nodes of a row whose slope is no less than any of their eight neighbours'.
    fn peaks(&self, row: usize) -> impl Iterator<Item = Peak> {
        let [width, height] = self.piece.domain.nodes;
        let line = |row: usize| &self.slopes[row * width..][..width];
        let (own, below, above) = (line(row), line(row.saturating_sub(1)), line((row + 1).min(height - 1)));
        let mut highest = vec![f32::MIN_POSITIVE; width + 2];
        vectorised!({
            for (out, ((own, below), above)) in highest[1..].iter_mut().zip(own.iter().zip(below).zip(above)) {
                *out = out.max(own.abs()).max(below.abs().max(above.abs()));
            }
        });
        let is_peak =
            move |&column: &usize| highest[column..column + 3].iter().all(|&other| other <= own[column].abs());
        (0..width).filter(is_peak).map(move |column| Peak {
            node: Node { row, column },
            bound: if own[column] > 0.0 { Bound::Ceiling } else { Bound::Floor },
            span: self.spans[row * width + column].into(),
        })
    }
}

/// Returns the greatest excess, or zero if none is beyond the slack.
#[inline(always)]
fn set_slopes(slopes: &mut [f32], excesses: &[f64], spans: &[f32], slack: f64) -> f64 {
    // The bits of magnitudes sort as the magnitudes do, and integers' maxima vectorise.
    let mut worst = 0;
    for ((slope, &excess), span) in slopes.iter_mut().zip(excesses).zip(spans) {
        let excess = if excess.abs() > slack { excess as f32 } else { 0.0 };
        (*slope, worst) = (excess / span, worst.max(excess.abs().to_bits()));
    }
    f32::from_bits(worst).into()
}

/// Each node's distance from the nearest data, and the length over which those give way.
fn spans(piece: &Piece, options: &Options) -> Vec<f32> {
    let (Piece { terms, model, .. }, [width, height]) = (piece, piece.domain.nodes);
    let least = 1.0 + options.smoothing().map_or(0.0, |length| length / model.mesh.unit / TAU);
    let diagonal = (width + height) as f64;
    let mut spans = vec![(least.min(diagonal) + diagonal) as f32; width * height];
    let springs = terms.springs.heights.iter().filter(|spring| spring.stiffness >= terms.springs.faint);
    for site in springs.chain(&terms.constrained.heights).map(|spring| spring.site) {
        let [column, row] = [0, 1].map(|axis| site.subcell.cell()[axis] + usize::from(site.offset[axis] > 0.5));
        spans[row * width + column] = least.min(diagonal) as f32;
    }
    spread_distances(&mut spans, width);
    spans
}
