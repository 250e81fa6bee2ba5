//! Reducing a huge angle in radians, in integers (Payne and Hanek, 1983).
//!
//! The angle is `m * 2^e` for integers m and e. Only the fraction of `m * 2^e / 2π` matters, and
//! the bits of `2^e / 2π` before the point add nothing to it. So m is multiplied by a window on the
//! bits of 1/2π that starts at the point. The table has such a window for every eighth e, and m is
//! shifted to make up the difference.

use super::{Assembly, Centre, Reduced, Reduction};
use crate::bound::{self, Fraction};
use crate::real::Exact;
use crate::routine::{Type, Unit, Value};

const WIDE: Type = Type::U64;
const FIELDS: [&str; 3] = ["top", "middle", "bottom"];

impl Assembly<'_> {
    /// Reduces the argument if it is `signed`, or else its magnitude.
    pub(super) fn payne_hanek(&mut self, reduction: &Reduction, signed: bool) -> Option<Reduced> {
        let (b, work) = (self.b, self.plan.work);
        let int = |n: i128| b.int(WIDE, n);
        let double = self.task.ty == Type::F64;
        let (mut high, low, error) = self.turns(reduction.limit.as_ref()?, double)?;
        let step_bits = Some(reduction.divisions.ilog2()).filter(|bits| (1..=12).contains(bits))?;
        let shifted = reduction.centre != Centre::Nearest;
        // The fraction has `bits` bits below the step. Half a step more rounds the count.
        let bits = (if double { 128 } else { 64 }) - step_bits;
        let half_step = int(1 << (63 - step_bits));
        if shifted {
            high = b.name("high", b.add(high, half_step));
        }
        let count = b.name("far_count", b.shr(b.add(high, half_step), 64 - step_bits));

        b.note("What is left of a step, in three pieces that convert exactly.");
        let width = if double { 52 } else { 23 };
        let places = [bits - width, bits - 2 * width, 0];
        let mask = |bits: u32| int((1 << bits) - 1);
        let top = b.shr(b.bitcast(Type::I64, b.shl(high, step_bits)), 64 - width);
        let (middle, bottom) = match low {
            Some(low) => (b.or(b.shl(high, 64 - places[1]), b.shr(low, places[1])), low),
            None => (b.shr(high, places[1]), high),
        };
        let unsigned = |field, width| b.bitcast(Type::I64, b.and(field, mask(width)));
        let fields = [top, unsigned(middle, width), unsigned(bottom, places[1])];
        let [top, middle, bottom] = [0, 1, 2].map(|n| b.name(FIELDS[n], fields[n]));
        self.lemmas.fraction = Some(Fraction {
            divisions: reduction.divisions,
            shifted,
            count: "far_count",
            fields: FIELDS.into_iter().zip(places).collect(),
            bits,
            error,
        });

        let in_steps = |field, place: u32| {
            b.mul(
                b.convert(work, field),
                b.exact(work, &Exact::power_of_two(i64::from(place) - i64::from(bits))),
            )
        };
        let (top, middle) = (
            b.name("upper", in_steps(top, places[0])),
            b.name("lower", in_steps(middle, places[1])),
        );
        let sum = b.name("steps_left", b.add(top, middle));
        let lost = b.name("steps_lost", b.add(b.add(b.sub(top, sum), middle), in_steps(bottom, 0)));
        let (name, step) = (reduction.step_name(Unit::Radians), reduction.step(self.task));
        let (mut r, mut excess) = match self.times_constant(sum, Some(lost), name, &step) {
            [r, excess] if self.plan.keeps_excess() => (r, Some(excess)),
            [r, excess] if self.plan.fma => (b.sub(r, excess), None),
            [r, _] => (r, None),
        };

        let mut count = b.convert(self.bits_type()?, count);
        if reduction.centre == Centre::Below {
            r = b.add(r, b.exact(work, &step.scaled(-1)));
            count = b.sub(count, b.int(b.type_of(count), 1));
        }
        if signed {
            let sign = b.name("direction", b.copysign(self.number(1.0), self.x));
            (r, excess) = (b.mul(r, sign), excess.map(|excess| b.mul(excess, sign)));
            let opposite = b.sub(b.int(b.type_of(count), 0), count);
            count = b.select(b.less(self.x, self.number(0.0)), opposite, count);
        }
        // An infinite argument gives NaN.
        Some(Reduced { r: b.add(r, b.sub(self.x, self.x)), excess, count: Some(count) })
    }

    /// The fraction of a turn in an argument above `limit`: its first 64 bits, for a `double` the
    /// next 64, and a bound on their error in units of the last.
    fn turns(&self, limit: &Exact, double: bool) -> Option<(Value, Option<Value>, u32)> {
        let b = self.b;
        let int = |n: i128| b.int(WIDE, n);
        let source = if double { Type::F64 } else { Type::F32 };
        let layout = source.format().floating()?;
        let (stored, bias) = (layout.digits - 1, layout.greatest);
        let first = limit.log2_floor()?;
        let rows = (bias + 1 - first) / 8 + if double { 17 } else { 9 };
        let per_turn = Exact::ONE / bound::turn(Unit::Radians, bias as u32 + 400);
        let window = |row: i64| {
            let shifted = per_turn.scaled(first - i64::from(stored) + 8 * row);
            WIDE.encode(&(&shifted - shifted.floor()).scaled(64).floor())
        };
        let table =
            b.table("TURNS_PER_RADIAN", WIDE, (0..rows).map(window).collect::<Option<_>>()?);

        b.note("A large angle is m 2^e. Only the bits of 2^e / 2pi after the point move it round the circle.");
        let argument =
            if self.task.ty == source { crate::routine::Program::ARGUMENT } else { self.x };
        let bits = b.name(
            "bits",
            b.convert(WIDE, b.bitcast(Type::integer(source.width(), false), argument)),
        );
        let exponent = b.and(b.shr(bits, stored), int((2 * bias + 1).into()));
        let above = b.name("e", b.sub(exponent, int((bias + first).into())));
        let digits = b.or(b.and(bits, int((1 << stored) - 1)), int(1 << stored));
        let m = b.name("m", b.shl_by(digits, b.and(above, int(7))));
        let row = b.name("row", b.shr(above, 3));
        let window = |n: i128| b.lookup(table, if n == 0 { row } else { b.add(row, int(8 * n)) });
        let leading = b.mul(m, window(0));
        if !double {
            // m < 2^31, so the bits left out of the window are worth under a half. The shift drops
            // under one more.
            let next = b.shr(b.mul(m, b.shr(window(1), 32)), 32);
            return Some((b.name("high", b.add(leading, next)), None, 2));
        }
        // m < 2^60, so the bits beyond the third window are worth under a sixteenth.
        let second = b.name("window", window(1));
        let below = b.name("below", b.mul_shift(m, window(2), 64));
        let low = b.name("low", b.add(b.mul(m, second), below));
        let carry = b.convert(WIDE, b.less(low, below));
        Some((
            b.name("high", b.add(b.add(leading, b.mul_shift(m, second, 64)), carry)),
            Some(low),
            2,
        ))
    }
}
