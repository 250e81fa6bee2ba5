//! The two machines, and their floating point apart from any processor.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Word, b220, d205};

/// One of the two computers.
///
/// Their floating-point words are alike, but their arithmetic differs at the edges. Both truncate,
/// and neither has a guard digit:
///
/// ```
/// use datatron::{Machine, Word};
///
/// let (one, tiny) = (Word::from_decimal("1")?, Word::from_decimal("9e-8")?);
/// assert_eq!(Machine::Datatron205.subtract(one, tiny).a, one);
/// # Ok::<(), datatron::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Machine {
    /// The Datatron 205, a drum computer, with its floating-point unit.
    Datatron205,
    /// The Burroughs 220, its successor with core memory.
    Burroughs220,
}

/// What a floating-point instruction leaves in the registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The A register: the result, unless there was an overflow.
    pub a: Word,
    /// The R register: further digits of a product or quotient. Sums give zero here.
    pub r: Word,
    /// Whether the overflow indicator came on.
    pub overflow: bool,
}

impl Outcome {
    pub(crate) const CLEARED: Self = Self::new(Word::ZERO, Word::ZERO);

    #[inline]
    pub(crate) const fn new(a: Word, r: Word) -> Self {
        Self { a, r, overflow: false }
    }

    #[inline]
    pub(crate) const fn overflowed(a: Word, r: Word) -> Self {
        Self { a, r, overflow: true }
    }
}

impl Machine {
    /// The floating sum of `a`, in the A register, and `m`, in memory.
    #[inline]
    pub fn add(self, a: Word, m: Word) -> Outcome {
        match self {
            Self::Datatron205 => d205::float::add(a, Word::ZERO, m).outcome,
            Self::Burroughs220 => b220::float::add(a, Word::ZERO, m).outcome,
        }
    }

    /// The floating difference `a` − `m`.
    #[inline]
    pub fn subtract(self, a: Word, m: Word) -> Outcome {
        self.add(a, m.negated())
    }

    /// The floating product of `a` and `m`.
    #[inline]
    pub fn multiply(self, a: Word, m: Word) -> Outcome {
        match self {
            Self::Datatron205 => d205::float::multiply(a, m).outcome,
            Self::Burroughs220 => b220::float::multiply(a, m).outcome,
        }
    }

    /// The floating quotient by `m` of `a`, whose mantissa the digits of `r` continue.
    #[inline]
    pub fn divide(self, a: Word, r: Word, m: Word) -> Outcome {
        match self {
            Self::Datatron205 => d205::float::divide(a, r.with_sign(0), m).outcome,
            Self::Burroughs220 => b220::float::divide(a, r, m).outcome,
        }
    }
}

impl fmt::Display for Machine {
    /// Writes `205` or `220`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Datatron205 => "205",
            Self::Burroughs220 => "220",
        })
    }
}

impl FromStr for Machine {
    type Err = Error;

    /// Reads `205` or `220`.
    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "205" => Ok(Self::Datatron205),
            "220" => Ok(Self::Burroughs220),
            _ => Err(Error::new(format!("there is no machine {}", Error::quote(text)))
                .with_help("name 205 or 220")),
        }
    }
}
