//! The activations of neural networks and the normal distribution, on balls and Taylor models.
//!
//! Each takes the form whose exponential is small, so that a tail keeps its relative accuracy.

use super::{Ball, Function, Model, Sides, Tracked};

impl Ball {
    /// 1 / (1 + e^-x).
    pub fn sigmoid(&self) -> Self {
        let one = Self::from(1);
        if self.mid().is_negative() {
            let small = self.exp();
            &small / (one + &small)
        } else {
            &one / (&one + (-self).exp())
        }
    }

    /// log(1 + e^x).
    pub fn softplus(&self) -> Self {
        if self.mid().is_positive() { self + (-self).exp().log1p() } else { self.exp().log1p() }
    }

    /// The standard normal distribution, erfc(-x/√2) / 2.
    pub fn ndtr(&self) -> Self {
        // In the tail, erfc magnifies the relative error of its argument by x².
        let bits = self.bits() + 2 * self.mag().exponent().clamp(2, 16) as u32;
        let argument = -self / Self::from(2).with_bits(bits).sqrt();
        argument.erfc().scaled(-1).rounded_to(self.bits())
    }
}

impl Model {
    pub(super) fn sigmoid(&self) -> Option<Self> {
        if self.terms[0].ball.mid().is_negative() {
            let small = self.exp();
            small.div(&small.plus(1))
        } else {
            self.neg().exp().plus(1).powi(-1)
        }
    }

    pub(super) fn softplus(&self) -> Option<Self> {
        if self.terms[0].ball.mid().is_positive() {
            self.add(&self.neg().softplus()?)
        } else {
            self.exp().apply(Function::Log1p, Sides::Both)
        }
    }

    pub(super) fn ndtr(&self) -> Option<Self> {
        let height = Ball::from(1) / Ball::pi(self.bits()).scaled(1).sqrt();
        let density = self.mul(self)?.times(&self.fraction(-1, 2)).exp();
        self.integral(self.terms[0].apply(Function::Ndtr), &density.times(&Tracked::from(height)))
    }
}
