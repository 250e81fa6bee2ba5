//! Exact points of the real line, at any precision.

use std::sync::{Arc, Mutex, PoisonError};

use crate::expr::Expr;
use crate::real::{Ball, Exact, Symbolic, Tracked};

#[derive(Clone, Debug)]
pub(crate) enum Point {
    Known(Arc<Symbolic>),
    /// A constant formula, and its most precise value so far.
    Formula(Arc<(Expr, Mutex<Ball>)>),
}

impl From<Symbolic> for Point {
    fn from(value: Symbolic) -> Self {
        Self::Known(value.into())
    }
}

impl From<Exact> for Point {
    fn from(value: Exact) -> Self {
        Symbolic::from(value).into()
    }
}

impl From<&Expr> for Point {
    fn from(constant: &Expr) -> Self {
        let formula = || Self::Formula(Arc::new((constant.clone(), Mutex::new(Ball::UNKNOWN))));
        constant.symbolic().map_or_else(formula, Self::from)
    }
}

impl Point {
    pub fn symbolic(&self) -> Option<&Symbolic> {
        match self {
            Self::Known(value) => Some(value),
            Self::Formula(_) => None,
        }
    }

    pub fn ball(&self, bits: u32) -> Ball {
        match self {
            Self::Known(value) => value.to_ball(bits),
            Self::Formula(formula) => {
                let mut known = formula.1.lock().unwrap_or_else(PoisonError::into_inner);
                if !known.is_finite() || known.bits() < bits {
                    *known = formula.0.value(bits + 100);
                }
                known.clone().with_bits(bits)
            }
        }
    }

    pub fn tracked(&self, bits: u32) -> Tracked {
        match self.symbolic() {
            Some(value) => Tracked::new(value.clone(), bits),
            None => self.ball(bits).into(),
        }
    }
}

/// The centre and the radius of the stretch between two points.
pub(crate) fn centre_and_radius(low: &Point, high: &Point, bits: u32) -> (Ball, Ball) {
    let (low, high) = (low.ball(bits), high.ball(bits));
    ((&high + &low).scaled(-1), (high - low).scaled(-1))
}
