//! Products that a [`Walk`] must see behind: those that a compiler may fuse, and those that a
//! program takes apart to find their rounding error.

use std::rc::Rc;

use super::datum::{Float, MANY_DIGITS, NO_QUANTUM};
use super::walk::{Stop, Walk, Walked};
use crate::bound::arithmetic::{Extended, Model};
use crate::routine::{Op, Program, Value};

/// The operands of a step, if it is this operation.
pub(super) fn operands<const N: usize>(
    program: &Program,
    value: Value,
    op: Op,
) -> Option<[Value; N]> {
    (program[value].op == op).then(|| program[value].operands[..].try_into().ok())?
}

/// For a step that is ((ah bh - p) + ah bl) + al b: a, b, p and ah; al and bl; and the other steps.
pub(super) fn split_product_steps(
    program: &Program,
    value: Value,
) -> Option<([Value; 4], [Value; 2], [Value; 6])> {
    let [partial, last] = operands(program, value, Op::Add)?;
    let [difference, middle] = operands(program, partial, Op::Add)?;
    let [first, p] = operands(program, difference, Op::Sub)?;
    let ([ah, bh], [same, bl]) =
        (operands(program, first, Op::Mul)?, operands(program, middle, Op::Mul)?);
    let [al, b] = operands(program, last, Op::Mul)?;
    let [a, subtracted] = operands(program, al, Op::Sub)?;
    let number = |value: Value| program[value].ty.decode(program.constant(value)?);
    let is_split = operands(program, bl, Op::Sub) == Some([b, bh])
        || number(b).is_some_and(|b| Some(b) == number(bh).zip(number(bl)).map(|(h, l)| h + l));
    (same == ah && subtracted == ah && is_split).then_some((
        [a, b, p, ah],
        [al, bl],
        [value, partial, last, difference, middle, first],
    ))
}

impl Walk<'_> {
    /// An operand of a sum, where a compiler may leave out the rounding of a product that gives it.
    /// The bound on that rounding allows for none, and each sum gets an error of its own.
    pub fn addend(&mut self, value: Value) -> Walked<Rc<Float>> {
        let float = self.float(value)?;
        let Some((product, negated)) = self.product_behind(value)? else { return Ok(float) };
        let [a, b] = operands(self.program, product, Op::Mul).ok_or(Stop::Unsupported(value))?;
        let (ty, a, b) = (self.program[value].ty, self.float(a)?, self.float(b)?);
        if !a.is_finite()
            || !b.is_finite()
            || float.is_finite() && self.roundings[product.0] == Extended::ZERO
        {
            return Ok(float);
        } else if float.mag() >= ty.largest() {
            return Err(Stop::Wide(product));
        }
        let model = a.model.mul(&b.model).widened(self.roundings[product.0]);
        let model = if negated { model.neg() } else { model };
        // The exact product lies between the neighbours of the rounded one, on its side of zero.
        let outward = |end: f64, way: i64| {
            let next = ty.at_ordinal(ty.ordinal(end) + way);
            if next.is_sign_negative() == end.is_sign_negative() { next } else { end }
        };
        let range = [outward(float.range[0], -1), outward(float.range[1], 1)];
        Ok(Rc::new(Float {
            range,
            model,
            quantum: NO_QUANTUM,
            digits: MANY_DIGITS,
            unrounded: None,
        }))
    }

    /// The product that a value is, up to its sign, and whether that sign has changed.
    fn product_behind(&mut self, value: Value) -> Walked<Option<(Value, bool)>> {
        let step = &self.program[value];
        let (inner, negates) = match step.op {
            Op::Neg => (step.operands[0], true),
            Op::Select | Op::Branch => (self.arm(value)?, false),
            Op::Mul => {
                let (a, b) = (step.operands[0], step.operands[1]);
                let (first, second) = (self.float(a)?.range, self.float(b)?.range);
                // A compiler sees through a factor of 1 or -1.
                match [(a, second), (b, first)]
                    .into_iter()
                    .find(|(_, by)| *by == [1.0; 2] || *by == [-1.0; 2])
                {
                    Some((inner, by)) => (inner, by[0] < 0.0),
                    None => return Ok(Some((value, false))),
                }
            }
            _ => return Ok(None),
        };
        Ok(self.product_behind(inner)?.map(|(product, negated)| (product, negated != negates)))
    }

    /// The model of a step that is ((ah bh - p) + ah bl) + al b, with al = a - ah and bl = b - bh.
    ///
    /// Whatever ah and bh are, that is a b - p by algebra, plus the rounding of each step, which the
    /// walk has bounded. Step by step, the product of the errors of ah and bh would not cancel.
    pub fn split_product(&mut self, value: Value) -> Walked<Option<Model>> {
        let Some(([a, b, p, ah], [al, bl], steps)) = split_product_steps(self.program, value)
        else {
            return Ok(None);
        };
        let (a, b, ah) = (self.float(a)?, self.float(b)?, self.float(ah)?);
        // A p that may be fused has an error of its own here.
        let p = if self.contracts { self.addend(p)? } else { self.float(p)? };
        let carried = self.roundings[al.0]
            .mul_up(b.mag().into())
            .add_up(self.roundings[bl.0].mul_up(ah.mag().into()));
        let error = steps.iter().fold(carried, |sum, step| sum.add_up(self.roundings[step.0]));
        let operands = [&a, &b, &p, &ah];
        Ok(operands
            .iter()
            .all(|float| float.is_finite())
            .then(|| a.model.mul(&b.model).sub(&p.model).widened(error)))
    }
}
