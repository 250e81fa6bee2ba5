//! A table of a quarter turn of the sine, and the entries that a count of steps picks from it.

use crate::real::Exact;
use crate::routine::{Builder, TableId, Type, Value};

/// The steps in a quarter turn that a table may have.
pub(super) const SIZES: [u32; 9] = [4, 8, 16, 32, 64, 128, 256, 512, 1024];

/// The sines of the `steps + 1` angles from nothing to a quarter turn.
pub(super) struct Quarter<'a> {
    b: &'a Builder,
    table: TableId,
    steps: u32,
}

impl<'a> Quarter<'a> {
    /// Lists `sines` times 2^`bits`. An integer type's largest value stands in for a 1 too large.
    pub fn new(b: &'a Builder, ty: Type, bits: u32, sines: &[Exact]) -> Self {
        let entry = |sine: &Exact| ty.encode(&sine.scaled(bits.into())).unwrap_or(ty.mask());
        let table = b.table("SINES", ty, sines.iter().map(entry).collect());
        Self { b, table, steps: sines.len() as u32 - 1 }
    }

    /// The bit of a count that is set in the second half of a turn.
    pub fn sign_bit(&self) -> u32 {
        self.steps.ilog2() + 1
    }

    /// The count at which the sine is what the cosine, or the sine itself, is at `count`.
    pub fn lead(&self, count: Value, cosine: bool) -> Value {
        let b = self.b;
        if cosine {
            b.name("ahead", b.add(count, b.int(b.type_of(count), self.steps.into())))
        } else {
            count
        }
    }

    /// The steps from `count` to the peak of its half turn.
    fn to_peak(&self, count: Value) -> Value {
        let b = self.b;
        let within = b.and(count, b.int(b.type_of(count), (2 * self.steps - 1).into()));
        b.note("The table holds a quarter turn, and is read backward past the peak.");
        b.name("to_peak", b.sub(b.int(Type::I32, self.steps.into()), b.convert(Type::I32, within)))
    }

    fn sine(&self, to_peak: Value) -> Value {
        let b = self.b;
        b.lookup(self.table, b.sub(b.int(Type::I32, self.steps.into()), b.abs(to_peak)))
    }

    /// The magnitudes of the sine at `count` and one step on.
    pub fn neighbours(&self, count: Value, ty: Type) -> [Value; 2] {
        let (b, to_peak) = (self.b, self.to_peak(count));
        let next = b.sub(to_peak, b.int(Type::I32, 1));
        [("here", to_peak), ("next", next)]
            .map(|(name, at)| b.name(name, b.convert(ty, self.sine(at))))
    }

    /// The magnitude of the sine at `count`, and its slope.
    pub fn value_and_slope(&self, count: Value, ty: Type) -> [Value; 2] {
        let (b, to_peak) = (self.b, self.to_peak(count));
        let value = b.name("here", b.convert(ty, self.sine(to_peak)));
        let steepness = b.name("steepness", b.convert(ty, b.lookup(self.table, b.abs(to_peak))));
        let falling = b.less(to_peak, b.int(Type::I32, 0));
        [value, b.name("slope", b.select(falling, b.neg(steepness), steepness))]
    }
}

/// The radians in one step of a table.
pub(super) fn step(size: u32) -> f64 {
    std::f64::consts::FRAC_PI_2 / f64::from(size)
}
