//! The error of a result over one cell, in each measure.

use super::datum::{Float, half_place, last_place};
use crate::approximation::Accuracy;
use crate::bound::arithmetic::{Extended, Model};
use crate::bound::truth::Values;
use crate::routine::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    Absolute,
    Ulps,
    Relative,
}

impl From<&Accuracy> for Measure {
    fn from(accuracy: &Accuracy) -> Self {
        match accuracy {
            Accuracy::Absolute(_) => Self::Absolute,
            Accuracy::Ulps(_) => Self::Ulps,
            Accuracy::Relative(_) => Self::Relative,
        }
    }
}

/// Upper bounds on the error, and on its two parts, by [`Measure`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Errors {
    pub whole: [Extended; 3],
    /// What would be left if no step that varies were rounded.
    pub approximation: [Extended; 3],
    pub rounding: [Extended; 3],
}

impl Errors {
    pub const NONE: Self = {
        let none = [Extended::ZERO; 3];
        Self { whole: none, approximation: none, rounding: none }
    };

    pub fn max(self, other: Self) -> Self {
        let max = |a: [Extended; 3], b: [Extended; 3]| [0, 1, 2].map(|n| a[n].max(b[n]));
        Self {
            whole: max(self.whole, other.whole),
            approximation: max(self.approximation, other.approximation),
            rounding: max(self.rounding, other.rounding),
        }
    }

    /// The errors of finite results of magnitude `least` or more, each within `distance` of the true
    /// value. A distance of under 1 cannot carry that value past the largest number's rounding.
    pub fn apart(ty: Type, least: f64, distance: Extended) -> Option<Self> {
        let least = Extended::from(least).add_down(-distance);
        (distance < Extended::ONE && least >= ty.least_normal().into()).then_some(())?;
        let place = last_place(ty, 1.0) + least.log2_floor()?;
        let whole = [distance, distance.scaled(-place), distance.div_up(least)];
        Some(Self { whole, approximation: whole, ..Self::NONE })
    }

    /// The errors of a result, which is NaN if there is none. There are none unless the result and
    /// the true value are both NaN, or both finite, or round to the same infinity, throughout.
    pub fn of(
        ty: Type,
        result: Option<&Float>,
        truth: &Values,
        is_unrounded: bool,
    ) -> Option<Self> {
        let (result, truth) = match (result, truth) {
            (None, Values::Undefined) => return Some(Self::NONE),
            (Some(result), &Values::Infinite { negative }) => {
                return (!result.is_finite() && result.is_negative() == Some(negative))
                    .then_some(Self::NONE);
            }
            (Some(result), Values::Finite(truth)) => (result, truth),
            _ => return None,
        };
        if !result.is_finite() || truth.mag() >= ty.largest().into() {
            // Rounding overflows from half a last place above the largest number.
            let half = Model::from(1.0).scaled(half_place(ty, ty.largest()).log2_floor()?);
            let threshold = Model::from(ty.largest()).add(&half);
            let beyond =
                [truth.sub(&threshold), truth.neg().sub(&threshold)].map(|gap| gap.bounds());
            if !result.is_finite() {
                let side = usize::from(result.is_negative()?);
                return (beyond[side][0] >= Extended::ZERO).then_some(Self::NONE);
            } else if beyond.iter().any(|gap| gap[1] >= Extended::ZERO) {
                return None;
            }
        }
        let parts = |value: &Model| {
            let error = value.sub(truth);
            (error.polynomial_mag(), error.uncertainty())
        };
        let (approximation, rounding) = parts(&result.model);
        let least = truth.mig().max(ty.least_normal().into());
        let leading = least.log2_floor()?;
        let place = last_place(ty, 1.0) + leading;
        let measures = |error: Extended| [error, error.scaled(-place), error.div_up(least)];
        if is_unrounded {
            // A float that is under half a last place away is the nearest.
            let error = approximation.add_up(rounding);
            let is_float =
                result.digits <= ty.fraction_bits() + 1 && result.quantum >= last_place(ty, 0.0);
            if error == Extended::ZERO || is_float && error.scaled(-place) < 0.5.into() {
                return Some(Self::NONE);
            }
            // The relative error has no floor, since the wider type has digits to spare.
            let share = error.div_up(Some(truth.mig()).filter(|&least| least > Extended::ZERO)?);
            return Some(Self { whole: [error, error.scaled(-place), share], ..Self::NONE });
        }
        let mut errors = Self {
            whole: measures(approximation.add_up(rounding)),
            approximation: measures(approximation),
            rounding: measures(rounding),
        };
        // Within one place of the true value, the last rounding adds at most half of that place. If
        // the unrounded value has crossed into the binade above, it is within half a place of that
        // binade from the power of two, so it rounds back to there, toward the true value.
        if let Some(unrounded) = &result.unrounded {
            let (approximation, rounding) = parts(unrounded);
            let before = approximation.add_up(rounding).scaled(-place);
            if before < Extended::ONE {
                let ulps = &mut errors.whole[Measure::Ulps as usize];
                *ulps = before.add_up(0.5.into()).min(*ulps);
                let share = &mut errors.rounding[Measure::Ulps as usize];
                *share = rounding.scaled(-place).add_up(0.5.into()).min(*share);
            }
        }
        // A last place is at most this share of any normal number.
        let [_, ulps, share] = &mut errors.whole;
        *share = ulps.scaled(last_place(ty, 1.0)).min(*share);
        Some(errors)
    }
}
