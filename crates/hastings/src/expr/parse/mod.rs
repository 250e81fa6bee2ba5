//! The grammar of formulas.
//!
//! ```text
//! choice  = sum [ compare sum ? choice : choice | if test else choice ]
//! test    = sum compare sum
//! sum     = product { (+ | -) product }
//! product = signed { [* | /] signed }
//! signed  = { + | - } power
//! power   = atom [ ^ signed ]
//! ```

mod forms;

use std::ops::Range;

use super::Expr;
use super::graph::{Graph, Node, Operator};
use super::lex::{Token, tokens};
use super::names::{self, Callee};
use crate::real::{Exact, Function};
use crate::{Error, Result};

const LONGEST: usize = 10_000;
const DEEPEST: usize = 200;

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Token, Range<usize>)>,
    next: usize,
    depth: usize,
    graph: Graph,
    /// The inverses and integrals so far.
    definitions: usize,
    variable_allowed: bool,
    variable: Option<(String, Range<usize>)>,
}

/// Reads `text[part]`.
pub(super) fn formula(text: &str, part: Range<usize>, variable_allowed: bool) -> Result<Expr> {
    if text[part.clone()].chars().nth(LONGEST).is_some() {
        return Err(Error::limit(format!(
            "the formula is longer than the limit of {LONGEST} characters"
        ))
        .with_help("shorten it, or fit a table of its values with --data"));
    }
    let tokens = tokens(text, part.clone())?;
    // Pass over a heading such as `y =` or `f(x) =`.
    let next = match tokens.iter().map(|(token, _)| token).take(5).collect::<Vec<_>>()[..] {
        [Token::Name(_), Token::Sign('='), ..] => 2,
        [Token::Name(_), Token::Sign('('), Token::Name(_), Token::Sign(')'), Token::Sign('=')] => 5,
        _ => 0,
    };
    let shown =
        text[tokens[next].1.start..part.end].split_whitespace().collect::<Vec<_>>().join(" ");
    let mut parser = Parser {
        text,
        tokens,
        next,
        depth: 0,
        graph: Graph::default(),
        definitions: 0,
        variable_allowed,
        variable: None,
    };
    let root = parser.choice()?;
    match parser.peek() {
        Token::End => Ok(parser.graph.formula(root, &shown)),
        Token::Sign(')') => {
            Err(parser
                .error("this bracket closes nothing", "remove it, or add the ( that it closes"))
        }
        _ => Err(parser.unexpected()),
    }
}

/// Reads `text[part]`, which must have a value.
pub(super) fn constant(text: &str, part: Range<usize>) -> Result<Expr> {
    let constant = formula(text, part.clone(), false)?;
    let value = constant.value(64);
    if !value.is_finite() {
        let error = Error::bad_input(format!("{constant} is undefined, or too large"));
        return Err(error.with_help("give a finite real number").with_place(text, part));
    } else if !value.contains_zero() && value.mag().exponent().abs() > 1 << 16 {
        let error = Error::limit(format!(
            "{constant} is beyond the limit of 2^±65536 on the size of numbers"
        ));
        return Err(error.with_help("rescale the problem").with_place(text, part));
    }
    Ok(constant)
}

impl Parser<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.next].0
    }

    fn place(&self) -> Range<usize> {
        self.tokens[self.next].1.clone()
    }

    fn eat(&mut self, sign: char) -> bool {
        let found = *self.peek() == Token::Sign(sign);
        self.next += usize::from(found);
        found
    }

    fn error_at(
        &self,
        place: Range<usize>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Error {
        Error::bad_input(message).with_help(help).with_place(self.text, place)
    }

    fn error(&self, message: impl Into<String>, help: impl Into<String>) -> Error {
        self.error_at(self.place(), message, help)
    }

    fn unexpected(&self) -> Error {
        let help = match self.peek() {
            Token::End => {
                return self.error(
                    "the formula ends too soon",
                    "a number, x, a function or a bracket must come here",
                );
            }
            Token::Sign(',') => "write decimals with a point, as in 0.5",
            Token::Compare(_) | Token::Sign('?' | ':') | Token::If | Token::Else => {
                "write a condition as in x < 0 ? 0 : x"
            }
            Token::Number(_) => "put an operator such as * before it",
            _ => "remove it, or add what is missing before it",
        };
        self.error(format!("`{}` is out of place", &self.text[self.place()]), help)
    }

    fn binary(&mut self, operator: Operator, left: usize, right: usize) -> usize {
        self.graph.push(Node::Binary(operator, left, right))
    }

    fn number(&mut self, value: impl Into<Exact>) -> usize {
        self.graph.push(Node::Number(value.into()))
    }

    fn sum(&mut self) -> Result<usize> {
        let mut sum = self.product()?;
        loop {
            let operator = match self.peek() {
                Token::Sign('+') => Operator::Add,
                Token::Sign('-') => Operator::Sub,
                _ => return Ok(sum),
            };
            self.next += 1;
            let term = self.product()?;
            sum = self.binary(operator, sum, term);
        }
    }

    fn product(&mut self) -> Result<usize> {
        let (mut product, mut last) = (self.signed()?, Operator::Mul);
        loop {
            last = match self.peek() {
                Token::Sign('*') => Operator::Mul,
                Token::Sign('/') => Operator::Div,
                Token::Name(_) | Token::Sign('(' | '√') if last == Operator::Div => {
                    let help = "write a/(b*c) to divide by it, or a/b*c to multiply";
                    return Err(self.error(
                        "it is not clear whether this factor is part of the divisor",
                        help,
                    ));
                }
                Token::Name(_) | Token::Sign('(' | '√') => {
                    self.next -= 1;
                    Operator::Mul
                }
                _ => return Ok(product),
            };
            self.next += 1;
            let factor = self.signed()?;
            product = self.binary(last, product, factor);
        }
    }

    /// Counts one more level of nesting. Every cycle of the grammar passes through here.
    fn descend(&mut self) -> Result<()> {
        if self.depth > DEEPEST {
            let error = Error::limit(format!(
                "the formula is nested deeper than the limit of {DEEPEST} levels"
            ));
            return Err(error.with_help("write it with fewer brackets"));
        }
        self.depth += 1;
        Ok(())
    }

    fn signed(&mut self) -> Result<usize> {
        self.descend()?;
        let value = if self.eat('-') {
            let operand = self.signed()?;
            self.graph.push(Node::Neg(operand))
        } else if self.eat('+') {
            self.signed()?
        } else if self.eat('√') {
            let operand = self.signed()?;
            self.graph.push(Node::Call(Function::Sqrt, operand))
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(value)
    }

    fn power(&mut self) -> Result<usize> {
        let base = self.atom()?;
        let exponent = match self.peek().clone() {
            Token::Raised(power) => {
                self.next += 1;
                self.number(power)
            }
            _ if self.eat('^') => self.signed()?,
            _ => return Ok(base),
        };
        Ok(self.binary(Operator::Pow, base, exponent))
    }

    fn atom(&mut self) -> Result<usize> {
        let (token, place) = self.tokens[self.next].clone();
        if !matches!(token, Token::Number(_) | Token::Name(_) | Token::Sign('(' | '|')) {
            return Err(self.unexpected());
        }
        self.next += 1;
        match token {
            Token::Number(value) => Ok(self.number(value)),
            Token::Name(name) => self.name(name, place),
            Token::Sign('|') => {
                let inner = self.sum()?;
                self.close('|', place)?;
                Ok(self.graph.push(Node::Call(Function::Abs, inner)))
            }
            _ => {
                let inner = self.choice()?;
                self.close(')', place)?;
                Ok(inner)
            }
        }
    }

    fn close(&mut self, sign: char, opened: Range<usize>) -> Result<()> {
        match self.peek() {
            Token::End => Err(self.error_at(
                opened,
                "this bracket is never closed",
                format!("add the {sign} that closes it"),
            )),
            _ => self.eat(sign).then_some(()).ok_or_else(|| self.unexpected()),
        }
    }

    fn name(&mut self, name: String, place: Range<usize>) -> Result<usize> {
        let called = *self.peek() == Token::Sign('(');
        match (name.as_str(), names::callee(&name)) {
            ("pi" | "m_pi", _) => Ok(self.graph.push(Node::Pi)),
            ("e" | "m_e", _) => {
                let one = self.number(1);
                Ok(self.graph.push(Node::Call(Function::Exp, one)))
            }
            (_, Some(Callee::Where)) if called => self.selection(),
            (_, Some(callee @ (Callee::Inverse | Callee::Integral))) if called => {
                self.definition(callee, place)
            }
            (_, Some(callee)) if called => self.call(callee, &name, place),
            (_, Some(_)) => {
                let help = format!("write {name}(x), and its square as {name}(x)^2");
                Err(self.error_at(place, format!("{name} needs its argument in brackets"), help))
            }
            (_, None) => self.variable(name, place, called),
        }
    }

    fn variable(&mut self, name: String, place: Range<usize>, called: bool) -> Result<usize> {
        let known =
            name == "x" || self.variable.as_ref().is_some_and(|(variable, _)| *variable == name);
        let suggestion = if known { None } else { names::suggestion(&name, called) };
        if called && !known {
            let help = suggestion.unwrap_or_else(names::all_functions);
            return Err(self.error_at(
                place,
                format!("there is no function called `{name}`"),
                help,
            ));
        } else if let Some(help) = suggestion {
            return Err(self.error_at(place, format!("`{name}` is not a known name"), help));
        } else if !self.variable_allowed {
            let help = "give a number, or a formula without a variable, such as pi/2";
            return Err(self.error_at(place, format!("`{name}` has no value here"), help));
        }
        let (first, first_place) =
            self.variable.get_or_insert_with(|| (name.clone(), place.clone())).clone();
        if first != name {
            let (odd, place) = if name == "x" { (&first, first_place) } else { (&name, place) };
            let message = format!("the formula has two variables, `{first}` and `{name}`");
            return Err(self.error_at(place, message, format!("put a number in place of `{odd}`")));
        }
        Ok(self.graph.push(Node::X))
    }

    fn call(&mut self, callee: Callee, name: &str, place: Range<usize>) -> Result<usize> {
        let opened = self.place();
        self.next += 1;
        let mut arguments = vec![self.choice()?];
        while self.eat(',') {
            arguments.push(self.choice()?);
        }
        self.close(')', opened)?;
        Ok(match (callee, &arguments[..]) {
            (Callee::Plain(function), &[a]) => self.graph.push(Node::Call(function, a)),
            (Callee::Reciprocal(function), &[a]) => {
                let (one, divisor) = (self.number(1), self.graph.push(Node::Call(function, a)));
                self.binary(Operator::Div, one, divisor)
            }
            (Callee::Pow, &[a, b]) => self.binary(Operator::Pow, a, b),
            (Callee::Max, &[a, b]) => self.binary(Operator::Max, a, b),
            (Callee::Min, &[a, b]) => {
                let [a, b] = [a, b].map(|operand| self.graph.push(Node::Neg(operand)));
                let greater = self.binary(Operator::Max, a, b);
                self.graph.push(Node::Neg(greater))
            }
            (Callee::Hypot, &[a, b]) => {
                let (a, b) = (self.graph.push(Node::Powi(a, 2)), self.graph.push(Node::Powi(b, 2)));
                let sum = self.binary(Operator::Add, a, b);
                self.graph.push(Node::Call(Function::Sqrt, sum))
            }
            (Callee::Plain(_) | Callee::Reciprocal(_), _) => {
                let help = if name == "log" {
                    "write log(x)/log(b) for base b"
                } else {
                    "write decimals with a point, as in 0.5"
                };
                return Err(self.error_at(place, format!("{name} takes one argument"), help));
            }
            _ => {
                return Err(self.error_at(
                    place,
                    format!("{name} takes two arguments"),
                    format!("write {name}(a, b)"),
                ));
            }
        })
    }
}
