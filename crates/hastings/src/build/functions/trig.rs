//! tan; and sin and cos, for the requests that the sine's own builder does not take.

use std::f64::consts::FRAC_PI_4;

use crate::build::parts::{Core, Kernel, Kit, Pair, Plan, Step, Target};
use crate::routine::Value;

/// From 2 to this power, an angle is reduced by Payne and Hanek's method.
const FIRST_FAR: i64 = 6;

/// The reduced angle, and an integer whose low bits count its steps.
fn reduce(kit: &Kit, target: &Target, x: Value, step: Step) -> Option<(Pair, Value)> {
    // The proof takes each near step by itself, and beside a zero each binade of the distance too.
    let first = if target.ty.width() == 64 { FIRST_FAR - 1 } else { FIRST_FAR };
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

pub(super) fn tan_plans() -> Vec<Plan> {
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
    let quarters = Plan::new("quarter-turns", move |kit, target, x| {
        let (r, count) = reduce(kit, target, x, Step::QUARTER)?;
        let count = if is_cosine { kit.b.add(count, kit.word(1)) } else { count };
        Some(kit.b.name("y", by_quadrant(kit, kit.normal(r), count)?).into())
    });
    let signed = Plan::new("signed-half-turns", move |kit, target, x| {
        // Its rare path is a second copy of the polynomial, which only a large processor has room for.
        (kit.has_cache() && target.ty != kit.ty).then_some(())?;
        let (b, step, limit) = (kit.b, Step::half(is_cosine), f64::from(1 << FIRST_FAR));
        let (r, count) = kit.reduce_turns(x.into(), target.reach().min(limit), step)?;
        let usual = b.name("y", kit.sum(kit.sine(r, count)?));
        if target.reach() < limit {
            return Some(usual.into());
        }
        let (r, count) = kit.reduce_far(step, FIRST_FAR)?;
        let far = kit.sum(kit.sine(kit.sum(r).into(), count)?);
        let far = if is_cosine { far } else { b.mul(far, b.copysign(kit.number(1.0), x)) };
        let near = target.ty.at_ordinal(target.ty.ordinal(limit) - 1);
        Some(Core { usual, rare: Some(([-near, near], far)) })
    });
    vec![plan.folded(), quarters.folded(), signed.plain()]
}

/// sin(r + n π/2) is sin r, cos r, -sin r or -cos r. Over so short a range the later terms are small,
/// and need no exact products.
fn by_quadrant(kit: &Kit, r: Pair, count: Value) -> Option<Value> {
    let (b, reach) = (kit.b, FRAC_PI_4 * 1.001);
    let sine = kit.sum(kit.odd("sin", -1.0 / 6.0, r, None, reach)?);
    // cos r = 1 - r²/2 + r⁴ P(r²), whose slope is near -r.
    let square = b.name("r2", b.mul(r.high, r.high));
    let kernel = Kernel {
        formula: "(cos(sqrt(x))-1+x/2)/x^2",
        weight: "x^2/cos(sqrt(x))",
        range: [0.0, reach * reach],
    };
    let tail = b.mul(b.mul(square, square), kit.kernel(kernel, square, |terms| 2 * terms + 2)?);
    let tail = r.low.map_or(tail, |low| b.sub(tail, b.mul(low, r.high)));
    let head = kit.sub_small(kit.number(1.0).into(), b.mul(square, kit.number(0.5)).into());
    let cosine = b.add(head.high, kit.gathered([head.low, Some(tail)])?);
    let size = b.select(b.equal(b.and(count, kit.word(1)), kit.word(0)), sine, cosine);
    let sign =
        b.xor(b.shl(b.and(count, kit.word(2)), kit.ty.width() - 2), kit.word(kit.bits_of(1.0)));
    Some(b.mul(size, b.bitcast(kit.ty, sign)))
}
