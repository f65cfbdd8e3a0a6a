//! It solves the equations of MMS, to the tolerance, alike on any number of threads.

use std::{f64::consts::TAU, ops::ControlFlow};

use fairplate::{
    Line, Monitor,
    gridding::{Anisotropy, FitError, Stream, Tension},
};
use proptest::prelude::*;

use super::*;

#[test]
fn points_on_nodes_give_the_plate_of_the_paper() {
    // The long side outlasts the settling of the operator's factors, and the shortest runs have no plain element.
    for (size @ [nx, ny], [dx, dy]) in
        [([26, 9], [1.0, 1.0]), ([26, 9], [2.0, 1.0]), ([12, 13], [1.0, 1.3]), ([4, 3], [1.0, 1.0])]
    {
        let data = [
            ([1, 0], 1.0),
            ([nx - 1, 0], -2.0),
            ([nx / 2, ny / 2], 3.0),
            ([nx / 2 + 1, ny / 2], 2.5),
            ([0, ny - 1], 0.0),
            ([nx - 2, ny - 1], 1.5),
        ];
        let expected = oracles::plate_of_the_paper(size, [dx, dy], &data);

        let lattice = Lattice::new(Region::new(0.0, (nx - 1) as f64 * dx, 0.0, (ny - 1) as f64 * dy), size).unwrap();
        let points = data.map(|([i, j], z)| Point::new(lattice.x(i), lattice.y(j), z));
        let grid = fit(&points, &lattice, |options| (options.exact, options.tolerance) = (true, 1e-9)).surface.grid();
        assert_below(worst(grid.values().iter().zip(expected).map(|(found, z)| found - z)), 1e-7);
    }
}

/// The greatest difference from a function over the unit square, of a fit that reaches `margin` beyond it.
fn distance_from(
    truth: impl Fn(f64, f64) -> f64,
    points: &[Point],
    margin: f64,
    spacing: f64,
    set: impl FnOnce(&mut Options),
) -> f64 {
    let nodes = ((1.0 + 2.0 * margin) / spacing).round() as usize + 1;
    let lattice = Lattice::new(Region::new(-margin, 1.0 + margin, -margin, 1.0 + margin), [nodes; 2]).unwrap();
    let fit = fit(points, &lattice, |options| {
        options.tolerance = 1e-7;
        set(options);
    });
    let probes = (0..=40).flat_map(|j| (0..=40).map(move |i| (f64::from(i) / 40.0, f64::from(j) / 40.0)));
    worst(probes.map(|(x, y)| fit.surface.height(x, y) - truth(x, y))) / range(&fit)
}

/// The spline's plate is endless, so a fit nears it as its mesh gets both wider and finer. What is left falls
/// about as the area grows, which here is threefold each time.
#[test]
fn a_wide_plate_tends_to_the_analytic_thin_plate_spline() {
    let points = scattered(20, franke);
    let spline = oracles::thin_plate_spline(&points, f64::INFINITY);
    let distance = |margin, spacing| distance_from(&spline, &points, margin, spacing, |options| options.exact = true);
    let [coarse, middle, fine] = [distance(1.0, 0.04), distance(2.0, 0.02), distance(4.0, 0.01)];
    assert_below(middle, coarse / 2.0);
    assert_below(fine, middle / 2.0);
    assert_below(fine, 2.5e-3);
}

/// Springs of stiffness k⁴ to a unit of area halve a wave of wavenumber k.
#[test]
fn a_smoothed_plate_tends_to_the_analytic_smoothing_spline() {
    let (points, length) = (noisy(scattered(60, franke), 0.1), 0.5);
    let [width, height] = Region::around(points.iter().map(Point::position)).unwrap().extent();
    let stiffness = (TAU / length).powi(4) * width * height / points.len() as f64;
    let distance = |stiffness| {
        let spline = oracles::thin_plate_spline(&points, stiffness);
        distance_from(spline, &points, 3.0, 0.0125, |options| options.smooth = Some(length))
    };
    assert_below(distance(stiffness), 2e-3);
    assert!(distance(1.2 * stiffness) > 5e-3);
}

fn cluster() -> Vec<Point> {
    noisy(scattered(200, franke), 0.1).iter().map(|p| Point::new(0.3 + 0.01 * p.x, 0.6 + 0.01 * p.y, p.z)).collect()
}

fn tracks() -> Vec<Point> {
    let mut dice = Dice(3);
    let track = |_| {
        let ([x, y], [u, v]) = ([dice.uniform(), dice.uniform()], [dice.uniform(), dice.uniform()]);
        (0..2000).map(|k| f64::from(k) / 2000.0).map(move |t| (x + t * (u - x), y + t * (v - y)))
    };
    noisy((0..12).flat_map(track).map(|(x, y)| Point::new(x, y, franke(x, y))).collect(), 0.01)
}

#[track_caller]
pub fn assert_converged(points: &[Point], lattice: &Lattice, set: impl Fn(&mut Options)) -> Fit {
    let usual = fit(points, lattice, &set);
    let tight = fit(points, lattice, |options| {
        set(options);
        options.tolerance = 1e-8;
    });
    assert!(tight.iterations > usual.iterations || difference(&usual, &tight) < 1e-8 * range(&usual));
    assert_below(difference(&usual, &tight), 1e-4 * range(&usual));
    usual
}

#[test]
fn a_hundred_points_on_a_million_nodes_converge() {
    let fit = assert_converged(&scattered(100, franke), &square(1001), |_| {});
    assert_below(fit.misfit.max, 1e-10);
    assert!(fit.iterations <= 4);
}

#[test]
fn tracks_converge() {
    assert!(assert_converged(&tracks(), &square(601), |_| {}).iterations <= 12);
}

/// Short faults, all over the square.
fn cracks(count: usize) -> Vec<Line> {
    let mut dice = Dice(8);
    let crack = |_| {
        let [x, y, u, v] = [(); 4].map(|()| dice.uniform());
        vec![[x, y], [x + 0.4 * (u - 0.5), y + 0.4 * (v - 0.5)]]
    };
    (0..count).map(crack).collect()
}

#[test]
fn the_tips_of_faults_cost_few_iterations() {
    for (faults, most) in [(2, 5), (30, 8)] {
        let fit = assert_converged(&scattered(1000, franke), &square(401), |options| options.faults = cracks(faults));
        assert!(fit.iterations <= most, "{} iterations", fit.iterations);
    }
}

/// Straight faults as long as the square is wide, which cut it into many pieces.
pub fn crossing(count: usize) -> Vec<Line> {
    let mut dice = Dice(count as u64);
    let fault = |_| {
        let ([x, y], (sin, cos)) = ([dice.uniform(), dice.uniform()], (TAU * dice.uniform()).sin_cos());
        vec![[x - cos / 2.0, y - sin / 2.0], [x + cos / 2.0, y + sin / 2.0]]
    };
    (0..count).map(fault).collect()
}

#[test]
fn many_pieces_take_no_more_iterations_than_the_slowest() {
    for (faults, nodes) in [(40, 121), (25, 201), (12, 401)] {
        let points = noisy(scattered(1500, franke), 0.01);
        let fit = assert_converged(&points, &square(nodes), |options| options.faults = crossing(faults));
        assert!(fit.iterations <= 16, "{} iterations", fit.iterations);
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn any_smoothed_membrane_converges(size in [12..120_usize, 12..120_usize], count in 50..200_usize, length in 0.3..20.0, faults in 0..4_usize) {
        assert_converged(&scattered(count, franke), &Lattice::new(UNIT_SQUARE, size).unwrap(), |options| {
            (options.faults, options.smooth, options.tension) = (crossing(faults), Some(length), Some(Tension::Factor(1.0)));
        });
    }
}

#[test]
fn a_membrane_in_small_pieces_takes_few_iterations() {
    let fit = assert_converged(&scattered(130, franke), &square(81), |options| {
        (options.faults, options.tension) = (crossing(12), Some(Tension::Factor(1.0)));
    });
    assert!(fit.iterations <= 60, "{} iterations", fit.iterations);
}

/// The cycle takes such a sliver for far stiffer than it is.
#[test]
fn slivers_under_tension_converge() {
    for gap in [0.006, 0.011, 0.016] {
        assert_converged(&scattered(300, franke), &square(101), |options| {
            (options.faults, options.tension) =
                (vec![vec![[0.2, -0.1], [0.2, gap], [0.5, gap]]], Some(Tension::Factor(0.75)));
        });
    }
}

#[test]
fn a_membrane_with_many_faults_converges() {
    assert_converged(&scattered(300, franke), &square(301), |options| {
        (options.faults, options.tension) = (cracks(30), Some(Tension::Factor(1.0)));
    });
}

#[test]
fn a_cluster_on_a_million_nodes_converges_and_equals_its_mirror_image() {
    let usual = assert_converged(&cluster(), &square(1001), |_| {});
    let mirrored: Vec<Point> = cluster().iter().map(|point| Point::new(1.0 - point.x, point.y, point.z)).collect();
    let mirrored = fit(&mirrored, &square(1001), |_| {}).surface;
    assert_below(worst_error(&usual, |x, y| mirrored.height(1.0 - x, y)), 1e-4 * range(&usual));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_mesh_and_any_options_converge(
        size in [2..90_usize, 2..90_usize],
        count in 3..600_usize,
        tension in prop::option::of(0.0..=1.0),
        smooth in prop::option::of(0.01..2.0),
        anisotropy in prop::option::weighted(0.3, (0.0..180.0, 1.0..5.0)),
        fault in prop::option::weighted(0.4, prop::collection::vec([-0.2..1.2, -0.2..1.2], 2..5)),
    ) {
        assert_converged(&noisy(scattered(count, franke), 0.05), &Lattice::new(UNIT_SQUARE, size.map(|n| n + 4 * usize::from(fault.is_some()))).unwrap(), |options| {
            (options.tension, options.smooth) = (tension.map(Tension::Factor), smooth);
            options.anisotropy = anisotropy.map(|(azimuth, ratio)| Anisotropy::new(azimuth, ratio));
            options.faults = fault.iter().cloned().collect();
        });
    }
}

#[test]
fn lone_points_are_met_however_rough_and_crowded_ones_are_averaged() {
    let lattice = square(201);
    let points = noisy(scattered(3000, franke), 1.0);
    let fit = fit(&points, &lattice, |_| {});
    let is_lone = |p: &&Point| points.iter().filter(|q| (p.x - q.x).hypot(p.y - q.y) < 3.0 / 200.0).count() == 1;
    let misses: Vec<f64> = points.iter().filter(is_lone).map(|p| fit.surface.height(p.x, p.y) - p.z).collect();
    assert!(misses.len() > 200);
    assert_below(worst(misses), 1e-9);
    assert!(fit.misfit.max > 0.5);
}

#[test]
fn an_exact_fit_meets_every_point_or_names_those_that_it_can_not() {
    let points = noisy(scattered(1500, franke), 0.1);
    let exact = fit(&points, &square(101), |options| options.exact = true);
    assert_below(worst(points.iter().map(|p| exact.surface.height(p.x, p.y) - p.z)), 1e-8 * range(&exact));
    for nodes in [11, 31] {
        let crowded = gridding::fit(&points, &square(nodes), &options(|options| options.exact = true));
        assert!(matches!(crowded, Err(FitError::Unmet { points }) if points.len() > 100));
    }
}

/// The last two differ by less than a miss that could be told from rounding, so no point can be named.
#[test]
fn constraints_that_contradict_one_another_give_no_unconverged_surface() {
    let mut points = scattered(20, |x, y| 1e9 + franke(x, y));
    points.extend([Point::new(0.5, 0.5, 1e9), Point::new(0.5 + 1e-13, 0.5, 1e9_f64.next_up())]);
    let fit = gridding::fit(&points, &square(41), &options(|options| options.exact = true));
    assert_eq!(fit.err(), Some(FitError::Contradiction));
}

#[test]
fn the_thread_count_changes_no_bit() {
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let all: [fn(&mut Options); 4] = [
            |options| options.faults = vec![vec![[0.1, 0.0], [0.7, 0.8]]],
            |options| options.faults = crossing(10),
            |options| options.max = Some(0.9),
            |options| (options.robust, options.anisotropy) = (true, Some(Anisotropy::new(30.0, 2.0))),
        ];
        pool.install(|| all.map(|set| fit(&tracks(), &square(201), set)))
    };
    for (one, three) in run(1).iter().zip(run(3)) {
        assert_eq!((difference(one, &three), one.misfit), (0.0, three.misfit));
    }
}

#[test]
fn a_stream_gives_the_surface_of_all_its_points() {
    let points = scattered(5000, franke);
    let lattice = Lattice::new(Region::new(0.02, 0.8, 0.1, 0.97), [60, 71]).unwrap();
    let mut stream = Stream::new(&lattice, &Options::default()).unwrap();
    points.chunks(700).for_each(|batch| stream.add(batch).unwrap());
    let (streamed, whole) = (stream.fit().unwrap(), fit(&points, &lattice, |_| {}));
    assert_eq!(
        (difference(&streamed, &whole), streamed.misfit, &streamed.warnings),
        (0.0, whole.misfit, &whole.warnings)
    );

    let counts = |p: &&Point| p.x <= 0.8 + 0.78 / 20.0 && p.y >= 0.1 - 0.87 / 20.0;
    assert_eq!(whole.points_used, points.iter().filter(counts).count());
    assert_eq!(whole.dropped.len() + whole.points_used, points.len());
    assert_warns(&whole, "outside the region");
}

#[test]
fn a_monitor_can_cancel() {
    let mut stop = options(|options| options.monitor = Monitor::new(|_| ControlFlow::Break(())));
    for faults in [0, 10] {
        stop.faults = crossing(faults);
        assert_eq!(gridding::fit(&tracks(), &square(101), &stop).unwrap_err(), FitError::Cancelled);
    }
}
