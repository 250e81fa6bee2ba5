//! The steps of a circuit that compare numbers, choose between them, or look them up.

use super::{Circuit, Target, Wire, bits, hull};
use crate::routine::{Op, Type, Value};

impl Circuit {
    /// An operation on the numbers themselves, which are brought to one type.
    fn whole(&self, op: Op, a: Wire, b: Wire, ends: (i128, i128)) -> Wire {
        self.apply(op, self.type_for(hull(a.ends(), b.ends()), &[a, b]), &[a, b], ends)
    }

    fn test(&self, op: Op, a: Wire, b: Wire) -> Value {
        let ty = self.type_for(hull(a.ends(), b.ends()), &[a, b]);
        self.op(op, &[self.typed(a, ty), self.typed(b, ty)])
    }

    pub fn less(&self, a: Wire, b: Wire) -> Value {
        self.test(Op::Less, a, b)
    }

    pub fn at_most(&self, a: Wire, b: Wire) -> Value {
        self.test(Op::LessEqual, a, b)
    }

    pub fn equal(&self, a: Wire, b: Wire) -> Value {
        self.test(Op::Equal, a, b)
    }

    pub fn has_bit(&self, a: Wire, place: u32) -> Value {
        self.test(Op::NotEqual, self.low_bits(self.shr(a, place), 1), Wire::constant(0))
    }

    pub fn min(&self, a: Wire, b: Wire) -> Wire {
        match () {
            _ if a.high <= b.low => a,
            _ if b.high <= a.low => b,
            _ => self.whole(Op::Min, a, b, (a.low.min(b.low), a.high.min(b.high))),
        }
    }

    pub fn max(&self, a: Wire, b: Wire) -> Wire {
        match () {
            _ if a.high <= b.low => b,
            _ if b.high <= a.low => a,
            _ => self.whole(Op::Max, a, b, (a.low.max(b.low), a.high.max(b.high))),
        }
    }

    pub fn clamp(&self, a: Wire, (low, high): (i64, i64)) -> Wire {
        self.min(self.max(a, Wire::constant(low)), Wire::constant(high))
    }

    /// The quotient of numbers that are not negative, rounded down.
    pub fn quotient(&self, a: Wire, b: Wire) -> Wire {
        self.whole(Op::Div, a, b, (0, a.high))
    }

    /// The magnitude of a number, and the test of whether it is negative if it can be.
    pub fn magnitude(&self, a: Wire) -> (Wire, Option<Value>) {
        if a.low >= 0 {
            return (a, None);
        }
        let (negative, ends) = (self.less(a, Wire::constant(0)), (0, a.size()));
        // Where the sign leaves room, a plain signed type reads better.
        let ty = self.type_for((a.low, a.size()), &[a]);
        if a.only().is_none() && ty == self.type_for(a.ends(), &[a]) && self.target != Target::Fpga
        {
            return (self.apply(Op::Abs, ty, &[a], ends), Some(negative));
        }
        let [opposite, same] =
            [self.sub_within(Wire::constant(0), a, ends), Wire { low: 0, high: a.size(), ..a }];
        let size = if a.only().is_some() {
            Wire::constant(-a.low)
        } else {
            self.select(negative, opposite, same)
        };
        (self.narrowed(size, 0, a.size()), Some(negative))
    }

    fn choose(&self, op: Op, test: Value, a: Wire, b: Wire) -> Wire {
        let (low, high) = hull(a.ends(), b.ends());
        let ty = self.type_for((low, high), &[b, a]);
        Wire { value: Some(self.op(op, &[test, self.typed(a, ty), self.typed(b, ty)])), low, high }
    }

    pub fn select(&self, test: Value, then: Wire, otherwise: Wire) -> Wire {
        self.choose(Op::Select, test, then, otherwise)
    }

    /// The same, written as an `if` around the steps that only one side needs.
    pub fn branch(&self, test: Value, then: Wire, otherwise: Wire) -> Wire {
        self.choose(Op::Branch, test, then, otherwise)
    }

    /// Shifts a number of `width` bits up by a multiple of `stride`, which is 1 or 2, until its
    /// first `stride` bits are not all zero. Gives it, and the count. It must not be zero.
    pub fn normalise(&self, a: Wire, width: u32, stride: u32) -> (Wire, Wire) {
        let most = i128::from((width - bits(a.low.max(1))) / stride * stride);
        let ends = (1 << (width - stride), (1 << width) - 1);
        if self.target == Target::CortexM4 {
            let ty = Type::narrowest(width.max(32), false);
            let spare = i128::from(ty.width() - width);
            let zeros =
                self.apply(Op::LeadingZeros, ty, &[a], (spare, spare + i128::from(width) - 1));
            let count =
                self.shl(self.shr(self.sub(zeros, Wire::constant(spare)), stride - 1), stride - 1);
            let count = self.name("zeros", count.known(0, most));
            return (self.name("mantissa", self.shl_by(a, count, ends)), count);
        }
        let (mut value, mut count) = (Wire { low: 0, high: ends.1, ..a }, Wire::constant(0));
        for places in (stride - 1..bits(most)).rev().map(|bit| 1 << bit) {
            let is_short = self.equal(self.shr(value, width - places), Wire::constant(0));
            let raised = self.shl(value.known(0, (1 << (width - places)) - 1), places);
            let more = self.add(count, Wire::constant(places));
            value = self.name("mantissa", self.branch(is_short, raised, value));
            count = self.name("zeros", self.branch(is_short, more, count));
            value = self.narrowed(value, 0, ends.1);
        }
        (value.known(ends.0, ends.1), count.known(0, most))
    }

    /// An entry of a table, which is stored in the narrowest type that holds it.
    pub fn lookup(&self, name: &str, entries: &[i128], index: Wire) -> Wire {
        let (low, high) =
            entries.iter().fold((i128::MAX, i128::MIN), |ends, &n| hull(ends, (n, n)));
        if low == high {
            return Wire::constant(low);
        } else if let Some(index) = index.only() {
            return Wire::constant(entries[index.clamp(0, entries.len() as i128 - 1) as usize]);
        }
        let ty = Type::narrowest(Wire { value: None, low, high }.bits(), low < 0);
        let mut tables = self.tables.borrow_mut();
        let number = tables.iter().position(|(known, _)| known == entries).unwrap_or_else(|| {
            let table = self.builder.table(name, ty, entries.iter().map(|&n| ty.wrap(n)).collect());
            tables.push((entries.to_vec(), table));
            tables.len() - 1
        });
        let index = self.typed(index, self.type_for((0, index.high), &[index]));
        let make = || self.builder.lookup(tables[number].1, index);
        Wire { value: Some(self.once(Op::Lookup(number), ty, &[index], make)), low, high }
    }
}
