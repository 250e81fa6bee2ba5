//! Reads what people paste, into every list of numbers that it may mean.

mod bytes;
mod comments;
mod lists;
mod number;
pub(super) mod polynomials;
mod program;
mod stored;
#[cfg(test)]
mod tests;
mod tokens;

use std::collections::HashSet;
use std::sync::Arc;

pub(super) use number::{Notation, Number};
pub(super) use program::Node;
pub use stored::StoredFormat;

use crate::approximation::{Approximation, Polynomial};
use crate::real::{Dense, Exact};
use crate::{Error, Result};

const MOST_BYTES: usize = 400_000;
const MOST_NUMBERS: usize = 40_000;

/// Numbers that may be the coefficients of one polynomial, with others before or after them.
#[derive(Clone, Debug)]
pub(super) struct List {
    pub numbers: Vec<Number>,
    /// The power of each number, ascending, where the text or the user gives it.
    pub powers: Option<Vec<u32>>,
    /// Whether the powers are beyond question.
    pub stated: bool,
    /// Whether it is every second, third or fourth number of another list.
    pub strided: bool,
    /// How unlikely this reading is, in bits.
    pub cost: f64,
}

impl List {
    pub fn bare(numbers: Vec<Number>, cost: f64) -> Self {
        Self { numbers, powers: None, stated: false, strided: false, cost }
    }

    /// Whether it has the same numbers and powers, wherever they stand.
    pub fn is_copy_of(&self, other: &Self) -> bool {
        let values = |list: &Self| Vec::from_iter(list.numbers.iter().map(|number| number.float));
        self.powers == other.powers
            && self.numbers.len() == other.numbers.len()
            && values(self) == values(other)
    }

    /// Whether it is mostly masks, a ramp or a geometric run. Those come from other sources than functions.
    pub fn is_pattern(&self) -> bool {
        let is_ones = |number: &&Number| {
            let next = number.value.to_i64().map(|whole| whole.unsigned_abs() + 1);
            number.is_mask() || number.is_integer() && next.is_some_and(u64::is_power_of_two)
        };
        let count = self.numbers.len();
        let follows = |three: &[Number]| {
            let [a, b, c] = [0, 1, 2].map(|at| &three[at]);
            let slack = (a.unit * c.float).abs()
                + (c.unit * a.float).abs()
                + 2.0 * (b.unit * b.float).abs();
            let is_rough = [a, b, c].iter().any(|number| number.is_round() && number.bits() < 4.0);
            let gap = (a.float * c.float - b.float * b.float).abs();
            gap <= if is_rough { 0.0 } else { slack } && a.float.abs() != b.float.abs()
        };
        let is_straight = |three: &[Number]| {
            three[0].float != three[1].float
                && three[0].float + three[2].float == 2.0 * three[1].float
        };
        count >= 5
            && (4 * self.numbers.iter().filter(is_ones).filter(|one| one.tells()).count()
                > 3 * count
                || self.numbers.windows(3).all(follows)
                || self.numbers.windows(3).all(is_straight))
    }

    fn same_as(&self, other: &Self) -> bool {
        let same = |(a, b): (&Number, &Number)| a.place == b.place && a.value == b.value;
        self.powers == other.powers
            && self.numbers.len() == other.numbers.len()
            && self.numbers.iter().zip(&other.numbers).all(same)
    }

    /// The list with these powers, in ascending order.
    fn with_powers(&self, powers: &[u32]) -> Self {
        let mut terms: Vec<_> = powers.iter().copied().zip(self.numbers.iter().cloned()).collect();
        terms.sort_by_key(|term| term.0);
        let (powers, numbers) = terms.into_iter().unzip();
        Self { numbers, powers: Some(powers), stated: true, strided: false, cost: self.cost }
    }
}

/// Constants as somebody pasted them: a list, a table, bytes or a whole function.
#[derive(Clone, Debug)]
pub struct Pasted {
    /// The likeliest first; never empty.
    pub(super) lists: Vec<List>,
    /// The text, unless the user has said how its numbers are to be read.
    pub(super) text: Option<Arc<str>>,
    /// The name of its file, which may tell its language.
    pub(super) file: String,
    /// Whether the text does arithmetic with its numbers.
    computes: bool,
}

impl Pasted {
    /// Reads a text in any of the usual forms. Bytes in a stored format are recognised as such.
    ///
    /// # Errors
    /// If the text holds no numbers, or is past the limit of 400 kB or 40,000 numbers.
    pub fn read(text: &str) -> Result<Self> {
        Self::read_as(text, None)
    }

    /// Reads a text that holds the bytes or words of numbers in this format.
    ///
    /// # Errors
    /// As for [`Pasted::read`].
    pub fn read_stored(text: &str, format: StoredFormat) -> Result<Self> {
        Self::read_as(text, Some(format))
    }

    /// The coefficients of a polynomial whose powers are known.
    ///
    /// # Errors
    /// If there are none, or one has over 400 digits or is beyond 10^±200.
    pub fn from_polynomial(polynomial: &Polynomial) -> Result<Self> {
        let mut numbers = Vec::new();
        let mut powers = Vec::new();
        for (place, (power, value)) in polynomial.terms().enumerate() {
            let number = Number::new(&value.to_string(), Notation::Decimal, place, 0);
            numbers.push(number.ok_or_else(|| {
                Error::limit(format!(
                    "the coefficient of x^{power} is past the limit of 400 digits or 10^±200"
                ))
            })?);
            powers.push(power);
        }
        Self::from_lists(vec![List::bare(numbers, 0.0)], None)?.with_powers(&powers)
    }

    /// The polynomial of a saved fit, in powers of x.
    ///
    /// # Errors
    /// If the fit is a rational function or has several pieces; and as for [`Self::from_polynomial`].
    pub fn from_fit(fit: &Approximation) -> Result<Self> {
        fit.require_polynomials()?;
        let piece = match &fit.pieces[..] {
            [piece] if piece.denominator.is_none() => piece,
            _ => {
                return Err(Error::bad_input("this saved fit is not one polynomial")
                    .with_help("prove its error with `hastings check`"));
            }
        };
        if piece.center.is_zero() {
            return Self::from_polynomial(&piece.numerator);
        }
        let step = Dense::new(vec![-&piece.center, Exact::ONE]);
        let centred = piece.numerator.to_dense();
        let expanded =
            centred.coefficients().iter().rev().fold(Dense::new(Vec::new()), |sum, term| {
                sum.mul(&step).add(&Dense::term(term.clone(), 0))
            });
        Self::from_polynomial(&Polynomial::from_dense(
            &expanded,
            &Vec::from_iter(0..=piece.numerator.degree()),
        ))
    }

    fn read_as(text: &str, format: Option<StoredFormat>) -> Result<Self> {
        let too_much = |what: String| {
            Error::limit(format!("the text is past the limit of {what}"))
                .with_help("paste only the function or table in question")
        };
        if text.len() > MOST_BYTES {
            return Err(too_much(format!("{} kB", MOST_BYTES / 1000)));
        }
        let parted = comments::part(text);
        let (tokens, remarks) = (tokens::cut(&parted.code), tokens::cut(&parted.comments));
        let numbers = || (0..tokens.0.len()).filter_map(|at| tokens.number(at));
        if numbers().count() > MOST_NUMBERS {
            return Err(too_much(format!("{MOST_NUMBERS} numbers")));
        }
        let mut all = lists::lists(&tokens, format);
        let mut computes = false;
        if format.is_none() {
            let polynomials = polynomials::lists(&program::follow(&tokens));
            computes = !polynomials.is_empty();
            all.extend(polynomials);
            // The code has the last word on powers.
            if all.iter().all(|list| list.powers.is_none()) {
                all.extend(lists::by_comments(&tokens, &remarks));
            }
        }
        // Where the text gives the powers of some numbers, other readings of them are long shots.
        let placed = all.iter().filter(|list| list.powers.is_some() && list.numbers.len() >= 3);
        let placed: HashSet<usize> =
            placed.flat_map(|list| &list.numbers).map(|number| number.place).collect();
        for list in all.iter_mut().filter(|list| list.powers.is_none()) {
            let count = list.numbers.iter().filter(|number| placed.contains(&number.place)).count();
            list.cost += if 2 * count > list.numbers.len() { 4.0 } else { 0.0 };
        }
        if format.is_some() || numbers().filter(|number| number.written.contains('.')).count() < 2 {
            all.extend(bytes::lists(&parted.code, format));
        }
        if format.is_none() {
            // Numbers in comments count too, but far less: they often disagree with the code.
            let remarks = lists::lists(&remarks, None).into_iter();
            let cost = if all.is_empty() { 0.0 } else { 12.0 };
            let fractions = remarks.filter(|list| {
                cost == 0.0 || list.numbers.iter().all(|number| !number.is_integer())
            });
            if all.iter().all(|list| list.numbers.iter().all(Number::is_round)) {
                all.extend(fractions.map(|list| List { cost: list.cost + cost, ..list }));
            }
        }
        let text = format.is_none().then(|| text.into());
        Ok(Self { text, computes, ..Self::from_lists(all, format)? })
    }

    pub(crate) fn in_file(self, name: &str) -> Self {
        Self { file: name.into(), ..self }
    }

    pub(crate) fn is_computation(&self) -> bool {
        self.computes
    }

    /// Whether the text is one sum of terms and nothing else, as in `y = 0.0083x5 - 0.166x3 + x`.
    pub(crate) fn is_expression(&self) -> bool {
        let is_sum = |text: &str| {
            let is_word = |word: &str| word.chars().filter(|c| c.is_alphabetic()).count() > 3;
            text.matches('=').count() <= 1
                && !text.contains(['(', '/', '?', ';', ',', '<', '>'])
                && !text.split_whitespace().any(is_word)
        };
        self.computes && self.lists[0].powers.is_some() && self.text.as_deref().is_some_and(is_sum)
    }

    fn from_lists(mut all: Vec<List>, format: Option<StoredFormat>) -> Result<Self> {
        all.retain(|list| !list.numbers.is_empty());
        all.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(b.numbers.len().cmp(&a.numbers.len())));
        let mut lists: Vec<List> = Vec::new();
        for list in all {
            if !lists.iter().any(|known| known.same_as(&list)) {
                lists.push(list);
            }
        }
        match format {
            _ if !lists.is_empty() => Ok(Self { lists, text: None, file: String::new(), computes: false }),
            Some(format) => Err(Error::bad_input(format!("found no table of {format} numbers in the text"))
                .with_help("give every byte of at least two numbers, as in `.byte $82,$20,$00,$00`, or try another format")),
            None => Err(Error::bad_input("found no numbers in the text")
                .with_help("paste the constants, or the code that holds them")),
        }
    }

    /// States the power of each number, in the order in which they stand in the text.
    ///
    /// # Errors
    /// If a power is repeated, or the text has no list of as many numbers.
    pub fn with_powers(self, powers: &[u32]) -> Result<Self> {
        let mut sorted = powers.to_vec();
        sorted.sort_unstable();
        Polynomial::check_powers(&sorted)?;
        let mut lists = self.lists.clone();
        for list in lists.iter_mut().filter(|list| list.powers.is_some()) {
            list.numbers.retain(|number| number.place != Number::NOWHERE);
            list.numbers.sort_by_key(|number| number.place);
        }
        // Every second number of a list is a poor reason to accept a wrong count.
        lists.retain(|list| list.numbers.len() == powers.len() && !list.strided);
        if lists.is_empty() {
            let count = self.lists[0].numbers.len();
            return Err(Error::bad_input(format!(
                "{} powers are given for {count} numbers",
                powers.len()
            ))
            .with_help("give one power for each number, in the order in which they stand"));
        }
        Self::from_lists(lists.iter().map(|list| list.with_powers(powers)).collect(), None)
    }

    /// The numbers of the likeliest reading.
    pub fn numbers(&self) -> Vec<Exact> {
        self.lists[0].numbers.iter().map(|number| number.value.clone()).collect()
    }
}
