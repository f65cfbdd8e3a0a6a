//! Smoothing, weights, tension, anisotropy, slopes, bounds and reach.

use std::f64::consts::TAU;

use fairplate::{
    Slope,
    gridding::{Anisotropy, Tension},
};

use super::*;

#[test]
fn smoothing_halves_a_wave_of_its_length() {
    let wave = |x: f64, _| (TAU * x / 0.125).cos();
    for (count, nodes, tension) in [(20_000, 101, None), (10_000, 301, None), (20_000, 151, Some(Tension::Factor(0.3)))]
    {
        let grid = fit(&scattered(count, wave), &square(nodes), |o| (o.smooth, o.tension) = (Some(0.125), tension))
            .surface
            .grid();
        let inner = super::nodes(&grid).filter(|node| (node.0 - 0.5).abs() < 0.25);
        let (kept, whole) = inner.fold((0.0, 0.0), |(a, b), (x, y, z)| (a + z * wave(x, y), b + wave(x, y).powi(2)));
        assert_below((kept / whole - 0.5).abs(), 0.02);
    }
}

#[test]
fn endless_smoothing_leaves_the_weighted_best_plane() {
    let corners = [(0.0, 0.0, 0.0, 1.0), (1.0, 0.0, 0.0, 1.0), (0.0, 1.0, 0.0, 1.0), (1.0, 1.0, 1.0, 3.0)];
    let points = corners.map(|(x, y, z, weight)| Point::new(x, y, z).with_weight(weight));
    let fit = fit(&points, &square(33), |options| options.smooth = Some(1e9));
    assert_below(worst_error(&fit, |x, y| 0.6 * (x + y) - 0.3), 1e-4);
}

/// Along a strip, (1 - T) w'''' - T w'' = 0 has the solution a + b x + c cosh(x / L) between the data.
#[test]
fn tension_acts_beyond_its_length() {
    let lattice = Lattice::new(Region::new(-200.0, 200.0, 0.0, 2.0), [401, 3]).unwrap();
    let rows = |(x, z)| [0.0, 1.0, 2.0].map(|y| Point::new(x, y, z));
    let points: Vec<Point> = [(-200.0, 0.0), (0.0, 1.0), (200.0, 0.0)].into_iter().flat_map(rows).collect();
    let length = 20.0;
    let shape = |x: f64| (200.0 - x.abs()) - length * ((200.0 - x.abs()) / length).sinh() / (200.0 / length).cosh();
    for tension in [Tension::Length(length), Tension::Factor(1.0 / (1.0 + length * length))] {
        let fit = fit(&points, &lattice, |options| (options.exact, options.tension) = (true, Some(tension)));
        assert_below(worst_error(&fit, |x, _| shape(x) / shape(0.0)), 3e-4);
    }
}

#[test]
fn anisotropy_is_a_stretch_along_its_azimuth() {
    let points = scattered(60, franke);
    let stretched: Vec<Point> = points.iter().map(|p| Point::new(p.x, p.y / 1.6, p.z)).collect();
    let squat =
        fit(&stretched, &Lattice::new(Region::new(0.0, 1.0, 0.0, 1.0 / 1.6), [201; 2]).unwrap(), |_| {}).surface;
    let along = |points: &[Point], azimuth, ratio| {
        fit(points, &square(201), |o| o.anisotropy = Some(Anisotropy::new(azimuth, ratio)))
    };
    assert_below(worst_error(&along(&points, 0.0, 1.6), |x, y| squat.height(x, y / 1.6)), 1e-3);
    assert_below(worst_error(&along(&points, 0.01, 1.6), |x, y| squat.height(x, y / 1.6)), 1e-2);

    let (sin, cos) = 30_f64.to_radians().sin_cos();
    let ridges = |x: f64, y: f64| (25.0 * (x * cos - y * sin)).sin();
    let [right, none, wrong] =
        [(30.0, 5.0), (0.0, 1.0), (150.0, 5.0)].map(|(a, r)| rms_error(&along(&scattered(150, ridges), a, r), ridges));
    assert!(right < 0.5 * none && none < wrong, "{right} {none} {wrong}");
}

#[test]
fn slopes_are_met_on_the_ground() {
    let slopes = vec![Slope::new(0.3, 0.3, 2.0, -1.0), Slope::new(0.7, 0.61, 0.0, 0.5)];
    for (points, anisotropy) in
        [(scattered(10, franke), Some(Anisotropy::new(20.0, 2.0))), (scattered(1, franke), None)]
    {
        let fit = fit(&points, &square(81), |o| {
            (o.slopes, o.anisotropy, o.ground_scale) = (slopes.clone(), anisotropy, [3.0, 2.0])
        });
        for slope in &slopes {
            let found = fit.surface.derivatives(slope.x, slope.y);
            assert_below(worst([found.zx / 3.0 - slope.zx, found.zy / 2.0 - slope.zy]), 1e-8);
        }
        assert_below(fit.misfit.max, 1e-9);
    }
}

/// A strip is pressed down at its ends and up in the middle. The free spline, 1 - 1.5 t² + 0.5 |t|³
/// with t from -1 to 1, goes on falling beyond them; against a floor it must rest on it instead.
#[test]
fn a_bound_bends_the_plate_instead_of_clipping_it() {
    let lattice = Lattice::new(Region::new(-200.0, 200.0, 0.0, 2.0), [401, 3]).unwrap();
    let rows = |(x, z)| [0.0, 1.0, 2.0].map(|y| Point::new(x, y, z));
    let points: Vec<Point> = [(-100.0, 0.0), (0.0, 1.0), (100.0, 0.0)].into_iter().flat_map(rows).collect();
    let fit =
        fit(&points, &lattice, |options| (options.exact, options.min, options.tolerance) = (true, Some(0.0), 1e-6));
    // The floor clamps it where it comes down, so it leaves that place level.
    let clamped = |t: f64| 1.0 - 3.0 * t * t + 2.0 * t.powi(3);
    let grid = fit.surface.grid();
    assert_below(
        worst(nodes(&grid).filter(|node| node.0.abs() <= 100.0).map(|(x, _, z)| z - clamped(x.abs() / 100.0))),
        0.01,
    );
    assert!(fit.surface.spline().coefficients().iter().all(|&coefficient| coefficient > -1e-4));
}

#[test]
fn bounds_hold_between_the_points_and_converge() {
    let rain = scattered(400, |x, y| (franke(x, y) - 0.4).clamp(0.0, 0.5));
    let [usual, tight] =
        [1e-4, 1e-6].map(|t| fit(&rain, &square(101), |o| (o.min, o.max, o.tolerance) = (Some(0.0), Some(0.5), t)));
    assert_below(difference(&usual, &tight), 1e-4 * range(&usual));
    assert!(fit(&rain, &square(101), |_| {}).surface.grid().range().unwrap()[0] < -0.005);
    let unclipped = fairplate::Surface::new(usual.surface.spline().clone(), *usual.surface.frame(), square(101));
    let [low, high] = unclipped.grid().range().unwrap();
    assert_below(worst([low.min(0.0), (high - 0.5).max(0.0)]), 1e-4 * range(&usual));

    let contradicted = fit(&rain, &square(41), |options| options.max = Some(0.25));
    assert_eq!(contradicted.surface.grid().range().unwrap()[1], 0.25);
    assert_warns(&contradicted, "as far as 0.5");
}

#[test]
fn a_bounded_plate_meets_the_tolerance_far_from_its_contacts() {
    for (count, nodes) in [(60, 201), (150, 101), (1000, 151), (3000, 201)] {
        let rain = scattered(count, |x, y| (franke(x, y) - 0.4).clamp(0.0, 0.5));
        let [usual, tight] = [1e-4, 1e-7]
            .map(|t| fit(&rain, &square(nodes), |o| (o.min, o.max, o.tolerance) = (Some(0.0), Some(0.5), t)));
        assert_below(difference(&usual, &tight), 1e-4 * range(&usual));
    }
}

#[test]
fn nodes_far_from_every_point_are_empty() {
    let points = scattered(30, franke);
    let grid = fit(&points, &square(51), |options| options.max_distance = Some(0.08)).surface.grid();
    assert!(nodes(&grid).all(|(x, y, z)| z.is_nan() == points.iter().all(|p| (p.x - x).hypot(p.y - y) > 0.08)));
}

#[test]
fn the_grid_of_a_sheared_mesh_has_the_surfaces_own_heights() {
    for azimuth in [30.0, 70.0] {
        let fit = fit(&scattered(200, franke), &square(61), |options| {
            options.anisotropy = Some(gridding::Anisotropy::new(azimuth, 3.0));
            options.faults = vec![vec![[0.2, -0.1], [0.6, 0.7]]];
            options.boundary = vec![vec![[-0.1, 0.1], [1.1, -0.1], [0.8, 1.1], [0.1, 0.9]]];
            (options.max_distance, options.max) = (Some(0.07), Some(0.9));
        });
        let grid = fit.surface.grid();
        let pairs: Vec<_> = nodes(&grid).map(|(x, y, z)| (z, fit.surface.height(x, y))).collect();
        assert!(pairs.iter().any(|(z, _)| z.is_nan()));
        assert_below(worst(pairs.iter().filter(|(a, b)| !(a.is_nan() && b.is_nan())).map(|(a, b)| a - b)), 1e-12);
    }
}
