//! Proved enclosures of the largest error of given coefficients.
//!
//! The function is evaluated once, into Taylor models with rigorous remainders that cover the
//! interval. The error of any coefficients is then read from those.

mod cover;
mod curve;
mod local;
mod patch;
mod residual;
mod stretch;
mod target;
mod trouble;
mod wave;

pub use curve::error_curve;
pub(crate) use patch::{Cover, Patch};
pub(crate) use residual::{Fault, Residual, chebyshev_points};
pub(crate) use target::Target;

use crate::approximation::{ErrorBound, Known, Polynomial, Problem};
use crate::expr::Parity;
use crate::real::{Ball, Dense, Exact, Mag, Real};
use crate::{Error, Result};

/// The models are this many bits finer than the error that they measure.
pub(crate) const MARGIN: u32 = 27;
/// The limit on the accuracy of the models, in bits: errors down to about 1e-1200 of the function.
pub(crate) const MOST_ACCURACY: u32 = 4096;

/// The largest error of `numerator`, or of `numerator` / `denominator`, in exact arithmetic.
///
/// ```
/// use hastings::approximation::{Polynomial, Problem};
///
/// let line = Polynomial::new(vec![1], vec!["1".parse()?])?;
/// let error = hastings::prove::largest_error(&Problem::parse("sin(x)", "0:0.1")?, &line, None)?;
/// assert_eq!(format!("{error:.3}"), "1.67e-4 (proved)");
/// # Ok::<(), hastings::Error>(())
/// ```
pub fn largest_error(
    problem: &Problem,
    numerator: &Polynomial,
    denominator: Option<&Polynomial>,
) -> Result<ErrorBound> {
    Prover::new(problem, &Exact::ZERO, parity(numerator, denominator))?
        .largest_error(numerator, denominator)
}

/// The symmetry of an approximation.
pub(crate) fn parity(numerator: &Polynomial, denominator: Option<&Polynomial>) -> Option<Parity> {
    let of = |polynomial: &Polynomial| {
        Parity::of_powers(
            polynomial
                .terms()
                .filter(|(_, coefficient)| !coefficient.is_zero())
                .map(|(power, _)| power as usize),
        )
    };
    Some(of(numerator)?.times(denominator.map_or(Some(Parity::Even), of)?))
}

/// The models of one problem, kept for measuring many candidates.
#[derive(Clone, Debug)]
pub(crate) struct Prover {
    pub target: Target,
    cover: Option<Cover>,
}

impl Prover {
    /// For polynomials in x - `origin`. If they all have one `parity`, half the work may be saved.
    pub fn new(problem: &Problem, origin: &Exact, parity: Option<Parity>) -> Result<Self> {
        Ok(Self { target: Target::new(problem, origin, parity)?, cover: None })
    }

    /// Models that are good to at least `accuracy` bits, with the target that they model.
    pub fn cover(&mut self, accuracy: u32, degree: usize) -> Result<(&Target, &Cover)> {
        let cover = match self.cover.take().filter(|cover| cover.accuracy >= accuracy) {
            Some(cover) => cover,
            None => Cover::new(&mut self.target, accuracy, degree)?,
        };
        Ok((&self.target, self.cover.insert(cover)))
    }

    /// The error of exact coefficients, read from models of at least `accuracy` bits.
    pub fn residual(
        &mut self,
        numerator: &Dense,
        denominator: Option<&Dense>,
        accuracy: u32,
    ) -> Result<Residual> {
        let (target, cover) = self.cover(accuracy, numerator.degree())?;
        let numerator = target.reduce(numerator)?;
        let least =
            cover.patches.iter().map(|patch| patch.negligible).fold(Mag::INFINITY, Mag::min);
        let reach = target.reach();
        let size = numerator
            .to_balls(64)
            .iter()
            .rev()
            .fold(Mag::ZERO, |sum, term| sum * reach + term.mag());
        let cancelled =
            if least.is_zero() { 2 * i64::from(cover.accuracy) } else { (size / least).exponent() };
        let mut bits = cancelled.clamp(cover.accuracy.into(), 1 << 20) as u32 + 24;
        let Some(denominator) = denominator else {
            return Ok(Residual::of_polynomial(cover, &numerator.to_balls(bits)));
        };
        loop {
            match Residual::of_rational(
                cover,
                &numerator.to_balls(bits),
                &denominator.to_balls(bits),
            ) {
                Ok(residual) => return Ok(residual),
                Err(Fault::Precision) if bits < 8 * MOST_ACCURACY => bits *= 2,
                Err(Fault::Precision) => {
                    return Err(Error::limit(
                        "the denominator cancels beyond the limit of 30,000 bits",
                    )
                    .with_help("check its coefficients"));
                }
                Err(Fault::Pole(at)) => return Err(target.pole_in_denominator(&at)),
            }
        }
    }

    /// Whether the approximation is the function itself, by algebra.
    fn is_exact(&self, numerator: &Dense, denominator: Option<&Dense>) -> bool {
        self.target.as_fraction().is_some_and(|(above, below)| {
            numerator.mul(&below)
                == above.mul(&self.target.factor).mul(denominator.unwrap_or(&Dense::one()))
        })
    }

    pub fn largest_error(
        &mut self,
        numerator: &Polynomial,
        denominator: Option<&Polynomial>,
    ) -> Result<ErrorBound> {
        if self.target.fold.is_some()
            && self.target.fold != parity(numerator, denominator)
            && !numerator.to_dense().is_zero()
        {
            *self = Self::new(&self.target.problem, &self.target.origin, None)?;
        }
        let (numerator, denominator) =
            (numerator.to_dense(), denominator.map(Polynomial::to_dense));
        if denominator.as_ref().is_some_and(Dense::is_zero) {
            return Err(Error::bad_input("the denominator is zero")
                .with_help("give it a coefficient that is not"));
        }
        // An error too small to be seen this far down is taken for an identity in disguise.
        let longest = numerator.coefficients().iter().map(Exact::size).max().unwrap_or(0);
        let deepest =
            (256 + longest + u64::from(self.target.bits) * (numerator.degree() as u64 + 1) / 16)
                .min(MOST_ACCURACY.into()) as u32;
        let mut accuracy = self.cover.as_ref().map_or(MARGIN + 30, |cover| cover.accuracy);
        loop {
            let peak = self.residual(&numerator, denominator.as_ref(), accuracy)?.peak();
            let exact = peak.lower.is_zero() && self.is_exact(&numerator, denominator.as_ref());
            let (target, cover) = self.cover(accuracy, 0)?;
            let looseness = peak.upper.sub_down(peak.lower) / peak.lower;
            if exact
                || looseness.exponent() < -22
                || accuracy
                    >= if peak.lower.is_zero() {
                        deepest
                    } else {
                        (deepest + 64).min(MOST_ACCURACY)
                    }
            {
                let known = if cover.gap.is_some() { Known::Sampled } else { Known::Proved };
                let [lower, upper] =
                    [peak.lower, peak.upper].map(|size| if exact { Mag::ZERO } else { size });
                return Ok(ErrorBound::new(
                    &figure(lower, false)?,
                    &figure(upper, true)?,
                    target.argument(&peak.at, 10),
                    known,
                ));
            }
            let missing = if looseness.is_finite() {
                (looseness.exponent() + 28).max(8) as u32
            } else {
                accuracy
            };
            accuracy = (accuracy + missing).min(MOST_ACCURACY);
        }
    }

    /// Why the error is only sampled, if it is.
    pub fn doubt(&self) -> Option<String> {
        let place = self.target.place(self.cover.as_ref()?.gap.as_ref()?);
        Some(format!(
            "the error is sampled, not proved: {} could not be enclosed within about 1e-30 of {place}, where it seems to have a limit",
            self.target.function
        ))
    }
}

/// A bound as an exact number of printable size, if need be moved up or down to make it so.
pub(crate) fn figure(size: Mag, upper: bool) -> Result<Exact> {
    const RANGE: i64 = 1 << 15;
    match size.exponent() {
        _ if size.is_zero() => Ok(Exact::ZERO),
        RANGE.. => Err(Error::limit("the error is beyond the limit of 1e9000")
            .with_help("check the coefficients and their powers")),
        exponent if exponent < -RANGE => {
            Ok(if upper { Exact::power_of_two(-RANGE) } else { Exact::ZERO })
        }
        _ => Ok(Real::from(size).to_exact()),
    }
}

/// The coefficients of p(x + `by`).
pub(crate) fn shifted(coefficients: &[Ball], by: &Ball) -> Vec<Ball> {
    local::Local::expand(coefficients, by, &Ball::from(1), Mag::ZERO).terms
}
