//! Measures the worst error of every function, and fails if one breaks its bound.
//!
//! ```sh
//! cargo run --release -p hastings-trig --example accuracy -- f32      # all 2^32 inputs
//! cargo run --release -p hastings-trig --example accuracy -- f64      # 100 million a unit
//! cargo run --release -p hastings-trig --example accuracy -- f32 50   # a fiftieth of the work
//! ```

#[path = "../support/mod.rs"]
mod support;

use std::process::ExitCode;

use rayon::prelude::*;
use support::modules::{Module, RESULTS, Worst, WorstErrors, modules, worst_errors};
use support::reference::{self, Unit, power_of_two_in};
use support::{Real, arguments};

const SAMPLES: u64 = 100_000_000;
const SAMPLE_BATCH: u64 = 10_000;
const SWEEP_BATCH: u32 = 2048;

fn main() -> ExitCode {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let thinning =
        words.get(1).map_or(Some(1), |word| word.parse().ok().filter(|&n: &usize| n > 0));
    match (words.first().map(String::as_str), thinning) {
        (Some("f32"), Some(1)) => report::<f32>(sweep(1), "exhaustive"),
        (Some("f32"), Some(thinning)) => report::<f32>(sweep(thinning), "sampled"),
        (Some("f64"), Some(thinning)) => report::<f64>(sample(thinning), "sampled"),
        _ => {
            eprintln!(
                "usage: accuracy f32|f64 [N]\nWith N, only one Nth of the arguments are tried."
            );
            ExitCode::from(2)
        }
    }
}

fn report<T: Real>(errors: WorstErrors, known: &str) -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    println!(
        "{} on {:?}, worst errors in ULP ({known})",
        T::NAME,
        hastings_trig::Backend::current()
    );
    for (module, errors) in modules::<T>().iter().zip(errors) {
        println!("{}, bound {}", module.name, module.bound);
        for (result, Worst { ulp, at }) in RESULTS.iter().zip(errors) {
            let verdict = if ulp < module.bound { "" } else { "  BROKEN" };
            let rounded_up = (ulp * 1e3).ceil() / 1e3;
            println!("  {result:16} {rounded_up:.3} at {:e}{verdict}", T::nearest(at));
            if !verdict.is_empty() {
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}

fn merge(mut errors: WorstErrors, others: WorstErrors) -> WorstErrors {
    for (worst, &other) in errors.as_flattened_mut().iter_mut().zip(others.as_flattened()) {
        worst.note(other);
    }
    errors
}

/// The errors on the hardest arguments and at the edges of the binades.
fn chosen<T: Real>() -> WorstErrors {
    let errors = Unit::ALL.map(|unit| {
        worst_errors(unit, &[arguments::hardest::<T>(unit), arguments::edges()].concat())
    });
    errors.into_iter().fold(WorstErrors::default(), merge)
}

fn sample(thinning: usize) -> WorstErrors {
    let batch = |seed, unit| {
        let input = arguments::mixed::<f64>(unit, SAMPLE_BATCH as usize, seed);
        if unit == Unit::Radians {
            input.iter().for_each(|&x| confirm_reference(x));
        }
        worst_errors(unit, &input)
    };
    arguments::hardest(Unit::Radians).into_iter().for_each(confirm_reference);
    let seeds: Vec<u64> = (0..SAMPLES / SAMPLE_BATCH).step_by(thinning).collect();
    let errors =
        seeds.into_par_iter().flat_map_iter(|seed| Unit::ALL.map(|unit| batch(seed, unit)));
    merge(chosen::<f64>(), errors.reduce(WorstErrors::default, merge))
}

/// A correctly rounded value cannot show fractions of an ULP, so the errors are measured against a
/// longer one. This checks that the longer one rounds to it.
fn confirm_reference(x: f64) {
    let rounded = [pxfm::f_sin(x), pxfm::f_cos(x)];
    for (truth, rounded) in reference::sin_cos(x, Unit::Radians).iter().zip(rounded) {
        assert!(truth.ulp_error(rounded) < 0.501, "the references disagree at {x:e}");
    }
}

/// Goes through the finite magnitudes, and then the infinities and NaNs.
fn sweep(thinning: usize) -> WorstErrors {
    let batches: Vec<u32> = (0..1 << 31).step_by(SWEEP_BATCH as usize * thinning).collect();
    let batch = |errors, first: u32| {
        let input: Vec<f32> = (first..first + SWEEP_BATCH).map(f32::from_bits).collect();
        if input[0].is_finite() {
            return sweep_batch(errors, &input);
        }
        for (module, input) in
            modules().iter().flat_map(|module| [(module, input.clone()), (module, negated(&input))])
        {
            assert!(
                module.results(&input).iter().flatten().all(|y| y.is_nan()),
                "{} lost a NaN",
                module.name
            );
        }
        errors
    };
    let errors = batches.into_par_iter().fold(WorstErrors::default, batch);
    merge(chosen::<f32>(), errors.reduce(WorstErrors::default, merge))
}

fn negated(input: &[f32]) -> Vec<f32> {
    input.iter().map(|x| -x).collect()
}

/// The crate's own `f64` functions, 29 bits finer, serve as a sieve: whatever they show to be
/// near the worst so far is measured against the reference.
fn sweep_batch(mut errors: WorstErrors, input: &[f32]) -> WorstErrors {
    let wide: Vec<f64> = input.iter().map(|&x| x.into()).collect();
    let (narrow_modules, mirrored) = (modules::<f32>(), negated(input));
    let sieves =
        [hastings_trig::sin_cos, hastings_trig::degrees::sin_cos, hastings_trig::turns::sin_cos];
    let [mut sines, mut cosines] = [wide.clone(), wide.clone()];
    for (unit, sieve) in Unit::ALL.into_iter().zip(sieves) {
        sieve(&wide, &mut sines, &mut cosines);
        for (module, errors) in
            narrow_modules.iter().zip(&mut errors).filter(|(module, _)| module.unit == unit)
        {
            let results = module.results(input);
            assert_symmetry(module, &mirrored, &results);
            for (place, (results, worst)) in results.iter().zip(errors).enumerate() {
                let pairs = results.iter().zip([&sines, &cosines][place % 2]);
                let threshold = (worst.ulp - 1e-6).max(0.501);
                if pairs.clone().fold(true, |all, (&y, &fine)| all & is_within(y, fine, threshold))
                {
                    continue;
                }
                for ((&y, _), &at) in
                    pairs.zip(&wide).filter(|((y, fine), _)| !is_within(**y, **fine, threshold))
                {
                    worst.note(Worst {
                        ulp: reference::sin_cos(at, unit)[place % 2].ulp_error(y),
                        at,
                    });
                }
            }
        }
    }
    errors
}

/// The factor just below 1 gives a power of two the smaller of its two ULPs.
#[inline(always)]
fn is_within(y: f32, fine: f64, ulps: f64) -> bool {
    let binade = power_of_two_in(fine * (1.0 - 1e-15)).max(f32::MIN_POSITIVE.into());
    ((f64::from(y) - fine).abs() <= binade * (ulps * f64::from(f32::EPSILON))) & (y.abs() <= 1.0)
}

/// A negative argument must give the very bits of its magnitude, but for the sign of a sine.
fn assert_symmetry(module: &Module<f32>, mirrored: &[f32], results: &[Vec<f32>; 4]) {
    for (place, (results, mirror)) in results.iter().zip(module.results(mirrored)).enumerate() {
        let sign = if place % 2 == 0 { 1 << 31 } else { 0 };
        let difference = results
            .iter()
            .zip(mirror)
            .fold(0, |all, (y, z)| all | (y.to_bits() ^ z.to_bits() ^ sign));
        assert!(
            difference == 0,
            "{} {} is not symmetric near {:e}",
            module.name,
            RESULTS[place],
            mirrored[0]
        );
    }
}
