//! What goes around the core of a design: its symmetry, and the arguments with a result of their own.

use super::target::{Outcome, Zone};
use super::{Care, Kit, Plan, Subject, Target};
use crate::expr::Parity;
use crate::real::Double;
use crate::routine::Value;

/// The result for the arguments between a target's zones.
#[derive(Clone, Copy)]
pub(in crate::build) struct Core {
    pub usual: Value,
    /// The arguments that `usual` serves, if those are not all, and the result for the others.
    pub rare: Option<([f64; 2], Value)>,
}

impl From<Value> for Core {
    fn from(usual: Value) -> Self {
        Self { usual, rare: None }
    }
}

/// The choices in framing a core.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::build) struct Style {
    /// Where the function levels off, hold the argument there instead of testing for it.
    pub saturates: bool,
    /// Give the arguments beside 0 a path of their own, on which nothing underflows.
    pub guards_tiny: bool,
    /// The argument is that of the whole program, so the core can be run to see what it gets right.
    pub is_outermost: bool,
}

impl Target {
    /// Whether the function is a finite constant from some point to this end.
    fn levels_off(&self, side: usize) -> bool {
        matches!(self.zones[side][..], [Zone { outcome: Outcome::Constant(y), ends }] if y.is_finite() && ends[1].is_finite() && ends[1] != 0.0)
    }

    pub fn can_saturate(&self) -> bool {
        self.levels_off(0) || self.levels_off(1)
    }
}

impl Subject {
    pub fn target(&self, plan: &Plan) -> Option<&Target> {
        if plan.folds { self.folded.as_ref().map(|(target, _)| target) } else { Some(&self.whole) }
    }
}

impl Kit<'_> {
    /// Writes a whole design for the argument `x`.
    pub fn design(&self, subject: &Subject, plan: &Plan, style: Style, x: Value) -> Option<Value> {
        let (b, target) = (self.b, subject.target(plan)?);
        if plan.is_whole {
            return Some((plan.write)(self, target, x)?.usual);
        }
        if !plan.folds
            || subject.whole.range[0] > 0.0
            || subject.whole.range[0] == 0.0 && subject.whole.range[1].is_finite()
        {
            return self.framed(target, plan, style, x);
        }
        let y = self.framed(target, plan, style, b.name("size", b.abs(x)))?;
        Some(match subject.folded.as_ref()?.1 {
            Parity::Even => y,
            Parity::Odd if target.values[0] >= 0.0 => b.copysign(y, x),
            Parity::Odd => b.mul(y, b.copysign(self.number(1.0), x)),
        })
    }

    /// Whether `x` is outside a range, or NaN.
    pub fn outside(&self, x: Value, range: [f64; 2]) -> Value {
        let known = self
            .tests
            .borrow()
            .iter()
            .find(|test| (test.0, test.1) == (x, range))
            .map(|test| test.2);
        known.unwrap_or_else(|| {
            let (b, [low, high]) = (self.b, range);
            let test = match (low.is_finite(), high.is_finite()) {
                (true, true) if low == -high => b.not(b.less_equal(b.abs(x), self.number(high))),
                // Less the lower end, the bits of every other argument wrap round or are too many.
                (true, true) if low > 0.0 => {
                    let above = b.sub(self.bits(x), self.word(self.bits_of(low)));
                    b.less(self.word(self.bits_of(high) - self.bits_of(low)), above)
                }
                (true, true) => b.not(
                    b.and(b.less_equal(self.number(low), x), b.less_equal(x, self.number(high))),
                ),
                (true, false) => b.not(b.less_equal(self.number(low), x)),
                _ => b.not(b.less_equal(x, self.number(high))),
            };
            self.tests.borrow_mut().push((x, range, test));
            test
        })
    }

    fn framed(&self, target: &Target, plan: &Plan, style: Style, x: Value) -> Option<Value> {
        let b = self.b;
        let mut zones = target.zones.each_ref().map(Vec::as_slice);
        let mut held = x;
        for side in (0..2).filter(|&side| style.saturates && target.levels_off(side)) {
            // With the argument second, a NaN goes through.
            let edge = self.named("SATURATION", zones[side][0].ends[1]);
            held = b.name("held", if side == 0 { b.max(edge, held) } else { b.min(edge, held) });
            zones[side] = &[];
        }
        let mut core = (plan.write)(self, target, held)?;
        if style.guards_tiny {
            let is_tiny = b.less(b.abs(x), self.number(self.ty.least_normal().sqrt()));
            core.usual =
                b.branch(b.name("is_tiny", is_tiny), self.tangent_at_zero(target, x)?, core.usual);
        }
        if style.is_outermost {
            // A result that is a little too large must not overflow where the true one does not.
            let last = core.rare.as_mut().map_or(&mut core.usual, |(_, rare)| rare);
            let (largest, value) = (target.ty.largest(), *last);
            for end in target.core {
                match self.run(value, end).map(|y| target.ty.round(y)) {
                    // In a pair of floats, the overflow of the first part makes a NaN.
                    Some(y)
                        if y.is_nan()
                            && target.truth.lone_sample(end).to_f64().abs() > largest / 2.0 =>
                    {
                        let right = target.ty.round(target.truth.lone_sample(end).to_f64());
                        *last = b.select(b.equal(x, self.number(end)), self.number(right), *last);
                    }
                    Some(f64::INFINITY) => *last = b.min(self.number(largest), *last),
                    Some(f64::NEG_INFINITY) => *last = b.max(self.number(-largest), *last),
                    _ => {}
                }
            }
            for zones in zones.iter_mut().filter(|_| core.rare.is_none()) {
                if zones.iter().all(|zone| self.comes_free(core.usual, zone, target)) {
                    *zones = &[];
                }
            }
        }

        let mut usual = [0, 1].map(|side| {
            if zones[side].is_empty() {
                [f64::NEG_INFINITY, f64::INFINITY][side]
            } else {
                target.core[side]
            }
        });
        if let Some(([low, high], _)) = core.rare {
            // One test of both ends is often as cheap as a test of one, and the core may have made it.
            let is_positive = low > 0.0;
            usual[0] = if low > target.core[0] { low } else { usual[0] };
            usual[1] = if high < target.core[1] || is_positive {
                high.min(target.core[1]).max(low)
            } else {
                usual[1]
            };
        }
        if usual.iter().all(|end| end.is_infinite()) {
            return Some(core.usual);
        }
        let nan = b.add(x, x);
        let mut rare = core.rare.map_or(nan, |(_, rare)| rare);
        for (side, zones) in zones.into_iter().enumerate() {
            for zone in zones.iter().rev() {
                // A comparison cannot tell the zeros apart, so one that ends a zone goes to the next.
                // The least subnormal number stands for the zero beside it, in case it is flushed.
                let is_beside_zero = side == 0 && zone.ends[1] == -target.ty.to_f64(1);
                let end = if is_beside_zero { -0.0 } else { zone.ends[1] };
                let edge = self.number(end);
                let splits_zeros = end == 0.0 && end.is_sign_negative() == (side == 0);
                let test = match (side, splits_zeros) {
                    (0, false) => b.less_equal(x, edge),
                    (0, true) => b.less(x, edge),
                    (_, false) => b.less_equal(edge, x),
                    (_, true) => b.less(edge, x),
                };
                let outcome = match zone.outcome {
                    Outcome::Constant(y)
                        if zone.ends == [0.0; 2]
                            && target.truth.lone_sample(-0.0).to_f64().to_bits()
                                == (-y).to_bits() =>
                    {
                        b.copysign(self.number(y), x)
                    }
                    Outcome::Constant(y) => self.number(y),
                    Outcome::Argument(1.0) => x,
                    Outcome::Argument(_) => b.neg(x),
                };
                rare = b.select(test, outcome, rare);
            }
        }
        let takes_nan = target.range.iter().any(|end| end.is_infinite());
        if takes_nan
            && core.rare.is_some_and(|(_, rare)| {
                !style.is_outermost || self.run(rare, f64::NAN).is_none_or(|y| !y.is_nan())
            })
        {
            rare = b.select(b.not_equal(x, x), nan, rare);
        }
        let is_unusual = b.name("is_unusual", self.outside(x, usual));
        b.note("The arguments near the ends of the range, and any beyond it.");
        Some(b.name("result", b.branch(is_unusual, rare, core.usual)))
    }

    /// The value of a step so far, for an argument of the whole program.
    pub fn run(&self, value: Value, x: f64) -> Option<f64> {
        let program = self.b.clone().finish(&[value]).ok()?;
        Some(program.result_type().to_f64(program.run(program.argument_type().nearest(x)).ok()?[0]))
    }

    /// Whether a zone is a single point or has no values, and the core gives its outcome as it is.
    fn comes_free(&self, core: Value, zone: &Zone, target: &Target) -> bool {
        let Outcome::Constant(y) = zone.outcome else { return false };
        let middle = target
            .ty
            .at_ordinal(target.ty.ordinal(zone.ends[0]).midpoint(target.ty.ordinal(zone.ends[1])));
        let is_right = |x: f64| {
            let right = target.truth.special_value(x).map_or(y, |right| target.ty.round(right));
            self.run(core, x).is_some_and(|found| {
                found.is_nan() && right.is_nan()
                    || target.ty.round(found).to_bits() == right.to_bits()
                        && (right != 0.0 || found == 0.0)
            })
        };
        (y.is_nan() || zone.ends[0] == zone.ends[1])
            && [zone.ends[0], middle, zone.ends[1]].into_iter().all(is_right)
    }

    /// f(0), or if that is zero f'(0) x, with one rounding that counts.
    fn tangent_at_zero(&self, target: &Target, x: Value) -> Option<Value> {
        let (start, step) = (target.truth.lone_sample(0.0).to_f64(), -4 * self.digits());
        if start.is_normal() {
            return Some(self.number(start));
        }
        let slope: Double = target.truth.lone_sample(libm::ldexp(1.0, step)).scaled((-step).into());
        (start == 0.0 && slope.high.is_normal()).then_some(())?;
        if self.halves(slope) == [1.0, 0.0] || (slope + (-1.0).into()).high.abs() < 1e-25 {
            return Some(x);
        }
        let careful = self.with(Care::Paired, self.tolerance);
        let factor = |sign: i32| self.number(libm::ldexp(1.0, sign * 2 * self.digits()));
        let product =
            careful.mul(self.b.mul(x, factor(1)).into(), careful.constant("SLOPE", slope));
        Some(self.b.mul(careful.sum(product), factor(-1)))
    }
}
