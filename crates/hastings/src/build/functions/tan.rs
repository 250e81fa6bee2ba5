//! tan; and sin and cos, for the requests that the sine's own builder does not take.

use crate::build::parts::{Kit, Pair, Plan, Step, Target};
use crate::routine::Value;

/// The reduced angle, and an integer whose low bits count its steps.
fn reduce(kit: &Kit, target: &Target, x: Value, step: Step) -> Option<(Pair, Value)> {
    // The proof takes each near step by itself, and beside a zero each binade of the distance too.
    let first = if target.ty.width() == 64 { 5 } else { 6 };
    let limit = f64::from(1 << first);
    let (r, count) = kit.reduce_turns(x.into(), target.reach().min(limit), step)?;
    if target.reach() < limit {
        return Some((r, count));
    }
    let (b, (far, far_count)) = (kit.b, kit.reduce_far(step, first)?);
    let is_far = b.name("is_far", b.less_equal(kit.number(limit), x));
    let low = r.low.zip(far.low).map(|(near, far)| b.branch(is_far, far, near));
    let high = b.branch(is_far, if low.is_some() { far.high } else { kit.sum(far) }, r.high);
    Some((Pair { high, low, is_loose: false }, b.branch(is_far, far_count, count)))
}

pub(super) fn plans() -> Vec<Plan> {
    let plan = Plan::new("quarter-turns", |kit, target, x| {
        let (r, count) = reduce(kit, target, x, Step::QUARTER)?;
        Some(kit.b.name("y", kit.sum(kit.tangent(r, count)?)).into())
    });
    vec![plan.folded()]
}

pub(super) fn sine_plans(is_cosine: bool) -> Vec<Plan> {
    let plan = Plan::new("half-turns", move |kit, target, x| {
        let (r, count) = reduce(kit, target, x, Step::half(is_cosine))?;
        Some(kit.b.name("y", kit.sum(kit.sine(r, count)?)).into())
    });
    vec![plan.folded()]
}
