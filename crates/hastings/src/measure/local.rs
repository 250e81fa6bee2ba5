//! A quick reference for any formula: Taylor polynomials whose remainders are proved small enough.

use std::cell::RefCell;
use std::ops::Range;

use super::Trial;
use super::block::Column;
use super::scale::Scale;
use super::truth::{GUARD_BITS, Truth, last_place};
use crate::expr::Expr;
use crate::real::{Ball, Double, Exact, Mag, Model, Outside, Span};
use crate::routine::Port;
use crate::routine::vector::vectorised;

/// A model costs about as much as this many single values.
const FEWEST_ARGUMENTS: usize = 24;
/// Or as this many values in doubles.
const FEWEST_FOR_DOUBLES: usize = 2 * super::block::LANES;
const TERMS: usize = 16;

/// How the formula is evaluated on a stretch of arguments.
enum Method {
    /// A polynomial in (x − `centre`) × `scale`, in doubles or, if `fine`, in double-doubles. Terms
    /// that together are `negligible` may be left out.
    Polynomial { centre: f64, scale: f64, coefficients: Vec<Double>, fine: bool, negligible: f64 },
    /// One value: NaN outside the domain, an infinity past overflow, a zero far below the least
    /// number.
    Constant(f64),
    /// The function in doubles, for a single call with coarse results.
    Doubles,
    /// One ball for each argument.
    Balls,
    /// The same, but only where doubles give a number: it seems undefined or enormous here.
    Doubtful,
}

/// A formula on a monotone list of arguments.
pub(super) struct Local<'a> {
    truth: &'a Truth,
    formula: &'a Expr,
    argument: Port,
    result: Port,
    scale: Scale,
    /// Whether doubles are a good enough reference.
    doubles_serve: bool,
    /// Bounds on the references. A value that tends to 1 stays below it, in its own binade.
    range: [f64; 2],
    /// Room for the values of a block's arguments.
    arguments: RefCell<Box<Column>>,
    /// Each method, with the place in the list at which it ends.
    stretches: Vec<(usize, Method)>,
}

impl<'a> Local<'a> {
    /// `bits` gives the argument at each of `count` places.
    pub(super) fn new(
        trial: &Trial<'_>,
        (truth, formula): (&'a Truth, &'a Expr),
        count: usize,
        bits: &dyn Fn(usize) -> u64,
    ) -> Self {
        let &Trial { argument, result, scale, .. } = trial;
        // The library's functions are good to a few units of a double, away from the zeros of the
        // few that have some besides 0 and 1. Those have no row of facts.
        let doubles_serve = scale.is_coarse() && argument.ty.is_float() && truth.facts().is_some();
        let range = truth.facts().map_or([f64::NEG_INFINITY, f64::INFINITY], |facts| facts.range);
        let is_peak = |end: f64| scale.is_coarse() && [1.0, 2.0].contains(&end);
        let [low, high] = [-range[0], range[1]].map(|v| if is_peak(v) { v.next_down() } else { v });
        let (range, arguments, stretches) = ([0.0 - low, high], RefCell::default(), Vec::new());
        let mut local = Self {
            truth,
            formula,
            argument,
            result,
            scale,
            doubles_serve,
            range,
            arguments,
            stretches,
        };
        local.cover(0..count, bits);
        local
    }

    fn cover(&mut self, places: Range<usize>, bits: &dyn Fn(usize) -> u64) {
        let x = |sixteenths: usize| {
            self.argument.to_f64(bits(places.start + (places.len() - 1) * sixteenths / 16))
        };
        let in_doubles = || (0..=16).map(|k| self.formula.eval_f64(x(k)));
        let method = if self.doubles_serve && places.len() < FEWEST_FOR_DOUBLES {
            Some(Method::Doubles)
        } else if places.len() < FEWEST_ARGUMENTS {
            Some(Method::Balls)
        } else if let Some(value) = self.constant([x(0), x(16)], in_doubles()) {
            Some(Method::Constant(value))
        } else if in_doubles().all(|y| !y.is_finite())
            && !self.single(bits(places.start + places.len() / 2)).high.is_finite()
        {
            Some(Method::Doubtful)
        } else {
            // Halves that need only doubles are far quicker than a whole that needs pairs of them.
            let is_slow = |method: &Method| {
                matches!(method, Method::Polynomial { fine: true, .. })
                    && self.scale.is_coarse()
                    && self.argument.ty.is_float()
                    && places.len() >= FEWEST_FOR_DOUBLES
            };
            self.polynomial(x(0), x(16)).filter(|method| !is_slow(method))
        };
        if let Some(method) = method {
            self.stretches.push((places.end, method));
        } else {
            let middle = places.start + places.len() / 2;
            self.cover(places.start..middle, bits);
            self.cover(middle..places.end, bits);
        }
    }

    /// The one value that stands for the formula between two arguments, given some of its values there
    /// in doubles.
    fn constant(&self, ends: [f64; 2], mut in_doubles: impl Iterator<Item = f64>) -> Option<f64> {
        let negligible = last_place(self.result, &Exact::ZERO).scaled(-GUARD_BITS);
        let (first, faint) = (in_doubles.next()?, negligible.to_f64());
        let stand_in = |y: f64| match y.abs() {
            size if size <= faint => Some(0.0 * y),
            size if size >= self.scale.overflow => Some(f64::INFINITY * y),
            _ => y.is_nan().then_some(f64::NAN),
        };
        let value = stand_in(first)?;
        in_doubles
            .all(|y| stand_in(y).is_some_and(|y| y.to_bits() == value.to_bits()))
            .then_some(())?;

        // The ends of an argument that is no float may have been rounded on their way to doubles.
        let (low, high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        let is_exact = self.argument.ty.is_float();
        let (low, high) = if is_exact { (low, high) } else { (low.next_down(), high.next_up()) };
        if self.truth.is_one_call()
            && !value.is_nan()
            && (low > 1.0 || self.truth.facts().is_some())
        {
            // Each of these is monotone wherever it overflows or vanishes.
            let is_alike = |x: f64| {
                stand_in(self.single(self.argument.nearest(x)).high).is_some_and(|y| y == value)
            };
            return ends.into_iter().all(is_alike).then_some(value);
        }
        let [low, high] = [low, high].map(|end| Ball::from_f64(end).with_bits(160).mid().clone());
        let is_so = match self.formula.eval_span(&Span { low, high }, 160) {
            Err(outside) => outside == Outside::Wholly && value.is_nan(),
            Ok(span) => {
                let span = if value.is_sign_negative() { span.neg() } else { span };
                let is_faint = span.mag() <= Mag::power_of_two(negligible.log2_floor()?);
                value == 0.0 && is_faint && !span.low.is_negative()
                    || value.is_infinite() && span.low.to_f64() > self.scale.overflow.min(f64::MAX)
            }
        };
        is_so.then_some(value)
    }

    fn polynomial(&self, first: f64, last: f64) -> Option<Method> {
        let centre = first / 2.0 + last / 2.0;
        let reach = (first - centre).abs().max((last - centre).abs());
        // The ends may have been rounded on their way to doubles.
        let reach = reach + centre.abs() * 4.0 * f64::EPSILON;
        let scale = Some(1.0 / reach).filter(|scale| scale.is_normal())?;
        for bits in [160, 640, 2560] {
            let middle = Ball::from_f64(centre).with_bits(bits);
            let radius = Ball::from(1).with_bits(bits) / Ball::from_f64(scale);
            let span = Span::from(&middle.clone().widened(radius.mag()));
            let model = self
                .formula
                .rough_model(&Model::line(middle.into(), radius.into(), TERMS), &span)?;
            let least = Exact::from_f64(model.mig().to_f64())?.scaled(-1);
            let ulp = last_place(self.result, &least).log2_floor()?;
            let allowed = Mag::power_of_two(ulp - GUARD_BITS);
            if model.tail + model.rounding() > allowed {
                // More bits help only where terms of the formula cancel.
                if model.rounding() > model.tail && model.rounding() < Mag::power_of_two(-100) {
                    continue;
                }
                return None;
            }
            if model.mag().scaled(-98) > allowed || model.mag().exponent() > 1000 {
                return None;
            }
            let counts = |term: &Ball| term.mag().scaled(4) > allowed;
            let length = model.terms.iter().rposition(|term| counts(&term.ball)).unwrap_or(0) + 1;
            (length <= TERMS).then_some(())?;
            let coefficients =
                model.terms[..length].iter().map(|term| (&term.ball).into()).collect();
            let fine = (model.mag() + model.spread().scaled(3)).scaled(-52) > allowed
                || !self.argument.ty.is_float() && self.argument.ty.width() > 32
                || self.argument.integer.is_some_and(|integer| !integer.is_binary());
            let negligible = Exact::power_of_two(ulp - GUARD_BITS - 2).to_f64();
            return Some(Method::Polynomial { centre, scale, coefficients, fine, negligible });
        }
        None
    }

    fn single(&self, bits: u64) -> Double {
        let Some(x) = self.argument.decode(bits) else { return f64::NAN.into() };
        match self.truth.value(&x, self.result) {
            Some((value, _)) => (&Ball::from_exact(&value, 128)).into(),
            None => match self.truth.enclose(&x, 160) {
                ball if !ball.is_finite() => match self.truth.beyond_balls(&x) {
                    // An exact zero has lost its sign, on which that of a pole may depend.
                    pole if pole.is_infinite() && x.is_zero() => {
                        self.formula.eval_f64(self.argument.to_f64(bits)).into()
                    }
                    value => value.into(),
                },
                ball if ball.mig().exponent() > 1100 => ball.to_f64().into(),
                _ => f64::NAN.into(),
            },
        }
    }

    /// Fills in the values for a block of arguments, the first of which has the place `start`. Tells
    /// whether they all vanish.
    pub(super) fn fill(&self, start: usize, arguments: &[u64], out: &mut Column) -> bool {
        let mut x = self.arguments.borrow_mut();
        x.decode(self.argument, arguments);
        let (mut from, mut vanishes) = (0, true);
        for (end, method) in
            &self.stretches[self.stretches.partition_point(|(end, _)| *end <= start)..]
        {
            let lanes = from..(end - start).min(arguments.len());
            from = lanes.end;
            vanishes &= matches!(method, Method::Constant(value) if *value == 0.0);
            match *method {
                Method::Polynomial { centre, scale, ref coefficients, fine: false, negligible } => {
                    let (x, y) = (&x.high[lanes.clone()], &mut out.high[lanes.clone()]);
                    let middle = x[x.len() / 2];
                    let reach = (middle - x[0]).abs().max((middle - x[x.len() - 1]).abs()) * scale;
                    let (terms, count) =
                        shifted(coefficients, (middle - centre) * scale, reach, negligible);
                    vectorised!(horner(&terms[..count], [middle, scale], self.range, x, y));
                    out.low[lanes].fill(0.0);
                }
                Method::Polynomial { centre, scale, ref coefficients, .. } => {
                    for lane in lanes {
                        let t = (x.get(lane) + (-centre).into()) * scale.into();
                        out.set(lane, t.horner(coefficients));
                    }
                }
                Method::Constant(value) => {
                    out.high[lanes.clone()].fill(value);
                    out.low[lanes].fill(0.0);
                }
                Method::Doubles => lanes.for_each(|lane| {
                    let y = self.formula.eval_f64(x.high[lane]);
                    out.set(lane, y.clamp(self.range[0], self.range[1]).into());
                }),
                Method::Balls => lanes.for_each(|lane| out.set(lane, self.single(arguments[lane]))),
                Method::Doubtful => lanes.for_each(|lane| {
                    let y = self.formula.eval_f64(x.high[lane]);
                    let rough = if self.truth.is_one_call() { y } else { f64::NAN };
                    out.set(
                        lane,
                        if y.is_finite() { self.single(arguments[lane]) } else { rough.into() },
                    );
                }),
            }
            if from == arguments.len() {
                break;
            }
        }
        vanishes
    }
}

/// The coefficients of p(`by` + t), and how many of them matter for |t| ≤ `reach`. A block is so short
/// that these are about four.
fn shifted(p: &[Double], by: f64, reach: f64, negligible: f64) -> ([f64; TERMS], usize) {
    let mut terms = [0.0; TERMS];
    terms.iter_mut().zip(p).for_each(|(term, given)| *term = given.high);
    for settled in 0..p.len() {
        (settled..p.len() - 1).rev().for_each(|n| terms[n] += by * terms[n + 1]);
    }
    let mut powers = [1.0; TERMS];
    (1..p.len()).for_each(|n| powers[n] = powers[n - 1] * reach);
    let mut tail = 0.0;
    let matters = |&n: &usize| {
        tail += terms[n].abs() * powers[n];
        tail > negligible
    };
    let count = (1..p.len()).rev().find(matters).map_or(1, |n| n + 1);
    (terms, count)
}

/// A polynomial in (x − centre) × scale, kept within a range. The lanes are taken so few at a time
/// that their sums stay in registers.
#[inline(always)]
fn horner(coefficients: &[f64], map: [f64; 2], range: [f64; 2], x: &[f64], y: &mut [f64]) {
    #[inline(always)]
    fn some<const N: usize>(of: &[f64], map: [f64; 2], range: [f64; 2], x: &[f64; N]) -> [f64; N] {
        let (mut t, mut sums) = ([0.0; N], [of[of.len() - 1]; N]);
        (0..N).for_each(|n| t[n] = (x[n] - map[0]) * map[1]);
        for next in of.iter().rev().skip(1) {
            (0..N).for_each(|n| sums[n] = sums[n] * t[n] + next);
        }
        (0..N).for_each(|n| sums[n] = if sums[n] < range[0] { range[0] } else { sums[n] });
        (0..N).for_each(|n| sums[n] = if sums[n] > range[1] { range[1] } else { sums[n] });
        sums
    }
    let ((chunks, rest), (sums, last)) = (x.as_chunks::<32>(), y.as_chunks_mut::<32>());
    for (x, y) in chunks.iter().zip(sums) {
        *y = some(coefficients, map, range, x);
    }
    for (&x, y) in rest.iter().zip(last) {
        [*y] = some(coefficients, map, range, &[x]);
    }
}
