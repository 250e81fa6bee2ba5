//! Rewriting the sums that a shader compiler would cancel, as it may reorder arithmetic.

use crate::Result;
use crate::routine::{Builder, Op, Program, Type, Value};

/// The program without any `(v + M) - M` that rounds by a magic number `M`, since a shader compiler
/// may cancel the two.
///
/// In `f32` the sum's bits also give the quadrant, so the whole number is read from those bits:
/// rounding `v` afresh could go the other way, wherever only one of the two is fused.
pub(crate) fn without_magic(program: &Program) -> Result<Program> {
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

/// The program with a fence round each float sum whose rounding a later sum recovers, as in
/// `b - ((a + b) - a)`, and round each sum that a second part of a constant is then added to.
///
/// The fence halves the least finite number, and changes nothing else. A maximum would not do, nor a
/// selection of a constant: Mesa drops the one where it knows the sign, and moves sums into the other.
pub(crate) fn with_fences(program: &Program) -> Result<Program> {
    let is_sum = |value: Value| matches!(program[value].op, Op::Add | Op::Sub);
    // Whether a sum has the other operand among its own, or both have a constant or a factor.
    let cancels = |sum: Value, other: Value| {
        let factors =
            |v: Value| if program[v].op == Op::Mul { &program[v].operands[..] } else { &[] };
        let is_scaled = |v: Value| factors(v).iter().any(|&f| program.constant(f).is_some());
        let is_like = |term: Value| {
            term == other
                || program.constant(term).and(program.constant(other)).is_some()
                || is_scaled(term)
                    && is_scaled(other)
                    && factors(term).iter().any(|factor| factors(other).contains(factor))
        };
        is_sum(sum) && program[sum].operands.iter().any(|&term| is_like(term))
    };
    Builder::rewrite(program, |b, step, operands| {
        let (Op::Add | Op::Sub, &[first, second]) = (step.op, &step.operands[..]) else {
            return None;
        };
        let least = step.ty.is_float().then(|| step.ty.nearest(f64::NEG_INFINITY) - 1)?;
        for (place, (sum, other)) in [(first, second), (second, first)].into_iter().enumerate() {
            if cancels(sum, other) {
                let sum = operands[place];
                let is_least = b.equal(sum, b.constant(step.ty, least));
                operands[place] = b.select(is_least, b.mul(sum, b.like(sum, 0.5)), sum);
            }
        }
        None
    })
}
