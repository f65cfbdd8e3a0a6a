//! The smoothing that points of known precision call for.

use std::f64::consts::TAU;

use super::{cell_size, coarsened, go_on, mean_spacing, trial};
use crate::{
    Lattice, Monitor, Point,
    gridding::{FitError, Options},
    words::rounded,
};

/// Halvings of the range of lengths, on a logarithmic scale. They find the length to a few per cent.
const HALVINGS: usize = 8;

/// The length at which the surface misses the points by as much as their errors explain.
///
/// A smoothed surface follows each point's error by the share h, which is k² / 8 for the wavenumber k
/// in units of the points' spacing while that is small. So the mean of (miss / sigma)² should be 1 - h.
pub fn smoothing(points: &[Point], lattice: &Lattice, options: &Options, monitor: &Monitor) -> Result<f64, FitError> {
    let lattice = coarsened(points, lattice, options, 1.0);
    let spacing = mean_spacing(points, &lattice, options);
    let [mut short, mut long] =
        [spacing.min(cell_size(&lattice, options)) / 4.0, 10.0 * spacing * (points.len() as f64).sqrt()];
    for halving in 0..HALVINGS {
        go_on(monitor, halving as f64 / HALVINGS as f64)?;
        let length = (short * long).sqrt();
        let surface = trial(points, &lattice, &Options { smooth: Some(length), ..options.clone() }, options.tolerance)?;
        let squares =
            points.iter().map(|point| point.weight * (surface.height_on_mesh(point.x, point.y) - point.z).powi(2));
        let mean = squares.filter(|square| !square.is_nan()).sum::<f64>() / points.len() as f64;
        let followed = (TAU * spacing / length.max(2.0 * cell_size(&lattice, options))).powi(2) / 8.0;
        *(if mean * (1.0 + followed) > 1.0 { &mut long } else { &mut short }) = length;
    }
    Ok(rounded((short * long).sqrt(), 3))
}
