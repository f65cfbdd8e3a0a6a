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
/// A miss is gross only beyond this share of the relief among the neighbours: the range of the middle
/// half of their heights. Less than that is a peak or an edge that smoothing has rounded off.
const RELIEF_SHARE: f64 = 0.25;
/// Trial fits are solved to this share of the range, and a miss must be ten times that to count.
const TOLERANCE: f64 = 3e-5;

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
        let noise = 10.0 * TOLERANCE * super::height_range(&trusted);
        let distance = |point: &Point| (surface.height_on_mesh(point.x, point.y) - point.z).abs().max(0.0);
        let distances: Vec<f64> = points.par_iter().map(distance).collect();
        let precision = |point: &Point| if options.weights_are_precisions { point.weight.sqrt() } else { 1.0 };
        let misses: Vec<f64> =
            distances.iter().zip(points).map(|(distance, point)| distance * precision(point)).collect();
        // Where the ground is flat, the local deviation is next to nothing, and a ripple is no outlier.
        let squares: f64 = misses.iter().zip(&suspects).filter(|pair| !pair.1).map(|pair| pair.0 * pair.0).sum();
        let overall = if round == 0 { 0.0 } else { (squares / trusted.len() as f64).sqrt() };
        for members in &neighbourhoods {
            let local = PER_MEDIAN * quartiles(members.iter().map(|&index| misses[index]))[1];
            let [lower, _, upper] = quartiles(members.iter().map(|&index| points[index].z));
            for &index in *members {
                let is_gross = distances[index] > RELIEF_SHARE * (upper - lower) + noise;
                suspects[index] = is_gross && misses[index] > threshold * local.max(overall);
            }
        }
    }
    Ok(suspects)
}

fn quartiles(values: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    [1, 2, 3].map(|quarters| values[quarters * values.len() / 4])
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
