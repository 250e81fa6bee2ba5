//! Integer types: a number of bits, a sign or none, and the value of one step.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::expr::Expr;
use crate::real::{Exact, Rounding};
use crate::{Error, Result};

/// The most bits of an integer type. Every code is then a double, with some bits to spare.
const MOST_BITS: u32 = 48;

const SPELLINGS: &str = "use q15, q31, qM.N, uqM.N, iN, uN, iN:STEP, uN:STEP or phaseN";

/// An integer, called the code, that stands for a real number: the code times a step.
///
/// ```
/// use hastings::format::IntegerType;
///
/// let hundredths: IntegerType = "i16:0.01".parse()?;
/// assert_eq!((hundredths.bits(), hundredths.step().to_string()), (16, "0.01".into()));
/// assert_eq!("q1.15".parse::<IntegerType>()?.to_string(), "q15");
/// # Ok::<(), hastings::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct IntegerType {
    bits: u32,
    kind: Kind,
    /// The step, in lowest terms.
    numerator: i64,
    denominator: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Signed,
    Unsigned,
    /// Unsigned and wrapping. Its value is in turns.
    Phase,
}

impl IntegerType {
    /// The type of `bits` bits whose codes are multiples of `step`.
    pub(crate) fn new(bits: u32, signed: bool, step: &Exact) -> Result<Self> {
        if !(1 + u32::from(signed)..=MOST_BITS).contains(&bits) {
            return Err(Error::limit(format!(
                "an integer type may have at most {MOST_BITS} bits, and needs one beside its sign"
            )));
        }
        if step.signum() <= 0 {
            return Err(Error::bad_input("the step of an integer type must be above zero")
                .with_help("give the value of the code 1, as in i16:0.01"));
        }
        let terms = step.numerator().to_i64().zip(step.denominator().to_i64());
        let (numerator, denominator) = terms.ok_or_else(|| {
            Error::limit("a step must be a ratio of whole numbers below 2^63")
                .with_help("give it with fewer digits, or change the unit")
        })?;
        let kind = if signed { Kind::Signed } else { Kind::Unsigned };
        Ok(Self { bits, kind, numerator, denominator })
    }

    /// The number of bits, the sign among them.
    pub fn bits(self) -> u32 {
        self.bits
    }

    /// Whether codes may be negative.
    pub fn is_signed(self) -> bool {
        self.kind == Kind::Signed
    }

    /// Whether this is an angle that wraps round. Its value is in turns.
    pub fn is_phase(self) -> bool {
        self.kind == Kind::Phase
    }

    /// The value of the code 1.
    pub fn step(self) -> Exact {
        Exact::ratio(self.numerator, self.denominator)
    }

    pub(crate) fn step_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    /// The least and the greatest code.
    pub(crate) fn codes(self) -> (i64, i64) {
        let count = 1 << self.bits;
        if self.is_signed() { (-count / 2, count / 2 - 1) } else { (0, count - 1) }
    }

    /// The value of a code.
    pub(crate) fn value(self, code: i128) -> Exact {
        Exact::from(code) * self.step()
    }

    /// The code nearest to `x`, unless that is beyond the type. A phase wraps.
    pub(crate) fn code(self, x: &Exact) -> Option<i64> {
        let mut code = (x / self.step()).round(Rounding::Nearest);
        if self.is_phase() {
            let bits = i64::from(self.bits);
            code = &code - code.scaled(-bits).floor().scaled(bits);
        }
        let (least, greatest) = self.codes();
        code.to_i64().filter(|code| (least..=greatest).contains(code))
    }

    /// The fewest fractional bits that tell the codes apart.
    pub(crate) fn fractional_bits(self) -> u32 {
        (self.denominator as u64).div_ceil(self.numerator as u64).next_power_of_two().ilog2()
    }

    /// Whether the step is 2 to the power of minus [`Self::fractional_bits`].
    pub(crate) fn is_binary(self) -> bool {
        self.numerator == 1 && (self.denominator as u64).is_power_of_two()
    }
}

/// A step as it is written. One that no ratio gives, such as `pi/512`, is taken to 58 bits.
fn step(text: &str) -> Result<Exact> {
    let formula = Expr::parse_constant(text)?;
    formula.to_exact().map(Ok).unwrap_or_else(|| {
        let value = formula.value(128);
        if !value.is_positive() || value.mag().exponent().abs() > 63 {
            return Err(Error::bad_input(format!("`{text}` cannot be the step of a type"))
                .with_help("give the value of the code 1, as in i16:0.01"));
        }
        let value = value.mid().to_exact();
        let slack = value.scaled(-58);
        Ok(Exact::simplest_between(&(&value - &slack), &(&value + &slack)))
    })
}

impl FromStr for IntegerType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, given_step) = match text.split_once(':') {
            Some((name, step)) => (name, Some(step)),
            None => (text, None),
        };
        let name = name.trim().to_ascii_lowercase();
        let name = name.strip_suffix("_t").unwrap_or(&name);
        let (letters, digits) = name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(0));
        let count = |digits: &str| {
            let is_count = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
            is_count.then(|| digits.parse::<u16>().map_or(u16::MAX.into(), u32::from))
        };
        let unknown =
            || Error::bad_input(format!("`{text}` is not an integer type")).with_help(SPELLINGS);
        let binary = |places: u32| Exact::power_of_two(-i64::from(places));
        match (letters, given_step) {
            ("q" | "uq", None) => {
                let signed = letters == "q";
                let (whole, places) = match digits.split_once('.') {
                    Some((whole, places)) => (count(whole), count(places)),
                    None => (Some(signed.into()), count(digits)),
                };
                let (whole, places) = whole.zip(places).ok_or_else(unknown)?;
                Self::new(whole + places, signed, &binary(places))
            }
            ("phase", None) => {
                let bits = count(digits).ok_or_else(unknown)?;
                Ok(Self { kind: Kind::Phase, ..Self::new(bits, false, &binary(bits))? })
            }
            ("i" | "u" | "int" | "uint", _) => {
                let bits = count(digits).ok_or_else(unknown)?;
                Self::new(bits, letters.starts_with('i'), &given_step.map_or(Ok(Exact::ONE), step)?)
            }
            _ => Err(unknown()),
        }
    }
}

impl fmt::Display for IntegerType {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bits, places) = (self.bits, self.fractional_bits());
        let (letter, q) = if self.is_signed() { ('i', "q") } else { ('u', "uq") };
        let step = self.step();
        out.pad(&match self.kind {
            Kind::Phase => format!("phase{bits}"),
            _ if step == Exact::ONE => format!("{letter}{bits}"),
            Kind::Signed if self.is_binary() && matches!((bits, places), (16, 15) | (32, 31)) => {
                format!("q{places}")
            }
            _ if self.is_binary() && places <= bits => format!("{q}{}.{places}", bits - places),
            _ if step.decimal_places().is_some() => format!("{letter}{bits}:{step}"),
            _ => format!("{letter}{bits}:{}/{}", self.numerator, self.denominator),
        })
    }
}

impl From<IntegerType> for String {
    fn from(ty: IntegerType) -> Self {
        ty.to_string()
    }
}

impl TryFrom<String> for IntegerType {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_its_bits_and_step_and_reads_back() {
        for (text, bits, signed, step) in [
            ("q15", 16, true, Exact::ratio(1, 32768)),
            ("Q7", 8, true, Exact::ratio(1, 128)),
            ("q16.16", 32, true, Exact::ratio(1, 65536)),
            ("uq0.12", 12, false, Exact::ratio(1, 4096)),
            ("u12:3.3/4095", 12, false, Exact::ratio(33, 40950)),
            ("i16:0.01", 16, true, Exact::ratio(1, 100)),
            ("i8:2^-20", 8, true, Exact::ratio(1, 1 << 20)),
            ("uint16_t", 16, false, Exact::ONE),
            ("u20:25", 20, false, Exact::from(25)),
            ("phase10", 10, false, Exact::ratio(1, 1024)),
        ] {
            let ty: IntegerType = text.parse().unwrap();
            assert_eq!((ty.bits(), ty.is_signed(), ty.step()), (bits, signed, step), "{text}");
            assert_eq!(ty.to_string().parse(), Ok(ty));
        }
        let radians: IntegerType = "i16:pi/32768".parse().unwrap();
        assert_eq!(radians.step().to_f64(), std::f64::consts::PI / 32768.0);
    }

    #[test]
    fn a_phase_wraps_and_other_types_end() {
        let code = |ty: &str, x: &str| ty.parse::<IntegerType>().unwrap().code(&x.parse().unwrap());
        assert_eq!(code("phase8", "-0.25"), Some(192));
        assert_eq!((code("q7", "-1"), code("q7", "1")), (Some(-128), None));
    }

    #[test]
    fn bad_types_are_refused() {
        for text in
            "q q1. q15:2 i i1 u0 u49 i8:0 i8:-1 i8:x i8:1e-30 phase q99999999.9 é8".split(' ')
        {
            assert!(text.parse::<IntegerType>().is_err(), "{text}");
        }
    }
}
