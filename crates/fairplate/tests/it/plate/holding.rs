//! Supports, data points, and the balance of forces.

use std::{ops::ControlFlow, sync::Arc};

use fairplate::{
    Monitor,
    plate::{Border, Condition, DataPoint, Fault, Spread, State, Subject, Warning},
};
use proptest::{prelude::*, test_runner::RngSeed};

use super::*;

fn points(rows: &[[f64; 3]]) -> Vec<DataPoint> {
    rows.iter().map(|&[x, y, z]| DataPoint::new([x, y], Some(z))).collect()
}

fn spread(radius: Option<f64>) -> Option<Spread> {
    let mut spread = Spread::default();
    spread.radius = radius;
    Some(spread)
}

fn any_edge() -> impl Strategy<Value = Edge> {
    let known = shape("x * y - y^3");
    prop::sample::select(vec![
        Edge::Free,
        Edge::Free,
        Edge::Clamped,
        Edge::Hinged,
        Edge::Slope(known.clone()),
        Edge::Curvature(known),
    ])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_plate_meets_its_points_and_balances_its_load(
        widths in prop::array::uniform2(prop::collection::vec(0.2..1.0, 5..24)),
        edges in prop::array::uniform4(any_edge()),
        poisson in -0.5..0.5,
        rigidity in prop::sample::select(vec![1e-3, 1.0, 1e7]),
        data in prop::collection::vec([0.0..1.0, 0.0..1.0, -1.0..1.0], 3..9),
        at in [0.0..1.0, 0.0..1.0],
        spreads in any::<bool>(),
    ) {
        let mut problem = Problem::new(Mesh::with_widths(UNIT_SQUARE, widths).unwrap());
        (problem.edges, problem.poisson, problem.rigidity, problem.points) = (edges, poisson, rigidity, points(&data));
        problem.loads = vec![Load::Pressure(shape("1 + 4 * x")), Load::Force { at, force: 2.0 }];
        problem.supports.push(Support::At([0.5, 0.4]));
        problem.spread = spread(None).filter(|_| spreads);
        let solution = solve(&problem);
        for [x, y, z] in data.into_iter().chain([[0.5, 0.4, 0.0]]) {
            assert_near(solution.surface().height(x, y), z, 1e-7);
        }
        let reactions = solution.reactions();
        let forces = || reactions.edges.iter().chain(&reactions.supports).chain(&reactions.points);
        assert_near(reactions.load, 5.0, 1e-12);
        assert_near(forces().sum(), -5.0, 1e-10 * forces().map(|force| force.abs()).sum::<f64>());
    }
}

#[test]
fn reactions_follow_from_statics() {
    let mut table = pressed([14, 9], all(Edge::Free));
    table.supports = vec![Support::At([0.0, 0.0]), Support::At([1.0, 0.0]), Support::At([0.35, 0.8])];
    let solution = solve(&table);
    assert_eq!(solution.reactions().edges, [0.0; 4]);
    for (found, expected) in solution.reactions().supports.iter().zip([0.09375, 0.28125, 0.625]) {
        assert_near(-found, expected, 1e-10);
    }
    solve(&pressed([8, 8], all(Edge::Hinged)))
        .reactions()
        .edges
        .iter()
        .for_each(|force| assert_near(*force, -0.25, 1e-12));
}

#[test]
fn custom_conditions_make_a_beam_on_springs() {
    // Each end bears half the load, so a spring of stiffness 10 gives way by 0.05.
    let spring = Edge::Custom(Arc::new(|border: Border| {
        let q = if border.middle[0] == 0.0 { 1.0 } else { -1.0 };
        let coefficients = State { w: 10.0, q, ..State::default() };
        [Condition::twisting(0.0), Condition { coefficients, value: 0.0 }, Condition::bending(0.0)]
    }));
    let mut problem = pressed([7, 5], [spring.clone(), spring, Edge::Free, Edge::Free]);
    problem.poisson = 0.0;
    assert_near(solve(&problem).sections(0.5, 0.5).unwrap()[0].w, 0.05 + 5.0 / 384.0, 1e-4);
}

#[test]
fn points_on_a_free_rim_and_close_together_are_met() {
    let data = [
        [0.0, 0.0, 1.0],
        [1.0, 0.3, 2.0],
        [0.6, 1.0, 0.0],
        [0.51, 0.52, 1.0],
        [0.515, 0.52, 1.01],
        [0.999, 0.999, 3.0],
    ];
    for counts in [[1, 1], [4, 4], [30, 30]] {
        let mut problem = unit_square(counts);
        problem.points = points(&data);
        let solution = solve(&problem);
        data.iter().for_each(|&[x, y, z]| assert_near(solution.surface().height(x, y), z, 1e-8));
    }
}

#[test]
fn points_beside_a_clamped_edge_are_met_with_a_warning() {
    for gap in [4e-4, 1e-5, 1e-8] {
        let mut problem = pressed([20, 20], all(Edge::Clamped));
        problem.points = points(&[[gap, 0.5, 0.0], [0.5, 0.001, 0.0]]);
        let solution = solve(&problem);
        assert_near(solution.surface().height(gap, 0.5).hypot(solution.surface().height(0.5, 0.001)), 0.0, 1e-11);
        assert_eq!(solution.warnings(), [Warning::NearEdge([gap, 0.5])]);
    }
}

#[test]
fn moving_and_scaling_a_plate_moves_and_scales_its_surface() {
    let data = [[0.1, 0.2, 1.0], [0.8, 0.3, 2.0], [0.6, 0.9, 0.0], [0.45, 0.5, -1.0]];
    let height = |origin: f64, length: f64, base: f64, scale: f64| {
        let region = Region::new(origin, origin + length, origin, origin + length);
        let mut problem = Problem::new(Mesh::uniform(region, [60, 60]).unwrap());
        problem.points = points(&data.map(|[x, y, z]| [origin + length * x, origin + length * y, base + scale * z]));
        (solve(&problem).surface().height(origin + 0.25 * length, origin + length) - base) / scale
    };
    let plain = height(0.0, 1.0, 0.0, 1.0);
    for found in [
        height(6e6, 10.0, 0.0, 1.0),
        height(0.0, 1e-9, 0.0, 1e12),
        height(0.0, 1e9, 0.0, 1e-12),
        height(0.0, 1.0, 1e6, 1e-3),
    ] {
        assert_near(found, plain, 1e-5);
    }
}

#[test]
fn three_points_give_their_plane() {
    let mut problem = unit_square([50, 40]);
    problem.points = points(&[[0.1, 0.1, 1.3], [0.2, 0.15, 1.5], [0.13, 0.3, 1.73]]);
    assert_near(solve(&problem).surface().height(1.0, 1.0), 4.0, 1e-9);
}

#[test]
fn spreading_flattens_the_peak_of_curvature_and_warns_of_harm() {
    let mut problem = unit_square([61, 61]);
    problem.edges = all(Edge::Clamped);
    problem.points = points(&[[0.5, 0.5, 1.0]]);
    let sharp = solve(&problem);
    assert!(sharp.moments(0.5, 0.5).is_none() && sharp.caution(0.5, 0.5) == Some(Warning::AtForce([0.5, 0.5])));
    assert_eq!([sharp.caution(0.51, 0.5), sharp.caution(0.6, 0.5)], [Some(Warning::NearForce([0.51, 0.5])), None]);
    problem.spread = spread(None);
    assert!(solve(&problem).moments(0.5, 0.5).unwrap().mx < -0.5 * sharp.sections(0.5, 0.5).unwrap()[0].m_n);

    let lattice = (0..49).map(|k| [f64::from(k % 7 + 1) / 8.0, f64::from(k / 7 + 1) / 8.0, f64::from(k * k % 5)]);
    problem.points = points(&lattice.collect::<Vec<_>>());
    assert_eq!(solve(&problem).warnings(), []);
    problem.spread = spread(Some(0.2));
    assert!(matches!(solve(&problem).warnings(), [Warning::Overlap { .. }]));
    problem.spread = spread(Some(1e-3));
    assert_eq!(solve(&problem).warnings(), [Warning::NarrowSpread]);
}

#[test]
fn a_plate_that_can_move_is_refused() {
    let fault = |change: &dyn Fn(&mut Problem)| {
        let mut problem = pressed([6, 6], all(Edge::Free));
        change(&mut problem);
        plate::solve(&problem).unwrap_err().fault
    };
    let corners = [Corner::SouthWest, Corner::SouthEast].map(|corner| Support::Corner(corner, CornerRule::B));
    assert_eq!(fault(&|_| ()), Fault::NotHeld { held: 0 });
    assert_eq!(fault(&|problem| problem.supports.push(Support::At([0.3, 0.3]))), Fault::NotHeld { held: 1 });
    assert_eq!(fault(&|problem| problem.edges[1] = Edge::Hinged), Fault::NotHeld { held: 2 });
    assert_eq!(fault(&|problem| problem.supports = corners.into()), Fault::NotHeld { held: 2 });
    let in_line = points(&[[0.1, 0.2, 0.0], [0.2, 0.4, 1.0], [0.45, 0.9, 0.0]]);
    assert_eq!(fault(&|problem| problem.points = in_line.clone()), Fault::NotHeld { held: 2 });
}

#[test]
fn what_cannot_be_met_is_an_error() {
    let mut problem = pressed([20, 20], all(Edge::Hinged));
    problem.points =
        (0..12).map(|k| DataPoint::new([0.51 + 0.001 * f64::from(k), 0.52], Some(f64::from(k % 2)))).collect();
    assert!(matches!(plate::solve(&problem).unwrap_err().fault, Fault::Crowded(_)));
    problem.points = points(&[[0.5, 0.5, 1.0], [0.5, 0.5, 2.0]]);
    assert_eq!(plate::solve(&problem).unwrap_err().subject, Subject::Point(1));
    problem.points.clear();
    problem.edges[0] =
        Edge::Custom(Arc::new(|_| [Condition::height(0.0), Condition::height(1.0), Condition::slope(0.0)]));
    assert_eq!(plate::solve(&problem).unwrap_err().fault, Fault::Singular);
    problem.monitor = Monitor::new(|_| ControlFlow::Break(()));
    assert_eq!(plate::solve(&problem).unwrap_err().fault, Fault::Cancelled);
}

#[test]
fn heights_that_contradict_one_another_are_refused() {
    let fault = |edges: [Edge; 4], data: &[[f64; 3]]| {
        let mut problem = unit_square([20, 20]);
        (problem.edges, problem.points) = (edges, points(data));
        plate::solve(&problem).err().map(|error| error.fault)
    };
    // Nearly at one place: within an element, and on both sides of a mesh line.
    for (x, gap) in [(0.51, 1e-8), (0.51, 1e-5), (0.5, -1e-10)] {
        let found = fault(all(Edge::Hinged), &[[x, 0.52, 1.0], [x + gap, 0.52, 2.0]]);
        assert_eq!(found, Some(Fault::Conflict([x + gap, 0.52])));
    }
    assert_eq!(fault(all(Edge::Hinged), &[[0.51, 0.52, 1.0], [0.51001, 0.52, 1.00001]]), None);

    let high = || all(Edge::Slope(shape("1000 + x")));
    let torn = [Edge::Hinged, Edge::Free, Edge::Slope(1.0.into()), Edge::Free];
    for (edges, point) in [(all(Edge::Hinged), [1e-8, 0.52, 1.0]), (high(), [0.0, 0.5, 1000.9]), (torn, [0.0; 3])] {
        assert!(matches!(fault(edges, &[point]), Some(Fault::AgainstEdge { .. })), "{point:?}");
    }
    assert_eq!(fault(high(), &[[0.0, 0.5, 1000.001]]), None);
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    // Large enough that threads share the largest fronts, which have low ranks.
    let mut problem = corner_supported([140, 110]);
    problem.points = points(&[[0.31, 0.42, 0.01], [0.7, 0.2, 0.0], [0.501, 0.3, 0.01]]);
    let [one, three] = [1, 3].map(|threads| {
        let solution =
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| solve(&problem));
        (solution.surface().spline().clone(), solution.energy(), solution.moments(0.2, 0.0))
    });
    assert_eq!(one, three);
}
