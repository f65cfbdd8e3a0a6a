//! How each kind of data acts on the plate: which are springs, how stiff, and which are constraints.

use std::f64::consts::TAU;

use rayon::prelude::*;

use crate::{
    gridding::{
        data::{binning::BinnedData, block_means::BlockMean, trend::Trend},
        operator::rigidity::Rigidity,
        options::Options,
        solver::{
            data_terms::DataTerms,
            springs::{SlopeSpring, Spring},
        },
        space::{basis::Basis, site::Site},
    },
    numerics::{memory, symmetric::Symmetric},
};

/// The spring on a block mean. It keeps half the height of a wave three and a half cells long. Tuned: a
/// stiffer one follows waves that the mesh can only ring at, and a softer one smooths away what it could
/// resolve.
pub const SPRING: f64 = 10.0;
/// The spring on a breakline, and the stiffest of all. Tuned: it must outweigh the points beside the line, and
/// a stiffer one would slow the solve for no visible gain.
const STIFFEST: f64 = 100.0;
/// The spring that the coarse meshes take a constraint for. Tuned, for speed alone: it must be far stiffer
/// than the plate, and beyond that the merging of springs limits it.
pub const CONSTRAINT_SPRING: f64 = 1e3;
/// Smoothing over more than this many times the mesh leaves a plane, to seven digits.
const LONGEST_WAVE: f64 = 100.0;

/// The data terms on heights less the trend, in units of `scale`.
pub fn data_terms(
    data: &BinnedData,
    basis: &Basis,
    trends: &[Trend],
    scale: f64,
    rigidity: Rigidity,
    options: &Options,
) -> DataTerms {
    let smoothing = options.smoothing().map(|length| spring_per_weight(length, data, rigidity, options));
    let weighting = Weighting { data, basis, trends, scale, smoothing, options };
    let mut terms = DataTerms::default();
    weighting.add_heights(&mut terms);
    weighting.add_slopes(&mut terms);
    weighting.add_levelling(&mut terms);
    terms.sort();
    terms
}

struct Weighting<'a> {
    data: &'a BinnedData,
    basis: &'a Basis,
    trends: &'a [Trend],
    scale: f64,
    /// The stiffness for each unit of weight, if the points are smoothed.
    smoothing: Option<f64>,
    options: &'a Options,
}

impl Weighting<'_> {
    fn piece(&self, mean: &BlockMean) -> usize {
        self.data.domain.piece(mean.node())
    }

    fn site(&self, mean: &BlockMean) -> Site {
        self.data.domain.site(self.basis, mean.node(), mean.offset)
    }

    fn is_constraint(&self, mean: &BlockMean) -> bool {
        mean.is_lone && self.smoothing.is_none()
    }

    /// The points and the breaklines.
    fn add_heights(&self, terms: &mut DataTerms) {
        let (data, [min, max]) = (self.data, self.options.bounds());
        let spring = |mean: &BlockMean, stiffness: f64| Spring {
            site: self.site(mean),
            stiffness,
            target: (mean.z.clamp(min, max) - self.trends[self.piece(mean)].at(mean.place())) / self.scale,
        };
        let per_mean = SPRING * self.options.firmness * data.used.count as f64 / data.nominal_weight;
        let stiffness = |mean: &BlockMean| self.smoothing.unwrap_or(per_mean / f64::from(mean.count)) * mean.weight;

        // The means of a row of nodes lie in two rows of cells, so sorting each row of them sorts them all.
        let rows: Vec<&[BlockMean]> = data.heights.par_chunk_by(|a, b| a.node[1] == b.node[1]).collect();
        let constraints_of = |row: &&[BlockMean]| {
            row.iter().filter(|mean| self.is_constraint(mean)).map(|mean| spring(mean, CONSTRAINT_SPRING)).collect()
        };
        let constrained: Vec<Vec<Spring>> = rows.par_iter().map(constraints_of).collect();
        let counts: Vec<usize> = rows.iter().zip(&constrained).map(|(row, lone)| row.len() - lone.len()).collect();
        terms.constrained.heights = constrained.concat();
        terms.springs.heights = memory::in_parts(&counts, |row, springs| {
            let (mut below, mut above) = (0, springs.len());
            for mean in rows[row].iter().filter(|mean| !self.is_constraint(mean)) {
                let spring = spring(mean, stiffness(mean).min(STIFFEST));
                let is_below = spring.site.subcell.row < mean.node[1];
                springs[if is_below { below } else { above - 1 }] = spring;
                (below, above) = (below + usize::from(is_below), above - usize::from(!is_below));
            }
        });
        terms.springs.heights.extend(data.breaklines.iter().map(|mean| spring(mean, STIFFEST)));
    }

    /// The measured slopes.
    fn add_slopes(&self, terms: &mut DataTerms) {
        for (along, across) in self.data.slopes[0].iter().zip(&self.data.slopes[1]) {
            let (list, stiffness) = if self.is_constraint(along) {
                (&mut terms.constrained, CONSTRAINT_SPRING)
            } else {
                (&mut terms.springs, STIFFEST)
            };
            let (measured, trend) = ([along.z, across.z], self.trends[self.piece(along)].gradient);
            let moment = [0, 1].map(|axis| stiffness * (measured[axis] - trend[axis]) / self.scale);
            list.slopes.push(SlopeSpring {
                site: self.site(along),
                stiffness: Symmetric::isotropic(stiffness),
                moment,
            });
        }
    }

    /// Where nothing fixes a tilt, weak springs make its mean over the data zero.
    fn add_levelling(&self, terms: &mut DataTerms) {
        if !self.trends.iter().any(|trend| trend.count > 0 && trend.rank < 2) {
            return;
        }
        let mut has_slopes = vec![false; self.trends.len()];
        for mean in &self.data.slopes[0] {
            has_slopes[self.piece(mean)] = true;
        }
        for mean in self.data.heights.iter().chain(&self.data.breaklines) {
            let piece = self.piece(mean);
            let trend = &self.trends[piece];
            if trend.rank < 2 && !has_slopes[piece] {
                let stiffness = trend.slack.map(|entry| entry / trend.count as f64);
                terms.springs.slopes.push(SlopeSpring { site: self.site(mean), stiffness, moment: [0.0; 2] });
            }
        }
    }
}

/// The stiffness for each unit of weight that halves a wave of this length.
///
/// Springs of stiffness s per unit of area keep the share s / (s + bending k⁴ + tension k²) of a wave.
fn spring_per_weight(length: f64, data: &BinnedData, rigidity: Rigidity, options: &Options) -> f64 {
    let BinnedData { mesh, used, .. } = data;
    let cells = (length / mesh.unit).min(LONGEST_WAVE * (mesh.nodes[0] + mesh.nodes[1]) as f64);
    let wavenumber = TAU / cells.max(1e-3);
    let area: f64 =
        (0..2).map(|k| (used.region().extent()[k] * options.ground_scale[k] / mesh.unit).max(1.0)).product();
    (rigidity.bending * wavenumber.powi(4) + rigidity.tension * wavenumber.powi(2)) * area / data.nominal_weight
}
