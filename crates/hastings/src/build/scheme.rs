//! Ways to evaluate a polynomial in floating point.

use crate::routine::{Builder, Value};

/// The order in which a polynomial's terms are gathered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scheme {
    /// One term after another: the fewest operations.
    Horner,
    /// In pairs, and then in pairs of pairs: the shortest chain of operations.
    Estrin,
    /// Estrin's for a long polynomial, where the chain matters more than the few operations it adds.
    Mixed,
}

/// Writes floating-point steps, with or without the fused multiply-add.
#[derive(Clone, Copy)]
pub(crate) struct Writer<'a> {
    pub(crate) b: &'a Builder,
    pub(crate) fma: bool,
}

impl Writer<'_> {
    /// `x * y + z`.
    pub(crate) fn mul_add(self, x: Value, y: Value, z: Value) -> Value {
        if self.fma { self.b.fma(x, y, z) } else { self.b.add(self.b.mul(x, y), z) }
    }

    /// The polynomial in `z` with these coefficients, lowest first. Its steps are called `name`.
    pub(crate) fn polynomial(
        self,
        scheme: Scheme,
        name: &str,
        z: Value,
        coefficients: &[Value],
    ) -> Option<Value> {
        let step = |high, power, low| self.b.name(name, self.mul_add(high, power, low));
        if scheme == Scheme::Horner
            || coefficients.len() < if scheme == Scheme::Mixed { 7 } else { 4 }
        {
            return coefficients.iter().copied().rev().reduce(|sum, low| step(sum, z, low));
        }
        let (mut level, mut power, mut exponent) = (coefficients.to_vec(), z, 1);
        loop {
            let gather =
                |pair: &[Value]| pair.get(1).map_or(pair[0], |&high| step(high, power, pair[0]));
            level = level.chunks(2).map(gather).collect();
            if let [sum] = level[..] {
                return Some(sum);
            }
            exponent *= 2;
            power = self.b.name(&format!("z{exponent}"), self.b.mul(power, power));
        }
    }
}
