//! The proved sign of a formula along an interval, by bisection.

use std::cmp::Ordering;

use super::Expr;
use super::point::{Point, centre_and_radius, shortened, simple_points};
use crate::real::{Ball, Exact, Mag, Model, Real, Rounding, Sides, Span};

/// The limits on stretches tried, and on those in a row that stay unsure. A simple change of sign
/// takes two stretches for each bit to which it is found.
const MOST_TRIALS: usize = 60_000;
const MOST_UNSURE: usize = 12;
const TERMS: usize = 8;

/// What is known along a part of the interval.
#[derive(Clone, Debug)]
pub(super) enum Run {
    /// This sign holds between the two points, and at each unless a [`Run::At`] follows there.
    Signed(Point, Point, Ordering),
    /// An exact point at which the formula is zero, or a part of it is singular.
    At(Point),
    /// A vanishingly short stretch.
    Unsure(Point, Point),
}

pub(super) struct Signs<'a> {
    formula: &'a Expr,
    /// An unsure stretch is this many bits shorter than the interval, and than its distance from zero.
    fineness: u32,
    /// Whether a pole ends a run even if the sign is the same on both sides.
    stops_at_poles: bool,
}

/// A point, and whether it is one for a [`Run::At`].
type End = (Point, bool);

impl<'a> Signs<'a> {
    pub fn new(formula: &'a Expr, fineness: u32) -> Self {
        Self { formula, fineness, stops_at_poles: false }
    }

    pub fn stopping_at_poles(self) -> Self {
        Self { stops_at_poles: true, ..self }
    }

    fn end(&self, point: Point) -> End {
        let is_special = point.symbolic().is_some_and(|x| {
            self.formula.is_singular_at(x)
                || self.formula.exact_at(x).is_some_and(|value| value.is_zero())
        });
        (point, is_special)
    }

    /// The runs from `low` to `high`, or else a place near which the sign cannot be followed.
    pub fn between(&self, low: &Point, high: &Point) -> Result<Vec<Run>, Real> {
        let width = centre_and_radius(low, high, 1200 + self.fineness).1.mag();
        let first = self.end(low.clone());
        let mut runs: Vec<Run> = first.1.then(|| Run::At(low.clone())).into_iter().collect();
        let (mut waiting, mut unsure) = (vec![(first, self.end(high.clone()), width)], 0);
        for trial in 0.. {
            let Some((low, high, length)) = waiting.pop() else { break };
            crate::watch::checkpoint();
            // Beside a double zero, a formula cancels twice as many bits as its argument.
            let size = low.0.ball(64).mag().max(Mag::ONE.min(width));
            let bits = 96 + 2 * (size.exponent() - length.exponent()).max(0) as u32;
            let (centre, radius) = centre_and_radius(&low.0, &high.0, bits);
            let distance = width.min(centre.mag().max(width.scaled(-1100)));
            if trial > MOST_TRIALS || unsure > MOST_UNSURE {
                return Err(centre.mid().clone());
            }
            let sign = self.sign(&low, &high, bits);
            if sign.is_none() && radius.mag() > distance.scaled(-i64::from(self.fineness)) {
                let middle = self.middle(&centre, &radius);
                let length = |end: &End| (end.0.ball(bits) - middle.0.ball(bits)).mag();
                let lengths = [length(&low), length(&high)];
                waiting.extend([(middle.clone(), high, lengths[1]), (low, middle, lengths[0])]);
                continue;
            }
            unsure = if sign.is_none() { unsure + 1 } else { 0 };
            match (runs.last_mut(), sign) {
                (Some(Run::Signed(_, end, last)), Some(sign)) if *last == sign => {
                    *end = high.0.clone()
                }
                (Some(Run::Unsure(_, end)), None) => *end = high.0.clone(),
                (_, Some(sign)) => runs.push(Run::Signed(low.0, high.0.clone(), sign)),
                (_, None) => runs.push(Run::Unsure(low.0, high.0.clone())),
            }
            runs.extend(high.1.then_some(Run::At(high.0)));
        }
        Ok(runs)
    }

    /// A special point inside a stretch, or else about its middle.
    fn middle(&self, centre: &Ball, radius: &Ball) -> End {
        let step = Exact::power_of_two(radius.mag().exponent() - 2);
        let half =
            self.end(centre.mid().to_exact().round_to_multiple(&step, Rounding::Nearest).into());
        let mut simple = simple_points(centre, radius).into_iter().map(|x| self.end(x.into()));
        if half.1 { half } else { simple.find(|end| end.1).unwrap_or(half) }
    }

    /// The sign on a stretch, leaving out a special end.
    fn sign(&self, low: &End, high: &End, bits: u32) -> Option<Ordering> {
        let (start, end) = (low.0.ball(bits), high.0.ball(bits));
        let range =
            self.formula.eval_span(&Span { low: start.lower(), high: end.upper() }, bits).ok();
        let range = range.filter(|range| !self.stops_at_poles || range.is_bounded());
        range.and_then(|range| range.sign()).or_else(|| match (low.1, high.1) {
            (false, false) => {
                let (centre, radius) = centre_and_radius(&low.0, &high.0, bits);
                let line = Model::line(centre.into(), radius.into(), TERMS);
                self.formula.model(&line, Sides::Both)?.tight_range(Sides::Both).sign()
            }
            (true, false) => {
                self.formula.sign_beside(&low.0.tracked(bits), &shortened(&(end - start)))
            }
            (false, true) => {
                self.formula.sign_beside(&high.0.tracked(bits), &shortened(&(start - end)))
            }
            (true, true) => None,
        })
    }
}
