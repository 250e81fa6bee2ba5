//! Operators, with each language's promotions and conversions.

use super::value::{Item, Part};
use super::{Reader, Run};
use crate::read::Language;
use crate::read::syntax::{Binary, Unary};
use crate::routine::{Op, Type, Value};

impl Reader<'_> {
    /// The number that an item is. A literal of Rust takes its default type.
    pub(super) fn number(&mut self, item: &Item) -> Run<Value> {
        match self.present(item.clone())? {
            Item::Number(value) | Item::Untyped([_, value]) => Ok(value),
            Item::Whole(whole) => self.narrow(&whole),
            Item::Blank(_) | Item::Nothing | Item::Null(_) => {
                self.refuse("a value is used that was never given")
            }
            _ => self.refuse("a number is needed here"),
        }
    }

    /// A number converted as the language's casts do.
    pub(super) fn converted(&mut self, ty: Type, item: &Item) -> Run<Value> {
        let value = match item {
            Item::Whole(whole) => return self.whole_to(ty, whole),
            Item::Untyped([single, _]) if ty == Type::F32 => *single,
            _ => self.number(item)?,
        };
        if self.graph.ty(value).is_float() && ty.is_integer() {
            if self.language == Language::JavaScript {
                return Ok(self.wrapped_float(ty, value));
            } else if self.language != Language::Rust {
                let (least, most) = ty.limits();
                let whole = self.graph.op(Op::Trunc, &[value]);
                let least = self.graph.like(whole, least as f64);
                let (above, below) = (
                    self.graph.less_equal(least, whole),
                    self.graph.with(Op::Less, whole, (most + 1) as f64),
                );
                let fits = self.graph.and(above, below);
                self.require(fits, "a float is converted to an integer type that cannot hold it")?;
            }
        }
        Ok(self.graph.convert(ty, value))
    }

    /// JavaScript's integer with the lowest bits of a number's whole part.
    fn wrapped_float(&mut self, ty: Type, value: Value) -> Value {
        let is_integer = |operands: &&[Value]| {
            !self.graph.ty(operands[0]).is_float() && self.graph.ty(operands[0]).width() <= 32
        };
        let integer = match self.graph.operands(value, Op::Convert).filter(is_integer) {
            Some(operands) => operands[0],
            None => {
                let rest = self.graph.with(Op::Rem, value, 2f64.powi(32));
                self.graph.convert(Type::I64, rest)
            }
        };
        self.graph.convert(ty, integer)
    }

    /// The value of an integer that may not depend on the argument.
    pub(super) fn integer(&mut self, item: &Item) -> Run<i128> {
        let value = self.index(item)?;
        let bits = self.graph.bits(value).ok_or_else(|| self.refusal("this must be a constant"))?;
        Ok(Type::I64.to_int(bits))
    }

    /// An integer as an `i64`.
    pub(super) fn index(&mut self, item: &Item) -> Run<Value> {
        let value = self.number(item)?;
        if self.graph.ty(value).is_float() {
            if self.language != Language::JavaScript {
                return self.refuse_float("an integer is needed here");
            }
            let whole = self.graph.op(Op::Trunc, &[value]);
            let is_whole = self.graph.op(Op::Equal, &[whole, value]);
            self.require(is_whole, "an index is no whole number")?;
        }
        Ok(self.graph.convert(Type::I64, value))
    }

    /// Whether a number counts as true.
    pub(super) fn truth_of(&mut self, item: &Item) -> Run<Value> {
        if let Item::Pointer(_) = item {
            return Ok(self.graph.truth(true));
        }
        let truth = self.converted(Type::Bool, item)?;
        if let (Language::JavaScript, &Item::Number(value)) = (self.language, item)
            && self.graph.ty(value).is_float()
        {
            let is_number = self.graph.op(Op::Equal, &[value, value]);
            return Ok(self.graph.and(truth, is_number));
        }
        Ok(truth)
    }

    /// The type in which the language computes with one of this type.
    fn promoted(&self, ty: Type) -> Type {
        match self.language {
            Language::JavaScript => Type::F64,
            Language::Python if ty == Type::Bool => Type::I64,
            language if language.is_like_c() && !ty.is_float() && ty.width() < 32 => Type::I32,
            _ => ty,
        }
    }

    /// Two numbers in their common type.
    pub(super) fn balanced(&mut self, a: &Item, b: &Item) -> Run<[Value; 2]> {
        let (a, b) = (&self.present(a.clone())?, &self.present(b.clone())?);
        // A weak operand takes the type of the other, as Python's own numbers do beside NumPy's.
        let kind = |reader: &mut Self, item: &Item| match item {
            Item::Whole(_) => Ok((Type::I64, true)),
            _ => {
                let value = reader.number(item)?;
                let ty = reader.graph.ty(value);
                let is_pythons =
                    ty == Type::Bool || ty == Type::F64 && reader.graph.bits(value).is_some();
                let is_weak = matches!(item, Item::Untyped(_))
                    || reader.language == Language::Python && is_pythons;
                Ok((reader.promoted(ty), is_weak))
            }
        };
        let ty = match [kind(self, a)?, kind(self, b)?] {
            [(one, _), (other, _)] if one == other => one,
            [(ty, false), (weak, true)] | [(weak, true), (ty, false)]
                if ty.is_float() || !weak.is_float() =>
            {
                ty
            }
            [(one, _), (other, _)]
                if self.language == Language::Python && one.is_float() != other.is_float() =>
            {
                Type::F64
            }
            [(_, false), _] | [_, (_, false)] if self.language == Language::Rust => {
                return self.refuse("the operands have different types");
            }
            [(one, _), (other, _)] => {
                let rank = |ty: &Type| (ty.is_float(), ty.width(), !ty.is_signed());
                std::cmp::max_by_key(one, other, rank)
            }
        };
        Ok([self.converted(ty, a)?, self.converted(ty, b)?])
    }

    /// Does `work` on each component, if any of the items is a shader's vector.
    pub(super) fn componentwise(
        &mut self,
        items: &[Item],
        mut work: impl FnMut(&mut Self, &[Item]) -> Run<Item>,
    ) -> Option<Run<Item>> {
        let count = items
            .iter()
            .filter_map(|item| Some(item.parts()?.len()))
            .min()
            .filter(|_| self.language.is_shader())?;
        let component = |at: usize| {
            let own = |item: &Item| item.parts().map_or(item, |parts| &parts[at]).clone();
            self.deeper(|reader| work(reader, &items.iter().map(own).collect::<Vec<_>>()))
        };
        Some((0..count).map(component).collect::<Run<_>>().map(Item::list))
    }

    pub(super) fn unary(&mut self, operator: Unary, item: &Item) -> Run<Item> {
        if let Some(vector) = self.componentwise(std::slice::from_ref(item), |reader, own| {
            reader.unary(operator, &own[0])
        }) {
            return vector;
        }
        let value = match (operator, item) {
            (Unary::Not, _) => self.truth_of(item)?,
            (Unary::Plus, Item::Whole(_)) => return Ok(item.clone()),
            (_, Item::Whole(_)) => {
                let from = self.whole_constant(if operator == Unary::Minus { 0 } else { -1 });
                return self.binary(Binary::Sub, &from, item);
            }
            (Unary::Minus, Item::Untyped(values)) => {
                return Ok(Item::Untyped(values.map(|v| self.graph.neg(v))));
            }
            (Unary::Complement, &Item::Number(value))
                if self.graph.ty(value) == Type::Bool
                    && matches!(self.language, Language::Rust | Language::Python) =>
            {
                value
            }
            (Unary::Complement, _) => {
                let ones = self.int(-1);
                return self.binary(Binary::Xor, item, &ones);
            }
            _ => self.balanced(item, item)?[0],
        };
        Ok(Item::Number(match operator {
            Unary::Minus if self.graph.ty(value) == Type::Bool => {
                return self.refuse("a number is needed here");
            }
            Unary::Minus => self.graph.neg(value),
            Unary::Plus => value,
            _ => self.graph.not(value),
        }))
    }

    pub(super) fn binary(&mut self, operator: Binary, a: &Item, b: &Item) -> Run<Item> {
        let each = |reader: &mut Self, own: &[Item]| reader.binary(operator, &own[0], &own[1]);
        if self.language.is_shader()
            && let Some(vector) = self.componentwise(&[a.clone(), b.clone()], each)
        {
            return vector;
        }
        let is_python = self.language == Language::Python;
        let is_constant_count = |item: &Item| matches!(item, Item::Whole(n) if n.constant().is_some_and(|n| !n.is_negative()));
        let gives_float = is_python
            && (operator == Binary::Div || operator == Binary::Power && !is_constant_count(b));
        match (operator, a, b) {
            (Binary::Greater, ..) => self.binary(Binary::Less, b, a),
            (Binary::GreaterEqual, ..) => self.binary(Binary::LessEqual, b, a),
            (Binary::Equal | Binary::NotEqual, Item::Text(a), Item::Text(b)) => {
                Ok(Item::Number(self.graph.truth((a == b) == (operator == Binary::Equal))))
            }
            (Binary::Add, Item::List(a), Item::List(b)) if is_python && !self.has_arrays => {
                self.spend(a.len() + b.len())?;
                Ok(Item::list([&a[..], &b[..]].concat()))
            }
            (_, Item::Pointer(_), _) | (_, _, Item::Pointer(_)) => {
                self.pointer_arithmetic(operator, a, b)
            }
            (_, Item::Untyped(one), Item::Untyped(other)) => {
                let (mut one, mut other) = (*one, *other);
                if self.graph.ty(one[0]) != self.graph.ty(other[0])
                    && !self.graph.ty(one[0]).is_float()
                {
                    [one, other] = [one, other]
                        .map(|pair| pair.map(|value| self.graph.convert(Type::U64, value)));
                }
                let mut version = |at: usize| {
                    let item =
                        self.binary(operator, &Item::Number(one[at]), &Item::Number(other[at]))?;
                    self.number(&item)
                };
                let values = [version(0)?, version(1)?];
                Ok(if self.graph.ty(values[1]) == Type::Bool {
                    Item::Number(values[1])
                } else {
                    Item::Untyped(values)
                })
            }
            (Binary::Shl | Binary::Shr, Item::Untyped([value, _]), _) => self
                .shift(operator, &Item::Number(*value), b)
                .map(|value| Item::Untyped([value; 2])),
            (Binary::Shl | Binary::Shr, Item::Number(_), _) => {
                self.shift(operator, a, b).map(Item::Number)
            }
            (Binary::ShrUnsigned, ..) => self.shift(operator, a, b).map(Item::Number),
            _ if self.are_whole(a, b) && !gives_float => {
                let (a, b) = (self.whole(a)?, self.whole(b)?);
                self.whole_binary(operator, &a, &b)
            }
            (Binary::Power, ..) => self.power(a, b).map(Item::Number),
            (Binary::And | Binary::Or | Binary::Xor, ..) => {
                self.bitwise(operator, a, b).map(Item::Number)
            }
            _ => {
                let mut operands = self.balanced(a, b)?;
                if gives_float && !self.graph.ty(operands[0]).is_float() {
                    operands = [self.converted(Type::F64, a)?, self.converted(Type::F64, b)?];
                }
                self.arithmetic(operator, operands).map(Item::Number)
            }
        }
    }

    fn arithmetic(&mut self, operator: Binary, mut operands: [Value; 2]) -> Run<Value> {
        if self.graph.ty(operands[0]) == Type::Bool {
            operands = operands.map(|value| self.graph.convert(Type::I32, value));
        }
        let ([a, b], is_float) = (operands, self.graph.ty(operands[0]).is_float());
        let floors = self.language == Language::Python;
        let op = match operator {
            Binary::Add => Op::Add,
            Binary::Sub => Op::Sub,
            Binary::Mul => Op::Mul,
            Binary::Div if is_float => Op::Div,
            Binary::Div | Binary::FloorDiv if !is_float => return self.divided(a, b, floors),
            Binary::Rem if is_float && self.language.is_c() => {
                return self.refuse_float("`%` takes no floats in C");
            }
            Binary::Rem => return self.remainder(a, b, floors),
            Binary::FloorDiv => {
                let rest = self.remainder(a, b, true)?;
                let multiple = self.graph.sub(a, rest);
                let quotient = self.graph.op(Op::Div, &[multiple, b]);
                return Ok(self.graph.op(Op::Round, &[quotient]));
            }
            Binary::Less => Op::Less,
            Binary::LessEqual => Op::LessEqual,
            Binary::Equal => Op::Equal,
            Binary::NotEqual => Op::NotEqual,
            _ => return self.refuse("this operator is not read"),
        };
        Ok(self.graph.op(op, &operands))
    }

    /// The remainder that has the sign of the dividend, or if it `floors` that of the divisor.
    pub(super) fn remainder(&mut self, a: Value, b: Value, floors: bool) -> Run<Value> {
        if !self.graph.ty(a).is_float() {
            let is_zero = self.graph.with(Op::Equal, b, 0.0);
            self.hazard(is_zero, "an integer is divided by zero")?;
        }
        let rest = self.graph.op(Op::Rem, &[a, b]);
        if !floors {
            return Ok(rest);
        }
        let (turned, moved) = (self.signs_differ(rest, b), self.graph.add(rest, b));
        let rest = self.graph.select(turned, moved, rest);
        Ok(if self.graph.ty(a).is_float() { self.graph.copysign(rest, b) } else { rest })
    }

    /// Whether `rest` is not zero, and has the other sign than `b`.
    fn signs_differ(&mut self, rest: Value, b: Value) -> Value {
        let zero = self.graph.like(b, 0.0);
        let (is_negative, is_positive) = (self.graph.less(rest, zero), self.graph.less(zero, rest));
        let below = self.graph.less(b, zero);
        self.graph.select(below, is_positive, is_negative)
    }

    /// The quotient of two integers, toward zero or toward minus infinity.
    pub(super) fn divided(&mut self, a: Value, b: Value, floors: bool) -> Run<Value> {
        let (rest, quotient) = (self.remainder(a, b, false)?, self.graph.op(Op::Div, &[a, b]));
        if !floors {
            return Ok(quotient);
        }
        let (turned, lower) =
            (self.signs_differ(rest, b), self.graph.with_int(Op::Sub, quotient, 1));
        Ok(self.graph.select(turned, lower, quotient))
    }

    fn bitwise(&mut self, operator: Binary, a: &Item, b: &Item) -> Run<Value> {
        let op = match operator {
            Binary::And => Op::And,
            Binary::Or => Op::Or,
            _ => Op::Xor,
        };
        if self.language == Language::JavaScript {
            let operands = [self.converted(Type::I32, a)?, self.converted(Type::I32, b)?];
            let bits = self.graph.op(op, &operands);
            return Ok(self.graph.convert(Type::F64, bits));
        }
        let are_truths =
            |a: Value, b: Value| [a, b].iter().all(|&value| self.graph.ty(value) == Type::Bool);
        let operands = match (a, b) {
            (&Item::Number(a), &Item::Number(b)) if are_truths(a, b) => [a, b],
            _ => self.balanced(a, b)?,
        };
        if self.graph.ty(operands[0]).is_float() {
            let hint = if op == Op::Xor { ": `^` is no power in this language" } else { "" };
            return self.refuse_float(format!("an operator on bits is given a float{hint}"));
        }
        Ok(self.graph.op(op, &operands))
    }

    fn shift(&mut self, operator: Binary, a: &Item, count: &Item) -> Run<Value> {
        let op = if operator == Binary::Shl { Op::Shl } else { Op::Shr };
        if self.language == Language::JavaScript {
            let ty = if operator == Binary::ShrUnsigned { Type::U32 } else { Type::I32 };
            let (a, count) = (self.converted(ty, a)?, self.converted(Type::U32, count)?);
            let bits = self.graph.op(op, &[a, count]);
            return Ok(self.graph.convert(Type::F64, bits));
        }
        let ([a, _], count) = (self.balanced(a, a)?, self.index(count)?);
        let ty = self.graph.ty(a);
        if !ty.is_integer() || operator == Binary::ShrUnsigned {
            return self.refuse_float("this cannot be shifted");
        }
        if self.language != Language::Hlsl {
            let count = self.graph.convert(Type::U64, count);
            let is_short = self.graph.with_int(Op::Less, count, ty.width().into());
            self.require(is_short, "the count of a shift is negative, or not below the width")?;
        }
        let count = self.graph.convert(Type::U32, count);
        Ok(self.graph.op(op, &[a, count]))
    }

    fn pointer_arithmetic(&mut self, operator: Binary, a: &Item, b: &Item) -> Run<Item> {
        match (operator, a, b) {
            (_, Item::Pointer(a), Item::Pointer(b)) => match (a.route.last(), b.route.last()) {
                (Some(&Part::Index(a)), Some(&Part::Index(b))) => {
                    self.arithmetic(operator, [a, b]).map(Item::Number)
                }
                _ => self.refuse("these pointers are not into an array"),
            },
            (Binary::Add, Item::Pointer(place), count)
            | (Binary::Add, count, Item::Pointer(place))
            | (Binary::Sub, Item::Pointer(place), count) => {
                let by = self.index(count)?;
                let by = if operator == Binary::Sub { self.graph.neg(by) } else { by };
                Ok(Item::Pointer(self.moved(place, by)?.into()))
            }
            _ => self.refuse("this arithmetic on a pointer is not read"),
        }
    }
}
