//! First guesses at the function and its scales.
//!
//! The low coefficients of a good approximation to b f(ax) are close to its Maclaurin terms
//! b aᵏ fₖ. So any two of them give a and b, and the others test the guess.

use crate::recover::tuning::{LARGEST_SHIFT, LEAST_AGREEMENT};
use crate::recover::tuning::{POINT_COST, SHIFT_COST};
use std::borrow::Cow;

use super::layout::{Basis, Layout};
use super::library::{Shape, Target};
use super::simple::Simple;

/// The numbers are to be divided by `radix`^`places`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Point {
    pub radix: u32,
    pub places: i32,
}

impl Point {
    pub const NONE: Self = Self { radix: 2, places: 0 };

    pub fn scale(self) -> f64 {
        f64::from(self.radix).powi(-self.places)
    }
}

/// A reading of the numbers, and a function that it may approximate.
#[derive(Clone, Debug)]
pub(super) struct Guess<'a> {
    pub layout: Cow<'a, Layout<'a>>,
    pub point: Point,
    pub target: Target<'a>,
    /// In bits: the evidence so far, less all costs.
    pub score: f64,
    /// The bits that it earns by crossing the function once for each term.
    pub crossings: f64,
}

impl<'a> Guess<'a> {
    pub fn new(layout: &'a Layout<'a>, point: Point, target: Target<'a>) -> Self {
        Self { layout: Cow::Borrowed(layout), point, target, score: 0.0, crossings: 0.0 }
    }

    /// The bits that it takes to state the guess.
    pub fn cost(&self) -> f64 {
        // Code leaves out a term only when it is as easy as 1 or 1/2.
        let awkward = |&power: &u32| self.target.term(power).to_bits() << 12 != 0;
        let implied = 6.0 * (0..self.layout.lowest()).filter(awkward).count() as f64;
        let point = if self.point == Point::NONE { 0.0 } else { POINT_COST };
        let shift = if self.target.shift.value == 0.0 { 0.0 } else { SHIFT_COST };
        self.layout.cost + self.target.cost() + implied + point + shift
    }
}

/// Whether a polynomial of this layout could approximate a function of this shape.
pub(super) fn suits(layout: &Layout, parity: Option<u32>, shape: &Shape) -> bool {
    let lowest = layout.lowest();
    match parity {
        _ if layout.tilt.is_some() => shape.is_tilted,
        // A bare list for f(x)/x is as much a list for f(x).
        _ if shape.is_quotient && !(layout.as_written && lowest == 0) => false,
        Some(1) => {
            shape.parity == parity && (lowest == 0 || shape.term(0) == 0.0 || shape.is_given())
        }
        Some(_) => shape.parity == parity,
        None => lowest == 0 || !shape.series.is_empty(),
    }
}

/// Splits a factor between the numbers and a function into a point and a simple scale.
pub(super) fn result_scales(factor: f64, layout: &Layout, tolerance: f64) -> Vec<(Point, Simple)> {
    let near = |point: Point| {
        Simple::near(factor * point.scale(), tolerance, 3)
            .into_iter()
            .map(move |simple| (point, simple))
    };
    if !layout.integers || !factor.is_normal() {
        return near(Point::NONE).collect();
    }
    let point = |radix: u32| Point {
        radix,
        places: (libm::log(factor.abs()) / libm::log(radix.into())).round() as i32,
    };
    near(point(2)).chain(near(point(10))).collect()
}

/// A coefficient beside the Maclaurin term of the same power.
#[derive(Clone, Copy, Default)]
struct Ratio {
    power: u32,
    logarithm: f64,
    negative: bool,
    worth: f64,
}

/// A line through two ratios: log₂ of b and a, and their signs.
#[derive(Clone, Copy)]
struct Line {
    intercept: f64,
    slope: f64,
    negative: bool,
    alternating: bool,
}

impl Line {
    fn through(ratio: &Ratio, slope: f64, alternating: bool) -> Self {
        let negative = ratio.negative ^ (alternating && ratio.power % 2 == 1);
        Self {
            intercept: ratio.logarithm - slope * f64::from(ratio.power),
            slope,
            negative,
            alternating,
        }
    }

    /// The bits to which a ratio lies on the line.
    fn agreement(&self, ratio: &Ratio) -> f64 {
        let distance =
            (ratio.logarithm - self.intercept - self.slope * f64::from(ratio.power)).abs();
        let signs_agree =
            ratio.negative == self.negative ^ (self.alternating && ratio.power % 2 == 1);
        if signs_agree && distance < 1.0 {
            (-rough_log2(distance + 1e-15)).min(ratio.worth)
        } else {
            0.0
        }
    }

    fn result(&self) -> f64 {
        if self.negative { -libm::exp2(self.intercept) } else { libm::exp2(self.intercept) }
    }
}

/// The binary logarithm of a positive number, to within 0.05.
pub(super) fn rough_log2(value: f64) -> f64 {
    value.to_bits() as i64 as f64 / (1u64 << 52) as f64 - 1022.957
}

/// Adds the guesses that the low coefficients of a layout suggest. A `likely` layout is searched harder.
pub(super) fn from_series<'a>(
    layout: &'a Layout<'a>,
    shapes: &'a [Shape],
    likely: bool,
    guesses: &mut Vec<Guess<'a>>,
) {
    let length = if layout.basis == Basis::Monomial {
        layout.members.len().min(12)
    } else {
        layout.members.len()
    };
    let monomials = layout.monomials(length);
    let coefficients: Vec<Ratio> = layout.members[..length]
        .iter()
        .map(|member| {
            let value = monomials[member.power as usize];
            Ratio {
                power: member.power,
                logarithm: libm::log2(value.abs()),
                negative: value < 0.0,
                worth: member.worth,
            }
        })
        .collect();
    let parity = layout.parity();
    for shape in shapes.iter().filter(|shape| suits(layout, parity, shape)) {
        let (mut ratios, mut count) = ([Ratio::default(); 6], 0);
        for coefficient in
            coefficients.iter().filter(|coefficient| shape.term(coefficient.power) != 0.0).take(6)
        {
            let logarithm = coefficient.logarithm - shape.logarithms[coefficient.power as usize];
            let negative = coefficient.negative ^ (shape.term(coefficient.power) < 0.0);
            ratios[count] = Ratio { logarithm, negative, ..*coefficient };
            count += 1;
        }
        let seeker = Seeker {
            layout,
            shape,
            ratios: &ratios[..count],
            constant: monomials[0],
            slip: 0.0,
            likely,
        };
        // A slip may spoil any one coefficient, and a constant may have been added.
        for (first, second) in [(0, 1), (1, 2), (0, 2)].into_iter().filter(|pair| pair.1 < count) {
            seeker.seek(first, second, guesses);
        }
        // Later terms may be too far from the series to give the scales. The first two still do,
        // once a wrong sign or exponent is undone.
        for at in (0..2).filter(|_| likely && count >= 3) {
            for (decades, flipped) in [(0.0, true), (1.0, false), (-1.0, false)] {
                let mut mended = ratios;
                mended[at].logarithm += decades * std::f64::consts::LOG2_10;
                mended[at].negative ^= flipped;
                Seeker { ratios: &mended[..count], slip: 5.0, ..seeker }.seek(0, 1, guesses);
            }
        }
    }
}

struct Seeker<'a, 'b> {
    layout: &'a Layout<'a>,
    shape: &'a Shape,
    ratios: &'b [Ratio],
    constant: f64,
    /// The cost of a slip that has been undone in the ratios.
    slip: f64,
    likely: bool,
}

impl<'a> Seeker<'a, '_> {
    fn seek(&self, first: usize, second: usize, guesses: &mut Vec<Guess<'a>>) {
        let (low, high) = (&self.ratios[first], &self.ratios[second]);
        let gap = high.power - low.power;
        let differ = low.negative != high.negative;
        let slope = (high.logarithm - low.logarithm) / f64::from(gap);
        if !slope.is_finite() || (differ && (gap % 2 == 0 || self.shape.parity.is_some())) {
            return;
        }
        let either = gap % 2 == 0 && self.shape.parity.is_none();
        for alternating in [false, true].into_iter().filter(|&sign| sign == differ || either) {
            let line = Line::through(low, slope, alternating);
            let others =
                self.ratios.iter().enumerate().filter(|(at, _)| ![first, second].contains(at));
            let support: f64 = others.map(|(_, ratio)| line.agreement(ratio)).sum();
            let base =
                self.layout.cost + self.shape.cost + if second == 2 { 3.0 } else { self.slip };
            if support < 1.0 && base > if self.ratios.len() <= 3 { 11.0 } else { 9.0 } {
                continue;
            }
            let estimate = if alternating { -libm::exp2(slope) } else { libm::exp2(slope) };
            let free = (support > base + 2.0).then(|| Simple::free(estimate));
            for argument in Simple::near(estimate, 0.3, 3).into_iter().chain(free) {
                let line = Line::through(low, libm::log2(argument.value.abs()), alternating);
                let gain = if argument.is_free() { 0.0 } else { line.agreement(high) };
                if gain + support + if self.likely { 12.0 } else { 8.0 } >= argument.cost + base {
                    self.scale_result(line, argument, free.is_some(), guesses);
                }
            }
        }
    }

    fn scale_result(
        &self,
        line: Line,
        argument: Simple,
        well_supported: bool,
        guesses: &mut Vec<Guess<'a>>,
    ) {
        let estimate = line.result();
        let mut results = result_scales(estimate, self.layout, 0.15);
        if well_supported {
            results.push((Point::NONE, Simple::free(estimate)));
        }
        for (point, result) in results {
            let line = Line { intercept: libm::log2((result.value / point.scale()).abs()), ..line };
            let mut agreements: Vec<f64> =
                self.ratios.iter().map(|ratio| line.agreement(ratio)).collect();
            agreements.sort_by(|a, b| b.total_cmp(a));
            // A scale that was read off a coefficient takes that coefficient's evidence with it.
            let spent = usize::from(argument.is_free()) + usize::from(result.is_free());
            let agreement: f64 = agreements[spent..].iter().sum();
            let mut keep = |target: Target<'a>, agreement: f64| {
                let guess = Guess::new(self.layout, point, target);
                let score = agreement - guess.cost() - self.slip;
                if score >= LEAST_AGREEMENT {
                    guesses.push(Guess { score, ..guess });
                }
            };
            let target = Target::scaled(self.shape, argument, result);
            keep(target, agreement);

            let constant = self.constant * point.scale();
            let shift = constant - target.term(0);
            if self.layout.lowest() == 0
                && shift.abs() > 0.03 * constant.abs()
                && shift.abs() < LARGEST_SHIFT * target.result.value.abs()
                && agreement > 12.0
                && spent == 0
            {
                for simple in Simple::near(shift, 0.03, 3) {
                    let gain = -rough_log2((simple.value / shift - 1.0).abs() + 1e-15);
                    keep(
                        Target { shift: simple, ..target },
                        agreement + gain.min(self.layout.members[0].worth),
                    );
                }
                keep(Target { shift: Simple::free(shift), ..target }, agreement);
            }
        }
    }
}

/// Adds the guesses in which each integer of a short list has a binary point of its own, and
/// perhaps its sign left to the code.
pub(super) fn with_own_points<'a>(
    layout: &Layout<'a>,
    shapes: &'a [Shape],
    guesses: &mut Vec<Guess<'a>>,
) {
    let count = layout.members.len();
    let plain =
        layout.basis == Basis::Monomial && layout.members.iter().all(|member| member.factor == 1.0);
    if !layout.integers || !plain || !(3..=10).contains(&count) || layout.cost > 6.0 {
        return;
    }
    let unsigned = layout.members.iter().all(|member| member.value() > 0.0);
    let (parity, arguments) = (layout.parity(), Simple::common(6.0));
    for shape in shapes.iter().filter(|shape| shape.cost < 6.5 && suits(layout, parity, shape)) {
        for &argument in
            arguments.iter().filter(|scale| scale.value > 0.0 || shape.parity.is_none())
        {
            let target = Target::scaled(shape, argument, Simple::ONE);
            let mut own = Layout {
                cost: layout.cost + 1.0 + count as f64,
                open_ended: false,
                ..layout.clone()
            };
            let mut agreement = 0.0;
            for member in &mut own.members {
                let ratio = target.term(member.power) / member.value();
                member.factor = libm::exp2(libm::log2(ratio.abs()).round())
                    * if unsigned { ratio.signum() } else { 1.0 };
                agreement += (-libm::log2((member.factor / ratio - 1.0).abs()))
                    .clamp(0.0, member.worth.max(0.0));
            }
            if own.members.iter().all(|member| member.factor.is_normal()) {
                let guess = Guess {
                    layout: Cow::Owned(own),
                    point: Point::NONE,
                    target,
                    score: 0.0,
                    crossings: 0.0,
                };
                guesses.push(Guess { score: agreement - guess.cost(), ..guess });
            }
        }
    }
}
