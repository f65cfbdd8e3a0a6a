//! Small and narrow holes, solved for the heights of their own nodes.
//!
//! The operator of MMS acts on heights at nodes, and a raster's data lie on nodes. So a hole needs no spline and no
//! constraints: its heights are those that leave no load on it, and conjugate gradients find them.

use super::{
    differences::{DifferencePlate, in_diagonals},
    window::Window,
};
use crate::{
    Lattice, Point,
    gridding::{
        data::trend::{Origin, Trend, TrendSums},
        operator::{nodal::NodalOperator, rigidity::Rigidity},
        options::Options,
        space::mesh::BackgroundMesh,
    },
    numerics::{conjugate_gradients::ConjugateGradients, vectors::range_of},
};

/// A larger rectangle is better shared among threads, and must be heard from while it is solved.
const MOST_NODES: usize = 1 << 18;
/// Several times what the tightest tolerance takes.
const MOST_ITERATIONS: usize = 100;
/// The error that a correction may leave, as a multiple of its own size. Tuned against tight runs: less stops short of
/// the tolerance, and more costs iterations.
const SAFETY: f64 = 1.5;

/// The heights of a window's empty nodes, in an array of all its nodes. There are none if the window needs a spline:
/// if it is large, its cells are very oblong, its rim fixes no plane or has an infinite height, or a bound binds.
pub fn heights(window: &Window, lattice: &Lattice, options: &Options) -> Option<Vec<f64>> {
    let (size, count) = (window.size, window.empty.len());
    let mesh = BackgroundMesh::of_any_size(lattice, options).ok()?;
    let [least, greatest] = options.bounds();
    let is_within_bounds = |height: f64| (least..=greatest).contains(&height);
    let is_rim_sound = window.rim.iter().all(|point| is_within_bounds(point.z))
        && window.is_near.iter().filter(|is_near| **is_near).count() == count + window.rim.len();
    if size[0] * size[1] > MOST_NODES || mesh.nodes != size || !is_rim_sound {
        return None;
    }
    let rigidity = Rigidity::new(&mesh, lattice, options);
    let trend = plane_through(&window.rim, rigidity.spacing)?;
    let range = range_of(window.rim.iter().map(|point| point.z));
    let scale = if range > 0.0 { range } else { 1.0 };

    let (mut nodes, mut bends) = (in_diagonals(&window.empty, size), vec![0.0; count]);
    nodes.extend(window.rim.iter().map(|point| [point.x as usize, point.y as usize]));
    bends.extend(window.rim.iter().map(|point| (point.z - trend.at(point.position())) / scale));
    let preconditioner = DifferencePlate::new(size, &nodes, count, &mut bends, rigidity)?;
    let mut operator = NodalOperator::new(size, &window.is_near, rigidity);
    let loads = |heights: &[f64]| operator.loads(&nodes, heights, count, |couple| options.tolerance / couple);
    let bends = relax(bends, loads, &preconditioner, options.tolerance)?;

    let mut heights = vec![f64::NAN; size[0] * size[1]];
    for (&[i, j], bend) in nodes.iter().zip(bends) {
        let height = trend.at([i as f64, j as f64]) + scale * bend;
        heights[j * size[0] + i] = is_within_bounds(height).then_some(height)?;
    }
    Some(heights)
}

/// The least-squares plane, if the points fix one.
fn plane_through(points: &[Point], spacing: [f64; 2]) -> Option<Trend> {
    let origin = points.first().map(|first| Origin { place: first.position(), height: first.z })?;
    let mut sums = TrendSums::default();
    points.iter().for_each(|point| sums += TrendSums::at(point.position(), point.z, origin, spacing));
    Some(Trend::new(origin, sums, spacing)).filter(|trend| trend.rank == 2)
}

/// The heights that leave the empty nodes no load, from a start that has the rim's heights after theirs.
fn relax(
    mut start: Vec<f64>,
    mut loads: impl FnMut(&[f64]) -> Vec<f64>,
    preconditioner: &DifferencePlate,
    tolerance: f64,
) -> Option<Vec<f64>> {
    let residual: Vec<f64> = loads(&start).iter().map(|load| -load).collect();
    start.truncate(residual.len());
    let mut state = ConjugateGradients::new(start, residual, &[]);
    for _ in 0..MOST_ITERATIONS {
        let correction = preconditioner.precondition(&state.residual);
        if SAFETY * state.observe(&correction) <= tolerance {
            return Some(state.finish(&correction));
        }
        state.update_direction(&correction);
        let applied = loads(&state.direction);
        state.step(&applied);
    }
    None
}
