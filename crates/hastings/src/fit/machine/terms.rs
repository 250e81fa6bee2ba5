//! The terms whose coefficients are sought, and their error at sample points.

use crate::approximation::Polynomial;
use crate::format::Format;
use crate::real::{Exact, Real};
use crate::{Error, Result};

/// One term of a polynomial, or of a rational function.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub power: u32,
    pub in_denominator: bool,
    /// The best real coefficient.
    pub ideal: Exact,
    /// The numbers that the coefficient may be, or `None` if it stays as it is.
    pub format: Option<Format>,
}

/// A point at which the error is `weight (p/q - value)`.
#[derive(Clone)]
pub(crate) struct Sample {
    pub x: Real,
    pub value: Real,
    pub weight: Real,
}

/// A point at which the numerator must vanish, with this many derivatives besides; or at which the
/// approximation must have another `value`.
#[derive(Clone, Debug)]
pub(crate) struct Zero {
    pub x: Exact,
    pub derivative: u32,
    pub value: Exact,
}

/// A sample with the power of x that each term needs.
#[derive(Clone)]
pub(crate) struct Node {
    pub sample: Sample,
    powers: Vec<Real>,
}

/// A quantity that is linear in the coefficients, or is taken to be near given ones.
pub(crate) struct Linear {
    pub value: Real,
    pub gradient: Vec<Real>,
}

/// What is to be approximated.
pub(crate) trait Curve {
    /// Points in ascending order that show the shape of the error of the ideal coefficients.
    fn grid(&mut self, terms: &[Term]) -> Vec<Sample>;

    /// The points at which the error of these coefficients may be largest; `None` if it has a pole.
    fn peaks(&mut self, terms: &[Term], coefficients: &[Exact]) -> Option<Vec<Sample>>;
}

/// The terms of a fit. The `fixed` powers of the numerator are rounded, with a note, and then
/// held; so is the lowest term of the denominator, which sets the scale.
pub(crate) fn terms_of(
    numerator: &Polynomial,
    denominator: Option<&Polynomial>,
    fixed: &[u32],
    format: Format,
    notes: &mut Vec<String>,
) -> Result<Vec<Term>> {
    let unit = denominator.and_then(|part| part.terms().find(|(_, value)| !value.is_zero()));
    let below = denominator.into_iter().flat_map(Polynomial::terms).map(|term| (term, true));
    let mut terms = Vec::new();
    for ((power, ideal), in_denominator) in numerator.terms().map(|term| (term, false)).chain(below)
    {
        let mut term = Term { power, in_denominator, ideal: ideal.clone(), format: Some(format) };
        if in_denominator && unit.is_some_and(|unit| unit.0 == power) {
            term = Term { ideal: term.nearest(ideal), format: None, ..term };
        } else if !in_denominator && fixed.contains(&power) {
            let rounded = format.round(ideal).ok_or_else(|| {
                Error::bad_input(format!(
                    "the fixed coefficient of x^{power} is too large for {format}"
                ))
                .with_help("take a wider format, or rescale the function")
            })?;
            if rounded != *ideal {
                notes.push(format!("the fixed coefficient of x^{power} is rounded to {format}"));
            }
            term = Term { ideal: rounded, format: None, ..term };
        }
        terms.push(term);
    }
    Ok(terms)
}

/// The numerator with these coefficients, and the denominator if there is one.
pub(crate) fn polynomials(
    terms: &[Term],
    coefficients: &[Exact],
) -> (Polynomial, Option<Polynomial>) {
    let [numerator, denominator] = [false, true].map(|below| {
        let own = terms.iter().zip(coefficients).filter(|(term, _)| term.in_denominator == below);
        let (powers, values) = own.map(|(term, value)| (term.power, value.clone())).unzip();
        Polynomial::new(powers, values).expect("the powers are those of a polynomial")
    });
    (numerator, Some(denominator).filter(|part| !part.powers().is_empty()))
}

impl Term {
    /// The nearest coefficient that this term may have.
    pub fn nearest(&self, value: &Exact) -> Exact {
        let Some(format) = self.format else { return self.ideal.clone() };
        let clamped = || format.largest().map(|largest| largest * Exact::from(value.signum()));
        format.round(value).or_else(clamped).unwrap_or_default()
    }
}

impl Zero {
    /// What a coefficient of 1 in `term` adds to the derivative that must vanish.
    pub(super) fn share(&self, term: &Term) -> Exact {
        if term.in_denominator {
            return -(self.x.powi(term.power.into()) * &self.value);
        } else if term.power < self.derivative {
            return Exact::ZERO;
        }
        let left = term.power - self.derivative;
        (left + 1..=term.power)
            .fold(self.x.powi(left.into()), |product, n| product * Exact::from(n))
    }

    pub(super) fn miss(&self, terms: &[Term], coefficients: &[Exact]) -> Exact {
        let sum: Exact =
            terms.iter().zip(coefficients).map(|(term, value)| self.share(term) * value).sum();
        if terms.iter().any(|term| term.in_denominator) { sum } else { sum - &self.value }
    }
}

impl Node {
    pub fn new(sample: Sample, terms: &[Term]) -> Self {
        let mut powers: Vec<Real> = Vec::with_capacity(terms.len());
        for (index, term) in terms.iter().enumerate() {
            let before = index.checked_sub(1).filter(|&before| terms[before].power <= term.power);
            powers.push(match before {
                Some(before) => &powers[before] * sample.x.powi(term.power - terms[before].power),
                None => sample.x.powi(term.power),
            });
        }
        Self { sample, powers }
    }

    /// The numerator, and the denominator if there is one.
    fn sums(&self, terms: &[Term], coefficients: &[Real]) -> (Real, Option<Real>) {
        let mut sums = [None, None];
        for ((term, coefficient), power) in terms.iter().zip(coefficients).zip(&self.powers) {
            let (sum, product) = (&mut sums[usize::from(term.in_denominator)], coefficient * power);
            *sum = Some(match sum.take() {
                Some(sum) => sum + product,
                None => product,
            });
        }
        let [numerator, denominator] = sums;
        (numerator.unwrap_or(Real::ZERO), denominator)
    }

    /// The value of the approximation, and whether its denominator is negative.
    pub fn ratio(&self, terms: &[Term], coefficients: &[Real]) -> (Real, bool) {
        match self.sums(terms, coefficients) {
            (numerator, Some(denominator)) => (numerator / &denominator, denominator.is_negative()),
            (numerator, None) => (numerator, false),
        }
    }

    pub fn error(&self, terms: &[Term], coefficients: &[Real]) -> Real {
        (self.ratio(terms, coefficients).0 - &self.sample.value) * &self.sample.weight
    }

    /// The error near the coefficients `centre`; exactly so for a polynomial.
    pub fn linear_error(&self, terms: &[Term], centre: &[Real]) -> Linear {
        let (mut ratio, denominator) = self.sums(terms, centre);
        let mut above = self.sample.weight.clone();
        if let Some(denominator) = denominator {
            (ratio, above) = (ratio / &denominator, above / denominator);
        }
        let below = -(&above * &ratio);
        let slope =
            |(term, power): (&Term, _)| if term.in_denominator { &below } else { &above } * power;
        let value = (ratio - &self.sample.value) * &self.sample.weight;
        Linear { value, gradient: terms.iter().zip(&self.powers).map(slope).collect() }
    }

    /// The relative change of the denominator from its value with the coefficients `centre`.
    pub fn drift(&self, terms: &[Term], centre: &[Real]) -> Option<Linear> {
        let denominator = self.sums(terms, centre).1?;
        let slope = |(term, power): (&Term, &Real)| match term.in_denominator {
            true => power / &denominator,
            false => Real::ZERO,
        };
        Some(Linear {
            value: Real::ZERO,
            gradient: terms.iter().zip(&self.powers).map(slope).collect(),
        })
    }
}
