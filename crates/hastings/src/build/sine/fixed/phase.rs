//! Changing a fixed-point angle to turns, where reduction is a matter of dropping bits.

use super::Assembly;
use crate::real::{Exact, Rounding};
use crate::routine::{Type, Unit, Value};

/// How an angle is multiplied by the turns in its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::build::sine) enum Phase {
    /// By one product that fits this type.
    Product(Type),
    /// By the high part of a product of 128 bits.
    LongProduct,
    /// By shifts and adds.
    Shifts(Type),
}

/// An angle in turns.
#[derive(Clone, Copy)]
pub(super) struct Turns {
    pub value: Value,
    /// Its fractional bits.
    pub scale: u32,
}

/// An angle between zero and a quarter turn.
#[derive(Clone)]
pub(super) struct Angle {
    pub value: Value,
    /// What it lacks of a quarter turn, if that is to hand.
    pub complement: Option<Value>,
    pub unit: Unit,
    /// Its fractional bits.
    pub scale: u32,
    /// The largest that the integer can be.
    pub most: Exact,
}

/// The sign of a result.
#[derive(Clone, Copy)]
pub(super) enum Sign {
    Plus,
    MinusIf(Value),
    PlusIf(Value),
}

impl Assembly<'_> {
    /// The argument in turns, with at least `least_scale` fractional bits.
    pub(super) fn in_turns(&self, x: Value, phase: Phase, least_scale: u32) -> Option<Turns> {
        let (b, task) = (self.b, self.task);
        let ty = if let Phase::Product(ty) | Phase::Shifts(ty) = phase { ty } else { Type::I64 };
        (ty.width() >= task.ty.width()).then_some(())?;
        let x = b.name("wide", b.convert(ty, x));
        if task.unit == Unit::Turns {
            let scale = self.scale.max(least_scale);
            return Some(Turns { value: b.name("turns", b.shl(x, scale - self.scale)), scale });
        }
        let turns = &task.reach / &task.turn;
        // The sums of shifts may overshoot on the way.
        let spare = 2 + i64::from(matches!(phase, Phase::Shifts(_)));
        let room = i64::from(ty.width())
            - spare
            - (turns * Exact::ratio(1001, 1000)).log2_floor()?.max(-1);
        let scale = u32::try_from(room).ok().filter(|&scale| scale >= least_scale)?;
        let factor = Exact::power_of_two(room - i64::from(self.scale)) / &task.turn;
        let constant =
            |factor: &Exact| Some(b.name("TO_TURNS", b.constant(ty, ty.encode(factor)?)));
        b.note(format!("The angle in turns, with {scale} fractional bits."));
        let value = match phase {
            Phase::Product(_) => b.mul(x, constant(&factor)?),
            Phase::LongProduct => {
                let shift = u32::try_from(62 - factor.log2_floor()?)
                    .ok()
                    .filter(|shift| (1..128).contains(shift))?;
                b.mul_shift(x, constant(&factor.scaled(shift.into()))?, shift)
            }
            Phase::Shifts(_) => {
                let allowed =
                    Exact::from_f64(self.tolerance / 128.0)?.scaled(room - i64::from(self.scale));
                self.shifts_and_adds(x, factor, &(allowed / &task.reach))?
            }
        };
        Some(Turns { value: b.name("turns", value), scale })
    }

    /// `x` times a number within `allowed` of `factor`, by the nearest power of two at each step.
    fn shifts_and_adds(&self, x: Value, mut factor: Exact, allowed: &Exact) -> Option<Value> {
        let (b, width) = (self.b, i64::from(self.b.type_of(x).width()));
        let mut sum = None;
        while sum.is_none() || factor.abs() > *allowed {
            let power = factor.round_to_bits(1, Rounding::Nearest);
            let Some(place) = power.log2_floor().filter(|place| place.abs() < width) else { break };
            let term = if place >= 0 { b.shl(x, place as u32) } else { b.shr(x, -place as u32) };
            let more = |sum| if power.is_negative() { b.sub(sum, term) } else { b.add(sum, term) };
            sum = Some(b.name("part", sum.map_or(term, more)));
            factor = factor - power;
        }
        sum
    }

    /// An angle within a quarter turn whose sine and cosine have the magnitudes of the argument's,
    /// and the signs of those two.
    pub(super) fn angle(&self, x: Value, phase: Option<Phase>) -> Option<(Angle, [Sign; 2])> {
        let (b, task) = (self.b, self.task);
        let Some(phase) = phase else {
            let (most, unit, scale) = (task.reach.scaled(self.scale.into()), task.unit, self.scale);
            let doubled = most > task.ty.limits().1.into() || task.ty == Type::I16;
            let x = b.name(
                "wide",
                b.convert(Type::integer(task.ty.width() << u32::from(doubled), true), x),
            );
            let (value, sign) = match task.range[0].is_negative() {
                true => (
                    b.name("magnitude", b.abs(x)),
                    Sign::MinusIf(b.less(x, b.int(b.type_of(x), 0))),
                ),
                false => (x, Sign::Plus),
            };
            return Some((
                Angle { value, complement: None, unit, scale, most },
                [sign, Sign::Plus],
            ));
        };
        let Turns { value, scale } = self.in_turns(x, phase, 3)?;
        let int = |n: i128| b.int(b.type_of(value), n);
        let quarter = b.name("QUARTER_TURN", int(1 << (scale - 2)));
        b.note("Drop the half turns, and fold what is left about the peak.");
        let past_peak =
            b.name("past_peak", b.sub(b.and(value, int((1 << (scale - 1)) - 1)), quarter));
        let complement = b.name("to_peak", b.abs(past_peak));
        let folded = b.name("folded", b.sub(quarter, complement));
        let odd =
            b.name("second_half", b.not_equal(b.and(b.shr(value, scale - 1), int(1)), int(0)));
        let signs = [Sign::MinusIf(odd), Sign::PlusIf(b.xor(odd, b.less(past_peak, int(0))))];
        let most = Exact::power_of_two(i64::from(scale) - 2);
        Some((
            Angle { value: folded, complement: Some(complement), unit: Unit::Turns, scale, most },
            signs,
        ))
    }
}
