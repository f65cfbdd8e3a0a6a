//! Points and lattices that trip other gridders.

use fairplate::gridding::FitError;
use proptest::prelude::*;

use super::*;

fn rough() -> Vec<Point> {
    noisy(scattered(400, franke), 0.05)
}

fn moved(points: &[Point], to: impl Fn(&Point) -> (f64, f64, f64)) -> Vec<Point> {
    points.iter().map(to).map(|(x, y, z)| Point::new(x, y, z)).collect()
}

#[test]
fn a_repeated_position_is_one_point_at_the_mean() {
    let mut points = scattered(20, franke);
    let single = fit(&points, &square(101), |_| {});
    let twin = points[4];
    points.push(twin);
    assert_eq!(fit(&points, &square(101), |options| options.exact = true).points_used, 21);
    (points[4].z, points[20].z) = (twin.z + 0.01, twin.z - 0.01);
    assert_below(difference(&fit(&points, &square(101), |_| {}), &single), 1e-10);
    let exact = gridding::fit(&points, &square(101), &options(|options| options.exact = true));
    assert_eq!(exact.unwrap_err(), FitError::Conflict { points: [4, 20] });
}

#[test]
fn one_point_gives_a_level_surface() {
    let fit = fit(&[Point::new(0.3, 0.9, 7.5)], &square(50), |_| {});
    assert_eq!(worst_error(&fit, |_, _| 7.5), 0.0);
    assert_warns(&fit, "level");
}

#[test]
fn points_on_a_line_give_no_tilt_across_it() {
    let two = fit(&[Point::new(0.2, 0.1, 1.0), Point::new(0.5, 0.5, 2.0)], &square(50), |_| {});
    assert_below(worst_error(&two, |x, y| 1.0 + ((x - 0.2) * 0.3 + (y - 0.1) * 0.4) / 0.25), 1e-12);
    assert_warns(&two, "one line");
    for count in [9, 900] {
        let diagonal = moved(&scattered(count, franke), |p| (p.x, p.x, (7.0 * p.x).sin()));
        let fit = fit(&diagonal, &square(151), |_| {});
        assert_below(worst_error(&fit, |x, y| fit.surface.height(y, x)), 2e-4 * range(&fit));
        assert_warns(&fit, "one line");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_plane_comes_back_to_rounding(size in [2..70_usize, 2..70_usize], count in 30..2000_usize, tilt in [-9.0..9.0, -9.0..9.0]) {
        let lattice = Lattice::new(UNIT_SQUARE, size).unwrap();
        let plane = |x: f64, y: f64| 3.0 + tilt[0] * x + tilt[1] * y;
        assert_below(worst_error(&fit(&scattered(count, plane), &lattice, |_| {}), plane), 1e-12);
        prop_assert_eq!(worst_error(&fit(&scattered(count, |_, _| tilt[0]), &lattice, |_| {}), |_, _| tilt[0]), 0.0);
    }

    #[test]
    fn no_direction_and_no_order_is_favoured(size in [20..60_usize, 20..60_usize], on_edges: bool) {
        let tight = |options: &mut Options| options.tolerance = 1e-8;
        let size = size.map(|nodes| nodes | 1);
        // Points halfway between nodes could go to either.
        let snap = |t: f64, nodes: usize| if on_edges { (t * 2.0 * (nodes - 1) as f64).round() / 2.0 / (nodes - 1) as f64 } else { t };
        let points = moved(&rough(), |p| (snap(p.x, size[0]), snap(p.y, size[1]), p.z));
        let usual = fit(&points, &Lattice::new(UNIT_SQUARE, size).unwrap(), tight).surface;
        let mut turned = moved(&points, |p| (1.0 - p.y, p.x, p.z));
        turned.reverse();
        let turned = fit(&turned, &Lattice::new(UNIT_SQUARE, [size[1], size[0]]).unwrap(), tight);
        assert_below(worst_error(&turned, |x, y| usual.height(y, 1.0 - x)), 1e-7);
    }
}

#[test]
fn far_coordinates_and_extreme_heights_give_the_same_surface() {
    let usual = fit(&rough(), &square(101), |_| {});
    let far = Lattice::new(Region::new(5e5, 5e5 + 1.0, 6e6, 6e6 + 1.0), [101; 2]).unwrap();
    let shifted = fit(&moved(&rough(), |p| (5e5 + p.x, 6e6 + p.y, p.z)), &far, |_| {}).surface;
    assert_below(worst_error(&usual, |x, y| shifted.height(5e5 + x, 6e6 + y)), 1e-6);
    for (offset, scale) in [(0.0, 1e-12), (0.0, 1e12), (1e6, 1e-3), (0.0, 1e-150), (0.0, 1e150)] {
        let scaled = fit(&moved(&rough(), |p| (p.x, p.y, offset + scale * p.z)), &square(101), |_| {}).surface;
        assert_below(worst_error(&usual, |x, y| (scaled.height(x, y) - offset) / scale), 1e-6);
    }
}

#[test]
fn a_prime_a_tiny_a_thin_and_a_very_oblong_lattice_are_solved() {
    let wave = |_, y: f64| (6.0 * y).sin();
    for (size, width, limit) in
        [([101, 97], 1.0, 3e-3), ([3, 5000], 4e-4, 3e-3), ([40, 40], 300.0, 1.0), ([2, 2], 1.0, 2.0)]
    {
        let lattice = Lattice::new(Region::new(0.0, width, 0.0, 1.0), size).unwrap();
        let fit = fit(&moved(&scattered(2000, wave), |p| (p.x * width, p.y, p.z)), &lattice, |_| {});
        assert_below(rms_error(&fit, wave), limit);
    }
}

#[test]
fn each_halving_of_the_spacing_comes_closer() {
    let points = scattered(60, franke);
    let fits = [65, 129, 257, 513].map(|nodes| fit(&points, &square(nodes), |options| options.tolerance = 1e-7));
    let among = |k: usize| {
        let grid = fits[k].surface.grid();
        let inner = nodes(&grid).filter(|&(x, y, _)| (x - 0.5).abs().max((y - 0.5).abs()) < 0.35);
        worst(inner.map(|(x, y, z)| z - fits[k + 1].surface.height(x, y))) / range(&fits[k])
    };
    assert_below(among(0), 1e-2);
    assert!(among(1) < 0.7 * among(0) && among(2) < 0.7 * among(1));
}

#[test]
fn a_runaway_surface_is_told_of_with_its_place() {
    let corner = fit(&moved(&scattered(50, franke), |p| (0.2 * p.x, 0.2 * p.y, p.x + p.y)), &square(41), |_| {});
    ["reaches 10 at (1, 1)", "--tension", "--max", "--max-distance"]
        .iter()
        .for_each(|words| assert_warns(&corner, words));
    assert_eq!(fit(&scattered(500, franke), &square(41), |_| {}).warnings, []);
}

#[test]
fn what_can_not_be_fitted_is_refused_with_the_reason() {
    let refusal = |points: &[Point], lattice: &Lattice, set: fn(&mut Options)| {
        gridding::fit(points, lattice, &options(set)).unwrap_err().to_string()
    };
    let (good, lattice) = (Point::new(0.5, 0.5, 1.0), square(11));
    let cases = [
        (refusal(&[], &lattice, |_| {}), "no points"),
        (refusal(&[Point::new(5.0, 6.0, 1.0)], &lattice, |_| {}), "region 0/1/0/1; the points cover 5/5/6/6"),
        (refusal(&[good, Point::new(0.1, f64::NAN, 1.0)], &lattice, |_| {}), "point 1"),
        (refusal(&[good.with_weight(-1.0)], &lattice, |_| {}), "weight -1"),
        (refusal(&[good.with_weight(0.0)], &lattice, |_| {}), "weight zero"),
        (refusal(&[good], &lattice, |options| options.tolerance = 0.0), "--tolerance"),
        (refusal(&[good], &lattice, |options| (options.min, options.max) = (Some(2.0), Some(1.0))), "--min"),
        (refusal(&[good], &lattice, |options| (options.exact, options.smooth) = (true, Some(1.0))), "--smooth"),
        (refusal(&[good], &lattice, |options| (options.exact, options.max) = (true, Some(0.0))), "--max"),
        (
            refusal(&[good], &lattice, |options| options.boundary = vec![vec![[2.0, 2.0], [3.0, 2.0], [2.0, 3.0]]]),
            "boundary",
        ),
    ];
    for (message, words) in cases {
        assert!(message.contains(words), "{message}");
    }
    if fairplate::internal::memory_limit().is_some() {
        assert!(refusal(&[good], &square(300_000), |_| {}).contains("GB of memory"));
    }
}
