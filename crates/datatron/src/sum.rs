//! Addition in sign and magnitude, as the adders of both machines do it.

use crate::Word;
use crate::word::TEN;

/// The signed sum of two magnitudes.
pub(crate) struct Sum {
    /// 0 or 1. A zero has the addend's.
    pub sign: u8,
    /// May have one more digit than the operands.
    pub magnitude: u64,
    /// The signs differed and the accumulator was the greater, which costs the adder a second pass.
    pub reversed: bool,
}

impl Sum {
    /// The sum of the accumulator `x` and the addend `y`, whose signs are 0 or 1.
    #[inline]
    pub fn of(x_sign: u8, x: u64, y_sign: u8, y: u64) -> Self {
        let reversed = x_sign != y_sign && x > y;
        let magnitude = if x_sign == y_sign { x + y } else { x.abs_diff(y) };
        Self { sign: if reversed { x_sign } else { y_sign }, magnitude, reversed }
    }

    /// The fixed-point sum of two words, whether it overflowed, and whether it was reversed.
    #[inline]
    pub fn of_words(a: Word, addend: Word) -> (Word, bool, bool) {
        let sum = Self::of(a.parity(), a.magnitude(), addend.parity(), addend.magnitude());
        let overflow = sum.magnitude >= TEN[10];
        let magnitude = if overflow { sum.magnitude - TEN[10] } else { sum.magnitude };
        (Word::pack(sum.sign, magnitude), overflow, sum.reversed)
    }
}
