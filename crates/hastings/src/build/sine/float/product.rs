//! Products that keep their rounding error (Dekker, 1971).

use super::Assembly;
use crate::real::{Exact, Rounding};
use crate::routine::{Unit, Value};

impl Assembly<'_> {
    /// The digits of a head: under half, so that a product of two is exact with some to spare.
    fn head_digits(&self) -> i64 {
        i64::from((self.layout.digits / 2).max(2) - 1)
    }

    /// `x` as a head and the exact rest (Veltkamp).
    fn split(&self, x: Value) -> [Value; 2] {
        let b = self.b;
        let splitter =
            self.layout.power(i64::from(self.layout.digits) - self.head_digits()) + Exact::ONE;
        let spread = b.name("spread", b.mul(x, self.constant("SPLITTER", &splitter)));
        let head = b.name("head", b.sub(spread, b.sub(spread, x)));
        [head, b.name("rest", b.sub(x, head))]
    }

    /// The product of `x + low` and a constant: its rounded value, and by how much that is too large.
    pub(super) fn times_constant(
        &self,
        x: Value,
        low: Option<Value>,
        name: &str,
        factor: &Exact,
    ) -> [Value; 2] {
        let (b, format) = (self.b, self.plan.work.format());
        let part = |suffix: &str, value: &Exact| self.constant(&format!("{name}{suffix}"), value);
        if self.plan.fma {
            let high = format.round(factor).unwrap_or_default();
            let (below, high) = (part("_EXCESS", &(&high - factor)), part("", &high));
            let product = b.name("product", b.mul(x, high));
            let excess = b.fma(x, below, b.fma(b.neg(x), high, product));
            return [
                product,
                b.name("excess", low.map_or(excess, |low| b.fma(b.neg(low), high, excess))),
            ];
        }
        let place = self.layout.leading(factor).unwrap_or(0) + 1 - self.head_digits();
        let high = factor.round_to_multiple(&self.layout.power(place), Rounding::Nearest);
        let [head, rest] = self.split(x);
        let rest = low.map_or(rest, |low| b.add(rest, low));
        let large = b.name("large", b.mul(head, part("_HEAD", &high)));
        let small =
            b.add(b.mul(rest, part("", factor)), b.mul(head, part("_REST", &(factor - high))));
        let small = b.name("small", small);
        let product = b.name("product", b.add(large, small));
        [product, b.name("excess", b.sub(b.sub(product, large), small))]
    }

    /// The rounded product of two numbers, and by a fused multiply-add what it lacks.
    pub(super) fn exact_product(&self, name: &str, x: Value, y: Value) -> [Value; 2] {
        let b = self.b;
        let product = b.name(name, b.mul(x, y));
        let lost = b.fma(x, y, b.neg(product));
        [product, b.name(&format!("{name}_lost"), lost)]
    }

    /// Replaces the sine of an angle so small that its change to radians would underflow.
    pub(super) fn unless_tiny(&self, value: Value, size: Value) -> Value {
        let (b, layout) = (self.b, self.layout);
        let digits = i64::from(layout.digits);
        let threshold = layout.least + digits + 8;
        // Only there is the sine as good as its angle.
        let linear = 2 * (threshold + 3) < -digits - 8;
        if self.task.unit == Unit::Radians
            || !self.plan.keeps_excess()
            || !linear
            || !self.task.guards_tiny
        {
            return value;
        }
        let tiny = b.less(size, self.constant("TINY", &layout.power(threshold)));
        b.note(
            "A tiny angle is its own sine. It is scaled up meanwhile, so that no digits underflow.",
        );
        let lifted =
            b.name("lifted", b.mul(size, self.constant("LIFT", &layout.power(2 * digits + 8))));
        let [product, excess] = self.times_constant(lifted, None, "RADIAN", &self.radians());
        let sine =
            b.mul(b.sub(product, excess), self.constant("DROP", &layout.power(-2 * digits - 8)));
        b.name("value", b.branch(tiny, sine, value))
    }
}
