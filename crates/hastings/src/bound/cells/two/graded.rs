//! One pass through a program, for all the points of a wedge of the plane at once.
//!
//! Let h be the greater magnitude of the two arguments, and t the ratio of the lesser to it. Each
//! float is h^k t^j M(t), for a Taylor model M, give or take what underflow may lose. A rounding
//! error is a share of the value, and so has the same form. So one pass serves every h.

use std::rc::Rc;

use super::super::datum::{Float, half_place};
use super::super::products::split_product_steps;
use super::super::shape::Shape;
use super::rules::{recovery, truncation};
use super::term::{Term, Wedge};
use crate::bound::arithmetic::{Extended, Interval};
use crate::routine::{Op, Program, Type, Value};

/// Says that a float is exactly ±2^`shift` times the magnitude of an argument.
#[derive(Clone, Copy)]
pub(super) struct Side {
    /// Whether that is the greater magnitude. If not, it is strictly less.
    pub is_high: bool,
    pub is_negative: bool,
    pub shift: i64,
}

/// A finite float that varies.
#[derive(Clone)]
pub(super) struct Graded {
    pub term: Term,
    pub side: Option<Side>,
    /// It has at most this many significant bits.
    digits: u32,
    /// The real number of which it is the nearest float.
    pub unrounded: Option<Term>,
    /// Whether, if it is subnormal, that number was rounded to the type's full digits first.
    pub is_rounded_twice: bool,
    /// Whether it may be infinite after all. It can then only be the result.
    pub may_overflow: bool,
}

impl Graded {
    pub fn new(ty: Type, term: Term, side: Option<Side>) -> Self {
        let digits = ty.fraction_bits() + 1;
        Self { term, side, digits, unrounded: None, is_rounded_twice: false, may_overflow: false }
    }

    fn neg(&self) -> Self {
        Self {
            term: self.term.neg(),
            side: self.side.map(|side| Side { is_negative: !side.is_negative, ..side }),
            unrounded: self.unrounded.as_ref().map(Term::neg),
            ..*self
        }
    }
}

#[derive(Clone)]
pub(super) enum Fact {
    Known(u64),
    Float(Rc<Graded>),
}

impl From<Graded> for Fact {
    fn from(float: Graded) -> Self {
        Self::Float(Rc::new(float))
    }
}

/// Why a pass ended early.
pub(super) enum Stop {
    /// This comparison may go either way.
    Open(Value),
    Failed,
}

type Passed<T> = Result<T, Stop>;

pub(super) struct Pass<'a> {
    program: &'a Program,
    shape: &'a Shape,
    wedge: &'a Wedge,
    facts: Vec<Option<Fact>>,
    /// The rounding error of each step of arithmetic that varies.
    roundings: Vec<Option<Term>>,
    symbols: usize,
}

impl<'a> Pass<'a> {
    pub fn new(
        program: &'a Program,
        shape: &'a Shape,
        wedge: &'a Wedge,
        given: &[(Value, Fact)],
    ) -> Self {
        let mut facts = vec![None; program.steps().len()];
        given.iter().for_each(|(step, fact)| facts[step.0] = Some(fact.clone()));
        Self { program, shape, wedge, roundings: vec![None; facts.len()], facts, symbols: 0 }
    }

    pub fn fact(&mut self, value: Value) -> Passed<Fact> {
        if let Some(fact) = &self.facts[value.0] {
            return Ok(fact.clone());
        }
        let mut fact = self.work_out(value)?;
        if let Fact::Float(float) = &mut fact
            && self.shape.is_shared[value.0]
            && float.term.model.has_remainder()
        {
            Rc::make_mut(float).term.model.name_remainder(self.symbols);
            self.symbols += 1;
        }
        self.facts[value.0] = Some(fact.clone());
        Ok(fact)
    }

    /// A float that is not NaN, and that is infinite only if it overflows.
    pub fn result(&mut self, value: Value) -> Passed<Rc<Graded>> {
        let ty = self.program[value].ty;
        match self.fact(value)? {
            Fact::Float(float) => Ok(float),
            Fact::Known(bits) if ty.is_float() && ty.to_f64(bits).is_finite() => {
                let x = ty.to_f64(bits);
                Ok(Rc::new(Graded {
                    digits: Float::constant(x).digits,
                    ..Graded::new(ty, x.into(), None)
                }))
            }
            Fact::Known(_) => Err(Stop::Failed),
        }
    }

    fn float(&mut self, value: Value) -> Passed<Rc<Graded>> {
        Some(self.result(value)?).filter(|float| !float.may_overflow).ok_or(Stop::Failed)
    }

    fn constant(&mut self, value: Value) -> Passed<Option<f64>> {
        let ty = self.program[value].ty;
        Ok(if let Fact::Known(bits) = self.fact(value)? { Some(ty.to_f64(bits)) } else { None })
    }

    fn range(&self, float: &Graded) -> Interval {
        let Some(side) = float.side else { return self.wedge.range(&float.term) };
        let size = if side.is_high { self.wedge.high } else { self.wedge.low }.scaled(side.shift);
        if side.is_negative { -size } else { size }
    }

    fn work_out(&mut self, value: Value) -> Passed<Fact> {
        let step = &self.program[value];
        let (ty, operands) = (step.ty, &step.operands[..]);
        if let (Op::Select | Op::Branch, &[condition, then, otherwise]) = (step.op, operands) {
            let Fact::Known(bit) = self.fact(condition)? else { return Err(Stop::Failed) };
            return self.fact(if bit != 0 { then } else { otherwise });
        } else if let Some((whole, dropped)) = truncation(self.program, value)
            && self.constant(whole)?.is_none()
        {
            // Under 2^dropped last places are lost, and a last place is at most two rounding errors.
            let whole = self.float(whole)?;
            let lost = self.wedge.rounding(ty, &whole.term, dropped + 1, true);
            let term = self.wedge.add(&whole.term, &lost);
            let digits = ty.fraction_bits() + 1 - dropped;
            return Ok(Graded { digits, ..Graded::new(ty, term, None) }.into());
        }
        let (mut bits, mut all_known) = ([0; 3], !matches!(step.op, Op::Argument | Op::Call(_)));
        for (bits, &operand) in bits.iter_mut().zip(operands) {
            match self.fact(operand)? {
                Fact::Known(known) => *bits = known,
                Fact::Float(_) => all_known = false,
            }
        }
        match (step.op, operands) {
            _ if all_known => {
                // Processors differ in the bits of a NaN.
                let bits = self.program.apply(step, bits);
                if ty.is_float() && ty.to_f64(bits).is_nan() {
                    Err(Stop::Failed)
                } else {
                    Ok(Fact::Known(bits))
                }
            }
            (op, &[a, b]) if op.is_comparison() => {
                let holds = match op {
                    Op::Less => [true, false, false],
                    Op::LessEqual => [true, true, false],
                    Op::Equal => [false, true, false],
                    _ => [true, false, true],
                };
                let orders = self.orders(a, b)?;
                let may = |answer: bool| (0..3).any(|n| orders[n] && holds[n] == answer);
                if may(true) == may(false) {
                    Err(Stop::Open(value))
                } else {
                    Ok(Fact::Known(may(true).into()))
                }
            }

            (Op::Min | Op::Max, &[a, b]) => match self.orders(a, b)? {
                [true, false, false] => self.fact(if step.op == Op::Min { a } else { b }),
                [false, false, true] => self.fact(if step.op == Op::Min { b } else { a }),
                [false, true, false] => self.fact(b),
                _ => Err(Stop::Failed),
            },
            (Op::Neg, &[a]) => Ok(self.result(a)?.neg().into()),
            (Op::Abs, &[a]) => self.signed(a, false),
            (Op::CopySign, &[a, sign]) => {
                let is_negative = match self.constant(sign)? {
                    Some(x) => x.is_sign_negative(),
                    None => self.float(sign)?.side.ok_or(Stop::Failed)?.is_negative,
                };
                self.signed(a, is_negative)
            }
            (Op::Convert, &[a]) if ty.is_float() => {
                let (from, a) = (self.program[a].ty, self.result(a)?);
                if ty.fraction_bits() >= from.fraction_bits() && ty.bias() >= from.bias() {
                    (!a.may_overflow).then_some(()).ok_or(Stop::Failed)?;
                    return Ok(Graded {
                        digits: a.digits,
                        ..Graded::new(ty, a.term.clone(), a.side)
                    }
                    .into());
                }
                (!a.may_overflow || ty.largest() <= from.largest())
                    .then_some(())
                    .ok_or(Stop::Failed)?;
                let error = self.wedge.rounding(ty, &a.term, 0, true);
                Ok(self.rounded(value, a.term.clone(), error).into())
            }
            (Op::Add | Op::Sub | Op::Mul | Op::Fma | Op::Div | Op::Sqrt, _) => {
                self.roundings[value.0] = Some(0.0.into());
                self.arithmetic(value).map(Fact::from)
            }
            _ => Err(Stop::Failed),
        }
    }

    /// A float with this sign. If M has one sign, then dropping the sign moves nothing further from it.
    fn signed(&mut self, value: Value, is_negative: bool) -> Passed<Fact> {
        if let Some(x) = self.constant(value)? {
            let x = if is_negative { -x.abs() } else { x.abs() };
            return Ok(Fact::Known(self.program[value].ty.nearest(x)));
        }
        let mut float = (*self.result(value)?).clone();
        let own = float
            .side
            .map(|side| side.is_negative)
            .or(float.term.is_negative())
            .ok_or(Stop::Failed)?;
        float.unrounded = float.unrounded.filter(|term| term.is_negative() == Some(own));
        Ok(if own == is_negative { float } else { float.neg() }.into())
    }

    /// Whether a < b, a = b and a > b are each possible. At least one of the two varies.
    fn orders(&mut self, a: Value, b: Value) -> Passed<[bool; 3]> {
        let of = |a: Interval, b: Interval| {
            [a.low < b.high, a.low <= b.high && b.low <= a.high, a.high > b.low]
        };
        for (constant, other, way) in [(a, b, -1.0), (b, a, 1.0)] {
            if let Some(x) = self.constant(constant)?.filter(|x| x.is_infinite()) {
                self.float(other)?;
                return Ok([x * way > 0.0, false, x * way < 0.0]);
            }
        }
        if a == b {
            return Ok([false, true, false]);
        }
        let (a, b) = (self.float(a)?, self.float(b)?);
        if let Some((p, q)) = a.side.zip(b.side).filter(|(p, q)| p.shift == q.shift) {
            let rank =
                |side: Side| (1 + i32::from(side.is_high)) * if side.is_negative { -1 } else { 1 };
            return Ok([rank(p) < rank(q), rank(p) == rank(q), rank(p) > rank(q)]);
        }
        let by_ranges = of(self.range(&a), self.range(&b));
        if !by_ranges[1] {
            return Ok(by_ranges);
        }
        let by_terms =
            of(self.wedge.range(&self.wedge.add(&a.term, &b.term.neg())), Interval::ZERO);
        Ok([0, 1, 2].map(|n| by_ranges[n] && by_terms[n]))
    }

    fn rounded(&mut self, value: Value, exact: Term, error: Term) -> Graded {
        let ty = self.program[value].ty;
        let term = self.wedge.add(&exact, &error);
        self.roundings[value.0] = Some(error);
        Graded {
            may_overflow: self.wedge.size(&exact) > ty.largest().into(),
            unrounded: Some(exact),
            ..Graded::new(ty, term, None)
        }
    }

    /// Whether a difference is exact, by Dekker's lemma or by Sterbenz's: b/2 <= a <= 2b.
    fn is_exact_difference(&mut self, value: Value, a: &Term, b: &Term) -> Passed<bool> {
        let wedge = self.wedge;
        let exceeds =
            |a: &Term, b: &Term| wedge.range(&wedge.add(a, &b.neg())).low >= Extended::ZERO;
        let size = |term: &Term| Some(if term.is_negative()? { term.neg() } else { term.clone() });
        if let Some([large, small]) = recovery(self.program, value) {
            let (large, small) = (self.float(large)?, self.float(small)?);
            if large.side.zip(small.side).is_some_and(|(p, q)| p.is_high && p.shift >= q.shift)
                || self.range(&large).mig() >= self.range(&small).mag()
                || size(&large.term)
                    .zip(size(&small.term))
                    .is_some_and(|(p, q)| exceeds(&p, &q) && exceeds(&p, &q.neg()))
            {
                return Ok(true);
            }
        }
        // Each of these two, with the other, makes both numbers positive.
        let [a, b] =
            if a.is_negative() == Some(true) { [a.neg(), b.neg()] } else { [a.clone(), b.clone()] };
        Ok(exceeds(&a.scaled(1), &b) && exceeds(&b.scaled(1), &a))
    }

    /// The product with ±2^`shift`, which is exact unless it leaves the normal numbers.
    fn scaled(&mut self, value: Value, float: &Graded, factor: f64) -> Graded {
        let (ty, shift) = (self.program[value].ty, i64::from(libm::ilogb(factor)));
        let float = if factor < 0.0 { float.neg() } else { float.clone() };
        if shift == 0 {
            return float;
        }
        let (before, least) = (self.range(&float), Extended::from(ty.least_normal()));
        let (after, exact) = (before.scaled(shift), float.term.scaled(shift));
        let may_underflow = shift < 0 && after.mig() < least;
        let lost =
            if may_underflow { half_place(ty, 0.0).min(after.mag()) } else { Extended::ZERO };
        let error = Term { slack: lost, ..0.0.into() };
        let term = self.wedge.add(&exact, &error);
        self.roundings[value.0] = Some(error);
        // Among normal numbers, rounding commutes with scaling.
        let earlier = float.unrounded.filter(|_| before.mig() > least && !float.is_rounded_twice);
        Graded {
            term,
            side: float
                .side
                .filter(|_| !may_underflow)
                .map(|side| Side { shift: side.shift + shift, ..side }),
            digits: float.digits,
            is_rounded_twice: may_underflow && earlier.is_some(),
            unrounded: Some(earlier.map_or(exact, |term| term.scaled(shift))),
            may_overflow: after.mag() > ty.largest().into(),
        }
    }

    fn arithmetic(&mut self, value: Value) -> Passed<Graded> {
        let (step, wedge) = (&self.program[value], self.wedge);
        let (op, ty, last) = (step.op, step.ty, step.operands.len() - 1);
        let steps = [0, 1, 2].map(|n: usize| step.operands[n.min(last)]);
        let [a, b, c] = [self.float(steps[0])?, self.float(steps[1])?, self.float(steps[2])?];
        let constants = [self.constant(steps[0])?, self.constant(steps[1])?];
        match (op, constants) {
            (Op::Add | Op::Sub, [_, Some(0.0)]) => return Ok((*a).clone()),
            (Op::Add, [Some(0.0), _]) => return Ok((*b).clone()),
            (Op::Sub, [Some(0.0), _]) => return Ok(b.neg()),
            (Op::Mul, [_, Some(factor)]) if b.digits == 1 => {
                return Ok(self.scaled(value, &a, factor));
            }
            (Op::Mul, [Some(factor), _]) if a.digits == 1 => {
                return Ok(self.scaled(value, &b, factor));
            }
            _ => {}
        }
        let exact = match op {
            Op::Add => wedge.add(&a.term, &b.term),
            Op::Sub => wedge.add(&a.term, &b.term.neg()),
            Op::Mul => wedge.mul(&a.term, &b.term),
            Op::Fma => wedge.add(&wedge.mul(&a.term, &b.term), &c.term),
            Op::Div => wedge.div(&a.term, &b.term).ok_or(Stop::Failed)?,
            _ => wedge.sqrt(&a.term).ok_or(Stop::Failed)?,
        };
        // A sum that is subnormal is exact.
        let mut error = wedge.rounding(ty, &exact, 0, !matches!(op, Op::Add | Op::Sub));
        if op == Op::Sub && self.is_exact_difference(value, &a.term, &b.term)? {
            error = 0.0.into();
        } else if op == Op::Mul && a.digits + b.digits <= ty.fraction_bits() + 1 {
            error = Term { slack: half_place(ty, 0.0).min(wedge.size(&exact)), ..0.0.into() };
        }
        let mut float = self.rounded(value, exact, error);
        if let Some(term) = self.split_product(value)? {
            float.term = term;
        }
        Ok(float)
    }

    /// A step that is a b - p by algebra, plus the rounding of each of its parts.
    fn split_product(&mut self, value: Value) -> Passed<Option<Term>> {
        let Some(([a, b, p, ah], [al, bl], steps)) = split_product_steps(self.program, value)
        else {
            return Ok(None);
        };
        let (wedge, [a, b, p, ah]) =
            (self.wedge, [self.float(a)?, self.float(b)?, self.float(p)?, self.float(ah)?]);
        let rounding = |step: Value| self.roundings[step.0].as_ref();
        let sum = || {
            let carried =
                wedge.add(&wedge.mul(rounding(al)?, &b.term), &wedge.mul(rounding(bl)?, &ah.term));
            let exact = wedge.add(&wedge.mul(&a.term, &b.term), &p.term.neg());
            steps.iter().try_fold(wedge.add(&exact, &carried), |sum, &step| {
                Some(wedge.add(&sum, rounding(step)?))
            })
        };
        Ok(sum())
    }
}
