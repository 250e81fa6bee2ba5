//! The polynomials among which a fit chooses.

use super::conditions::{Family, HeldPoint, powers, whole};
use crate::approximation::Polynomial;
use crate::expr::Parity;
use crate::prove::Target;
use crate::real::{Ball, Dense, Exact, Mag, Real};
use crate::{Error, Result};

/// A term that the user holds fixed.
#[derive(Clone, Debug)]
pub(super) struct Fixed {
    pub power: u32,
    pub value: Exact,
    /// Whether its digits end, so that it is printed whole.
    pub whole: bool,
}

/// The powers `lowest`, `lowest` + `stride` and so on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ladder {
    pub lowest: usize,
    pub stride: usize,
    pub rungs: usize,
}

impl Ladder {
    fn holding(generators: &[Dense], target: &Target) -> Self {
        let powers =
            || generators.iter().flat_map(|generator| generator.terms().map(|(power, _)| power));
        let (lowest, highest) = (powers().min().unwrap_or(0), powers().max().unwrap_or(0));
        let stride = if Parity::of_powers(powers()).is_some()
            && (highest > lowest || target.fold.is_some())
        {
            2
        } else {
            1
        };
        Self { lowest, stride, rungs: (highest - lowest) / stride + 1 }
    }
}

/// The polynomials `offset` + Σ c(i) `generators[i]`, to be multiplied by the target's factor.
///
/// Generators have ascending degrees and whole coefficients, so decimals c(i) keep every zero exactly.
#[derive(Clone, Debug)]
pub(super) struct Space {
    pub offset: Dense,
    pub generators: Vec<Dense>,
    /// The powers in `offset` whose digits do not end.
    pub endless: Vec<usize>,
    /// The shortest ladder that holds every generator.
    pub ladder: Ladder,
    /// Whether decimal coefficients can only nearly hold the values at the points asked for.
    pub is_nearly_held: bool,
}

/// A point of a reference: a place in a patch, and the sign of the error there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub patch: usize,
    pub t: f64,
    pub negative: bool,
}

/// Coefficients of a space's generators, with about their largest error.
pub(super) struct Solution {
    pub coefficients: Vec<Real>,
    pub level: Mag,
    pub reference: Vec<Node>,
}

/// A polynomial, and its remainder on division by the factor.
type Reduced = (Dense, Dense);

/// Subtracts multiples of the pivots to cancel as much of the remainder as they can.
fn eliminate((mut polynomial, mut remainder): Reduced, pivots: &[Reduced]) -> Reduced {
    for (pivot, its_remainder) in pivots {
        let power = its_remainder.degree();
        let multiple = remainder.coefficient(power) / its_remainder.coefficient(power);
        (polynomial, remainder) = (
            polynomial.sub(&pivot.times(&multiple)),
            remainder.sub(&its_remainder.times(&multiple)),
        );
    }
    (polynomial, remainder)
}

impl Space {
    pub fn new(target: &Target, free: &[u32], fixed: &[Fixed]) -> Result<Self> {
        let factor = &target.factor;
        let shift = target.zeros.iter().filter(|zero| zero.is_zero()).count();
        let only_at_origin = shift == target.zeros.len();
        let with_remainder = |polynomial: Dense| {
            let remainder = polynomial.divide(factor).1;
            (polynomial, remainder)
        };
        let (mut pivots, mut generators) = (Vec::new(), Vec::new());
        for power in free.iter().map(|&power| power as usize).filter(|&power| power >= shift) {
            if only_at_origin {
                generators.push(Dense::term(Exact::ONE, power - shift));
                continue;
            }
            match eliminate(with_remainder(Dense::term(Exact::ONE, power)), &pivots) {
                (multiple, remainder) if remainder.is_zero() => {
                    generators.push(whole(&multiple).divide(factor).0);
                }
                pivot => pivots.push(pivot),
            }
        }
        let value = |term: &Fixed| match term.whole || only_at_origin {
            true => term.value.clone(),
            false => term.value.round_to_digits(40, crate::real::Rounding::Nearest),
        };
        let held = fixed.iter().fold(Dense::default(), |sum, term| {
            sum.add(&Dense::term(value(term), term.power as usize))
        });
        let (offset, remainder) = eliminate(with_remainder(held), &pivots);
        let endless = |value: &Exact| value.decimal_places().is_none();
        if !remainder.is_zero() || !only_at_origin && offset.coefficients().iter().any(endless) {
            let place = target.place(&Real::from_exact(&target.zeros[0], target.bits));
            let message = format!(
                "{} is zero at {place}, and with these fixed terms no decimal coefficients keep that zero",
                target.function
            );
            return Err(
                Error::bad_input(message).with_help("free a term, or measure absolute error")
            );
        }
        let ladder = Ladder::holding(&generators, target);
        let inexact = fixed
            .iter()
            .filter(|term| only_at_origin && !term.whole && term.power as usize >= shift);
        Ok(Self {
            offset: offset.divide(factor).0,
            endless: inexact.map(|term| term.power as usize - shift).collect(),
            generators,
            ladder,
            is_nearly_held: false,
        })
    }

    /// The members that take the function's value at each point, if there are any. Irrational
    /// numbers are good to `bits`.
    pub fn through(self, target: &Target, points: &[HeldPoint], bits: u32) -> Option<Self> {
        if points.is_empty() {
            return Some(self);
        }
        let count = self.degree().max(self.offset.degree()) + 1;
        let mut family =
            Family { offset: self.offset, generators: self.generators, is_approximate: false };
        for HeldPoint { x, value, is_rational } in points {
            family.impose(&powers(x, count), value, *is_rational, bits).then_some(())?;
        }
        Some(Self {
            is_nearly_held: !family.is_decimal(),
            ladder: Ladder::holding(&family.generators, target),
            offset: family.offset,
            generators: family.generators,
            endless: Vec::new(),
        })
    }

    pub fn len(&self) -> usize {
        self.generators.len()
    }

    pub fn degree(&self) -> usize {
        self.generators.last().map_or(0, Dense::degree)
    }

    /// Whether the generators are the rungs of the ladder themselves.
    pub fn is_ladder(&self) -> bool {
        self.len() == self.ladder.rungs
            && self.generators.iter().all(|generator| generator.terms().count() == 1)
    }

    /// The member with these coefficients, from its constant term upward.
    pub fn member(&self, coefficients: &[Real], bits: u32) -> Vec<Ball> {
        let mut sum = self.offset.to_balls(bits);
        sum.resize(sum.len().max(self.degree() + 1), Ball::ZERO.with_bits(bits));
        for (generator, coefficient) in self.generators.iter().zip(coefficients) {
            let coefficient = Ball::from(coefficient.clone());
            for (power, value) in generator.terms() {
                let term = if *value == Exact::ONE {
                    coefficient.clone()
                } else {
                    &coefficient * Ball::from_exact(value, bits)
                };
                sum[power] = &sum[power] + term;
            }
        }
        sum
    }

    /// The value of each generator at `x`.
    pub fn values(&self, x: &Ball) -> Vec<Ball> {
        let powers: Vec<Ball> = std::iter::successors(Some(Ball::from(1)), |power| Some(power * x))
            .take(self.degree() + 1)
            .collect();
        let term =
            |(power, value): (usize, &Exact)| &powers[power] * Ball::from_exact(value, x.bits());
        self.generators.iter().map(|generator| generator.terms().map(term).sum()).collect()
    }

    /// The coefficients of the member that agrees with `polynomial` in the leading power of every
    /// generator, and what is left over.
    pub fn coordinates(&self, polynomial: &Dense) -> (Vec<Exact>, Dense) {
        let mut rest = polynomial.sub(&self.offset);
        let mut coefficients = vec![Exact::ZERO; self.len()];
        for (generator, coefficient) in self.generators.iter().zip(&mut coefficients).rev() {
            *coefficient =
                rest.coefficient(generator.degree()) / generator.coefficient(generator.degree());
            rest = rest.sub(&generator.times(coefficient));
        }
        (coefficients, rest)
    }

    /// The whole polynomial with these coefficients and this offset, listed by `powers`.
    pub fn polynomial(
        &self,
        target: &Target,
        offset: &Dense,
        coefficients: &[Exact],
        powers: &[u32],
    ) -> Polynomial {
        Polynomial::from_dense(&self.sum(offset, coefficients).mul(&target.factor), powers)
    }

    /// The same, before it is multiplied by the target's factor.
    pub fn sum(&self, offset: &Dense, coefficients: &[Exact]) -> Dense {
        let mut sum = offset.coefficients().to_vec();
        sum.resize(sum.len().max(self.degree() + 1), Exact::ZERO);
        for (generator, coefficient) in self.generators.iter().zip(coefficients) {
            generator
                .terms()
                .for_each(|(power, value)| sum[power] = &sum[power] + value * coefficient);
        }
        Dense::new(sum)
    }
}
