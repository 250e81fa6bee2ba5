//! Evaluating an approximation in double precision.

use super::{Approximation, Maps, Piece, Polynomial};
use crate::expr::Expr;
use crate::real::Exact;

/// So many arguments go through Horner's rule together, which keeps the vector unit busy.
const LANES: usize = 16;

/// An approximation with its coefficients rounded to doubles, ready to be evaluated many times.
///
/// It uses Horner's rule, whose roundings are not in the approximation's error figure. Outside the
/// interval, the nearest piece is continued.
#[derive(Clone, Debug)]
pub struct Evaluator {
    /// Where each piece but the first starts.
    joins: Vec<f64>,
    pieces: Vec<Ratio>,
    /// A fit to a basis, which has no polynomial.
    sum: Option<Expr>,
    maps: Option<Maps>,
}

#[derive(Clone, Debug)]
struct Ratio {
    /// The sum of these, so that x less the centre is accurate where it is small.
    center: [f64; 2],
    numerator: Horner,
    denominator: Option<Horner>,
}

/// A polynomial in t or, if all its powers are odd or all are even, in t².
#[derive(Clone, Debug)]
struct Horner {
    /// The highest first.
    coefficients: Vec<f64>,
    in_squares: bool,
    is_odd: bool,
}

impl Horner {
    fn new(polynomial: &Polynomial) -> Self {
        let parity = polynomial.degree() % 2;
        let in_squares = polynomial.powers().iter().all(|power| power % 2 == parity);
        let stride = if in_squares { 2 } else { 1 };
        let mut coefficients = vec![0.0; (polynomial.degree() / stride) as usize + 1];
        for (power, coefficient) in polynomial.terms() {
            coefficients[(power / stride) as usize] = coefficient.to_f64();
        }
        coefficients.reverse();
        Self { coefficients, in_squares, is_odd: in_squares && parity == 1 }
    }

    #[inline(always)]
    fn at<const N: usize>(&self, t: &[f64; N]) -> [f64; N] {
        let variable = if self.in_squares { t.map(|t| t * t) } else { *t };
        let mut sums = [self.coefficients[0]; N];
        for coefficient in &self.coefficients[1..] {
            for lane in 0..N {
                sums[lane] = sums[lane] * variable[lane] + coefficient;
            }
        }
        if self.is_odd { std::array::from_fn(|lane| sums[lane] * t[lane]) } else { sums }
    }
}

impl Ratio {
    fn new(piece: &Piece) -> Self {
        let high = piece.center.to_f64();
        let low = Exact::from_f64(high).map_or(0.0, |high| (&piece.center - high).to_f64());
        let denominator = piece.denominator.as_ref().map(Horner::new);
        Self { center: [high, low], numerator: Horner::new(&piece.numerator), denominator }
    }

    #[inline(always)]
    fn at<const N: usize>(&self, x: &[f64; N]) -> [f64; N] {
        let t = x.map(|x| x - self.center[0] - self.center[1]);
        let above = self.numerator.at(&t);
        let Some(below) = self.denominator.as_ref().map(|below| below.at(&t)) else { return above };
        std::array::from_fn(|lane| above[lane] / below[lane])
    }
}

impl Evaluator {
    /// The value at `x`.
    pub fn eval(&self, x: f64) -> f64 {
        if let Some(sum) = &self.sum {
            return sum.eval_f64(x);
        }
        let pieces =
            |u: f64| self.pieces[self.joins.partition_point(|&join| join <= u)].at(&[u])[0];
        let Some(maps) = &self.maps else { return pieces(x) };
        let v = pieces(maps.x.as_ref().map_or(x, |map| map.eval_f64(x)));
        maps.inverse.as_ref().map_or(v, |inverse| inverse.eval_f64(v))
    }

    /// The value at each of `arguments`.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn eval_slice(&self, arguments: &[f64], values: &mut [f64]) {
        assert_eq!(arguments.len(), values.len(), "the slices differ in length");
        let mut done = 0;
        if let ([only], None, None) = (&self.pieces[..], &self.sum, &self.maps) {
            let blocks = arguments.as_chunks::<LANES>().0;
            blocks.iter().zip(values.as_chunks_mut().0).for_each(|(x, y)| *y = only.at(x));
            done = blocks.len() * LANES;
        }
        arguments[done..].iter().zip(&mut values[done..]).for_each(|(&x, y)| *y = self.eval(x));
    }
}

impl Approximation {
    /// Rounds the coefficients to doubles, once, for any number of evaluations.
    pub fn evaluator(&self) -> Evaluator {
        let joins = self.pieces[1..].iter().map(|piece| piece.interval.to_f64().0).collect();
        let sum = self.combination().map(|sum| sum.to_formula());
        Evaluator {
            joins,
            pieces: self.pieces.iter().map(Ratio::new).collect(),
            sum,
            maps: self.maps().cloned(),
        }
    }

    /// The value at `x`, in double precision. In a loop, use an [`evaluator`](Self::evaluator).
    pub fn eval_f64(&self, x: f64) -> f64 {
        self.evaluator().eval(x)
    }

    /// The value at each of `arguments`, in double precision.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn eval_slice(&self, arguments: &[f64], values: &mut [f64]) {
        self.evaluator().eval_slice(arguments, values);
    }
}
