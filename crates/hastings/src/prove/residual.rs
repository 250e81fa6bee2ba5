//! The error of given coefficients, as `f64` Chebyshev series, and its largest value.
//!
//! The subtraction from the function is done in multiprecision. What is left is small and needs
//! few digits, so the search for its peaks runs in `f64`.

use super::local::Local;
use super::wave::{GENEROUS, Wave};
use super::{Cover, Patch};
use crate::real::{Ball, Mag, Real};

/// The search for the largest error stops at this relative width.
const TIGHTNESS: f64 = 1e-10;
/// A flat error has no peak to close in on. With more gaps open than this, it stops at 2^-24.
const CROWDED: usize = 20_000;

/// Why there is no residual.
#[derive(Debug)]
pub(crate) enum Fault {
    /// The coefficients cancel more than their working precision allows for.
    Precision,
    /// The denominator is zero here, or cannot be shown not to be.
    Pole(Real),
}

/// The error on one stretch, as `above` / `below`.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub centre: Ball,
    pub radius: Ball,
    above: Wave,
    /// With a lower bound on its series, less its fuzz.
    below: Option<(Wave, f64)>,
    /// Takes the quotient of the two series to the residual's unit.
    factor: f64,
}

/// The error on the whole interval. A polynomial has one cell for each patch.
#[derive(Clone, Debug)]
pub(crate) struct Residual {
    pub cells: Vec<Cell>,
    /// Values are in units of 2 to this power.
    pub exponent: i64,
}

/// An enclosure of the largest error.
pub(crate) struct Peak {
    pub lower: Mag,
    pub upper: Mag,
    pub at: Real,
}

impl Cell {
    fn new(centre: Ball, radius: Ball, above: Wave, below: Option<(Wave, Mag)>) -> Self {
        let below = below.map(|(wave, least)| {
            let least = least.scaled(-wave.exponent).to_f64() / GENEROUS - 2.0 * wave.fuzz();
            (wave, least.max(0.0))
        });
        Self { centre, radius, above, below, factor: 1.0 }
    }

    fn exponent(&self) -> i64 {
        self.above.exponent - self.below.as_ref().map_or(0, |(below, _)| below.exponent)
    }

    pub fn x(&self, t: f64) -> Ball {
        &self.centre + &self.radius * Ball::from_f64(t)
    }

    pub fn at(&self, t: f64) -> f64 {
        self.factor * self.above.at(t) / self.below.as_ref().map_or(1.0, |(below, _)| below.at(t))
    }

    /// The degree of the terms that are more than this share of the residual's unit.
    pub fn degree_above(&self, share: f64) -> usize {
        self.above.degree_above(share / self.factor)
    }

    /// How a bound on each series carries over to the quotient, where that is at most `size`.
    fn carried(&self, size: f64, bound: fn(&Wave) -> f64) -> f64 {
        let above = self.factor * bound(&self.above);
        self.below.as_ref().map_or(above, |(below, least)| (above + size * bound(below)) / least)
            * GENEROUS
    }

    /// A bound on the error of [`Self::at`], where its result is at most `size`.
    pub fn fuzz(&self, size: f64) -> f64 {
        self.carried(size, Wave::fuzz) + 4.0 * f64::EPSILON * size + f64::MIN_POSITIVE
    }

    /// Points that resolve the error, spaced evenly in angle from t = -1 to t = 1.
    pub fn grid(&self, per_degree: usize) -> impl Iterator<Item = f64> + use<> {
        chebyshev_points(per_degree * self.above.degree() + 4)
    }
}

/// The `gaps` + 1 extrema of a Chebyshev polynomial, ascending.
pub(crate) fn chebyshev_points(gaps: usize) -> impl Iterator<Item = f64> {
    (0..=gaps).map(move |k| libm::sin(std::f64::consts::PI * (k as f64 / gaps as f64 - 0.5)))
}

/// An upper bound on |acos a - acos b|, if that is at most 1.
fn angle_between(a: f64, b: f64) -> f64 {
    let height = |t: f64| ((1.0 - t) * (1.0 + t)).sqrt();
    let chord = ((a - b).powi(2) + (height(a) - height(b)).powi(2)).sqrt() + 1e-15;
    chord * (1.0 + chord * chord / 20.0) * GENEROUS
}

/// A stretch on which the denominator is still to be shown to keep away from zero.
struct Open {
    centre: Ball,
    radius: Ball,
    function: Local,
    weight: Option<Local>,
    depth: u32,
}

/// Splits a patch until the denominator is tame on each part, which proves that it has no zero.
fn rational_cells(
    patch: &Patch,
    numerator: &[Ball],
    denominator: &[Ball],
    bits: u32,
    cells: &mut Vec<Cell>,
) -> Result<(), Fault> {
    let (centre, radius) = patch.centre_and_radius(bits);
    let mut stack = vec![Open {
        centre,
        radius,
        function: patch.function.clone(),
        weight: patch.weight.clone(),
        depth: 0,
    }];
    let negligible = patch.negligible.scaled(-10);
    while let Some(Open { centre, radius, function, weight, depth }) = stack.pop() {
        let mut divisor = Local::expand(denominator, &centre, &radius, Mag::ZERO);
        if !divisor.is_tame() {
            if divisor.rounding().scaled(6) > divisor.mag() {
                return Err(Fault::Precision);
            } else if radius.mag() < centre.mag().min(patch.radius.mag()).scaled(-100)
                || depth > 1000
            {
                return Err(Fault::Pole(centre.mid().clone()));
            }
            let radius = radius.scaled(-1);
            stack.extend([1.0, -1.0].map(|side| Open {
                centre: &centre + &radius * Ball::from_f64(side),
                radius: radius.clone(),
                function: function.half(side, negligible),
                weight: weight.as_ref().map(|weight| weight.half(side, weight.slack.scaled(-10))),
                depth: depth + 1,
            }));
            continue;
        }
        let allowed = patch.negligible * divisor.mig();
        divisor.trim((allowed / function.mag()).min(divisor.mig().scaled(-60)));
        let dividend = Local::expand(numerator, &centre, &radius, allowed);
        if dividend.rounding() + divisor.rounding() * function.mag() > allowed && !allowed.is_zero()
        {
            return Err(Fault::Precision);
        }
        let mut above = Wave::new(&dividend.sub(&function.mul(&divisor)));
        let (mut below, mut least) = (Wave::new(&divisor), divisor.mig());
        if let Some(weight) = &weight {
            above = above.mul(&Wave::new(weight));
        } else if patch.over.is_some() {
            (below, least) = (below.mul(&Wave::new(&function)), least * patch.function.mig());
        }
        cells.push(Cell::new(centre, radius, above, Some((below, least))));
    }
    Ok(())
}

impl Residual {
    fn from_cells(mut cells: Vec<Cell>) -> Self {
        crate::watch::checkpoint();
        let exponent = cells.iter().map(Cell::exponent).max().unwrap_or(0);
        for cell in &mut cells {
            // A cell this far below the largest is overstated, which is safe and does not matter.
            cell.factor = libm::ldexp(1.0, (cell.exponent() - exponent).max(-900) as i32);
        }
        Self { cells, exponent }
    }

    /// The error of a polynomial, given from its constant term upward.
    pub fn of_polynomial(cover: &Cover, coefficients: &[Ball]) -> Self {
        let bits = coefficients.iter().map(Ball::bits).max().unwrap_or(0);
        let cell = |patch: &Patch| {
            let (centre, radius) = patch.centre_and_radius(bits);
            let difference = Wave::new(
                &Local::expand(coefficients, &centre, &radius, patch.negligible)
                    .sub(&patch.function),
            );
            let above = patch
                .times
                .as_ref()
                .map_or_else(|| difference.clone(), |weight| difference.mul(weight));
            Cell::new(
                centre,
                radius,
                above,
                patch.over.clone().map(|over| (over, patch.function.mig())),
            )
        };
        Self::from_cells(cover.patches.iter().map(cell).collect())
    }

    pub fn of_rational(
        cover: &Cover,
        numerator: &[Ball],
        denominator: &[Ball],
    ) -> Result<Self, Fault> {
        let bits = denominator.iter().map(Ball::bits).max().unwrap_or(0);
        let mut cells = Vec::new();
        for patch in &cover.patches {
            rational_cells(patch, numerator, denominator, bits, &mut cells)?;
        }
        Ok(Self::from_cells(cells))
    }

    /// The true size of a value.
    pub fn size(&self, value: f64) -> Mag {
        Mag::from_f64(value).scaled(self.exponent)
    }

    /// Encloses the largest error, by branch and bound.
    ///
    /// Between two points an angle h apart, a series exceeds the larger of its two values by at most
    /// h²/8 times its curvature.
    pub fn peak(&self) -> Peak {
        let mut open = Vec::new();
        let (mut largest, mut place) = (0.0, (&self.cells[0], -1.0));
        let mut visit = |cell, t, largest: &mut f64| {
            let size = Cell::at(cell, t).abs();
            if size > *largest {
                (*largest, place) = (size, (cell, t));
            }
            (t, size)
        };
        for cell in &self.cells {
            let points: Vec<_> = cell.grid(2).map(|t| visit(cell, t, &mut largest)).collect();
            open.push((cell, points.windows(2).map(|pair| (pair[0], pair[1])).collect::<Vec<_>>()));
        }
        let mut upper: f64 = 0.0;
        // Breadth first, so that the largest value is known early and prunes the rest.
        while !open.is_empty() {
            let is_flat = open.iter().map(|(_, gaps)| gaps.len()).sum::<usize>() > CROWDED;
            let tightness = if is_flat { 6e-8 } else { TIGHTNESS };
            for (cell, gaps) in &mut open {
                // Both bounds grow with the size, and no value seen is above `ceiling`.
                let ceiling = largest;
                let fuzz = cell.fuzz(ceiling);
                let curvature = cell.carried(ceiling + fuzz, Wave::curvature);
                let mut settled: f64 = 0.0;
                for (a, b) in std::mem::take(gaps) {
                    let bulge = angle_between(a.0, b.0).powi(2) / 8.0 * curvature;
                    let (bound, middle) = (a.1.max(b.1) + bulge, (a.0 + b.0) / 2.0);
                    if bound > ceiling * (1.0 + tightness)
                        && bulge > fuzz / 4.0
                        && a.0 < middle
                        && middle < b.0
                        && bound.is_finite()
                    {
                        let middle = visit(cell, middle, &mut largest);
                        gaps.extend([(a, middle), (middle, b)]);
                    } else {
                        settled = if bound.is_nan() { f64::INFINITY } else { settled.max(bound) };
                    }
                }
                // The values seen may be off the series, and the series off the true error.
                let bound = (settled + fuzz + cell.fuzz(settled + fuzz)) * GENEROUS;
                upper = if bound.is_nan() { f64::INFINITY } else { upper.max(bound) };
            }
            open.retain(|(_, gaps)| !gaps.is_empty());
        }
        let lower = if place.0.factor > 1e-250 {
            (largest - place.0.fuzz(largest)) / GENEROUS
        } else {
            0.0
        };
        Peak {
            lower: self.size(lower.max(0.0)),
            upper: self.size(upper),
            at: place.0.x(place.1).mid().clone(),
        }
    }
}
