//! Tests of whether a double, which has a small relative error, rounds to `f32` as the true value does.

use crate::routine::{Builder, Type, Value};

/// The bits of a double that an `f32` lacks.
const DROPPED: u32 = 29;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    /// Both ends of the interval are rounded. This needs no integers, which suits vectors.
    Ends,
    /// The dropped bits are looked at, and so is whether the result is subnormal.
    Bits,
    /// Only the dropped bits are. That says nothing of a subnormal result.
    NormalBits,
}

impl Test {
    /// The rounding of `y`, whose relative error is up to 2^`power`, and whether that is in doubt.
    pub fn write(self, b: &Builder, y: Value, power: i64) -> (Value, Value) {
        if self == Self::Ends {
            // The true value is between y/(1 + e) and y/(1 - e). The factors 1 ± 1.5 e reach beyond
            // those even when the products are rounded, since e is at least 2^-49.
            let margin = libm::ldexp(1.5, power as i32);
            let [inner, outer] = [("inner", -margin), ("outer", margin)].map(|(name, margin)| {
                b.name(name, b.convert(Type::F32, b.mul(y, b.like(y, 1.0 + margin))))
            });
            // A NaN is not in doubt.
            return (inner, b.name("is_doubtful", b.less(b.abs(inner), b.abs(outer))));
        }
        // y is under 2^53 of its last places, so the true value is within 2^53 e / (1 - e) of them. The
        // dropped bits of a number halfway between two normal floats are a one and then zeros.
        let (margin, half) = ((1025 << (53 + power)) >> 10, 1 << (DROPPED - 1));
        let (bits, word) = (b.bitcast(Type::U64, y), |n: i128| b.int(Type::U32, n));
        let place =
            b.and(b.add(b.convert(Type::U32, bits), word(half + margin)), word(2 * half - 1));
        let mut is_doubtful = b.less_equal(place, word(2 * margin));
        if self == Self::Bits {
            let least = b.int(Type::U64, i128::from(f64::from(f32::MIN_POSITIVE).to_bits()) << 1);
            is_doubtful = b.or(is_doubtful, b.less(b.shl(bits, 1), least));
        }
        (b.convert(Type::F32, y), b.name("is_doubtful", is_doubtful))
    }
}

/// Whether a result is so small that [`Test::NormalBits`] says nothing of it, and `y` rounds to another.
pub(super) fn differs_if_subnormal(b: &Builder, result: Value, y: Value) -> Value {
    let is_small = b.less_equal(b.abs(result), b.float(Type::F32, f32::MIN_POSITIVE.into()));
    b.branch(is_small, b.not_equal(b.convert(Type::F32, y), result), is_small)
}
