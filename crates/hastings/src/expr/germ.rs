//! The leading behaviour of a formula beside a point where it is not analytic.
//!
//! Plain intervals cannot bound x log x, or acos(x)/sqrt(1-x), next to the singular point. Keeping
//! the leading power apart from its cofactor can.

use std::cmp::Ordering;

use super::Expr;
use super::graph::{Node, Operator};
use crate::real::{Ball, Exact, Function, Model, Outside, Real, Sides, Span, Symbolic, Tracked};

/// Terms in the short models that find a leading power.
const LENGTH: usize = 10;

/// A function of t in (0, 1], as `limit` + t^`power` c with c in `cofactor`.
#[derive(Clone)]
struct Germ {
    limit: Tracked,
    power: Exact,
    cofactor: Span,
    bits: u32,
}

type Outcome = Result<Germ, Outside>;

impl Germ {
    fn new(limit: Tracked, power: Exact, cofactor: Span, bits: u32) -> Self {
        Self { limit, power, cofactor, bits }
    }

    /// t^`power` times `cofactor`.
    fn bare(&self, power: Exact, cofactor: Span) -> Self {
        Self::new(Tracked::new(Exact::ZERO.into(), self.bits), power, cofactor, self.bits)
    }

    fn constant(&self, value: Symbolic) -> Self {
        Self::new(Tracked::new(value, self.bits), Exact::ZERO, Span::of(0.0, 0.0), self.bits)
    }

    fn integer(&self, value: i64) -> Self {
        self.constant(Exact::from(value).into())
    }

    fn of_model(model: &Model, bits: u32) -> Option<Self> {
        let mut rest = Model { pole: 0, ..model.clone() };
        let zero = Tracked::new(Exact::ZERO.into(), bits);
        let limit =
            if model.pole == 0 { std::mem::replace(&mut rest.terms[0], zero) } else { zero };
        let zeros = rest.zeros().min(rest.len() - 2);
        Some(Self::new(
            limit,
            Exact::from(zeros) - Exact::from(model.pole),
            rest.lowered(zeros)?.range(),
            bits,
        ))
    }

    fn is_constant(&self) -> bool {
        self.cofactor.mag().is_zero()
    }

    /// The cofactor of the varying part, if that is written with the lower power `power`.
    fn cofactor_at(&self, power: &Exact) -> Span {
        if self.power == *power {
            self.cofactor.clone()
        } else {
            self.cofactor.mul(&Span::of(0.0, 1.0))
        }
    }

    /// The whole function as one power and its cofactor.
    fn leading(&self) -> (Exact, Span) {
        if self.limit.ball.is_zero() {
            return (self.power.clone(), self.cofactor.clone());
        }
        let power = self.power.clone().min(Exact::ZERO);
        let limit = self.bare(Exact::ZERO, Span::from(&self.limit.ball));
        let cofactor = limit.cofactor_at(&power).add(&self.cofactor_at(&power));
        (power, cofactor)
    }

    fn range(&self) -> Span {
        let (power, cofactor) = self.leading();
        match power.signum() {
            0 => cofactor,
            1 => cofactor.mul(&Span::of(0.0, 1.0)),
            _ => cofactor.mul(&Span::of(1.0, f64::INFINITY)),
        }
    }

    fn vanishes(&self) -> bool {
        self.is_constant() || self.power.signum() > 0
    }

    fn neg(&self) -> Self {
        Self::new(-&self.limit, self.power.clone(), self.cofactor.neg(), self.bits)
    }

    fn add(&self, other: &Self) -> Self {
        let varying = [self, other].into_iter().filter(|germ| !germ.is_constant());
        let power = varying.map(|germ| germ.power.clone()).min().unwrap_or_default();
        let cofactor = self.cofactor_at(&power).add(&other.cofactor_at(&power));
        Self::new(&self.limit + &other.limit, power, cofactor, self.bits)
    }

    fn mul(&self, other: &Self) -> Self {
        let cross = |a: &Self, b: &Self| {
            a.bare(a.power.clone(), a.cofactor.mul(&Span::from(&b.limit.ball)))
        };
        let both = Self::new(
            &self.limit * &other.limit,
            &self.power + &other.power,
            self.cofactor.mul(&other.cofactor),
            self.bits,
        );
        both.add(&cross(self, other)).add(&cross(other, self))
    }

    /// A function that is analytic at the limit, given as an operation on models.
    fn through(&self, operation: impl Fn(&Model) -> Option<Model>) -> Option<Self> {
        if !self.vanishes() || !self.cofactor.is_bounded() {
            return None;
        }
        let reach = Ball::from(Real::from(self.cofactor.mag())).with_bits(self.bits);
        let image = operation(&Model::line(self.limit.clone(), reach.clone().into(), LENGTH))?;
        let outer = Self::of_model(&image, self.bits).filter(|_| image.pole == 0)?;
        if outer.is_constant() {
            return Some(outer);
        }
        let inner =
            self.cofactor.div(&Span::from(&reach)).ok()?.powi(outer.power.to_i64()?).ok()?;
        Some(Self::new(
            outer.limit,
            outer.power * &self.power,
            outer.cofactor.mul(&inner),
            self.bits,
        ))
    }

    fn powi(&self, exponent: i64) -> Outcome {
        if let Some(germ) =
            self.through(|model| model.powi(exponent)).filter(|_| !self.limit.ball.is_zero())
        {
            return Ok(germ);
        }
        let (power, cofactor) = self.leading();
        Ok(self.bare(power * Exact::from(exponent), cofactor.powi(exponent)?))
    }

    fn pow(&self, exponent: &Self) -> Outcome {
        let constant = Model::constant(exponent.limit.clone(), LENGTH);
        match exponent.limit.exact().as_ref().and_then(Symbolic::rational) {
            Some(ratio) if exponent.is_constant() => {
                let (power, cofactor) = self.leading();
                let smooth = self.through(|model| model.pow(&constant));
                smooth.map_or_else(
                    || Ok(self.bare(power * ratio, cofactor.pow(&exponent.range())?)),
                    Ok,
                )
            }
            _ if exponent.range().low.is_positive() && self.limit.ball.is_zero() => {
                Ok(self.bare(Exact::ZERO, self.range().pow(&exponent.range())?))
            }
            // Zero to a power that falls to zero jumps from 0 to 1.
            _ if self.range().mag().is_zero() && !exponent.range().low.is_negative() => {
                Ok(self.bare(Exact::ZERO, Span::of(0.0, 1.0)))
            }
            _ => exponent.mul(&self.apply(Function::Log)?).apply(Function::Exp),
        }
    }

    fn max(&self, other: &Self) -> Self {
        let gap = self.add(&other.neg());
        match gap.leading().1 {
            gap if !gap.low.is_negative() => self.clone(),
            gap if !gap.high.is_positive() => other.clone(),
            _ => self.add(other).add(&gap.abs()).mul(&self.constant(Exact::ratio(1, 2).into())),
        }
    }

    fn abs(&self) -> Self {
        let (power, cofactor) = self.leading();
        self.bare(power, cofactor.abs())
    }

    /// The exponential of a function that grows without bound, by e^|u| >= |u|^16 / 16!.
    fn exp_of_unbounded(&self) -> Outcome {
        let (power, cofactor) = self.leading();
        let least = cofactor.powi(16)?.mul(&Span::of(4e-14, f64::INFINITY));
        self.bare(power * Exact::from(16), least).powi(if cofactor.low.is_positive() {
            1
        } else {
            -1
        })
    }

    fn apply(&self, function: Function) -> Outcome {
        use Function::*;
        if let Some(germ) = self.through(|model| model.apply(function, Sides::Both)) {
            return Ok(germ);
        }
        let (power, cofactor) = self.leading();
        let ends_at =
            |value: i64| self.vanishes() && (&self.limit - Tracked::from(value)).ball.is_zero();
        let diverges =
            power.is_negative() && (cofactor.low.is_positive() || cofactor.high.is_negative());
        let half = self.constant(Exact::ratio(1, 2).into());
        let pi = self.constant(Symbolic::times_pi(Exact::ONE));
        let half_angle = |distance: Self, inverse| {
            Ok(distance.mul(&half).apply(Sqrt)?.apply(inverse)?.mul(&self.integer(2)))
        };
        match function {
            Abs => Ok(self.abs()),
            Exp if diverges => self.exp_of_unbounded(),
            Expm1 if diverges => Ok(self.apply(Exp)?.add(&self.integer(-1))),
            Sqrt => Ok(self.bare(power.scaled(-1), cofactor.apply(Sqrt)?)),
            Cbrt => Ok(self.bare(power / Exact::from(3), cofactor.apply(Cbrt)?)),
            Log | Log2 | Log10 if !power.is_zero() => {
                // t^(1/64) log t lies in [-64/e, 0], so in every base from 2 up it lies in [-34, 0].
                let of_t =
                    Span::of(-34.0, 0.0).mul(&Span::from(&Ball::from_exact(&power, self.bits)));
                Ok(self.bare(
                    Exact::ratio(-1, 64),
                    of_t.add(&cofactor.apply(function)?.mul(&Span::of(0.0, 1.0))),
                ))
            }
            Log1p if ends_at(-1) => self.add(&self.integer(1)).apply(Log),
            Atanh if ends_at(1) || ends_at(-1) => {
                Ok(self.apply(Log1p)?.add(&self.neg().apply(Log1p)?.neg()).mul(&half))
            }
            Lgamma if ends_at(0) => {
                Ok(self.add(&self.integer(1)).apply(Lgamma)?.add(&self.abs().apply(Log)?.neg()))
            }
            Acos if ends_at(1) => half_angle(self.integer(1).add(&self.neg()), Asin),
            Acos if ends_at(-1) => Ok(pi.add(&self.neg().apply(Acos)?.neg())),
            Asin if ends_at(1) || ends_at(-1) => Ok(pi.mul(&half).add(&self.apply(Acos)?.neg())),
            Acosh if ends_at(1) => half_angle(self.add(&self.integer(-1)), Asinh),
            _ => Ok(self.bare(Exact::ZERO, self.range().apply(function)?)),
        }
    }
}

impl Expr {
    fn germ(&self, point: &Tracked, step: &Ball) -> Outcome {
        self.settled_by(|gap| gap.sign_beside(point, step)).germ_of_branch(point, step)
    }

    fn germ_of_branch(&self, point: &Tracked, step: &Ball) -> Outcome {
        let bits = point.ball.bits();
        let x = Model::line(point.clone(), step.clone().into(), LENGTH);
        let mut models = self.models(&x, Sides::Right).into_iter();
        self.reduce(|node, germs: &[Outcome]| {
            // A product whose first term lies beyond the model has its power and sign from its factors.
            let is_product = matches!(node, Node::Powi(..) | Node::Binary(Operator::Mul, ..));
            let model =
                models.next().flatten().filter(|model| !is_product || model.zeros() < model.len());
            if let Some(germ) = model.and_then(|model| Germ::of_model(&model, bits)) {
                return Ok(germ);
            }
            let operand = |index: usize| germs[index].as_ref().map_err(|outside| *outside);
            match *node {
                Node::X | Node::Pi | Node::Number(_) => Err(Outside::Perhaps),
                Node::Neg(a) => Ok(operand(a)?.neg()),
                Node::Binary(Operator::Add, a, b) => Ok(operand(a)?.add(operand(b)?)),
                Node::Binary(Operator::Sub, a, b) => Ok(operand(a)?.add(&operand(b)?.neg())),
                Node::Binary(Operator::Mul, a, b) => Ok(operand(a)?.mul(operand(b)?)),
                Node::Binary(Operator::Div, a, b) => Ok(operand(a)?.mul(&operand(b)?.powi(-1)?)),
                Node::Binary(Operator::Pow, a, b) => operand(a)?.pow(operand(b)?),
                Node::Binary(Operator::Max, a, b) => Ok(operand(a)?.max(operand(b)?)),
                Node::Powi(a, power) => operand(a)?.powi(power),
                Node::Call(function, a) => operand(a)?.apply(function),
                Node::Choice(choice) => {
                    let range = |index: usize| {
                        germs[index].as_ref().map(Germ::range).map_err(|_| Outside::Perhaps)
                    };
                    Ok(operand(choice.gap)?
                        .bare(Exact::ZERO, range(choice.then)?.hull(&range(choice.otherwise)?)))
                }
                Node::Defined(ref defined, a) => {
                    let germ = operand(a)?;
                    let smooth = germ.through(|model| defined.of_model(model, Sides::Both));
                    smooth.map_or_else(
                        || Ok(germ.bare(Exact::ZERO, defined.of_span(&germ.range())?)),
                        Ok,
                    )
                }
            }
        })
    }

    /// The sign from just beside `point` to `point` + `step`, if it is shown not to change.
    pub(super) fn sign_beside(&self, point: &Tracked, step: &Ball) -> Option<Ordering> {
        self.germ(point, step).ok()?.leading().1.sign()
    }

    /// The mean from `point` to `point` + `step`. It is finite beside a weak pole, as of 1/√x.
    pub(super) fn mean_beside(&self, point: &Tracked, step: &Ball) -> Ball {
        let Ok((power, cofactor)) = self.germ(point, step).map(|germ| germ.leading()) else {
            return Ball::UNKNOWN;
        };
        let raised = Ball::from_exact(&(power + Exact::ONE), step.bits());
        if raised.is_positive() { cofactor.to_ball() / raised } else { Ball::UNKNOWN }
    }

    /// An enclosure of the values from just beside `point` to `point` + `step`.
    pub(crate) fn enclose_beside(&self, point: &Tracked, step: &Ball) -> Result<Span, Outside> {
        let (germ, bits) = (self.germ(point, step), point.ball.bits());
        // Plain intervals do better where a logarithm is inverted, as in 1/log x.
        let stretch = Span::from(&point.ball).add(&Span::from(step).mul(&Span::of(0.0, 1.0)));
        match (germ.map(|germ| germ.range()), self.eval_span(&stretch, bits)) {
            (Ok(range), Ok(plain)) if plain.to_ball().rad() < range.to_ball().rad() => Ok(plain),
            (Err(Outside::Perhaps), plain) => plain,
            (range, _) => range,
        }
    }
}
