use super::Data;
use crate::ErrorKind;
use crate::approximation::{Approximation, Known, Method, Problem};
use crate::fit::{Request, Shape};
use crate::format::Format;
use crate::real::Exact;

fn table(count: u32, [low, high]: [f64; 2], function: impl Fn(f64) -> f64) -> String {
    let x = |row| low + (high - low) * f64::from(row) / f64::from(count - 1);
    (0..count).map(x).map(|x| format!("{x:e},{:e}\n", function(x))).collect()
}

fn request(table: &str, shape: Shape) -> Request {
    Request::from_data(Data::parse(table, None).unwrap(), shape).unwrap()
}

fn coefficients(fit: &Approximation) -> Vec<String> {
    fit.polynomial().coefficients().iter().map(Exact::to_string).collect()
}

/// The error, once it is seen to enclose that of the printed coefficients at the written points.
fn checked_error(fit: &Approximation, table: &str) -> f64 {
    let error = |line: &str| {
        let (x, y) = line.split_once(',').unwrap();
        (fit.pieces[0].eval(&x.parse().unwrap()).unwrap() - y.parse::<Exact>().unwrap()).abs()
    };
    let largest = table.lines().map(error).max().unwrap();
    assert!(fit.error.lower <= largest && largest <= fit.error.upper);
    assert_eq!(fit.error.known, Known::Exhaustive);
    largest.to_f64()
}

/// A repeatable scatter in [-0.5, 0.5].
fn noise(x: f64) -> f64 {
    (x.to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 11) as f64 / 2f64.powi(53) - 0.5
}

#[test]
fn a_dense_table_gives_the_error_of_its_formula() {
    let table = table(3000, [0.0, 1.0], f64::exp);
    for shape in [Shape::Degree(6), Shape::Powers(vec![0, 1, 3, 7]), Shape::Rational(3, 2)] {
        let formula = Request::new(Problem::parse("exp(x)", "0:1").unwrap(), shape.clone());
        let best = formula.run().unwrap().error.upper.to_f64();
        let error = checked_error(&request(&table, shape).run().unwrap(), &table);
        assert!(0.9999 * best < error && error < 1.000001 * best, "{error} against {best}");
    }
}

#[test]
fn exact_points_give_their_exact_formula() {
    let cubic: String =
        (1_700_000_000_i128..1_700_000_300).map(|x| format!("{x},{}\n", 2 * x * x - 7)).collect();
    let fit = request(&cubic, Shape::MaxError("1e-9".parse().unwrap())).run().unwrap();
    assert_eq!(checked_error(&fit, &cubic), 0.0);
    assert_eq!(coefficients(&fit), ["-7", "0", "2"]);
}

#[test]
fn least_squares_gives_the_certified_values_for_wampler_2() {
    // From NIST's Statistical Reference Datasets: the points are those of this polynomial.
    let row =
        |x: i64| format!("{x},{}e-5\n", (0..6).map(|k| x.pow(k) * 10_i64.pow(5 - k)).sum::<i64>());
    let table: String = (0..=20).map(row).collect();
    let fit = request(&table, Shape::Degree(5)).method(Method::LeastSquares).run().unwrap();
    assert_eq!(coefficients(&fit), ["1", "0.1", "0.01", "0.001", "0.0001", "1e-5"]);
}

#[test]
fn least_squares_leaves_errors_that_no_term_can_reduce() {
    let table = table(2000, [1.0, 3.0], |x| x.ln() + 1e-3 * noise(x));
    for shape in [Shape::Degree(3), Shape::Rational(2, 1)] {
        let fit = request(&table, shape).method(Method::LeastSquares).digits(15).run().unwrap();
        let piece = &fit.pieces[0];
        let part = |line: &str| {
            let (x, y) = line.split_once(',').unwrap();
            let x: Exact = x.parse().unwrap();
            let divisor = piece.denominator.as_ref().map_or(1.0, |part| part.eval(&x).to_f64());
            (piece.eval(&x).unwrap().to_f64() - y.parse::<f64>().unwrap()) * x.to_f64() / divisor
        };
        assert!(table.lines().map(part).sum::<f64>().abs() < 1e-6);
    }
}

#[test]
fn noise_repeats_and_formats_keep_an_honest_error() {
    let table =
        table(700, [-40.0, 125.0], |x| (x / 50.0).exp() + 0.01 * noise(x)) + "20,1.49\n20.0,1.5\n";
    for shape in [Shape::Degree(7), Shape::Rational(2, 2)] {
        let real = checked_error(&request(&table, shape.clone()).run().unwrap(), &table);
        let fit = request(&table, shape).format(Format::F32).run().unwrap();
        assert!(fit.polynomial().coefficients().iter().all(|value| Format::F32.contains(value)));
        assert!((0.99999 * real..1.001 * real).contains(&checked_error(&fit, &table)));
        assert_eq!(Approximation::from_json(&fit.to_json()).unwrap().to_json(), fit.to_json());
    }
}

#[test]
fn relative_error_and_fixed_terms_are_honoured() {
    let data = Data::parse("1,1\n2,4\n9,0\n", None).unwrap().within(&"1:2".parse().unwrap());
    let fit = Request::from_data(data.relative(), Shape::Degree(1))
        .unwrap()
        .fix(0, Exact::ZERO)
        .digits(6);
    let fit = fit.run().unwrap();
    assert_eq!(coefficients(&fit), ["0", "1.33333"]);
    assert_eq!(fit.error.upper.to_string(), "0.333335");
}

#[test]
fn what_cannot_be_fitted_is_refused() {
    let kind = |table: &str, shape| {
        let fit = Data::parse(table, None).and_then(|data| Request::from_data(data, shape)?.run());
        fit.unwrap_err().kind()
    };
    assert_eq!(kind("1,2\n1.0,3\n", Shape::Degree(0)), ErrorKind::BadInput);
    assert_eq!(kind("1,2\n2,3\n2,4\n", Shape::Degree(2)), ErrorKind::BadInput);
    assert_eq!(kind("1,2\n2,3e999\n", Shape::Degree(1)), ErrorKind::Limit);
    assert_eq!(kind("1,2\n2,3\n", Shape::Degree(51)), ErrorKind::Limit);
    assert_eq!(kind("1,2\n2,3\n2,4\n", Shape::MaxError(Exact::ratio(1, 4))), ErrorKind::Unmet);
}
