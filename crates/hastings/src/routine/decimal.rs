//! Floating decimal arithmetic of up to 16 digits: ties to even, with gradual underflow.
//!
//! From the top, a value is a sign bit, nine bits of exponent and 54 of coefficient. The
//! coefficient has all its digits unless the exponent is the least, so magnitudes order as bits do.

use std::cmp::Ordering;

use super::op::Op;

/// Decimal arithmetic with this many significant digits.
#[derive(Clone, Copy)]
pub(crate) struct Decimal(pub(crate) u8);

/// The number ±coefficient × 10^exponent.
#[derive(Clone, Copy)]
pub(crate) struct Parts {
    pub(crate) negative: bool,
    pub(crate) coefficient: u128,
    pub(crate) exponent: i32,
}

const SIGN: u64 = 1 << 63;
const COEFFICIENT_BITS: u32 = 54;
const INFINITY: u64 = 511 << COEFFICIENT_BITS;
const NAN: u64 = INFINITY | 1;

fn power(n: i32) -> u128 {
    10_u128.pow(n as u32)
}

fn length(n: u128) -> i32 {
    n.checked_ilog10().map_or(0, |log| log as i32 + 1)
}

impl Parts {
    /// The digits of `x`, which is finite, rounded to `digits`.
    pub(super) fn of(x: f64, digits: u8) -> Self {
        let places = usize::from(digits) - 1;
        let text = format!("{:.places$e}", x.abs()).replace('.', "");
        let (coefficient, exponent) = text.split_once('e').unwrap_or_default();
        Self {
            negative: x.is_sign_negative(),
            coefficient: coefficient.parse().unwrap_or(0),
            exponent: exponent.parse().unwrap_or(0) - places as i32,
        }
    }

    pub(super) fn to_f64(self) -> f64 {
        // With both factors exact, one operation rounds correctly.
        let size = match self.exponent {
            _ if self.coefficient >> 53 != 0 => None,
            0..=22 => Some(self.coefficient as f64 * power(self.exponent) as f64),
            -22..0 => Some(self.coefficient as f64 / power(-self.exponent) as f64),
            _ => None,
        };
        let parsed = || format!("{}e{}", self.coefficient, self.exponent).parse().ok();
        let size = size.or_else(parsed).unwrap_or(f64::NAN);
        if self.negative { -size } else { size }
    }

    /// The coefficient in units of 10^`exponent`, and how the part dropped compares with a half.
    fn at(self, exponent: i32) -> (u128, Option<Ordering>) {
        match exponent - self.exponent {
            _ if self.coefficient == 0 => (0, None),
            shift @ ..=0 => (self.coefficient * power(-shift), None),
            shift @ 1..=38 => {
                let (unit, rest) = (power(shift), self.coefficient % power(shift));
                (self.coefficient / unit, (rest != 0).then(|| rest.cmp(&(unit / 2))))
            }
            _ => (0, Some(Ordering::Less)),
        }
    }

    fn rounded_at(self, exponent: i32) -> u128 {
        match self.at(exponent) {
            (kept, Some(Ordering::Greater)) => kept + 1,
            (kept, Some(Ordering::Equal)) => kept + kept % 2,
            (kept, _) => kept,
        }
    }
}

impl Decimal {
    /// The least and greatest exponents of a leading digit are minus and plus this.
    pub(crate) const EXPONENT_LIMIT: i32 = 255;

    fn digits(self) -> i32 {
        self.0.into()
    }

    fn least_exponent(self) -> i32 {
        1 - self.digits() - Self::EXPONENT_LIMIT
    }

    pub(super) fn holds(self, bits: u64) -> bool {
        self.unpack(bits).map_or(bits & !SIGN <= NAN, |parts| self.pack(parts) == bits)
    }

    /// The parts of a finite value.
    pub(crate) fn unpack(self, bits: u64) -> Option<Parts> {
        (bits & !SIGN < INFINITY).then(|| Parts {
            negative: bits & SIGN != 0,
            coefficient: (bits & ((1 << COEFFICIENT_BITS) - 1)).into(),
            exponent: ((bits & !SIGN) >> COEFFICIENT_BITS) as i32 + self.least_exponent(),
        })
    }

    /// The value nearest to `parts`.
    pub(crate) fn pack(self, parts: Parts) -> u64 {
        let sign = if parts.negative { SIGN } else { 0 };
        let mut exponent =
            (parts.exponent + length(parts.coefficient) - self.digits()).max(self.least_exponent());
        let mut coefficient = parts.rounded_at(exponent);
        if coefficient == power(self.digits()) {
            (coefficient, exponent) = (coefficient / 10, exponent + 1);
        }
        match exponent - self.least_exponent() {
            _ if coefficient == 0 => sign,
            field @ ..511 => sign | (field as u64) << COEFFICIENT_BITS | coefficient as u64,
            _ => sign | INFINITY,
        }
    }

    pub(super) fn to_f64(self, bits: u64) -> f64 {
        match self.unpack(bits) {
            Some(parts) => parts.to_f64(),
            None if bits == INFINITY => f64::INFINITY,
            None if bits == SIGN | INFINITY => f64::NEG_INFINITY,
            None => f64::NAN,
        }
    }

    pub(super) fn nearest(self, x: f64) -> u64 {
        match x {
            f64::INFINITY => INFINITY,
            f64::NEG_INFINITY => SIGN | INFINITY,
            _ if x.is_nan() => NAN,
            _ => self.pack(Parts::of(x, self.0)),
        }
    }

    pub(super) fn nearest_to_int(self, n: i128) -> u64 {
        self.pack(Parts { negative: n < 0, coefficient: n.unsigned_abs(), exponent: 0 })
    }

    /// The integer part, or a number beyond every integer type if it is that large.
    pub(super) fn to_int(self, bits: u64) -> i128 {
        match self.unpack(bits) {
            Some(parts) if parts.exponent <= 20 => {
                parts.at(0).0 as i128 * if parts.negative { -1 } else { 1 }
            }
            _ => self.to_f64(bits) as i128,
        }
    }

    pub(super) fn compare(a: u64, b: u64) -> Option<Ordering> {
        let key = |bits: u64| {
            let size = (bits & !SIGN) as i64;
            (size <= INFINITY as i64).then_some(if bits & SIGN == 0 { size } else { -size })
        };
        Some(key(a)?.cmp(&key(b)?))
    }

    /// An arithmetic operation of one or two operands.
    pub(super) fn apply(self, op: Op, a: u64, b: u64) -> u64 {
        let finite = match (op, self.unpack(a), self.unpack(b)) {
            (Op::Neg, ..) => return a ^ SIGN,
            (Op::Abs, ..) => return a & !SIGN,
            (Op::CopySign, ..) => return a & !SIGN | b & SIGN,
            (Op::Round | Op::Floor | Op::Trunc, Some(x), _) if x.exponent < 0 => whole(op, x),
            (Op::Round | Op::Floor | Op::Trunc, ..) => return a,
            (Op::Add, Some(x), Some(y)) => sum(x, y),
            (Op::Sub, Some(x), Some(y)) => sum(x, Parts { negative: !y.negative, ..y }),
            (Op::Mul, Some(x), Some(y)) => Parts {
                negative: x.negative != y.negative,
                coefficient: x.coefficient * y.coefficient,
                exponent: x.exponent + y.exponent,
            },
            (Op::Div, Some(x), Some(y)) if y.coefficient != 0 => quotient(x, y),
            (Op::Rem, Some(x), Some(y)) if y.coefficient != 0 => remainder(x, y),
            (Op::Rem, Some(_), None) if b & !SIGN == INFINITY => return a,
            // What is left gives zero, an infinity or NaN, just as it does in binary.
            _ => return self.nearest(super::scalar::float(op, self.to_f64(a), self.to_f64(b))),
        };
        self.pack(finite)
    }
}

fn whole(op: Op, x: Parts) -> Parts {
    let (kept, dropped) = x.at(0);
    let coefficient = match op {
        Op::Round => x.rounded_at(0),
        Op::Floor if x.negative && dropped.is_some() => kept + 1,
        _ => kept,
    };
    Parts { coefficient, exponent: 0, ..x }
}

fn sum(x: Parts, y: Parts) -> Parts {
    // Twenty places below the larger operand, the other matters only by not being zero.
    let exponent = x.exponent.min(y.exponent).max(x.exponent.max(y.exponent) - 20);
    let signed = |parts: Parts| {
        let (kept, dropped) = parts.at(exponent);
        let size = (kept | u128::from(dropped.is_some())) as i128;
        if parts.negative { -size } else { size }
    };
    let total = signed(x) + signed(y);
    let negative = total < 0 || x.negative && y.negative;
    Parts { negative, coefficient: total.unsigned_abs(), exponent }
}

fn quotient(x: Parts, y: Parts) -> Parts {
    let shift = 36 - length(x.coefficient);
    let dividend = x.coefficient * power(shift);
    let inexact = !dividend.is_multiple_of(y.coefficient);
    Parts {
        negative: x.negative != y.negative,
        coefficient: dividend / y.coefficient * 10 + u128::from(inexact),
        exponent: x.exponent - y.exponent - shift - 1,
    }
}

fn remainder(x: Parts, y: Parts) -> Parts {
    if x.exponent < y.exponent {
        return x;
    }
    let first = x.coefficient % y.coefficient;
    let coefficient = (y.exponent..x.exponent).fold(first, |rest, _| rest * 10 % y.coefficient);
    Parts { negative: x.negative, coefficient, exponent: y.exponent }
}
