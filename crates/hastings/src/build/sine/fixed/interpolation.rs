//! Interpolating in a table, in fixed point.

use super::phase::Turns;
use super::{Assembly, Sign};
use crate::bound;
use crate::build::sine::table::Quarter;
use crate::real::Exact;
use crate::routine::{Type, Unit, Value};

/// The fractional bits of a table's entries.
pub(super) fn entry_bits(entry: Type) -> u32 {
    entry.width().min(62)
}

impl Assembly<'_> {
    /// The magnitude and the sign of each result.
    pub(super) fn interpolated(
        &self,
        turns: Turns,
        sines: &[Exact],
        entry: Type,
        work: Type,
        order: u32,
    ) -> Option<Vec<(Value, Sign)>> {
        let (b, bits) = (self.b, entry_bits(entry));
        let table = Quarter::new(b, entry, bits, sines);
        let int = |n: i128| b.int(b.type_of(turns.value), n);
        let below = turns.scale - table.sign_bit() - 1;
        b.note("Split the angle into steps of the table and a fraction of a step.");
        let count = b.name("count", b.shr(turns.value, below));
        let fraction = b.and(turns.value, int((1 << below) - 1));
        let room = if order == 1 { (work.width() - 2).checked_sub(bits)? } else { 62 };
        let kept = below.min(room);
        let fraction =
            b.name("fraction", self.rescaled(fraction, work, i64::from(kept) - i64::from(below))?);

        let result = |&cosine: &bool| {
            // Only the count within a turn matters, and the sum cannot overflow.
            let within = b.and(count, int((2 << table.sign_bit()) - 1));
            let count = table.lead(if cosine { within } else { count }, cosine);
            let (value, scale) = if order == 1 {
                let [here, next] = table.neighbours(count, work);
                (b.add(b.shl(here, kept), b.mul(b.sub(next, here), fraction)), bits + kept)
            } else {
                let derivatives =
                    table.value_and_slope(count, work).map(|value| b.shl(value, 62 - bits));
                (self.taylor(derivatives, fraction, kept, sines.len() - 1, order)?, 62)
            };
            let value = b.name("value", value);
            let size = match scale.checked_sub(self.scale) {
                Some(surplus) => self.shortened(value, surplus),
                None => self.rescaled(
                    b.abs(value),
                    Type::integer(work.width(), false),
                    (self.scale - scale).into(),
                )?,
            };
            let negative = b.not_equal(b.and(count, int(1 << table.sign_bit())), int(0));
            Some((size, Sign::MinusIf(negative)))
        };
        self.task.cosines().iter().map(result).collect()
    }

    /// The series `s + u (c - u/2 (s + u/3 (c - ...)))`, for u the `fraction` in radians, with 62
    /// fractional bits throughout.
    fn taylor(
        &self,
        [here, slope]: [Value; 2],
        fraction: Value,
        bits: u32,
        steps: usize,
        order: u32,
    ) -> Option<Value> {
        let b = self.b;
        let step = bound::turn(Unit::Radians, 128) / Exact::from(4 * steps);
        let derivative = |n: u32| if n.is_multiple_of(2) { here } else { slope };
        b.note("The Taylor series, from the entry below.");
        (1..=order).rev().try_fold(derivative(order), |sum, n| {
            let part = Type::I64.encode(&(&step / Exact::from(n)).scaled(62))?;
            let part = b.name(&format!("STEP_OVER_{n}"), b.constant(Type::I64, part));
            let term = b.mul_shift(sum, b.mul_shift(fraction, part, bits), 62);
            let sum = if n.is_multiple_of(2) {
                b.sub(derivative(n - 1), term)
            } else {
                b.add(derivative(n - 1), term)
            };
            Some(b.name("series", sum))
        })
    }
}
