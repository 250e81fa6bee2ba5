//! Calls the function under test: gives it its argument, and finds its result.

use std::collections::HashMap;
use std::rc::Rc;

use super::call::Given;
use super::memory::SIZES_DIFFER;
use super::value::{Item, Place};
use super::{Guesses, Reader, Run, Stop, Tolerance};
use crate::read::syntax::{Form, Function, Parameter, Spelt, Term, Unit};
use crate::read::{Language, Literal, Refusal, limits};
use crate::routine::{Op, Program, Type, Value};

#[derive(Clone)]
pub(in crate::read) struct Options {
    /// The most terms to follow.
    pub work: usize,
    /// What a type stands for if the text does not define it.
    pub real: Type,
    /// Whether the function is loose statements, whose variables need no declaring.
    pub is_fragment: bool,
    /// Whether the text cannot be C++ or a shader.
    pub is_surely_c: bool,
    /// The types of the argument and the result, if they are integers and the language has no types.
    pub integers: [Option<Type>; 2],
    pub tolerance: Tolerance,
    /// The place among the arguments of one that is held fixed, and its value.
    pub held: Option<(usize, f64)>,
    /// The helpers of `hastings emit`, by their first tokens, each with its one operation.
    pub helpers: HashMap<usize, (Op, Type)>,
}

impl Default for Options {
    fn default() -> Self {
        let (is_fragment, is_surely_c, helpers) = Default::default();
        Self {
            work: limits::WORK,
            real: Type::F64,
            is_fragment,
            is_surely_c,
            integers: [None; 2],
            tolerance: Tolerance::Nothing,
            held: None,
            helpers,
        }
    }
}

pub(in crate::read) struct Followed {
    pub program: Program,
    pub guarded: Program,
    pub poisoned: Program,
    pub assumptions: Vec<String>,
    pub unread: Vec<String>,
    pub has_types: bool,
    pub literals: Vec<Literal>,
}

/// Follows a function, and says how much work that took. `line` gives the line of a place.
pub(in crate::read) fn follow(
    (unit, language): (&Unit, Language),
    function: &Rc<Function>,
    generics: &[Term],
    options: &Options,
    line: &dyn Fn(usize) -> usize,
) -> (Result<Followed, Refusal>, usize) {
    let (mut guesses, mut work, mut first) = (Guesses::default(), 0, None);
    loop {
        let mut reader = Reader { guesses, ..Reader::new(unit, language, options) };
        let followed = reader.run(function, generics, line);
        work += reader.work;
        let refusal = match followed {
            Ok(followed) => return (Ok(followed), work),
            Err(Stop::Refused(refusal)) => refusal,
            Err(Stop::Jumped) => Refusal::new(function.at, "this function never gives a result"),
        };
        // What stops the reading that takes least for granted is the best thing to tell.
        let is_cured =
            guesses.integers && first.as_ref().is_some_and(|one: &Refusal| one.needs_integer);
        if first.is_none()
            || is_cured && guesses.tolerance == Tolerance::Nothing && refusal.undefined.is_some()
        {
            first = Some(refusal.clone());
        }
        if refusal.message == SIZES_DIFFER && !guesses.short_long {
            // Older code takes the bits of a float as a `long`.
            guesses.short_long = true;
        } else if refusal.needs_integer && !guesses.integers {
            guesses.integers = true;
        } else if guesses.tolerance < options.tolerance && !refusal.is_limit {
            guesses.tolerance = options.tolerance;
        } else {
            return (Err(first.unwrap_or(refusal)), work);
        }
    }
}

/// The arguments of the call, and where its results may be left.
#[derive(Default)]
struct Ports {
    arguments: Vec<Value>,
    outputs: Vec<Place>,
    /// Whether the function works on whole arrays.
    is_batch: bool,
    /// The arguments so far, with any that is held fixed.
    count: usize,
}

impl Reader<'_> {
    fn run(
        &mut self,
        function: &Rc<Function>,
        generics: &[Term],
        line: &dyn Fn(usize) -> usize,
    ) -> Run<Followed> {
        self.at = function.at;
        let mut stated = Vec::new();
        for (at, generic) in function.generics.iter().enumerate() {
            let term = generics.get(at).or(generic.default.as_ref());
            stated.push(match term.map(|term| (term, &*term.form)) {
                Some((_, Form::Type(ty))) => self.resolve(ty)?,
                Some((term, _)) if !generic.is_type => self.value(term)?,
                _ if generic.is_type => self.unknown_type(&generic.name),
                _ => return self.refuse(format!("the template's `{}` has no value", generic.name)),
            });
            let blank = stated[at].clone();
            self.frame.names.extend(
                generic.is_type.then(|| (generic.name.clone(), super::Binding::Type(blank))),
            );
        }
        let (mut ports, mut given) = (Ports::default(), Vec::new());
        // An integer before the first float counts the items of an array, if there is one.
        let is_array = |one: &Parameter| matches!(one.ty, Spelt::Pointer(_));
        let takes_float = function
            .parameters
            .iter()
            .any(|one| matches!(self.resolve(&one.ty), Ok(Item::Blank(ty)) if ty.is_float()));
        let has_value = !matches!(self.resolve(&function.result)?, Item::Nothing);
        ports.is_batch = function.parameters.iter().any(is_array) && !takes_float && !has_value;
        for parameter in &function.parameters {
            given.push(self.given(parameter, &mut ports)?);
        }
        self.at = function.at;
        if !(1..=2).contains(&ports.arguments.len()) {
            return self.refuse(format!("`{}` must take one number, or two", function.name));
        }
        let returned = self.enter(function, Rc::default(), stated, given)?;
        let mut results = self.results(returned, &ports)?;
        self.narrow_ports(&mut ports.arguments, &mut results);
        let mut exits: Vec<(Value, String)> = Vec::new();
        let said = |at: usize, what: &str| format!("line {}: {what}", line(at));
        let gaps = Vec::from_iter(
            self.unread.iter().map(|(reached, why)| (*reached, said(why.at, &why.message))),
        );
        let hazards =
            Vec::from_iter(self.hazards.iter().map(|&(holds, at, what)| (holds, said(at, what))));
        for (condition, message) in gaps.iter().cloned().chain(hazards) {
            match exits.iter_mut().find(|exit| exit.1 == message) {
                Some(exit) => exit.0 = self.graph.or(exit.0, condition),
                None => exits.push((condition, message)),
            }
        }
        if !gaps.is_empty() && !self.graph.ty(results[0]).is_float() {
            return Err(Stop::Refused(self.unread.swap_remove(0).1));
        }
        let nan = self.graph.like(results[0], f64::NAN);
        let mut poison = |result: Value, exits: &[(Value, String)]| {
            exits.iter().fold(result, |result, exit| self.graph.select(exit.0, nan, result))
        };
        let poisoned = poison(results[0], &exits);
        let partial = Vec::from_iter(results.iter().map(|&result| poison(result, &gaps)));
        let mut unread = Vec::from_iter(gaps.into_iter().map(|gap| gap.1));
        unread.dedup();
        for at in std::mem::take(&mut self.failed_tests) {
            self.assume(format!("the test on line {}, which is not read, fails", line(at)));
        }
        if self.guesses.short_long {
            self.assume("`long` has 32 bits, since the code needs that");
        }
        let program = |results: &[Value], exits| {
            let program = self.graph.program(&ports.arguments, results, exits);
            program.map_err(|error| Stop::Refused(Refusal::limit(function.at, error.to_string())))
        };
        Ok(Followed {
            program: program(&partial, &[])?,
            unread,
            guarded: program(&results, &exits)?,
            poisoned: program(&[poisoned], &[])?,
            assumptions: self.assumptions.iter().cloned().collect(),
            has_types: self.has_types,
            literals: self
                .literals
                .values()
                .map(|one| Literal { line: line(one.at), ..one.clone() })
                .collect(),
        })
    }

    fn argument(&mut self, ty: Type, ports: &mut Ports) -> Run<Item> {
        if ty == Type::Bool {
            return self.refuse("a truth value is no argument");
        }
        ports.count += 1;
        if let Some((place, value)) = self.options.held.filter(|held| held.0 + 1 == ports.count) {
            // An integer is most often a flag, for a case that is not the plain one.
            let value = if ty.is_float() { value } else { 0.0 };
            self.assume(format!(
                "the {} argument is {value}, and x is the other",
                ["first", "second"][place]
            ));
            return Ok(Item::Number(self.graph.constant(ty, ty.nearest(value))));
        }
        ports.arguments.push(self.graph.argument(ty));
        Ok(Item::Number(ports.arguments[ports.arguments.len() - 1]))
    }

    fn given(&mut self, parameter: &Parameter, ports: &mut Ports) -> Run<Option<Given>> {
        let is_first = ports.count == 0;
        if parameter.default.is_some() && !is_first {
            return Ok(None);
        }
        let model = self.resolve(&parameter.ty)?;
        let item = match (&parameter.ty, &model) {
            _ if self.language.is_dynamic()
                && (self.options.integers[0].is_some() || !matches!(model, Item::Nothing)) =>
            {
                let argument =
                    self.argument(self.options.integers[0].unwrap_or(Type::I64), ports)?;
                self.unboxed(&argument)?
            }
            (Spelt::Reference(_), &Item::Blank(ty)) => {
                let item = if is_first { self.argument(ty, ports)? } else { model };
                let place = self.variable(item);
                ports.outputs.push(place.clone());
                return Ok(Some(Given::Place(place)));
            }
            (_, Item::Null(target)) if let Item::Blank(ty) = **target => {
                let item = if is_first { self.argument(ty, ports)? } else { Item::Blank(ty) };
                let array =
                    self.variable(if self.language.is_c() { Item::list(vec![item]) } else { item });
                let pointer = if self.language.is_c() {
                    self.decayed(array)
                } else {
                    Item::Pointer(array.into())
                };
                if let Item::Pointer(place) = &pointer {
                    ports.outputs.push(Place::clone(place));
                }
                pointer
            }
            (_, &Item::Blank(ty))
                if ports.is_batch
                    && ty.is_integer()
                    && !(is_first && ports.outputs.is_empty() && ty.width() < 32) =>
            {
                self.assume("the function is given arrays of one number");
                Item::Number(self.graph.int(ty, 1))
            }
            (_, &Item::Blank(ty)) => self.argument(ty, ports)?,
            (_, Item::List(parts))
                if let (true, Some(&Item::Blank(ty))) =
                    (self.language.is_shader(), parts.first()) =>
            {
                self.assume(
                    "every component of the vector is x, and the first of the result is taken",
                );
                Item::list(vec![self.argument(ty, ports)?; parts.len()])
            }
            (_, Item::Record(_, parts)) if let [Item::Blank(ty)] = parts[..] => {
                model.with_parts(vec![self.argument(ty, ports)?])
            }
            (Spelt::Inferred, _) => self.argument(Type::F64, ports)?,
            _ => return self.refuse("a parameter of this type is not read"),
        };
        Ok(Some(Given::Item(item)))
    }

    fn results(&mut self, returned: Item, ports: &Ports) -> Run<Vec<Value>> {
        let mut items = match returned {
            Item::Nothing => {
                ports.outputs.iter().map(|place| self.load(place)).collect::<Run<_>>()?
            }
            Item::List(parts) if parts.len() != 2 && self.language.is_shader() => {
                parts.iter().take(1).cloned().collect()
            }
            Item::List(parts) | Item::Record(_, parts) => parts.to_vec(),
            item => vec![item],
        };
        if items.len() > 1 && !ports.outputs.is_empty() {
            items.retain(
                |item| !matches!(item, Item::Number(value) if ports.arguments.contains(value)),
            );
        }
        if !(1..=2).contains(&items.len()) {
            return self.refuse("the function must give one number, or two");
        }
        let mut results = items.iter().map(|item| self.number(item)).collect::<Run<Vec<_>>>()?;
        for result in results
            .iter_mut()
            .filter(|_| self.language.is_dynamic() && self.options.integers[1].is_some())
        {
            if self.graph.ty(*result).width() < 64 || self.graph.ty(*result).is_float() {
                *result = self.graph.convert(Type::I64, *result);
            }
        }
        if let [a, b] = results[..]
            && self.graph.ty(a) != self.graph.ty(b)
        {
            results = self.balanced(&Item::Number(a), &Item::Number(b))?.into();
        }
        match self.graph.ty(results[0]) {
            Type::Bool => self.refuse("the function gives a truth value, and no number"),
            _ => Ok(results),
        }
    }

    /// A language that lacks a narrow float holds it in a wider one. The routine has the narrow type.
    fn narrow_ports(&mut self, arguments: &mut [Value], results: &mut Vec<Value>) {
        let roots: Vec<Value> = results
            .iter()
            .copied()
            .chain(self.hazards.iter().map(|one| one.0))
            .chain(self.unread.iter().map(|one| one.0))
            .collect();
        for argument in arguments {
            let Some(rounded) = self.graph.only_rounded(*argument, &roots) else { continue };
            let ty = self.graph.ty(rounded);
            if ty == Type::F32 && !self.language.is_dynamic() {
                continue;
            }
            self.assume(format!("x is an {ty}, since the code begins by rounding it to one"));
            *argument = rounded;
            if self.graph.ty(results[0]).is_float()
                && self.graph.ty(results[0]).width() > ty.width()
            {
                let narrow =
                    results.iter().map(|&result| self.graph.narrowed(ty, result, &mut 2000));
                *results = narrow.collect::<Option<_>>().unwrap_or_else(|| results.clone());
            }
        }
    }
}
