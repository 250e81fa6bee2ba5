//! What a program computes when nothing is rounded.
//!
//! The interval is cut wherever a comparison turns or a whole part steps. On each stretch every
//! integer is then a constant, and the result is a plain formula. The cuts are points of their own,
//! since the code may treat them as it does neither side.

use std::cmp::Ordering;

use super::limits;
use crate::expr::{Expr, Operator};
use crate::real::{Ball, Dense, Exact, Rounding};
use crate::routine::{Call, Op, Program, Value, fold};

/// A fraction of a higher degree is kept as a formula, which is shorter.
const HIGHEST_DEGREE: usize = 64;
/// The steps that may be followed, over all stretches. One that adds to a formula counts for more.
const MOST_WORK: usize = 400_000;
const FORMULA_WORK: usize = 40;
const LARGEST_NUMBER: u64 = 20_000;
const BITS: u32 = 256;

/// A function of the argument.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Real {
    Fraction(Dense, Dense),
    Formula(Expr),
}

/// An open stretch, or a point if its ends are equal.
pub(super) struct Stretch {
    pub ends: [Exact; 2],
    pub value: Real,
}

/// Why a program has no formula.
pub(super) enum Inexact {
    /// It takes this exit at this argument.
    Exit(String, Exact),
    Because(&'static str),
    /// The stretch must be cut here.
    Cut(Exact),
}

const UNDECIDED: Inexact = Inexact::Because("it branches where no exact number marks the place");
const NOT_FINITE: Inexact = Inexact::Because("it computes with an infinity or a NaN");
const TOO_LONG: Inexact =
    Inexact::Because("it has too many steps or pieces to be followed exactly");

impl Real {
    pub fn constant(value: Exact) -> Self {
        Self::Fraction(Dense::term(value, 0), Dense::one())
    }

    pub fn variable() -> Self {
        Self::Fraction(Dense::term(Exact::ONE, 1), Dense::one())
    }

    fn as_constant(&self) -> Option<Exact> {
        let Self::Fraction(above, below) = self else { return None };
        (above.degree() == 0 && below.degree() == 0).then(|| above.coefficient(0))
    }

    pub fn formula(&self) -> Expr {
        let horner = |terms: &Dense| {
            let step = |sum: Expr, term: &Exact| {
                let product = joined(&sum, Operator::Mul, &Expr::variable());
                if term.is_zero() {
                    product
                } else {
                    joined(&product, Operator::Add, &term.clone().into())
                }
            };
            terms
                .coefficients()
                .iter()
                .rev()
                .skip(1)
                .fold(terms.coefficient(terms.degree()).into(), step)
        };
        match self {
            Self::Formula(formula) => formula.clone(),
            Self::Fraction(above, below) if below.degree() == 0 => horner(above),
            Self::Fraction(above, below) => joined(&horner(above), Operator::Div, &horner(below)),
        }
    }

    /// The sum, difference, product or quotient, unless that divides by zero.
    pub fn combine(&self, operator: Operator, other: &Self) -> Option<Self> {
        if let (Self::Fraction(a, b), Self::Fraction(c, d)) = (self, other) {
            let (above, below) = match operator {
                Operator::Add if b == d => (a.add(c), b.clone()),
                Operator::Sub if b == d => (a.sub(c), b.clone()),
                Operator::Add => (a.mul(d).add(&c.mul(b)), b.mul(d)),
                Operator::Sub => (a.mul(d).sub(&c.mul(b)), b.mul(d)),
                Operator::Mul => (a.mul(c), b.mul(d)),
                _ => (a.mul(d), b.mul(c)),
            };
            let is_short = |terms: &Dense| {
                terms.degree() <= HIGHEST_DEGREE
                    && terms.coefficients().iter().all(|term| term.size() < LARGEST_NUMBER)
            };
            if below.is_zero() {
                return None;
            } else if below.degree() == 0 && is_short(&above) {
                return Some(Self::Fraction(
                    above.times(&(Exact::ONE / below.coefficient(0))),
                    Dense::one(),
                ));
            } else if is_short(&above) && is_short(&below) {
                return Some(Self::Fraction(above, below));
            } else if above.degree() + below.degree() == 0 {
                return None;
            }
        }
        Some(Self::Formula(joined(&self.formula(), operator, &other.formula())))
    }

    /// This in the place of x in a short formula.
    fn inside(&self, outer: &str) -> Self {
        let formula = Expr::parse(outer).expect("it is a formula").substitute(&self.formula());
        formula.to_exact().map_or(Self::Formula(formula), Self::constant)
    }

    fn at(&self, x: &Exact) -> Ball {
        self.formula().value_at(x, BITS)
    }
}

/// Two formulas joined, under a short name: their own texts would double with each shared step.
pub(super) fn joined(a: &Expr, operator: Operator, b: &Expr) -> Expr {
    a.combine(operator, b).with_text("the code")
}

/// The value of a step on a stretch.
#[derive(Clone)]
enum Datum {
    Real(Real),
    /// An integer, a truth value, an infinity or a NaN.
    Bits(u64),
}

struct Walk<'a> {
    program: &'a Program,
    ends: &'a [Exact; 2],
    data: Vec<Option<Datum>>,
    work: &'a mut usize,
}

/// The stretches and points that make up a closed interval, in order.
pub(super) fn stretches(
    program: &Program,
    [low, high]: [Exact; 2],
) -> Result<Vec<Stretch>, Inexact> {
    if !program.argument_type().is_float() {
        return Err(Inexact::Because("it computes with integers"));
    }
    let point = |x: &Exact| [x.clone(), x.clone()];
    // The open stretches come first, since a bit trick has a value at any one point.
    let (mut pending, mut done, mut work) = (vec![[low.clone(), high.clone()]], Vec::new(), 0);
    let mut points = vec![point(&low), point(&high)];
    while let Some(ends) = pending.pop().or_else(|| points.pop()) {
        let data = vec![None; program.steps().len()];
        match (Walk { program, ends: &ends, data, work: &mut work }).result() {
            Ok(value) => done.push(Stretch { ends, value }),
            Err(Inexact::Cut(_)) if points.len() > limits::STRETCHES => return Err(TOO_LONG),
            Err(Inexact::Cut(at)) => {
                points.push(point(&at));
                pending.extend([[at.clone(), ends[1].clone()], [ends[0].clone(), at]]);
            }
            Err(inexact) => return Err(inexact),
        }
    }
    done.sort_by(|a, b| a.ends.cmp(&b.ends));
    Ok(done)
}

impl Walk<'_> {
    fn middle(&self) -> Exact {
        (&self.ends[0] + &self.ends[1]).scaled(-1)
    }

    fn result(&mut self) -> Result<Real, Inexact> {
        for (condition, message) in self.program.exits() {
            if let Datum::Bits(1) = self.datum(*condition)? {
                return Err(Inexact::Exit(message.clone(), self.middle()));
            }
        }
        let result = self.program.results()[0];
        self.datum(result).and_then(|_| self.real(result))
    }

    /// Works out a step, and of the others only those that it needs on this stretch.
    fn datum(&mut self, root: Value) -> Result<Datum, Inexact> {
        let mut stack = vec![root];
        while let Some(&value) = stack.last() {
            let step = &self.program[value];
            let first = step.operands.first().map(|first| &self.data[first.0]);
            let needed = match (step.op, first) {
                _ if self.data[value.0].is_some() => &[][..],
                (Op::Select | Op::Branch, _) if self.extreme(value).is_some() => {
                    &step.operands[1..]
                }
                (Op::Select | Op::Branch, Some(Some(Datum::Bits(0)))) => &step.operands[2..],
                (Op::Select | Op::Branch, Some(Some(_))) => &step.operands[1..2],
                (Op::And, Some(Some(Datum::Bits(0)))) => &[][..],
                _ => &step.operands[..],
            };
            match needed.iter().find(|operand| self.data[operand.0].is_none()) {
                Some(&operand) => stack.push(operand),
                None if self.data[value.0].is_some() => drop(stack.pop()),
                None => self.data[value.0] = Some(self.step(value)?),
            }
        }
        self.data[root.0].clone().ok_or(UNDECIDED)
    }

    /// `Min` or `Max`, if a `select` of floats gives the lesser or the greater of what it compares.
    fn extreme(&self, value: Value) -> Option<Op> {
        let step = &self.program[value];
        let test = &self.program[step.operands[0]];
        let (&[a, b], true) = (&test.operands[..], matches!(test.op, Op::Less | Op::LessEqual))
        else {
            return None;
        };
        let orders = [([a, b], Op::Min), ([b, a], Op::Max)];
        orders
            .into_iter()
            .find(|(arms, _)| step.ty.is_float() && step.operands[1..] == *arms)
            .map(|order| order.1)
    }

    fn real(&self, value: Value) -> Result<Real, Inexact> {
        match &self.data[value.0] {
            Some(Datum::Real(real)) => Ok(real.clone()),
            Some(Datum::Bits(bits)) => {
                self.program[value].ty.decode(*bits).map(Real::constant).ok_or(NOT_FINITE)
            }
            None => Err(UNDECIDED),
        }
    }

    fn bits(&self, value: Value) -> Result<u64, Inexact> {
        let ty = self.program[value].ty;
        let held = |x: Exact| ty.encode(&x).filter(|&bits| ty.decode(bits) == Some(x));
        match &self.data[value.0] {
            Some(Datum::Real(real)) => real
                .as_constant()
                .and_then(held)
                .ok_or(Inexact::Because("it uses the bits of a float")),
            Some(Datum::Bits(bits)) => Ok(*bits),
            None => Ok(0),
        }
    }

    fn step(&mut self, value: Value) -> Result<Datum, Inexact> {
        let step = &self.program[value];
        let is_formula =
            |operand: &Value| matches!(self.data[operand.0], Some(Datum::Real(Real::Formula(_))));
        *self.work += if step.operands.iter().any(is_formula) { FORMULA_WORK } else { 1 };
        crate::watch::checkpoint();
        if *self.work > MOST_WORK {
            return Err(TOO_LONG);
        }
        let from = step.operands.first().map_or(step.ty, |&first| self.program[first].ty);
        let bits = match (step.op, &step.operands[..]) {
            (Op::Argument, _) if self.ends[0] == self.ends[1] => {
                return Ok(Datum::Real(Real::constant(self.middle())));
            }
            (Op::Argument, _) => return Ok(Datum::Real(Real::variable())),
            (Op::Select | Op::Branch, operands) => {
                return match self.extreme(value) {
                    Some(op) => self.of_reals(op, &operands[1..]).map(Datum::Real),
                    None => self.data[operands[if self.bits(operands[0])? != 0 { 1 } else { 2 }].0]
                        .clone()
                        .ok_or(UNDECIDED),
                };
            }
            (op, &[a, b]) if op.is_comparison() && from.is_float() => {
                // Beside an infinity or a NaN, any finite number does as well as another.
                let stand_in = |operand: Value| {
                    self.real(operand).map_or_else(|_| self.bits(operand), |_| Ok(0))
                };
                match (self.real(a), self.real(b)) {
                    (Ok(a), Ok(b)) => {
                        let gap = self.sign(&a.combine(Operator::Sub, &b).ok_or(TOO_LONG)?)?;
                        fold(op, from, step.ty, [from.nearest(f64::from(gap as i8)), 0, 0])
                    }
                    _ => fold(op, from, step.ty, [stand_in(a)?, stand_in(b)?, 0]),
                }
            }
            (Op::Convert, &[a]) if from.is_float() && step.ty.is_integer() => {
                step.ty.nearest(self.whole(Op::Trunc, &self.real(a)?)?.to_f64())
            }
            (op, operands)
                if step.ty.is_float()
                    && !matches!(op, Op::Constant(_) | Op::Bitcast | Op::Lookup(_)) =>
            {
                return self.of_reals(op, operands).map(Datum::Real);
            }
            (_, operands) => {
                let mut bits = [0; 3];
                for (bits, &operand) in bits.iter_mut().zip(operands) {
                    *bits = self.bits(operand)?;
                }
                self.program.apply(step, bits)
            }
        };
        Ok(Datum::Bits(bits))
    }

    fn of_reals(&mut self, op: Op, operands: &[Value]) -> Result<Real, Inexact> {
        let reals: Vec<Real> =
            operands.iter().map(|&operand| self.real(operand)).collect::<Result<_, _>>()?;
        let (a, b) = (&reals[0], &reals[1.min(reals.len() - 1)]);
        let combine = |a: &Real, operator, b: &Real| a.combine(operator, b).ok_or(NOT_FINITE);
        let negated = |a: &Real| combine(a, Operator::Mul, &Real::constant(-Exact::ONE));
        let ty = self.program[operands[0]].ty;
        // Adding 2^n or 1.5 * 2^n, with n near the number of digits, is done for the rounding.
        let is_rounder = |real: &Real| {
            let size = real.as_constant().map_or(0.0, |value| value.to_f64().abs());
            size.to_bits() << 13 == 0
                && size * ty.format().ulp(&Exact::ONE).to_f64() >= 2f64.powi(-11)
                && size >= 1024.0
        };
        if matches!(op, Op::Add | Op::Sub | Op::Fma)
            && reals.iter().any(|real| real.as_constant().is_none())
        {
            let addends = if op == Op::Fma { &reals[2..] } else { &reals[..] };
            if addends.iter().any(is_rounder) {
                return Err(Inexact::Because("it rounds by adding a large number"));
            }
        }
        match op {
            Op::Convert => Ok(a.clone()),
            Op::Add => combine(a, Operator::Add, b),
            Op::Sub => combine(a, Operator::Sub, b),
            Op::Mul => combine(a, Operator::Mul, b),
            Op::Div => combine(a, Operator::Div, b),
            Op::Fma => combine(&combine(a, Operator::Mul, b)?, Operator::Add, &reals[2]),
            Op::Neg => negated(a),
            Op::Sqrt => Ok(a.inside("sqrt(x)")),
            Op::Abs | Op::CopySign => {
                let size = match self.sign(a) {
                    Ok(Ordering::Less) => negated(a)?,
                    Ok(_) => a.clone(),
                    Err(Inexact::Because(_)) => a.inside("abs(x)"),
                    Err(cut) => return Err(cut),
                };
                if op == Op::CopySign && self.sign(b)?.is_lt() { negated(&size) } else { Ok(size) }
            }
            Op::Min | Op::Max => match self.sign(&combine(a, Operator::Sub, b)?) {
                Ok(order) => Ok(if order.is_lt() == (op == Op::Min) { a } else { b }.clone()),
                Err(Inexact::Because(_)) if op == Op::Max => {
                    Ok(Real::Formula(joined(&a.formula(), Operator::Max, &b.formula())))
                }
                Err(Inexact::Because(_)) => negated(&Real::Formula(joined(
                    &negated(a)?.formula(),
                    Operator::Max,
                    &negated(b)?.formula(),
                ))),
                Err(cut) => Err(cut),
            },
            Op::Round | Op::Floor | Op::Trunc => self.whole(op, a).map(Real::constant),
            Op::Rem => {
                let count = Real::constant(self.whole(Op::Trunc, &combine(a, Operator::Div, b)?)?);
                combine(a, Operator::Sub, &combine(&count, Operator::Mul, b)?)
            }
            Op::Call(Call::Pow) => match b.as_constant().and_then(|power| power.to_i64()) {
                Some(power @ 0..=64) => (0..power)
                    .try_fold(Real::constant(Exact::ONE), |so_far, _| {
                        combine(&so_far, Operator::Mul, a)
                    }),
                _ => Ok(Real::Formula(joined(&a.formula(), Operator::Pow, &b.formula()))),
            },
            Op::Call(Call::Hypot) => Ok(combine(
                &combine(a, Operator::Mul, a)?,
                Operator::Add,
                &combine(b, Operator::Mul, b)?,
            )?
            .inside("sqrt(x)")),
            Op::Call(Call::Atan2) if self.sign(b)?.is_gt() => {
                Ok(combine(a, Operator::Div, b)?.inside("atan(x)"))
            }
            Op::Call(call @ Call::Of(_)) => Ok(a.inside(&format!("{}(x)", call.name()))),
            _ => Err(Inexact::Because("one of its operations has no formula")),
        }
    }

    /// The whole number to which a value is rounded throughout the stretch.
    fn whole(&mut self, op: Op, real: &Real) -> Result<Exact, Inexact> {
        let rounding = match op {
            Op::Round => Rounding::Nearest,
            Op::Trunc if self.sign(real)?.is_lt() => Rounding::Up,
            _ => Rounding::Down,
        };
        if let Some(value) = real.as_constant() {
            return Ok(value.round(rounding));
        }
        let middle = real.at(&self.middle());
        if !middle.is_finite() || middle.mag().exponent() > 1100 || middle.rad().exponent() > -10 {
            return Err(UNDECIDED);
        }
        let tiny = middle.mag().exponent() < -5000;
        let whole = if tiny { Exact::ZERO } else { middle.mid().to_exact().round(rounding) };
        let least = &whole
            - match rounding {
                Rounding::Nearest => Exact::ratio(1, 2),
                Rounding::Up => Exact::ONE,
                _ => Exact::ZERO,
            };
        for (edge, side) in [(&least + Exact::ONE, Ordering::Less), (least, Ordering::Greater)] {
            if self.sign(&real.combine(Operator::Sub, &Real::constant(edge)).ok_or(TOO_LONG)?)?
                != side
            {
                return Err(UNDECIDED);
            }
        }
        Ok(whole)
    }

    /// The sign that a value keeps throughout the stretch.
    fn sign(&mut self, real: &Real) -> Result<Ordering, Inexact> {
        let Real::Fraction(above, below) = real else { return self.sign_by_enclosure(real) };
        let (above, below) = (self.sign_of_polynomial(above)?, self.sign_of_polynomial(below)?);
        Ok(if below.is_lt() { above.reverse() } else { above })
    }

    fn sign_of_polynomial(&mut self, terms: &Dense) -> Result<Ordering, Inexact> {
        let at = |terms: &Dense, x: &Exact| {
            terms.coefficients().iter().rev().fold(Exact::ZERO, |sum, term| sum * x + term)
        };
        let mut rest = terms.clone();
        // The roots at 0 and at the ends are exact. What is left must be a line, or have none.
        for root in [&Exact::ZERO, &self.ends[0], &self.ends[1]] {
            while rest.degree() > 0 && at(&rest, root).is_zero() {
                if self.ends[0] < *root && *root < self.ends[1] {
                    return Err(Inexact::Cut(root.clone()));
                }
                rest = rest.divide(&Dense::new(vec![-root, Exact::ONE])).0;
            }
        }
        if rest.degree() == 1 {
            let root = -rest.coefficient(0) / rest.coefficient(1);
            if self.ends[0] < root && root < self.ends[1] {
                return Err(Inexact::Cut(root));
            }
        } else if rest.degree() > 1 {
            self.sign_by_enclosure(&Real::Fraction(rest, Dense::one()))?;
        }
        Ok(at(terms, &self.middle()).cmp(&Exact::ZERO))
    }

    fn sign_by_enclosure(&mut self, real: &Real) -> Result<Ordering, Inexact> {
        const MOST_PARTS: usize = 200;
        let (formula, mut pending, mut sign) = (real.formula(), vec![self.ends.clone()], None);
        for _ in 0..MOST_PARTS {
            let Some([low, high]) = pending.pop() else { return sign.ok_or(UNDECIDED) };
            *self.work += FORMULA_WORK;
            let x = Ball::between(
                &Ball::from_exact(&low, BITS).lower(),
                &Ball::from_exact(&high, BITS).upper(),
            );
            let value = formula.eval_ball(&x, BITS);
            if value.is_finite() && !value.contains_zero() {
                let own = if value.is_negative() { Ordering::Less } else { Ordering::Greater };
                if *sign.get_or_insert(own) != own {
                    break;
                }
            } else {
                let middle = (&low + &high).scaled(-1);
                pending.extend([[low, middle.clone()], [middle, high]]);
            }
        }
        Err(UNDECIDED)
    }
}
