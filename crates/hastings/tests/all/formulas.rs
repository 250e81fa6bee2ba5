//! Curves in parts, functions with no name, and formulas whose steep parts cancel.

use hastings::ErrorKind;
use hastings::expr::Expr;

use super::*;

const SRGB: &str = "x <= 0.04045 ? x/12.92 : ((x+0.055)/1.055)^2.4";

fn fit(function: &str, interval: &str, degree: u32) -> Approximation {
    let fit = request(function, interval, Shape::Degree(degree)).run().unwrap();
    assert_best(&fit);
    fit
}

fn refusal(function: &str, interval: &str) -> String {
    let run = || Request::new(Problem::parse(function, interval)?, Shape::Degree(3)).run();
    run().unwrap_err().to_string()
}

#[test]
fn conditions_are_read_in_each_spelling() {
    let parse = |text: &str| Expr::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    for text in
        ["(x <= 1) ? x : 2", "x if x ≤ 1 else 2", "x if (1 >= x) else 2", "np.where(x <= 1, x, 2)"]
    {
        assert_eq!([0.5, 1.0, 1.5].map(|x| parse(text).eval_f64(x)), [0.5, 1.0, 2.0], "{text}");
    }
    let sign = parse("1 + (x < 0 ? -1 : x > 0 ? 1 : 0)");
    assert_eq!([-3.0, 0.0, 3.0].map(|x| sign.eval_f64(x)), [0.0, 1.0, 2.0]);
    for text in [
        "x < 1",
        "x < 1 ? 2",
        "0 < x < 1 ? 1 : 0",
        "x > 0 && x < 1 ? 1 : 0",
        "x ? 1 : 0",
        "where(x, 1, 0)",
    ] {
        assert!(Expr::parse(text).unwrap_err().help().unwrap().contains("x < 0"), "{text}");
    }
    let deep = "x<0?0:".repeat(500) + "x";
    assert_eq!(Expr::parse(&deep).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn the_srgb_curve_is_fitted_however_it_is_written() {
    let held = request(SRGB, "0:1", Shape::Degree(4)).fix(0, Exact::ZERO).run().unwrap();
    assert_best(&held);
    assert_close(&held.error.upper, "4.88e-4", 1e-3);
    for function in [
        SRGB,
        "max(x/12.92, min(2*x^2, ((x+0.055)/1.055)^2.4))",
        "min(x,0.04045)/12.92 + ((max(x,0.04045)+0.055)/1.055)^2.4 - (0.09545/1.055)^2.4",
    ] {
        let fit =
            Request::new(problem(function, "0:1").relative(), Shape::Rational(3, 2)).run().unwrap();
        assert_best(&fit);
        assert_close(&fit.error.upper, "1.6296e-2", 1e-4);
    }
}

/// Beside a jump no continuous function does better than half of it.
#[test]
fn every_value_at_a_jump_counts() {
    for (function, interval, half) in [
        ("x < 0.3 ? x : x + 1", "0:1", "0.5"),
        ("exp(x) < 2 ? x : x + 1", "0:1", "0.5"),
        ("x < pi/4 ? x : x + 1", "0:1", "0.5"),
        ("x == 0.3 ? 3.3 : x", "0:1", "1.5"),
        ("x > 0 ? x : 5", "0:1", "2.5"),
        ("x < 1 ? x : 5", "0:1", "2"),
        ("(x-0.5)^2 > 0 ? x : 1.5", "0:1", "0.5"),
    ] {
        let fit = fit(function, interval, 2);
        assert_close(&fit.error.upper, half, 1e-6);
        assert!(fit.notes[0].contains("jumps by"), "{function}");
    }
    // A branch need be defined only where it is taken.
    assert!(fit("x > 0 ? sqrt(x) : 0", "-1:1", 4).error.upper < exact("0.2"));
    assert!(fit("x >= 0 ? x : log(-1)", "0:1", 1).error.upper < exact("1e-30"));
    assert!(refusal("x < 1 ? sqrt(x) : 2", "-1:2").contains("undefined from x = -1 to x = 0"));
    assert!(refusal("sin(1/x) < 0 ? 1 : 2", "0:1").contains("conditions"));
}

#[test]
fn pieces_break_at_the_joins_and_include_their_starts() {
    let in_pieces =
        |function, count| request(function, "-3:3", Shape::Degree(2)).pieces(count).run().unwrap();
    assert!(in_pieces("abs(x) < 1 ? x^2/2 : abs(x) - 1/2", 3).error.upper.is_zero());
    let step = in_pieces("x < 0.1 ? 0 : 1 + x", 2);
    assert!(step.error.upper < exact("1e-20"));
    let saved = Approximation::from_json(&step.to_json()).unwrap();
    assert!(
        hastings::fit::check_again(&saved.problem, &saved).unwrap().error.upper < exact("1e-20")
    );
    // Here the start of the second piece belongs to the first part.
    assert_close(&in_pieces("x <= 0.1 ? 0 : 1 + x", 2).error.upper, "0.55", 1e-5);
}

#[test]
fn a_definition_has_the_error_of_the_function_that_it_names() {
    for (defined, named, interval) in [
        ("inverse(x*exp(x), 0, 1)", "lambertw(x)", "0:e"),
        ("inverse(cos(x), 0, pi)", "acos(x)", "-1:0.5"),
        ("inverse(tan(x), -pi/2, pi/2)", "atan(x)", "-2:3"),
        ("inverse(ndtr(x), -9, 9)", "ndtri(x)", "0.01:0.7"),
        ("inverse(x < 0 ? x : 2*x, -5, 5)", "min(x, x/2)", "-1:2"),
        ("inverse(integral(exp(x), 0), -1, 3)", "log1p(x)", "0:1"),
        ("integral(exp(-x^2), 0)", "erf(x)*sqrt(pi)/2", "-1:3"),
        ("integral(1/sqrt(x), 0)", "2*sqrt(x)", "0:1"),
        ("integral(j1(x), 2)", "j0(2) - j0(x)", "-1:9"),
        ("integral(x < 0.3 ? 0 : 1, 0)", "max(x - 0.3, 0)", "0:1"),
        ("erfc(x)*exp(x^2)", "erfcx(x)", "0:100"),
        ("log(erfc(x))", "log(erfcx(x)) - x^2", "-6:200"),
        ("log(1 + exp(x))", "softplus(x)", "-3000:2000"),
    ] {
        let [found, wanted] =
            [defined, named].map(|function| fit(function, interval, 5).error.upper);
        assert_close(&found, &wanted.to_string(), 1e-5);
    }
}

#[test]
fn a_formula_with_no_inverse_is_refused_with_the_place() {
    for (function, cause) in [
        ("inverse(sin(x), 0, 3)", "turns at x = 1.5707963"),
        ("inverse(x^3 - 1e-6*x, -1, 1)", "turns at x = -0.00057735027"),
        ("inverse(tan(x), 0, 3)", "jumps back at x = 1.5707963"),
        ("inverse(x < 0.25 ? x : x - 1e-9, 0, 1)", "jumps back at x = 0.25"),
        ("inverse(max(x, 0), -1, 1)", "flat"),
        ("inverse(log(x), -2, -1)", "undefined"),
        ("inverse(x/4, 0, 1)", "undefined from x = 0.25 to x = 0.5"),
        ("integral(1/x, -1)", "no value"),
    ] {
        let message = refusal(function, "0.1:0.5");
        assert!(message.contains(cause), "{function}: {message}");
    }
}

/// Abramowitz and Stegun's 9.8.1 has these powers, and an error of 1.6e-7.
#[test]
fn a_bessel_function_is_fitted_like_any_other() {
    let fit = Request::new(problem("i0(x)", "0:3.75").relative(), Shape::Degree(12))
        .even()
        .run()
        .unwrap();
    assert_best(&fit);
    assert_close(&fit.error.upper, "1.17e-8", 5e-3);
}
