//! The true values of a formula over a cell, quickly and rigorously.

mod law;
mod nearest;
mod patch;

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use law::Reduction;
use patch::Patches;

use super::arithmetic::{Extended, Model};
use crate::expr::Expr;
use crate::function::Facts;
use crate::real::{self, Ball, Double, Exact, Outside, Real, Span};

/// Beyond 2 to this power, a value overflows every format.
const VAST: i64 = 1100;
/// Precisions at which a single value is tried, until it is known well enough.
const PRECISIONS: [u32; 4] = [128, 320, 1280, 4800];
const MOST_HARD_VALUES: usize = 4096;

/// What a function does over a cell.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "nearly every value is finite, and few are stored")]
pub(super) enum Values {
    Finite(Model),
    /// It is infinite or beyond every format throughout, with this sign.
    Infinite {
        negative: bool,
    },
    /// It has no value anywhere.
    Undefined,
}

/// The value of a function at one argument, good to the precision of its [`Truth`]. It is no bound.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub(crate) digits: Double,
    pub(crate) scale: i64,
}

impl Sample {
    /// The product with 2^`shift`, which may overflow or underflow.
    pub(crate) fn scaled(self, shift: i64) -> Double {
        let shift = (self.scale + shift).clamp(-4000, 4000) as i32;
        let [high, low] = [self.digits.high, self.digits.low].map(|part| libm::scalbn(part, shift));
        Double { high, low: if high.is_finite() { low } else { 0.0 } }
    }

    /// The nearest double: infinite at a pole, and NaN where the function has no value.
    pub(crate) fn to_f64(self) -> f64 {
        self.scaled(0).high
    }
}

/// A formula, with the models of it that have been needed so far.
pub(crate) struct Truth {
    formula: Expr,
    facts: Option<&'static Facts>,
    law: Option<Reduction>,
    patches: Patches,
    /// By the bits of their arguments, values that plain intervals did not settle.
    hard_values: Mutex<HashMap<u64, Option<Values>>>,
    /// How many enclosures have been made by plain intervals.
    intervals: AtomicU64,
    /// How many proofs about it have been given up for taking too long.
    pub(super) abandoned: AtomicU64,
}

impl Truth {
    /// Values will be good to `bits` bits, which may be up to 80, or else to within 2^`floor`.
    pub(crate) fn new(formula: &Expr, bits: u32, floor: i64) -> Self {
        let facts = Facts::of(formula);
        let bits = bits.clamp(16, 80);
        let law = facts.and_then(|facts| Reduction::new(facts.law?, formula, bits));
        let floor = if law.is_some() { -2 * VAST } else { floor };
        let asymptotic = facts.and_then(|facts| facts.asymptotic?.parse().ok());
        let asymptotic = asymptotic.or_else(|| Some(formula.showing_lines()));
        let patches = Patches::new(formula.clone(), asymptotic, bits, floor);
        Self {
            formula: formula.clone(),
            facts,
            law,
            patches,
            hard_values: Mutex::default(),
            intervals: AtomicU64::new(0),
            abandoned: AtomicU64::new(0),
        }
    }

    /// A function that repeats every turn, at so many quarter turns and `rest` more.
    pub(super) fn turned(&self, quarters: i64, rest: &Model) -> Option<Model> {
        self.law.as_ref()?.turned(quarters, rest)
    }

    pub(crate) fn formula(&self) -> &Expr {
        &self.formula
    }

    pub(crate) fn facts(&self) -> Option<&'static Facts> {
        self.facts
    }

    /// The work done in multiprecision so far, in units of about one cell's.
    pub(crate) fn work(&self) -> u64 {
        40 * self.patches.count() + 8 * self.intervals.load(Ordering::Relaxed)
    }

    /// A Taylor model over the arguments `x`, if the function is smooth for some way around them.
    pub(super) fn model(&self, x: &Model) -> Option<Model> {
        match &self.law {
            Some(law) => law.apply(x, |reduced| self.patches.over(reduced)),
            None => self.patches.over(x),
        }
    }

    /// What plain interval arithmetic shows, which is enough where the function is flat.
    pub(super) fn roughly(&self, low: f64, high: f64) -> Option<Values> {
        // A formula such as log(1 + exp(x)) seems to stop falling where the digits run out, and in
        // x (1 + tanh x) what is lost grows with x.
        let growth = i64::from(libm::ilogb(low.abs().max(high.abs()).max(1.0)));
        let is_lost = |model: &Model| {
            let (size, digits) = (model.mag().log2_floor(), i64::from(PRECISIONS[0]));
            let is_at = |place: i64| size.is_some_and(|size| (size - place).abs() <= 8);
            model.mig() == 0.0.into() && (is_at(-digits) || growth > 16 && is_at(growth - digits))
        };
        match self.by_intervals(low, high, PRECISIONS[0]) {
            Some(Values::Finite(model)) if is_lost(&model) => {
                self.by_intervals(low, high, PRECISIONS[2])
            }
            values => values,
        }
    }

    fn by_intervals(&self, low: f64, high: f64, bits: u32) -> Option<Values> {
        self.intervals.fetch_add(1, Ordering::Relaxed);
        let ends = [low, high];
        let has_pole = || ends.iter().any(|&end| self.formula.eval_f64(end).is_infinite());
        let [low, high] = [low, high].map(|end| Real::from_f64(end).with_bits(bits));
        let span = match self.formula.eval_span(&Span { low, high }, bits) {
            Ok(span) => span,
            // The logarithm of zero counts as outside the domain there, and as a pole here.
            Err(Outside::Wholly) => return (!has_pole()).then_some(Values::Undefined),
            Err(Outside::Perhaps) => return None,
        };
        let vast = Real::from(1).scaled(VAST);
        if span.low > vast || span.high < -&vast {
            return Some(Values::Infinite { negative: span.high.is_negative() });
        }
        // An interval leaves out single points at which a formula divides by zero. It is bounded
        // there only if the formula's limit is, and the limit is then the value.
        span.is_bounded().then(|| Model::of_ball(&span.to_ball()))?.map(Values::Finite)
    }

    /// A bound on |f(x) - x| from `low` to `high`, for a function that nears its argument. It keeps
    /// all the digits that any format has before the point, where a patch has a fixed number in all.
    pub(super) fn distance_from_argument(&self, low: f64, high: f64) -> Option<Extended> {
        self.intervals.fetch_add(4, Ordering::Relaxed);
        let bits = libm::ilogb(low.abs().max(high.abs()).max(1.0)) as u32 + PRECISIONS[0];
        let [low, high] = [low, high].map(|end| Ball::from_f64(end).with_bits(bits));
        let (centre, radius) = ((&low + &high).scaled(-1), (&high - &low).scaled(-1));
        let x = real::Model::line(centre.into(), radius.into(), 4);
        let formula = self.patches.formula_at(low.to_f64());
        let values = formula.rough_model(&x, &Span { low: low.lower(), high: high.upper() })?;
        Extended::above(values.sub(&x)?.mag())
    }

    /// Whether the value at `x` is certainly within `size` of `x` itself.
    pub(crate) fn is_near_argument(&self, x: f64, size: f64) -> bool {
        self.distance_from_argument(x, x).is_some_and(|distance| distance <= size.into())
    }

    /// The value at a finite argument, or the limit there.
    pub(super) fn at(&self, x: f64) -> Option<Values> {
        self.model(&x.into()).map(Values::Finite).or_else(|| self.by_balls(x))
    }

    /// The same without making patches, for an argument that will have no neighbours.
    fn by_balls(&self, x: f64) -> Option<Values> {
        if let Some(pole) =
            self.facts.and_then(|facts| facts.special_value(x)).filter(|y| y.is_infinite())
        {
            return Some(Values::Infinite { negative: pole < 0.0 });
        }
        let rough = self.roughly(x, x);
        match &rough {
            Some(Values::Finite(model)) if !self.patches.is_sharp(model) => {}
            Some(Values::Finite(_)) if x == 0.0 => {}
            Some(_) if x != 0.0 => return rough,
            _ => {}
        }
        // A pole or a zero takes every precision in turn, and is asked about again and again.
        let known = || self.hard_values.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(values) = known().get(&x.to_bits()) {
            return values.clone();
        }
        let values = self.at_any_precision(x);
        if known().len() < MOST_HARD_VALUES {
            known().insert(x.to_bits(), values.clone());
        }
        values
    }

    fn at_any_precision(&self, x: f64) -> Option<Values> {
        let (exact, mut best) = (Exact::from_f64(x)?, None);
        for bits in PRECISIONS {
            let Some(model) = Model::of_ball(&self.formula.value_at(&exact, bits)) else {
                continue;
            };
            if self.patches.is_sharp(&model) {
                return Some(Values::Finite(model));
            }
            best = Some(Values::Finite(model));
        }
        // At a pole, the arithmetic of IEEE 754 says which infinity is meant. Elsewhere an infinity
        // is only the overflow of some part, and the value is not known.
        best.or_else(|| match self.formula.eval_f64(x) {
            _ if !self.formula.is_singular_at(&exact.into()) => None,
            y if y.is_nan() => Some(Values::Undefined),
            y => y.is_infinite().then_some(Values::Infinite { negative: y < 0.0 }),
        })
    }

    /// The value at a finite argument among many near ones, as for a fit.
    pub(crate) fn sample(&self, x: f64) -> Sample {
        sample(self.at(x))
    }

    /// The value at any one argument, or the right result if that is special.
    pub(crate) fn lone_sample(&self, x: f64) -> Sample {
        match self.special_value(x) {
            Some(y) => Sample { digits: y.into(), scale: 0 },
            None if x.is_finite() => sample(self.by_balls(x)),
            None => sample(None),
        }
    }

    /// Whether it can be told what the function does at a finite argument.
    pub(crate) fn is_known_at(&self, x: f64) -> bool {
        self.by_balls(x).is_some()
    }

    /// The one right result at `x`, if there is just one. A formula with no row of facts has NaN
    /// at NaN, and at each infinity the limit that it shows, or NaN if it shows none.
    pub(crate) fn special_value(&self, x: f64) -> Option<f64> {
        match self.facts {
            Some(facts) => facts.special_value(x),
            None if x.is_infinite() => Some(self.limit(x.signum())),
            None => x.is_nan().then_some(x),
        }
    }

    /// The limit toward an infinity, read from the values at two arguments far beyond every format.
    fn limit(&self, sign: f64) -> f64 {
        let far = |exponent: i64| {
            let x = Ball::from_f64(sign).with_bits(PRECISIONS[3]).scaled(exponent);
            let span = self.formula.eval_span(&Span::from(&x), PRECISIONS[3]).ok()?;
            let [low, high] = [&span.low, &span.high].map(|end| match end.mag().exponent() {
                _ if !end.is_finite() => end.to_f64(),
                exponent if exponent.abs() > VAST => end.to_f64(),
                _ => end.to_exact().to_f64(),
            });
            (low == high).then_some(if span.low.is_negative() { low } else { high })
        };
        match (far(VAST + 100), far(2 * VAST)) {
            (Some(near), Some(far)) if near == far => far,
            // It grows or fades, but slowly.
            (Some(near), Some(far)) if near * far > 0.0 && far.abs() > 1.05 * near.abs() => {
                far * f64::INFINITY
            }
            (Some(near), Some(far)) if far.abs() < 0.95 * near.abs() && near * far >= 0.0 => {
                far * 0.0
            }
            _ => self.formula.eval_f64(sign * f64::INFINITY),
        }
    }
}

fn sample(values: Option<Values>) -> Sample {
    let (digits, scale) = match values {
        Some(Values::Finite(model)) => model.centre(),
        Some(Values::Infinite { negative: true }) => (f64::NEG_INFINITY.into(), 0),
        Some(Values::Infinite { negative: false }) => (f64::INFINITY.into(), 0),
        Some(Values::Undefined) | None => (f64::NAN.into(), 0),
    };
    Sample { digits, scale }
}

impl From<Model> for Values {
    fn from(model: Model) -> Self {
        Self::Finite(model)
    }
}
