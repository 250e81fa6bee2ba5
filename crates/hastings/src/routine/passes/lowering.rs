//! Other ways to carry out a program's arithmetic, and what a compiler may do to it.

use std::cell::RefCell;
use std::collections::HashMap;

use crate::routine::{Builder, Node, Op, Program, Type, Value};
use crate::{Error, Result};

/// The most steps of a rare arm that are worth computing for every argument, so that a loop has no
/// branch and vectorises. It was tuned: special cases fall below it, and a long reduction above.
const MOST_RARE_STEPS: usize = 32;

/// The same function, with a selection in place of each branch whose rare arm is short.
pub(crate) fn without_short_branches(program: &Program) -> Result<Program> {
    /// Counts the steps, and lists the conditions of the branches that stay.
    fn survey(nodes: &[Node], kept: &mut Vec<Value>) -> usize {
        let steps = |node: &Node| match node {
            Node::Step(_) => 1,
            Node::Branch(branch) => {
                let rare = survey(&branch.rare, kept);
                kept.extend((rare > MOST_RARE_STEPS).then_some(branch.condition));
                1 + rare + survey(&branch.usual, kept)
            }
        };
        nodes.iter().map(steps).sum()
    }
    let mut kept = Vec::new();
    survey(&program.plan(), &mut kept);
    Builder::rewrite(program, |b, step, operands| {
        let is_short = step.op == Op::Branch && !kept.contains(&step.operands[0]);
        is_short.then(|| b.op(Op::Select, operands))
    })
}

/// Whether a compiler could fuse some product with a sum, and so change a result.
///
/// A 16-bit product is rounded by a helper, which no compiler looks through.
pub(crate) fn can_fuse(program: &Program) -> bool {
    let mut is_product = Vec::new();
    for step in program.steps() {
        let has_product = step.operands.iter().any(|operand| is_product[operand.0]);
        if has_product && matches!(step.op, Op::Add | Op::Sub) {
            return true;
        }
        is_product.push(match step.op {
            Op::Mul => matches!(step.ty, Type::F32 | Type::F64),
            // A division by a power of two is compiled as a product.
            Op::Div => step.ty.is_float() && program.constant(step.operands[1]).is_some(),
            Op::Neg | Op::Select | Op::Branch => has_product,
            _ => false,
        });
    }
    false
}

/// The same polynomial, with `c t + (p u) t` in place of its last `(p u + c) t`. The larger term is
/// then rounded once, or not at all if `c` is 1. Any other program is left as it is.
pub(crate) fn with_leading_term_last(program: &Program) -> Result<Program> {
    let last = &program[program.results()[0]];
    let is_horner =
        last.op == Op::Mul && !last.ty.is_integer() && program[last.operands[0]].op == Op::Add;
    if !is_horner {
        return Ok(program.clone());
    }
    let coefficient = program.constant(program[last.operands[0]].operands[1]);
    let is_one = coefficient.is_some_and(|bits| last.ty.to_f64(bits) == 1.0);
    Builder::rewrite(program, |b, step, operands| {
        let (&[sum, t], true) = (&operands[..], std::ptr::eq(step, last)) else { return None };
        let &[rest, coefficient] = &b.operands_of(sum)[..] else { return None };
        Some(b.add(b.mul(rest, t), if is_one { t } else { b.mul(coefficient, t) }))
    })
}

/// The arithmetic of a program in 16-bit floats, done in `f32` and rounded once at the end.
pub(crate) fn in_single_precision(program: &Program) -> Result<Program> {
    let (ty, last) = (program.result_type(), &program[program.results()[0]]);
    if !ty.is_float() || ty.width() != 16 {
        return Err(Error::bad_input("--wide is for a fit in f16 or bf16")
            .with_help("leave it out, or give such a --format"));
    }
    let widened = RefCell::new(HashMap::new());
    Builder::rewrite(program, |b, step, operands| {
        matches!(step.op, Op::Add | Op::Sub | Op::Mul | Op::Div if step.ty == ty).then_some(())?;
        let mut widened = widened.borrow_mut();
        operands
            .iter_mut()
            .for_each(|v| *v = *widened.entry(*v).or_insert_with(|| b.convert(Type::F32, *v)));
        let result = b.op(step.op, operands);
        Some(if std::ptr::eq(step, last) { b.convert(ty, result) } else { result })
    })
}
