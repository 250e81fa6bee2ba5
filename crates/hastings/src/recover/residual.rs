//! The difference between a polynomial and its function, to full relative accuracy in `f64`.
//!
//! Every method of fitting gives back a polynomial unchanged. So the distance from a set to its
//! refit is the fit of this residual, and `f64` is enough however many digits the set has.

use std::cell::RefCell;
use std::collections::HashMap;
use std::f64::consts::PI;
use std::rc::Rc;
use std::sync::LazyLock;

use super::formula;
use super::layout::Basis;
use super::library::Target;
use super::set::Set;
use crate::expr::Expr;
use crate::real::vector::dot;
use crate::real::{Exact, Real, horner};

/// Above this relative error, subtracting in `f64` loses nothing that matters.
const COARSE: f64 = 1e-8;
const NODES: usize = 22;
/// No more pieces than this are interpolated: the intervals that would need more are far off.
const MOST_PIECES: f64 = 80.0;
const EXTRA_TERMS: usize = 14;

/// Each Chebyshev polynomial at each node.
static COSINES: LazyLock<[[f64; NODES]; NODES]> = LazyLock::new(|| {
    let cosine =
        |k: usize, node: usize| libm::cos(PI * k as f64 * (node as f64 + 0.5) / NODES as f64);
    std::array::from_fn(|k| std::array::from_fn(|node| cosine(k, node)))
});

/// A target in multiple precision, with the values worked out so far.
pub(super) struct Function<'a> {
    pub target: Target<'a>,
    pub formula: Expr,
    /// Empty if there is no series.
    pub maclaurin: Vec<Exact>,
    bits: u32,
    values: RefCell<HashMap<u64, Option<Real>>>,
}

impl<'a> Function<'a> {
    /// The target, finely enough for this set.
    pub fn new(target: Target<'a>, set: &Set) -> Option<Self> {
        let formula: Expr = target.text().parse().ok()?;
        let bits = precision(set);
        let maclaurin = formula::maclaurin(&formula, set.degree() as usize + EXTRA_TERMS, bits)
            .unwrap_or_default();
        Some(Self { target, formula, maclaurin, bits, values: RefCell::default() })
    }

    pub fn serves(&self, set: &Set) -> bool {
        let long_enough = self.maclaurin.is_empty()
            || self.maclaurin.len() >= set.degree() as usize + EXTRA_TERMS - 4;
        self.bits >= precision(set) && long_enough
    }

    fn at(&self, x: f64) -> Option<Real> {
        let mut values = self.values.borrow_mut();
        values
            .entry(x.to_bits())
            .or_insert_with(|| formula::value(&self.formula, x, self.bits))
            .clone()
    }
}

fn precision(set: &Set) -> u32 {
    let finest = set.terms.iter().map(|term| term.number.bits()).fold(80.0, f64::max);
    (finest.min(400.0) as u32 + 50).next_multiple_of(64)
}

pub(super) struct Residual<'a> {
    pub function: Rc<Function<'a>>,
    /// The monomial coefficients of the polynomial.
    pub polynomial: Vec<f64>,
    precise: Vec<Real>,
    /// The residual's own Maclaurin series, which is used out to `core`.
    pub series: Vec<f64>,
    core: f64,
    /// The width of the pieces on which the residual is interpolated, if it has to be.
    width: Option<f64>,
    /// The middle of the stretch that the pieces may cover.
    centre: f64,
    pieces: RefCell<Vec<(f64, [f64; NODES])>>,
    /// The residual of the Maclaurin polynomial. It is fitted instead when the set's rounding
    /// swamps its error, and would hide the last coefficients even from `f64`.
    pub tail: Option<Box<Self>>,
}

impl<'a> Residual<'a> {
    /// `error` is the relative error to expect on `interval`.
    pub fn new(set: &Set, function: &Rc<Function<'a>>, interval: [f64; 2], error: f64) -> Self {
        let mut exact = set.monomials(&function.maclaurin);
        let mut residual = Self::of(&exact, function, interval, set.symmetric, error, 0.125);
        let (reach, degree) = (interval[0].abs().max(interval[1].abs()), set.degree() as usize);
        let Some(head) = residual.series.get(..=degree).filter(|_| set.basis == Basis::Monomial)
        else {
            return residual;
        };
        let sizes: Vec<f64> = head.iter().map(|term| term.abs()).collect();
        // The first terms are all rounding; so is the whole, if the rest add little to them.
        let rounding =
            horner(&sizes[..=set.terms[set.terms.len() / 2].power as usize], &(reach / 2.0));
        if horner(&sizes, &(reach / 2.0)) < 30.0 * rounding && set.terms.len() >= 4 && error < 1e-4
        {
            set.terms
                .iter()
                .map(|term| term.power as usize)
                .for_each(|power| exact[power].clone_from(&function.maclaurin[power]));
            residual.tail =
                Some(Box::new(Self::of(&exact, function, interval, set.symmetric, 0.0, 1.5)));
        }
        residual
    }

    /// `core` is the most of the interval on which to use the series.
    fn of(
        exact: &[Exact],
        function: &Rc<Function<'a>>,
        [low, high]: [f64; 2],
        symmetric: bool,
        error: f64,
        core: f64,
    ) -> Self {
        let difference = |(power, term): (usize, &Exact)| {
            (exact.get(power).unwrap_or(&Exact::ZERO) - term).to_f64()
        };
        let series: Vec<f64> = function.maclaurin.iter().enumerate().map(difference).collect();
        // The series is trusted while its last terms are negligible.
        let mut core = if series.is_empty() { 0.0 } else { low.abs().max(high.abs()) * core };
        let sizes = |terms: std::ops::Range<usize>, x: f64| {
            terms.map(|k| series[k].abs() * x.powi(k as i32)).sum::<f64>()
        };
        while core > 1e-30
            && sizes(series.len() - 2..series.len(), core) > 1e-12 * sizes(0..series.len(), core)
        {
            core /= 2.0;
        }
        // Pieces end where the shape's argument is a power of two, as domains do.
        let scale = function.target.argument.value.abs();
        let span = if symmetric { high } else { high - low };
        let width =
            (error < COARSE).then(|| libm::exp2(libm::log2(span * scale / 5.0).floor()) / scale);
        Self {
            polynomial: exact.iter().map(Exact::to_f64).collect(),
            precise: exact.iter().map(|term| Real::from_exact(term, function.bits)).collect(),
            function: Rc::clone(function),
            series,
            core,
            width,
            centre: (low + high) / 2.0,
            pieces: RefCell::default(),
            tail: None,
        }
    }

    /// Whether the residual's series serves at `x`.
    pub fn is_in_core(&self, x: f64) -> bool {
        x.abs() < self.core
    }

    /// The polynomial less the function; not a number outside the function's domain.
    pub fn at(&self, x: f64) -> f64 {
        if self.is_in_core(x) {
            return horner(&self.series, &x);
        }
        let is_covered = |width: &f64| (x - self.centre).abs() < width * MOST_PIECES / 2.0;
        let Some(width) = self.width.filter(is_covered) else {
            let difference = |x: f64| horner(&self.polynomial, &x) - self.function.target.at(x);
            // The end of an interval may be a removable singularity, or just outside the domain.
            let value = difference(x);
            return if value.is_finite() { value } else { difference(x * (1.0 - 1e-9)) };
        };
        let middle = ((x / width * (1.0 - 1e-13)).floor() + 0.5) * width;
        let mut pieces = self.pieces.borrow_mut();
        let known = pieces.iter().position(|piece| piece.0 == middle).unwrap_or_else(|| {
            pieces.push((middle, self.interpolate(middle, width / 2.0)));
            pieces.len() - 1
        });
        clenshaw(&pieces[known].1, 2.0 * (x - middle) / width)
    }

    fn interpolate(&self, middle: f64, radius: f64) -> [f64; NODES] {
        let values: [f64; NODES] = std::array::from_fn(|node| {
            let x = middle + radius * COSINES[1][node];
            let point = Real::from_f64(x);
            let polynomial = horner(&self.precise, &point);
            self.function.at(x).map_or(f64::NAN, |value| (polynomial - value).to_f64())
        });
        std::array::from_fn(|k| {
            let sum = dot(&values, &COSINES[k]);
            sum * if k == 0 { 1.0 } else { 2.0 } / NODES as f64
        })
    }

    /// The largest error at a few hundred points, and the largest value of the function.
    pub fn extent(&self, [low, high]: [f64; 2], symmetric: bool) -> (f64, f64) {
        let low = if symmetric { 0.0 } else { low };
        (0..=200).fold((0.0, 0.0), |(error, size): (f64, f64), step| {
            let x = low + (high - low) * libm::sin(PI * f64::from(step) / 400.0).powi(2);
            let residual = self.at(x);
            let own = if residual.is_nan() { f64::INFINITY } else { residual.abs() };
            (error.max(own), size.max((horner(&self.polynomial, &x) - residual).abs()))
        })
    }
}

/// The sum of a Chebyshev series.
fn clenshaw(terms: &[f64], t: f64) -> f64 {
    let (this, last) = terms
        .iter()
        .rev()
        .fold((0.0, 0.0), |(this, last), term| (2.0 * t * this + (term - last), this));
    this - t * last
}
