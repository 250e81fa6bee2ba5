//! sigmoid, silu and softplus, each through e^-|x|, which cannot overflow.

use super::log::FORMS;
use crate::build::parts::{Core, Form, Kernel, Kit, Pair, Plan, Power, Target};
use crate::routine::Value;

/// e^-|x|, as its digits and its power of two.
fn decay(kit: &Kit, target: &Target, x: Value) -> Option<(Pair, Power)> {
    let falling = kit.b.name("falling", kit.b.copysign(x, kit.number(-1.0)));
    let reduced = kit.reduce_exponent(falling.into(), 1.0.into(), [-target.reach(), 0.0], 1);
    Some((kit.exponential_digits(&reduced)?, reduced.power))
}

pub(super) fn sigmoid_plans(is_silu: bool) -> Vec<Plan> {
    // With e = e^-|x|, the sigmoid is 1/(1 + e) above zero and e/(1 + e) below.
    let plan = Plan::new("quotient", move |kit, target, x| {
        let (b, one) = (kit.b, Pair::from(kit.number(1.0)));
        let (digits, power) = decay(kit, target, x)?;
        let (digits, factor) = (kit.normal(digits), kit.power(power, 0));
        let times_x = |y: Pair| if is_silu { kit.mul(y, x.into()) } else { y };
        kit.say("a division");
        // The power of two comes last, so that nothing before it underflows.
        let is_negative = b.name("is_negative", b.less(x, kit.number(0.0)));
        let ratio = kit.div(
            times_x(kit.select(is_negative, digits, one)),
            kit.add_small(one, kit.scale(digits, factor)),
        );
        let usual = b.name("y", b.mul(kit.sum(ratio), b.select(is_negative, factor, one.high)));
        let rare = (!kit.is_normal(power, 0))
            .then(|| kit.scaled_twice(kit.sum(times_x(digits)), power, 0));
        Some(Core { usual, rare: rare.map(|rare| ([-kit.usual_exponent(), f64::INFINITY], rare)) })
    });
    vec![plan]
}

/// For a function with f(x) - f(-x) = x, to an absolute error.
pub(super) fn rectifier_plans(name: &'static str) -> [Plan; 2] {
    let fit = move |kit: &Kit,
                    target: &Target,
                    formula: &str,
                    range: [f64; 2],
                    z: Value,
                    stride: usize| {
        (target.is_absolute && target.reach() < 64.0).then_some(())?;
        let weight = format!("1/{}", target.size());
        kit.kernel(Kernel { formula, weight: &weight, range }, z, |terms| stride * (terms - 1))
    };
    let even = Plan::new("even-part", move |kit, target, x| {
        kit.say("half the argument");
        let (formula, square) =
            (format!("{name}(sqrt(x))-sqrt(x)/2"), kit.b.name("z", kit.b.mul(x, x)));
        let even = fit(kit, target, &formula, [0.0, target.reach() * target.reach()], square, 2)?;
        Some(kit.b.name("y", kit.mul_add(x, kit.number(0.5), even)).into())
    });
    let tail = Plan::new("ramp", move |kit, target, x| {
        kit.say("the argument if it is positive");
        let (b, middle) = (kit.b, (2.0 * target.reach()).ceil() / 4.0);
        let z = b.name("z", b.sub(b.abs(x), kit.named("CENTRE", middle)));
        let rest = fit(kit, target, &format!("{name}(-x-{middle})"), [-middle, middle], z, 1)?;
        Some(b.name("y", b.add(b.max(kit.number(0.0), x), rest)).into())
    });
    [even, tail].map(|plan| Plan { is_general: true, ..plan.plain() })
}

pub(super) fn softplus_plans() -> Vec<Plan> {
    // softplus x = max(x, 0) + log(1 + e), and log(1 + e) is e once e² is lost.
    let plan = |(name, form): (&str, Form)| {
        Plan::new(name, move |kit, target, x| {
            let b = kit.b;
            let (digits, power) = decay(kit, target, x)?;
            let e = kit.scale(digits, kit.power(power, 0));
            let log = kit.logarithm(kit.split_log1p(e, [0.0, 1.0]), 1.0.into(), form)?;
            let usual = b.name("y", b.add(b.max(kit.number(0.0), x), kit.sum(log)));
            let edge = -(f64::from(kit.digits() + 8) * std::f64::consts::LN_2).ceil();
            let rare = (target.core[0] < edge).then(|| kit.scaled_twice(kit.sum(digits), power, 0));
            Some(Core { usual, rare: rare.map(|rare| ([edge, f64::INFINITY], rare)) })
        })
    };
    FORMS.map(plan).into()
}
