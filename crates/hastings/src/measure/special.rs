//! The arguments at which a function has just one right answer.

use super::Trial;
use super::findings::{Property, Worst, Wrong};
use super::ladder::{Ladder, Stretch};
use super::truth::Truth;
use crate::real::Exact;
use crate::routine::{Number, Unit};

/// The arguments that are looked up for a function with no row of facts.
const USUAL_ARGUMENTS: [f64; 5] = [f64::NEG_INFINITY, -0.0, 0.0, f64::INFINITY, f64::NAN];

impl Trial<'_> {
    /// The arguments of a function's table of special values, with the one right result at each.
    fn table(truth: &Truth) -> Vec<(f64, f64)> {
        let arguments = USUAL_ARGUMENTS.into_iter();
        match (truth, truth.facts()) {
            (_, Some(facts)) => {
                let listed = facts.special.iter().map(|&(x, _)| x).filter(|x| x.is_normal());
                let arguments = arguments.chain(listed);
                arguments.filter_map(|x| Some((x, facts.special_value(x)?))).collect()
            }
            // In doubles, a formula of several steps may make a NaN where it has a limit, and it says
            // nothing about the sign of a zero.
            (Truth::Formula(formula, _), None) => {
                let values = arguments.map(|x| (x, formula.eval_f64(x)));
                let is_sure = |&(x, y): &(f64, f64)| {
                    truth.is_one_call() && x != 0.0
                        || truth.is_one_call() && y.is_infinite()
                        || !x.is_finite() && x.is_nan() == y.is_nan()
                };
                values.filter(is_sure).collect()
            }
            (Truth::Circular { .. }, None) => Vec::new(),
        }
    }

    /// The entries of that table which the subject gets wrong, if it computes in binary floats.
    ///
    /// A subject with a range is held only to the infinities and NaNs at arguments within it. A limit
    /// that the format cannot hold, such as π/2, need only be as near as the `worst` other result.
    pub(super) fn wrong_in_the_table(&self, worst: &Worst) -> Vec<Wrong> {
        if !self.argument.ty.is_float() || !self.result.ty.is_float() {
            return Vec::new();
        }
        let range = self.range.as_ref().map(|range| range.to_f64());
        let mut wrong = Vec::new();
        for (result, truth) in self.truths.iter().enumerate() {
            for (x, right) in Self::table(truth) {
                let applies = range.is_none_or(|(start, end)| {
                    (start..=end).contains(&x) && !(x.is_finite() && right.is_finite())
                });
                let (argument, rounded) = (self.argument.nearest(x), self.result.nearest(right));
                let results = self.subject.run(Number { port: self.argument, bits: argument });
                let Some(found) = results.ok().filter(|_| applies).map(|y| y[result]) else {
                    continue;
                };
                let y = found.to_f64();
                let is_inexact = right.is_finite() && f64::from(right as f32) != right;
                let is_right = found.bits == rounded
                    || y.is_nan() && right.is_nan()
                    || is_inexact && (x.is_finite() || (y - right).abs() <= worst.to_f64())
                    || !truth.is_one_call() && (y == right || (y - right).abs() <= worst.to_f64());
                wrong.extend((!is_right).then(|| self.wrong(argument, found.bits, rounded)));
            }
        }
        wrong
    }

    /// The magnitudes that every sample has: the ends of a function's domain, its special arguments,
    /// the least numbers, and the places where its values start to overflow or to underflow.
    pub(super) fn edges(&self, stretches: &[Stretch]) -> Vec<u64> {
        let Truth::Formula(formula, facts) = &self.truths[0] else { return Vec::new() };
        let ladder = Ladder(self.argument);
        let listed = facts.iter().flat_map(|facts| facts.special.iter().map(|&(x, _)| x.abs()));
        let mut rungs: Vec<u64> =
            listed.chain([0.0, 1.0]).filter(|x| x.is_finite()).map(|x| ladder.nearest(x)).collect();
        let last = stretches[stretches.len() - 1].rungs.end - 1;
        for negative in [false, true].into_iter().filter(|_| self.result.ty.is_float()) {
            let size =
                |rung| formula.eval_f64(self.argument.to_f64(ladder.bits(rung, negative))).abs();
            for limit in [self.scale.overflow, self.scale.least, self.result.to_f64(1)] {
                let (mut low, mut high) = (ladder.nearest(1.0).min(last), last);
                let is_beyond = size(high) < limit;
                while high - low > 1 && (size(low) < limit) != is_beyond {
                    let middle = low + (high - low) / 2;
                    *if (size(middle) < limit) == is_beyond { &mut high } else { &mut low } =
                        middle;
                }
                rungs.push(high);
            }
        }
        rungs.into_iter().flat_map(|rung| rung.saturating_sub(2)..=rung.saturating_add(2)).collect()
    }

    /// Checks each result at each argument, given whether the function is the cosine.
    fn property(
        &self,
        name: &'static str,
        arguments: &[u64],
        right: impl Fn(bool, f64, Number) -> bool,
    ) -> Property {
        let is_wrong = |&x: &Number| {
            let results = self.subject.run(x).unwrap_or_default();
            self.truths.iter().zip(results).any(|(truth, y)| {
                let cosine = matches!(truth, Truth::Circular { cosine: true, .. });
                !right(cosine, x.to_f64(), y)
            })
        };
        let mut arguments = arguments.iter().map(|&bits| Number { port: self.argument, bits });
        Property { name, fails_at: arguments.find(is_wrong) }
    }

    /// Whether `y` is exactly the sine of so many quarter turns. Fixed point may have no 1, and then
    /// its largest number is right, with either sign.
    fn is_sine_of_quarters(&self, y: Number, quarters: i64) -> bool {
        let truth = Exact::from([0, 1, 0, -1][quarters.rem_euclid(4) as usize]);
        let [_, greatest] = self.result.limits();
        y.to_exact().is_some_and(|y| y == truth || y == truth.clamp(-&greatest, greatest))
    }

    pub(super) fn special_values(&self) -> Vec<Property> {
        let Truth::Circular { unit, .. } = self.truths[0] else { return Vec::new() };
        let (port, ladder) = (self.argument, Ladder(self.argument));
        let both = |x: f64| [port.nearest(x), port.nearest(-x)];
        let is_ieee = port.ty.is_float() && self.result.ty.is_float();
        let mut properties = vec![self.property("zero", &both(0.0), |cosine, x, y| {
            let keeps_sign = y.to_f64().is_sign_negative() == x.is_sign_negative();
            self.is_sine_of_quarters(y, cosine.into()) && (cosine || !is_ieee || keeps_sign)
        })];
        if unit != Unit::Radians {
            let quarter = unit.turn() / 4.0;
            let (start, end) =
                self.range.as_ref().map_or((f64::MIN, f64::MAX), |range| range.to_f64());
            let arguments =
                (1..=64).flat_map(|n| [1.0, -1.0].map(|sign| sign * f64::from(n) * quarter));
            let held = |x: f64| {
                let exact = Exact::from_f64(x).filter(|x| port.format().contains(x))?;
                port.encode(&exact)
            };
            let arguments: Vec<u64> =
                arguments.filter(|x| (start..=end).contains(x)).filter_map(held).collect();
            properties.push(self.property("quarter_turns", &arguments, |cosine, x, y| {
                self.is_sine_of_quarters(y, (x / quarter) as i64 + i64::from(cosine))
            }));
        }
        if let Some(layout) = port.format().floating().filter(|_| is_ieee) {
            let top = (1 << (layout.digits - 1)) - 1;
            let tiny = [1, 2, top / 3, top].map(|rung| both(ladder.magnitude(rung)));
            let (slope, least) = (std::f64::consts::TAU / unit.turn(), self.result.to_f64(1));
            properties.push(self.property("subnormals", tiny.as_flattened(), |cosine, x, y| {
                // To within the last place, which for f16 is wider than the series' next term.
                let (y, last_place) = (y.to_f64(), (slope * x).abs() / top as f64);
                if cosine { y == 1.0 } else { (y - slope * x).abs() < least.max(last_place) }
            }));
            for (name, x) in [("infinities", f64::INFINITY), ("nan", f64::NAN)] {
                properties.push(self.property(name, &both(x), |_, _, y| y.to_f64().is_nan()));
            }
        }
        properties
    }
}
