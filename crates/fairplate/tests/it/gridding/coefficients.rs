//! The knots and coefficients that a surface gives out are enough to evaluate it.

use fairplate::{Surface, gridding::Anisotropy, plate};

use super::*;

/// De Boor's algorithm, for the piece whose four coefficients start at `first`.
fn de_boor(knots: &[f64], first: usize, mut values: [f64; 4], t: f64) -> f64 {
    for step in 1..4 {
        for k in (step..4).rev() {
            let (from, to) = (knots[first + k], knots[first + k + 4 - step]);
            values[k] = ((to - t) * values[k - 1] + (t - from) * values[k]) / (to - from);
        }
    }
    values[3]
}

fn height_of(surface: &Surface, first: [usize; 2], coefficient: impl Fn(usize, usize) -> f64, x: f64, y: f64) -> f64 {
    let ([along, across], [u, v]) = (surface.knots(), surface.parameters(x, y));
    let rows = [0, 1, 2, 3].map(|j| de_boor(along, first[0], [0, 1, 2, 3].map(|i| coefficient(i, j)), u));
    de_boor(across, first[1], rows, v)
}

fn height_from_the_array(surface: &Surface, x: f64, y: f64) -> f64 {
    let (knots, place) = (surface.knots(), surface.parameters(x, y));
    let first = [0, 1].map(|k| knots[k][4..knots[k].len() - 4].iter().filter(|&&knot| knot <= place[k]).count());
    let columns = knots[0].len() - 4;
    height_of(surface, first, |i, j| surface.coefficients()[(first[1] + j) * columns + first[0] + i], x, y)
}

fn probes() -> impl Iterator<Item = [f64; 2]> {
    scattered(3000, |_, _| 0.0).into_iter().map(|point| point.position()).chain(UNIT_SQUARE.corners())
}

#[test]
fn an_uncut_surface_is_its_knots_and_coefficients() {
    let (points, lattice) = (scattered(80, franke), Lattice::new(UNIT_SQUARE, [31, 23]).unwrap());
    let mut problem = plate::Problem::new(plate::Mesh::uniform(UNIT_SQUARE, [9, 20]).unwrap());
    problem.points = points[..6].iter().map(|point| plate::DataPoint::new(point.position(), Some(point.z))).collect();
    let surfaces = [
        fit(&points, &lattice, |_| {}).surface,
        fit(&points, &lattice, |options| options.anisotropy = Some(Anisotropy::new(30.0, 2.0))).surface,
        plate::solve(&problem).unwrap().surface().clone(),
    ];
    for surface in surfaces {
        assert_below(worst(probes().map(|[x, y]| height_from_the_array(&surface, x, y) - surface.height(x, y))), 1e-11);
        let [u, v] = surface.parameters(0.3, 0.8);
        let [x, y] = surface.position(u, v);
        assert_below(worst([x - 0.3, y - 0.8]), 1e-12);
    }
}

#[test]
fn a_cut_surface_needs_its_pieces() {
    let points = scattered(400, |x, y| franke(x, y) + if x > 0.3 + 0.4 * y { 5.0 } else { 0.0 });
    let surface = fit(&points, &square(41), |options| {
        options.faults = vec![vec![[0.3, 0.0], [0.7, 1.0]]];
        options.boundary = vec![vec![[-1.0, -1.0], [2.0, -1.0], [2.0, 0.4], [-1.0, 1.3]]];
    })
    .surface;
    let (mut empty, mut unlike_the_array) = (0, 0);
    for [x, y] in probes() {
        let Some(piece) = surface.piece(x, y) else {
            assert!(y > 1.0 - 0.3 * x);
            empty += 1;
            continue;
        };
        let height = height_of(&surface, piece.first, |i, j| piece.coefficients[4 * j + i], x, y);
        assert_below((height - surface.height(x, y)).abs(), 1e-11);
        unlike_the_array += usize::from((height_from_the_array(&surface, x, y) - height).abs() > 0.1);
    }
    assert!(empty > 100 && unlike_the_array > 10, "{empty}, {unlike_the_array}");
    assert_eq!(surface.piece(5.0, 0.0), None);
}

#[test]
fn the_nodes_of_a_sheared_mesh_have_the_heights_of_its_spline() {
    for azimuth in [30.0, 70.0] {
        let surface = fit(&scattered(80, franke), &square(41), |options| {
            (options.anisotropy, options.max) = (Some(Anisotropy::new(azimuth, 2.0)), Some(1.0));
            options.faults = vec![vec![[0.3, -0.1], [0.5, 0.6]]];
        })
        .surface;
        assert_below(worst(nodes(&surface.grid()).map(|(x, y, z)| z - surface.height(x, y))), 1e-14);
    }
}
