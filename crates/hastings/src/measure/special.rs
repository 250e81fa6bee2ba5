//! The arguments at which a sine or cosine has just one right answer.

use super::Trial;
use super::findings::Property;
use super::ladder::Ladder;
use super::truth::Truth;
use crate::real::Exact;
use crate::routine::{Number, Unit};

impl Trial<'_> {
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
