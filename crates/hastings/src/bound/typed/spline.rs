//! A smooth curve through the points of a table, which rises and falls only where they do.

use crate::{Error, Result};

/// Cubics that meet at the points with equal slopes (Hermite).
#[derive(Clone, Debug)]
pub(crate) struct Spline {
    /// Each x, rising, with its y and its slope.
    knots: Vec<[f64; 3]>,
}

impl Spline {
    pub(crate) fn new(mut points: Vec<[f64; 2]>) -> Result<Self> {
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        points.dedup();
        if let Some(pair) = points.windows(2).find(|pair| pair[0][0] == pair[1][0]) {
            let message = format!("the table has two values at x = {}", pair[0][0]);
            return Err(Error::bad_input(message).with_help(
                "keep one row for each x, or smooth the table with `hastings fit --data`",
            ));
        }
        if points.len() < 2 || points.iter().flatten().any(|number| !number.is_finite()) {
            return Err(Error::bad_input("a table needs two points or more, all finite"));
        }
        let knot = |place: usize| [points[place][0], points[place][1], slope(&points, place)];
        Ok(Self { knots: (0..points.len()).map(knot).collect() })
    }

    /// The first x and the last.
    pub(crate) fn ends(&self) -> (f64, f64) {
        (self.knots[0][0], self.end_of(self.gaps() - 1))
    }

    pub(super) fn gaps(&self) -> usize {
        self.knots.len() - 1
    }

    pub(super) fn end_of(&self, gap: usize) -> f64 {
        self.knots[gap + 1][0]
    }

    /// The cubic of a gap, in a variable that goes from -1 at `start` to 1 at `end`.
    pub(super) fn cubic(&self, gap: usize, start: f64, end: f64) -> [f64; 4] {
        let ([x, y, slope], [next_x, next_y, next_slope]) = (self.knots[gap], self.knots[gap + 1]);
        let (width, rise) = (next_x - x, next_y - y);
        let b = slope * width;
        let d = b + next_slope * width - 2.0 * rise;
        let c = rise - b - d;
        let (s, h) = (((start + end) / 2.0 - x) / width, (end - start) / 2.0 / width);
        [
            y + s * (b + s * (c + s * d)),
            h * (b + s * (2.0 * c + 3.0 * s * d)),
            h * h * (c + 3.0 * s * d),
            h * h * h * d,
        ]
    }

    pub(super) fn value(&self, x: f64) -> f64 {
        let gap = self.knots[1..self.gaps()].partition_point(|knot| knot[0] < x);
        self.cubic(gap, x, x)[0]
    }
}

/// The slope of the polynomial through the five nearest points, limited so that neither cubic
/// beside the point overshoots (Fritsch and Carlson, Hyman).
fn slope(points: &[[f64; 2]], place: usize) -> f64 {
    let start = place.saturating_sub(2).min(points.len().saturating_sub(5));
    let others = || (start..points.len().min(start + 5)).filter(|&other| other != place);
    let [x, y] = points[place];
    let chord = |other: usize| (points[other][1] - y) / (points[other][0] - x);
    // Lagrange's formula carries the chords from this point back to the point itself.
    let weight = |j: usize| -> f64 {
        let factors = others().filter(|&k| k != j);
        factors.map(|k| (x - points[k][0]) / (points[j][0] - points[k][0])).product()
    };
    let free: f64 = others().map(|other| chord(other) * weight(other)).sum();
    let beside = others().filter(|other| other.abs_diff(place) == 1).map(chord);
    beside.fold(free, |slope, chord| slope.clamp((3.0 * chord).min(0.0), (3.0 * chord).max(0.0)))
}
