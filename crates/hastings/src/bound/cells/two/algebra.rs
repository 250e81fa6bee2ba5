//! Following a few steps of arithmetic exactly, as polynomials in their inputs and their rounding errors.

use std::rc::Rc;

use super::super::datum::{Float, half_place, last_place};
use super::rules::{number, recovery, truncation};
use crate::bound::arithmetic::{Extended, Interval};
use crate::routine::{Op, Program, Type, Value};

/// The most terms of a polynomial.
const MOST_TERMS: usize = 200;

/// A sum of terms, each a sorted list of variables and a coefficient.
#[derive(Clone, Default)]
pub(super) struct Polynomial(Vec<(Vec<usize>, Interval)>);

impl Polynomial {
    fn plus(mut self, variables: Vec<usize>, coefficient: Interval) -> Self {
        match self.0.iter_mut().find(|(own, _)| *own == variables) {
            Some((_, own)) => *own = *own + coefficient,
            None => self.0.push((variables, coefficient)),
        }
        self.0.retain(|(_, coefficient)| !coefficient.is_zero());
        self
    }

    pub fn add(&self, other: &Self) -> Self {
        other.0.iter().fold(self.clone(), |sum, (variables, c)| sum.plus(variables.clone(), *c))
    }

    pub fn sub(&self, other: &Self) -> Self {
        other.0.iter().fold(self.clone(), |sum, (variables, c)| sum.plus(variables.clone(), -*c))
    }

    pub fn mul(&self, other: &Self) -> Self {
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        pairs.fold(Self::default(), |sum, ((a, c), (b, d))| {
            let mut variables = [&a[..], b].concat();
            variables.sort_unstable();
            sum.plus(variables, *c * *d)
        })
    }
}

/// A finite float.
#[derive(Clone)]
pub(super) struct Number {
    pub value: Polynomial,
    /// What it was before it was rounded.
    pub unrounded: Polynomial,
    pub range: Interval,
    /// It is a multiple of 2 to this power, and has at most so many significant bits.
    quantum: i64,
    digits: u32,
}

#[derive(Clone)]
pub(super) struct Algebra<'a> {
    program: &'a Program,
    ty: Type,
    /// The range of each variable.
    variables: Vec<Interval>,
    numbers: Vec<Option<Rc<Number>>>,
    /// A step that is taken to be in a range, so that nothing is learnt of inputs that put it outside.
    pub assumed: Option<(Value, Interval)>,
}

impl<'a> Algebra<'a> {
    /// Every step that is followed must be of the type `ty`.
    pub fn new(program: &'a Program, ty: Type) -> Self {
        Self {
            program,
            ty,
            variables: Vec::new(),
            numbers: vec![None; program.steps().len()],
            assumed: None,
        }
    }

    pub fn variable(&mut self, range: Interval) -> Polynomial {
        self.variables.push(range);
        match range.low == range.high {
            true => Polynomial::default().plus(Vec::new(), range),
            false => Polynomial(vec![(vec![self.variables.len() - 1], Interval::ONE)]),
        }
    }

    /// Makes a step any float in a range, or any whole number in it.
    pub fn give(&mut self, step: Value, range: Interval, is_whole: bool) -> Polynomial {
        let value = self.variable(range);
        let mut number = self.number(value.clone(), value.clone(), range);
        number.quantum = number.quantum.max(if is_whole { 0 } else { i64::MIN });
        self.numbers[step.0] = Some(Rc::new(number));
        value
    }

    pub fn range(&self, polynomial: &Polynomial) -> Interval {
        let term = |(variables, c): &(Vec<usize>, Interval)| {
            variables.iter().fold(*c, |product, &n| product * self.variables[n])
        };
        polynomial.0.iter().map(term).fold(Interval::ZERO, |sum, term| sum + term)
    }

    fn number(&self, value: Polynomial, unrounded: Polynomial, range: Interval) -> Number {
        // A magnitude that is lost as a double is among the subnormal numbers either way.
        let quantum = last_place(self.ty, range.mig().to_f64().min(self.ty.largest()));
        Number { value, unrounded, range, quantum, digits: self.ty.fraction_bits() + 1 }
    }

    pub fn follow(&mut self, value: Value) -> Option<Rc<Number>> {
        (self.program[value].ty == self.ty).then_some(())?;
        if self.numbers[value.0].is_none() {
            let number =
                self.work_out(value).filter(|number| number.value.0.len() <= MOST_TERMS)?;
            self.numbers[value.0] = Some(Rc::new(number));
        }
        self.numbers[value.0].clone()
    }

    fn work_out(&mut self, value: Value) -> Option<Number> {
        let (program, ty) = (self.program, self.ty);
        if let Some(x) = number(program, value) {
            let range = x.is_finite().then(|| Interval::new(x, x))?;
            let (value, Float { quantum, digits, .. }) = (self.variable(range), Float::constant(x));
            return Some(Number { unrounded: value.clone(), value, range, quantum, digits });
        } else if let Some((whole, dropped)) = truncation(program, value) {
            let whole = self.follow(whole)?;
            let lost = half_place(ty, whole.range.mag().to_f64()).scaled(i64::from(dropped) + 1);
            let lost = Interval::within(lost.min(whole.range.mag()));
            let value = whole.value.add(&self.variable(lost));
            let digits = ty.fraction_bits() + 1 - dropped;
            let quantum = last_place(ty, whole.range.mig().to_f64()) + i64::from(dropped);
            let range = (whole.range + lost).narrowed(Interval::within(whole.range.mag()));
            return Some(Number { unrounded: value.clone(), value, range, quantum, digits });
        }
        let (op, operands) = (program[value].op, &program[value].operands);
        let mut operand = |n: usize| self.follow(*operands.get(n).or(operands.last())?);
        let [a, b, c] = [operand(0)?, operand(1)?, operand(2)?];
        let (exact, range, quantum) = match op {
            Op::Neg => {
                let value = Polynomial::default().sub(&a.value);
                return Some(Number { unrounded: value.clone(), value, range: -a.range, ..*a });
            }
            Op::Add => (a.value.add(&b.value), a.range + b.range, a.quantum.min(b.quantum)),
            Op::Sub => (a.value.sub(&b.value), a.range - b.range, a.quantum.min(b.quantum)),
            Op::Mul => (a.value.mul(&b.value), a.range * b.range, a.quantum + b.quantum),
            Op::Fma => {
                let quantum = c.quantum.min(a.quantum + b.quantum);
                (a.value.mul(&b.value).add(&c.value), a.range * b.range + c.range, quantum)
            }
            _ => return None,
        };
        let range = range.narrowed(self.range(&exact));
        let assumed = self.assumed.filter(|(step, _)| *step == value).map(|(_, range)| range);
        let size = assumed.map_or(range.mag(), |assumed| assumed.mag().min(range.mag()));
        (range.mag() <= ty.largest().into()).then_some(())?;

        let is_recovered = recovery(program, value).is_some_and(|steps| {
            let [large, small] =
                steps.map(|step| self.numbers[step.0].as_ref().map(|number| number.range));
            large.zip(small).is_some_and(|(large, small)| large.mig() >= small.mag())
        });
        // If b is a multiple of q and |a - b| <= q/2, then a - b is a, or 0, or else a multiple of the
        // last place of a that is no larger than a.
        let is_rest = op == Op::Sub
            && b.quantum.abs() < 2000
            && size <= Extended::power_of_two(b.quantum - 1);
        let error = match op {
            _ if is_recovered || is_rest || quantum >= last_place(ty, size.to_f64()) => {
                Extended::ZERO
            }
            Op::Mul if a.digits + b.digits <= ty.fraction_bits() + 1 => half_place(ty, 0.0),
            // Either operand of a sum is a float.
            Op::Add | Op::Sub => {
                half_place(ty, size.to_f64()).min(a.range.mag()).min(b.range.mag())
            }
            _ => half_place(ty, size.to_f64()),
        };
        let error = Interval::within(error.min(range.mag()));
        let range = assumed.map_or(range + error, |assumed| assumed.narrowed(range + error));
        let rounded = exact.add(&self.variable(error));
        let number = self.number(rounded, exact, range);
        // Rounding only drops digits, so it leaves a multiple of what it was given.
        Some(Number { quantum: number.quantum.max(quantum), ..number })
    }
}
