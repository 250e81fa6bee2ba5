//! What can be read from the form of a formula: its symmetry, and whether it is a ratio of polynomials.

use super::Expr;
use super::choice::Choice;
use super::graph::{Node, Operator};
use crate::real::{Ball, Dense, Exact, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parity {
    Even,
    Odd,
}

impl Parity {
    pub fn of_power(power: usize) -> Self {
        if power.is_multiple_of(2) { Self::Even } else { Self::Odd }
    }

    /// The parity that all these powers share, if there are any.
    pub fn of_powers(powers: impl IntoIterator<Item = usize>) -> Option<Self> {
        let mut parities = powers.into_iter().map(Self::of_power);
        let first = parities.next()?;
        parities.all(|parity| parity == first).then_some(first)
    }

    pub fn times(self, other: Self) -> Self {
        if self == other { Self::Even } else { Self::Odd }
    }
}

/// Ratios with a higher degree, or with more bits in all, are not expanded.
const HIGHEST_DEGREE: usize = 256;
const MOST_BITS: u64 = 1 << 17;

type Fraction = (Dense, Dense);

fn product((a, b): &Fraction, (c, d): &Fraction) -> Option<Fraction> {
    let small = |p: &Dense| {
        p.degree() <= HIGHEST_DEGREE
            && p.coefficients().iter().map(Exact::size).sum::<u64>() <= MOST_BITS
    };
    Some((a.mul(c), b.mul(d)))
        .filter(|(above, below)| small(above) && small(below) && !below.is_zero())
}

impl Expr {
    /// The symmetry about zero, where the form of the formula shows it.
    pub(crate) fn parity(&self) -> Option<Parity> {
        self.reduce(|node, parities: &[Option<Parity>]| match *node {
            Node::X => Some(Parity::Odd),
            Node::Pi | Node::Number(_) => Some(Parity::Even),
            Node::Neg(a) => parities[a],
            Node::Binary(Operator::Add | Operator::Sub, a, b) => {
                parities[a].filter(|_| parities[a] == parities[b])
            }
            Node::Binary(Operator::Mul | Operator::Div, a, b) => {
                Some(parities[a]?.times(parities[b]?))
            }
            Node::Binary(Operator::Pow | Operator::Max, a, b) => {
                parities[a].filter(|&base| base == Parity::Even && parities[b] == Some(base))
            }
            Node::Powi(a, power) => {
                parities[a].map(|base| if power % 2 == 0 { Parity::Even } else { base })
            }
            Node::Call(function, a) => match parities[a]? {
                Parity::Odd if !function.is_even() => function.is_odd().then_some(Parity::Odd),
                _ => Some(Parity::Even),
            },
            Node::Choice(Choice { gap, then, otherwise, .. }) => parities[then].filter(|_| {
                parities[gap] == Some(Parity::Even) && parities[then] == parities[otherwise]
            }),
            Node::Defined(ref defined, a) => match parities[a]? {
                Parity::Odd => defined.parity(),
                Parity::Even => Some(Parity::Even),
            },
        })
    }

    /// The highest whole power in any divisor that may be zero at `x`.
    pub(crate) fn highest_power_below(&self, x: &Ball) -> u64 {
        let values = self.spans(&Span::from(x), x.bits());
        let may_vanish =
            |a: usize| values[a].as_ref().map_or(true, |value| value.to_ball().contains_zero());
        // For each node: the highest power anywhere in it, and the highest in a divisor.
        let powers = self.reduce(|node, powers: &[(u64, u64)]| match *node {
            Node::X | Node::Pi | Node::Number(_) => (0, 0),
            Node::Neg(a) | Node::Call(_, a) | Node::Defined(_, a) => powers[a],
            Node::Choice(Choice { then: a, otherwise: b, .. }) => {
                (powers[a].0.max(powers[b].0), powers[a].1.max(powers[b].1))
            }
            Node::Powi(a, power) => {
                let highest = powers[a].0.max(power.unsigned_abs());
                (highest, if power < 0 && may_vanish(a) { highest } else { powers[a].1 })
            }
            Node::Binary(operator, a, b) => {
                let divides = operator == Operator::Div && may_vanish(b);
                let below = if divides { powers[b].0 } else { powers[b].1 };
                (powers[a].0.max(powers[b].0), powers[a].1.max(below))
            }
        });
        powers.1
    }

    /// The numerator and denominator, if the formula is plain arithmetic on x and rational numbers.
    /// They may have a common factor.
    pub(crate) fn as_fraction(&self) -> Option<Fraction> {
        if self
            .nodes
            .iter()
            .any(|node| matches!(node, Node::Pi | Node::Call(..) | Node::Binary(Operator::Pow, ..)))
        {
            return None;
        }
        let one = || (Dense::one(), Dense::one());
        let inverse = |(above, below): &Fraction| (below.clone(), above.clone());
        self.reduce(|node, parts: &[Option<Fraction>]| match *node {
            Node::X => Some((Dense::term(Exact::ONE, 1), Dense::one())),
            Node::Number(ref value) => Some((Dense::term(value.clone(), 0), Dense::one())),
            Node::Neg(a) => {
                product(parts[a].as_ref()?, &(Dense::term(-Exact::ONE, 0), Dense::one()))
            }
            Node::Binary(Operator::Mul, a, b) => product(parts[a].as_ref()?, parts[b].as_ref()?),
            Node::Binary(Operator::Div, a, b) => {
                product(parts[a].as_ref()?, &inverse(parts[b].as_ref()?))
            }
            Node::Binary(operator @ (Operator::Add | Operator::Sub), a, b) => {
                let ((a, b), (c, d)) = (parts[a].as_ref()?, parts[b].as_ref()?);
                let (left, right, below) = if b == d {
                    (a.clone(), c.clone(), b.clone())
                } else {
                    (a.mul(d), c.mul(b), b.mul(d))
                };
                product(
                    &(
                        if operator == Operator::Add { left.add(&right) } else { left.sub(&right) },
                        below,
                    ),
                    &one(),
                )
            }
            Node::Powi(a, power) if power.unsigned_abs() <= HIGHEST_DEGREE as u64 => {
                let base =
                    if power < 0 { inverse(parts[a].as_ref()?) } else { parts[a].clone()? };
                (0..power.abs()).try_fold(one(), |so_far, _| product(&so_far, &base))
            }
            _ => None,
        })
    }
}
