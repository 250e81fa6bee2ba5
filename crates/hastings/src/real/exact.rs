//! Exact rational numbers.

use std::ops::{Add, Div, Mul, Neg, Sub};

use malachite_base::num::arithmetic::traits::{Abs, CheckedRoot, FloorLogBase2, Pow, Sign};
use malachite_base::num::basic::traits::{One, Zero};
use malachite_base::num::conversion::traits::{IsInteger, RoundingFrom};
use malachite_base::num::logic::traits::SignificantBits;
use malachite_base::rounding_modes::RoundingMode;
use malachite_nz::integer::Integer;
use malachite_q::Rational;
use malachite_q::rational::arithmetic::traits::SimplestRationalInInterval;

/// An exact rational number: a coefficient, a bound, or the value of a machine number.
///
/// It parses from decimal or hexadecimal text, and prints with all its digits.
///
/// ```
/// let tenth: hastings::real::Exact = "0.1".parse()?;
/// assert_eq!((&tenth * &tenth).to_string(), "0.01");
/// # Ok::<(), hastings::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Exact(pub(super) Rational);

/// The direction in which a number is rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// To the nearest, and a tie to the even neighbour.
    Nearest,
    /// Toward minus infinity.
    Down,
    /// Toward plus infinity.
    Up,
    /// Toward zero.
    TowardZero,
}

impl Rounding {
    pub(super) fn mode(self) -> RoundingMode {
        match self {
            Self::Nearest => RoundingMode::Nearest,
            Self::Down => RoundingMode::Floor,
            Self::Up => RoundingMode::Ceiling,
            Self::TowardZero => RoundingMode::Down,
        }
    }
}

impl Exact {
    /// Zero.
    pub const ZERO: Self = Self(Rational::ZERO);
    /// One.
    pub const ONE: Self = Self(Rational::ONE);

    /// The value of a finite `f64`.
    pub fn from_f64(value: f64) -> Option<Self> {
        Rational::try_from(value).ok().map(Self)
    }

    /// The nearest `f64`, or an infinity.
    pub fn to_f64(&self) -> f64 {
        self.to_f64_rounded(Rounding::Nearest)
    }

    pub(crate) fn to_f64_rounded(&self, rounding: Rounding) -> f64 {
        if rounding == Rounding::Nearest && self.log2_floor().is_some_and(|power| power > 1023) {
            return f64::INFINITY * f64::from(self.signum());
        }
        f64::rounding_from(&self.0, rounding.mode()).0
    }

    /// The value, if it is an integer in range.
    pub(crate) fn to_i64(&self) -> Option<i64> {
        i64::try_from(&self.0).ok()
    }

    pub(crate) fn ratio(numerator: i64, denominator: i64) -> Self {
        Self(Rational::from_signeds(numerator, denominator))
    }

    pub(crate) fn power_of_two(exponent: i64) -> Self {
        Self::ONE.scaled(exponent)
    }

    pub(crate) fn power_of_ten(exponent: i64) -> Self {
        Self::from(10).powi(exponent)
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.signum() == 0
    }

    /// Whether this is below zero.
    pub fn is_negative(&self) -> bool {
        self.signum() < 0
    }

    pub(crate) fn signum(&self) -> i32 {
        self.0.sign() as i32
    }

    pub(crate) fn is_integer(&self) -> bool {
        (&self.0).is_integer()
    }

    /// The absolute value.
    #[must_use]
    pub fn abs(&self) -> Self {
        Self((&self.0).abs())
    }

    /// The signed numerator in lowest terms.
    pub(crate) fn numerator(&self) -> Self {
        Self(Rational::from(self.0.numerator_ref())) * Self::from(self.signum())
    }

    pub(crate) fn denominator(&self) -> Self {
        Self(Rational::from(self.0.denominator_ref()))
    }

    /// The bits of numerator and denominator together: what arithmetic on this number costs.
    pub(crate) fn size(&self) -> u64 {
        self.0.significant_bits()
    }

    /// The product with 2^`shift`.
    pub(crate) fn scaled(&self, shift: i64) -> Self {
        Self(&self.0 << shift)
    }

    /// An integer power. Zero has no negative powers.
    pub(crate) fn powi(&self, power: i64) -> Self {
        Self((&self.0).pow(power))
    }

    /// The real root of this degree, if it is rational.
    pub(crate) fn root(&self, degree: u64) -> Option<Self> {
        if self.is_negative() && degree.is_multiple_of(2) {
            return None;
        }
        (&self.0).checked_root(degree).map(Self)
    }

    /// The floor of log2 |x|, unless x is zero.
    pub(crate) fn log2_floor(&self) -> Option<i64> {
        (!self.is_zero()).then(|| (&self.abs().0).floor_log_base_2())
    }

    /// The floor of log10 |x|, unless x is zero.
    pub(crate) fn log10_floor(&self) -> Option<i64> {
        let mut power =
            (self.log2_floor()? as f64 * std::f64::consts::LOG10_2 - 1e-6).floor() as i64;
        let size = self.abs();
        while Self::power_of_ten(power + 1) <= size {
            power += 1;
        }
        Some(power)
    }

    /// Rounds to an integer.
    pub(crate) fn round(&self, rounding: Rounding) -> Self {
        Self(Integer::rounding_from(&self.0, rounding.mode()).0.into())
    }

    pub(crate) fn floor(&self) -> Self {
        self.round(Rounding::Down)
    }

    /// Rounds to a multiple of the positive `step`.
    pub(crate) fn round_to_multiple(&self, step: &Self, rounding: Rounding) -> Self {
        (self / step).round(rounding) * step
    }

    /// Rounds to this many significant decimal digits, and at least one.
    #[must_use]
    pub fn round_to_digits(&self, digits: u32, rounding: Rounding) -> Self {
        let Some(leading) = self.log10_floor() else { return Self::ZERO };
        self.round_to_multiple(
            &Self::power_of_ten(leading + 1 - i64::from(digits.max(1))),
            rounding,
        )
    }

    /// Rounds to this many significant bits.
    pub(crate) fn round_to_bits(&self, bits: u32, rounding: Rounding) -> Self {
        let Some(leading) = self.log2_floor() else { return Self::ZERO };
        let last = leading + 1 - i64::from(bits);
        self.scaled(-last).round(rounding).scaled(last)
    }

    /// The fraction of least denominator in [`low`, `high`], which must not be empty.
    pub(crate) fn simplest_between(low: &Self, high: &Self) -> Self {
        Self(Rational::simplest_rational_in_closed_interval(&low.0, &high.0))
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Exact {
            fn from(value: $integer) -> Self {
                Self(value.into())
            }
        }
    )*};
}
from_integers!(i32, i64, i128, u32, u64, usize);

impl Add for &Exact {
    type Output = Exact;
    fn add(self, other: Self) -> Exact {
        Exact(&self.0 + &other.0)
    }
}

impl Sub for &Exact {
    type Output = Exact;
    fn sub(self, other: Self) -> Exact {
        Exact(&self.0 - &other.0)
    }
}

impl Mul for &Exact {
    type Output = Exact;
    fn mul(self, other: Self) -> Exact {
        Exact(&self.0 * &other.0)
    }
}

/// Panics if the divisor is zero.
impl Div for &Exact {
    type Output = Exact;
    fn div(self, other: Self) -> Exact {
        Exact(&self.0 / &other.0)
    }
}

super::owned_operators!(Exact: Add add, Sub sub, Mul mul, Div div);

impl Neg for &Exact {
    type Output = Exact;
    fn neg(self) -> Exact {
        Exact(-&self.0)
    }
}

impl Neg for Exact {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl std::iter::Sum for Exact {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
