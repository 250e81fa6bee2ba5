//! Sines and tangents inside other routines: x = n step + r, for a step of a half or a quarter turn.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use super::{Care, Kit, Pair};
use crate::bound::PayneHanek;
use crate::routine::{Program, Type, Value};

/// The most steps. The proof takes each by itself.
const MOST_STEPS: f64 = 4096.0;

/// The points to which an angle is reduced: n steps, less half a step if they are `shifted`.
#[derive(Clone, Copy)]
pub(in crate::build) struct Step {
    formula: &'static str,
    /// The number of steps in a turn.
    divisions: u32,
    shifted: bool,
}

impl Step {
    pub const QUARTER: Self = Self { formula: "pi/2", divisions: 4, shifted: false };

    /// The zeros of the sine or of the cosine.
    pub fn half(is_cosine: bool) -> Self {
        Self { formula: "pi", divisions: 2, shifted: is_cosine }
    }
}

impl Kit<'_> {
    /// An `x` of magnitude up to `reach`, less the nearest point. It comes with an integer whose low bits are those of n.
    pub fn reduce_turns(&self, x: Pair, reach: f64, step: Step) -> Option<(Pair, Value)> {
        let (step, lead) = (step.formula, if step.shifted { 0.5 } else { 0.0 });
        let (b, x, size) = (self.b, self.normal(x), self.value(step).high);
        let most = Some(reach / size + 2.0).filter(|&most| most <= MOST_STEPS)?;
        self.say(format!("reduction by multiples of {step}"));
        b.note(format!("x = n*{step} + r, with |r| at most half of that step."));
        let (rounder, per_step) =
            (self.named("ROUNDER", self.rounder()), self.named("PER_STEP", 1.0 / size));
        let shifted = match lead {
            0.0 => self.mul_add(x.high, per_step, rounder),
            _ => b.add(self.mul_add(x.high, per_step, self.number(lead)), rounder),
        };
        let n = b.sub(b.name("shifted", shifted), rounder);
        let n = b.name("n", if lead == 0.0 { n } else { b.sub(n, self.number(lead)) });
        // Beside a zero r may be as small as a last place of x, and must keep its own digits. So
        // the step comes in parts, each short enough that n times it is exact.
        let digits = self.digits() - (libm::ilogb(most) + 2);
        let wanted =
            if self.tolerance > 1024.0 * self.roundoff() { 1 } else { 2 } * self.digits() + 4;
        let (mut r, mut rest) = (Pair::from(x.high), step.to_owned());
        for part in 0..=wanted / digits {
            let is_last = part == wanted / digits;
            let [high, _] =
                self.shortened(self.value(&rest), if is_last { self.digits() } else { digits });
            rest = format!("{rest}-({})", crate::real::Exact::from_f64(high)?);
            let constant = self.named(&format!("MINUS_STEP{}", part + 1), -high);
            r = match r.low {
                _ if part == 0 || !self.is_careful() => self.mul_add(n, constant, r.high).into(),
                _ => self.add_small(r, b.mul(n, constant).into()),
            };
        }
        let low = self.gathered([r.low, x.low]);
        Some((
            Pair { high: b.name("r", r.high), low, is_loose: x.low.is_some() },
            self.bits(shifted),
        ))
    }

    /// The same for the magnitude of the program's own argument, from 2^`first` up.
    pub fn reduce_far(&self, step: Step, first: i64) -> Option<(Pair, Value)> {
        let (b, Step { formula, divisions, shifted }) = (self.b, step);
        let axiom = PayneHanek { double: self.ty == Type::F64, first, divisions, shifted };
        let fraction = axiom.write(b, b.convert(self.ty, Program::ARGUMENT))?;
        self.hints.borrow_mut().payne_hanek = Some(axiom);
        self.say(format!("from {} up, by Payne and Hanek's method", 1 << first));
        let [top, middle, bottom] = fraction.fields.map(|(field, place)| {
            b.mul(
                b.convert(self.ty, field),
                self.number(libm::ldexp(1.0, place as i32 - fraction.bits as i32)),
            )
        });
        let careful = self.with(self.care.max(Care::Paired), self.tolerance);
        let steps = careful
            .add_small(top.into(), Pair { high: middle, low: Some(bottom), is_loose: false });
        let r =
            careful.normal(careful.mul(
                Pair { is_loose: true, ..steps },
                careful.constant("STEP", self.value(formula)),
            ));
        Some((r, b.convert(self.bits_type(false), fraction.count?)))
    }

    /// sin(r + n π) = (-1)^n sin r, and the cosine is the sine half a step on.
    pub fn sine(&self, r: Pair, count: Value) -> Option<Pair> {
        let b = self.b;
        let sign = b.xor(b.shl(count, self.ty.width() - 1), self.word(self.bits_of(1.0)));
        Some(self.scale(
            self.odd("sin", -1.0 / 6.0, r, None, FRAC_PI_2 * 1.001)?,
            b.bitcast(self.ty, sign),
        ))
    }

    /// tan(r + n π/2) is tan r for an even n, and -1 / tan r for an odd one.
    pub fn tangent(&self, r: Pair, count: Value) -> Option<Pair> {
        let b = self.b;
        let tangent = self.normal(self.odd("tan", 1.0 / 3.0, r, None, FRAC_PI_4 * 1.001)?);
        let (ty, one) = (b.type_of(count), self.number(1.0));
        let is_even = b.name("is_even", b.equal(b.and(count, b.int(ty, 1)), b.int(ty, 0)));
        Some(self.select(is_even, tangent, self.neg(self.div(one.into(), tangent))))
    }
}
