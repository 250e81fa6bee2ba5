//! erf, and the functions that follow its tail: erfc, the normal distribution, its inverse and GELU.

use crate::build::parts::{Care, Core, Form, Kernel, Kit, Pair, Plan, Target};
use crate::routine::Value;

/// Where erf changes from its series to its tail. At this point their errors are about equal.
const SEAM: f64 = 0.9375;

pub(super) fn plans() -> Vec<Plan> {
    let plan = Plan::new("halves", |kit, target, a| {
        let (b, one, seam) = (kit.b, kit.number(1.0), kit.number(SEAM));
        b.note("For a small argument, erf(a) = a + a P(a^2).");
        let square = b.name("a2", b.mul(a, a));
        let kernel =
            Kernel { formula: "erf(sqrt(x))/sqrt(x)-1", weight: "1", range: [0.0, SEAM * SEAM] };
        let near = match kit.care {
            Care::Plain => kit.mul_add(a, kit.kernel(kernel, square, |terms| 2 * terms - 1)?, a),
            _ => {
                let coefficients = kit.fit("P", kernel, kit.tolerance, 2)?;
                kit.say(format!("a polynomial of degree {}", 2 * coefficients.len() - 1));
                let p = kit.polynomial(square.into(), &coefficients, kit.care as usize, false)?;
                kit.sum(kit.add_small(a.into(), kit.mul(p, a.into())))
            }
        };
        b.note("For a large one, it is 1 - exp(Q(a)).");
        let reach = Some(target.core[1] - SEAM).filter(|&reach| reach > 0.0)?;
        let tail = format!("erfc(x+{SEAM})");
        let kernel = Kernel {
            formula: &format!("log({tail})"),
            weight: &format!("1.3*{tail}"),
            range: [0.0, reach],
        };
        let careful = usize::from(kit.is_careful());
        let coefficients = kit.fit("Q", kernel, kit.tolerance, careful)?;
        kit.say(format!("a polynomial of degree {}", coefficients.len() - 1));
        let exponent =
            kit.polynomial(b.name("beyond", b.sub(a, seam)).into(), &coefficients, careful, false)?;
        let exponent =
            exponent.low.map_or(exponent, |low| kit.add(exponent.high.into(), low.into()));
        let loose = kit.with(Care::Plain, 4.0 * kit.tolerance);
        let exponent = if kit.care == Care::Doubled { exponent } else { exponent.high.into() };
        let reduced = loose.reduce_exponent(exponent, 1.0.into(), [-50.0, 0.0], 1);
        let far = b
            .sub(one, b.mul(loose.exponential_digits(&reduced)?.high, kit.power(reduced.power, 0)));
        kit.say("an exponential for the tail");
        Some(b.name("y", b.select(b.less(a, seam), near, far)).into())
    });
    vec![plan.folded()]
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tail {
    Erfc,
    Ndtr,
    Gelu,
}

pub(super) fn tail_plans(tail: Tail) -> Vec<Plan> {
    let plan = |pole: f64| {
        Plan::new(format!("tail-{pole}"), move |kit, target, x| by_tail(kit, target, x, tail, pole))
    };
    [2.0, 4.0].map(plan).into()
}

/// For a = |x|, the tail is exp(-rate a²) g(a). As g falls like 1/a, g(a)/u is nearly flat in
/// u = 1/(a + `pole`), and a short polynomial serves for every a.
fn by_tail(kit: &Kit, target: &Target, x: Value, tail: Tail, pole: f64) -> Option<Core> {
    // In unfused f64, the polynomial for the farther pole cancels so much that its proof is slow.
    (pole == 2.0 || kit.fma || target.ty.width() < 64).then_some(())?;
    let (b, a) = (kit.b, Pair::from(kit.b.name("size", kit.b.abs(x))));
    let (rate, g) =
        if tail == Tail::Erfc { (1.0, "erfcx(A)") } else { (0.5, "erfcx(A/sqrt(2))/2") };
    let square = kit.mul(a, kit.scale(a, kit.number(-rate)));
    let reduced =
        kit.reduce_exponent(square, 1.0.into(), [-rate * target.reach() * target.reach(), 0.0], 1);
    let decay = kit.exponential_digits(&reduced)?;

    kit.say("a division");
    let u = kit.div(kit.number(1.0).into(), kit.add(a, kit.number(pole).into()));
    let (centre, least) = (0.5 / pole, 1.0 / (target.reach() + pole));
    let t = kit.sub_small(u, kit.number(centre).into());
    let flat = format!("({}/(x+{centre}))", g.replace('A', &format!("(1/(x+{centre})-{pole})")));
    let kernel = Kernel {
        formula: &flat,
        weight: &format!("1/{flat}"),
        range: [least * 0.999 - centre, centre],
    };
    let careful = [0, 2, 4][kit.care as usize];
    let coefficients = kit.fit("Q", kernel, kit.tolerance, careful)?;
    kit.say(format!("a polynomial of degree {}", coefficients.len() - 1));
    let digits = kit.mul(kit.mul(kit.polynomial(t, &coefficients, careful, false)?, u), decay);

    let (zero, power) = (kit.number(0.0), kit.power(reduced.power, 0));
    let edge = (kit.usual_exponent() / rate).sqrt().floor();
    let (digits, whole, is_tail, usual) = match tail {
        Tail::Erfc => (digits, kit.number(2.0), b.less_equal(zero, x), [f64::NEG_INFINITY, edge]),
        Tail::Ndtr => (digits, kit.number(1.0), b.less(x, zero), [-edge, f64::INFINITY]),
        Tail::Gelu => (kit.mul(digits, x.into()), x, b.less(x, zero), [-edge, f64::INFINITY]),
    };
    let digits = b.name("digits", kit.sum(digits));
    let small = b.name("tail", b.mul(digits, power));
    let rare = (!kit.is_normal(reduced.power, 0))
        .then(|| (usual, kit.scaled_twice(digits, reduced.power, 0)));
    Some(Core { usual: b.name("y", b.select(is_tail, small, b.sub(whole, small))), rare })
}

pub(super) fn ndtri_plans() -> Vec<Plan> {
    // Beyond the middle, the inverse is nearly a straight line in t = √(-log q), for the smaller tail q.
    let plan = Plan::new("tails", |kit, target, p| {
        let (b, reach) = (kit.b, 0.25);
        let offset = b.name("offset", b.sub(p, kit.number(0.5)));
        let ratio = "(ndtri(0.5+sqrt(x))/sqrt(x))";
        let kernel =
            Kernel { formula: ratio, weight: &format!("1/{ratio}"), range: [0.0, reach * reach] };
        let near = b.mul(
            offset,
            kit.kernel(kernel, b.name("z", b.mul(offset, offset)), |terms| 2 * terms - 1)?,
        );
        let q = b.name("q", b.min(p, b.sub(kit.number(1.0), p)));
        let least = target.core[0].min(1.0 - target.core[1]);
        (least < 0.5 - reach).then_some(())?;
        let log = kit.logarithm(
            kit.split_logarithm(q.into(), [least, 0.5]),
            (-1.0).into(),
            Form::Quotient,
        )?;
        kit.say("a fit to the tails in the root of their logarithm");
        let t = b.name("t", b.sqrt(kit.sum(log)));
        let far = kit.with(Care::Plain, 0.7 * kit.tolerance).inner(
            "inverse(sqrt(-log(ndtr(-x))), 0, 45)",
            t,
            [1.17, (-libm::log(least)).sqrt() * 1.001],
        )?;
        Some(
            b.name(
                "y",
                b.select(b.less(b.abs(offset), kit.number(reach)), near, b.copysign(far, offset)),
            )
            .into(),
        )
    });
    vec![Plan { is_general: true, ..plan.plain() }]
}
