//! Reducing a huge angle in radians, in integers (Payne and Hanek, 1983).
//!
//! The angle is `m * 2^e` for integers m and e. Only the fraction of `m * 2^e / 2π` matters, and
//! the bits of `2^e / 2π` before the point add nothing to it. So m is multiplied by a window on the
//! bits of 1/2π that starts at the point. The table has such a window for every eighth e, and m is
//! shifted to make up the difference.

use super::pattern::Pattern;
use crate::bound;
use crate::real::Exact;
use crate::routine::{Builder, Program, Type, Unit, Value};

const WIDE: Type = Type::U64;
const FIELDS: [&str; 3] = ["top", "middle", "bottom"];
/// A bound on the error of the fraction of a turn, in units of its last bit.
const ERROR: u32 = 2;

/// The reduction of an `f32` or an `f64` whose magnitude is at least 2^`first`.
#[derive(Clone, Debug)]
pub(crate) struct PayneHanek {
    pub(crate) double: bool,
    pub(crate) first: i64,
    /// The number of steps in a turn, which is a power of two.
    pub(crate) divisions: u32,
    /// Whether the steps are counted from half a step before zero.
    pub(crate) shifted: bool,
}

/// Measured in steps of a turn over `divisions`, and up to whole turns, a magnitude of at least
/// 2^`first` is `count + w / 2^bits`, less a half if `shifted`. The integer `w`, of at most
/// `2^(bits - 1)`, is wrong by no more than `error`.
pub(crate) struct Fraction {
    pub(crate) first: i64,
    pub(crate) divisions: u32,
    pub(crate) shifted: bool,
    /// A program need not use the count.
    pub(crate) count: Option<Value>,
    /// The bit fields of `w`, each with the place of its lowest bit. The first is signed.
    pub(crate) fields: [(Value, u32); 3],
    pub(crate) bits: u32,
    pub(crate) error: u32,
}

impl PayneHanek {
    /// The steps of a program that are these very steps, with this very table, on its argument.
    pub(in crate::bound) fn recognise(&self, program: &Program) -> Option<Fraction> {
        let (ty, source) =
            (program.argument_type(), if self.double { Type::F64 } else { Type::F32 });
        let layout = source.format().floating()?;
        let suits =
            ty.is_float() && ty.width() <= source.width() && self.divisions.is_power_of_two();
        (suits && (layout.least..=layout.greatest).contains(&self.first)).then_some(())?;
        let (b, x) = Builder::new(ty);
        let mut fraction = self.write(&b, b.convert(source, x))?;
        let pattern = Pattern::new(b);
        let find = |step| {
            let (found, argument) = pattern.find(step, program)?;
            (argument == Some(Program::ARGUMENT)).then_some(found)
        };
        fraction.count = fraction.count.and_then(find);
        for (field, _) in &mut fraction.fields {
            *field = find(*field)?;
        }
        Some(fraction)
    }

    /// Writes the steps that reduce the magnitude of `argument`.
    pub(crate) fn write(&self, b: &Builder, argument: Value) -> Option<Fraction> {
        let Self { double, first, divisions, shifted } = *self;
        let int = |n: i128| b.int(WIDE, n);
        let (mut high, low) = self.turns(b, argument)?;
        let step_bits = divisions.checked_ilog2().filter(|bits| (1..=12).contains(bits))?;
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
        let fields = [0, 1, 2].map(|n| (b.name(FIELDS[n], fields[n]), places[n]));
        Some(Fraction { first, divisions, shifted, count: Some(count), fields, bits, error: ERROR })
    }

    /// The fraction of a turn in an argument of at least 2^`first`: its first 64 bits, for a `double` the
    /// next 64. They are within [`ERROR`] units of the last.
    fn turns(&self, b: &Builder, argument: Value) -> Option<(Value, Option<Value>)> {
        let (double, first) = (self.double, self.first);
        let int = |n: i128| b.int(WIDE, n);
        let source = if double { Type::F64 } else { Type::F32 };
        let layout = source.format().floating()?;
        let (stored, bias) = (layout.digits - 1, layout.greatest);
        let rows = (bias + 1 - first) / 8 + if double { 17 } else { 9 };
        let per_turn = Exact::ONE / bound::turn(Unit::Radians, bias as u32 + 400);
        let window = |row: i64| {
            let shifted = per_turn.scaled(first - i64::from(stored) + 8 * row);
            WIDE.encode(&(&shifted - shifted.floor()).scaled(64).floor())
        };
        let table =
            b.table("TURNS_PER_RADIAN", WIDE, (0..rows).map(window).collect::<Option<_>>()?);

        b.note("A large angle is m 2^e. Only the bits of 2^e / 2pi after the point move it round the circle.");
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
            return Some((b.name("high", b.add(leading, next)), None));
        }
        // m < 2^60, so the bits beyond the third window are worth under a sixteenth.
        let second = b.name("window", window(1));
        let below = b.name("below", b.mul_shift(m, window(2), 64));
        let low = b.name("low", b.add(b.mul(m, second), below));
        let carry = b.convert(WIDE, b.less(low, below));
        Some((b.name("high", b.add(b.add(leading, b.mul_shift(m, second, 64)), carry)), Some(low)))
    }
}
