//! Plates whose corners are singular, or nearly straight.

use super::{placing::*, *};

/// A plate that has no closed form. Its height at the first place, and its mx, my and mxy at each,
/// are those of graded meshes of scikit-fem's elements, from the command's `tests/peers/slabs.py`.
#[track_caller]
fn assert_singular_plate(
    (ring, edges): (Ring, &[Edge]),
    height: f64,
    expected: &[([f64; 2], [f64; 3])],
    limits: &[[f64; 2]],
    order: f64,
) {
    let greatest = expected.iter().flat_map(|place| place.1).fold(0.0, |most, moment| moment.abs().max(most));
    assert_within(limits, order, |placing, count| {
        let solution = solve(&placing.problem(&ring, edges, 1.0 / count as f64));
        assert_balanced(&solution);
        let [ex, ey] = [[1.0, 0.0], [0.0, 1.0]].map(|axis| placing.turned(axis));
        let mut worst = 0.0_f64;
        for &(at, moments) in expected {
            let [x, y] = placing.turned(at);
            let m = solution.moments(x, y).unwrap();
            for (([a, b], [c, d]), moment) in [(ex, ex), (ey, ey), (ex, ey)].into_iter().zip(moments) {
                worst = worst.max((m.mx * a * c + m.mxy * (a * d + b * c) + m.my * b * d - moment).abs());
            }
        }
        let [x, y] = placing.turned(expected[0].0);
        [solution.surface().height(x, y) / height - 1.0, worst / greatest]
    });
}

/// The moments are extrapolated from that mesh and one of half as many lines.
#[test]
fn a_cantilever() {
    let expected = [
        ([1.0, 0.5], [0.0, 0.01502, 0.0]),
        ([0.0, 0.5], [-0.531160, -0.159348, 0.0]),
        ([0.5, 0.5], [-0.122666, -0.023692, 0.0]),
        ([0.3, 0.0], [-0.253358, 0.0, 0.001172]),
    ];
    let edges = [Edge::Free, Edge::Free, Edge::Free, Edge::Clamped];
    assert_singular_plate((square(), &edges), 0.129075, &expected, &[[9e-4, 3e-2], [1.8e-4, 6e-3], [6e-5, 6e-4]], 1.5);
}

#[test]
fn a_clamped_l() {
    let expected = [
        ([0.25, 0.25], [0.007527, 0.007527, -0.000557]),
        ([0.75, 0.25], [0.004091, 0.007998, 0.000005]),
        ([0.5, 0.0], [-0.006786, -0.022619, 0.0]),
    ];
    let limits = [[0.12, 0.06], [0.06, 0.03], [0.024, 0.024]];
    assert_singular_plate((Ring::Polygon(L_SHAPE.into()), &[Edge::Clamped]), 0.00019557, &expected, &limits, 0.7);
}

#[test]
fn a_hinged_l() {
    let expected = [
        ([0.25, 0.25], [0.015356, 0.015357, 0.001290]),
        ([0.75, 0.25], [0.010332, 0.017007, -0.000645]),
        ([0.5, 0.0], [0.0, 0.0, 0.000935]),
    ];
    let limits = [[0.21, 0.21], [0.12, 0.15], [0.09, 0.09]];
    assert_singular_plate((Ring::Polygon(L_SHAPE.into()), &[Edge::Hinged]), 0.000546, &expected, &limits, 0.4);
}

/// A hinged polygon is two membranes, whatever Poisson's ratio, and tends to 3/64 as its sides grow many.
#[test]
fn blunt_hinged_corners_are_no_clamps() {
    let solution = solve(&pressed_within(Outline::polygon(&regular(96)), Edge::Hinged, 64));
    assert_near(solution.surface().height(0.0, 0.0) * 64.0 / 3.0, 1.0, 0.01);
    assert_eq!(solution.warnings(), [Warning::HingedPolygon]);
    let hexagon = [0.0, 0.45].map(|poisson| {
        let mut problem = pressed_within(Outline::polygon(&regular(6)), Edge::Hinged, 64);
        problem.poisson = poisson;
        solve(&problem).surface().height(0.0, 0.0)
    });
    assert_near(hexagon[0] / hexagon[1], 1.0, 0.01);
}

/// A sector with hinged radii and a clamped arc, by a series of sines in the angle. Beyond a half
/// turn, the first term's lowest power would have infinite energy, and gives way to the next.
/// Unrounded, the last three are out by 0.8%, 6% and 8%.
#[test]
fn a_slight_hinged_corner_is_no_clamp_whichever_way_it_turns() {
    for (degrees, tolerance) in [(160.0, 0.005), (182.0, 0.002), (194.0, 0.012), (220.0, 0.05)] {
        let (angle, r) = (f64::to_radians(degrees), 0.4_f64);
        let term = |n: f64| {
            let k = n * PI / angle;
            let lowest = k.max(2.0 - k);
            let share = (k - 2.0) / (lowest - k - 2.0);
            let radial = r.powi(4) + share * r.powf(lowest) - (1.0 + share) * r.powf(k + 2.0);
            4.0 / (n * PI) * radial / ((16.0 - k * k) * (4.0 - k * k)) * (n * PI / 2.0).sin()
        };
        let exact: f64 = (1..100).step_by(2).map(|n| term(f64::from(n))).sum();
        let polar = |r: f64, angle: f64| [r * (0.3 + angle).cos(), r * (0.3 + angle).sin()];
        let outline = Outline::with_arcs(&[([0.0; 2], 0.0), (polar(1.0, 0.0), angle), (polar(1.0, angle), 0.0)]);
        let mut problem = Problem::within(outline.with_edges([Edge::Hinged, Edge::Clamped, Edge::Hinged]), 64).unwrap();
        (problem.poisson, problem.loads) = (NU, vec![Load::Pressure(1.0.into())]);
        let [x, y] = polar(r, angle / 2.0);
        assert_near(solve(&problem).surface().height(x, y) / exact, 1.0, tolerance);
    }
}

#[test]
fn a_curve_with_kinks_is_its_polygon() {
    let corners = Ring::Polygon(regular(8));
    let outlines = [Outline::polygon(&regular(8)), Outline::curve(move |t| corners.at((t + 0.0371).fract()))];
    let [polygon, curve] =
        outlines.map(|outline| solve(&pressed_within(outline, Edge::Hinged, 40)).surface().height(0.0, 0.0));
    assert_near(curve / polygon, 1.0, 1e-3);
}
