//! Taylor models: power series of balls with a rigorous remainder.
//!
//! Each operation finds its coefficients by the usual recurrence, then bounds the remainder from
//! the terms that the recurrence left unmatched. The bound therefore stays tight almost up to the
//! radius of convergence.

use super::{Ball, Mag, Span, Tracked};

/// A function of t on [-1, 1], as (Σ a(k) t^k + h t^n) / t^`pole`.
///
/// For each t there are values a(k) in the n balls `terms`, and an h with |h| <= `tail`, for which
/// this is exact. As the remainder has the factor t^n, a zero at t = 0 can be divided out.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub terms: Vec<Tracked>,
    pub tail: Mag,
    /// The order of the pole at t = 0. It is nonzero only between operations that may cancel it.
    pub pole: usize,
}

/// The values of t for which a model must hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sides {
    Both,
    /// Only t >= 0, where |t| is smooth.
    Right,
}

/// Σ a(i) b(k - i) over the given i, which costs nothing for the terms that are zero.
pub(super) fn convolve(a: &[Tracked], b: &[Tracked], k: usize, from: usize) -> Tracked {
    let range = from.max((k + 1).saturating_sub(b.len()))..a.len().min(k + 1);
    let pairs =
        range.map(|i| (&a[i], &b[k - i])).filter(|(a, b)| !a.ball.is_zero() && !b.ball.is_zero());
    pairs.map(|(a, b)| a * b).reduce(|sum, term| sum + term).unwrap_or(Tracked::ZERO)
}

/// A bound on Σ |a(i) b(j)| over i + j >= `length`: what a truncated product leaves out.
pub(super) fn overflow(a: &[Tracked], b: &[Tracked], length: usize) -> Mag {
    let mut beyond = norm(b.get(length..).unwrap_or_default());
    let mut sum = Mag::ZERO;
    for (i, term) in a.iter().enumerate() {
        if let Some(next) = length.checked_sub(i).filter(|&j| j < length).and_then(|j| b.get(j)) {
            beyond = beyond + next.ball.mag();
        }
        sum = sum + term.ball.mag() * beyond;
    }
    sum
}

fn norm(terms: &[Tracked]) -> Mag {
    terms.iter().map(|term| term.ball.mag()).sum()
}

impl Model {
    pub(super) fn new(terms: Vec<Tracked>, tail: Mag) -> Self {
        Self { terms, tail, pole: 0 }
    }

    pub fn constant(value: Tracked, length: usize) -> Self {
        let mut terms = vec![Tracked::ZERO; length];
        terms[0] = value;
        Self::new(terms, Mag::ZERO)
    }

    /// `centre` + `radius` t, with a `length` of at least two. It is tracked if its centre is.
    pub fn line(centre: Tracked, radius: Tracked, length: usize) -> Self {
        let exact = centre.is_tracked().then(|| radius.exact()).flatten();
        let mut line = Self::constant(centre, length);
        line.terms[1] =
            exact.map_or_else(|| radius.clone(), |exact| Tracked::new(exact, radius.ball.bits()));
        line
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// The terms up to the last that is not zero.
    pub(super) fn significant(&self) -> &[Tracked] {
        &self.terms
            [..self.terms.iter().rposition(|term| !term.ball.is_zero()).map_or(0, |last| last + 1)]
    }

    pub fn is_constant(&self) -> bool {
        self.pole == 0 && self.tail.is_zero() && self.significant().len() <= 1
    }

    /// An upper bound on the function's magnitude.
    pub fn mag(&self) -> Mag {
        norm(&self.terms) + self.tail
    }

    /// An upper bound on the function's distance from its constant term.
    pub fn spread(&self) -> Mag {
        norm(&self.terms[1..]) + self.tail
    }

    /// A lower bound on the function's magnitude.
    pub fn mig(&self) -> Mag {
        self.terms[0].ball.mig().sub_down(self.spread())
    }

    /// The part of the uncertainty that more precision would remove.
    pub fn rounding(&self) -> Mag {
        self.terms.iter().map(|term| term.ball.rad()).sum()
    }

    pub fn range(&self) -> Span {
        Span::from(&self.terms[0].ball.clone().widened(self.spread()))
    }

    /// The range, without the slack of [`Mag`]: that of a line is right to the working precision.
    pub fn tight_range(&self, sides: Sides) -> Span {
        let powers = Span::of(if sides == Sides::Both { -1.0 } else { 0.0 }, 1.0);
        let rest = self.terms[1..].iter().map(|term| Span::from(&term.ball).mul(&powers));
        rest.fold(Span::from(&self.terms[0].ball.clone().widened(self.tail)), |sum, term| {
            sum.add(&term)
        })
    }

    /// The number of leading terms that are exactly zero.
    pub fn zeros(&self) -> usize {
        self.terms.iter().take_while(|term| term.ball.is_zero()).count()
    }

    /// The series divided by t^`count`, whose first `count` terms are zero.
    pub fn lowered(&self, count: usize) -> Option<Self> {
        (count + 2 <= self.len()).then(|| Self::new(self.terms[count..].to_vec(), self.tail))
    }

    /// The same function, written with a pole of this order.
    fn with_pole(&self, pole: usize) -> Self {
        let mut terms = vec![Tracked::ZERO; pole - self.pole];
        terms.extend_from_slice(&self.terms);
        Self { terms, tail: self.tail, pole }
    }

    /// Cancels what it can of the pole, and gives up on a model that says nothing.
    pub(super) fn settled(self) -> Option<Self> {
        let cancelled = if self.pole == 0 { 0 } else { self.zeros().min(self.pole) };
        if cancelled == 0 {
            return self.mag().is_finite().then_some(self);
        }
        Self { pole: self.pole - cancelled, ..self.lowered(cancelled)? }.settled()
    }

    pub fn neg(&self) -> Self {
        Self { terms: self.terms.iter().map(|term| -term).collect(), ..*self }
    }

    pub fn times(&self, factor: &Tracked) -> Self {
        let scale = |term: &Tracked| if term.ball.is_zero() { term.clone() } else { term * factor };
        Self {
            terms: self.terms.iter().map(scale).collect(),
            tail: self.tail * factor.ball.mag(),
            pole: self.pole,
        }
    }

    pub fn plus(&self, constant: i64) -> Self {
        let mut sum = self.clone();
        sum.terms[0] = &sum.terms[0] + Tracked::from(constant);
        sum
    }

    pub fn add(&self, other: &Self) -> Option<Self> {
        if self.pole != other.pole {
            let pole = self.pole.max(other.pole);
            return self.with_pole(pole).add(&other.with_pole(pole));
        }
        let length = self.len().min(other.len());
        let tail =
            self.tail + other.tail + norm(&self.terms[length..]) + norm(&other.terms[length..]);
        let terms = self.terms.iter().zip(&other.terms).map(|(a, b)| a + b).collect();
        Self { terms, tail, pole: self.pole }.settled()
    }

    pub fn sub(&self, other: &Self) -> Option<Self> {
        self.add(&other.neg())
    }

    pub fn mul(&self, other: &Self) -> Option<Self> {
        let length = self.len().min(other.len());
        let (a, b) = (self.significant(), other.significant());
        // The constant term carries the working precision, so it is never skipped.
        let constant = &self.terms[0] * &other.terms[0];
        let terms =
            std::iter::once(constant).chain((1..length).map(|k| convolve(a, b, k, 0))).collect();
        let tail = overflow(a, b, length) + self.tail * other.mag() + other.tail * norm(a);
        Self { terms, tail, pole: self.pole + other.pole }.settled()
    }

    pub fn div(&self, other: &Self) -> Option<Self> {
        let zeros = other.zeros();
        if zeros > 0 || other.pole > 0 {
            let pole = self.pole + zeros;
            let numerator = Self { pole: 0, ..self.clone() }.with_pole(other.pole);
            return Self { pole, ..numerator }.settled()?.div(&other.lowered(zeros)?);
        }
        let least = other.mig();
        if least.is_zero() {
            return None;
        }
        let length = self.len().min(other.len());
        let (divisor, inverse) =
            (other.significant(), Tracked::from(1).with_bits_of(self) / &other.terms[0]);
        let mut terms: Vec<Tracked> = Vec::with_capacity(length);
        for k in 0..length {
            terms.push((&self.terms[k] - convolve(divisor, &terms, k, 1)) * &inverse);
        }
        // u/v - w = (u - v w) / v
        let unmatched = self.tail
            + norm(&self.terms[length..])
            + overflow(divisor, &terms, length)
            + other.tail * norm(&terms);
        Self { terms, tail: unmatched / least, pole: self.pole }.settled()
    }

    pub fn powi(&self, power: i64) -> Option<Self> {
        if let [a, b] = self.significant()
            && power > self.len() as i64
            && self.pole == 0
            && self.tail.is_zero()
            && !a.is_tracked()
            && !self.mig().is_zero()
        {
            return Self::binomial(&a.ball, &b.ball, power, self.len()).settled();
        }
        match power {
            ..0 => self.one().div(&self.powi(power.saturating_neg())?),
            0 => Some(self.one()),
            1 => Some(self.clone()),
            _ if power % 2 == 0 => self.mul(self)?.powi(power / 2),
            _ => self.mul(&self.powi(power - 1)?),
        }
    }

    /// (a + b t)^`power`, in time that is linear in the `length`, which is less than the power.
    fn binomial(a: &Ball, b: &Ball, power: i64, length: usize) -> Self {
        let reach = a.abs() + b.abs();
        let (ratio, shrink) = (b / a, (b / &reach).mag());
        let (mut term, mut share) = (a.powi(power), Mag::ONE);
        let mut terms = Vec::with_capacity(length);
        for k in 0..length as i64 {
            let step = Ball::from(power - k).with_bits(reach.bits()) / Ball::from(k + 1);
            share = share * step.mag() * shrink;
            let next = &term * &ratio * step;
            terms.push(std::mem::replace(&mut term, next).into());
        }
        // Lagrange's remainder is this share of reach^power, which also bounds the sum of all terms.
        Self::new(terms, reach.powi(power).mag() * share.min(Mag::ONE))
    }

    pub fn one(&self) -> Self {
        Self::constant(Tracked::from(1).with_bits_of(self), self.len())
    }

    /// The working precision.
    pub fn bits(&self) -> u32 {
        self.terms.iter().map(|term| term.ball.bits()).max().unwrap_or(Ball::ZERO.bits())
    }
}

impl Tracked {
    pub(super) fn with_bits_of(mut self, model: &Model) -> Self {
        self.ball = self.ball.with_bits(model.bits());
        self
    }
}
