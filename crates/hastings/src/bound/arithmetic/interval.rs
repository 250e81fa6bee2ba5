//! Intervals of doubles whose exponents cannot underflow.
//!
//! The error of a subnormal double is below the least double, so plain intervals will not do.
//! Operations that are exact stay exact, so that equal errors of opposite sign cancel.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use crate::real::{Ball, Double, Exact, Mag, Rounding};

/// The bits by which one unit of [`Extended::page`] scales.
const PAGE_BITS: i64 = 512;
const PAGE: f64 = f64::from_bits((1023 + 512) << 52);
const HALF_PAGE: f64 = f64::from_bits((1023 + 256) << 52);

/// The finite number `digits` × 2^(512 `page`).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::bound) struct Extended {
    /// Zero on page 0, or of a magnitude in [2^-256, 2^256).
    digits: f64,
    page: i32,
}

fn nudged(x: f64, up: bool) -> f64 {
    if up { x.next_up() } else { x.next_down() }
}

impl Extended {
    pub const ZERO: Self = Self { digits: 0.0, page: 0 };
    pub const ONE: Self = Self { digits: 1.0, page: 0 };

    #[inline]
    fn new(mut digits: f64, mut page: i32) -> Self {
        if digits == 0.0 {
            return Self::ZERO;
        }
        assert!(digits.is_finite());
        while digits.abs() >= HALF_PAGE {
            (digits, page) = (digits / PAGE, page + 1);
        }
        while digits.abs() < 1.0 / HALF_PAGE {
            (digits, page) = (digits * PAGE, page - 1);
        }
        Self { digits, page }
    }

    pub fn power_of_two(exponent: i64) -> Self {
        let within = f64::from_bits(((1023 + exponent % PAGE_BITS) as u64) << 52);
        Self::new(within, (exponent / PAGE_BITS) as i32)
    }

    fn from_exact(x: &Exact, rounding: Rounding) -> Self {
        let page = x.log2_floor().unwrap_or(0) / PAGE_BITS;
        Self::new(x.scaled(-page * PAGE_BITS).to_f64_rounded(rounding), page as i32)
    }

    /// The product with 2^`shift`, which is exact.
    #[inline]
    pub fn scaled(self, shift: i64) -> Self {
        if shift == 0 { self } else { self.mul_up(Self::power_of_two(shift)) }
    }

    pub fn to_exact(self) -> Exact {
        Exact::from_f64(self.digits).unwrap_or_default().scaled(i64::from(self.page) * PAGE_BITS)
    }

    /// The nearest double, or an infinity.
    pub fn to_f64(self) -> f64 {
        libm::ldexp(self.digits, self.page * PAGE_BITS as i32)
    }

    /// The floor of log2 |x|, unless x is zero.
    pub fn log2_floor(self) -> Option<i64> {
        let within = (self.digits.abs().to_bits() >> 52) as i64 - 1023;
        (self.digits != 0.0).then(|| within + i64::from(self.page) * PAGE_BITS)
    }

    #[inline]
    fn plus(self, other: Self, up: bool) -> Self {
        if self.digits == 0.0 || other.digits == 0.0 {
            return if self.digits == 0.0 { other } else { self };
        }
        let (large, small) = if self.page >= other.page { (self, other) } else { (other, self) };
        let (a, b) = match large.page - small.page {
            0 => (large.digits, small.digits),
            1 => (large.digits, small.digits / PAGE),
            // Far below the last place, only the sign matters.
            _ => (large.digits, f64::MIN_POSITIVE.copysign(small.digits)),
        };
        let Double { high: sum, low: lost } = Double::sum(a, b);
        Self::new(if lost != 0.0 && (lost > 0.0) == up { nudged(sum, up) } else { sum }, large.page)
    }

    #[inline]
    fn times(self, other: Self, up: bool) -> Self {
        let spare = |x: f64| (x.to_bits() | 1 << 52).trailing_zeros();
        let (a, b) = (spare(self.digits), spare(other.digits));
        let product = self.digits * other.digits;
        let exact = a + b > 52 || a == 52 || b == 52;
        Self::new(if exact { product } else { nudged(product, up) }, self.page + other.page)
    }

    /// The quotient by a number that is not zero.
    fn over(self, other: Self, up: bool) -> Self {
        let quotient = self.digits / other.digits;
        let exact = quotient == 0.0 || other.digits.to_bits().trailing_zeros() >= 52;
        Self::new(if exact { quotient } else { nudged(quotient, up) }, self.page - other.page)
    }
}

/// Each operation that is not exact rounds toward +∞ (`_up`) or toward -∞ (`_down`).
macro_rules! directed {
    ($($operation:ident: $up:ident $down:ident,)*) => {
        impl Extended {$(
            #[inline]
            pub fn $up(self, other: Self) -> Self {
                self.$operation(other, true)
            }

            #[inline]
            #[allow(dead_code, reason = "the directions come in pairs")]
            pub fn $down(self, other: Self) -> Self {
                self.$operation(other, false)
            }
        )*}
    };
}

directed! {
    plus: add_up add_down,
    times: mul_up mul_down,
    over: div_up div_down,
}

impl Extended {
    /// A number no smaller than a finite magnitude. Magnitudes below 2^-(2^20), which no format
    /// can tell from zero, are raised to that, and there is none above its reciprocal.
    pub fn above(size: Mag) -> Option<Self> {
        const REACH: i64 = 1 << 20;
        match size.exponent() {
            _ if size.is_zero() => Some(Self::ZERO),
            exponent if !size.is_finite() || exponent > REACH => None,
            exponent if exponent < -REACH => Some(Self::power_of_two(-REACH)),
            exponent => Some(Self::from(size.scaled(-exponent).to_f64()).scaled(exponent)),
        }
    }
}

impl From<f64> for Extended {
    fn from(x: f64) -> Self {
        Self::new(x, 0)
    }
}

impl Neg for Extended {
    type Output = Self;
    fn neg(self) -> Self {
        Self { digits: 0.0 - self.digits, page: self.page }
    }
}

impl Eq for Extended {}

impl Ord for Extended {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.page == other.page || self.digits * other.digits <= 0.0 {
            self.digits.total_cmp(&other.digits)
        } else if self.digits > 0.0 {
            self.page.cmp(&other.page)
        } else {
            other.page.cmp(&self.page)
        }
    }
}

impl PartialOrd for Extended {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A closed interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::bound) struct Interval {
    pub low: Extended,
    pub high: Extended,
}

impl Interval {
    pub const ZERO: Self = Self::point(Extended::ZERO);
    pub const ONE: Self = Self::point(Extended::ONE);

    pub const fn point(x: Extended) -> Self {
        Self { low: x, high: x }
    }

    pub fn new(low: f64, high: f64) -> Self {
        Self { low: low.into(), high: high.into() }
    }

    /// The numbers of magnitude up to `radius`.
    pub fn within(radius: Extended) -> Self {
        Self { low: -radius, high: radius }
    }

    pub fn between(low: &Exact, high: &Exact) -> Self {
        Self {
            low: Extended::from_exact(low, Rounding::Down),
            high: Extended::from_exact(high, Rounding::Up),
        }
    }

    /// The ends of a ball. One that is unknown has none.
    pub fn of_ball(x: &Ball) -> Option<Self> {
        x.is_finite().then(|| Self::between(&x.lower().to_exact(), &x.upper().to_exact()))
    }

    pub fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    /// The greatest magnitude.
    pub fn mag(self) -> Extended {
        self.high.max(-self.low)
    }

    /// The least magnitude.
    pub fn mig(self) -> Extended {
        self.low.max(-self.high).max(Extended::ZERO)
    }

    /// The common part, if there is any.
    pub fn meet(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        (low <= high).then_some(Self { low, high })
    }

    /// The common part of two enclosures of one number. There is none only if no argument leads
    /// there, and then either will do.
    pub fn narrowed(self, other: Self) -> Self {
        self.meet(other).unwrap_or(self)
    }

    /// The product with 2^`shift`.
    pub fn scaled(self, shift: i64) -> Self {
        self * Self::point(Extended::power_of_two(shift))
    }

    /// The reciprocal, unless this holds zero.
    pub fn inverse(self) -> Option<Self> {
        (self.mig() > Extended::ZERO).then(|| Self {
            low: Extended::ONE.div_down(self.high),
            high: Extended::ONE.div_up(self.low),
        })
    }

    /// The values here of the polynomial with these coefficients, lowest first.
    pub fn horner(self, coefficients: &[Self]) -> Self {
        coefficients.iter().rev().fold(Self::ZERO, |sum, &coefficient| sum * self + coefficient)
    }
}

impl From<&Exact> for Interval {
    fn from(x: &Exact) -> Self {
        Self::between(x, x)
    }
}

impl Neg for Interval {
    type Output = Self;
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Add for Interval {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self { low: self.low.add_down(other.low), high: self.high.add_up(other.high) }
    }
}

impl Sub for Interval {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let (Self { low: a, high: b }, Self { low: c, high: d }) = (self, other);
        let sign = |x: Self| (x.low.digits >= 0.0, x.high.digits <= 0.0);
        let (low, high) = match (sign(self), sign(other)) {
            ((true, _), (true, _)) => ((a, c), (b, d)),
            ((true, _), (_, true)) => ((b, c), (a, d)),
            ((true, _), _) => ((b, c), (b, d)),
            ((_, true), (true, _)) => ((a, d), (b, c)),
            ((_, true), (_, true)) => ((b, d), (a, c)),
            ((_, true), _) => ((a, d), (a, c)),
            (_, (true, _)) => ((a, d), (b, d)),
            (_, (_, true)) => ((b, c), (a, c)),
            _ => {
                let low = a.mul_down(d).min(b.mul_down(c));
                return Self { low, high: a.mul_up(c).max(b.mul_up(d)) };
            }
        };
        Self { low: low.0.mul_down(low.1), high: high.0.mul_up(high.1) }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn number() -> impl Strategy<Value = Exact> {
        let exponent = prop_oneof![-70..70_i64, -1500..1500_i64];
        (any::<i64>(), 0..64, exponent)
            .prop_map(|(n, cut, power)| Exact::from(n >> cut).scaled(power))
    }

    #[test]
    fn an_unknown_ball_has_no_ends() {
        assert_eq!(Interval::of_ball(&Ball::UNKNOWN), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::with_cases(1000)
        })]

        #[test]
        fn every_operation_holds_its_exact_results(a in number(), b in number(), c in number(), d in number()) {
            let interval = |x: &Exact, y: &Exact| Interval::between(x.min(y), x.max(y));
            let holds = |interval: Interval, x: Exact| interval.low.to_exact() <= x && x <= interval.high.to_exact();
            let (left, right) = (interval(&a, &b), interval(&c, &d));
            for (x, y) in [(&a, &c), (&a, &d), (&b, &c), (&b, &d)] {
                prop_assert!(holds(left + right, x + y) && holds(left - right, x - y));
                prop_assert!(holds(left * right, x * y));
                prop_assert!(right.inverse().is_none_or(|inverse| holds(inverse, Exact::ONE / y)));
            }
            let order = left.low.to_exact().cmp(&right.low.to_exact());
            prop_assert_eq!(left.low.cmp(&right.low), order);
        }
    }
}
