//! Reading a program: the patterns that rules are about, and the part between some of its steps.

use super::super::products::operands;
use crate::routine::{Builder, Op, Program, Value};

/// The value of a step that is a constant float.
pub(super) fn number(program: &Program, value: Value) -> Option<f64> {
    let ty = program[value].ty;
    program.constant(value).filter(|_| ty.is_float()).map(|bits| ty.to_f64(bits))
}

/// For a step that clears the last bits of a float's fraction: that float, and how many bits.
pub(super) fn truncation(program: &Program, value: Value) -> Option<(Value, u32)> {
    let ty = program[value].ty;
    let [masked] = operands(program, value, Op::Bitcast)?;
    let [bits, mask] = operands(program, masked, Op::And)?;
    let ([float], mask) = (operands(program, bits, Op::Bitcast)?, program.constant(mask)?);
    let dropped = mask.trailing_zeros();
    let is_plain = ty.is_float() && program[float].ty == ty && dropped <= ty.fraction_bits();
    (is_plain && mask == ty.mask() >> dropped << dropped).then_some((float, dropped))
}

/// For a step that is a - (a + b): a and b. It is exact if |a| >= |b| (Dekker).
pub(super) fn recovery(program: &Program, value: Value) -> Option<[Value; 2]> {
    let [first, sum] = operands(program, value, Op::Sub)?;
    operands(program, sum, Op::Add).filter(|&[a, _]| a == first)
}

/// The program that computes `results` from one or two `inputs`, unless they depend on more.
pub(super) fn slice(program: &Program, inputs: &[Value], results: &[Value]) -> Option<Program> {
    let ty = |n: usize| program[inputs[n]].ty;
    let (b, arguments) = match inputs.len() {
        1 => {
            let (b, x) = Builder::new(ty(0));
            (b, [x; 2])
        }
        _ => Builder::of_two([("x", ty(0)), ("y", ty(1))]),
    };
    let mut copies = vec![None; program.steps().len()];
    inputs.iter().zip(arguments).for_each(|(input, copy)| copies[input.0] = Some(copy));
    // A float whose bits are an integer plus a constant tells what that integer is.
    if let Some([sum]) = operands(program, inputs[0], Op::Bitcast).filter(|_| ty(0).is_float())
        && let Some([offset, least]) = operands(program, sum, Op::Add)
        && let Some(least) = program.constant(least)
    {
        let ty = program[sum].ty;
        let difference = b.sub(b.bitcast(ty, arguments[0]), b.constant(ty, least));
        copies[offset.0].get_or_insert(difference);
    }
    let results = results.iter().map(|&result| copy(program, &b, &mut copies, result));
    let results = results.collect::<Option<Vec<_>>>()?;
    b.finish(&results).ok()
}

fn copy(
    program: &Program,
    b: &Builder,
    copies: &mut [Option<Value>],
    value: Value,
) -> Option<Value> {
    if copies[value.0].is_none() {
        let step = &program[value];
        let operands = step.operands.iter().map(|&operand| copy(program, b, copies, operand));
        let operands = operands.collect::<Option<Vec<_>>>()?;
        copies[value.0] = Some(match step.op {
            Op::Argument => return None,
            Op::Constant(bits) => b.constant(step.ty, bits),
            Op::Convert => b.convert(step.ty, operands[0]),
            Op::Bitcast => b.bitcast(step.ty, operands[0]),
            Op::Lookup(table) => {
                let entries = program.tables()[table].entries.clone();
                b.lookup(b.table("table", step.ty, entries), operands[0])
            }
            op => b.op(op, &operands),
        });
    }
    copies[value.0]
}
