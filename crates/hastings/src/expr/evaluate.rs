//! The value of a formula at a point, or over a stretch.

use super::Expr;
use super::graph::{Node, Operator};
use crate::real::{Ball, Exact, Outside, Rounding, Span, Symbolic, Tracked};

impl Operator {
    pub(super) fn of_spans(self, a: &Span, b: &Span) -> Result<Span, Outside> {
        match self {
            Self::Add => Ok(a.add(b)),
            Self::Sub => Ok(a.sub(b)),
            Self::Mul => Ok(a.mul(b)),
            Self::Div => a.div(b),
            Self::Pow => a.pow(b),
            Self::Max => Ok(a.max(b)),
        }
    }
}

impl Expr {
    /// An approximate value, by plain `f64` arithmetic.
    pub fn eval_f64(&self, x: f64) -> f64 {
        self.eval_rounded(x, |value| value)
    }

    /// The same, with the result of every step put through `round`.
    pub(crate) fn eval_rounded(&self, x: f64, round: impl Fn(f64) -> f64) -> f64 {
        let step =
            |node: &Node, values: &[f64]| match *node {
                Node::X => x,
                Node::Pi => std::f64::consts::PI,
                Node::Number(ref value) => value.to_f64(),
                Node::Neg(a) => -values[a],
                Node::Binary(Operator::Add, a, b) => values[a] + values[b],
                Node::Binary(Operator::Sub, a, b) => values[a] - values[b],
                Node::Binary(Operator::Mul, a, b) => values[a] * values[b],
                Node::Binary(Operator::Div, a, b) => values[a] / values[b],
                Node::Binary(Operator::Pow, a, b) => libm::pow(values[a], values[b]),
                Node::Binary(Operator::Max, a, b) => {
                    if values[a] > values[b] || values[a].is_nan() { values[a] } else { values[b] }
                }
                Node::Powi(a, power) => libm::pow(values[a], power as f64),
                Node::Call(function, a) => function.of_f64(values[a]),
                Node::Choice(choice) => values[choice.gap]
                    .partial_cmp(&0.0)
                    .map_or(f64::NAN, |sign| values[choice.branch(sign)]),
                Node::Defined(ref defined, a) => defined.of_f64(values[a]),
            };
        self.reduce(|node, values| round(step(node, values)))
    }

    /// An enclosure of the values on a ball. It is not finite where the formula may be undefined.
    pub(crate) fn eval_ball(&self, x: &Ball, bits: u32) -> Ball {
        self.reduce(|node, values: &[Ball]| match *node {
            Node::X => x.clone().with_bits(bits),
            Node::Pi => Ball::pi(bits),
            Node::Number(ref value) => Ball::from_exact(value, bits),
            Node::Neg(a) => -&values[a],
            Node::Binary(Operator::Add, a, b) => &values[a] + &values[b],
            Node::Binary(Operator::Sub, a, b) => &values[a] - &values[b],
            Node::Binary(Operator::Mul, a, b) => &values[a] * &values[b],
            Node::Binary(Operator::Div, a, b) => &values[a] / &values[b],
            Node::Binary(Operator::Pow, a, b) => values[a].pow(&values[b]),
            Node::Binary(Operator::Max, a, b) => values[a].max(&values[b]),
            Node::Powi(a, power) => values[a].powi(power),
            Node::Call(function, a) => function.of_ball(&values[a]),
            Node::Choice(choice) => {
                choice.of_balls(values, x.rad() <= x.mag().scaled(8 - i64::from(bits)))
            }
            Node::Defined(ref defined, a) => defined.of_ball(&values[a].clone().with_bits(bits)),
        })
    }

    /// An enclosure of the value at an exact point, or of the limit there if the formula is 0/0.
    /// It is not finite where the formula is undefined. The caller raises `bits` if it is too wide.
    pub(crate) fn value_at(&self, x: &Exact, bits: u32) -> Ball {
        self.value_at_symbolic(&x.clone().into(), bits)
    }

    /// The same, at a point that need not be rational.
    pub(crate) fn value_at_symbolic(&self, x: &Symbolic, bits: u32) -> Ball {
        let value = self.eval_ball(&x.to_ball(bits), bits);
        if value.is_finite() {
            return value;
        }
        match self.exact_at(x) {
            Some(value) => value.to_ball(bits),
            None => self.limit_at(&Tracked::new(x.clone(), bits)),
        }
    }

    /// The value of a constant formula, to about `bits` bits even if its terms cancel.
    pub(crate) fn value(&self, bits: u32) -> Ball {
        if let Some(value) = self.symbolic() {
            return value.to_ball(bits);
        }
        let mut value = Ball::UNKNOWN;
        for extra in [16, 256, 2048] {
            value = self.value_at(&Exact::ZERO, bits + extra);
            if value.rad() <= value.mig().scaled(-i64::from(bits)) {
                break;
            }
        }
        value.with_bits(bits)
    }

    pub(crate) fn symbolic(&self) -> Option<Symbolic> {
        self.is_constant().then(|| self.exact_at(&Exact::ZERO.into()))?
    }

    /// The value of a constant formula, if it is known to be rational.
    pub fn to_exact(&self) -> Option<Exact> {
        self.symbolic()?.rational().cloned()
    }

    /// The value of a constant formula: exact if its digits end, and else rounded to `digits`.
    pub fn to_decimal(&self, digits: u32) -> Exact {
        let exact = self.to_exact().filter(|value| value.decimal_places().is_some());
        exact.unwrap_or_else(|| {
            let value = self.value(4 * digits + 64);
            if value.contains_zero() {
                Exact::ZERO
            } else {
                value.mid().to_exact().round_to_digits(digits, Rounding::Nearest)
            }
        })
    }

    fn exact_values(&self, x: &Symbolic) -> Vec<Option<Symbolic>> {
        self.fold(|node, values: &[Option<Symbolic>]| match *node {
            Node::X => Some(x.clone()),
            Node::Pi => Some(Symbolic::times_pi(Exact::ONE)),
            Node::Number(ref value) => Some(value.clone().into()),
            Node::Neg(a) => Some(values[a].as_ref()?.neg()),
            Node::Binary(operator, a, b) => {
                operator.exactly(values[a].as_ref()?, values[b].as_ref()?)
            }
            Node::Powi(a, power) => values[a].as_ref()?.pow(&Exact::from(power).into()),
            Node::Call(function, a) => values[a].as_ref()?.apply(function),
            Node::Choice(choice) => {
                values[choice.branch(values[choice.gap].as_ref()?.sign())].clone()
            }
            Node::Defined(ref defined, a) => defined.exactly(values[a].as_ref()?),
        })
    }

    /// The exact value at a point, where it can be followed.
    pub(crate) fn exact_at(&self, x: &Symbolic) -> Option<Symbolic> {
        let value = self.exact_values(x).pop()?;
        if value.is_some() || !self.is_in_parts() {
            return value;
        }
        // The sign of a gap may be plain although its value is not exact.
        self.settled_by(|gap| gap.sign_at(x, 128)).exact_values(x).pop()?
    }

    /// Whether some part of the formula is known to have a pole, a kink, a join or a branch point here.
    pub(crate) fn is_singular_at(&self, x: &Symbolic) -> bool {
        let values = self.exact_values(x);
        let is_zero = |index: usize| values[index].as_ref().is_some_and(Symbolic::is_zero);
        self.nodes.iter().any(|node| match *node {
            Node::Binary(Operator::Div, _, a)
            | Node::Binary(Operator::Pow, a, _)
            | Node::Powi(a, ..0) => is_zero(a),
            Node::Binary(Operator::Max, a, b) => {
                let both = values[a].as_ref().zip(values[b].as_ref());
                both.and_then(|(a, b)| a.sub(b)).is_some_and(|gap| gap.is_zero())
            }
            Node::Call(function, a) => {
                values[a].as_ref().is_some_and(|value| value.is_singularity_of(function))
            }
            Node::Choice(choice) => is_zero(choice.gap),
            Node::Defined(ref defined, a) => {
                values[a].as_ref().is_some_and(|value| defined.is_singular_at(value))
            }
            _ => false,
        })
    }

    pub(super) fn spans(&self, x: &Span, bits: u32) -> Vec<Result<Span, Outside>> {
        self.fold(|node, values: &[Result<Span, Outside>]| {
            let operand = |index: usize| values[index].as_ref().map_err(|outside| *outside);
            match *node {
                Node::X => Ok(x.clone()),
                Node::Pi => Ok(Span::from(&Ball::pi(bits))),
                Node::Number(ref value) => Ok(Span::from(&Ball::from_exact(value, bits))),
                Node::Neg(a) => Ok(operand(a)?.neg()),
                Node::Binary(_, _, b) if matches!(values[b], Err(Outside::Wholly)) => {
                    Err(Outside::Wholly)
                }
                Node::Binary(operator, a, b) => operator.of_spans(operand(a)?, operand(b)?),
                Node::Powi(a, power) => operand(a)?.powi(power),
                Node::Call(function, a) => operand(a)?.apply(function),
                Node::Choice(choice) => choice.of_spans(values),
                Node::Defined(ref defined, a) => defined.of_span(operand(a)?),
            }
        })
    }

    /// An enclosure of the values on a span.
    pub(crate) fn eval_span(&self, x: &Span, bits: u32) -> Result<Span, Outside> {
        self.spans(x, bits).swap_remove(self.nodes.len() - 1)
    }
}
