//! The library's functions that take numbers apart, convert them, or work on their bits.

use super::value::{Item, Part, Place, Root};
use super::{Reader, Run, types};
use crate::read::Language;
use crate::read::syntax::Binary;
use crate::routine::{Op, Type, Value};

/// The functions that give the bits of a number as this type.
const BIT_CASTS: [(Type, &str); 5] = [
    (Type::I32, "floatBitsToInt asint __float_as_int"),
    (Type::U32, "floatBitsToUint asuint __float_as_uint"),
    (Type::F32, "intBitsToFloat uintBitsToFloat asfloat __int_as_float __uint_as_float"),
    (Type::U64, "asuint64"),
    (Type::F64, "asdouble"),
];
/// The letters of Python's `struct`.
const LETTERS: [(&str, Type); 9] = [
    ("e", Type::F16),
    ("f", Type::F32),
    ("d", Type::F64),
    ("h", Type::I16),
    ("H", Type::U16),
    ("i l", Type::I32),
    ("I L", Type::U32),
    ("q", Type::I64),
    ("Q", Type::U64),
];

/// The type in a name such as `Float32` or `BigUint64`.
fn script_type(name: &str) -> Option<Type> {
    types::number_type(&name.trim_start_matches("Big").to_lowercase())
        .filter(|_| name.ends_with(char::is_numeric))
}

impl Reader<'_> {
    pub(super) fn same_bits(&mut self, ty: Type, item: &Item) -> Run<Item> {
        let value = match item {
            Item::Untyped(_) => self.converted(Type::narrowest(ty.width(), false), item)?,
            _ => self.number(item)?,
        };
        if self.graph.ty(value).width() != ty.width() {
            return self.refuse("the bits of a number are read as a type of another width");
        }
        Ok(Item::Number(self.graph.bitcast(ty, value)))
    }

    pub(super) fn on_bits(
        &mut self,
        space: &str,
        name: &str,
        model: Option<&Item>,
        items: &[Item],
    ) -> Run<Option<Item>> {
        if let Some(&(ty, _)) =
            BIT_CASTS.iter().find(|(_, names)| names.split(' ').any(|own| own == name))
            && let [only] = items
        {
            let each = self.componentwise(items, |reader, own| reader.same_bits(ty, &own[0]));
            return each.unwrap_or_else(|| self.same_bits(ty, only)).map(Some);
        }
        let own_type = space
            .rsplit("::")
            .next()
            .and_then(|own| types::number_type(own).or_else(|| super::customary::spelt_type(own)));
        let wrapping = |name: &str| {
            let operators = [
                ("add", Binary::Add),
                ("sub", Binary::Sub),
                ("mul", Binary::Mul),
                ("div", Binary::Div),
                ("rem", Binary::Rem),
            ];
            operators
                .into_iter()
                .find(|own| name.strip_prefix("wrapping_") == Some(own.0))
                .map(|own| own.1)
        };
        Ok(Some(match (name, items, model, own_type) {
            ("bit_cast", [only], Some(&Item::Blank(ty)), _)
            | ("from_bits", [only], _, Some(ty)) => self.same_bits(ty, only)?,
            ("to_bits" | "cast_signed" | "cast_unsigned" | "transmute", [only], ..) => {
                let ty = self.number(only).map(|value| self.graph.ty(value))?;
                let other = match (name, ty.width()) {
                    ("transmute", 32) if !ty.is_float() => Type::F32,
                    ("transmute", _) if !ty.is_float() => Type::F64,
                    (_, width) => Type::narrowest(width, name == "cast_signed"),
                };
                self.same_bits(other, only)?
            }
            ("memcpy" | "memmove", [Item::Pointer(to), Item::Pointer(from), count], ..) => {
                let count = self.count(count)?;
                self.copy(to, from, count).and(Ok(items[0].clone()))?
            }
            (
                "clz" | "clzl" | "clzll" | "__clz" | "__CLZ" | "clz32" | "leading_zeros"
                | "countl_zero",
                [only],
                ..,
            ) => self.leading_zeros(name, only)?,
            ("wrapping_neg", [only], ..) => self.unary(crate::read::syntax::Unary::Minus, only)?,
            ("unsigned_abs", ..) => {
                let size = self.library("abs", items)?;
                return self.on_bits(space, "cast_unsigned", None, &[size]);
            }
            ("wrapping_shl" | "wrapping_shr", [a, count], ..) => {
                let operands = [self.number(a)?, self.converted(Type::U32, count)?];
                if !self.graph.ty(operands[0]).is_integer() {
                    return Ok(None);
                }
                Item::Number(
                    self.graph.op(if name.ends_with('l') { Op::Shl } else { Op::Shr }, &operands),
                )
            }
            (_, [a, b], ..) if let Some(operator) = wrapping(name) => {
                self.binary(operator, a, b)?
            }
            ("packHalf2x16" | "f32tof16", [only], ..) => {
                let mut bits = self.graph.int(Type::U32, 0);
                for (at, part) in
                    only.parts().map_or(items, |parts| &parts[..]).iter().take(2).enumerate()
                {
                    let half = self.converted(Type::F16, part)?;
                    let half = self.graph.bitcast(Type::U16, half);
                    let half = self.graph.convert(Type::U32, half);
                    let half = self.graph.with_int(Op::Shl, half, 16 * at as i128);
                    bits = self.graph.or(bits, half);
                }
                Item::Number(bits)
            }
            ("unpackHalf2x16" | "f16tof32", [only], ..) => {
                let bits = self.converted(Type::U32, only)?;
                let [low, high] = [0, 16].map(|by| {
                    let half = self.graph.with_int(Op::Shr, bits, by);
                    let half = self.graph.convert(Type::U16, half);
                    let half = self.graph.bitcast(Type::F16, half);
                    Item::Number(self.graph.convert(Type::F32, half))
                });
                if name == "f16tof32" { low } else { Item::list(vec![low, high]) }
            }
            _ if self.language == Language::Python => return self.python_conversion(name, items),
            _ if self.language == Language::JavaScript => {
                return self.script_conversion(name, items);
            }
            _ => return Ok(None),
        }))
    }

    fn leading_zeros(&mut self, name: &str, item: &Item) -> Run<Item> {
        let is_generic = matches!(name, "leading_zeros" | "countl_zero");
        let width = match name {
            _ if is_generic => self.number(item).map(|value| self.graph.ty(value).width())?,
            "clzl" => self.long(),
            "clzll" => 64,
            _ => 32,
        };
        let bits = self.converted(Type::narrowest(width, false), item)?;
        if name.starts_with("clz") && name != "clz32" {
            let is_zero = self.graph.with_int(Op::Equal, bits, 0);
            self.hazard(is_zero, "the leading zeros of zero are counted")?;
        }
        let count = self.graph.op(Op::LeadingZeros, &[bits]);
        let ty = match self.language {
            Language::Rust => Type::U32,
            Language::JavaScript => Type::F64,
            _ => Type::I32,
        };
        Ok(Item::Number(self.graph.convert(ty, count)))
    }

    /// A number of a fixed type, as Python or JavaScript hands it over.
    pub(super) fn unboxed(&mut self, item: &Item) -> Run<Item> {
        let value = self.number(item)?;
        let ty = self.graph.ty(value);
        if ty.is_float() || self.language == Language::JavaScript && ty.width() < 64 {
            return Ok(Item::Number(self.graph.convert(Type::F64, value)));
        }
        Ok(Item::Whole(self.whole(item)?.into()))
    }

    /// What NumPy tells of a number or of its type.
    pub(super) fn attribute(&mut self, item: &Item, name: &str) -> Run<Item> {
        let ty = match item {
            Item::Text(ty) => types::number_type(ty),
            _ => Some(self.number(item).map(|value| self.graph.ty(value))?),
        };
        let found = ty.and_then(|ty| match name {
            "dtype" if ty == Type::F16 => Some(Item::Text("float16".into())),
            "dtype" => Some(Item::Text(ty.to_string().into())),
            "kind" => Some(Item::Text(ty.to_string()[..1].into())),
            "itemsize" => Some(self.int((ty.width() / 8).into())),
            "min" | "max" if ty.is_integer() => {
                self.limit(name, Some(ty)).and_then(|end| self.unboxed(&end).ok())
            }
            _ => None,
        });
        found.ok_or_else(|| self.refusal(format!("the member `{name}` is not known")))
    }

    fn python_conversion(&mut self, name: &str, items: &[Item]) -> Run<Option<Item>> {
        let dtype = |name: &str| match name {
            "float" => Some(Type::F64),
            "float16" => Some(Type::F16),
            "int" => Some(Type::I64),
            _ => types::number_type(name),
        };
        let letter = |format: &str| {
            let letter = format.trim_start_matches(['<', '>', '!', '=']);
            let found = LETTERS.iter().find(|(all, _)| all.split(' ').any(|own| own == letter));
            found.map(|&(_, ty)| (ty, format.starts_with(['>', '!'])))
        };
        Ok(Some(match (name, items) {
            ("float", [Item::Text(text)]) => match text.parse() {
                Ok(number) => Item::Number(self.graph.float(Type::F64, number)),
                Err(_) => return Ok(None),
            },
            ("fromhex", [Item::Text(text)]) => match text.strip_prefix('-') {
                Some(size) => self
                    .literal(&size.into())
                    .and_then(|size| self.unary(crate::read::syntax::Unary::Minus, &size))?,
                None => self.literal(text)?,
            },
            ("pack", [Item::Text(format), only]) if let Some((ty, is_big)) = letter(format) => {
                Item::list(vec![
                    Item::Text(is_big.to_string().into()),
                    Item::Number(self.converted(ty, only)?),
                ])
            }
            ("unpack", [Item::Text(format), Item::List(packed)])
                if let Some((ty, is_big)) = letter(format) =>
            {
                match &packed[..] {
                    [Item::Text(order), number] if **order == is_big.to_string() => {
                        let number = self.same_bits(ty, number)?;
                        Item::list(vec![self.unboxed(&number)?])
                    }
                    _ => return Ok(None),
                }
            }
            ("iinfo", [ty @ Item::Text(_)]) => ty.clone(),
            ("type", [Item::Text(ty), only]) => {
                return self.python_conversion(ty, std::slice::from_ref(only));
            }
            ("negative", [only]) => self.unary(crate::read::syntax::Unary::Minus, only)?,
            ("view", [only, Item::Text(ty)]) if let Some(ty) = dtype(ty) => {
                self.same_bits(ty, only)?
            }
            ("array" | "asarray" | "asanyarray" | "atleast_1d", [only]) => only.clone(),
            ("astype" | "array" | "asarray", [only, Item::Text(ty)])
                if let Some(ty) = dtype(ty) =>
            {
                let model = if only.parts().is_some() {
                    Item::Null(Item::Blank(ty).into())
                } else {
                    Item::Blank(ty)
                };
                self.coerced(only.clone(), &model)?
            }
            ("bit_length", [only]) => {
                let size = self.library("abs", std::slice::from_ref(only))?;
                let bits = self
                    .number(&size)
                    .map(|size| Item::Number(self.graph.convert(Type::U64, size)))?;
                let zeros = self.leading_zeros("leading_zeros", &bits)?;
                let (all, zeros) = (self.int(64), self.unboxed(&zeros)?);
                self.binary(Binary::Sub, &all, &zeros)?
            }
            (_, [only])
                if name != "int"
                    && let Some(ty) = dtype(name) =>
            {
                Item::Number(self.converted(ty, only)?)
            }
            _ => return Ok(None),
        }))
    }

    fn script_conversion(&mut self, name: &str, items: &[Item]) -> Run<Option<Item>> {
        let accessor = name.strip_prefix("get").or(name.strip_prefix("set")).and_then(script_type);
        Ok(Some(match (name, items) {
            ("fround" | "f16round", [only]) => {
                let rounded =
                    self.converted(if name == "fround" { Type::F32 } else { Type::F16 }, only)?;
                self.unboxed(&Item::Number(rounded))?
            }
            ("imul", [a, b]) => {
                let (a, b) = (self.converted(Type::I32, a)?, self.converted(Type::I32, b)?);
                let product = Item::Number(self.graph.mul(a, b));
                self.unboxed(&product)?
            }
            ("Number", [only]) => Item::Number(self.converted(Type::F64, only)?),
            ("BigInt", [Item::Whole(_)]) | ("DataView" | "freeze", [_]) => items[0].clone(),
            ("BigInt", [only]) => {
                self.converted(Type::F64, only).and_then(|float| self.whole_from_float(float))?
            }
            ("asIntN" | "asUintN", [bits, only]) => {
                let (bits, whole) = (self.count(bits)?, self.whole(only)?);
                Item::Whole(self.wrapped(whole, bits as i64, name == "asIntN")?.into())
            }
            ("ArrayBuffer", [size]) => {
                let size = self.count(size)?;
                let ty = if size % 8 == 0 {
                    Type::U64
                } else if size % 4 == 0 {
                    Type::U32
                } else {
                    Type::U8
                };
                let zeros =
                    vec![Item::Number(self.graph.constant(ty, 0)); 8 * size / ty.width() as usize];
                Item::Pointer(self.lasting_variable(Item::list(zeros)).into())
            }
            (_, [source]) if let Some(ty) = name.strip_suffix("Array").and_then(script_type) => {
                self.typed_array(ty, source)?
            }
            (_, [Item::Pointer(buffer), offset, rest @ ..]) if let Some(ty) = accessor => {
                let (written, rest) =
                    rest.split_at(usize::from(name.starts_with('s')).min(rest.len()));
                let is_little = rest
                    .first()
                    .map(|flag| self.integer(flag))
                    .transpose()?
                    .is_some_and(|flag| flag != 0);
                let place = self.in_buffer(buffer, ty, offset, is_little)?;
                match written {
                    [item] => self.assign(&place, item.clone())?,
                    _ => self.load(&place).and_then(|item| self.unboxed(&item))?,
                }
            }
            _ => return Ok(None),
        }))
    }

    fn typed_array(&mut self, ty: Type, source: &Item) -> Run<Item> {
        let buffer = match source {
            Item::Pointer(buffer) if buffer.route.is_empty() => Place::clone(buffer),
            Item::List(_) => {
                let entries = self.coerced(source.clone(), &Item::Null(Item::Blank(ty).into()))?;
                self.lasting_variable(entries)
            }
            _ => {
                let zeros = vec![Item::Number(self.graph.constant(ty, 0)); self.count(source)?];
                self.lasting_variable(Item::list(zeros))
            }
        };
        let count = self.peek(&buffer).map(|bytes| self.size(&bytes))?.unwrap_or(0) * 8
            / ty.width() as usize;
        Ok(self.decayed(buffer.then(Part::View(Item::list(vec![Item::Blank(ty); count])))))
    }

    /// A number in a `DataView`. High bytes first is low bytes first, counted from the other end.
    fn in_buffer(
        &mut self,
        buffer: &Place,
        ty: Type,
        offset: &Item,
        is_little: bool,
    ) -> Run<Place> {
        let Root::Variable(number) = buffer.root else { return self.refuse("this is no buffer") };
        if *self.byte_orders.entry(number).or_insert(is_little) != is_little {
            return self.refuse("one buffer is used in both byte orders");
        }
        let (size, offset) = (ty.width() as usize / 8, self.count(offset)?);
        let total = self.peek(buffer).map(|bytes| self.size(&bytes))?.unwrap_or(0);
        if offset % size != 0 || total % size != 0 || offset >= total {
            return self.refuse(super::memory::SIZES_DIFFER);
        }
        let at = if is_little { offset } else { total - size - offset } / size;
        let view = Part::View(Item::list(vec![Item::Blank(ty); total / size]));
        Ok(buffer.clone().then(view).then(Part::Index(self.graph.int(Type::I64, at as i128))))
    }

    /// The significand, from 1/2 to 1, and the exponent as an `i32`.
    pub(super) fn frexp(&mut self, x: Value) -> [Value; 2] {
        let graph = &mut self.graph;
        let wide = graph.convert(Type::F64, x);
        let size = graph.abs(wide);
        // Raising a subnormal number by 2^64 makes it normal.
        let (is_tiny, raised) = (
            graph.with(Op::Less, size, f64::MIN_POSITIVE),
            graph.with(Op::Mul, wide, 2f64.powi(64)),
        );
        let normal = graph.select(is_tiny, raised, wide);
        let bits = graph.bitcast(Type::U64, normal);
        let field = graph.with_int(Op::Shr, bits, 52);
        let field = graph.with_int(Op::And, field, 0x7ff);
        let (field, biases) = (
            graph.convert(Type::I32, field),
            [1022 + 64, 1022, 0].map(|n| graph.int(Type::I32, n)),
        );
        let bias = graph.select(is_tiny, biases[0], biases[1]);
        let exponent = graph.sub(field, bias);
        let rest = graph.with_int(Op::And, bits, !(0x7ff << 52));
        let rest = graph.with_int(Op::Or, rest, 1022 << 52);
        let significand = graph.bitcast(Type::F64, rest);
        let significand = graph.convert(graph.ty(x), significand);
        let (is_finite, is_some) =
            (graph.with(Op::Less, size, f64::INFINITY), graph.with(Op::NotEqual, size, 0.0));
        let is_usual = graph.and(is_finite, is_some);
        [graph.select(is_usual, significand, x), graph.select(is_usual, exponent, biases[2])]
    }

    pub(super) fn modf(&mut self, x: Value) -> [Value; 2] {
        let whole = self.graph.op(Op::Trunc, &[x]);
        let fraction = self.graph.sub(x, whole);
        [self.graph.copysign(fraction, x), whole]
    }

    /// `x` times 2 to the power of an `i64`, rounded once.
    pub(super) fn ldexp(&mut self, x: Value, mut by: Value) -> Value {
        let graph = &mut self.graph;
        let mut product = graph.convert(Type::F64, x);
        let clamped = |graph: &mut crate::read::graph::Graph, n: Value, least: i128, most: i128| {
            let n = graph.with_int(Op::Max, n, least);
            graph.with_int(Op::Min, n, most)
        };
        // A double may need three factors. The first is the nearest to 1, so only the last one rounds.
        let mut powers = Vec::new();
        for _ in 0..if graph.ty(x) == Type::F64 { 3 } else { 1 } {
            let part = if graph.ty(x) == Type::F64 {
                clamped(graph, by, -1022, 1023)
            } else {
                clamped(graph, by, -400, 400)
            };
            by = graph.sub(by, part);
            powers.push(part);
        }
        for part in
            powers.into_iter().rev().filter(|&part| graph.bits(part) != Some(0)).collect::<Vec<_>>()
        {
            let field = graph.with_int(Op::Add, part, 1023);
            let bits = graph.with_int(Op::Shl, field, 52);
            let power = graph.bitcast(Type::F64, bits);
            product = graph.mul(product, power);
        }
        graph.convert(graph.ty(x), product)
    }

    /// A whole power by repeated squaring, as Rust's `powi` has it.
    pub(super) fn powi(&mut self, mut x: Value, count: i128) -> Value {
        let one = self.graph.like(x, 1.0);
        let (mut product, mut rest) = (None, count.unsigned_abs());
        while rest > 0 {
            if rest % 2 == 1 {
                product = Some(product.map_or(x, |product| self.graph.mul(product, x)));
            }
            (x, rest) = (self.graph.mul(x, x), rest / 2);
        }
        let product = product.unwrap_or(one);
        if count < 0 { self.graph.op(Op::Div, &[one, product]) } else { product }
    }

    pub(super) fn next_after(&mut self, x: Value, toward: Value) -> Value {
        let graph = &mut self.graph;
        let ty = graph.ty(x);
        let size = graph.abs(x);
        let bits = graph.bitcast(Type::narrowest(ty.width(), false), size);
        let (rises, is_negative) = (graph.less(x, toward), graph.with(Op::Less, x, 0.0));
        let (differs, is_zero) =
            (graph.op(Op::Xor, &[rises, is_negative]), graph.with(Op::Equal, x, 0.0));
        let grows = graph.or(differs, is_zero);
        let (larger, smaller) =
            (graph.with_int(Op::Add, bits, 1), graph.with_int(Op::Sub, bits, 1));
        let next = graph.select(grows, larger, smaller);
        let (next, sign) = (graph.bitcast(ty, next), graph.select(is_zero, toward, x));
        let (next, falls) = (graph.copysign(next, sign), graph.less(toward, x));
        let (moves, is_nan) = (graph.or(rises, falls), graph.is_nan(x));
        let still = graph.select(is_nan, x, toward);
        graph.select(moves, next, still)
    }
}
