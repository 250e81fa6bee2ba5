//! What is read from a program once, before any walk. None of it can make a proof wrong: it only
//! says where care is worth taking.

use std::collections::HashMap;

use crate::routine::{Op, Program, Value};

pub(super) struct Shape {
    /// Whether a step is used more than once, so that its error may cancel.
    pub is_shared: Vec<bool>,
    /// Whether a step multiplies two values that another step multiplies too.
    pub repeats_product: Vec<bool>,
    /// Whether a step's rounding may be the last that the result sees.
    pub may_be_last: Vec<bool>,
    /// Whether a step adds a large constant in order to round to a whole number.
    pub is_counter: Vec<bool>,
}

impl Shape {
    pub fn new(program: &Program) -> Self {
        let steps = program.steps();
        let (mut uses, mut is_read_back) = (vec![0; steps.len()], vec![false; steps.len()]);
        let mut products: HashMap<&[Value], usize> = HashMap::new();
        for step in steps {
            step.operands.iter().for_each(|operand| uses[operand.0] += 1);
            match (step.op, &step.operands[..]) {
                (Op::Mul | Op::Fma, operands) => *products.entry(&operands[..2]).or_default() += 1,
                (Op::Bitcast, &[a]) => is_read_back[a.0] = true,
                (Op::Add | Op::Sub, &[a, b]) if program.constant(b).is_some() => {
                    is_read_back[a.0] = true
                }
                _ => {}
            }
        }
        let mut may_be_last = vec![false; steps.len()];
        may_be_last[program.results()[0].0] = true;
        for (index, step) in steps.iter().enumerate().rev() {
            let rounds = matches!(step.op, Op::Add | Op::Sub | Op::Fma | Op::Div | Op::Sqrt);
            if may_be_last[index] && !(rounds && step.ty.is_float()) {
                step.operands.iter().for_each(|operand| may_be_last[operand.0] = true);
            }
        }
        let is_counter = |(step, is_read_back): (&crate::routine::Step, bool)| {
            let is_rounder = |&operand: &Value| {
                let Some(bits) = program.constant(operand) else { return false };
                let (fraction, exponent) = libm::frexp(step.ty.to_f64(bits).abs());
                let above_ones = exponent - 1 - step.ty.fraction_bits() as i32;
                (0.75..0.76).contains(&fraction) && above_ones > -12
                    || fraction == 0.5 && above_ones == 0
            };
            let addends = if step.op == Op::Fma { &step.operands[2..] } else { &step.operands[..] };
            let is_sum = matches!(step.op, Op::Add | Op::Fma) && step.ty.is_float();
            is_sum && is_read_back && addends.iter().any(is_rounder)
        };
        let repeats = |step: &crate::routine::Step| {
            matches!(step.op, Op::Mul | Op::Fma) && products[&step.operands[..2]] > 1
        };
        Self {
            is_shared: uses.into_iter().map(|count| count > 1).collect(),
            repeats_product: steps.iter().map(repeats).collect(),
            may_be_last,
            is_counter: steps.iter().zip(is_read_back).map(is_counter).collect(),
        }
    }
}
