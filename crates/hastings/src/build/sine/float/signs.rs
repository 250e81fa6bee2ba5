//! The last steps of a floating-point routine: signs, and the limits of the result.

use super::Assembly;
use crate::routine::{Type, Unit, Value};

impl Assembly<'_> {
    /// The unsigned type with the bits of the working type, if every language has one.
    pub(super) fn bits_type(&self) -> Option<Type> {
        matches!(self.plan.work, Type::F32 | Type::F64)
            .then(|| Type::integer(self.plan.work.width(), false))
    }

    pub(super) fn bit_is_set(&self, count: Value, bit: u32) -> Value {
        let (b, ty) = (self.b, self.b.type_of(count));
        b.not_equal(b.and(count, b.int(ty, 1 << bit)), b.int(ty, 0))
    }

    /// `value`, negated if this bit of `count` is set.
    pub(super) fn negated_by(&self, value: Value, count: Value, bit: u32) -> Value {
        let b = self.b;
        b.note("Every other half turn is negative.");
        let Some(ty) = self.bits_type() else {
            return b
                .name("signed_value", b.select(self.bit_is_set(count, bit), b.neg(value), value));
        };
        let moved = b.shl(count, ty.width() - 1 - bit);
        let sign = b.name("sign", if bit == 0 { moved } else { self.sign_of(moved) });
        b.name("signed_value", self.flipped(value, sign))
    }

    fn sign_of(&self, bits: Value) -> Value {
        let (b, ty) = (self.b, self.b.type_of(bits));
        b.and(bits, b.name("SIGN_BIT", b.int(ty, 1 << (ty.width() - 1))))
    }

    fn flipped(&self, value: Value, sign: Value) -> Value {
        let b = self.b;
        b.bitcast(self.plan.work, b.xor(b.bitcast(b.type_of(sign), value), sign))
    }

    /// Makes a result of the sine or cosine of the argument, or of its `size` if that was taken.
    pub(super) fn finish(&self, mut value: Value, cosine: bool, size: Option<Value>) -> Value {
        let (b, task) = (self.b, self.task);
        if task.unit != Unit::Radians && self.plan.reduction.is_some() {
            b.note("Adding zero turns a negative zero into a positive one.");
            value = b.name("value", b.add(value, self.number(0.0)));
        }
        if let Some(size) = size.filter(|_| !cosine) {
            value = self.unless_tiny(value, size);
            b.note("The sine is odd.");
            value = match self.bits_type() {
                Some(ty) => self.flipped(value, self.sign_of(b.bitcast(ty, self.x))),
                None => b.mul(value, b.copysign(self.number(1.0), self.x)),
            };
            value = b.name("value", value);
        }
        value = b.convert(task.ty, value);
        if !self.plan.clamp {
            return value;
        }
        b.note("Keep within [-1, 1].");
        let (size, one) = (b.name("height", b.abs(value)), b.like(value, 1.0));
        b.copysign(b.select(b.less(one, size), one, size), value)
    }
}
