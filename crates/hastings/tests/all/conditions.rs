//! Held points and terms, bases, the choice of a rational type, and the causes that refusals name.

use hastings::ErrorKind;
use hastings::expr::Expr;
use hastings::fit::Center;

use super::*;

fn formula(text: &str) -> Expr {
    text.parse().unwrap()
}

fn held(request: Request, points: &str) -> Approximation {
    points.split(',').map(formula).fold(request, Request::exact_at).run().unwrap()
}

fn value(fit: &Approximation, x: &str) -> Exact {
    let starts_by =
        |piece: &&hastings::approximation::Piece| piece.interval.to_f64().0 <= exact(x).to_f64();
    fit.pieces.iter().rfind(starts_by).unwrap().eval(&exact(x)).unwrap()
}

#[test]
fn octaves_join() {
    let fit = held(request("log2(1+x)", "0:1", Shape::Degree(2)), "0,1");
    assert_best(&fit);
    assert_close(&fit.polynomial().coefficients()[1], "1.3465554", 1e-7);
    assert_close(&fit.error.upper, "7.64e-3", 1e-3);
    let exp2 = |shape| request("exp2(x)", "0:1", shape);
    for request in [
        exp2(Shape::Degree(4)),
        exp2(Shape::Rational(2, 2)),
        exp2(Shape::MaxError(exact("1e-7"))),
        exp2(Shape::Degree(2)).pieces(3).center(Center::Middle),
        exp2(Shape::Degree(4)).format("f32".parse().unwrap()),
        exp2(Shape::Degree(3)).format("q15".parse().unwrap()),
        exp2(Shape::Rational(2, 1)).format("f32".parse().unwrap()),
    ] {
        let fit = held(request, "0,1");
        assert_eq!([value(&fit, "0"), value(&fit, "1")], [exact("1"), exact("2")]);
        assert!(fit.error.upper < exact("1e-3"), "{}", fit.error);
    }
}

#[test]
fn an_irrational_value_is_held_to_more_digits_than_a_double_has() {
    for shape in [Shape::Degree(3), Shape::Rational(2, 2)] {
        let fit = held(request("exp(x)", "0:1", shape), "1");
        assert_best(&fit);
        assert_close(&value(&fit, "1"), "2.718281828459045235360287", 1e-18);
        assert!(fit.notes[0].contains("18 digits"));
    }
    // A point on one side breaks the symmetry, and so costs less than both.
    let [one, both] =
        ["1", "-1,1"].map(|points| held(request("sin(x)", "-1:1", Shape::Degree(3)), points));
    assert!(one.error.upper <= both.error.upper && both.polynomial().coefficients()[2].is_zero());
    let line = request("exp(x)", "0:1", Shape::Degree(1));
    let refusal = ["0", "0.5", "1"].map(formula).into_iter().fold(line, Request::exact_at).run();
    assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Unmet);
}

#[test]
fn any_term_of_a_rational_function_can_be_fixed() {
    let ratio = || request("exp(x)", "-1:1", Shape::Rational(2, 2));
    let free = ratio().run().unwrap();
    // Holding a term where the best has it costs nothing, and nor does another scale.
    let best = free.polynomial().coefficients()[1].clone();
    for request in [ratio().fix(1, best), ratio().fix_denominator(2, Exact::ONE)] {
        let fit = request.run().unwrap();
        assert_best(&fit);
        assert_close(&fit.error.upper, &free.error.upper.to_string(), 1e-5);
    }
    let fit = ratio()
        .fix(0, Exact::ONE)
        .fix(1, exact("0.5"))
        .fix_denominator(1, Exact::ZERO)
        .run()
        .unwrap();
    assert_best(&fit);
    assert_eq!(fit.polynomial().coefficients()[..2], [exact("1"), exact("0.5")]);
    assert_eq!(
        fit.pieces[0].denominator.as_ref().unwrap().coefficients()[..2],
        [exact("1"), exact("0")]
    );
}

#[test]
fn a_basis_of_powers_gives_the_minimax_polynomial() {
    let basis = |list: &str| Shape::Basis(list.split(',').map(formula).collect());
    for (list, shape) in
        [("1,x,x^2,x^3,x^4,x^5,x^6", Shape::Degree(6)), ("x,x^3,x^5", Shape::Powers(vec![1, 3, 5]))]
    {
        let run = |shape| Request::new(problem("sin(x)", "0.1:1").relative(), shape).run().unwrap();
        let fit = run(basis(list));
        assert_best(&fit);
        assert_close(&fit.error.upper, &run(shape).error.upper.to_string(), 1e-5);
    }
    // Abramowitz and Stegun's 4.4.45 has this form, and claims an error of 5e-5.
    let fit = request("acos(x)", "0:1", basis("sqrt(1-x),x*sqrt(1-x),x^2*sqrt(1-x),x^3*sqrt(1-x)"))
        .run()
        .unwrap();
    assert_best(&fit);
    assert!(fit.error.upper < exact("5e-5"));
    let sum = Expr::parse(fit.combination().unwrap().to_formula().text()).unwrap();
    assert!((sum.eval_f64(0.3) - 0.3f64.acos()).abs() < 5e-5);

    assert_eq!(fit.eval_f64(0.3), sum.eval_f64(0.3));

    let text = fit.to_json();
    assert!(
        text.contains("\"format_version\": 2")
            && text.contains("\"basis\"")
            && !text.contains("powers")
    );
    let saved = Approximation::from_json(&text).unwrap();
    assert_eq!(saved, fit);
    assert_eq!(hastings::fit::check_again(&saved.problem, &saved).unwrap().error, fit.error);
    assert!(hastings::emit::fit(&saved, hastings::emit::Language::C, None, None).is_err());

    let refusal = request("x", "0:1", basis("1,sin(x)^2,cos(x)^2")).run().unwrap_err();
    assert!(refusal.to_string().contains("cos(x)^2 adds nothing"), "{refusal}");
}

#[test]
fn a_limit_on_the_error_may_choose_a_rational_function() {
    let least = |function| {
        request(function, "0:1", Shape::MaxError(exact("1e-3"))).or_rational().run().unwrap()
    };
    let root = least("sqrt(x)");
    let (above, below) =
        (root.polynomial().degree(), root.pieces[0].denominator.as_ref().unwrap().degree());
    // The least errors are 2.28e-3 for degrees 3/3, and 7.37e-4 for 4/4.
    assert!(root.error.upper <= exact("1e-3") && above + below == 8, "{above}/{below}");
    assert!(least("x^2").pieces[0].denominator.is_none());
}

#[test]
fn a_refusal_names_the_true_cause() {
    let within =
        |function, interval, limit| request(function, interval, Shape::MaxError(exact(limit)));
    let decay = Request::new(problem("exp(x)", "-87:0").relative(), Shape::MaxError(exact("1e-6")));
    let altitude =
        within("44330.77*(1-(x/101325)^0.190263)", "30000:110000", "0.5").center(Center::Middle);
    for (request, cause, cure) in [
        (within("acos(x)", "-1:1", "1e-4"), "square-root ends at x = -1 and x = 1", "--rational"),
        (within("x*log(x)", "0:1", "1e-9"), "branch point at x = 0", "--rational"),
        (within("abs(x-0.3)", "0:1", "1e-9"), "kink or a join at x = 0.3", "--pieces"),
        (within("x < 0 ? 0 : 1", "-1:1", "0.1"), "jumps by 1 at x = 0", "--pieces"),
        (within("tan(x)", "0:1.5707", "1e-6"), "pole", "--rational"),
        (decay.format("f32".parse().unwrap()), "range reduction", "hastings build"),
        (altitude.format("fixed:14".parse().unwrap()), "rounded", "build --in TYPE --out TYPE"),
    ] {
        let refusal = request.run().unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::Unmet);
        assert!(
            refusal.to_string().contains(cause) && refusal.help().unwrap().contains(cure),
            "{refusal:?}"
        );
    }
}

#[test]
fn break_points_on_a_coarse_grid_stay_apart() {
    let fit = request("sqrt(x)", "0:1", Shape::Degree(2))
        .pieces(16)
        .format("q15".parse().unwrap())
        .run()
        .unwrap();
    assert_eq!((fit.pieces.len(), fit.pieces[0].interval.to_f64()), (16, (0.0, 1.0 / 32768.0)));
    assert!(
        fit.error.upper < exact("3.8e-4") && fit.notes.iter().any(|note| note.contains("one step"))
    );
}
