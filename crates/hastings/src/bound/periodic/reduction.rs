//! Finding where a program reduces its argument, and changing variable there.
//!
//! Whatever integer the program arrives at, call it k and define r by `x = k * step + r`. The
//! range of r follows from how k was rounded, and the true function repeats in k every turn. So a
//! few residues of k cover any number of turns.

use super::quantity::Quantity;
use super::region::{Reduced, Reduction};
use super::walk::{Stop, Walk, Walked, require};
use crate::bound::arithmetic::{Extended, Interval};
use crate::bound::axioms::Fraction;
use crate::real::{Exact, Rounding};
use crate::routine::Value;

/// The most steps in a turn. A finer rounding is taken as a mere loss of low bits.
const MOST_DIVISIONS: f64 = 16384.0;

impl Reduction {
    /// What the program counts when 2k is `twice_k`.
    pub fn count(&self, twice_k: i64) -> i128 {
        (i128::from(if self.negated { -twice_k } else { twice_k }) + self.offset) / 2
    }
}

impl Walk<'_> {
    /// Whether this is the step that counts.
    pub fn counts(&self, value: Value) -> bool {
        self.region.reduction.as_ref().is_some_and(|reduction| reduction.counter == value)
    }

    /// `exact` rounded to a whole number, by adding something in `error`.
    pub fn whole(&mut self, value: Value, exact: Quantity, error: Interval) -> Walked<Quantity> {
        if let Some(Reduction { ideal: Reduced::Near { count, .. }, .. }) = self.region.reduction
            && self.counts(value)
        {
            return Ok(self.algebra.exactly(count).with_quantum(0));
        }
        if let Some(reduction) =
            self.seeking.then(|| self.near_reduction(value, &exact, error)).flatten()
        {
            return Err(Stop::Reduces(Box::new(reduction)));
        }
        if exact.quantum >= 0 {
            return Ok(exact);
        }
        let positive = exact.range.low >= Extended::ZERO;
        let mut rounded = self.algebra.perturbed(exact, error);
        if positive {
            rounded.range.low = rounded.range.low.max(Extended::ZERO);
        }
        Ok(rounded.with_quantum(0))
    }

    /// The reduction that `counter` makes, if it rounds a linear function of x that goes up or down
    /// by about a power of two each turn.
    fn near_reduction(
        &mut self,
        counter: Value,
        exact: &Quantity,
        error: Interval,
    ) -> Option<Reduction> {
        let [intercept, rate] =
            <[Exact; 2]>::try_from(self.algebra.ideals[exact.ideal?].terms.clone()).ok()?;
        let turn = &self.sinusoid?.turn;
        let per_turn = (rate.abs() * turn).to_f64();
        let divisions = libm::exp2(libm::log2(per_turn).round());
        if !(1.0..=MOST_DIVISIONS).contains(&divisions) || (per_turn / divisions - 1.0).abs() > 0.05
        {
            return None;
        }
        let (negated, step) = (rate.is_negative(), turn / Exact::from(divisions as i64));
        let sign = Exact::from(rate.signum());
        // The count is rate x + intercept + slip. An offset in halves centres r on zero.
        let centre = &intercept + (error.low.to_exact() + error.high.to_exact()).scaled(-1);
        let offset = centre.scaled(1).round(Rounding::Nearest);
        let slip = Interval::from(&(intercept - offset.scaled(-1)))
            + self.algebra.deviation(exact, None)
            + error;
        let slip = slip * Interval::from(&sign);
        let drift = Interval::from(&(Exact::ONE - rate.abs() * &step));
        let rest = self.range * drift - Interval::from(&step) * slip;

        let twice_k = (self.range * Interval::from(&rate.abs()) + slip).scaled(1);
        let first = twice_k.low.to_exact().round(Rounding::Up).to_i64()?;
        let last = twice_k.high.to_exact().floor().to_i64()?;
        let offset = offset.to_i64()?;
        (first.abs().max(last.abs()) < 1 << 53).then_some(())?;
        let x = self.algebra.ideals.insert(vec![Exact::ZERO, Exact::ONE], step.clone());
        let count = self.algebra.ideals.insert(vec![Exact::ratio(offset, 2)], sign);
        Some(Reduction {
            counter,
            negated,
            offset: offset.into(),
            divisions: divisions as i64,
            step: Interval::from(&step),
            twice_k: (first + ((first - offset) & 1), last - ((last - offset) & 1)),
            rest,
            ideal: Reduced::Near { x, count },
        })
    }

    /// The reduction of which a lemma speaks.
    pub fn far_reduction(&mut self, lemma: &Fraction) -> Stop {
        let (Some(sinusoid), true) =
            (self.sinusoid, self.seeking && self.region.remainder.is_none())
        else {
            return Stop::Unproved;
        };
        let (negated, divisions) = (self.region.negative, i64::from(lemma.divisions));
        let step = &sinusoid.turn / Exact::from(divisions);
        let fraction =
            lemma.ideal(self.algebra.ideals, &if negated { -&step } else { step.clone() });
        let reach = Interval::new(-0.5, 0.5) + lemma.slack().scaled(-i64::from(lemma.bits));
        let offset = i64::from(lemma.shifted);
        Stop::Reduces(Box::new(Reduction {
            counter: lemma.count.unwrap_or(Value(0)),
            negated,
            offset: offset.into(),
            divisions,
            step: Interval::from(&step),
            twice_k: (2 + offset, 2 * divisions + offset),
            rest: reach * Interval::from(&step),
            ideal: Reduced::Far { fraction },
        }))
    }

    /// The exact remainder of ±x by whole turns, which may stand in for x from here on.
    pub fn remainder(&mut self, value: Value, dividend: Value, divisor: Value) -> Walked<Stop> {
        let sinusoid =
            self.sinusoid.filter(|sinusoid| sinusoid.is_rational()).ok_or(Stop::Unproved)?;
        let (x, ty) = (self.number(dividend)?, self.program[value].ty);
        let period = self.known(divisor)?.and_then(|bits| ty.decode(bits)).ok_or(Stop::Unproved)?;
        require(self.seeking && self.region.remainder.is_none() && x.errors.is_empty())?;
        require(period > Exact::ZERO && (&period / &sinusoid.turn).is_integer())?;
        let (ideal, rest) = (x.ideal.ok_or(Stop::Unproved)?, self.subject.rest);
        let negated = ideal != rest;
        require(!negated || ideal == self.algebra.ideals.negative(rest))?;
        let layout = ty.format().floating().ok_or(Stop::Unproved)?;
        let least = layout.power(x.quantum.clamp(layout.last_place(i64::MIN), 0));
        Ok(Stop::Wraps(value, negated, Interval::between(&least, &period)))
    }
}
