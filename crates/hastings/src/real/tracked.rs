//! Balls that may also know their exact value.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Ball, Function, Symbolic};

/// A ball, and for as long as it can be followed, the exact number that it holds.
///
/// A result known to be zero becomes an exact zero, which lets 0/0 be cancelled. Arithmetic on
/// plain balls tracks nothing and costs no more than it does on [`Ball`].
#[derive(Clone, Debug)]
pub(crate) struct Tracked {
    pub ball: Ball,
    exact: Option<Box<Symbolic>>,
}

impl From<Ball> for Tracked {
    fn from(ball: Ball) -> Self {
        Self { ball, exact: None }
    }
}

impl From<i64> for Tracked {
    fn from(value: i64) -> Self {
        Ball::from(value).into()
    }
}

impl Tracked {
    pub const ZERO: Self = Self { ball: Ball::ZERO, exact: None };

    pub fn new(exact: Symbolic, bits: u32) -> Self {
        Self { ball: exact.to_ball(bits), exact: Some(Box::new(exact)) }
    }

    pub fn is_tracked(&self) -> bool {
        self.exact.is_some()
    }

    pub fn exact(&self) -> Option<Symbolic> {
        match &self.exact {
            Some(exact) => Some(Symbolic::clone(exact)),
            None if self.ball.is_exact() && self.ball.mag().exponent().abs() < 1 << 14
                || self.ball.is_zero() =>
            {
                Some(self.ball.mid().to_exact().into())
            }
            None => None,
        }
    }

    #[inline]
    fn combine(
        &self,
        other: &Self,
        on_balls: impl Fn(&Ball, &Ball) -> Ball,
        exactly: fn(&Symbolic, &Symbolic) -> Option<Symbolic>,
    ) -> Self {
        if (self.is_tracked() || other.is_tracked())
            && let Some(exact) = self.exact().zip(other.exact()).and_then(|(a, b)| exactly(&a, &b))
        {
            return Self::new(exact, self.ball.bits().max(other.ball.bits()));
        }
        on_balls(&self.ball, &other.ball).into()
    }

    pub fn pow(&self, exponent: &Self) -> Self {
        self.combine(exponent, Ball::pow, Symbolic::pow)
    }

    /// The exact value of `function`, if this is tracked and that is known.
    pub(super) fn apply_exactly(&self, function: Function) -> Option<Self> {
        Some(Self::new(self.exact.as_ref()?.apply(function)?, self.ball.bits()))
    }

    pub fn apply(&self, function: Function) -> Self {
        self.apply_exactly(function).unwrap_or_else(|| function.of_ball(&self.ball).into())
    }
}

impl Add for &Tracked {
    type Output = Tracked;
    fn add(self, other: Self) -> Tracked {
        self.combine(other, |a, b| a + b, Symbolic::add)
    }
}

impl Sub for &Tracked {
    type Output = Tracked;
    fn sub(self, other: Self) -> Tracked {
        self.combine(other, |a, b| a - b, Symbolic::sub)
    }
}

impl Mul for &Tracked {
    type Output = Tracked;
    fn mul(self, other: Self) -> Tracked {
        self.combine(other, |a, b| a * b, Symbolic::mul)
    }
}

impl Div for &Tracked {
    type Output = Tracked;
    fn div(self, other: Self) -> Tracked {
        self.combine(other, |a, b| a / b, Symbolic::div)
    }
}

super::owned_operators!(Tracked: Add add, Sub sub, Mul mul, Div div);

impl Neg for &Tracked {
    type Output = Tracked;
    fn neg(self) -> Tracked {
        Tracked { ball: -&self.ball, exact: self.exact.as_ref().map(|exact| Box::new(exact.neg())) }
    }
}
