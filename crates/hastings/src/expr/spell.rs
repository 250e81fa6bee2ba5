//! A formula written out from its nodes, in the notation of formulas or of a programming language.

use super::Expr;
use super::graph::{Node, Operator};
use crate::real::{Exact, Function};

/// Shared parts are written out each time, so a short formula could give an enormous text.
const LONGEST: usize = 10_000;

/// What differs from one notation to the next. `None` is for what a notation cannot say.
pub(crate) trait Notation {
    /// A number that is not negative.
    fn number(&self, value: &Exact) -> Option<String>;
    fn pi(&self) -> Option<String>;
    /// A function by its name in formulas, or `pow` or `max`.
    fn call(&self, name: &str, arguments: &[&str]) -> Option<String>;
}

/// The notation that [`Expr::parse`] reads.
pub(super) struct Formula;

impl Notation for Formula {
    fn number(&self, value: &Exact) -> Option<String> {
        Some(if value.decimal_places().is_some() {
            value.to_string()
        } else {
            format!("({value})")
        })
    }

    fn pi(&self) -> Option<String> {
        Some("pi".into())
    }

    fn call(&self, name: &str, arguments: &[&str]) -> Option<String> {
        Some(format!("{name}({})", arguments.join(", ")))
    }
}

/// How tightly a text holds together, tightest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Atom,
    Product,
    Sum,
}

impl Expr {
    pub(crate) fn spell(&self, variable: &str, notation: &dyn Notation) -> Option<String> {
        let spelt = self.reduce(|node, parts: &[Option<(String, Binding)>]| {
            let within = |at: usize, limit: Binding| {
                let (text, binding) = parts[at].as_ref()?;
                Some(if *binding <= limit { text.clone() } else { format!("({text})") })
            };
            let number = |value: &Exact| {
                let size = notation.number(&value.abs())?;
                Some(if value.is_negative() {
                    (format!("-{size}"), Binding::Sum)
                } else {
                    (size, Binding::Atom)
                })
            };
            let call = |name: &str, arguments: &[&str]| {
                Some((notation.call(name, arguments)?, Binding::Atom))
            };
            let whole = |at: usize| within(at, Binding::Sum);
            let spelt = match *node {
                Node::X => (variable.to_owned(), Binding::Atom),
                Node::Pi => (notation.pi()?, Binding::Atom),
                Node::Number(ref value) => number(value)?,
                Node::Neg(a) => (format!("-{}", within(a, Binding::Atom)?), Binding::Sum),
                Node::Binary(Operator::Pow, a, b) => call("pow", &[&whole(a)?, &whole(b)?])?,
                Node::Binary(Operator::Max, a, b) => call("max", &[&whole(a)?, &whole(b)?])?,
                Node::Binary(operator @ (Operator::Add | Operator::Sub), a, b) => {
                    let sign = if operator == Operator::Add { '+' } else { '-' };
                    (format!("{} {sign} {}", whole(a)?, within(b, Binding::Product)?), Binding::Sum)
                }
                Node::Binary(operator, a, b) => {
                    let sign = if operator == Operator::Mul { '*' } else { '/' };
                    (
                        format!(
                            "{} {sign} {}",
                            within(a, Binding::Product)?,
                            within(b, Binding::Atom)?
                        ),
                        Binding::Product,
                    )
                }
                // A shader's `pow` takes no negative base.
                Node::Powi(a, power @ (-4..=-1 | 1..=4)) => {
                    let factors =
                        vec![within(a, Binding::Atom)?; power.unsigned_abs() as usize].join(" * ");
                    let divisor =
                        if power == -1 { factors.clone() } else { format!("({factors})") };
                    (
                        if power > 0 {
                            factors
                        } else {
                            format!("{} / {divisor}", notation.number(&Exact::ONE)?)
                        },
                        Binding::Product,
                    )
                }
                Node::Powi(a, power) => call("pow", &[&whole(a)?, &number(&power.into())?.0])?,
                Node::Call(function, a) => call(
                    Function::NAMED.iter().find(|named| named.1 == function)?.0,
                    &[&whole(a)?],
                )?,
                Node::Choice(_) | Node::Defined(..) => return None,
            };
            Some(spelt).filter(|(text, _)| text.len() <= LONGEST)
        });
        Some(spelt?.0)
    }
}
