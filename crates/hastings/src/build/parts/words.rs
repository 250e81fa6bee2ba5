//! Arithmetic on the sum of two floats, which has about twice the digits of one (Dekker, 1971).
//!
//! With [`Care::Plain`](super::Care) each operation is the ordinary one on single floats. So one
//! plan gives both a quick design and an accurate one.

use super::Kit;
use crate::real::Double;
use crate::routine::Value;

/// The unevaluated sum of two floats, or one float.
#[derive(Clone, Copy)]
pub(in crate::build) struct Pair {
    pub high: Value,
    pub low: Option<Value>,
    /// Whether `low` may be more than a few last places of `high`.
    pub is_loose: bool,
}

impl From<Value> for Pair {
    fn from(high: Value) -> Self {
        Self { high, low: None, is_loose: false }
    }
}

impl Pair {
    /// A leading term, and a smaller one that is yet to be added.
    pub fn loose(high: Value, low: Value) -> Self {
        Self { high, low: Some(low), is_loose: true }
    }

    fn map(self, change: impl Fn(Value) -> Value) -> Self {
        Self { high: change(self.high), low: self.low.map(change), ..self }
    }
}

impl Kit<'_> {
    /// The nearest float to a number, and the nearest to what that leaves.
    pub fn halves(&self, x: Double) -> [f64; 2] {
        let high = self.ty.round(x.high);
        [high, if high.is_finite() { self.ty.round((x + (-high).into()).high) } else { 0.0 }]
    }

    /// A number cut so that its first part has only `digits` bits, and the rest.
    pub fn shortened(&self, x: Double, digits: i32) -> [f64; 2] {
        let shift = digits - 1 - libm::ilogb(x.high);
        let high = libm::ldexp(libm::ldexp(x.high, shift).round(), -shift);
        [high, self.ty.round((x + (-high).into()).high)]
    }

    pub fn constant(&self, name: &str, x: Double) -> Pair {
        let [high, low] = self.halves(x);
        let low =
            (self.is_careful() && low != 0.0).then(|| self.named(&format!("{name}_LOW"), low));
        Pair {
            high: if high.abs() == 1.0 { self.number(high) } else { self.named(name, high) },
            low,
            is_loose: false,
        }
    }

    pub fn sum(&self, a: Pair) -> Value {
        a.low.map_or(a.high, |low| self.b.add(a.high, low))
    }

    /// The sum of those terms that there are, from the last to the first.
    pub fn gathered<const N: usize>(&self, terms: [Option<Value>; N]) -> Option<Value> {
        terms.into_iter().flatten().rev().reduce(|sum, term| self.b.add(term, sum))
    }

    /// The same number, whose first part is the nearest float to it.
    pub fn normal(&self, a: Pair) -> Pair {
        match a.low {
            Some(low) if a.is_loose || !self.is_careful() => {
                self.add_small(a.high.into(), low.into())
            }
            _ => a,
        }
    }

    /// A sum whose second operand has no greater exponent than its first, unless that is zero. Then
    /// the rounding error of s = a + b is exactly (a - s) + b.
    pub fn add_small(&self, a: Pair, b: Pair) -> Pair {
        if !self.is_careful() {
            return self.b.add(self.sum(a), self.sum(b)).into();
        }
        let high = self.b.add(a.high, b.high);
        let lost = self.b.add(self.b.sub(a.high, high), b.high);
        Pair {
            high,
            low: self.gathered([Some(lost), b.low, a.low]),
            is_loose: a.is_loose || b.is_loose,
        }
    }

    /// Any sum. Its rounding error is what each operand has lost of its share of it (Knuth).
    pub fn add(&self, a: Pair, b: Pair) -> Pair {
        if !self.is_careful() {
            return self.add_small(a, b);
        }
        let high = self.b.add(a.high, b.high);
        let share = self.b.sub(high, a.high);
        let lost =
            self.b.add(self.b.sub(a.high, self.b.sub(high, share)), self.b.sub(b.high, share));
        Pair {
            high,
            low: self.gathered([Some(lost), b.low, a.low]),
            is_loose: a.is_loose || b.is_loose,
        }
    }

    /// `a - b`, on the terms of [`add_small`](Self::add_small).
    pub fn sub_small(&self, a: Pair, b: Pair) -> Pair {
        if !self.is_careful() {
            return self.b.sub(self.sum(a), self.sum(b)).into();
        }
        let high = self.b.sub(a.high, b.high);
        let lost = self.b.sub(self.b.sub(a.high, high), b.high);
        let lost = self
            .gathered([Some(lost), a.low])
            .map(|lost| b.low.map_or(lost, |low| self.b.sub(lost, low)));
        Pair { high, low: lost, is_loose: a.is_loose || b.is_loose }
    }

    pub fn neg(&self, a: Pair) -> Pair {
        a.map(|part| self.literal(part).map_or_else(|| self.b.neg(part), |x| self.number(-x)))
    }

    /// The product with a factor that loses nothing, such as a power of two.
    pub fn scale(&self, a: Pair, factor: Value) -> Pair {
        let a = if self.is_careful() { a } else { self.sum(a).into() };
        a.map(|part| self.b.mul(part, factor))
    }

    pub fn select(&self, condition: Value, a: Pair, b: Pair) -> Pair {
        let low = |pair: Pair| pair.low.unwrap_or_else(|| self.number(0.0));
        Pair {
            high: self.b.select(condition, a.high, b.high),
            low: a.low.or(b.low).map(|_| self.b.select(condition, low(a), low(b))),
            is_loose: a.is_loose || b.is_loose,
        }
    }

    /// The value of a step that is a constant.
    pub fn literal(&self, value: Value) -> Option<f64> {
        self.b.constant_bits(value).map(|bits| self.ty.to_f64(bits))
    }

    /// `a * b - near`, with almost no error if the two are near.
    ///
    /// With no fused multiply-add, a and b are cut in halves, whose first parts multiply exactly.
    /// The prover knows this very arrangement of the steps.
    pub fn product_less(&self, a: Value, b: Value, near: Value) -> Value {
        let builder = self.b;
        if self.fma {
            return builder.fma(a, b, self.neg(near.into()).high);
        }
        let (a, b) = if self.literal(a).is_some() { (b, a) } else { (a, b) };
        let dropped = (self.digits() + 1) / 2;
        let cut = |x: Value| match self.literal(x) {
            Some(x) => {
                let high = self.ty.to_f64(self.ty.nearest(x) >> dropped << dropped);
                [self.number(high), self.number(x - high)]
            }
            None => {
                let high =
                    builder.bitcast(self.ty, builder.and(self.bits(x), self.word(-1 << dropped)));
                [high, builder.sub(x, high)]
            }
        };
        let [a_high, a_low] = cut(a);
        let [b_high, b_low] = if a == b { [a_high, a_low] } else { cut(b) };
        let most = builder.sub(builder.mul(a_high, b_high), near);
        builder.add(builder.add(most, builder.mul(a_high, b_low)), builder.mul(a_low, b))
    }

    pub fn mul(&self, a: Pair, b: Pair) -> Pair {
        let is_power = |x: Pair| {
            x.low.is_none() && self.literal(x.high).is_some_and(|x| libm::frexp(x).0.abs() == 0.5)
        };
        if is_power(a) || is_power(b) {
            let (power, other) = if is_power(b) { (b, a) } else { (a, b) };
            return if self.literal(power.high) == Some(1.0) {
                other
            } else {
                self.scale(other, power.high)
            };
        } else if !self.is_careful() {
            return self.b.mul(self.sum(a), self.sum(b)).into();
        }
        // The product of the two second parts is left out, so one of them must be small.
        let is_square = a.high == b.high;
        let a = if a.is_loose && b.is_loose { self.normal(a) } else { a };
        let b = if is_square && a.is_loose != b.is_loose { a } else { b };
        let high = self.b.mul(a.high, b.high);
        let mut low = self.product_less(a.high, b.high, high);
        let mut crossed = [(a, b), (b, a)];
        crossed.sort_by_key(|(own, _)| own.is_loose);
        for (own, other) in crossed {
            low = own.low.map_or(low, |part| self.mul_add(part, other.high, low));
        }
        Pair { high, low: Some(low), is_loose: a.is_loose || b.is_loose }
    }

    /// For any q near it, a/b = q + (a - q b)/b.
    pub fn div(&self, a: Pair, b: Pair) -> Pair {
        if !self.is_careful() {
            return self.b.div(self.sum(a), self.sum(b)).into();
        }
        let (builder, b) = (self.b, self.normal(b));
        let inverse = builder.name("inverse", builder.div(self.number(1.0), b.high));
        let high =
            if self.literal(a.high) == Some(1.0) { inverse } else { builder.mul(a.high, inverse) };
        let over = self.product_less(high, b.high, a.high);
        let over = b.low.map_or(over, |low| self.mul_add(high, low, over));
        let rest = a.low.map_or_else(|| builder.neg(over), |low| builder.sub(low, over));
        Pair { high, low: Some(builder.mul(rest, inverse)), is_loose: a.is_loose }
    }

    /// For any s near it, √a = s + (a - s²)/2s, to second order. The divisor is kept from zero.
    pub fn sqrt(&self, a: Pair) -> Pair {
        let (builder, a) = (self.b, self.normal(a));
        let high = builder.name("root", builder.sqrt(a.high));
        let low = self.is_careful().then(|| {
            let over = self.product_less(high, high, a.high);
            let over = a.low.map_or(over, |low| builder.sub(over, low));
            builder.div(
                over,
                self.mul_add(high, self.number(-2.0), self.number(-self.ty.least_normal())),
            )
        });
        Pair { high, low, is_loose: false }
    }
}
