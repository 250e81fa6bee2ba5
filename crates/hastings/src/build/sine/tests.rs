//! Built routines are measured against their promises and their proofs.

use proptest::prelude::*;

use super::*;
use crate::ErrorKind;
use crate::bound::SineProver;
use crate::measure::{Effort, Measurement, measure};
use crate::routine::tests::{mutant, with_entries};

/// A request written as words: the function, the format, then any of the other choices.
fn request(words: &str) -> Request {
    let mut words = words.split_whitespace();
    let mut next = || words.next().unwrap();
    let first = Request::new(next().parse().unwrap(), next().parse().unwrap());
    words.fold(first, |request, word| match (word, word.parse(), word.parse()) {
        ("fma", ..) => request.fma(true),
        ("wide", ..) => request.wide(true),
        ("latency", ..) => request.low_latency(true),
        ("shader", ..) => request.long_integers(false),
        (_, Ok(unit), _) => request.unit(unit),
        (_, _, Ok(method)) => request.method(method),
        _ if word.contains(':') => request.on(word.parse().unwrap()),
        _ => request.accuracy(word.parse().unwrap()),
    })
}

/// Builds, and checks that no error seen is above a bound, or above the accuracy if that is met.
fn checked(words: &str) -> (Built, Measurement) {
    let request = request(words);
    let built = request.run().unwrap_or_else(|error| panic!("{words}: {error}"));
    let seen = measure(&built.routine, &Effort::Quick.into(), &|_, _| {}).unwrap();
    let proved = built.routine.claims.proved.as_ref().unwrap();
    let within = |error: f64, bound: &Exact| error <= bound.to_f64() * (1.0 + 1e-9);
    let (absolute, ulps) = (seen.absolute.to_f64(), seen.ulp.to_f64());
    assert!(within(absolute, &proved.absolute), "{words}: {proved:?}\n{seen}");
    assert!(proved.ulp.iter().all(|bound| within(ulps, bound)), "{words}: {proved:?}\n{seen}");
    match request.accuracy.filter(|_| built.shortfall.is_none()) {
        Some(Accuracy::Absolute(limit)) => assert!(within(absolute, &limit), "{words}\n{seen}"),
        Some(Accuracy::Ulps(limit)) => assert!(within(ulps, &limit), "{words}\n{seen}"),
        Some(Accuracy::Relative(_)) | None => {}
    }
    (built, seen)
}

fn has(seen: &Measurement, property: &str) -> bool {
    seen.properties.iter().any(|found| found.name == property && found.fails_at.is_none())
}

fn at(routine: &Routine, argument: &str) -> Vec<f64> {
    let results = routine.run(routine.argument(argument).unwrap()).unwrap();
    results.iter().map(|result| result.to_f64()).collect()
}

#[test]
fn promises_are_kept_and_bounds_are_within_four_times_the_error() {
    for words in [
        "sin f32 -50:50 1ulp",
        "sin f32 2ulp",
        "cos f64 -1e6:1e6 1ulp",
        "sincos f32 fma 1ulp",
        "sin f32 degrees 1ulp",
        "cos f32 -pi:pi 1e-4",
        "cos f32 -10:10 fma 0.6ulp",
        "sin f64 degrees 0:360 4ulp",
        "sin f32 wide 0.51ulp",
        "sin f16 1ulp",
        "sin q15 turns 1ulp",
        "cos q31 1ulp",
        "sin fixed:63 turns 2ulp",
        "sin q31 cordic 1e-8",
        "sincos fixed:16 degrees table 1ulp",
        "sin decimal:7 1ulp",
    ] {
        let (built, seen) = checked(words);
        assert_eq!(built.shortfall, None, "{words}");
        let proved = built.routine.claims.proved.unwrap().absolute.to_f64();
        assert!(proved <= 4.0 * seen.absolute.to_f64(), "{words}: {proved:e}\n{seen}");
        let mut wrong = seen.properties.iter().filter(|p| p.fails_at.is_some()).map(|p| p.name);
        let is_close = words.contains("ulp") && !words.contains("table");
        assert!(!is_close || wrong.all(|name| name == "monotonic"), "{words}\n{seen}");
    }
}

#[test]
fn huge_doubles_have_the_published_sines() {
    let routine = checked("sincos f64 fma 1ulp").0.routine;
    // Ng's example, and the double nearest to a multiple of pi/2. The values are mpmath's.
    for (argument, truths) in [
        ("1e22", [-0.852_200_849_767_188_8, 0.523_214_785_395_139]),
        ("6381956970095103*2^797", [1.0, -4.687_165_924_254_628e-19]),
    ] {
        for (result, truth) in at(&routine, argument).into_iter().zip(truths) {
            assert!(result.to_bits().abs_diff(f64::to_bits(truth)) <= 1, "{argument}: {result:e}");
        }
    }
}

#[test]
fn degrees_are_exact_at_right_angles_however_loose_the_accuracy() {
    for words in [
        "sincos f32 degrees 1e-3",
        "sincos f64 degrees 4ulp",
        "sincos fixed:12 degrees -1e4:1e4 0.01",
    ] {
        let routine = checked(words).0.routine;
        for quarters in -100..=100_i32 {
            let truths =
                [0, 1].map(|lead| [0.0, 1.0, 0.0, -1.0][(quarters + lead).rem_euclid(4) as usize]);
            assert_eq!(at(&routine, &(90 * quarters).to_string()), truths, "{words}: {quarters}");
        }
    }
}

#[test]
fn a_loose_polynomial_does_not_pass_one_beside_its_peak() {
    for words in ["sin f64 degrees 89:91 fma 1e-4", "sin f64 degrees -1e4:-9000 fma 1e-4"] {
        let routine = checked(words).0.routine;
        let seen = measure(&routine, &Effort::Standard.into(), &|_, _| {}).unwrap();
        assert!(has(&seen, "within_one"), "{words}\n{seen}");
    }
}

#[test]
fn looser_requests_are_cheaper() {
    let operations = |words: &str| request(words).run().unwrap().routine.cost().operations.unwrap();
    let ladder = [
        "-1e4:1e4 1ulp",
        "-1e4:1e4 fma 1ulp",
        "-4:4 fma 1e-6",
        "-4:4 fma 1e-2",
        "-0.1:0.1 fma 1e-2",
    ];
    let counts = ladder.map(|words| operations(&format!("sin f32 {words}")));
    assert!(counts.is_sorted_by(|a, b| a > b), "{counts:?}");
}

#[test]
fn routines_use_only_what_they_are_allowed() {
    let routine = |words: &str| request(words).run().unwrap().routine;
    let uses = |words: &str, ty| routine(words).program.steps().iter().any(|step| step.ty == ty);
    assert!(!uses("sin f32 1ulp", crate::routine::Type::F64));
    assert!(!uses("sin f32 shader", crate::routine::Type::U64));
    assert_eq!(routine("sincos fixed:20 -100:100 cordic").cost().multiplications, Some(0));
    assert!(routine("sin f64 -1:1 fma latency 2ulp").summary().contains("Estrin"));
}

#[test]
fn the_best_within_reach_is_given_and_can_be_asked_for() {
    let (built, seen) = checked("sin q15 turns 1e-9");
    let shortfall = built.shortfall.unwrap();
    assert_eq!((shortfall.kind(), seen.ulp.to_f64()), (ErrorKind::Unmet, 1.0));
    let message = shortfall.to_string();
    let best = message.rsplit(' ').next().unwrap();
    assert_eq!(checked(&format!("sin q15 turns {best}")).0.shortfall, None);
}

#[test]
fn senseless_requests_are_refused() {
    let kind = |request: Request| request.run().unwrap_err().kind();
    for words in ["sin f32 0", "sin f32 -1ulp", "sin q15 fma", "sin f16 1e6:1e7"] {
        assert_eq!(kind(request(words)), ErrorKind::BadInput, "{words}");
    }
    assert_eq!(kind(request("sin f32").max_words(30)), ErrorKind::BadInput);
    for words in ["sin fixed:64", "sin q31 -1e12:1e12", "sin decimal:17"] {
        assert_eq!(kind(request(words)), ErrorKind::Limit, "{words}");
    }
}

/// The design that a request leads to, with the hints for its proof.
fn design(words: &str) -> (Task, search::Design) {
    let request = request(words);
    let task = Task::new(&request).unwrap();
    let design = Search::new(&task, false).unwrap().cheapest(&request.accuracy.unwrap()).unwrap();
    (task, design)
}

#[test]
fn a_mutated_sine_has_no_proof_or_a_bound_above_its_error() {
    let mut random = fastrand::Rng::with_seed(6);
    for words in [
        "sin f32 2ulp",
        "sin f32 turns table 1e-4",
        "sin fixed:20 turns cordic 1e-2",
        "sin q15 turns 2ulp",
    ] {
        let (task, design) = design(words);
        let mut prover = SineProver::new(&task.about).unwrap();
        let mut proofs = 0;
        for _ in 0..24 {
            let program = mutant(&design.program, &mut random);
            let Ok(proved) = prover.prove(&program, &design.hints, None) else { continue };
            let routine = Routine::new(program, task.about.clone()).unwrap();
            let seen = measure(&routine, &Effort::Quick.into(), &|_, _| {}).unwrap();
            let within = |error: f64, bound: &Exact| error <= bound.to_f64() * (1.0 + 1e-9);
            let holds = within(seen.absolute.to_f64(), &proved.absolute)
                && proved.ulp.iter().all(|ulps| within(seen.ulp.to_f64(), ulps));
            assert!(holds, "{words}: {proved:?}\n{seen}\n{}", routine.to_json());
            proofs += 1;
        }
        assert!(proofs >= 2, "{words}: {proofs}");
    }
}

#[test]
fn one_wrong_bit_in_the_table_for_large_angles_loses_the_proof() {
    let (task, design) = design("sin f32 2ulp");
    let mut prover = SineProver::new(&task.about).unwrap();
    assert!(prover.prove(&design.program, &design.hints, None).is_ok());
    for row in 0..design.program.tables()[0].entries.len() {
        let program =
            with_entries(&design.program, |place, entry| entry ^ u64::from(place == row) << 40);
        let failure = prover.prove(&program, &design.hints, None).unwrap_err().to_string();
        assert!(failure.starts_with("step "), "{failure}");
    }
}

fn one_of(words: &'static str) -> impl Strategy<Value = &'static str> {
    prop::sample::select(words.split('|').collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1960),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::with_cases(24)
    })]

    #[test]
    fn no_measured_error_exceeds_a_proved_bound(
        wave in one_of("sin|cos|sincos"),
        format in one_of("f16|bf16|f32|f32 fma|f64|f64 fma|q15|q31|fixed:10|fixed:40|decimal:6"),
        unit in one_of("radians|degrees|turns"),
        method in one_of("polynomial|polynomial|cordic|table"),
        range in one_of("|0:0.2|-1:1|-7:7|-30:400"),
        accuracy in one_of("0.03|0.01|40ulp|3ulp"),
    ) {
        // A relative bound would be looked for in vain.
        let floating = !format.starts_with(['q']) && !format.starts_with("fixed");
        let accuracy = if floating && method == "cordic" { "0.02" } else { accuracy };
        let (_, seen) = checked(&format!("{wave} {format} {unit} {method} {range} {accuracy}"));
        prop_assert!(has(&seen, "within_one"), "{seen}");
    }
}
