//! Formulas: what they mean, their derivatives, and text that is none.

use std::f64::consts::{E, PI};

use fairplate::{Expression, ExpressionError};
use proptest::prelude::*;

fn parse(text: &str) -> Result<Expression, ExpressionError> {
    text.parse()
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("2 ** -1 * x", 1.5),
        ("1 - x - y", -4.0),
        ("12 / x / y", 2.0),
        ("(y - x)^3 + --1", 0.0),
        ("1.5e1 + .5 + 2.E-1", 15.7),
        ("2 * e + pi", 2.0 * E + PI),
        ("y^x + 2^y", 12.0),
        ("max(x, y) * min(x, y) + step(x - 3) + sign(-y) + abs(-x)", 8.5),
        ("atan2(0, -x) + hypot(x, 4) + log10(1000) + log(e)", PI + 9.0),
    ];
    for (text, expected) in cases {
        let found = parse(text).unwrap().derivatives(3.0, 2.0).z;
        assert!((found - expected).abs() < 1e-14, "{text} gives {found}");
    }
    assert_eq!(parse("-pi/2").unwrap().constant(), Some(-PI / 2.0));
    assert_eq!(parse("2 + x").unwrap().constant(), None);
}

#[test]
fn derivatives_match_differences() {
    let unary = "sin cos tan asin acos atan sinh cosh tanh coth exp ln log10 sqrt abs".split(' ');
    let others = ["x^y", "x^2.5 / (1 + y)", "atan2(y, x)", "atan2(x, -y)", "hypot(x, y)", "max(x * y, x^3)"];
    for text in unary.map(|name| format!("{name}(x * y + x^2 / 2)")).chain(others.map(String::from)) {
        let (formula, h) = (parse(&text).unwrap(), 1e-4);
        let z = |i: f64, j: f64| formula.derivatives(0.4 + i * h, 0.7 + j * h).z;
        let exact = formula.derivatives(0.4, 0.7);
        let pairs = [
            (exact.zx, (z(1.0, 0.0) - z(-1.0, 0.0)) / (2.0 * h)),
            (exact.zy, (z(0.0, 1.0) - z(0.0, -1.0)) / (2.0 * h)),
            (exact.zxx, (z(1.0, 0.0) - 2.0 * exact.z + z(-1.0, 0.0)) / (h * h)),
            (exact.zyy, (z(0.0, 1.0) - 2.0 * exact.z + z(0.0, -1.0)) / (h * h)),
            (exact.zxy, (z(1.0, 1.0) - z(1.0, -1.0) - z(-1.0, 1.0) + z(-1.0, -1.0)) / (4.0 * h * h)),
        ];
        assert!(pairs.iter().all(|(a, b)| (a - b).abs() < 1e-6 * (1.0 + a.abs())), "{text}: {pairs:?}");
    }
}

#[test]
fn powers_are_smooth_at_zero() {
    let found = parse("x^0 + x^1 + x^2 + x^2.5 + sqrt(0) * x").unwrap().derivatives(0.0, 0.0);
    assert_eq!([found.z, found.zx, found.zxx], [1.0, 1.0, 2.0]);
}

#[test]
fn an_error_points_at_its_cause() {
    let cases = [
        ("", 0, "ends too soon"),
        ("2x", 1, "an operator"),
        ("1 + sinn(x)", 4, "\"sinn\" is unknown"),
        ("cos(x", 5, "add \")\""),
        ("cos x", 4, "needs \"(\""),
        ("1.2.3", 0, "not a number"),
        ("max(x)", 5, "needs \",\""),
        ("x − y", 2, "\"−\""),
    ];
    for (text, offset, phrase) in cases {
        let error = parse(text).unwrap_err();
        assert!(error.offset == offset && error.message.contains(phrase), "{text}: {error:?}");
    }
}

#[test]
fn nesting_and_length_have_limits() {
    let nested = |depth: usize| format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
    assert!(parse(&nested(Expression::MAX_DEPTH)).is_ok());
    for text in [nested(Expression::MAX_DEPTH + 1), "-".repeat(50_000), "x^".repeat(30_000), "sin(".repeat(20_000)] {
        assert!(parse(&text).unwrap_err().message.contains("nests deeper"));
    }
    assert_eq!(parse(&"+x".repeat(50_000)).unwrap().derivatives(1.0, 0.0).zx, 50_000.0);
    assert!(parse(&"+x".repeat(50_001)).unwrap_err().message.contains("longer than"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 5000, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_text_is_a_formula_or_an_error(
        text in prop_oneof![".{0,30}", r"([-+*/^(), xye.0-9π]|sin\(|max\(|pi|\*\*){0,12}"],
    ) {
        match parse(&text) {
            Ok(formula) => {
                let bracketed = parse(&format!("({text}) * 1")).unwrap();
                let [plain, same] = [formula, bracketed].map(|formula| formula.derivatives(0.3, -2.0).z);
                prop_assert!(plain == same || (plain.is_nan() && same.is_nan()));
            }
            Err(error) => prop_assert!(text.is_char_boundary(error.offset)),
        }
    }
}
