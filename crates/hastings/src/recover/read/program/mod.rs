//! Follows the arithmetic of pasted code, whatever its language, into a graph of sums and products.
//!
//! Nothing is ever refused: what is not understood becomes an unknown value.

mod calls;

use std::collections::HashMap;

use super::lists::{factorial, is_type};
use super::number::Number;
use super::tokens::Tokens;
use crate::real::Exact;

const MOST_NESTING: usize = 150;
const MOST_NODES: usize = 6000;

/// Operands are the indices of earlier nodes.
pub(in crate::recover) enum Node {
    Constant(Box<Number>),
    Unknown,
    Sum(usize, usize),
    Product(usize, usize),
    Negation(usize),
}

struct Parser<'a> {
    tokens: &'a Tokens,
    at: usize,
    depth: usize,
    nodes: Vec<Node>,
    names: HashMap<String, usize>,
}

pub(super) fn follow(tokens: &Tokens) -> Vec<Node> {
    let parser = |nodes, names| Parser { tokens, at: 0, depth: 0, nodes, names };
    let mut first = parser(Vec::new(), HashMap::new());
    first.statements();
    // Constants may be defined below the code that uses them.
    let mut constants: Vec<_> = first
        .names
        .iter()
        .filter_map(|(name, &node)| Some((name, first.constant(node)?)))
        .collect();
    constants.sort_by_key(|(name, _)| *name);
    let names =
        constants.iter().enumerate().map(|(node, (name, _))| ((*name).clone(), node)).collect();
    let nodes =
        constants.iter().map(|(_, number)| Node::Constant(Box::new((*number).clone()))).collect();
    let mut second = parser(nodes, names);
    second.statements();
    second.nodes
}

/// The sum of two constants, of which at most one was fitted.
pub(super) fn sum(a: &Number, b: &Number) -> Option<Number> {
    match (a.is_round(), b.is_round()) {
        (true, true) => {
            Number::computed(&(&a.value + &b.value), a.place.min(b.place), a.line.max(b.line))
        }
        (false, true) => Some(a.clone().added(&b.value)),
        (true, false) => sum(b, a),
        (false, false) => None,
    }
}

/// The product of two constants, of which at most one was fitted.
pub(super) fn product(a: &Number, b: &Number) -> Option<Number> {
    match (a.is_round(), b.is_round()) {
        _ if a.value.size() + b.value.size() > 4000 => None,
        _ if b.value == Exact::ONE && b.is_round() && a.place != Number::NOWHERE => Some(a.clone()),
        _ if a.value == Exact::ONE && a.is_round() => Some(b.clone()),
        (true, true) => {
            Number::computed(&(&a.value * &b.value), a.place.min(b.place), a.line.max(b.line))
        }
        (false, true) => (!b.value.is_zero()).then(|| a.clone().times(&b.value)),
        (true, false) => product(b, a),
        (false, false) => None,
    }
}

/// Whether a name after a number multiplies it, as in `0.5t`, or in the `0.5x3` of a spreadsheet.
fn is_factor(name: &str) -> bool {
    name.len() == 1 || name.strip_prefix('x').is_some_and(|power| power.parse::<u8>().is_ok())
}

impl Parser<'_> {
    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn push_constant(&mut self, number: Option<Number>) -> usize {
        self.push(number.map_or(Node::Unknown, |number| Node::Constant(Box::new(number))))
    }

    fn constant(&self, node: usize) -> Option<&Number> {
        if let Node::Constant(number) = &self.nodes[node] { Some(number) } else { None }
    }

    fn eat(&mut self, marks: &str) -> bool {
        let found = self.tokens.has(self.at, marks);
        self.at += if found { marks.len() } else { 0 };
        found
    }

    fn add(&mut self, a: usize, b: usize) -> usize {
        match self.constant(a).zip(self.constant(b)) {
            Some((a, b)) => self.push_constant(sum(a, b)),
            None => self.push(Node::Sum(a, b)),
        }
    }

    fn subtract(&mut self, a: usize, b: usize) -> usize {
        let negated = self.negate(b);
        self.add(a, negated)
    }

    fn negate(&mut self, a: usize) -> usize {
        match self.constant(a) {
            Some(number) => self.push_constant(Some(number.clone().negated())),
            None => self.push(Node::Negation(a)),
        }
    }

    fn multiply(&mut self, a: usize, b: usize) -> usize {
        match self.constant(a).zip(self.constant(b)) {
            Some((a, b)) => self.push_constant(product(a, b)),
            None => self.push(Node::Product(a, b)),
        }
    }

    fn divide(&mut self, a: usize, b: usize) -> usize {
        let divisor =
            self.constant(b).filter(|number| number.value.is_integer() && !number.value.is_zero());
        let inverse = divisor.and_then(|number| {
            Number::computed(&(Exact::ONE / &number.value), number.place, number.line)
        });
        let inverse = self.push_constant(inverse);
        // The 17 of 17/315 is as exact as the 315.
        let whole =
            self.constant(a).filter(|number| number.value.is_integer() && number.float.abs() < 1e4);
        let a = match whole {
            Some(number) => {
                self.push_constant(Number::computed(&number.value, number.place, number.line))
            }
            None => a,
        };
        self.multiply(a, inverse)
    }

    fn raise(&mut self, base: usize, exponent: usize) -> usize {
        match self.constant(exponent).and_then(|number| number.value.to_i64()) {
            Some(power @ 1..=200) => self.power(base, power as u32),
            Some(0) => self.push_constant(Number::computed(&Exact::ONE, Number::NOWHERE, 0)),
            _ => self.push(Node::Unknown),
        }
    }

    fn power(&mut self, base: usize, power: u32) -> usize {
        if power <= 1 {
            return base;
        }
        let root = self.power(base, power / 2);
        let square = self.multiply(root, root);
        if power % 2 == 1 { self.multiply(square, base) } else { square }
    }

    fn statements(&mut self) {
        while self.at < self.tokens.0.len() && self.nodes.len() < MOST_NODES {
            let start = self.at;
            if self.assignment().is_none() {
                self.at = start;
                self.expression();
            }
            self.at = self.at.max(start + 1);
        }
    }

    /// A name with its subscript, if that is a plain number.
    fn variable(&mut self) -> Option<String> {
        let name = self.tokens.name(self.at)?;
        self.at += 1;
        let closed =
            |open, close| self.tokens.has(self.at, open) && self.tokens.has(self.at + 2, close);
        let index = self.tokens.count(self.at + 1);
        let element = index.map(|index| format!("{name}[{index}]"));
        let known = element.as_ref().is_some_and(|element| self.names.contains_key(element));
        let assigned = self.tokens.has(self.at + 3, "=");
        match element.filter(|_| closed("[", "]") || (closed("(", ")") && (known || assigned))) {
            Some(element) => {
                self.at += 3;
                Some(element)
            }
            None => Some(name.to_owned()),
        }
    }

    fn assignment(&mut self) -> Option<()> {
        let defined = self.tokens.name(self.at) == Some("define");
        self.at += usize::from(defined);
        let name = self.variable()?;
        self.eat("[]");
        if self.tokens.has(self.at, ":") && !self.tokens.has(self.at, ":=") {
            let equals = (self.at..self.at + 9).take_while(|&at| self.tokens.continues_line(at));
            self.at = equals.into_iter().find(|&at| self.tokens.has(at, "="))?;
        }
        let operator =
            ["+=", "-=", "*=", ":=", "<-", "==", "="].into_iter().find(|marks| self.eat(marks));
        if operator == Some("==") || (operator.is_none() && !defined) {
            return None;
        }
        if self.eat("{") || self.eat("[") {
            let array = name.split('[').next().unwrap_or(&name);
            for index in 0.. {
                let Some(element) = self.expression() else { break };
                self.names.insert(format!("{array}[{index}]"), element);
                if !self.eat(",") {
                    break;
                }
            }
            return Some(());
        }
        let value = self.expression()?;
        let value = match operator {
            Some(marks @ ("+=" | "-=" | "*=")) => {
                let old = self.look_up(&name);
                match marks {
                    "+=" => self.add(old, value),
                    "-=" => self.subtract(old, value),
                    _ => self.multiply(old, value),
                }
            }
            _ => value,
        };
        // What follows a question mark or a comparison is not the value.
        let cut_short = self.tokens.mark(self.at).is_some_and(|mark| b"?<>|".contains(&mark));
        let value = if cut_short { self.push(Node::Unknown) } else { value };
        self.names.insert(name, value);
        Some(())
    }

    fn look_up(&mut self, name: &str) -> usize {
        if let Some(&node) = self.names.get(name) {
            return node;
        }
        // Left undefined, x2, xx and x_sq are taken at their word.
        let (stem, rest) = name.split_at(1);
        let power = match rest.trim_start_matches('_') {
            "sq" | "sqr" | "squared" | "Sq" | "Squared" => Some(2),
            rest if rest == stem => Some(2),
            rest => rest
                .parse()
                .ok()
                .filter(|power| (2..=16).contains(power) && "xyzrtuwXYZ".contains(stem)),
        };
        let node = match power {
            Some(power) => {
                let base = self.look_up(stem);
                self.power(base, power)
            }
            None => self.push(Node::Unknown),
        };
        self.names.insert(name.to_owned(), node);
        node
    }

    /// Whether the operator `mark` comes next, and is not the start of `+=` or `++`.
    fn operator(&mut self, mark: &str) -> bool {
        let compound = self.tokens.has(self.at + 1, "=") || self.tokens.has(self.at, "->");
        !compound && self.nodes.len() < MOST_NODES && self.eat(mark)
    }

    fn expression(&mut self) -> Option<usize> {
        let mut total = self.term()?;
        loop {
            // A fixed-point product is shifted back to the scale of its factors.
            if self.tokens.has(self.at, ">>") && self.tokens.mark(self.at + 2).is_none() {
                self.at += 3;
                continue;
            }
            let minus = self.operator("-");
            let Some(term) = (minus || self.operator("+")).then(|| self.term()).flatten() else {
                return Some(total);
            };
            total = if minus { self.subtract(total, term) } else { self.add(total, term) };
        }
    }

    fn term(&mut self) -> Option<usize> {
        let mut total = self.signed()?;
        loop {
            let over = self.operator("/");
            let side_by_side = self.constant(total).is_some()
                && self.tokens.continues_line(self.at)
                && self.tokens.name(self.at).is_some_and(is_factor)
                && !self.tokens.has(self.at + 1, "=");
            let Some(factor) =
                (over || side_by_side || self.operator("*")).then(|| self.signed()).flatten()
            else {
                return Some(total);
            };
            total = if over { self.divide(total, factor) } else { self.multiply(total, factor) };
        }
    }

    fn signed(&mut self) -> Option<usize> {
        if self.depth >= MOST_NESTING {
            return None;
        }
        self.depth += 1;
        let value = if self.operator("-") {
            self.signed().map(|value| self.negate(value))
        } else if self.operator("+") {
            self.signed()
        } else {
            self.atom().map(|atom| self.suffixes(atom))
        };
        self.depth -= 1;
        value
    }

    fn suffixes(&mut self, mut value: usize) -> usize {
        loop {
            let member = [".", "->", "::"].into_iter().find(|marks| {
                self.tokens.has(self.at, marks) && self.tokens.name(self.at + marks.len()).is_some()
            });
            value = if self.eat("^") || self.eat("**") || self.eat(".^") {
                let braced = self.eat("{");
                let exponent = self.signed().unwrap_or(value);
                self.at += usize::from(braced);
                self.raise(value, exponent)
            } else if let Some(marks) = member {
                self.at += marks.len();
                let name = self.variable().unwrap_or_default();
                let named = matches!(self.nodes[value], Node::Unknown) && self.is_module(marks);
                if self.eat("(") {
                    self.call(&name, (!named).then_some(value))
                } else {
                    self.look_up(&name)
                }
            } else if self.tokens.name(self.at) == Some("as") {
                self.at += 2;
                value
            } else if self.tokens.has(self.at, "!") && !self.tokens.has(self.at, "!=") {
                let count = self.tokens.count(self.at - 1).zip(self.constant(value));
                let number = count
                    .and_then(|(count, at)| Number::computed(&factorial(count), at.place, at.line));
                self.at += 1;
                self.push_constant(number)
            } else {
                return value;
            };
        }
    }

    /// Whether the member just read belongs to a module, as in `Math.fma`, and not to a value.
    fn is_module(&self, marks: &str) -> bool {
        let owner = self.at.checked_sub(2 + marks.len()).and_then(|at| self.tokens.name(at));
        marks == "::"
            || owner.is_some_and(|name| {
                ["math", "mathf", "np", "numpy"].contains(&&*name.to_lowercase())
            })
    }

    fn atom(&mut self) -> Option<usize> {
        if let Some(number) = self.tokens.number(self.at) {
            self.at += 1;
            return Some(self.push_constant(Some(number.clone())));
        }
        if self.eat("(") {
            let words =
                (self.at..).take_while(|&at| self.tokens.name(at).is_some_and(is_type)).count();
            if words > 0 && self.tokens.has(self.at + words, ")") {
                self.at += words + 1;
                return self.signed();
            }
            let inner = self.expression();
            return if self.eat(")") { inner } else { None };
        }
        let name = self.variable()?;
        if self.tokens.has(self.at, "<") && self.tokens.has(self.at + 2, ">(") {
            self.at += 3;
        }
        let keyword = ["return", "if", "while"].contains(&&*name);
        if keyword || !self.tokens.continues_line(self.at) || !self.eat("(") {
            return (!keyword).then(|| self.look_up(&name));
        }
        Some(self.call(&name, None))
    }
}
