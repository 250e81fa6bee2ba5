//! Inverse functions on balls and Taylor models: erfinv, ndtri and Lambert's W.
//!
//! Newton's method finds a candidate w for F(w) = u, and need not be trusted. If |F'| >= m within
//! d of w, and |F(w) - u| <= m d, then a solution lies within |F(w) - u| / m of w.

use super::{Ball, Function, Mag, Model, Real, Sides, Tracked, estimate};

/// The terms of the model that bounds the slope, which needs no accuracy.
const SLOPE_TERMS: usize = 16;

impl Ball {
    /// The w near `guess` at which a function equals this ball. `both` gives its value and slope.
    fn inverted(&self, guess: Self, both: impl Fn(&Self) -> (Self, Self)) -> Self {
        if !guess.is_finite() {
            return Self::UNKNOWN;
        }
        let mut root = guess.centre().with_bits(self.bits() + 16);
        for _ in 0..40 {
            let (value, slope) = both(&root);
            let step = (&value - self.centre()) / &slope;
            if !step.is_finite() {
                break;
            } else if step.mig() > root.mag().scaled(-i64::from(self.bits()) - 4) {
                root = (root - step).centre();
                continue;
            }
            let miss = (value - self).mag();
            let reach = (miss / slope.mig()).scaled(1);
            let distance = miss / both(&root.clone().widened(reach)).1.mig();
            if distance <= reach {
                return root.widened(distance).rounded_to(self.bits());
            }
            break;
        }
        Self::UNKNOWN
    }

    /// The inverse of erfc below about 1/2. The equation is taken in logarithms, which vary slowly.
    fn erfcinv(&self) -> Self {
        self.clone().with_bits(self.bits() + 8).ln().erfcinv_of_log().rounded_to(self.bits())
    }

    fn erfcinv_of_log(&self) -> Self {
        self.inverted(Self::from_f64(estimate::erfcinv_of_log(self.to_f64())), |w| {
            let scaled = w.erfcx();
            (scaled.ln() - w * w, Self::from(-2) / (Self::pi(w.bits()).sqrt() * scaled))
        })
    }

    fn lambertw_of_log(&self) -> Self {
        let (guess, one) =
            (Self::from_f64(estimate::lambertw_of_log(self.to_f64())), Self::from(1));
        self.inverted(guess, |w| (w + w.ln(), &one + &one / w))
    }

    pub fn erfinv(&self) -> Self {
        if self.is_zero() || !self.is_finite() {
            self.clone()
        } else if self.mid().is_negative() {
            -(-self).erfinv()
        } else if self.to_f64() > 0.5 {
            (Self::from(1) - self).erfcinv()
        } else {
            let guess = Self::from_f64(estimate::erfinv(self.to_f64()));
            self.inverted(guess, |w| (w.erf(), w.erf_slope()))
        }
    }

    /// The inverse of the standard normal distribution.
    pub fn ndtri(&self) -> Self {
        let root_two = || Self::from(2).with_bits(self.bits()).sqrt();
        match self.to_f64() {
            ..0.25 => -self.scaled(1).erfcinv() * root_two(),
            0.75.. => (Self::from(1) - self).scaled(1).erfcinv() * root_two(),
            _ => (self.scaled(1) - Self::from(1)).erfinv() * root_two(),
        }
    }

    /// e x + 1, which is zero where Lambert's W begins.
    pub(super) fn past_branch_point(&self) -> Self {
        self * Self::from(1).with_bits(2 * self.bits()).exp() + Self::from(1)
    }

    /// The principal branch of the inverse of w e^w.
    ///
    /// No ball is exactly -1/e, so an argument within rounding of that is taken to be at or above it.
    pub fn lambertw(&self) -> Self {
        let (bits, one) = (self.bits(), Self::from(1));
        if self.is_zero() || !self.is_finite() {
            return self.clone();
        } else if self.to_f64() > 2.0 {
            return self.ln().lambertw_of_log();
        }
        let both = |w: &Self| {
            let rise = w.exp();
            (w * &rise, (w + &one) * rise)
        };
        if self.to_f64() > -0.36 {
            return self.inverted(Self::from_f64(estimate::lambertw(self.to_f64())), both);
        }
        let past = self.past_branch_point();
        let beside = |past: Self| past.scaled(1).sqrt() - &one;
        if past.mag().exponent() < 8 - i64::from(bits) {
            // W lies between -1 and -1 + √(2 (e x + 1)).
            let highest = beside(Real::from(past.mag()).with_bits(bits).into()).upper();
            return Self::between(&Real::from(-1).with_bits(bits), &highest);
        }
        self.clone().with_bits(2 * bits).inverted(beside(past), both).rounded_to(bits)
    }
}

impl Model {
    /// The model of the W at which `forward`(W) is this model, and whose value at t = 0 is about
    /// `start`. `slope` is the derivative of `forward`.
    pub fn inverted(
        &self,
        start: Tracked,
        forward: impl Fn(&Self) -> Option<Self>,
        slope: impl Fn(&Self) -> Option<Self>,
    ) -> Option<Self> {
        let first =
            Some(start.ball.centre().with_bits(self.bits())).filter(|_| start.ball.is_finite())?;
        let mut root = Self::constant(first.into(), 1);
        while root.len() < self.len() {
            // Each step of Newton's method doubles the number of terms that are right.
            root.terms.resize((2 * root.len()).min(self.len()), Tracked::ZERO);
            let step = forward(&root)?.sub(self)?.div(&slope(&root)?)?;
            for (term, change) in root.terms.iter_mut().zip(&step.terms).skip(1) {
                *term = (&term.ball - &change.ball).centre().into();
            }
        }
        let miss = forward(&root)?.sub(self)?;
        let mut around = root.add(&Self::constant(Tracked::ZERO, SLOPE_TERMS))?;
        let reach = (miss.mag() / slope(&around)?.mig()).scaled(1);
        around.terms[0] = around.terms[0].ball.clone().widened(reach).into();
        let flattest = slope(&around.settled()?)?.mig();
        if flattest.is_zero() || miss.mag() / flattest > reach {
            return None;
        }
        let model = root.add(&miss.times(&Ball::ZERO.widened(Mag::ONE / flattest).into()))?;
        let is_start = model.terms[0].ball.is_exact() && start.ball.is_exact();
        Some(if is_start { model.starting_at(start) } else { model })
    }

    fn erfcinv(&self) -> Option<Self> {
        self.apply(Function::Log, Sides::Both)?.erfcinv_of_log()
    }

    /// The W at which log erfc W is this model, which is negative.
    pub fn erfcinv_of_log(&self) -> Option<Self> {
        let scaled = |w: &Self| w.apply(Function::Erfcx, Sides::Both);
        let factor = Tracked::from(Ball::from(-2) / Ball::pi(self.bits()).sqrt());
        self.inverted(
            self.terms[0].ball.centre().erfcinv_of_log().into(),
            |w| scaled(w)?.apply(Function::Log, Sides::Both)?.sub(&w.mul(w)?),
            |w| Some(scaled(w)?.powi(-1)?.times(&factor)),
        )
    }

    /// Lambert's W of the function that has this logarithm, which is positive.
    pub fn lambertw_of_log(&self) -> Option<Self> {
        self.inverted(
            self.terms[0].ball.centre().lambertw_of_log().into(),
            |w| w.add(&w.apply(Function::Log, Sides::Both)?),
            |w| Some(w.powi(-1)?.plus(1)),
        )
    }

    pub(super) fn erfinv(&self) -> Option<Self> {
        match self.terms[0].ball.to_f64() {
            centre if centre < -0.5 => Some(self.neg().erfinv()?.neg()),
            centre if centre > 0.5 => self.neg().plus(1).erfcinv(),
            _ => self.inverted(
                self.terms[0].apply(Function::Erfinv),
                |w| w.apply(Function::Erf, Sides::Both),
                Self::erf_slope,
            ),
        }
    }

    pub(super) fn ndtri(&self) -> Option<Self> {
        let twice = self.times(&Tracked::from(2));
        let root = match self.terms[0].ball.to_f64() {
            ..0.25 => twice.erfcinv()?.neg(),
            _ => twice.plus(-1).erfinv()?,
        };
        Some(root.times(&self.fraction(2, 1).apply(Function::Sqrt)))
    }

    pub(super) fn lambertw(&self) -> Option<Self> {
        if self.terms[0].ball.to_f64() > 2.0 {
            return self.apply(Function::Log, Sides::Both)?.lambertw_of_log();
        }
        let start = self.terms[0].apply(Function::Lambertw);
        // The slope keeps its sign all along the model, so this stays on the branch of its start.
        self.inverted(start, |w| w.mul(&w.exp()), |w| w.plus(1).mul(&w.exp()))
    }
}
