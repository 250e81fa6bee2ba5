//! The plans for each named function.

mod activation;
mod erf;
mod exp;
mod hyperbolic;
mod inverse_trig;
mod log;
mod root;
mod trig;
pub(super) mod vector;

pub(super) use exp::expm1;

use super::parts::{Plan, Subject};

/// The plans that know the function by its name, if it has one.
pub(super) fn plans(subject: &Subject) -> Vec<Plan> {
    let name = subject.whole.truth.facts().map_or("", |facts| facts.name);
    let mut plans = match name {
        "exp" => exp::plans("1"),
        "exp2" => exp::plans("log(2)"),
        "exp10" => exp::plans("log(10)"),
        "expm1" => exp::expm1_plans(),
        "log" => log::plans("1"),
        "log2" => log::plans("1/log(2)"),
        "log10" => log::plans("1/log(10)"),
        "log1p" => log::log1p_plans(),
        "sqrt" => root::sqrt_plans(),
        "rsqrt" => root::rsqrt_plans(),
        "cbrt" => root::cbrt_plans(),
        "sin" => trig::sine_plans(false),
        "cos" => trig::sine_plans(true),
        "tan" => trig::tan_plans(),
        "asin" => inverse_trig::asin_plans(false),
        "acos" => inverse_trig::asin_plans(true),
        "atan" => inverse_trig::atan_plans(),
        "sinh" => hyperbolic::plans(false),
        "cosh" => hyperbolic::plans(true),
        "tanh" => hyperbolic::tanh_plans(),
        "erf" => erf::plans(),
        "erfc" => erf::tail_plans(erf::Tail::Erfc),
        "ndtr" => erf::tail_plans(erf::Tail::Ndtr),
        "gelu" => erf::tail_plans(erf::Tail::Gelu),
        "ndtri" => erf::ndtri_plans(),
        "sigmoid" => activation::sigmoid_plans(false),
        "silu" => activation::sigmoid_plans(true),
        "softplus" => activation::softplus_plans(),
        _ => Vec::new(),
    };
    if matches!(name, "gelu" | "silu" | "softplus") {
        plans.extend(activation::rectifier_plans(name));
    }
    plans
}
