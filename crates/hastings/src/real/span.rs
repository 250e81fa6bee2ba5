//! Interval arithmetic on end points, for the places where a function is not smooth.

use std::cmp::Ordering;

use malachite_base::rounding_modes::RoundingMode::{self, Ceiling, Floor};
use malachite_float::Float;

use super::{Ball, Function, Mag, Real};

/// A closed interval, whose ends may be infinite.
///
/// Unlike a ball it can touch zero without crossing it. A result holds every value that the
/// operation takes, leaving out the isolated points where it divides by zero or takes its logarithm.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub low: Real,
    pub high: Real,
}

/// An argument is not known to lie in the function's domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outside {
    Perhaps,
    Wholly,
}

type Operation = fn(&Float, &Float, u64, RoundingMode) -> (Float, Ordering);

fn least(a: Real, b: Real) -> Real {
    if b < a { b } else { a }
}

fn greatest(a: Real, b: Real) -> Real {
    if b > a { b } else { a }
}

impl From<&Ball> for Span {
    fn from(ball: &Ball) -> Self {
        Self { low: ball.lower(), high: ball.upper() }
    }
}

impl Span {
    pub fn of(low: f64, high: f64) -> Self {
        Self { low: Real::from_f64(low), high: Real::from_f64(high) }
    }

    pub fn everything() -> Self {
        Self::of(f64::NEG_INFINITY, f64::INFINITY)
    }

    pub fn is_bounded(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn mag(&self) -> Mag {
        self.low.mag().max(self.high.mag())
    }

    /// How every value compares with zero, if they agree.
    pub fn sign(&self) -> Option<Ordering> {
        let [low, high] = [&self.low, &self.high].map(|end| end.partial_cmp(&Real::ZERO));
        low.filter(|_| low == high)
    }

    pub fn to_ball(&self) -> Ball {
        Ball::between(&self.low, &self.high)
    }

    pub fn hull(&self, other: &Self) -> Self {
        Self {
            low: least(self.low.clone(), other.low.clone()),
            high: greatest(self.high.clone(), other.high.clone()),
        }
    }

    /// The part within [`low`, `high`], which the true values are known not to leave.
    fn clamped(self, low: f64, high: f64) -> Self {
        let bits = self.bits();
        let (low, high) =
            (Real::from_f64(low).with_bits(bits), Real::from_f64(high).with_bits(bits));
        Self { low: greatest(self.low, low), high: least(self.high, high) }
    }

    fn bits(&self) -> u32 {
        self.low.bits.max(self.high.bits)
    }

    pub fn neg(&self) -> Self {
        Self { low: -&self.high, high: -&self.low }
    }

    pub fn max(&self, other: &Self) -> Self {
        Self {
            low: greatest(self.low.clone(), other.low.clone()),
            high: greatest(self.high.clone(), other.high.clone()),
        }
    }

    pub fn abs(&self) -> Self {
        self.hull(&self.neg())
            .clamped_below(greatest(self.low.clone(), -&self.high))
            .clamped(0.0, f64::INFINITY)
    }

    fn clamped_below(self, low: Real) -> Self {
        Self { low: greatest(self.low, low), high: self.high }
    }

    pub fn add(&self, other: &Self) -> Self {
        Self {
            low: self.low.combine(&other.low, Floor, Float::add_prec_round_ref_ref).0,
            high: self.high.combine(&other.high, Ceiling, Float::add_prec_round_ref_ref).0,
        }
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    /// The extremes of an operation over the four pairs of ends. Zero times infinity counts as zero.
    fn over_corners(&self, other: &Self, operation: Operation) -> Self {
        let extreme = |mode, pick: fn(Real, Real) -> Real| {
            let corner = |a: &Real, b: &Real| {
                let value = a.combine(b, mode, operation).0;
                if value.value.is_nan() { Real::ZERO.with_bits(value.bits) } else { value }
            };
            let along = |a| pick(corner(a, &other.low), corner(a, &other.high));
            pick(along(&self.low), along(&self.high))
        };
        Self { low: extreme(Floor, least), high: extreme(Ceiling, greatest) }
    }

    pub fn mul(&self, other: &Self) -> Self {
        self.over_corners(other, Float::mul_prec_round_ref_ref)
    }

    pub fn div(&self, other: &Self) -> Result<Self, Outside> {
        match (other.low.is_negative(), other.high.is_positive()) {
            (false, false) => Err(Outside::Wholly),
            (true, true) => Ok(self.mul(&Self::everything())),
            (true, false) => self.neg().div(&other.neg()),
            (false, true) => {
                // The zero at the low end must be +0, to divide into the right infinity.
                let low = if other.low.is_zero() { Real::ZERO } else { other.low.clone() };
                Ok(self.over_corners(
                    &Self { low, high: other.high.clone() },
                    Float::div_prec_round_ref_ref,
                ))
            }
        }
    }

    pub fn powi(&self, power: i64) -> Result<Self, Outside> {
        match power {
            ..0 => Self::of(1.0, 1.0).div(&self.powi(power.saturating_neg())?),
            0 => Ok(Self::of(1.0, 1.0)),
            1 => Ok(self.clone()),
            _ if power % 2 == 0 => self.abs().mul(&self.abs()).powi(power / 2),
            _ => Ok(self.mul(&self.powi(power - 1)?)),
        }
    }

    /// A real power, of a base that must not be negative.
    pub fn pow(&self, exponent: &Self) -> Result<Self, Outside> {
        if self.mag().is_zero() && exponent.low.is_positive() {
            return Ok(self.clone());
        }
        exponent.mul(&self.apply(Function::Log)?).apply(Function::Exp)
    }

    /// Checks that the span lies in [`low`, `high`]. If the domain is `open`, it may still touch an
    /// end, but not be that end alone.
    fn within(&self, low: f64, high: f64, open: bool) -> Result<(), Outside> {
        let (low, high) = (Real::from_f64(low), Real::from_f64(high));
        if self.high < low || self.low > high || open && (self.high == low || self.low == high) {
            Err(Outside::Wholly)
        } else if self.low < low || self.high > high {
            Err(Outside::Perhaps)
        } else {
            Ok(())
        }
    }

    fn image(&self, function: Function, lowest_at: &Real, highest_at: &Real) -> Self {
        let at = |x: &Real| function.of_ball(&x.clone().with_bits(self.bits()).into());
        Self { low: at(lowest_at).lower(), high: at(highest_at).upper() }
    }

    pub fn apply(&self, function: Function) -> Result<Self, Outside> {
        use Function::*;
        const INFINITY: f64 = f64::INFINITY;
        match function {
            Sqrt => self.within(0.0, INFINITY, false)?,
            Log | Log2 | Log10 => self.within(0.0, INFINITY, true)?,
            Log1p => self.within(-1.0, INFINITY, true)?,
            Asin | Acos => self.within(-1.0, 1.0, false)?,
            Acosh => self.within(1.0, INFINITY, false)?,
            Atanh | Erfinv => self.within(-1.0, 1.0, true)?,
            Ndtri => self.within(0.0, 1.0, true)?,
            Digamma => self.within(0.0, INFINITY, true)?,
            Lambertw => {
                let is_outside = |end: &Real| {
                    end.is_negative()
                        && !Ball::from(end.clone().with_bits(self.bits())).lambertw().is_finite()
                };
                if is_outside(&self.low) {
                    return Err(if is_outside(&self.high) {
                        Outside::Wholly
                    } else {
                        Outside::Perhaps
                    });
                }
            }
            _ => {}
        }
        let rising = || self.image(function, &self.low, &self.high);
        let falling = || self.image(function, &self.high, &self.low);
        // An exponential that overflows is still known to be huge.
        let soaring = |span: &Self| {
            let far = Real::from(1 << 24);
            let highest_at = if matches!(function, Sinh | I1) {
                greatest(span.high.clone(), -&far)
            } else {
                span.high.clone()
            };
            span.image(function, &least(span.low.clone(), far), &highest_at)
        };
        let as_ball = || Self::from(&function.of_ball(&self.to_ball()));
        Ok(match function {
            Abs => self.abs(),
            Sqrt | Acosh => rising().clamped(0.0, INFINITY),
            Exp | Exp2 | Exp10 => soaring(self).clamped(0.0, INFINITY),
            Sinh | I1 => soaring(self),
            Cbrt | Log | Log2 | Log10 | Log1p | Asin | Asinh | Atanh => rising(),
            Expm1 => soaring(self).clamped(-1.0, INFINITY),
            Tanh | Erf => rising().clamped(-1.0, 1.0),
            Atan => {
                let right_angle = Self::from(&Ball::pi(self.bits()).scaled(-1)).high;
                rising().clamped_below(-&right_angle).neg().clamped_below(-right_angle).neg()
            }
            Acos => falling().clamped(0.0, INFINITY),
            Erfc => falling().clamped(0.0, 2.0),
            Cosh => soaring(&self.abs()).clamped(1.0, INFINITY),
            Sin | Cos => as_ball().clamped(-1.0, 1.0),
            Tan => self.apply(Sin)?.div(&self.apply(Cos)?)?,
            Gamma | Lgamma => as_ball(),
            Erfinv | Ndtri | Digamma => rising(),
            Sigmoid | Ndtr => rising().clamped(0.0, 1.0),
            Softplus => rising().clamped(0.0, INFINITY),
            Gelu => self.mul(&self.apply(Ndtr)?).clamped(-0.17, INFINITY),
            Silu => self.mul(&self.apply(Sigmoid)?).clamped(-0.28, INFINITY),
            Erfcx => falling().clamped(0.0, INFINITY),
            Lambertw => rising().clamped(-1.0, INFINITY),
            J0 | J1 => as_ball().clamped(-1.0, 1.0),
            I0 => soaring(&self.abs()).clamped(1.0, INFINITY),
        })
    }
}
