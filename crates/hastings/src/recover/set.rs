//! A reading of the numbers as one polynomial, exactly, and how finely each number is known.

use super::layout::{Basis, Member, commonplace};
use super::read::{Notation, Number};
use super::seeds::Point;
use super::survey::Lead;
use crate::real::{Exact, Rounding};

#[derive(Clone, Debug)]
pub(super) struct Term {
    pub number: Number,
    pub power: u32,
    /// What the number is multiplied by: a sign, and a power of two or ten.
    pub factor: Exact,
    /// A value that stands in for a number that is in doubt.
    pub stand_in: Option<Exact>,
}

impl Term {
    pub fn value(&self) -> Exact {
        self.stand_in.clone().unwrap_or_else(|| &self.number.value * &self.factor)
    }

    pub fn is_round(&self) -> bool {
        self.stand_in.is_none() && self.number.is_round()
    }

    /// The cost of the commonplace number that this is near, and how far off it is.
    pub fn commonplace(&self) -> Option<(f64, f64)> {
        let (cost, distance) = commonplace(&self.number).filter(|_| self.stand_in.is_none())?;
        Some((cost, distance * self.factor.to_f64().abs()))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Set {
    /// In ascending powers.
    pub terms: Vec<Term>,
    /// Tiny terms that the search takes for zeros.
    pub noise: Vec<Term>,
    /// The term in x beside even terms.
    pub tilt: Option<Term>,
    pub basis: Basis,
    pub plus_one: bool,
    pub point: Point,
    /// Whether the powers above 0 are all odd or all even.
    pub symmetric: bool,
}

impl Set {
    pub fn of(lead: &Lead) -> Self {
        let (layout, point) = (&lead.guess.layout, lead.guess.point);
        let scale = Exact::ratio(point.radix.into(), 1).powi(-i64::from(point.places));
        let term = |member: &Member| Term {
            number: member.number.clone(),
            power: member.power,
            factor: Exact::from_f64(member.factor).unwrap_or_default() * &scale,
            stand_in: None,
        };
        let (basis, plus_one) = (layout.basis, layout.plus_one);
        Self {
            terms: layout.members[..lead.length].iter().map(term).collect(),
            noise: layout.noise.iter().map(term).collect(),
            tilt: layout.tilt.as_ref().map(term),
            basis,
            plus_one,
            point,
            symmetric: layout.parity().is_some(),
        }
    }

    pub fn lowest(&self) -> u32 {
        self.terms[0].power
    }

    pub fn degree(&self) -> u32 {
        self.terms[self.terms.len() - 1].power
    }

    /// Every number of the text that belongs to the set.
    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        self.terms.iter().chain(&self.noise).chain(&self.tilt).map(|term| &term.number)
    }

    /// The set with one coefficient made less by `excess`.
    pub fn mended(&self, at: usize, excess: f64) -> Self {
        let mut set = self.clone();
        set.terms[at].stand_in =
            Some(self.terms[at].value() - Exact::from_f64(excess).unwrap_or_default());
        set
    }

    /// The set with another number in one place.
    pub fn with_number(&self, at: usize, number: Number) -> Self {
        let mut set = self.clone();
        set.terms[at] = Term { number, stand_in: None, ..self.terms[at].clone() };
        set
    }

    /// The coefficient of every power up to the degree, without the noise. Those below the lowest
    /// are the function's own.
    pub fn monomials(&self, maclaurin: &[Exact]) -> Vec<Exact> {
        let mut sum = vec![Exact::ZERO; self.degree() as usize + 1];
        let lowest = self.lowest() as usize;
        sum.iter_mut().zip(maclaurin).take(lowest).for_each(|(total, term)| total.clone_from(term));
        if self.plus_one {
            sum[lowest] = Exact::ONE;
        }
        if let Some(tilt) = &self.tilt {
            sum[1] = tilt.value();
        }
        for term in &self.terms {
            let value = term.value();
            for (total, weight) in sum.iter_mut().zip(self.basis.polynomial(term.power)) {
                if weight != 0.0 {
                    *total = &*total + &value * Exact::from_f64(weight).unwrap_or_default();
                }
            }
        }
        sum
    }

    /// The coefficients, in the set's own basis, of a polynomial with these monomial ones.
    pub fn in_own_basis(&self, monomials: &[f64]) -> Vec<f64> {
        let mut rest = monomials.to_vec();
        rest.resize(self.degree() as usize + 1, 0.0);
        let mut own = vec![0.0; self.terms.len()];
        for (own, term) in own.iter_mut().zip(&self.terms).rev() {
            let (polynomial, power) = (self.basis.polynomial(term.power), term.power as usize);
            *own = rest[power] / polynomial[power];
            rest.iter_mut().zip(polynomial).for_each(|(rest, part)| *rest -= *own * part);
        }
        own
    }

    /// The step to which each coefficient was rounded.
    ///
    /// That is its last digit, unless the numbers were binary before they were printed. A round
    /// number such as 1.0 is taken to be known as finely as its fellows.
    pub fn units(&self) -> Vec<f64> {
        let telling = |term: &&Term| {
            term.stand_in.is_none()
                && (!term.number.is_round()
                    || term.number.is_integer() && term.factor.abs() < Exact::ONE)
        };
        let fitted: Vec<&Term> = self.terms.iter().filter(telling).collect();
        let grid = binary_grid(&fitted);
        let shortest = are_shortest_doubles(&fitted);
        let own = |term: &Term| {
            let step = |grid: Grid| grid.step(term.number.float);
            let printed = if shortest { step(Grid::Floating(53)) } else { term.number.unit };
            printed.max(grid.map_or(0.0, step)) * term.factor.to_f64().abs()
        };
        let finest =
            |unit: &dyn Fn(&Term) -> f64| fitted.iter().map(|term| unit(term)).reduce(f64::min);
        let absolute = finest(&own).unwrap_or(0.0);
        let mut parts: Vec<f64> =
            fitted.iter().map(|term| own(term) / term.value().to_f64().abs()).collect();
        parts.sort_by(f64::total_cmp);
        // With a fixed number of places, the finest part is that of the largest number.
        let same_places =
            fitted.iter().filter(|term| own(term) < 1.5 * absolute).count() * 2 > fitted.len() + 1;
        let relative = if same_places {
            0.0
        } else {
            parts.get(parts.len().saturating_sub(1) / 2).copied().unwrap_or(1e-17)
        };
        let unit = |term: &Term| match term {
            _ if telling(&term) => own(term),
            _ => absolute.max(relative * term.value().to_f64().abs()),
        };
        self.terms
            .iter()
            .map(|term| unit(term).max(1e-80 * term.value().to_f64().abs()).max(1e-140))
            .collect()
    }
}

/// Whether the numbers are doubles, each printed with no more digits than identify it. One such as
/// 15.555094889999998 gives that away; the short ones beside it have then lost only zeros.
fn are_shortest_doubles(terms: &[&Term]) -> bool {
    let is_decimal = |term: &&Term| term.number.notation == Notation::Decimal;
    let is_near_short = |term: &&Term| {
        let value = &term.number.value;
        let off = ((value.round_to_digits(12, Rounding::Nearest) - value) / value).to_f64().abs();
        0.0 < off && off < 4e-16
    };
    let bits = || terms.iter().map(|term| term.number.bits());
    let long = bits().filter(|&bits| bits > 47.0).count();
    terms.iter().all(is_decimal)
        && bits().all(|bits| bits < 58.0)
        && bits().any(|bits| bits < 42.0)
        && (terms.iter().any(is_near_short) || 3 * long >= 2 * terms.len())
}

#[derive(Clone, Copy)]
enum Grid {
    Floating(u32),
    Fixed(i32),
}

impl Grid {
    fn step(self, value: f64) -> f64 {
        match self {
            Self::Floating(bits) => {
                libm::exp2(libm::log2(value.abs()).floor() + 1.0 - f64::from(bits))
            }
            Self::Fixed(bits) => 2f64.powi(-bits),
        }
    }
}

/// The coarsest binary format of which the numbers seem to be printed values.
fn binary_grid(terms: &[&Term]) -> Option<Grid> {
    let floating = [8, 11, 24, 32, 53, 56, 64, 113].map(Grid::Floating);
    let mut grids = floating[..2]
        .iter()
        .copied()
        .chain((7..=32).map(Grid::Fixed))
        .chain(floating[2..].iter().copied());
    let stored = terms.iter().any(|term| {
        matches!(term.number.notation, Notation::Stored(_)) || term.number.is_integer()
    });
    grids.find(|&grid| {
        let (mut misses, mut surprise) = (0, 0.0);
        for Term { number, .. } in terms {
            let step = grid.step(number.float);
            let Some(exact_step) = Exact::from_f64(step).filter(|_| step > 0.0) else {
                return false;
            };
            let off = (number.value.round_to_multiple(&exact_step, Rounding::Nearest)
                - &number.value)
                .to_f64()
                .abs();
            if off > 0.51 * number.unit {
                misses += 1;
            } else {
                surprise += libm::log2(step / number.unit).max(0.0);
            }
            if misses > 1 {
                return false;
            }
        }
        // One number may be mistyped; and a rare format needs more than a coincidence.
        let common = matches!(grid, Grid::Floating(24 | 53));
        !stored
            && ((common && misses == 0 && surprise > 0.0)
                || surprise > 9.0 + 3.0 * f64::from(misses))
    })
}
