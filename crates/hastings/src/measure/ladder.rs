//! The magnitudes of a type, numbered from zero upward, and stretches of them.

use std::ops::Range;

use crate::expr::{Expr, Interval};
use crate::real::{Exact, Rounding};
use crate::routine::{Decimal, Parts, Port, Type};

/// The signs that go with some magnitudes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signs {
    Plus,
    Minus,
    Both,
}

impl Signs {
    /// Whether the argument is negative, for each sign.
    pub(super) fn negatives(self) -> &'static [bool] {
        match self {
            Self::Plus => &[false],
            Self::Minus => &[true],
            Self::Both => &[false, true],
        }
    }
}

/// Consecutive magnitudes, with their signs.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Stretch {
    pub(super) rungs: Range<u64>,
    pub(super) signs: Signs,
}

impl Stretch {
    pub(super) fn count(&self) -> u128 {
        u128::from(self.rungs.end - self.rungs.start) * self.signs.negatives().len() as u128
    }
}

/// The numbering of a port's magnitudes. Unnormalised Datatron words have no rung.
#[derive(Clone, Copy)]
pub(super) struct Ladder(pub(super) Port);

impl Ladder {
    /// For a decimal type: its least full coefficient, its least exponent, and the number of
    /// magnitudes below the first that has both.
    fn decades(self) -> Option<(u64, i32, u64)> {
        let layout = self.0.format().floating().filter(|layout| layout.radix == 10)?;
        let least = 10_u64.pow(layout.digits - 1);
        Some((
            least,
            layout.least as i32 + 1 - layout.digits as i32,
            if layout.gradual { least } else { 1 },
        ))
    }

    pub(super) fn bits(self, rung: u64, negative: bool) -> u64 {
        let ty = self.0.ty;
        let Some((least, exponent, below)) = self.decades() else {
            return match negative {
                true if ty.is_integer() => rung.wrapping_neg() & ty.mask(),
                _ => rung | u64::from(negative) << (ty.width() - 1),
            };
        };
        let (decade, coefficient) = match rung.checked_sub(below) {
            Some(above) => (above / (9 * least), least + above % (9 * least)),
            None => (0, rung),
        };
        if let Type::Decimal(digits) = ty {
            let (coefficient, exponent) = (coefficient.into(), exponent + decade as i32);
            return Decimal(digits).pack(Parts { negative, coefficient, exponent });
        }
        datatron::Word::new(negative.into(), decade * 10 * least + coefficient).digits()
    }

    /// The rung of a finite value.
    pub(super) fn rung(self, bits: u64) -> u64 {
        let ty = self.0.ty;
        match (self.decades(), ty.parts(bits)) {
            (Some((least, exponent, below)), Some(parts)) => {
                let decade = (parts.exponent - exponent).max(0) as u64;
                let above = (parts.coefficient as u64).checked_sub(least);
                above.map_or(parts.coefficient as u64, |above| below + decade * 9 * least + above)
            }
            _ if ty.is_integer() => ty.to_int(bits).unsigned_abs() as u64,
            _ => bits & ty.mask() >> 1,
        }
    }

    pub(super) fn magnitude(self, rung: u64) -> f64 {
        self.0.to_f64(self.bits(rung, false)).abs()
    }

    /// The rung nearest to a magnitude.
    pub(super) fn nearest(self, magnitude: f64) -> u64 {
        self.rung(self.0.nearest(magnitude))
    }

    /// The arguments within a range, or all the finite ones, by increasing magnitude.
    pub(super) fn stretches(self, range: Option<&Interval>) -> Vec<Stretch> {
        let [mut least, mut greatest] = self.0.limits();
        if let Some(range) = range {
            least = least.max(exact_end(range.start()));
            greatest = greatest.min(exact_end(range.end()));
        }
        // Each end as a signed rung.
        let inward = |end: &Exact, rounding| {
            if let Some(integer) = self.0.integer {
                return (end / integer.step()).round(rounding).to_i64().map(i128::from);
            }
            let end = self.0.format().round_in(end, rounding)?;
            Some(i128::from(self.rung(self.0.encode(&end)?)) * i128::from(end.signum()))
        };
        let Some((low, high)) = inward(&least, Rounding::Up).zip(inward(&greatest, Rounding::Down))
        else {
            return Vec::new();
        };
        let has_two_zeros = low < 0 && !self.0.ty.is_integer() && !self.0.ty.is_word();
        let shared = (-low).min(high).max(0);
        let stretches = [
            (low.max(-high).max(0), 0, if has_two_zeros { Signs::Both } else { Signs::Plus }),
            (1, shared, Signs::Both),
            (low.max(shared + 1), high, Signs::Plus),
            ((-high).max(shared + 1), -low, Signs::Minus),
        ];
        let stretches = stretches.into_iter().filter(|(first, last, _)| first <= last);
        stretches
            .map(|(first, last, signs)| Stretch {
                rungs: first as u64..(last as u64).saturating_add(1),
                signs,
            })
            .collect()
    }
}

fn exact_end(end: &Expr) -> Exact {
    end.to_exact().unwrap_or_else(|| match end.value(256) {
        value if value.mag().exponent() < -2000 => Exact::ZERO,
        value => value.mid().to_exact(),
    })
}
