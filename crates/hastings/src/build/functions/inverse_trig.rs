//! asin, acos and atan.

use crate::build::parts::{Core, Kernel, Kit, Pair, Plan, Target};
use crate::routine::Value;

pub(super) fn asin_plans(is_acos: bool) -> Vec<Plan> {
    let plans = [
        Plan::new("halves", move |kit, target, x| by_halves(kit, target, x, is_acos)),
        Plan::new("root", move |kit, target, x| by_root(kit, target, x, is_acos)).plain(),
    ];
    plans.map(|plan| if is_acos { plan } else { plan.folded() }).into()
}

/// The magnitude of the argument, and whether that is negative, if it can be.
fn unsigned(kit: &Kit, target: &Target, x: Value) -> (Value, Option<Value>) {
    match target.core[0] < 0.0 {
        true => (kit.b.name("size", kit.b.abs(x)), Some(kit.b.less(x, kit.number(0.0)))),
        false => (x, None),
    }
}

/// Above 1/2, acos a = 2 asin √z with z = (1 - a)/2, which is exact. So one polynomial serves both halves.
fn by_halves(kit: &Kit, target: &Target, x: Value, is_acos: bool) -> Option<Core> {
    let (b, half, (a, is_negative)) = (kit.b, kit.number(0.5), unsigned(kit, target, x));
    kit.say("a square root above 1/2");
    b.note("Above 1/2, acos(a) = 2 asin(sqrt(z)), where z = (1 - a)/2.");
    let is_small = b.name("is_small", b.less_equal(a, half));
    let rest = kit.mul_add(a, kit.number(-0.5), half);
    let s = kit.select(is_small, a.into(), kit.sqrt(rest.into()));
    let angle = kit.odd("asin", 1.0 / 6.0, s, Some(b.select(is_small, b.mul(a, a), rest)), 0.5)?;

    let (zero, quarter) =
        (Pair::from(kit.number(0.0)), kit.constant("QUARTER_TURN", kit.value("pi/2")));
    let (start, factor) = if is_acos {
        let (mut start, mut factor) = (zero, b.select(is_small, kit.number(-1.0), kit.number(2.0)));
        if let Some(is_negative) = is_negative {
            start = kit.select(is_negative, kit.constant("HALF_TURN", kit.value("pi")), zero);
            factor = b.select(is_negative, b.neg(factor), factor);
        }
        (kit.select(is_small, quarter, start), factor)
    } else if !kit.is_careful() {
        return Some(
            b.name(
                "y",
                b.select(
                    is_small,
                    angle.high,
                    kit.mul_add(angle.high, kit.number(-2.0), quarter.high),
                ),
            )
            .into(),
        );
    } else {
        (kit.select(is_small, zero, quarter), b.select(is_small, kit.number(1.0), kit.number(-2.0)))
    };
    Some(b.name("y", kit.sum(kit.add_small(start, kit.scale(angle, factor)))).into())
}

/// acos a = √(1 - a) P(a), for a from 0 to 1 (Hastings, 1955).
fn by_root(kit: &Kit, target: &Target, x: Value, is_acos: bool) -> Option<Core> {
    let (b, (a, is_negative)) = (kit.b, unsigned(kit, target, x));
    (is_acos || target.is_absolute).then_some(())?;
    kit.say("a square root");
    let weight = if target.is_absolute {
        format!("sqrt(1-x)/{}", target.size())
    } else {
        "sqrt(1-x)/acos(x)".into()
    };
    let kernel = Kernel { formula: "acos(x)/sqrt(1-x)", weight: &weight, range: [0.0, 0.99999] };
    let y = b.name(
        "angle",
        b.mul(b.sqrt(b.sub(kit.number(1.0), a)), kit.kernel(kernel, a, |terms| terms - 1)?),
    );
    Some(match is_negative {
        _ if !is_acos => b.sub(kit.named("QUARTER_TURN", kit.value("pi/2").high), y).into(),
        Some(is_negative) => {
            b.select(is_negative, b.sub(kit.named("HALF_TURN", kit.value("pi").high), y), y).into()
        }
        None => y.into(),
    })
}

pub(super) fn atan_plans() -> Vec<Plan> {
    // Above 1, atan a = π/2 - atan(1/a).
    let halves = Plan::new("halves", |kit, _, a| {
        let (b, one) = (kit.b, kit.number(1.0));
        kit.say("a division above 1");
        let is_large = b.name("is_large", b.less(one, a));
        let angle = kit
            .odd(
                "atan",
                -1.0 / 3.0,
                b.name("z", b.select(is_large, b.div(one, a), a)).into(),
                None,
                1.0,
            )?
            .high;
        Some(
            b.name(
                "y",
                b.select(
                    is_large,
                    b.sub(kit.named("QUARTER_TURN", kit.value("pi/2").high), angle),
                    angle,
                ),
            )
            .into(),
        )
    });
    // atan a = atan t + atan((a - t)/(1 + a t)), for a t of 0, 1 or infinity.
    let thirds = Plan::new("thirds", |kit, _, a| {
        let (b, [zero, one]) = (kit.b, [0.0, 1.0].map(|x| kit.number(x)));
        kit.say("a division that turns the angle back by 0, 45 or 90 degrees");
        let is_small = b.name("is_small", b.less(a, kit.number(0.5)));
        let is_large = b.name("is_large", b.less_equal(kit.number(2.0), a));
        let above = b.select(is_small, a, b.select(is_large, kit.number(-1.0), b.sub(a, one)));
        let below =
            kit.add_small(b.select(is_large, zero, one).into(), b.select(is_small, zero, a).into());
        let angle = kit.odd("atan", -0.28, kit.div(above.into(), below), None, 0.5)?;
        let turned = kit.select(
            is_large,
            kit.constant("QUARTER_TURN", kit.value("pi/2")),
            kit.constant("EIGHTH_TURN", kit.value("pi/4")),
        );
        Some(
            b.name("y", kit.sum(kit.add_small(kit.select(is_small, zero.into(), turned), angle)))
                .into(),
        )
    });
    vec![halves.plain().folded(), thirds.folded()]
}
