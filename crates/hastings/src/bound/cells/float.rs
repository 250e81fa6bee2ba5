//! The floating-point steps that round, in a [`Walk`].
//!
//! Each is enclosed twice. Rounding to nearest is monotonic, so the operation on the ends of its
//! operands' ranges gives the very ends of its own. Its model is the exact operation on its
//! operands' models, plus a bound on what rounding adds.

use std::rc::Rc;

use super::datum::{
    Datum, Float, Form, Integer, MANY_DIGITS, NO_QUANTUM, extremes, greatest_magnitude, half_place,
    last_place, least_magnitude, meet,
};
use super::question::Question;
use super::walk::{MANY, Stop, Walk, Walked};
use crate::bound::arithmetic::{Extended, Model};
use crate::routine::{Op, Type, Value};

/// A whole number below this is taken for a count, and each of its values gets cells of its own.
/// A larger one is taken for a number in fixed point, whose rounding is one more error.
const LARGEST_COUNT: f64 = 1_048_576.0;

/// A real number that is about to be rounded.
pub(super) struct Unrounded {
    pub model: Model,
    /// It is a multiple of 2 to this power.
    pub quantum: i64,
    /// It has at most this many significant bits.
    pub digits: u32,
    /// Some float is within this of it.
    pub reach: Option<Extended>,
}

impl From<Model> for Unrounded {
    fn from(model: Model) -> Self {
        Self { model, quantum: NO_QUANTUM, digits: MANY_DIGITS, reach: None }
    }
}

impl Walk<'_> {
    /// A sum, difference, product, quotient, fused multiply-add or root of floats that are not NaN.
    pub fn arithmetic(&mut self, value: Value) -> Walked<Datum> {
        let step = &self.program[value];
        let (op, ty, last) = (step.op, step.ty, step.operands.len() - 1);
        let mut operand = |n: usize| match op {
            Op::Add | Op::Sub if self.contracts => self.addend(step.operands[n.min(last)]),
            _ => self.float(step.operands[n.min(last)]),
        };
        let [a, b, c] = [operand(0)?, operand(1)?, operand(2)?];
        let Some(range) = self.corners(value, [&a, &b, &c])? else { return Ok(Datum::Nan(None)) };
        if range[0].to_bits() == range[1].to_bits() {
            let is_exact =
                op == Op::Mul && is_exact_product(ty, &a, &b, range[0]) || range[0].is_infinite();
            self.roundings[value.0] =
                if is_exact { Extended::ZERO } else { half_place(ty, range[0]) };
            return Ok(Datum::Known(ty.nearest(range[0])));
        } else if ![&a, &b, &c].iter().all(|operand| operand.is_finite()) {
            return Err(Stop::Wide(value));
        }
        let ordinals = range.map(|end| ty.ordinal(end));
        if self.shape.is_counter[value.0]
            && ((ordinals[1].abs_diff(ordinals[0])) as f64) < LARGEST_COUNT
        {
            self.roundings[value.0] = half_place(ty, greatest_magnitude(range));
            return self.each_float(value, ordinals);
        }
        let sum = |a: &Float, b: &Float, model: Model| Unrounded {
            model,
            quantum: a.quantum.min(b.quantum),
            digits: MANY_DIGITS,
            // Either operand is a float, unless it is a product that may be fused.
            reach: [(a, b), (b, a)]
                .into_iter()
                .filter(|(float, _)| float.digits < MANY_DIGITS)
                .map(|(_, other)| other.mag().into())
                .min(),
        };
        let exact = match op {
            Op::Add => sum(&a, &b, a.model.add(&b.model)),
            Op::Sub => sum(&a, &b, a.model.sub(&b.model)),
            Op::Mul => self.product(value, &a, &b),
            Op::Fma => {
                let product = self.product(value, &a, &b);
                let reach = Some(product.model.mag());
                Unrounded {
                    quantum: product.quantum.min(c.quantum),
                    reach,
                    ..product.model.add(&c.model).into()
                }
            }
            Op::Div => a.model.div(&b.model).ok_or(Stop::Wide(value))?.into(),
            _ => a.model.sqrt().ok_or(Stop::Wide(value))?.into(),
        };
        let mut datum = self.rounded(value, range, exact)?;
        if let Datum::Float(float) = &mut datum {
            if let Some(model) = self.split_product(value)? {
                Rc::make_mut(float).model = model;
            } else if op == Op::Mul && float.unrounded.is_none() && float.mig() > ty.least_normal()
            {
                Rc::make_mut(float).unrounded =
                    rescaled(ty, &a, &b).or_else(|| rescaled(ty, &b, &a));
            }
        }
        Ok(datum)
    }

    /// The range of a step, or none if it is always NaN.
    fn corners(&mut self, value: Value, [a, b, c]: [&Float; 3]) -> Walked<Option<[f64; 2]>> {
        let step = &self.program[value];
        let (op, ty, operands) = (step.op, step.ty, &step.operands);
        let is_same = operands.len() > 1 && operands[0] == operands[1];
        // An infinity or a zero makes a product or a quotient jump where another operand is zero.
        for (n, operand, other) in [(0, a, b), (1, b, a)] {
            let jumps = match op {
                Op::Mul | Op::Fma => !other.is_finite(),
                Op::Div => n == 1 || b.mag() == 0.0,
                _ => false,
            };
            if jumps && operand.mig() == 0.0 && operand.mag() > 0.0
                || op == Op::Sqrt && a.range[0] < 0.0 && a.range[1] >= 0.0
            {
                return Err(Stop::Varies(Question::sign(self.program, operands[n]), MANY));
            }
        }
        let pairs = match op {
            Op::Add | Op::Sqrt => [0, 1, 0, 1].map(|end| (a.range[end], b.range[end])),
            Op::Sub if is_same && !self.contracts => [(a.range[0], a.range[0]); 4],
            Op::Sub => [0, 1, 0, 1].map(|end| (a.range[end], b.range[1 - end])),
            Op::Mul | Op::Fma if is_same => [a.mig(), a.mag(), a.mig(), a.mag()].map(|x| (x, x)),
            _ => [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| (a.range[i], b.range[j])),
        };
        // A double has over twice the digits of a narrower float, so rounding twice does no harm.
        let apply = |(x, y): (f64, f64), z: f64| match (op, ty) {
            (Op::Add, _) => ty.round(x + y),
            (Op::Sub, _) => ty.round(x - y),
            (Op::Mul, _) => ty.round(x * y),
            (Op::Div, _) => ty.round(x / y),
            (Op::Sqrt, _) => ty.round(x.sqrt()),
            (_, Type::F64) => x.mul_add(y, z),
            _ => ty.to_f64(self.program.apply(step, [x, y, z].map(|x| ty.nearest(x)))),
        };
        let lows = pairs.map(|pair| apply(pair, c.range[0]));
        let highs = if op == Op::Fma { pairs.map(|pair| apply(pair, c.range[1])) } else { lows };
        match lows.iter().chain(&highs).filter(|end| end.is_nan()).count() {
            0 => Ok(Some(extremes(lows.into_iter().chain(highs)))),
            8 => Ok(None),
            _ => Err(Stop::Wide(value)),
        }
    }

    fn product(&mut self, value: Value, a: &Float, b: &Float) -> Unrounded {
        let operands = &self.program[value].operands;
        let factors = [operands[0], operands[1]];
        let model = match self.products.iter().find(|(known, _)| *known == factors) {
            Some((_, model)) => model.clone(),
            // A product of models loses a little, which would be much of a tiny x - 1.
            None if b.range == [1.0; 2] => a.model.clone(),
            None if self.shape.repeats_product[value.0] => {
                let mut model = a.model.mul(&b.model);
                self.name_error(&mut model);
                self.products.push((factors, model.clone()));
                model
            }
            None => a.model.mul(&b.model),
        };
        // A power of two adds no digit.
        let digits = a.digits + b.digits - u32::from(a.digits.min(b.digits) == 1);
        Unrounded { model, quantum: a.quantum + b.quantum, digits, reach: None }
    }

    /// Rounds to the type of `value`. The result is known to lie in `range`.
    pub fn rounded(&mut self, value: Value, range: [f64; 2], exact: Unrounded) -> Walked<Datum> {
        let ty = self.program[value].ty;
        let range = meet(range, exact.model.nearest_doubles().map(|end| ty.round(end)));
        let (mag, mig) = (greatest_magnitude(range), least_magnitude(range));
        if mag.is_infinite() && range[0] != range[1] {
            return Err(Stop::Varies(Question::Finite(value), MANY));
        }
        // A number is a float if it is a multiple of the spacing of the floats around it; or if it
        // has no more digits than the type, and is not lost among the subnormal numbers.
        let digits = exact.digits.min(ty.fraction_bits() + 1);
        let is_clear = mig > ty.least_normal() || exact.quantum >= last_place(ty, 0.0);
        let is_exact = exact.quantum >= last_place(ty, mag) || digits == exact.digits && is_clear;
        let error = match exact.reach {
            _ if is_exact || mag.is_infinite() => Extended::ZERO,
            // Zero is a float too.
            reach => {
                half_place(ty, mag).min(exact.model.mag()).min(reach.unwrap_or(exact.model.mag()))
            }
        };
        self.roundings[value.0] = error;
        let keeps = self.shape.may_be_last[value.0] && !is_exact;
        let unrounded = keeps.then(|| Box::new(exact.model.clone()));
        let quantum = exact.quantum.max(last_place(ty, mig));
        Ok(Float { range, model: exact.model.widened(error), quantum, digits, unrounded }
            .into_datum(ty))
    }

    /// Each in turn of the floats between two ordinals.
    fn each_float(&mut self, value: Value, [first, last]: [i64; 2]) -> Walked<Datum> {
        let which = self.choose(Question::Bits(value, 0), u128::from(last.abs_diff(first)) + 1)?;
        Ok(Datum::Known(self.program[value].ty.bits_at_ordinal(first + which as i64)))
    }

    /// A float rounded to a whole number, of its own type or of an integer type.
    pub fn whole(&mut self, value: Value, operand: Value) -> Walked<Datum> {
        let (step, from, a) =
            (&self.program[value], self.program[operand].ty, self.float(operand)?);
        let ends = a.range.map(|end| self.program.apply(step, [from.nearest(end), 0, 0]));
        let (ty, range) = (step.ty, ends.map(|bits| step.ty.to_f64(bits)));
        if ends[0] == ends[1] {
            return Ok(Datum::Known(ends[0]));
        } else if ty.is_integer() && (0..2).any(|end| range[end] != a.range[end].trunc()) {
            // It saturates somewhere.
            return Err(Stop::Wide(value));
        }
        if greatest_magnitude(range) < LARGEST_COUNT {
            let question = Question::Bits(value, 0);
            if ty.is_float() && range[0].is_sign_negative() != range[1].is_sign_negative() {
                // The two zeros are two answers.
                return Err(Stop::Varies(question, MANY));
            }
            let whole = range[0] + self.choose(question, (range[1] - range[0]) as u128 + 1)? as f64;
            return Ok(Datum::Known(ty.nearest(whole.copysign(if whole == 0.0 {
                range[0]
            } else {
                whole
            }))));
        }
        let (middle, radius) = match (step.op, a.is_negative()) {
            _ if a.quantum >= 0 => (0.0, 0.0),
            (Op::Round, _) => (0.0, 0.5),
            (Op::Floor, _) | (_, Some(false)) => (-0.5, 0.5),
            (_, Some(true)) => (0.5, 0.5),
            (_, None) => (0.0, 1.0),
        };
        let model = a.model.add(&middle.into()).widened(radius.into());
        Ok(if ty.is_float() {
            let float = Float::of_type(ty, range, model);
            Float { quantum: float.quantum.max(0), ..float }.into_datum(ty)
        } else {
            let range = ends.map(|bits| ty.to_int(bits));
            Datum::Integer(Rc::new(Integer { range, form: Form::Affine(Box::new(model)) }))
        })
    }

    pub fn convert(&mut self, value: Value, operand: Value) -> Walked<Datum> {
        let (step, from) = (&self.program[value], self.program[operand].ty);
        match self.datum(operand)? {
            Datum::Nan(_) if step.ty.is_float() => Ok(Datum::Nan(None)),
            Datum::Nan(_) => Ok(Datum::Known(0)),
            Datum::Float(_) if step.ty.is_integer() => self.whole(value, operand),
            Datum::Float(a) => {
                let exact = Unrounded {
                    model: a.model.clone(),
                    quantum: a.quantum,
                    digits: a.digits,
                    reach: None,
                };
                self.rounded(value, a.range.map(|end| step.ty.round(end)), exact)
            }
            Datum::Integer(a) if step.ty.is_integer() => self.wrapped(value, (*a).clone()),
            // A long integer reaches a 16-bit float by way of a double, and so is rounded twice.
            Datum::Integer(a) if step.ty.width() > 16 || from.width() < 64 => {
                let ends = a.range.map(|end| self.program.apply(step, [from.wrap(end), 0, 0]));
                let exact = Unrounded { quantum: 0, ..self.affine(&a)?.into() };
                self.rounded(value, ends.map(|bits| step.ty.to_f64(bits)), exact)
            }
            Datum::Integer(_) | Datum::Known(_) => Err(Stop::Unsupported(value)),
        }
    }
}

/// Whether the product of two floats is certainly the finite float `product`.
fn is_exact_product(ty: Type, a: &Float, b: &Float, product: f64) -> bool {
    let is_constant = |float: &Float| float.range[0] == float.range[1];
    // The remainder of a product is a double, unless it underflows.
    let is_clear = ty != Type::F64 || a.quantum + b.quantum >= last_place(ty, 0.0);
    a.mag() == 0.0
        || b.mag() == 0.0
        || is_constant(a)
            && is_constant(b)
            && is_clear
            && a.range[0].mul_add(b.range[0], -product) == 0.0
}

/// Among normal numbers, rounding commutes with a `factor` that is a power of two. So the product
/// is still the float nearest to something: to what `float` was nearest to, times the factor.
fn rescaled(ty: Type, float: &Float, factor: &Float) -> Option<Box<Model>> {
    let is_power = factor.digits == 1 && factor.range[0] == factor.range[1];
    let unrounded =
        float.unrounded.as_ref().filter(|_| is_power && float.mig() > ty.least_normal())?;
    Some(Box::new(unrounded.mul(&factor.model)))
}
