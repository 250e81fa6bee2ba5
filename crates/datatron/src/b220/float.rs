//! The 220's floating point. Multiply and divide take an unnormalised operand for zero.

use crate::sum::Sum;
use crate::word::{TEN, Weights, length};
use crate::{Outcome, Word};

/// An outcome, with what only a processor can see of it.
pub(crate) struct Float {
    pub outcome: Outcome,
    /// The places by which a sum was normalised.
    pub shifts: u64,
    /// Microseconds, after the fetch.
    pub time: u64,
}

#[inline]
fn done(outcome: Outcome, time: u64) -> Float {
    Float { outcome, shifts: 0, time }
}

/// The microseconds that a multiplier of `places` digits costs.
#[inline]
pub(super) fn multiplier_time(multiplier: u64, places: u64) -> u64 {
    static WEIGHTS: Weights = Weights::new([1, 14, 27, 40, 53, 66, 65, 52, 39, 26]);
    5 * (WEIGHTS.sum(multiplier) - (12 - places))
}

/// q1 − q2 + q3 − ... − q10 over the digits of a quotient, on which a division's time depends.
#[inline]
pub(super) fn alternating_sum(quotient: u64) -> i64 {
    let pairs = (0..5).map(|pair| (quotient / TEN[2 * pair] % 100) as i64);
    pairs.map(|pair| pair / 10 - pair % 10).sum()
}

#[inline(always)]
pub(crate) fn add(a: Word, r: Word, m: Word) -> Float {
    let exponent = a.exponent().max(m.exponent());
    let gap = a.exponent().abs_diff(m.exponent());
    let a_moves = a.exponent() < exponent;
    let (moving, staying) = if a_moves { (a.mantissa(), m) } else { (m.mantissa(), a) };
    let moved = u64::from(moving as u32 / TEN[gap.min(8) as usize] as u32);
    let time = 125 + 10 * gap.min(length(moving).max(1));
    if gap > 0 && moved == 0 {
        // The other operand is not even normalised.
        return done(Outcome::new(staying.with_sign(staying.parity()), r), time);
    }
    let (x, y) = if a_moves { (moved, m.mantissa()) } else { (a.mantissa(), moved) };
    let Sum { sign, magnitude, reversed } = Sum::of(a.parity(), x, m.parity(), y);
    let time = time + 60 * u64::from(reversed);

    if magnitude == 0 {
        done(Outcome::new(Word::ZERO, r), time + 65)
    } else if magnitude < TEN[8] {
        let zeros = 8 - length(magnitude);
        let shifts = zeros.min(exponent);
        let sum = if zeros > exponent {
            Word::ZERO
        } else {
            Word::floating(sign, exponent - zeros, magnitude * TEN[zeros as usize])
        };
        Float { outcome: Outcome::new(sum, r), shifts, time: time + 10 * shifts }
    } else if exponent < 99 {
        done(Outcome::new(Word::floating(sign, exponent + 1, magnitude / 10), r), time + 5)
    } else {
        done(Outcome::overflowed(Word::pack(0, magnitude), r), time)
    }
}

#[inline(always)]
pub(crate) fn multiply(a: Word, m: Word) -> Float {
    if !a.is_normalised() || !m.is_normalised() {
        return done(Outcome::CLEARED, 85);
    }
    let exponent = match a.exponent() + m.exponent() {
        ..50 => return done(Outcome::CLEARED, 165),
        150.. => return done(Outcome::overflowed(Word::ZERO, Word::pack(0, a.mantissa())), 165),
        exponents => exponents - 50,
    };
    let product = a.mantissa() * m.mantissa();
    let time = multiplier_time(a.mantissa(), 8);
    let (exponent, product, time) = match exponent {
        _ if product >= TEN[15] => (exponent, product, time + 185),
        0 => return done(Outcome::CLEARED, time + 165),
        _ => (exponent - 1, product * 10, time + 175),
    };
    let sign = a.parity() ^ m.parity();
    let high = Word::floating(sign, exponent, product / TEN[8]);
    done(Outcome::new(high, Word::pack(sign, product % TEN[8] * 100)), time)
}

#[inline(always)]
pub(crate) fn divide(a: Word, r: Word, m: Word) -> Float {
    if !m.is_normalised() {
        return done(Outcome::overflowed(a.with_sign(0), r), 85);
    }
    if !a.is_normalised() {
        return done(Outcome::CLEARED, 85);
    }
    let exponent = match (a.exponent() + 50).checked_sub(m.exponent()) {
        None => return done(Outcome::CLEARED, 170),
        Some(100..) => return done(Outcome::overflowed(Word::pack(0, a.mantissa()), r), 170),
        Some(exponent) => exponent,
    };
    let dividend = a.mantissa() * TEN[9] + r.magnitude() / 10;
    let (quotient, remainder) = (dividend / m.mantissa(), dividend % m.mantissa());
    let sign = a.parity() ^ m.parity();
    let low = |digits| Word::pack(r.sign(), digits);
    let outcome = if quotient < TEN[9] {
        let high = Word::floating(sign, exponent, quotient / 10);
        Outcome::new(high, low(quotient % 10 * TEN[9] + remainder / 10))
    } else if exponent < 99 {
        let high = Word::floating(sign, exponent + 1, quotient / 100);
        Outcome::new(high, low(quotient % 100 * TEN[8] + remainder / 100))
    } else {
        Outcome::overflowed(Word::pack(0, quotient), low(remainder))
    };
    done(outcome, (4245 - 60 * alternating_sum(quotient)) as u64)
}
