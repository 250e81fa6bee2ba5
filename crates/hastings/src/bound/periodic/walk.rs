//! One pass through a program, over every argument of a cell at once.

use std::collections::HashMap;
use std::rc::Rc;

use super::ideal::Id;
use super::lemma::Lemmas;
use super::quantity::{Algebra, Quantity};
use super::region::{Question, Reduced, Reduction, Region, unconverted};
use super::rounding::Spacing;
use super::sinusoid::Sinusoid;
use crate::bound::arithmetic::{Extended, Interval};
use crate::real::Exact;
use crate::routine::{Op, Program, Type, Value};

/// What is known of a step.
pub(super) enum Datum {
    /// These very bits.
    Known(u64),
    Number(Rc<Quantity>),
    /// The bits of a floating-point number, whose sign is that of the step given, or the opposite.
    Bits(Rc<Quantity>, Value, bool),
}

/// Why a walk ended early.
pub(super) enum Stop {
    /// Something may overflow, or is beyond this analysis.
    Unproved,
    /// The same, and this is the step.
    UnprovedAt(Value),
    /// The program reduces its argument here.
    Reduces(Box<Reduction>),
    /// This step takes whole turns off the argument, which it may have negated, leaving this range.
    Wraps(Value, bool, Interval),
}

pub(super) type Walked<T> = Result<T, Stop>;

/// What all walks through one program share.
pub(super) struct Subject<'a> {
    pub program: &'a Program,
    pub lemmas: &'a Lemmas,
    /// The ideal value of r.
    pub rest: Id,
    /// The Taylor coefficients of each of the lemmas' rotations.
    pub expansions: Vec<Vec<Id>>,
}

pub(super) type Constants = HashMap<(Type, u64), Rc<Quantity>>;

pub(super) struct Walk<'a> {
    pub subject: &'a Subject<'a>,
    pub program: &'a Program,
    /// The function that the program stands for, if it is a sine or cosine.
    pub sinusoid: Option<&'a Sinusoid>,
    pub region: &'a Region,
    /// The range of 2k in this cell, in which k goes by whole turns.
    pub twice_k: (i64, i64),
    /// The range of x in this cell.
    pub range: Interval,
    /// Whether to stop at a step that reduces the argument.
    pub seeking: bool,
    pub algebra: Algebra<'a>,
    pub constants: &'a mut Constants,
    /// The way to go at each question that the cell leaves open. New ones are answered no.
    pub choices: &'a mut Vec<bool>,
    pub answers: Vec<(Question, bool)>,
    pub data: Vec<Option<Rc<Datum>>>,
}

pub(super) fn require(condition: bool) -> Walked<()> {
    condition.then_some(()).ok_or(Stop::Unproved)
}

impl Walk<'_> {
    /// The value of a result, which may have a ceiling.
    pub fn result(&mut self, value: Value) -> Walked<Rc<Quantity>> {
        let ty = self.program[value].ty;
        match &*self.datum(value)? {
            Datum::Known(bits) => self.constant(ty, *bits),
            Datum::Number(number) => Ok(number.clone()),
            Datum::Bits(float, source, _) => self.spelled(float, self.program[*source].ty),
        }
    }

    /// The value of an operand.
    pub fn number(&mut self, value: Value) -> Walked<Rc<Quantity>> {
        let number = self.result(value)?;
        require(number.ceiling.is_none()).map(|()| number)
    }

    pub fn known(&mut self, value: Value) -> Walked<Option<u64>> {
        Ok(if let Datum::Known(bits) = *self.datum(value)? { Some(bits) } else { None })
    }

    fn constant(&mut self, ty: Type, bits: u64) -> Walked<Rc<Quantity>> {
        if let Some(known) = self.constants.get(&(ty, bits)) {
            return Ok(known.clone());
        }
        let value = ty.decode(bits).ok_or(Stop::Unproved)?;
        // The Datatrons give an unnormalised word a meaning of its own.
        require(!ty.is_word() || ty.encode(&value) == Some(bits))?;
        let quantum = ty.format().floating().map_or(0, |layout| Spacing(layout).quantum_of(&value));
        let constant = Rc::new(self.algebra.constant(value).with_quantum(quantum));
        self.constants.insert((ty, bits), constant.clone());
        Ok(constant)
    }

    /// The answer to a question: the one given before, else the certain one, else each in turn.
    pub fn decide(&mut self, question: Question, certain: Option<bool>) -> bool {
        let mut given = self.region.answers.iter().chain(&self.answers);
        if let Some(answer) =
            given.find(|(asked, _)| *asked == question).map(|pair| pair.1).or(certain)
        {
            return answer;
        }
        if self.choices.len() == self.answers.len() {
            self.choices.push(false);
        }
        let answer = self.choices[self.answers.len()];
        self.answers.push((question, answer));
        answer
    }

    /// Whether the sign bit of a value is set. That of a floating zero may be either way.
    pub fn is_negative(&mut self, value: Value) -> Walked<bool> {
        let range = self.result(value)?.range;
        let positive = range.low > Extended::ZERO
            || range.low == Extended::ZERO && self.program[value].ty.is_integer();
        let certain =
            if range.high < Extended::ZERO { Some(true) } else { positive.then_some(false) };
        Ok(self.decide(Question::Negative(unconverted(self.program, value)), certain))
    }

    /// A step is worked out when it is first needed, so an arm that is not taken costs nothing.
    pub fn datum(&mut self, value: Value) -> Walked<Rc<Datum>> {
        if let Some(known) = &self.data[value.0] {
            return Ok(known.clone());
        }
        let datum = self.work_out(value).map_err(|stop| match stop {
            Stop::Unproved => Stop::UnprovedAt(value),
            stop => stop,
        })?;
        self.data[value.0] = Some(datum.clone());
        Ok(datum)
    }

    fn work_out(&mut self, value: Value) -> Walked<Rc<Datum>> {
        Ok(match self.given(value)? {
            Some(datum) => Rc::new(datum),
            None if matches!(self.program[value].op, Op::Select | Op::Branch) => {
                self.select(value)?
            }
            None => Rc::new(self.compute(value)?),
        })
    }

    /// The argument, and the steps of which the region or a lemma speaks.
    fn given(&mut self, value: Value) -> Walked<Option<Datum>> {
        let (subject, region) = (self.subject, self.region);
        let (source, negated) = region.remainder.unwrap_or((Program::ARGUMENT, false));
        let ideal = match region.reduction.as_ref().map(|reduction| reduction.ideal) {
            None => Some(subject.rest),
            Some(Reduced::Near { x, .. }) => Some(x),
            Some(Reduced::Far { .. }) => None,
        };
        if value == source || value == Program::ARGUMENT {
            let x = match ideal.filter(|_| value == source) {
                Some(id) => self.algebra.exactly(id).narrowed(self.range),
                None => Quantity::opaque(region.argument),
            };
            let layout = self.program[value].ty.format().floating();
            let quantum = layout.map_or(0, |layout| Spacing(layout).finest(x.range));
            let x = if value == source && negated { self.algebra.negative(&x) } else { x };
            return Ok(Some(x.with_quantum(quantum).into()));
        }
        let mut rotations = subject.lemmas.rotations.iter().zip(&subject.expansions);
        if let Some((lemma, coefficients)) = rotations.find(|(lemma, _)| lemma.result == value) {
            let angle = self.number(lemma.angle)?;
            let result = lemma.value(&mut self.algebra, &angle, coefficients);
            return Ok(Some(result.ok_or(Stop::Unproved)?.into()));
        }
        let Some(lemma) = &subject.lemmas.fraction else { return Ok(None) };
        let field = lemma.fields.iter().position(|&(field, _)| field == value);
        if field.is_none() && Some(value) != lemma.count {
            return Ok(None);
        }
        require(region.argument.mig() >= Extended::power_of_two(lemma.first))?;
        let Some(reduction) = &region.reduction else { return Err(self.far_reduction(lemma)) };
        let Reduced::Far { fraction } = reduction.ideal else { return Err(Stop::Unproved) };
        let Some(field) = field else {
            let count = reduction.count(self.twice_k.0).rem_euclid(reduction.divisions.into());
            return Ok(Some(Datum::Known(count as u64)));
        };
        // The fields share their errors, so all are made at once.
        let fields = lemma.values(&mut self.algebra, fraction);
        for ((step, _), quantity) in lemma.fields.iter().zip(&fields) {
            self.data[step.0] = Some(Rc::new(quantity.clone().into()));
        }
        Ok(Some(fields[field].clone().into()))
    }

    fn select(&mut self, value: Value) -> Walked<Rc<Datum>> {
        let &[condition, then, otherwise] = &self.program[value].operands[..] else {
            return Err(Stop::Unproved);
        };
        let test = &self.program[condition];
        if test.op == Op::Less
            && test.operands == [then, otherwise]
            && self.sinusoid.is_some()
            && let Some(ceiling) =
                self.known(then)?.and_then(|bits| self.program[then].ty.decode(bits))
            && ceiling > Exact::ZERO
            && self.known(otherwise)?.is_none()
        {
            // |sin| <= 1, so |min(y, c) - sin| <= max(|y - sin|, 1 - c), and there is no need to
            // know where the cut happens. The second term is the `shortfall` of a cell's error.
            let (uncut, top) = (self.number(otherwise)?, Interval::from(&ceiling));
            if uncut.range.high > top.low {
                let range = Interval { low: uncut.range.low.min(top.low), high: top.high };
                return Ok(Rc::new(
                    Quantity { range, ceiling: Some(ceiling), ..(*uncut).clone() }.into(),
                ));
            }
        }
        let taken = self.known(condition)?.ok_or(Stop::Unproved)? != 0;
        if self.program[value].op == Op::Select && self.program.argument_type().is_integer() {
            // The other arm is computed too, so it must not overflow either.
            self.datum(if taken { otherwise } else { then })?;
        }
        self.datum(if taken { then } else { otherwise })
    }

    fn compute(&mut self, value: Value) -> Walked<Datum> {
        let step = &self.program[value];
        if let Some(&(_, answer)) =
            self.region.answers.iter().find(|pair| pair.0 == Question::Holds(value))
        {
            return Ok(Datum::Known(answer.into()));
        }
        let mut bits = [0; 3];
        let mut all_known = true;
        for (bits, &operand) in bits.iter_mut().zip(&step.operands) {
            let known = self.known(operand)?;
            all_known &= known.is_some();
            *bits = known.unwrap_or(0);
        }
        // Held against its own ideal value, even a step on constants has a rounding error.
        let rounds = match step.op {
            Op::Add | Op::Sub | Op::Mul | Op::Convert => !step.ty.is_integer(),
            op => matches!(op, Op::Div | Op::Fma | Op::Shr | Op::MulShift(_) | Op::MulRound(_)),
        };
        if all_known && (self.sinusoid.is_some() || !rounds) {
            require(!overflows(step.op, step.ty, bits))?;
            return Ok(Datum::Known(self.program.apply(step, bits)));
        }
        match (step.op, &step.operands[..]) {
            (op, &[a, b]) if op.is_comparison() => {
                Ok(Datum::Known(self.compare(value, a, b)?.into()))
            }
            (Op::Neg, &[a]) => self.signed(a, true, step.ty),
            (Op::Abs, &[a]) => self.magnitude(a, false),
            (Op::CopySign, &[a, b]) => {
                let negative = self.is_negative(b)?;
                if let Some(size) = self.known(a)? {
                    let sign = step.ty.nearest(if negative { -1.0 } else { 1.0 });
                    Ok(Datum::Known(self.program.apply(step, [size, sign, 0])))
                } else if self.result(a)?.range.low >= Extended::ZERO {
                    self.signed(a, negative, step.ty)
                } else {
                    self.magnitude(a, negative)
                }
            }
            (Op::Convert, &[a]) => self.convert(value, a),
            (Op::Bitcast, &[a]) => self.bitcast(step.ty, a),
            _ if step.ty.is_integer() => self.integer(value),
            _ => self.floating(value),
        }
    }

    fn compare(&mut self, value: Value, a: Value, b: Value) -> Walked<bool> {
        let op = self.program[value].op;
        if op == Op::Less && self.program[a].ty.is_integer() && self.known(b)? == Some(0) {
            return self.is_negative(a);
        }
        let gap = self.number(a)?.range - self.number(b)?.range;
        let (low, high) = (gap.low.cmp(&Extended::ZERO), gap.high.cmp(&Extended::ZERO));
        let (yes, no) = match op {
            Op::Less => (high.is_lt(), low.is_ge()),
            Op::LessEqual => (high.is_le(), low.is_gt()),
            Op::Equal => (gap.is_zero(), low.is_gt() || high.is_lt()),
            _ => (low.is_gt() || high.is_lt(), gap.is_zero()),
        };
        Ok(self.decide(Question::Holds(value), (yes || no).then_some(yes)))
    }

    /// The value `a`, negated or not.
    pub fn signed(&mut self, a: Value, negated: bool, ty: Type) -> Walked<Datum> {
        let a = self.result(a)?;
        if negated { fitted(self.algebra.negative(&a), ty) } else { Ok(Datum::Number(a)) }
    }

    /// The magnitude of `a`, negated or not.
    fn magnitude(&mut self, a: Value, negated: bool) -> Walked<Datum> {
        let (number, negative) = (self.result(a)?, self.is_negative(a)?);
        let mut size = if negative { self.algebra.negative(&number) } else { (*number).clone() };
        size.range = Interval {
            low: size.range.low.max(Extended::ZERO),
            high: size.range.high.max(Extended::ZERO),
        };
        fitted(if negated { self.algebra.negative(&size) } else { size }, self.program[a].ty)
    }
}

impl From<Quantity> for Datum {
    fn from(number: Quantity) -> Self {
        Self::Number(Rc::new(number))
    }
}

/// A number that must not overflow `ty`, if that is an integer type.
pub(super) fn fitted(number: Quantity, ty: Type) -> Walked<Datum> {
    if ty.is_integer() {
        // An integer below the power of two is within the limit, which a double may not hold.
        let top = Extended::power_of_two(i64::from(ty.width()) - i64::from(ty.is_signed()));
        let bottom = if ty.is_signed() { -top } else { Extended::ZERO };
        let above_bottom =
            number.range.low.add_down(Extended::ONE) > bottom || number.range.low >= bottom;
        let cut = number.ceiling.as_ref().is_some_and(|ceiling| *ceiling <= ty.limits().1.into());
        let below_top = number.range.high < top || cut && number.range.high == top;
        require(above_bottom && below_top)?;
    }
    Ok(number.into())
}

/// Whether a signed operation on these bits wraps.
fn overflows(op: Op, ty: Type, bits: [u64; 3]) -> bool {
    if !ty.is_signed() {
        return false;
    }
    let [a, b, _] = bits.map(|bits| ty.to_int(bits));
    let exact = match op {
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a * b,
        Op::Neg => -a,
        Op::Abs => a.abs(),
        Op::Shl => a << (bits[1] % u64::from(ty.width())),
        Op::MulShift(shift) | Op::MulRound(shift) => ((a * b) >> shift) + 1,
        _ => 0,
    };
    exact != ty.to_int(ty.wrap(exact))
}
