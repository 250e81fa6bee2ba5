//! CORDIC: turning a vector by ever smaller angles, with shifts and adds (Volder, 1959).

use super::pattern::Pattern;
use crate::bound::BITS;
use crate::real::{Ball, Exact, Rounding};
use crate::routine::{Builder, Program, Type, Value};

/// Turning (`amplitude`, 0) by an integer angle of magnitude up to `reach`.
///
/// The amplitude may be at most a quarter of the type's span, and the angle a little over a
/// quarter turn.
#[derive(Clone, Debug)]
pub(crate) struct Cordic {
    pub(crate) ty: Type,
    /// The radians in one unit of the angle.
    pub(crate) radians: Ball,
    pub(crate) reach: Exact,
    pub(crate) amplitude: Exact,
    pub(crate) iterations: u32,
}

/// For an `angle` of at most `reach`, the step `result` is within `error` of its sine or cosine
/// times `amplitude`, and nothing between overflows.
pub(in crate::bound) struct Rotation {
    pub angle: Value,
    pub result: Value,
    pub cosine: bool,
    pub radians: Ball,
    pub reach: Exact,
    pub amplitude: Exact,
    pub error: Exact,
}

impl Cordic {
    /// The numbers of iterations that are worth trying for an absolute error.
    pub(crate) fn iterations(tolerance: f64, width: u32) -> impl Iterator<Item = u32> {
        // The angle left over after n iterations is about 2^(1 - n).
        let least = (1.0 - libm::log2(tolerance)).ceil().max(2.0) as u32;
        least..=(least + 4).min(width - 2)
    }

    /// Writes the steps, and gives the sine and the cosine.
    pub(crate) fn write(&self, b: &Builder, angle: Value) -> [Value; 2] {
        self.steps(b, angle).0
    }

    /// The rotations that a program makes by these very steps.
    pub(in crate::bound) fn recognise(&self, program: &Program) -> Vec<Rotation> {
        let Self { ty, radians, reach, amplitude, iterations } = self.clone();
        let fits =
            amplitude <= Exact::power_of_two(i64::from(ty.width()) - 2) && radians.is_positive();
        if !fits || !ty.is_signed() || !(1..ty.width()).contains(&iterations) {
            return Vec::new();
        }
        let (b, angle) = Builder::new(ty);
        let (results, error) = self.steps(&b, angle);
        let pattern = Pattern::new(b);
        let rotation = |(step, cosine)| {
            let (result, angle) = pattern.find(step, program)?;
            let (radians, reach, amplitude, error) =
                (radians.clone(), reach.clone(), amplitude.clone(), error.clone());
            Some(Rotation { angle: angle?, result, cosine, radians, reach, amplitude, error })
        };
        results.into_iter().zip([false, true]).filter_map(rotation).collect()
    }

    /// The sine and the cosine, and a bound on the error of each.
    fn steps(&self, b: &Builder, angle: Value) -> ([Value; 2], Exact) {
        let Self { ref radians, ref reach, ref amplitude, iterations, .. } = *self;
        let ty = b.type_of(angle);
        let one = Ball::from(1).with_bits(BITS);
        let growth = (0..iterations)
            .fold(one.clone(), |square, i| square * (&one + one.scaled(-2 * i64::from(i))));
        let start = (Ball::from_exact(amplitude, BITS) / growth.sqrt()).mid().to_exact();
        let start = b.name("START", b.exact(ty, &start));

        b.note("CORDIC: turn (c, s) by atan(2^-i), one way or the other, until no angle is left.");
        let angle = b.name("angle", angle);
        let (mut cosine, mut sine, mut left) = (start, start, angle);
        // Bounds on the angle that is left, and on how far the integers are from the true arctangents.
        let (mut most_left, mut slip) = (reach.clone(), Exact::ZERO);
        for i in 0..iterations {
            let last = i + 1 == iterations;
            // All ones turns a number n into -n - 1, which is as near to the truth as n was.
            let way = b.name("way", b.shr(left, ty.width() - 1));
            if i == 0 {
                sine = b.name("s", b.xor(start, way));
            } else {
                let (across, up) = (b.xor(b.shr(sine, i), way), b.xor(b.shr(cosine, i), way));
                cosine = b.name(if last { "cosine" } else { "c" }, b.sub(cosine, across));
                sine = b.name(if last { "sine" } else { "s" }, b.add(sine, up));
            }
            let true_turn = one.scaled(-i64::from(i)).atan() / radians;
            let turn = true_turn.mid().to_exact().floor();
            left = b.name("left", b.sub(left, b.xor(b.exact(ty, &turn), way)));
            let above = &turn + Exact::ONE;
            slip = slip
                + (true_turn.upper().to_exact() - &turn).max(&above - true_turn.lower().to_exact());
            most_left = (most_left - turn).max(above);
        }

        // Each shift moves the vector by under sqrt 2, and the later turns lengthen that by under 4.2%.
        // The rounding of the start and the first turn add under 2.
        let drift = Exact::from(2) + Exact::ratio(148, 100) * Exact::from(iterations - 1);
        let error = amplitude * radians.upper().to_exact() * (most_left + slip) + drift;
        ([sine, cosine], error.round_to_bits(53, Rounding::Up))
    }
}
