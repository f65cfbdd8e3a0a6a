//! Chooses smoothing, tension and anisotropy by cross-validation, one after the other.

use rayon::prelude::*;

use super::{
    cell_size, coarsened,
    folds::{Fold, folds},
    go_on, mean_spacing, trial,
};
use crate::{
    Lattice, Monitor, Point,
    gridding::{Anisotropy, Choice, FitError, Options, Tension, outcome::rounded},
};

/// The search runs on a lattice at least this much coarser than the result.
const COARSER: f64 = 2.0;
/// The first trial is solved to this share of the range, and the rest to this share of its error.
const TOLERANCES: [f64; 2] = [3e-3, 0.2];
/// A change must lower the error by this share. Anisotropy has two parameters, so it must do more.
const GAIN: f64 = 0.001;
const ANISOTROPY_GAIN: f64 = 0.01;
/// The ratios that are tried in turn. The first also serves to find the direction.
const RATIOS: [f64; 5] = [1.5, 2.1, 3.0, 4.5, 7.0];
/// About how many settings are tried.
const TRIALS: f64 = 24.0;

pub fn choose(points: &[Point], lattice: &Lattice, options: &Options, monitor: &Monitor) -> Result<Choice, FitError> {
    let coarse = coarsened(points, lattice, options, crate::gridding::tune("COARSER", COARSER));
    let (folds, gap) = folds(points, lattice, options);
    let best = Choice {
        smooth: options.smooth,
        tension: options.tension,
        anisotropy: options.anisotropy,
        cv_rmse: f64::INFINITY,
    };
    let mut search = Search { folds, lattice: coarse, options, monitor, tolerance: TOLERANCES[0], best, trials: 0 };
    search.offer(best, 0.0)?;
    let [low, high] =
        points.iter().fold([f64::MAX, f64::MIN], |[low, high], point| [low.min(point.z), high.max(point.z)]);
    search.tolerance = (TOLERANCES[1] * search.best.cv_rmse / (high - low).max(f64::MIN_POSITIVE)).clamp(1e-7, 1e-2);

    let stretch = |choice: Choice, length: f64| Choice { tension: Some(Tension::Length(rounded(length, 2))), ..choice };
    let smooth = |choice: Choice, length: f64| Choice { smooth: Some(rounded(length, 2)), ..choice };
    let (mut tension, mut smoothing) = (None, None);
    if options.tension.is_none() {
        tension = search.descend((0..5).map(|k| 8.0 * gap / 3.0_f64.powi(k)), stretch)?;
    }
    if options.smooth.is_none() && !options.exact {
        let shortest = (1.5 * mean_spacing(points, lattice, options)).max(2.0 * cell_size(&coarse, options));
        smoothing = search.descend((0..12).map(|k| shortest * 1.6_f64.powi(k)), smooth)?;
    }
    if options.anisotropy.is_none() {
        search.turn()?;
    }
    // Smoothing and tension stand in for each other, so each is tried again beside the other's choice.
    if let Some(length) = tension.filter(|_| smoothing.is_some() || search.best.anisotropy != options.anisotropy)
        && search.descend((1..4).map(|k| length * 3.0_f64.powi(k)), stretch)?.is_none()
    {
        search.descend([length / 2.0], stretch)?;
    }
    if let Some(length) = smoothing {
        search.descend([length * 1.25, length / 1.25], smooth)?;
    }
    let none = options.weights_are_precisions.then_some(0.0);
    Ok(Choice { smooth: search.best.smooth.or(none), ..search.best })
}

struct Search<'a> {
    folds: Vec<Fold>,
    lattice: Lattice,
    options: &'a Options,
    monitor: &'a Monitor,
    tolerance: f64,
    best: Choice,
    trials: usize,
}

impl Search<'_> {
    /// The weighted root mean square error at the points that are held out.
    fn error(&mut self, Choice { smooth, tension, anisotropy, .. }: Choice) -> Result<f64, FitError> {
        self.trials += 1;
        go_on(self.monitor, self.trials as f64 / TRIALS)?;
        let options = Options { smooth, tension, anisotropy, ..self.options.clone() };
        let sums = |fold: &Fold| {
            let Ok(surface) = trial(&fold.kept, &self.lattice, &options, self.tolerance) else { return [0.0; 2] };
            let [min, max] = options.bounds();
            let misses = fold
                .held
                .iter()
                .map(|point| (surface.height_on_mesh(point.x, point.y).clamp(min, max) - point.z, point.weight));
            misses
                .filter(|pair| !pair.0.is_nan())
                .fold([0.0; 2], |[a, b], (miss, weight)| [a + weight * miss * miss, b + weight])
        };
        let sums: Vec<[f64; 2]> = self.folds.par_iter().map(sums).collect();
        Ok((sums.iter().map(|sum| sum[0]).sum::<f64>() / sums.iter().map(|sum| sum[1]).sum::<f64>()).sqrt())
    }

    /// Tries a choice, and keeps it if it gains this share. Returns its error.
    fn offer(&mut self, choice: Choice, gain: f64) -> Result<f64, FitError> {
        let cv_rmse = self.error(choice)?;
        if cv_rmse < self.best.cv_rmse * (1.0 - gain) {
            self.best = Choice { cv_rmse, ..choice };
        }
        Ok(cv_rmse)
    }

    /// Tries values in turn until the error rises from one to the next. Returns the one that was kept.
    fn descend(
        &mut self,
        values: impl IntoIterator<Item = f64>,
        set: impl Fn(Choice, f64) -> Choice,
    ) -> Result<Option<f64>, FitError> {
        let (mut kept, mut before) = (None, f64::INFINITY);
        for value in values {
            let error = self.offer(set(self.best, value), GAIN)?;
            if error == self.best.cv_rmse {
                kept = Some(value);
            } else if error > before {
                break;
            }
            before = error;
        }
        Ok(kept)
    }

    /// The error varies with the azimuth a nearly as cos 2(a - best), which three trials fix.
    fn turn(&mut self) -> Result<(), FitError> {
        let set = |choice: Choice, azimuth: f64, ratio: f64| Choice {
            anisotropy: Some(Anisotropy { azimuth, ratio }),
            ..choice
        };
        let (isotropic, mut towards) = (self.best, [0.0; 2]);
        for azimuth in [15.0_f64, 75.0, 135.0] {
            let error = self.error(set(isotropic, azimuth, RATIOS[0]))?;
            let (sin, cos) = (2.0 * azimuth).to_radians().sin_cos();
            towards = [towards[0] - error * cos, towards[1] - error * sin];
        }
        let azimuth = (towards[1].atan2(towards[0]).to_degrees() / 2.0).round().rem_euclid(180.0) + 0.0;
        if azimuth.is_finite() {
            self.descend(RATIOS, |choice, ratio| set(choice, azimuth, ratio))?;
        }
        if self.best.cv_rmse > isotropic.cv_rmse * (1.0 - ANISOTROPY_GAIN) {
            self.best = isotropic;
        }
        Ok(())
    }
}
