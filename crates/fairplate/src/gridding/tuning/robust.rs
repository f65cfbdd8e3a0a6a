//! Finds the points that disagree grossly with their neighbours.
//!
//! A surface through all points hides a spike, so the points are measured against a lightly smoothed
//! one. Suspects are left out of the next such fit, and are cleared if that comes near them after all.

use rayon::prelude::*;

use super::{cell_size, coarsened, go_on, mean_spacing, trial};
use crate::{
    Lattice, Monitor, Point,
    gridding::{FitError, Options},
};

/// Smoothing over this many of the points' mean spacings lets a spike draw the surface a third of its way.
const SMOOTHING: f64 = 4.0;
/// In each round, by how many standard deviations a suspect misses. The first rounds cast wide, because
/// spikes still swell the deviations around them.
const THRESHOLDS: [f64; 5] = [2.5, 3.0, 4.0, 5.0, 5.0];
/// The local deviation is taken among at most this many neighbours, and at least half as many.
const NEIGHBOURS: usize = 48;
/// A normal distribution's standard deviation over its median magnitude.
const PER_MEDIAN: f64 = 1.4826;
/// Trial fits are solved to this share of the range, and a miss must be ten times that to count.
const TOLERANCE: f64 = 1e-4;

/// For each point, whether it is an outlier. The answer does not depend on the smoothing, tension or
/// anisotropy, so that the flags that `auto` reports repeat its result.
pub fn outliers(
    points: &[Point],
    lattice: &Lattice,
    options: &Options,
    monitor: &Monitor,
) -> Result<Vec<bool>, FitError> {
    let lattice = coarsened(points, lattice, options, 1.0);
    let length = SMOOTHING * mean_spacing(points, &lattice, options).max(cell_size(&lattice, options) / 2.0);
    let options = Options { smooth: Some(length), tension: None, anisotropy: None, ..options.clone() };
    let (mut order, mut neighbourhoods): (Vec<usize>, _) = ((0..points.len()).collect(), Vec::new());
    divide(&mut order, points, options.ground_scale, &mut neighbourhoods);

    let mut suspects = vec![false; points.len()];
    for (round, threshold) in THRESHOLDS.into_iter().enumerate() {
        go_on(monitor, round as f64 / THRESHOLDS.len() as f64)?;
        let trusted: Vec<Point> = points.iter().zip(&suspects).filter(|pair| !pair.1).map(|pair| *pair.0).collect();
        let surface = trial(&trusted, &lattice, &options, TOLERANCE)?;
        let [low, high] =
            trusted.iter().fold([f64::MAX, f64::MIN], |[low, high], point| [low.min(point.z), high.max(point.z)]);
        let miss = |point: &Point| {
            let miss = (surface.height_on_mesh(point.x, point.y) - point.z).abs() - 10.0 * TOLERANCE * (high - low);
            miss.max(0.0) * if options.weights_are_precisions { point.weight.sqrt() } else { 1.0 }
        };
        let misses: Vec<f64> = points.par_iter().map(miss).collect();
        // Where the ground is flat, the local deviation is next to nothing, and a ripple is no outlier.
        let squares: f64 = misses.iter().zip(&suspects).filter(|pair| !pair.1).map(|pair| pair.0 * pair.0).sum();
        let overall = if round == 0 { 0.0 } else { (squares / trusted.len() as f64).sqrt() };
        for members in &neighbourhoods {
            let mut near: Vec<f64> = members.iter().map(|&index| misses[index]).collect();
            let local = PER_MEDIAN * *near.select_nth_unstable_by(members.len() / 2, f64::total_cmp).1;
            members.iter().for_each(|&index| suspects[index] = misses[index] > threshold * local.max(overall));
        }
    }
    Ok(suspects)
}

/// Halves a set of points across its longer side, again and again.
fn divide<'a>(members: &'a mut [usize], points: &[Point], scale: [f64; 2], out: &mut Vec<&'a [usize]>) {
    let extent =
        crate::Region::around(members.iter().map(|&index| points[index].position())).map(|region| region.extent());
    let Some([width, height]) = extent.filter(|_| members.len() > NEIGHBOURS) else { return out.push(members) };
    let axis = usize::from(height * scale[1] > width * scale[0]);
    let key = |&index: &usize| (points[index].position()[axis], points[index].position()[1 - axis], points[index].z);
    members.select_nth_unstable_by(members.len() / 2, |a, b| {
        key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal)
    });
    let (below, above) = members.split_at_mut(members.len() / 2);
    divide(below, points, scale, out);
    divide(above, points, scale, out);
}
