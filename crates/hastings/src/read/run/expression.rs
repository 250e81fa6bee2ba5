//! The value of each form of term, and the place that it names.

use std::rc::Rc;

use super::value::{Item, Part, Place};
use super::{Binding, Frame, Reader, Run, Stop};
use crate::read::syntax::{Binary, Form, Name, Spelt, Term, Unary};
use crate::read::{Language, Refusal};
use crate::routine::{Type, Value};

impl Reader<'_> {
    pub(super) fn value(&mut self, term: &Term) -> Run<Item> {
        self.at = term.at;
        self.deeper(|reader| reader.evaluate(term))
    }

    pub(super) fn values(&mut self, terms: &[Term]) -> Run<Vec<Item>> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    pub(super) fn condition(&mut self, term: &Term) -> Run<Value> {
        let item = self.value(term)?;
        self.truth_of(&item)
    }

    fn evaluate(&mut self, term: &Term) -> Run<Item> {
        match &*term.form {
            Form::Number(text) => self.literal(text),
            Form::Text(text) => Ok(Item::Text(text.clone())),
            Form::Name(..)
            | Form::Index(..)
            | Form::Member(..)
            | Form::Unary(Unary::Dereference, _) => self.fetch(term),
            Form::Unary(Unary::Address, inner) => Ok(Item::Pointer(self.place(inner)?.into())),
            Form::Unary(operator, inner) => {
                let item = self.value(inner)?;
                self.unary(*operator, &item)
            }
            Form::Binary(operator @ (Binary::AndAlso | Binary::OrElse), a, b) => {
                self.logical(*operator, a, b)
            }
            Form::Binary(operator, a, b) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                self.at = term.at;
                self.binary(*operator, &a, &b)
            }
            Form::Assign(operator, target, value) => self.assignment(*operator, target, value),
            Form::Postfix(operator, target) => {
                let place = self.place(target)?;
                let (old, one) = (self.load(&place)?, self.int(1));
                let new = self.binary(*operator, &old, &one)?;
                self.assign(&place, new).and(Ok(old))
            }
            Form::Comma(first, second) => self.value(first).and_then(|_| self.value(second)),
            Form::Conditional(condition, then, otherwise) => {
                self.conditional(condition, [then, otherwise])
            }
            Form::Call(callee, arguments) => self.call(callee, arguments),
            Form::Cast(ty, inner) => self.cast(ty, inner),
            Form::SizeOf(inner) => self.size_of(inner),
            Form::List(terms) => self.values(terms).map(Item::list),
            Form::Lambda(function) => {
                let Frame { captured, hoisted, names, .. } = &self.frame;
                let scope: Vec<_> = captured.iter().chain(hoisted).chain(names).cloned().collect();
                self.spend(scope.len())?;
                Ok(Item::Function(function.clone(), scope.into()))
            }
            Form::Range(parts) => self.range(parts),
            Form::Comprehension { value, pattern, items } => {
                self.comprehension(value, pattern, items)
            }
            Form::Type(_) | Form::Named(..) => self.refuse("this is not read here"),
            _ => self.statement(term),
        }
    }

    fn fetch(&mut self, term: &Term) -> Run<Item> {
        let place = self.place(term)?;
        self.at = term.at;
        if self.language.is_c() && matches!(self.peek(&place)?, Item::List(_)) {
            return Ok(self.decayed(place));
        }
        match (self.load(&place)?, term.name()) {
            (Item::Blank(_), Some(name)) if !self.is_probing && self.local(name).is_none() => {
                let message = format!("`{name}` is given no value in the text");
                Err(Stop::Refused(Refusal {
                    undefined: Some(name.clone()),
                    ..Refusal::new(self.at, message)
                }))
            }
            (item, _) => Ok(item),
        }
    }

    fn cast(&mut self, ty: &Spelt, inner: &Term) -> Run<Item> {
        let model = self.resolve(ty)?;
        let item = self.initialised(&model, inner)?;
        Ok(if self.language.is_c() && matches!(item, Item::List(_)) {
            self.decayed(Place::fixed(item))
        } else {
            item
        })
    }

    fn size_of(&mut self, term: &Term) -> Run<Item> {
        let item = match &*term.form {
            Form::Type(ty) => self.resolve(ty)?,
            _ => self.place(term).and_then(|place| self.peek(&place))?,
        };
        let size = self.size(&item).ok_or_else(|| self.refusal("the size of this is not known"))?;
        Ok(Item::Number(self.graph.int(Type::U64, size as i128)))
    }

    fn logical(&mut self, operator: Binary, a: &Term, b: &Term) -> Run<Item> {
        let first = self.value(a)?;
        let truth = self.truth_of(&first)?;
        let goes_on = if operator == Binary::AndAlso { truth } else { self.graph.not(truth) };
        let is_truth = matches!(first, Item::Number(value) if value == truth);
        // Python and JavaScript give one of the operands themselves.
        let keeps = self.language.is_dynamic();
        let second = |reader: &mut Self| match keeps {
            true => reader.value(b),
            false => reader.condition(b).map(Item::Number),
        };
        let settled = Item::Number(self.graph.truth(operator == Binary::OrElse));
        self.fork(goes_on, second, |_| Ok(if keeps && !is_truth { first } else { settled }))
    }

    fn conditional(&mut self, condition: &Term, arms: [&Term; 2]) -> Run<Item> {
        let condition = self.value(condition)?;
        if self.language.is_shader() && condition.parts().is_some() {
            let items = [condition, self.value(arms[0])?, self.value(arms[1])?];
            return self.library("where", &items);
        }
        let condition = self.truth_of(&condition)?;
        let item =
            self.fork(condition, |reader| reader.value(arms[0]), |reader| reader.value(arms[1]))?;
        let settled =
            self.known(condition).filter(|_| self.language.is_like_c() && !self.is_probing);
        let (Some(holds), Item::Number(_)) = (settled, &item) else { return Ok(item) };
        // The arm that is not taken still has its say in the type.
        let (state, at) = (self.state.clone(), self.at);
        self.spend(state.variables.len())?;
        self.is_probing = true;
        let other = self.value(arms[usize::from(holds)]);
        (self.state, self.at, self.is_probing) = (state, at, false);
        let other = match other {
            Ok(Item::Blank(ty)) => Item::Number(self.graph.constant(ty, 0)),
            Ok(other @ Item::Number(_)) => other,
            _ => return Ok(item),
        };
        Ok(Item::Number(self.balanced(&item, &other)?[0]))
    }

    fn assignment(&mut self, operator: Option<Binary>, target: &Term, value: &Term) -> Run<Item> {
        let Some(operator) = operator else {
            let item = self.value(value)?;
            return self.assign_to(target, item);
        };
        let (place, operand) = (self.place(target)?, self.value(value)?);
        self.at = target.at;
        let old = self.load(&place)?;
        let new = self.binary(operator, &old, &operand)?;
        self.assign(&place, new)
    }

    /// Assigns to a name, a place or a pattern.
    pub(super) fn assign_to(&mut self, target: &Term, item: Item) -> Run<Item> {
        self.at = target.at;
        match &*target.form {
            Form::List(targets) => {
                for (target, part) in
                    targets.iter().zip(self.unpacked(&item, targets.len())?.iter())
                {
                    self.assign_to(target, part.clone())?;
                }
                return Ok(item);
            }
            Form::Name(name, _) => {
                let Frame { captured, hoisted, names, .. } = &self.frame;
                let is_own = hoisted.iter().chain(names).any(|(own, _)| own == name);
                let is_captured = captured.iter().any(|(own, _)| own == name);
                let is_new = match self.language {
                    Language::Python => true,
                    Language::JavaScript if is_captured && !is_own => {
                        return self
                            .refuse("a function assigns to a variable of the one around it");
                    }
                    Language::JavaScript => !self.unit.globals.contains_key(name),
                    _ => self.options.is_fragment && !is_captured,
                };
                if is_new && !is_own {
                    let place = self.variable(Item::Nothing);
                    self.frame.hoisted.push((name.clone(), Binding::Place(place)));
                }
                if let Item::Number(value) = item {
                    self.graph.name(value, name);
                }
            }
            _ => {}
        }
        let place = self.place(target)?;
        self.assign(&place, item)
    }

    pub(super) fn assign(&mut self, place: &Place, mut item: Item) -> Run<Item> {
        let is_typed_array = place.route.iter().any(|part| matches!(part, Part::View(_)));
        if !self.language.is_dynamic() || is_typed_array {
            let model = self.peek(place)?;
            item = self.coerced(item, &model)?;
        } else if !place.route.is_empty() {
            return self.refuse("a list that is changed in place is not read");
        }
        self.store(place, item.clone())?;
        Ok(item)
    }

    pub(super) fn local(&self, name: &str) -> Option<Binding> {
        let Frame { captured, hoisted, names, .. } = &self.frame;
        let mut all = captured.iter().chain(hoisted).chain(names).rev();
        all.find(|(own, _)| **own == *name).map(|(_, binding)| binding.clone())
    }

    /// The place that a name of the text stands for.
    pub(super) fn defined(&mut self, path: &str) -> Run<Option<Place>> {
        self.spend(self.frame.names.len() / 16)?;
        if let Some(Binding::Place(place)) = self.local(path) {
            return Ok(Some(place));
        }
        let unit = self.unit;
        let is_standard = ["std::", "core::", "f32::", "f64::", "consts::"]
            .iter()
            .any(|start| path.starts_with(start))
            && self.library_constant(path, None).is_some();
        let name = path.rsplit("::").next().filter(|_| !is_standard).unwrap_or(path);
        let Some((name, statements)) = unit.globals.get_key_value(name) else { return Ok(None) };
        match self.globals.get(name) {
            Some(Some(place)) => return Ok(Some(place.clone())),
            Some(None) => return self.refuse(format!("`{name}` is defined by itself")),
            None => {}
        }
        let has_value = |term: &&Term| !matches!(*term.form, Form::Declare { value: None, .. });
        let mut valued = statements.iter().filter(has_value);
        if valued.clone().next().is_none() && super::customary::constant(name).is_some() {
            return Ok(None);
        }
        let statement = valued.next().unwrap_or(&statements[0]);
        if valued.next().is_some() || !matches!(*statement.form, Form::Declare { .. }) {
            return self.refuse(format!("`{name}` is given more than one value in the text"));
        }
        self.globals.insert(name.clone(), None);
        let outer = (
            std::mem::take(&mut self.frame),
            std::mem::take(&mut self.state),
            self.at,
            self.is_probing,
        );
        self.is_probing = false;
        let initial = self.value(statement).and_then(|_| match self.local(name) {
            Some(Binding::Place(place)) => self.peek(&place),
            _ => Ok(Item::Nothing),
        });
        (self.frame, self.state, self.at, self.is_probing) = outer;
        self.globals.remove(name);
        let place = self.lasting_variable(initial?);
        self.globals.insert(name.clone(), Some(place.clone()));
        Ok(Some(place))
    }

    /// A term such as `np.pi` as the path `np::pi`, unless it begins with a variable.
    pub(super) fn path(&self, term: &Term) -> Option<String> {
        match &*term.form {
            Form::Name(name, _) => (self.local(name).is_none()
                && !self.unit.globals.contains_key(name))
            .then(|| name.to_string()),
            Form::Member(owner, name)
                if self.language != Language::Rust && !self.language.is_shader() =>
            {
                Some(format!("{}::{name}", self.path(owner)?))
            }
            _ => None,
        }
    }

    /// The type that is the first argument of a template.
    pub(super) fn generic_type(&mut self, generics: &[Term]) -> Run<Option<Item>> {
        match generics.first().map(|term| &*term.form) {
            Some(Form::Type(ty)) => self.resolve(ty).map(Some),
            _ => Ok(None),
        }
    }

    fn named(&mut self, path: &str, generics: &[Term]) -> Run<Place> {
        if let Some(place) = self.defined(path)? {
            return Ok(place);
        }
        if let Some(function) = self.unit.functions.iter().find(|function| *function.name == *path)
        {
            return Ok(Place::fixed(Item::Function(function.clone(), Rc::default())));
        }
        let ty =
            if let Some(Item::Blank(ty)) = self.generic_type(generics)? { Some(ty) } else { None };
        let item = self.library_constant(path, ty).or_else(|| self.intrinsic_constant(path));
        item.map(Place::fixed).ok_or_else(|| {
            let message = format!("`{}` is not defined in the text", crate::text::excerpt(path));
            Stop::Refused(Refusal {
                undefined: Some(path.into()),
                ..Refusal::new(self.at, message)
            })
        })
    }

    /// The place that a term names. Any other value is a place that cannot be assigned to.
    pub(super) fn place(&mut self, term: &Term) -> Run<Place> {
        self.at = term.at;
        self.deeper(|reader| match &*term.form {
            Form::Name(name, generics) => reader.named(name, generics),
            Form::Member(owner, name) => {
                match reader
                    .path(term)
                    .filter(|path| reader.language.is_dynamic() || path.starts_with("Math"))
                {
                    Some(path) => reader.named(&path, &[]),
                    None => reader.place(owner).and_then(|owner| reader.member(owner, name)),
                }
            }
            Form::Index(whole, index) => reader.indexed(whole, index),
            Form::Unary(Unary::Dereference, inner) => match reader.value(inner)? {
                Item::Pointer(place) => Ok(Place::clone(&place)),
                item if reader.language == Language::Rust => Ok(Place::fixed(item)),
                _ => reader.refuse("this is no pointer to anything in the text"),
            },
            _ => reader.value(term).map(Place::fixed),
        })
    }

    fn indexed(&mut self, whole: &Term, index: &Term) -> Run<Place> {
        let mut place = self.place(whole)?;
        if let Form::Range(parts) = &*index.form {
            let items = self.load(&place)?;
            return self.slice(&items, parts).map(Place::fixed);
        }
        let at = self.value(index)?;
        let at = self.index(&at)?;
        if let Item::Pointer(_) | Item::Unless(..) = self.peek(&place)?
            && let Item::Pointer(pointer) = self.load(&place)?
        {
            if self.language != Language::Rust {
                return self.moved(&pointer, at);
            }
            place = Place::clone(&pointer);
        }
        Ok(place.then(Part::Index(at)))
    }

    fn member(&mut self, place: Place, name: &Name) -> Run<Place> {
        let mut item = self.peek(&place)?;
        if let Item::Unless(_, inner) = item {
            item = Item::clone(&inner);
        }
        let component =
            |letter: char| ["xyzw", "rgba", "stpq"].iter().find_map(|all| all.find(letter));
        let indices: Option<Vec<usize>> = match &item {
            Item::Union(members, _) => match members.iter().find(|member| member.0 == *name) {
                Some((_, blank)) => return Ok(place.then(Part::View(blank.clone()))),
                None => None,
            },
            Item::Record(names, _) => names.iter().position(|own| own == name).map(|at| vec![at]),
            Item::List(_) | Item::Pointer(_) if &**name == "length" => {
                let count = self.items(&item)?.len();
                return Ok(Place::fixed(self.int(count as i128)));
            }
            Item::Pointer(pointer) if &**name == "buffer" => {
                let buffer = Place { root: pointer.root.clone(), route: Vec::new() };
                return Ok(Place::fixed(Item::Pointer(buffer.into())));
            }
            Item::Number(_) | Item::Text(_) if self.language == Language::Python => {
                return self.attribute(&item, name).map(Place::fixed);
            }
            // The number in a wrapper that the text does not define.
            Item::Number(_) if self.language == Language::Rust && &**name == "0" => {
                return Ok(place);
            }
            Item::List(_) if self.language.is_shader() => name.chars().map(component).collect(),
            Item::List(_) => name.parse().ok().map(|at| vec![at]),
            _ => None,
        };
        let mut part =
            |at: usize| place.clone().then(Part::Index(self.graph.int(Type::I64, at as i128)));
        match indices.as_deref() {
            Some(&[only]) => Ok(part(only)),
            Some(several) => {
                let places: Vec<Place> = several.iter().copied().map(part).collect();
                let parts = places.iter().map(|place| self.load(place)).collect::<Run<_>>()?;
                Ok(Place::fixed(Item::list(parts)))
            }
            None => self.refuse(format!("the member `{name}` is not known")),
        }
    }
}
