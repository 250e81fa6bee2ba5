//! Spelling out the cases that the routine form defines and languages leave undefined.

use std::cell::RefCell;
use std::collections::HashMap;

use super::spans;
use crate::Result;
use crate::routine::{Builder, Op, Program, Type, Value};

/// The same function, in which no index, shift count or integer divisor can be out of bounds.
pub(crate) fn guarded(program: &Program) -> Result<Program> {
    let spans = spans(program);
    // Tables of one length often share an index.
    let limited = RefCell::new(HashMap::new());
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
                    operands[0] = *limited.borrow_mut().entry((last, top)).or_insert_with(|| {
                        let is_held = !ty.is_signed() && top <= ty.limits().1;
                        let ty =
                            if is_held { ty } else { Type::integer(ty.width().max(32), false) };
                        let (index, top) = (b.convert(ty, last), b.int(ty, top));
                        b.select(b.less(index, top), index, top)
                    });
                }
            }
            Op::Div | Op::Rem if ty.is_integer() && span.least <= 0 => {
                return Some(divide(b, step.op, operands[0], last));
            }
            _ => {}
        }
        None
    })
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
