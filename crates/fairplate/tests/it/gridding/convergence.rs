//! It solves the equations of MMS, to the tolerance, alike on any number of threads.

use std::ops::ControlFlow;

use fairplate::{
    Line, Monitor,
    gridding::{Anisotropy, FitError, Stream, Tension},
};
use proptest::prelude::*;

use super::*;

/// The expected heights come from a literal assembly of the paper's equations, solved directly.
#[test]
fn points_on_nodes_give_the_plate_of_the_paper() {
    let data = [(2, 3, 1.0), (27, 1, -2.0), (15, 12, 3.0), (16, 12, 2.5), (4, 22, 0.0), (30, 25, 1.5), (21, 19, -1.0)];
    let probes = [(0, 0), (30, 0), (0, 25), (14, 12), (15, 13), (9, 7), (24, 25)];
    let cases = [
        ([1.0, 1.0], [-0.06739812, -3.19977335, -1.37604153, 3.28824105, 2.7480877, 3.21984424, -0.63320751]),
        ([2.0, 1.0], [0.26648678, -2.55779754, -2.01399394, 3.29484196, 2.85266074, 3.52126834, -1.07874751]),
        ([1.0, 1.3], [-0.33347448, -3.09055783, -1.21405514, 3.31390373, 2.7232405, 3.09574843, -0.44104721]),
    ];
    for ([dx, dy], expected) in cases {
        let lattice = Lattice::new(Region::new(0.0, 30.0 * dx, 0.0, 25.0 * dy), [31, 26]).unwrap();
        let points = data.map(|(i, j, z)| Point::new(lattice.x(i), lattice.y(j), z));
        let grid = fit(&points, &lattice, |options| (options.exact, options.tolerance) = (true, 1e-8)).surface.grid();
        assert_below(worst(probes.iter().zip(expected).map(|(&(i, j), z)| grid.at(i, j) - z)), 1e-7);
    }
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
fn assert_converged(points: &[Point], lattice: &Lattice, set: impl Fn(&mut Options)) -> Fit {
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

#[test]
fn the_thread_count_changes_no_bit() {
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let cut = |options: &mut Options| options.faults = vec![vec![[0.1, 0.0], [0.7, 0.8]]];
        pool.install(|| fit(&tracks(), &square(301), cut))
    };
    let (one, three) = (run(1), run(3));
    assert_eq!((difference(&one, &three), one.misfit), (0.0, three.misfit));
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
    let stop = options(|options| options.monitor = Monitor::new(|_| ControlFlow::Break(())));
    assert_eq!(gridding::fit(&tracks(), &square(101), &stop).unwrap_err(), FitError::Cancelled);
}
