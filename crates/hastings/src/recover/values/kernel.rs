//! The polynomials and rational functions inside a program, with their numbers as they are written.

use std::collections::{BTreeSet, HashMap};

use crate::expr::Operator;
use crate::read::{Code, Real};
use crate::real::{Dense, Exact};
use crate::recover::read::{List, Node, Notation, Number, polynomials};
use crate::routine::{Op, Program, Type, Value};

/// A longer stretch of arithmetic is no kernel.
const MOST_STEPS: usize = 200;
const MOST_NODES: usize = 3000;

/// Plain arithmetic on one variable.
#[derive(Clone, Default)]
pub(super) struct Kernel {
    pub numbers: Vec<Number>,
    steps: Vec<Step>,
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Variable,
    Number(usize),
    Whole(i64),
    Binary(Operator, usize, usize),
}

impl Kernel {
    pub fn push(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    pub fn number(&mut self, number: Number) -> usize {
        let same = |known: &Number| known.place == number.place && known.value == number.value;
        let at = self.numbers.iter().position(same).unwrap_or_else(|| {
            self.numbers.push(number);
            self.numbers.len() - 1
        });
        self.push(Step::Number(at))
    }

    pub fn values(&self, arguments: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.steps.len()];
        let value = |&x: &f64| {
            for (at, step) in self.steps.iter().enumerate() {
                values[at] = match *step {
                    Step::Variable => x,
                    Step::Number(number) => self.numbers[number].float,
                    Step::Whole(number) => number as f64,
                    Step::Binary(Operator::Add, a, b) => values[a] + values[b],
                    Step::Binary(Operator::Sub, a, b) => values[a] - values[b],
                    Step::Binary(Operator::Mul, a, b) => values[a] * values[b],
                    Step::Binary(_, a, b) => values[a] / values[b],
                };
            }
            values[values.len() - 1]
        };
        arguments.iter().map(value).collect()
    }

    /// The numerator and the denominator, with these values for the numbers.
    pub fn fraction(&self, numbers: &[Exact]) -> Option<[Dense; 2]> {
        let mut reals: Vec<Real> = Vec::new();
        for step in &self.steps {
            let real = match *step {
                Step::Variable => Real::variable(),
                Step::Number(number) => Real::constant(numbers[number].clone()),
                Step::Whole(number) => Real::constant(Exact::ratio(number, 1)),
                Step::Binary(operator, a, b) => reals[a].combine(operator, &reals[b])?,
            };
            reals.push(Some(real).filter(|real| matches!(real, Real::Fraction(..)))?);
        }
        if let Real::Fraction(above, below) = reals.pop()? { Some([above, below]) } else { None }
    }

    pub fn exact_numbers(&self) -> Vec<Exact> {
        self.numbers.iter().map(|number| number.value.clone()).collect()
    }

    /// The arithmetic that leads from `variable` to `root`, if nothing else enters it.
    pub fn of(code: &Code, root: Value, variable: Value) -> Option<Self> {
        let program = &code.program;
        let (mut needed, mut pending) = (BTreeSet::new(), vec![root]);
        while let Some(value) = pending.pop() {
            if needed.insert(value) && value != variable && program.constant(value).is_none() {
                pending.extend(is_arithmetic(program, value).then_some(&program[value].operands)?);
            }
            if needed.len() > MOST_STEPS {
                return None;
            }
        }
        let (mut kernel, mut places) = (Self::default(), HashMap::new());
        for value in needed {
            let operand = |at: usize| places[&program[value].operands[at]];
            let step = match program[value].op {
                _ if value == variable => Step::Variable,
                Op::Constant(bits) => {
                    places.insert(value, kernel.number(number(code, program[value].ty, bits)?));
                    continue;
                }
                Op::Add => Step::Binary(Operator::Add, operand(0), operand(1)),
                Op::Sub => Step::Binary(Operator::Sub, operand(0), operand(1)),
                Op::Mul => Step::Binary(Operator::Mul, operand(0), operand(1)),
                Op::Div => Step::Binary(Operator::Div, operand(0), operand(1)),
                Op::Fma => Step::Binary(
                    Operator::Add,
                    kernel.push(Step::Binary(Operator::Mul, operand(0), operand(1))),
                    operand(2),
                ),
                op => Step::Binary(
                    Operator::Mul,
                    operand(0),
                    kernel.push(Step::Whole(if op == Op::Neg { -1 } else { 1 })),
                ),
            };
            places.insert(value, kernel.push(step));
        }
        Some(kernel)
    }

    /// How many of its numbers say something.
    pub fn telling(&self) -> usize {
        self.numbers.iter().filter(|number| number.tells()).count()
    }
}

fn is_arithmetic(program: &Program, value: Value) -> bool {
    let step = &program[value];
    matches!(step.op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Fma | Op::Neg | Op::Convert)
        && step.ty.is_float()
        && program[step.operands[0]].ty.is_float()
}

/// A constant as the text has it, or else as the fraction or the decimal that it is.
fn number(code: &Code, ty: Type, bits: u64) -> Option<Number> {
    let (value, exact) = (ty.to_f64(bits), ty.decode(bits)?);
    let gives =
        |own: f64| [ty, Type::F32].iter().any(|ty| ty.to_f64(ty.nearest(own)) == value.abs());
    let literals = || code.literals.iter().map(|literal| (literal, literal.value.to_f64()));
    let literal =
        literals().find(|one| one.1 == value.abs()).or_else(|| literals().find(|one| gives(one.1)));
    let place = usize::MAX / 2 + (value.abs().to_bits() >> 34) as usize;
    let Some((literal, _)) = literal else {
        let narrow = if f64::from(value as f32) == value { Type::F32 } else { ty };
        let (size, unit) = (exact.abs(), narrow.format().ulp(&exact.abs()));
        let simplest =
            (size > unit).then(|| Exact::simplest_between(&(&size - &unit), &(&size + &unit)));
        return match simplest.filter(|simplest| simplest.numerator() < Exact::ratio(20, 1)) {
            Some(simplest) => {
                Number::computed(&if value < 0.0 { -simplest } else { simplest }, place, 0)
            }
            None => Number::new(&narrow.show(narrow.nearest(value)), Notation::Decimal, place, 0),
        };
    };
    let notation =
        if literal.written.starts_with("0x") { Notation::Hexadecimal } else { Notation::Decimal };
    let number = Number::new(&literal.written, notation, literal.at, literal.line)?;
    Some(if value < 0.0 { number.negated() } else { number })
}

/// The nearest step through which all that varies in `root` passes, if arithmetic leads from it.
fn variable(program: &Program, root: Value) -> Option<Value> {
    let mut front = BTreeSet::from([root]);
    for _ in 0..MOST_STEPS {
        let last = front.pop_last().filter(|&last| is_arithmetic(program, last))?;
        front.extend(
            program[last].operands.iter().filter(|&&operand| program.constant(operand).is_none()),
        );
        if front.len() == 1 {
            return front.pop_last();
        }
    }
    None
}

/// The largest rational functions in a program.
pub(super) fn fractions(code: &Code) -> Vec<Kernel> {
    let program = &code.program;
    let mut found: Vec<Kernel> = Vec::new();
    let divides = |at: usize| {
        program.steps()[at].op == Op::Div
            && program.constant(program.steps()[at].operands[1]).is_none()
    };
    for root in (0..program.steps().len().min(MOST_NODES)).rev().map(Value) {
        let variable =
            variable(program, root).filter(|variable| (variable.0 + 1..=root.0).any(divides));
        let Some(kernel) = variable.and_then(|variable| Kernel::of(code, root, variable)) else {
            continue;
        };
        let has = |known: &Kernel, number: &Number| {
            known.numbers.iter().any(|own| own.place == number.place)
        };
        let is_new =
            !found.iter().any(|known| kernel.numbers.iter().all(|number| has(known, number)));
        if is_new
            && kernel.telling() >= 3
            && kernel.fraction(&kernel.exact_numbers()).is_some_and(|[_, below]| below.degree() > 1)
        {
            found.push(kernel);
        }
    }
    found
}

/// The polynomials in a program, as lists with their powers.
pub(super) fn polynomials(code: &Code) -> Vec<List> {
    let (mut nodes, mut places): (Vec<Node>, Vec<usize>) = (Vec::new(), Vec::new());
    for (at, step) in code.program.steps().iter().enumerate().take(MOST_NODES) {
        let operand = |at: usize| places[step.operands[at].0];
        let mut push = |node: Node| {
            nodes.push(node);
            nodes.len() - 1
        };
        let constant = |number: Option<Number>| {
            number.map_or(Node::Unknown, |number| Node::Constant(number.into()))
        };
        let node = match step.op {
            Op::Constant(bits) if step.ty.is_float() => constant(number(code, step.ty, bits)),
            _ if !is_arithmetic(&code.program, Value(at)) => Node::Unknown,
            Op::Add => Node::Sum(operand(0), operand(1)),
            Op::Sub => Node::Sum(operand(0), push(Node::Negation(operand(1)))),
            Op::Mul => Node::Product(operand(0), operand(1)),
            Op::Fma => Node::Sum(push(Node::Product(operand(0), operand(1))), operand(2)),
            Op::Neg => Node::Negation(operand(0)),
            Op::Div => {
                let divisor = code
                    .program
                    .constant(step.operands[1])
                    .and_then(|bits| number(code, step.ty, bits));
                let whole =
                    divisor.filter(|divisor| divisor.value.is_integer() && divisor.float != 0.0);
                let inverse = whole.and_then(|whole| {
                    Number::computed(&(Exact::ONE / &whole.value), whole.place, whole.line)
                });
                if inverse.is_some() {
                    Node::Product(operand(0), push(constant(inverse)))
                } else {
                    Node::Unknown
                }
            }
            _ => {
                places.push(operand(0));
                continue;
            }
        };
        places.push(push(node));
    }
    polynomials::of_known(&nodes)
}
