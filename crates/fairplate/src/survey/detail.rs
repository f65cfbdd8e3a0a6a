//! How much of the points' relief is too fine for a spacing, and whether it is relief or noise.
//!
//! The points are grouped in squares of several sizes, and the measure at each is the variance of their heights
//! about the squares' least-squares planes. Noise gives the same variance at every size. Relief gives more in
//! larger squares.

use rayon::prelude::*;

use crate::{Point, Region, numerics::vectors::range_of};

/// A fit loses about what a plane would in a square of this many cells along a side.
const SQUARE: f64 = 3.0;
/// That square is halved so many times in search of the noise,
const FINER: u32 = 6;
/// and doubled so many times for the relief around it.
const COARSER: u32 = 3;
/// About so many points are looked at.
const SAMPLE: f64 = 30_000.0;
/// They come from at least about so many of the largest squares.
const FEWEST_SQUARES: f64 = 200.0;
/// A variance with fewer degrees of freedom than this tells nothing.
const FEWEST: f64 = 10.0;
/// This share of the squares, the roughest, is left out of the loss. Tuned: with less, a few blunders or a fault
/// pass for relief, and with more a narrow channel is overlooked.
const ROUGHEST: f64 = 0.04;
/// The loss is much beyond this share of the relief around. Tuned: less warns of all rough ground at a coarse
/// spacing, and more is silent while half of a ridge goes.
const MUCH: f64 = 0.45;
/// The same for points on lines, which are the only record of the ground between the lines. Tuned: less warns
/// of flight lines at their usual spacing, and more lets a channel lose a third of its depth.
const MUCH_ON_LINES: f64 = 0.22;
/// The loss can be seen in a section beyond this share of the relief.
const VISIBLE: f64 = 0.05;
/// A loss below this share of the heights' range is none.
const NEGLIGIBLE: f64 = 0.002;

/// What cells of some size do to a survey. Heights are root mean squares.
#[derive(Clone, Copy, Debug, Default)]
pub struct Detail {
    /// What the cells average away, less the noise if that is known.
    pub lost: f64,
    /// The relief within a few dozen cells.
    relief: f64,
    /// Whether enough points lie close together to tell noise from relief.
    knows_noise: bool,
    is_on_lines: bool,
}

impl Detail {
    /// Of the points that lie in a region, at a spacing along x and y.
    pub fn new<'a>(points: impl Iterator<Item = &'a Point> + Clone, region: Region, spacing: [f64; 2]) -> Self {
        let sample = sample(points.filter(|point| region.contains(point.x, point.y)), region, spacing);
        let mut squares = scatters(&sample, FINER);
        let all = Scatter::total(&squares);
        let around = Scatter::total(&scatters(&sample, FINER + COARSER));
        if all.freedom < FEWEST {
            return Self::default();
        }
        // The noise is taken at the upper end of what chance allows, from squares that speak for many points.
        let finer = (0..FINER).map(|level| Scatter::total(&scatters(&sample, level)));
        let noise = finer
            .filter(|scatter| scatter.freedom >= FEWEST.max(all.freedom / 10.0))
            .map(|scatter| scatter.variance() * (1.0 + 3.0 * (2.0 / scatter.freedom).sqrt()))
            .reduce(f64::min);

        squares.sort_by(|a, b| a.variance().total_cmp(&b.variance()));
        let usual = Scatter::total(&squares[..squares.len() - (ROUGHEST * squares.len() as f64) as usize]);
        let lost = ((usual.variance() - noise.unwrap_or(0.0)).max(0.0) * all.freedom / sample.len() as f64).sqrt();
        let range = range_of(sample.iter().map(|placed| placed.z));
        Self {
            lost: if lost > NEGLIGIBLE * range { lost } else { 0.0 },
            relief: around.variance().sqrt(),
            knows_noise: noise.is_some(),
            is_on_lines: all.freedom_on_lines > all.freedom / 2.0,
        }
    }

    /// Whether much is lost that is known to be no noise.
    pub fn loses_much(&self) -> bool {
        self.knows_noise && self.lost > self.relief * if self.is_on_lines { MUCH_ON_LINES } else { MUCH }
    }

    /// Whether the points lie on lines, whose sections would look better with finer cells.
    pub fn blunts_sections(&self) -> bool {
        self.is_on_lines && self.lost > VISIBLE * self.relief
    }
}

/// A point, placed in units of the smallest squares.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Placed {
    /// Its square's place along the Z-order curve, on which each larger square is one stretch.
    order: u64,
    place: [f64; 2],
    z: f64,
}

/// Some of the points, in Z-order, without repeated rows. Whole squares are taken where that leaves enough of
/// them, so that the points keep their neighbours.
fn sample<'a>(points: impl Iterator<Item = &'a Point> + Clone, region: Region, spacing: [f64; 2]) -> Vec<Placed> {
    let per_unit = spacing.map(|step| f64::from(1 << FINER) / (SQUARE * step));
    let largest = f64::from(1 << (FINER + COARSER));
    let count_of_largest: f64 = (0..2).map(|k| (region.extent()[k] * per_unit[k] / largest).max(1.0)).product();
    let share = SAMPLE / points.clone().count() as f64;
    let share_of_squares = share.max(FEWEST_SQUARES / count_of_largest).min(1.0);

    let mut sample = Vec::new();
    for point in points {
        let place = [0, 1].map(|k| (point.position()[k] - region.low()[k]) * per_unit[k]);
        let [column, row] = place.map(|along| along as u32);
        if lot([column, row].map(|index| u64::from(index >> (FINER + COARSER)))) < share_of_squares
            && lot(place.map(f64::to_bits)) < share / share_of_squares
        {
            sample.push(Placed { order: spread(column) | spread(row) << 1, place, z: point.z });
        }
    }
    sample.par_sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    sample.dedup();
    sample
}

/// A number from 0 to 1 that looks random, and depends only on the key.
fn lot(key: [u64; 2]) -> f64 {
    let stir = |state: u64, word: u64| (state ^ state >> 29 ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ([key[0], key[1], 0].into_iter().fold(1, stir) >> 11) as f64 / (1_u64 << 53) as f64
}

/// Puts a zero before each bit.
fn spread(index: u32) -> u64 {
    // Halves move apart, then their halves. Each mask has runs of so many ones and zeros.
    [16, 8, 4, 2, 1]
        .into_iter()
        .fold(index.into(), |bits: u64, run| (bits | bits << run) & (u64::MAX / ((1 << run) + 1)))
}

/// The scatter in each square that has any freedom, once the smallest have been doubled so many times.
fn scatters(sample: &[Placed], doublings: u32) -> Vec<Scatter> {
    let squares = sample.par_chunk_by(|a, b| a.order >> (2 * doublings) == b.order >> (2 * doublings));
    squares.filter(|square| square.len() > 1).map(Scatter::of).filter(|scatter| scatter.freedom > 0.0).collect()
}

/// How heights scatter about their least-squares plane.
#[derive(Clone, Copy, Default)]
struct Scatter {
    squares: f64,
    /// The degrees of freedom: the count of the points, less what the plane takes.
    freedom: f64,
    freedom_on_lines: f64,
}

impl Scatter {
    fn of(points: &[Placed]) -> Self {
        /// Below this share of the points' variance along their longer axis, the variance across it fixes no tilt,
        const NO_WIDTH: f64 = 1e-4;
        /// and below this they form a line, as a boat steers it.
        const LINE: f64 = 0.02;
        let count = points.len() as f64;
        let from_first =
            |it: &Placed| [it.place[0] - points[0].place[0], it.place[1] - points[0].place[1], it.z - points[0].z];
        let mean = [0, 1, 2].map(|k| points.iter().map(|point| from_first(point)[k]).sum::<f64>() / count);
        let moment = |a: usize, b: usize| -> f64 {
            points.iter().map(from_first).map(|point| (point[a] - mean[a]) * (point[b] - mean[b])).sum()
        };
        let (xx, xy, yy, xz, yz) = (moment(0, 0), moment(0, 1), moment(1, 1), moment(0, 2), moment(1, 2));
        let (mut squares, mut freedom, mut is_line) = (moment(2, 2), count - 1.0, false);
        let (sin, cos) = ((2.0 * xy).atan2(xx - yy) / 2.0).sin_cos();
        for [a, b] in [[cos, sin], [-sin, cos]] {
            let spread = a * a * xx + 2.0 * a * b * xy + b * b * yy;
            is_line |= spread < LINE * (xx + yy);
            if spread > NO_WIDTH * (xx + yy) {
                squares -= (a * xz + b * yz).powi(2) / spread;
                freedom -= 1.0;
            }
        }
        Self { squares: squares.max(0.0), freedom, freedom_on_lines: if is_line { freedom } else { 0.0 } }
    }

    fn total(scatters: &[Self]) -> Self {
        scatters.iter().fold(Self::default(), |total, one| Self {
            squares: total.squares + one.squares,
            freedom: total.freedom + one.freedom,
            freedom_on_lines: total.freedom_on_lines + one.freedom_on_lines,
        })
    }

    fn variance(&self) -> f64 {
        self.squares / self.freedom
    }
}
