//! `inverse(F, A, B)`: the t in [A, B] at which F(t) is the argument.
//!
//! F is proved to be monotonic when the formula is read. After that, two values of F on either side
//! of the argument enclose t. Where F jumps over the argument, t is the place of the jump.

use std::cmp::Ordering;

use super::graph::Operator;
use super::signs::{Run, Signs};
use super::{Expr, Interval, Part, Point};
use crate::real::{
    Ball, Exact, Mag, Model, Outside, Real, Rounding, Sides, Span, Symbolic, Tracked,
};
use crate::{Error, Result};

/// The bits to which a turning point or a pole is located.
const FINENESS: u32 = 128;
/// An argument beyond the value at an end by under 2 to minus this power of it is taken for rounding.
const GRACE: i64 = 56;

#[derive(Debug)]
pub(super) struct Inverse {
    /// F, or -F if that is the one that rises.
    pub body: Expr,
    pub slope: Expr,
    pub interval: Interval,
    ends: [Point; 2],
    /// The limits of the body at the two ends, from within. They are unknown where it is unbounded.
    reach: [Ball; 2],
}

/// The sign of the slope of `body`, if it is the same all along `interval`.
fn direction(body: &Expr, interval: &Interval) -> Result<Ordering> {
    let refuse = |what: &str, at: &Real| {
        let is_tiny = at.mag() < interval.width().mag().scaled(-100);
        let x =
            if is_tiny { Exact::ZERO } else { at.to_exact().round_to_digits(8, Rounding::Nearest) };
        Error::bad_input(format!("{body} has no inverse on {interval}: it {what} x = {x}"))
            .with_help("give ends between which it only rises or only falls")
    };
    let unclear = |at: Real| refuse("cannot be shown to be defined and monotonic near", &at);
    let bits = 1600;
    let value = |x: &Ball| body.value_at(&x.mid().to_exact(), 256);
    let whole = Part::whole(vec![body.clone()], interval.start().into(), interval.end().into());
    let mut last: Option<(Ordering, Ball)> = None;
    for part in whole.split(FINENESS).map_err(unclear)?.iter().filter(|part| !part.is_point) {
        let slope = part.formulas[0].derivative();
        let signs = Signs::new(&slope, FINENESS).stopping_at_poles();
        for run in signs.between(&part.low, &part.high).map_err(unclear)? {
            let Run::Signed(low, high, sign) = run else { continue };
            let (low, high) = (low.ball(bits), high.ball(bits));
            let (middle, nudge) = ((&low + &high).scaled(-1), (&high - &low).scaled(-100));
            if !value(&middle).is_finite() {
                return Err(refuse("is undefined at", middle.mid()));
            } else if sign == Ordering::Equal {
                return Err(refuse("is flat around", middle.mid()));
            }
            if let Some((before, reached)) = last {
                let jump = Span::from(&(value(&(&low + &nudge)) - reached)).sign();
                if before != sign {
                    return Err(refuse("turns at", low.mid()));
                } else if jump == Some(sign.reverse()) {
                    return Err(refuse("jumps back at", low.mid()));
                }
            }
            last = Some((sign, value(&(high - nudge))));
        }
    }
    Ok(last.ok_or_else(|| unclear(interval.start().value(64).mid().clone()))?.0)
}

impl Inverse {
    /// With it comes whether F falls, so that the argument must be negated.
    pub fn new(body: Expr, interval: Interval) -> Result<(Self, bool)> {
        let falls = direction(&body, &interval)? == Ordering::Less;
        let body = if falls { Expr::from(Exact::ZERO).combine(Operator::Sub, &body) } else { body };
        let ends = [interval.start(), interval.end()].map(Point::from);
        let reach = [(&ends[0], 1), (&ends[1], -1)].map(|(end, side)| {
            let (point, step) = (end.tracked(512), Ball::from(side).with_bits(512).scaled(-4096));
            let branch = body.settled_by(|gap| gap.sign_beside(&point, &step));
            match end.symbolic().and_then(|x| branch.exact_at(x)) {
                Some(value) => value.to_ball(512),
                None => Some(branch.eval_ball(&point.ball, 512))
                    .filter(Ball::is_finite)
                    .unwrap_or_else(|| branch.limit_beside(&point, &[side])),
            }
        });
        Ok((Self { slope: body.derivative(), body, interval, ends, reach }, falls))
    }

    /// Checks that the body takes all these values.
    fn admits(&self, values: &Span) -> Result<(), Outside> {
        let [low, high] =
            self.reach.each_ref().map(|end| end.clone().widened(end.mag().scaled(-GRACE)));
        let (low, high) = (low.lower(), high.upper());
        if values.high < low || values.low > high {
            Err(Outside::Wholly)
        } else if values.low < low || values.high > high {
            Err(Outside::Perhaps)
        } else {
            Ok(())
        }
    }

    /// Bisection on the order of the doubles, which finds small results as well as large ones.
    fn estimate(&self, y: f64) -> f64 {
        let flip = |bits: i64| if bits < 0 { bits ^ i64::MAX } else { bits };
        let (start, end) = self.interval.to_f64();
        let (mut low, mut high) = (flip(start.to_bits() as i64), flip(end.to_bits() as i64));
        let at = |ordinal: i64| f64::from_bits(flip(ordinal) as u64);
        // Where the body is itself costly, Newton's method is left more to do.
        for _ in 0..if self.body.nesting() > 0 { 20 } else { 64 } {
            let middle = low.midpoint(high);
            match self.body.eval_f64(at(middle)).partial_cmp(&y) {
                Some(Ordering::Equal) => return at(middle),
                Some(Ordering::Greater) => high = middle,
                _ => low = middle,
            }
        }
        at(low)
    }

    pub fn of_f64(&self, y: f64) -> f64 {
        if self.body.nesting() > 0 {
            return self.of_ball(&Ball::from_f64(y)).to_f64();
        }
        if y.is_finite() && self.admits(&Span::of(y, y)).is_ok() {
            self.estimate(y)
        } else {
            f64::NAN
        }
    }

    /// An enclosure of the t for `y`, or of the nearer end if there is none. It is unbounded on a side
    /// where the body's limit is unknown and no value was found to bracket `y`.
    fn bracket(&self, y: &Real, bits: u32) -> Span {
        let mut work = bits + 16;
        let (target, whole) =
            (Ball::from(y.clone()), self.ends.each_ref().map(|end| end.ball(work)));
        if self.reach[0].lower() >= *y {
            return Span::from(&whole[0]);
        } else if self.reach[1].upper() <= *y {
            return Span::from(&whole[1]);
        }
        let mut span = Span { low: whole[0].lower(), high: whole[1].upper() };
        let mut is_sure = self.reach.each_ref().map(Ball::is_finite);
        // Tries a place, narrows the span by what is found there, and gives the miss.
        let mut probe = |span: &mut Span, t: &Real, work: u32| {
            if *t <= span.low || *t >= span.high {
                return Ball::UNKNOWN;
            }
            let miss = self.body.value_at(&t.to_exact(), work) - &target;
            if miss.is_negative() || miss.is_zero() {
                (span.low, is_sure[0]) = (t.clone(), true);
            }
            if miss.is_positive() || miss.is_zero() {
                (span.high, is_sure[1]) = (t.clone(), true);
            }
            miss
        };
        let mut t = Real::from_f64(self.estimate(y.to_f64()));
        for round in 0..if y.is_finite() { 3 * bits } else { 0 } {
            let middle = (&span.low + &span.high).scaled(-1);
            let is_inside = span.low < t && t < span.high;
            t = if is_inside && (round < 40 || round % 2 == 0) { t } else { middle }
                .with_bits(work);
            let miss = probe(&mut span, &t, work);
            let step = &miss / self.slope.eval_ball(&t.clone().into(), work);
            let fine = t.mag().scaled(-i64::from(bits));
            if step.is_finite() && (step.mag() <= fine || miss.contains_zero()) {
                let reach = Real::from(step.mag().scaled(1).max(fine));
                probe(&mut span, &(&t - &reach), work);
                probe(&mut span, &(&t + &reach), work);
            }
            if (&span.high - &span.low).mag() <= span.mag().scaled(3 - i64::from(bits))
                || miss.contains_zero() && work > 4 * bits
            {
                break;
            } else if miss.contains_zero() {
                work *= 2;
            }
            t = &t - step.mid();
        }
        let everything = Span::everything();
        let [low, high] =
            [(is_sure[0], span.low, everything.low), (is_sure[1], span.high, everything.high)]
                .map(|(is_sure, end, beyond)| if is_sure { end } else { beyond }.with_bits(bits));
        Span { low, high }
    }

    pub fn of_span(&self, y: &Span) -> Result<Span, Outside> {
        self.admits(y)?;
        let bits = y.low.bits().max(y.high.bits());
        let first = self.bracket(&y.low, bits);
        Ok(if y.low == y.high { first } else { first.hull(&self.bracket(&y.high, bits)) })
    }

    pub fn of_ball(&self, y: &Ball) -> Ball {
        let range = self.of_span(&Span::from(y)).ok().filter(|_| y.is_finite());
        range.map_or(Ball::UNKNOWN, |range| range.to_ball().with_bits(y.bits()))
    }

    pub fn of_model(&self, y: &Model, sides: Sides) -> Option<Model> {
        self.admits(&y.tight_range(sides)).ok()?;
        let (centre, bits) = (&y.terms[0], y.bits());
        if y.is_constant() {
            return Some(Model::constant(self.of_ball(&centre.ball).into(), y.len()))
                .filter(|model| model.mag().is_finite());
        }
        let exact = centre.exact().and_then(|y| self.exactly(&y));
        let start = match exact {
            Some(t) if centre.is_tracked() => Tracked::new(t, bits),
            Some(t) => t.to_ball(bits).into(),
            None => self.bracket(centre.ball.mid(), bits).to_ball().into(),
        };
        y.inverted(start, |t| self.body.model(t, Sides::Both), |t| self.slope.model(t, Sides::Both))
    }

    /// The result, if it is an end or zero.
    pub fn exactly(&self, y: &Symbolic) -> Option<Symbolic> {
        let is_inside = self.ends[0].ball(64).is_negative() && self.ends[1].ball(64).is_positive();
        let ends = self.ends.iter().filter_map(|end| end.symbolic().cloned());
        ends.chain(is_inside.then(|| Exact::ZERO.into())).find(|t| {
            self.body.exact_at(t).and_then(|value| value.sub(y)).is_some_and(|gap| gap.is_zero())
        })
    }

    /// Whether the result is known exactly here, as it is where the domain ends.
    pub fn is_singular_at(&self, y: &Symbolic) -> bool {
        let is_end = |end: &Ball| end.mig() < Mag::power_of_two(-400) && y.is_zero();
        self.exactly(y).is_some() || self.reach.iter().any(|end| end.is_finite() && is_end(end))
    }
}
