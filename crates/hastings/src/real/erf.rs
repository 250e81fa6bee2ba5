//! The error function and its complement, on balls.

use super::{Ball, Mag};

impl Ball {
    /// 2/√π e^(-x²), the slope of erf.
    fn erf_slope(&self) -> Self {
        (-(self * self)).exp().scaled(1) / Self::pi(self.bits()).sqrt()
    }

    /// A bound on how far erf moves within the ball.
    fn erf_spread(&self) -> Mag {
        // The cap keeps the square within the range of exponents.
        let least = self.mig().min(Mag::power_of_two(15)).to_f64();
        // e^(-x²) <= 2^(-1.44 x²), and 2/√π < 2.
        self.rad().scaled(1 - (1.44 * least * least) as i64)
    }

    /// Whether the asymptotic series reaches the working precision: its least term is near e^(-x²).
    fn is_in_the_tail(&self) -> bool {
        self.to_f64().powi(2) > 0.75 * f64::from(self.bits()) + 16.0
    }

    pub fn erf(&self) -> Self {
        if !self.is_finite() || self.is_zero() {
            return self.clone();
        } else if self.mid().is_negative() {
            return -(-self).erf();
        }
        let x = self.centre();
        let value = if x.is_in_the_tail() {
            Self::from(1) - asymptotic(&x)
        } else {
            series(&x, x.bits() + 16)
        };
        value.with_bits(self.bits()).widened(self.erf_spread())
    }

    pub fn erfc(&self) -> Self {
        if !self.is_finite() || !self.mid().is_positive() {
            return Self::from(1) - self.erf();
        }
        let x = self.centre();
        let value = if x.is_in_the_tail() {
            asymptotic(&x)
        } else {
            let cancelled = (1.5 * x.to_f64().powi(2)) as u32;
            Self::from(1) - series(&x, x.bits() + cancelled + 16)
        };
        value.with_bits(self.bits()).widened(self.erf_spread())
    }
}

/// erf x = 2/√π e^(-x²) Σ x (2x²)^k / (2k+1)!!, whose terms have one sign.
fn series(x: &Ball, bits: u32) -> Ball {
    let x = x.clone().with_bits(bits);
    let ratio = (&x * &x).scaled(1);
    let (mut term, mut sum) = (x.clone(), x.clone());
    for odd in (3..).step_by(2) {
        term = term * &ratio / Ball::from(odd);
        sum = sum + &term;
        // Once each term is at most half the last, the rest add up to no more than this one.
        let halving = ratio.mag().scaled(1) <= Mag::from(odd as usize);
        if halving && term.mag() <= sum.mag().scaled(-i64::from(bits)).max(sum.rad()) {
            break;
        }
    }
    sum.widened(term.mag()) * x.erf_slope()
}

/// erfc x = e^(-x²)/(x√π) Σ (-1)^k (2k-1)!! / (2x²)^k. For x > 0 the error is less than the first
/// term left out.
fn asymptotic(x: &Ball) -> Ball {
    let ratio = Ball::from(-1) / (x * x).scaled(1);
    let (mut term, mut sum) = (Ball::from(1), Ball::ZERO);
    for odd in (1..4 * i64::from(x.bits())).step_by(2) {
        sum = sum + &term;
        term = term * &ratio * Ball::from(odd);
        if term.mag().exponent() < -i64::from(x.bits()) {
            break;
        }
    }
    sum.widened(term.mag()) * x.erf_slope() / x.scaled(1)
}
