//! The arguments at which a sine or cosine has just one right answer.

use super::Trial;
use super::findings::Property;
use super::ladder::Ladder;
use super::truth::Truth;
use crate::routine::{Number, Unit};

impl Trial<'_> {
    /// Checks each result at each argument, given whether the function is the cosine.
    fn property(
        &self,
        name: &'static str,
        arguments: &[u64],
        right: impl Fn(bool, f64, f64) -> bool,
    ) -> Property {
        let is_wrong = |&x: &Number| {
            let results = self.subject.run(x).unwrap_or_default();
            self.truths.iter().zip(results).any(|(truth, y)| {
                let cosine = matches!(truth, Truth::Circular { cosine: true, .. });
                !right(cosine, x.to_f64(), y.to_f64())
            })
        };
        let mut arguments = arguments.iter().map(|&bits| Number { port: self.argument, bits });
        Property { name, fails_at: arguments.find(is_wrong) }
    }

    pub(super) fn special_values(&self) -> Vec<Property> {
        let Truth::Circular { unit, .. } = self.truths[0] else { return Vec::new() };
        let (port, ladder) = (self.argument, Ladder(self.argument));
        let both = |x: f64| [port.nearest(x), port.nearest(-x)];
        // Fixed point may have no 1, and then its nearest is right.
        let nearest = |x: f64| self.result.to_f64(self.result.nearest(x));
        let is_ieee = port.ty.is_float() && self.result.ty.is_float();
        let mut properties = vec![self.property("zero", &both(0.0), |cosine, x, y| match cosine {
            true => y == nearest(1.0),
            false => y == 0.0 && (!is_ieee || y.is_sign_negative() == x.is_sign_negative()),
        })];
        if unit != Unit::Radians {
            let quarter = unit.turn() / 4.0;
            let (start, end) =
                self.range.as_ref().map_or((f64::MIN, f64::MAX), |range| range.to_f64());
            let arguments =
                (1..=64).flat_map(|n| [1.0, -1.0].map(|sign| sign * f64::from(n) * quarter));
            let arguments =
                arguments.filter(|&x| start <= x && x <= end && port.to_f64(port.nearest(x)) == x);
            let arguments: Vec<u64> = arguments.map(|x| port.nearest(x)).collect();
            properties.push(self.property("quarter_turns", &arguments, |cosine, x, y| {
                let quadrant = ((x / quarter) as i64 + i64::from(cosine)).rem_euclid(4);
                y.abs() == nearest([0.0, 1.0][quadrant as usize % 2])
                    && (y < 0.0) == (quadrant == 3)
                    || quadrant == 3 && y == -1.0
            }));
        }
        if let Some(layout) = port.format().floating().filter(|_| is_ieee) {
            let top = (1 << (layout.digits - 1)) - 1;
            let tiny = [1, 2, top / 3, top].map(|rung| both(ladder.magnitude(rung)));
            let (slope, least) = (std::f64::consts::TAU / unit.turn(), self.result.to_f64(1));
            properties.push(self.property("subnormals", tiny.as_flattened(), |cosine, x, y| {
                // To within the last place, which for f16 is wider than the series' next term.
                let last_place = (slope * x).abs() / top as f64;
                if cosine { y == 1.0 } else { (y - slope * x).abs() < least.max(last_place) }
            }));
            properties
                .push(self.property("infinities", &both(f64::INFINITY), |_, _, y| y.is_nan()));
            properties.push(self.property("nan", &both(f64::NAN), |_, _, y| y.is_nan()));
        }
        properties
    }
}
