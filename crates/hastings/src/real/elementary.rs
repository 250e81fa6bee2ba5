//! Elementary functions of balls.
//!
//! Each is an enclosure of the value at the midpoint, widened by the radius times a bound on the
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
    static PI: RefCell<Vec<Ball>> = const { RefCell::new(Vec::new()) };
    static LN_2: RefCell<Vec<Ball>> = const { RefCell::new(Vec::new()) };
    static LN_10: RefCell<Vec<Ball>> = const { RefCell::new(Vec::new()) };
}

/// A constant, kept at each of the last few precisions, so that it never depends on what was asked before.
fn cached(
    cache: &'static LocalKey<RefCell<Vec<Ball>>>,
    bits: u32,
    compute: fn(u32) -> Ball,
) -> Ball {
    let bits = bits.max(Real::ZERO.bits);
    cache.with_borrow_mut(|known| {
        if let Some(ball) = known.iter().find(|ball| ball.bits() == bits) {
            return ball.clone();
        }
        known.truncate(15);
        known.insert(0, compute(bits));
        known[0].clone()
    })
}

/// e^x - 1 for an exact x > -1, by halving x until Taylor's series is short.
///
/// The library's exp and log work out log 2 at every call, which makes them five times as slow.
fn expm1_series(x: &Ball) -> Ball {
    let halvings = (x.mag().exponent() + 1 + i64::from(x.bits().isqrt() * 3 / 4)).max(0);
    let bits = x.bits() + 8 + x.mag().exponent().max(0) as u32;
    let small = x.clone().with_bits(bits).scaled(-halvings);
    let (mut term, mut sum) = (small.clone(), small.clone());
    for k in 2.. {
        if term.mag() <= small.mag().scaled(-i64::from(bits)) || term.mid().is_zero() {
            break;
        }
        term = term * &small / Ball::from(k);
        sum = sum + &term;
    }
    // The terms left out are together less than the last one taken.
    (0..halvings).fold(sum.widened(term.mag()), |excess, _| (&excess + Ball::from(2)) * excess)
}

/// `guess` + log(1 + `rest`), for |`rest`| well below 1/2.
fn corrected(guess: Ball, rest: &Ball) -> Ball {
    let negligible = guess.mag().max(rest.mag()).scaled(-i64::from(rest.bits()));
    let (mut power, mut sum) = (rest.clone(), guess);
    for k in 1.. {
        if !power.is_finite() || rest.mag().exponent() >= -1 {
            return Ball::UNKNOWN;
        } else if power.mag() <= negligible || power.mid().is_zero() {
            break;
        }
        sum = sum + &power / Ball::from(k);
        power = -(power * rest);
    }
    sum.widened(power.mag().scaled(1))
}

impl Ball {
    pub fn pi(bits: u32) -> Self {
        cached(&PI, bits, |bits| {
            let (value, order) = Float::pi_prec(bits.into());
            Self::rounded((Real { value, bits }, order), Mag::ZERO)
        })
    }

    pub fn ln_2(bits: u32) -> Self {
        cached(&LN_2, bits, |bits| Self::from(2).with_bits(bits).ln())
    }

    pub fn ln_10(bits: u32) -> Self {
        cached(&LN_10, bits, |bits| Self::from(10).with_bits(bits).ln())
    }

    /// Drops the guard bits of a result.
    pub(super) fn rounded_to(self, bits: u32) -> Self {
        self.with_bits(bits) * Self::from(1)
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
        let rising = expm1_series(&self.centre().abs()) + Self::from(1);
        let value = if self.mid().is_negative() { Self::from(1) / rising } else { rising }
            .rounded_to(self.bits());
        let rad = value.mag() * self.growth();
        value.widened(rad)
    }

    pub fn expm1(&self) -> Self {
        if self.mag() >= Mag::ONE {
            return self.exp() - Self::from(1);
        }
        expm1_series(&self.centre()).rounded_to(self.bits()).widened(self.rad() * self.mag().exp())
    }

    pub fn ln(&self) -> Self {
        if !self.is_positive() {
            return Self::UNKNOWN;
        }
        let x = self.centre().with_bits(self.bits() + 8);
        let value = match &x - Self::from(1) {
            excess if excess.mag().exponent() < -1 => excess.log1p(),
            _ => {
                let size = x.mag();
                let guess = Self::from_f64(
                    size.exponent() as f64 * std::f64::consts::LN_2 + libm::log(size.mantissa()),
                )
                .with_bits(x.bits());
                let rest = x * (-&guess).exp() - Self::from(1);
                corrected(guess, &rest)
            }
        };
        value.rounded_to(self.bits()).widened(self.rad() / self.mig())
    }

    pub fn log1p(&self) -> Self {
        let argument = self + Self::from(1);
        if self.mag().exponent() >= -1 {
            return argument.ln();
        }
        let guess = Self::from_f64(libm::log1p(self.to_f64())).with_bits(self.bits());
        let excess = expm1_series(&guess);
        let rest = (self.centre() - &excess) / (excess + Self::from(1));
        corrected(guess, &rest).rounded_to(self.bits()).widened(self.rad() / argument.mig())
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
