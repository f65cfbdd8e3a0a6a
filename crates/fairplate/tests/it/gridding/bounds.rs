//! A plate rests against its bounds at the right nodes.

use fairplate::{Slope, gridding::Anisotropy};
use proptest::prelude::*;

use super::{
    convergence::{assert_converged, crossing},
    *,
};

#[test]
fn a_bound_holds_in_every_piece() {
    let fit = assert_converged(&noisy(scattered(300, franke), 0.05), &square(81), |options| {
        (options.faults, options.min, options.max) = (crossing(6), Some(0.1), Some(0.9));
    });
    let [least, greatest] = fit.surface.grid().range().unwrap();
    assert!(least >= 0.1 && greatest <= 0.9);
}

#[test]
fn pieces_that_smoothing_leaves_free_to_tilt_rest_on_the_right_nodes() {
    for faults in 1..6 {
        // At either tolerance the smallest pieces are solved as finely as rounding allows, in as many iterations.
        let [usual, tight] = [1e-4, 1e-8].map(|tolerance| {
            fit(&scattered(900, franke), &square(50), |options| {
                (options.faults, options.smooth, options.max) = (crossing(faults), Some(25.0), Some(0.5));
                options.tolerance = tolerance;
            })
        });
        assert_below(difference(&usual, &tight), 1e-4 * range(&usual));
    }
}

/// The plate lies flat on the floor beyond the coast, and a pull could creep along the edge there by a node in each round.
#[test]
fn stations_along_a_coast_take_few_iterations() {
    for count in [300, 500, 800] {
        let mut stations = noisy(scattered(count, franke), 0.15);
        stations.retain(|station| (station.x + station.y - 1.0).abs() < 0.3);
        stations.iter_mut().for_each(|station| station.z = station.z.abs());
        let fit = assert_converged(&stations, &square(301), |options| options.min = Some(0.0));
        assert!(fit.iterations <= 35, "{}", fit.iterations);
    }
}

#[test]
fn a_bound_that_is_not_reached_changes_no_bit() {
    let points = noisy(scattered(500, franke), 0.05);
    let [free, bounded] = [None, Some(-5.0)].map(|min| fit(&points, &square(101), |options| options.min = min));
    assert_eq!(free.surface.grid().values(), bounded.surface.grid().values());
}

#[test]
fn a_bound_leaves_measured_slopes_met() {
    let fit = assert_converged(&scattered(100, franke), &square(81), |options| {
        (options.slopes, options.max) = (vec![Slope::new(0.8, 0.8, 0.5, -0.25)], Some(0.8));
    });
    let slope = fit.surface.derivatives(0.8, 0.8);
    assert_below(worst([slope.zx - 0.5, slope.zy + 0.25]), 1e-8);
}

#[test]
fn a_bound_acts_alike_at_any_height() {
    let lattice = Lattice::new(Region::new(0.0, 1.0, 0.0, 0.1), [1001, 101]).unwrap();
    let [low, high] = [0.0, 1e8].map(|base| {
        let points = scattered(100, |x, y| base + franke(x, y));
        let points: Vec<Point> = points.iter().map(|p| Point::new(p.x, p.y / 10.0, p.z)).collect();
        fit(&points, &lattice, |options| options.min = Some(base + 0.1))
    });
    assert_below(worst_error(&high, |x, y| low.surface.height(x, y) + 1e8), 1e-4 * range(&low));
}

/// To free and to take in at once goes round in a cycle here.
#[test]
fn contacts_that_come_and_go_settle() {
    let points = [
        (0.7378738322054949, 0.09099984682681607, 0.5416084403747414),
        (0.8585204204271591, 0.10791244647454845, 0.309067301804392),
        (0.7944101060980431, 0.12167952227907566, 0.2517152331118025),
        (0.7940315043963249, 0.09735859122333299, 0.4745323922946103),
        (0.8542717277376625, 0.119571034534036, 0.2339143966682039),
        (0.28222936356649997, 0.02497042244644911, 1.0386225093684587),
        (0.24190152100890355, 0.016468491314200806, 1.0107371250066983),
        (0.18479116314599497, 0.007396798802433554, 0.9330743933203914),
        (0.26860884694401854, 0.028835732933008004, 1.088834136873173),
        (0.7424304189358263, 0.092346221804404, 0.5210529739505979),
        (0.7441193619607889, 0.09197321023762972, 0.5318112639288843),
        (0.7422942327927048, 0.09163407137716471, 0.5258022394288581),
    ]
    .map(|(x, y, z)| Point::new(x, y, z));
    let lattice = Lattice::new(Region::new(0.0, 1.0, 0.0, 48.0 / 227.0), [228, 49]).unwrap();
    assert_converged(&points, &lattice, |options| (options.min, options.max) = (Some(points[4].z), Some(points[8].z)));
}

/// All that lies beyond its few contacts hangs on them.
#[test]
fn a_long_strip_peels_off_its_bound_at_the_right_node() {
    let points = [
        (0.006507190586210881, 0.008839427468383138, 0.8459730324186229),
        (0.10379359990008682, 0.01616167569274083, 0.9433660976394205),
        (0.18470120396784942, 0.004306187091755017, 1.0407171266639115),
        (0.1545723470075472, 0.01055462504323655, 1.1817967407429943),
        (0.20790344551799617, 0.0007065623374962136, 0.8765862896215733),
        (0.16482335986159374, 0.007217090374952277, 1.1419067033212884),
        (0.2084766960015822, 6.434039054626245e-05, 0.8506122002445404),
        (0.004659787246793439, 0.00448291016843451, 0.8128695816152915),
        (0.06862095015129965, 0.0129541692100742, 0.9674931416435444),
        (0.08103101250709574, 0.0041110761581903575, 0.9275393131845956),
        (0.08118855593285607, 0.003851907751008992, 0.9207351500121375),
        (0.05048511870457259, 0.008483036689258316, 0.9470669015073994),
        (0.06651364643825254, 0.014453786913332347, 0.9244901699816614),
        (0.2174947186915164, 0.007364808861672977, 1.1621663875080823),
        (0.16087078923593978, 0.01224236100844786, 1.1744411377604294),
        (0.138704501428854, 0.0003455207374721512, 0.8627968705405232),
    ]
    .map(|(x, y, z)| Point::new(x, y, z));
    let lattice = Lattice::new(Region::new(0.0, 1.0, 0.0, 13.0 / 255.0), [256, 14]).unwrap();
    assert_converged(&points, &lattice, |options| {
        (options.min, options.max) = (Some(0.8986607198168554), Some(points[5].z));
        options.anisotropy = Some(Anisotropy::new(12.334495297482576, 1.9918772699898246));
    });
}

proptest! {
    #![proptest_config(seeded(10))]

    /// The plate peels off a long row of contacts, and one that is wrongly kept bends all that lies beyond it.
    #[test]
    fn a_cluster_between_two_bounds_converges(count in 10..80_usize, corner in [0.0..0.8, 0.0..0.8]) {
        let shrunk = |p: &Point| Point::new(corner[0] + 0.15 * p.x, corner[1] + 0.15 * p.y, p.z);
        let points: Vec<Point> = noisy(scattered(count, franke), 0.1).iter().map(shrunk).collect();
        let [usual, tight] = [1e-4, 1e-7].map(|tolerance| {
            fit(&points, &square(101), |options| (options.min, options.max, options.tolerance) = (Some(0.0), Some(1.2), tolerance))
        });
        assert_below(difference(&usual, &tight), 1e-4 * range(&usual));
    }
}
