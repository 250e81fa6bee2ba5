//! What is asked of a fit.

use std::sync::Arc;

use super::data::Data;
use super::powers_up_to;
use super::space::Fixed;
use crate::approximation::{Combination, Method, Polynomial, Problem};
use crate::expr::{Expr, Interval, Parity};
use crate::format::Format;
use crate::real::{Exact, Mag, Real, Rounding};
use crate::{Error, Result};

const MOST_DIGITS: u32 = 1000;
const MOST_PIECES: u32 = 1000;
const MOST_EXACT_POINTS: usize = 20;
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
    /// A sum of these formulas, each times a coefficient.
    Basis(Vec<Expr>),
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
    pub(super) fixed_below: Vec<(u32, Expr)>,
    pub(super) exact: Vec<Expr>,
    pub(super) may_be_rational: bool,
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
            fixed_below: Vec::new(),
            exact: Vec::new(),
            may_be_rational: false,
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

    /// Holds a coefficient of a rational function's denominator. Unless one is held at a value other
    /// than zero, the denominator's lowest term is 1.
    pub fn fix_denominator(mut self, power: u32, value: impl Into<Expr>) -> Self {
        self.fixed_below.push((power, value.into()));
        self
    }

    /// Makes the approximation equal to the function at a constant `x`.
    pub fn exact_at(mut self, x: impl Into<Expr>) -> Self {
        self.exact.push(x.into());
        self
    }

    /// Lets [`Shape::MaxError`] choose a rational function, if that has fewer coefficients.
    pub fn or_rational(self) -> Self {
        Self { may_be_rational: true, ..self }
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

    /// The request for one piece. A point to be held goes to the piece that code would use there.
    pub(super) fn on(&self, interval: Interval) -> Self {
        let (whole, place) = (&self.problem.interval, |x: &Expr| x.value(256).mid().clone());
        let is_own = |x: &&Expr| {
            (interval.start() == whole.start() || place(interval.start()) <= place(x))
                && (interval.end() == whole.end() || place(x) < place(interval.end()))
        };
        let exact = self.exact.iter().filter(is_own).cloned().collect();
        let interval = if interval.end() != whole.end() || whole.is_open() {
            interval.without_end()
        } else {
            interval
        };
        Self { problem: Problem { interval, ..self.problem.clone() }, exact, ..self.clone() }
    }

    /// Refuses options that do not go with a basis, with held points or with a free choice of type.
    fn validate_conditions(&self) -> Result<()> {
        let (is_basis, is_minimax) =
            (matches!(self.shape, Shape::Basis(_)), self.method == Method::Minimax);
        let (has_points, has_below) = (!self.exact.is_empty(), !self.fixed_below.is_empty());
        let is_plain = self.parity.is_none()
            && self.fixed.is_empty()
            && self.pieces == 1
            && self.center == Center::At(Exact::ZERO);
        let faults = [
            (
                self.data.is_some() && (is_basis || has_points || has_below),
                "--basis, --exact and a fixed denominator need a formula, not a table",
                "leave that option out, or fit a formula",
            ),
            (
                self.exact.iter().any(|x| !x.is_constant() || !x.value(64).is_finite()),
                "a point of --exact is not a constant",
                "give numbers, as in --exact 0,pi/2",
            ),
            (
                has_points && matches!(self.method, Method::Taylor | Method::Pade),
                "a series is exact at its centre, and can be held nowhere else",
                "leave out --exact, or use minimax",
            ),
            (
                has_below && !(is_minimax && matches!(self.shape, Shape::Rational(..))),
                "only a minimax rational function has a denominator whose terms can be fixed",
                "give its degrees, as in --rational 3/2",
            ),
            (
                self.may_be_rational && !(is_minimax && matches!(self.shape, Shape::MaxError(_))),
                "the degrees of a rational function are chosen by minimax, to meet a largest error",
                "give one, as in --max-error 1e-6; or give the degrees, as in --rational 3/2",
            ),
            (
                is_basis && !(is_minimax && is_plain),
                "--basis cannot be used with --odd, --even, --fix, --pieces, --center or --method",
                "write the terms that you want into the basis, and subtract fixed ones from the function",
            ),
            (
                is_basis && has_points && self.format.is_some(),
                "with --basis, coefficients in a format cannot hold the points of --exact",
                "leave out one of them",
            ),
        ];
        if let Some((_, message, help)) = faults.into_iter().find(|fault| fault.0) {
            return Err(Error::bad_input(message).with_help(help));
        } else if self.exact.len() > MOST_EXACT_POINTS {
            let message = format!("--exact has more than the limit of {MOST_EXACT_POINTS} points");
            return Err(Error::limit(message).with_help("hold fewer points"));
        }
        Ok(())
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.validate_conditions()?;
        let refuse = |message: &str, help: &str| Err(Error::bad_input(message).with_help(help));
        let mut highest_fixed = 0;
        for terms in [&self.fixed, &self.fixed_below] {
            let mut fixed: Vec<u32> = terms.iter().map(|(power, _)| *power).collect();
            fixed.sort_unstable();
            Polynomial::check_powers(&fixed)?;
            highest_fixed = fixed.into_iter().fold(highest_fixed, u32::max);
        }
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
        if self
            .fixed
            .iter()
            .chain(&self.fixed_below)
            .any(|(_, value)| !value.is_constant() || !value.value(64).is_finite())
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
                if highest_fixed.max(*above.max(below)) > HIGHEST_RATIONAL_DEGREE =>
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
            (Shape::Basis(basis), _)
                if !(1..=Combination::MOST_FORMULAS).contains(&basis.len()) =>
            {
                let most = Combination::MOST_FORMULAS;
                Err(Error::limit(format!(
                    "a basis of {} formulas is outside the limit of 1 to {most}",
                    basis.len()
                ))
                .with_help("list them like 1,x,sqrt(x)"))
            }
            (Shape::MaxError(_) | Shape::Basis(_), _) => Ok(()),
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

    /// The powers of a polynomial shape, fixed ones included.
    pub(super) fn listed(&self, shape: &Shape) -> Vec<u32> {
        let mut powers = match shape {
            Shape::Powers(powers) => powers.clone(),
            Shape::Degree(degree) | Shape::Rational(degree, _) => {
                powers_up_to(*degree, self.parity)
            }
            Shape::MaxError(_) | Shape::Basis(_) => Vec::new(),
        };
        powers.extend(self.fixed.iter().map(|(power, _)| *power));
        powers.sort_unstable();
        powers.dedup();
        powers
    }

    /// The fixed terms by ascending power. An irrational one is taken far beyond the digits printed.
    pub(super) fn fixed_terms(&self) -> Vec<Fixed> {
        self.sorted(&self.fixed)
    }

    pub(super) fn fixed_denominator(&self) -> Vec<Fixed> {
        self.sorted(&self.fixed_below)
    }

    fn sorted(&self, fixed: &[(u32, Expr)]) -> Vec<Fixed> {
        let term = |(power, value): &(u32, Expr)| {
            let exact = value.to_exact();
            let whole = exact.as_ref().is_some_and(|value| value.decimal_places().is_some());
            let value = exact.unwrap_or_else(|| {
                value.value(1024 + 4 * self.digits.unwrap_or(0)).mid().to_exact()
            });
            Fixed { power: *power, value, whole }
        };
        let mut terms: Vec<Fixed> = fixed.iter().map(term).collect();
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
