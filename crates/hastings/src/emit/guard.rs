//! Spelling out the cases that the routine form defines and languages leave undefined.

use crate::Result;
use crate::routine::{Builder, Op, Program, Step, Table, Type, Value};

/// The least and the greatest value of an integer step, over every argument.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    pub(super) least: i128,
    pub(super) greatest: i128,
    /// Whether the exact result may lie outside the type.
    pub(super) wraps: bool,
}

/// The least and the greatest of some integers, if they are known.
type Ends = Option<(i128, i128)>;

impl Span {
    fn within(self, least: i128, greatest: i128) -> bool {
        least <= self.least && self.greatest <= greatest
    }
}

pub(super) fn spans(program: &Program) -> Vec<Span> {
    let ends = |table: &Table| hull(table.entries.iter().map(|&bits| Some(table.ty.to_int(bits))));
    let tables: Vec<Ends> = program.tables().iter().map(ends).collect();
    let mut spans: Vec<Span> = Vec::new();
    for step in program.steps() {
        let (least, greatest) = step.ty.limits();
        let whole =
            Span { least, greatest, wraps: step.ty.is_integer() && step.op != Op::Argument };
        let exact =
            step.ty.is_integer().then(|| exact_span(program, step, &spans, &tables)).flatten();
        let exact = exact.map(|(least, greatest)| Span { least, greatest, wraps: false });
        spans.push(exact.filter(|span| span.within(least, greatest)).unwrap_or(whole));
    }
    spans
}

fn hull(mut values: impl Iterator<Item = Option<i128>>) -> Ends {
    values.try_fold((i128::MAX, i128::MIN), |(l, g), v| v.map(|v| (l.min(v), g.max(v))))
}

fn exact_span(program: &Program, step: &Step, spans: &[Span], tables: &[Ends]) -> Ends {
    let operand = |n: usize| step.operands.get(n).map_or(Span::default(), |value| spans[value.0]);
    let [a, b, c] = [0, 1, 2].map(operand);
    let corners = |f: &dyn Fn(i128, i128) -> Option<i128>| {
        let pairs = [a.least, a.greatest].map(|a| [f(a, b.least), f(a, b.greatest)]);
        hull(pairs.into_iter().flatten())
    };
    let plain_count = b.within(0, i128::from(step.ty.width()) - 1);
    match step.op {
        Op::Constant(bits) => Some((step.ty.to_int(bits), step.ty.to_int(bits))),
        Op::Add => corners(&i128::checked_add),
        Op::Sub => corners(&i128::checked_sub),
        Op::Mul => corners(&i128::checked_mul),
        Op::MulShift(n) => corners(&|a, b| Some(a.checked_mul(b)? >> n)),
        Op::MulRound(n) => corners(&|a, b| Some(((a.checked_mul(b)? >> (n - 1)) + 1) >> 1)),
        Op::Div if b.least > 0 => corners(&i128::checked_div),
        Op::Rem if b.least > 0 && a.least >= 0 => Some((0, b.greatest - 1)),
        Op::Shl if plain_count => corners(&|a, b| a.checked_mul(1 << b)),
        Op::Shr if plain_count => corners(&|a, b| Some(a >> b)),
        Op::Neg => Some((-a.greatest, -a.least)),
        Op::Not => Some((!a.greatest, !a.least)),
        Op::Abs => Some((0, a.greatest.max(-a.least))),
        Op::And if a.least >= 0 || b.least >= 0 => {
            let masks = [a, b].into_iter().filter(|span| span.least >= 0);
            Some((0, masks.map(|span| span.greatest).min()?))
        }
        Op::And | Op::Or | Op::Xor => {
            let size = a.greatest.max(b.greatest).max(!a.least).max(!b.least);
            let ones = (size as u128 + 1).next_power_of_two() as i128 - 1;
            Some((if a.least.min(b.least) < 0 { !ones } else { 0 }, ones))
        }
        Op::Select | Op::Branch => Some((b.least.min(c.least), b.greatest.max(c.greatest))),
        Op::Convert | Op::Bitcast => {
            let from = program[step.operands[0]].ty;
            (from.is_integer() || from == Type::Bool).then_some((a.least, a.greatest))
        }
        Op::Lookup(table) => tables[table],
        _ => None,
    }
}

/// The same function, in which no index, shift count or integer divisor can be out of bounds.
pub(super) fn guarded(program: &Program) -> Result<Program> {
    let spans = spans(program);
    Builder::rewrite(program, |b, step, operands| {
        let last = *operands.last()?;
        let (span, ty) = (spans[step.operands.last()?.0], b.type_of(last));
        let top = i128::from(step.ty.width()) - 1;
        match step.op {
            Op::Shl | Op::Shr if !span.within(0, top) => {
                operands[1] = b.and(last, b.int(ty, top));
            }
            Op::Lookup(table) => {
                let top = program.tables()[table].entries.len() as i128 - 1;
                if !span.within(0, top) {
                    let ty = Type::integer(ty.width().max(32), false);
                    let (index, top) = (b.convert(ty, last), b.int(ty, top));
                    operands[0] = b.select(b.less(index, top), index, top);
                }
            }
            Op::Div | Op::Rem if ty.is_integer() && span.least <= 0 => {
                return Some(divide(b, step.op, operands[0], last));
            }
            Op::Min => return Some(b.select(b.less(operands[0], last), operands[0], last)),
            Op::Max => return Some(b.select(b.less(last, operands[0]), operands[0], last)),
            Op::LeadingZeros => return Some(leading_zeros(b, last)),
            _ => {}
        }
        None
    })
}

/// Counts by halving: wherever the upper part is empty, the value is shifted up past it.
fn leading_zeros(b: &Builder, mut value: Value) -> Value {
    let ty = b.type_of(value);
    let mut count = b.convert(ty, b.equal(value, b.int(ty, 0)));
    for places in (0..ty.width().ilog2()).rev().map(|power| 1 << power) {
        let is_low = b.less(value, b.int(ty, 1 << (ty.width() - places)));
        count = b.select(is_low, b.add(count, b.int(ty, places.into())), count);
        value = b.select(is_low, b.shl(value, places), value);
    }
    count
}

fn divide(b: &Builder, op: Op, dividend: Value, divisor: Value) -> Value {
    let ty = b.type_of(divisor);
    let by_zero = b.equal(divisor, b.int(ty, 0));
    let mut undefined = by_zero;
    if ty.is_signed() {
        let least = b.equal(dividend, b.int(ty, ty.limits().0));
        undefined = b.or(by_zero, b.and(least, b.equal(divisor, b.int(ty, -1))));
    }
    let result = b.op(op, &[dividend, b.select(undefined, b.int(ty, 1), divisor)]);
    b.select(by_zero, if op == Op::Div { b.int(ty, 0) } else { dividend }, result)
}

/// The program without any `(v + M) - M` that rounds by a magic number `M`, since a shader compiler
/// may cancel the two.
///
/// In `f32` the sum's bits also give the quadrant, so the whole number is read from those bits:
/// rounding `v` afresh could go the other way, wherever only one of the two is fused.
pub(super) fn without_magic(program: &Program) -> Result<Program> {
    let mut is_read = vec![false; program.steps().len()];
    for step in program.steps().iter().filter(|step| step.op == Op::Bitcast) {
        is_read[step.operands[0].0] = true;
    }
    Builder::rewrite(program, |b, step, operands| {
        let (Op::Sub, &[sum, magic]) = (step.op, &step.operands[..]) else { return None };
        let bits = program.constant(magic).filter(|_| step.ty.is_float())?;
        let spacing = step.ty.to_f64(bits.wrapping_add(1) & step.ty.mask()) - step.ty.to_f64(bits);
        if spacing != 1.0 || program.constant(*program[sum].operands.last()?) != Some(bits) {
            return None;
        }
        match (program[sum].op, &b.operands_of(operands[0])[..]) {
            (Op::Add | Op::Fma, _) if step.ty == Type::F32 && is_read[sum.0] => {
                let magic = b.name("ROUNDER_BITS", b.constant(Type::I32, bits));
                Some(b.convert(Type::F32, b.sub(b.bitcast(Type::I32, operands[0]), magic)))
            }
            (Op::Add, &[v, _]) => Some(b.round(v)),
            (Op::Fma, &[u, v, _]) => Some(b.round(b.mul(u, v))),
            _ => None,
        }
    })
}
