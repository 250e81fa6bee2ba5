//! Integer steps in a [`Walk`], and those that work on the bits of a float.

use std::rc::Rc;

use super::quantity::Quantity;
use super::walk::{Datum, Stop, Walk, Walked, fitted, require};
use crate::bound::arithmetic::{Extended, Interval};
use crate::real::Exact;
use crate::routine::{Op, Type, Value};

impl Walk<'_> {
    pub fn integer(&mut self, value: Value) -> Walked<Datum> {
        let step = &self.program[value];
        let (ty, &[left, right]) = (step.ty, &step.operands[..]) else {
            return Err(Stop::Unproved);
        };
        if matches!(step.op, Op::And | Op::Xor) {
            return match (self.known(left)?, self.known(right)?) {
                (_, Some(mask)) => self.masked(value, left, mask),
                (Some(mask), _) => self.masked(value, right, mask),
                _ => Err(Stop::Unproved),
            };
        }
        let (a, b) = (self.number(left)?, self.number(right)?);
        let count = self.known(right)?.map(|count| (count % u64::from(ty.width())) as u32);
        let number = match (step.op, count) {
            (Op::Add, _) => self.algebra.sum(&a, &b),
            (Op::Sub, _) => {
                let b = self.algebra.negative(&b);
                self.algebra.sum(&a, &b)
            }
            (Op::Mul, _) => self.algebra.product(&a, &b),
            (Op::Shl, Some(count)) => match self.low_bits(&a, ty.width() - count) {
                // Unsigned, the high bits of a count are dropped on purpose.
                Some(bits) if !ty.is_signed() => return Ok(Datum::Known(bits << count)),
                _ => self.algebra.shifted(&a, count.into()),
            },
            (Op::Shr, Some(count)) => self.divided(value, &a, count, false)?,
            (Op::MulShift(count) | Op::MulRound(count), _) => {
                let product = self.algebra.product(&a, &b);
                self.divided(value, &product, count.into(), step.op == Op::MulRound(count))?
            }
            _ => return Err(Stop::Unproved),
        };
        fitted(number.with_quantum(0), ty)
    }

    /// The integer `a` over 2^`count`, rounded down or to nearest.
    fn divided(
        &mut self,
        value: Value,
        a: &Quantity,
        count: u32,
        nearest: bool,
    ) -> Walked<Quantity> {
        let exact = self.algebra.shifted(a, -i64::from(count));
        let down = (Interval::ONE.scaled(-i64::from(count)) - Interval::ONE).low;
        let error = if nearest {
            Interval::new(-0.5, 0.5)
        } else {
            Interval { low: down, high: Extended::ZERO }
        };
        self.whole(value, exact, error)
    }

    fn masked(&mut self, value: Value, operand: Value, mask: u64) -> Walked<Datum> {
        let (op, ty) = (self.program[value].op, self.program[value].ty);
        let sign = 1 << (ty.width() - 1);
        if let Datum::Bits(float, source, flipped) = &*self.datum(operand)? {
            if op == Op::Xor && mask == sign {
                return Ok(Datum::Bits(Rc::new(self.algebra.negative(float)), *source, !flipped));
            } else if op == Op::Xor && mask == 0 {
                return Ok(Datum::Bits(float.clone(), *source, *flipped));
            } else if op == Op::And && mask == sign {
                return Ok(Datum::Known(if self.is_negative(*source)? != *flipped {
                    sign
                } else {
                    0
                }));
            }
        }
        require(op == Op::And)?;
        let (a, width) = (self.number(operand)?, u64::BITS - mask.leading_zeros());
        if let Some(bits) = self.low_bits(&a, width) {
            return Ok(Datum::Known(bits & mask));
        }
        // The low bits are what a shift leaves behind, and that shift may be the count of steps.
        require(mask.count_ones() == width && width < ty.width())?;
        let shift = self.program.steps().iter().position(|step| {
            let by = |count| self.program.constant(count) == Some(width.into());
            step.op == Op::Shr && step.operands[0] == operand && by(step.operands[1])
        });
        let above = self.number(Value(shift.ok_or(Stop::Unproved)?))?;
        let above = self.algebra.shifted(&above, width.into());
        let above = self.algebra.negative(&above);
        let range = Interval::between(&Exact::ZERO, &mask.into());
        Ok(self.algebra.sum(&a, &above).narrowed(range).with_quantum(0).into())
    }

    /// The last `width` bits of an integer, if they depend only on where k is within a turn.
    fn low_bits(&self, a: &Quantity, width: u32) -> Option<u64> {
        let (ideal, reduction) = (&self.algebra.ideals[a.ideal?], self.region.reduction.as_ref()?);
        if ideal.terms.len() > 1 || !a.errors.is_empty() {
            return None;
        }
        let each_turn = (&ideal.slope * Exact::from(reduction.divisions)).scaled(-i64::from(width));
        let first = ideal.term(0) + &ideal.slope * Exact::ratio(self.twice_k.0, 2);
        let low = &first - first.scaled(-i64::from(width)).floor().scaled(width.into());
        (each_turn.is_integer() && width < 64).then(|| low.to_i64())?.map(|low| low as u64)
    }

    pub fn bitcast(&mut self, to: Type, operand: Value) -> Walked<Datum> {
        let from = self.program[operand].ty;
        match &*self.datum(operand)? {
            Datum::Number(number) if from.is_float() => {
                Ok(Datum::Bits(number.clone(), operand, false))
            }
            Datum::Number(number) if from.is_integer() && to.is_integer() => {
                fitted((**number).clone(), to)
            }
            Datum::Bits(float, source, _) if self.program[*source].ty == to => {
                Ok(Datum::Number(float.clone()))
            }
            _ => Err(Stop::Unproved),
        }
    }

    /// The integer that the bits of a float spell, in the binade whose last place counts ones.
    pub fn spelled(&mut self, float: &Quantity, ty: Type) -> Walked<Rc<Quantity>> {
        let digits = i64::from(ty.format().floating().ok_or(Stop::Unproved)?.digits);
        let (bottom, top) = (Extended::power_of_two(digits - 1), Extended::power_of_two(digits));
        require(float.ceiling.is_none() && bottom <= float.range.low && float.range.high <= top)?;
        let bias = Exact::from(ty.nearest(bottom.to_f64())) - bottom.to_exact();
        let bias = self.algebra.constant(bias);
        Ok(Rc::new(self.algebra.sum(float, &bias).with_quantum(0)))
    }
}
