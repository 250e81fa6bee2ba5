//! Quick fits to weighted points, by least squares in pairs of doubles.
//!
//! A search makes thousands of these and proves only the finished program, so none is proved. At
//! Chebyshev's points, least squares is near the best; reweighting (Lawson) brings it nearer.

use std::cell::RefCell;
use std::collections::HashMap;
use std::f64::consts::PI;

use crate::real::Double;

/// The most terms of any polynomial.
pub(super) const MOST_TERMS: usize = 30;
/// Reweighting lessens the largest error of a least-squares fit by about this factor at most.
const GAIN_OF_REWEIGHTING: f64 = 1.8;

/// Points from `low` to `high` that crowd toward both ends, and include them.
pub(super) fn nodes([low, high]: [f64; 2], count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |n| {
        let share = 0.5 - 0.5 * libm::cos(PI * n as f64 / (count - 1) as f64);
        (low * (1.0 - share) + high * share).clamp(low, high)
    })
}

#[derive(Clone, Copy)]
pub(super) struct Point {
    /// The variable, of magnitude up to about 1.
    pub z: Double,
    pub y: Double,
    /// What an error here is multiplied by.
    pub weight: f64,
    /// How much more than that it counts in a fit, at a point that is to be met exactly.
    pub stress: f64,
}

fn dot(a: &[Double], b: &[Double]) -> Double {
    a.iter().zip(b).fold(Double::default(), |sum, (&a, &b)| sum + a * b)
}

/// Columns made orthogonal one at a time (modified Gram-Schmidt), and what they leave of a target.
pub(super) struct LeastSquares {
    /// Each column, its square length, its multiples of the earlier ones, and the target's of it.
    columns: Vec<(Vec<Double>, Double, Vec<Double>, Double)>,
    rest: Vec<Double>,
}

impl LeastSquares {
    pub fn new(target: Vec<Double>) -> Self {
        Self { columns: Vec::new(), rest: target }
    }

    /// Takes the best multiple of `column` from `from`, and gives it.
    fn project(from: &mut [Double], column: &[Double], length: Double) -> Double {
        let share =
            if length.high > 0.0 { dot(column, from).over(length) } else { Double::default() };
        from.iter_mut().zip(column).for_each(|(own, &part)| *own = *own + -(share * part));
        share
    }

    pub fn push(&mut self, mut column: Vec<Double>) {
        let before = dot(&column, &column).high;
        let shares = self
            .columns
            .iter()
            .map(|(earlier, length, ..)| Self::project(&mut column, earlier, *length));
        let shares = shares.collect();
        // A column that the others explain to their last digits gets no coefficient.
        let length = Some(dot(&column, &column))
            .filter(|length| length.high > before * 1e-56)
            .unwrap_or_default();
        let share = Self::project(&mut self.rest, &column, length);
        self.columns.push((column, length, shares, share));
    }

    /// The coefficients. The last column's is rounded first, and each earlier one makes up for those
    /// rounded before it (Babai).
    pub fn solve(&self, round: impl Fn(usize, Double) -> Double) -> Vec<Double> {
        let mut solution = vec![Double::default(); self.columns.len()];
        for (n, &(.., share)) in self.columns.iter().enumerate().rev() {
            let later = self.columns.iter().zip(&solution).skip(n + 1);
            solution[n] = round(n, later.fold(share, |sum, (column, &c)| sum + -(column.2[n] * c)));
        }
        solution
    }
}

/// The nearest number of so many significant bits, up to 53.
pub(super) fn rounded(x: Double, digits: i32) -> Double {
    let (fraction, exponent) = libm::frexp(x.high);
    libm::ldexp(libm::ldexp(fraction, digits).round(), exponent - digits).into()
}

/// Lawson's step: each point's share of the weight grows with its error.
pub(super) fn reweight(shares: &mut [f64], errors: &[f64]) {
    let worst = errors.iter().fold(f64::MIN_POSITIVE, |worst, error| worst.max(error.abs()));
    shares.iter_mut().zip(errors).for_each(|(share, error)| *share *= error.abs() / worst + 0.02);
    let most = shares.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    shares.iter_mut().for_each(|share| *share /= most);
}

pub(super) fn largest(errors: impl IntoIterator<Item = f64>) -> f64 {
    errors.into_iter().fold(0.0, |worst, error| {
        if error.is_nan() { f64::INFINITY } else { worst.max(error.abs()) }
    })
}

/// Coefficients, lowest first, and their largest weighted error.
pub(super) type Fitted = (Vec<Double>, f64);

/// The polynomials of each length that fit some points.
pub(super) struct Series {
    pub points: Vec<Point>,
    /// The lowest power. The coefficients below it are zero.
    pub first: usize,
    /// Whether fits are reweighted, which is worth its time only for a lone polynomial.
    is_polished: bool,
    growth: RefCell<(LeastSquares, Vec<f64>)>,
    fitted: RefCell<HashMap<(usize, i32, usize), Fitted>>,
}

impl Series {
    pub fn new(points: Vec<Point>, first: usize, is_polished: bool) -> Self {
        let target =
            points.iter().map(|point| point.y * (point.weight * point.stress).into()).collect();
        let growth = RefCell::new((LeastSquares::new(target), Vec::new()));
        Self { points, first, is_polished, growth, fitted: RefCell::default() }
    }

    fn column(&self, power: usize, factors: impl Iterator<Item = f64>) -> Vec<Double> {
        let entry = |(point, factor): (&Point, f64)| {
            (0..power).fold(Double::from(point.weight * point.stress * factor), |product, _| {
                product * point.z
            })
        };
        self.points.iter().zip(factors).map(entry).collect()
    }

    /// The largest error of the least-squares fit with so many terms, whose coefficients are real.
    pub fn error(&self, terms: usize) -> f64 {
        let (squares, errors) = &mut *self.growth.borrow_mut();
        while errors.len() <= terms {
            if errors.len() > self.first {
                squares.push(self.column(errors.len() - 1, std::iter::repeat(1.0)));
            }
            errors.push(largest(
                squares.rest.iter().zip(&self.points).map(|(rest, point)| rest.high / point.stress),
            ));
        }
        errors[terms]
    }

    /// The fewest terms, up to `most`, with which a fit might come within `tolerance`.
    pub fn least_terms(&self, tolerance: f64, most: usize) -> Option<usize> {
        let hope = tolerance * if self.is_polished { GAIN_OF_REWEIGHTING } else { 1.0 };
        (1..=most).find(|&terms| self.error(terms) <= hope)
    }

    /// The shortest fit within `tolerance` whose coefficients have `digits` bits, or the first
    /// `pairs` of them twice that.
    pub fn within(
        &self,
        tolerance: f64,
        most: usize,
        digits: i32,
        pairs: usize,
    ) -> Option<Vec<Double>> {
        let least = self.least_terms(tolerance, most)?;
        let mut fits = (least..=most.min(least + 3)).map(|terms| self.fit(terms, digits, pairs));
        Some(fits.find(|(_, error)| *error <= tolerance)?.0)
    }

    pub fn fit(&self, terms: usize, digits: i32, pairs: usize) -> Fitted {
        let work_out = || {
            let rounds = if self.is_polished { (800 / (terms * terms)).clamp(5, 40) } else { 1 };
            let mut shares = vec![1.0_f64; self.points.len()];
            let mut best: Fitted = (vec![Double::default(); terms], f64::INFINITY);
            for _ in 0..rounds {
                let factors = || shares.iter().map(|share| share.sqrt());
                let target = self
                    .column(0, factors())
                    .into_iter()
                    .zip(&self.points)
                    .map(|(w, point)| w * point.y);
                let mut squares = LeastSquares::new(target.collect());
                (self.first..terms)
                    .rev()
                    .for_each(|power| squares.push(self.column(power, factors())));
                let solution = |round: &dyn Fn(usize, Double) -> Double| {
                    let mut coefficients = squares.solve(|n, c| round(terms - 1 - n, c));
                    coefficients.resize(terms, Double::default());
                    coefficients.reverse();
                    let error = |point: &Point| {
                        (point.z.horner(&coefficients) + -point.y).high * point.weight
                    };
                    let errors: Vec<f64> = self.points.iter().map(error).collect();
                    (coefficients, errors)
                };
                let (coefficients, errors) = solution(&|power, c| {
                    let high = rounded(c, digits);
                    if power < pairs { high + rounded(c + -high, digits) } else { high }
                });
                if largest(errors.iter().copied()) < best.1 {
                    best = (coefficients, largest(errors));
                }
                if self.is_polished {
                    let errors = solution(&|_, c| c).1;
                    let stressed: Vec<f64> = errors
                        .iter()
                        .zip(&self.points)
                        .map(|(e, point)| e * point.stress)
                        .collect();
                    reweight(&mut shares, &stressed);
                }
            }
            best
        };
        self.fitted.borrow_mut().entry((terms, digits, pairs)).or_insert_with(work_out).clone()
    }
}
