//! Each method against figures computed elsewhere.

use hastings::approximation::{Method, Polynomial};
use hastings::fit::{Center, check, check_again};

use super::*;

fn polynomial(powers: &[u32], coefficients: &[&str]) -> Polynomial {
    Polynomial::new(powers.to_vec(), coefficients.iter().map(|text| exact(text)).collect()).unwrap()
}

#[track_caller]
fn assert_coefficients(polynomial: &Polynomial, expected: &[&str], tolerance: f64) {
    assert_eq!(polynomial.coefficients().len(), expected.len());
    polynomial
        .coefficients()
        .iter()
        .zip(expected)
        .for_each(|(found, expected)| assert_close(found, expected, tolerance));
}

const KNUTH: [&str; 9] = [
    "6.2831849",
    "-41.341677",
    "81.604783",
    "-76.701934",
    "42.040797",
    "-15.046596",
    "3.7414651",
    "-0.64069755",
    "0.060675276",
];

#[test]
fn maclaurin_and_minimax_sines_have_their_known_errors() {
    let sine = |on, degree| request("sin(x)", on, Shape::Degree(degree)).odd();
    for (on, degree, error) in [
        ("0:pi/2", 9, "3.54e-6"),
        ("0:pi/2", 11, "5.63e-8"),
        ("0:pi/2", 13, "6.63e-10"),
        ("0:pi/4", 9, "1.75e-9"),
        ("0:pi", 17, "2.24e-8"),
        ("0:2pi", 17, "1.10e-2"),
    ] {
        assert_close(
            &sine(on, degree).method(Method::Taylor).run().unwrap().error.upper,
            error,
            5e-3,
        );
    }
    assert_close(&sine("0:pi/2", 9).run().unwrap().error.upper, "3.33811e-9", 2e-6);
    // From Sollya's remez at 300 bits.
    assert_close(&sine("-2pi:2pi", 17).run().unwrap().error.upper, "2.78697905e-8", 1e-6);
}

#[test]
fn the_coefficients_of_1960_have_their_known_errors() {
    let knuth = polynomial(&[1, 3, 5, 7, 9, 11, 13, 15, 17], &KNUTH);
    for (on, error, tolerance) in [
        ("0:1/4", "2.1e-8", 0.025),
        ("0:1/2", "2.75e-8", 2e-3),
        ("0:3/4", "1.05e-7", 5e-3),
        ("0:1", "7.26e-7", 1e-3),
    ] {
        assert_close(
            &check(&problem("sin(2pi x)", on), &knuth, None).unwrap().error.upper,
            error,
            tolerance,
        );
    }
    let balgol = polynomial(
        &[1, 3, 5, 7, 9],
        &["1.57079632", "-0.64596371", "0.079689679", "-0.0046737656", "0.00015148419"],
    );
    let checked = check(&problem("sin(pi*x/2)", "0:1"), &balgol, None).unwrap();
    assert_close(&checked.error.upper, "7.59e-9", 1e-3);
    assert_close(&checked.best_possible.unwrap(), "3.33811e-9", 2e-6);
}

#[test]
fn least_squares_gives_knuths_coefficients() {
    let fit = request("sin(2*pi*x)", "-1:1", Shape::Degree(17))
        .odd()
        .method(Method::LeastSquares)
        .run()
        .unwrap();
    assert_coefficients(fit.polynomial(), &KNUTH, 1e-7);
}

/// The expected values are from mpmath, at 80 digits.
#[test]
fn digits_are_correct_for_every_method() {
    for (method, expected) in [
        (
            Method::LeastSquares,
            [
                "0.8323004884059179782461815569331445695725",
                "1.08535134043363594616155901420495213106",
                "0.9654160606303333505513401661022283468092",
            ],
        ),
        (
            Method::Chebyshev,
            [
                "0.7695544803363627318664961430476878032378",
                "1.167778879853461233154706822106013233479",
                "0.9902135488513712815420945706382996613251",
            ],
        ),
        (
            Method::Interpolation,
            [
                "0.8088938933646030049052844366489300121457",
                "1.20615105418455876407331294595258982113",
                "0.9470074009729830396268395127557545957729",
            ],
        ),
        (Method::Taylor, ["1.0", "1.0", "0.5"]),
    ] {
        let fit =
            request("exp(x)", "-1:2", Shape::Degree(2)).method(method).digits(40).run().unwrap();
        assert_eq!(fit.polynomial().coefficients(), expected.map(exact), "{method}");
    }
}

/// The best line has the slope of the chord, and touches the curve where that is the curve's slope.
#[test]
fn digits_of_a_minimax_fit_are_correct() {
    let fit = request("exp(x)", "0:1", Shape::Degree(1)).digits(50).run().unwrap();
    assert_eq!(
        fit.polynomial().coefficients(),
        [
            "0.89406658374221673967924685547148791668675996480988",
            "1.7182818284590452353602874713526624977572470937"
        ]
        .map(exact)
    );
    // The best constant lies midway between the extremes, one of which is a smooth peak at an end.
    let fit = Request::new(problem("sin(x)", "0:1").relative(), Shape::Powers(vec![1]))
        .digits(50)
        .run()
        .unwrap();
    assert_eq!(
        fit.polynomial().coefficients(),
        [exact("0.91391174962844101126032774548377366572769436628574")]
    );
}

#[test]
fn pade_approximants_are_the_textbook_ones() {
    let pade = |function, above, below| {
        request(function, "-1:1", Shape::Rational(above, below))
            .method(Method::Pade)
            .digits(12)
            .run()
            .unwrap()
            .pieces
            .remove(0)
    };
    let exp = pade("exp(x)", 2, 2);
    assert_coefficients(&exp.numerator, &["1", "0.5", "1/12"], 1e-11);
    assert_coefficients(&exp.denominator.unwrap(), &["1", "-0.5", "1/12"], 1e-11);
    assert_eq!(
        pade("cos(x)", 3, 3).numerator,
        polynomial(&[0, 1, 2, 3], &["1", "0", "-0.416666666667", "0"])
    );
}

#[test]
fn the_least_degree_is_found() {
    for (function, on, limit) in [
        ("exp(x)", "0:1", "1e-30"),
        ("abs(x)", "-1:1", "0.01"),
        ("sin(x)", "0:20", "1e-3"),
        ("x^2", "0:1", "1e-9"),
        ("x", "0:1", "1"),
    ] {
        let fit = request(function, on, Shape::MaxError(exact(limit))).run().unwrap();
        assert!(fit.error.upper <= exact(limit));
        if let Some(lower) = fit.polynomial().degree().checked_sub(1) {
            assert!(
                request(function, on, Shape::Degree(lower)).run().unwrap().best_possible.unwrap()
                    > exact(limit),
                "{function}"
            );
        }
    }
}

#[test]
fn pieces_are_level_and_survive_saving() {
    // A parabola's best equal pieces have the error h²/8.
    let fit = request("x^2", "0:1", Shape::Degree(1)).pieces(5).run().unwrap();
    assert_close(&fit.error.upper, "0.005", 1e-6);
    let fit =
        request("sqrt(x)", "0:1", Shape::Degree(3)).pieces(4).center(Center::Middle).run().unwrap();
    assert_close(fit.best_possible.as_ref().unwrap(), &fit.error.upper.to_string(), 0.005);
    let saved = Approximation::from_json(&fit.to_json()).unwrap();
    assert_eq!(saved.pieces, fit.pieces);
    assert_close(
        &check_again(&saved.problem, &saved).unwrap().error.upper,
        &fit.error.upper.to_string(),
        1e-6,
    );
}

#[test]
fn cancellation_is_warned_of_and_cured_by_centring() {
    let far = request("sin(x)", "1000:1001", Shape::Degree(6));
    assert!(far.run().unwrap().notes[0].contains("--center"));
    assert!(far.center(Center::Middle).run().unwrap().notes.is_empty());
}
