//! What each step of an integer program gives, over a cell of arguments.
//!
//! Every rule holds on any cell. Where a choice or an index is not the same throughout, the rule
//! gives only an interval, the bound comes out too wide, and the caller splits the cell.

use super::form::Form;
use crate::routine::{Op, Program, Step, Type, Value};

/// How a value moves as the argument rises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trend {
    Flat,
    Rising,
    Falling,
    Unknown,
}

impl Trend {
    /// That of a sum.
    fn with(self, other: Self) -> Self {
        match (self, other) {
            (Self::Flat, trend) | (trend, Self::Flat) => trend,
            _ if self == other => self,
            _ => Self::Unknown,
        }
    }

    /// That of the product with a factor from `low` to `high`.
    fn times(self, (low, high): (i128, i128)) -> Self {
        match self {
            _ if low >= 0 || self == Self::Flat => self,
            Self::Rising if high <= 0 => Self::Falling,
            Self::Falling if high <= 0 => Self::Rising,
            _ => Self::Unknown,
        }
    }
}

/// An integer for each argument of the cell.
#[derive(Clone, Debug)]
pub(super) struct Quantity {
    pub(super) low: i128,
    pub(super) high: i128,
    pub(super) form: Form,
    pub(super) trend: Trend,
    /// It is a multiple of 2 to this power.
    zeros: u32,
    /// Quantities with the same mark are the same numbers.
    mark: usize,
    /// Whether it is only congruent to the step's value, modulo 2 to the width of its type.
    wraps: bool,
}

impl Quantity {
    fn constant(value: i128) -> Self {
        let (form, zeros) = (Form::integer(value), value.trailing_zeros());
        Self { low: value, high: value, form, trend: Trend::Flat, zeros, mark: 0, wraps: false }
    }

    fn ends(&self) -> (i128, i128) {
        (self.low, self.high)
    }

    fn only(&self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }
}

pub(super) struct Walk<'a> {
    program: &'a Program,
    /// Half the number of arguments in the cell, less a half.
    radius: f64,
    values: Vec<Quantity>,
    /// The last number that was given out as a mark or a symbol.
    count: usize,
    /// The symbol of the bits that a shift drops, by the mark of the number and the count.
    dropped: Vec<((usize, u32), usize)>,
}

impl<'a> Walk<'a> {
    /// The walk of a program whose steps are all integers and conditions.
    pub(super) fn new(program: &'a Program, first: i64, last: i64) -> Self {
        let radius = (last - first) as f64 / 2.0;
        let values = Vec::with_capacity(program.steps().len());
        let mut walk = Self { program, radius, values, count: 0, dropped: Vec::new() };
        for (index, step) in program.steps().iter().enumerate() {
            let value = match index {
                0 => {
                    let (ends, form) = ((first.into(), last.into()), Form::argument(first, last));
                    walk.made(ends, form, Trend::Rising, 0)
                }
                _ => walk.step(step),
            };
            let value = value.and_then(|value| walk.wrapped(value, step.ty));
            let value = value.unwrap_or_else(|| walk.between(step.ty.limits(), Trend::Unknown));
            walk.values.push(value);
        }
        walk
    }

    /// The value of a step.
    pub(super) fn value(&mut self, value: Value) -> Quantity {
        match &self.values[value.0] {
            known if known.wraps => self.between(self.program[value].ty.limits(), Trend::Unknown),
            known => known.clone(),
        }
    }

    /// A quantity that is congruent to a step modulo 2^`bits`, from before any last wrapping.
    pub(super) fn modulo(&mut self, value: Value, bits: u32) -> Quantity {
        let step = &self.program[value];
        if step.ty.width() < bits {
            return self.value(value);
        }
        let keeps =
            |mask: Value| self.program.constant(mask).is_some_and(|m| m.trailing_ones() >= bits);
        match (step.op, &step.operands[..]) {
            (Op::Convert, &[from]) => self.modulo(from, bits),
            (Op::And, &[from, mask]) if keeps(mask) => self.modulo(from, bits),
            _ => self.values[value.0].clone(),
        }
    }

    fn fresh(&mut self) -> usize {
        self.count += 1;
        self.count
    }

    fn between(&mut self, (low, high): (i128, i128), trend: Trend) -> Quantity {
        if low == high {
            return Quantity::constant(low);
        }
        let mark = self.fresh();
        let form = Form::integer(low).plus_unknown(mark, (high - low) as f64);
        Quantity { low, high, form, trend, zeros: 0, mark, wraps: false }
    }

    fn made(
        &mut self,
        ends: (i128, i128),
        form: Form,
        trend: Trend,
        zeros: u32,
    ) -> Option<Quantity> {
        let form = form.centred()?;
        let (low, high) = form.whole_ends()?;
        let (low, high) = (low.max(ends.0), high.min(ends.1));
        if low == high {
            return Some(Quantity::constant(low));
        }
        // From one argument to the next, an integer that cannot fall by a whole unit cannot fall.
        let ((least, greatest), jitter) = (form.slopes(), 2.0 * form.noise() - 0.99);
        let trend = match trend {
            Trend::Unknown if least / self.radius > jitter => Trend::Rising,
            Trend::Unknown if -greatest / self.radius > jitter => Trend::Falling,
            known => known,
        };
        let (mark, zeros) = (self.fresh(), zeros.min(128));
        Some(Quantity { low, high, form, trend, zeros, mark, wraps: false })
    }

    /// Brings a number into a type, if that takes the same multiple off it throughout the cell.
    fn wrapped(&mut self, value: Quantity, ty: Type) -> Option<Quantity> {
        let (least, greatest) = ty.limits();
        let excess = value.low.checked_sub(least)? >> ty.width() << ty.width();
        if value.high.checked_sub(excess)? > greatest {
            Some(Quantity { wraps: true, ..value })
        } else if excess == 0 {
            Some(Quantity { wraps: false, ..value })
        } else {
            self.sum(&value, &Quantity::constant(excess), -1)
        }
    }

    /// `a + factor × b`.
    fn sum(&mut self, a: &Quantity, b: &Quantity, factor: i128) -> Option<Quantity> {
        let (p, q) = (b.low.checked_mul(factor)?, b.high.checked_mul(factor)?);
        let ends = (a.low.checked_add(p.min(q))?, a.high.checked_add(p.max(q))?);
        let trend = a.trend.with(b.trend.times((factor, factor)));
        let zeros = a.zeros.min(b.zeros + factor.trailing_zeros());
        self.made(ends, a.form.plus(&b.form, factor)?, trend, zeros)
    }

    fn product(&mut self, a: &Quantity, b: &Quantity) -> Option<Quantity> {
        let corner = |n: usize| [a.low, a.high][n / 2].checked_mul([b.low, b.high][n % 2]);
        let corners = [corner(0)?, corner(1)?, corner(2)?, corner(3)?];
        let ends = (corners.into_iter().min()?, corners.into_iter().max()?);
        let trend = a.trend.times(b.ends()).with(b.trend.times(a.ends()));
        self.made(ends, a.form.times(&b.form)?, trend, a.zeros + b.zeros)
    }

    /// `floor(a / 2^places)`.
    fn floor(&mut self, a: &Quantity, places: u32) -> Option<Quantity> {
        let mut form = a.form.halved(places);
        if a.zeros < places {
            let known = self.dropped.iter().find(|(key, _)| *key == (a.mark, places));
            let symbol = known.map(|&(_, symbol)| symbol).unwrap_or_else(|| self.fresh());
            self.dropped.push(((a.mark, places), symbol));
            form =
                form.plus_unknown(symbol, libm::scalbn(1.0, a.zeros as i32 - places as i32) - 1.0);
        }
        let ends = (a.low >> places, a.high >> places);
        self.made(ends, form, a.trend, a.zeros.saturating_sub(places))
    }

    /// The low bits of a number: what is left when the rest is taken off.
    fn low_bits(&mut self, a: &Quantity, bits: u32) -> Option<Quantity> {
        let upper = self.floor(a, bits)?;
        let rest = self.sum(a, &upper, -(1 << bits))?;
        Some(Quantity { low: rest.low.max(0), high: rest.high.min((1 << bits) - 1), ..rest })
    }

    fn step(&mut self, step: &Step) -> Option<Quantity> {
        let (ty, zero) = (step.ty, Quantity::constant(0));
        if let Op::Constant(bits) = step.op {
            return Some(Quantity::constant(ty.to_int(bits)));
        }
        let (&first, &last) = step.operands.first().zip(step.operands.last())?;
        let only = |value: Value| self.values[value.0].only();
        if step.operands.iter().all(|&operand| only(operand).is_some()) {
            let bits = |&value: &Value| Some(self.program[value].ty.wrap(only(value)?));
            let operands = [0, 1, 2].map(|n| step.operands.get(n).and_then(bits).unwrap_or(0));
            return Some(Quantity::constant(ty.to_int(self.program.apply(step, operands))));
        }
        let constant = only(last);
        let count = constant.map(|count| count.rem_euclid(ty.width().into()) as u32);
        // These operations give congruent results for congruent operands.
        let (a, b) = (self.values[first.0].clone(), self.values[last.0].clone());
        match step.op {
            Op::Add => return self.sum(&a, &b, 1),
            Op::Sub => return self.sum(&a, &b, -1),
            Op::Mul => return self.product(&a, &b),
            Op::Neg => return self.sum(&zero, &a, -1),
            Op::Shl => return self.sum(&zero, &a, 1 << count?),
            Op::Convert | Op::Bitcast if ty.width() <= self.program[first].ty.width() => {
                return Some(a);
            }
            Op::Not => return self.sum(&Quantity::constant(-1), &a, -1),
            Op::Xor if constant == Some(0) => return Some(a),
            Op::Xor if ty.wrap(constant?) == ty.mask() => {
                return self.sum(&Quantity::constant(-1), &a, -1);
            }
            Op::And => {
                let mask = ty.wrap(constant?);
                let bits = Some(mask.trailing_ones()).filter(|&bits| bits == mask.count_ones())?;
                return self.low_bits(&a, bits);
            }
            Op::Select | Op::Branch if a.only().is_some() => {
                return Some(self.values[step.operands[if a.low == 0 { 2 } else { 1 }].0].clone());
            }
            _ => {}
        }
        let (a, b) = (self.value(first), self.value(last));
        let decided = |yes: bool, no: bool| (yes || no).then(|| Quantity::constant(yes.into()));
        let apart = a.high < b.low || b.high < a.low;
        match step.op {
            Op::Convert | Op::Bitcast => Some(a),
            Op::Shr => self.floor(&a, count?),
            Op::MulShift(places) => {
                let product = self.product(&a, &b)?;
                self.floor(&product, Some(places.into()).filter(|&places| places < 127)?)
            }
            Op::Abs if a.low >= 0 => Some(a),
            Op::Abs if a.high <= 0 => self.sum(&zero, &a, -1),
            Op::Min if a.high <= b.low => Some(a),
            Op::Min if b.high <= a.low => Some(b),
            Op::Max if a.high <= b.low => Some(b),
            Op::Max if b.high <= a.low => Some(a),
            Op::Min | Op::Max => {
                let pick = if step.op == Op::Min { i128::min } else { i128::max };
                Some(
                    self.between((pick(a.low, b.low), pick(a.high, b.high)), a.trend.with(b.trend)),
                )
            }
            Op::LeadingZeros => {
                let zeros = |n: i128| i128::from(n.leading_zeros() + ty.width() - 128);
                Some(self.between((zeros(a.high), zeros(a.low)), a.trend.times((-1, -1))))
            }
            Op::Less => decided(a.high < b.low, b.high <= a.low),
            Op::LessEqual => decided(a.high <= b.low, b.high < a.low),
            Op::Equal => decided(false, apart),
            Op::NotEqual => decided(apart, false),
            _ => None,
        }
    }
}
