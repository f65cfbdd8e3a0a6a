//! The solver on nodes against the general one.

use super::{subgrids::Rectangle, *};

const SIZE: [usize; 2] = [45, 38];

/// Hills about ten nodes wide and one high, with noise of this size.
fn ground(noise: f64, is_hole: impl Fn(f64, f64) -> bool) -> (Window, Lattice) {
    let lattice =
        Lattice::of_pixels(Region::new(-0.5, SIZE[0] as f64 - 0.5, -0.5, SIZE[1] as f64 - 0.5), SIZE).unwrap();
    let height = |k: usize| {
        let (x, y) = ((k % SIZE[0]) as f64, (k / SIZE[0]) as f64);
        let hills = (x / 7.0).sin() * (y / 5.0 + x / 20.0).cos() / 2.0 + x / 100.0;
        if is_hole(x, y) { f64::NAN } else { hills + noise * ((k * k) as f64).sin() }
    };
    let grid = Grid::new(lattice, (0..lattice.node_count()).map(height).collect());
    (Window::new(&grid, Rectangle { first: [0, 0], end: SIZE }), lattice)
}

/// The greatest difference between the two, with and without tension and on square and oblong cells.
fn disagreement((window, lattice): (Window, Lattice)) -> f64 {
    let mut worst = 0.0_f64;
    for (tension, ground_scale) in [(0.0, [1.0, 1.0]), (0.3, [1.0, 1.0]), (0.0, [0.5, 1.0]), (1.0, [1.5, 1.0])] {
        let options =
            Options { tension: Some(Tension::Factor(tension)), ground_scale, tolerance: 1e-10, ..Options::default() };
        let heights = nodal::heights(&window, &lattice, &options).unwrap();
        let surface = spline(&window.rim, &lattice, options).unwrap();
        for &[i, j] in &window.empty {
            worst = worst.max((heights[j * SIZE[0] + i] - surface.height_on_mesh(i as f64, j as f64)).abs());
        }
    }
    worst
}

#[test]
fn where_every_known_node_is_in_the_rim_the_plates_are_the_same() {
    let holes: [&dyn Fn(f64, f64) -> bool; 3] = [
        &|x, y| (4.0..41.0).contains(&x) && (4.0..34.0).contains(&y),
        &|x, y| (x * 7.0 + y * y * 3.0) % 11.0 < 3.0,
        &|x, _| x % 19.0 < 11.0,
    ];
    for is_hole in holes {
        let worst = disagreement(ground(0.3, is_hole));
        assert!(worst < 1e-7, "{worst}");
    }
}

/// The spline's plate runs on, unloaded, beyond the rim. The other ends there.
#[test]
fn elsewhere_they_differ_by_little() {
    let holes: [&dyn Fn(f64, f64) -> bool; 4] = [
        &|x, y| (x - 22.0).hypot(y - 18.0) < 11.0,
        &|x, y| x.hypot(y - 30.0) < 12.0,
        &|x, y| (x - y - 3.0).abs() < 4.0,
        &|x, y| x % 13.0 == 2.0 && y % 17.0 == 1.0,
    ];
    for is_hole in holes {
        let worst = disagreement(ground(0.01, is_hole));
        assert!(worst < 3e-3, "{worst}");
    }
}

#[test]
fn only_a_bound_that_binds_needs_the_spline() {
    let (window, lattice) = ground(0.0, |x, y| (x - 11.0).hypot(y - 29.0) < 6.0);
    let heights = |max| nodal::heights(&window, &lattice, &Options { max, ..Options::default() });
    let top = heights(None).unwrap().into_iter().fold(f64::MIN, f64::max);
    assert!(window.rim.iter().all(|point| point.z < top - 1e-3));
    assert!(heights(Some(top)).is_some() && heights(Some(top - 1e-3)).is_none());
}
