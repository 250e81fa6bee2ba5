//! Plans for the vector types of `hastings-math`, where they differ from the usual ones.
//!
//! There every step is paid for in every lane, a multiplication costs twice a sum or a step on bits,
//! and one division is nearly free. Eight floats are looked up in one step, and more at great cost.
//! All of these need the fused multiply-add.

mod erf;
mod inverse_trig;
mod trig;

use crate::build::parts::{Plan, Subject};
use crate::routine::{Op, Program, Step, Type};

/// The plans to try in place of the `usual` ones.
pub(in crate::build) fn plans(subject: &Subject, usual: Vec<Plan>) -> Vec<Plan> {
    let is_single = subject.whole.ty == Type::F32;
    let own = match subject.whole.truth.facts().map_or("", |facts| facts.name) {
        "sin" => trig::sine_plans(false),
        "cos" => trig::sine_plans(true),
        "tan" => trig::tan_plans(),
        "erf" => erf::plans(is_single),
        // These have plans that are quicker, but not always accurate enough.
        "asin" => return inverse_trig::asin_plans().into_iter().chain(usual).collect(),
        "atan" => return inverse_trig::atan_plans().into_iter().chain(usual).collect(),
        _ => return usual,
    };
    own.into_iter().chain(usual.into_iter().filter(|plan| plan.name == "bit-trick")).collect()
}

/// How much less a program costs in vectors than its count of operations says. A minimum, a maximum
/// and a choice between a value and zero each cost half as much as any other choice.
pub(in crate::build) fn saving(program: &Program) -> f64 {
    let is_light = |step: &&Step| match step.op {
        Op::Select => step.operands[1..].iter().any(|&arm| program.constant(arm) == Some(0)),
        op => matches!(op, Op::Min | Op::Max),
    };
    program.steps().iter().filter(is_light).count() as f64 / 2.0
}
