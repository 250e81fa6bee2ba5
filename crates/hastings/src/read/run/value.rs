//! What a variable can hold, and how two possibilities are joined into one.

use std::rc::Rc;

use super::whole::Whole;
use super::{Reader, Run, Scope, Stop};
use crate::read::syntax::{Function, Name};
use crate::read::{Language, limits};
use crate::routine::{Op, Type, Value};

/// A value of the language. One that is blank throughout also serves as a type.
#[derive(Clone, Default)]
pub(super) enum Item {
    /// No value, and no type.
    #[default]
    Nothing,
    /// A number that has not been given a value.
    Blank(Type),
    Number(Value),
    /// A literal of Rust whose type is not yet known: as an `f32` and an `f64`, or twice as an integer.
    Untyped([Value; 2]),
    /// An integer of over 64 bits, or of any size.
    Whole(Rc<Whole>),
    /// An item that is missing if the condition holds.
    Unless(Value, Rc<Item>),
    /// An array, a tuple or a shader's vector.
    List(Rc<Vec<Item>>),
    Record(Rc<Vec<Name>>, Rc<Vec<Item>>),
    /// The names and blanks of a union's members, and the member that was written last.
    Union(Rc<Vec<(Name, Item)>>, Rc<Item>),
    Pointer(Rc<Place>),
    /// A pointer without a value, and a blank of what it would point to.
    Null(Rc<Item>),
    Function(Rc<Function>, Rc<Scope>),
    Text(Name),
    /// What stands where two paths left things that cannot be joined.
    Mixed,
}

/// A variable, or a part of one.
#[derive(Clone)]
pub(super) struct Place {
    pub root: Root,
    pub route: Vec<Part>,
}

#[derive(Clone)]
pub(super) enum Root {
    Variable(usize),
    /// Something that cannot be assigned to.
    Fixed(Item),
}

#[derive(Clone)]
pub(super) enum Part {
    /// An element or a field, by an `i64`.
    Index(Value),
    /// The same bytes, as the type of this blank.
    View(Item),
}

impl Place {
    pub fn fixed(item: Item) -> Self {
        Self { root: Root::Fixed(item), route: Vec::new() }
    }

    pub fn then(mut self, part: Part) -> Self {
        self.route.push(part);
        self
    }

    fn is_same(&self, other: &Self) -> bool {
        let same_root = match (&self.root, &other.root) {
            (Root::Variable(a), Root::Variable(b)) => a == b,
            (Root::Fixed(a), Root::Fixed(b)) => a.is_same(b),
            _ => false,
        };
        let same_part = |pair: (&Part, &Part)| match pair {
            (Part::Index(a), Part::Index(b)) => a == b,
            (Part::View(a), Part::View(b)) => a.is_same(b),
            _ => false,
        };
        same_root
            && self.route.len() == other.route.len()
            && self.route.iter().zip(&other.route).all(same_part)
    }
}

impl Item {
    pub fn list(items: Vec<Item>) -> Self {
        Self::List(items.into())
    }

    /// The elements or the fields.
    pub fn parts(&self) -> Option<&Rc<Vec<Item>>> {
        if let Self::List(parts) | Self::Record(_, parts) = self { Some(parts) } else { None }
    }

    /// The same kind of list or record, with other parts.
    pub fn with_parts(&self, parts: Vec<Item>) -> Self {
        match self {
            Self::Record(names, _) => Self::Record(names.clone(), parts.into()),
            _ => Self::list(parts),
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Untyped(_) | Self::Whole(_))
    }

    /// Whether it is quick to see that they are the same.
    fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Nothing, Self::Nothing) | (Self::Mixed, Self::Mixed) => true,
            (Self::Blank(a), Self::Blank(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Untyped(a), Self::Untyped(b)) => a == b,
            (Self::Whole(a), Self::Whole(b)) => Rc::ptr_eq(a, b),
            (Self::Unless(c, a), Self::Unless(d, b)) => c == d && Rc::ptr_eq(a, b),
            (Self::List(a), Self::List(b)) | (Self::Record(_, a), Self::Record(_, b)) => {
                Rc::ptr_eq(a, b)
            }
            (Self::Union(_, a), Self::Union(_, b)) | (Self::Null(a), Self::Null(b)) => {
                Rc::ptr_eq(a, b)
            }
            (Self::Pointer(a), Self::Pointer(b)) => Rc::ptr_eq(a, b),
            (Self::Function(a, c), Self::Function(b, d)) => Rc::ptr_eq(a, b) && Rc::ptr_eq(c, d),
            (Self::Text(a), Self::Text(b)) => a == b,
            _ => false,
        }
    }
}

impl Reader<'_> {
    /// `a` if `condition` holds, and otherwise `b`.
    pub(super) fn merged(&mut self, condition: Value, a: &Item, b: &Item) -> Run<Item> {
        if a.is_same(b) {
            return Ok(a.clone());
        }
        match self.deeper(|reader| reader.differing(condition, a, b)) {
            Err(Stop::Refused(refusal)) if !refusal.is_limit => Ok(Item::Mixed),
            merged => merged,
        }
    }

    fn differing(&mut self, condition: Value, a: &Item, b: &Item) -> Run<Item> {
        let is_missing =
            |item: &Item| matches!(item, Item::Nothing | Item::Blank(_) | Item::Null(_));
        let may_miss = |item: &Item| is_missing(item) || matches!(item, Item::Unless(..));
        Ok(match (a, b) {
            (Item::Nothing, _) if is_missing(b) => b.clone(),
            _ if is_missing(a) && is_missing(b) => a.clone(),
            _ if may_miss(a) || may_miss(b) => {
                let [(one, a), (other, b)] = [a, b].map(|item| match item {
                    Item::Unless(missing, item) => (*missing, Some(Item::clone(item))),
                    _ => (
                        self.graph.truth(is_missing(item)),
                        (!is_missing(item)).then(|| item.clone()),
                    ),
                });
                let item = match (a, b) {
                    (Some(a), Some(b)) => self.merged(condition, &a, &b)?,
                    (a, b) => a.or(b).unwrap_or_default(),
                };
                Item::Unless(self.graph.select(condition, one, other), item.into())
            }
            (Item::Untyped(a), Item::Untyped(b)) if self.graph.ty(a[0]) == self.graph.ty(b[0]) => {
                Item::Untyped([0, 1].map(|at| self.graph.select(condition, a[at], b[at])))
            }
            _ if self.are_whole(a, b) => {
                let (a, b) = (self.whole(a)?, self.whole(b)?);
                self.whole_select(condition, &a, &b)?
            }
            _ if a.is_number() && b.is_number() => {
                let [a, b] = match (a, b) {
                    (&Item::Number(a), &Item::Number(b))
                        if self.graph.ty(a) == self.graph.ty(b) =>
                    {
                        [a, b]
                    }
                    _ => self.balanced(a, b)?,
                };
                Item::Number(self.graph.select(condition, a, b))
            }
            (Item::Union(members, a), Item::Union(_, b)) => {
                let is_first = self.size(a) >= self.size(b);
                let (wide, narrow) = if is_first { (a, b) } else { (b, a) };
                let narrow = self.viewed(narrow, wide)?;
                let [a, b] = if is_first { [&**wide, &narrow] } else { [&narrow, &**wide] };
                Item::Union(members.clone(), self.merged(condition, a, b)?.into())
            }
            (Item::Pointer(a), Item::Pointer(b)) => self.either_pointer(condition, a, b)?,
            _ => match a.parts().zip(b.parts()).filter(|(a, b)| a.len() == b.len()) {
                Some((own, others)) => {
                    let parts =
                        own.iter().zip(others.iter()).map(|(a, b)| self.merged(condition, a, b));
                    a.with_parts(parts.collect::<Run<_>>()?)
                }
                None => Item::Mixed,
            },
        })
    }

    /// A pointer into one array, or into either of two that are constant.
    fn either_pointer(&mut self, condition: Value, a: &Place, b: &Place) -> Run<Item> {
        if a.is_same(b) {
            return Ok(Item::Pointer(a.clone().into()));
        }
        let (mut a, mut b) = (a.clone(), b.clone());
        let (Some(Part::Index(i)), Some(Part::Index(j))) = (a.route.pop(), b.route.pop()) else {
            return Ok(Item::Mixed);
        };
        if !a.is_same(&b) {
            if !(self.is_constant(&a) && self.is_constant(&b)) {
                return Ok(Item::Mixed);
            }
            let (one, other) = (self.load(&a)?, self.load(&b)?);
            a = Place::fixed(self.merged(condition, &one, &other)?);
        }
        Ok(Item::Pointer(a.then(Part::Index(self.graph.select(condition, i, j))).into()))
    }

    /// The item without its doubt, which becomes a hazard.
    pub(super) fn present(&mut self, item: Item) -> Run<Item> {
        match item {
            Item::Unless(missing, item) => {
                self.hazard(missing, "a value is used that was never given")?;
                Ok(Item::clone(&item))
            }
            Item::Mixed => self.refuse("this holds different kinds of thing on different paths"),
            item => Ok(item),
        }
    }

    /// The item at an index, which is an `i64`.
    pub(super) fn element(&mut self, items: &[Item], mut index: Value) -> Run<Item> {
        let count = items.len() as i128;
        if self.language == Language::Python {
            let zero = self.graph.int(Type::I64, 0);
            let is_negative = self.graph.less(index, zero);
            let from_end = self.graph.with_int(Op::Add, index, count);
            index = self.graph.select(is_negative, from_end, index);
        }
        let index = self.graph.convert(Type::U64, index);
        let inside = self.graph.with_int(Op::Less, index, count);
        self.require(inside, "an index is outside its array")?;
        match self.graph.bits(index) {
            _ if items.is_empty() => Err(Stop::Jumped),
            Some(at) => items.get(at as usize).cloned().ok_or(Stop::Jumped),
            None => {
                // Shaders have no wider index, and the hazard covers those that do not fit.
                let index = self.graph.convert(Type::U32, index);
                self.picked(items, index)
            }
        }
    }

    fn picked(&mut self, items: &[Item], index: Value) -> Run<Item> {
        self.spend(items.len())?;
        let width = items[0].parts().map(|parts| parts.len());
        if let Some(width) =
            width.filter(|_| items.iter().all(|item| item.parts().map(|p| p.len()) == width))
        {
            let column = |at: usize| {
                Vec::from_iter(items.iter().filter_map(|row| Some(row.parts()?[at].clone())))
            };
            let parts =
                (0..width).map(|at| self.deeper(|reader| reader.picked(&column(at), index)));
            return Ok(items[0].with_parts(parts.collect::<Run<_>>()?));
        }
        if let Some(item) = self.whole_table(items, index)? {
            return Ok(item);
        }
        let table = |reader: &mut Self, version: usize| {
            let mut values = Vec::new();
            for item in items {
                values.push(match item {
                    Item::Number(value) => *value,
                    Item::Untyped(values) => values[version],
                    Item::Whole(whole) => reader.whole_to(Type::F64, whole).ok()?,
                    _ => return None,
                });
            }
            let graph = &mut reader.graph;
            let ty = Some(graph.ty(values[0])).filter(|&ty| ty != Type::Bool)?;
            let entries =
                values.iter().map(|&value| graph.bits(value).filter(|_| graph.ty(value) == ty));
            let entries = entries.collect::<Option<_>>()?;
            Some(graph.lookup(ty, entries, index))
        };
        let is_untyped = items.iter().all(|item| matches!(item, Item::Untyped(_)));
        match [0, 1].map(|version| table(self, version)) {
            [Some(single), Some(double)] if is_untyped => {
                return Ok(Item::Untyped([single, double]));
            }
            [Some(value), _] | [_, Some(value)] => return Ok(Item::Number(value)),
            _ if items.len() > limits::CHOICES => {
                let most = limits::CHOICES;
                return self.refuse(format!(
                    "an array of over {most} items must be constant to be indexed by the argument"
                ));
            }
            _ => {}
        }
        let mut chosen = items[0].clone();
        for (at, item) in items.iter().enumerate().skip(1) {
            let is_this = self.graph.with_int(Op::Equal, index, at as i128);
            chosen = self.merged(is_this, item, &chosen)?;
        }
        Ok(chosen)
    }
}
