//! The steps of a program while it is being read. Constants are folded and repeats are shared, so
//! that a loop's counter stays a number. Every simplification here keeps the bits of the result.

use std::collections::HashMap;

use super::syntax::Name;
use crate::Result;
use crate::routine::{Builder, MAX_STEPS, Op, Program, Type, Value, fold};

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    op: Op,
    ty: Type,
    operands: Vec<Value>,
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    known: HashMap<Node, Value>,
    names: HashMap<Value, Name>,
    tables: Vec<(Type, Vec<u64>)>,
}

macro_rules! operations {
    ($($method:ident($($operand:ident),*) => $op:ident,)*) => {$(
        pub fn $method(&mut self, $($operand: Value),*) -> Value {
            self.op(Op::$op, &[$($operand),*])
        }
    )*};
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn ty(&self, value: Value) -> Type {
        self.nodes[value.0].ty
    }

    pub fn bits(&self, value: Value) -> Option<u64> {
        if let Op::Constant(bits) = self.nodes[value.0].op { Some(bits) } else { None }
    }

    /// The value of a constant, to the nearest double.
    pub fn number(&self, value: Value) -> Option<f64> {
        self.bits(value).map(|bits| self.ty(value).to_f64(bits))
    }

    /// The operands of a value, if this operation gives it.
    pub fn operands(&self, value: Value, op: Op) -> Option<&[Value]> {
        let node = &self.nodes[value.0];
        (node.op == op).then_some(&node.operands)
    }

    fn operand(&self, value: Value, op: Op) -> Option<Value> {
        self.operands(value, op).map(|operands| operands[0])
    }

    pub fn name(&mut self, value: Value, name: &Name) {
        if name.is_ascii() && !name.contains([' ', '$']) && self.ty(value) != Type::Bool {
            self.names.entry(value).or_insert_with(|| name.clone());
        }
    }

    pub fn argument(&mut self, ty: Type) -> Value {
        self.nodes.push(Node { op: Op::Argument, ty, operands: Vec::new() });
        Value(self.nodes.len() - 1)
    }

    fn intern(&mut self, op: Op, ty: Type, operands: &[Value]) -> Value {
        let node = Node { op, ty, operands: operands.to_vec() };
        *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Value(self.nodes.len() - 1)
        })
    }

    pub fn constant(&mut self, ty: Type, bits: u64) -> Value {
        self.intern(Op::Constant(bits), ty, &[])
    }

    pub fn truth(&mut self, holds: bool) -> Value {
        self.constant(Type::Bool, holds.into())
    }

    pub fn int(&mut self, ty: Type, n: i128) -> Value {
        self.constant(ty, ty.wrap(n))
    }

    pub fn float(&mut self, ty: Type, x: f64) -> Value {
        self.constant(ty, ty.nearest(x))
    }

    /// The constant nearest to `x` that has the type of `model`.
    pub fn like(&mut self, model: Value, x: f64) -> Value {
        self.float(self.ty(model), x)
    }

    /// An operation whose right operand is a constant.
    pub fn with(&mut self, op: Op, a: Value, b: f64) -> Value {
        let b = self.like(a, b);
        self.op(op, &[a, b])
    }

    /// An operation with a constant integer, wrapped to the type of `a`.
    pub fn with_int(&mut self, op: Op, a: Value, b: i128) -> Value {
        let b = self.int(self.ty(a), b);
        self.op(op, &[a, b])
    }

    /// An operation whose operands suit it, and settle its type.
    pub fn op(&mut self, op: Op, operands: &[Value]) -> Value {
        let ty = match op {
            Op::Select => self.ty(operands[1]),
            _ if op.is_comparison() => Type::Bool,
            _ => self.ty(operands[0]),
        };
        self.push(op, ty, operands)
    }

    operations! {
        add(a, b) => Add,
        sub(a, b) => Sub,
        mul(a, b) => Mul,
        neg(a) => Neg,
        abs(a) => Abs,
        floor(a) => Floor,
        copysign(magnitude, sign) => CopySign,
        and(a, b) => And,
        or(a, b) => Or,
        not(a) => Not,
        less(a, b) => Less,
        less_equal(a, b) => LessEqual,
        select(condition, then, otherwise) => Select,
    }

    pub fn is_nan(&mut self, a: Value) -> Value {
        self.op(Op::NotEqual, &[a, a])
    }

    pub fn convert(&mut self, ty: Type, a: Value) -> Value {
        match self.ty(a) {
            from if from == ty => a,
            _ if ty == Type::Bool => self.with(Op::NotEqual, a, 0.0),
            Type::Bool if ty.is_float() => {
                let (one, zero) = (self.float(ty, 1.0), self.float(ty, 0.0));
                self.select(a, one, zero)
            }
            _ => self.push(Op::Convert, ty, &[a]),
        }
    }

    /// The same bits in another type of the same width.
    pub fn bitcast(&mut self, ty: Type, a: Value) -> Value {
        match self.ty(a) {
            from if from == ty || !from.is_float() && !ty.is_float() => self.convert(ty, a),
            from if from.is_float() && ty.is_float() => {
                let bits = self.bitcast(Type::narrowest(ty.width(), false), a);
                self.bitcast(ty, bits)
            }
            _ => self.push(Op::Bitcast, ty, &[a]),
        }
    }

    pub fn lookup(&mut self, ty: Type, entries: Vec<u64>, index: Value) -> Value {
        let table = (ty, entries);
        let number = self.tables.iter().position(|known| *known == table).unwrap_or_else(|| {
            self.tables.push(table);
            self.tables.len() - 1
        });
        self.intern(Op::Lookup(number), ty, &[index])
    }

    fn push(&mut self, op: Op, ty: Type, operands: &[Value]) -> Value {
        let mut bits = [Some(0); 3];
        bits.iter_mut().zip(operands).for_each(|(bits, &operand)| *bits = self.bits(operand));
        if let [Some(a), Some(b), Some(c)] = bits {
            return self.constant(ty, fold(op, self.ty(operands[0]), ty, [a, b, c]));
        }
        self.simplified(op, ty, operands, bits).unwrap_or_else(|| self.intern(op, ty, operands))
    }

    fn simplified(
        &mut self,
        op: Op,
        ty: Type,
        operands: &[Value],
        bits: [Option<u64>; 3],
    ) -> Option<Value> {
        let (a, b) = (operands[0], operands[1.min(operands.len() - 1)]);
        let is_whole = !ty.is_float();
        let is = |at: usize, value: u64| bits[at] == Some(value);
        Some(match op {
            Op::Select if bits[0].is_some() => operands[if is(0, 0) { 2 } else { 1 }],
            Op::Select if b == operands[2] => b,
            Op::Select if ty == Type::Bool => {
                let unless = self.not(a);
                let (then, otherwise) = (self.and(a, b), self.and(unless, operands[2]));
                self.or(then, otherwise)
            }
            Op::Select => self.operand(a, Op::Not).map(|test| self.select(test, operands[2], b))?,
            Op::Not | Op::Neg => self.operand(a, op)?,
            Op::And | Op::Or if a == b => a,
            Op::And | Op::Or | Op::Xor | Op::Add | Op::Mul if is_whole && bits[0].is_some() => {
                self.op(op, &[b, a])
            }
            Op::And | Op::Mul if is_whole && is(1, 0) => b,
            Op::Or if is(1, ty.mask()) => b,
            Op::And if is(1, ty.mask()) => a,
            Op::Mul | Op::Div if is_whole && is(1, 1) => a,
            Op::Add | Op::Sub | Op::Or | Op::Xor | Op::Shl | Op::Shr if is_whole && is(1, 0) => a,
            // A truth that was made a number, to be tested again.
            Op::NotEqual | Op::Equal if self.number(b) == Some(0.0) => {
                let test = self.operand(a, Op::Convert).filter(|&v| self.ty(v) == Type::Bool)?;
                if op == Op::Equal { self.not(test) } else { test }
            }
            Op::Convert => self.converted(ty, a)?,
            Op::Bitcast if is_whole => self.operand(a, op).map(|bits| self.convert(ty, bits))?,
            Op::Bitcast => self.as_float(ty, a)?,
            _ => return None,
        })
    }

    fn converted(&mut self, ty: Type, a: Value) -> Option<Value> {
        let from = self.ty(a);
        if ty.is_float() && from.is_float() && ty.width() < from.width() {
            return self.in_narrower(ty, a);
        }
        let first = self.operand(a, Op::Convert)?;
        let origin = self.ty(first);
        let lost_nothing = match origin {
            _ if from.is_float() && origin.is_float() => origin.width() < from.width(),
            _ if origin.is_float() => false,
            // An integer that is out of range saturates from a float, but wraps from an integer.
            _ if from.is_float() => {
                let fits = ty.is_float()
                    || ty.limits().0 <= origin.limits().0 && origin.limits().1 <= ty.limits().1;
                from == Type::F64 && origin.width() <= 32 && fits
            }
            _ if ty.is_integer() && ty.width() <= from.width() => true,
            _ => from.limits().0 <= origin.limits().0 && origin.limits().1 <= from.limits().1,
        };
        lost_nothing.then(|| self.convert(ty, first))
    }

    /// A wide float rounded to `ty`, as an operation in that type. Rounding twice does no harm to a
    /// sum, product, quotient or root if the wider type has over twice the digits (Figueroa).
    fn in_narrower(&mut self, ty: Type, a: Value) -> Option<Value> {
        let Node { op, operands, .. } = self.nodes[a.0].clone();
        if !matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Sqrt) {
            return self.narrowed(ty, a, &mut 200);
        }
        let narrow = operands.iter().map(|&operand| self.narrowed(ty, operand, &mut 200));
        let narrow: Vec<Value> = narrow.collect::<Option<_>>()?;
        Some(self.op(op, &narrow))
    }

    /// A wide float as one of type `ty`, if it is plain that it always is one.
    pub fn narrowed(&mut self, ty: Type, a: Value, steps: &mut usize) -> Option<Value> {
        *steps = steps.checked_sub(1)?;
        let Node { op, ty: wide, mut operands } = self.nodes[a.0].clone();
        let narrow = |bits: u64| {
            let (x, narrow) = (wide.to_f64(bits), ty.nearest(wide.to_f64(bits)));
            (ty.to_f64(narrow) == x || x.is_nan()).then_some(narrow)
        };
        match op {
            Op::Constant(bits) => Some(self.constant(ty, narrow(bits)?)),
            Op::Convert => Some(operands[0]).filter(|&first| self.ty(first) == ty),
            Op::Lookup(table) => {
                let entries = self.tables[table].1.iter().map(|&bits| narrow(bits));
                Some(self.lookup(ty, entries.collect::<Option<_>>()?, operands[0]))
            }
            Op::Neg
            | Op::Abs
            | Op::CopySign
            | Op::Min
            | Op::Max
            | Op::Select
            | Op::Rem
            | Op::Round
            | Op::Floor
            | Op::Trunc => {
                for operand in operands.iter_mut().skip(usize::from(op == Op::Select)) {
                    *operand = self.narrowed(ty, *operand, steps)?;
                }
                Some(self.op(op, &operands))
            }
            _ => None,
        }
    }

    /// Bits as a float, where they are those of a float with its sign bit cleared or flipped.
    fn as_float(&mut self, ty: Type, bits: Value) -> Option<Value> {
        let same_width = |graph: &Self, value: Value| {
            let first = graph.operand(value, Op::Convert);
            let is_alike = |&first: &Value| {
                graph.ty(first).is_integer() && graph.ty(first).width() == ty.width()
            };
            first.filter(is_alike).unwrap_or(value)
        };
        let float = |graph: &Self, value: Value| {
            graph.operand(same_width(graph, value), Op::Bitcast).filter(|&v| graph.ty(v) == ty)
        };
        if let Some(float) = float(self, bits) {
            return Some(float);
        }
        let Node { op, operands, .. } = self.nodes[same_width(self, bits).0].clone();
        let (first, mask) = (float(self, *operands.first()?)?, self.bits(*operands.get(1)?)?);
        let sign = 1 << (ty.width() - 1);
        match op {
            Op::And if mask == sign - 1 => Some(self.abs(first)),
            Op::Xor if mask == sign => Some(self.neg(first)),
            _ => None,
        }
    }

    /// Which steps the `roots` depend on, without looking behind the `arguments`.
    fn needed<'v>(&self, roots: impl Iterator<Item = &'v Value>, arguments: &[Value]) -> Vec<bool> {
        let mut needed = vec![false; self.nodes.len()];
        roots.for_each(|root| needed[root.0] = true);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if needed[index] && !arguments.contains(&Value(index)) {
                node.operands.iter().for_each(|operand| needed[operand.0] = true);
            }
        }
        needed
    }

    /// The program that computes `results`, and leaves early if the condition of an exit holds.
    pub fn program(
        &self,
        arguments: &[Value],
        results: &[Value],
        exits: &[(Value, String)],
    ) -> Result<Program> {
        let needed = self.needed(results.iter().chain(exits.iter().map(|exit| &exit.0)), arguments);
        if needed.iter().filter(|&&is_needed| is_needed).count() > MAX_STEPS {
            let message = format!("the function is past the limit of {MAX_STEPS} steps");
            return Err(crate::Error::limit(message));
        }
        let (builder, own) = match *arguments {
            [first, second] => {
                let (builder, own) =
                    Builder::of_two([("x", self.ty(first)), ("y", self.ty(second))]);
                (builder, own.to_vec())
            }
            _ => {
                let (builder, own) = Builder::new(self.ty(arguments[0]));
                (builder, vec![own])
            }
        };
        let mut copies: HashMap<Value, Value> = arguments.iter().copied().zip(own).collect();
        let mut tables = HashMap::new();
        for (index, node) in self.nodes.iter().enumerate() {
            if !needed[index] || copies.contains_key(&Value(index)) {
                continue;
            }
            let operands: Vec<Value> =
                node.operands.iter().map(|operand| copies[operand]).collect();
            let copy = match node.op {
                Op::Constant(bits) => builder.constant(node.ty, bits),
                Op::Convert => builder.convert(node.ty, operands[0]),
                Op::Bitcast => builder.bitcast(node.ty, operands[0]),
                Op::Lookup(table) => {
                    let new = || builder.table("table", node.ty, self.tables[table].1.clone());
                    builder.lookup(*tables.entry(table).or_insert_with(new), operands[0])
                }
                op => builder.op(op, &operands),
            };
            if let Some(name) = self.names.get(&Value(index)).filter(|_| !operands.is_empty()) {
                builder.name(name, copy);
            }
            copies.insert(Value(index), copy);
        }
        exits.iter().for_each(|(condition, message)| builder.exit(copies[condition], message));
        builder.finish(&results.iter().map(|result| copies[result]).collect::<Vec<_>>())
    }

    /// The one step through which the `roots` use a value, if it rounds the value to a narrower float.
    pub fn only_rounded(&self, value: Value, roots: &[Value]) -> Option<Value> {
        let needed = self.needed(roots.iter(), &[]);
        let uses = |&at: &usize| needed[at] && self.nodes[at].operands.contains(&value);
        let mut users = (0..self.nodes.len()).filter(uses).filter(|_| !roots.contains(&value));
        let user = users.next().filter(|_| users.next().is_none())?;
        let Node { op, ty, .. } = self.nodes[user];
        let from = self.ty(value);
        (op == Op::Convert && ty.is_float() && from.is_float() && ty.width() < from.width())
            .then_some(Value(user))
    }
}
