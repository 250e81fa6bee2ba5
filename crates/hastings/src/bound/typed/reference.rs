//! The true result for every code of an integer argument, counted in steps of the result.
//!
//! The formula is evaluated once, into polynomials with rigorous remainders. After that a value
//! costs a few nanoseconds, and ball arithmetic is needed only to settle a near tie.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::spline::Spline;
use crate::expr::Expr;
use crate::format::IntegerType;
use crate::real::{Ball, Exact, Mag, Model, Outside, Real, Rounding, Span};
use crate::{Error, Result};

/// The most terms of a segment's polynomial.
pub(crate) const TERMS: usize = 18;
const MOST_SEGMENTS: usize = 200_000;
/// A model is good to 2 to this power of a step.
const MODEL_ERROR: i64 = -22;
/// The values of a model stay below 2 to this power of steps, so that doubles hold them well.
const MODEL_SIZE: i64 = 37;

/// What a routine is held to.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    Formula(Expr),
    /// A smooth curve through the points of a table.
    Points(Spline),
}

/// A run of codes, and the true values on it.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub(crate) first: i64,
    pub(crate) last: i64,
    pub(crate) shape: Shape,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// A polynomial in a variable that goes from -1 at the first code to 1 at the last. It is
    /// within `error` of the truth, even when it is evaluated in doubles.
    Smooth {
        terms: Vec<f64>,
        error: f64,
    },
    /// At or past this end of the result's type.
    Beyond(f64),
    Undefined,
}

impl Segment {
    /// The variable of the polynomial at a code.
    pub(crate) fn variable(&self, code: f64) -> f64 {
        let width = (self.last - self.first).max(1) as f64;
        (2.0 * code - (self.first + self.last) as f64) / width
    }
}

impl Shape {
    /// Horner's rule makes two roundings a term, and a variable that is rounded twice moves each
    /// term as much again. One more is that of the coefficient.
    fn smooth(terms: Vec<f64>, error: f64) -> Self {
        let size: f64 = terms.iter().map(|term| term.abs()).sum();
        let roundings = (4 * terms.len()) as f64;
        Self::Smooth { terms, error: error + roundings * size * f64::EPSILON / 2.0 }
    }
}

/// A function from the codes of one type to real numbers of steps of another.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub(crate) source: Source,
    pub(crate) argument: IntegerType,
    pub(crate) result: IntegerType,
    /// The least and the greatest code of the argument.
    pub(crate) codes: (i64, i64),
    /// They cover those codes, in order.
    pub(crate) segments: Vec<Segment>,
}

impl Reference {
    pub(crate) fn new(source: Source, types: [IntegerType; 2], codes: (i64, i64)) -> Result<Self> {
        let [argument, result] = types;
        let mut reference = Self { source, argument, result, codes, segments: Vec::new() };
        let segments = match &reference.source {
            Source::Formula(formula) => reference.cover(formula, codes, &AtomicUsize::new(0)),
            Source::Points(spline) => Some(reference.follow(spline)),
        };
        reference.segments = segments.ok_or_else(|| {
            Error::limit(format!(
                "the function is too rough to follow in the limit of {MOST_SEGMENTS} stretches"
            ))
            .with_help("give a shorter range with --on")
        })?;
        Ok(reference)
    }

    /// The ends at which the true value saturates.
    pub(crate) fn limits(&self) -> (f64, f64) {
        let (least, greatest) = self.result.codes();
        match self.result.is_phase() {
            true => (f64::NEG_INFINITY, f64::INFINITY),
            false => (least as f64, greatest as f64),
        }
    }

    fn cover(&self, f: &Expr, codes: (i64, i64), count: &AtomicUsize) -> Option<Vec<Segment>> {
        let (first, last) = codes;
        if count.load(Ordering::Relaxed) > MOST_SEGMENTS {
            return None;
        }
        let shape = match last - first {
            0 => Some(self.point(f, first)),
            // A model costs as much as several single values.
            1..4 => None,
            _ => self.stretch(f, first, last),
        };
        if let Some(shape) = shape {
            let is_allowed = count.fetch_add(1, Ordering::Relaxed) < MOST_SEGMENTS;
            return is_allowed.then(|| vec![Segment { first, last, shape }]);
        }
        let cut = roundest(first, last);
        let halves = rayon::join(
            || self.cover(f, (first, cut - 1), count),
            || self.cover(f, (cut, last), count),
        );
        let mut segments = halves.0?;
        segments.extend(halves.1?);
        Some(segments)
    }

    fn stretch(&self, formula: &Expr, first: i64, last: i64) -> Option<Shape> {
        let (least, greatest) = self.limits();
        for bits in [128, 512] {
            let x = |code: i64| Ball::from_exact(&self.argument.value(code.into()), bits);
            let span = Span { low: x(first).lower(), high: x(last).upper() };
            let scale = Ball::from_exact(&(Exact::ONE / self.result.step()), bits);
            match formula.eval_span(&span, bits).map(|values| values.mul(&Span::from(&scale))) {
                Ok(values) if values.low > Real::from_f64(greatest) => {
                    return Some(Shape::Beyond(greatest));
                }
                Ok(values) if values.high < Real::from_f64(least) => {
                    return Some(Shape::Beyond(least));
                }
                // A logarithm is infinite at the very edge of its domain, which counts as a value.
                Err(Outside::Wholly) => {
                    let is_edge = [first, last].iter().any(|&n| self.rough(n as f64).is_infinite());
                    return (!is_edge).then_some(Shape::Undefined);
                }
                _ => {}
            }
            let (centre, radius) = (x(first + last).scaled(-1), x(last - first).scaled(-1));
            let line = Model::line(centre.into(), radius.into(), TERMS);
            let model = formula.rough_model(&line, &span)?;
            let mut error = (model.tail + model.rounding()) * scale.mag();
            if error > Mag::power_of_two(MODEL_ERROR) {
                // More bits help only where terms of the formula cancel.
                if model.rounding() > model.tail && model.rounding() < Mag::power_of_two(-30) {
                    continue;
                }
                return None;
            }
            let size = model.mag() * scale.mag();
            let most = libm::ilogb(greatest.max(1.0)).min(MODEL_SIZE as i32 - 3) + 3;
            if size > Mag::power_of_two(most.max(24).into()) {
                return None;
            }
            let mut terms: Vec<Ball> = model.terms.iter().map(|term| &term.ball * &scale).collect();
            while let [_, .., last] = &terms[..]
                && last.mag() < Mag::power_of_two(MODEL_ERROR - 6)
            {
                error = error + last.mag();
                terms.pop();
            }
            return Some(Shape::smooth(terms.iter().map(Ball::to_f64).collect(), error.to_f64()));
        }
        None
    }

    /// An enclosure of the value that is narrower than 2 to the power `-places`, if one is found.
    fn ball(&self, formula: &Expr, code: i64, places: i64) -> Ball {
        let (x, scale) = (self.argument.value(code.into()), Exact::ONE / self.result.step());
        let mut value = Ball::UNKNOWN;
        for bits in [192, 768, 3072] {
            value = formula.value_at(&x, bits) * Ball::from_exact(&scale, bits);
            if value.rad() < Mag::power_of_two(-places) || value.mig().exponent() > 64 {
                break;
            }
        }
        value
    }

    fn point(&self, formula: &Expr, code: i64) -> Shape {
        let (least, greatest) = self.limits();
        let value = self.ball(formula, code, 40);
        let size = if value.is_finite() { value.to_f64() } else { self.rough(code as f64) };
        match size {
            _ if !value.is_finite() && !size.is_infinite() => Shape::Undefined,
            _ if size > greatest + 1.0 => Shape::Beyond(greatest),
            _ if size < least - 1.0 => Shape::Beyond(least),
            _ if size.is_infinite() => Shape::Undefined,
            _ => Shape::smooth(vec![size], value.rad().to_f64()),
        }
    }

    /// A segment for the codes between each two points.
    fn follow(&self, spline: &Spline) -> Vec<Segment> {
        let (step, unit) = (self.argument.step_f64(), self.result.step_f64());
        let (mut segments, mut first) = (Vec::new(), self.codes.0);
        for gap in 0..spline.gaps() {
            let end = if gap + 1 == spline.gaps() { f64::MAX } else { spline.end_of(gap) / step };
            let last = (end.floor() as i64).min(self.codes.1);
            if last >= first {
                let cubic = spline.cubic(gap, first as f64 * step, last as f64 * step);
                let shape = Shape::smooth(cubic.map(|term| term / unit).to_vec(), 0.0);
                segments.push(Segment { first, last, shape });
                first = last + 1;
            }
        }
        segments
    }

    /// The segment that holds a code, or the nearer end.
    pub(crate) fn segment(&self, code: i64) -> &Segment {
        let place = self.segments.partition_point(|segment| segment.last < code);
        &self.segments[place.min(self.segments.len() - 1)]
    }

    /// The value at a code of a segment, saturated, and a bound on its error.
    pub(crate) fn enclose_in(&self, segment: &Segment, code: i64) -> Option<(f64, f64)> {
        let (least, greatest) = self.limits();
        match segment.shape {
            Shape::Smooth { ref terms, error } => {
                Some((horner(terms, segment.variable(code as f64)).clamp(least, greatest), error))
            }
            Shape::Beyond(end) => Some((end, 0.0)),
            Shape::Undefined => None,
        }
    }

    pub(crate) fn enclose(&self, code: i64) -> Option<(f64, f64)> {
        self.enclose_in(self.segment(code), code)
    }

    /// The value at a code, saturated: exact if it is known to be rational, and else to 400 bits.
    pub(crate) fn precise(&self, code: i64) -> Option<Exact> {
        let (quick, error) = self.enclose(code)?;
        let (Source::Formula(formula), true) = (&self.source, error > 0.0) else {
            return Exact::from_f64(quick);
        };
        let ball = self.ball(formula, code, 400);
        if !ball.is_finite() || ball.mag().exponent() > 64 {
            return Exact::from_f64(quick);
        }
        // A whole number or a tie that no precision rules out is taken to be one.
        let half = ball.mid().scaled(1).to_f64().round() / 2.0;
        let gap = &ball - Ball::from_f64(half);
        let is_half = gap.contains_zero() || gap.mag().exponent() < -10_000;
        let value = if is_half { Exact::from_f64(half)? } else { ball.mid().to_exact() };
        let (least, greatest) = self.result.codes();
        Some(if self.result.is_phase() {
            value
        } else {
            value.clamp(least.into(), greatest.into())
        })
    }

    /// The correctly rounded result, given the enclosure at the code. A phase is not wrapped.
    pub(crate) fn nearest(&self, code: i64, (value, error): (f64, f64)) -> i64 {
        let near = value.round_ties_even();
        let settled = || self.precise(code)?.round(Rounding::Nearest).to_i64();
        if (value - near).abs() + error < 0.5 {
            near as i64
        } else {
            settled().unwrap_or(near as i64)
        }
    }

    /// The result that differs from `result` by whole turns of a phase, and is nearest to `value`.
    pub(crate) fn unwrapped(&self, result: i64, value: f64) -> i64 {
        let turn = 1_i64 << self.result.bits();
        match self.result.is_phase() {
            true => result + turn * ((value - result as f64) / turn as f64).round() as i64,
            false => result,
        }
    }

    fn rough(&self, code: f64) -> f64 {
        let x = code * self.argument.step_f64();
        let value = match &self.source {
            Source::Formula(formula) => formula.eval_f64(x),
            Source::Points(spline) => spline.value(x),
        };
        value / self.result.step_f64()
    }

    /// An estimate of the value, not saturated, anywhere between the codes or outside them.
    pub(crate) fn estimate(&self, code: f64) -> f64 {
        let segment = self.segment(code.round() as i64);
        match &segment.shape {
            Shape::Smooth { terms, .. }
                if (segment.first as f64..=segment.last as f64).contains(&code) =>
            {
                horner(terms, segment.variable(code))
            }
            Shape::Undefined if code == code.round() && code >= self.codes.0 as f64 => {
                if code <= self.codes.1 as f64 { f64::NAN } else { self.rough(code) }
            }
            _ => self.rough(code),
        }
    }
}

pub(crate) fn horner(terms: &[f64], x: f64) -> f64 {
    terms.iter().rev().fold(0.0, |sum, term| sum * x + term)
}

/// The code above `first`, and at most `last`, that ends in the most zero bits. Programs change
/// their tables and their signs at such codes, and so do many functions.
pub(crate) fn roundest(first: i64, last: i64) -> i64 {
    let place = 63 - (first ^ last).leading_zeros();
    if place == 63 { 0 } else { last >> place << place }
}
