//! The gamma function and the Taylor series of its logarithm, on balls.
//!
//! The argument is raised by the recurrence until Stirling's series is accurate. For a positive
//! argument, the error of that series and of each of its derivatives is less than the first term
//! left out.

use std::cell::RefCell;

use malachite_nz::natural::Natural;

use super::{Ball, Exact, Mag};

thread_local! {
    static BERNOULLI: RefCell<Vec<Exact>> = const { RefCell::new(Vec::new()) };
}

/// B(2j) / (2j (2j - 1)) for j = 1 to `count`, from the tangent numbers (Brent and Harvey).
fn stirling_coefficients(count: usize, bits: u32) -> Vec<Ball> {
    BERNOULLI.with_borrow_mut(|known| {
        if known.len() < count {
            let mut tangent = vec![Natural::from(1u32)];
            for k in 1..count {
                tangent.push(&tangent[k - 1] * Natural::from(k));
            }
            for k in 1..count {
                for j in k..count {
                    tangent[j] = &tangent[j - 1] * Natural::from(j - k)
                        + &tangent[j] * Natural::from(j - k + 2);
                }
            }
            let coefficient = |(number, j): (Natural, i64)| {
                let power = Exact::power_of_two(2 * j);
                let size =
                    Exact(number.into()) / ((&power - Exact::ONE) * power * Exact::from(2 * j - 1));
                if j % 2 == 0 { -size } else { size }
            };
            *known = tangent.into_iter().zip(1..).map(coefficient).collect();
        }
        known[..count].iter().map(|value| Ball::from_exact(value, bits)).collect()
    })
}

impl Ball {
    /// The first `count` Taylor coefficients in t of log Γ(x + `step` t), for x > 0.
    pub(super) fn lgamma_series(&self, step: &Self, count: usize) -> Vec<Self> {
        if !self.is_positive() {
            return vec![Self::UNKNOWN; count];
        }
        let bits = self.bits() + 16;
        let mut z = self.clone().with_bits(bits);
        let mut series = vec![Self::ZERO; count];

        // -log(z + s t) = -log z + Σ (-s/z)^k t^k / k. The division by k is left to the end.
        let mut product = Self::from(1);
        while z.to_f64() < f64::from(bits) / 3.0 {
            add_powers(&mut series[1..], &(-step / &z));
            product = product * &z;
            z = z + Self::from(1);
        }

        // (z - 1/2) log z - z + log(2π)/2, with each coefficient times k as above.
        let (log_z, ratio) = (z.ln(), -step / &z);
        let half = Self::from_f64(0.5);
        series[0] = (&z - &half) * &log_z - &z + ((Self::pi(bits).scaled(1)).sqrt() / product).ln();
        let mut power = Self::from(1);
        for (coefficient, k) in series.iter_mut().skip(1).zip(1..) {
            power = power * &ratio;
            let main = if k == 1 { step * &log_z } else { &z * &power / Self::from(k - 1) };
            *coefficient = &*coefficient + main + power.scaled(-1);
        }

        // Σ c(j) (z + s t)^(1 - 2j), of which the last term only bounds the error.
        let coefficients = stirling_coefficients(bits as usize / 6 + 2, bits);
        let (mut inverse, inverse_square) = (Self::from(1) / &z, z.powi(-2));
        for (j, coefficient) in coefficients.iter().enumerate() {
            let mut term = coefficient * &inverse;
            let last = j + 1 == coefficients.len() || term.mag().exponent() < -i64::from(bits);
            for (sum, k) in series.iter_mut().zip(0..) {
                if k > 0 {
                    term =
                        term * &ratio * Self::from(2 * j as i64 + k) / Self::from((k - 1).max(1));
                }
                *sum = if last { sum.clone().widened(term.mag()) } else { &*sum + &term };
            }
            if last {
                break;
            }
            inverse = inverse * &inverse_square;
        }
        let divided = series.into_iter().zip(0..).map(|(sum, k)| sum / Self::from(k.max(1)));
        divided.map(|coefficient| coefficient.with_bits(self.bits())).collect()
    }

    /// A bound on Σ |c(k)| over k >= `count` >= 2 for the series of [`Self::lgamma_series`].
    pub(super) fn lgamma_tail(&self, step: Mag, count: usize) -> Mag {
        // |c(k)| = s^k ζ(k, x) / k, and ζ(k, x) <= x^-k (1 + x / (k - 1)).
        let ratio = step / self.mig();
        let factor = (Mag::ONE + self.mag() / Mag::from(count - 1)) / Mag::from(count);
        ratio.powi(count) * factor / Mag::ONE.sub_down(ratio)
    }

    /// π / sin πx, which is Γ(x) Γ(1 - x).
    fn reflection(&self) -> Self {
        let pi = Self::pi(self.bits() + 32);
        (&pi / (&pi * self).sin()).with_bits(self.bits())
    }

    /// log |Γ(x)|.
    pub fn lgamma(&self) -> Self {
        if !self.is_finite() {
            Self::UNKNOWN
        } else if self.is_positive() {
            self.lgamma_series(&Self::ZERO, 1).remove(0)
        } else if self.is_negative() {
            self.reflection().abs().ln() - (Self::from(1) - self).lgamma()
        } else {
            Self::UNKNOWN
        }
    }

    /// The slope of log Γ, for x > 0.
    pub fn digamma(&self) -> Self {
        self.lgamma_series(&Self::from(1), 2).remove(1)
    }

    pub fn gamma(&self) -> Self {
        if self.is_negative() {
            return self.reflection() * (-(Self::from(1) - self).lgamma()).exp();
        }
        self.lgamma().exp()
    }
}

/// Adds r, r², r³ and so on to the sums.
fn add_powers(sums: &mut [Ball], ratio: &Ball) {
    let mut power = Ball::from(1);
    for sum in sums {
        power = power * ratio;
        *sum = &*sum + &power;
    }
}
