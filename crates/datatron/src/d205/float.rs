//! The 205's floating-point unit. Operands need not be normalised.

use crate::sum::Sum;
use crate::word::{TEN, Weights, length};
use crate::{Outcome, Word};

/// An outcome, with what only a processor can see of it.
pub(crate) struct Float {
    pub outcome: Outcome,
    /// The special counter afterwards.
    pub counter: u64,
    /// Word times, once the operand has arrived.
    pub time: u64,
}

#[inline]
fn done(outcome: Outcome, counter: u64, time: u64) -> Float {
    Float { outcome, counter, time }
}

/// The sum of a number's digits: the additions that multiplying by it takes.
#[inline]
pub(super) fn digit_sum(number: u64) -> u64 {
    static DIGITS: Weights = Weights::new([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    DIGITS.sum(number)
}

#[inline(always)]
pub(crate) fn add(a: Word, r: Word, m: Word) -> Float {
    // The larger exponent wins even if its mantissa is zero, which is how programs chop a number.
    let exponent = a.exponent().max(m.exponent());
    let gap = a.exponent().abs_diff(m.exponent());
    let a_moves = a.exponent() < exponent;
    let moving = if a_moves { a.mantissa() } else { m.mantissa() };
    let moved = u64::from(moving as u32 / TEN[gap.min(8) as usize] as u32);
    let (x, y) = if a_moves { (moved, m.mantissa()) } else { (a.mantissa(), moved) };
    let Sum { sign, magnitude, reversed } = Sum::of(a.parity(), x, m.parity(), y);
    let time = 8 + 2 * gap.min(length(moving)) + 2 * u64::from(reversed);

    if magnitude == 0 {
        done(Outcome::new(Word::pack(sign, 0), r), 0, time)
    } else if magnitude < TEN[8] {
        let zeros = 8 - length(magnitude);
        let shifts = zeros.min(exponent);
        let outcome = if zeros > exponent {
            Outcome::CLEARED
        } else {
            let mantissa = magnitude * TEN[zeros as usize];
            Outcome::new(Word::floating(sign, exponent - zeros, mantissa), r)
        };
        done(outcome, shifts, time + 2 * shifts)
    } else if exponent < 99 {
        done(Outcome::new(Word::floating(sign, exponent + 1, magnitude / 10), r), 1, time)
    } else {
        done(Outcome::overflowed(Word::pack(0, magnitude), r), 0, time)
    }
}

#[inline(always)]
pub(crate) fn multiply(a: Word, m: Word) -> Float {
    let product = a.mantissa() * m.mantissa();
    let exponents = a.exponent() + m.exponent();
    if product == 0 {
        return done(Outcome::CLEARED, 0, 1);
    }
    if exponents >= 150 {
        return done(Outcome::overflowed(Word::pack(0, a.mantissa()), Word::ZERO), 0, 1);
    }
    let time = 17 + 2 * digit_sum(a.mantissa());
    let Some(exponent) = exponents.checked_sub(50) else {
        return done(Outcome::CLEARED, 0, time);
    };
    let zeros = 16 - length(product);
    let shifts = zeros.min(exponent);
    let digits = product * TEN[shifts as usize + 2];
    let high = if zeros > exponent {
        Word::ZERO
    } else {
        Word::floating(a.parity() ^ m.parity(), exponent - zeros, digits / TEN[10])
    };
    done(Outcome::new(high, Word::pack(0, digits % TEN[10])), shifts, time)
}

#[inline(always)]
pub(crate) fn divide(a: Word, r: Word, m: Word) -> Float {
    let (dividend, divisor) = (a.mantissa(), m.mantissa());
    if divisor == 0 {
        return done(Outcome::overflowed(Word::ZERO, Word::ZERO), 0, 1);
    }
    if dividend == 0 || a.exponent() + 50 < m.exponent() {
        return done(Outcome::CLEARED, 0, 1);
    }
    let exponent = a.exponent() + 50 - m.exponent() + u64::from(dividend >= divisor);
    // What the machine did with a first quotient digit above 9 is not known: overflow is a guess.
    if exponent > 99 || dividend >= 10 * divisor {
        return done(Outcome::overflowed(Word::pack(0, dividend), r), 0, 28);
    }
    let quotient = (dividend * TEN[9] + r.magnitude() / 10) / divisor;
    let zeros = 10 - length(quotient);
    let digits = quotient * TEN[zeros as usize];
    let high = Word::floating(a.parity() ^ m.parity(), exponent, digits / 100);
    let outcome = Outcome::new(high, Word::pack(0, digits % 100 * TEN[8]));
    done(outcome, 8 + zeros, 72 + 2 * digit_sum(quotient) + 2 * zeros)
}
