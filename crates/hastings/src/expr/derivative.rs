//! The derivative of a formula, as a formula.

use super::Expr;
use super::choice::{Choice, Comparison};
use super::defined::Defined;
use super::graph::{Graph, Node, Operator};
use crate::real::{Exact, Function};

/// The slope of a function, in a form that does not cancel. `None` for lgamma's, which has no name.
fn slope_of(function: Function) -> Option<&'static str> {
    use Function::*;
    Some(match function {
        Sqrt => "1/(2*sqrt(x))",
        Cbrt => "1/(3*cbrt(x)^2)",
        Exp | Expm1 => "exp(x)",
        Exp2 => "log(2)*exp2(x)",
        Exp10 => "log(10)*exp10(x)",
        Log => "1/x",
        Log2 => "1/(log(2)*x)",
        Log10 => "1/(log(10)*x)",
        Log1p => "1/(1+x)",
        Sin => "cos(x)",
        Cos => "-sin(x)",
        Tan => "1/cos(x)^2",
        Asin => "1/sqrt((1-x)*(1+x))",
        Acos => "-1/sqrt((1-x)*(1+x))",
        Atan => "1/(1+x^2)",
        Sinh => "cosh(x)",
        Cosh => "sinh(x)",
        Tanh => "1/cosh(x)^2",
        Asinh => "1/sqrt(x^2+1)",
        Acosh => "1/sqrt((x-1)*(x+1))",
        Atanh => "1/((1-x)*(1+x))",
        Abs => "x < 0 ? -1 : 1",
        Erf => "2*exp(-x^2)/sqrt(pi)",
        Erfc => "-2*exp(-x^2)/sqrt(pi)",
        Sigmoid => "sigmoid(x)*sigmoid(-x)",
        Softplus => "sigmoid(x)",
        Gelu => "ndtr(x)+x*exp(-x^2/2)/sqrt(2*pi)",
        Silu => "sigmoid(x)*(1+x*sigmoid(-x))",
        Erfcx => "2*x*erfcx(x)-2/sqrt(pi)",
        Erfinv => "exp(erfinv(x)^2)*sqrt(pi)/2",
        Ndtr => "exp(-x^2/2)/sqrt(2*pi)",
        Ndtri => "exp(ndtri(x)^2/2)*sqrt(2*pi)",
        Lambertw => "exp(-lambertw(x))/(1+lambertw(x))",
        J0 => "-j1(x)",
        J1 => "j0(x)-j1(x)/x",
        I0 => "i1(x)",
        I1 => "i0(x)-i1(x)/x",
        // Only a derivative has a digamma in it, and no derivative is differentiated again.
        Digamma => "1/0",
        Gamma | Lgamma => return None,
    })
}

/// A node, or `None` for zero.
type Slope = Option<usize>;

impl Graph {
    fn binary(&mut self, operator: Operator, a: usize, b: usize) -> usize {
        self.push(Node::Binary(operator, a, b))
    }

    fn whole(&mut self, value: i64) -> usize {
        self.push(Node::Number(Exact::from(value)))
    }

    fn sum(&mut self, a: Slope, b: Slope) -> Slope {
        a.zip(b).map(|(a, b)| self.binary(Operator::Add, a, b)).or(a).or(b)
    }

    fn times(&mut self, slope: Slope, factor: usize) -> Slope {
        Some(self.binary(Operator::Mul, slope?, factor))
    }

    fn minus(&mut self, slope: Slope) -> Slope {
        Some(self.push(Node::Neg(slope?)))
    }

    fn either(&mut self, comparison: Comparison, gap: usize, slopes: [Slope; 2]) -> Slope {
        slopes[0].or(slopes[1])?;
        let [then, otherwise] = slopes.map(|slope| slope.unwrap_or_else(|| self.whole(0)));
        Some(self.push(Node::Choice(Choice { comparison, gap, then, otherwise })))
    }

    /// The slope of `node`, which has the index `own`, from the slopes of its operands.
    fn slope(&mut self, node: &Node, own: usize, of: impl Fn(usize) -> Slope) -> Slope {
        use Operator::*;
        match *node {
            Node::X => Some(self.whole(1)),
            Node::Pi | Node::Number(_) | Node::Powi(_, 0) => None,
            Node::Neg(a) => self.minus(of(a)),
            Node::Binary(Add, a, b) => self.sum(of(a), of(b)),
            Node::Binary(Sub, a, b) => {
                let fall = self.minus(of(b));
                self.sum(of(a), fall)
            }
            Node::Binary(Mul, a, b) => {
                let (left, right) = (self.times(of(a), b), self.times(of(b), a));
                self.sum(left, right)
            }
            Node::Binary(Div, a, b) => {
                let pull = self.times(of(b), own);
                let fall = self.minus(pull);
                let above = self.sum(of(a), fall)?;
                Some(self.binary(Div, above, b))
            }
            Node::Binary(Pow, a, b) => {
                let one = self.whole(1);
                let lower = self.binary(Sub, b, one);
                let (power, log) =
                    (self.binary(Pow, a, lower), self.push(Node::Call(Function::Log, a)));
                let (by_base, by_exponent) =
                    (self.binary(Mul, b, power), self.binary(Mul, own, log));
                let (left, right) = (self.times(of(a), by_base), self.times(of(b), by_exponent));
                self.sum(left, right)
            }
            Node::Binary(Max, a, b) => {
                let gap = self.binary(Sub, a, b);
                self.either(Comparison::LESS, gap, [of(b), of(a)])
            }
            Node::Choice(choice) => {
                self.either(choice.comparison, choice.gap, [of(choice.then), of(choice.otherwise)])
            }
            Node::Powi(a, power) => {
                let (factor, lower) = (self.whole(power), self.push(Node::Powi(a, power - 1)));
                let outer = self.binary(Mul, factor, lower);
                self.times(of(a), outer)
            }
            Node::Call(function, a) => {
                let digamma = self.push(Node::Call(Function::Digamma, a));
                let outer = match slope_of(function) {
                    Some(text) => {
                        self.import(&Expr::parse(text).expect("each slope is a formula"), a)
                    }
                    None if function == Function::Gamma => self.binary(Mul, own, digamma),
                    None => digamma,
                };
                self.times(of(a), outer)
            }
            Node::Defined(ref defined, a) => match &**defined {
                Defined::Integral(integral) => {
                    let outer = self.import(&integral.body, a);
                    self.times(of(a), outer)
                }
                Defined::Inverse(inverse) => {
                    let below = self.import(&inverse.slope, own);
                    Some(self.binary(Div, of(a)?, below))
                }
            },
        }
    }
}

impl Expr {
    /// The derivative, away from joins and kinks.
    pub(super) fn derivative(&self) -> Self {
        let (mut graph, mut slopes) = (Graph::default(), std::collections::HashMap::new());
        let root = graph.rewrite(self, |graph, node| {
            let own = graph.push(node.clone());
            let slope = graph.slope(&node, own, |operand| slopes.get(&operand).copied().flatten());
            slopes.insert(own, slope);
            own
        });
        let root = slopes[&root].unwrap_or_else(|| graph.whole(0));
        graph.formula(root, &self.text)
    }
}
