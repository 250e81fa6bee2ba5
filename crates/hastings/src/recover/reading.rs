//! Shows what was read, and how it was made into a polynomial.

use super::formula;
use super::layout::{Basis, MOST_TERMS, layouts};
use super::library::Shape;
use super::read::{Notation, Number, Pasted};
use super::set::Set;
use super::survey::{Lead, Scope, survey};
use crate::Result;
use crate::approximation::{Polynomial, Problem};
use crate::real::{Exact, Rounding};

/// The digits kept of a fraction such as 1/6, whose own never end.
const DIGITS: u32 = 40;

/// One number of the text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// The power that it multiplies, or the degree of its Chebyshev polynomial.
    pub power: u32,
    /// Its characters, without suffixes and spaces. They are empty for the 1 of a bare x.
    pub written: String,
    /// Its line, counting from 1; or 0 if it has none.
    pub line: usize,
    /// Its value, with any sign and scale applied.
    pub value: Exact,
    /// Whether it belongs to the denominator of a rational function.
    pub in_denominator: bool,
}

/// Pasted numbers as one polynomial.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The numbers that belong to it, in ascending powers.
    pub entries: Vec<Entry>,
    /// The whole polynomial, with scales applied and implied terms added.
    pub polynomial: Polynomial,
    /// Whatever had to be assumed, in words.
    pub assumptions: Vec<String>,
}

/// The value, rounded if its decimal digits never end.
pub(super) fn decimal(value: &Exact) -> Exact {
    if value.decimal_places().is_some() {
        value.clone()
    } else {
        value.round_to_digits(DIGITS, Rounding::Nearest)
    }
}

fn entry(power: u32, number: &Number, value: &Exact) -> Entry {
    let written =
        if number.place == Number::NOWHERE { String::new() } else { number.written.clone() };
    Entry { power, written, line: number.line, value: decimal(value), in_denominator: false }
}

impl Reading {
    pub(super) fn of(set: &Set, maclaurin: &[Exact]) -> Result<Self> {
        let bits = set.terms.iter().map(|term| term.number.bits()).fold(50.0, f64::max);
        let digits = (bits.min(400.0) * std::f64::consts::LOG10_2) as u32 + 3;
        let implied: Vec<Exact> = maclaurin
            .iter()
            .take(set.lowest() as usize)
            .map(|term| term.round_to_digits(digits, Rounding::Nearest))
            .collect();
        let mut monomials = set.monomials(&implied);
        for term in &set.noise {
            let power = term.power as usize;
            monomials.resize(monomials.len().max(power + 1), Exact::ZERO);
            monomials[power] = &monomials[power] + term.value();
        }
        let terms = monomials.into_iter().zip(0..).filter(|term| !term.0.is_zero());
        let (coefficients, powers) = terms.map(|(value, power)| (decimal(&value), power)).unzip();
        let entries =
            set.terms.iter().map(|term| entry(term.power, &term.number, &term.value())).collect();
        Ok(Self {
            entries,
            polynomial: Polynomial::new(powers, coefficients)?,
            assumptions: assumptions(set, &implied),
        })
    }
}

fn assumptions(set: &Set, implied: &[Exact]) -> Vec<String> {
    let mut all = Vec::new();
    if let Notation::Stored(format) = set.terms[0].number.notation {
        all.push(format!("the numbers are stored as {format}"));
    }
    let last = &set.terms[set.terms.len() - 1];
    let sizes_differ = set.terms.iter().any(|term| term.factor.abs() != last.factor.abs());
    if set.point.places != 0 {
        all.push(format!(
            "the integers are to be multiplied by {}^{}",
            set.point.radix, -set.point.places
        ));
    } else if set.basis == Basis::Monomial && (sizes_differ || last.factor.abs() != Exact::ONE) {
        let places: Vec<String> = set
            .terms
            .iter()
            .map(|term| (-term.factor.log2_floor().unwrap_or(0)).to_string())
            .collect();
        all.push(format!(
            "each integer has its own number of fractional bits: {}",
            places.join(", ")
        ));
    }
    if set.terms.iter().all(|term| term.factor.is_negative()) {
        all.push("the code subtracts the sum of these terms".into());
    } else if set.terms.iter().any(|term| term.factor.is_negative()) {
        all.push("the list holds sizes, and the code supplies the signs".into());
    }
    let basis = match set.basis {
        Basis::Monomial => None,
        Basis::Chebyshev => Some("T_k(x)"),
        Basis::Shifted => Some("T_k(2x-1)"),
        Basis::TimesX => Some("x T_(k-1)(x)"),
        Basis::ShiftedTimesX => Some("x T_(k-1)(2x-1)"),
    };
    if let Some(basis) = basis {
        let unit = Exact::from_f64(set.point.scale()).unwrap_or_default();
        let convention = match sizes_differ {
            true if last.factor > unit * Exact::ratio(3, 2) => ", with all but the first doubled",
            true => ", with the first halved",
            false => "",
        };
        all.push(format!("the numbers multiply the Chebyshev polynomials {basis}{convention}"));
    }
    if !set.noise.is_empty() {
        let powers: Vec<String> = set.noise.iter().map(|term| term.power.to_string()).collect();
        all.push(format!(
            "the tiny numbers at powers {} are meant for zeros, though they count in the error",
            powers.join(", ")
        ));
    }
    if let Some(tilt) = &set.tilt {
        all.push(format!(
            "{}*x is the function's own term, and was not fitted",
            decimal(&tilt.value())
        ));
    }
    let plus = set.plus_one.then_some(Exact::ONE);
    let is_added =
        |&(value, power): &(&Exact, u32)| !value.is_zero() && (power != 1 || set.tilt.is_none());
    let terms = implied.iter().chain(&plus).zip(0..).filter(is_added).map(|(value, power)| {
        let variable = match power {
            0 => return value.to_string(),
            1 => "x".to_owned(),
            _ => format!("x^{power}"),
        };
        if *value == Exact::ONE { variable } else { format!("{value}*{variable}") }
    });
    let sum = terms.collect::<Vec<_>>().join(" + ").replace("+ -", "- ");
    if !sum.is_empty() {
        all.push(format!("the code adds {sum}, which is not in the list"));
    }
    all
}

impl Pasted {
    /// The polynomial that the numbers make, given the function that they are meant for.
    ///
    /// The order, the parity, a scale and implied terms are worked out as far as the text leaves
    /// them open. If no reading comes near the function, a bare list is taken in ascending powers.
    ///
    /// # Errors
    /// If the degree is past its limit.
    pub fn read_against(&self, problem: &Problem) -> Result<Reading> {
        let shapes = [Shape::given(&problem.function)];
        let scope = Scope {
            shapes: &shapes,
            interval: Some(problem.interval.to_f64().into()),
            unscaled: true,
        };
        let layouts = layouts(&self.lists);
        let leads = survey(&layouts, scope);
        let plain = self.plain_reading()?;
        // To pass over a number might hide the very fault that is being looked for.
        let is_near =
            |lead: &&Lead| lead.error < 0.3 && (lead.repair.is_none() || lead.guess.score > 0.0);
        let near = || leads.iter().filter(is_near);
        let is_whole = |lead: &&Lead| {
            lead.guess.layout.whole && lead.length == lead.guess.layout.members.len()
        };
        let part = || {
            near().find(|lead| lead.guess.score > 7.0 && self.lists[0].numbers.len() <= MOST_TERMS)
        };
        let Some(lead) = near().find(is_whole).or_else(part) else { return Ok(plain) };
        let set = Set::of(lead);
        let maclaurin = formula::maclaurin(&problem.function, set.lowest().max(1) as usize, 512)
            .unwrap_or_default();
        let mut reading = Reading::of(&set, &maclaurin)?;
        if !is_whole(&lead) {
            reading.assumptions.push("some of the numbers are no part of the polynomial".into());
        }
        Ok(
            if reading.polynomial.to_dense() == plain.polynomial.to_dense()
                && self.lists[0].powers.is_some()
            {
                plain
            } else {
                reading
            },
        )
    }

    /// The likeliest list as it stands, whatever it is meant for.
    pub(crate) fn plain_reading(&self) -> Result<Reading> {
        let list = &self.lists[0];
        let powers =
            list.powers.clone().unwrap_or_else(|| (0..list.numbers.len() as u32).collect());
        let entries: Vec<Entry> = powers
            .iter()
            .zip(&list.numbers)
            .map(|(&power, number)| entry(power, number, &number.value))
            .collect();
        let polynomial =
            Polynomial::new(powers, entries.iter().map(|entry| entry.value.clone()).collect())?;
        let guessed = list.powers.is_none() && entries.len() > 1;
        let assumptions = Vec::from_iter(guessed.then(|| "no order of the numbers suits the function, so they are taken for x^0, x^1 and so on".into()));
        Ok(Reading { entries, polynomial, assumptions })
    }
}
