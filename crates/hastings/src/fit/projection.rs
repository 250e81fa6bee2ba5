//! Least squares, and the truncated Chebyshev series, which is least squares in the angle of x = cos θ.
//!
//! Both solve the normal equations in multiprecision. Any quadrature reproduces a polynomial exactly,
//! so its error counts only in proportion to the fit's own error.

use super::linear::{powers_of, solve};
use super::space::Space;
use crate::prove::{Cover, Target};
use crate::real::{Ball, Real, horner};

/// The interval on which Chebyshev's polynomials are taken, as its centre and radius, and whether
/// half of it settles the polynomial. An odd or even one from zero belongs to the symmetric interval.
pub(super) fn chebyshev_frame(target: &Target, space: &Space, bits: u32) -> (Real, Real, bool) {
    let (centre, radius) = target.centre_and_radius(bits);
    let from_zero = target.start.ball(bits).is_zero() || target.end.ball(bits).is_zero();
    if from_zero && (space.ladder.stride == 2 || target.fold.is_some()) {
        (Real::ZERO, radius.mid().scaled(1), true)
    } else {
        (
            centre.mid().clone(),
            radius.mid().clone(),
            centre.contains_zero() && space.ladder.stride == 2,
        )
    }
}

/// The nodes and weights of Gauss's rule on [-1, 1].
fn gauss_legendre(count: usize, bits: u32) -> Vec<(Real, Real)> {
    let number = |k: usize| Real::from(k as i64);
    let mut rule = Vec::new();
    for i in 0..count.div_ceil(2) {
        let guess = libm::cos(std::f64::consts::PI * (i as f64 + 0.75) / (count as f64 + 0.5));
        let mut x = Real::from_f64(guess * (1.0 - 0.125 / (count * count) as f64)).with_bits(bits);
        let weight = loop {
            let (mut before, mut value) = (number(1), x.clone());
            for k in 1..count {
                let next = (&x * &value * number(2 * k + 1) - &before * number(k)) / number(k + 1);
                before = std::mem::replace(&mut value, next);
            }
            let room = number(1) - &x * &x;
            let slope = (before - &x * &value) * number(count) / &room;
            let step = value / &slope;
            x = x - &step;
            if step.mag().exponent() < 16 - i64::from(bits) {
                break number(2) / (room * &slope * slope);
            }
        };
        rule.extend((2 * i + 1 < count).then(|| (-&x, weight.clone())));
        rule.push((x, weight));
    }
    rule
}

/// The best member in the mean square. The coefficients are good to `wanted` bits of its error.
pub(super) fn project(
    target: &Target,
    cover: &Cover,
    space: &Space,
    in_angle: bool,
    wanted: u32,
    bits: u32,
) -> Option<Vec<Real>> {
    let degree = space.degree();
    let order = cover
        .patches
        .iter()
        .map(|patch| patch.degree())
        .max()
        .unwrap_or(0)
        .max(degree)
        .max(space.offset.degree());
    let plain = !in_angle && target.measure == crate::approximation::Measure::Absolute;
    let count = if plain {
        (order + degree) / 2 + 1
    } else {
        (order + degree + target.zeros.len()) * 4 / 5 + wanted as usize / 2
    };
    let rule = gauss_legendre(count, wanted + 40);
    let (middle, reach, _) = chebyshev_frame(target, space, bits);
    let mids = |balls: Vec<Ball>| balls.iter().map(|ball| ball.mid().clone()).collect::<Vec<_>>();
    let (offset, factor) = (mids(space.offset.to_balls(bits)), mids(target.factor.to_balls(bits)));
    let (mut moments, mut loads) = (vec![Real::ZERO; 2 * degree + 1], vec![Real::ZERO; degree + 1]);
    for patch in &cover.patches {
        let angle = |t: f64| {
            let cosine = (patch.x(t) - &middle) / &reach;
            let at_an_end = cosine.abs() >= Real::from(1);
            Ball::from(if at_an_end { &cosine / cosine.abs() } else { cosine }).acos().mid().clone()
        };
        let (centre, radius) = match in_angle.then(|| (angle(-1.0), angle(1.0))) {
            Some((from, to)) => ((&from + &to).scaled(-1), (from - to).scaled(-1)),
            None => (patch.centre.clone(), patch.radius.clone()),
        };
        for (node, share) in &rule {
            let place = (&centre + &radius * node).with_bits(bits.max(centre.bits()));
            let x = if in_angle { &middle + &reach * Ball::from(place).cos().mid() } else { place };
            let (value, weight) = patch.at(&x);
            // The series is that of the function itself, whatever the measure of error.
            let weight = if in_angle { horner(&factor, &x) } else { weight };
            let (mass, rest) = (share * &radius * &weight * &weight, value - horner(&offset, &x));
            for (k, power) in powers_of(&x, moments.len()).into_iter().enumerate() {
                let term = power * &mass;
                if let Some(load) = loads.get_mut(k) {
                    *load = &*load + &term * &rest;
                }
                moments[k] = &moments[k] + term;
            }
        }
    }
    let against = |values: &[Real]| -> Vec<Real> {
        let term = |(power, value)| Real::from_exact(value, bits) * &values[power];
        space.generators.iter().map(|generator| generator.terms().map(term).sum()).collect()
    };
    let halfway: Vec<Vec<Real>> = (0..=degree).map(|power| against(&moments[power..])).collect();
    let row = |(i, load)| {
        let column: Vec<Real> =
            halfway.iter().map(|row: &Vec<Real>| Real::clone(&row[i])).collect();
        against(&column).into_iter().chain([load]).collect()
    };
    solve::<Real>(against(&loads).into_iter().enumerate().map(row).collect())
}
