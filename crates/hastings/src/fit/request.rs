//! What is asked of a fit.

use std::sync::Arc;

use super::data::{self, Data};
use super::space::Fixed;
use super::{degree, pieces};
use crate::approximation::{Approximation, Method, Polynomial, Problem};
use crate::expr::{Expr, Parity};
use crate::format::Format;
use crate::real::{Exact, Mag, Real, Rounding};
use crate::{Error, Result};

const MOST_DIGITS: u32 = 1000;
const MOST_PIECES: u32 = 1000;
const HIGHEST_RATIONAL_DEGREE: u32 = 50;

/// Which terms an approximation has.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// A polynomial with every power up to this.
    Degree(u32),
    /// A polynomial with these powers.
    Powers(Vec<u32>),
    /// A ratio of polynomials of these degrees, the numerator's first.
    Rational(u32, u32),
    /// The polynomial of least degree whose error is at most this.
    MaxError(Exact),
}

/// The point from which the variable is measured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Center {
    /// This number.
    At(Exact),
    /// A short binary fraction near the middle of each piece.
    Middle,
}

/// A fit to be made. Set its options by chaining, then [`run`](Self::run) it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    pub(super) problem: Problem,
    pub(super) shape: Shape,
    pub(super) parity: Option<Parity>,
    pub(super) fixed: Vec<(u32, Expr)>,
    pub(super) method: Method,
    pub(super) digits: Option<u32>,
    pub(super) format: Option<Format>,
    pub(super) pieces: u32,
    pub(super) center: Center,
    pub(super) data: Option<Arc<Data>>,
}

impl Request {
    /// The minimax approximation of this shape.
    pub fn new(problem: Problem, shape: Shape) -> Self {
        let center = Center::At(Exact::ZERO);
        Self {
            problem,
            shape,
            parity: None,
            fixed: Vec::new(),
            method: Method::Minimax,
            digits: None,
            format: None,
            pieces: 1,
            center,
            data: None,
        }
    }

    /// The minimax fit of this shape to a table, which must have two different values of x.
    pub fn from_data(data: Data, shape: Shape) -> Result<Self> {
        let request = Self::new(data.problem()?, shape);
        Ok(Self { data: Some(Arc::new(data)), ..request })
    }

    /// Keeps to odd powers; or for a rational function, to odd powers over even ones.
    pub fn odd(self) -> Self {
        Self { parity: Some(Parity::Odd), ..self }
    }

    /// Keeps to even powers.
    pub fn even(self) -> Self {
        Self { parity: Some(Parity::Even), ..self }
    }

    /// Holds the coefficient of one power at a constant, whether or not the shape has that power.
    pub fn fix(mut self, power: u32, value: impl Into<Expr>) -> Self {
        self.fixed.push((power, value.into()));
        self
    }

    /// Chooses the coefficients by another criterion.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Gives each coefficient to this many correct significant digits. Without it, rounding them
    /// costs under a millionth of the error.
    pub fn digits(self, digits: u32) -> Self {
        Self { digits: Some(digits), ..self }
    }

    /// Makes every coefficient a number of this format.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Splits the interval into this many pieces, whose errors are about equal.
    pub fn pieces(self, pieces: u32) -> Self {
        Self { pieces, ..self }
    }

    /// Takes the powers of x less a constant.
    pub fn center(self, center: Center) -> Self {
        Self { center, ..self }
    }

    /// Finds the coefficients and proves their error.
    pub fn run(&self) -> Result<Approximation> {
        self.validate()?;
        if let Some(data) = &self.data {
            return data::fit(self, data);
        }
        match &self.shape {
            Shape::MaxError(limit) => degree::least(self, limit),
            shape => pieces::fit(self, shape),
        }
    }

    pub(super) fn validate(&self) -> Result<()> {
        let refuse = |message: &str, help: &str| Err(Error::bad_input(message).with_help(help));
        let mut fixed: Vec<u32> = self.fixed.iter().map(|(power, _)| *power).collect();
        fixed.sort_unstable();
        Polynomial::check_powers(&fixed)?;
        self.format.map(Format::checked).transpose()?;
        for (name, count, most) in [
            ("digits", self.digits.unwrap_or(1), MOST_DIGITS),
            ("pieces", self.pieces, MOST_PIECES),
        ] {
            if count == 0 || count > most {
                let message = format!("{count} {name} is outside the limit of 1 to {most}");
                return Err(Error::limit(message)
                    .with_help(format!("ask for at least 1 and at most {most}")));
            }
        }
        if self.fixed.iter().any(|(_, value)| !value.is_constant() || !value.value(64).is_finite())
        {
            return refuse(
                "a fixed coefficient is not a constant",
                "give a number, as in 1=1 or 3=-1/6",
            );
        } else if self.digits.is_some() && self.format.is_some() {
            return refuse(
                "a format already settles the digits",
                "give digits or a format, not both",
            );
        }
        match (&self.shape, self.method) {
            (Shape::Rational(above, below), Method::Minimax | Method::Pade)
                if *above.max(below) > HIGHEST_RATIONAL_DEGREE =>
            {
                let message = format!(
                    "degrees {above}/{below} are above the limit of {HIGHEST_RATIONAL_DEGREE} for a rational function"
                );
                Err(Error::limit(message)
                    .with_help("use lower degrees, with --pieces if they are not accurate enough"))
            }
            (Shape::Rational(..), Method::Minimax | Method::Pade) => Ok(()),
            (Shape::Rational(..), Method::LeastSquares) if self.data.is_some() => Ok(()),
            (Shape::Rational(..), method) => refuse(
                &format!("{method} makes polynomials only"),
                "for a rational function use minimax or pade",
            ),
            (_, Method::Pade) => {
                refuse("pade makes a rational function", "give its degrees, as in --rational 3/2")
            }
            (Shape::MaxError(limit), _) if *limit <= Exact::ZERO => {
                refuse("the largest error allowed must be above zero", "give one such as 1e-6")
            }
            (Shape::MaxError(_), _) => Ok(()),
            (Shape::Degree(0), _) if self.parity == Some(Parity::Odd) => {
                refuse("no odd polynomial has degree 0", "give a degree of 1 or more")
            }
            (Shape::Degree(degree), _) => Polynomial::check_degree(*degree),
            (Shape::Powers(_), _) if self.parity.is_some() => {
                refuse("a list of powers cannot be made odd or even", "list only the powers wanted")
            }
            (Shape::Powers(powers), _) if powers.is_empty() => {
                refuse("there are no powers", "list at least one, as in 1,3,5")
            }
            (Shape::Powers(powers), _) => {
                Polynomial::new(powers.clone(), vec![Exact::ZERO; powers.len()]).map(drop)
            }
        }
    }

    /// The fixed terms by ascending power. An irrational one is taken far beyond the digits printed.
    pub(super) fn fixed_terms(&self) -> Vec<Fixed> {
        let term = |(power, value): &(u32, Expr)| {
            let exact = value.to_exact();
            let whole = exact.as_ref().is_some_and(|value| value.decimal_places().is_some());
            let value = exact.unwrap_or_else(|| {
                value.value(1024 + 4 * self.digits.unwrap_or(0)).mid().to_exact()
            });
            Fixed { power: *power, value, whole }
        };
        let mut terms: Vec<Fixed> = self.fixed.iter().map(term).collect();
        terms.sort_by_key(|term| term.power);
        terms
    }

    /// The error that printing may cost when the fit has none of its own, for a function of this size.
    pub(super) fn nominal_error(&self, scale: Mag) -> Mag {
        let plenty = scale.scaled(-44);
        match &self.shape {
            Shape::MaxError(limit) => plenty.min(Real::from_exact(limit, 64).mag()),
            _ => plenty,
        }
    }

    /// An exact coefficient as it is printed: whole if its digits end.
    pub(super) fn round_exact(&self, value: &Exact) -> Exact {
        let needed = match (&self.shape, value.log10_floor()) {
            (Shape::MaxError(limit), Some(size)) => {
                (size - limit.log10_floor().unwrap_or(0) + 10).clamp(20, 2000) as u32
            }
            _ => 20,
        };
        match (self.digits, value.decimal_places()) {
            (None, Some(_)) => value.clone(),
            (digits, _) => value.round_to_digits(digits.unwrap_or(needed), Rounding::Nearest),
        }
    }
}
