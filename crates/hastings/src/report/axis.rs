//! Where a value falls along the side of a chart, and which values are labelled.

/// An axis as it is asked for. What is left unset follows from the data.
#[derive(Clone, Debug, Default)]
pub(super) struct Axis {
    pub title: String,
    pub is_log: bool,
    pub range: Option<[f64; 2]>,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    pub fn linear(title: &str) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    pub fn log(title: &str) -> Self {
        Self { is_log: true, ..Self::linear(title) }
    }

    /// Angles between two multiples of 15°, labelled at the usual ones.
    pub fn degrees([low, high]: [f64; 2]) -> Self {
        let step = if high - low > 180.0 { 90.0 } else { 15.0 };
        let ticks = multiples(low, high, step).map(|angle| (angle, label(angle) + "°")).collect();
        Self { ticks, ..Self::linear("angle in degrees").between([low, high]) }
    }

    pub fn between(self, range: [f64; 2]) -> Self {
        Self { range: Some(range), ..self }
    }

    /// Whether the value has a place on such an axis.
    pub fn admits(&self, value: f64) -> bool {
        value.is_finite() && (!self.is_log || value > 0.0)
    }

    /// Settles the ends and the ticks. Ends taken from the values leave some room around them.
    pub fn scale(&self, values: impl Iterator<Item = f64>) -> Scale {
        let position = |value: f64| if self.is_log { libm::log10(value) } else { value };
        let [low, high] = self.range.filter(|[low, high]| low < high).map_or_else(
            || self.surround(values.filter(|&value| self.admits(value)).map(position)),
            |range| range.map(position),
        );
        let ticks = if !self.ticks.is_empty() {
            self.ticks.clone()
        } else if self.is_log {
            let decades = multiples(low, high, ((high - low) / 8.0).ceil());
            let ticks = decades.map(|decade| (libm::exp10(decade), power_of_ten(decade)));
            ticks.filter(|(value, _)| value.is_normal()).collect()
        } else {
            round_ticks(low, high)
        };
        Scale { is_log: self.is_log, low, high, ticks }
    }

    fn surround(&self, positions: impl Iterator<Item = f64>) -> [f64; 2] {
        let ends = positions.map(|at| [at, at]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let [low, high] = ends.unwrap_or_default();
        if self.is_log {
            // Whole decades, if there would otherwise be too few to label.
            let room = (0.04 * (high - low)).max(0.3);
            let ends = [low - room, high + room];
            return if high - low < 3.0 { [ends[0].floor(), ends[1].ceil()] } else { ends };
        }
        let room =
            [high * 0.09 - low * 0.09, high.abs() / 2.0].into_iter().find(|&room| room > 0.0);
        let room = room.unwrap_or(1.0);
        [(low - room).max(f64::MIN), (high + room).min(f64::MAX)]
    }
}

/// An axis as it is drawn.
pub(super) struct Scale {
    pub is_log: bool,
    /// The ends, or on a logarithmic axis their logarithms.
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<(f64, String)>,
}

impl Scale {
    /// From 0 at the low end to 1 at the high one.
    pub fn share(&self, value: f64) -> f64 {
        let position = if self.is_log { libm::log10(value) } else { value };
        // The width of the widest axis is not a double, but half of it is.
        let half = if (self.high - self.low).is_finite() { 1.0 } else { 0.5 };
        (position * half - self.low * half) / (self.high * half - self.low * half)
    }
}

fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let first = (low / step - 1e-9).ceil();
    let counts = (0..12).map(move |n| first + f64::from(n));
    counts.take_while(move |&count| count <= high / step + 1e-9).map(move |count| count * step)
}

/// Three to seven multiples of 1, 2 or 5 times a power of ten; or the ends, if those are long.
fn round_ticks(low: f64, high: f64) -> Vec<(f64, String)> {
    let least = high / 6.5 - low / 6.5;
    let unit = libm::exp10(libm::log10(least).floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|n| n * unit >= least).unwrap_or(10.0) * unit;
    let mut ticks: Vec<_> = multiples(low, high, step).map(|at| (at, label(at))).collect();
    if ticks.len() > 2 && ticks.iter().any(|(_, text)| text.chars().count() > 8) {
        ticks.drain(1..ticks.len() - 1);
    }
    ticks
}

/// A round number, without the noise of its last bits.
pub(super) fn label(value: f64) -> String {
    let value = format!("{value:.14e}").parse().unwrap_or(value) + 0.0;
    let is_ordinary = value == 0.0 || (1e-3..1e5).contains(&value.abs());
    if is_ordinary { value.to_string() } else { format!("{value:e}") }.replace('-', "−")
}

pub(super) fn power_of_ten(exponent: f64) -> String {
    label(libm::exp10(exponent))
}
