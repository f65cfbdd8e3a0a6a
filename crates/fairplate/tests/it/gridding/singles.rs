//! Rounding to singles does not show in the result, however the plate magnifies it.

use fairplate::Field;

use super::{convergence::assert_converged, *};

/// With nothing but singles, the far end of the first is off by 90 times the tolerance. The last is solved in doubles.
#[test]
fn a_strip_that_reaches_far_beyond_its_points_converges() {
    let points = noisy(scattered(300, |_, _| 0.0), 1.0);
    for (length, width) in [(1000, 10), (1800, 18), (1800, 2), (600, 2), (6000, 6)] {
        let region = Region::new(0.0, length.into(), 0.0, width.into());
        let lattice = Lattice::new(region, [length as usize + 1, width as usize + 1]).unwrap();
        let placed = points.iter().map(|p| Point::new(100.0 * p.x, region.north * p.y, p.z));
        assert_converged(&placed.collect::<Vec<_>>(), &lattice, |_| {});
    }
}

#[test]
fn a_plate_that_hangs_on_a_few_cells_converges() {
    let points = noisy(scattered(6, |_, _| 0.0), 1.0);
    let placed = points.iter().map(|p| Point::new(0.1 + 0.004 * p.x, 0.1 + 0.004 * p.y, p.z));
    assert_converged(&placed.collect::<Vec<_>>(), &square(701), |_| {});
}

/// A sliver of one row bends under the least force, and the rough plate beside it bears great ones.
#[test]
fn no_rounding_crosses_a_cut() {
    let points = noisy(scattered(400, |_, _| 0.0), 1.0);
    let points: Vec<Point> = points.iter().map(|p| Point::new(90.0 * p.x, 0.6 + 5.0 * p.y, p.z)).collect();
    assert_converged(&points, &Lattice::new(Region::new(0.0, 90.0, 0.0, 6.0), [91, 7]).unwrap(), |options| {
        options.faults = vec![vec![[-1.0, 0.5], [45.0, 0.5]]];
    });
}

/// The heavy points lie on a line and bear great forces, and the others hardly keep the plate from turning on it.
#[test]
fn an_uncut_plate_that_turns_on_stiff_points_converges() {
    for (length, weight) in [(2.0, 1e9), (20.0, 1e12), (200.0, 1e15)] {
        let mut points = scattered(2000, franke);
        let line =
            (0..=40).map(|k| Point::new(0.9, f64::from(k) / 40.0, f64::from(k * k % 5) / 4.0).with_weight(weight));
        points.extend(line);
        assert_converged(&points, &square(33), |options| options.smooth = Some(length));
    }
}

/// The breakline bears great forces, and the points hardly keep the piece beyond it from turning on it.
#[test]
fn a_piece_that_turns_on_a_breakline_converges() {
    for (length, east) in [(2.0, 0.9), (5.0, 0.9), (5.0, 0.8), (20.0, 0.5)] {
        assert_converged(&scattered(2000, franke), &square(33), |options| {
            let line = (-1..=11).map(|k| [east + 0.003 * f64::from(k), 0.1 * f64::from(k), f64::from(k * k % 5) / 4.0]);
            (options.breaklines, options.smooth) = (vec![line.collect()], Some(length));
        });
    }
}

/// Heights that were rounded to singles would put noise of about a hundredth on it.
#[test]
fn the_curvature_of_a_gentle_surface_has_no_speckle() {
    let points = [(0.1, 0.1, 0.0), (0.9, 0.1, 1.0), (0.1, 0.9, 1.0), (0.9, 0.9, 0.0), (0.3, 0.2, 0.9)];
    let surface = fit(&points.map(|(x, y, z)| Point::new(x, y, z)), &square(1001), |_| {}).surface;
    let curvatures: Vec<f64> = (400..600).map(|i| surface.field(Field::Zxx, f64::from(i) / 1000.0, 0.6)).collect();
    let roughness = worst(curvatures.windows(3).map(|near| near[0] - 2.0 * near[1] + near[2]));
    assert_below(roughness, 2e-3 * worst(curvatures));
}
