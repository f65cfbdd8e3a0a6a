//! What users should know of a finished surface.

use rayon::prelude::*;

use super::{Anisotropy, Misfit, Options, Warning};
use crate::{Lattice, Line, Point, Surface};

/// A surface overshoots if it leaves the data's range by this share of it.
pub const OVERSHOOT: f64 = 0.25;

pub fn misfit(surface: &Surface, points: &[Point]) -> Misfit {
    let chunks = points.par_chunks(1 << 12).map(|chunk| {
        let misses = chunk.iter().map(|point| (surface.height_on_mesh(point.x, point.y) - point.z).abs());
        misses
            .filter(|miss| !miss.is_nan())
            .fold((0, 0.0, 0.0), |(n, sum, max), miss| (n + 1, sum + miss * miss, miss.max(max)))
    });
    let sums = chunks.collect::<Vec<(usize, f64, f64)>>().into_iter();
    let (points, squares, max) = sums.fold((0, 0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1, b.2.max(a.2)));
    Misfit { rms: (squares / points.max(1) as f64).sqrt(), max, points }
}

/// The node that lies furthest beyond the data's range, if that is far.
pub fn overshoot(surface: &Surface, data_range @ [low, high]: [f64; 2]) -> Option<Warning> {
    let excess = |z: f64| (low - z).max(z - high);
    let is_far = |&z: &f64| excess(z) > OVERSHOOT * (high - low);
    // A spline stays within the range of its coefficients.
    let patches = surface.patches().iter().flat_map(|patch| &patch.coefficients);
    let may_be_far = |chunk: &[f64]| chunk.iter().fold(false, |found, z| found | is_far(z));
    if low == high
        || !(surface.spline().coefficients().par_chunks(1 << 14).any(may_be_far) || patches.clone().any(is_far))
    {
        return None;
    }
    let (grid, lattice) = (surface.grid(), surface.lattice());
    let height = grid.range()?.into_iter().max_by(|&a, &b| excess(a).total_cmp(&excess(b))).filter(is_far)?;
    let node = grid.values().iter().position(|&z| z == height)?;
    Some(Warning::Overshoot {
        height,
        at: [lattice.x(node % lattice.size()[0]), lattice.y(node / lattice.size()[0])],
        data_range,
    })
}

/// The options that can have no effect on this lattice.
pub fn idle_options(lattice: &Lattice, options: &Options) -> Vec<Warning> {
    let region = lattice.cell_region();
    let enters = |line: &Line| line.windows(2).any(|pair| region.clip([pair[0], pair[1]]).is_some());
    let barriers = options.barriers();
    let astray =
        [("faults", &barriers.faults), ("breaklines", &barriers.creases)].into_iter().filter_map(|(what, lines)| {
            let count = lines.iter().filter(|line| !enters(line)).count();
            (count > 0).then_some(Warning::Astray { what, count, total: lines.len() })
        });
    let cell = (0..2).map(|axis| lattice.spacing()[axis] * options.ground_scale[axis]).fold(f64::INFINITY, f64::min);
    let idle = [
        (
            !options.boundary.is_empty() && barriers.boundary_segments().all(|segment| region.clip(segment).is_none()),
            "--boundary",
            "the whole region lies inside it",
        ),
        (
            matches!(options.anisotropy, Some(Anisotropy { ratio: 1.0, .. })) && !options.auto,
            "--anisotropy",
            "its ratio is 1",
        ),
        (
            options.smoothing().is_some_and(|length| length < cell),
            "--smooth",
            "it is shorter than the spacing of the nodes",
        ),
    ];
    let idle =
        idle.into_iter().filter_map(|(is_idle, flag, reason)| is_idle.then_some(Warning::NoEffect { flag, reason }));
    astray.chain(idle).collect()
}
