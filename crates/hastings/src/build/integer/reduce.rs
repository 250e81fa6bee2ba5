//! Reductions that any function may allow: by a period, by a symmetry, and by tails that are flat.
//!
//! Each is found by trying a few values. That is no proof, and needs to be none: the finished
//! program is held to the function itself.

use std::f64::consts::TAU;

use super::circuit::{Circuit, Wire, bits};
use super::design::{Design, Designer};
use super::section::Section;
use super::target::Target;
use crate::bound::typed::Source;

/// The periods that are looked for, in the units of the argument.
const PERIODS: [f64; 4] = [TAU, 360.0, 4.0, 100.0];

/// Multiplying an argument by a real factor, to the nearest few units.
#[derive(Clone, Copy)]
pub(super) struct Scaling {
    /// The factor times 2^`places`.
    factor: i128,
    places: u32,
    /// A bound on the error of a product, in its units.
    pub(super) error: f64,
}

impl Scaling {
    /// For arguments up to `size`. There is none if that would take a factor of over 32 bits.
    pub(super) fn new(factor: f64, size: i64, target: Target) -> Option<Self> {
        let (fraction, exponent) = libm::frexp(factor);
        if (fraction - 0.5).abs() < 1e-14 || (fraction - 1.0).abs() < 1e-14 {
            let exponent = exponent - i32::from(fraction < 0.75);
            let (factor, places) = (1 << exponent.max(0), (-exponent).max(0) as u32);
            return Some(Self { factor, places, error: if places > 0 { 1.0 } else { 0.0 } });
        }
        // The whole part of the factor is dealt with apart, and the fraction has at most 31 bits.
        let places = bits(size).min((31 - exponent.min(0)) as u32);
        let scaled = libm::scalbn(factor, places as i32);
        let drift = ((scaled - scaled.round()).abs() + scaled * 4.0 * f64::EPSILON)
            * libm::scalbn(size as f64, -(places as i32));
        let error = drift + Circuit::roundings(target, bits(size) + 1, places);
        (bits(size) <= 32 && exponent <= 32).then_some(Self {
            factor: scaled.round() as i128,
            places,
            error,
        })
    }

    /// A number that is congruent to the product modulo 2^`width`, or is the product if that is `None`.
    pub(super) fn write(self, c: &Circuit, u: Wire, width: Option<u32>) -> Wire {
        let (whole, fraction) =
            (self.factor >> self.places, self.factor & ((1 << self.places) - 1));
        if self.factor.count_ones() == 1 || bits(u.size()) + bits(self.factor) < 32 {
            return c.product(u, Wire::constant(self.factor), self.places as i32).0;
        }
        let part = c.product(u, Wire::constant(fraction), self.places as i32).0;
        match width {
            _ if whole == 0 => part,
            Some(width) => c.add_within(
                c.low_product(u, Wire::constant(whole), 32.max(width)),
                part,
                (0, (1 << 32.max(width)) - 1),
            ),
            None => c.add(c.product(u, Wire::constant(whole), 0).0, part),
        }
    }

    /// The fewest bits to a `period`, so that a function that changes by `slope` in one period is
    /// out by no more than `budget`; and the scaling to those.
    pub(super) fn to_phase(
        period: f64,
        size: i64,
        slope: f64,
        budget: f64,
        target: Target,
    ) -> Option<(u32, Self)> {
        (2..=48).find_map(|width| {
            let scaling = Self::new(libm::scalbn(1.0 / period, width), size, target)?;
            let is_enough = libm::scalbn(scaling.error * slope, -width) <= budget;
            (is_enough && (width <= 32 || scaling.factor.count_ones() == 1))
                .then_some((width as u32, scaling))
        })
    }
}

/// What the values at the same distance on either side of `centre` add up to, if they do.
fn odd_sum(section: &Section, sides: impl Fn(f64) -> (f64, f64)) -> Option<i128> {
    let (left, right) = sides(0.381_966);
    let sum = (left + right).round();
    let is_allowed = sum.abs() < 1e12 && (sum == 0.0 || section.demand.relative == 0.0);
    (is_allowed && section.agree(|share| (sum - sides(share).0, sides(share).1)))
        .then_some(sum as i128)
}

/// The section with room for the values that are taken from `sum` to give a result.
fn mirrored<'a>(section: &Section<'a>, sum: i128) -> Section<'a> {
    let ((least, greatest), sum) = (section.limits, sum as f64);
    Section { limits: (least.min(sum - greatest), greatest.max(sum - least)), ..*section }
}

impl Designer {
    /// Every design for a whole function.
    pub(super) fn designs(self, section: &Section) -> Vec<Design> {
        let mut designs = self.periodic(section).unwrap_or_default();
        // Without its period, a function of many periods has only long tables, which take long to find.
        if designs.is_empty()
            || section.span() < 1 << 18
            || period(section).is_some_and(|p| section.span() as f64 <= 2.0 * p)
        {
            designs.extend(self.folded_or_not(section));
        }
        designs
    }

    fn folded_or_not(self, section: &Section) -> Vec<Design> {
        [self.folded(section).unwrap_or_default(), self.trimmed(section)].concat()
    }

    fn periodic(self, section: &Section) -> Option<Vec<Design>> {
        let period = period(section).filter(|&period| section.span() as f64 > 0.26 * period)?;
        let size = section.last.max(-section.first);
        let slope = section.moved(0.0, period / 4096.0, 4096).steepness() * 4096.0;
        let (width, scaling) =
            Scaling::to_phase(period, size, slope, section.budget / 6.0, self.target)?;
        let turn = 1_i64 << width;
        let section = section.keeping(1.0 - scaling.error * slope / turn as f64 / section.budget);
        // A wave that is even about zero is taken a quarter of a period earlier, to be like a sine.
        let is_even =
            section.agree(|share| (section.raw(share * period), section.raw(-share * period)));
        let half_sum = odd_sum(&section, |share| {
            (section.raw(share * period), section.raw((share + 0.5) * period))
        });
        let lead = if is_even && half_sum.is_some() { turn / 4 } else { 0 };
        let stride = period / turn as f64;
        let phase = move |c: &Circuit, u: Wire| {
            c.note(format!("The phase, with 2^{width} to the period."));
            let scaled = scaling.write(c, u, Some(width));
            let ends = (
                scaled.low.min(0),
                (scaled.high + i128::from(lead)).min(scaled.high.max(u32::MAX.into())),
            );
            c.name("phase", c.add_within(scaled, Wire::constant(lead), ends))
        };
        let Some(sum) = half_sum else {
            let designs = self.folded_or_not(&section.moved(0.0, stride, turn - 1)).into_iter();
            let reduce = move |c: &Circuit, u, inner: &dyn Fn(Wire) -> Wire| {
                inner(c.low_bits(phase(c, u), width))
            };
            return Some(
                designs
                    .map(|design| design.inside(Some("reduction to one period"), reduce))
                    .collect(),
            );
        };
        let half = mirrored(&section, sum).moved(-lead as f64 * stride, stride, turn / 2 - 1);
        let end = (turn / 2) as f64;
        let has_quarters =
            width > 2 && half.agree(|share| (half.raw(share * end), half.raw(end - share * end)));
        let reduce = move |c: &Circuit, u, inner: &dyn Fn(Wire) -> Wire| {
            let phase = phase(c, u);
            let value = inner(if has_quarters {
                c.note("Only the distance from the nearest half period counts.");
                c.name(
                    "distance",
                    c.magnitude(c.name("offset", c.signed_low_bits(phase, width - 1))).0,
                )
            } else {
                c.low_bits(phase, width - 1)
            });
            c.note("The second half of the period is the first, upside down.");
            c.name(
                "signed_value",
                c.select(c.has_bit(phase, width - 1), c.sub(Wire::constant(sum), value), value),
            )
        };
        let (designs, stage) = match has_quarters {
            true => (
                self.trimmed(&Section { last: turn / 4, ..half }),
                "reduction to a quarter of a period",
            ),
            false => (self.folded_or_not(&half), "reduction to half a period"),
        };
        Some(designs.into_iter().map(|design| design.inside(Some(stage), reduce)).collect())
    }

    fn folded(self, section: &Section) -> Option<Vec<Design>> {
        let Section { first, last, .. } = *section;
        [0, (first + last + 1) >> 1].into_iter().find_map(|centre| {
            let (below, above) = (centre - first, last - centre);
            let shorter = Some(below.min(above))
                .filter(|&shorter| shorter >= 4.max(below.max(above) / 16))?;
            let sides = |share: f64| {
                let distance = (share * share * share * shorter as f64).ceil();
                (section.raw(centre as f64 - distance), section.raw(centre as f64 + distance))
            };
            let sum = if section.agree(sides) { None } else { Some(odd_sum(section, sides)?) };
            let is_upward = above + 1 >= below;
            let side = sum.map_or(*section, |sum| mirrored(section, sum));
            let side =
                side.moved(centre as f64, if is_upward { 1.0 } else { -1.0 }, below.max(above));
            let fold = move |c: &Circuit, u: Wire, inner: &dyn Fn(Wire) -> Wire| {
                c.note("Both sides are alike, so only the distance from the middle counts.");
                let middle = Wire::constant(centre);
                let (distance, is_other) =
                    c.magnitude(if is_upward { c.sub(u, middle) } else { c.sub(middle, u) });
                let value = inner(c.name("distance", distance));
                match sum.zip(is_other) {
                    Some((sum, is_other)) => c.name(
                        "unfolded",
                        c.select(is_other, c.sub(Wire::constant(sum), value), value),
                    ),
                    None => value,
                }
            };
            Some(
                self.trimmed(&side)
                    .into_iter()
                    .map(|design| design.inside(Some("folding by symmetry"), fold))
                    .collect(),
            )
        })
    }

    /// The designs for a section, with a test for each end at which one result serves.
    fn trimmed(self, section: &Section) -> Vec<Design> {
        let (below, above) = (tail(section, false), tail(section, true));
        let first = below.map_or(section.first, |(code, _)| code + 1);
        let last = above.map_or(section.last, |(code, _)| code - 1);
        if first > last {
            // The two tails meet, or one is all there is.
            let (edge, low) = below.unwrap_or((section.first - 1, 0));
            let high = above.map_or(low, |(_, value)| value);
            let step = move |c: &Circuit, u: Wire| match low == high || edge >= u.high as i64 {
                true => Wire::constant(low),
                false => c.select(
                    c.at_most(u, Wire::constant(edge)),
                    Wire::constant(low),
                    Wire::constant(high),
                ),
            };
            return vec![Design::new("a constant on each side of one argument", step)];
        }
        let live = Section { first, last, ..*section };
        let trim = move |c: &Circuit, u: Wire, inner: &dyn Fn(Wire) -> Wire| {
            let mut value = inner(c.narrowed(u, first.into(), last.into()));
            if let Some((code, result)) = above {
                value = c.branch(c.at_most(Wire::constant(code), u), Wire::constant(result), value);
            }
            if let Some((code, result)) = below {
                value = c.branch(c.at_most(u, Wire::constant(code)), Wire::constant(result), value);
            }
            value
        };
        [self.plain(&live), self.by_laws(&live)]
            .concat()
            .into_iter()
            .map(|design| design.inside(None, trim))
            .collect()
    }
}

/// The shortest period that is found, in codes.
fn period(section: &Section) -> Option<f64> {
    let Source::Formula(_) = section.reference.source else { return None };
    let step = section.reference.argument.step_f64();
    let powers = (2..=bits(section.span())).map(|power| libm::scalbn(1.0, power as i32));
    let has = |period: f64| {
        let at = |share: f64| section.raw(share * period);
        let is_flat = section.agree(|share| (at(share), at(0.5)));
        period >= 4.0
            && !is_flat
            && [1.0, -2.0].iter().all(|turns| section.agree(|share| (at(share), at(share + turns))))
    };
    let mut period = PERIODS
        .map(|period| period / step)
        .into_iter()
        .chain(powers)
        .find(|&period| has(period))?;
    while let Some(shorter) =
        [2.0, 3.0, 5.0].map(|parts| period / parts).into_iter().find(|&period| has(period))
    {
        period = shorter;
    }
    Some(period)
}

/// The innermost argument of a run at one end that a single result serves, and that result. A run
/// is not worth a test if it is short, unless the function is wild or has no value there.
fn tail(section: &Section, is_upper: bool) -> Option<(i64, i128)> {
    let (span, (least, greatest)) = (section.span(), section.limits);
    let code = |depth: i64| if is_upper { section.last - depth } else { section.first + depth };
    let raw = |depth: i64| section.raw(code(depth) as f64);
    let mut depths: Vec<i64> = section
        .grid(section.first, section.last, 256)
        .into_iter()
        .map(|u| (u - code(0)).abs())
        .collect();
    depths.extend((0..bits(span)).map(|power| 1 << power));
    depths.sort_unstable();
    // The depth at which something stops being so, which it must be at the very end.
    let run = |holds: &dyn Fn(i64) -> bool| {
        let Some(place) = depths.iter().position(|&depth| !holds(depth)) else { return span + 1 };
        let (mut good, mut bad) = (if place == 0 { -1 } else { depths[place - 1] }, depths[place]);
        while bad - good > 1 {
            let middle = (good + bad) / 2;
            *(if holds(middle) { &mut good } else { &mut bad }) = middle;
        }
        bad
    };
    let undefined = run(&|depth| raw(depth).is_nan());
    let end = raw(undefined.min(span));
    let result =
        Some(end.clamp(least, greatest).round_ties_even()).filter(|result| result.is_finite())?;
    let length = run(&|depth| {
        let value = raw(depth).clamp(least, greatest);
        value.is_nan() || (value - result).abs() < 0.999 * section.demand.allowed(value).max(0.5)
    });
    let is_steep = span > 64
        && (raw(1) - raw(0)).abs() > 8.0 * section.demand.allowed(end)
        && (raw(1) - raw(0)).abs() > 1.3 * (raw(2) - raw(1)).abs();
    let is_wild = undefined > 0 || is_steep || section.value(code(0) as f64) != end;
    (length > 0 && (is_wild || length > span / 8)).then(|| (code(length - 1), result as i128))
}
