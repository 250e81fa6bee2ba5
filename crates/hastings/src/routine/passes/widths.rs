//! How many bits of each step hardware must compute.

use super::Span;
use crate::routine::{Op, Program, Value};

impl Span {
    /// The bits that hold every value, with the sign if there may be one.
    pub(crate) fn bits(self) -> u32 {
        (128 - self.greatest.max(!self.least).leading_zeros() + u32::from(self.least < 0)).max(1)
    }
}

/// For each step of an integer program, the bits of its span or, if they are fewer, the low bits
/// on which any of the low `result_bits` of a result depend.
pub(crate) fn widths(program: &Program, spans: &[Span], result_bits: u32) -> Vec<u32> {
    const ALL: u32 = u32::MAX;
    let mut widths = vec![0; spans.len()];
    program.results().iter().for_each(|result| widths[result.0] = result_bits);
    for (index, step) in program.steps().iter().enumerate().rev() {
        let width = widths[index].min(spans[index].bits());
        widths[index] = width;
        let constant = step.operands.last().and_then(|&last| program.constant(last));
        let count = constant.map(|count| (count % u64::from(step.ty.width())) as u32);
        for (place, &Value(operand)) in step.operands.iter().enumerate() {
            let needed = match (step.op, place, count) {
                _ if width == 0 => 0,
                (Op::And, ..) => width.min(constant.map_or(ALL, |mask| 64 - mask.leading_zeros())),
                (Op::Add | Op::Sub | Op::Mul | Op::Neg | Op::Not | Op::Or | Op::Xor, ..)
                | (Op::Convert | Op::Bitcast, ..)
                | (Op::Select | Op::Branch, 1.., _)
                | (Op::Shl, 0, None) => width,
                (Op::Shl, 0, Some(count)) => width.saturating_sub(count),
                (Op::Shr, 0, Some(count)) => width + count,
                _ => ALL,
            };
            widths[operand] = widths[operand].max(needed);
        }
    }
    widths
}
