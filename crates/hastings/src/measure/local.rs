//! A quick reference for any formula: Taylor polynomials whose remainders are proved small enough.

use std::ops::Range;

use super::block::{Column, LANES};
use super::truth::{GUARD_BITS, Truth};
use crate::expr::Expr;
use crate::real::{Ball, Double, Exact, Mag, Model, Span};
use crate::routine::Port;
use crate::routine::vector::vectorised;

/// A model costs about as much as this many single values.
const FEWEST_ARGUMENTS: usize = 24;
const TERMS: usize = 16;

/// How the formula is evaluated on a stretch of arguments.
enum Method {
    /// A polynomial in (x − `centre`) × `scale`, in doubles or, if `fine`, in double-doubles.
    Polynomial { centre: f64, scale: f64, coefficients: Vec<Double>, fine: bool },
    /// One ball for each argument.
    Balls,
    /// The same, but only where doubles give a number: it seems undefined or enormous here.
    Doubtful,
}

/// A formula on a monotone list of arguments.
pub(super) struct Local<'a> {
    formula: &'a Expr,
    argument: Port,
    result: Port,
    /// Each method, with the place in the list at which it ends.
    stretches: Vec<(usize, Method)>,
}

impl<'a> Local<'a> {
    /// `bits` gives the argument at each of `count` places.
    pub(super) fn new(
        formula: &'a Expr,
        ports: [Port; 2],
        count: usize,
        bits: &dyn Fn(usize) -> u64,
    ) -> Self {
        let mut local =
            Self { formula, argument: ports[0], result: ports[1], stretches: Vec::new() };
        local.cover(0..count, bits);
        local
    }

    fn cover(&mut self, places: Range<usize>, bits: &dyn Fn(usize) -> u64) {
        let x = |sixteenths: usize| {
            self.argument.to_f64(bits(places.start + (places.len() - 1) * sixteenths / 16))
        };
        let method = if places.len() < FEWEST_ARGUMENTS {
            Some(Method::Balls)
        } else if (0..=16).all(|k| !self.formula.eval_f64(x(k)).is_finite())
            && !self.single(bits(places.start + places.len() / 2)).high.is_finite()
        {
            Some(Method::Doubtful)
        } else {
            self.polynomial(x(0), x(16))
        };
        if let Some(method) = method {
            self.stretches.push((places.end, method));
        } else {
            let middle = places.start + places.len() / 2;
            self.cover(places.start..middle, bits);
            self.cover(middle..places.end, bits);
        }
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
            let ulp = self.result.format().ulp(&least).log2_floor()?;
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
            let coefficients =
                model.terms[..length].iter().map(|term| (&term.ball).into()).collect();
            let fine = (model.mag() + model.spread().scaled(3)).scaled(-52) > allowed
                || !self.argument.ty.is_float() && self.argument.ty.width() > 32;
            return Some(Method::Polynomial { centre, scale, coefficients, fine });
        }
        None
    }

    fn single(&self, bits: u64) -> Double {
        let truth = Truth::Formula(self.formula.clone());
        let value = self.argument.decode(bits).and_then(|x| truth.value(&x, self.result.format()));
        value.map_or(f64::NAN.into(), |(value, _)| (&Ball::from_exact(&value, 128)).into())
    }

    /// The values for a block of arguments, the first of which has the place `start`.
    pub(super) fn fill(&self, start: usize, arguments: &[u64], out: &mut Column) {
        let mut x = Column::default();
        x.decode(self.argument, arguments);
        let mut from = 0;
        for (end, method) in
            &self.stretches[self.stretches.partition_point(|(end, _)| *end <= start)..]
        {
            let lanes = from..(end - start).min(arguments.len());
            from = lanes.end;
            match *method {
                Method::Polynomial { centre, scale, ref coefficients, fine: false } => {
                    vectorised!({
                        let mut t = [0.0; LANES];
                        let (t, sums) = (&mut t[lanes.clone()], &mut out.high[lanes.clone()]);
                        t.iter_mut()
                            .zip(&x.high[lanes.clone()])
                            .for_each(|(t, x)| *t = (x - centre) * scale);
                        sums.fill(0.0);
                        for next in coefficients.iter().rev() {
                            sums.iter_mut()
                                .zip(&*t)
                                .for_each(|(sum, t)| *sum = *sum * t + next.high);
                        }
                        out.low[lanes].fill(0.0);
                    })
                }
                Method::Polynomial { centre, scale, ref coefficients, .. } => {
                    for lane in lanes {
                        let t = (x.get(lane) + (-centre).into()) * scale.into();
                        out.set(lane, t.horner(coefficients));
                    }
                }
                Method::Balls => lanes.for_each(|lane| out.set(lane, self.single(arguments[lane]))),
                Method::Doubtful => {
                    for lane in lanes {
                        let is_number = self.formula.eval_f64(x.high[lane]).is_finite();
                        out.set(
                            lane,
                            if is_number { self.single(arguments[lane]) } else { f64::NAN.into() },
                        );
                    }
                }
            }
            if from == arguments.len() {
                break;
            }
        }
    }
}
