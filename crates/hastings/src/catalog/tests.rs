use super::*;
use crate::build::{Method, Request, Wave};
use crate::emit::tests::{assert_faithful, case};
use crate::measure::{self, Effort};
use crate::routine::Unit;

fn largest_error(name: &str) -> f64 {
    measure::measure(&load(name).unwrap(), &Effort::Quick.into(), &|_, _| {})
        .unwrap()
        .absolute
        .to_f64()
}

#[test]
fn the_modern_entries_are_as_accurate_as_they_say() {
    // The first three figures are those of the polynomials in exact arithmetic.
    assert!((largest_error("maclaurin-sin") / 3.5426e-6 - 1.0).abs() < 1e-3);
    assert!((largest_error("balgol-published") / 3.55e-6 - 1.0).abs() < 1e-2);
    assert!((3.338e-9..4e-9).contains(&largest_error("minimax-sin")));
    assert!(largest_error("cordic-sin") <= 1e-7 && largest_error("table-sin") <= 5e-6);
    assert_eq!(find("minimax-sin").unwrap().polynomial().unwrap().powers(), [1, 3, 5, 7, 9]);
}

#[test]
fn a_mistyped_name_gets_a_suggestion() {
    assert!(
        load("cordic_sine").unwrap_err().help().unwrap().starts_with("did you mean cordic-sin?")
    );
}

#[test]
fn the_code_of_every_method_and_format_keeps_its_bits() {
    let formats = [
        ("f16", "4e-3", Unit::Radians),
        ("bf16", "3e-2", Unit::Turns),
        ("f32", "1e-5", Unit::Degrees),
        ("f64", "1e-7", Unit::Radians),
        ("q15", "2e-4", Unit::Turns),
        ("q31", "1e-6", Unit::Turns),
        ("fixed:60", "1e-7", Unit::Radians),
        ("decimal:10", "1e-5", Unit::Degrees),
    ];
    let mut requests = Vec::new();
    for (n, (format, error, unit)) in formats.into_iter().enumerate() {
        for (m, method) in
            [Method::Polynomial, Method::Cordic, Method::Table].into_iter().enumerate()
        {
            let wave = [Wave::Sin, Wave::Cos, Wave::SinCos][(n + m) % 3];
            let range = match unit {
                Unit::Radians => "-7:7",
                Unit::Degrees => "-720:720",
                Unit::Turns => "-1:0.999",
            };
            let request = Request::new(wave, format.parse().unwrap()).unit(unit).method(method);
            requests.push(request.on(range.parse().unwrap()).accuracy(error.parse().unwrap()));
        }
    }
    // These cover every number of their format, the huge ones by a branch of their own.
    for (format, fma) in [("f16", true), ("f32", false), ("f64", true)] {
        let request = Request::new(Wave::Sin, format.parse().unwrap()).fma(fma);
        requests.push(request.accuracy("4ulp".parse().unwrap()));
    }
    let cases = requests.iter().map(|request| case(request.run().unwrap().routine));
    assert_faithful(&cases.collect::<Vec<_>>());
}
