//! Springs for a coarser mesh: one on the height and one on the slope in each subcell.
//!
//! A coarse spline can't bend as sharply as a fine one, so the same springs would hold it too hard,
//! and stall its smoother. Each merged spring therefore gets, in series, the flexibility of the
//! detail that is lost.

use rayon::prelude::*;

use super::transfer::Transfer;
use crate::{
    gridding::{
        solver::springs::{SlopeSpring, Spring, Springs},
        space::{
            basis::{Basis, Subcell, WHOLE},
            site::Site,
        },
    },
    numerics::{memory, symmetric::Symmetric},
    surface::uniform::Cubics,
};

/// The stiffness of that detail under a force and under a moment, as multiples of the coarse plate's at its
/// shortest waves. Tuned: much less frees the coarse plate from its data, and much more stalls its smoother.
/// Half or twice these takes up to a fifth more iterations.
const HEIGHT_LIMIT: f64 = 15.0;
const SLOPE_LIMIT: f64 = 7.0;

/// Merges several sets of springs. `bound` is the coarse plate's own stiffness, as a diagonal.
pub fn merge(sets: &[&Springs], transfer: &Transfer, coarse: &Basis, bound: &[f32]) -> Springs {
    let scale = transfer.factors.map(|factor| 1.0 / factor as f64);
    let coarse_site = |site: &Site| transfer.coarse_site(coarse, site);
    let crowd = Crowd::new(sets, transfer, coarse);
    let merge_row = |row: &mut AggregateRow, j: usize| {
        for set in sets {
            for spring in under(&set.heights, |spring| &spring.site, transfer, j) {
                let site = coarse_site(&spring.site);
                row.sum(site.subcell).add_height(site.offset, spring.stiffness, spring.target);
            }
            for &SlopeSpring { site, stiffness: Symmetric { xx, xy, yy }, moment } in
                under(&set.slopes, |spring| &spring.site, transfer, j)
            {
                let (site, [sx, sy]) = (coarse_site(&site), scale);
                let stiffness = Symmetric { xx: xx * sx * sx, xy: xy * sx * sy, yy: yy * sy * sy };
                row.sum(site.subcell).add_slope(site.offset, stiffness, [moment[0] * sx, moment[1] * sy]);
            }
        }
        let count = row.sums.len();
        let mut springs = Springs { heights: Vec::with_capacity(count), slopes: Vec::with_capacity(count), faint: 0.0 };
        for sum in row.sums.drain(..) {
            row.latest[sum.subcell.column as usize] = None;
            let is_surrounded = crowd.surrounds(sum.subcell);
            sum.finish(
                is_surrounded,
                |site| site.height(&Cubics::<f32>::uniform()).abs().sum(&coarse.gather(site.subcell, bound)).into(),
                &mut springs,
            );
        }
        springs
    };
    let empty = || AggregateRow { sums: Vec::new(), latest: vec![None; coarse.cells[0]] };
    let rows: Vec<Springs> = (0..coarse.cells[1]).into_par_iter().with_min_len(16).map_init(empty, merge_row).collect();
    let (heights, slopes): (Vec<_>, Vec<_>) = rows.into_iter().map(|row| (row.heights, row.slopes)).unzip();
    let (heights, slopes) = (joined(heights), joined(slopes));
    Springs { heights, slopes, faint: sets[0].faint * (transfer.factors[0] * transfer.factors[1]) as f64 }
}

/// The springs in a row of coarse cells.
fn under<'a, S>(springs: &'a [S], site: impl Fn(&S) -> &Site, transfer: &Transfer, row: usize) -> &'a [S] {
    let from =
        |row: usize| springs.partition_point(|spring| site(spring).subcell.cell()[1] < row * transfer.factors[1]);
    &springs[from(row)..from(row + 1)]
}

fn joined<T: Copy + Send + Sync + bytemuck::Zeroable>(rows: Vec<Vec<T>>) -> Vec<T> {
    memory::in_parts(&rows.iter().map(Vec::len).collect::<Vec<_>>(), |row, part| part.copy_from_slice(&rows[row]))
}

/// Which coarse cells hold springs.
struct Crowd {
    width: usize,
    /// With an empty ring around the mesh.
    is_held: Vec<bool>,
}

impl Crowd {
    fn new(sets: &[&Springs], transfer: &Transfer, coarse: &Basis) -> Self {
        let width = coarse.cells[0] + 2;
        let mut is_held = vec![false; width * (coarse.cells[1] + 2)];
        let rows = is_held.par_chunks_mut(width).skip(1).enumerate().with_min_len(16);
        rows.for_each(|(j, row)| {
            for set in sets {
                let springs = under(&set.heights, |spring| &spring.site, transfer, j);
                for spring in springs.iter().filter(|spring| spring.stiffness >= set.faint) {
                    row[(spring.site.subcell.column as usize >> (transfer.factors[0] - 1)) + 1] = true;
                }
            }
        });
        Self { width, is_held }
    }

    /// Whether so many cells around a subcell hold springs that they keep it from tilting, and a
    /// spring on its slope would only cost time. A track, however slanted, crosses fewer.
    fn surrounds(&self, subcell: Subcell) -> bool {
        /// Tuned: with fewer, tracks lose the springs that keep them from tilting; with more, dense data keep
        /// springs that add nothing.
        const ENOUGH_OF_NINE: usize = 7;
        let [i, j] = subcell.cell();
        let held = (j..j + 3).flat_map(|row| &self.is_held[row * self.width + i..][..3]).filter(|&&is_held| is_held);
        subcell.part == WHOLE && held.count() >= ENOUGH_OF_NINE
    }
}

/// The sums for the subcells of one row of cells.
struct AggregateRow {
    sums: Vec<Aggregate>,
    /// For each column, the last sum that was begun there. Its other parts' are chained to that.
    latest: Vec<Option<u32>>,
}

impl AggregateRow {
    #[inline]
    fn sum(&mut self, subcell: Subcell) -> &mut Aggregate {
        let latest = &mut self.latest[subcell.column as usize];
        let mut chain = std::iter::successors(*latest, |&k| self.sums[k as usize].earlier);
        let index = chain.find(|&k| self.sums[k as usize].subcell == subcell).unwrap_or_else(|| {
            let earlier = latest.replace(self.sums.len() as u32);
            self.sums.push(Aggregate::new(subcell, earlier));
            self.sums.len() as u32 - 1
        });
        &mut self.sums[index as usize]
    }
}

/// A sum of weights at places, and of the weights times each coordinate.
#[derive(Clone, Copy, Default)]
struct Centroid {
    total: f64,
    u: f64,
    v: f64,
}

impl Centroid {
    #[inline]
    fn add(&mut self, weight: f64, [u, v]: [f64; 2]) {
        self.total += weight;
        self.u += weight * u;
        self.v += weight * v;
    }

    #[inline]
    fn centre(&self) -> [f64; 2] {
        [self.u / self.total, self.v / self.total]
    }
}

/// The sums over the springs in one subcell.
struct Aggregate {
    subcell: Subcell,
    earlier: Option<u32>,
    /// Of the height springs' stiffness.
    heights: Centroid,
    /// Of that times their targets.
    forces: Centroid,
    /// Of the trace of the slope springs' stiffness.
    slopes: Centroid,
    /// The stiffness against tilting: the second moments of the height springs, plus the slope springs' own.
    tilting: Symmetric,
    moment: [f64; 2],
}

impl Aggregate {
    fn new(subcell: Subcell, earlier: Option<u32>) -> Self {
        let [heights, forces, slopes] = [Centroid::default(); 3];
        Self { subcell, earlier, heights, forces, slopes, tilting: Symmetric::default(), moment: [0.0; 2] }
    }

    #[inline]
    fn add_height(&mut self, offset: [f64; 2], stiffness: f64, target: f64) {
        self.heights.add(stiffness, offset);
        self.forces.add(stiffness * target, offset);
        self.tilting.add(stiffness, Symmetric::outer(offset));
    }

    #[inline]
    fn add_slope(&mut self, offset: [f64; 2], stiffness: Symmetric, moment: [f64; 2]) {
        self.slopes.add(stiffness.trace(), offset);
        self.tilting.add(1.0, stiffness);
        self.moment[0] += moment[0];
        self.moment[1] += moment[1];
    }

    /// Adds the merged springs to `out`. `plate` gives the coarse plate's stiffness at a site.
    fn finish(mut self, is_surrounded: bool, plate: impl Fn(&Site) -> f64, out: &mut Springs) {
        let (subcell, total) = (self.subcell, self.heights.total);
        let mut plate_here = None;
        if total > 0.0 {
            let centre = self.heights.centre();
            let site = Site { subcell, offset: centre };
            let limit = HEIGHT_LIMIT * *plate_here.insert(plate(&site));
            let in_series = total * limit / (total + limit);
            out.heights.push(Spring { site, stiffness: in_series, target: self.forces.total / total });
            if is_surrounded && self.slopes.total == 0.0 {
                return;
            }
            // What is left, about their centre, resists tilting.
            self.tilting.add(-total, Symmetric::outer(centre));
            self.moment[0] += self.forces.u - self.forces.total * centre[0];
            self.moment[1] += self.forces.v - self.forces.total * centre[1];
            let gained = self.tilting.trace() - self.slopes.total;
            self.slopes.add(gained.max(0.0), centre);
        }
        if self.slopes.total > 1e-9 * total {
            let site = Site { subcell, offset: self.slopes.centre() };
            // In series, the stiffness S and the moment are both multiplied by (1 + S / limit)⁻¹.
            let flexibility = 1.0 / (SLOPE_LIMIT * plate_here.unwrap_or_else(|| plate(&site)));
            let relative = self.tilting.map(|entry| entry * flexibility);
            let softening = Symmetric { xx: 1.0 + relative.xx, xy: relative.xy, yy: 1.0 + relative.yy }.inverse();
            let [xx, _] = softening.times([self.tilting.xx, self.tilting.xy]);
            let [xy, yy] = softening.times([self.tilting.xy, self.tilting.yy]);
            out.slopes.push(SlopeSpring {
                site,
                stiffness: Symmetric { xx, xy, yy },
                moment: softening.times(self.moment),
            });
        }
    }
}
