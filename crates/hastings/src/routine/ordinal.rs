//! The binary floats of one type as consecutive integers, and the layout of their bits.

use super::Type;

impl Type {
    /// The stored bits of a binary float's significand: its digits but for the leading one.
    pub(crate) fn fraction_bits(self) -> u32 {
        match self {
            Self::F16 => 10,
            Self::Bf16 => 7,
            Self::F32 => 23,
            _ => 52,
        }
    }

    /// What is added to a binary float's exponent to store it. It is also the greatest exponent.
    pub(crate) fn bias(self) -> i64 {
        (1 << (self.width() - self.fraction_bits() - 2)) - 1
    }

    pub(crate) fn sign_bit(self) -> u64 {
        1 << (self.width() - 1)
    }

    /// The value of a binary float type that is nearest to `x`.
    #[inline]
    pub(crate) fn round(self, x: f64) -> f64 {
        match self {
            Self::F64 => x,
            Self::F32 => f64::from(x as f32),
            _ => self.to_f64(self.nearest(x)),
        }
    }

    /// The largest finite value of a binary float type.
    pub(crate) fn largest(self) -> f64 {
        self.at_ordinal(self.ordinal(f64::INFINITY) - 1)
    }

    pub(crate) fn least_normal(self) -> f64 {
        self.to_f64(1 << self.fraction_bits())
    }

    /// The place, among the floats in order, of the one nearest to `x`: 0 for +0, and -1 for -0.
    pub(crate) fn ordinal(self, x: f64) -> i64 {
        let bits = self.nearest(x);
        let magnitude = (bits & !self.sign_bit()) as i64;
        if bits & self.sign_bit() == 0 { magnitude } else { !magnitude }
    }

    /// The bits of the float with this [ordinal](Self::ordinal).
    pub(crate) fn bits_at_ordinal(self, ordinal: i64) -> u64 {
        if ordinal < 0 { !ordinal as u64 | self.sign_bit() } else { ordinal as u64 }
    }

    pub(crate) fn at_ordinal(self, ordinal: i64) -> f64 {
        self.to_f64(self.bits_at_ordinal(ordinal))
    }
}
