//! The true sine and cosine, against which a routine is held.

use std::collections::HashMap;

use super::ideal::Ideal;
use super::rounding::Spacing;
use crate::bound::arithmetic::{Extended, Interval};
use crate::format::{Floating, nearest_multiples};
use crate::real::{Ball, Exact};
use crate::routine::Unit;

/// The working precision. A rational turn has this many bits too.
pub(crate) const BITS: u32 = 256;
/// Enough bits of pi to place the largest double within its turn.
const FAR_BITS: u32 = 1400;
const MOST_TERMS: usize = 200;

/// A whole turn: exactly, or for radians to within one part in 2^(`bits` - 2).
pub(crate) fn turn(unit: Unit, bits: u32) -> Exact {
    match unit {
        Unit::Radians => Ball::pi(bits).mid().to_exact().scaled(1),
        Unit::Degrees => 360.into(),
        Unit::Turns => Exact::ONE,
    }
}

/// The radians in one unit.
pub(crate) fn radians(unit: Unit) -> Ball {
    match unit {
        Unit::Radians => Ball::from(1).with_bits(BITS),
        _ => Ball::pi(BITS).scaled(1) / Ball::from_exact(&turn(unit, BITS), BITS),
    }
}

/// The sine and cosine of `parts / whole` of a turn, exactly at the quarter turns.
pub(crate) fn sin_cos(parts: i64, whole: i64) -> [Ball; 2] {
    if 4 * parts % whole == 0 {
        let quarter = (4 * parts / whole).rem_euclid(4) as usize;
        return [[0, 1], [1, 0], [0, -1], [-1, 0]][quarter].map(|n| Ball::from(n).with_bits(BITS));
    }
    (Ball::pi(BITS) * Ball::from(2 * parts) / Ball::from(whole)).sin_cos().into()
}

/// The Taylor coefficients in r of sin(a + `rate` r), given the sine and cosine of a.
pub(super) fn series([sine, cosine]: [Ball; 2], rate: &Ball, terms: usize) -> Vec<Ball> {
    let derivatives = [sine.clone(), cosine.clone(), -sine, -cosine];
    let mut factor = Ball::from(1).with_bits(BITS);
    let term = |power: usize| {
        let term = &derivatives[power % 4] * &factor;
        factor = &factor * rate / Ball::from(power as i64 + 1);
        term
    };
    (0..terms).map(term).collect()
}

/// The sine, in the units in which a program takes its argument and gives its result.
pub(super) struct Sinusoid {
    unit: Unit,
    /// The fractional bits of argument and result, in fixed point.
    pub scale: i64,
    pub turn: Exact,
    /// The radians in one unit of the argument.
    rate: Ball,
    rate_interval: Interval,
    /// The bits that a series must get right.
    accuracy: i64,
    distances: HashMap<(i64, i64), Extended>,
}

/// An ideal value less the true one, as a polynomial in r and a bound on the terms left out.
pub(super) struct Residual {
    terms: Vec<Interval>,
    remainder: (Interval, usize),
}

impl Sinusoid {
    pub fn new(unit: Unit, scale: i64, accuracy: i64) -> Option<Self> {
        let rate = radians(unit).scaled(-scale);
        let (turn, rate_interval) = (turn(unit, BITS).scaled(scale), Interval::of_ball(&rate)?);
        Some(Self { unit, scale, turn, rate, rate_interval, accuracy, distances: HashMap::new() })
    }

    /// Whether a number of a format can be a multiple of a quarter turn, other than zero.
    pub fn is_rational(&self) -> bool {
        self.unit != Unit::Radians
    }

    /// What the result may change by because [`Sinusoid::turn`] is not quite a turn.
    pub fn drift(&self, count: Interval) -> Extended {
        // The turn is wrong by under 2^(2 - BITS) of itself, so k steps are wrong by under
        // |k| 2π 2^(2 - BITS) < |k| 2^(8 - BITS) radians, and the sine's slope is at most 1.
        let drift = count.scaled(self.scale + 8 - i64::from(BITS));
        if self.is_rational() { Extended::ZERO } else { drift.mag() }
    }

    /// `ideal` less sin(2π `parts / whole` + r), for r in `rest`.
    pub fn residual(
        &self,
        ideal: &Ideal,
        (parts, whole): (i64, i64),
        rest: Interval,
    ) -> Option<Residual> {
        let reach = Interval::point((rest * self.rate_interval).mag());
        let (mut count, mut next, mut factor) =
            (0, Interval::ONE, Interval::ONE.scaled(self.scale));
        while count < 5 || next.high > Extended::power_of_two(-self.accuracy) {
            count += 1;
            let inverse =
                Interval::point((count as f64).into()).inverse().filter(|_| count < MOST_TERMS)?;
            (next, factor) = (next * reach * inverse, factor * self.rate_interval * inverse);
        }
        let series = series(sin_cos(parts, whole), &self.rate, count);
        let term = |power: usize| {
            let truth = series.get(power).map_or(Ball::ZERO, |term| term.scaled(self.scale));
            Interval::of_ball(&(Ball::from_exact(&ideal.term(power), BITS) - truth))
        };
        let terms = (0..count.max(ideal.terms.len())).map(term).collect::<Option<_>>()?;
        Some(Residual { terms, remainder: (factor, count) })
    }

    /// How near a number in `range` can come to a multiple of a quarter turn without being one.
    pub fn least_distance(&mut self, layout: Floating, range: Interval) -> Extended {
        let spacing = Spacing(layout);
        let first = spacing.leading_at_least(range.mig()).max(layout.least);
        self.least_in(layout, first, spacing.leading_at_most(range.mag()).max(first))
    }

    fn least_in(&mut self, layout: Floating, first: i64, last: i64) -> Extended {
        if let Some(&known) = self.distances.get(&(first, last)) {
            return known;
        }
        let least = if first < last {
            let middle = first.midpoint(last).min(last - 1);
            self.least_in(layout, first, middle).min(self.least_in(layout, middle + 1, last))
        } else {
            let bits = if first < 30 { BITS } else { FAR_BITS };
            let (unit, most) =
                (layout.power(layout.last_place(first)), layout.power(layout.digits.into()));
            let quarter = turn(self.unit, bits).scaled(-2);
            let records = nearest_multiples(&unit, &quarter, &most);
            let nearest =
                records.iter().rev().map(|record| &record.distance).find(|d| !d.is_zero());
            // The factor allows for the last bits of pi.
            (Interval::from(nearest.unwrap_or(&quarter)) * Interval::new(0.999, 1.0)).low
        };
        self.distances.insert((first, last), least);
        least
    }
}

impl Residual {
    /// Its range over `rest`. The terms cancel heavily, so it is expanded about the middle.
    pub fn over(&self, rest: Interval) -> Interval {
        let middle = Interval::point(
            (Interval::point(rest.low) + Interval::point(rest.high)).scaled(-1).low,
        );
        let mut terms = self.terms.clone();
        let expanded = terms.len().min(5);
        for done in 0..expanded {
            for power in (done + 1..terms.len()).rev() {
                terms[power - 1] = terms[power - 1] + terms[power] * middle;
            }
        }
        let higher = rest.horner(&terms[expanded..]);
        terms.truncate(expanded);
        terms.push(higher);
        let (factor, power) = self.remainder;
        let remainder = (0..power).fold(factor, |product, _| product * Interval::point(rest.mag()));
        (rest - middle).horner(&terms).narrowed(rest.horner(&self.terms))
            + Interval::within(remainder.high)
    }
}
