//! The range in which a function is approximated: outward from where it was recognised, until the
//! error takes off.

use super::identify::Identity;
use crate::Result;
use crate::approximation::Problem;
use crate::expr::Interval;
use crate::recover::ranges::Range;
use crate::recover::simple::{Simple, misfit};
use crate::recover::tuning;

/// For each argument, the error and the true value. The error is NaN if either has no value.
pub(super) type Errors<'f> = dyn FnMut(&[f64]) -> Vec<[f64; 2]> + 'f;

/// What limits the arguments, and how finely the results are rounded.
#[derive(Clone, Copy)]
pub(super) struct Grain {
    /// The least and the greatest argument.
    pub limits: [f64; 2],
    pub is_whole: bool,
    pub may_be_relative: bool,
    /// The rounding of a result: relative, and absolute.
    pub noise: [f64; 2],
}

#[derive(Clone)]
pub(super) struct Extent {
    pub ends: [Simple; 2],
    pub is_relative: bool,
    /// The largest error that was met on the way to the ends.
    pub level: f64,
    /// Whether the error rises and falls inside, as that of a fit does.
    pub is_determined: bool,
}

impl Extent {
    pub fn values(&self) -> [f64; 2] {
        self.ends.map(|end| end.value)
    }

    /// The problem that an identity solves here, or on the interval that is given.
    pub fn problem(&self, identity: &Identity, given: Option<&Range>) -> Result<Problem> {
        let own = || Interval::parse(&format!("{}:{}", self.ends[0].text(), self.ends[1].text()));
        let problem =
            Problem::new(identity.target.text().parse()?, given.map_or_else(own, Range::interval)?);
        Ok(if self.is_relative { problem.relative() } else { problem })
    }
}

/// The arguments on one side of the start, outward, and how far out each is.
struct Side {
    /// The distances are in half-widths of the core, or in its octaves toward zero.
    points: Vec<(f64, f64)>,
    errors: Vec<[f64; 2]>,
}

const STEPS: usize = 48;

fn size([error, truth]: [f64; 2], grain: Grain, is_relative: bool) -> f64 {
    let size = error.abs().max(grain.noise[0] * truth.abs()).max(grain.noise[1]);
    match is_relative {
        _ if error.is_nan() => f64::INFINITY,
        true if truth == 0.0 && error == 0.0 => f64::INFINITY,
        true => size / truth.abs(),
        false => size,
    }
}

impl Side {
    fn new(errors: &mut Errors, grain: Grain, place: &dyn Fn(f64) -> f64, most: f64) -> Self {
        // Steps that are no simple fractions fall on no table's entries.
        let near = (1..=STEPS).map(|step| (step as f64 - 0.083) / STEPS as f64);
        let grow = |distance: &f64| {
            Some(
                distance
                    * if *distance < 64.0 {
                        1.0213
                    } else if *distance < 1e6 {
                        1.173
                    } else {
                        3.71
                    },
            )
        };
        let far = std::iter::successors(Some(1.0213), grow).take_while(|&distance| distance < most);
        let is_inside = |&(_, x): &(f64, f64)| grain.limits[0] <= x && x <= grain.limits[1];
        let whole = |x: f64| if grain.is_whole { x.round() } else { x };
        let points: Vec<_> = near
            .chain(far)
            .map(|distance| (distance, whole(place(distance))))
            .take_while(is_inside)
            .collect();
        Self { errors: errors(&points.iter().map(|point| point.1).collect::<Vec<_>>()), points }
    }

    /// The largest error out to a distance.
    fn level(&self, grain: Grain, is_relative: bool, most: f64) -> f64 {
        let within = self.points.iter().zip(&self.errors).take_while(|(point, _)| point.0 <= most);
        within
            .map(|(_, &error)| size(error, grain, is_relative))
            .filter(|size| size.is_finite())
            .fold(0.0, f64::max)
    }

    /// The last point before the error takes off, and the largest error up to it.
    fn knee(
        &self,
        grain: Grain,
        is_relative: bool,
        [floor, level]: [f64; 2],
    ) -> Option<(usize, f64)> {
        let (mut envelope, mut best) = (floor, None);
        for (at, (point, &error)) in self.points.iter().zip(&self.errors).enumerate() {
            envelope = envelope.max(size(error, grain, is_relative));
            if envelope > tuning::MOST_GROWTH * level
                || is_relative && envelope > tuning::WORST_RELATIVE
            {
                break;
            }
            let merit = point.0 * point.0 / envelope;
            // An error that is all rounding has not taken off, however the function grows.
            let is_rounding =
                envelope <= tuning::ROUNDING * size([0.0, error[1]], grain, is_relative);
            if point.0 > tuning::LEAST_REACH
                && (is_rounding || best.is_none_or(|(_, _, most)| merit >= most))
            {
                best = Some((at, envelope, merit));
            }
        }
        best.map(|(at, envelope, _)| (at, envelope))
    }

    /// Whether the error only grows, as that of a series does.
    fn only_grows(&self) -> bool {
        let inner = &self.errors
            [self.errors.len().min(STEPS / 4)..self.errors.len().min(STEPS + STEPS / 2)];
        inner.len() > STEPS && inner.windows(2).all(|two| two[1][0].abs() > two[0][0].abs())
    }
}

/// Finds the range around `core`. With `most`, it looks no further than so many half-widths.
pub(super) fn extent(
    errors: &mut Errors,
    [low, high]: [f64; 2],
    grain: Grain,
    most: f64,
) -> Option<Extent> {
    let has_zero = low * high <= 0.0;
    let start = if has_zero { 0.0 } else { (low * high).sqrt().copysign(low) };
    let sides = [-1.0, 1.0].map(|sign: f64| match has_zero {
        true => Side::new(errors, grain, &|distance| sign * distance * high.max(-low), most),
        false => {
            // Away from zero a range is so many octaves, as far as the format goes.
            let octaves = libm::log2(high / low) / 2.0;
            let least = if grain.limits[1] < 1e39 { 1.2e-38 } else { 1e-307 };
            let place = |distance: f64| {
                Some(start * libm::exp2(sign * octaves * distance)).filter(|x| x.abs() > least)
            };
            Side::new(errors, grain, &|distance| place(distance).unwrap_or(f64::NAN), most)
        }
    });
    let in_core = [low < start, high > start];
    let knees = [false, true].map(|is_relative| {
        let level = |most| {
            (0..2)
                .filter(|&side| in_core[side])
                .map(|side| sides[side].level(grain, is_relative, most))
                .fold(0.0, f64::max)
        };
        let levels = [level(tuning::LEAST_REACH), level(1.0)];
        [0, 1].map(|side| sides[side].knee(grain, is_relative, levels))
    });
    let reach = |kind: usize, side: usize| {
        knees[kind][side].map_or(0.0, |(at, _)| sides[side].points[at].0)
    };
    let is_relative = grain.may_be_relative
        && (0..2).all(|side| 2.0 * reach(1, side) >= reach(0, side).min(1.0))
        && (0..2).any(|side| reach(1, side) > 2.0 * reach(0, side).max(1.0));
    let is_series = (0..2).all(|side| !in_core[side] || sides[side].only_grows());
    let mut ends = [0, 1].map(|side| match knees[usize::from(is_relative)][side] {
        _ if is_series => Simple::likeliest([low, high][side], 1e-3 * (high - low)),
        None => Simple::likeliest(start, 1e-3 * (high - low)),
        Some((at, envelope)) => {
            let mut x = sides[side].points[at].1;
            if !is_relative && has_zero {
                x = x.clamp(
                    -tuning::FURTHEST * high.max(-low).max(1.0),
                    tuning::FURTHEST * high.max(-low).max(1.0),
                );
            }
            let mut holds = |end: f64| {
                let between: Vec<f64> =
                    (1..=8).map(|step| x + (end - x) * f64::from(step) / 8.0).collect();
                let is_inside = grain.limits[0] <= end && end <= grain.limits[1];
                is_inside
                    && errors(&between).into_iter().all(|error| {
                        size(error, grain, is_relative) <= tuning::END_SLACK * envelope
                    })
            };
            if !is_relative && x.abs() < 0.05 * start.abs() && holds(0.0) {
                return Simple::ZERO;
            }
            named(x, x.abs() < start.abs(), grain, &mut holds)
        }
    });
    // A fit that is a little lopsided was still meant for a symmetric range.
    if (ends[0].value + ends[1].value).abs() < 0.06 * ends[1].value && !grain.is_whole {
        let size = if ends[1].value < -ends[0].value { ends[1].value } else { -ends[0].value };
        ends = [-size, size].map(|end| Simple::likeliest(end, 1e-12 * size));
    }
    (ends[0].value < ends[1].value).then_some(Extent {
        ends,
        is_relative,
        level: knees[usize::from(is_relative)]
            .iter()
            .flatten()
            .fold(0.0, |most, knee| knee.1.max(most)),
        is_determined: !is_series,
    })
}

/// The simplest number near `x` at which the range may end. It `is_inner` if the range lies beyond it.
fn named(x: f64, is_inner: bool, grain: Grain, holds: &mut dyn FnMut(f64) -> bool) -> Simple {
    let decimal = |value: f64| {
        Simple::decimals(value, 15)
            .find(|name| (name.value - value).abs() <= 1e-13 * value.abs())
            .unwrap_or(Simple::ZERO)
    };
    let inward = |value: f64| if is_inner { value.ceil() } else { value.floor() };
    if grain.is_whole {
        let top = libm::exp2(libm::log2(x.abs()).round()).copysign(x);
        let is_near = |end: &f64| (end - x).abs() <= 0.2 * x.abs();
        if let Some(end) =
            [top, top - x.signum()].into_iter().filter(is_near).find(|&end| holds(end))
        {
            return decimal(end);
        }
        return decimal(x);
    }
    let decades = libm::log10(x.abs());
    if decades.abs() > 3.0 {
        let power = inward(decades + if is_inner { -1e-9 } else { 1e-9 });
        return Simple::power_of_ten(power as i32, x);
    }
    let mut names: Vec<Simple> =
        Simple::near(x * 1.01, 0.08, 2).into_iter().filter(|name| !name.is_contrived()).collect();
    names.extend(Simple::decimals(x, 2).filter(|name| (name.value / x - 1.0).abs() < 0.05));
    let price = |name: &Simple| {
        let constant =
            if name.text().contains(char::is_alphabetic) { tuning::END_CONSTANT_COST } else { 0.0 };
        name.cost + constant + misfit(name.value / x - 1.01, tuning::END_DEVIATION)
    };
    names.sort_by(|a, b| price(a).total_cmp(&price(b)));
    let step = 10f64.powi(decades.floor() as i32 - 1);
    names
        .into_iter()
        .find(|name| holds(name.value))
        .unwrap_or_else(|| decimal((inward(x.abs() / step) * step).copysign(x)))
}
