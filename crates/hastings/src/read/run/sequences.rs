//! Methods, and what the languages do with whole lists: ranges, slices, folds and sums.

use std::rc::Rc;

use super::value::{Item, Part, Place};
use super::{Reader, Run};
use crate::read::syntax::{Binary, Name, Term};
use crate::read::{Language, limits};

impl Reader<'_> {
    pub(super) fn method(&mut self, owner: &Term, name: &Name, arguments: &[Term]) -> Run<Item> {
        let at = self.at;
        let mut items = vec![self.value(owner)?];
        if let (Language::Rust, Item::Pointer(place)) = (self.language, &items[0])
            && let number @ Item::Number(_) = self.load(place)?
        {
            items[0] = number;
        }
        items.extend(self.arguments(arguments)?);
        self.at = at;
        if let Some(item) = self.on_bits("", name, None, &items)? {
            return Ok(item);
        }
        if let Some(item) = self.on_sequence(name, &items)? {
            return Ok(item);
        }
        // A method that the text adds to Rust's numbers.
        let takes = |function: &&Rc<_>| {
            let crate::read::syntax::Function { name: own, parameters, .. } = &***function;
            own == name
                && parameters
                    .first()
                    .and_then(|first| first.pattern.name())
                    .is_some_and(|first| &**first == "self")
        };
        if let [function] = self.unit.functions.iter().filter(takes).collect::<Vec<_>>()[..] {
            return self.apply(&Item::Function(function.clone(), Rc::default()), items);
        }
        self.library(name, &items)
    }

    /// The items of a list, or of an array from a pointer onward.
    pub(super) fn items(&mut self, item: &Item) -> Run<Rc<Vec<Item>>> {
        let items = match self.present(item.clone())? {
            Item::List(items) | Item::Record(_, items) => items,
            Item::Pointer(pointer) => {
                let mut place = Place::clone(&pointer);
                let start = match place.route.pop_if(|part| matches!(part, Part::Index(_))) {
                    Some(Part::Index(index)) => self.count(&Item::Number(index))?,
                    _ => 0,
                };
                let whole = self.load(&place)?;
                let parts = whole.parts().and_then(|parts| parts.get(start..));
                Rc::new(parts.ok_or_else(|| self.refusal("a list is needed here"))?.to_vec())
            }
            _ => return self.refuse("a list is needed here"),
        };
        self.spend(items.len()).and(Ok(items))
    }

    /// The items of a list that must have this many.
    pub(super) fn unpacked(&mut self, item: &Item, count: usize) -> Run<Rc<Vec<Item>>> {
        let items = self.items(item)?;
        if items.len() == count {
            Ok(items)
        } else {
            self.refuse(format!("{count} items are needed here"))
        }
    }

    fn bounds(&mut self, parts: &[Option<Term>; 3]) -> Run<[Option<Item>; 3]> {
        let mut bounds = [None, None, None];
        for (bound, part) in bounds.iter_mut().zip(parts) {
            *bound = part.as_ref().map(|term| self.value(term)).transpose()?;
        }
        Ok(bounds)
    }

    /// Rust's `a..b`, as a list.
    pub(super) fn range(&mut self, parts: &[Option<Term>; 3]) -> Run<Item> {
        match self.bounds(parts)? {
            [Some(start), Some(end), None] => self.counted(&start, &end, 1, false),
            _ => self.refuse("a range needs both its ends here"),
        }
    }

    fn counted(&mut self, start: &Item, end: &Item, step: i128, is_inclusive: bool) -> Run<Item> {
        let (first, last) = (self.integer(start)?, self.integer(end)? + i128::from(is_inclusive));
        let count =
            (last - first + step - step.signum()).checked_div(step).map(|count| count.max(0));
        let Some(count) = count.filter(|&count| count <= limits::ITEMS as i128) else {
            return self.refuse(format!("a range may have at most {} numbers", limits::ITEMS));
        };
        self.spend(count as usize)?;
        let model = [start, end].into_iter().find(|item| matches!(item, Item::Number(_)));
        let number = |at: i128| {
            let number = self.int(first + at * step);
            self.coerced(number, model.unwrap_or(&Item::Nothing))
        };
        Ok(Item::list((0..count).map(number).collect::<Run<_>>()?))
    }

    pub(super) fn slice(&mut self, whole: &Item, parts: &[Option<Term>; 3]) -> Run<Item> {
        let items = self.items(whole)?;
        let mut numbers = [None; 3];
        for (number, bound) in numbers.iter_mut().zip(self.bounds(parts)?) {
            *number = bound.map(|bound| self.integer(&bound)).transpose()?;
        }
        let (count, step) = (items.len() as i128, numbers[2].unwrap_or(1));
        let (least, most) = if step < 0 { (-1, count - 1) } else { (0, count) };
        let place = |n: i128| if n < 0 { n + count } else { n }.clamp(least, most);
        let ends = if step < 0 { [most, least] } else { [least, most] };
        let [start, end] = [0, 1].map(|side| numbers[side].map_or(ends[side], place));
        let places =
            (0..count).map(|at| start + at * step).take_while(|at| (end - at) * step.signum() > 0);
        Ok(Item::list(places.map(|at| items[at as usize].clone()).collect()))
    }

    pub(super) fn comprehension(
        &mut self,
        value: &Term,
        pattern: &Term,
        items: &Term,
    ) -> Run<Item> {
        let items = self.value(items)?;
        let items = self.items(&items)?;
        let one = |item: &Item| {
            self.scoped(|reader| {
                reader.declare(pattern, item.clone()).and_then(|()| reader.value(value))
            })
        };
        Ok(Item::list(items.iter().map(one).collect::<Run<_>>()?))
    }

    /// The functions and methods that make or take lists.
    pub(super) fn on_sequence(&mut self, name: &str, arguments: &[Item]) -> Run<Option<Item>> {
        let zero = self.int(0);
        let (first, rest) = match (name, arguments) {
            ("RangeInclusive", [start, end]) => return self.counted(start, end, 1, true).map(Some),
            ("range" | "arange", [end]) => return self.counted(&zero, end, 1, false).map(Some),
            ("range" | "arange", [start, end, step @ ..]) => {
                let step = step.first().map_or(Ok(1), |step| self.integer(step))?;
                return self.counted(start, end, step, false).map(Some);
            }
            ("factorial", [n]) => {
                let (one, two) = (self.int(1), self.int(2));
                let factors =
                    self.counted(&two, n, 1, true).and_then(|factors| self.items(&factors))?;
                return factors
                    .iter()
                    .try_fold(one, |product, n| self.binary(Binary::Mul, &product, n))
                    .map(Some);
            }
            // NumPy's newer `polyval` takes x first, and the lowest power first.
            ("polyval", [x, Item::List(terms)]) => {
                return self.horner(x, terms.iter().rev()).map(Some);
            }
            (_, [first @ (Item::List(_) | Item::Pointer(_)), rest @ ..]) => (first, rest),
            _ => return Ok(None),
        };
        let Ok(items) = self.items(first) else { return Ok(None) };
        let pair = |a: Item, b: &Item| Item::list(vec![a, b.clone()]);
        Ok(Some(match (name, rest) {
            ("len" | "size", []) => self.int(items.len() as i128),
            ("length", []) if self.language == Language::Glsl && items.len() > 4 => {
                self.int(items.len() as i128)
            }
            ("iter" | "into_iter" | "copied" | "cloned" | "list" | "tuple" | "as_slice", []) => {
                Item::List(items)
            }
            ("data" | "begin", []) => first.clone(),
            ("rev" | "reversed" | "toReversed", []) => {
                Item::list(items.iter().rev().cloned().collect())
            }
            ("enumerate", []) => Item::list(
                items.iter().zip(0..).map(|(item, at)| pair(self.int(at), item)).collect(),
            ),
            ("zip", [others]) => Item::list(
                items
                    .iter()
                    .cloned()
                    .zip(self.items(others)?.iter())
                    .map(|(a, b)| pair(a, b))
                    .collect(),
            ),
            ("skip", [count]) => {
                Item::list(items.iter().skip(self.count(count)?).cloned().collect())
            }
            ("take", [count]) if self.language == Language::Rust => {
                Item::list(items.iter().take(self.count(count)?).cloned().collect())
            }
            ("take", [index]) => self.index(index).and_then(|index| self.element(&items, index))?,
            ("step_by", [step]) => {
                Item::list(items.iter().step_by(self.count(step)?.max(1)).cloned().collect())
            }
            ("map", [function]) => Item::list(
                items
                    .iter()
                    .map(|item| self.apply(function, vec![item.clone()]))
                    .collect::<Run<_>>()?,
            ),
            ("fold" | "rfold", [start, function])
            | ("reduce" | "reduceRight", [function, start]) => {
                let mut items = items.to_vec();
                if matches!(name, "rfold" | "reduceRight") {
                    items.reverse();
                }
                items
                    .into_iter()
                    .try_fold(start.clone(), |sum, item| self.apply(function, vec![sum, item]))?
            }
            ("sum", []) => self.sum(&items)?,
            ("dot", [others]) => {
                let others = self.unpacked(others, items.len())?;
                let products =
                    items.iter().zip(others.iter()).map(|(a, b)| self.binary(Binary::Mul, a, b));
                products.collect::<Run<Vec<_>>>().and_then(|products| self.sum(&products))?
            }
            ("polyval", [x]) => self.horner(x, items.iter())?,
            _ => return Ok(None),
        }))
    }

    fn sum(&mut self, items: &[Item]) -> Run<Item> {
        let [first, rest @ ..] = items else { return Ok(self.int(0)) };
        rest.iter().try_fold(first.clone(), |sum, item| self.binary(Binary::Add, &sum, item))
    }

    fn horner<'i>(&mut self, x: &Item, mut terms: impl Iterator<Item = &'i Item>) -> Run<Item> {
        let first = terms.next().cloned().unwrap_or_default();
        terms.try_fold(first, |sum, term| {
            let product = self.binary(Binary::Mul, &sum, x)?;
            self.binary(Binary::Add, &product, term)
        })
    }
}
