//! Arguments to try. They are made by exact operations, so every platform gets the same ones.

use fastrand::Rng;
use num_bigint::BigUint;

use super::Real;
use super::reference::{POINT, Unit, quarters_in_power_of_two};

/// A seeded mixture: even over a turn, over 100 and over a million; of moderate and of any size;
/// and at every distance from a multiple of an eighth of a turn.
pub fn mixed<T: Real>(unit: Unit, count: usize, seed: u64) -> Vec<T> {
    let rng = &mut Rng::with_seed(seed);
    let signed = |rng: &mut Rng| rng.i64(..) as f64 * power_of_two(-63);
    let mut one = |kind| match kind % 8 {
        0 => signed(rng) * unit.quarter(),
        1 => signed(rng) * 4.0 * unit.quarter(),
        2 => signed(rng) * 100.0,
        3 => signed(rng) * 1e6,
        4 => signed(rng) * power_of_two(rng.i32(-12..64)),
        5 => Some(T::with_bits(rng.u64(..)).into()).filter(|x| x.is_finite()).unwrap_or(0.0),
        _ => {
            let eighths = (signed(rng) * power_of_two(rng.i32(0..T::DIGITS - 4))).round();
            unit.quarter() * (eighths / 2.0 + signed(rng) * power_of_two(-rng.i32(1..T::DIGITS)))
        }
    };
    // Each kind comes in runs, so that some blocks are free of huge arguments.
    (0..count).map(|index| T::nearest(one(index / 150))).collect()
}

/// For every exponent, the numbers that come nearest to a multiple of a quarter turn, with their
/// neighbours and negatives.
///
/// The significands m that make m·2^e·2/pi nearest to a whole number are the denominators of the
/// convergents of its continued fraction; small multiples and sums of these come next.
pub fn hardest<T: Real>(unit: Unit) -> Vec<T> {
    let mut arguments = Vec::new();
    for exponent in -T::DIGITS - 2..=T::GREATEST_EXPONENT + 1 - T::DIGITS {
        let significands: Vec<u64> = match unit {
            Unit::Radians => {
                let (previous, last) = last_convergents(exponent, 1 << T::DIGITS);
                (0..4).flat_map(|i| (0..4).map(move |j| i * last + j * previous)).collect()
            }
            // Here the multiples themselves are numbers of the format.
            _ => vec![45 << (T::DIGITS - 6), 135 << (T::DIGITS - 8), (1 << T::DIGITS) - 2],
        };
        for significand in significands.into_iter().filter(|m| (1..1 << T::DIGITS).contains(m)) {
            let bits = T::nearest(significand as f64 * power_of_two(exponent)).bits();
            let near = [bits - 1, bits, bits + 1].map(|bits| T::with_bits(bits).into());
            arguments.extend(near.into_iter().filter(|x| x.is_finite()).flat_map(|x| [x, -x]));
        }
    }
    arguments.into_iter().map(T::nearest).collect()
}

/// The last two denominators below `limit`.
fn last_convergents(exponent: i32, limit: u64) -> (u64, u64) {
    let mut whole = BigUint::from(1u8) << POINT;
    let mut part = quarters_in_power_of_two(exponent) % &whole;
    let (mut previous, mut last) = (0, 1);
    loop {
        match u64::try_from(&whole / &part * last + previous) {
            Ok(next) if next < limit => (previous, last) = (last, next),
            _ => return (previous, last),
        }
        (whole, part) = (part.clone(), whole % part);
    }
}

/// Each power of two, subnormal ones too, with its neighbours: the kernels change course at these.
pub fn edges<T: Real>() -> Vec<T> {
    let subnormal = (0..T::DIGITS - 1).map(|place| 1 << place);
    let normal = (1..=2 * T::GREATEST_EXPONENT as u64 + 1).map(|biased| biased << (T::DIGITS - 1));
    let near = subnormal.chain(normal).flat_map(|bits: u64| [bits - 1, bits, bits + 1]);
    let finite = near.map(|bits| T::with_bits(bits).into()).filter(|x: &f64| x.is_finite());
    finite.flat_map(|x| [x, -x]).map(T::nearest).collect()
}

fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}
