//! Routines are held to the platform's own maths, which the builder never uses.

use std::f64::consts::TAU;
use std::process::Command;

use super::{Built, Method, Request, Subject, Target};
use crate::bound::typed::sample;
use crate::emit::{self, Language};
use crate::format::IntegerType;
use crate::routine::Routine;

const TARGETS: [Target; 4] = [Target::CortexM0, Target::CortexM4, Target::Avr, Target::Fpga];

type Truth = fn(f64) -> f64;

const FUNCTIONS: [(&str, Truth); 14] = [
    ("sin(2*pi*x)", |x| (TAU * x).sin()),
    ("cos(x)", f64::cos),
    ("tan(x)", f64::tan),
    ("atan(x)", f64::atan),
    ("asin(x)", f64::asin),
    ("exp(x)", f64::exp),
    ("log(x)", f64::ln),
    ("sqrt(x)", f64::sqrt),
    ("1/x", f64::recip),
    ("tanh(x)", f64::tanh),
    ("1/(1+exp(-x))", |x| 1.0 / (1.0 + (-x).exp())),
    ("abs(x)^2.2", |x| x.abs().powf(2.2)),
    ("cbrt(x - 0.3)", |x| (x - 0.3).cbrt()),
    ("x < 0.25 ? 2*x : 1 - x^2", |x| if x < 0.25 { 2.0 * x } else { 1.0 - x * x }),
];

fn request(function: &str, argument: &str, result: &str) -> Request {
    Request::new(
        Subject::Function(function.into()),
        argument.parse().unwrap(),
        result.parse().unwrap(),
    )
}

fn met(request: &Request) -> Built {
    let built = request.run().unwrap_or_else(|error| panic!("{request:?}: {error}"));
    assert_eq!(built.shortfall, None, "{request:?}");
    built
}

fn result(routine: &Routine, codes: &[i64]) -> i64 {
    let program = &routine.program;
    let bits: Vec<u64> =
        codes.iter().map(|&code| program.argument_type().wrap(code.into())).collect();
    program.result_type().to_int(program.run_on(&bits).unwrap()[0]) as i64
}

/// The error of a result in steps, or zero where the function has no value.
fn error(ty: IntegerType, result: i64, truth: f64) -> f64 {
    let ((least, greatest), truth) = (ty.codes(), truth / ty.step_f64());
    let turn = (greatest + 1) as f64;
    let error = match ty.is_phase() {
        true => (result as f64 - truth + turn / 2.0).rem_euclid(turn) - turn / 2.0,
        false => result as f64 - truth.clamp(least as f64, greatest as f64),
    };
    if truth.is_nan() { 0.0 } else { error.abs() }
}

fn largest_error(request: &Request, routine: &Routine, truth: Truth) -> f64 {
    let at = |code: i64| {
        error(
            request.result,
            result(routine, &[code]),
            truth(code as f64 * request.argument.step_f64()),
        )
    };
    sample(request.argument.codes(), 4096).into_iter().map(at).fold(0.0, f64::max)
}

fn random_type(random: &mut fastrand::Rng) -> String {
    let bits = [random.u32(3..=16), 8, 12, 16][random.usize(..4)];
    let (whole, sign) = (random.u32(1..=bits.min(4)), ["", "u"][random.usize(..2)]);
    match random.u32(..3) {
        0 => format!(
            "{}{bits}:{}/{}",
            if sign.is_empty() { "i" } else { "u" },
            random.u32(1..20),
            1_u32 << bits
        ),
        _ => format!("{sign}q{whole}.{}", bits - whole),
    }
}

/// Set `HASTINGS_PAIRS` to try more pairs than the usual few.
#[test]
fn compiled_c_meets_its_tolerance_on_every_argument_of_random_types() {
    let count = std::env::var("HASTINGS_PAIRS").map_or(28, |count| count.parse().unwrap());
    let (mut random, mut cases) = (fastrand::Rng::with_seed(16), Vec::new());
    let (mut source, mut calls) = (String::from("#include <stdio.h>\n"), String::new());
    for number in 0..count {
        let ((formula, truth), units) =
            (FUNCTIONS[number % FUNCTIONS.len()], [1.0, 1.0, 0.5, 0.75, 3.0][random.usize(..5)]);
        let mut request = request(formula, &random_type(&mut random), &random_type(&mut random));
        (request.target, request.accuracy) =
            (TARGETS[random.usize(..4)], Some(format!("{units}ulp").parse().unwrap()));
        source += &emit::routine(&met(&request).routine, Language::C, Some(&format!("f{number}")))
            .unwrap();
        // The codes of C's type that are outside the routine's must not be undefined either.
        let (first, last) = request.argument.codes();
        calls += &format!(
            "for (long x = -32768; x < 65536; x++) {{ volatile int y = f{number}(x); \
             if (x >= {first} && x <= {last}) fwrite(&(int){{y}}, 4, 1, stdout); }}\n"
        );
        cases.push((request, truth, units));
    }
    let folder = tempfile::tempdir().unwrap();
    let (file, program) = (folder.path().join("all.c"), folder.path().join("all"));
    std::fs::write(&file, format!("{source}int main(void) {{\n{calls}}}\n")).unwrap();
    let flags =
        "-std=c99 -Wall -Wextra -Werror -fsanitize=undefined -fsanitize-undefined-trap-on-error -o";
    assert!(
        Command::new("cc")
            .arg(&file)
            .args(flags.split(' '))
            .arg(&program)
            .status()
            .unwrap()
            .success()
    );
    let output = Command::new(&program).output().unwrap();
    assert!(output.status.success(), "undefined behaviour");
    let mut results =
        output.stdout.chunks(4).map(|bytes| i32::from_ne_bytes(bytes.try_into().unwrap()));
    for (request, truth, units) in cases {
        let (first, last) = request.argument.codes();
        for code in first..=last {
            let x = request.argument.value(code.into()).to_f64();
            let error = error(request.result, results.next().unwrap().into(), truth(x));
            assert!(error <= units + 1e-7, "{request:?}: {error} at {code}");
        }
    }
    assert_eq!(results.next(), None);
}

#[test]
fn wide_types_are_proved_and_keep_their_bounds() {
    let cases: [(&str, &str, &str, Truth); 8] = [
        ("log2", "uq16.16", "q16.16", f64::log2),
        ("log", "u32", "q6.26", f64::ln),
        ("sqrt", "q31", "q31", f64::sqrt),
        ("sin", "phase32", "q31", |x| (TAU * x).sin()),
        ("exp", "q16.16", "q16.16", f64::exp),
        ("1/x", "q16.16", "q16.16", f64::recip),
        ("acos", "q31", "phase16", |x| x.acos() / TAU),
        ("44330*(1-(x/101325)^0.190263)", "u24:1/64", "i32:0.01", |x| {
            44330.0 * (1.0 - (x / 101_325.0).powf(0.190_263))
        }),
    ];
    for (number, (function, argument, result, truth)) in cases.into_iter().enumerate() {
        let request =
            Request { target: TARGETS[number % 2], ..request(function, argument, result) };
        let routine = met(&request).routine;
        let bound = routine.proved().unwrap().ulp.as_ref().unwrap().to_f64();
        assert!(
            largest_error(&request, &routine, truth) <= bound + 1e-5 && bound <= 1.0,
            "{function}"
        );
    }
}

#[test]
fn every_method_is_used_when_it_is_named() {
    let cases: [(Method, &str, [&str; 2], Truth, &str); 9] = [
        (Method::Table, "atan", ["q1.11", "q1.11"], f64::atan, "table"),
        (Method::Cordic, "cos", ["phase12", "q1.11"], |x| (TAU * x).cos(), "rotation"),
        (Method::Cordic, "sin", ["q3.29", "q2.22"], f64::sin, "rotation"),
        (Method::Cordic, "atan", ["q8.24", "q2.22"], f64::atan, "vectoring"),
        (Method::Digits, "sqrt", ["u32", "uq16.16"], f64::sqrt, "digit"),
        (Method::Digits, "sqrt", ["u12", "u16:0.01"], f64::sqrt, "digit"),
        (Method::Newton, "1/x", ["uq4.12", "uq8.8"], f64::recip, "Newton"),
        (Method::Newton, "sqrt", ["uq0.24", "uq0.20"], f64::sqrt, "Newton"),
        (Method::Newton, "1/sqrt(x)", ["uq8.8", "uq4.12"], |x| x.sqrt().recip(), "Newton"),
    ];
    for (method, function, [argument, result], truth, word) in cases {
        let request = Request {
            method: Some(method),
            target: Target::CortexM0,
            ..request(function, argument, result)
        };
        let Built { routine, designs, .. } = met(&request);
        assert!(routine.summary().contains(word), "{}", routine.summary());
        assert!(largest_error(&request, &routine, truth) <= designs[0].bound + 1e-5, "{function}");
    }
}

#[test]
fn cordic_in_a_word_falls_short_of_a_result_that_fills_it_and_says_so() {
    let request = Request {
        method: Some(Method::Cordic),
        target: Target::CortexM0,
        ..request("sin", "q3.29", "q2.30")
    };
    let Built { routine, designs, shortfall, .. } = request.run().unwrap();
    assert!(shortfall.unwrap().to_string().contains("out of reach"));
    assert!(largest_error(&request, &routine, f64::sin) <= designs[0].bound);
}

#[test]
fn the_bounds_for_two_arguments_hold_on_every_pair_of_bytes_and_on_wide_samples() {
    let cases = [
        ("atan2", "i8", "phase12"),
        ("atan2", "i8", "q3.13"),
        ("atan2", "q15", "phase16"),
        ("atan2", "q31", "phase24"),
        ("hypot", "i8", "uq8.4"),
        ("hypot", "q15", "q2.14"),
        ("hypot", "i20", "u20"),
    ];
    for (number, (function, argument, ty)) in cases.into_iter().enumerate() {
        for method in [None, Some(Method::Cordic)] {
            let request =
                Request { method, target: TARGETS[number % 4], ..request(function, argument, ty) };
            let Built { routine, designs, .. } = met(&request);
            let count = if argument == "i8" && method.is_none() { 256 } else { 90 };
            let codes = sample(request.argument.codes(), count);
            for (&a, &b) in codes.iter().flat_map(|a| codes.iter().map(move |b| (a, b))) {
                let [p, q] = [a, b].map(|code| code as f64 * request.argument.step_f64());
                let truth = if function == "hypot" {
                    p.hypot(q)
                } else {
                    p.atan2(q) / if request.result.is_phase() { TAU } else { 1.0 }
                };
                let error = error(request.result, result(&routine, &[a, b]), truth);
                assert!(error <= designs[0].bound + 1e-6, "{request:?}: {error} at {a}, {b}");
            }
        }
    }
}

#[test]
fn order_limits_exact_points_and_clamping_hold_together() {
    for argument in ["q4.12", "q4.20"] {
        let request = Request {
            on: ["-2", "3"].map(|end| end.parse().ok()),
            accuracy: "6lsb".parse().ok(),
            within: "-0.964:0.995".parse().ok(),
            exact: ["0", "0.5", "1"].map(|x| x.parse().unwrap()).into(),
            clamp: true,
            monotonic: true,
            ..request("tanh", argument, "q15")
        };
        let (routine, one) = (met(&request).routine, 1 << request.argument.fractional_bits());
        let mut codes = sample(request.argument.codes(), 1 << 16);
        codes.extend(one / 3..one / 3 + 2000);
        codes.sort_unstable();
        let results: Vec<i64> = codes.iter().map(|&code| result(&routine, &[code])).collect();
        assert!(results.is_sorted() && results[0] >= -31588 && results[results.len() - 1] <= 32604);
        let at = |code: i64| result(&routine, &[code]);
        assert_eq!([0, one / 2, one].map(at), [0, 15143, 24956]);
        assert_eq!([-8 * one, 7 * one].map(at), [-2 * one, 3 * one].map(at));
    }
}

#[test]
fn a_relative_error_is_met_or_its_floor_is_told() {
    let mut request =
        Request { accuracy: "0.1%".parse().ok(), ..request("exp2", "q5.11", "uq16.16") };
    assert!(request.run().unwrap().shortfall.unwrap().to_string().contains("too coarse"));
    request.on[0] = "-6".parse().ok();
    let routine = met(&request).routine;
    let ratio = |code: i64| result(&routine, &[code]) as f64 / (16.0 + code as f64 / 2048.0).exp2();
    assert!((-6 * 2048..32768).all(|code| (ratio(code) - 1.0).abs() <= 1e-3));
}

#[test]
fn a_formula_of_a_phase_is_read_in_the_unit_in_which_it_repeats() {
    for formula in ["sin(x) + sin(3x)/3", "sin(2*pi*x) + sin(6*pi*x)/3"] {
        let request = request(formula, "phase10", "q15");
        let built = met(&request);
        assert!(
            largest_error(&request, &built.routine, |x| (TAU * x).sin()
                + (3.0 * TAU * x).sin() / 3.0)
                < 1.0
        );
        assert_eq!(built.warnings.len(), usize::from(!formula.contains("pi")));
    }
}

/// The limits are the hierarchical tables of Hsiao and others (2017).
#[test]
fn faithful_tables_are_as_small_as_the_published_ones() {
    let cases: [(&str, &str, Truth, u64); 3] = [
        ("sin(pi*x/4)", "uq0.16", |x| (TAU * x / 8.0).sin(), 6272),
        ("2^x", "uq1.15", f64::exp2, 6656),
        ("1/(1+x)", "uq1.16", |x| 1.0 / (1.0 + x), 11392),
    ];
    for (formula, result, truth, most) in cases {
        let request = Request {
            method: Some(Method::Table),
            target: Target::Fpga,
            ..request(formula, "uq0.16", result)
        };
        let Built { routine, designs, .. } = met(&request);
        assert!(
            designs[0].estimate.table_bits <= most && designs[0].estimate.multipliers == 0,
            "{designs:?}"
        );
        assert!(largest_error(&request, &routine, truth) < 1.0);
    }
}
