//! A polynomial as a list of powers and their coefficients.

use serde::{Deserialize, Serialize};

use crate::real::{Dense, Exact};
use crate::{Error, Result};

/// Exact coefficients of ascending powers. A listed coefficient may be zero.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Lists")]
pub struct Polynomial {
    powers: Vec<u32>,
    coefficients: Vec<Exact>,
}

#[derive(Deserialize)]
struct Lists {
    powers: Vec<u32>,
    coefficients: Vec<Exact>,
}

impl TryFrom<Lists> for Polynomial {
    type Error = Error;

    fn try_from(lists: Lists) -> Result<Self> {
        Self::new(lists.powers, lists.coefficients)
    }
}

impl Polynomial {
    /// The limit on the degree.
    pub(crate) const HIGHEST_POWER: u32 = 500;

    /// Pairs each power with its coefficient. They may come in any order.
    pub fn new(powers: Vec<u32>, coefficients: Vec<Exact>) -> Result<Self> {
        if powers.len() != coefficients.len() {
            let message = format!(
                "there are {} powers but {} coefficients",
                powers.len(),
                coefficients.len()
            );
            return Err(Error::bad_input(message).with_help("give one power for each coefficient"));
        }
        let mut terms: Vec<_> = powers.into_iter().zip(coefficients).collect();
        terms.sort();
        let (powers, coefficients): (Vec<_>, _) = terms.into_iter().unzip();
        Self::check_powers(&powers)?;
        Ok(Self { powers, coefficients })
    }

    /// Refuses sorted powers that repeat or pass the limit.
    pub(crate) fn check_powers(powers: &[u32]) -> Result<()> {
        if let Some(pair) = powers.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::bad_input(format!("the power {} is given twice", pair[0]))
                .with_help("give each power once"));
        }
        Self::check_degree(powers.last().copied().unwrap_or(0))
    }

    pub(crate) fn check_degree(degree: u32) -> Result<()> {
        if degree > Self::HIGHEST_POWER {
            let error = Error::limit(format!(
                "degree {degree} is above the limit of {}",
                Self::HIGHEST_POWER
            ));
            return Err(error.with_help(
                "use a lower degree, with --pieces or --rational if that is not accurate enough",
            ));
        }
        Ok(())
    }

    /// The terms of `dense` that have these ascending powers.
    pub(crate) fn from_dense(dense: &Dense, powers: &[u32]) -> Self {
        Self {
            powers: powers.to_vec(),
            coefficients: powers.iter().map(|&power| dense.coefficient(power as usize)).collect(),
        }
    }

    pub(crate) fn to_dense(&self) -> Dense {
        let mut coefficients = vec![Exact::ZERO; self.degree() as usize + 1];
        for (power, coefficient) in self.terms() {
            coefficients[power as usize] = coefficient.clone();
        }
        Dense::new(coefficients)
    }

    /// The powers, ascending.
    pub fn powers(&self) -> &[u32] {
        &self.powers
    }

    /// The coefficient of each power.
    pub fn coefficients(&self) -> &[Exact] {
        &self.coefficients
    }

    /// Each power with its coefficient.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (u32, &Exact)> {
        self.powers.iter().copied().zip(&self.coefficients)
    }

    /// The highest power listed.
    pub fn degree(&self) -> u32 {
        self.powers.last().copied().unwrap_or(0)
    }

    /// The exact value at `x`.
    pub fn eval(&self, x: &Exact) -> Exact {
        self.terms().map(|(power, coefficient)| coefficient * x.powi(power.into())).sum()
    }
}
