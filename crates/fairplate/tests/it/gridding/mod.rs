//! The solver on lines.

mod bounds;
mod coefficients;
mod convergence;
mod cuts;
mod drifts;
mod errors;
mod fill;
mod hard_inputs;
mod oracles;
mod shaping;
mod singles;
mod tiling;
mod tuning;
mod weights;

use fairplate::{
    Grid, Lattice, Point, Region,
    gridding::{self, Fit, Options},
};
use proptest::test_runner::{Config, RngSeed};

const UNIT_SQUARE: Region = Region { west: 0.0, east: 1.0, south: 0.0, north: 1.0 };

fn square(nodes: usize) -> Lattice {
    Lattice::new(UNIT_SQUARE, [nodes; 2]).unwrap()
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// SplitMix64.
struct Dice(u64);

impl Dice {
    fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((z ^ (z >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
    }

    fn normal(&mut self) -> f64 {
        (0..12).map(|_| self.uniform()).sum::<f64>() - 6.0
    }
}

fn franke(x: f64, y: f64) -> f64 {
    let (u, v) = (9.0 * x, 9.0 * y);
    let bump = |a: f64, b: f64, width: f64| (-((u - a).powi(2) + (v - b).powi(2)) / width).exp();
    0.75 * bump(2.0, 2.0, 4.0) + 0.75 * (-(u + 1.0).powi(2) / 49.0 - (v + 1.0) / 10.0).exp() + 0.5 * bump(7.0, 3.0, 4.0)
        - 0.2 * bump(4.0, 7.0, 1.0)
}

/// Points at random in the unit square.
fn scattered(count: usize, height: impl Fn(f64, f64) -> f64) -> Vec<Point> {
    let mut dice = Dice(count as u64);
    (0..count).map(|_| (dice.uniform(), dice.uniform())).map(|(x, y)| Point::new(x, y, height(x, y))).collect()
}

fn noisy(points: Vec<Point>, deviation: f64) -> Vec<Point> {
    let mut dice = Dice(99);
    points.into_iter().map(|point| Point::new(point.x, point.y, point.z + deviation * dice.normal())).collect()
}

fn options(set: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    set(&mut options);
    options
}

fn fit(points: &[Point], lattice: &Lattice, set: impl FnOnce(&mut Options)) -> Fit {
    gridding::fit(points, lattice, &options(set)).unwrap()
}

fn range(fit: &Fit) -> f64 {
    fit.data_range[1] - fit.data_range[0]
}

/// The x, y and value of each node.
fn nodes(grid: &Grid) -> impl Iterator<Item = (f64, f64, f64)> {
    let (lattice, width) = (grid.lattice(), grid.lattice().size()[0]);
    grid.values().iter().enumerate().map(move |(k, &z)| (lattice.x(k % width), lattice.y(k / width), z))
}

/// The greatest magnitude, or infinity if any is `NaN`.
fn worst(misses: impl IntoIterator<Item = f64>) -> f64 {
    misses.into_iter().map(|miss| if miss.is_nan() { f64::INFINITY } else { miss.abs() }).reduce(f64::max).unwrap()
}

/// The greatest difference at a node. The two must be empty at the same nodes.
fn difference(first: &Fit, second: &Fit) -> f64 {
    let (first, second) = (first.surface.grid(), second.surface.grid());
    worst(first.values().iter().zip(second.values()).filter(|(a, b)| !(a.is_nan() && b.is_nan())).map(|(a, b)| a - b))
}

fn worst_error(fit: &Fit, truth: impl Fn(f64, f64) -> f64) -> f64 {
    worst(nodes(&fit.surface.grid()).map(|(x, y, z)| z - truth(x, y)))
}

fn rms_error(fit: &Fit, truth: impl Fn(f64, f64) -> f64) -> f64 {
    let grid = fit.surface.grid();
    (nodes(&grid).map(|(x, y, z)| (z - truth(x, y)).powi(2)).sum::<f64>() / grid.values().len() as f64).sqrt()
}

#[track_caller]
fn assert_below(value: f64, limit: f64) {
    assert!(value <= limit, "{value:e} is not below {limit:e}");
}

#[track_caller]
fn assert_warns(fit: &Fit, words: &str) {
    assert!(fit.warnings.iter().any(|warning| warning.to_string().contains(words)), "{:?}", fit.warnings);
}
