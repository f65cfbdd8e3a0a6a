//! A second opinion on the smoothing, where noise rules: generalised cross-validation, as in SciPy's
//! `make_smoothing_spline`.
//!
//! The likelihood takes the ground for as rough as the plate's own random field, and so smooths too little where
//! it is smoother than that. Cross-validation assumes nothing of the ground. It is only asked whether to smooth
//! more, since on tracks, whose errors are shared, it would smooth less.

use rayon::prelude::*;

use super::trial::{coarsened, for_coarser, mean_spacing, trial};
use crate::{
    Lattice, Point, Region,
    gridding::{error::FitError, options::Options, space::mesh::cell_size},
    numerics::sequences::scrambled,
    words::rounded,
};

/// Noise rules where the smoothing is over so many of the points' spacings, and of the cells. With less, the surface
/// follows a third of each point's noise or more, and the score is itself too noisy.
const LEAST_LENGTH: f64 = 4.0;
/// The lengths that are tried, over the likelihood's. The error changes by a few per cent from one to the next.
const FACTORS: [f64; 3] = [1.15, 1.32, 1.52];
/// Trials have so many cells to a smoothing length, and are solved to this share of the range.
const CELLS_TO_A_LENGTH: f64 = 10.0;
const TOLERANCE: f64 = 1e-5;

/// The options' smoothing length, or a longer one that foretells the points better.
pub fn smoothing(points: &[Point], length: f64, lattice: &Lattice, options: &Options) -> Result<f64, FitError> {
    let cell = cell_size(lattice, options);
    if length < LEAST_LENGTH * mean_spacing(points, lattice, options).max(cell) {
        return Ok(length);
    }
    let data = Region::of_points(points).filter(|_| !options.has_barriers());
    let region = data.map_or(lattice.region(), |data| data.grown(lattice.spacing()));
    let coarser = coarsened(points, lattice, options, region, length / cell / CELLS_TO_A_LENGTH);
    let options = for_coarser(options, lattice, &coarser);

    // The shakes go by the points' order, which must not be that of their file.
    let mut points = points.to_vec();
    points.par_sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)).then(a.z.total_cmp(&b.z)));
    let score_at = |length: f64| score(&points, &coarser, &Options { smooth: Some(length), ..options.clone() });
    let mut best = (length, score_at(length)?);
    for longer in FACTORS.map(|factor| rounded(factor * length, 2)) {
        match score_at(longer)? {
            score if score < best.1 => best = (longer, score),
            _ => break,
        }
    }
    Ok(best.0)
}

/// The squared misses, raised for the share of its own noise that the surface follows at a point. That share is
/// found by shaking the points up and down at random, and seeing how far the surface goes with them.
fn score(points: &[Point], lattice: &Lattice, options: &Options) -> Result<f64, FitError> {
    let misses = |points: &[Point]| -> Result<Vec<f64>, FitError> {
        let surface = trial(points, lattice, options, TOLERANCE)?;
        let miss = |point: &Point| (point.z - surface.height_on_mesh(point.x, point.y)) * point.weight.sqrt();
        Ok(points.par_iter().map(miss).map(|miss| if miss.is_nan() { 0.0 } else { miss }).collect())
    };
    let plain = misses(points)?;
    let mean_square = plain.iter().map(|miss| miss * miss).sum::<f64>() / points.len() as f64;
    let shake =
        |index: usize| if scrambled(index as u64) >> 63 == 0 { mean_square.sqrt() } else { -mean_square.sqrt() };
    let shaken = |(index, point): (usize, &Point)| Point { z: point.z + shake(index) / point.weight.sqrt(), ..*point };
    let after = misses(&points.iter().enumerate().map(shaken).collect::<Vec<_>>())?;
    let left: f64 = (0..points.len()).map(|index| (after[index] - plain[index]) * shake(index)).sum();
    Ok(mean_square / (left / mean_square / points.len() as f64).powi(2))
}
