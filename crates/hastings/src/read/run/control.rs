//! Declarations, blocks, branches, loops and jumps.

use super::value::{Item, Root};
use super::{Binding, FIRST_LOCAL, Frame, Reader, Run, Stop};
use crate::read::limits;
use crate::read::syntax::{Binary, Form, Name, Spelt, Target, Term};

impl Reader<'_> {
    pub(super) fn statement(&mut self, term: &Term) -> Run<Item> {
        match &*term.form {
            Form::Block(terms) => self.scoped(|reader| reader.sequence(terms, Ok(Item::Nothing))),
            Form::Group(terms) => self.sequence(terms, Ok(Item::Nothing)),
            Form::Declare { pattern, ty, value, is_static } => {
                self.declaration(pattern, ty, value.as_ref(), *is_static)
            }
            Form::Alias(name, ty) => {
                let blank = self.resolve(ty)?;
                self.frame.names.push((name.clone(), Binding::Type(blank)));
                Ok(Item::Nothing)
            }
            Form::If(condition, then, otherwise) => {
                let condition = match otherwise {
                    Some(_) => self.condition(condition)?,
                    None => self.guard(condition)?,
                };
                let otherwise = |reader: &mut Self| {
                    otherwise.as_ref().map_or(Ok(Item::Nothing), |arm| reader.tolerated(arm, true))
                };
                self.fork(condition, |reader| reader.tolerated(then, true), otherwise)
            }
            Form::Loop { test, step, body, tests_first } => {
                let first = self.frame.jumps.len();
                let outcome = self.rounds(test.as_ref(), step.as_ref(), body, *tests_first);
                self.gather(&Target::Break, first, outcome)
            }
            Form::ForEach { pattern, items, body } => self.for_each(pattern, items, body),
            Form::Switch(subject, terms) => self.switch(subject, terms),
            Form::Jump(target, value) => self.jump(target, value.as_ref()),
            Form::Raise => self.abandon("the code raises an exception"),
            Form::Hoist(pattern) => {
                let Frame { hoisted, names, .. } = &self.frame;
                let is_new = |name: &&Name| hoisted.iter().chain(names).all(|own| own.0 != **name);
                if let Some(name) = pattern.name().filter(is_new) {
                    let place = self.variable(Item::Nothing);
                    self.frame.hoisted.push((name.clone(), Binding::Place(place)));
                }
                Ok(Item::Nothing)
            }
            Form::Assumed(what) => {
                self.assume(*what);
                Ok(Item::Nothing)
            }
            Form::Unread(refusal) => Err(Stop::Refused(refusal.clone())),
            _ => self.refuse("this label is not in a block that is read"),
        }
    }

    /// Does `work`, and then forgets the names that it declared.
    pub(super) fn scoped(&mut self, work: impl FnOnce(&mut Self) -> Run<Item>) -> Run<Item> {
        let (names, locals) = (self.frame.names.len(), self.locals);
        let outcome = work(self);
        for (_, binding) in self.frame.names.drain(names.min(self.frame.names.len())..) {
            if let Binding::Place(place) = binding
                && let Root::Variable(number) = place.root
                && number > locals.max(FIRST_LOCAL)
            {
                self.state.variables.remove(&number);
            }
        }
        outcome
    }

    /// Follows terms in turn. After a jump, it passes over them as far as a label that is awaited.
    fn sequence(&mut self, terms: &[Term], mut outcome: Run<Item>) -> Run<Item> {
        for (at, term) in terms.iter().enumerate() {
            outcome = match (&*term.form, outcome) {
                (_, Err(Stop::Refused(refusal))) => return Err(Stop::Refused(refusal)),
                (Form::Label(name), outcome) => {
                    self.frame.labels.push(name.clone());
                    self.gather(&Target::Label(name.clone()), 0, outcome)
                }
                (Form::Case(_), outcome) => {
                    self.gather(&Target::Case(std::ptr::from_ref(term) as usize), 0, outcome)
                }
                (_, Ok(_)) => self.tolerated(term, at + 1 == terms.len()),
                (_, jumped) => self.spend(1).and(jumped),
            };
        }
        outcome
    }

    fn jump(&mut self, target: &Target, value: Option<&Term>) -> Run<Item> {
        if matches!(target, Target::Label(name) if self.frame.labels.contains(name)) {
            return self.refuse("a `goto` that leads backward is not read");
        }
        let item = match value {
            Some(value) => self.initialised(&self.frame.result.clone(), value)?,
            None => Item::Nothing,
        };
        self.frame.jumps.push((target.clone(), std::mem::take(&mut self.state), item));
        Err(Stop::Jumped)
    }

    fn declaration(
        &mut self,
        pattern: &Term,
        ty: &Spelt,
        value: Option<&Term>,
        is_static: bool,
    ) -> Run<Item> {
        if let (Spelt::Reference(_), Some(name), Some(value)) = (ty, pattern.name(), value) {
            let place = self.place(value)?;
            self.bind(name, place);
            return Ok(Item::Nothing);
        }
        let model = self.resolve(ty)?;
        let item = match value {
            Some(value) => self.initialised(&model, value)?,
            None => model,
        };
        match pattern.name() {
            Some(name) if is_static => {
                let place = self.lasting_variable(item.clone());
                self.bind(name, place);
            }
            _ => self.declare(pattern, item.clone())?,
        }
        Ok(item)
    }

    /// Gives new variables the parts of an item.
    pub(super) fn declare(&mut self, pattern: &Term, item: Item) -> Run<()> {
        match &*pattern.form {
            Form::Name(name, _) => {
                if let Item::Number(value) = item {
                    self.graph.name(value, name);
                }
                let place = self.variable(item);
                self.bind(name, place);
                Ok(())
            }
            Form::List(patterns) => {
                let parts = self.unpacked(&item, patterns.len())?;
                patterns
                    .iter()
                    .zip(parts.iter())
                    .try_for_each(|(pattern, part)| self.declare(pattern, part.clone()))
            }
            _ => self.refuse("this pattern is not read"),
        }
    }

    /// One round of a loop, up to its end or a `continue`.
    fn round(&mut self, body: &Term) -> Run<Item> {
        let (first, labels) = (self.frame.jumps.len(), self.frame.labels.len());
        let outcome = self.value(body);
        self.frame.labels.truncate(labels);
        self.gather(&Target::Continue, first, outcome.map(|_| Item::Nothing))
    }

    fn rounds(
        &mut self,
        test: Option<&Term>,
        step: Option<&Term>,
        body: &Term,
        tests_first: bool,
    ) -> Run<Item> {
        // The rounds that may be the last, for all that the constants tell.
        let (at, mut uncertain) = (self.at, 0);
        for round in 0.. {
            let jumps = self.frame.jumps.len();
            let mut is_counted = false;
            if let Some(test) = test.filter(|_| tests_first || round > 0) {
                let goes_on = self.condition(test)?;
                match self.known(goes_on) {
                    Some(false) => break,
                    Some(true) => {
                        is_counted = step.is_some() || matches!(*test.form, Form::Binary(..))
                    }
                    None => {
                        let ends = self.graph.not(goes_on);
                        let left = self.split(ends)?;
                        self.frame.jumps.push((Target::Break, left, Item::Nothing));
                    }
                }
            }
            self.at = at;
            if uncertain >= limits::ROUNDS && !is_counted {
                return self.abandon(
                    "a loop goes on past the limit on rounds that depend on the argument",
                );
            }
            self.round(body)?;
            uncertain += usize::from(self.frame.jumps.len() > jumps);
            step.map(|step| self.value(step)).transpose()?;
        }
        Ok(Item::Nothing)
    }

    fn for_each(&mut self, pattern: &Term, items: &Term, body: &Term) -> Run<Item> {
        let items = self.value(items)?;
        let (items, first) = (self.items(&items)?, self.frame.jumps.len());
        let outcome = items.iter().try_fold(Item::Nothing, |_, item| {
            self.scoped(|reader| {
                match reader.language {
                    crate::read::Language::Python => drop(reader.assign_to(pattern, item.clone())?),
                    _ => reader.declare(pattern, item.clone())?,
                }
                reader.round(body)
            })
        });
        self.gather(&Target::Break, first, outcome)
    }

    fn switch(&mut self, subject: &Term, terms: &[Term]) -> Run<Item> {
        let (subject, first) = (self.value(subject)?, self.frame.jumps.len());
        let mut otherwise = Target::Break;
        for term in terms {
            let target = Target::Case(std::ptr::from_ref(term) as usize);
            // What is not read may hide a case.
            if let Form::Unread(refusal) = &*term.form {
                return Err(Stop::Refused(refusal.clone()));
            }
            let Form::Case(label) = &*term.form else { continue };
            let Some(label) = label else {
                otherwise = target;
                continue;
            };
            let label = self.value(label)?;
            let is_this = self.binary(Binary::Equal, &subject, &label)?;
            let is_this = self.truth_of(&is_this)?;
            match self.known(is_this) {
                Some(true) => {
                    otherwise = target;
                    break;
                }
                Some(false) => {}
                None => {
                    let taken = self.split(is_this)?;
                    self.frame.jumps.push((target, taken, Item::Nothing));
                }
            }
        }
        let jumped = self.jump(&otherwise, None);
        let outcome = self.scoped(|reader| reader.sequence(terms, jumped));
        self.gather(&Target::Break, first, outcome.map(|_| Item::Nothing))
    }
}
