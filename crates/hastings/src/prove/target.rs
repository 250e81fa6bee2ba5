//! A problem in the form that is modelled: centred, folded, and with its zeros divided out.

use crate::approximation::{Measure, Problem};
use crate::expr::{Expr, Interval, Operator, Parity, Part, Point, centre_and_radius};
use crate::real::{Ball, Dense, Exact, Mag, Real, Rounding, Symbolic, Tracked};
use crate::{Error, Result};

/// Zeros of f, with multiplicity, that an approximation may be asked to share.
const MOST_ZEROS: usize = 100;

/// The error of p against f is that of p / `factor` against `function`.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub problem: Problem,
    /// The variable of everything below is x less this.
    pub origin: Exact,
    pub function: Expr,
    pub measure: Measure,
    /// The error is finite only if p is a multiple of this.
    pub factor: Dense,
    pub zeros: Vec<Exact>,
    pub start: Point,
    pub end: Point,
    /// Set if the error is symmetric, and only x >= 0 is looked at.
    pub fold: Option<Parity>,
    /// The place in the user's interval is then the negative of the place here.
    mirrored: bool,
    /// The precision at which the ends can be told apart, with 64 bits to spare.
    pub bits: u32,
}

impl Target {
    /// `parity` is that of every approximation that will be measured against this target.
    pub fn new(problem: &Problem, origin: &Exact, parity: Option<Parity>) -> Result<Self> {
        let x = Expr::variable().combine(Operator::Add, &origin.clone().into());
        let centred = |formula: &Expr| {
            if origin.is_zero() { formula.clone() } else { formula.substitute(&x) }
        };
        let measure = match &problem.measure {
            Measure::Weighted(weight) => Measure::Weighted(centred(weight)),
            other => other.clone(),
        };
        let interval = problem.interval.shifted(origin);
        let (start, end) = (Point::from(interval.start()), Point::from(interval.end()));
        let size = start.ball(64).mag().max(end.ball(64).mag());
        let mut target = Self {
            problem: problem.clone(),
            origin: origin.clone(),
            function: centred(&problem.function),
            measure,
            factor: Dense::one(),
            zeros: Vec::new(),
            bits: 64 + (size.exponent() - interval.width().mag().exponent()).max(0) as u32,
            start,
            end,
            fold: None,
            mirrored: false,
        };
        if parity.is_some() && parity == target.symmetry() {
            target.fold_about_zero(&interval, parity);
        }
        // Most zeros are at 0, and finding those here saves a first try at covering the interval.
        if target.measure == Measure::Relative && target.reaches_zero() {
            while target.vanishes_at(&target.function, &Exact::ZERO) {
                target.divide_out(&Exact::ZERO)?;
            }
        }
        Ok(target)
    }

    /// The parity of the function, if the weight is symmetric too.
    pub fn symmetry(&self) -> Option<Parity> {
        match &self.measure {
            Measure::Weighted(weight) => weight.parity().and(self.function.parity()),
            _ => self.function.parity(),
        }
    }

    /// The stretches between joins, each with its function and then its weight, if there is one.
    pub fn parts(&self, accuracy: u32) -> Result<Vec<Part>> {
        let mut formulas = vec![self.function.clone()];
        if let Measure::Weighted(weight) = &self.measure {
            formulas.push(weight.clone());
        }
        // Over so short an overlap, no polynomial moves by as much as the models can show.
        let parts = Part::whole(formulas, self.start.clone(), self.end.clone())
            .split(accuracy.max(64) + 64);
        let mut parts = parts.map_err(|at| self.tangled_joins(&at))?;
        // At a zero that has been divided out, the approximation is right.
        parts.retain(|part| {
            let is_zero = |x: &&Exact| {
                self.zeros.contains(x)
                    && self.problem.function.value_at(&(*x + &self.origin), 64).is_zero()
            };
            !part.is_point
                || part.low.symbolic().and_then(Symbolic::rational).filter(is_zero).is_none()
        });
        // The end of a piece belongs to the next, unless it also stands for a point on the other side of 0.
        let end = self
            .problem
            .interval
            .end()
            .combine(Operator::Sub, &self.origin.clone().into())
            .symbolic();
        if self.problem.interval.is_open()
            && (self.fold.is_none() || self.problem.interval.to_f64().0 >= self.origin.to_f64())
        {
            parts.retain(|part| !part.is_point || part.low.symbolic() != end.as_ref());
        }
        Ok(parts)
    }

    /// The function as a ratio of polynomials, if it plainly is one here: a curve in parts may be, on
    /// an interval that holds a single part.
    pub fn as_fraction(&self) -> Option<(Dense, Dense)> {
        if !self.function.is_in_parts() {
            return self.function.as_fraction();
        }
        let function = self.function.with_kinks_as_joins().unwrap_or_else(|| self.function.clone());
        match &(Self { function, ..self.clone() }).parts(0).ok()?[..] {
            [part] => part.formulas[0].as_fraction(),
            _ => None,
        }
    }

    pub fn reaches_zero(&self) -> bool {
        !self.start.ball(64).is_positive() && !self.end.ball(64).is_negative()
    }

    fn fold_about_zero(&mut self, interval: &Interval, parity: Option<Parity>) {
        let (start, end) = (self.start.ball(64), self.end.ball(64));
        if start.is_negative() && end.is_positive() {
            let excess = interval.start().combine(Operator::Add, interval.end());
            let opposite = || Expr::from(Exact::ZERO).combine(Operator::Sub, interval.start());
            if (&end + &start).is_negative() {
                self.end = Point::from(&opposite());
                self.mirrored = true;
            } else if !(end + start).is_positive()
                && !excess.symbolic().is_some_and(|excess| excess.is_zero())
            {
                // The longer side cannot be told.
                self.end = Point::from(&interval.end().combine(Operator::Max, &opposite()));
            }
            self.start = Exact::ZERO.into();
        }
        self.fold = parity;
    }

    /// Requires approximations to vanish once more at `zero`.
    pub fn divide_out(&mut self, zero: &Exact) -> Result<()> {
        let mirror = (self.fold.is_some() && !zero.is_zero()).then(|| -zero);
        for zero in std::iter::once(zero.clone()).chain(mirror) {
            let (above, below) = (zero.numerator(), zero.denominator());
            let line = Expr::variable().combine(Operator::Mul, &below.clone().into());
            let line = if zero.is_zero() {
                Expr::variable()
            } else {
                line.combine(Operator::Sub, &above.clone().into())
            };
            self.function =
                self.function.combine(Operator::Div, &line).with_text(self.problem.function.text());
            if let Measure::Weighted(weight) = &mut self.measure {
                *weight = weight.combine(Operator::Mul, &line).with_text(weight.text());
            }
            self.factor = self.factor.mul(&Dense::new(vec![-above, below]));
            self.zeros.push(zero);
        }
        if self.zeros.iter().filter(|known| *known == zero).count() > MOST_ZEROS / 4 {
            return Err(self.unfollowable_zero(&Real::from_exact(zero, self.bits)));
        } else if self.zeros.len() > MOST_ZEROS {
            let message = format!(
                "{} has more than the limit of {MOST_ZEROS} zeros inside {}",
                self.function, self.problem.interval
            );
            return Err(Error::limit(message)
                .with_help("measure absolute error, or take a shorter interval"));
        }
        Ok(())
    }

    pub fn unfollowable_zero(&self, at: &Real) -> Error {
        let message = format!(
            "{} falls to zero at {} in a way that no polynomial can follow",
            self.function,
            self.place(at)
        );
        Error::bad_input(message)
            .with_help("measure absolute error, or keep the interval clear of that point")
    }

    /// `numerator` without the zeros that it must share with the function.
    pub fn reduce(&self, numerator: &Dense) -> Result<Dense> {
        let mut reduced = numerator.clone();
        for zero in &self.zeros {
            let (quotient, rest) =
                reduced.divide(&Dense::new(vec![-zero.numerator(), zero.denominator()]));
            if !rest.is_zero() {
                let place = self.place(&Real::from_exact(zero, self.bits));
                let message = format!(
                    "the {} error is unbounded at {place}: {} has a zero there that the coefficients do not keep",
                    self.measure, self.function
                );
                return Err(Error::unmet(message).with_help(
                    "measure absolute error, or keep the interval clear of that point",
                ));
            }
            reduced = quotient;
        }
        Ok(reduced)
    }

    pub fn centre_and_radius(&self, bits: u32) -> (Ball, Ball) {
        centre_and_radius(&self.start, &self.end, bits.max(self.bits))
    }

    /// The largest |x|.
    pub fn reach(&self) -> Mag {
        self.start.ball(64).mag().max(self.end.ball(64).mag())
    }

    /// The user's x for a place here, with enough digits to tell places in the interval apart.
    pub fn argument(&self, at: &Real, digits: u32) -> Exact {
        let at = if at.mag().exponent() < -1000 { Exact::ZERO } else { at.to_exact() };
        let x = if self.mirrored { -at } else { at } + &self.origin;
        let width = self.problem.interval.width().mag().exponent();
        let extra = x.log2_floor().map_or(0, |size| (size - width).max(0) * 3 / 10);
        x.round_to_digits(digits + extra as u32, Rounding::Nearest)
    }

    /// A place in words, as in `x = 1.5707963`.
    pub fn place(&self, at: &Real) -> String {
        format!("x = {}", self.argument(at, 8))
    }

    /// Whether a formula, or its limit from within the interval, is zero at a point. Nothing proved
    /// rests on the answer.
    pub(super) fn vanishes_at(&self, formula: &Expr, x: &Exact) -> bool {
        let point = Symbolic::from(x.clone());
        if let Some(value) = formula.exact_at(&point) {
            return value.is_zero();
        }
        let inward = [(&self.end, 1), (&self.start, -1)].into_iter();
        let sides: Vec<i64> = inward
            .filter(|(end, _)| end.symbolic() != Some(&point))
            .map(|(_, side)| side)
            .collect();
        let is_nothing = |bits| {
            let plain = formula.eval_ball(&point.to_ball(bits), bits);
            // A value that is merely too small for any exponent is no zero.
            let underflows = !plain.is_exact() && plain.rad().exponent() < -(1 << 20);
            let limit = || formula.limit_beside(&Tracked::new(point.clone(), bits), &sides);
            let value = if plain.is_finite() { plain } else { limit() };
            !underflows && value.is_finite() && value.contains_zero()
        };
        is_nothing(64) && is_nothing(1500)
    }
}
