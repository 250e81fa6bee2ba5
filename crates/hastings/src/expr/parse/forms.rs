//! The forms whose parts are not plain values: conditions, inverses and integrals.

use std::ops::Range;
use std::sync::Arc;

use super::Parser;
use crate::expr::choice::{Choice, Comparison};
use crate::expr::defined::Defined;
use crate::expr::graph::{Node, Operator};
use crate::expr::integral::Integral;
use crate::expr::inverse::Inverse;
use crate::expr::lex::{Token, joined};
use crate::expr::names::Callee;
use crate::expr::{Expr, Interval};
use crate::{Error, Result};

/// The limits on inverses and integrals: in all, and within one another.
const MOST_DEFINITIONS: usize = 8;
const DEEPEST_DEFINITION: usize = 2;

/// A comparison, and the node of its gap.
type Test = (Comparison, usize);

impl Parser<'_> {
    pub(super) fn choice(&mut self) -> Result<usize> {
        let (test, then) = if let Some(test) = self.bracketed_test()? {
            (test, None)
        } else {
            let first = self.sum()?;
            match self.peek() {
                Token::Compare(_) => (self.comparison(first)?, None),
                Token::If => {
                    self.next += 1;
                    (self.test()?, Some(first))
                }
                _ => return Ok(first),
            }
        };
        self.descend()?;
        let (then, separator, example) = match then {
            Some(then) => (then, Token::Else, "0 if x < 0 else x"),
            None => {
                self.expect(&Token::Sign('?'), "x < 0 ? 0 : x")?;
                (self.choice()?, Token::Sign(':'), "x < 0 ? 0 : x")
            }
        };
        self.expect(&separator, example)?;
        let otherwise = self.choice()?;
        self.depth -= 1;
        Ok(self.choose(test, then, otherwise))
    }

    fn choose(&mut self, (comparison, gap): Test, then: usize, otherwise: usize) -> usize {
        self.graph.push(Node::Choice(Choice { comparison, gap, then, otherwise }))
    }

    fn expect(&mut self, token: &Token, example: &str) -> Result<()> {
        if self.peek() != token {
            let message =
                "a condition needs a value for when it holds, and one for when it does not";
            return Err(self.error(message, format!("write it like {example}")));
        }
        self.next += 1;
        Ok(())
    }

    fn test(&mut self) -> Result<Test> {
        match self.bracketed_test()? {
            Some(test) => Ok(test),
            None => self.sum().and_then(|left| self.comparison(left)),
        }
    }

    /// A test in brackets of its own, as in `(x < 0) ? 0 : x`.
    fn bracketed_test(&mut self) -> Result<Option<Test>> {
        let (mut depth, mut compares) = (0, false);
        for (token, _) in &self.tokens[self.next..] {
            match token {
                Token::Sign('(') => depth += 1,
                Token::Sign(')') if depth > 1 => depth -= 1,
                Token::Compare(_) if depth == 1 => compares = true,
                Token::Sign('?') | Token::If if depth == 1 => return Ok(None),
                Token::Sign(')') => break,
                _ if depth == 0 => break,
                _ => {}
            }
        }
        if !compares {
            return Ok(None);
        }
        let opened = self.place();
        self.next += 1;
        self.descend()?;
        let test = self.test()?;
        self.depth -= 1;
        self.close(')', opened)?;
        Ok(Some(test))
    }

    /// The rest of a test, after its left side.
    fn comparison(&mut self, left: usize) -> Result<Test> {
        let Token::Compare(comparison) = *self.peek() else {
            return Err(
                self.error("a comparison must come here", "use one of < <= > >=, as in x < 0")
            );
        };
        self.next += 1;
        let right = self.sum()?;
        if matches!(self.peek(), Token::Compare(_) | Token::Sign('|')) {
            return Err(joined(self.text, self.place()));
        }
        // With the constant on the right, `1 > x` and `x < 1` have the same gap.
        Ok(match self.graph.formula(left, "").is_constant() {
            true => (comparison.mirrored(), self.binary(Operator::Sub, right, left)),
            false => (comparison, self.binary(Operator::Sub, left, right)),
        })
    }

    /// The brackets of `where(C, A, B)`.
    pub(super) fn selection(&mut self) -> Result<usize> {
        let opened = self.place();
        self.next += 1;
        let (test, mut values) = (self.test()?, [0; 2]);
        for value in &mut values {
            self.expect(&Token::Sign(','), "where(x < 0, 0, x)")?;
            *value = self.choice()?;
        }
        self.close(')', opened)?;
        Ok(self.choose(test, values[0], values[1]))
    }

    /// The brackets of `inverse(F, A, B)` or `integral(F, A)`.
    pub(super) fn definition(&mut self, callee: Callee, name: Range<usize>) -> Result<usize> {
        let (opened, mut arguments) = (self.place(), Vec::new());
        self.next += 1;
        while arguments.is_empty() || self.eat(',') {
            let start = self.place().start;
            let root = self.choice()?;
            let words: Vec<&str> =
                self.text[start..self.place().start].split_whitespace().collect();
            arguments.push(self.graph.formula(root, &words.join(" ")));
        }
        let place = name.start..self.place().end;
        self.close(')', opened)?;
        self.definitions += 1;
        if self.definitions > MOST_DEFINITIONS || arguments[0].nesting() >= DEEPEST_DEFINITION {
            let message = format!(
                "the formula passes the limit of {MOST_DEFINITIONS} inverses and integrals, nested {DEEPEST_DEFINITION} deep"
            );
            return Err(Error::limit(message)
                .with_help("fit the inner one first, and use that fit")
                .with_place(self.text, place));
        }
        let is_number = |value: &Expr| value.is_constant() && value.value(64).is_finite();
        let (defined, is_negated) = match (callee, &arguments[..]) {
            _ if !self.variable_allowed => {
                return Err(self.error_at(
                    place,
                    "this is a function, and has no value here",
                    "give a number",
                ));
            }
            (Callee::Inverse, [body, start, end]) if is_number(start) && is_number(end) => {
                let inverse = Interval::new(start.clone(), end.clone())
                    .and_then(|interval| Inverse::new(body.clone(), interval));
                let (inverse, falls) =
                    inverse.map_err(|error| error.with_place(self.text, place))?;
                (Defined::Inverse(inverse.into()), falls)
            }
            (Callee::Integral, [body, from]) if is_number(from) => {
                (Defined::Integral(Integral::new(body.clone(), from.clone()).into()), false)
            }
            (Callee::Inverse, _) => {
                let help = "write inverse(x*exp(x), 0, 2) for the t in 0:2 at which t*exp(t) is x";
                return Err(self.error_at(place, "inverse takes a formula and two numbers", help));
            }
            _ => {
                let help = "write integral(exp(-x^2), 0) for the integral from 0 to x";
                return Err(self.error_at(place, "integral takes a formula and a number", help));
            }
        };
        let x = self.graph.push(Node::X);
        let argument = if is_negated { self.graph.push(Node::Neg(x)) } else { x };
        Ok(self.graph.push(Node::Defined(Arc::new(defined), argument)))
    }
}
