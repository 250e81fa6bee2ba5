//! sinh, cosh and tanh.

use super::exp::expm1;
use crate::build::Method;
use crate::build::parts::{Care, Core, Kernel, Kit, Pair, Plan, Target};
use crate::routine::Value;

pub(super) fn plans(is_cosh: bool) -> Vec<Plan> {
    vec![
        Plan::new("polynomial", move |kit, target, x| by_addition(kit, target, x, is_cosh))
            .folded(),
    ]
}

/// With x = u + r and e^u = 2^k: sinh x = sinh u cosh r + cosh u sinh r, and the cosh is alike.
fn by_addition(kit: &Kit, target: &Target, x: Value, is_cosh: bool) -> Option<Core> {
    let b = kit.b;
    let reduced = kit.reduce_exponent(x.into(), 1.0.into(), target.core, 1);
    let up = kit.power(reduced.power, -1);
    // The bits of 2^(k - 1) and of 2^(-k - 1) add up to twice those of 1/2.
    let down =
        b.name("inverse", b.bitcast(kit.ty, b.sub(kit.word(2 * kit.bits_of(0.5)), kit.bits(up))));
    let (cosh, sinh) =
        (kit.add_small(up.into(), down.into()), kit.sub_small(up.into(), down.into()));
    let (first, second) = if is_cosh { (cosh, sinh) } else { (sinh, cosh) };

    let r = kit.normal(reduced.r);
    let square = b.name("r2", b.mul(r.high, r.high));
    let sinh_r = kit.odd("sinh", 1.0 / 6.0, r, Some(square), reduced.reach)?;
    let range = [0.0, reduced.reach * reduced.reach];
    let kernel = Kernel { formula: "(cosh(sqrt(x))-1)/x", weight: "2*x", range };
    let p = kit.kernel(kernel, square, |terms| 2 * terms)?;
    // cosh r - 1, whose slope is near r.
    let excess =
        r.low.map_or_else(|| b.mul(square, p), |low| kit.mul_add(square, p, b.mul(low, r.high)));
    let y = match kit.care {
        Care::Plain => {
            b.add(first.high, kit.mul_add(second.high, sinh_r.high, b.mul(first.high, excess)))
        }
        _ => {
            let small = first.low.map(|low| kit.mul_add(first.high, excess, low))?;
            kit.sum(kit.add_small(Pair::loose(first.high, small), kit.mul(sinh_r, second)))
        }
    };
    // Where 2^k overflows, the result is half the exponential.
    let rare = match target.core[1] > kit.usual_exponent() {
        true => {
            let digits = kit.add_small(
                kit.number(1.0).into(),
                Pair::loose(sinh_r.high, kit.gathered([Some(excess), sinh_r.low])?),
            );
            Some((
                [f64::NEG_INFINITY, kit.usual_exponent()],
                kit.scaled_twice(kit.sum(digits), reduced.power, -1),
            ))
        }
        false => None,
    };
    Some(Core { usual: b.name("y", y), rare })
}

pub(super) fn tanh_plans() -> Vec<Plan> {
    // tanh x = t / (t + 2), where t = e^(2x) - 1.
    let quotient = Plan::new("quotient", |kit, target, x| {
        let t = kit.normal(expm1(kit, x.into(), 2.0, target.core)?);
        kit.say("a division");
        Some(kit.b.name("y", kit.sum(kit.div(t, kit.add(t, kit.number(2.0).into())))).into())
    });
    let tabled = Plan::new("table-32", |kit, target, x| {
        kit.has_cache().then_some(())?;
        let (b, reduced) = (kit.b, kit.reduce_exponent(x.into(), 2.0.into(), target.core, 32));
        let (entry, excess) = kit.entry_and_excess(&reduced, "expm1E")?;
        let entry = entry(reduced.count);
        let t = b.name("t", kit.mul_add(entry, excess, b.sub(entry, kit.number(1.0))));
        kit.say("a division");
        Some(b.name("y", b.div(t, b.add(t, kit.number(2.0)))).into())
    });
    vec![quotient.folded(), tabled.plain().by(Method::Table)]
}
