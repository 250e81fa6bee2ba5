//! Routines for formulas are held to the platform's maths library, and their proofs to mutations.

use super::*;
use crate::ErrorKind;
use crate::bound::{Goal, Prover};
use crate::routine::tests::mutant;
use crate::routine::{Op, Program};

/// A request written as words: the function or formula, the type, then any of the other choices.
pub(crate) fn request(words: &str) -> Request {
    let mut words = words.split_whitespace();
    let name = words.next().unwrap();
    let formula = Facts::named(name).map_or(name.to_owned(), Facts::formula);
    let ty = Type::parse(words.next().unwrap()).unwrap();
    let ends = |text: &str| {
        <[&str; 2]>::from(text.split_once(':').unwrap()).map(|end| ty.round(end.parse().unwrap()))
    };
    words.fold(Request::new(formula.parse().unwrap(), ty), |request, word| {
        match word.split_once('=') {
            Some(("within", range)) => Request { within: Some(ends(range)), ..request },
            Some(("exact", list)) => {
                Request { exact: list.split(',').map(|x| x.parse().unwrap()).collect(), ..request }
            }
            Some((_, design)) => Request { design: Some(design.into()), ..request },
            None if word == "fma" => Request { fma: true, ..request },
            None if word == "simd" => Request { simd: true, ..request },
            None if word == "clamp" => Request { clamp: true, ..request },
            None if word == "monotonic" => Request { monotonic: true, ..request },
            None if word.contains(':') => Request { range: ends(word), ..request },
            None => Request { accuracy: Some(word.parse().unwrap()), ..request },
        }
    })
}

fn built(words: &str) -> Routine {
    request(words)
        .run()
        .and_then(crate::build::Built::met)
        .unwrap_or_else(|error| panic!("{words}: {error}"))
}

fn at(program: &Program, x: f64) -> f64 {
    let ty = program.argument_type();
    ty.to_f64(program.run(ty.nearest(x)).unwrap()[0])
}

/// The largest absolute error and the largest in ULP, on arguments all over a range. A result of the
/// wrong class has an infinite error.
fn errors(program: &Program, range: [f64; 2], truth: impl Fn(f64) -> f64) -> [f64; 2] {
    let (ty, mut random) = (program.argument_type(), fastrand::Rng::with_seed(3));
    let [first, last] = range.map(|end| ty.ordinal(end));
    let [low, high] = [range[0].max(-110.0), range[1].min(110.0)];
    let arguments = (0..6000).map(|n| match n % 3 {
        0 => ty.at_ordinal(random.i64(first..=last)),
        1 => ty.round(low + (high - low) * random.f64()),
        _ => ty.round(4.0 * random.f64() - 2.0),
    });
    let arguments = arguments.chain(range).filter(|x| (range[0]..=range[1]).contains(x));
    arguments.fold([0.0; 2], |[absolute, ulps], x| {
        let (found, right) = (at(program, x), truth(x));
        if !found.is_finite() || !ty.round(right).is_finite() {
            let agrees = found == ty.round(right) || found.is_nan() && right.is_nan();
            return if agrees { [absolute, ulps] } else { [f64::INFINITY; 2] };
        }
        let (error, ulp) =
            ((found - right).abs(), ty.format().ulp(&Exact::from_f64(right).unwrap()).to_f64());
        // The reference has an error of its own, in the last place of a double.
        let error = error - 4e-16 * right.abs();
        [absolute.max(error), ulps.max(error / ulp)]
    })
}

fn keeps(proved: &crate::routine::Proved, [absolute, ulps]: [f64; 2]) -> bool {
    absolute <= proved.absolute.to_f64() && proved.ulp.iter().all(|bound| ulps <= bound.to_f64())
}

/// Builds, and holds the routine to its bounds and its bounds to the request.
fn checked(words: &str, truth: impl Fn(f64) -> f64) -> Routine {
    let (request, routine) = (request(words), built(words));
    let (proved, seen) =
        (routine.proved().unwrap(), errors(&routine.program, request.range, truth));
    assert!(keeps(proved, seen), "{words}: {proved:?} {seen:?}");
    let bound = match request.accuracy.as_ref().unwrap() {
        Accuracy::Absolute(_) => Some(&proved.absolute),
        Accuracy::Ulps(_) => proved.ulp.as_ref(),
        Accuracy::Relative(_) => proved.relative.as_ref(),
    };
    assert!(bound.unwrap() <= request.accuracy.as_ref().unwrap().size(), "{words}");
    routine
}

#[test]
fn exp_and_log_serve_every_argument_of_every_format() {
    const INFINITY: f64 = f64::INFINITY;
    let exponential = [
        (-INFINITY, 0.0),
        (-0.0, 1.0),
        (0.0, 1.0),
        (INFINITY, INFINITY),
        (1e4, INFINITY),
        (-1e4, 0.0),
    ];
    let logarithm = [
        (-0.0, -INFINITY),
        (0.0, -INFINITY),
        (1.0, 0.0),
        (INFINITY, INFINITY),
        (-1.0, f64::NAN),
        (-INFINITY, f64::NAN),
    ];
    for ty in ["f16", "bf16", "f32", "f32 fma"] {
        for (name, truth, specials) in
            [("exp", f64::exp as fn(f64) -> f64, exponential), ("log", f64::ln, logarithm)]
        {
            let routine = checked(&format!("{name} {ty} 1ulp"), truth);
            for (x, right) in specials.into_iter().chain([(f64::NAN, f64::NAN)]) {
                let found = at(&routine.program, x);
                assert!(
                    found.to_bits() == right.to_bits() || found.is_nan() && right.is_nan(),
                    "{name} {ty} at {x}"
                );
            }
        }
    }
}

#[test]
fn doubles_are_right_where_they_overflow_and_underflow() {
    // The values are mpmath's, rounded to the nearest double.
    let near = |found: f64, right: f64| found.to_bits().abs_diff(right.to_bits()) <= 1;
    let (top, bottom) = (built("exp f64 700:720 1ulp"), built("exp f64 -750:-700 1ulp"));
    assert!(near(at(&top.program, 709.782_712_893_384), 1.797_693_134_862_273_2e308));
    assert_eq!(at(&top.program, 709.782_712_893_384_1), f64::INFINITY);
    assert!(near(at(&bottom.program, -720.0), 2.032_230_802_4e-313));
    assert_eq!(
        [-745.133_219_101_941_1, -745.133_219_101_941_2].map(|x| at(&bottom.program, x)),
        [5e-324, 0.0]
    );
    assert!(near(at(&built("log f64 0:1e-305 1ulp").program, 5e-324), -744.440_071_921_381_2));
}

#[test]
fn each_named_function_keeps_its_bound() {
    let normal = |x: f64| libm::erfc(-x / std::f64::consts::SQRT_2) / 2.0;
    let sigmoid =
        |x: f64| if x < 0.0 { x.exp() / (1.0 + x.exp()) } else { 1.0 / (1.0 + (-x).exp()) };
    let times = |x: f64, share: f64| if share == 0.0 { -0.0 } else { x * share };
    let functions: [(&str, &dyn Fn(f64) -> f64); 22] = [
        ("exp2 1ulp", &f64::exp2),
        ("exp10 1ulp", &|x| 10_f64.powf(x)),
        ("expm1 1ulp", &f64::exp_m1),
        ("log2 1ulp", &f64::log2),
        ("log10 1ulp", &f64::log10),
        ("log1p 1ulp", &f64::ln_1p),
        ("tan 1ulp", &f64::tan),
        ("atan 1ulp", &f64::atan),
        ("asin 1ulp", &f64::asin),
        ("acos 1ulp", &f64::acos),
        ("sinh 1ulp", &f64::sinh),
        ("cosh 1ulp", &f64::cosh),
        ("tanh 1ulp", &f64::tanh),
        ("erf 1ulp", &libm::erf),
        ("erfc 2ulp", &libm::erfc),
        ("cbrt 1ulp", &f64::cbrt),
        ("sqrt 1ulp", &f64::sqrt),
        ("rsqrt 1ulp", &|x| 1.0 / x.sqrt()),
        ("sigmoid 1ulp", &sigmoid),
        ("softplus 2ulp", &|x| x.max(0.0) + (-x.abs()).exp().ln_1p()),
        ("gelu 2ulp", &|x| times(x, normal(x))),
        ("silu 2ulp", &|x| times(x, sigmoid(x))),
    ];
    for (words, truth) in functions {
        checked(&words.replace(' ', " f32 fma "), truth);
    }
}

#[test]
fn a_mutated_routine_has_no_proof_or_a_bound_above_its_error() {
    let mut random = fastrand::Rng::with_seed(5);
    let cases =
        [("exp f32 1ulp design=table-8", f64::exp as fn(f64) -> f64), ("log f32 1ulp", f64::ln)];
    for (words, function) in cases {
        let (request, routine) = (request(words), built(words));
        let accuracy = Accuracy::Ulps(Exact::ONE);
        let (truth, goal) =
            (request.truth(&accuracy), Goal { most_cells: 20_000, ..Goal::near(accuracy) });
        let (mut proved, mut harmed) = (0, 0);
        for _ in 0..40 {
            let program = mutant(&routine.program, &mut random);
            let seen = errors(&program, request.range, function);
            let Ok(proof) = Prover::new(&truth, request.ty, request.range).prove(&program, &goal)
            else {
                continue;
            };
            assert!(keeps(&proof.proved, seen), "{words}: {proof:?} {seen:?}\n{program:?}");
            (proved, harmed) = (proved + 1, harmed + usize::from(seen[1] > 1.0));
        }
        assert!(
            proved >= 10 && harmed >= 4,
            "{words}: {proved} proved, of which {harmed} were harmed"
        );
    }
}

#[test]
fn everyday_formulas_get_routines_with_the_shape_that_was_asked() {
    checked("10^(x/20) f32 -120:24 0.01dB", |x| 10_f64.powf(x / 20.0));
    checked("x/expm1(x) f32 -10:10 2ulp", |x| if x == 0.0 { 1.0 } else { x / x.exp_m1() });
    checked("x^(1/2.2) f32 0:inf 0.01%", |x| x.powf(1.0 / 2.2));
    assert!(checked("acos f32 1e-4", f64::acos).cost().operations <= Some(14));

    let decode = |x: f64| if x <= 0.04045 { x / 12.92 } else { ((x + 0.055) / 1.055).powf(2.4) };
    let srgb = checked(
        "x<=0.04045?x/12.92:((x+0.055)/1.055)^2.4 f32 0:1 1e-3 exact=0,1 clamp simd",
        decode,
    );
    assert_eq!([-5.0, 0.0, 1.0, 7.0].map(|x| at(&srgb.program, x)), [0.0, 0.0, 1.0, 1.0]);
    assert!(srgb.program.steps().iter().all(|step| !matches!(step.op, Op::Lookup(_))));

    let clipper = checked("tanh f16 1e-2 within=-1:1 monotonic", f64::tanh);
    let results: Vec<f64> =
        (-0x7c01..=0x7c00).map(|n| at(&clipper.program, Type::F16.at_ordinal(n))).collect();
    assert!(results.is_sorted() && results[0] == -1.0 && results[results.len() - 1] == 1.0);
}

#[test]
fn correct_rounding_is_right_for_every_argument() {
    let gelu =
        |x: f64| if x < -40.0 { -0.0 } else { x * libm::erfc(-x / std::f64::consts::SQRT_2) / 2.0 };
    let program = built("gelu bf16 0.5ulp").program;
    for x in (-0x7f80..0x7f80).map(|n| Type::Bf16.at_ordinal(n)) {
        // For a tiny x the double is exactly x/2, which may be a tie that the next term breaks upward.
        let right = if x != 0.0 && x.abs() < 1e-10 { (x / 2.0).next_up() } else { gelu(x) };
        assert_eq!(at(&program, x), Type::Bf16.round(right), "at {x}");
    }
    let program = built("exp f32 1:2 0.5ulp").program;
    let arguments: Vec<u64> = (Type::F32.nearest(1.0)..=Type::F32.nearest(2.0)).collect();
    let right = |bits: u64| u64::from(pxfm::f_expf(f32::from_bits(bits as u32)).to_bits());
    assert!(
        program
            .machine()
            .map(0, &arguments)
            .into_iter()
            .eq(arguments.iter().map(|&bits| right(bits)))
    );
}

#[test]
fn what_cannot_be_had_is_named_with_the_nearest_that_can() {
    let shortfall = |words: &str| request(words).run().unwrap().shortfall.unwrap().to_string();
    assert!(shortfall("exp f32 0.1ulp").ends_with("half a last place away; 1ulp is within reach"));
    assert!(shortfall("exp f32 0:10 1e-9").contains("the values reach 2.203e4"));
    let refusal = |words: &str| {
        request(words)
            .run()
            .map(drop)
            .map_err(|error| (error.kind(), error.to_string()))
            .unwrap_err()
    };
    assert!(refusal("log f32 -1:1").1.starts_with("log(x) has no value at x = -"));
    assert!(refusal("sin(x^10) f64 6:8").1.contains("changes too fast"));
    // The exponential overflows, but the whole does not.
    let (soft, large) = (built("log(1+exp(x)) bf16").program, Type::Bf16.nearest(1e20));
    assert!(soft.machine().map(0, &[large])[0].abs_diff(large) <= 2);
    assert_eq!(refusal("cosh f32 monotonic").0, ErrorKind::BadInput);
    assert_eq!(refusal("exp f32 0:2 within=0:1").0, ErrorKind::Unmet);
}

#[test]
fn a_function_that_nears_its_argument_keeps_an_absolute_error_for_every_argument() {
    // The limit at minus infinity is 0, where the arithmetic would give NaN.
    let gated = |share: fn(f64) -> f64| move |x: f64| if x < -99.0 { 0.0 } else { x * share(x) };
    let normal = gated(|x| libm::erfc(-x / std::f64::consts::SQRT_2) / 2.0);
    let routine = checked("gelu f32 1e-5", normal);
    assert_eq!(at(&routine.program, 1e30_f32.into()), f64::from(1e30_f32));
    checked("gelu f32 1e-4 simd", normal);
    checked("gelu f32 1e-3 design=ramp", normal);
    checked("x*(1+tanh(x))/2 f32 1e-3", gated(|x| (1.0 + x.tanh()) / 2.0));
    checked("log(1+exp(x)) f32 1e-4", |x| x.max(0.0) + (-x.abs()).exp().ln_1p());
    // This one stays a tenth above its argument, which floats cannot follow far out.
    let built = request("softplus(x)+0.1 f32 1e-3").run().unwrap();
    assert!(built.shortfall.unwrap().to_string().contains("ulp is within reach"));
}

#[test]
fn tables_of_powers_and_of_inverses_keep_their_bounds() {
    for range in ["0.5:2", "1e-310:1e-307"] {
        checked(&format!("log f64 1ulp fma design=table-32 {range}"), f64::ln);
    }
    checked("log10 f64 1ulp fma design=table-32 0.5:20", f64::log10);
    checked("log2 f64 1e-9% fma design=table-32 0.1:9", f64::log2);
    for range in ["-3:3", "-708:-700", "700:710"] {
        checked(&format!("exp f64 1ulp fma design=table-32 {range}"), f64::exp);
    }
}

#[test]
fn results_overflow_just_where_the_function_does() {
    let loose = built("exp f64 700:720 0.1%");
    assert!(at(&loose.program, 709.782_712_893_384).is_finite());
    assert_eq!(at(&loose.program, 709.782_712_893_384_1), f64::INFINITY);
    checked("x^3 f32 1ulp 1:inf", |x| x * x * x);
}
