//! What users should know of a finished surface.

use rayon::prelude::*;

use crate::{
    Lattice, Line, Point, Surface,
    gridding::{
        error::FitError,
        options::Options,
        outcome::{Fit, IdleOption, Misfit, Warning},
        solver::constraints::PRECISION,
    },
    numerics::vectors::extremes,
};

/// A surface overshoots if it leaves the data's range by this share of it. Tuned: less warns of summits that
/// merely lie between the points, and more stays silent on wild extrapolation.
pub const OVERSHOOT: f64 = 0.25;
/// A sign that no point has is told of if this share of the nodes are this share of the data's range past zero.
/// Tuned: less warns of every ripple beside a shore or a dry gauge, and more hides negative concentrations.
const WRONG_SIGN: f64 = 0.02;

pub fn misfit(surface: &Surface, points: &[Point]) -> Misfit {
    #[derive(Default)]
    struct Misses {
        count: usize,
        squares: f64,
        max: f64,
    }
    let of_chunk = |chunk: &[Point]| {
        let mut sums = Misses::default();
        for point in chunk {
            let miss = (surface.height_on_mesh(point.x, point.y) - point.z).abs();
            if !miss.is_nan() {
                sums.count += 1;
                sums.squares += miss * miss;
                sums.max = miss.max(sums.max);
            }
        }
        sums
    };
    let mut all = Misses::default();
    for chunk in points.par_chunks(1 << 12).map(of_chunk).collect::<Vec<_>>() {
        all.count += chunk.count;
        all.squares += chunk.squares;
        all.max = chunk.max.max(all.max);
    }
    Misfit { rms: (all.squares / all.count.max(1) as f64).sqrt(), max: all.max, points: all.count }
}

/// The nodes that lie furthest beyond the data's range, if that is far, the worse side first; and a sign that no
/// point has.
pub fn overshoot(surface: &Surface, data_range @ [low, high]: [f64; 2]) -> Vec<Warning> {
    let excess = |z: f64| (low - z).max(z - high);
    let overshoots = |z: f64| excess(z) > OVERSHOOT * (high - low);
    let sign = f64::from(low >= 0.0) - f64::from(high <= 0.0);
    let is_past_zero = |z: f64| z * sign < -WRONG_SIGN * (high - low);
    let is_far = |&z: &f64| overshoots(z) | is_past_zero(z);
    // A spline stays within the range of its coefficients.
    let patches = surface.patches().iter().flat_map(|patch| &patch.coefficients);
    let has_far = || {
        let [least, greatest] = extremes(surface.spline().coefficients());
        (least <= greatest && (is_far(&least) || is_far(&greatest))) || patches.clone().any(is_far)
    };
    if low == high || !(surface.transform().is_some() || has_far()) {
        return Vec::new();
    }
    let (grid, lattice) = (surface.grid(), surface.lattice());
    let Some(mut extremes) = grid.range() else { return Vec::new() };
    let place = |height: f64| {
        let node = grid.values().iter().position(|&z| z == height).unwrap_or_default();
        [lattice.x(node % lattice.size()[0]), lattice.y(node / lattice.size()[0])]
    };
    extremes.sort_by(|&a, &b| excess(a).total_cmp(&excess(b)));
    let ([opposite, height], mut warnings) = (extremes, Vec::new());
    if overshoots(height) {
        warnings.push(Warning::Overshoot { height, at: place(height), data_range });
    }
    if overshoots(opposite) && (opposite < low) != (height < low) {
        warnings.push(Warning::OvershootOpposite { height: opposite, at: place(opposite) });
    }
    if let Some(height) = extremes.into_iter().rfind(|&z| is_past_zero(z)) {
        let count = |is_meant: &dyn Fn(f64) -> bool| grid.values().iter().filter(|&&z| is_meant(z)).count() as f64;
        let nodes = count(&|z| !z.is_nan());
        if overshoots(height) || count(&is_past_zero) > WRONG_SIGN * nodes {
            warnings.push(Warning::WrongSign { share: count(&|z| z * sign < 0.0) / nodes, height, at: place(height) });
        }
    }
    warnings
}

/// The options that can have no effect on this lattice.
pub fn idle_options(lattice: &Lattice, options: &Options) -> Vec<Warning> {
    let (region, barriers) = (lattice.cell_region(), options.barriers());
    let mut warnings = Vec::new();
    let enters = |line: &Line| line.windows(2).any(|pair| region.clip([pair[0], pair[1]]).is_some());
    for (what, lines) in [("faults", &barriers.faults), ("breaklines", &barriers.creases)] {
        let count = lines.iter().filter(|line| !enters(line)).count();
        if count > 0 {
            warnings.push(Warning::Astray { what, count, total: lines.len() });
        }
    }
    if !options.boundary.is_empty() && barriers.boundary_segments().all(|segment| region.clip(segment).is_none()) {
        warnings.push(IdleOption::Boundary.into());
    }
    if options.anisotropy.is_some_and(|anisotropy| anisotropy.ratio == 1.0) && !options.auto {
        warnings.push(IdleOption::Anisotropy.into());
    }
    let cell = (0..2).map(|axis| lattice.spacing()[axis] * options.ground_scale[axis]).fold(f64::INFINITY, f64::min);
    if options.smoothing().is_some_and(|length| length < cell) && !options.smoothing_is_chosen {
        warnings.push(IdleOption::Smooth.into());
    }
    warnings
}

/// Fails, and names the points, unless the fit meets them all.
pub fn verify_exact(fit: &Fit, points: &[Point], options: &Options) -> Result<(), FitError> {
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
