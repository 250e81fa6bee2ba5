//! The formats in which ROMs and old machines store a floating-point number.

use std::fmt;
use std::str::FromStr;

use crate::real::Exact;
use crate::{Error, Result};

/// The layout of a stored number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StoredFormat {
    /// `mbf40`: Microsoft binary on the 6502; the exponent, then four bytes of mantissa.
    Mbf40,
    /// `mbf32`: the same with three bytes of mantissa.
    Mbf32,
    /// `mbf32-le`: `mbf32` backwards, as on the 8080, Z80 and 8086.
    Mbf32Le,
    /// `zx-packed`: a literal of the ZX Spectrum's calculator, of two to six bytes.
    ZxPacked,
    /// `bbc-z80`: BBC BASIC for the Z80.
    BbcZ80,
    /// `atari-bcd`: a power of 100 and ten decimal digits.
    AtariBcd,
    /// `burroughs-float`: a word of the Datatron 205 or 220.
    BurroughsFloat,
    /// `f32`: IEEE single precision, high byte first.
    F32,
    /// `f32-le`: IEEE single precision, low byte first.
    F32Le,
    /// `f64`: IEEE double precision, high byte first.
    F64,
    /// `f64-le`: IEEE double precision, low byte first.
    F64Le,
}

const NAMES: [(StoredFormat, &str); 11] = [
    (StoredFormat::Mbf40, "mbf40"),
    (StoredFormat::Mbf32, "mbf32"),
    (StoredFormat::Mbf32Le, "mbf32-le"),
    (StoredFormat::ZxPacked, "zx-packed"),
    (StoredFormat::BbcZ80, "bbc-z80"),
    (StoredFormat::AtariBcd, "atari-bcd"),
    (StoredFormat::BurroughsFloat, "burroughs-float"),
    (StoredFormat::F32, "f32"),
    (StoredFormat::F32Le, "f32-le"),
    (StoredFormat::F64, "f64"),
    (StoredFormat::F64Le, "f64-le"),
];

impl StoredFormat {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|&(format, _)| format)
    }

    /// The length in bytes of a number that starts with this byte.
    pub(super) fn length(self, first: u8) -> usize {
        match self {
            Self::Mbf32 | Self::Mbf32Le | Self::F32 | Self::F32Le => 4,
            Self::Mbf40 | Self::BbcZ80 => 5,
            Self::AtariBcd | Self::BurroughsFloat => 6,
            Self::F64 | Self::F64Le => 8,
            Self::ZxPacked => 2 + usize::from(first >> 6) + usize::from(first & 0x3f == 0),
        }
    }

    /// The value of a number given as digits (two a byte, or the eleven of a word), and the worth
    /// of its last place.
    pub(super) fn read(self, digits: &str) -> Option<(Exact, f64)> {
        if self == Self::BurroughsFloat {
            let word: datatron::Word = digits.parse().ok().filter(|_| digits.len() == 11)?;
            let (integer, power) = word.to_scaled();
            return Some(scaled(integer, Exact::power_of_ten(power.into())));
        }
        let pairs = digits.as_bytes().chunks(2).map(|pair| str::from_utf8(pair).ok());
        let mut bytes: Vec<u8> =
            pairs.map(|pair| u8::from_str_radix(pair?, 16).ok()).collect::<Option<_>>()?;
        if digits.len() != 2 * self.length(*bytes.first()?) {
            return None;
        }
        if matches!(self, Self::Mbf32Le | Self::BbcZ80 | Self::F32Le | Self::F64Le) {
            bytes.reverse();
        }
        match self {
            Self::Mbf40 | Self::Mbf32 | Self::Mbf32Le => {
                Some(microsoft(bytes[0], &bytes[1..], 128))
            }
            Self::BbcZ80 => Some(microsoft(bytes[0], &bytes[1..], 127)),
            Self::ZxPacked => Some(match bytes[0] & 0x3f {
                0 => microsoft(bytes[1].wrapping_add(0x50), &bytes[2..], 128),
                exponent => microsoft(exponent + 0x50, &bytes[1..], 128),
            }),
            Self::AtariBcd => {
                let size: i64 = digits[2..].parse().ok()?;
                let step = Exact::power_of_ten(2 * (i64::from(bytes[0] & 0x7f) - 64) - 8);
                Some(scaled(if bytes[0] < 0x80 { size } else { -size }, step))
            }
            Self::F32 | Self::F32Le => {
                let value = f32::from_be_bytes(bytes.try_into().ok()?);
                let unit = value.abs().next_up() - value.abs();
                Some((Exact::from_f64(value.into())?, unit.into()))
            }
            Self::F64 | Self::F64Le | Self::BurroughsFloat => {
                let value = f64::from_be_bytes(bytes.try_into().ok()?);
                Some((Exact::from_f64(value)?, value.abs().next_up() - value.abs()))
            }
        }
    }
}

fn scaled(integer: i64, step: Exact) -> (Exact, f64) {
    (Exact::ratio(integer, 1) * &step, step.to_f64())
}

/// ±0.1mmm… × 2^(exponent − bias), where the sign takes the place of the leading one.
fn microsoft(exponent: u8, mantissa: &[u8], bias: i64) -> (Exact, f64) {
    if exponent == 0 {
        return (Exact::ZERO, 0.0);
    }
    let bits = 8 * mantissa.len() as i64;
    let size = mantissa.iter().fold(0, |size, &byte| size << 8 | i64::from(byte)) | 1 << (bits - 1);
    let step = Exact::power_of_two(i64::from(exponent) - bias - bits);
    scaled(if mantissa[0] < 0x80 { size } else { -size }, step)
}

impl FromStr for StoredFormat {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = NAMES.iter().find(|(_, name)| name.eq_ignore_ascii_case(text.trim()));
        found.map(|&(format, _)| format).ok_or_else(|| {
            Error::bad_input(format!("`{}` is not a stored format", text.escape_debug()))
                .with_help(format!("choose from {}", NAMES.map(|(_, name)| name).join(", ")))
        })
    }
}

impl fmt::Display for StoredFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = NAMES.iter().find(|(format, _)| format == self).map_or("", |(_, name)| name);
        formatter.write_str(name)
    }
}
