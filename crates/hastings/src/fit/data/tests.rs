use super::Data;
use crate::ErrorKind;
use crate::approximation::{Approximation, Known, Measure, Method, Problem};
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

/// A thermistor's resistance and its temperature, by the Steinhart-Hart equation.
fn thermistor() -> String {
    let celsius =
        |ohms: f64| 1.0 / (1.129e-3 + 2.341e-4 * ohms.ln() + 8.775e-8 * ohms.ln().powi(3)) - 273.15;
    let ohms = |row: i32| (300.0 * 1.25_f64.powi(row)).round();
    (0..32).map(ohms).map(|ohms| format!("{ohms},{:.3}\n", celsius(ohms))).collect()
}

#[test]
fn rational_fits_reach_what_linear_programming_does() {
    #[derive(serde::Deserialize)]
    struct Case {
        table: String,
        best: Vec<(u32, u32, f64)>,
    }
    let mut checked = 0;
    for line in include_str!("../../../tests/data/rational-tables.jsonl").lines() {
        let Case { table, best } = serde_json::from_str(line).unwrap();
        let mut found: Vec<(u32, u32, f64)> = Vec::new();
        for (above, below, best) in best {
            let error = checked_error(
                &request(&table, Shape::Rational(above, below)).run().unwrap(),
                &table,
            );
            assert!(error < 1.01 * best, "{above}/{below}: {error} against {best} on\n{table}");
            let lower = found.iter().filter(|(m, n, _)| *m <= above && *n <= below);
            assert!(
                lower.into_iter().all(|(.., other)| error < 1.00001 * other),
                "{above}/{below} on\n{table}"
            );
            found.push((above, below, error));
            checked += 1;
        }
    }
    assert!(checked >= 30);
}

#[test]
fn an_exact_rational_function_has_no_common_factor() {
    let table: String = (0..9).map(|x| format!("{x},{x}/{}\n", x + 1)).collect();
    let fit = request(&table, Shape::Rational(2, 2)).run().unwrap();
    assert_eq!(coefficients(&fit), ["0", "1", "0"]);
}

#[test]
fn a_fit_that_swings_is_flagged_and_never_chosen() {
    let table = thermistor();
    let swings =
        |fit: &Approximation| fit.notes.iter().any(|note| note.starts_with("the fit swings"));
    assert!(swings(&request(&table, Shape::Degree(14)).run().unwrap()));
    assert!(!swings(&request(&table, Shape::Degree(3)).run().unwrap()));
    let fit = request(&table, Shape::MaxError(Exact::ratio(1, 10))).run().unwrap();
    assert!(checked_error(&fit, &table) <= 0.1 && !swings(&fit) && fit.notes[0].contains("swings"));
    let values: Vec<_> =
        (3..3000).map(|step| fit.problem.function.eval_f64(100.0 * f64::from(step))).collect();
    assert!(values.is_sorted_by(|a, b| a > b));
    // Coarse tables of smooth curves are not accused.
    for (count, function) in [
        (6, f64::sin as fn(f64) -> f64),
        (9, f64::sqrt),
        (7, f64::exp),
        (5, |x| x.powi(4) - 9.0 * x * x),
    ] {
        let fit =
            request(&self::table(count, [0.0, 4.0], function), Shape::Degree(4)).run().unwrap();
        assert!(!swings(&fit), "{:?}", fit.notes);
    }
}

fn mapped(table: &str, x: &str, y: &str) -> Data {
    Data::parse(table, None).unwrap().mapped(x.parse().ok(), y.parse().ok()).unwrap()
}

/// The errors of a fit at the rows of its table, worked out in `f64`.
fn errors(table: &str, fit: impl Fn(f64) -> f64) -> Vec<f64> {
    let error = |line: &str| {
        line.split_once(',').map(|(x, y)| fit(x.parse().unwrap()) - y.parse::<f64>().unwrap())
    };
    table.lines().filter_map(error).collect()
}

/// How many times the errors come within a thousandth of `largest`, with alternating signs.
fn alternations(errors: &[f64], largest: f64) -> usize {
    assert!(errors.iter().all(|error| error.abs() < largest * (1.0 + 1e-7)));
    let mut signs: Vec<_> = errors
        .iter()
        .filter(|error| error.abs() > 0.999 * largest)
        .map(|error| *error > 0.0)
        .collect();
    signs.dedup();
    signs.len()
}

#[test]
fn maps_give_steinhart_and_hart_with_the_error_in_degrees() {
    let table = thermistor();
    let data = mapped(&table, "log(x)", "1/(y+273.15)");
    let fit = Request::from_data(data, Shape::Powers(vec![0, 1, 3])).unwrap().run().unwrap();
    let [a, b, c] = [0, 1, 2].map(|at| fit.polynomial().coefficients()[at].to_f64());
    assert!(
        [a / 1.129e-3, b / 2.341e-4, c / 8.775e-8].iter().all(|ratio| (ratio - 1.0).abs() < 1e-3)
    );
    let errors = errors(&table, |x| 1.0 / (a + b * x.ln() + c * x.ln().powi(3)) - 273.15);
    assert!(alternations(&errors, fit.error.upper.to_f64()) >= 4);
    assert!(fit.to_json().contains("\"format_version\": 2"));
    let saved = Approximation::from_json(&fit.to_json()).unwrap();
    assert_eq!((saved.to_json(), saved.eval_f64(1e4).round()), (fit.to_json(), 25.0));
}

#[test]
fn a_mapped_fit_is_the_best_in_the_units_of_the_table_even_if_its_error_is_large() {
    let table = table(30, [1.0, 3.0], |x| x * x * x + 2.0);
    let fit =
        Request::from_data(mapped(&table, "", "log(y)"), Shape::Degree(1)).unwrap().run().unwrap();
    let [a, b] = [0, 1].map(|at| fit.polynomial().coefficients()[at].to_f64());
    assert!(alternations(&errors(&table, |x| (a + b * x).exp()), fit.error.upper.to_f64()) >= 3);
    let refusal = |x, y| {
        Request::from_data(mapped("1,-2\n0,3\n", x, y), Shape::Degree(1))
            .unwrap()
            .run()
            .unwrap_err()
            .to_string()
    };
    assert_eq!(refusal("log(x)", ""), "line 2: log(x) is undefined or too large at x = 0");
    assert_eq!(refusal("", "y^2"), "line 1: y^2 cannot be undone at y = -2");
}

#[test]
fn a_weight_scales_the_error_at_each_row() {
    let table = table(40, [0.0, 2.0], f64::exp);
    let data =
        Data::parse(&table, None).unwrap().with_measure(Measure::Weighted("x^2".parse().unwrap()));
    let fit = Request::from_data(data, Shape::Degree(3)).unwrap().run().unwrap();
    let plain = errors(&table, |x| fit.problem.function.eval_f64(x));
    let weighted: Vec<_> = plain
        .iter()
        .enumerate()
        .map(|(row, error)| error * (row as f64 * 2.0 / 39.0).powi(2))
        .collect();
    assert!(alternations(&weighted, fit.error.upper.to_f64()) >= 5);
}

#[test]
fn pieces_join_at_the_rows_that_make_the_error_least() {
    let table = table(14, [0.0, 3.0], |x| (2.0 * x).exp());
    let rows: Vec<_> = table.lines().collect();
    let error = |first: usize, last: usize| {
        request(&rows[first..=last].join("\n"), Shape::Degree(1))
            .run()
            .unwrap()
            .error
            .upper
            .to_f64()
    };
    let joins = (1..12).flat_map(|a| (a + 1..13).map(move |b| (a, b)));
    let best = joins
        .map(|(a, b)| error(0, a).max(error(a, b)).max(error(b, 13)))
        .fold(f64::INFINITY, f64::min);
    let fit = request(&table, Shape::Degree(1)).pieces(3).run().unwrap();
    assert!((fit.error.upper.to_f64() / best - 1.0).abs() < 2e-4);
    let saved = Approximation::from_json(&fit.to_json()).unwrap();
    assert!(
        alternations(&errors(&table, |x| saved.problem.function.eval_f64(x)), 1.0001 * best) >= 2
    );
    assert!(request(&table, Shape::Degree(3)).pieces(5).run().is_err());
}

#[test]
fn a_missing_value_is_named_and_a_bad_one_matters_only_in_the_range() {
    let data = || Data::parse("x,y\n1,2\n2,NA\n3,4\n#####,4\n4,5\n5,six\n", None).unwrap();
    assert_eq!(data().points().unwrap_err().to_string(), "line 7: `six` is not a number");
    let part = data().within(&"1:4".parse().unwrap());
    assert_eq!(part.points().unwrap().len(), 3);
    assert_eq!(part.notes(), ["2 points are left out, since x or y is missing in lines 3, 5"]);
}
