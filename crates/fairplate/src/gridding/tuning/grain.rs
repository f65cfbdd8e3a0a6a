//! Local anisotropy: plates that are stretched in six directions, blended by how little each had to bend.
//!
//! A plate that is stretched along a ridge follows it with little energy, and one stretched across it needs much.
//! So at each place the plates are weighed by their energy density around it. They differ smoothly, so they are
//! solved on a coarser mesh, and their blend less the unstretched plate goes into the real solve as a drift.

use rayon::prelude::*;

use super::trial::{coarsened, for_coarser, height_range, trial};
use crate::{
    Derivatives, Grid, Lattice, Point, Region, Surface,
    gridding::{
        data::weights::Weights,
        error::FitError,
        options::{Anisotropy, Options, TrendKind},
        space::mesh::cell_size,
        statistics::{covariance::Stretch, samples::Samples},
    },
};

/// The directions, and how far the plate is stretched in each. Tuned: with fewer directions or a greater ratio the
/// map shows the directions themselves; with a smaller ratio it gains less.
const DIRECTIONS: usize = 6;
const RATIO: f64 = 2.0;
/// The energy is averaged by a Gaussian with this deviation, in gaps, and the weights are the mean to the minus
/// this power. Tuned together: a shorter average or a higher power follows chance alignments of the points, and
/// the opposite blends all directions alike.
const AVERAGING: f64 = 2.0;
const POWER: i32 = 12;
/// The plates have so many cells to a gap, but their cells are at least so many of the result's. Tuned: coarser
/// ones average the ridges away, and finer ones cost several fits more.
const CELLS_TO_A_GAP: f64 = 3.0;
const LEAST_COARSENING: f64 = 1.5;
/// They are solved to this share of the typical error of the map, within these shares of the data's range.
const TOLERANCE_PER_ERROR: f64 = 0.3;
const TOLERANCES: [f64; 2] = [1e-6, 3e-3];

/// How the plates are solved.
pub struct Setting {
    pub lattice: Lattice,
    pub options: Options,
    pub tolerance: f64,
    /// The usual gap between the data, on the ground.
    pub gap: f64,
}

impl Setting {
    /// `error` is about that of the map.
    pub fn new(points: &[Point], samples: &Samples, lattice: &Lattice, options: &Options, error: f64) -> Self {
        let data = Region::of_points(points);
        let region = data.filter(|_| !options.has_barriers()).map_or(lattice.region(), |it| it.union(lattice.region()));
        let factor = (samples.gap() / samples.cell / CELLS_TO_A_GAP).max(LEAST_COARSENING);
        let coarser = coarsened(points, lattice, options, region, factor);
        let relative_error = error / height_range(points).max(f64::MIN_POSITIVE);
        let tolerance = (TOLERANCE_PER_ERROR * relative_error).clamp(TOLERANCES[0], TOLERANCES[1]);
        let gap = samples.gap() * samples.unit;
        Self { lattice: coarser, options: for_coarser(options, lattice, &coarser), tolerance, gap }
    }
}

pub struct Grain {
    /// The first is not stretched.
    plates: Vec<Surface>,
    lattice: Lattice,
    /// For each node of the lattice, each plate's share.
    shares: Vec<[f32; DIRECTIONS + 1]>,
}

impl Grain {
    pub fn new(points: &[Point], setting: &Setting) -> Result<Self, FitError> {
        let Setting { lattice, options, tolerance, gap } = setting;
        let solve = |k: usize| {
            let azimuth = 180.0 * k as f64 / DIRECTIONS as f64;
            let further = Stretch::of((k > 0).then_some(Anisotropy::new(azimuth, RATIO)));
            let stretch = Stretch::of(options.anisotropy).plus(further);
            let anisotropy = if k == 0 { options.anisotropy } else { Some(tidied(stretch.anisotropy())) };
            let options = Options { anisotropy, ..options.clone() };
            let plate = trial(points, lattice, &options, *tolerance)?;
            let energy = energy_density(&plate, points, &options, stretch);
            let deviations = [0, 1].map(|axis| AVERAGING * gap / lattice.spacing()[axis] / options.ground_scale[axis]);
            Ok((plate, blurred(energy, deviations)))
        };
        let solved: Vec<Result<_, FitError>> = (0..DIRECTIONS + 1).into_par_iter().with_max_len(1).map(solve).collect();
        let (plates, energies): (Vec<Surface>, Vec<Grid>) =
            solved.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().unzip();
        let shares_at = |node: usize| {
            let energies: [f64; DIRECTIONS + 1] =
                std::array::from_fn(|k| energies[k].values()[node] + f64::MIN_POSITIVE);
            let least = energies.into_iter().fold(f64::INFINITY, f64::min);
            let weights = energies.map(|energy| (least / energy).powi(POWER));
            weights.map(|weight| (weight / weights.iter().sum::<f64>()) as f32)
        };
        let shares = (0..lattice.node_count()).into_par_iter().map(shares_at).collect();
        Ok(Self { plates, lattice: *lattice, shares })
    }

    /// The height of the plate that is not stretched.
    pub fn plain(&self, [x, y]: [f64; 2]) -> f64 {
        self.plates[0].height_on_mesh(x, y)
    }

    /// What the blend adds to that. Beyond the lattice it is as at the edge, and where that plate is empty, zero.
    pub fn change(&self, position: [f64; 2]) -> f64 {
        let region = self.lattice.cell_region();
        let [x, y] = [0, 1].map(|axis| position[axis].clamp(region.low()[axis], region.high()[axis]));
        let (plain, corners) = (self.plain([x, y]), self.lattice.corners([x, y]));
        let part = |k: usize| {
            let share: f64 = corners.iter().map(|&(node, weight)| weight * f64::from(self.shares[node][k])).sum();
            Some(share * (self.plates[k].height_on_mesh(x, y) - plain)).filter(|part| !part.is_nan())
        };
        (1..=DIRECTIONS).filter_map(part).sum()
    }
}

/// Whole degrees, so that a stretch along an axis needs no turned mesh; and no more than a fit allows.
fn tidied(Anisotropy { azimuth, ratio }: Anisotropy) -> Anisotropy {
    Anisotropy::new(azimuth.round(), ratio.min(100.0))
}

/// The energy of bending, of tension and of the points' springs for each unit of area, in the plate's own metric.
fn energy_density(plate: &Surface, points: &[Point], options: &Options, stretch: Stretch) -> Grid {
    let (lattice, cell) = (plate.lattice(), cell_size(plate.lattice(), options));
    let length = options.tension.map_or(f64::INFINITY, |tension| tension.length(cell)) / cell;
    let tension = 1.0 / (1.0 + length * length);
    let (bending, inverse) = (1.0 - tension, stretch.metric().inverse());
    // Everything is in cells.
    let derivatives = |[x, y]: [f64; 2]| plate.derivatives(x, y).on_ground(options.ground_scale.map(|it| it / cell));
    let tilt = if options.trend == Some(TrendKind::Level) { [0.0; 2] } else { mean_slope(points, &derivatives) };
    let mut density = Grid::from_fn(*lattice, |position| {
        let Derivatives { zx, zy, zxx, zxy, zyy, .. } = derivatives(position);
        let (slope, [a, c], [b, d]) =
            ([zx - tilt[0], zy - tilt[1]], inverse.times([zxx, zxy]), inverse.times([zxy, zyy]));
        let [u, v] = inverse.times(slope);
        // This makes an empty node zero.
        (bending * (a * a + 2.0 * b * c + d * d) + tension * (u * slope[0] + v * slope[1])).max(0.0)
    });
    if let Some(smooth) = options.smoothing().filter(|&smooth| smooth > 3.0 * cell) {
        let wavenumber = std::f64::consts::TAU * cell / smooth;
        let area = Region::of_points(points).map_or(1.0, |region| {
            (0..2).map(|axis| (region.extent()[axis] / lattice.spacing()[axis]).max(1.0)).product()
        });
        let weight = points.iter().map(|point| (point.weight, 1)).collect::<Weights>().nominal_total();
        let spring = (bending * wavenumber.powi(4) + tension * wavenumber.powi(2)) * area / weight;
        for point in points {
            let energy = (spring * point.weight * (plate.height_on_mesh(point.x, point.y) - point.z).powi(2)).max(0.0);
            for (node, share) in lattice.corners(point.position()) {
                density.values_mut()[node] += share * energy;
            }
        }
    }
    density
}

/// Over a few hundred of the points. It stands for the slope of the trend, which costs no energy.
fn mean_slope(points: &[Point], derivatives: &impl Fn([f64; 2]) -> Derivatives) -> [f64; 2] {
    let all = points.iter().step_by(1 + points.len() / 512).map(|point| derivatives(point.position()));
    let (mut sum, mut count) = ([0.0; 2], f64::MIN_POSITIVE);
    for Derivatives { zx, zy, .. } in all.filter(|found| !found.z.is_nan()) {
        sum = [sum[0] + zx, sum[1] + zy];
        count += 1.0;
    }
    sum.map(|sum| sum / count)
}

/// A grid's convolution with a Gaussian of these deviations, in nodes. Beyond the grid lies zero.
fn blurred(grid: Grid, deviations: [f64; 2]) -> Grid {
    let (lattice, mut values) = (*grid.lattice(), grid.into_values());
    for (axis, deviation) in deviations.into_iter().enumerate() {
        let [width, height] = lattice.size();
        let reach = ((3.0 * deviation) as usize).min(lattice.size()[axis] - 1);
        let mut sums = vec![0.0; values.len()];
        for (j, row) in sums.chunks_exact_mut(width).enumerate() {
            for lag in -(reach as isize)..=reach as isize {
                let weight = (-0.5 * (lag as f64 / deviation).powi(2)).exp();
                let (di, dj) = if axis == 0 { (lag, 0) } else { (0, lag) };
                let Some(other) = j.checked_add_signed(dj).filter(|&other| other < height) else { continue };
                let source = &values[other * width..][di.max(0) as usize..width];
                row[(-di).max(0) as usize..].iter_mut().zip(source).for_each(|(sum, value)| *sum += weight * value);
            }
        }
        values = sums;
    }
    Grid::new(lattice, values)
}
