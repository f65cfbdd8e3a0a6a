//! The whole plate on a mesh that one machine can hold. It carries what reaches further than a tile.

use super::Tiling;
use crate::{
    Monitor,
    gridding::{
        error::FitError,
        operator::rigidity::Rigidity,
        solver::{
            IterativeSolver,
            data_terms::DataTerms,
            springs::{SlopeSpring, Spring, Springs},
        },
        space::{
            basis::{Subcell, WHOLE, Window},
            domain::Domain,
            site::Site,
        },
    },
    numerics::symmetric::Symmetric,
};

/// Springs on the coarse mesh. Each starts with its cell's column and row, and its offsets in that.
#[derive(Clone, Debug, Default)]
pub struct CoarseSprings {
    /// With their stiffness and target.
    pub heights: Vec<[f64; 6]>,
    /// The slope springs, with their three stiffnesses and two moments.
    pub dips: Vec<[f64; 9]>,
}

impl CoarseSprings {
    /// Of the springs on a window of coarse cells, those in its core.
    pub(super) fn new(springs: &Springs, window: &Window, core: &Window) -> Self {
        let place = |site: &Site| {
            let [i, j] = [0, 1].map(|axis| site.subcell.cell()[axis] + window[axis].start);
            (core[0].contains(&i) && core[1].contains(&j)).then_some(([i as f64, j as f64], site.offset))
        };
        let heights = springs.heights.iter().filter_map(|&Spring { site, stiffness, target }| {
            place(&site).map(|([i, j], [u, v])| [i, j, u, v, stiffness, target])
        });
        let dips = springs.slopes.iter().filter_map(
            |&SlopeSpring { site, stiffness: Symmetric { xx, xy, yy }, moment: [mx, my] }| {
                place(&site).map(|([i, j], [u, v])| [i, j, u, v, xx, xy, yy, mx, my])
            },
        );
        Self { heights: heights.collect(), dips: dips.collect() }
    }

    /// The springs, for a plate whose stiffness counts as one where it is `unit`.
    fn terms(&self, unit: f64) -> DataTerms {
        let site = |i: f64, j: f64, offset| Site { subcell: Subcell::new([i as usize, j as usize], WHOLE), offset };
        let mut terms = DataTerms::default();
        terms.springs.heights.extend(self.heights.iter().map(|&[i, j, u, v, stiffness, target]| Spring {
            site: site(i, j, [u, v]),
            stiffness: stiffness / unit,
            target,
        }));
        terms.springs.slopes.extend(self.dips.iter().map(|&[i, j, u, v, xx, xy, yy, mx, my]| SlopeSpring {
            site: site(i, j, [u, v]),
            stiffness: Symmetric { xx, xy, yy }.map(|entry| entry / unit),
            moment: [mx, my].map(|entry| entry / unit),
        }));
        terms.sort();
        terms
    }
}

impl Tiling {
    /// The coarse surface that fits the data or, given a residual as loads, the correction for that.
    pub fn solve_coarse(
        &self,
        springs: &CoarseSprings,
        loads: Option<Vec<f64>>,
        tolerance: f64,
        monitor: &Monitor,
    ) -> Result<Vec<f64>, FitError> {
        let nodes = self.layout.coarse(&self.layout.whole()).map(|cells| cells.len() + 1);
        let Rigidity { bending, tension, spacing } = self.rigidity;
        let factors = self.layout.factors.map(|factor| factor as f64);
        let (area, total) = (factors[0] * factors[1], bending / (factors[0] * factors[1]) + tension);
        let spacing = [0, 1].map(|axis| spacing[axis] * factors[axis] / area.sqrt());
        let rigidity = Rigidity { bending: bending / area / total, tension: tension / total, spacing };
        // Whole coarse cells make a larger plate, which for a narrow strip would be far too stiff.
        let covered: f64 =
            (0..2).map(|axis| self.mesh.nodes[axis] as f64 / (nodes[axis] as f64 * factors[axis])).product();
        let unit = total * covered;

        let domain = Domain::new(nodes, None);
        let (solver, mut terms) = (IterativeSolver::new(&domain, domain.basis(), rigidity), springs.terms(unit));
        let start = loads.map(|loads| {
            terms.correct_for(loads.into_iter().map(|load| load / unit).collect());
            vec![0.0; solver.basis().len()]
        });
        Ok(solver.solve(&terms, start, tolerance, monitor)?.surface)
    }
}
