//! The types of a program's values, and how each is held in 64 bits.

use std::fmt;

use super::decimal::Decimal;
use super::narrow::Narrow;
use super::word;

/// The type of a value. Bits above a type's width are zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    F16,
    Bf16,
    F32,
    F64,
    /// Floating decimal with this many digits, ties to even.
    Decimal(u8),
    /// A word of the 205, held as the integer that its eleven digits spell.
    Datatron205,
    /// A word of the 220, held likewise.
    Datatron220,
    I8,
    I16,
    I32,
    I64,
    U8,
    U16,
    U32,
    U64,
    Bool,
}

const NAMES: [(Type, &str); 15] = [
    (Type::F16, "f16"),
    (Type::Bf16, "bf16"),
    (Type::F32, "f32"),
    (Type::F64, "f64"),
    (Type::Datatron205, "datatron205"),
    (Type::Datatron220, "datatron220"),
    (Type::I8, "i8"),
    (Type::U8, "u8"),
    (Type::I16, "i16"),
    (Type::I32, "i32"),
    (Type::I64, "i64"),
    (Type::U16, "u16"),
    (Type::U32, "u32"),
    (Type::U64, "u64"),
    (Type::Bool, "bool"),
];

impl Type {
    /// The most digits of a decimal that fit in 64 bits beside its sign and exponent.
    pub(crate) const MAX_DECIMAL_DIGITS: u8 = 16;

    /// The type that [`Display`](fmt::Display) prints as `name`.
    pub(crate) fn parse(name: &str) -> Option<Self> {
        if let Some(digits) = name.strip_prefix("decimal:") {
            let digits = digits.parse().ok()?;
            return (1..=Self::MAX_DECIMAL_DIGITS)
                .contains(&digits)
                .then_some(Self::Decimal(digits));
        }
        NAMES.iter().find(|(_, known)| *known == name).map(|&(ty, _)| ty)
    }

    /// The integer type of a width of 16, 32 or 64 bits.
    pub(crate) fn integer(width: u32, signed: bool) -> Self {
        match (width, signed) {
            (..=16, true) => Self::I16,
            (..=16, false) => Self::U16,
            (17..=32, true) => Self::I32,
            (17..=32, false) => Self::U32,
            (_, true) => Self::I64,
            (_, false) => Self::U64,
        }
    }

    /// The narrowest integer type of 8 bits or more that has `width` bits.
    pub(crate) fn narrowest(width: u32, signed: bool) -> Self {
        match (width, signed) {
            (..=8, true) => Self::I8,
            (..=8, false) => Self::U8,
            _ => Self::integer(width, signed),
        }
    }

    pub(crate) fn width(self) -> u32 {
        match self {
            Self::Bool => 1,
            Self::I8 | Self::U8 => 8,
            Self::F16 | Self::Bf16 | Self::I16 | Self::U16 => 16,
            Self::F32 | Self::I32 | Self::U32 => 32,
            _ => 64,
        }
    }

    /// Whether this is one of the binary floating-point types.
    pub(crate) fn is_float(self) -> bool {
        matches!(self, Self::F16 | Self::Bf16 | Self::F32 | Self::F64)
    }

    pub(crate) fn is_decimal(self) -> bool {
        matches!(self, Self::Decimal(_))
    }

    pub(crate) fn is_word(self) -> bool {
        matches!(self, Self::Datatron205 | Self::Datatron220)
    }

    pub(crate) fn is_integer(self) -> bool {
        self.is_signed() || matches!(self, Self::U8 | Self::U16 | Self::U32 | Self::U64)
    }

    /// Whether this is a signed integer type.
    pub(crate) fn is_signed(self) -> bool {
        matches!(self, Self::I8 | Self::I16 | Self::I32 | Self::I64)
    }

    /// Whether `bits` is a value of this type.
    pub(crate) fn holds(self, bits: u64) -> bool {
        match self {
            Self::Decimal(digits) => Decimal(digits).holds(bits),
            _ if self.is_word() => bits < word::WORDS,
            _ => bits <= self.mask(),
        }
    }

    pub(crate) fn mask(self) -> u64 {
        u64::MAX >> (64 - self.width())
    }

    /// The least and the greatest value of an integer type.
    pub(crate) fn limits(self) -> (i128, i128) {
        let top = i128::from(self.mask());
        if self.is_signed() { (-(top / 2) - 1, top / 2) } else { (0, top) }
    }

    /// The value of an integer.
    pub(crate) fn to_int(self, bits: u64) -> i128 {
        let spare = 64 - self.width();
        if self.is_signed() { i128::from((bits << spare) as i64 >> spare) } else { bits.into() }
    }

    /// The bits of an integer, wrapped to the width.
    pub(crate) fn wrap(self, value: i128) -> u64 {
        value as u64 & self.mask()
    }

    /// A value as a double: exact for binary floats, and otherwise the nearest.
    pub(crate) fn to_f64(self, bits: u64) -> f64 {
        match self {
            Self::F16 => Narrow::F16.widen(bits),
            Self::Bf16 => Narrow::BF16.widen(bits),
            Self::F32 => f32::from_bits(bits as u32).into(),
            Self::F64 => f64::from_bits(bits),
            Self::Decimal(digits) => Decimal(digits).to_f64(bits),
            Self::Datatron205 | Self::Datatron220 => word::to_f64(bits),
            _ => self.to_int(bits) as f64,
        }
    }

    /// The bits of the value nearest to `x`. Integers and words saturate.
    pub(crate) fn nearest(self, x: f64) -> u64 {
        match self {
            Self::F16 => Narrow::F16.round(x),
            Self::Bf16 => Narrow::BF16.round(x),
            Self::F32 => (x as f32).to_bits().into(),
            Self::F64 => x.to_bits(),
            Self::Decimal(digits) => Decimal(digits).nearest(x),
            Self::Datatron205 | Self::Datatron220 => word::nearest(x),
            _ => {
                let (least, greatest) = self.limits();
                self.wrap((x.round_ties_even() as i128).clamp(least, greatest))
            }
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Decimal(digits) => write!(f, "decimal:{digits}"),
            _ => f.write_str(NAMES.iter().find(|(ty, _)| ty == self).map_or("", |(_, name)| name)),
        }
    }
}
