//! CORDIC (Volder): turning a vector by shifts and adds, in steps of atan(2^-i) for i from 1.
//!
//! The first step of the usual scheme is left out, since every angle here is at most an eighth of a
//! turn. A step lengthens the vector, and all together do so by less than [`MOST_GAIN`]. Its two
//! shifts move the vector by less than √2.

use std::f64::consts::{FRAC_PI_4, SQRT_2, TAU};

use super::circuit::{Circuit, Wire, bits};
use super::design::Design;
use super::reduce::Scaling;
use super::section::Section;
use super::target::Target;

const MOST_GAIN: f64 = 1.165;
const MOST_STEPS: u32 = 44;
/// Covers the rounding of the doubles that the bounds and the constants are worked out in.
const SAFETY: f64 = 1e-4;

fn angle(step: u32) -> f64 {
    libm::atan(libm::scalbn(1.0, -(step as i32)))
}

fn gain(steps: u32) -> f64 {
    (1..=steps).map(|step| (1.0 + libm::scalbn(1.0, -2 * step as i32)).sqrt()).product()
}

/// One step. If `is_back` holds, the vector turns clockwise and the angle is added to z.
fn turn(
    c: &Circuit,
    is_back: crate::routine::Value,
    [x, y, z]: [Wire; 3],
    step: u32,
    angle: i128,
    sizes: [i128; 3],
) -> [Wire; 3] {
    let (dx, dy, dz) = (c.shr(y, step), c.shr(x, step), Wire::constant(angle));
    let [along, across, left] = sizes.map(|size| (-size, size));
    let back = [c.add_within(x, dx, along), c.sub_within(y, dy, across), c.add_within(z, dz, left)];
    let forth =
        [c.sub_within(x, dx, along), c.add_within(y, dy, across), c.sub_within(z, dz, left)];
    let turned = [0, 1, 2]
        .map(|n| c.name(["along", "across", "angle"][n], c.branch(is_back, back[n], forth[n])));
    [0, 1, 2].map(|n| c.narrowed(turned[n], -sizes[n], sizes[n]))
}

/// The sine, or the cosine if it `leads`, in rotation mode: with the fewest steps whose bound is
/// within `allowed`. `period` is in codes, and `amplitude` in steps of the result.
///
/// Lemma: the vector ends at the sum of the angles turned, give or take the shifts. That sum is the
/// argument, but for what is left in z, the rounding of each angle, and the error of the phase.
pub(super) fn wave(
    section: &Section,
    target: Target,
    [period, amplitude]: [f64; 2],
    leads: bool,
    allowed: f64,
) -> Option<Design> {
    let (budget, slope) = (allowed - 0.5 - SAFETY, TAU * amplitude);
    let size = section.last.max(-section.first);
    let (width, scaling) =
        Scaling::to_phase(period, size, slope, budget / 8.0, target).filter(|_| budget > 0.0)?;
    let width_of_z = bits((slope * 160.0 / budget) as i128).max(width).max(3);
    let guard = bits((200.0 / budget) as i128);
    let unit = libm::scalbn(1.0, width_of_z as i32) / TAU;
    let (mut angles, mut left, mut rounding) = (Vec::new(), vec![1_i128 << (width_of_z - 3)], 0.0);
    let lemma = (1..=MOST_STEPS).find_map(|step| {
        let rounded = (angle(step) * unit).round();
        rounding += (rounded - angle(step) * unit).abs();
        angles.push(rounded as i128);
        left.push((left[left.len() - 1] - rounded as i128).max(rounded as i128));
        let astray = (left[left.len() - 1] as f64 + rounding) / unit
            + libm::scalbn(TAU * scaling.error, -(width as i32));
        let shifts = libm::scalbn(MOST_GAIN * (0.5 + SQRT_2 * f64::from(step)), -(guard as i32));
        Some(amplitude * astray + shifts).filter(|&error| error <= budget)
    })?;
    let steps = angles.len() as u32;
    let length = libm::scalbn(amplitude, guard as i32);
    let (start, reach) =
        ((length / gain(steps)).round() as i128, length as i128 + 4 * i128::from(steps));
    let design =
        Design::new(format!("CORDIC in rotation mode, with {steps} steps"), move |c, u| {
            c.note("Take the nearest quarter turn off the phase.");
            let eighth = 1_i128 << (width_of_z - 3);
            let phase =
                c.shl(c.low_bits(scaling.write(c, u, Some(width)), width), width_of_z - width);
            let phase = c.name("phase", c.add(phase, Wire::constant(eighth)));
            let z = c.sub(c.low_bits(phase, width_of_z - 2), Wire::constant(eighth));
            c.note("Turn a vector towards the angle, by ever smaller steps.");
            let mut state = [Wire::constant(start), Wire::constant(0), z];
            for (step, &angle) in (1..).zip(&angles) {
                let is_back = c.less(state[2], Wire::constant(0));
                state = turn(c, is_back, state, step, angle, [reach, reach, left[step as usize]]);
            }
            let quadrant = c.add(c.shr(phase, width_of_z - 2), Wire::constant(leads));
            let part = c.select(c.has_bit(quadrant, 0), state[0], state[1]);
            let part =
                c.name("rounded", c.shr(c.add(part, Wire::constant(1_i128 << guard >> 1)), guard));
            c.select(c.has_bit(quadrant, 1), c.neg(part), part)
        });
    (width_of_z <= 48 && length < 1e13)
        .then_some(Design { lemma: Some(lemma + 0.5 + SAFETY), ..design })
}

/// Vectoring mode: turning a vector onto the axis gives its angle and its length.
///
/// Lemma: the vector is first shifted up to a length of at least 2^(`width` - 1), and never gets
/// much shorter. So each step's shifts turn it by less than 3 / 2^`width` radians. The steps go
/// towards the axis, so the angle that is left after one is at most the larger of that step and
/// what was left before, less the step.
#[derive(Clone, Copy)]
pub(super) struct Vectoring {
    pub(super) steps: u32,
    width: u32,
}

impl Vectoring {
    /// The fewest steps, and then bits, that are `enough`, for arguments of `least` bits.
    pub(super) fn least(least: u32, enough: impl Fn(Self) -> bool) -> Option<Self> {
        let widths = |steps: u32| {
            (least.max(12)..=(least + 2).max(2 * steps + 8).min(46))
                .map(move |width| Self { steps, width })
        };
        (1..=MOST_STEPS).flat_map(widths).find(|&vectoring| enough(vectoring))
    }

    fn drift(self) -> f64 {
        libm::scalbn(3.0, -(self.width as i32))
    }

    /// A bound on the angle that is left, in radians.
    fn left(self, steps: u32) -> f64 {
        (1..=steps)
            .fold(FRAC_PI_4, |left, step| (left - angle(step)).max(angle(step)) + self.drift())
    }

    /// A bound on the error of the angle, of which there are `unit` to the radian.
    pub(super) fn angle_error(self, unit: f64) -> f64 {
        let steps = f64::from(self.steps);
        (self.left(self.steps) + steps * self.drift()) * unit + steps / 2.0
    }

    /// A bound on the relative error of the length.
    pub(super) fn length_error(self) -> f64 {
        self.left(self.steps).powi(2) / 2.0 + f64::from(self.steps) * self.drift()
    }

    /// Whether the length can be a factor of a product.
    pub(super) fn fits_a_word(self) -> bool {
        self.width <= 30
    }

    pub(super) fn gain(self) -> f64 {
        gain(self.steps)
    }

    /// For 0 <= small <= big and 0 < big: the angle, the length times the gain, and the places
    /// that the length was shifted up by.
    pub(super) fn write(self, c: &Circuit, small: Wire, big: Wire, unit: f64) -> [Wire; 3] {
        let own = bits(big.high);
        let (big, zeros) = c.normalise(big, own, 1);
        let small = c.shl_by(small, zeros, (0, big.high));
        c.note("Turn the vector onto the axis, by ever smaller steps.");
        let mut state =
            [c.shl(big, self.width - own), c.shl(small, self.width - own), Wire::constant(0)];
        let reach = libm::scalbn(SQRT_2 * MOST_GAIN, self.width as i32) + 200.0;
        for step in 1..=self.steps {
            let sizes =
                [reach, reach * self.left(step) + 2.0, unit + 200.0].map(|size| size as i128);
            let is_back = c.at_most(Wire::constant(0), state[1]);
            state = turn(c, is_back, state, step, (angle(step) * unit).round() as i128, sizes);
        }
        [state[2], state[0].known(0, i128::MAX), c.add(zeros, Wire::constant(self.width - own))]
    }
}
