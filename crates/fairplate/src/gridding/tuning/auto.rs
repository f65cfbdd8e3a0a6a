//! What `--auto` chooses: the plate by likelihood, and then what is added to it on held-out blocks.

use std::{collections::BTreeMap, f64::consts::TAU};

use super::{
    contours::Levels,
    grain::{Grain, Setting},
    trial::go_on,
};
use crate::{
    Lattice, Monitor, Point, Region,
    gridding::{
        error::FitError,
        model::weighting::SPRING,
        options::{Anisotropy, LOCAL_ANISOTROPY, Options, Tension, TrendKind},
        statistics::{
            covariance::Stretch,
            likelihood::{Given, RandomField},
            samples::Samples,
        },
    },
    words::rounded,
};

/// Tension and a foundation whose length is over so many times the data's longer side are left out.
const NEGLIGIBLE: f64 = 3.0;
const FOLDS: usize = 5;
/// The side of a block, in gaps. Tuned: smaller blocks leave a point on a track its near copies, and larger ones
/// test wider gaps than the map has.
const BLOCK: f64 = 2.0;
/// Further folds are solved while all of them together have under this share of the result's nodes, and until so many
/// blocks have been held out. Each fold costs seven solves.
const NODES_OF_FOLDS: f64 = 0.6;
const ENOUGH_BLOCKS: usize = 400;
/// How far the best share of local anisotropy lies from the usual one, from survey to survey. The blocks' own
/// answer counts for as much as its standard error is less than this.
const SPREAD_OF_SHARES: f64 = 0.35;
/// A lesser share is not worth its solves.
const LEAST_SHARE: f64 = 0.25;
/// Bands of contours are kept unless they raise the squared error by this share. They always do a little harm in
/// the blocks, which break the contours.
const CLEAR_HARM: f64 = 0.2;

/// What the options fix.
pub fn given(options: &Options, samples: &Samples) -> Given {
    let in_samples = |length: f64| length / samples.unit;
    Given {
        tension_length: options.tension.map(|tension| in_samples(tension.length(samples.cell * samples.unit))),
        foundation_length: options.foundation_length.map(in_samples),
        smooth: options.smooth.or(options.exact.then_some(0.0)).map(in_samples),
        stretch: options.anisotropy.map(|given| Stretch::of(Some(given))),
        is_tilted: options.trend.map(|trend| trend == TrendKind::Plane),
    }
}

/// Sets whatever the options leave open of the plate that is this field, in round numbers.
pub fn take_plate(field: &RandomField, samples: &Samples, options: &mut Options) {
    let (covariance, tension) = (&field.covariance, field.covariance.tension());
    let on_ground = |length: f64| rounded(length * samples.unit, 2);
    let if_felt = |length: f64| (length < NEGLIGIBLE).then(|| on_ground(length));
    // The positive k² at which k⁴ + tension k² has some value.
    let root = |value: f64| 2.0 * value / (tension + (tension * tension + 4.0 * value).sqrt());

    options.tension = options.tension.or(if_felt(tension.sqrt().recip()).map(Tension::Length));
    let foundation = (covariance.a * covariance.b).powi(2);
    options.foundation_length = options.foundation_length.or(if_felt(root(foundation).sqrt().recip()));
    // Where means lie side by side, springs that are stiffer than the default's make the mesh ring.
    let would_ring = samples.mean_weight() / covariance.nugget > 0.99 * SPRING * (samples.cell.powi(-2) + tension);
    if options.smooth.is_none() && !options.exact && !(samples.is_crowded && would_ring) {
        let length = TAU / root(1.0 / (covariance.nugget * samples.area_per_point)).sqrt();
        // Under a cell it makes no difference, and would draw a warning when the flags are given again.
        options.smooth = Some(on_ground(length.max(1.5 * samples.cell)));
    }
    let Anisotropy { azimuth, ratio } = covariance.stretch.anisotropy();
    let found = Anisotropy::new(azimuth.round() % 180.0, rounded(ratio, 2));
    options.anisotropy = options.anisotropy.or((found.ratio > 1.0).then_some(found));
    options.trend = Some(if field.is_tilted { TrendKind::Plane } else { TrendKind::Level });
}

/// What held-out blocks say of the two additions to the plate.
pub struct Verdict {
    /// The share of local anisotropy.
    pub share: f64,
    pub keeps_contours: bool,
}

/// The sums over one block's points, for the plate alone and within the bands of the contours.
#[derive(Clone, Copy, Default)]
struct Block {
    weight: f64,
    alone: Sums,
    banded: Sums,
}

/// Of the products of the plate's miss and of the change that local anisotropy makes.
#[derive(Clone, Copy, Default)]
struct Sums {
    miss_miss: f64,
    miss_change: f64,
    change_change: f64,
}

impl Sums {
    fn add(&mut self, weight: f64, miss: f64, change: f64) {
        self.miss_miss += weight * miss * miss;
        self.miss_change += weight * miss * change;
        self.change_change += weight * change * change;
    }
}

/// Spatial block cross-validation. Each block counts alike, however many points it has, so that no cluster decides.
/// A fold that can't be solved gives no evidence, and with none nothing is added.
pub fn check(
    points: &[Point],
    levels: Option<&Levels>,
    setting: &Setting,
    lattice: &Lattice,
    monitor: &Monitor,
) -> Result<Verdict, FitError> {
    let corner = Region::of_points(points).unwrap_or(lattice.region()).low();
    let side = setting.options.ground_scale.map(|scale| BLOCK * setting.gap / scale);
    let block_of = |point: &Point| [0, 1].map(|axis| ((point.position()[axis] - corner[axis]) / side[axis]) as usize);
    let affordable = (NODES_OF_FOLDS * lattice.node_count() as f64 / setting.lattice.node_count() as f64) as usize;
    let folds = affordable.clamp(1, FOLDS);

    let mut blocks: BTreeMap<[usize; 2], Block> = BTreeMap::new();
    for fold in 0..folds {
        go_on(monitor, fold as f64 / folds as f64)?;
        if blocks.len() >= ENOUGH_BLOCKS {
            break;
        }
        // A knight's move apart, no two blocks of one fold touch.
        let is_held = |point: &&Point| matches!(block_of(point), [i, j] if (i + 2 * j) % FOLDS == fold);
        let (held, kept): (Vec<Point>, Vec<Point>) = points.iter().partition(is_held);
        let membrane = levels.map(|levels| levels.membrane(&kept, &setting.lattice, &setting.options)).transpose();
        let (Ok(grain), Ok(membrane)) = (Grain::new(&kept, setting), membrane) else { continue };
        for point in &held {
            let (plain, change) = (grain.plain(point.position()), grain.change(point.position()));
            // There is no height where the point's piece has no data left.
            if plain.is_nan() {
                continue;
            }
            let band =
                levels.zip(membrane.as_ref()).map(|(levels, grid)| levels.band(grid.interpolate(point.x, point.y)));
            let within = |z: f64| band.map_or(z, |[low, high]| z.max(low).min(high));
            let block = blocks.entry(block_of(point)).or_default();
            block.weight += point.weight;
            block.alone.add(point.weight, point.z - plain, change);
            block.banded.add(point.weight, point.z - within(plain), within(plain + change) - within(plain));
        }
    }
    let squares = |sums: fn(&Block) -> Sums| blocks.values().map(|it| sums(it).miss_miss / it.weight).sum::<f64>();
    let keeps_contours = levels.is_some() && squares(|it| it.banded) < (1.0 + CLEAR_HARM) * squares(|it| it.alone);
    let means = blocks.values().map(|block| {
        let sums = if keeps_contours { block.banded } else { block.alone };
        (sums.miss_change / block.weight, sums.change_change / block.weight)
    });
    Ok(Verdict { share: best_share(&means.collect::<Vec<_>>()), keeps_contours })
}

/// The regression of the misses on the changes, drawn towards the usual share by as much as the blocks disagree.
fn best_share(blocks: &[(f64, f64)]) -> f64 {
    let (along, total) = blocks.iter().fold((0.0, 0.0), |sums, block| (sums.0 + block.0, sums.1 + block.1));
    let found = along / total;
    let variance = blocks.iter().map(|(along, own)| ((along - found * own) / total).powi(2)).sum::<f64>();
    let trust = SPREAD_OF_SHARES.powi(2) / (SPREAD_OF_SHARES.powi(2) + variance);
    let share = LOCAL_ANISOTROPY + trust * (found - LOCAL_ANISOTROPY);
    if share >= LEAST_SHARE { (10.0 * share.min(1.0)).round() / 10.0 } else { 0.0 }
}
