//! Functions of Taylor models.
//!
//! Write the argument as U = P + h t^n, with P its polynomial part. Each function solves a simple
//! differential equation, so the distance from F(P) to its truncated series is bounded by the
//! integral of the equation's residual; the slope of F bounds the distance from F(U) to F(P).

use super::bessel::Bessel;
use super::model::{convolve, overflow};
use super::{Ball, Exact, Function, Mag, Model, Sides, Symbolic, Tracked};

impl Model {
    /// The terms of t P'(t).
    fn slopes(&self) -> Vec<Tracked> {
        self.significant().iter().zip(0..).map(|(term, k)| term * Tracked::from(k)).collect()
    }

    /// A number that is tracked if the constant term is.
    fn number(&self, value: Symbolic) -> Tracked {
        if self.terms[0].is_tracked() {
            Tracked::new(value, self.bits())
        } else {
            value.to_ball(self.bits()).into()
        }
    }

    pub(super) fn fraction(&self, numerator: i64, denominator: i64) -> Tracked {
        self.number(Exact::ratio(numerator, denominator).into())
    }

    pub(super) fn starting_at(mut self, value: Tracked) -> Self {
        self.terms[0] = value;
        self
    }

    /// `value` exp(U - U(0)).
    fn exponential(&self, value: Tracked) -> Self {
        let (length, slopes) = (self.len(), self.slopes());
        let mut terms = vec![value];
        for k in 1..length {
            terms.push(convolve(&slopes, &terms, k, 1) / Tracked::from(k as i64));
        }
        let unmatched =
            overflow(&slopes, &terms, length) / Mag::from(length) + self.tail * terms[0].ball.mag();
        Self::new(terms, unmatched * self.spread().exp())
    }

    pub(super) fn exp(&self) -> Self {
        self.exponential(self.terms[0].apply(Function::Exp))
    }

    fn sin_cos(&self) -> (Self, Self) {
        let (length, slopes, angle) = (self.len(), self.slopes(), &self.terms[0]);
        let (sin, cos) = angle.ball.sin_cos();
        let mut sin = vec![angle.apply_exactly(Function::Sin).unwrap_or_else(|| sin.into())];
        let mut cos = vec![angle.apply_exactly(Function::Cos).unwrap_or_else(|| cos.into())];
        for k in 1..length {
            sin.push(convolve(&slopes, &cos, k, 1) / Tracked::from(k as i64));
            cos.push(convolve(&slopes, &sin, k, 1) / Tracked::from(-(k as i64)));
        }
        // The error obeys a rotation, which does not magnify it.
        let tail = (overflow(&slopes, &sin, length) + overflow(&slopes, &cos, length))
            / Mag::from(length)
            + self.tail;
        (Self::new(sin, tail), Self::new(cos, tail))
    }

    /// `value` (U / U(0))^`exponent`, from U W' = `exponent` U' W.
    fn power(&self, exponent: &Tracked, value: Tracked) -> Option<Self> {
        let (length, least) = (self.len(), self.mig());
        if least.is_zero() {
            return None;
        }
        let base = self.significant();
        let factor = exponent + Tracked::from(1);
        let slopes: Vec<_> = self.slopes().iter().map(|slope| slope * &factor).collect();
        let inverse = self.fraction(1, 1) / &base[0];
        let mut terms = vec![value];
        for k in 1..length {
            let rise = convolve(&slopes, &terms, k, 1) / Tracked::from(k as i64);
            terms.push((rise - convolve(base, &terms, k, 1)) * &inverse);
        }
        let size = exponent.ball.mag();
        let unmatched = overflow(base, &terms, length) * size.max(Mag::ONE)
            + self.tail * size * terms[0].ball.mag();
        // This bounds the ratio of the power's values at any two points.
        let ratio = (size * self.spread().scaled(1) / least).exp();
        Some(Self::new(terms, unmatched * ratio / least))
    }

    fn inverse_sqrt(&self) -> Option<Self> {
        self.power(&self.fraction(-1, 2), self.fraction(1, 1) / self.terms[0].apply(Function::Sqrt))
    }

    /// F(U), given F(U(0)) and the model of F'(U).
    pub fn integral(&self, value: Tracked, slope: &Self) -> Option<Self> {
        let mut derivative = self.slopes();
        derivative.resize(self.len() + 1, Tracked::ZERO);
        derivative.remove(0);
        let mut rate = Self::new(derivative, Mag::ZERO).mul(slope)?;
        let last = rate.terms.pop()?;
        let mut terms = vec![value];
        terms.extend(rate.terms.iter().zip(1..).map(|(term, k)| term / Tracked::from(k)));
        let tail = (rate.tail + last.ball.mag()) / Mag::from(terms.len()) + self.tail * slope.mag();
        (slope.pole == 0).then(|| Self::new(terms, tail))
    }

    /// log |U / U(0)| plus `value`.
    fn logarithm(&self, value: Tracked) -> Option<Self> {
        self.integral(value, &self.powi(-1)?)
    }

    /// F(U), given as many Taylor coefficients of F about U(0) as the model has terms, and a bound on
    /// the rest of that series at the distance [`Self::spread`].
    pub(super) fn composed(&self, series: Vec<Tracked>, tail: Mag) -> Option<Self> {
        // The offset is at most |t| times the spread, so the rest has the factor t^n.
        let offset = self.clone().starting_at(Tracked::ZERO);
        let mut sum = Self::constant(Tracked::ZERO, self.len());
        if let ([_, step], true) = (self.significant(), self.tail.is_zero()) {
            let mut power = Tracked::from(1);
            for (term, coefficient) in sum.terms.iter_mut().zip(series) {
                *term = coefficient * &power;
                power = power * step;
            }
        } else {
            for coefficient in series.into_iter().rev() {
                sum = sum.mul(&offset)?.starting_at(coefficient);
            }
        }
        Self { tail: sum.tail + tail, ..sum }.settled()
    }

    /// log Γ(U), for U > 0.
    fn lgamma(&self) -> Option<Self> {
        let centre = &self.terms[0].ball;
        let tail = centre.lgamma_tail(self.spread(), self.len());
        if !centre.is_positive() || !tail.is_finite() {
            return None;
        }
        let series = centre.lgamma_series(&Ball::from(1), self.len());
        self.composed(series.into_iter().map(Tracked::from).collect(), tail)
    }

    /// The slope of log Γ at U > 0.
    fn digamma(&self) -> Option<Self> {
        let (centre, length) = (&self.terms[0].ball, self.len());
        // Its coefficient of order k is ζ(k + 1, x) in size, which is at most x^-k (1/x + 1/k).
        let (ratio, factor) = (self.spread() / centre.mig(), Mag::ONE / centre.mig() + Mag::ONE);
        let tail = ratio.powi(length) * factor / Mag::ONE.sub_down(ratio);
        let series = centre.lgamma_series(&Ball::from(1), length + 1).into_iter().zip(0..).skip(1);
        self.composed(series.map(|(term, k)| (term * Ball::from(k)).into()).collect(), tail)
    }

    /// sin(πU) / π and 1 - U, for the reflection Γ(U) Γ(1 - U) = π / sin πU.
    fn reflected(&self) -> (Self, Self) {
        let pi = self.number(Symbolic::times_pi(Exact::ONE));
        (self.times(&pi).sin_cos().0.times(&(Tracked::from(1) / pi)), self.neg().plus(1))
    }

    /// Whether the function is nowhere positive, or else nowhere negative; if either is certain.
    pub fn is_negative(&self, sides: Sides) -> Option<bool> {
        let zeros = self.zeros();
        if sides == Sides::Both && (zeros + self.pole) % 2 == 1 {
            return None;
        }
        let cofactor = self.lowered(zeros).filter(|cofactor| !cofactor.mig().is_zero())?;
        Some(cofactor.terms[0].ball.is_negative())
    }

    fn abs(&self, sides: Sides) -> Option<Self> {
        Some(if self.is_negative(sides)? { self.neg() } else { self.clone() })
    }

    pub fn max(&self, other: &Self, sides: Sides) -> Option<Self> {
        let gap = self.sub(other)?;
        match gap.is_negative(sides) {
            Some(is_less) => Some(if is_less { other } else { self }.clone()),
            None => {
                let twice = self.add(other)?.add(&gap.apply(Function::Abs, sides)?)?;
                Some(twice.times(&self.fraction(1, 2)))
            }
        }
    }

    /// U^`exponent`, for a U that is positive, or that stays at zero under a positive exponent.
    pub fn pow(&self, exponent: &Self) -> Option<Self> {
        if self.pole + exponent.pole > 0 {
            return None;
        }
        let value = self.terms[0].pow(&exponent.terms[0]);
        let is_zero = self.terms[0].ball.is_zero()
            && exponent.terms[0].ball.is_positive()
            && !exponent.mig().is_zero();
        if self.is_constant() && (exponent.is_constant() || is_zero) {
            return Self::constant(value, self.len()).settled();
        } else if !self.terms[0].ball.is_positive() {
            return None;
        } else if exponent.is_constant() {
            return self.power(&exponent.terms[0], value)?.settled();
        }
        exponent.mul(&self.apply(Function::Log, Sides::Both)?)?.exponential(value).settled()
    }

    /// The model of `function`(U), unless that is undefined or singular, or might be.
    pub fn apply(&self, function: Function, sides: Sides) -> Option<Self> {
        use Function::*;
        let value = || self.terms[0].apply(function);
        if self.is_constant() {
            return Self::constant(value(), self.len()).settled();
        } else if function == Abs {
            return self.abs(sides);
        } else if self.pole > 0 {
            return None;
        }
        let bits = self.bits();
        let scaled_logarithm = |base: Ball| {
            Some(
                self.logarithm(Tracked::ZERO)?
                    .times(&(Ball::from(1) / base).into())
                    .starting_at(value()),
            )
        };
        let square = || self.mul(self);
        let left_of_a_half = self.terms[0].ball.to_f64() < 0.5;
        let model = match function {
            Abs => self.abs(sides)?,
            Sqrt => self.power(&self.fraction(1, 2), value())?,
            Cbrt => self.power(&self.fraction(1, 3), value())?,
            Exp => self.exp(),
            Exp2 => self.times(&Ball::ln_2(bits).into()).exponential(value()),
            Exp10 => self.times(&Ball::ln_10(bits).into()).exponential(value()),
            Expm1 => {
                let value = value();
                self.exponential(&value + Tracked::from(1)).starting_at(value)
            }
            Log => self.logarithm(value())?,
            Log2 => scaled_logarithm(Ball::ln_2(bits))?,
            Log10 => scaled_logarithm(Ball::ln_10(bits))?,
            Log1p => self.plus(1).logarithm(value())?,
            Sin => self.sin_cos().0,
            Cos => self.sin_cos().1,
            Tan => {
                let (sin, cos) = self.sin_cos();
                sin.div(&cos)?
            }
            Asin => self.integral(value(), &square()?.neg().plus(1).inverse_sqrt()?)?,
            Acos => self.integral(value(), &square()?.neg().plus(1).inverse_sqrt()?.neg())?,
            Atan => self.integral(value(), &square()?.plus(1).powi(-1)?)?,
            Sinh | Cosh => {
                let rising = self.exp();
                let falling = self.neg().exponential(self.fraction(1, 1) / &rising.terms[0]);
                let twice =
                    if function == Sinh { rising.sub(&falling)? } else { rising.add(&falling)? };
                twice.times(&self.fraction(1, 2))
            }
            Tanh => {
                // Of the two forms, take the one whose exponential is small.
                let sign = if self.terms[0].ball.mid().is_negative() { -1 } else { 1 };
                let denominator = self.times(&Tracked::from(-2 * sign)).exp().plus(1);
                denominator.powi(-1)?.times(&Tracked::from(2 * sign)).plus(-sign)
            }
            Asinh => self.integral(value(), &square()?.plus(1).inverse_sqrt()?)?,
            Acosh => self.integral(value(), &square()?.plus(-1).inverse_sqrt()?)?,
            Atanh => self.integral(value(), &square()?.neg().plus(1).powi(-1)?)?,
            Erf => self.integral(value(), &self.erf_slope()?)?,
            Erfc => self.integral(value(), &self.erf_slope()?.neg())?,
            Gamma if left_of_a_half => {
                let (sine, mirror) = self.reflected();
                sine.mul(&mirror.apply(Gamma, sides)?)?.powi(-1)?
            }
            Gamma => {
                let logarithm = self.lgamma()?;
                let value = self.terms[0].apply_exactly(Gamma);
                logarithm.exponential(value.unwrap_or_else(|| logarithm.terms[0].apply(Exp)))
            }
            Lgamma if left_of_a_half => {
                let (sine, mirror) = self.reflected();
                sine.apply(Abs, sides)?.apply(Log, sides)?.add(&mirror.lgamma()?)?.neg()
            }
            Lgamma => match self.terms[0].apply_exactly(Lgamma) {
                Some(value) => self.lgamma()?.starting_at(value),
                None => self.lgamma()?,
            },
            Digamma => self.digamma()?,
            Sigmoid => self.sigmoid()?,
            Softplus => self.softplus()?,
            Gelu => self.mul(&self.ndtr()?)?,
            Silu => self.mul(&self.sigmoid()?)?,
            Erfcx => self.erfcx()?,
            Erfinv => self.erfinv()?,
            Ndtr => self.ndtr()?,
            Ndtri => self.ndtri()?,
            Lambertw => self.lambertw()?,
            J0 => Bessel::J.of_model(0, self)?,
            J1 => Bessel::J.of_model(1, self)?,
            I0 => Bessel::I.of_model(0, self)?,
            I1 => Bessel::I.of_model(1, self)?,
        };
        model.settled()
    }
}
