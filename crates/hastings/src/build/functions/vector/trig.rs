//! tan; and sin and cos, for the requests that the sine's own builder does not take.

use std::f64::consts::FRAC_PI_4;

use crate::build::parts::{Care, Kernel, Kit, Pair, Plan, Step, Target};
use crate::real::Exact;
use crate::routine::Value;

/// An angle less the nearest multiple of `size`, or of `size` less half of it if `is_shifted`. It comes
/// with an integer whose low bits count the steps.
fn reduce_near(
    kit: &Kit,
    target: &Target,
    x: Value,
    size: &str,
    is_shifted: bool,
) -> Option<(Pair, Value)> {
    let b = kit.b;
    kit.say(format!("reduction by multiples of {size}"));
    b.note(format!("x = n*{size} + r, with |r| at most half of that step."));
    let (rounder, per_step) =
        (kit.named("ROUNDER", kit.rounder()), kit.named("PER_STEP", 1.0 / kit.value(size).high));
    let shifted = match is_shifted {
        true => b.add(b.fma(x, per_step, kit.number(0.5)), rounder),
        false => b.fma(x, per_step, rounder),
    };
    let n = b.sub(b.name("shifted", shifted), rounder);
    let n = b.name("n", if is_shifted { b.sub(n, kit.number(0.5)) } else { n });
    // The first part cancels exactly. Beside a zero so does the second, and r keeps its digits.
    let (mut rest, mut count) = (format!("-{size}"), 0);
    let mut part = || {
        let part = kit.ty.round(kit.value(&rest).high);
        (rest, count) = (format!("{rest}-({})", Exact::from_f64(part)?), count + 1);
        Some(kit.named(&format!("MINUS_STEP{count}"), part))
    };
    let (first, second) = (b.fma(n, part()?, x), part()?);
    // Only if the product is rounded first is the difference of the two values of r exact.
    let r = if kit.is_careful() { b.add(first, b.mul(n, second)) } else { b.fma(n, second, first) };
    let mut r = Pair::from(b.name("r", r));
    if kit.is_careful() {
        let lost = b.fma(n, second, b.sub(first, r.high));
        r.low = Some(b.name("r_low", b.fma(n, part()?, lost)));
    } else if kit.ty == target.ty {
        r.high = b.name("r", b.fma(n, part()?, r.high));
    }
    Some((r, kit.bits(shifted)))
}

/// The same for any angle. A far one that is negative is reduced as its magnitude is, and negated.
fn reduce(
    kit: &Kit,
    target: &Target,
    x: Value,
    size: &str,
    is_shifted: bool,
) -> Option<(Pair, Value)> {
    // The proof takes each near step by itself, and beside a zero each binade of the distance too.
    let first = if target.ty.width() == 64 { 7 } else { 10 };
    let (b, limit) = (kit.b, f64::from(1 << first));
    let (r, count) = reduce_near(kit, target, x, size, is_shifted)?;
    if target.reach() < limit {
        return Some((r, count));
    }
    let step = if size == "pi" { Step::half(is_shifted) } else { Step::QUARTER };
    let (far, far_count) = kit.reduce_far(step, first)?;
    let mut far = if r.low.is_some() { far } else { kit.sum(far).into() };
    if target.core[0] < 0.0 {
        far = kit.scale(far, b.name("direction", b.copysign(kit.number(1.0), x)));
    }
    let is_far = b.name("is_far", b.less_equal(kit.number(limit), b.abs(x)));
    let low = r.low.zip(far.low).map(|(near, far)| b.branch(is_far, far, near));
    let high = b.branch(is_far, far.high, r.high);
    Some((Pair { high, low, is_loose: false }, b.branch(is_far, far_count, count)))
}

pub(super) fn sine_plans(is_cosine: bool) -> Vec<Plan> {
    let plan = Plan::new("half-turns", move |kit, target, x| {
        let (r, count) = reduce(kit, target, x, "pi", is_cosine)?;
        Some(kit.b.name("y", kit.sum(kit.sine(r, count)?)).into())
    });
    vec![if is_cosine { plan.folded() } else { plan }]
}

/// tan(r + n π/2) is r/c for an even n and -c/r for an odd one, where c = r cot r. The nearest pole of
/// that is twice as far off as the tangent's, so its polynomial is half as long.
pub(super) fn tan_plans() -> Vec<Plan> {
    let plan = Plan::new("cotangent", |kit, target, x| {
        let (b, one) = (kit.b, kit.number(1.0));
        let (r, count) = reduce(kit, target, x, "pi/2", false)?;
        b.note("c = r cot(r) = 1 + r^2 P(r^2).");
        let square = b.name("r2", b.mul(r.high, r.high));
        let kernel = Kernel {
            formula: "(sqrt(x)/tan(sqrt(x))-1)/x",
            weight: "sqrt(x)*tan(sqrt(x))",
            range: [0.0, FRAC_PI_4 * FRAC_PI_4 * 1.002],
        };
        let p = kit.kernel(kernel, square, |terms| 2 * terms)?;
        let mut c = Pair::from(b.name("c", b.fma(square, p, one)));
        if let Some(low) = r.low {
            // What the square has lost counts by the slope of c, which is near -3/8 where it matters.
            let lost = b.fma(b.add(r.high, r.high), low, kit.product_less(r.high, r.high, square));
            let own = b.fma(square, p, b.sub(one, c.high));
            c.low = Some(b.name("c_low", b.fma(lost, kit.number(-0.359375), own)));
        }
        kit.say("a division");
        let is_even = b.name("is_even", b.equal(b.and(count, kit.word(1)), kit.word(0)));
        let (above, below) = (kit.select(is_even, r, kit.neg(c)), kit.select(is_even, c, r));
        Some(b.name("y", kit.sum(kit.div(above, below))).into())
    });
    vec![Plan { cares: &Care::ALL[..2], ..plan }]
}
