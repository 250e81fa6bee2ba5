//! The parts that routines in binary floating point are put together from.
//!
//! Nothing here is trusted. A part that is less accurate than it should be only loses the proof.

mod composition;
mod exponential;
mod fit;
mod frame;
mod logarithm;
mod pieces;
mod polynomial;
mod rational;
mod target;
mod turns;
mod words;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

pub(super) use exponential::Power;
pub(super) use frame::{Core, Style};
pub(super) use logarithm::Form;
pub(super) use pieces::bisection;
pub(super) use polynomial::Kernel;
pub(super) use target::{Allowed, Subject, Target};
pub(super) use turns::Step;
pub(super) use words::Pair;

use super::Method;
use super::cost::Tables;
use super::scheme::{Scheme, Writer};
use crate::bound::Hints;
use crate::expr::{Expr, View};
use crate::function::Law;
use crate::real::Double;
use crate::routine::{Builder, Type, Value};

/// Over more than this, a periodic function is not worth fitting without its reduction.
const MOST_RADIANS: f64 = 16.0;

/// How much is done about rounding errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Care {
    /// Nothing.
    Plain,
    /// Leading terms are added last, and values are carried as pairs of floats.
    Paired,
    /// The second terms of a series are carried as pairs too.
    Doubled,
}

impl Care {
    pub const ALL: &'static [Self] = &[Self::Plain, Self::Paired, Self::Doubled];
    pub const NONE: &'static [Self] = &[Self::Plain];
}

type Write = dyn Fn(&Kit, &Target, Value) -> Option<Core>;

/// One way to compute a function, which gives many designs as its [`Settings`] vary.
#[derive(Clone)]
pub(super) struct Plan {
    /// Its name for `--design`.
    pub name: String,
    pub method: Method,
    /// Whether it works on the magnitude of the argument, by the function's symmetry.
    pub folds: bool,
    pub cares: &'static [Care],
    /// Whether it fits the function itself, so that its tolerance is the result's.
    pub is_general: bool,
    /// Whether it fits many polynomials, and so is tried last and at few tolerances.
    pub is_slow: bool,
    /// Whether it serves every argument by itself, and so needs no frame.
    pub is_whole: bool,
    pub write: Rc<Write>,
}

impl Plan {
    pub fn new(
        name: impl Into<String>,
        write: impl Fn(&Kit, &Target, Value) -> Option<Core> + 'static,
    ) -> Self {
        let (name, write) = (name.into(), Rc::new(write));
        Self {
            name,
            method: Method::Polynomial,
            folds: false,
            cares: Care::ALL,
            is_general: false,
            is_slow: false,
            is_whole: false,
            write,
        }
    }

    pub fn folded(self) -> Self {
        Self { folds: true, ..self }
    }

    pub fn plain(self) -> Self {
        Self { cares: Care::NONE, ..self }
    }

    pub fn by(self, method: Method) -> Self {
        Self { method, ..self }
    }
}

/// The plans that serve any formula.
pub(super) fn general_plans(subject: &Subject) -> Vec<Plan> {
    let law = subject.whole.truth.facts().and_then(|facts| facts.law);
    if matches!(law, Some(Law::Periodic { .. })) && subject.whole.reach() > MOST_RADIANS
        || subject.whole.oscillates()
    {
        return Vec::new();
    }
    let mut plans = pieces::plans();
    plans.extend(rational::plans());
    plans.iter_mut().for_each(|plan| plan.is_general = true);
    if subject.folded.is_some() {
        let folded =
            |plan: &Plan| Plan { name: format!("{}-of-size", plan.name), ..plan.clone().folded() };
        plans.extend(plans.iter().map(folded).collect::<Vec<_>>());
    }
    plans
}

/// The plans that follow a formula operation by operation.
pub(super) fn composed_plans(subject: &Subject) -> Vec<Plan> {
    if matches!(subject.whole.truth.formula().view(), View::Call(_, a) if a == Expr::variable()) {
        return Vec::new();
    }
    let plan = Plan::new("composed", composition::write);
    let folded = Plan { name: "composed-of-size".into(), ..plan.clone().folded() };
    [plan].into_iter().chain(subject.folded.is_some().then_some(folded)).collect()
}

/// What makes one design of a plan.
#[derive(Clone, Copy, Debug)]
pub(super) struct Settings {
    /// The type that is computed in.
    pub ty: Type,
    pub fma: bool,
    pub scheme: Scheme,
    pub care: Care,
    /// The relative error that each approximation may have.
    pub tolerance: f64,
    /// The cost of the best design so far. One that is sure to cost more need not be written.
    pub budget: f64,
    pub allows_tables: bool,
    pub tables: Tables,
}

/// Work that all the designs for one request share.
#[derive(Default)]
pub(super) struct Cache {
    kernels: RefCell<HashMap<String, Option<Rc<fit::Series>>>>,
    numbers: RefCell<HashMap<String, Double>>,
    subjects: RefCell<HashMap<String, Option<Rc<Subject>>>>,
}

/// Writes the steps of one design.
pub(super) struct Kit<'a> {
    pub b: &'a Builder,
    settings: Settings,
    cache: &'a Cache,
    pub hints: RefCell<Hints>,
    /// The phrases that describe the design.
    story: RefCell<Vec<String>>,
    /// Tests of a range that have been written, so that each is written once.
    tests: RefCell<Vec<(Value, [f64; 2], Value)>>,
}

impl std::ops::Deref for Kit<'_> {
    type Target = Settings;

    fn deref(&self) -> &Settings {
        &self.settings
    }
}

impl<'a> Kit<'a> {
    pub fn new(b: &'a Builder, settings: Settings, cache: &'a Cache) -> Self {
        Self {
            b,
            settings,
            cache,
            hints: RefCell::default(),
            story: RefCell::default(),
            tests: RefCell::default(),
        }
    }

    /// A kit that writes to the same program with other care, and keeps its story to itself.
    pub fn with(&self, care: Care, tolerance: f64) -> Self {
        Self::new(self.b, Settings { care, tolerance, ..self.settings }, self.cache)
    }

    pub fn say(&self, phrase: impl Into<String>) {
        let (mut story, phrase) = (self.story.borrow_mut(), phrase.into());
        if !story.contains(&phrase) {
            story.push(phrase);
        }
    }

    pub fn story(&self) -> Vec<String> {
        self.story.borrow().clone()
    }

    /// The significant bits of the type that is computed in.
    pub fn digits(&self) -> i32 {
        self.ty.fraction_bits() as i32 + 1
    }

    /// The largest relative error of one rounding.
    pub fn roundoff(&self) -> f64 {
        libm::ldexp(1.0, -self.digits())
    }

    pub fn is_careful(&self) -> bool {
        self.care > Care::Plain
    }

    /// Whether tables of some kilobytes are worth weighing.
    pub fn has_cache(&self) -> bool {
        self.allows_tables && self.tables == Tables::CACHED
    }

    pub fn number(&self, x: f64) -> Value {
        self.b.float(self.ty, x)
    }

    pub fn named(&self, name: &str, x: f64) -> Value {
        self.b.name(name, self.number(x))
    }

    /// The value of a constant formula.
    pub fn value(&self, formula: &str) -> Double {
        let value = || {
            Expr::parse_constant(formula).map_or(f64::NAN.into(), |c| Double::from(&c.value(128)))
        };
        *self.cache.numbers.borrow_mut().entry(formula.into()).or_insert_with(value)
    }

    /// `x * y + z`.
    pub fn mul_add(&self, x: Value, y: Value, z: Value) -> Value {
        self.writer().mul_add(x, y, z)
    }

    fn writer(&self) -> Writer<'_> {
        Writer { b: self.b, fma: self.fma }
    }

    /// The unsigned or the signed integer type that holds a float's bits.
    pub fn bits_type(&self, signed: bool) -> Type {
        Type::integer(self.ty.width(), signed)
    }

    pub fn bits(&self, x: Value) -> Value {
        self.b.bitcast(self.bits_type(false), x)
    }

    /// An unsigned integer as wide as a float.
    pub fn word(&self, n: i128) -> Value {
        self.b.int(self.bits_type(false), n)
    }

    /// The bits of the float nearest to `x`.
    pub fn bits_of(&self, x: f64) -> i128 {
        self.ty.nearest(x).into()
    }

    /// Adding this to a number of under a third its size rounds that to a whole number, which
    /// appears in the low bits of the sum.
    pub fn rounder(&self) -> f64 {
        libm::ldexp(1.5, self.digits() - 1)
    }

    pub fn table(&self, name: &str, entries: impl Iterator<Item = f64>, index: Value) -> Value {
        let entries = entries.map(|entry| self.ty.nearest(entry)).collect();
        self.b.lookup(self.b.table(name, self.ty, entries), index)
    }
}
