//! Finds the points that disagree grossly with their neighbours, by the median absolute deviation of the
//! misses around each.
//!
//! A surface through all points hides a spike, so the points are measured against a lightly smoothed one.
//! Suspects are left out of the next such fit, and are cleared if that comes near them after all.

use rayon::prelude::*;

use super::trial::{around_points, coarsened, go_on, height_range, mean_spacing, trial};
use crate::{
    Lattice, Monitor, Point, Region,
    gridding::{error::FitError, options::Options, space::mesh::cell_size},
};

/// Smoothing over this many of the points' mean spacings lets a spike draw the surface a third of its way.
/// Tuned: with less a spike hides itself, and with more real peaks are missed as widely as spikes.
const SMOOTHING: f64 = 4.0;
/// In each round, by how many standard deviations a suspect misses. The first rounds cast wide, because spikes
/// still swell the deviations around them. Tuned: a lower last figure drops good points, and a higher one
/// keeps small blunders.
const THRESHOLDS: [f64; 4] = [2.5, 3.0, 4.0, 5.0];
/// Then, in so many appeals, a surface that follows the trusted points closely may clear more. Smoothing
/// misses a peak more widely once its top is left out.
const APPEALS: usize = 2;
/// The local deviation is taken among at most this many neighbours, and at least half as many. Tuned: fewer
/// give a noisy median, and more mix rough ground with smooth.
const NEIGHBOURS: usize = 48;
/// A normal distribution's standard deviation over its median magnitude.
const PER_MEDIAN: f64 = 1.4826;
/// A miss is gross only beyond this share of the relief among the neighbours: the range of the middle half of
/// their heights. Tuned: less drops peaks and edges that smoothing has rounded off, and more keeps blunders on
/// slopes.
const RELIEF_SHARE: f64 = 0.25;
/// Points within this share of the mean spacing are readings at one station. Tuned: less parts readings whose
/// positions differ by their own error, and more lets a run of bad points confirm itself.
const SAME_STATION: f64 = 0.01;
/// A miss counts only beyond this share of the range.
const LEAST_MISS: f64 = 3e-4;
/// The first trial fit is solved to this share of the range. It only chooses whom the second leaves out.
const FIRST_TOLERANCE: f64 = 3e-3;
/// The others are solved to this share of the typical miss, but no more finely than a tenth of the least. Tuned:
/// more moves points across their limits, and less costs iterations.
const ROUGHLY: f64 = 0.2;
/// The smoothed fits need no more than this many cells along their length. Tuned: with fewer, the mesh smooths too.
const CELLS_TO_A_LENGTH: f64 = 6.0;

/// How far a trial surface passes from a point.
struct Miss {
    /// In standard deviations, where the points have those.
    size: f64,
    /// Whether it is large beside the relief there.
    is_gross: bool,
}

impl Miss {
    fn exceeds(&self, limit: f64) -> bool {
        self.is_gross && self.size > limit
    }
}

/// For each point, whether it is an outlier. The answer does not depend on the smoothing, tension or
/// anisotropy, so that the flags that `auto` reports repeat its result.
pub fn outliers(
    points: &[Point],
    lattice: &Lattice,
    options: &Options,
    monitor: &Monitor,
) -> Result<Vec<bool>, FitError> {
    let lattice = around_points(points, lattice, options);
    let length = SMOOTHING * mean_spacing(points, &lattice, options).max(cell_size(&lattice, options) / 2.0);
    let (mut order, mut neighbourhoods): (Vec<usize>, _) = ((0..points.len()).collect(), Vec::new());
    divide(&mut order, points, options.ground_scale, &mut neighbourhoods);

    let mut relief = vec![0.0; points.len()];
    for members in &neighbourhoods {
        let [lower, _, upper] = quartiles(members.iter().map(|&index| points[index].z));
        members.iter().for_each(|&index| relief[index] = upper - lower);
    }
    // Each point's miss by the surface through those that are no suspects.
    let measure = |suspects: &[bool],
                   (lattice, length): (&Lattice, f64),
                   round: usize,
                   typical: f64|
     -> Result<Vec<Miss>, FitError> {
        go_on(monitor, round as f64 / (THRESHOLDS.len() + APPEALS) as f64)?;
        let trusted: Vec<Point> = cleared(points, suspects).copied().collect();
        let options = Options {
            smooth: Some(length),
            tension: None,
            anisotropy: None,
            foundation_length: None,
            trend: None,
            is_sketch: true,
            ..options.clone()
        };
        let range = height_range(&trusted);
        let most_precise = trusted.iter().map(|point| precision(point, &options)).fold(0.0, f64::max);
        let tolerance = if range > 0.0 { ROUGHLY * typical / most_precise / range } else { 0.0 };
        let tolerance = tolerance.clamp(LEAST_MISS / 10.0, FIRST_TOLERANCE);
        let (surface, noise) = (trial(&trusted, lattice, &options, tolerance)?, LEAST_MISS * range);
        let miss = |(point, relief): (&Point, &f64)| {
            let distance = (surface.height_on_mesh(point.x, point.y) - point.z).abs().max(0.0);
            Miss { size: distance * precision(point, &options), is_gross: distance > RELIEF_SHARE * relief + noise }
        };
        Ok(points.par_iter().zip(&relief).map(miss).collect())
    };

    let (mut suspects, mut limits) = (vec![false; points.len()], vec![0.0; points.len()]);
    let factor = length / CELLS_TO_A_LENGTH / cell_size(&lattice, options);
    let coarser = if factor > 1.0 { coarsened(points, &lattice, options, lattice.region(), factor) } else { lattice };
    let mut typical = f64::INFINITY;
    for (round, threshold) in THRESHOLDS.into_iter().enumerate() {
        let misses = measure(&suspects, (&coarser, length), round, typical)?;
        // Where the ground is flat, the local deviation is next to nothing, and a ripple is no outlier.
        let overall = if round == 0 { 0.0 } else { typical_miss(&misses, &suspects) };
        for members in &neighbourhoods {
            let [_, median, _] = quartiles(members.iter().map(|&index| misses[index].size));
            let limit = threshold * (PER_MEDIAN * median).max(overall);
            members.iter().for_each(|&index| limits[index] = limit);
        }
        suspects = misses.iter().zip(&limits).map(|(miss, &limit)| miss.exceeds(limit)).collect();
        typical = typical_miss(&misses, &suspects);
    }
    clear_confirmed(points, &limits, SAME_STATION * length / SMOOTHING, options, &mut suspects);
    for appeal in 0..APPEALS {
        let misses = measure(&suspects, (&lattice, length / SMOOTHING), THRESHOLDS.len() + appeal, typical)?;
        for ((suspect, miss), &limit) in suspects.iter_mut().zip(misses).zip(&limits) {
            *suspect &= miss.exceeds(limit);
        }
    }
    Ok(suspects)
}

/// The root mean square of the misses of the points that are no suspects.
fn typical_miss(misses: &[Miss], suspects: &[bool]) -> f64 {
    let squares = || cleared(misses, suspects).map(|miss| miss.size.powi(2));
    (squares().sum::<f64>() / squares().count() as f64).sqrt()
}

/// Of one thing for each point, those of the points that are no suspects.
fn cleared<'a, T>(things: &'a [T], suspects: &'a [bool]) -> impl Iterator<Item = &'a T> {
    things.iter().zip(suspects).filter_map(|(thing, &is_suspect)| (!is_suspect).then_some(thing))
}

/// A blunder seldom comes twice. So a reading is cleared if most of those at its station agree with it,
/// and they are more than copies of one row.
fn clear_confirmed(points: &[Point], limits: &[f64], side: f64, options: &Options, suspects: &mut [bool]) {
    let station = |&index: &usize| {
        [0, 1].map(|axis| (points[index].position()[axis] * options.ground_scale[axis] / side).floor() as i64)
    };
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.par_sort_by_cached_key(station);
    for readings in order.chunk_by(|a, b| station(a) == station(b)) {
        if !readings.iter().any(|&index| suspects[index]) {
            continue;
        }
        let median = quartiles(readings.iter().map(|&index| points[index].z))[1];
        let agrees =
            |&index: &usize| (points[index].z - median).abs() * precision(&points[index], options) <= limits[index];
        let agreeing: Vec<usize> = readings.iter().copied().filter(agrees).collect();
        if 2 * agreeing.len() > readings.len() && agreeing.iter().any(|&index| points[index] != points[agreeing[0]]) {
            agreeing.iter().for_each(|&index| suspects[index] = false);
        }
    }
}

/// What turns a point's miss into one that can be compared with the others'.
fn precision(point: &Point, options: &Options) -> f64 {
    if options.weights_are_precisions { point.weight.sqrt() } else { 1.0 }
}

fn quartiles(values: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    [1, 2, 3].map(|quarters| values[quarters * values.len() / 4])
}

/// Halves a set of points across its longer side, again and again.
fn divide<'a>(members: &'a mut [usize], points: &[Point], scale: [f64; 2], out: &mut Vec<&'a [usize]>) {
    let extent = Region::around(members.iter().map(|&index| points[index].position())).map(|region| region.extent());
    let Some([width, height]) = extent.filter(|_| members.len() > NEIGHBOURS) else { return out.push(members) };
    let axis = if height * scale[1] > width * scale[0] { 1 } else { 0 };
    let key = |&index: &usize| (points[index].position()[axis], points[index].position()[1 - axis], points[index].z);
    members.select_nth_unstable_by(members.len() / 2, |a, b| {
        key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal)
    });
    let (below, above) = members.split_at_mut(members.len() / 2);
    divide(below, points, scale, out);
    divide(above, points, scale, out);
}
