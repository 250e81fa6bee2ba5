//! Names for intervals: the customary ones, and simple numbers near an estimate.

use super::library::{Shape, Target};
use super::residual::Residual;
use super::simple::{Simple, misfit};
use crate::expr::{Expr, Interval};
use crate::recover::tuning::CUSTOMARY_COST;

/// An interval whose ends have names.
#[derive(Clone, Debug)]
pub(super) struct Range {
    pub ends: [f64; 2],
    texts: [String; 2],
    /// In bits.
    pub cost: f64,
}

#[derive(Clone)]
struct End {
    value: f64,
    text: String,
    cost: f64,
}

impl End {
    fn of(simple: Simple) -> Self {
        // The sign of an end is no surprise.
        let cost = Simple::exactly(simple.value.abs())
            .map_or(simple.cost, |size| size.cost.min(simple.cost));
        let contrived = if simple.is_contrived() { 4.0 } else { 0.0 };
        Self { value: simple.value, text: simple.text(), cost: cost.max(1.0) + contrived }
    }

    /// The end at which the argument of the shape is `value`.
    fn unscaled(value: f64, text: &str, cost: f64, argument: Simple) -> Self {
        let text = match Simple::exactly(value / argument.value) {
            Some(simple) => simple.text(),
            None if argument.value == 1.0 => text.to_owned(),
            None => {
                let divisor = argument.text();
                let wrapped =
                    |text: &str, needed| if needed { format!("({text})") } else { text.to_owned() };
                let (divisor, sum) =
                    (divisor.trim_start_matches('-'), text[1..].contains(['+', '-']));
                let above = wrapped(if sum { text } else { text.trim_start_matches('-') }, sum);
                let negative = (argument.value < 0.0) != (!sum && value < 0.0);
                let sign = if negative { "-" } else { "" };
                format!("{sign}{above}/{}", wrapped(divisor, divisor.contains(['*', '/', '-'])))
            }
        };
        Self { value: value / argument.value, text, cost }
    }

    fn negated(&self) -> Self {
        let text = match self.text.strip_prefix('-') {
            _ if self.text[1..].contains(['+', '-']) => format!("-({})", self.text),
            Some(size) => size.to_owned(),
            None => format!("-{}", self.text),
        };
        Self { value: -self.value, text, cost: 0.5 }
    }

    /// The likeliest names for an estimate with this standard deviation.
    fn near(value: f64, deviation: f64, width: f64, argument: Simple) -> Vec<Self> {
        // A contrived name may be nearer than a short decimal, and would hide it.
        let names = Simple::near(value, 0.3, 0).into_iter().chain(Simple::decimals(value, 9));
        let mut ends: Vec<Self> = names.map(Self::of).collect();
        if argument.value != 1.0 {
            let scaled = Simple::near(value * argument.value, 0.3, 4).into_iter().map(Self::of);
            ends.extend(
                scaled.map(|end| Self::unscaled(end.value, &end.text, end.cost + 1.5, argument)),
            );
        }
        if value.abs() < 0.15 * width {
            ends.push(Self::of(Simple::ZERO));
        }
        let price = |end: &Self| end.cost + misfit(end.value - value, deviation.max(1e-7 * width));
        ends.sort_by(|a, b| price(a).total_cmp(&price(b)));
        ends.dedup_by(|a, b| (a.value - b.value).abs() < 1e-14 * width);
        let best = ends.first().map_or(0.0, price);
        ends.into_iter().take(3).filter(|end| price(end) < best + 5.0).collect()
    }
}

fn pairs(shape: &Shape) -> impl Iterator<Item = (&'static str, &'static str)> {
    shape.customary.split_whitespace().filter_map(|pair| pair.split_once(':'))
}

fn constant(text: &str) -> Option<f64> {
    Some(Expr::parse(text).ok()?.eval_f64(0.0))
}

impl Range {
    fn between(a: &End, b: &End) -> Self {
        let (low, high) = if a.value < b.value { (a, b) } else { (b, a) };
        Self {
            ends: [low.value, high.value],
            texts: [low.text.clone(), high.text.clone()],
            cost: a.cost + b.cost,
        }
    }

    /// An interval that costs nothing, as the user gave it.
    pub fn given(interval: &Interval) -> Self {
        Self { ends: interval.to_f64().into(), texts: interval.clone().into(), cost: 0.0 }
    }

    pub fn is_usual(&self) -> bool {
        self.cost <= CUSTOMARY_COST
    }

    pub fn interval(&self) -> crate::Result<Interval> {
        self.texts.clone().try_into()
    }

    /// The ends of a shape's customary intervals.
    pub fn customary_ends(shape: &Shape) -> impl Iterator<Item = [f64; 2]> {
        pairs(shape).filter_map(|(low, high)| Some([constant(low)?, constant(high)?]))
    }

    /// The intervals on which this function is usually approximated.
    pub fn customary(target: &Target, symmetric: bool) -> Vec<Self> {
        let end = |text| {
            Some(End::unscaled(constant(text)?, text, CUSTOMARY_COST / 2.0, target.argument))
        };
        let ranges = pairs(target.shape)
            .filter_map(|(low, high)| Some(Self::between(&end(low)?, &end(high)?)));
        ranges
            .filter(|range| {
                !symmetric || (range.ends[0] + range.ends[1]).abs() < 1e-12 * range.ends[1]
            })
            .collect()
    }

    /// The likeliest intervals for estimates of the ends, each with its standard deviation.
    pub fn near([low, high]: [(f64, f64); 2], target: &Target, symmetric: bool) -> Vec<Self> {
        let width = high.0 - low.0;
        let near = |(value, deviation)| End::near(value, deviation, width, target.argument);
        let highs = near(high);
        let mut ranges = Vec::new();
        if symmetric || (low.0 + high.0).abs() < 0.1 * width {
            let sizes =
                if symmetric { highs.clone() } else { near((width / 2.0, low.1.max(high.1))) };
            ranges.extend(sizes.iter().map(|high| Self::between(&high.negated(), high)));
        }
        if !symmetric {
            for (rank, low) in near(low).iter().enumerate() {
                ranges.extend(highs.iter().take(3 - rank).map(|high| Self::between(low, high)));
            }
        }
        ranges.retain(|range| range.ends[0] < range.ends[1]);
        ranges
    }

    /// An interval for a set that no refit places, given the stretch on which its error is level:
    /// the first customary one that covers the stretch, if the error has not run away by then.
    pub fn past_take_off(
        level: [f64; 2],
        residual: &Residual,
        symmetric: bool,
        taylor: bool,
    ) -> Option<Self> {
        let target = &residual.function.target;
        let width = |ends: [f64; 2]| ends[1] - ends[0];
        let (floor, _) = residual.extent(level, symmetric);
        let mut customary = Self::customary(target, symmetric);
        customary.sort_by(|a, b| width(a.ends).total_cmp(&width(b.ends)));
        let fits = |range: &Self| {
            let margin = width(level) * if symmetric { 0.05 } else { 0.12 };
            let covers = range.ends[0] <= level[0] + margin && range.ends[1] >= level[1] - margin;
            let near = taylor || width(range.ends) <= 2.1 * width(level);
            covers && near && {
                let (error, size) = residual.extent(range.ends, symmetric);
                error <= 4.0 * floor
                    || (error <= 1e-3 * size && (taylor || error <= 1000.0 * floor))
            }
        };
        customary.into_iter().find(fits).or_else(|| {
            let ends = level.map(|end| (end, 0.025 * width(level)));
            let defined = |range: &Self| residual.extent(range.ends, symmetric).0.is_finite();
            Self::near(ends, target, symmetric).into_iter().find(defined)
        })
    }
}
