//! Calls: of the text's own functions, of types, of methods and of the library.

use std::rc::Rc;

use super::value::{Item, Place};
use super::{Binding, Frame, Reader, Run, Scope};
use crate::read::syntax::{Form, Function, Name, Spelt, Target, Term};
use crate::read::{Language, limits};
use crate::routine::{Op, Value};

/// What is given to a parameter.
#[derive(Clone)]
pub(super) enum Given {
    Item(Item),
    Place(Place),
}

/// The namespaces whose functions are never the text's own.
const LIBRARIES: [&str; 10] =
    ["std", "core", "f32", "f64", "libm", "math", "np", "numpy", "Math", "struct"];

impl Reader<'_> {
    pub(super) fn call(&mut self, callee: &Term, arguments: &[Term]) -> Run<Item> {
        let path = match (&*callee.form, self.path(callee)) {
            (_, Some(path)) => path,
            (Form::Name(name, _), _) if matches!(self.local(name), Some(Binding::Type(_))) => {
                name.to_string()
            }
            (Form::Member(owner, name), None) => return self.method(owner, name, arguments),
            _ => {
                let (function, items) = (self.value(callee)?, self.values(arguments)?);
                return self.apply(&function, items);
            }
        };
        let generics =
            if let Form::Name(_, generics) = &*callee.form { &generics[..] } else { &[] };
        let (space, name) = path.rsplit_once("::").unwrap_or(("", &path));
        let is_library = LIBRARIES.contains(&space.split("::").next().unwrap_or(space));
        let unit = self.unit;
        let takes = |function: &&Rc<Function>| {
            let needed = function.parameters.iter().filter(|one| one.default.is_none()).count();
            *function.name == *name
                && !is_library
                && (needed..=function.parameters.len()).contains(&arguments.len())
        };
        self.spend(unit.functions.len() / 16)?;
        let candidates: Vec<&Rc<Function>> = unit.functions.iter().filter(takes).collect();
        if !candidates.is_empty() {
            return self.call_own(&candidates, generics, arguments);
        }
        if !self.language.is_dynamic() {
            let ty = if name == "from" { space } else { name };
            match (self.named_type(ty)?, arguments) {
                (Some(model @ Item::Record(..)), _) if self.language == Language::Rust => {
                    return self.initialised(&model, &Form::List(arguments.to_vec()).at(callee.at));
                }
                (Some(model), [only]) => return self.initialised(&model, only),
                (None, [only])
                    if super::customary::spelt_type(ty).is_some()
                        && ty.starts_with(char::is_uppercase) =>
                {
                    let model = self.unknown_type(ty);
                    return self.initialised(&model, only);
                }
                _ => {}
            }
        }
        self.at = callee.at;
        if let Some(item) = self.customary(name, generics, arguments)? {
            return Ok(item);
        }
        if let Some(declared) = self.declared_by_macro(name, arguments)? {
            return Ok(declared);
        }
        let model = self.generic_type(generics)?;
        let items = self.arguments(arguments)?;
        self.at = callee.at;
        self.standard(&path, model, &items)
    }

    /// The values of arguments to the library. NumPy's `dtype=` is the name of the type.
    pub(super) fn arguments(&mut self, terms: &[Term]) -> Run<Vec<Item>> {
        let one = |term: &Term| {
            let term = match &*term.form {
                Form::Named(name, value) if &**name == "dtype" => value,
                _ => term,
            };
            self.value(term)
        };
        terms.iter().map(one).collect()
    }

    /// A statement such as `CONSTANT(name, 0.5f)`, whose macro the text lacks, can only declare.
    fn declared_by_macro(&mut self, callee: &str, arguments: &[Term]) -> Run<Option<Item>> {
        let [pattern, value] = arguments else { return Ok(None) };
        let digits = if let Form::Unary(_, digits) = &*value.form { digits } else { value };
        let is_new =
            self.path(pattern).is_some_and(|name| self.library_constant(&name, None).is_none());
        let is_macro = self.language.is_c() && callee.to_ascii_uppercase().contains("CONST");
        if !(is_macro && is_new && matches!(*digits.form, Form::Number(_))) {
            return Ok(None);
        }
        self.assume(format!(
            "`{callee}(name, number)`, which the text does not define, declares a constant"
        ));
        let item = self.value(value)?;
        self.declare(pattern, item).and(Ok(Some(Item::Nothing)))
    }

    pub(super) fn call_own(
        &mut self,
        candidates: &[&Rc<Function>],
        generics: &[Term],
        arguments: &[Term],
    ) -> Run<Item> {
        let at = self.at;
        let mut given: Vec<Option<Given>> =
            vec![None; candidates.iter().map(|one| one.parameters.len()).max().unwrap_or(0)];
        for (mut place, mut term) in arguments.iter().enumerate() {
            let parameters = &candidates[0].parameters;
            if let Form::Named(name, value) = &*term.form {
                let found = parameters.iter().position(|one| one.pattern.name() == Some(name));
                (place, term) = (
                    found.ok_or_else(|| self.refusal(format!("there is no parameter `{name}`")))?,
                    value,
                );
            }
            given[place] = Some(match parameters[place].ty {
                Spelt::Reference(_) => Given::Place(self.place(term)?),
                _ => Given::Item(self.value(term)?),
            });
        }
        let function = self.overload(candidates, &given)?;
        let mut types = Vec::new();
        for term in generics {
            types.push(match &*term.form {
                Form::Type(Spelt::Named(name, at)) if self.defined(name)?.is_some() => {
                    self.value(&Term::named(name, *at))?
                }
                Form::Type(ty) => self.resolve(ty)?,
                _ => self.value(term)?,
            });
        }
        self.at = at;
        self.enter(function, Rc::default(), types, given)
    }

    /// The function whose parameters best suit the arguments.
    fn overload<'f>(
        &mut self,
        candidates: &[&'f Rc<Function>],
        given: &[Option<Given>],
    ) -> Run<&'f Rc<Function>> {
        if let [only] = candidates {
            return Ok(only);
        }
        let mut scored = Vec::new();
        let kept = (self.has_types, self.assumptions.clone());
        for &function in candidates {
            let mut score = 0;
            for (parameter, given) in function.parameters.iter().zip(given) {
                let Some(Given::Item(item)) = given else { continue };
                self.has_types = true;
                score += match (self.resolve(&parameter.ty).unwrap_or_default(), item) {
                    _ if !self.has_types => 2 * usize::from(!function.generics.is_empty()),
                    (Item::Blank(ty), &Item::Number(value)) if ty == self.graph.ty(value) => 3,
                    (Item::Blank(ty), &Item::Number(value)) => {
                        usize::from(ty.is_float() == self.graph.ty(value).is_float())
                    }
                    (Item::List(models), Item::List(parts)) if models.len() == parts.len() => 3,
                    _ => 0,
                };
            }
            scored.push((score, function));
        }
        (self.has_types, self.assumptions) = kept;
        scored.sort_by_key(|&(score, _)| std::cmp::Reverse(score));
        if scored[0].0 == scored[1].0 {
            return self.refuse(format!("`{}` is defined more than once", scored[0].1.name));
        }
        Ok(scored[0].1)
    }

    /// Calls a function that is a value.
    pub(super) fn apply(&mut self, function: &Item, items: Vec<Item>) -> Run<Item> {
        if let Item::Text(ty) = function {
            return self.standard(ty, None, &items);
        }
        let Item::Function(function, captured) = function else {
            return self.refuse("this is no function of the text");
        };
        self.enter(
            function,
            captured.clone(),
            Vec::new(),
            items.into_iter().map(|item| Some(Given::Item(item))).collect(),
        )
    }

    pub(super) fn enter(
        &mut self,
        function: &Rc<Function>,
        captured: Rc<Scope>,
        generics: Vec<Item>,
        given: Vec<Option<Given>>,
    ) -> Run<Item> {
        if let Some(item) = self.known_helper(function, &given)? {
            return Ok(item);
        }
        let path = self.state.path.len();
        let is_same =
            |frame: &&Frame| frame.function.as_ref().is_some_and(|own| Rc::ptr_eq(own, function));
        let mut lengths: Vec<usize> = self
            .callers
            .iter()
            .chain([&self.frame])
            .filter(is_same)
            .map(|frame| frame.path)
            .collect();
        lengths.push(path);
        lengths.dedup();
        let number = |given: &Option<Given>| match given {
            Some(Given::Item(Item::Number(value))) => Some(*value),
            _ => None,
        };
        let numbers: Option<Vec<Value>> = given.iter().map(number).collect();
        let is_repeat = |frame: &Frame| is_same(&frame) && frame.numbers == numbers;
        let repeats = numbers.is_some() && self.callers.iter().chain([&self.frame]).any(is_repeat);
        if repeats || lengths.len() > limits::RECURSION + 1 {
            return self.abandon(
                "a function calls itself past the limit on calls that depend on the argument",
            );
        }
        let (at, locals) = (self.at, self.locals);
        let frame =
            Frame { function: Some(function.clone()), path, numbers, captured, ..Frame::default() };
        self.callers.push(std::mem::replace(&mut self.frame, frame));
        let outcome = self.deeper(|reader| reader.body(function, generics, given));
        self.frame = self.callers.pop().unwrap_or_default();
        self.state.variables.split_off(&(locals + 1));
        let item = outcome?;
        self.at = at;
        match item {
            Item::Unless(missing, item) => {
                self.at = function.at;
                self.hazard(missing, "this function ends without a result")
                    .and(Ok(Item::clone(&item)))
            }
            item => Ok(item),
        }
    }

    fn body(
        &mut self,
        function: &Function,
        generics: Vec<Item>,
        mut given: Vec<Option<Given>>,
    ) -> Run<Item> {
        self.bind_generics(function, generics, &given)?;
        given.resize(function.parameters.len(), None);
        for (parameter, given) in function.parameters.iter().zip(given) {
            let item = match (given, &parameter.default, parameter.pattern.name()) {
                (Some(Given::Place(place)), _, Some(name)) => {
                    self.bind(name, place);
                    continue;
                }
                (Some(Given::Item(item)), ..) => item,
                (None, Some(default), _) => self.value(default)?,
                _ => return self.refuse(format!("`{}` is given too few arguments", function.name)),
            };
            let model = if self.language.is_dynamic() {
                Item::Nothing
            } else {
                self.resolve(&parameter.ty)?
            };
            let item = self.coerced(item, &model)?;
            self.declare(&parameter.pattern, item)?;
        }
        self.frame.result = self.resolve(&function.result)?;
        let has_tail =
            self.language == Language::Rust || self.options.is_fragment && self.callers.len() == 1;
        let outcome = self.value(&function.body).and_then(|item| {
            match has_tail && !matches!(item, Item::Nothing) {
                true => self.coerced(item, &self.frame.result.clone()),
                false => Ok(Item::Nothing),
            }
        });
        let item = self.gather(&Target::Return, 0, outcome);
        if !self.frame.jumps.is_empty() && !matches!(item, Err(super::Stop::Refused(_))) {
            self.at = function.at;
            return self
                .refuse("this function jumps into a block, or out of no loop, which is not read");
        }
        item
    }

    /// Gives a template its arguments: those that are stated, and those that follow from the call.
    fn bind_generics(
        &mut self,
        function: &Function,
        stated: Vec<Item>,
        given: &[Option<Given>],
    ) -> Run<()> {
        let mut stated = stated.into_iter();
        for generic in &function.generics {
            let is_own = |name: Option<&Name>| name == Some(&generic.name);
            let mut found = stated.next();
            for (parameter, given) in function.parameters.iter().zip(given) {
                let item = match given {
                    _ if found.is_some() => break,
                    Some(Given::Item(item)) => item.clone(),
                    Some(Given::Place(place)) => self.peek(place)?,
                    None => continue,
                };
                let ty =
                    if let Spelt::Reference(inner) = &parameter.ty { inner } else { &parameter.ty };
                found = match ty {
                    Spelt::Named(name, _) if is_own(Some(name)) => Some(self.blank(&item)?),
                    Spelt::Array(_, Some(length)) if is_own(length.name()) => {
                        let count = self.items(&item)?.len();
                        Some(self.int(count as i128))
                    }
                    _ => None,
                };
            }
            let item = match (found, &generic.default) {
                (Some(item), _) => item,
                (None, Some(term)) => match &*term.form {
                    Form::Type(ty) => self.resolve(ty)?,
                    _ => self.value(term)?,
                },
                (None, None) if generic.is_type => self.unknown_type(&generic.name),
                (None, None) => {
                    return self.refuse(format!("the template's `{}` has no value", generic.name));
                }
            };
            let binding = if generic.is_type {
                Binding::Type(item)
            } else {
                Binding::Place(Place::fixed(item))
            };
            self.frame.names.push((generic.name.clone(), binding));
        }
        Ok(())
    }

    /// The one operation that a helper of `hastings emit` stands for, if this is such a helper.
    fn known_helper(&mut self, function: &Function, given: &[Option<Given>]) -> Run<Option<Item>> {
        let Some(&(op, ty)) = self.options.helpers.get(&function.tokens.start) else {
            return Ok(None);
        };
        let mut operands = Vec::new();
        for given in given {
            let Some(Given::Item(item)) = given else { return Ok(None) };
            operands.push(self.converted(crate::routine::Type::F64, item)?);
        }
        let value = match (op, &operands[..]) {
            (Op::Convert, &[only]) => self.graph.convert(ty, only),
            (Op::Fma, [_, _, _]) => self.graph.op(op, &operands),
            _ => return Ok(None),
        };
        let model = match self.resolve(&function.result)? {
            Item::Blank(ty) => ty,
            _ => crate::routine::Type::F64,
        };
        Ok(Some(Item::Number(self.graph.convert(model, value))))
    }
}
