//! One pass through a program, over every argument of a cell at once: the order of the steps, and
//! the choices between them.

use std::rc::Rc;

use super::datum::{Datum, Float, Form, Integer, extremes};
use super::question::Question;
use super::shape::Shape;
use crate::bound::arithmetic::{Extended, Model};
use crate::routine::{Op, Program, Value};

/// The most answers to one question that are each followed.
pub(super) const MOST_ANSWERS: u128 = 3;
/// Stands for the number of answers where they are not to be followed one by one.
pub(super) const MANY: u128 = u128::MAX;

/// The symbols that are left for the errors of steps whose values are given.
const GIVEN_SYMBOLS: usize = 4;

/// Why a walk ended early.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stop {
    /// A question may have this many answers over the cell.
    Varies(Question, u128),
    /// The cell is too wide for a model of this step.
    Wide(Value),
    /// There is no rule for this step, on any cell.
    Unsupported(Value),
}

pub(super) type Walked<T> = Result<T, Stop>;

/// The paths through a program that one cell may take, as the answers to its open questions.
#[derive(Default)]
pub(super) struct Paths {
    /// Each answer given so far, and how many there are to its question.
    answers: Vec<(u128, u128)>,
    asked: usize,
}

impl Paths {
    /// Moves on to the next path, if there is one.
    pub fn advance(&mut self) -> bool {
        self.asked = 0;
        while self.answers.pop_if(|(answer, count)| *answer + 1 == *count).is_some() {}
        self.answers.last_mut().map(|(answer, _)| *answer += 1).is_some()
    }
}

pub(super) struct Walk<'a> {
    pub program: &'a Program,
    pub shape: &'a Shape,
    /// Whether a compiler may fuse any product with a sum that uses it.
    pub contracts: bool,
    /// The questions whose answers are each followed in turn. With none, it is all of them.
    forking: Option<&'a [Question]>,
    paths: &'a mut Paths,
    data: Vec<Option<Walked<Datum>>>,
    /// For each floating-point step that has been worked out, a bound on its own rounding error.
    pub roundings: Vec<Extended>,
    /// Exact products that several steps share.
    pub products: Vec<([Value; 2], Model)>,
    symbols: usize,
}

impl<'a> Walk<'a> {
    pub fn new(
        (program, shape): (&'a Program, &'a Shape),
        contracts: bool,
        argument: Datum,
        forking: Option<&'a [Question]>,
        paths: &'a mut Paths,
    ) -> Self {
        let mut data = vec![None; program.steps().len()];
        data[Program::ARGUMENT.0] = Some(Ok(argument));
        let roundings = vec![Extended::ZERO; data.len()];
        Self {
            program,
            shape,
            contracts,
            forking,
            paths,
            data,
            roundings,
            products: Vec::new(),
            symbols: GIVEN_SYMBOLS,
        }
    }

    /// One of the `count` answers that a question may have, if each is to be followed in turn.
    pub fn choose(&mut self, question: Question, count: u128) -> Walked<u128> {
        if count > MOST_ANSWERS || self.forking.is_some_and(|open| !open.contains(&question)) {
            return Err(Stop::Varies(question, count));
        }
        if self.paths.asked == self.paths.answers.len() {
            self.paths.answers.push((0, count));
        }
        self.paths.asked += 1;
        Ok(self.paths.answers[self.paths.asked - 1].0)
    }

    /// Records what an answer has shown about a step, for the rest of this path.
    pub fn narrow(&mut self, value: Value, datum: Datum) {
        self.data[value.0] = Some(Ok(datum));
    }

    /// Gives the error of a model a symbol, so that it is the same error wherever it goes.
    pub fn name_error(&mut self, model: &mut Model) {
        if model.has_remainder() {
            model.name_remainder(self.symbols);
            self.symbols += 1;
        }
    }

    /// A step is worked out when it is first needed, so an arm that is not taken costs nothing.
    pub fn datum(&mut self, value: Value) -> Walked<Datum> {
        if let Some(known) = &self.data[value.0] {
            return known.clone();
        }
        let (ty, mut datum) = (self.program[value].ty, self.work_out(value));
        match &mut datum {
            Ok(Datum::Known(bits)) if ty.is_float() && ty.to_f64(*bits).is_nan() => {
                datum = Ok(Datum::Nan(None));
            }
            Ok(Datum::Float(float))
                if self.shape.is_shared[value.0] && float.model.has_remainder() =>
            {
                self.name_error(&mut Rc::make_mut(float).model);
            }
            Ok(Datum::Integer(integer)) if self.shape.is_shared[value.0] => {
                if let Form::Affine(model) = &mut Rc::make_mut(integer).form {
                    self.name_error(model);
                }
            }
            _ => {}
        }
        self.data[value.0] = Some(datum.clone());
        datum
    }

    pub fn known(&mut self, value: Value) -> Walked<Option<u64>> {
        Ok(if let Datum::Known(bits) = self.datum(value)? { Some(bits) } else { None })
    }

    /// A float that is not NaN. If it is infinite, it is a constant.
    pub fn float(&mut self, value: Value) -> Walked<Rc<Float>> {
        match self.datum(value)? {
            Datum::Known(bits) => Ok(Rc::new(Float::constant(self.program[value].ty.to_f64(bits)))),
            Datum::Float(float) => Ok(float),
            Datum::Integer(_) | Datum::Nan(_) => Err(Stop::Unsupported(value)),
        }
    }

    pub fn integer(&mut self, value: Value) -> Walked<Rc<Integer>> {
        match self.datum(value)? {
            Datum::Known(bits) => {
                let range = [self.program[value].ty.to_int(bits); 2];
                Ok(Rc::new(Integer { range, form: Form::Opaque }))
            }
            Datum::Integer(integer) => Ok(integer),
            Datum::Float(_) | Datum::Nan(_) => Err(Stop::Unsupported(value)),
        }
    }

    /// The arm that a choice takes.
    pub fn arm(&mut self, choice: Value) -> Walked<Value> {
        let operands = &self.program[choice].operands;
        let condition = self.known(operands[0])?.ok_or(Stop::Unsupported(choice))?;
        Ok(operands[if condition != 0 { 1 } else { 2 }])
    }

    fn work_out(&mut self, value: Value) -> Walked<Datum> {
        let step = &self.program[value];
        match step.op {
            Op::Constant(bits) => return Ok(Datum::Known(bits)),
            Op::Select | Op::Branch => {
                let arm = self.arm(value)?;
                return self.datum(arm);
            }
            _ => {}
        }
        let (mut bits, mut all_known, mut has_nan, mut stop) = ([0; 3], true, false, None);
        for (bits, &operand) in bits.iter_mut().zip(&step.operands) {
            match self.datum(operand) {
                Ok(Datum::Known(known)) => *bits = known,
                Ok(datum) => {
                    (all_known, has_nan) = (false, has_nan || matches!(datum, Datum::Nan(_)))
                }
                Err(stopped) => stop = stop.or(Some(stopped)),
            }
        }
        let is_arithmetic = step.ty.is_float()
            && matches!(step.op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Fma | Op::Sqrt);
        if has_nan && is_arithmetic {
            // This holds whatever the other operands are, so they need not be known.
            return Ok(Datum::Nan(None));
        } else if let Some(stop) = stop {
            return Err(stop);
        } else if is_arithmetic {
            return self.arithmetic(value);
        }
        let folded = || Ok(Datum::Known(self.program.apply(step, bits)));
        match (step.op, &step.operands[..]) {
            (Op::Less | Op::LessEqual | Op::Equal | Op::NotEqual, _) if has_nan => {
                Ok(Datum::Known((step.op == Op::NotEqual).into()))
            }
            (Op::Min | Op::Max, &[_, b]) if has_nan => self.datum(b),
            (
                Op::Add
                | Op::Sub
                | Op::Mul
                | Op::Div
                | Op::Rem
                | Op::Min
                | Op::Max
                | Op::Neg
                | Op::Abs
                | Op::CopySign
                | Op::Round
                | Op::Floor
                | Op::Trunc
                | Op::And
                | Op::Or
                | Op::Xor
                | Op::Not
                | Op::LeadingZeros
                | Op::Shl
                | Op::Shr
                | Op::MulShift(_)
                | Op::MulRound(_)
                | Op::Less
                | Op::LessEqual
                | Op::Equal
                | Op::NotEqual
                | Op::Convert
                | Op::Bitcast
                | Op::Lookup(_),
                _,
            ) if all_known => folded(),
            (Op::Less | Op::LessEqual | Op::Equal | Op::NotEqual, &[a, b]) => {
                Ok(Datum::Known(self.compare(step.op, a, b)?.into()))
            }
            (Op::Min | Op::Max, &[a, b]) => self.extreme(value, a, b),
            (Op::Lookup(table), &[index]) => {
                let last = self.program.tables()[table].entries.len() as i128 - 1;
                let [low, high] = self.integer(index)?.range;
                let is_outside = low >= last || high < 0;
                let bits =
                    if is_outside { self.program[index].ty.wrap(low) } else { self.pin(index)? };
                Ok(Datum::Known(self.program.apply(step, [bits, 0, 0])))
            }
            (Op::Convert, &[a]) => self.convert(value, a),
            (Op::Bitcast, &[a]) => self.bitcast(value, a),
            (Op::Neg | Op::Abs | Op::CopySign, _) if step.ty.is_float() => self.signed(value),
            (Op::Round | Op::Floor | Op::Trunc, &[_]) if has_nan => Ok(Datum::Nan(None)),
            (Op::Round | Op::Floor | Op::Trunc, &[a]) => self.whole(value, a),
            _ if step.ty.is_integer() => self.integer_step(value),
            _ => Err(Stop::Unsupported(value)),
        }
    }

    /// Whether a < b, a = b and a > b are each possible.
    fn orders(&mut self, a: Value, b: Value) -> Walked<[bool; 3]> {
        fn of<T: PartialOrd>(a: [T; 2], b: [T; 2]) -> [bool; 3] {
            [a[0] < b[1], a[0] <= b[1] && b[0] <= a[1], a[1] > b[0]]
        }
        if a == b {
            return Ok([false, true, false]);
        } else if self.program[a].ty.is_integer() {
            return Ok(of(self.integer(a)?.range, self.integer(b)?.range));
        }
        let (a, b) = (self.float(a)?, self.float(b)?);
        let by_ranges = of(a.range, b.range);
        if !by_ranges[1] || !a.is_finite() || !b.is_finite() {
            return Ok(by_ranges);
        }
        let by_models = of(a.model.sub(&b.model).bounds(), [Extended::ZERO; 2]);
        let both = [0, 1, 2].map(|n| by_ranges[n] && by_models[n]);
        Ok(if both.contains(&true) { both } else { by_ranges })
    }

    fn compare(&mut self, op: Op, a: Value, b: Value) -> Walked<bool> {
        let [less, equal, greater] = self.orders(a, b)?;
        let (can_hold, can_fail) = match op {
            Op::Less => (less, equal || greater),
            Op::LessEqual => (less || equal, greater),
            Op::Equal => (equal, less || greater),
            _ => (less || greater, equal),
        };
        if can_hold != can_fail {
            return Ok(can_hold);
        }
        // An order has three answers, and may need two cuts.
        let count =
            if less && greater && matches!(op, Op::Equal | Op::NotEqual) { MANY } else { 2 };
        Ok(self.choose(Question::Order(a, b), count)? == 1)
    }

    /// A minimum or a maximum is one of its operands, and is no further out than the other's range.
    fn extreme(&mut self, value: Value, a: Value, b: Value) -> Walked<Datum> {
        let (ty, is_min) = (self.program[value].ty, self.program[value].op == Op::Min);
        let (low, high) = if is_min { (a, b) } else { (b, a) };
        let [less, _, greater] = self.orders(low, high)?;
        // Where they are equal either is right, but for the sign of a zero.
        let is_zero_free = ty.is_integer() || self.float(a)?.mig().max(self.float(b)?.mig()) > 0.0;
        let takes_a = less && (!greater && is_zero_free || self.compare(Op::Less, low, high)?);
        let (taken, other) = if takes_a { (a, b) } else { (b, a) };
        if ty.is_integer() {
            return self.datum(taken);
        }
        let [least, most] = self.float(other)?.range;
        // Adding +0 makes a zero the upper of the two, and the negated sum makes it the lower.
        let side =
            if is_min { [f64::NEG_INFINITY, most + 0.0] } else { [-(-least + 0.0), f64::INFINITY] };
        Ok(self.float(taken)?.narrowed(side).into_datum(ty))
    }

    /// The sign bit of a float, which is narrowed to that side of zero.
    pub fn is_negative(&mut self, value: Value) -> Walked<bool> {
        let question = Question::sign(self.program, value);
        if let Datum::Nan(sign) = self.datum(value)? {
            let negative = match sign {
                Some(negative) => negative,
                None => self.choose(question, 2)? == 1,
            };
            self.narrow(value, Datum::Nan(Some(negative)));
            return Ok(negative);
        }
        let float = self.float(value)?;
        if let Some(negative) = float.is_negative() {
            return Ok(negative);
        }
        let negative = self.choose(question, 2)? == 1;
        let sign = if negative { -1.0 } else { 1.0 };
        let side = float.narrowed(extremes([sign * 0.0, sign * f64::INFINITY]));
        self.narrow(value, side.into_datum(self.program[value].ty));
        Ok(negative)
    }

    /// A step that changes only a float's sign bit.
    fn signed(&mut self, value: Value) -> Walked<Datum> {
        let step = &self.program[value];
        let a = step.operands[0];
        if let Datum::Nan(sign) = self.datum(a)? {
            return Ok(Datum::Nan(match step.op {
                Op::Neg => sign.map(|negative| !negative),
                Op::Abs => Some(false),
                _ => None,
            }));
        }
        let flips = match step.op {
            Op::Neg => true,
            Op::Abs => self.is_negative(a)?,
            _ => self.is_negative(a)? != self.is_negative(step.operands[1])?,
        };
        if flips { Ok(self.float(a)?.neg().into_datum(step.ty)) } else { self.datum(a) }
    }
}
