//! Sines for the Datatrons, where the cost that counts is words of memory.
//!
//! Every reduction is tried with every number of terms. The smallest routine that is proved to
//! meet the accuracy wins or, with no accuracy set, the most accurate that fits.

mod code;
mod design;
mod kernel;
mod proof;
mod search;
#[cfg(test)]
mod tests;

use datatron::{Machine, Subroutine, Word};

pub(crate) use design::{Design, Reduction};
use search::Search;

use super::task::Task;
use super::{Accuracy, Built, Method, Request};
use crate::real::{Exact, Rounding};
use crate::routine::{About, Proved, Routine, figure};
use crate::{Error, Result};

/// The count of turns must stay within the bias that rounds it.
const MOST_TURNS: f64 = 1000.0;
const MOST_TERMS: usize = 8;
/// An error of approximation that rounding hides.
const NEGLIGIBLE: f64 = 1e-9;
/// A larger routine must bring the error down to this share to be worth its words.
const WORTHWHILE: f64 = 0.95;

impl Design {
    fn radians(&self, angle: f64) -> f64 {
        angle * (std::f64::consts::TAU / self.unit.turn())
    }

    fn words(&self, terms: usize) -> Result<usize> {
        let source = self.assembly(&vec![Word::ZERO; terms])?;
        Ok(Subroutine::new(self.machine, &source, self.functions[0].entry())?.words())
    }

    /// The best coefficients that the search finds for a range.
    pub(crate) fn search(&self, terms: usize, range: (f64, f64)) -> Result<Vec<Word>> {
        Ok(Search::new(self.clone(), range)?.run(terms).0)
    }

    /// The word that holds a coefficient of the whole polynomial, less the routine's last factor.
    pub(crate) fn coefficient(&self, text: &str) -> Result<Word> {
        let value = Word::from_decimal(text)?.to_f64() / self.scale().map_or(1.0, Word::to_f64);
        Ok(Word::from_f64(value).unwrap_or_default())
    }

    /// The routine for the functions and the range of `about`, with its assembly and its bound.
    pub(crate) fn routine(&self, mut about: About, coefficients: &[Word]) -> Result<Routine> {
        let range = about.range.as_ref().map(|range| range.to_f64());
        let bounds = about.functions.iter().map(|f| proof::bound(self, f, coefficients, range?));
        let bound =
            bounds.collect::<Option<Vec<_>>>().map(|all| all.into_iter().fold(0.0, f64::max));
        let bound = bound.and_then(|bound| Exact::from_f64(bound * (1.0 + 1e-9)));

        let reduction = match self.reduction {
            Reduction::None => "No reduction",
            Reduction::Turns => "Reduction by whole turns",
            Reduction::Folds => "Reduction by whole turns and two folds",
            Reduction::HalfTurns => "Reduction by half turns",
            Reduction::SplitHalfTurns(_) => "Reduction by half turns (Cody-Waite, 2 parts)",
        };
        let degree = 2 * coefficients.len() - 1;
        about.summary = format!("{reduction}; a polynomial of degree {degree} in a loop.");
        about.assembly = Some(self.assembly(coefficients)?);
        let mut routine = Routine::new(self.program(&about.functions, coefficients)?, about)?;
        routine.claims.proved = bound.map(|bound| Proved {
            relative: None,
            absolute: bound.round_to_digits(3, Rounding::Up),
            ulp: None,
            on: None,
        });
        Ok(routine)
    }
}

/// A design with a number of terms.
struct Candidate<'a> {
    search: &'a Search,
    terms: usize,
    words: usize,
}

fn searches(machine: Machine, task: &Task) -> Result<Vec<Search>> {
    let (start, end) = (task.range[0].to_f64(), task.range[1].to_f64());
    let turns = start.abs().max(end.abs()) / task.unit.turn();
    if turns > MOST_TURNS * (1.0 + 1e-7) || task.about.range.is_none() {
        return Err(Error::limit(format!(
            "a Datatron sine covers at most {MOST_TURNS} turns each way"
        ))
        .with_help(
            "give a shorter range with --on: so far out, a word has few digits of angle left",
        ));
    }
    // The first part of a split half turn leaves room in the word for the digits of the count.
    let split = Reduction::SplitHalfTurns(7 - libm::log10(2.0 * turns + 1.0) as u32);
    let mut searches = Vec::new();
    for reduction in
        [Reduction::None, Reduction::Turns, Reduction::Folds, Reduction::HalfTurns, split]
    {
        let design =
            Design { machine, unit: task.unit, reduction, functions: task.about.functions.clone() };
        let search = Search::new(design, (start, end))?;
        searches.extend((search.reach() < kernel::LONGEST_REACH - 0.1).then_some(search));
    }
    Ok(searches)
}

/// All that are worth trying, smallest first.
fn candidates(searches: &[Search]) -> Result<Vec<Candidate<'_>>> {
    let mut candidates = Vec::new();
    for search in searches {
        for terms in (1..=MOST_TERMS).take_while(|&n| n == 1 || search.floor(n - 1) > NEGLIGIBLE) {
            candidates.push(Candidate { search, terms, words: search.design.words(terms)? });
        }
    }
    candidates.sort_by_key(|candidate| candidate.words);
    Ok(candidates)
}

fn proved(routine: &Routine) -> Option<&Exact> {
    routine.claims.proved.as_ref().map(|proved| &proved.absolute)
}

/// The first candidate that is proved to be within `limit`.
fn smallest(candidates: &[Candidate], about: &About, limit: &Exact) -> Result<Option<Routine>> {
    let near = |c: &&Candidate| c.search.floor(c.terms) * 0.8 <= limit.to_f64();
    for Candidate { search, terms, .. } in candidates.iter().filter(near) {
        let (coefficients, error) = search.run(*terms);
        if error <= limit.to_f64() {
            let routine = search.design.routine(about.clone(), &coefficients)?;
            if proved(&routine).is_some_and(|bound| bound <= limit) {
                return Ok(Some(routine));
            }
        }
    }
    Ok(None)
}

fn most_accurate(candidates: &[Candidate], about: &About) -> Result<Option<Routine>> {
    // From the largest down, so that most of those with too few terms need no search.
    let (mut tried, mut least) = (Vec::new(), f64::INFINITY);
    for Candidate { search, terms, .. } in candidates.iter().rev() {
        if search.floor(*terms) * 0.8 * WORTHWHILE < least {
            let (coefficients, error) = search.run(*terms);
            least = least.min(error);
            tried.push((search, coefficients, error));
        }
    }
    let best = tried.iter().rfind(|(.., error)| error * WORTHWHILE <= least);
    best.map(|(search, coefficients, _)| search.design.routine(about.clone(), coefficients))
        .transpose()
}

pub(super) fn run(request: &Request, task: &Task, machine: Machine) -> Result<Built> {
    if request.method != Method::Polynomial {
        return Err(Error::bad_input("a Datatron routine is built from a polynomial only")
            .with_help("leave out --method"));
    }
    let searches = searches(machine, task)?;
    let mut candidates = candidates(&searches)?;
    let least = candidates.first().map_or(0, |candidate| candidate.words);
    let most = request.max_words.map_or(usize::MAX, |words| words as usize);
    candidates.retain(|candidate| candidate.words <= most);

    if let Some(Accuracy::Absolute(limit)) = &request.accuracy
        && let Some(routine) = smallest(&candidates, &task.about, limit)?
    {
        return Ok(Built { routine, shortfall: None });
    }
    let routine = most_accurate(&candidates, &task.about)?.ok_or_else(|| {
        Error::unmet(format!("no routine for this range fits in {most} words"))
            .with_help(format!("the smallest has {least}, and each word more is another term"))
    })?;
    let best = proved(&routine).map_or("not proved".into(), |bound| figure(bound, 3));
    let within = request.max_words.map_or(String::new(), |words| format!(" in {words} words"));
    let shortfall = request.accuracy.as_ref().map(|wanted| {
        Error::unmet(format!(
            "an error of {wanted} is out of reach{within}; the best within reach is {best}, absolute"
        ))
        .with_help(format!("ask for --max-error {best}"))
    });
    Ok(Built { routine, shortfall })
}
