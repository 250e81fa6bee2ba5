//! asin and atan, with minima and masks in the place of choices, which share the multipliers' ports.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use crate::build::parts::{Kit, Plan};
use crate::routine::Value;

/// A little above tan(π/8), so that a rounding in the reduction counts for less.
const FIRST_THIRD: f64 = 0.421875;

/// Above 1/2, asin a = π/2 - 2 asin √z with z = (1 - a)/2. On each side of 1/2, the argument that is
/// wanted is the lesser of the two, and so is its square.
pub(super) fn asin_plans() -> Vec<Plan> {
    let plan = Plan::new("lesser", |kit, _, a| {
        let (b, half) = (kit.b, kit.number(0.5));
        kit.say("a square root above 1/2");
        b.note("Above 1/2, asin(a) = pi/2 - 2 asin(sqrt(z)), where z = (1 - a)/2.");
        let z = b.name("z", b.fma(a, kit.number(-0.5), half));
        let (s, square) = (b.name("s", b.min(a, b.sqrt(z))), b.min(b.mul(a, a), z));
        let angle = b.name("angle", kit.odd("asin", 1.0 / 6.0, s.into(), Some(square), 0.5)?.high);
        let turned = b.fma(angle, kit.number(-2.0), kit.named("QUARTER_TURN", FRAC_PI_2));
        Some(b.name("y", b.select(b.less_equal(a, half), angle, turned)).into())
    });
    vec![plan.plain().folded()]
}

/// Each serves every argument with no test of its range, since 1/∞ is 0.
pub(super) fn atan_plans() -> Vec<Plan> {
    // Above 1, atan a = π/2 - atan(1/a).
    let halves = Plan::new("masked-halves", |kit, _, x| {
        let (b, one) = (kit.b, kit.number(1.0));
        kit.say("a division above 1");
        let a = b.name("size", b.abs(x));
        let z = b.name("z", b.div(b.min(one, a), b.max(one, a)));
        let angle = kit.odd("atan", -1.0 / 3.0, z.into(), None, 1.0)?.high;
        let start = masked(kit, b.less(one, a), kit.named("QUARTER_TURN", FRAC_PI_2));
        Some(b.copysign(b.sub(start, angle), x).into())
    });
    // atan a = atan t + atan((a - t)/(1 + a t)), for a t of 0, 1 or infinity.
    let thirds = Plan::new("masked-thirds", |kit, _, x| {
        let (b, one) = (kit.b, kit.number(1.0));
        kit.say("a division that turns the angle back by 0, 45 or 90 degrees");
        let a = b.name("size", b.abs(x));
        let is_turned = b.name("is_turned", b.less(kit.number(FIRST_THIRD), a));
        let is_large = b.name("is_large", b.less(kit.number(1.0 / FIRST_THIRD), a));
        let unless_large = |value: Value| b.select(is_large, kit.number(0.0), value);
        let turned = b.name("turned", masked(kit, is_turned, one));
        let (above, below) =
            (b.sub(unless_large(a), turned), b.add(masked(kit, is_turned, a), unless_large(one)));
        let z = b.name("z", b.div(above, below));
        let angle = kit.odd("atan", -1.0 / 3.0, z.into(), None, FIRST_THIRD * 1.0001)?.high;
        let eighths = b.name("eighths", b.add(turned, masked(kit, is_large, one)));
        Some(b.copysign(b.fma(eighths, kit.named("EIGHTH_TURN", FRAC_PI_4), angle), x).into())
    });
    [halves, thirds].map(|plan| Plan { is_whole: true, ..plan.plain() }).into()
}

/// A value or zero, which takes one step on bits.
fn masked(kit: &Kit, condition: Value, value: Value) -> Value {
    kit.b.select(condition, value, kit.number(0.0))
}
