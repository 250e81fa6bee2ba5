//! How near the numbers of a format come to the multiples of a constant, by continued fractions.
//!
//! These are the hardest arguments for a range reduction (Kahan; see Muller, *Elementary
//! Functions*, on finding worst cases).

use crate::real::{Exact, Rounding};

/// A whole number of units that lies near a multiple of the step.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Approach {
    pub(crate) units: Exact,
    /// The distance to the nearest multiple.
    pub(crate) distance: Exact,
}

/// The record approaches of `m * unit` to the multiples of `step`, for m from 1 to `most`.
///
/// They are the denominators of the convergents of `unit / step`. No other m comes nearer than
/// the last does, except to land exactly on a multiple, in which case the last distance is zero
/// and the one before it divides all the others.
pub(crate) fn nearest_multiples(unit: &Exact, step: &Exact, most: &Exact) -> Vec<Approach> {
    // Euclid's algorithm is far quicker on integers, which have no fractions to reduce.
    let scale = unit.denominator() * step.denominator();
    let (unit, step) = (unit * &scale, step * &scale);
    let rest = &unit - (&unit / &step).floor() * &step;
    let mut before = Approach { units: Exact::ZERO, distance: step };
    let mut last = Approach { units: Exact::ONE, distance: rest };
    let mut records = Vec::new();
    while last.units <= *most {
        records.push(Approach { units: last.units.clone(), distance: &last.distance / &scale });
        if last.distance.is_zero() {
            break;
        }
        // Leading bits give the quotient, or a little less, without a long division.
        let over = before.distance.round_to_bits(64, Rounding::Down);
        let mut times = (over / last.distance.round_to_bits(64, Rounding::Up)).floor();
        let mut distance = &before.distance - &times * &last.distance;
        if distance >= last.distance {
            times = (&before.distance / &last.distance).floor();
            distance = &before.distance - &times * &last.distance;
        }
        let next = Approach { units: &before.units + times * &last.units, distance };
        before = std::mem::replace(&mut last, next);
    }
    records
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::real::Ball;

    #[test]
    fn the_known_worst_double_is_found() {
        let half_pi = Ball::pi(1200).mid().to_exact().scaled(-1);
        let (unit, most) = (Exact::power_of_two(797), Exact::power_of_two(53));
        let worst = nearest_multiples(&unit, &half_pi, &most).pop().unwrap();
        assert_eq!(worst.units, Exact::from(6_381_956_970_095_103_i64));
        assert!((worst.distance.to_f64() / 4.687_165_924_254_6e-19 - 1.0).abs() < 1e-9);
    }

    #[test]
    fn a_rational_step_is_met_after_its_common_divisor() {
        let records = nearest_multiples(&Exact::from(16), &Exact::from(90), &Exact::from(1000));
        let [.., near, hit] = &records[..] else { panic!("{records:?}") };
        assert_eq!((&near.distance, &hit.units), (&Exact::from(2), &Exact::from(45)));
        assert!(hit.distance.is_zero());
    }
}
