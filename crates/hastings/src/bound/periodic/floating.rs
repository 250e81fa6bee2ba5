//! Floating-point steps and conversions, in a [`Walk`].

use super::quantity::{NO_QUANTUM, Quantity};
use super::region::Question;
use super::rounding::Spacing;
use super::walk::{Datum, Stop, Walk, Walked, fitted, require};
use crate::bound::arithmetic::{Extended, Interval};
use crate::real::Exact;
use crate::routine::{Op, Type, Value};

fn spacing(ty: Type) -> Walked<Spacing> {
    ty.format().floating().map(Spacing).ok_or(Stop::Unproved)
}

impl Walk<'_> {
    pub fn floating(&mut self, value: Value) -> Walked<Datum> {
        let step = &self.program[value];
        match (step.op, &step.operands[..]) {
            (Op::Add | Op::Sub, &[a, b]) => self.add(value, a, b),
            (Op::Mul, &[a, b]) => self.multiply(value, a, b),
            (Op::Div, &[a, b]) => {
                let (a, b) = (self.number(a)?, self.number(b)?);
                let exact = self.algebra.quotient(&a, &b).ok_or(Stop::Unproved)?;
                self.rounded(value, exact, None)
            }
            (Op::Fma, &[a, b, c]) => {
                let (a, b, c) = (self.number(a)?, self.number(b)?, self.number(c)?);
                let product = self.algebra.product(&a, &b);
                let exact = self.algebra.sum(&product, &c);
                self.rounded(value, exact, Some(product.range.mag()))
            }
            (Op::Rem, &[a, b]) => Err(self.remainder(value, a, b)?),
            (Op::Round | Op::Floor | Op::Trunc, &[a]) => {
                let a = self.number(a)?;
                Ok(self.whole(value, (*a).clone(), error_of(step.op, a.range))?.into())
            }
            _ => Err(Stop::Unproved),
        }
    }

    fn add(&mut self, value: Value, left: Value, right: Value) -> Walked<Datum> {
        let (ty, subtract) = (self.program[value].ty, self.program[value].op == Op::Sub);
        if let Some(chopped) = self.chop(value, left, right)? {
            return Ok(chopped.into());
        }
        let (a, b) = (self.result(left)?, self.result(right)?);
        if left == right && subtract {
            return Ok(Datum::Known(0));
        } else if b.range.is_zero() && self.known(right)?.is_some() {
            return self.signed(left, false, ty);
        } else if a.range.is_zero() && self.known(left)?.is_some() {
            return self.signed(right, subtract, ty);
        }
        require(a.ceiling.is_none() && b.ceiling.is_none())?;
        let b = if subtract { self.algebra.negative(&b) } else { (*b).clone() };
        let exact = self.algebra.sum(&a, &b);
        if ty.is_word() {
            require(spacing(ty)?.holds(exact.range))?;
            return Ok(spacing(ty)?
                .chopped(&mut self.algebra, exact, Some([a.range, b.range]))
                .into());
        }
        let undoes =
            subtract && ty.is_float() && (self.undoes(left, right)? || self.undoes(right, left)?);
        let reach = if undoes { Extended::ZERO } else { a.range.mag().min(b.range.mag()) };
        self.rounded(value, exact, Some(reach))
    }

    /// A Datatron's sum with a constant whose last place counts ones, which drops the other
    /// operand's fraction. On the 205 that constant may be an unnormalised zero.
    fn chop(&mut self, value: Value, left: Value, right: Value) -> Walked<Option<Quantity>> {
        let (ty, subtract) = (self.program[value].ty, self.program[value].op == Op::Sub);
        for (constant, other) in [(left, right), (right, left)] {
            let Some(bits) = self.program.constant(constant) else { continue };
            let Some(parts) = ty.parts(bits).filter(|parts| ty.is_word() && parts.exponent == 0)
            else {
                continue;
            };
            let mut offset = match parts.coefficient {
                0 if ty == Type::Datatron205 => self.algebra.constant(Exact::ZERO),
                _ => (*self.number(constant)?).clone(),
            };
            let mut x = (*self.number(other)?).clone();
            let negated = if constant == right { &mut offset } else { &mut x };
            if subtract {
                *negated = self.algebra.negative(negated);
            }
            let limit = Extended::from(99_999_999.0);
            if x.range.mag() <= limit && (x.range + offset.range).mag() <= limit {
                let error = error_of(Op::Trunc, x.range);
                let whole = self.whole(value, x, error)?;
                return Ok(Some(self.algebra.sum(&whole, &offset).with_quantum(0)));
            }
        }
        Ok(None)
    }

    /// Whether `sum` is `first` plus or minus a number whose last place is no higher. In binary
    /// their difference is then exact: this is the second step of Dekker's Fast2Sum.
    fn undoes(&mut self, sum: Value, first: Value) -> Walked<bool> {
        let step = &self.program[sum];
        let second = match (step.op, &step.operands[..]) {
            (Op::Add | Op::Sub, &[a, b]) if a == first => b,
            (Op::Add, &[a, b]) if b == first => a,
            _ => return Ok(false),
        };
        let (first, second, spacing) =
            (self.number(first)?, self.number(second)?, spacing(step.ty)?);
        Ok(first.range.mig() >= second.range.mag()
            || first.quantum >= spacing.coarsest(second.range))
    }

    fn multiply(&mut self, value: Value, left: Value, right: Value) -> Walked<Datum> {
        let ty = self.program[value].ty;
        for (factor, other) in [(left, right), (right, left)] {
            if self.known(factor)?.is_none() {
                continue;
            }
            let factor = self.number(factor)?;
            let is_power = !factor.range.is_zero()
                && factor.range.mag() == spacing(ty)?.power(factor.quantum).high;
            if is_power && factor.quantum == 0 {
                return self.signed(other, factor.range != Interval::ONE, ty);
            } else if is_power && !ty.is_word() {
                return self.rescale(value, other, &factor);
            }
        }
        let (a, b) = (self.number(left)?, self.number(right)?);
        let exact = self.algebra.product(&a, &b);
        self.rounded(value, exact, None)
    }

    /// A power of the radix changes only the exponent, unless the product is subnormal.
    fn rescale(&mut self, value: Value, operand: Value, factor: &Quantity) -> Walked<Datum> {
        let (a, spacing) = (self.number(operand)?, spacing(self.program[value].ty)?);
        let mut exact = self.algebra.product(&a, factor);
        require(spacing.holds(exact.range))?;
        let (normal, least) = (spacing.power(spacing.0.least), spacing.0.last_place(i64::MIN));
        let is_normal = exact.range.mig() >= normal.high;
        let at_the_edge = !is_normal
            && exact.range.mag() >= normal.low
            && exact.range.mag() <= normal.scaled(2).low;
        if is_normal || at_the_edge && self.decide(Question::Holds(value), None) {
            // Had the operand been subnormal, it would not have been rounded at the same place.
            exact.last = a.last.filter(|_| a.range.mig() >= normal.high);
            return Ok(exact.into());
        }
        if let Some(last) = a.last.filter(|_| at_the_edge && a.range.mig() >= normal.high) {
            // The product is subnormal on this path, so the operand lay in the binade below.
            self.algebra.restrict(last, spacing.power(least - 1 - factor.quantum).scaled(-1).high);
        }
        self.rounded(value, exact, Some(spacing.power(least).scaled(-1).high))
    }

    /// Rounds to the type of `value`, which has a number within `reach` of `exact`.
    fn rounded(&mut self, value: Value, exact: Quantity, reach: Option<Extended>) -> Walked<Datum> {
        let ty = self.program[value].ty;
        let spacing = spacing(ty)?;
        require(spacing.holds(exact.range))?;
        if ty.is_word() {
            return Ok(spacing.chopped(&mut self.algebra, exact, None).into());
        }
        // Where the last place counts ones, a sum is being rounded to a whole number.
        let sum = matches!(self.program[value].op, Op::Add | Op::Fma);
        if sum && spacing.finest(exact.range) == 0 && spacing.coarsest(exact.range) == 0
            || self.counts(value)
        {
            return Ok(self.whole(value, exact, Interval::new(-0.5, 0.5))?.into());
        }
        Ok(spacing.nearest(&mut self.algebra, exact, reach).into())
    }

    pub fn convert(&mut self, value: Value, operand: Value) -> Walked<Datum> {
        let (from, to) = (self.program[operand].ty, self.program[value].ty);
        if from.is_integer() && to.is_integer() {
            return fitted((*self.result(operand)?).clone(), to);
        }
        let mut a = (*self.number(operand)?).clone();
        a.last = None;
        if from.is_decimal() || to.is_decimal() {
            let quantum = if a.quantum >= 0 { 0 } else { NO_QUANTUM };
            a = a.with_quantum(quantum);
        }
        if to.is_integer() && a.quantum >= 0 {
            fitted(a, to)
        } else if to.is_integer() {
            let error = error_of(Op::Trunc, a.range);
            fitted(self.whole(value, a, error)?, to)
        } else if from.is_float() && from.width() < to.width() {
            Ok(a.into())
        } else {
            // The interpreter takes an integer to a 16-bit float by way of a double.
            require(
                !from.is_integer()
                    || to.width() > 16
                    || a.range.mag() <= Extended::power_of_two(53),
            )?;
            self.rounded(value, a, None)
        }
    }
}

/// What rounding a number in `range` to a whole number adds to it.
fn error_of(op: Op, range: Interval) -> Interval {
    match op {
        Op::Round => Interval::new(-0.5, 0.5),
        Op::Trunc if range.high <= Extended::ZERO => Interval::new(0.0, 1.0),
        Op::Trunc if range.low < Extended::ZERO => Interval::new(-1.0, 1.0),
        _ => Interval::new(-1.0, 0.0),
    }
}
