//! Elementary functions of balls.
//!
//! Each is the correctly rounded value at the midpoint, widened by the radius times a bound on the
//! slope, or is composed of such. Outside its domain a function gives [`Ball::UNKNOWN`].

use std::cell::RefCell;
use std::cmp::Ordering;
use std::thread::LocalKey;

use malachite_base::rounding_modes::RoundingMode::{self, Nearest};
use malachite_float::Float;

use super::{Ball, Mag, Real};

/// Sines of arguments beyond 2 to this power are only known to lie in [-1, 1].
const LARGEST_ANGLE: i64 = 1 << 16;
/// Exponentials of arguments beyond 2 to this power leave the range of exponents.
const LARGEST_LOGARITHM: i64 = 27;

thread_local! {
    static PI: RefCell<Ball> = const { RefCell::new(Ball::UNKNOWN) };
    static LN_2: RefCell<Ball> = const { RefCell::new(Ball::UNKNOWN) };
}

/// A constant, correctly rounded, so that the result does not depend on what was asked before.
fn cached(
    cache: &'static LocalKey<RefCell<Ball>>,
    bits: u32,
    compute: fn(u64) -> (Float, Ordering),
) -> Ball {
    let bits = bits.max(Real::ZERO.bits);
    cache.with_borrow_mut(|known| {
        if !known.is_finite() || known.bits() != bits {
            let (value, order) = compute(bits.into());
            *known = Ball::rounded((Real { value, bits }, order), Mag::ZERO);
        }
        known.clone()
    })
}

impl Ball {
    pub fn pi(bits: u32) -> Self {
        cached(&PI, bits, Float::pi_prec)
    }

    pub fn ln_2(bits: u32) -> Self {
        cached(&LN_2, bits, Float::ln_2_prec)
    }

    pub fn ln_10(bits: u32) -> Self {
        Self::from(10).with_bits(bits).ln()
    }

    fn at_mid(
        &self,
        function: fn(&Float, u64, RoundingMode) -> (Float, Ordering),
        rad: Mag,
    ) -> Self {
        if !rad.is_finite() {
            return Self::UNKNOWN;
        }
        let (value, order) = function(&self.mid().value, self.bits().into(), Nearest);
        Self::rounded((Real { value, bits: self.bits() }, order), rad)
    }

    /// An upper bound on e^r - 1 for the radius r.
    fn growth(&self) -> Mag {
        self.rad() * self.rad().exp()
    }

    fn is_exactly(&self, value: i64) -> bool {
        self.is_exact() && *self.mid() == Real::from(value)
    }

    pub fn sqrt(&self) -> Self {
        if self.is_zero() {
            return self.clone();
        } else if !self.is_positive() {
            return Self::UNKNOWN;
        }
        self.at_mid(Float::sqrt_prec_round_ref, self.rad() / self.mig().sqrt_down().scaled(1))
    }

    pub fn cbrt(&self) -> Self {
        if self.is_finite() && self.contains_zero() {
            let reach =
                Self::from(Real::from(self.mag())).at_mid(Float::cbrt_prec_round_ref, Mag::ZERO);
            return Self::ZERO.with_bits(self.bits()).widened(reach.mag());
        }
        // The relative change of a root is less than that of its argument.
        let root = self.at_mid(Float::cbrt_prec_round_ref, Mag::ZERO);
        let rad = root.mag() * self.rad() / self.mig();
        root.widened(rad)
    }

    pub fn exp(&self) -> Self {
        if self.mag().exponent() >= LARGEST_LOGARITHM {
            let ceiling = -(1 << (LARGEST_LOGARITHM - 1));
            if self.upper() > Real::from(ceiling) {
                return Self::UNKNOWN;
            }
            return Self::ZERO.with_bits(self.bits()).widened(Mag::power_of_two(ceiling));
        }
        let value = self.at_mid(Float::exp_prec_round_ref, Mag::ZERO);
        let rad = value.mag() * self.growth();
        value.widened(rad)
    }

    pub fn expm1(&self) -> Self {
        if self.mag() >= Mag::ONE {
            return self.exp() - Self::from(1);
        }
        self.at_mid(Float::exp_x_minus_1_prec_round_ref, self.rad() * self.mag().exp())
    }

    pub fn ln(&self) -> Self {
        if !self.is_positive() {
            return Self::UNKNOWN;
        }
        self.at_mid(Float::ln_prec_round_ref, self.rad() / self.mig())
    }

    pub fn log1p(&self) -> Self {
        let argument = self + Self::from(1);
        if self.mag().exponent() >= -1 {
            return argument.ln();
        }
        self.at_mid(Float::ln_1_plus_x_prec_round_ref, self.rad() / argument.mig())
    }

    /// The power `self`^`exponent`, for a positive base.
    pub fn pow(&self, exponent: &Self) -> Self {
        if self.is_zero() && exponent.is_positive() {
            return self.clone();
        }
        (exponent * self.clone().with_bits(self.bits().max(exponent.bits())).ln()).exp()
    }

    pub fn sin_cos(&self) -> (Self, Self) {
        if !self.is_finite() {
            return (Self::UNKNOWN, Self::UNKNOWN);
        }
        let bits = self.bits();
        if self.rad() > Mag::ONE || self.mag().exponent() > LARGEST_ANGLE {
            let unit = Self::ZERO.with_bits(bits).widened(Mag::ONE);
            return (unit.clone(), unit);
        }
        let (sin, cos, sin_order, cos_order) =
            self.mid().value.sin_cos_prec_round_ref(bits.into(), Nearest);
        let ball = |value, order| Self::rounded((Real { value, bits }, order), self.rad());
        (ball(sin, sin_order), ball(cos, cos_order))
    }

    pub fn sin(&self) -> Self {
        self.sin_cos().0
    }

    pub fn cos(&self) -> Self {
        self.sin_cos().1
    }

    pub fn tan(&self) -> Self {
        let (sin, cos) = self.sin_cos();
        sin / cos
    }

    pub fn atan(&self) -> Self {
        // The slope is at most 1, and at most 1/x².
        let least = self.mig().max(Mag::ONE);
        self.at_mid(Float::atan_prec_round_ref, self.rad() / least / least)
    }

    pub fn asin(&self) -> Self {
        let one = Self::from(1);
        (self / (&one + ((&one - self) * (&one + self)).sqrt())).atan().scaled(1)
    }

    pub fn acos(&self) -> Self {
        if self.is_exactly(-1) {
            return Self::pi(self.bits());
        }
        let one = Self::from(1);
        ((&one - self) / (&one + self)).sqrt().atan().scaled(1)
    }

    pub fn sinh(&self) -> Self {
        (self.expm1() - (-self).expm1()).scaled(-1)
    }

    pub fn cosh(&self) -> Self {
        (self.exp() + (-self).exp()).scaled(-1)
    }

    pub fn tanh(&self) -> Self {
        if self.mid().is_negative() {
            return -(-self).tanh();
        }
        let decay = (-self.scaled(1)).expm1();
        -&decay / (decay + Self::from(2))
    }

    pub fn asinh(&self) -> Self {
        if self.mid().is_negative() {
            return -(-self).asinh();
        }
        let (one, square) = (Self::from(1), self * self);
        (self + &square / (&one + (&one + &square).sqrt())).log1p()
    }

    pub fn acosh(&self) -> Self {
        let excess = self - Self::from(1);
        (excess.sqrt() * (self + Self::from(1)).sqrt() + excess).log1p()
    }

    pub fn atanh(&self) -> Self {
        (self.log1p() - (-self).log1p()).scaled(-1)
    }
}
