//! Integer steps in a [`Walk`], and those that work on the bits of a float.

use std::rc::Rc;

use super::datum::{Datum, Float, Form, Integer, extremes, last_place};
use super::question::Question;
use super::walk::{MANY, Stop, Walk, Walked};
use crate::bound::arithmetic::{Extended, Model};
use crate::routine::{Op, Type, Value};

/// The most values of an integer that are taken one at a time, where no model serves.
const MOST_VALUES: i128 = 1 << 16;

/// Whether dropping so many low bits makes an index or an exponent, of which each value gets cells
/// of its own. Dropping fewer is taken for rounding, as when a float is cut in halves.
fn makes_a_count(ty: Type, dropped: u32) -> bool {
    dropped >= if ty.width() == 64 { 40 } else { ty.width() * 13 / 32 }
}

impl Walk<'_> {
    /// The value of a step before it wraps, brought into the step's type.
    pub fn wrapped(&mut self, value: Value, exact: Integer) -> Walked<Datum> {
        let (ty, [low, high]) = (self.program[value].ty, exact.range);
        let shift = ty.to_int(ty.wrap(low)) - low;
        if low == high {
            return Ok(Datum::Known(ty.wrap(low)));
        } else if high + shift > ty.limits().1 {
            return Err(Stop::Varies(Question::sign(self.program, value), MANY));
        }
        Ok(Datum::Integer(Rc::new(if shift == 0 { exact } else { exact.plus(shift) })))
    }

    /// An integer, narrowed so that its bits above the `low` ones are the same throughout.
    fn field(&mut self, value: Value, low: u32) -> Walked<Rc<Integer>> {
        let a = self.integer(value)?;
        let [first, last] = a.range.map(|end| end >> low);
        if first == last {
            return Ok(a);
        }
        let top =
            first + self.choose(Question::Bits(value, low), last.abs_diff(first) + 1)? as i128;
        let range = [a.range[0].max(top << low), a.range[1].min(((top + 1) << low) - 1)];
        let narrowed = self.wrapped(value, Integer { range, form: a.form.clone() })?;
        self.narrow(value, narrowed);
        self.integer(value)
    }

    /// The bits of an integer, which is narrowed to one value.
    pub fn pin(&mut self, value: Value) -> Walked<u64> {
        let [low, high] = self.integer(value)?.range;
        if high - low > MOST_VALUES {
            return Err(Stop::Wide(value));
        }
        Ok(self.program[value].ty.wrap(self.field(value, 0)?.range[0]))
    }

    /// Within one binade, the bits of a float rise in a straight line with its magnitude.
    pub fn affine(&mut self, a: &Integer) -> Walked<Model> {
        let [low, high] = a.range;
        match &a.form {
            _ if low == high => Ok(Model::integer(low)),
            Form::Affine(model) => Ok((**model).clone()),
            Form::Opaque => {
                let radius = Extended::from(((high - low) as f64).next_up() / 2.0);
                Ok(Model::integer(low + high).scaled(-1).widened(radius))
            }
            Form::Bits { float, source, offset } => {
                let ty = self.program[*source].ty;
                let place = last_place(ty, float.mig());
                if place != last_place(ty, float.mag()) {
                    return Err(Stop::Varies(Question::binade(self.program, *source), MANY));
                }
                let negative = float.is_negative() == Some(true);
                let size = if negative { float.model.neg() } else { float.model.clone() };
                Ok(size.scaled(-place).add(&Model::integer(origin(ty, place, negative) + offset)))
            }
        }
    }

    pub fn bitcast(&mut self, value: Value, operand: Value) -> Walked<Datum> {
        let (to, from) = (self.program[value].ty, self.program[operand].ty);
        if !from.is_float() && !to.is_float() {
            let a = self.integer(operand)?;
            return self.wrapped(value, (*a).clone());
        } else if to.is_float() {
            return self.float_of_bits(to, operand);
        }
        let is_given =
            matches!(self.program[operand].op, Op::Argument | Op::Convert | Op::Min | Op::Max);
        if matches!(self.datum(operand)?, Datum::Nan(None)) && !is_given {
            // Following both signs of every NaN would multiply the paths, and few results need it.
            return Err(Stop::Wide(value));
        }
        let sign = if self.is_negative(operand)? { from.sign_bit() } else { 0 };
        let integer = if let Datum::Nan(_) = self.datum(operand)? {
            let range = [from.nearest(f64::INFINITY) + 1, from.sign_bit() - 1];
            Integer { range: range.map(|bits| (bits | sign).into()), form: Form::Opaque }
        } else {
            let float = self.float(operand)?;
            let range =
                [float.mig(), float.mag()].map(|size| (from.nearest(size.abs()) | sign).into());
            Integer { range, form: Form::Bits { float, source: operand, offset: 0 } }
        };
        self.wrapped(value, integer)
    }

    fn float_of_bits(&mut self, ty: Type, operand: Value) -> Walked<Datum> {
        let (stored, sign) = (ty.fraction_bits(), ty.sign_bit());
        let a = self.field(operand, ty.width() - 1)?;
        let bits = a.range.map(|end| end as u64 & ty.mask());
        let (negative, range) = (bits[0] & sign != 0, extremes(bits.map(|bits| ty.to_f64(bits))));
        if bits.iter().all(|&bits| ty.to_f64(bits).is_nan()) {
            return Ok(Datum::Nan(Some(negative)));
        }
        let exponents = |bits: [u64; 2]| bits.map(|bits| ((bits & !sign) >> stored) as i64);
        let [least, most] = exponents(bits);
        if most > 2 * ty.bias() && bits[0] != bits[1] {
            return Err(Stop::Varies(Question::Bits(operand, stored), MANY));
        }
        // Adding to the exponent field scales a normal number, so long as the result is one too.
        if let Form::Bits { float, source, offset } = &a.form
            && self.program[*source].ty == ty
            && offset % (1 << stored) == 0
            && bits[0] != bits[1]
        {
            let before = exponents(a.range.map(|end| (end - offset) as u64))[0];
            let shift = least - before;
            if shift == 0 || least.min(before) > 0 {
                let float = if float.is_negative() == Some(negative) {
                    (**float).clone()
                } else {
                    float.neg()
                };
                let is_normal = |exponent| shift == 0 || exponent > 1;
                let unrounded = float.unrounded.filter(|_| is_normal(least.min(before)));
                return Ok(Float {
                    range,
                    model: float.model.scaled(shift),
                    quantum: float.quantum + shift,
                    digits: float.digits,
                    unrounded: unrounded.map(|model| Box::new(model.scaled(shift))),
                }
                .into_datum(ty));
            }
        }
        if least.max(1) != most.max(1) {
            // Once the binade is chosen, the operand is narrowed to it.
            self.field(operand, stored)?;
            return self.float_of_bits(ty, operand);
        }
        let place = last_place(ty, range[0]);
        let start = origin(ty, place, negative) + (a.range[0] - i128::from(bits[0]));
        let size = self.affine(&a)?.sub(&Model::integer(start)).scaled(place);
        Ok(Float::of_type(ty, range, if negative { size.neg() } else { size }).into_datum(ty))
    }

    /// A step on integers, of which at least one varies.
    pub fn integer_step(&mut self, value: Value) -> Walked<Datum> {
        let step = &self.program[value];
        let (ty, left, right) = (step.ty, step.operands[0], step.operands[step.operands.len() - 1]);
        let (a, b) = (self.integer(left)?, self.integer(right)?);
        let known = |a: &Integer| Some(a.range[0]).filter(|&low| low == a.range[1]);
        let affine = |range, model| Integer { range, form: Form::Affine(Box::new(model)) };
        let count = known(&b).map(|count| (count as u64 % u64::from(ty.width())) as u32);
        let ([a0, a1], [b0, b1]) = (a.range, b.range);
        let exact = match (step.op, known(&a), known(&b), count) {
            (Op::Add, Some(constant), ..) => b.plus(constant),
            (Op::Add, _, Some(constant), _) => a.plus(constant),
            (Op::Sub, _, Some(constant), _) => a.plus(-constant),
            (Op::Add, ..) => affine([a0 + b0, a1 + b1], self.affine(&a)?.add(&self.affine(&b)?)),
            (Op::Sub, ..) => affine([a0 - b1, a1 - b0], self.affine(&a)?.sub(&self.affine(&b)?)),
            (Op::Neg, ..) => affine([-a1, -a0], self.affine(&a)?.neg()),
            (Op::Not, ..) => affine([-a1, -a0], self.affine(&a)?.neg()).plus(-1),
            (Op::Abs, ..) if a0 >= 0 => (*a).clone(),
            (Op::Abs, ..) if a1 <= 0 => affine([-a1, -a0], self.affine(&a)?.neg()),
            (Op::Abs, ..) => return Err(Stop::Varies(Question::sign(self.program, left), MANY)),
            (Op::Shl, .., Some(count)) => {
                affine([a0 << count, a1 << count], self.affine(&a)?.scaled(count.into()))
            }
            (Op::Shr, .., Some(count))
                if a0 >> count == a1 >> count || makes_a_count(ty, count) =>
            {
                return Ok(Datum::Known(ty.wrap(self.field(left, count)?.range[0] >> count)));
            }
            (Op::Shr, .., Some(count)) => floored(a.range, self.affine(&a)?, count),
            (Op::Mul | Op::MulShift(_) | Op::MulRound(_), ..) => {
                let corners =
                    [(a0, b0), (a0, b1), (a1, b0), (a1, b1)].map(|(a, b)| a.checked_mul(b));
                let corners = corners.map(|corner| corner.filter(|corner| corner.abs() < 1 << 104));
                let low = corners.into_iter().min().flatten().ok_or(Stop::Unsupported(value))?;
                let range = [low, corners.into_iter().flatten().fold(low, i128::max)];
                let product = self.affine(&a)?.mul(&self.affine(&b)?);
                match step.op {
                    Op::MulShift(count) => floored(range, product, count.into()),
                    Op::MulRound(count @ ..104) => {
                        let half = 1 << (count - 1);
                        floored(
                            range.map(|end| end + half),
                            product.add(&Model::integer(half)),
                            count.into(),
                        )
                    }
                    Op::Mul => affine(range, product),
                    _ => return Err(Stop::Unsupported(value)),
                }
            }
            // 0 <= a/d - floor(a/d) < 1
            (Op::Div, _, Some(divisor @ 1..), _) if a0 >= 0 => {
                let quotient =
                    self.affine(&a)?.div(&Model::integer(divisor)).ok_or(Stop::Wide(value))?;
                affine([a0 / divisor, a1 / divisor], quotient.sub(&0.5.into()).widened(0.5.into()))
            }
            (Op::And | Op::Or | Op::Xor, _, Some(mask), _) => {
                return self.masked(value, left, mask);
            }
            (Op::And | Op::Or | Op::Xor, Some(mask), ..) => return self.masked(value, right, mask),
            (Op::Shl | Op::Shr, ..) => {
                self.pin(right)?;
                return self.integer_step(value);
            }
            (Op::And | Op::Or | Op::Xor | Op::Div | Op::Rem | Op::LeadingZeros, ..) => {
                let bits = [self.pin(left)?, self.pin(right)?, 0];
                return Ok(Datum::Known(self.program.apply(step, bits)));
            }
            _ => return Err(Stop::Unsupported(value)),
        };
        self.wrapped(value, exact)
    }

    /// A bitwise operation with a constant.
    fn masked(&mut self, value: Value, operand: Value, mask: i128) -> Walked<Datum> {
        let (op, ty, a) = (self.program[value].op, self.program[value].ty, self.integer(operand)?);
        let apply = |n: i128| match op {
            Op::And => n & mask,
            Op::Or => n | mask,
            _ => n ^ mask,
        };
        // Only the bits below this place differ within the range.
        let [low, high] = a.range;
        let place = (128 - (low ^ high).leading_zeros()).min(ty.width());
        let varying = (1_i128 << place) - 1;
        let changed = if op == Op::And { !mask } else { mask } & varying;
        if changed == 0 && place < ty.width() {
            return self.wrapped(value, a.plus(apply(low) - low));
        } else if changed == varying && op != Op::Xor {
            return Ok(Datum::Known(ty.wrap(apply(low))));
        }
        let dropped = changed.trailing_ones();
        let truncates =
            op == Op::And && changed >> dropped == 0 && dropped > 0 && place < ty.width();
        if !truncates || makes_a_count(ty, dropped) {
            // Make the bits constant from the lowest one at which the mask changes what it does.
            let first_change = if dropped > 0 { dropped } else { changed.trailing_zeros() };
            self.field(operand, first_change.min(place - 1))?;
            return self.masked(value, operand, mask);
        }
        let range = a.range.map(|end| end & !changed);
        let truncated = match &a.form {
            Form::Bits { float, source, offset }
                if offset & changed == 0 && dropped <= self.program[*source].ty.fraction_bits() =>
            {
                let float = Rc::new(truncated(self.program[*source].ty, float, dropped));
                Integer { range, form: Form::Bits { float, source: *source, offset: *offset } }
            }
            _ => {
                let half = changed as f64 / 2.0;
                let model = self.affine(&a)?.sub(&half.into()).widened(half.into());
                Integer { range, form: Form::Affine(Box::new(model)) }
            }
        };
        self.wrapped(value, truncated.plus(apply(low) - range[0]))
    }
}

/// The bits that a float of this sign and last place would have if its magnitude fell to zero in a
/// straight line.
fn origin(ty: Type, place: i64, negative: bool) -> i128 {
    let binades = place - last_place(ty, 0.0);
    (i128::from(binades) << ty.fraction_bits()) + if negative { ty.sign_bit().into() } else { 0 }
}

/// An integer over 2^`count`, rounded down: 0 <= a/2^n - floor(a/2^n) <= 1 - 2^-n.
fn floored(range: [i128; 2], model: Model, count: u32) -> Integer {
    let half = if count < 50 { 0.5 - libm::ldexp(0.5, -(count as i32)) } else { 0.5 };
    let model = model.scaled(-i64::from(count)).sub(&half.into()).widened(half.into());
    Integer { range: range.map(|end| end >> count.min(127)), form: Form::Affine(Box::new(model)) }
}

/// A float of one sign, less its last bits. It moves toward zero by under 2^`dropped` last places.
fn truncated(ty: Type, float: &Float, dropped: u32) -> Float {
    let half = Model::from(1.0).scaled(last_place(ty, float.mag()) + i64::from(dropped) - 1);
    let moved = if float.is_negative() == Some(true) {
        float.model.add(&half)
    } else {
        float.model.sub(&half)
    };
    Float {
        range: float.range.map(|end| ty.to_f64(ty.nearest(end) >> dropped << dropped)),
        model: moved.widened(half.mag()),
        quantum: last_place(ty, float.mig()) + i64::from(dropped),
        digits: ty.fraction_bits() + 1 - dropped,
        unrounded: None,
    }
}
