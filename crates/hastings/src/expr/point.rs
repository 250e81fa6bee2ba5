//! Exact points of the real line, at any precision.

use std::sync::{Arc, Mutex, PoisonError};

use super::Expr;
use crate::real::{Ball, Exact, Rounding, Symbolic, Tracked};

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

/// The simplest fraction, and the simplest multiple of π, well inside a stretch.
pub(crate) fn simple_points(centre: &Ball, radius: &Ball) -> Vec<Symbolic> {
    let simplest = |centre: &Ball, radius: &Ball| {
        let (centre, radius) =
            (centre.mid().to_exact(), radius.mid().to_exact() * Exact::ratio(65_535, 65_536));
        Some(Exact::simplest_between(&(&centre - &radius), &(centre + radius)))
    };
    let pi = Ball::pi(centre.bits());
    let multiple = simplest(&(centre / &pi), &(radius / pi))
        .filter(|multiple| multiple.size() < 40 && !multiple.is_zero());
    simplest(centre, radius)
        .map(Symbolic::from)
        .into_iter()
        .chain(multiple.map(Symbolic::times_pi))
        .collect()
}

/// An exact step of few bits that reaches at least as far. Poles cancel only if the step is exact.
pub(crate) fn shortened(step: &Ball) -> Ball {
    let far = step.abs().upper().to_exact().round_to_bits(8, Rounding::Up);
    Ball::from_exact(&if step.mid().is_negative() { -far } else { far }, step.bits())
}
