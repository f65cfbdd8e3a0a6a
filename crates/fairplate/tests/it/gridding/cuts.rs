//! Faults, boundaries and breaklines.

use fairplate::{
    Line,
    gridding::{Anisotropy, Tension},
};
use proptest::prelude::*;

use super::*;

fn rectangle(west: f64, east: f64, south: f64, north: f64) -> Line {
    Region::new(west, east, south, north).corners().into()
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn two_planes_beside_a_fault_come_back(ends in [0.2..0.8, 0.2..0.8], nodes in 15..80_usize, tension in prop::option::of(0.0..1.0)) {
        let is_east = |x: f64, y: f64| x > ends[0] + (ends[1] - ends[0]) * y;
        let planes = |x, y| if is_east(x, y) { 5.0 + x - 2.0 * y } else { 0.5 * y - 3.0 * x };
        let fit = fit(&scattered(600, planes), &square(nodes), |options| {
            options.faults = vec![[-1.0, 2.0].map(|y| [ends[0] + (ends[1] - ends[0]) * y, y]).into()];
            options.tension = tension.map(Tension::Factor);
        });
        assert_below(worst_error(&fit, planes), 1e-11);
        assert_below(worst(scattered(3000, planes).iter().map(|p| fit.surface.height(p.x, p.y) - p.z)), 1e-11);
    }

    #[test]
    fn a_plane_passes_through_any_lines(
        lines in prop::collection::vec(prop::collection::vec([-0.2..1.2, -0.2..1.2], 2..6), 1..5),
        nodes in 8..50_usize,
    ) {
        let plane = |x: f64, y: f64| 2.0 * x - y;
        let creased = |line: &Line| line.iter().map(|&[x, y]| [x, y, plane(x, y)]).collect();
        let fit = fit(&scattered(4000, plane), &square(nodes), |options| {
            (options.faults, options.breaklines) = (lines[1..].to_vec(), vec![creased(&lines[0])]);
        });
        let grid = fit.surface.grid();
        assert_below(worst(super::nodes(&grid).filter(|node| !node.2.is_nan()).map(|(x, y, z)| z - plane(x, y))), 1e-9);
    }

    #[test]
    fn exactly_the_nodes_outside_a_boundary_are_empty(radii in prop::collection::vec(0.2..0.5, 5..12), nodes in 40..90_usize) {
        let turn = std::f64::consts::TAU / radii.len() as f64;
        let vertex = |k: usize| [(k as f64 * turn).cos(), (k as f64 * turn).sin()].map(|t| 0.5 + radii[k % radii.len()] * t);
        let fit = fit(&scattered(500, franke), &square(nodes), |options| options.boundary = vec![(0..radii.len()).map(vertex).collect()]);
        for (x, y, z) in super::nodes(&fit.surface.grid()) {
            let k = ((y - 0.5).atan2(x - 0.5).rem_euclid(std::f64::consts::TAU) / turn) as usize;
            let (a, b) = (vertex(k), vertex(k + 1));
            let inwards = (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]);
            prop_assert!(inwards.abs() < 1e-6 || z.is_nan() == (inwards < 0.0), "{x} {y}");
        }
    }
}

#[test]
fn a_fault_that_is_drawn_from_edge_to_edge_or_up_to_another_parts_the_plate() {
    let blocks = |x: f64, y: f64| if x < 0.31 + 0.3 * y { x } else { 3.0 + y * f64::from(y > 0.51) };
    let faults = vec![vec![[0.31, 0.0], [0.61, 1.0]], vec![[1.0, 0.51], [0.463, 0.51]]];
    let turned = Some(Anisotropy::new(25.0, 2.0));
    for (anisotropy, boundary) in [(None, vec![]), (turned, vec![]), (None, vec![rectangle(0.0, 1.0, 0.0, 1.0)])] {
        let set = |o: &mut Options| (o.faults, o.anisotropy, o.boundary) = (faults.clone(), anisotropy, boundary);
        assert_below(worst_error(&fit(&scattered(500, blocks), &square(44), set), blocks), 1e-11);
    }
}

/// The beams end at a boundary just as at the edge of the region, so this holds to rounding.
#[test]
fn a_boundary_along_mesh_lines_is_a_free_edge() {
    let snap = |t: f64, first: f64| (first + (t * 40.0).round()) / 60.0;
    let points: Vec<Point> =
        scattered(25, franke).iter().map(|p| Point::new(snap(p.x, 6.0), snap(p.y, 12.0), p.z)).collect();
    let tight = |options: &mut Options| (options.exact, options.tolerance) = (true, 1e-9);
    let region = Region::new(0.1, 46.0 / 60.0, 0.2, 52.0 / 60.0);
    let alone = fit(&points, &Lattice::new(region, [41; 2]).unwrap(), tight);
    let bounded = fit(&points, &square(61), |options| {
        tight(options);
        options.boundary = vec![region.corners().into()];
    });
    assert_below(worst_error(&alone, |x, y| bounded.surface.height(x, y)), 1e-7);
    assert_eq!(bounded.surface.grid().values().iter().filter(|z| !z.is_nan()).count(), 41 * 41);
}

#[test]
fn nothing_leaks_across_an_inlet_narrower_than_a_cell() {
    let shore =
        vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.553, 1.0], [0.453, 0.1], [0.45, 0.1], [0.55, 1.0], [0.0, 1.0]];
    let is_east = |x: f64, y: f64| x > 0.4515 + (y - 0.1) / 9.0;
    let ramp = |x, y: f64| if is_east(x, y) { 100.0 * (y - 0.3).max(0.0).powi(3) } else { 0.0 };
    let fit = fit(&scattered(1500, ramp), &square(81), |options| options.boundary = vec![shore]);
    let grid = fit.surface.grid();
    let west = nodes(&grid).filter(|&(x, y, z)| !is_east(x, y) && !z.is_nan());
    assert_below(worst(west.map(|node| node.2)), 1e-4 * range(&fit));
}

#[test]
fn a_strait_one_node_wide_joins_what_lies_at_its_ends() {
    let dumbbell = [(0.0, 0.0), (0.4, 0.0), (0.4, 0.495), (0.6, 0.495), (0.6, 0.0), (1.0, 0.0)];
    let shore =
        dumbbell.iter().map(|&(x, y)| [x, y]).chain(dumbbell.iter().rev().map(|&(x, y)| [x, 1.0 - y])).collect();
    let points: Vec<Point> =
        scattered(300, |x, y| x + y + 0.01 * franke(x, y)).into_iter().filter(|p| p.x < 0.4).collect();
    let [usual, tight] = [1e-4, 1e-8].map(|tolerance| {
        fit(&points, &square(41), |o| (o.boundary, o.tolerance) = (vec![Line::clone(&shore)], tolerance))
    });
    assert_below(difference(&usual, &tight), 1e-4 * range(&usual));
    assert_below((usual.surface.height(0.9, 0.9) - 1.8).abs(), 0.05);
}

#[test]
fn a_piece_with_no_data_is_empty() {
    let points: Vec<Point> = scattered(300, franke).into_iter().filter(|point| point.x < 0.7).collect();
    let fit = fit(&points, &square(41), |options| options.faults = vec![vec![[0.71, -1.0], [0.71, 2.0]]]);
    assert!(nodes(&fit.surface.grid()).all(|(x, _, z)| z.is_nan() == (x > 0.71)));
    assert!(fit.surface.height(0.709, 0.5).is_finite() && fit.surface.height(0.711, 0.5).is_nan());
    assert_warns(&fit, "1 piece with no data");
}

#[test]
fn a_hole_is_empty_and_points_on_the_shore_count() {
    let mut points = scattered(300, franke);
    let in_hole = points.iter().filter(|p| Region::new(0.31, 0.52, 0.4, 0.63).contains(p.x, p.y)).count();
    points.extend([(0.0, 0.0), (1.0, 1.0), (0.31, 0.5), (0.52, 0.63)].map(|(x, y)| Point::new(x, y, franke(x, y))));
    let mut hole = rectangle(0.31, 0.52, 0.4, 0.63);
    for _ in 0..2 {
        let fit =
            fit(&points, &square(41), |options| options.boundary = vec![rectangle(0.0, 1.0, 0.0, 1.0), hole.clone()]);
        assert_eq!(fit.dropped.len(), in_hole);
        assert!(fit.surface.height(0.4, 0.5).is_nan() && fit.surface.height(0.309, 0.5).is_finite());
        hole.reverse();
    }
}

#[test]
fn a_breakline_creases_the_surface_without_parting_it() {
    let valley = |x: f64, y: f64| (x - 0.4 - 0.2 * y).abs() + 0.3 * y;
    let creased = fit(&scattered(100, valley), &square(61), |options| {
        options.breaklines = vec![vec![[0.38, -0.1, -0.03], [0.62, 1.1, 0.33]]]
    });
    assert_below(worst_error(&creased, valley), 1e-10);

    let mut plain = scattered(100, |_, _| 0.0);
    plain.retain(|point| (point.y - 0.2 - point.x / 2.0).abs() > 0.04);
    let ridge = fit(&plain, &square(101), |options| options.breaklines = vec![vec![[0.2, 0.3, 1.0], [0.8, 0.6, 1.0]]]);
    let beside = (1..20)
        .flat_map(|k| [-1e-6, 1e-6].map(|aside| (0.2 + 0.03 * f64::from(k), 0.3 + 0.015 * f64::from(k) + aside)));
    assert_below(worst(beside.map(|(x, y)| ridge.surface.height(x, y) - 1.0)), 0.01);
}

#[test]
fn lines_that_make_no_sense_are_told_of() {
    let fit = |set: &dyn Fn(&mut Options)| fit(&scattered(300, franke), &square(31), set);
    assert_warns(
        &fit(&|o| o.boundary = vec![vec![[0.0, 0.0], [1.0, 0.9], [1.0, 0.0], [0.0, 1.0]]]),
        "crosses itself near (0.5",
    );
    assert_warns(&fit(&|o| o.faults = vec![vec![[5.0, 5.0], [6.0, 5.0]]]), "1 of the 1 faults lie outside");
    assert_warns(&fit(&|o| o.boundary = vec![rectangle(-5.0, 5.0, -5.0, 5.0)]), "--boundary has no effect");
}
