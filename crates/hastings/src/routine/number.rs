//! Machine numbers to and from exact values and text.

use std::fmt;

use datatron::Word;
use serde::{Serialize, Serializer};

use super::decimal::{Decimal, Parts};
use super::types::Type;
use crate::expr::Expr;
use crate::format::{Format, IntegerType};
use crate::real::{Exact, Rounding};
use crate::{Error, Result};

impl Type {
    /// The type that holds the numbers of a floating-point format.
    pub(crate) fn of(format: Format) -> Result<Self> {
        const MOST: u32 = Type::MAX_DECIMAL_DIGITS as u32;
        match format {
            Format::F16 => Ok(Self::F16),
            Format::Bf16 => Ok(Self::Bf16),
            Format::F32 => Ok(Self::F32),
            Format::F64 => Ok(Self::F64),
            Format::Decimal(digits @ 1..=MOST) => Ok(Self::Decimal(digits as u8)),
            Format::Datatron205 => Ok(Self::Datatron205),
            Format::Datatron220 => Ok(Self::Datatron220),
            Format::Decimal(_) => {
                Err(Error::limit(format!("a routine's decimals may have at most {MOST} digits"))
                    .with_help(format!("use decimal:{MOST}")))
            }
            Format::Fixed(_) => Err(Error::bad_input(format!("{format} is not floating point"))),
        }
    }

    /// The format of the type's values. That of an integer is `fixed:0`.
    pub(crate) fn format(self) -> Format {
        match self {
            Self::F16 => Format::F16,
            Self::Bf16 => Format::Bf16,
            Self::F32 => Format::F32,
            Self::F64 => Format::F64,
            Self::Decimal(digits) => Format::Decimal(digits.into()),
            Self::Datatron205 => Format::Datatron205,
            Self::Datatron220 => Format::Datatron220,
            _ => Format::Fixed(0),
        }
    }

    /// The digits of a finite decimal or word.
    pub(crate) fn parts(self, bits: u64) -> Option<Parts> {
        if let Self::Decimal(digits) = self {
            return Decimal(digits).unpack(bits);
        }
        let word = self.is_word().then(|| Word::from_digits(bits))?;
        let (integer, exponent) = word.to_scaled();
        let coefficient = integer.unsigned_abs().into();
        Some(Parts { negative: word.is_negative(), coefficient, exponent })
    }

    /// The exact value, if it is finite.
    pub(crate) fn decode(self, bits: u64) -> Option<Exact> {
        if self.is_float() {
            return Exact::from_f64(self.to_f64(bits));
        }
        if !self.is_decimal() && !self.is_word() {
            return Some(self.to_int(bits).into());
        }
        let parts = self.parts(bits)?;
        let size =
            Exact::from(parts.coefficient as u64) * Exact::power_of_ten(parts.exponent.into());
        Some(if parts.negative { -size } else { size })
    }

    /// The bits of the value nearest to `x`, unless that overflows.
    pub(crate) fn encode(self, x: &Exact) -> Option<u64> {
        let x = self.format().round(x)?;
        match self {
            Self::Decimal(digits) => {
                let exponent = x.log10_floor().unwrap_or(0) + 1 - i64::from(digits);
                let coefficient = (x.abs() * Exact::power_of_ten(-exponent)).to_i64()? as u128;
                let (negative, exponent) = (x.is_negative(), exponent as i32);
                Some(Decimal(digits).pack(Parts { negative, coefficient, exponent }))
            }
            _ if self.is_float() || self.is_word() => Some(self.nearest(x.to_f64())),
            _ => {
                let least = self.limits().0;
                let offset = (x - Exact::from(least + (1 << 63))).to_i64()?;
                let offset = i128::from(offset) + (1 << 63);
                (offset <= i128::from(self.mask())).then(|| self.wrap(least + offset))
            }
        }
    }

    /// A value as a routine file has it: the shortest text that [`Type::read`] takes back.
    pub(crate) fn show(self, bits: u64) -> String {
        let x = self.to_f64(bits);
        match self {
            _ if self.is_word() => Word::from_digits(bits).to_string(),
            _ if self.is_integer() || self == Self::Bool => self.to_int(bits).to_string(),
            _ if x.is_nan() => "nan".into(),
            Self::F64 => format!("{x:?}"),
            Self::Decimal(_) => match self.decode(bits) {
                Some(exact) if !exact.is_zero() => exact.to_string(),
                _ => x.to_string(),
            },
            _ => format!("{:?}", x as f32),
        }
    }

    /// The value nearest to a number in text, or a word given by its eleven digits.
    pub(crate) fn read(self, text: &str) -> Result<u64> {
        if self.is_word() {
            return word(text);
        }
        Port::new(self, 0).read(text)
    }
}

pub(super) fn word(text: &str) -> Result<u64> {
    text.parse().map(Word::digits).map_err(|error: datatron::Error| {
        Error::bad_input(error.to_string()).with_help("write 11 digits: 05110000000 is 1.0")
    })
}

/// How a routine's argument or result stands for a real number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Port {
    pub(crate) ty: Type,
    /// The number of fractional bits of an integer type, and otherwise zero.
    pub(crate) scale: u32,
    /// The integer type, where one is named. Its step then counts, and not `scale`.
    pub(crate) integer: Option<IntegerType>,
}

impl From<IntegerType> for Port {
    fn from(integer: IntegerType) -> Self {
        let ty = Type::narrowest(integer.bits(), integer.is_signed());
        Self { ty, scale: integer.fractional_bits(), integer: Some(integer) }
    }
}

impl Port {
    pub(crate) fn new(ty: Type, scale: u32) -> Self {
        Self { ty, scale, integer: None }
    }

    pub(crate) fn format(self) -> Format {
        if self.ty.is_integer() { Format::Fixed(self.scale) } else { self.ty.format() }
    }

    pub(crate) fn decode(self, bits: u64) -> Option<Exact> {
        match self.integer {
            Some(integer) => Some(integer.value(self.ty.to_int(bits))),
            None => Some(self.ty.decode(bits)?.scaled(-i64::from(self.scale))),
        }
    }

    pub(crate) fn encode(self, x: &Exact) -> Option<u64> {
        match self.integer {
            Some(integer) => Some(self.ty.wrap(integer.code(x)?.into())),
            None => self.ty.encode(&x.scaled(self.scale.into())),
        }
    }

    pub(crate) fn to_f64(self, bits: u64) -> f64 {
        match self.integer {
            Some(integer) => self.ty.to_f64(bits) * integer.step_f64(),
            None => libm::scalbn(self.ty.to_f64(bits), -(self.scale as i32)),
        }
    }

    pub(crate) fn nearest(self, x: f64) -> u64 {
        let Some(integer) = self.integer else {
            return self.ty.nearest(libm::scalbn(x, self.scale as i32));
        };
        let (code, (least, greatest)) =
            ((x / integer.step_f64()).round_ties_even(), integer.codes());
        let code = if integer.is_phase() { code.rem_euclid(greatest as f64 + 1.0) } else { code };
        self.ty.wrap((code as i64).clamp(least, greatest).into())
    }

    /// The least and the greatest finite value.
    pub(crate) fn limits(self) -> [Exact; 2] {
        if let Some(integer) = self.integer {
            return <[i64; 2]>::from(integer.codes()).map(|code| integer.value(code.into()));
        }
        let (least, greatest) = self.ty.limits();
        match self.format().largest() {
            Some(largest) => [-&largest, largest],
            None => [least, greatest].map(|n| Exact::from(n).scaled(-i64::from(self.scale))),
        }
    }

    /// The value for a person or a script: exact, or for a binary float the digits of its double.
    pub(crate) fn show(self, bits: u64) -> String {
        match self.decode(bits) {
            _ if self.ty.is_word() => Word::from_digits(bits).to_decimal(),
            // A step such as 3.3/4095 gives digits that never end.
            Some(exact) if self.integer.is_some() && exact.decimal_places().is_none() => {
                exact.round_to_digits(17, Rounding::Nearest).to_string()
            }
            Some(exact) if self.ty.is_integer() => exact.to_string(),
            _ if self.ty.is_float() => Type::F64.show(self.ty.to_f64(bits).to_bits()),
            _ => self.ty.show(bits),
        }
    }

    /// The value nearest to a number in text, which may be `-0`, `inf` or `nan` if the type has it.
    pub(crate) fn read(self, text: &str) -> Result<u64> {
        let is_ieee = self.ty.is_float() || self.ty.is_decimal();
        match text.parse::<f64>() {
            Ok(x) if is_ieee && !text.contains(|c: char| c.is_ascii_digit()) => Ok(self.nearest(x)),
            _ => self.rounded(&text.parse()?, text.trim_start().starts_with('-')),
        }
    }

    /// The same, for a number or a constant formula such as `pi/4`.
    pub(crate) fn parse(self, text: &str) -> Result<Number> {
        let plain = crate::text::plain(text.trim());
        let bits = match self.read(&plain) {
            Err(_) if plain.parse::<Exact>().is_err() => {
                let value = Expr::parse_constant(&plain)?.value(256);
                // Every format saturates or vanishes well within these exponents.
                let exponent = value.mag().exponent();
                let value = if value.is_zero() {
                    value
                } else {
                    value.scaled(exponent.clamp(-2000, 2000) - exponent)
                };
                self.rounded(&value.mid().to_exact(), value.is_negative())
            }
            number => number,
        };
        Ok(Number { port: self, bits: bits? })
    }

    /// The number that is stored as this integer, which is in decimal or hexadecimal. A float is
    /// given by its bits, and so may a negative code be.
    pub(crate) fn parse_code(self, text: &str) -> Result<Number> {
        let (ty, plain) = (self.ty, crate::text::plain(text.trim()).to_lowercase());
        let own = if ty.is_integer() { ty.limits() } else { (0, ty.mask().into()) };
        let (least, greatest) =
            self.integer.map_or(own, |ty| (ty.codes().0.into(), ty.codes().1.into()));
        let code = match plain.strip_prefix("0x") {
            Some(digits) => {
                u64::from_str_radix(digits, 16).ok().map(i128::from).map(|bits| match bits {
                    _ if least < 0 && bits > greatest && bits <= greatest - least => {
                        bits - (greatest - least + 1)
                    }
                    _ => bits,
                })
            }
            None => plain.parse().ok(),
        };
        let bits = code.filter(|code| (least..=greatest).contains(code)).map(|code| ty.wrap(code));
        bits.filter(|&bits| ty.holds(bits)).map(|bits| Number { port: self, bits }).ok_or_else(
            || {
                let shown: String = text.chars().take(40).collect();
                Error::bad_input(format!("`{shown}` is not a code from {least} to {greatest}"))
                    .with_help("give a whole number, or leave out --raw to give a value")
            },
        )
    }

    /// The value nearest to `x`. A zero is minus zero if `negative`.
    pub(super) fn rounded(self, x: &Exact, negative: bool) -> Result<u64> {
        let bits = self.encode(x).ok_or_else(|| {
            let [least, greatest] =
                self.limits().map(|x| x.round_to_digits(8, Rounding::TowardZero));
            let x = x.round_to_digits(8, Rounding::Nearest);
            Error::bad_input(format!(
                "{x} is outside the format, which holds {least} to {greatest}"
            ))
        })?;
        Ok(if negative && bits == 0 { self.nearest(-0.0) } else { bits })
    }
}

/// A machine number: the argument or a result of a routine.
///
/// It displays exactly, or for a binary float as the shortest digits that give the same double.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    pub(crate) port: Port,
    pub(crate) bits: u64,
}

impl Number {
    /// The format that it is a number of.
    pub fn format(self) -> Format {
        self.port.format()
    }

    /// The nearest double.
    pub fn to_f64(self) -> f64 {
        self.port.to_f64(self.bits)
    }

    /// The exact value, unless it is infinite or NaN.
    pub fn to_exact(self) -> Option<Exact> {
        self.port.decode(self.bits)
    }

    /// The bits as stored; for a Datatron word, the integer that its eleven digits spell.
    pub fn to_bits(self) -> u64 {
        self.bits
    }

    /// The bits of the nearest value of another port.
    pub(crate) fn bits_for(self, port: Port) -> u64 {
        if self.port == port { self.bits } else { port.nearest(self.to_f64()) }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.port.show(self.bits))
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
