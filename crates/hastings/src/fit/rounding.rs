//! How many decimal digits of each coefficient to print.

use crate::prove::Cover;
use crate::real::{Dense, Exact, Mag, Real, Rounding};

/// Printing costs at most 2 to this power of the error: about two ten-millionths.
const COST: i64 = -22;

/// Rounds coefficients so that together they change the error by a negligible share.
pub(super) struct Rounder {
    /// What each coefficient may change the error by.
    allowance: Mag,
}

impl Rounder {
    pub fn new(level: Mag, count: usize) -> Self {
        Self { allowance: level.scaled(COST) / Mag::from(count.max(1)) }
    }

    /// Rounds a coefficient whose change is multiplied by at most `sensitivity` in the error.
    pub fn round(&self, value: &Exact, sensitivity: Mag) -> Exact {
        let step = self.allowance.scaled(1) / sensitivity;
        if step.is_zero() || !step.is_finite() {
            return value.round_to_digits(20, Rounding::Nearest);
        }
        let power = (step.log2() * std::f64::consts::LOG10_2).floor().clamp(-1e6, 1e6);
        value.round_to_multiple(&Exact::power_of_ten(power as i64), Rounding::Nearest)
    }
}

/// `digits` digits of a coefficient, unless its `plain` rounding shows it to be nothing but noise.
pub(super) fn to_digits(value: &Real, plain: &Exact, digits: u32) -> Exact {
    if plain.is_zero() {
        Exact::ZERO
    } else {
        value.to_exact().round_to_digits(digits, Rounding::Nearest)
    }
}

/// For each patch, the largest |x| and the largest weight.
pub(super) fn extents(cover: &Cover) -> Vec<(Mag, Mag)> {
    cover
        .patches
        .iter()
        .map(|patch| (patch.centre.mag() + patch.radius.mag(), patch.largest_weight()))
        .collect()
}

/// A bound on the weighted sum of the magnitudes of a polynomial's terms.
pub(super) fn sensitivity(polynomial: &Dense, extents: &[(Mag, Mag)]) -> Mag {
    let terms: Vec<(usize, Mag)> = polynomial
        .terms()
        .map(|(power, value)| (power, Real::from_exact(value, 64).mag()))
        .collect();
    let on = |&(reach, weight): &(Mag, Mag)| {
        terms.iter().map(|&(power, size)| size * reach.powi(power)).sum::<Mag>() * weight
    };
    extents.iter().map(on).fold(Mag::ZERO, Mag::max)
}
