//! The program that `.ci/checks/math` builds round some users' modules, which it generates first.

#![deny(warnings)]

mod angle;
mod bell;
mod gain;
mod gamma;
mod rounded;
mod softplus;
mod waves;

use hastings_math::Backend;

/// Holds a module to its formula, within a relative `tolerance`, and every form and backend to the first.
macro_rules! check {
    ($module:ident: $float:ty, $low:expr, $high:expr, $tolerance:expr, $formula:expr) => {
        let x = Vec::from_iter((0..=5000).map(|n| ($low + ($high - $low) * f64::from(n) / 5e3) as $float));
        let expected = Vec::from_iter(x.iter().map(|&x| $module::f_of(x)));
        for (&x, &y) in x.iter().zip(&expected) {
            let truth: f64 = $formula(f64::from(x));
            let most = $tolerance * truth.abs().max(<$float>::MIN_POSITIVE.into());
            assert!((f64::from(y) - truth).abs() <= most, "{}({x}) is {y}", stringify!($module));
        }
        for backend in Backend::available() {
            assert!(backend.select());
            let (mut apart, mut in_place) = (vec![0.0; x.len()], x.clone());
            $module::f(&x, &mut apart);
            $module::f_in_place(&mut in_place);
            assert!(apart == expected && in_place == expected, "{} on {backend:?}", stringify!($module));
        }
    };
}

fn main() {
    let single = f64::from(f32::EPSILON);
    check!(gain: f32, -120.0, 24.0, 1.16e-3, |x: f64| 10f64.powf(x / 20.0));
    check!(gamma: f32, 0.0, 1.0, 1e-4, |x: f64| x.powf(1.0 / 2.2));
    check!(bell: f64, -5.0, 5.0, 1e-12, |x: f64| (-x * x / 2.0).exp());
    check!(softplus: f64, -800.0, 700.0, 6.0 * f64::EPSILON, |x: f64| x.exp().ln_1p());
    check!(rounded: f32, 1.0, 2.0, single / 2.0, f64::log10);
    check!(angle: f32, -1e9, 1e9, 2.0 * single, f64::tan);

    let degrees = [30.0, 90.0, 3.6e9 + 270.0];
    let (mut sines, mut cosines) = ([0.0; 3], [0.0; 3]);
    waves::f(&degrees, &mut sines, &mut cosines);
    assert_eq!((&sines[1..], &cosines[1..]), (&[1.0, -1.0][..], &[0.0, 0.0][..]));
    assert_eq!(waves::f_of(30.0), (sines[0], cosines[0]));
    println!("PASS");
}
