//! Follows a function with its argument unknown, and writes down each operation as a step.
//!
//! Both arms of a branch are followed, and what they leave in each variable is joined by a `select`.
//! A jump puts the state aside until its target is reached. Loops and calls are unrolled. Whatever the
//! language leaves undefined becomes a hazard: a condition on the argument, with its line.

mod arithmetic;
mod bits;
mod call;
mod control;
mod customary;
mod entry;
mod expression;
mod intrinsics;
mod library;
mod literal;
mod memory;
mod sequences;
mod types;
mod unread;
mod value;
mod whole;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

pub(super) use customary::is_like_a_type;
pub(super) use entry::{Followed, Options, follow};
pub(super) use types::is_built_in_type;
use unread::Guesses;
pub(crate) use unread::Tolerance;
use value::{Item, Place};

use super::graph::Graph;
use super::syntax::{Function, Name, Target, Term, Unit};
use super::{Language, Literal, Refusal, limits};
use crate::routine::{Op, Type, Value};

/// Why a term has no value.
enum Stop {
    /// Every path through it has jumped elsewhere.
    Jumped,
    Refused(Refusal),
}

type Run<T> = Result<T, Stop>;

/// What holds at one point of the code.
#[derive(Clone, Default)]
struct State {
    /// The conditions under which the point is reached.
    path: Vec<Value>,
    variables: BTreeMap<usize, Item>,
}

#[derive(Clone)]
enum Binding {
    Place(Place),
    /// A type, as a blank of that type.
    Type(Item),
}

type Scope = Vec<(Name, Binding)>;

/// One call.
#[derive(Default)]
struct Frame {
    function: Option<Rc<Function>>,
    /// The length of the path on entry.
    path: usize,
    /// The arguments, if they are all numbers.
    numbers: Option<Vec<Value>>,
    captured: Rc<Scope>,
    /// The names that belong to the whole call, and those of the open blocks.
    hoisted: Scope,
    names: Scope,
    /// The states that wait for their targets, each with the value that it carries.
    jumps: Vec<(Target, State, Item)>,
    labels: Vec<Name>,
    /// A blank of the type of the result.
    result: Item,
}

/// Variables that outlive a call have numbers below this.
const FIRST_LOCAL: usize = 1 << 30;

/// A variable that outlives a call. It may be a constant or a scratch space, but not both.
#[derive(Default)]
struct Lasting {
    initial: Item,
    is_read: bool,
    is_written: bool,
}

struct Reader<'a> {
    unit: &'a Unit,
    language: Language,
    options: &'a Options,
    graph: Graph,
    state: State,
    frame: Frame,
    callers: Vec<Frame>,
    /// The global names that have been looked up; `None` while one is being worked out.
    globals: HashMap<Name, Option<Place>>,
    lasting: Vec<Lasting>,
    locals: usize,
    /// The place in the text that is being read.
    at: usize,
    work: usize,
    depth: usize,
    /// Whether the code is being followed only to learn a type.
    is_probing: bool,
    guesses: Guesses,
    /// Whether a list may be an array of NumPy, for which `+` means something else.
    has_arrays: bool,
    /// Whether each buffer of JavaScript is used with its low bytes first.
    byte_orders: HashMap<usize, bool>,
    hazards: Vec<(Value, usize, &'static str)>,
    /// The conditions under which code is reached that is not read, each with the reason.
    unread: Vec<(Value, Refusal)>,
    /// The places of the tests that are not read, and are taken to fail.
    failed_tests: BTreeSet<usize>,
    assumptions: BTreeSet<String>,
    /// Whether the text gave every type.
    has_types: bool,
    literals: BTreeMap<(usize, Name), Literal>,
}

/// Whether a constant expression of the preprocessor is other than zero.
pub(super) fn truth(term: &Term) -> Option<bool> {
    let (unit, options) = Default::default();
    let mut reader = Reader::new(&unit, Language::C, &options);
    let condition = reader.condition(term).ok()?;
    Some(reader.graph.bits(condition)? != 0)
}

impl<'a> Reader<'a> {
    fn new(unit: &'a Unit, language: Language, options: &'a Options) -> Self {
        Self {
            unit,
            language,
            options,
            graph: Graph::default(),
            state: State::default(),
            frame: Frame::default(),
            callers: Vec::new(),
            globals: HashMap::new(),
            lasting: Vec::new(),
            locals: FIRST_LOCAL,
            at: 0,
            work: 0,
            depth: 0,
            is_probing: false,
            guesses: Guesses::default(),
            has_arrays: false,
            byte_orders: HashMap::new(),
            hazards: Vec::new(),
            unread: Vec::new(),
            failed_tests: BTreeSet::new(),
            assumptions: BTreeSet::new(),
            has_types: true,
            literals: BTreeMap::new(),
        }
    }

    fn refusal(&self, message: impl Into<String>) -> Stop {
        Stop::Refused(Refusal::new(self.at, message))
    }

    fn refuse<T>(&self, message: impl Into<String>) -> Run<T> {
        Err(self.refusal(message))
    }

    /// The same, where a float stands in the place of an integer.
    fn refuse_float<T>(&self, message: impl Into<String>) -> Run<T> {
        Err(Stop::Refused(Refusal {
            needs_integer: !self.has_types,
            ..Refusal::new(self.at, message)
        }))
    }

    /// The width of `long`.
    fn long(&self) -> u32 {
        if self.guesses.short_long { 32 } else { 64 }
    }

    fn assume(&mut self, what: impl Into<String>) {
        self.assumptions.insert(what.into());
    }

    fn spend(&mut self, work: usize) -> Run<()> {
        self.work = self.work.saturating_add(work);
        let message = if self.work > self.options.work || self.graph.len() > limits::NODES {
            "the code does more work than the limit allows, or its loop never ends".to_owned()
        } else if self.depth > limits::DEPTH {
            format!("the calls and expressions are nested past the limit of {}", limits::DEPTH)
        } else {
            return Ok(());
        };
        Err(Stop::Refused(Refusal::limit(self.at, message)))
    }

    /// Does something one level deeper.
    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        self.depth += 1;
        let done = self.spend(1).and_then(|()| work(self));
        self.depth -= 1;
        done
    }

    fn all(&mut self, conditions: &[Value]) -> Value {
        let always = self.graph.truth(true);
        self.work += conditions.len();
        conditions.iter().fold(always, |all, &condition| self.graph.and(all, condition))
    }

    /// Records that the code has no defined result if it comes here while `condition` holds.
    fn hazard(&mut self, condition: Value, what: &'static str) -> Run<()> {
        if self.graph.bits(condition) == Some(0) || self.is_probing {
            return Ok(());
        }
        let reached = self.all(&self.state.path.clone());
        let condition = self.graph.and(reached, condition);
        match self.graph.bits(condition) {
            Some(1) => return self.refuse(what),
            Some(_) => {}
            None => self.hazards.push((condition, self.at, what)),
        }
        Ok(())
    }

    /// The same, unless `condition` holds.
    fn require(&mut self, condition: Value, what: &'static str) -> Run<()> {
        let fails = self.graph.not(condition);
        self.hazard(fails, what)
    }

    /// Ends the path, with a hazard for having come here.
    fn abandon<T>(&mut self, what: &'static str) -> Run<T> {
        let always = self.graph.truth(true);
        self.hazard(always, what).and(Err(Stop::Jumped))
    }

    /// The state that is `first` if its path was taken and `second` otherwise, with their values.
    fn join(&mut self, first: (State, Item), second: (State, Item)) -> Run<(State, Item)> {
        let ((a, one), (mut b, other)) = (first, second);
        let shared = a.path.iter().zip(&b.path).take_while(|(a, b)| a == b).count();
        let (own, others) = (&a.path[shared..], b.path.split_off(shared));
        let parted = own.first().zip(others.first()).is_some_and(|(&a, &b)| {
            [(a, b), (b, a)].iter().any(|&(a, b)| self.graph.operands(a, Op::Not) == Some(&[b]))
        });
        let taken = if parted { own[0] } else { self.all(own) };
        if !(parted && own.len() == 1 && others.len() == 1) {
            let (own, others) = (self.all(own), self.all(&others));
            b.path.push(self.graph.or(own, others));
        }
        self.spend(a.variables.len() + b.variables.len())?;
        let numbers: BTreeSet<usize> =
            a.variables.keys().chain(b.variables.keys()).copied().collect();
        for number in numbers {
            let [mine, theirs] =
                [&a, &b].map(|state| state.variables.get(&number).cloned().unwrap_or_default());
            b.variables.insert(number, self.merged(taken, &mine, &theirs)?);
        }
        Ok((b, self.merged(taken, &one, &other)?))
    }

    /// Goes on from all of these states, of which only one is reached for any argument.
    fn resume(&mut self, mut states: Vec<(State, Item)>) -> Run<Item> {
        let mut last = states.pop().ok_or(Stop::Jumped)?;
        while let Some(earlier) = states.pop() {
            last = self.join(earlier, last)?;
        }
        self.state = last.0;
        Ok(last.1)
    }

    /// The state that `outcome` leaves, unless it jumped.
    fn leaving(&mut self, outcome: Run<Item>) -> Run<Option<(State, Item)>> {
        match outcome {
            Ok(item) => Ok(Some((std::mem::take(&mut self.state), item))),
            Err(Stop::Jumped) => Ok(None),
            Err(refused) => Err(refused),
        }
    }

    /// A copy of the state for when `condition` holds. This state goes on for when it does not.
    fn split(&mut self, condition: Value) -> Run<State> {
        self.spend(self.state.variables.len() + self.state.path.len())?;
        let mut taken = self.state.clone();
        taken.path.push(condition);
        self.state.path.push(self.graph.not(condition));
        Ok(taken)
    }

    /// Whether a condition holds, if that is known here.
    fn known(&mut self, condition: Value) -> Option<bool> {
        let opposite = self.graph.not(condition);
        let on_path = [(condition, true), (opposite, false)].into_iter();
        let on_path =
            on_path.filter(|(value, _)| self.state.path.contains(value)).map(|found| found.1);
        self.graph.bits(condition).map(|bits| bits != 0).into_iter().chain(on_path).next()
    }

    /// Follows one arm or both.
    fn fork(
        &mut self,
        condition: Value,
        then: impl FnOnce(&mut Self) -> Run<Item>,
        otherwise: impl FnOnce(&mut Self) -> Run<Item>,
    ) -> Run<Item> {
        match self.known(condition) {
            Some(true) => return then(self),
            Some(false) => return otherwise(self),
            None => {}
        }
        let taken = self.split(condition)?;
        let untaken = std::mem::replace(&mut self.state, taken);
        let first = then(self);
        let first = self.leaving(first)?;
        self.state = untaken;
        let second = otherwise(self);
        let second = self.leaving(second)?;
        self.resume(first.into_iter().chain(second).collect())
    }

    /// Goes on from `outcome` and from the jumps to `target` since the `first`.
    fn gather(&mut self, target: &Target, first: usize, outcome: Run<Item>) -> Run<Item> {
        let last = self.leaving(outcome)?;
        self.spend(self.frame.jumps.len().saturating_sub(first))?;
        let first = first.min(self.frame.jumps.len());
        let jumps = self.frame.jumps.extract_if(first.., |jump| jump.0 == *target);
        let states = jumps.map(|(_, state, item)| (state, item)).chain(last).collect();
        self.resume(states)
    }

    /// A small integer, as a literal would give it.
    fn int(&mut self, n: i128) -> Item {
        match self.language {
            Language::Python => self.whole_constant(n),
            Language::JavaScript => Item::Number(self.graph.float(Type::F64, n as f64)),
            Language::Rust => Item::Untyped([self.graph.int(Type::I64, n); 2]),
            _ => Item::Number(self.graph.int(Type::I32, n)),
        }
    }
}
