//! Taylor models of formulas whose steep parts cancel, such as erfc(x) e^(x²) and log erfc x.
//!
//! A plain model of e^U needs a stretch on which U moves by little. Keeping each value as e^E M,
//! with the exponent E apart, lets products add exponents and logarithms take them out.

use super::Expr;
use super::graph::{Node, Operator};
use super::series::step;
use crate::real::{Ball, Function, Mag, Model, Sides, Tracked};

/// e^`exponent` times `factor`.
#[derive(Clone)]
struct Steep {
    exponent: Model,
    factor: Model,
}

fn apply(function: Function, model: &Model) -> Option<Model> {
    model.apply(function, Sides::Both)
}

fn uncertainty(model: &Option<Model>) -> Mag {
    model.as_ref().map_or(Mag::INFINITY, |model| model.tail + model.rounding())
}

impl Steep {
    fn exp(exponent: Model) -> Self {
        Self { factor: exponent.one(), exponent }
    }

    fn level(factor: &Model) -> Self {
        Self { exponent: Model::constant(Tracked::ZERO, factor.len()), factor: factor.clone() }
    }

    fn plain(&self) -> Option<Model> {
        apply(Function::Exp, &self.exponent)?.mul(&self.factor)
    }

    fn neg(&self) -> Self {
        Self { exponent: self.exponent.clone(), factor: self.factor.neg() }
    }

    fn add(&self, other: &Self) -> Option<Self> {
        let rise = other.exponent.sub(&self.exponent)?;
        let (large, small, fall) = if rise.terms[0].ball.is_positive() {
            (other, self, rise.neg())
        } else {
            (self, other, rise)
        };
        let rest = Self { exponent: fall, factor: small.factor.clone() }.plain()?;
        Some(Self { exponent: large.exponent.clone(), factor: large.factor.add(&rest)? })
    }

    fn mul(&self, other: &Self) -> Option<Self> {
        Some(Self {
            exponent: self.exponent.add(&other.exponent)?,
            factor: self.factor.mul(&other.factor)?,
        })
    }

    fn powi(&self, power: i64) -> Option<Self> {
        Some(Self {
            exponent: self.exponent.times(&power.into()),
            factor: self.factor.powi(power)?,
        })
    }

    fn log(&self) -> Option<Model> {
        self.exponent.add(&apply(Function::Log, &self.factor)?)
    }

    /// A function that grows or decays like an exponential, where it does.
    fn of(function: Function, u: &Model) -> Option<Self> {
        use Function::*;
        let (centre, bits) = (u.terms[0].ball.to_f64(), u.bits());
        let half = || Tracked::from(Ball::from_f64(0.5));
        let with = |exponent, factor| Some(Self { exponent, factor });
        match function {
            Exp => Some(Self::exp(u.clone())),
            Exp2 => Some(Self::exp(u.times(&Ball::ln_2(bits).into()))),
            Exp10 => Some(Self::exp(u.times(&Ball::ln_10(bits).into()))),
            Expm1 if centre > 1.0 => with(u.clone(), apply(Expm1, &u.neg())?.neg()),
            Sinh | Cosh if centre.abs() > 1.0 => {
                let (up, down) = (Self::exp(u.clone()), Self::exp(u.neg()));
                let twice = up.add(&if function == Sinh { down.neg() } else { down })?;
                with(twice.exponent, twice.factor.times(&half()))
            }
            Sigmoid if centre < -1.0 => with(u.clone(), apply(Sigmoid, &u.neg())?),
            Erfc if centre > 1.0 => with(u.mul(u)?.neg(), apply(Erfcx, u)?),
            Ndtr if centre < -1.5 => {
                let twice =
                    Self::of(Erfc, &u.times(&(-half().ball.with_bits(bits).sqrt()).into()))?;
                with(twice.exponent, twice.factor.times(&half()))
            }
            Gelu => Self::of(Ndtr, u)?.mul(&Self::level(u)),
            Silu => Self::of(Sigmoid, u)?.mul(&Self::level(u)),
            Gamma if centre > 2.0 => Some(Self::exp(apply(Lgamma, u)?)),
            _ => None,
        }
    }
}

/// The value of a node with its exponent apart, if it has one or takes one out.
fn split(node: &Node, steep: &[Option<Steep>], plain: &[Option<Model>]) -> Option<Steep> {
    use Function::*;
    let either = |a: usize| steep[a].clone().or_else(|| Some(Steep::level(plain[a].as_ref()?)));
    match *node {
        Node::Neg(a) => Some(steep[a].as_ref()?.neg()),
        Node::Powi(a, power) => steep[a].as_ref()?.powi(power),
        Node::Binary(Operator::Pow, a, b) => {
            let power =
                plain[b].as_ref().filter(|power| steep[a].is_some() || !power.is_constant())?;
            Some(Steep::exp(power.mul(&either(a)?.log()?)?))
        }
        Node::Binary(operator, a, b) if steep[a].is_some() || steep[b].is_some() => {
            match operator {
                Operator::Add => either(a)?.add(&either(b)?),
                Operator::Sub => either(a)?.add(&either(b)?.neg()),
                Operator::Mul => either(a)?.mul(&either(b)?),
                Operator::Div => either(a)?.mul(&either(b)?.powi(-1)?),
                Operator::Pow | Operator::Max => None,
            }
        }
        Node::Call(Sqrt, a) => {
            Some(Steep::exp(steep[a].as_ref()?.log()?.times(&Ball::from_f64(0.5).into())))
        }
        Node::Call(function @ (Log | Log2 | Log10 | Log1p), a) => {
            let argument = steep[a].as_ref()?;
            let (one, bits) = (argument.factor.one(), argument.factor.bits());
            let logarithm = match function {
                Log2 => argument.log()?.times(&(Ball::from(1) / Ball::ln_2(bits)).into()),
                Log10 => argument.log()?.times(&(Ball::from(1) / Ball::ln_10(bits)).into()),
                Log1p => argument.add(&Steep::level(&one))?.log()?,
                _ => argument.log()?,
            };
            Some(Steep::level(&logarithm))
        }
        Node::Call(function @ (Ndtri | Lambertw), a) => {
            let logarithm = steep[a].as_ref()?.log()?;
            let (centre, two) =
                (logarithm.terms[0].ball.to_f64(), Ball::from(2).with_bits(logarithm.bits()));
            let root = match function {
                Lambertw if centre > 1.0 => logarithm.lambertw_of_log()?,
                Ndtri if centre < -1.5 => {
                    let of_twice =
                        logarithm.add(&Model::constant(two.ln().into(), logarithm.len()))?;
                    of_twice.erfcinv_of_log()?.times(&(-two.sqrt()).into())
                }
                _ => return None,
            };
            Some(Steep::level(&root))
        }
        Node::Call(function, a) => Steep::of(function, plain[a].as_ref()?),
        _ => None,
    }
}

impl Expr {
    /// Whether some inner part is an exponential that these plain models cannot follow.
    pub(super) fn has_steep_part(&self, models: &[Option<Model>]) -> bool {
        use Function::*;
        let inner = self.nodes.iter().zip(models).rev().skip(1);
        let mut exponentials = inner.filter(|(node, _)| match **node {
            Node::Binary(Operator::Pow, _, b) => {
                models[b].as_ref().is_some_and(|power| !power.is_constant())
            }
            Node::Call(function, a) => {
                models[a].is_some()
                    && matches!(
                        function,
                        Exp | Exp2
                            | Exp10
                            | Expm1
                            | Sinh
                            | Cosh
                            | Sigmoid
                            | Erfc
                            | Ndtr
                            | Gelu
                            | Silu
                            | Gamma
                    )
            }
            _ => false,
        });
        exponentials.any(|(_, model)| {
            model.as_ref().is_none_or(|model| {
                let size = model.terms[0].ball.mag();
                !size.is_zero()
                    && model.spread() > size.scaled(if size.exponent().abs() > 8 { -2 } else { 3 })
            })
        })
    }

    /// The better of `plain` and the model that keeps exponents apart.
    pub(super) fn steep_model(
        &self,
        x: &Model,
        sides: Sides,
        plain: Option<Model>,
    ) -> Option<Model> {
        let mut steep = Vec::with_capacity(self.nodes.len());
        let model = self.reduce(|node, models: &[Option<Model>]| {
            let apart = split(node, &steep, models)
                .filter(|value| value.exponent.pole + value.factor.pole == 0);
            let (direct, joined) =
                (step(node, models, x, sides), apart.as_ref().and_then(Steep::plain));
            steep.push(apart);
            if uncertainty(&joined) < uncertainty(&direct) { joined } else { direct }
        });
        if uncertainty(&model).scaled(4) < uncertainty(&plain) { model } else { plain }
    }
}
