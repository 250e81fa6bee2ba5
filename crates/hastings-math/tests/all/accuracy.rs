use crate::functions::{Function, Real, arguments, bounded, correctly_rounded};

/// Holds a function to its bound, with what the reference's own rounding may add.
fn check<T: Real>(function: &Function<T>, arguments: &[Vec<T>; 2]) {
    let (name, (digits, least)) = (function.name, T::SHAPE);
    let is_composed = name.ends_with("sigmoid") || name.ends_with("gelu");
    let slack = if is_composed { 2.5 } else { 0.5 } * 2f64.powi(digits - 53);
    let mut finite = 0;
    for (n, found) in function.results(arguments).into_iter().enumerate() {
        let (x, y) = (arguments[0][n], arguments[1][n]);
        let truth = (function.reference)(x.into(), y.into());
        let nearest = T::nearest(if truth.is_nan() { f64::NAN } else { truth });
        let is_exact_zero = truth == 0.0 && [0.0, 1.0, f64::INFINITY].contains(&x.into().abs());
        if !nearest.into().is_finite() || is_exact_zero {
            assert_eq!(found.bits(), nearest.bits(), "{name}({x:?}, {y:?}) is {found:?}");
        } else if !(name.ends_with("gelu") && (-50.0..-37.0).contains(&x.into())) {
            let exponent = ((truth.abs().to_bits() >> 52) as i32 - 1023).max(least);
            let error = (found.into() - truth).abs() / 2f64.powi(exponent) * 2f64.powi(digits - 1);
            assert!(error <= function.bound + slack, "{name}({x:?}, {y:?}) is off by {error} ULP");
            finite += 1;
        }
    }
    assert!(finite > arguments[0].len() / 8, "{name} had only {finite} finite results");
}

#[test]
fn f32_keeps_its_bounds_and_special_values() {
    let arguments = arguments::<f32>(20_000);
    bounded().iter().chain(&correctly_rounded()).for_each(|function| check(function, &arguments));
}

#[test]
fn f64_keeps_its_bounds_and_special_values() {
    let arguments = arguments::<f64>(20_000);
    bounded().iter().for_each(|function| check(function, &arguments));
}

/// The true values here are within about 2^-25 ULP of halfway between two floats, or are halfway. The
/// results are from mpmath, at 400 bits.
#[test]
fn the_hardest_arguments_round_correctly() {
    let cases = include_str!("hardest.txt").lines().map(|line| Vec::from_iter(line.split(' ')));
    let (functions, mut count) = (correctly_rounded(), 0);
    for case in cases {
        let function = functions.iter().find(|f| f.name.strip_prefix("correct::") == Some(case[0]));
        let [x, y] = [1, 2].map(|n| f32::from_bits(u32::from_str_radix(case[n], 16).unwrap()));
        assert_eq!((function.unwrap().of)(x, x).to_bits(), y.to_bits(), "{}({x:e})", case[0]);
        count += 1;
    }
    assert!(count > 100);
}

#[test]
fn whole_powers_of_two_are_exact() {
    for n in -1074..1024 {
        let power = hastings_math::lanes::libm::ldexp(1.0, n);
        assert_eq!(hastings_math::exp2_of(f64::from(n)), power);
        assert_eq!(hastings_math::log2_of(power), f64::from(n));
    }
}
