//! Holes in grids.

use fairplate::gridding::{FillError, FillOptions, Tension, fill};
use proptest::prelude::*;

use super::*;

fn holed(size: [usize; 2], height: impl Fn(f64, f64) -> f64, is_hole: impl Fn(f64, f64) -> bool) -> Grid {
    let lattice =
        Lattice::of_pixels(Region::new(-0.5, size[0] as f64 - 0.5, -0.5, size[1] as f64 - 0.5), size).unwrap();
    let value = |k: usize| ((k % size[0]) as f64, (k / size[0]) as f64);
    Grid::new(
        lattice,
        (0..lattice.node_count())
            .map(value)
            .map(|(x, y)| if is_hole(x, y) { f64::NAN } else { height(x, y) })
            .collect(),
    )
}

fn filled_error(mut grid: Grid, height: impl Fn(f64, f64) -> f64) -> f64 {
    let before = grid.clone();
    let filled = fill(&mut grid, &FillOptions::default()).unwrap();
    assert_eq!(filled.cells, before.values().iter().filter(|z| z.is_nan()).count());
    assert!(before.values().iter().zip(grid.values()).all(|(old, new)| old.is_nan() || old == new));
    worst(nodes(&grid).map(|(x, y, z)| z - height(x, y)))
}

/// A plate takes any biharmonic shape from its rim, but only if it matches the slope there.
#[test]
fn round_holes_slits_and_speckle_take_a_biharmonic_shape() {
    let shape = |x: f64, y: f64| ((x - 90.0).powi(2) + (y - 70.0).powi(2)) / 1e4 + x * y * y / 4e6;
    let inner = |x: f64, y: f64| (5.0..195.0).contains(&x) && (5.0..145.0).contains(&y);
    let holes: [&dyn Fn(f64, f64) -> bool; 4] = [
        &|x, y| (x - 100.0).hypot(y - 70.0) < 50.0,
        &|x, y| (x - 1.2 * y - 10.0).abs() < 3.0,
        &|x, y| (x + y) % 30.0 < 18.0,
        &|x, y| (x * 7.0 + y * y * 3.0) % 11.0 < 3.0,
    ];
    for is_hole in holes {
        assert_below(filled_error(holed([200, 150], shape, |x, y| inner(x, y) && is_hole(x, y)), shape), 2e-4);
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn any_holes_in_a_plane_are_the_plane(
        size in [12..150_usize, 12..90_usize],
        discs in prop::collection::vec([0.0..150.0_f64, 0.0..90.0, 0.0..30.0], 1..12),
    ) {
        let plane = |x: f64, y: f64| 100.0 + 0.3 * x - y;
        let is_hole = |x: f64, y: f64| x + y > 3.0 && discs.iter().any(|[a, b, radius]| (x - a).hypot(y - b) < *radius);
        assert_below(filled_error(holed(size, plane, is_hole), plane), 1e-9);
    }

    #[test]
    fn a_fill_is_within_the_tolerance_of_a_tight_one(
        [a, b, radius] in [0.0..90.0_f64, 0.0..70.0, 1.0..35.0],
        speckle in prop_oneof![Just(0.0), 0.0..0.7],
        noise in prop::sample::select(vec![0.0, 0.01, 1.0]),
        tension in prop::option::of(0.0..1.0),
        aspect in prop_oneof![Just(1.0), 0.5..2.0],
    ) {
        let random = |x: f64, y: f64| ((12.9 * x + 78.2 * y).sin() * 43758.5).rem_euclid(1.0);
        let height = |x: f64, y: f64| franke(x / 90.0, y / 70.0) + noise * random(x, y);
        let is_hole = |x: f64, y: f64| (x - a).hypot(y - b) < radius && random(y, x) >= speckle;
        let grid = holed([90, 70], height, is_hole);
        let [loose, tight] = [1e-4, 1e-9].map(|tolerance| {
            let (mut grid, mut options) = (grid.clone(), FillOptions::default());
            (options.tolerance, options.tension, options.ground_scale) =
                (tolerance, tension.map(Tension::Factor), [aspect, 1.0]);
            fill(&mut grid, &options).unwrap();
            grid
        });
        let around = || nodes(&grid).filter(|(x, y, _)| (x - a).hypot(y - b) < radius + 6.0).map(|(_, _, z)| z);
        let range = around().fold(f64::MIN, f64::max) - around().fold(f64::MAX, f64::min);
        assert_below(worst(loose.values().iter().zip(tight.values()).map(|(loose, tight)| loose - tight)), 1e-4 * range);
    }
}

#[test]
fn the_fill_does_not_depend_on_the_threads() {
    let is_hole = |x: f64, y: f64| (x % 50.0 - 25.0).hypot(y - 30.0) < 15.0 || (y > 60.0 && (x * y) % 7.0 < 2.0);
    let [one, three] = [1, 3].map(|threads| {
        let mut grid = holed([200, 100], |x, y| (x * y).sin(), is_hole);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| fill(&mut grid, &FillOptions::default())).unwrap();
        grid
    });
    assert!(one.values() == three.values());
}

#[test]
fn a_single_row_is_filled_and_nothing_but_hole_is_an_error() {
    assert_below(filled_error(holed([300, 1], |x, _| x, |x, _| x % 100.0 > 20.0), |x, _| x), 1e-9);
    assert_eq!(fill(&mut holed([9, 9], |_, _| 0.0, |_, _| true), &FillOptions::default()), Err(FillError::Empty));
}

#[test]
fn holes_at_the_edge_and_large_ones_can_be_left() {
    let is_hole =
        |x: f64, y: f64| (x < 2.0 && y < 2.0) || (x - 20.0).abs().max((y - 20.0).abs()) < 3.0 || (x, y) == (9.0, 9.0);
    for (enclosed, max_area, left) in [(true, None, 4), (false, Some(4), 25), (true, Some(24), 29)] {
        let (mut grid, mut options) = (holed([30, 30], |x, _| x, is_hole), FillOptions::default());
        (options.enclosed, options.max_area) = (enclosed, max_area);
        assert_eq!(fill(&mut grid, &options).unwrap().cells_left, left);
        assert_eq!(grid.values().iter().filter(|z| z.is_nan()).count(), left);
    }
}

/// Cells this oblong are merged across their short side, and no spline on those meets a rough rim. The plate is then
/// all but rigid along x, and continues a parabola along y.
#[test]
fn a_rim_that_can_not_be_met_is_averaged() {
    let smooth = |y: f64| (y / 15.0 - 1.0).powi(2);
    let rough = |x: f64, y: f64| smooth(y) + if (x as usize).is_multiple_of(2) { 0.002 } else { -0.002 };
    let mut grid = holed([30, 30], rough, |x, y| (10.0..20.0).contains(&x) && (10.0..20.0).contains(&y));
    let mut options = FillOptions::default();
    options.ground_scale = [1e-4, 1.0];
    fill(&mut grid, &options).unwrap();
    assert_below(worst(nodes(&grid).map(|(_, y, z)| z - smooth(y))), 0.004);
}
