//! Problems that need an expert's tricks elsewhere, and those that must be refused.

use hastings::ErrorKind;
use hastings::approximation::{Measure, Polynomial};
use hastings::prove::largest_error;

use super::*;

#[test]
fn awkward_functions_get_the_best_polynomial_with_a_proof() {
    for (function, on, degree) in [
        ("sqrt(abs(x^2-2))", "0:2", 8),
        ("cbrt(x)", "-1:1", 9),
        ("abs(sin(x))", "1:5", 9),
        ("abs(x-0.3)", "-1:1", 30),
        ("x*log(x)", "0:1", 7),
        ("x^x", "0:1", 7),
        ("x^pi", "0:1", 7),
        ("(1-x)^0.1", "0:1", 3),
        ("exp(-1/x^2)", "-1:1", 10),
        ("sqrt(cos(x))", "0:pi/2", 6),
        ("sqrt(2-x^2)", "0:sqrt(2)", 6),
        ("1/gamma(x)", "-2:2", 12),
        ("max(x,0)", "-1:1", 6),
        ("exp(x)", "0:1000", 10),
        ("1/(1+exp(-1000x))", "-1:1", 21),
        ("sin(x)", "1e22:1e22+1", 10),
        ("exp(x)", "1:1+1e-50", 3),
        ("1/x-1/tan(x)", "-1:2", 7),
        ("abs(x)", "-1:1", 120),
        ("sin(x)/(x-pi)", "2:4", 5),
        ("sin(x)^30/x^30", "-0.5:1", 2),
        ("(cos(x)-1+x^2/2-x^4/24+x^6/720-x^8/40320+x^10/3628800)/x^12", "-0.5:1", 4),
        ("x^115*x^-10-1", "-0.5:1", 2),
        ("exp(x^53/x^52)", "-0.5:1", 2),
    ] {
        assert_best(&request(function, on, Shape::Degree(degree)).run().unwrap());
    }
}

#[test]
fn any_powers_will_do() {
    for (function, powers) in [
        ("exp(x)", vec![1, 3, 5]),
        ("exp(x)", vec![2, 5, 11, 40]),
        ("sin(x)", vec![0, 2, 4]),
        ("cos(x)", vec![1, 2]),
        ("sqrt(x+1)", vec![0, 3, 6]),
    ] {
        assert_best(&request(function, "-1:1", Shape::Powers(powers)).run().unwrap());
    }
}

#[test]
fn zeros_are_kept_exactly_under_relative_error() {
    for (function, on, zeros) in [
        ("sin(pi*x)", "-1:1", &["-1", "0", "1"][..]),
        ("log(3x)", "0.25:0.5", &["1/3"]),
        ("lgamma(x)", "0.5:2.5", &["1", "2"]),
        ("1-cos(x)", "-1:2", &["0"]),
    ] {
        let fit = Request::new(problem(function, on).relative(), Shape::Degree(9)).run().unwrap();
        assert_best(&fit);
        assert!(
            zeros.iter().all(|zero| fit.polynomial().eval(&exact(zero)).is_zero()),
            "{function}"
        );
    }
    let nearly = Polynomial::new(vec![0, 1], vec![exact("-1"), exact("1.0000000001")]).unwrap();
    assert!(
        largest_error(&problem("log(x)", "0.5:2").relative(), &nearly, None)
            .unwrap_err()
            .to_string()
            .contains("unbounded at x = 1")
    );
}

#[test]
fn a_weight_may_vanish_or_have_a_pole_at_a_zero() {
    let weighted = |function, on, weight: &str| {
        problem(function, on).with_measure(Measure::Weighted(weight.parse().unwrap()))
    };
    assert_best(&Request::new(weighted("exp(x)", "-1:1", "x"), Shape::Degree(5)).run().unwrap());
    let by_weight = Request::new(weighted("sin(x)", "0:pi/2", "1/sin(x)"), Shape::Degree(9))
        .odd()
        .run()
        .unwrap();
    assert_close(&by_weight.error.upper, "5.31399266e-9", 1e-6);
}

#[test]
fn a_narrow_spike_is_found() {
    let zero = Polynomial::new(vec![0], vec![Exact::ZERO]).unwrap();
    let error = largest_error(&problem("exp(-((x-0.3123)/1e-7)^2)", "0:1"), &zero, None).unwrap();
    assert_close(&error.upper, "1", 1e-6);
    assert_close(&error.at, "0.3123", 1e-8);
}

#[test]
fn degenerate_problems_have_plain_answers() {
    let coefficients = |function, degree| {
        request(function, "-1:1", Shape::Degree(degree))
            .run()
            .unwrap()
            .polynomial()
            .coefficients()
            .to_vec()
    };
    assert_eq!(coefficients("sin(x)^2+cos(x)^2", 2), ["1", "0", "0"].map(exact));
    assert_eq!(coefficients("sin(x)^2+cos(x)^2-1", 1), ["0", "0"].map(exact));
    assert_eq!(coefficients("sin(40x)", 3), ["0"; 4].map(exact));
    assert!(
        request("1/(1+25x^2)", "-1:1", Shape::Rational(3, 3)).run().unwrap().error.upper.is_zero()
    );
}

#[test]
fn hard_rational_problems_end_level() {
    // The error of |x| at degree 20 is from Varga, Ruttan and Carpenter's table.
    assert_close(
        &request("abs(x)", "-1:1", Shape::Rational(20, 20)).run().unwrap().error.upper,
        "4.8759575e-6",
        1e-6,
    );
    for (function, on, above, below) in [
        ("abs(x-0.3)", "-1:1", 6, 6),
        ("exp(-x)", "0:100", 8, 8),
        ("cos(x-1)", "0:2", 3, 3),
        ("sin(x)", "0:20", 6, 6),
        ("sin(10x)", "-1:1", 3, 3),
        ("asin(x)", "-1:1", 7, 6),
        ("x*log(x)", "0:1", 5, 5),
        ("exp(x)", "-1:1", 0, 5),
        ("1/(1+exp(-x))", "-6:6", 4, 4),
    ] {
        assert_best(&request(function, on, Shape::Rational(above, below)).run().unwrap());
    }
    let pinned = request("exp(x)", "-1:1", Shape::Rational(2, 2)).fix(0, Exact::ONE).run().unwrap();
    assert_best(&pinned);
    assert_eq!(pinned.pieces[0].eval(&Exact::ZERO), Some(Exact::ONE));
}

#[test]
fn a_zero_of_the_denominator_is_reported() {
    let polynomial = |coefficients: &[&str]| {
        Polynomial::new(
            (0..coefficients.len() as u32).collect(),
            coefficients.iter().map(|text| exact(text)).collect(),
        )
        .unwrap()
    };
    let error = largest_error(
        &problem("1", "0:1"),
        &polynomial(&["1"]),
        Some(&polynomial(&["0.09", "-0.6", "1"])),
    )
    .unwrap_err();
    assert!(error.to_string().contains("denominator is zero at x = 0.3,"), "{error}");
}

#[test]
fn what_cannot_be_enclosed_is_called_sampled() {
    let fit = request("sin(x^2-2)/(x^2-2)", "0:2", Shape::Degree(6)).run().unwrap();
    assert_eq!((fit.error.known, fit.best_possible), (Known::Sampled, None));
    assert!(fit.notes[0].contains("1.4142136"));
}

#[test]
fn refusals_name_the_cause_and_the_place() {
    for (problem, expected) in [
        (problem("log(x)", "0:1"), "unbounded at x = 0,"),
        (problem("log(x)", "-1:1"), "undefined from x = -1 to x = 0,"),
        (problem("asin(x)", "0:2"), "undefined from x = 1 to x = 2,"),
        (problem("tan(x)", "0:2"), "unbounded at x = 1.5707963,"),
        (problem("1e-30/(x^2-2)", "0:2"), "unbounded at x = 1.4142136,"),
        (problem("x+1e-40/(x^2-2)", "0:2"), "unbounded at x = 1.4142136,"),
        (problem("log(abs(x^2-2))", "0:2"), "unbounded at x = 1.4142136,"),
        (problem("exp(x)", "0:1e9"), "limit of 1e±4900"),
        (problem("x*sin(1/x)", "0:1"), "limit of about 1000 oscillations"),
        (problem("sin(log(x))", "0:1"), "has no limit at x = 0,"),
        (problem("1/log(1-x)", "0.5:1"), "has no limit at x = 1,"),
        (problem("0^x^502", "-0.5:1"), "has no limit at x = 0,"),
        (problem("max(0,-x)^(x^50)", "-0.5:1"), "has no limit at x = 0,"),
        (problem("erfc(x)", "0:1e300").relative(), "limit of 1e±4900"),
        (problem("exp(-x^2)", "0:1e5").relative(), "limit of 1e±4900"),
        (problem("cos(x)", "0:2").relative(), "unbounded near x = 1.5707963"),
        (problem("sqrt(x)", "0:1").relative(), "falls to zero at x = 0"),
    ] {
        let error = Request::new(problem, Shape::Degree(4)).run().unwrap_err();
        assert!(error.to_string().contains(expected) && error.help().is_some(), "{error}");
    }
    for (function, limit) in [("abs(x)", "1e-4"), ("log(x+2)", "1e-600"), ("exp(x)", "1e-5000")] {
        assert_eq!(
            request(function, "-1:1", Shape::MaxError(exact(limit))).run().unwrap_err().kind(),
            ErrorKind::Unmet
        );
    }
}

#[test]
fn a_hopeless_search_in_pieces_is_refused_and_a_hard_one_is_not() {
    let search = |limit| request("sqrt(x)", "0:1", Shape::MaxError(exact(limit))).pieces(4).run();
    assert!(search("1e-9").unwrap_err().to_string().contains("limit of 100"));
    assert!(search("1e-4").unwrap().error.upper <= exact("1e-4"));
}

#[test]
fn a_flat_error_is_still_enclosed_tightly() {
    let error = largest_error(
        &problem("exp(x)", "0:30").relative(),
        &Polynomial::new(vec![0], vec![exact("1e-30")]).unwrap(),
        None,
    );
    let error = error.unwrap();
    assert_close(&error.lower, "1", 1e-6);
    assert_close(&error.upper, "1", 1e-6);
}

#[test]
fn clamps_and_overflowing_parts_are_proved() {
    for (function, on) in [
        ("sqrt(max(x,0))", "-0.5:1"),
        ("max(x,0)^2.2", "-0.5:1"),
        ("max(x,abs(x))", "-1:1"),
        ("sqrt(abs(x)+x)", "-1:1"),
        ("sqrt(max(2-x^2,0))", "-2:2"),
        ("max(sin(x),0)^0.5", "-2:2"),
        ("asin(min(x,1))", "0:2"),
        ("asin(min(x/2+x^2,1))", "0:1"),
        ("x*min(max(x+3,0),6)/6", "-5:5"),
        ("1/(1+exp(1e9*x))", "-1:1"),
        ("x^2+x*5^-552555^55^51", "0:1"),
        ("1/(x^5*(exp(1/x)-1))", "0:2"),
        ("exp(-1/x)/x^5", "0:2"),
        ("atanh(x)*(1-x)", "0:1"),
        ("x+0^exp(x)+x^2", "0:1"),
        ("x^2+0^x^-50", "-0.5:1"),
        ("sqrt(max(x-1/3,0))+sqrt(abs(x+1/7))", "-0.5:1"),
        ("sqrt(max(x-1/3,0))+sin(x+1/7)/(x+1/7)", "-0.5:1"),
    ] {
        let fit =
            request(function, on, Shape::Degree(1)).run().unwrap_or_else(|error| panic!("{error}"));
        assert_best(&fit);
        let (start, end) = fit.problem.interval.to_f64();
        let error = |step: u32| {
            let x = start + (end - start) * (f64::from(step) + 0.01) / 2000.0;
            let line = fit.polynomial().eval(&Exact::from_f64(x).unwrap()).to_f64();
            (line - fit.problem.function.eval_f64(x)).abs()
        };
        let (seen, bound) = ((0..2000).map(error).fold(0.0, f64::max), fit.error.upper.to_f64());
        assert!(0.99 * bound < seen && seen < bound + 1e-12, "{function}: {seen} against {bound}");
    }
}

#[test]
fn a_huge_power_beside_a_huge_constant_is_proved() {
    // The power is 0 until it leaps to 1 at the end, so no line comes nearer than a half.
    let fit = request("x^5525^5-55^51", "-0.5:1", Shape::Degree(1)).run().unwrap();
    assert_best(&fit);
    assert_close(&fit.error.upper, "0.5", 1e-5);
}

#[test]
fn a_function_that_underflows_everywhere_gets_a_bound_above_zero() {
    let fit = request("exp(-1/sin(x)^20)", "0.1:0.25", Shape::Degree(1)).run().unwrap();
    let bound = &fit.error.upper;
    assert!(Exact::ZERO < *bound && *bound < "1e-9000".parse().unwrap(), "{bound}");
}

#[test]
fn a_jump_that_a_zero_hides_leaves_the_plain_line() {
    let fit = request("55^0^x^2*x", "-0.5:1", Shape::Degree(1)).run().unwrap();
    let x: Exact = "0.3".parse().unwrap();
    assert_eq!(fit.polynomial().eval(&x), x);
    assert!(fit.error.upper.to_f64() < 1e-100, "{}", fit.error.upper);
}
