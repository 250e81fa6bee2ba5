//! Values in `f64` of the functions that `libm` lacks, good to about 13 digits. Nothing proved
//! rests on them.

use std::f64::consts::{E, FRAC_2_SQRT_PI, PI, SQRT_2};

use libm::{erf, erfc, exp, log};

/// Newton's method from `start`, given the step to subtract.
fn newton(start: f64, step: impl Fn(f64) -> f64) -> f64 {
    let mut root = start;
    for _ in 0..40 {
        let change = step(root);
        if !change.is_finite() {
            break;
        }
        root -= change;
        if change.abs() <= 1e-10 * root.abs() {
            break;
        }
    }
    root
}

/// `x` times a factor that falls to zero faster than x grows.
pub(super) fn gated(x: f64, gate: f64) -> f64 {
    if gate == 0.0 { 0f64.copysign(x) } else { x * gate }
}

pub(super) fn sigmoid(x: f64) -> f64 {
    let small = exp(-x.abs());
    (if x < 0.0 { small } else { 1.0 }) / (1.0 + small)
}

pub(super) fn softplus(x: f64) -> f64 {
    x.max(0.0) + libm::log1p(exp(-x.abs()))
}

pub(super) fn ndtr(x: f64) -> f64 {
    erfc(-x / SQRT_2) / 2.0
}

pub(super) fn erfcx(x: f64) -> f64 {
    if x < 4.0 {
        return exp(x * x) * erfc(x);
    }
    // Laplace's continued fraction.
    FRAC_2_SQRT_PI / 2.0 / (1..=30).rev().fold(x, |rest, k| x + f64::from(k) / 2.0 / rest)
}

/// The w at which log erfc w is `logarithm`, which is negative.
pub(super) fn erfcinv_of_log(logarithm: f64) -> f64 {
    let step = |w: f64| (logarithm + w * w - log(erfcx(w))) * erfcx(w) / FRAC_2_SQRT_PI;
    newton((-logarithm).sqrt(), step)
}

pub(super) fn erfinv(x: f64) -> f64 {
    if x.abs() > 0.5 {
        return erfcinv_of_log(log(1.0 - x.abs())).copysign(x);
    }
    newton(x / FRAC_2_SQRT_PI, |w| (erf(w) - x) * exp(w * w) / FRAC_2_SQRT_PI).copysign(x)
}

pub(super) fn ndtri(x: f64) -> f64 {
    SQRT_2 * if x < 0.25 { -erfcinv_of_log(log(2.0 * x)) } else { erfinv(2.0 * x - 1.0) }
}

/// Lambert's W of the number, above 1, that has this logarithm.
pub(super) fn lambertw_of_log(logarithm: f64) -> f64 {
    newton(logarithm, |w| (w + log(w) - logarithm) / (1.0 + 1.0 / w))
}

pub(super) fn lambertw(x: f64) -> f64 {
    if x > 2.0 {
        return lambertw_of_log(log(x));
    } else if x == 0.0 {
        return x;
    }
    let start = if x < -0.25 { (2.0 * (E * x + 1.0)).sqrt() - 1.0 } else { libm::log1p(x) };
    newton(start, |w| (w - x * exp(-w)) / (1.0 + w))
}

/// Bessel's I of order 0 or 1.
pub(super) fn bessel_i(order: i32, x: f64) -> f64 {
    let (size, n) = (x.abs(), f64::from(order));
    let sum = |first: f64, ratio: &dyn Fn(f64) -> f64, count: i32| {
        (1..=count).rev().fold(1.0, |rest, k| 1.0 + ratio(f64::from(k)) * rest) * first
    };
    let value = if size < 20.0 {
        sum(if order == 0 { 1.0 } else { size / 2.0 }, &|k| size * size / (4.0 * k * (k + n)), 45)
    } else if size == f64::INFINITY {
        size
    } else {
        let ratio = |k: f64| ((2.0 * k - 1.0) * (2.0 * k - 1.0) - 4.0 * n) / (8.0 * k * size);
        sum(exp(size / 2.0) / (2.0 * PI).sqrt() / size.sqrt(), &ratio, 25) * exp(size / 2.0)
    };
    if order == 0 { value } else { value.copysign(x) }
}
