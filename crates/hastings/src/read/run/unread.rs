//! Going on past code that is not read, where the rest of the function still says something.

use super::memory::{KEEPS_STATE, SIZES_DIFFER};
use super::value::Item;
use super::{Reader, Run, Stop};
use crate::read::Refusal;
use crate::read::syntax::{Form, Term, Unary};
use crate::routine::Value;

/// What may be left unread.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tolerance {
    #[default]
    Nothing,
    /// A branch. The function then has no result for the arguments that take it.
    Branches,
    /// Also a test for a special case, which is taken to fail, and a call that is made for its effect.
    Guards,
}

/// What a reading takes for granted. Each refusal that one of these may cure brings another attempt.
#[derive(Clone, Copy, Default)]
pub(super) struct Guesses {
    /// Whether `long` has 32 bits.
    pub short_long: bool,
    /// Whether the types that the text does not define are integers.
    pub integers: bool,
    pub tolerance: Tolerance,
}

impl Refusal {
    /// Whether it says something of the whole function, and not only of one path through it.
    fn is_general(&self) -> bool {
        self.is_limit || self.needs_integer || [KEEPS_STATE, SIZES_DIFFER].contains(&&*self.message)
    }
}

impl Reader<'_> {
    /// Follows a statement. If it is not read, and only some arguments reach it, their path ends.
    pub(super) fn tolerated(&mut self, term: &Term, is_last: bool) -> Run<Item> {
        if self.guesses.tolerance == Tolerance::Nothing || self.is_probing {
            return self.value(term);
        }
        if let Form::Call(callee, arguments) = &*term.form
            && let Some(name) = callee.name().filter(|name| name.contains(char::is_lowercase))
            && !arguments.iter().any(|one| matches!(*one.form, Form::Unary(Unary::Address, _)))
            && !(is_last && self.language == crate::read::Language::Rust)
            && self.guesses.tolerance == Tolerance::Guards
        {
            let done = self.undone_if_refused(|reader| reader.value(term))?;
            return Ok(done.unwrap_or_else(|| {
                self.assume(format!("the call of `{name}`, which is not read, changes nothing"));
                Item::Nothing
            }));
        }
        self.spend(self.state.path.len() / 8)?;
        let (path, jumps) = (self.state.path.clone(), self.frame.jumps.len());
        match self.value(term) {
            Err(Stop::Refused(refusal)) if !refusal.is_general() && !path.is_empty() => {
                self.frame.jumps.truncate(jumps);
                let reached = self.all(&path);
                self.unread.push((reached, refusal));
                Err(Stop::Jumped)
            }
            outcome => outcome,
        }
    }

    /// The condition of an `if` that has no `else`.
    pub(super) fn guard(&mut self, condition: &Term) -> Run<Value> {
        if self.guesses.tolerance < Tolerance::Guards {
            return self.condition(condition);
        }
        let truth = self.undone_if_refused(|reader| reader.condition(condition))?;
        Ok(truth.unwrap_or_else(|| {
            self.failed_tests.insert(condition.at);
            self.graph.truth(false)
        }))
    }

    fn undone_if_refused<T>(&mut self, work: impl FnOnce(&mut Self) -> Run<T>) -> Run<Option<T>> {
        self.spend(self.state.variables.len())?;
        let (state, counts) = (self.state.clone(), (self.hazards.len(), self.unread.len()));
        match work(self) {
            Err(Stop::Refused(refusal)) if !refusal.is_general() => {
                self.state = state;
                self.hazards.truncate(counts.0);
                self.unread.truncate(counts.1);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }
}
