//! Affine arithmetic: a computed value as its ideal value plus multiples of the errors made so far.
//!
//! Each rounding has a symbol of its own, so an error that a later step takes back, as in
//! Fast2Sum, cancels here too (Comba and Stolfi; the quantum follows Gappa's `FIX`).

use super::ideal::{Id, Ideals};
use crate::bound::arithmetic::{Extended, Interval};
use crate::real::Exact;

/// The quantum of a number that is not known to be a multiple of anything.
pub(super) const NO_QUANTUM: i64 = -1 << 40;
/// The quantum of zero.
pub(super) const ANY_QUANTUM: i64 = 1 << 40;
/// A value of high degree has its errors merged beyond this many, to keep long programs quick.
const MOST_ERRORS: usize = 48;

/// The place of an unknown among those of an [`Algebra`].
pub(super) type Symbol = usize;
/// The count of steps k is the first unknown.
const COUNT: Symbol = 0;

/// The values that one step takes over one cell.
#[derive(Clone, Debug)]
pub(super) struct Quantity {
    /// The ideal value, if its formula is known.
    pub ideal: Option<Id>,
    /// The range of the ideal value, less its multiple of k.
    pub exact: Interval,
    /// What is added to the ideal value: symbols in order, each with its coefficient.
    pub errors: Vec<(Symbol, Interval)>,
    pub range: Interval,
    /// The value is a multiple of its type's radix to this power.
    pub quantum: i64,
    /// The rounding to nearest that gave this value, if no more than its sign has changed since.
    pub last: Option<Symbol>,
    /// The value is the above with its magnitude cut down to this. Nothing may be computed from it.
    pub ceiling: Option<Exact>,
}

impl Quantity {
    /// A value of which only the range is known.
    pub fn opaque(range: Interval) -> Self {
        let errors = Vec::new();
        Self {
            ideal: None,
            exact: range,
            errors,
            range,
            quantum: NO_QUANTUM,
            last: None,
            ceiling: None,
        }
    }

    pub fn with_quantum(self, quantum: i64) -> Self {
        Self { quantum: if self.range.is_zero() { ANY_QUANTUM } else { quantum }, ..self }
    }

    /// The same value, which is known to lie in `range`.
    pub fn narrowed(self, range: Interval) -> Self {
        Self { range: range.narrowed(self.range), ..self }
    }
}

/// Exact operations on the quantities of one cell.
pub(super) struct Algebra<'a> {
    pub ideals: &'a mut Ideals,
    /// The range of r.
    pub rest: Interval,
    /// The range of each unknown.
    symbols: Vec<Interval>,
}

impl<'a> Algebra<'a> {
    pub fn new(ideals: &'a mut Ideals, count: Interval, rest: Interval) -> Self {
        Self { ideals, rest, symbols: vec![count] }
    }

    /// The quantity that equals an ideal value.
    pub fn exactly(&self, id: Id) -> Quantity {
        let exact = self.rest.horner(&self.ideals[id].term_intervals);
        let range = exact + self.ideals[id].slope_interval * self.symbols[COUNT];
        Quantity { ideal: Some(id), exact, ..Quantity::opaque(range) }
    }

    pub fn constant(&mut self, value: Exact) -> Quantity {
        let id = self.ideals.constant(value);
        self.exactly(id)
    }

    /// The errors of `a`, with its multiple of k among them.
    fn with_count(&self, a: &Quantity) -> Vec<(Symbol, Interval)> {
        match a.ideal.map(|id| self.ideals[id].slope_interval) {
            Some(slope) if !slope.is_zero() => merge(&[(COUNT, slope)], &a.errors),
            _ => a.errors.clone(),
        }
    }

    /// How far `a` is from the polynomial in r, leaving out the symbol `but`.
    pub fn deviation(&self, a: &Quantity, but: Option<Symbol>) -> Interval {
        let terms = self.with_count(a).into_iter().filter(|&(symbol, _)| Some(symbol) != but);
        terms.fold(Interval::ZERO, |sum, (symbol, factor)| sum + factor * self.symbols[symbol])
    }

    /// Completes a new quantity, given its ranges by interval arithmetic.
    fn settle(
        &mut self,
        ideal: Option<Id>,
        exact: Interval,
        errors: Vec<(Symbol, Interval)>,
        range: Interval,
    ) -> Quantity {
        let mut new = Quantity { ideal, exact, errors, ..Quantity::opaque(range) };
        if let Some(id) = ideal.filter(|&id| self.ideals[id].terms.len() <= 4) {
            // Interval arithmetic misses the cancellation that reductions and compensations rest on.
            new.exact = exact.narrowed(self.rest.horner(&self.ideals[id].term_intervals));
        }
        if ideal.is_none() && new.errors.len() > MOST_ERRORS {
            let all = self.deviation(&new, None);
            new.errors = vec![(self.symbol(all), Interval::ONE)];
        }
        new.range = range.narrowed(new.exact + self.deviation(&new, None));
        new
    }

    fn symbol(&mut self, range: Interval) -> Symbol {
        self.symbols.push(range);
        self.symbols.len() - 1
    }

    /// Records that an unknown is at most `radius`.
    pub fn restrict(&mut self, symbol: Symbol, radius: Extended) {
        self.symbols[symbol] = self.symbols[symbol].narrowed(Interval::within(radius));
    }

    /// `a` plus a new unknown that lies in `error`.
    pub fn perturbed(&mut self, mut a: Quantity, error: Interval) -> Quantity {
        a.errors.push((self.symbol(error), Interval::ONE));
        Quantity { range: a.range + error, quantum: NO_QUANTUM, last: None, ..a }
    }

    pub fn negative(&mut self, a: &Quantity) -> Quantity {
        Quantity {
            ideal: a.ideal.map(|id| self.ideals.negative(id)),
            exact: -a.exact,
            errors: a.errors.iter().map(|&(symbol, factor)| (symbol, -factor)).collect(),
            range: -a.range,
            ceiling: a.ceiling.clone(),
            ..*a
        }
    }

    pub fn sum(&mut self, a: &Quantity, b: &Quantity) -> Quantity {
        let ideal = a.ideal.zip(b.ideal).map(|(a, b)| self.ideals.sum(a, b));
        let errors = match ideal {
            Some(_) => merge(&a.errors, &b.errors),
            None => merge(&self.with_count(a), &self.with_count(b)),
        };
        self.settle(ideal, a.exact + b.exact, errors, a.range + b.range)
            .with_quantum(a.quantum.min(b.quantum))
    }

    /// (A + α)(B + β) = AB + α b + A β.
    pub fn product(&mut self, a: &Quantity, b: &Quantity) -> Quantity {
        let ideal = a.ideal.zip(b.ideal).and_then(|(a, b)| self.ideals.product(a, b));
        let constant = |x: &Quantity| x.ideal.is_some_and(|id| self.ideals[id].is_constant());
        let errors = if ideal.is_some() && constant(a) {
            merge(&scale(&a.errors, b.range), &scale(&b.errors, a.exact))
        } else if ideal.is_some() && constant(b) {
            merge(&scale(&b.errors, a.range), &scale(&a.errors, b.exact))
        } else {
            merge(&scale(&self.with_count(a), b.range), &scale(&self.with_count(b), a.exact))
        };
        let quantum = if a.quantum == NO_QUANTUM || b.quantum == NO_QUANTUM {
            NO_QUANTUM
        } else {
            a.quantum + b.quantum
        };
        self.settle(ideal, a.exact * b.exact, errors, a.range * b.range).with_quantum(quantum)
    }

    /// (A + α)/(B + β) = A/B + (α − β A/B)/b, if neither divisor can be zero.
    pub fn quotient(&mut self, a: &Quantity, b: &Quantity) -> Option<Quantity> {
        let (exact, inverse) = (a.exact * b.exact.inverse()?, b.range.inverse()?);
        let errors = merge(&self.with_count(a), &scale(&self.with_count(b), -exact));
        Some(self.settle(None, exact, scale(&errors, inverse), a.range * inverse))
    }

    /// The product of a binary number with 2^`shift`.
    pub fn shifted(&mut self, a: &Quantity, shift: i64) -> Quantity {
        let factor = self.constant(Exact::power_of_two(shift)).with_quantum(shift);
        self.product(a, &factor)
    }

    /// The polynomial in `a` with these coefficients, lowest first.
    pub fn polynomial(&mut self, a: &Quantity, coefficients: &[Id]) -> Quantity {
        let zero = self.constant(Exact::ZERO);
        coefficients.iter().rev().fold(zero, |sum, &coefficient| {
            let product = self.product(&sum, a);
            self.sum(&product, &self.exactly(coefficient))
        })
    }
}

fn scale(errors: &[(Symbol, Interval)], by: Interval) -> Vec<(Symbol, Interval)> {
    errors.iter().map(|&(symbol, factor)| (symbol, factor * by)).collect()
}

fn merge(a: &[(Symbol, Interval)], b: &[(Symbol, Interval)]) -> Vec<(Symbol, Interval)> {
    let mut merged = Vec::with_capacity(a.len() + b.len() + 1);
    let mut b = b.iter().copied().peekable();
    for &(symbol, factor) in a {
        merged.extend(std::iter::from_fn(|| b.next_if(|&(other, _)| other < symbol)));
        let sum =
            b.next_if(|&(other, _)| other == symbol).map_or(factor, |(_, more)| factor + more);
        if sum.mag() > Extended::ZERO {
            merged.push((symbol, sum));
        }
    }
    merged.extend(b);
    merged
}
