//! Plates whose exact solutions are known.

use std::f64::consts::{FRAC_PI_2, PI};

use super::*;

fn hinged_and_free() -> [Edge; 4] {
    [Edge::Hinged, Edge::Hinged, Edge::Free, Edge::Free]
}

/// Each halving of the elements must divide every error by about four.
#[track_caller]
fn assert_second_order<const N: usize>(counts: [usize; 3], errors: impl Fn(usize) -> [f64; N]) {
    let errors = counts.map(errors);
    for step in 0..2 {
        let refinement = (counts[step + 1] as f64 / counts[step] as f64).ln();
        let orders: [f64; N] = std::array::from_fn(|k| (errors[step][k] / errors[step + 1][k]).ln() / refinement);
        assert!(orders.iter().all(|order| (1.7..2.3).contains(order)), "orders {orders:.2?} from {errors:?}");
    }
}

/// Lévy's series for the plate of `pressed`, hinged in the west and east: w, mx, my, mxy, qx, qy.
fn levy(x: f64, y: f64, others: &Edge) -> [f64; 6] {
    let nu = 0.3;
    // The strip in cylindrical bending, and then each harmonic's correction for the other two edges.
    let strip = x * (1.0 - x) / 2.0;
    let mut sum = [x * (1.0 - 2.0 * x * x + x.powi(3)) / 24.0, strip, nu * strip, 0.0, 0.5 - x, 0.0];
    for k in (1..4000).step_by(2).map(|m| f64::from(m) * PI) {
        let (p, t, u) = (4.0 / k.powi(5), k / 2.0, k * (y - 0.5));
        let tanh = t.tanh();
        let ([first, second], given) = match others {
            Edge::Free => (
                [[1.0 - nu, 2.0 + (1.0 - nu) * t * tanh], [(nu - 1.0) * tanh, (1.0 + nu) * tanh - (1.0 - nu) * t]],
                nu * p,
            ),
            _ => ([[1.0, t * tanh], [1.0, 2.0 + t * tanh]], -p),
        };
        let [a, b] = [second[1], -second[0]].map(|entry| given * entry / (first[0] * second[1] - first[1] * second[0]));
        let [cosh, sinh] = [1.0, -1.0].map(|sign| ((u - t).exp() + sign * (-u - t).exp()) / (1.0 + (-k).exp()));
        let (f, slope) = (a * cosh + b * u * sinh, k * (a * sinh + b * (sinh + u * cosh)));
        let curvature = k * k * (f + 2.0 * b * cosh);
        let (sin, cos) = (k * x).sin_cos();
        let terms = [
            f * sin,
            (k * k * f - nu * curvature) * sin,
            (nu * k * k * f - curvature) * sin,
            (nu - 1.0) * k * slope * cos,
            -2.0 * b * k.powi(3) * cosh * cos,
            -2.0 * b * k.powi(3) * sinh * sin,
        ];
        sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }
    sum
}

#[test]
fn classical_plates_give_the_methods_figures() {
    let cases = [
        (all(Edge::Hinged), 0.00406293, 0.0478922, [1e-8, 1e-7]),
        (all(Edge::Clamped), 0.00126575, 0.0229103, [1e-8, 1e-7]),
        (hinged_and_free(), 0.0130948, 0.122520, [1e-7, 1e-6]),
    ];
    for (edges, w, mx, last_digits) in cases {
        let [section, _] = solve(&pressed([63, 63], edges)).sections(0.5, 0.5).unwrap();
        assert_near(section.w, w, last_digits[0]);
        assert_near(-section.m_n, mx, last_digits[1]);
    }
}

#[test]
fn classical_plates_converge_to_second_order() {
    // On a uniform mesh a free edge gives the heights an error of first order, which grading removes.
    let fine_rim = [256.0, 64.0, 16.0, 4.0].map(f64::recip);
    let [hinged, free] = [Edge::Hinged, Edge::Free].map(|others| levy(0.5, 0.5, &others));
    let cases = [
        (all(Edge::Hinged), &[][..], hinged[0], hinged[1]),
        (all(Edge::Clamped), &[], 0.00126532, 0.0229051),
        (hinged_and_free(), &fine_rim, free[0], free[1]),
    ];
    for (found, printed) in
        [hinged[0], hinged[1], free[0], free[1]].into_iter().zip([0.00406235, 0.0478864, 0.0130937, 0.122545])
    {
        assert_near(found / printed, 1.0, 4e-6);
    }
    for (edges, grade, w, mx) in cases {
        assert_second_order([31, 63, 127], |n| {
            let mut problem = pressed([n, n], edges.clone());
            problem.mesh = Mesh::graded(UNIT_SQUARE, [n + 2 * grade.len(); 2], grade).unwrap();
            let solution = solve(&problem);
            [solution.surface().height(0.5, 0.5) - w, solution.moments(0.5, 0.5).unwrap().mx - mx]
        });
    }
}

#[test]
fn moments_are_second_order_everywhere_edges_included() {
    for others in [Edge::Free, Edge::Hinged] {
        let places = [0.2, 0.33, 0.5, 0.71].map(|x| [0.0, 0.003, 0.02, 0.07, 0.26, 0.5, 1.0].map(|y| [x, y])).concat();
        let exact: Vec<_> = places.iter().map(|&[x, y]| levy(x, y, &others)).collect();
        assert_second_order([54, 90, 150], |n| {
            let solution =
                solve(&pressed([n, n * 4 / 3], [Edge::Hinged, Edge::Hinged, others.clone(), others.clone()]));
            let error = |k: usize, (&[x, y], exact): (&[f64; 2], &[f64; 6])| {
                (solution.moments(x, y).unwrap().to_array()[k] - exact[k + 1]).abs()
            };
            let [mx, my, mxy, qx, qy] =
                [0, 1, 2, 3, 4].map(|k| places.iter().zip(&exact).map(|pair| error(k, pair)).fold(0.0, f64::max));
            assert_near(qx.max(qy), 0.0, 1.0 / (n * n) as f64);
            [mx, my, mxy]
        });
    }
}

#[test]
fn biharmonic_surfaces_converge_to_second_order() {
    let dome =
        "cos(x) * (cosh(y)/2 - coth(pi/2) * y/pi * sinh(y)) + cos(y) * (cosh(x)/2 - coth(pi/2) * x/pi * sinh(x))";
    let cases = [
        (shape(dome), Region::new(-FRAC_PI_2, FRAC_PI_2, -FRAC_PI_2, FRAC_PI_2), 0.0),
        (shape("(pi/2 - x) * exp(3*x) * cos(3*y)"), Region::new(0.0, FRAC_PI_2, -PI, PI), 0.0),
        (shape("x * exp(x) * sin(y)"), UNIT_SQUARE, 0.3),
    ];
    for (known, region, poisson) in cases {
        for edge in [Edge::Slope(known.clone()), Edge::Curvature(known.clone())] {
            assert_second_order([25, 50, 100], |n| {
                let mut problem = Problem::new(Mesh::uniform(region, [n, n]).unwrap());
                (problem.edges, problem.poisson, problem.rigidity) = (all(edge.clone()), poisson, 2.0);
                let solution = solve(&problem);
                let moment_error = |[x, y]: [f64; 2]| {
                    let exact = known.derivatives(x, y);
                    (solution.moments(x, y).unwrap().my + 2.0 * (exact.zyy + poisson * exact.zxx)).abs()
                };
                let places = [[region.east, 0.1], [0.9, 0.1], [0.9, region.north]];
                [solution.compare(&known).relative_error, places.map(moment_error).iter().sum()]
            });
        }
    }
}

#[test]
fn a_graded_mesh_beats_the_paper_on_its_corner_supported_plate() {
    let mut problem = corner_supported([101, 101]);
    problem.mesh = Mesh::graded(UNIT_SQUARE, [101, 101], &[64.0, 32.0, 16.0, 8.0, 4.0, 2.0].map(f64::recip)).unwrap();
    let solution = solve(&problem);
    // The exact values of Li and others, as the paper's second table quotes them.
    let exact = [
        [0.25, 0.0, 0.008098, 0.076216, 0.0],
        [0.5, 0.0, 0.011237, 0.094329, 0.0],
        [0.0, 0.25, 0.005163, 0.0, 0.071900],
        [0.25, 0.25, 0.008934, 0.050837, 0.056157],
        [0.5, 0.25, 0.010596, 0.066909, 0.052390],
        [0.0, 0.5, 0.005797, 0.0, 0.062840],
        [0.25, 0.5, 0.007316, 0.029028, 0.052692],
        [0.5, 0.5, 0.008052, 0.037900, 0.049495],
    ];
    for [x, y, w, mx, my] in exact {
        let moments = solution.moments(x, y).unwrap();
        assert_near(solution.surface().height(x, y), w, 4e-6);
        assert_near(moments.mx, mx, 3e-5);
        assert_near(moments.my, my, 3e-5);
    }
}

#[test]
fn a_point_force_bends_a_hinged_plate_as_naviers_series_says() {
    let (at, probe) = ([0.31, 0.58], [0.7, 0.45]);
    let term = |m: i32, n: i32| {
        let [kx, ky] = [m, n].map(|k| f64::from(k) * PI);
        let mode = |[x, y]: [f64; 2]| (kx * x).sin() * (ky * y).sin();
        4.0 * mode(at) * mode(probe) / (kx * kx + ky * ky).powi(2)
    };
    let exact: f64 = (1..400).flat_map(|m| (1..400).map(move |n| term(m, n))).sum();
    assert_second_order([20, 40, 80], |n| {
        let mut problem = unit_square([n, n]);
        (problem.edges, problem.rigidity) = (all(Edge::Hinged), 5.0);
        problem.loads.push(Load::Force { at, force: 5.0 });
        [solve(&problem).surface().height(probe[0], probe[1]) - exact]
    });
}

#[test]
fn a_force_on_the_free_corner_twists_a_plate_evenly() {
    for n in [20, 80] {
        let mut problem = unit_square([n, n]);
        problem.poisson = 0.3;
        problem.supports = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(Support::At).into();
        problem.loads.push(Load::Force { at: [1.0, 1.0], force: 1.0 });
        let (solution, h) = (solve(&problem), 1.0 / n as f64);
        // The exact plate is w = F x y / (2 D (1 - ν)).
        assert_near(solution.surface().height(1.0, 1.0), 1.0 / 1.4, h);
        for [x, y] in [[0.5, 0.5], [0.3, 0.0], [1.0, 0.6]] {
            assert_near(solution.moments(x, y).unwrap().mxy, -0.5, 2.0 * h * h);
        }
        for (found, expected) in solution.reactions().supports.iter().zip([1.0, -1.0, -1.0]) {
            assert_near(*found, expected, 1e-10);
        }
    }
}

#[test]
fn a_long_cantilever_keeps_its_digits() {
    let mut problem = Problem::new(Mesh::uniform(Region::new(0.0, 10.0, 0.0, 0.01), [Mesh::MAX_SIDE, 2]).unwrap());
    (problem.edges[0], problem.loads) = (Edge::Clamped, vec![Load::Pressure(1.0.into())]);
    assert_near(solve(&problem).surface().height(10.0, 0.0), 1e4 / 8.0, 1e-6);
}
