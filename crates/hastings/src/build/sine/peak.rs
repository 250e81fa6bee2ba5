//! A sine's polynomial that gives exactly 1 at a quarter turn and never more, with no clamp.
//!
//! Near its peak `r + r z P(z)`, by Horner's rule with fused multiply-adds, is rounded by up to
//! 1.27 last places before its final rounding, and no more than one place above 1 rounds back.
//! So the exact polynomial must peak a little below 1. Whether the number nearest to pi/2 then
//! still gives 1 is the luck of its roundings, and nearby polynomials are tried until it does.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::bound;
use crate::format::Format;
use crate::real::{Exact, Rounding};
use crate::routine::{Builder, Program, Type, Unit};

use super::scheme::{Scheme, Writer};

/// The most last places by which the coefficient of r³ is moved.
const MOST_NUDGE: i64 = 24;

/// Coefficients near `fitted`, which start with the 1 of r, that behave so.
pub(super) fn settled(fitted: &[Exact], format: Format) -> Option<Vec<Exact>> {
    let ty = Type::of(format)
        .ok()
        .filter(|ty| matches!(ty, Type::F32 | Type::F64) && fitted.len() > 2)?;
    let last_place = format.ulp(&Exact::ratio(9, 10)).to_f64();
    let safe_drop = (rounding_at_peak(fitted, format)? - last_place).max(0.0);
    // The worst roundings seldom meet. Where the numbers near the peak are few, all can be tried.
    let drops = if ty == Type::F32 {
        vec![safe_drop, safe_drop / 2.0, safe_drop / 4.0]
    } else {
        vec![safe_drop]
    };
    let nudges = (0..=MOST_NUDGE).flat_map(|places| [places, -places]).skip(1);
    nudges.flat_map(|places| drops.iter().map(move |&drop| (places, drop))).find_map(
        |(places, drop)| {
            let coefficients = with_peak(nudged(fitted, places, format)?, drop, format)?;
            (overshoot(&coefficients) < 1e-4 * last_place).then_some(())?;
            let program = evaluation(&coefficients, ty)?;
            let (peak, one) = (ty.nearest(FRAC_PI_2), ty.nearest(1.0));
            // Further off, the sine has fallen by more than the roundings can make up.
            let span = if drop < safe_drop { (last_place.sqrt().recip() * 2.0) as u64 } else { 0 };
            let results = program.machine().map(0, &Vec::from_iter(peak - span..=peak + span));
            (results[span as usize] == one && results.iter().all(|&bits| bits <= one))
                .then_some(coefficients)
        },
    )
}

/// How far the polynomial rises above its value at pi/2, if its top is not quite there.
fn overshoot(coefficients: &[Exact]) -> f64 {
    let terms = coefficients.iter().enumerate().rev();
    let slope = terms.fold(0.0, |sum, (term, c)| {
        sum * FRAC_PI_2 * FRAC_PI_2 + (2 * term + 1) as f64 * c.to_f64()
    });
    slope * slope / 2.0
}

/// The most that the roundings before the last can add near the peak. Each is half a last place,
/// times the rate at which the result follows it; the margin covers the second order.
fn rounding_at_peak(coefficients: &[Exact], format: Format) -> Option<f64> {
    let half_place = |value: f64| Some(format.ulp(&Exact::from_f64(value)?).to_f64() / 2.0);
    let (r, z) = (FRAC_PI_2, FRAC_PI_2 * FRAC_PI_2);
    let (mut p, mut slope, mut p_error) = (coefficients.last()?.to_f64(), 0.0, 0.0);
    for coefficient in coefficients[1..].iter().rev().skip(1) {
        (p, slope) = (p * z + coefficient.to_f64(), slope * z + p);
        p_error = p_error * z + half_place(p)?;
    }
    let of_square = half_place(z)? * (r * (p + z * slope)).abs();
    Some(1.001 * (of_square + half_place(r * z)? * p.abs() + p_error * r * z))
}

/// Moves the coefficient of r³ by some last places, and the higher ones so as to make up for it:
/// the change is a Chebyshev polynomial in z, stretched to have its outer zeros at 0 and the peak.
fn nudged(coefficients: &[Exact], places: i64, format: Format) -> Option<Vec<Exact>> {
    let degree = coefficients.len() - 1;
    let node = |n: usize| libm::cos(PI * (n as f64 + 0.5) / degree as f64);
    let mut change = vec![0.0, format.ulp(&coefficients[1]).to_f64() * places as f64];
    for n in 1..degree {
        let zero = FRAC_PI_2 * FRAC_PI_2 * (1.0 - node(n) / node(0)) / 2.0;
        change.push(0.0);
        (1..change.len()).rev().for_each(|power| change[power] -= change[power - 1] / zero);
    }
    coefficients
        .iter()
        .zip(change)
        .map(|(c, change)| format.round(&(c + Exact::from_f64(change)?)))
        .collect()
}

/// Sets the last coefficient so that the exact value at pi/2 is just under `1 - drop`.
fn with_peak(mut coefficients: Vec<Exact>, drop: f64, format: Format) -> Option<Vec<Exact>> {
    let r = bound::turn(Unit::Radians, 96).scaled(-2);
    let power = |term: usize| r.powi(2 * term as i64 + 1);
    coefficients.pop();
    let others: Exact = coefficients.iter().enumerate().map(|(term, c)| c * power(term)).sum();
    let last = (Exact::ONE - Exact::from_f64(drop)? - others) / power(coefficients.len());
    coefficients.push(format.round_in(&last, Rounding::Down)?);
    Some(coefficients)
}

fn evaluation(coefficients: &[Exact], ty: Type) -> Option<Program> {
    let (b, r) = Builder::new(ty);
    let constants: Vec<_> = coefficients[1..].iter().map(|c| b.exact(ty, c)).collect();
    let z = b.mul(r, r);
    let p = Writer { b: &b, fma: true }.polynomial(Scheme::Horner, "p", z, &constants)?;
    let sine = b.fma(b.mul(r, z), p, r);
    b.finish(&[sine]).ok()
}
