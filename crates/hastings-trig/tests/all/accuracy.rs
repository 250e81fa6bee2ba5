use crate::in_both_types;
use crate::support::modules::{RESULTS, modules, worst_errors};
use crate::support::reference::{self, Unit};
use crate::support::{Real, arguments};

in_both_types!(sampled_arguments_keep_the_bounds, hardest_arguments_keep_the_bounds);
in_both_types!(peaks_do_not_pass_one, documented_errors_are_real);

fn assert_bounds<T: Real>(arguments: impl Fn(Unit) -> Vec<T>) {
    for unit in Unit::ALL {
        for (module, errors) in modules::<T>().iter().zip(worst_errors(unit, &arguments(unit))) {
            for (result, worst) in RESULTS.iter().zip(errors) {
                assert!(
                    worst.ulp < module.bound,
                    "{} {result}: {} ULP at {:e}",
                    module.name,
                    worst.ulp,
                    worst.at
                );
            }
        }
    }
}

fn sampled_arguments_keep_the_bounds<T: Real>() {
    assert_bounds::<T>(|unit| arguments::mixed(unit, 60_000, 1));
}

fn hardest_arguments_keep_the_bounds<T: Real>() {
    assert_bounds::<T>(|unit| [arguments::hardest(unit), arguments::edges()].concat());
}

/// Only within a few square roots of an ULP from a peak can rounding carry a result past 1.
fn peaks_do_not_pass_one<T: Real>() {
    let step = 2f64.powi(-T::DIGITS / 2) / 8000.0;
    let around = |peak: f64| (-10_000..10_000).map(move |i| peak + f64::from(i) * step);
    assert_bounds(|unit| {
        around(0.0).chain(around(1.0)).map(|x| T::nearest(x * unit.quarter())).collect()
    });
}

fn documented_errors_are_real<T: Real>() {
    let lists = include_str!("../../src/lib.rs")
        .split(['[', ']'])
        .filter(|text| text.contains(" at ") && !text.contains('\n'));
    let figures: Vec<&str> =
        lists.map(|list| list.split(", ").nth(usize::from(T::NAME == "f64")).unwrap()).collect();
    assert_eq!(figures.len(), 6 * 4);
    for (module, figures) in modules::<T>().iter().zip(figures.chunks(4)) {
        for (place, figure) in figures.iter().enumerate() {
            let (stated, x) = figure.split_once(" at ").unwrap();
            let (stated, x): (f64, T) = (stated.parse().unwrap(), T::nearest(x.parse().unwrap()));
            let error = reference::sin_cos(x.into(), module.unit)[place % 2]
                .ulp_error((module.single)(x)[place]);
            assert!(
                (0.0..=1e-3).contains(&(stated - error)),
                "{}: {figure} is now {error}",
                module.name
            );
        }
    }
}

#[test]
fn the_reference_agrees_with_a_correctly_rounded_library() {
    for x in [arguments::mixed::<f64>(Unit::Radians, 12_000, 2), arguments::hardest(Unit::Radians)]
        .concat()
    {
        let [sin, cos] = reference::sin_cos(x, Unit::Radians);
        assert!(sin.ulp_error(pxfm::f_sin(x)).max(cos.ulp_error(pxfm::f_cos(x))) < 0.501, "{x:e}");
    }
    for x in arguments::mixed::<f64>(Unit::Turns, 12_000, 3)
        .into_iter()
        .filter(|x| (1e-300..1e300).contains(&x.abs()))
    {
        let [sin, cos] = reference::sin_cos(x, Unit::Turns);
        assert!(
            sin.ulp_error(pxfm::f_sinpi(2.0 * x)).max(cos.ulp_error(pxfm::f_cospi(2.0 * x)))
                < 0.501,
            "{x:e}"
        );
    }
}

/// The `f64` nearest of all to a multiple of pi/2 is in Muller's *Elementary Functions*.
#[test]
fn the_hardest_arguments_include_the_published_one() {
    let x = 6381956970095103.0 * 2f64.powi(797);
    assert!(arguments::hardest::<f64>(Unit::Radians).contains(&x));
    assert_eq!(hastings_trig::cos_of(x), -4.687165924254628e-19);
}

/// Values from mpmath.
#[test]
fn huge_and_tiny_angles_match_mpmath() {
    assert_eq!(hastings_trig::sin_cos_of(1e22), (-0.8522008497671888, 0.523214785395139));
    assert_eq!(hastings_trig::degrees::sin_cos_of(1e22), (-0.984807753012208, 0.17364817766693036));
    assert_eq!(hastings_trig::turns::sin_of(5e-324), 3e-323);
}
