//! Bringing any argument to a short interval by a function's law, so that a few patches serve all.

use super::patch::Patches;
use super::{Truth, VAST};
use crate::bound::arithmetic::Model;
use crate::expr::Expr;
use crate::function::Law;
use crate::real::Ball;

/// The most steps that are taken off an argument. More would leave too few digits of the rest.
const MOST_STEPS: f64 = 1e5;

/// A law with its constant worked out.
pub(super) enum Reduction {
    Exponential(Model),
    Logarithmic(Model),
    Homogeneous {
        power: i64,
        root: i64,
    },
    Quantile {
        logarithm: Box<Truth>,
        tail: Box<Patches>,
    },
    /// π/2 as a sum of parts that multiply exactly, and the function about each of its multiples.
    Periodic {
        quarter: Vec<Model>,
        quadrants: Vec<Patches>,
    },
}

impl Reduction {
    pub fn new(law: Law, formula: &Expr, bits: u32) -> Option<Self> {
        let patches = |formula: Expr| Patches::new(formula, None, bits, -2 * VAST);
        let constant = |text| Model::of_ball(&Expr::parse_constant(text).ok()?.value(160));
        Some(match law {
            Law::Exponential { step } => Self::Exponential(constant(step)?),
            Law::Logarithmic { rise } => Self::Logarithmic(constant(rise)?),
            Law::Homogeneous { power, root } => {
                Self::Homogeneous { power: power.into(), root: root.into() }
            }
            Law::Periodic { period: "pi" | "2*pi" } => {
                let mut rest = Ball::pi(256).scaled(-1);
                let parts = [0; 3].map(|_| {
                    let part = rest.to_f64();
                    rest = &rest - Ball::from_f64(part);
                    Model::from(part)
                });
                let quarter = parts.into_iter().chain([Model::of_ball(&rest)?]).collect();
                let quadrant = |n: i32| {
                    Some(patches(formula.substitute(&format!("{n}*pi/2+x").parse().ok()?)))
                };
                Self::Periodic { quarter, quadrants: (0..4).map(quadrant).collect::<Option<_>>()? }
            }
            Law::Periodic { .. } => return None,
            Law::Quantile { of_logarithm } => Self::Quantile {
                logarithm: Box::new(Truth::new(&"log(x)".parse().ok()?, bits + 8, 0)),
                tail: Box::new(patches(of_logarithm.parse().ok()?)),
            },
        })
    }

    /// A periodic function at so many quarter turns and `rest` more.
    pub fn turned(&self, quarters: i64, rest: &Model) -> Option<Model> {
        let Self::Periodic { quadrants, .. } = self else { return None };
        quadrants[quarters.rem_euclid(4) as usize].over(rest)
    }

    /// The function over `x`, given the function `near` zero or one. Each identity holds for every
    /// whole k, so the choice of k cannot make the result wrong.
    pub fn apply(&self, x: &Model, near: impl FnOnce(&Model) -> Option<Model>) -> Option<Model> {
        let (centre, scale) = x.centre();
        let binade = || {
            let ordinary = centre.high != 0.0;
            ordinary.then(|| scale + i64::from(libm::ilogb(centre.high * std::f64::consts::SQRT_2)))
        };
        match self {
            // f(x) = 2^k f(x - k step)
            Self::Exponential(step) => {
                let k = (x.nearest_doubles()[0] / step.centre().0.high).round();
                (k.abs() <= MOST_STEPS).then_some(())?;
                Some(near(&x.sub(&step.mul(&k.into())))?.scaled(k as i64))
            }
            // f(x) = f((k mod 4) π/2 + (x - k π/2))
            Self::Periodic { quarter, .. } => {
                let k = (libm::scalbn(centre.high, scale.clamp(-2000, 2000) as i32)
                    / std::f64::consts::FRAC_PI_2)
                    .round();
                (k.abs() <= MOST_STEPS).then_some(())?;
                self.turned(
                    k as i64,
                    &quarter.iter().fold(x.clone(), |rest, part| rest.sub(&part.mul(&k.into()))),
                )
            }
            Self::Quantile { logarithm, tail } => {
                let rest = Model::from(1.0).sub(x);
                let is_tail =
                    |q: &Model| q.bounds()[0] > 0.0.into() && q.bounds()[1] <= 0.125.into();
                match (is_tail(x), is_tail(&rest)) {
                    (true, _) => tail.over(&logarithm.model(x)?),
                    (_, true) => Some(tail.over(&logarithm.model(&rest)?)?.neg()),
                    _ if (0.06..0.94).contains(&x.nearest_doubles()[0]) => near(x),
                    _ => None,
                }
            }
            // f(x) = f(x / 2^k) + k rise
            Self::Logarithmic(rise) => {
                let k = binade()?;
                Some(near(&x.clone().scaled(-k))?.add(&rise.mul(&(k as f64).into())))
            }
            // f(x) = 2^(k power) f(x / 2^(k root))
            Self::Homogeneous { power, root } => {
                let k = binade()?.div_euclid(*root);
                Some(near(&x.clone().scaled(-k * root))?.scaled(k * power))
            }
        }
    }
}
