//! Walls, and what they and the sides bear.

use super::{placing::*, *};

#[test]
fn the_wall_under_two_spans_bears_five_eighths() {
    let ring = Ring::Polygon(Region::new(0.0, 1.0, 0.0, 0.5).corners().into());
    assert_within(&[[3e-4], [9e-5]], 1.5, |placing, count| {
        let mut problem =
            placing.problem(&ring, &[Edge::Free, Edge::Hinged, Edge::Free, Edge::Hinged], 1.0 / count as f64);
        problem.poisson = 0.0;
        problem.walls.push(Wall::new(vec![placing.turned([0.5, 0.0]), placing.turned([0.5, 0.5])], None));
        let solution = solve(&problem);
        assert_balanced(&solution);
        [solution.reactions().walls[0] / (-0.5 * 5.0 / 8.0) - 1.0]
    });
}

/// A free disc on a ring of radius b sinks at its centre as a hinged one does, less the lift of
/// that one under the ring's force, and the same of both at the ring (Timoshenko's plates, chapter 3).
#[test]
fn a_stiff_wall_of_many_bends_is_its_curve() {
    let b = 0.5_f64;
    let pressed = |r: f64| (1.0 - r * r) * ((5.0 + NU) / (1.0 + NU) - r * r) / 64.0;
    let lifted = |r: f64| {
        ((b * b + r * r) * b.ln() + (1.0 - b * b) * ((3.0 + NU) - (1.0 - NU) * r * r) / (2.0 * (1.0 + NU))) / 8.0
    };
    let exact = (pressed(0.0) - lifted(0.0)) - (pressed(b) - lifted(b));
    let corners: Vec<[f64; 2]> = regular(60).into_iter().map(|at| at.map(|t| b * t)).collect();
    let side = |k: usize| if k.is_multiple_of(3) { [k, k + 1] } else { [k + 1, k] }.map(|k| corners[k % 60]).to_vec();
    let mut problem = disc(Edge::Free, 64);
    problem.walls = (0..60).map(|k| Wall::new(side(7 * k % 60), Some(1e12))).collect();
    let solution = solve(&problem);
    assert_near(solution.surface().height(0.0, 0.0) / exact, 1.0, 0.01);
    assert_eq!(solution.warnings(), []);
    problem.walls.iter_mut().for_each(|wall| wall.stiffness = None);
    assert_eq!(solve(&problem).warnings(), [Warning::CurvedWall]);
}

#[test]
fn a_wall_along_an_edge_is_a_hinge() {
    let notched = [[0.0, 0.0], [1.0, 0.3], [2.0, 0.0], [2.0, 1.0], [1.5, 1.6], [0.0, 1.5]];
    let height = |edge: Edge, wall: Option<Vec<[f64; 2]>>| {
        let mut problem = pressed_within(Outline::polygon(&notched), edge, 32);
        problem.walls.extend(wall.map(|points| Wall::new(points, None)));
        solve(&problem).surface().height(1.1, 0.9)
    };
    let (around, hinged) = ([&notched[..], &notched[..1]].concat(), height(Edge::Hinged, None));
    assert_near(height(Edge::Hinged, Some(around.clone())) / hinged, 1.0, 0.005);
    assert_near(height(Edge::Free, Some(around.iter().copied().rev().collect())) / hinged, 1.0, 0.003);
    assert_near(height(Edge::Free, Some(around)) / hinged, 1.0, 0.003);
}

#[test]
fn the_sides_of_a_regular_polygon_bear_alike() {
    let turn = Placing { angle: 0.23, shift: [0.0; 2] };
    let corners = |sides: u32| regular(sides).into_iter().map(|at| turn.turned(at)).collect::<Vec<_>>();
    let assert_alike = |forces: &[f64]| {
        let mean = forces.iter().sum::<f64>() / forces.len() as f64;
        forces.iter().for_each(|force| assert_near(force / mean, 1.0, 0.05));
    };
    for (sides, edge) in [(5, Edge::Hinged), (6, Edge::Hinged), (12, Edge::Hinged), (12, Edge::Clamped)] {
        assert_alike(&solve(&pressed_within(Outline::polygon(&corners(sides)), edge, 32)).reactions().outline);
    }
    let (mut problem, ring) = (disc(Edge::Free, 48), corners(8));
    let wall = |k: usize| [k, (k + 1) % 8].map(|k| ring[k].map(|t| 0.6 * t)).to_vec();
    problem.walls = (0..8).map(|k| Wall::new(wall(k), None)).collect();
    assert_alike(&solve(&problem).reactions().walls);
}
