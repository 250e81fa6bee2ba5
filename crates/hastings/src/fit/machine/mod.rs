//! Coefficients that are machine numbers, found by search and not by rounding.
//!
//! Once the exponents are chosen, the polynomials with such coefficients form a lattice, and the
//! best is the one closest to the function (Brisebarre and Chevillard, *Efficient polynomial
//! L∞-approximations*, 2007). Here the lattice is reduced, the closest vector is sought in the
//! maximum norm itself by branch and bound, and a local search moves among the exponents. A
//! rational function is made linear about its best real coefficients.
//!
//! Work is counted and not timed, so the answer is the same on every run.

mod cell;
mod closest;
mod function;
mod held;
mod lattice;
mod moves;
pub(super) mod relaxation;
mod search;
pub(super) mod terms;
#[cfg(test)]
mod tests;

pub(super) use function::refit;
use terms::{Curve, Term, Zero};

use crate::format::Format;
use crate::real::{Exact, Rounding};

/// About how many multiplications a search may take. Most finish well within it.
const WORK: usize = 250_000_000;

/// The coefficient of each term. `None` if none were found that keep the `zeros`, or that keep a
/// denominator from vanishing. The error was only sampled: the caller proves it.
pub(super) fn search(terms: &[Term], zeros: &[Zero], curve: &mut dyn Curve) -> Option<Vec<Exact>> {
    search::Search::new(terms, zeros, curve)?.run(WORK)
}

/// A warning if a real coefficient lies outside the range of the format.
pub(super) fn remarks(terms: &[Term], format: Format) -> Option<String> {
    let free = || terms.iter().filter(|term| term.format.is_some() && !term.ideal.is_zero());
    let over = free().find(|term| format.round(&term.ideal).is_none());
    let vanishes =
        |term: &&Term| format.floating().is_some() && term.nearest(&term.ideal).is_zero();
    let (term, fault) =
        over.zip(Some("large")).or_else(|| free().find(vanishes).zip(Some("small")))?;
    let (power, ideal) = (term.power, term.ideal.to_scientific(2, Rounding::Nearest));
    Some(format!(
        "the best coefficient of x^{power}, {ideal}, is too {fault} for {format}; rescaling x or the function would help"
    ))
}
