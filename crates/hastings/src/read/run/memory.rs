//! Variables, pointers into them, and their bytes read as other types. Memory is little-endian.

use std::rc::Rc;

use super::value::{Item, Part, Place, Root};
use super::{Binding, FIRST_LOCAL, Lasting, Reader, Run};
use crate::read::syntax::Name;
use crate::routine::{Op, Type, Value};

pub(super) const SIZES_DIFFER: &str = "this reads or writes past the end of a variable";
pub(super) const KEEPS_STATE: &str = "this variable keeps a value from one call to the next";

/// One number of an item in memory: its offset in bytes, its type, and the item.
type Cell = (usize, Type, Item);

fn bytes(ty: Type) -> usize {
    (ty.width() as usize).div_ceil(8)
}

impl Reader<'_> {
    pub(super) fn variable(&mut self, item: Item) -> Place {
        self.locals += 1;
        self.state.variables.insert(self.locals, item);
        Place { root: Root::Variable(self.locals), route: Vec::new() }
    }

    pub(super) fn lasting_variable(&mut self, initial: Item) -> Place {
        self.lasting.push(Lasting { initial, ..Lasting::default() });
        Place { root: Root::Variable(self.lasting.len() - 1), route: Vec::new() }
    }

    pub(super) fn bind(&mut self, name: &Name, place: Place) {
        self.frame.names.push((name.clone(), Binding::Place(place)));
    }

    /// Whether nothing has been written to the place since before the call.
    pub(super) fn is_constant(&self, place: &Place) -> bool {
        match place.root {
            Root::Variable(number) => self.lasting.get(number).is_some_and(|one| !one.is_written),
            Root::Fixed(_) => true,
        }
    }

    /// What the root of a place holds.
    fn contents(&mut self, root: &Root) -> Run<Item> {
        match *root {
            Root::Fixed(ref item) => Ok(item.clone()),
            Root::Variable(number) => {
                match (self.state.variables.get(&number), self.lasting.get(number)) {
                    (Some(item), _) => Ok(item.clone()),
                    (None, Some(lasting)) if lasting.is_written => {
                        self.blank(&lasting.initial.clone())
                    }
                    (None, Some(lasting)) => Ok(lasting.initial.clone()),
                    (None, None) => self.refuse("this variable has no value here"),
                }
            }
        }
    }

    /// What a place holds. This does not count as a use of its value, so it serves to learn a type.
    pub(super) fn peek(&mut self, place: &Place) -> Run<Item> {
        let mut item = self.contents(&place.root)?;
        for part in &place.route {
            item = self.part_of(item, part)?;
        }
        Ok(item)
    }

    pub(super) fn load(&mut self, place: &Place) -> Run<Item> {
        if let Root::Variable(number) = place.root
            && let Some(lasting) = self.lasting.get_mut(number)
        {
            lasting.is_read |= !lasting.is_written;
        }
        let item = self.peek(place)?;
        self.present(item)
    }

    fn part_of(&mut self, item: Item, part: &Part) -> Run<Item> {
        match part {
            Part::View(blank) => self.viewed(&item, blank),
            Part::Index(index) => match self.present(item)?.parts() {
                Some(parts) => self.element(parts, *index),
                None => self.refuse("this is no array, or its contents are not in the text"),
            },
        }
    }

    /// Puts an item in a place, whose type it already has.
    pub(super) fn store(&mut self, place: &Place, item: Item) -> Run<()> {
        let Root::Variable(number) = place.root else {
            return self.refuse("this cannot be assigned to");
        };
        if number < FIRST_LOCAL && !self.is_probing {
            if self.lasting[number].is_read {
                return self.refuse(KEEPS_STATE);
            }
            self.lasting[number].is_written = true;
        }
        let old = if place.route.is_empty() { Item::Nothing } else { self.contents(&place.root)? };
        let new = self.replaced(old, &place.route, item)?;
        self.state.variables.insert(number, new);
        Ok(())
    }

    fn replaced(&mut self, whole: Item, route: &[Part], item: Item) -> Run<Item> {
        let [part, rest @ ..] = route else { return Ok(item) };
        let whole = if let Item::Unless(_, inner) = whole { Item::clone(&inner) } else { whole };
        let old = self.part_of(whole.clone(), part)?;
        let new = self.deeper(|reader| reader.replaced(old, rest, item))?;
        match (part, &whole) {
            (Part::View(_), Item::Union(members, old)) => {
                let covers = self.size(&new) >= self.size(old);
                Ok(Item::Union(
                    members.clone(),
                    if covers { new } else { self.overwritten(old, &new)? }.into(),
                ))
            }
            (Part::View(_), _) => self.overwritten(&whole, &new),
            (&Part::Index(index), _) => {
                let mut parts = whole.parts().map(|parts| parts.to_vec()).unwrap_or_default();
                self.spend(parts.len() / 8)?;
                if let Some(at) = self.graph.bits(index).filter(|&at| at < parts.len() as u64) {
                    parts[at as usize] = new;
                    return Ok(whole.with_parts(parts));
                }
                for (at, part) in parts.iter_mut().enumerate() {
                    let is_this = self.graph.with_int(Op::Equal, index, at as i128);
                    *part = self.merged(is_this, &new, part)?;
                }
                Ok(whole.with_parts(parts))
            }
        }
    }

    /// The size of an item in bytes, if it has a layout in memory.
    pub(super) fn size(&mut self, item: &Item) -> Option<usize> {
        self.layout(item, &mut 0, &mut Vec::new()).ok().map(|(size, _)| size)
    }

    /// Lists the numbers of an item that begins at `offset`, and gives its size and alignment.
    fn layout(
        &mut self,
        item: &Item,
        offset: &mut usize,
        cells: &mut Vec<Cell>,
    ) -> Run<(usize, usize)> {
        let ty = match item {
            Item::Blank(ty) => *ty,
            Item::Number(value) | Item::Untyped([_, value]) => self.graph.ty(*value),
            Item::Unless(missing, inner) => {
                let first = cells.len();
                let found = self.deeper(|reader| reader.layout(inner, offset, cells))?;
                for cell in &mut cells[first..] {
                    cell.2 = Item::Unless(*missing, std::mem::take(&mut cell.2).into());
                }
                return Ok(found);
            }
            Item::Union(members, held) => {
                let mut most = (0, 1);
                for (_, blank) in members.iter() {
                    let own =
                        self.deeper(|reader| reader.layout(blank, &mut 0, &mut Vec::new()))?;
                    most = (most.0.max(own.0), most.1.max(own.1));
                }
                let start = offset.next_multiple_of(most.1);
                self.deeper(|reader| reader.layout(held, &mut { start }, cells))?;
                *offset = start + most.0;
                return Ok(most);
            }
            Item::List(parts) | Item::Record(_, parts) => {
                let (mut own, mut end, mut alignment) = (Vec::new(), 0, 1);
                for part in parts.iter() {
                    alignment = alignment
                        .max(self.deeper(|reader| reader.layout(part, &mut end, &mut own))?.1);
                }
                let (start, size) =
                    (offset.next_multiple_of(alignment), end.next_multiple_of(alignment));
                cells.extend(own.into_iter().map(|(at, ty, item)| (start + at, ty, item)));
                *offset = start + size;
                return Ok((size, alignment));
            }
            _ => return self.refuse("the bytes of this are not known"),
        };
        let start = offset.next_multiple_of(bytes(ty));
        cells.push((start, ty, item.clone()));
        *offset = start + bytes(ty);
        Ok((bytes(ty), bytes(ty)))
    }

    fn cells(&mut self, item: &Item) -> Run<(Vec<Cell>, usize)> {
        let mut cells = Vec::new();
        let (size, _) = self.layout(item, &mut 0, &mut cells)?;
        Ok((cells, size))
    }

    /// The first bytes of an item, as the type of `model`.
    pub(super) fn viewed(&mut self, item: &Item, model: &Item) -> Run<Item> {
        let ((cells, size), (wanted, wanted_size)) = (self.cells(item)?, self.cells(model)?);
        if wanted_size > size && !matches!(item, Item::Union(..)) {
            return self.refuse(SIZES_DIFFER);
        }
        let numbers = wanted.iter().map(|&(offset, ty, _)| self.assembled(&cells, offset, ty));
        let numbers: Vec<Item> = numbers.collect::<Run<_>>()?;
        Ok(refilled(model, &mut numbers.into_iter()))
    }

    /// `old`, with its first bytes replaced by those of `new`.
    fn overwritten(&mut self, old: &Item, new: &Item) -> Run<Item> {
        let ((mut cells, size), (before, _)) = (self.cells(new)?, self.cells(old)?);
        for (start, ty, item) in before {
            if start >= size {
                cells.push((start, ty, item));
            } else if start + bytes(ty) > size {
                let rest = [(start, ty, item)];
                for at in size..start + bytes(ty) {
                    cells.push((at, Type::U8, self.assembled(&rest, at, Type::U8)?));
                }
            }
        }
        let (wanted, _) = self.cells(old)?;
        let numbers = wanted.iter().map(|&(offset, ty, _)| self.assembled(&cells, offset, ty));
        let numbers: Vec<Item> = numbers.collect::<Run<_>>()?;
        Ok(refilled(old, &mut numbers.into_iter()))
    }

    /// The number of type `ty` that stands at `offset`. It is blank if any of its bytes is.
    fn assembled(&mut self, cells: &[Cell], offset: usize, ty: Type) -> Run<Item> {
        let (end, raw) = (offset + bytes(ty), Type::narrowest(ty.width(), false));
        let first = cells.partition_point(|cell| cell.0 + bytes(cell.1) <= offset);
        let (mut sum, mut filled) = (self.graph.int(raw, 0), 0);
        let mut missing = self.graph.truth(false);
        for (start, own, item) in cells[first..].iter().take_while(|cell| cell.0 < end) {
            let mut item = item;
            while let Item::Unless(condition, inner) = item {
                (missing, item) = (self.graph.or(missing, *condition), inner);
            }
            let (&Item::Number(value) | &Item::Untyped([_, value])) = item else {
                return Ok(Item::Blank(ty));
            };
            if [*own, ty].contains(&Type::Bool) {
                return self.refuse("the bytes of a truth value are not read");
            }
            let bits = self.graph.bitcast(Type::narrowest(own.width(), false), value);
            let bits =
                self.graph.with_int(Op::Shr, bits, 8 * offset.saturating_sub(*start) as i128);
            let bits = self.graph.convert(raw, bits);
            let bits = self.graph.with_int(Op::Shl, bits, 8 * start.saturating_sub(offset) as i128);
            sum = self.graph.or(sum, bits);
            filled += (start + bytes(*own)).min(end) - offset.max(*start);
        }
        let number = Item::Number(self.graph.bitcast(ty, sum));
        Ok(match self.graph.bits(missing) {
            _ if filled < bytes(ty) => Item::Blank(ty),
            Some(0) => number,
            _ => Item::Unless(missing, number.into()),
        })
    }

    /// A pointer to the same bytes as another, to things like `model`.
    pub(super) fn recast(&mut self, pointer: &Place, model: &Item) -> Run<Place> {
        let target = self.peek(pointer)?;
        let (Some(own), Some(size)) =
            (self.size(&target), self.size(model).filter(|&size| size > 0))
        else {
            return Ok(pointer.clone());
        };
        let types = |cells: Vec<Cell>| Vec::from_iter(cells.into_iter().map(|cell| cell.1));
        let is_alike =
            std::mem::discriminant(&self.blank(&target)?) == std::mem::discriminant(model);
        if is_alike && types(self.cells(&target)?.0) == types(self.cells(model)?.0) {
            return Ok(pointer.clone());
        }
        // The new pointer may range over the whole of the array that the old one is in.
        let mut place = pointer.clone();
        let mut index = self.graph.int(Type::I64, 0);
        if let Some(&Part::Index(old)) = pointer.route.last() {
            let offset = self.graph.bits(old).map(|at| (at as usize).wrapping_mul(own));
            place.route.pop();
            let is_array = matches!(self.peek(&place)?, Item::List(_));
            match offset {
                _ if is_array && own.is_multiple_of(size) => {
                    index = self.graph.with_int(Op::Mul, old, (own / size) as i128);
                }
                Some(offset) if is_array && offset.is_multiple_of(size) => {
                    index = self.graph.int(Type::I64, (offset / size) as i128);
                }
                _ => place = pointer.clone(),
            }
        }
        let whole = self.peek(&place)?;
        match self.size(&whole).unwrap_or(0) / size {
            0 => self.refuse(SIZES_DIFFER),
            count => Ok(place
                .then(Part::View(Item::list(vec![model.clone(); count])))
                .then(Part::Index(index))),
        }
    }

    /// A pointer moved by an `i64`.
    pub(super) fn moved(&mut self, pointer: &Place, by: Value) -> Run<Place> {
        let mut place = pointer.clone();
        match place.route.last_mut() {
            _ if self.graph.bits(by) == Some(0) => {}
            Some(Part::Index(index)) => *index = self.graph.add(*index, by),
            _ => return self.refuse(SIZES_DIFFER),
        }
        Ok(place)
    }

    /// C's `memcpy`.
    pub(super) fn copy(&mut self, to: &Place, from: &Place, count: usize) -> Run<()> {
        let ty = [Type::U64, Type::U32, Type::U16]
            .into_iter()
            .find(|&ty| count.is_multiple_of(bytes(ty)));
        let word = Item::Blank(ty.unwrap_or(Type::U8));
        let (to, from) = (self.recast(to, &word)?, self.recast(from, &word)?);
        for at in 0..count / bytes(ty.unwrap_or(Type::U8)) {
            self.spend(1)?;
            let by = self.graph.int(Type::I64, at as i128);
            let (to, from) = (self.moved(&to, by)?, self.moved(&from, by)?);
            let item = self.load(&from)?;
            self.store(&to, item)?;
        }
        Ok(())
    }
}

/// An item of the shape of `model`, with these numbers.
fn refilled(model: &Item, numbers: &mut dyn Iterator<Item = Item>) -> Item {
    match model {
        Item::Union(members, held) => {
            Item::Union(members.clone(), Rc::new(refilled(held, numbers)))
        }
        Item::Unless(_, inner) => refilled(inner, numbers),
        Item::List(parts) | Item::Record(_, parts) => {
            model.with_parts(parts.iter().map(|part| refilled(part, numbers)).collect())
        }
        _ => numbers.next().unwrap_or_default(),
    }
}
