//! Plates whose exact solutions are known, each turned and shifted at random against its mesh.

use super::{placing::*, *};

const CIRCLE: Ring = Ring::Curve(|t| [(TAU * t).cos(), (TAU * t).sin()]);

/// The greatest errors of the height and of the moments, on the edges and all over the plate, over their greatest values.
fn errors(problem: &Problem, placing: Placing, rings: &[&Ring], exact: &Shape) -> [f64; 2] {
    let (solution, exact) = (solve(problem), placing.shape(exact.clone()));
    assert_balanced(&solution);
    assert_eq!(solution.warnings(), []);
    let region = problem.mesh.region();
    let scattered = (0..1500).map(|k| {
        let shares = [0.754_877_666, 0.569_840_291].map(|step| (f64::from(k) * step).fract());
        [0, 1].map(|axis| region.low()[axis] + shares[axis] * region.extent()[axis])
    });
    let inside = scattered.filter(|&[x, y]| solution.surface().height(x, y).is_finite());
    let (mut errors, mut greatest) = ([0.0_f64; 2], [0.0_f64; 2]);
    for [x, y] in rings.iter().flat_map(|ring| ring.places()).map(|at| placing.turned(at)).chain(inside) {
        let (d, moments) = (exact.derivatives(x, y), solution.moments(x, y).unwrap());
        let rigidity = problem.varying_rigidity.as_ref().map_or(1.0, |shape| shape.derivatives(x, y).z);
        let expected =
            [d.zxx + NU * d.zyy, d.zyy + NU * d.zxx, (1.0 - NU) * d.zxy].map(|curvature| -rigidity * curvature);
        let pairs = [moments.mx, moments.my, moments.mxy].into_iter().zip(expected).map(|pair| (1, pair));
        for (k, (found, expected)) in pairs.chain([(0, (solution.surface().height(x, y), d.z))]) {
            assert!(found.is_finite() && expected.is_finite());
            (errors[k], greatest[k]) = (errors[k].max((found - expected).abs()), greatest[k].max(expected.abs()));
        }
    }
    [0, 1].map(|k| errors[k] / greatest[k])
}

#[track_caller]
fn assert_smooth_plate(ring: &Ring, width: f64, edge: Edge, exact: &Shape, limits: &[[f64; 2]]) {
    assert_within(limits, 1.6, |placing, count| {
        errors(&placing.problem(ring, std::slice::from_ref(&edge), width / count as f64), placing, &[ring], exact)
    });
}

#[test]
fn a_clamped_circle() {
    let limits = [[2.4e-4, 3e-3], [3e-5, 1.2e-3], [3e-6, 3e-4]];
    assert_smooth_plate(&CIRCLE, 2.0, Edge::Clamped, &shape("(1 - x^2 - y^2)^2 / 64"), &limits);
}

#[test]
fn a_hinged_circle() {
    let limits = [[6e-4, 3e-3], [1.5e-4, 9e-4], [3e-5, 2.1e-4]];
    assert_smooth_plate(&CIRCLE, 2.0, Edge::Hinged, &shape("(1 - x^2 - y^2) * (5.3 / 1.3 - x^2 - y^2) / 64"), &limits);
}

#[test]
fn a_clamped_ellipse() {
    let exact = shape("(1 - x^2 - (y / 0.6)^2)^2 / (24 + 24 / 0.6^4 + 16 / 0.6^2)");
    assert_smooth_plate(
        &Ring::Curve(ellipse),
        2.0,
        Edge::Clamped,
        &exact,
        &[[1.2e-3, 9e-3], [1.5e-4, 2.4e-3], [2.1e-5, 6e-4]],
    );
}

#[test]
fn a_hinged_annulus_with_a_free_hole() {
    let exact = "0.047518984025 - 0.063143984025 * S - (0.03417765495 + 0.02 * S) * ln(S) / 2 + S^2 / 64";
    let (exact, hole) =
        (shape(&exact.replace('S', "(x^2 + y^2)")), Ring::Curve(|t| [0.4 * (TAU * t).cos(), 0.4 * (TAU * t).sin()]));
    assert_within(&[[2.7e-4, 3e-2], [9e-5, 9e-3], [2.1e-5, 2.4e-3]], 1.6, |placing, count| {
        let mut problem = placing.problem(&CIRCLE, &[Edge::Hinged], 2.0 / count as f64);
        problem.openings.push(placing.outline(&hole));
        errors(&problem, placing, &[&CIRCLE, &hole], &exact)
    });
}

#[test]
fn a_hinged_square() {
    // Lévy's series.
    let term = |m: i32| {
        "2 / K^5 * (K * Y * sinh(K * Y) - (2 + K / 2 * tanh(K / 2)) * cosh(K * Y)) / cosh(K / 2) * sin(K * x)"
            .replace('K', &format!("({m} * pi)"))
    };
    let series: Vec<String> = (1..120).step_by(2).map(term).collect();
    let exact = shape(&format!("(x^4 - 2 * x^3 + x) / 24 + {}", series.join(" + ").replace('Y', "(y - 0.5)")));
    assert_smooth_plate(&square(), 1.0, Edge::Hinged, &exact, &[[1.5e-3, 2.4e-2], [3e-4, 6e-3], [9e-5, 2.7e-3]]);
}

#[test]
fn a_hinged_triangle() {
    let ring = Ring::Polygon(regular(3).into_iter().map(|at| at.map(|t| t * 2.0 / 3.0)).collect());
    let exact = shape("(x^3 - 3 * x * y^2 - x^2 - y^2 + 4 / 27) * (4 / 9 - x^2 - y^2) / 64");
    assert_smooth_plate(
        &ring,
        2.0 / 3.0_f64.sqrt(),
        Edge::Hinged,
        &exact,
        &[[2.4e-3, 3e-2], [6e-4, 9e-3], [1.5e-4, 1.8e-3]],
    );
}

#[test]
fn a_star_matched_in_slope_or_in_moment() {
    let exact =
        shape("exp(x) * (x * cos(y) + y * sin(y)) + 0.5 * sin(2 * x) * cosh(2 * y) - 0.3 * cos(2 * x) * sinh(2 * y)");
    let check = |matched: fn(Shape) -> Edge, limits: &[[f64; 2]]| {
        assert_within(limits, 1.6, |placing, count| {
            let mut problem =
                placing.problem(&Ring::Curve(star), &[matched(placing.shape(exact.clone()))], 2.0 / count as f64);
            problem.loads.clear();
            errors(&problem, placing, &[&Ring::Curve(star)], &exact)
        });
    };
    check(Edge::Slope, &[[1.5e-5, 6e-3], [2.4e-6, 1.8e-3], [3e-7, 3e-4]]);
    check(Edge::Curvature, &[[3e-5, 6e-3], [1.2e-5, 1.5e-3], [3e-6, 3e-4]]);
}

/// The plate whose height is a polynomial in r².
fn radial(terms: &[f64]) -> Shape {
    shape(
        &terms
            .iter()
            .enumerate()
            .map(|(m, term)| format!("{term:e} * (x^2 + y^2)^{m}"))
            .collect::<Vec<_>>()
            .join(" + "),
    )
}

#[test]
fn a_clamped_circle_on_a_foundation() {
    // Kelvin's functions, by their series: the Laplacian of r²ᵐ is 4 m² r²ᵐ⁻².
    let series = |first: [f64; 2]| {
        let mut terms = first.to_vec();
        (2..16).for_each(|m| terms.push(-200.0 * terms[m - 2] / (4.0 * (m * (m - 1)) as f64).powi(2)));
        terms
    };
    let (ber, bei) = (series([1.0, 0.0]), series([0.0, 1.0]));
    let at_edge =
        |terms: &[f64]| [terms.iter().sum::<f64>(), terms.iter().enumerate().map(|(m, term)| m as f64 * term).sum()];
    let ([a, a_slope], [b, b_slope]) = (at_edge(&ber), at_edge(&bei));
    let mut terms: Vec<f64> = ber
        .iter()
        .zip(&bei)
        .map(|(ber, bei)| (a_slope * bei - b_slope * ber) / (a * b_slope - b * a_slope) / 200.0)
        .collect();
    terms[0] += 1.0 / 200.0;
    assert_near(terms[0], 0.0049824, 1e-7);
    assert_within(&[[1.5e-3, 1.2e-2], [3e-4, 2.4e-3]], 1.6, |placing, count| {
        let mut problem = placing.problem(&CIRCLE, &[Edge::Clamped], 2.0 / count as f64);
        problem.foundation = Some(200.0.into());
        errors(&problem, placing, &[&CIRCLE], &radial(&terms))
    });
}

#[test]
fn a_clamped_circle_of_varying_rigidity() {
    // With D = 1 + s, s = r², and a slope of r g(s), equilibrium is (1 + s) (4 s g" + 8 g') + 4 s g' + 2 (1 + ν) g = 1/2.
    // Its series in u = s / (1 + s), which converges on the whole plate, follows from
    // 4 u (1 - u)² g" + (1 - u) (8 - 4 u) g' + 2 (1 + ν) g = 1/2.
    let mut free = vec![0.0, 1.0];
    for k in 0..50 {
        let (m, before, own) = (k as f64, free[k], free[k + 1]);
        free.push(
            ((8.0 * m * (m - 1.0) + 12.0 * m - 2.0 * (1.0 + NU)) * own - 4.0 * (m - 1.0).powi(2) * before)
                / (4.0 * (m + 1.0) * (m + 2.0)),
        );
    }
    let free = move |s: f64| free[1..].iter().rev().fold(0.0, |sum, term| sum * s / (1.0 + s) + term);
    let g = move |s: f64| (1.0 - free(s) / free(1.0)) / (4.0 * (1.0 + NU));
    let exact = Shape::new(move |x, y| {
        let (s, mut found) = (x * x + y * y, Derivatives::default());
        let simpson = (0..=40).map(|k| {
            g(s + (1.0 - s) * f64::from(k) / 40.0) * if k % 40 == 0 { 1.0 } else { f64::from(2 + 2 * (k % 2)) }
        });
        let rate = (g(s + 1e-5) - g(s - 1e-5)) / 1e-5;
        found.z = -simpson.sum::<f64>() * (1.0 - s) / 240.0;
        (found.zxx, found.zxy, found.zyy) = (g(s) + x * x * rate, x * y * rate, g(s) + y * y * rate);
        found
    });
    assert_near(exact.derivatives(0.0, 0.0).z, 0.0108416, 1e-7);
    assert_within(&[[1.8e-3, 1.2e-2], [6e-4, 9e-3]], 1.6, |placing, count| {
        let mut problem = placing.problem(&CIRCLE, &[Edge::Clamped], 2.0 / count as f64);
        problem.varying_rigidity = Some(shape("1 + x^2 + y^2"));
        errors(&problem, placing, &[&CIRCLE], &exact)
    });
}

#[test]
fn natural_frequencies() {
    let check = |ring: Ring, width: f64, edge: Edge, exact: [f64; 3], limits: [[f64; 3]; 2]| {
        assert_within(&limits, 1.5, |placing, count| {
            let mut problem = placing.problem(&ring, std::slice::from_ref(&edge), width / count as f64);
            (problem.mass, problem.rigidity, problem.modes) = (Some(5.0.into()), 5.0, 3);
            let solution = solve(&problem);
            [0, 1, 2].map(|k| TAU * solution.modes()[k].frequency / exact[k] - 1.0)
        });
    };
    check(
        square(),
        1.0,
        Edge::Hinged,
        [2.0, 5.0, 5.0].map(|k| k * PI * PI),
        [[6e-4, 2e-3, 2e-3], [1.5e-4, 5e-4, 5e-4]],
    );
    check(CIRCLE, 2.0, Edge::Clamped, [10.215826, 21.260398, 21.260398], [[9e-4, 2e-3, 2e-3], [2.4e-4, 5e-4, 5e-4]]);
}

#[test]
fn shears_reach_the_edge() {
    let solution = solve(&disc(Edge::Clamped, 64));
    for radius in [0.3, 0.9, 0.94, 0.97, 0.99, 1.0] {
        let error = |[x, y]: [f64; 2]| {
            let moments = solution.moments(radius * x, radius * y).unwrap();
            (moments.qx + radius * x / 2.0).hypot(moments.qy + radius * y / 2.0)
        };
        let worst = regular(97).into_iter().map(error).fold(0.0, f64::max);
        assert_near(worst, 0.0, if radius <= 0.9 { 5e-4 } else { 0.02 });
    }
}
