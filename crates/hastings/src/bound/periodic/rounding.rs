//! What rounding to a floating-point format can do to a quantity, and when it does nothing.

use std::sync::LazyLock;

use super::quantity::{ANY_QUANTUM, Algebra, Quantity};
use crate::bound::arithmetic::{Extended, Interval};
use crate::format::Floating;
use crate::real::Exact;

/// The powers of ten are listed from minus this to this, which is past every decimal format.
const DECADES: i64 = 280;

static TENS: LazyLock<Vec<Interval>> = LazyLock::new(|| {
    (-DECADES..=DECADES).map(|n| Interval::from(&Exact::power_of_ten(n))).collect()
});

/// The spacing of a floating-point format, in interval arithmetic.
#[derive(Clone, Copy)]
pub(super) struct Spacing(pub Floating);

impl Spacing {
    /// The radix to a power within the format's reach.
    pub fn power(self, exponent: i64) -> Interval {
        match self.0.radix {
            2 => Interval::point(Extended::power_of_two(exponent)),
            _ => TENS[(exponent.clamp(-DECADES, DECADES) + DECADES) as usize],
        }
    }

    /// A power of the radix that no number of magnitude `least` or more has its leading digit below.
    pub fn leading_at_least(self, least: Extended) -> i64 {
        match self.0.radix {
            2 => least.log2_floor().unwrap_or(i64::MIN),
            _ => TENS.partition_point(|power| power.high <= least) as i64 - 1 - DECADES,
        }
    }

    /// The least n such that `most` is certainly within the radix to the power n + 1.
    pub fn leading_at_most(self, most: Extended) -> i64 {
        match (self.0.radix, most.log2_floor()) {
            (2, Some(leading)) => leading - i64::from(most == Extended::power_of_two(leading)),
            (2, None) => i64::MIN,
            _ => TENS.partition_point(|power| power.low < most) as i64 - 1 - DECADES,
        }
    }

    /// The quantum of every number of the format in `range`.
    pub fn finest(self, range: Interval) -> i64 {
        let leading = self.leading_at_least(range.mig()).max(self.0.least);
        if range.is_zero() { ANY_QUANTUM } else { self.0.last_place(leading) }
    }

    /// The widest gap of the format in `range`, as a power of the radix.
    pub fn coarsest(self, range: Interval) -> i64 {
        let widest = self.0.last_place(self.leading_at_most(range.mag()));
        widest.max(self.0.last_place(self.leading_at_least(range.mig())))
    }

    /// Whether nothing in `range` overflows.
    pub fn holds(self, range: Interval) -> bool {
        let spacing = self.power(self.0.last_place(self.0.greatest));
        range.mag() <= (self.power(self.0.greatest + 1) - spacing).low
    }

    /// The quantum of a number of the format.
    pub fn quantum_of(self, x: &Exact) -> i64 {
        let Some(leading) = self.0.leading(x) else { return ANY_QUANTUM };
        let places = self.0.last_place(leading.max(self.0.least))..=leading;
        places.take_while(|&place| (x / self.0.power(place)).is_integer()).last().unwrap_or(leading)
    }

    /// Rounds to nearest. Some number of the format is known to lie within `reach` of `exact`.
    pub fn nearest(
        self,
        algebra: &mut Algebra,
        exact: Quantity,
        reach: Option<Extended>,
    ) -> Quantity {
        let (range, quantum) = (exact.range, exact.quantum.max(self.finest(exact.range)));
        let place = self.coarsest(range);
        let mut half = self.power(place).scaled(-1).high.min(range.mag());
        if place > self.0.last_place(i64::MIN) {
            // Just past a power of the radix, that power is nearer than half the wider gap.
            let past = Interval::point(range.mag()) - self.power(self.leading_at_most(range.mag()));
            half = half.min(past.high.max(self.power(place - 1).scaled(-1).high));
        }
        let error = reach.map_or(half, |reach| reach.min(half));
        if exact.quantum >= place || error == Extended::ZERO {
            return exact.with_quantum(quantum);
        }
        let mut rounded = algebra.perturbed(exact, Interval::within(error));
        rounded.last = rounded.errors.last().map(|&(symbol, _)| symbol);
        keep_sign(rounded, range).with_quantum(quantum)
    }

    /// Chops as the Datatrons do. A sum has no guard digit, so it loses a unit of its larger
    /// operand, and toward zero only if its `addends` have one sign.
    pub fn chopped(
        self,
        algebra: &mut Algebra,
        exact: Quantity,
        addends: Option<[Interval; 2]>,
    ) -> Quantity {
        let range = exact.range;
        let parts = addends.unwrap_or([range; 2]);
        let place =
            parts.iter().map(|&part| self.coarsest(part)).fold(self.coarsest(range), i64::max);
        let unit = self.power(place).high;
        let low = if parts.iter().all(|part| part.high <= Extended::ZERO) {
            Extended::ZERO
        } else {
            -unit
        };
        let high =
            if parts.iter().all(|part| part.low >= Extended::ZERO) { Extended::ZERO } else { unit };
        if exact.quantum >= place {
            return exact;
        }
        let chopped = algebra.perturbed(exact, Interval { low, high });
        let chopped = if addends.is_none() { keep_sign(chopped, range) } else { chopped };
        let quantum = self.finest(chopped.range);
        chopped.with_quantum(quantum)
    }
}

/// Rounding never crosses zero.
fn keep_sign(mut rounded: Quantity, before: Interval) -> Quantity {
    if before.low >= Extended::ZERO {
        rounded.range.low = rounded.range.low.max(Extended::ZERO);
    }
    if before.high <= Extended::ZERO {
        rounded.range.high = rounded.range.high.min(Extended::ZERO);
    }
    rounded
}
