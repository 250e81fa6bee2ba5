//! The rows of a table, and the error of given coefficients at every one of them.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use rayon::iter::Either;
use rayon::prelude::*;

use crate::approximation::{ErrorBound, Known, Polynomial};
use crate::prove::chebyshev_points;
use crate::real::{Ball, Double, Exact, Real};
use crate::text::Sheet;
use crate::{Error, Result};

/// The rows that one thread takes at a time.
pub(super) const BLOCK: usize = 8192;
/// An error lost in rounding is found exactly if the rows times the terms are no more than this.
const EXACT_WORK: usize = 200_000;

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub x: Double,
    pub y: Double,
    /// The error here counts this many times.
    pub weight: f64,
    pub row: u32,
}

/// A row that gives no point, and its x if that can be read.
pub(super) struct Unread {
    pub row: usize,
    pub x: Option<Double>,
}

/// Points in ascending order of x.
#[derive(Clone, Copy)]
pub(super) struct Points<'a> {
    pub sheet: &'a Sheet,
    pub all: &'a [Point],
    /// Whether their numbers were worked out from those of the sheet.
    pub is_mapped: bool,
}

/// The points as one fit sees them.
pub(super) struct View<'a> {
    pub points: Points<'a>,
    pub relative: bool,
    /// The powers are those of x less this.
    pub center: Exact,
    /// t = (x - `middle`) `scale` lies in [-1, 1].
    middle: Double,
    scale: f64,
    /// The largest |x| times `scale`: how much more precise x must be than t.
    remoteness: f64,
    pub bits: u32,
}

/// A polynomial as a Chebyshev series in t.
pub(super) struct Series {
    pub terms: Vec<Double>,
    /// A bound on the error of [`Series::at`], that of reading x included.
    slack: f64,
}

/// The signed error at each point, and a bound on how far off any of these is beyond its 48th bit.
pub(super) struct Scan {
    pub errors: Vec<f64>,
    slack: f64,
}

/// The x or the y of a row.
pub(super) fn number(sheet: &Sheet, row: usize, column: usize) -> Result<Double> {
    let quick = sheet.number(row, column).ok().and_then(|text| Double::parse(&text));
    let size = |number: &Double| (1e-100..=1e100).contains(&number.high.abs());
    if let Some(number) = quick.filter(|number| number.high == 0.0 || size(number))
        && sheet.offset(row).is_none()
    {
        return Ok(number);
    }
    let exact = sheet.value(row, column)?;
    Some(Double::from_exact(&exact)).filter(|number| exact.is_zero() || size(number)).ok_or_else(
        || {
            let error = Error::limit("a number is outside the limits of 1e-100 and 1e100");
            sheet.at(row, error.with_help("change the units, or write 0 for what is negligible"))
        },
    )
}

/// The points of a sheet in ascending order of x, and the rows that give none.
pub(super) fn read(sheet: &Sheet) -> (Vec<Point>, Vec<Unread>) {
    let point = |row: usize| match [0, 1].map(|column| number(sheet, row, column).ok()) {
        [Some(x), Some(y)] => Either::Left(Point { x, y, weight: 1.0, row: row as u32 }),
        [x, _] => Either::Right(Unread { row, x }),
    };
    let rows = (0..sheet.rows()).into_par_iter().with_min_len(BLOCK);
    let (mut all, unread): (Vec<_>, _) = rows.partition_map(point);
    all.sort_by(Point::order);
    // The last column of a grid may be the first of the next row again.
    if sheet.offset(0).is_some() {
        all.dedup_by(|a, b| (a.x, a.y) == (b.x, b.y));
    }
    (all, unread)
}

impl Point {
    pub fn row(&self) -> usize {
        self.row as usize
    }

    pub fn order(&self, other: &Self) -> Ordering {
        self.x.partial_cmp(&other.x).expect("every number is finite")
    }

    /// Equal numbers that are written differently may be read a rounding apart.
    pub fn has_same_x(&self, other: &Self) -> bool {
        (self.x + -other.x).high.abs() <= 1e-29 * self.x.high.abs()
    }
}

impl Points<'_> {
    /// The x and y of a point: as they were written, unless they are mapped.
    pub fn exact(&self, index: usize) -> [Exact; 2] {
        let point = &self.all[index];
        match self.is_mapped {
            true => [point.x, point.y].map(Double::to_exact),
            false => [0, 1].map(|column| self.sheet.value(point.row(), column).unwrap_or_default()),
        }
    }

    /// The first point with each value of x.
    pub fn distinct(&self) -> impl Iterator<Item = usize> {
        (0..self.all.len()).filter(|&at| at == 0 || !self.all[at].has_same_x(&self.all[at - 1]))
    }
}

impl<'a> View<'a> {
    /// For polynomials up to `degree`. There must be two different values of x.
    pub fn new(points: Points<'a>, relative: bool, center: Exact, degree: u32) -> Self {
        let (low, high) = (points.all[0].x, points.all[points.all.len() - 1].x);
        let middle = (low + high) * 0.5.into();
        let scale = (2.0 - 1e-12) / (high + -low).high;
        let remoteness = low.high.abs().max(high.high.abs()) * scale;
        let spread = libm::log2(remoteness + center.to_f64().abs() * scale).min(2000.0) + 3.0;
        let bits = 256 + (3.0 * spread * f64::from(degree)) as u32;
        Self { points, relative, center, middle, scale, remoteness, bits }
    }

    pub fn t(&self, point: &Point) -> Double {
        (point.x + -self.middle) * self.scale.into()
    }

    /// x less the centre at a given t.
    pub fn variable(&self, t: f64) -> Ball {
        let middle = Ball::from_exact(&(self.middle.to_exact() - &self.center), self.bits);
        middle + Ball::from_f64(t).with_bits(self.bits) / Ball::from_f64(self.scale)
    }

    /// About `count` points: half spread evenly among the rows, and half as a Chebyshev grid is.
    pub fn spread(&self, count: usize) -> BTreeSet<usize> {
        let all = self.points.all;
        if all.len() <= 2 * count {
            return (0..all.len()).collect();
        }
        let distinct: Vec<_> = self.points.distinct().collect();
        let even = (0..=count / 2).map(|at| distinct[at * (distinct.len() - 1) / (count / 2)]);
        let near = |t: f64| all.partition_point(|point| self.t(point).high < t).min(all.len() - 1);
        let size = |at: &usize| all[*at].y.high.abs().to_bits();
        let extremes = [(0..all.len()).min_by_key(size), (0..all.len()).max_by_key(size)];
        even.chain(chebyshev_points(count / 2).map(near))
            .chain(extremes.into_iter().flatten())
            .chain([0, all.len() - 1])
            .collect()
    }

    /// The series of the polynomial with these coefficients, from the constant term upward.
    pub fn series(&self, coefficients: &[Ball]) -> Series {
        let middle = self.variable(0.0);
        let half = (self.variable(1.0) - &middle).scaled(-1);
        let mut sum: Vec<Ball> = Vec::new();
        for coefficient in coefficients.iter().rev() {
            // t T(k) = (T(k+1) + T(|k-1|)) / 2.
            let mut next: Vec<_> =
                sum.iter().map(|term| term * &middle).chain([Ball::ZERO]).collect();
            for (k, term) in sum.iter().enumerate() {
                let part = term * &half;
                for at in [k + 1, k.abs_diff(1)] {
                    next[at] = &next[at] + &part;
                }
            }
            next[0] = &next[0] + coefficient;
            sum = next;
        }
        let terms: Vec<_> = sum.iter().map(|term| Double::from_real(term.mid())).collect();
        // With n terms of total size s, each of Clenshaw's n steps handles values below 4 n s and
        // its roundings reach the result unmagnified; and the slope in t is below n² s.
        let size: f64 = terms.iter().map(|term| term.high.abs()).sum();
        let rounding = size * (terms.len() as f64 + 1.0).powi(2) * (1.0 + self.remoteness);
        let radii: f64 = sum.iter().map(|term| term.rad().to_f64()).sum();
        Series { terms, slack: libm::ldexp(rounding, -96) + 2.0 * radii + 1e-280 }
    }

    pub fn scan(&self, numerator: &Polynomial, denominator: Option<&Polynomial>) -> Scan {
        crate::watch::checkpoint();
        let series = |part: &Polynomial| self.series(&part.to_dense().to_balls(self.bits));
        let (above, below) = (series(numerator), denominator.map(series));
        let error = |point: &Point, p: Double, q: Option<Double>| {
            let (y, doubt) = (point.y.high.abs(), below.as_ref().map_or(0.0, |below| below.slack));
            let divisor = q.map_or(1.0, |q| q.high);
            let error = (p + -q.map_or(point.y, |q| q * point.y)).high / divisor;
            let slack = above.slack + (y + error.abs()) * doubt + 1e-29 * y * divisor.abs();
            let slack = slack / (divisor.abs() - 2.0 * doubt).max(0.0);
            let (error, slack) = match self.relative {
                true => (error / point.y.high, slack / y),
                false => (error * point.weight, slack * point.weight),
            };
            if (error + slack).is_finite() {
                (error, slack)
            } else {
                (f64::INFINITY, f64::INFINITY)
            }
        };
        let mut errors = vec![0.0; self.points.all.len()];
        let block = |(errors, points): (&mut [f64], &[Point])| {
            let t: Vec<_> = points.iter().map(|point| self.t(point)).collect();
            let (p, q) = (above.at(&t), below.as_ref().map(|below| below.at(&t)));
            let mut most: f64 = 0.0;
            for (at, point) in points.iter().enumerate() {
                let (error, slack) = error(point, p[at], q.as_ref().map(|q| q[at]));
                (errors[at], most) = (error, most.max(slack));
            }
            most
        };
        let blocks = errors.par_chunks_mut(256).zip(self.points.all.par_chunks(256));
        let slack = blocks.with_min_len(BLOCK / 256).map(block).reduce(|| 0.0, f64::max);
        Scan { errors, slack }
    }

    /// The largest error at any point, for the numbers exactly as they were written.
    pub fn bound(
        &self,
        scan: &Scan,
        numerator: &Polynomial,
        denominator: Option<&Polynomial>,
    ) -> Option<ErrorBound> {
        let exact_error = |index: usize| {
            let [x, y] = self.points.exact(index);
            let variable = &x - &self.center;
            let divisor = denominator.map_or(Exact::ONE, |part| part.eval(&variable));
            let error =
                numerator.eval(&variable) / Some(divisor).filter(|value| !value.is_zero())? - &y;
            Some(((if self.relative { error / y } else { error }).abs(), x))
        };
        let (worst, largest) = scan.worst();
        let doubt = 2.0 * (scan.slack + libm::ldexp(largest, -48));
        let close =
            || (0..scan.errors.len()).filter(|&at| scan.errors[at].abs() >= largest - doubt);
        let terms = numerator.powers().len() + denominator.map_or(0, |part| part.powers().len());
        if close().count() * terms <= EXACT_WORK {
            let (error, x) =
                close().map(exact_error).collect::<Option<Vec<_>>>()?.into_iter().max()?;
            return Some(ErrorBound::new(
                &error,
                &error,
                x.round_to_digits(40, crate::real::Rounding::Nearest),
                Known::Exhaustive,
            ));
        }
        let (lower, x) = exact_error(worst)?;
        Some(ErrorBound::new(
            &lower,
            &Exact::from_f64(largest + doubt)?,
            x.round_to_digits(40, crate::real::Rounding::Nearest),
            Known::Exhaustive,
        ))
    }

    /// The size below which an error cannot be told from the rounding of a scan.
    pub fn noise(&self) -> Real {
        let size = |point: &Point| point.y.high.abs() * point.weight;
        let largest = self.points.all.iter().map(size).fold(1e-100, f64::max);
        Real::from_f64(if self.relative { 1.0 } else { largest }).scaled(-84)
    }
}

impl Series {
    /// Clenshaw's recurrence, a term at a time so that the points can be worked on side by side.
    pub fn at(&self, t: &[Double]) -> Vec<Double> {
        let (mut last, mut before) =
            (vec![Double::default(); t.len()], vec![Double::default(); t.len()]);
        for (k, term) in self.terms.iter().enumerate().rev() {
            for ((t, last), before) in t.iter().zip(&last).zip(&mut before) {
                let product = *t * *last;
                *before = *term + -*before + if k == 0 { product } else { product.scaled(2.0) };
            }
            std::mem::swap(&mut last, &mut before);
        }
        last
    }
}

impl Scan {
    /// Errors that were found in another way.
    pub fn of(errors: Vec<f64>) -> Self {
        Self { errors, slack: 0.0 }
    }

    /// The point with the largest error, and its size.
    pub fn worst(&self) -> (usize, f64) {
        let sizes = self.errors.iter().map(|error| error.abs()).enumerate();
        sizes.fold((0, 0.0), |worst, here| if here.1 > worst.1 { here } else { worst })
    }

    pub fn sum_of_squares(&self, unit: f64) -> f64 {
        self.errors.iter().map(|error| (error / unit).powi(2)).sum()
    }

    /// The points with the least error and the greatest, from each of `starts` to the next.
    pub fn extremes(&self, starts: &[usize]) -> Vec<usize> {
        let ends = starts.iter().skip(1).copied().chain([self.errors.len()]);
        let mut found = Vec::new();
        for (&start, end) in starts.iter().zip(ends).filter(|(start, end)| *start < end) {
            let order = |a: &usize, b: &usize| self.errors[*a].total_cmp(&self.errors[*b]);
            found.extend((start..end).min_by(order).into_iter().chain((start..end).max_by(order)));
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}
