//! The inverse of a formula, where it can be written down.

use super::Expr;
use super::graph::{Graph, Node, Operator, extract};
use super::spell::Formula;
use crate::real::{Exact, Function};

/// Each function with its inverse, on the principal branch.
const PAIRS: [(Function, Function); 10] = {
    use Function::*;
    [
        (Exp, Log),
        (Exp2, Log2),
        (Exp10, Log10),
        (Expm1, Log1p),
        (Sin, Asin),
        (Cos, Acos),
        (Tan, Atan),
        (Sinh, Asinh),
        (Cosh, Acosh),
        (Tanh, Atanh),
    ]
};

impl Expr {
    /// The formula of v that gives back the variable, found by undoing each step from the outside
    /// in. The variable may stand only once, or else in a ratio of two linear terms. Where there
    /// are several branches the principal one is taken, so the caller must try the result.
    pub(crate) fn undone(&self) -> Option<Self> {
        let varies = self.fold(|node, varies: &[bool]| match *node {
            Node::Pi | Node::Number(_) => false,
            Node::Neg(a) | Node::Powi(a, _) | Node::Call(_, a) => varies[a],
            Node::Binary(_, a, b) => varies[a] || varies[b],
            _ => true,
        });
        let part = |root: usize| extract(&self.nodes, root, "");
        let mut graph = Graph::default();
        let (mut at, mut value) = (self.nodes.len() - 1, graph.push(Node::X));
        while self.nodes[at] != Node::X {
            let number = |graph: &mut Graph, number: Exact| graph.push(Node::Number(number));
            let log = |graph: &mut Graph, a: usize| graph.push(Node::Call(Function::Log, a));
            let (inner, undo) = match self.nodes[at] {
                Node::Neg(a) => (a, Node::Neg(value)),
                Node::Powi(a, power) if power != 0 => match power {
                    -1 => (a, Node::Powi(value, -1)),
                    2 => (a, Node::Call(Function::Sqrt, value)),
                    3 => (a, Node::Call(Function::Cbrt, value)),
                    _ => (
                        a,
                        Node::Binary(
                            Operator::Pow,
                            value,
                            number(&mut graph, Exact::ratio(1, power)),
                        ),
                    ),
                },
                Node::Call(Function::Sqrt, a) => (a, Node::Powi(value, 2)),
                Node::Call(Function::Cbrt, a) => (a, Node::Powi(value, 3)),
                Node::Call(function, a) => {
                    let other = |&(f, g): &(Function, Function)| {
                        [(f, g), (g, f)].into_iter().find(|pair| pair.0 == function)
                    };
                    (a, Node::Call(PAIRS.iter().find_map(other)?.1, value))
                }
                Node::Binary(_, a, b) if varies[a] && varies[b] => {
                    // v = (a0 + a1 y) / (b0 + b1 y) gives y = (a0 - b0 v) / (b1 v - a1).
                    let (above, below) =
                        part(at).as_fraction().filter(|(a, b)| a.degree().max(b.degree()) == 1)?;
                    let mut line = |constant: Exact, slope: Exact| {
                        let [constant, slope] =
                            [constant, slope].map(|value| number(&mut graph, value));
                        let product = graph.push(Node::Binary(Operator::Mul, slope, value));
                        graph.push(Node::Binary(Operator::Add, product, constant))
                    };
                    let dividend = line(-above.coefficient(0), below.coefficient(0));
                    let divisor = line(above.coefficient(1), -below.coefficient(1));
                    value = graph.push(Node::Binary(Operator::Div, dividend, divisor));
                    break;
                }
                Node::Binary(operator, a, b) => {
                    let (inner, constant) = if varies[a] { (a, b) } else { (b, a) };
                    let constant = graph.import(&part(constant), value);
                    let undo = match (operator, varies[a]) {
                        (Operator::Add, _) => Node::Binary(Operator::Sub, value, constant),
                        (Operator::Sub, true) => Node::Binary(Operator::Add, value, constant),
                        (Operator::Mul, _) => Node::Binary(Operator::Div, value, constant),
                        (Operator::Div, true) => Node::Binary(Operator::Mul, value, constant),
                        (Operator::Sub | Operator::Div, false) => {
                            Node::Binary(operator, constant, value)
                        }
                        (Operator::Pow, true) => {
                            let one = number(&mut graph, Exact::ONE);
                            Node::Binary(
                                operator,
                                value,
                                graph.push(Node::Binary(Operator::Div, one, constant)),
                            )
                        }
                        (Operator::Pow, false) => Node::Binary(
                            Operator::Div,
                            log(&mut graph, value),
                            log(&mut graph, constant),
                        ),
                        _ => return None,
                    };
                    (inner, undo)
                }
                _ => return None,
            };
            (at, value) = (inner, graph.push(undo));
        }
        let inverse = graph.formula(value, "");
        Some(inverse.with_text(&inverse.spell("v", &Formula)?)).filter(|_| varies[varies.len() - 1])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inverse_undoes_its_formula_and_reads_back() {
        for text in [
            "1/(y+273.15)",
            "log(y/(1-y))",
            "20*log10(y/pi)",
            "-sqrt(3-y)",
            "y^2.2",
            "3^(y-1)",
            "y^-4",
            "2/y^3",
            "y",
        ] {
            let formula: Expr = text.parse().unwrap();
            let inverse = formula.undone().unwrap();
            for inverse in [inverse.text().parse().unwrap(), inverse] {
                assert!(
                    (inverse.eval_f64(formula.eval_f64(0.3)) - 0.3).abs() < 1e-12,
                    "{text}: {inverse}"
                );
            }
        }
        assert_eq!(
            "1/(y+273.15)".parse::<Expr>().unwrap().undone().unwrap().text(),
            "1 / v - 273.15"
        );
        assert!(
            ["y+exp(y)", "erf(y)", "y*y+y", "pi+2"].iter().all(|text| text
                .parse::<Expr>()
                .unwrap()
                .undone()
                .is_none())
        );
    }
}
