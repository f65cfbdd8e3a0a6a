//! The pins of a fit that must pass through every point.

use std::collections::HashMap;

use super::{Fit, FitError, Options, means::Mean};
use crate::Point;

/// An exact fit meets its points to this share of their range.
pub const PRECISION: f64 = 1e-8;
/// Crowding is judged in squares of this many nodes along a side.
const BLOCK: usize = 8;

/// One pin for each distinct position, from the points' indices, nodes and offsets.
///
/// Where there are more points than coefficients, only the first at each node is pinned. The others
/// are then met only if they happen to lie on a spline, which the fit checks.
pub fn pins(points: &[Point], mut seats: Vec<(usize, [usize; 2], [f64; 2])>) -> Result<Vec<Mean>, FitError> {
    // Adding zero makes -0 and 0 the same position.
    let key = |index: usize| points[index].position().map(|coordinate| (coordinate + 0.0).to_bits());
    seats.sort_by_key(|&(index, [i, j], _)| (j, i, key(index)));
    let clashes = seats.windows(2).map(|pair| [pair[0].0, pair[1].0]);
    if let Some(points) = clashes.filter(|&[a, b]| key(a) == key(b) && points[a].z != points[b].z).min() {
        return Err(FitError::Conflict { points });
    }
    seats.dedup_by_key(|seat| key(seat.0));

    let mut crowds: HashMap<[usize; 2], usize> = HashMap::new();
    seats.iter().for_each(|seat| *crowds.entry(seat.1.map(|index| index / BLOCK)).or_default() += 1);
    seats.dedup_by(|later, first| {
        later.1 == first.1 && crowds[&first.1.map(|index| index / BLOCK)] > (BLOCK + 4).pow(2)
    });
    let pin = |(index, node, offset): (usize, [usize; 2], [f64; 2])| Mean {
        node: node.map(|index| index as u32),
        offset,
        z: points[index].z,
        weight: 1.0,
        count: 1,
        is_lone: true,
    };
    Ok(seats.into_iter().map(pin).collect())
}

/// Fails, and names the points, unless the fit meets them all.
pub fn verify(fit: &Fit, points: &[Point], options: &Options) -> Result<(), FitError> {
    let ([low, high], [min, max]) = (fit.data_range, options.bounds());
    if low < min || high > max {
        return Err(FitError::BadOption(format!(
            "--exact can't meet heights from {low} to {high} within --min and --max; widen the bounds, or leave out --exact"
        )));
    }
    // Heights far from zero can't be told apart more finely than they are stored.
    let allowed = PRECISION * (high - low) + 8.0 * f64::EPSILON * low.abs().max(high.abs());
    let is_missed = |point: &Point| (fit.surface.height_on_mesh(point.x, point.y) - point.z).abs() > allowed;
    let points: Vec<usize> =
        fit.counted(points).filter(|(_, point)| is_missed(point)).map(|(index, _)| index).collect();
    if points.is_empty() { Ok(()) } else { Err(FitError::Unmet { points }) }
}
