//! One pasted number: how it was written, what it is worth, and how finely it is known.

use super::StoredFormat;
use crate::real::Exact;

/// Numbers beyond this size, or below its reciprocal, are no coefficients.
const LARGEST: f64 = 1e200;
const MOST_CHARACTERS: usize = 400;

/// How the characters of a [`Number`] are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// `-1.25e-3` or `340`.
    Decimal,
    /// `0x1.8p-3` or `0xF800`.
    Hexadecimal,
    /// An integer, in two's complement of this many bits.
    Complement(u32),
    /// The digits of a stored number, in memory order.
    Stored(StoredFormat),
    /// The exact result of arithmetic on plain constants, such as `1/6`.
    Computed,
}

/// A number of the text. Its value is `factor` × what is written + `plus`.
#[derive(Clone, Debug)]
pub(crate) struct Number {
    /// Where it stands in the text; two readings of the same characters share it.
    pub place: usize,
    pub line: usize,
    pub written: String,
    pub notation: Notation,
    factor: Exact,
    plus: Exact,
    pub value: Exact,
    /// The value, rounded.
    pub float: f64,
    /// What one step of the last digit is worth; zero if the number is exact.
    pub unit: f64,
}

impl Number {
    /// The place of the 1 that a bare x is multiplied by.
    pub const NOWHERE: usize = usize::MAX;

    pub fn new(written: &str, notation: Notation, place: usize, line: usize) -> Option<Self> {
        let (value, unit) = notation.read(written)?;
        let float = value.to_f64();
        let in_range = value.is_zero() || (1.0 / LARGEST..LARGEST).contains(&float.abs());
        let (factor, plus, written) = (Exact::ONE, Exact::ZERO, written.to_owned());
        in_range.then_some(Self {
            place,
            line,
            written,
            notation,
            factor,
            plus,
            value,
            float,
            unit,
        })
    }

    /// An exact constant that stands at `place`.
    pub fn computed(value: &Exact, place: usize, line: usize) -> Option<Self> {
        Self::new(&value.to_string(), Notation::Computed, place, line)
    }

    /// The same place in the text, with other characters.
    pub fn rewritten(&self, written: &str) -> Option<Self> {
        let number = Self::new(written, self.notation, self.place, self.line)?;
        Some(number.times(&self.factor).added(&self.plus))
    }

    /// The same characters, read another way.
    pub fn read_as(&self, written: &str, notation: Notation) -> Option<Self> {
        Self::new(written, notation, self.place, self.line)
    }

    /// What would have to be written for the number to have this value.
    pub fn unscaled(&self, value: &Exact) -> Exact {
        (value - &self.plus) / &self.factor
    }

    /// The product with a constant that is not zero.
    pub fn times(mut self, factor: &Exact) -> Self {
        self.factor = &self.factor * factor;
        self.plus = &self.plus * factor;
        self.value = &self.value * factor;
        self.float = self.value.to_f64();
        self.unit *= factor.to_f64().abs();
        self
    }

    pub fn added(mut self, term: &Exact) -> Self {
        self.plus = &self.plus + term;
        self.value = &self.value + term;
        self.float = self.value.to_f64();
        self
    }

    /// The number with a minus sign written before it, or taken away.
    pub fn negated(self) -> Self {
        match self.notation {
            Notation::Decimal | Notation::Hexadecimal | Notation::Computed
                if self.plus.is_zero() =>
            {
                let flipped = self.written.strip_prefix('-').map(str::to_owned);
                let written = flipped.unwrap_or_else(|| format!("-{}", self.written));
                Self { written, value: -self.value, float: -self.float, ..self }
            }
            _ => self.times(&-Exact::ONE),
        }
    }

    /// Whether it is written with neither point nor exponent.
    pub fn is_integer(&self) -> bool {
        match self.notation {
            Notation::Decimal => !self.written.contains(['.', 'e']),
            Notation::Hexadecimal => !self.written.contains(['.', 'p']),
            Notation::Complement(_) => true,
            Notation::Stored(_) | Notation::Computed => false,
        }
    }

    /// The significant bits that were written; none if it is exact.
    pub fn bits(&self) -> f64 {
        if self.unit == 0.0 { 0.0 } else { libm::log2(self.float.abs() / self.unit) + 1.0 }
    }

    /// Whether it is an `f32`, to all the digits that are written.
    pub fn is_float(&self) -> bool {
        let single = Exact::from_f64(f64::from(self.float as f32));
        single.is_some_and(|single| (single - &self.value).to_f64().abs() <= 0.51 * self.unit)
    }

    /// Whether it is a run of ones in hexadecimal, such as `0x7fffff` or `0x3f000000`.
    pub fn is_mask(&self) -> bool {
        let bits = self.value.to_i64().filter(|_| self.written.contains("0x") && self.is_integer());
        bits.is_some_and(|bits| {
            let run = bits >> bits.trailing_zeros().min(63);
            run & run.wrapping_add(1) == 0 && bits.unsigned_abs() > 0xffff
        })
    }

    /// Whether it says anything of a function: 0, ±1/2, ±1 and ±2 are everywhere.
    pub fn tells(&self) -> bool {
        ![0.0, 0.5, 1.0, 2.0].contains(&self.float.abs())
    }

    /// Whether it is a constant such as 1, 0.5 or 1/6, which was chosen and not fitted.
    pub fn is_round(&self) -> bool {
        let written = self.unscaled(&self.value);
        let size = written.to_f64().abs();
        let power_of_two = size.to_bits() << 12 == 0 && written.size() < 70;
        self.notation == Notation::Computed || power_of_two || written.size() <= 6
    }
}

impl Notation {
    /// The value of some characters, and the worth of their last digit.
    fn read(self, written: &str) -> Option<(Exact, f64)> {
        if written.len() > MOST_CHARACTERS {
            return None;
        }
        match self {
            Self::Decimal => {
                let (places, exponent) = places_and_exponent(written, 'e')?;
                Some((written.parse().ok()?, 10f64.powi(exponent - places)))
            }
            Self::Hexadecimal => {
                let (places, exponent) = places_and_exponent(written, 'p')?;
                Some((written.parse().ok()?, 2f64.powi(exponent - 4 * places)))
            }
            Self::Complement(bits) => {
                let value: Exact = written.parse().ok()?;
                let wraps = value >= Exact::power_of_two(i64::from(bits) - 1);
                Some((if wraps { value - Exact::power_of_two(bits.into()) } else { value }, 1.0))
            }
            Self::Stored(format) => format.read(written),
            Self::Computed => Some((written.parse().ok()?, 0.0)),
        }
    }
}

fn places_and_exponent(written: &str, mark: char) -> Option<(i32, i32)> {
    let (mantissa, exponent) = written.split_once(mark).unwrap_or((written, "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    Some((places as i32, exponent.parse().ok().filter(|size: &i32| size.unsigned_abs() < 1200)?))
}
