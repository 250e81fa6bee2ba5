//! Writing a program in whole numbers of known range. Each step takes the narrowest type of the
//! target that holds it, and what the target cannot do is spelt out in what it can.
//!
//! The ranges only choose types. A wrong one makes a step wrap, which the proof then finds.

mod choices;

use std::cell::RefCell;
use std::collections::HashMap;

use super::target::Target;
use crate::Result;
use crate::format::IntegerType;
use crate::routine::{Builder, Op, Port, Program, TableId, Type, Value};

/// A whole number from `low` to `high`. A constant has no step until it is used.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wire {
    value: Option<Value>,
    pub(super) low: i128,
    pub(super) high: i128,
}

impl Wire {
    pub(super) fn constant(number: impl Into<i128>) -> Self {
        let number = number.into();
        Self { value: None, low: number, high: number }
    }

    fn only(self) -> Option<i128> {
        self.value.is_none().then_some(self.low)
    }

    pub(super) fn size(self) -> i128 {
        self.high.max(-self.low)
    }

    /// The same number, which is known to be from `low` to `high`.
    pub(super) fn known(self, low: i128, high: i128) -> Self {
        match self.value {
            Some(_) if low <= self.high && self.low <= high => {
                Self { low: low.max(self.low), high: high.min(self.high), ..self }
            }
            _ => self,
        }
    }

    fn ends(self) -> (i128, i128) {
        (self.low, self.high)
    }

    /// The bits that hold it, with the sign if it may have one.
    pub(super) fn bits(self) -> u32 {
        bits(self.high.max(!self.low)) + u32::from(self.low < 0)
    }
}

/// The length of a number that is not negative.
pub(super) fn bits(number: impl Into<i128>) -> u32 {
    128 - number.into().max(0).leading_zeros()
}

fn hull(a: (i128, i128), b: (i128, i128)) -> (i128, i128) {
    (a.0.min(b.0), a.1.max(b.1))
}

fn product_ends(a: Wire, b: Wire) -> (i128, i128) {
    let ends = |n: i128| (n.saturating_mul(b.low), n.saturating_mul(b.high));
    let ((p, q), (r, s)) = (ends(a.low), ends(a.high));
    (p.min(q).min(r).min(s), p.max(q).max(r).max(s))
}

/// An operation, the type of its result if the operands do not settle that, and the operands.
type Recipe = (Op, Type, Vec<Value>);

pub(super) struct Circuit {
    builder: Builder,
    pub(super) target: Target,
    /// The steps so far, so that none is made twice.
    made: RefCell<HashMap<Recipe, Value>>,
    tables: RefCell<Vec<(Vec<i128>, TableId)>>,
}

impl Circuit {
    /// Starts a program with one argument of each name. Each may be any number of its C type.
    pub(super) fn new(target: Target, ty: IntegerType, names: &[&str]) -> (Self, Vec<Wire>) {
        let held = Port::from(ty).ty;
        let (builder, values) = match *names {
            [first, second] => {
                let (builder, values) = Builder::of_two([(first, held), (second, held)]);
                (builder, values.to_vec())
            }
            _ => {
                let (builder, x) = Builder::new(held);
                (builder, vec![x])
            }
        };
        let (low, high) = held.limits();
        let wires = values.into_iter().map(|value| Wire { value: Some(value), low, high });
        (
            Self { builder, target, made: RefCell::default(), tables: RefCell::default() },
            wires.collect(),
        )
    }

    /// The program that gives these results in a type. A phase is wrapped.
    pub(super) fn finish(self, results: &[Wire], ty: IntegerType) -> Result<Program> {
        let held = Port::from(ty).ty;
        let result = |&wire: &Wire| {
            let must_wrap = ty.is_phase() && ty.bits() < held.width();
            self.typed(if must_wrap { self.low_bits(wire, ty.bits()) } else { wire }, held)
        };
        let results: Vec<Value> = results.iter().map(result).collect();
        self.builder.finish(&results)
    }

    pub(super) fn name(&self, name: &str, wire: Wire) -> Wire {
        wire.value.into_iter().for_each(|value| _ = self.builder.name(name, value));
        wire
    }

    pub(super) fn name_test(&self, name: &str, test: Value) -> Value {
        self.builder.name(name, test)
    }

    /// Explains the next named step, and those after it.
    pub(super) fn note(&self, text: impl Into<String>) {
        self.builder.note(text);
    }

    fn once(&self, op: Op, ty: Type, operands: &[Value], make: impl FnOnce() -> Value) -> Value {
        *self.made.borrow_mut().entry((op, ty, operands.to_vec())).or_insert_with(make)
    }

    fn op(&self, op: Op, operands: &[Value]) -> Value {
        self.once(op, Type::Bool, operands, || self.builder.op(op, operands))
    }

    fn typed(&self, wire: Wire, ty: Type) -> Value {
        match wire.value {
            Some(value) => self.once(Op::Convert, ty, &[value], || self.builder.convert(ty, value)),
            None => self.builder.int(ty, wire.low),
        }
    }

    /// The narrowest type for a range: that of one of `like`, if it is as good.
    fn type_for(&self, (low, high): (i128, i128), like: &[Wire]) -> Type {
        let needed = Wire { value: None, low, high }.bits().max(self.target.word());
        let plain = Type::narrowest(needed, low < 0);
        let suits = |ty: &Type| {
            ty.width() == plain.width() && ty.limits().0 <= low && high <= ty.limits().1
        };
        let mut own = like.iter().filter_map(|wire| Some(self.builder.type_of(wire.value?)));
        own.find(suits).unwrap_or(plain)
    }

    fn apply(&self, op: Op, ty: Type, operands: &[Wire], (low, high): (i128, i128)) -> Wire {
        let operands: Vec<Value> = operands.iter().map(|&wire| self.typed(wire, ty)).collect();
        Wire { value: Some(self.op(op, &operands)), low, high }
    }

    /// An operation whose low bits depend only on the low bits of its operands.
    fn ring(&self, op: Op, operands: &[Wire], ends: (i128, i128)) -> Wire {
        if ends.0 == ends.1 {
            return Wire::constant(ends.0);
        }
        self.apply(op, self.type_for(ends, operands), operands, ends)
    }

    /// A number that is known to lie in a range. In hardware the other bits are cut off.
    pub(super) fn narrowed(&self, wire: Wire, low: i128, high: i128) -> Wire {
        let known = wire.known(low, high);
        let (Target::Fpga, Some(value)) = (self.target, wire.value) else { return known };
        let (ty, kept) = (self.builder.type_of(value), known.bits());
        if known.low >= 0 && kept < ty.width() {
            self.apply(Op::And, ty, &[known, Wire::constant((1_i128 << kept) - 1)], known.ends())
        } else if known.low < 0 && ty.is_signed() && kept < ty.width() {
            self.signed_low_bits(known, kept).known(known.low, known.high)
        } else {
            known
        }
    }

    pub(super) fn add(&self, a: Wire, b: Wire) -> Wire {
        self.add_within(a, b, (a.low + b.low, a.high + b.high))
    }

    pub(super) fn sub(&self, a: Wire, b: Wire) -> Wire {
        self.sub_within(a, b, (a.low - b.high, a.high - b.low))
    }

    /// A sum that is known to lie in a range.
    pub(super) fn add_within(&self, a: Wire, b: Wire, ends: (i128, i128)) -> Wire {
        match (a.only(), b.only()) {
            (Some(a), Some(b)) => Wire::constant(a + b),
            (_, Some(0)) => a.known(ends.0, ends.1),
            (Some(_), _) => self.add_within(b, a, ends),
            (_, Some(b @ ..0)) => self.ring(Op::Sub, &[a, Wire::constant(-b)], ends),
            _ => self.ring(Op::Add, &[a, b], ends),
        }
    }

    pub(super) fn sub_within(&self, a: Wire, b: Wire, ends: (i128, i128)) -> Wire {
        match (a.only(), b.only()) {
            (_, Some(b)) => self.add_within(a, Wire::constant(-b), ends),
            (Some(0), _) => self.ring(Op::Neg, &[b], ends),
            _ => self.ring(Op::Sub, &[a, b], ends),
        }
    }

    pub(super) fn neg(&self, a: Wire) -> Wire {
        self.sub(Wire::constant(0), a)
    }

    /// The low `width` bits of a product.
    pub(super) fn low_product(&self, a: Wire, b: Wire, width: u32) -> Wire {
        let ty = Type::narrowest(width.max(self.target.word()), false);
        let product = match b.only() {
            Some(factor) if factor.count_ones() <= 1 => self.product(a, b, 0).0,
            _ => self.apply(Op::Mul, ty, &[a, b], ty.limits()),
        };
        self.low_bits(product, width)
    }

    /// About `a × b / 2^places`, and the mean of what it falls short by.
    pub(super) fn product(&self, a: Wire, b: Wire, places: i32) -> (Wire, f64) {
        let ends = product_ends(a, b);
        let loss = |places: i32| if places > 0 { 0.5 - libm::scalbn(0.5, -places) } else { 0.0 };
        match (a.only(), b.only()) {
            (Some(_), None) => return self.product(b, a, places),
            (_, Some(1)) => return (self.scaled(a, -places), loss(places)),
            (None, Some(factor))
                if factor != 0 && factor % 2 == 0 && (places > 0 || factor.count_ones() == 1) =>
            {
                return self.product(a, Wire::constant(factor / 2), places - 1);
            }
            _ => {}
        }
        if self.type_for(ends, &[]).width() <= 32 || self.target.has_long_product() {
            return (self.scaled(self.ring(Op::Mul, &[a, b], ends), -places), loss(places));
        }
        // A product that is below one unit is left out.
        if bits(ends.1.max(-ends.0)) as i32 <= places {
            return (Wire::constant(0), libm::scalbn((ends.0 + ends.1) as f64 / 4.0, -places));
        }
        let (long, short) = if a.bits() >= b.bits() { (a, b) } else { (b, a) };
        let (upper, first) = self.product(self.shr(long, 16), short, places - 16);
        let (lower, second) = self.product(self.low_bits(long, 16), short, places);
        let shift = |n: i128| if places < 0 { n << -places } else { n >> places };
        let floors = if places > 0 { 4 } else { 0 };
        let low = if ends.0 < 0 { shift(ends.0) - floors } else { 0 };
        (self.add_within(upper, lower, (low, shift(ends.1))), first + second)
    }

    /// How many times [`Self::product`] may round, for factors of these widths.
    pub(super) fn roundings(target: Target, a: u32, b: u32) -> f64 {
        match () {
            _ if a + b <= 32 || target.has_long_product() => 1.0,
            _ if a.min(b) <= 16 => 2.0,
            _ => 4.0,
        }
    }

    /// `floor(a × 2^places)`.
    pub(super) fn scaled(&self, a: Wire, places: i32) -> Wire {
        if places < 0 { self.shr(a, places.unsigned_abs()) } else { self.shl(a, places as u32) }
    }

    pub(super) fn shl(&self, a: Wire, places: u32) -> Wire {
        self.shl_by(a, Wire::constant(places), (a.low << places, a.high << places))
    }

    /// A shift whose result is known to lie in a range.
    pub(super) fn shl_by(&self, a: Wire, count: Wire, ends: (i128, i128)) -> Wire {
        match (a.only(), count.only()) {
            (_, Some(0)) => a,
            (Some(a), Some(count)) => Wire::constant(a << count),
            _ => self.shift(Op::Shl, self.type_for(hull(ends, a.ends()), &[a]), a, count, ends),
        }
    }

    pub(super) fn shr(&self, a: Wire, places: u32) -> Wire {
        self.shr_by(a, Wire::constant(places))
    }

    pub(super) fn shr_by(&self, a: Wire, count: Wire) -> Wire {
        let [least, most] = [count.low, count.high].map(|count| count.clamp(0, 127));
        let ends = hull((a.low >> least, a.high >> least), (a.low >> most, a.high >> most));
        if ends.0 == ends.1 {
            return Wire::constant(ends.0);
        } else if most == 0 {
            return a;
        }
        let ty = self.type_for(a.ends(), &[a]);
        let count = self.min(count, Wire::constant(ty.width() - 1));
        self.shift(Op::Shr, ty, a, count, ends)
    }

    fn shift(&self, op: Op, ty: Type, a: Wire, count: Wire, ends: (i128, i128)) -> Wire {
        if ty.width() == 64 && count.only().is_none() && self.target == Target::CortexM0 {
            // A long shift by a variable count would call a helper, so go by its bits.
            let mut shifted =
                Wire { value: Some(self.typed(a, ty)), low: ty.limits().0, high: ty.limits().1 };
            for places in (0..bits(count.high)).rev().map(|bit| 1_u32 << bit) {
                let further = self.shift(op, ty, shifted, Wire::constant(places), shifted.ends());
                shifted = self.branch(self.has_bit(count, places.ilog2()), further, shifted);
            }
            return shifted.known(ends.0, ends.1);
        }
        let by =
            if count.only().is_some() { Type::U32 } else { self.type_for(count.ends(), &[count]) };
        let value = self.op(op, &[self.typed(a, ty), self.typed(count, by)]);
        Wire { value: Some(value), low: ends.0, high: ends.1 }
    }

    /// `a` modulo 2^`width`.
    pub(super) fn low_bits(&self, a: Wire, width: u32) -> Wire {
        let mask = (1_i128 << width) - 1;
        let ty = self.type_for((0, mask), &[a]);
        match a.only() {
            Some(a) => Wire::constant(a & mask),
            _ if width == 0 => Wire::constant(0),
            _ if a.low >= 0 && a.high <= mask => a,
            _ if ty.width() == width => Wire { value: Some(self.typed(a, ty)), low: 0, high: mask },
            _ => self.apply(Op::And, ty, &[a, Wire::constant(mask)], (0, mask)),
        }
    }

    /// The number nearest to zero that is congruent to `a` modulo 2^`width`.
    pub(super) fn signed_low_bits(&self, a: Wire, width: u32) -> Wire {
        let (low, high) = (-(1 << (width - 1)), (1 << (width - 1)) - 1);
        let ty = self.type_for((low, high), &[a]);
        let (mut value, spare) = (self.typed(a, ty), ty.width() - width);
        for op in [Op::Shl, Op::Shr].into_iter().filter(|_| spare > 0) {
            value = self.op(op, &[value, self.builder.int(Type::U32, spare.into())]);
        }
        Wire { value: Some(value), low, high }
    }

    /// `a`, or its complement `-1 - a` if the test holds.
    pub(super) fn complemented(&self, test: Value, a: Wire) -> Wire {
        self.select(test, self.ring(Op::Not, &[a], (!a.high, !a.low)), a)
    }
}
