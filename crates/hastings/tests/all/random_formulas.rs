//! No point may have an error above a proved bound. The errors here come from `libm`, which shares
//! nothing with the prover.

use hastings::approximation::Method;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::*;

fn formula() -> impl Strategy<Value = String> {
    const FUNCTIONS: [&str; 27] = [
        "sqrt", "cbrt", "exp", "exp2", "exp10", "expm1", "log", "log2", "log10", "log1p", "sin",
        "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh",
        "abs", "erf", "erfc", "gamma", "lgamma",
    ];
    let leaf = prop_oneof![3 => Just("x".to_owned()), 1 => (-20..30).prop_map(|tenths| format!("({tenths}/10)")), 2 => (-20..30).prop_map(|tenths| format!("(x+{tenths}/10)"))];
    leaf.prop_recursive(4, 10, 2, |inner| {
        prop_oneof![
            3 => (prop::sample::select(&FUNCTIONS), inner.clone()).prop_map(|(name, a)| format!("{name}({a})")),
            3 => (inner.clone(), prop::sample::select(&["+", "-", "*", "/"]), inner.clone()).prop_map(|(a, sign, b)| format!("({a}{sign}{b})")),
            1 => (inner, prop::sample::select(&["2", "3", "-1", "1.5", "x"])).prop_map(|(a, power)| format!("({a})^({power})")),
        ]
    })
}

/// Set `HASTINGS_CASES` for a longer run.
#[test]
fn no_point_exceeds_a_proved_bound() {
    let cases = std::env::var("HASTINGS_CASES").map_or(250, |count| count.parse().unwrap());
    let shape = prop_oneof![3 => (0..7u32).prop_map(Shape::Degree), 1 => (0..3u32, 1..3u32).prop_map(|(m, n)| Shape::Rational(m, n)), 1 => prop::sample::subsequence(vec![0, 1, 2, 3, 4, 5, 7], 1..5).prop_map(Shape::Powers)];
    let method = prop::sample::select(&[
        Method::Minimax,
        Method::Minimax,
        Method::Minimax,
        Method::Chebyshev,
        Method::Interpolation,
        Method::LeastSquares,
    ]);
    let case = (formula(), -4..6i32, 1..6i32, shape, method, prop::bool::weighted(0.3));
    let (mut runner, mut proved) = (TestRunner::deterministic(), 0);
    for _ in 0..cases {
        let (function, start, length, shape, method, relative) =
            case.new_tree(&mut runner).unwrap().current();
        let (low, high) = (f64::from(start) / 4.0, f64::from(start + length) / 4.0);
        let name = format!("{function} on {low}:{high}, {shape:?}, {method}, relative {relative}");
        let plain = problem(&function, &format!("{low}:{high}"));
        let method = if matches!(shape, Shape::Rational(..)) { Method::Minimax } else { method };
        let Ok(fit) = Request::new(if relative { plain.relative() } else { plain }, shape)
            .method(method)
            .run()
        else {
            continue;
        };
        if fit.error.known != Known::Proved {
            continue;
        }
        proved += 1;
        let (f, upper) = (&fit.problem.function, fit.error.upper.to_f64());
        assert!(
            fit.best_possible
                .iter()
                .chain([&fit.error.lower])
                .all(|bound| *bound <= fit.error.upper),
            "{name}"
        );
        for x in (0..300).map(|k| low + (high - low) * (f64::from(k) + 0.377) / 300.0) {
            let (value, p) =
                (f.eval_f64(x), fit.pieces[0].eval(&Exact::from_f64(x).unwrap()).unwrap().to_f64());
            // What rounding does to the reference is judged by how a small step moves it.
            let noise = (f.eval_f64(x * (1.0 + 1e-12)) - value).abs() + 1e-11 * (1.0 + value.abs());
            let allowed = upper * if relative { value.abs() + noise } else { 1.0 };
            assert!(!value.is_finite() || (p - value).abs() <= allowed + noise, "{name} at {x}");
        }
    }
    assert!(proved > cases / 3, "only {proved} were proved");
}
