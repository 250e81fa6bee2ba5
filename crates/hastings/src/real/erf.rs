//! The error function and its complement, plain and scaled, on balls and Taylor models.

use super::{Ball, Function, Mag, Model, Real, Sides, Tracked};

impl Ball {
    /// 2/√π e^(-x²), the slope of erf.
    pub(super) fn erf_slope(&self) -> Self {
        (-self.exponent_square()).exp().scaled(1) / Self::pi(self.bits()).sqrt()
    }

    /// x², with the further bits that its exponential needs.
    fn exponent_square(&self) -> Self {
        self.clone().with_bits(self.bits() + 2 * self.mag().exponent().clamp(0, 16) as u32) * self
    }

    /// A bound on how far erf moves within the ball.
    fn erf_spread(&self) -> Mag {
        if self.is_exact() {
            return Mag::ZERO;
        }
        // The slope is largest nearest to zero. The cap keeps it within the range of exponents.
        let least = Self::from(Real::from(self.mig().min(Mag::power_of_two(13))));
        self.rad() * least.erf_slope().mag()
    }

    /// Whether the asymptotic series reaches the working precision: its least term is near e^(-x²).
    fn is_in_the_tail(&self) -> bool {
        self.to_f64() * self.to_f64() > 0.75 * f64::from(self.bits()) + 16.0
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

    /// e^(x²) erfc x.
    pub fn erfcx(&self) -> Self {
        let at = |x: &Self| (x.exponent_square().exp() * x.erfc()).rounded_to(self.bits());
        if !self.is_positive() {
            return at(self);
        }
        let x = self.centre();
        let value = if x.is_in_the_tail() {
            asymptotic_sum(&x) / Self::pi(x.bits()).sqrt()
        } else {
            at(&x)
        };
        // For x > 0 the slope of its logarithm is less than 2, and less than 1/x.
        let change = self.rad() / self.mig().max(Mag::power_of_two(-1));
        let spread = value.mag() * change * change.exp();
        value.widened(spread)
    }

    /// The first `count` Taylor coefficients of erfcx about an exact x > 0, without their signs,
    /// which alternate. They obey (k + 1) a(k + 1) = 2 a(k - 1) - 2 x a(k).
    fn erfcx_series(&self, count: usize) -> Vec<Self> {
        let (size, bits) = (self.to_f64().min(1e100), f64::from(self.bits()));
        if size * size < bits / 4.0 {
            // Run upward, the recurrence magnifies errors by e^(2x √(2k)).
            let lost = 3.0 * size * (2.0 * count as f64).sqrt();
            let x = self.clone().with_bits(self.bits() + 16 + lost as u32);
            let mut series = vec![x.erfcx()];
            series.push((Self::from(1) / Self::pi(x.bits()).sqrt() - &x * &series[0]).scaled(1));
            for k in 1..count {
                series
                    .push((&series[k - 1] - &x * &series[k]).scaled(1) / Self::from(k as i64 + 1));
            }
            series.truncate(count);
            return series;
        }
        // Run downward, on the ratios q(k) = a(k) / a(k - 1), it forgets where in (0, 1/x) it began.
        let (mut top, mut forgotten) = (count, 0.0);
        while forgotten < bits {
            top += 1;
            let root = size + (size * size + 2.0 * top as f64).sqrt();
            forgotten += libm::log2(root * root / (2.0 * top as f64));
        }
        let mut ratios = vec![Self::between(&Real::ZERO, &(Self::from(1) / self).upper())];
        for k in (1..=top as i64).rev() {
            let above = &ratios[ratios.len() - 1] * Self::from(k + 1);
            ratios.push(Self::from(2) / (self.scaled(1) + above));
        }
        let mut series = vec![self.erfcx()];
        for (k, ratio) in ratios.iter().rev().take(count - 1).enumerate() {
            series.push(&series[k] * ratio);
        }
        series
    }
}

impl Model {
    /// 2/√π e^(-U²).
    pub(super) fn erf_slope(&self) -> Option<Self> {
        let height = Ball::from(2) / Ball::pi(self.bits()).sqrt();
        Some(self.mul(self)?.neg().exp().times(&height.into()))
    }

    pub(super) fn erfcx(&self) -> Option<Self> {
        let (centre, length) = (&self.terms[0].ball, self.len());
        if !centre.is_positive() || centre.mig().exponent() < -2 {
            return self.mul(self)?.exp().mul(&self.apply(Function::Erfc, Sides::Both)?);
        }
        // The slope of log a(k) is (k + 1) q(k + 1), which is less than (k + 1) / x.
        let widen = |(size, k): (Ball, usize)| {
            let change = centre.rad() * Mag::from(k) / centre.mig();
            let spread = size.mag() * change * change.exp();
            size.with_bits(self.bits()).widened(spread)
        };
        let sizes = centre.centre().erfcx_series(length + 1).into_iter().zip(1..).map(widen);
        let mut sizes: Vec<Ball> = sizes.collect();
        // The ratios q(k) fall as k rises, since k! a(k) are the moments of a log-concave density.
        let first_left_out = sizes.pop()?.mag();
        let ratio = self.spread() * first_left_out / sizes[length - 1].mig();
        let tail = first_left_out * self.spread().powi(length) / Mag::ONE.sub_down(ratio);
        let signed =
            sizes.into_iter().zip(0..).map(|(size, k)| if k % 2 == 0 { size } else { -size });
        self.composed(signed.map(Tracked::from).collect(), tail)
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

/// erfc x, for large x.
fn asymptotic(x: &Ball) -> Ball {
    (asymptotic_sum(x) * x.erf_slope()).scaled(-1)
}

/// √π erfcx x = Σ (-1)^k (2k-1)!! / (2x²)^k / x. For x > 0 the error is less than the first term
/// left out.
fn asymptotic_sum(x: &Ball) -> Ball {
    let ratio = (Ball::from(-1) / x / x).scaled(-1);
    let (mut term, mut sum) = (Ball::from(1), Ball::ZERO);
    for odd in (1..4 * i64::from(x.bits())).step_by(2) {
        sum = sum + &term;
        term = term * &ratio * Ball::from(odd);
        if term.mag().exponent() < -i64::from(x.bits()) {
            break;
        }
    }
    sum.widened(term.mag()) / x
}
