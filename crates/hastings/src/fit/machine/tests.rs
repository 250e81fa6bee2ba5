use crate::approximation::{Approximation, Method, Problem};
use crate::fit::{Request, Shape};
use crate::format::Format;
use crate::prove::largest_error;
use crate::real::Exact;

fn request(function: &str, interval: &str, relative: bool, shape: Shape) -> Request {
    let problem = Problem::parse(function, interval).unwrap();
    Request::new(if relative { problem.relative() } else { problem }, shape)
}

/// The fit, once every coefficient is seen to be of the format.
fn fit(request: Request, format: Format) -> Approximation {
    let fit = request.format(format).run().unwrap();
    let piece = &fit.pieces[0];
    for part in piece.denominator.iter().chain([&piece.numerator]) {
        assert!(part.coefficients().iter().all(|value| format.contains(value)), "{part:?}");
    }
    fit
}

fn error(fit: &Approximation) -> f64 {
    fit.error.upper.to_f64()
}

/// The error of the best real coefficients, each rounded to nearest.
fn rounded_error(request: &Request, format: Format) -> f64 {
    let real = request.run().unwrap();
    let round = |part: &crate::approximation::Polynomial| {
        let values = part.coefficients().iter().map(|value| format.round(value).unwrap());
        crate::approximation::Polynomial::new(part.powers().to_vec(), values.collect()).unwrap()
    };
    let denominator = real.pieces[0].denominator.as_ref().map(round);
    let error = largest_error(&real.problem, &round(real.polynomial()), denominator.as_ref());
    error.map_or(f64::INFINITY, |error| error.upper.to_f64())
}

#[test]
fn it_beats_the_errors_of_sollyas_fpminimax() {
    let sine = request("sin(x)", "-pi/4:pi/4", true, Shape::Degree(9)).odd().fix(1, Exact::ONE);
    assert!(error(&fit(sine, Format::F32)) < 1.9707e-10);
    assert!(
        error(&fit(request("1/sqrt(x)", "1:2", true, Shape::Degree(3)), Format::F16)) < 7.97e-4
    );
    assert!(
        error(&fit(request("log(x)", "1:2", false, Shape::Degree(16)), Format::F64)) < 1.19e-14
    );
}

#[test]
fn it_finds_what_trying_every_polynomial_finds() {
    for (function, exact) in
        [("exp(x)", f64::exp as fn(f64) -> f64), ("sqrt(1+x)", |x| (1.0 + x).sqrt())]
    {
        let points: Vec<_> =
            (0..=200).map(|step| f64::from(step) / 200.0).map(|x| (x, exact(x))).collect();
        let mut least = f64::INFINITY;
        for code in 0..8 * 64 * 64 {
            let [a, b, c] =
                [code % 8 + 12, code / 8 % 64 - 24, code / 512 - 24].map(|m| f64::from(m) / 16.0);
            let errors = points.iter().map(|(x, y)| (a + x * (b + x * c) - y).abs());
            least = least.min(errors.fold(0.0, f64::max));
        }
        let found =
            error(&fit(request(function, "0:1", false, Shape::Degree(2)), Format::Fixed(4)));
        assert!((found / least - 1.0).abs() < 1e-3, "{function}: {found} against {least}");
    }
}

#[test]
fn it_improves_on_rounding_in_every_format() {
    let counted = [Format::Fixed(10), Format::Decimal(4), Format::Datatron205, Format::Datatron220];
    for format in [Format::F16, Format::Bf16, Format::F32].into_iter().chain(counted) {
        for shape in [Shape::Degree(6), Shape::Rational(2, 2)] {
            let request = request("log(1+x)", "0:1", false, shape);
            let (rounded, searched) =
                (rounded_error(&request, format), fit(request.clone(), format));
            assert!(error(&searched) < rounded, "{format}");
            assert_eq!(searched, fit(request, format));
        }
    }
}

#[test]
fn relative_error_keeps_the_zeros_of_the_function() {
    for (function, interval, zero, shape, limit) in [
        ("log(x)", "0.75:1.5", "1", Shape::Degree(6), 2e-5),
        ("log(x)", "1:2", "1", Shape::Rational(3, 3), 1e-6),
        ("log(10*x/3)", "0.2:0.4", "0.3", Shape::Degree(5), 2e-4),
        ("1-cos(x-1)", "0.5:2", "1", Shape::Degree(7), 1e-5),
    ] {
        let fit = fit(request(function, interval, true, shape), Format::F32);
        assert_eq!(fit.polynomial().eval(&zero.parse().unwrap()), Exact::ZERO);
        assert!(error(&fit) < limit, "{function}: {}", fit.error);
    }
}

#[test]
fn more_terms_than_the_format_can_use_still_help() {
    let sine = request("sin(x)", "0:pi/4", true, Shape::Degree(25)).odd();
    assert!(error(&fit(sine, Format::F64)) < 4.26e-20, "Sollya's error");
    let root =
        |degree| error(&fit(request("sqrt(x)", "0:1", false, Shape::Degree(degree)), Format::F32));
    assert!(root(24) < root(12));
}

#[test]
fn coefficients_out_of_range_are_remarked_on() {
    for (function, interval, fault) in
        [("exp(100*x)", "0:0.01", "large"), ("exp(x/100)", "0:100", "small")]
    {
        let fit = fit(request(function, interval, false, Shape::Degree(4)), Format::F16);
        assert!(fit.notes.iter().any(|note| note.contains(fault)) && error(&fit) < 0.02, "{fit:?}");
    }
}

#[test]
fn a_series_is_rounded_and_a_fixed_term_is_held() {
    let series = request("exp(x)", "-1:1", false, Shape::Degree(3)).method(Method::Taylor);
    let sixth = Exact::from_f64((1.0_f32 / 6.0).into());
    assert_eq!(fit(series, Format::F32).polynomial().coefficients().last(), sixth.as_ref());
    let held = request("sinh(x)", "-1:1", false, Shape::Degree(7)).fix(3, Exact::ratio(1, 6));
    let held = fit(held, Format::F32);
    assert_eq!(Some(&held.polynomial().coefficients()[3]), sixth.as_ref());
    assert!(held.polynomial().coefficients().iter().step_by(2).all(Exact::is_zero));
}
