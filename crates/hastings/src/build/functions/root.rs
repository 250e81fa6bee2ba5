//! sqrt, rsqrt and cbrt.

use super::log::with_subnormals;
use crate::build::parts::{Care, Core, Kernel, Kit, Plan, Target};
use crate::routine::Value;

/// The relative error of a root that is guessed by halving a float's bits.
const GUESS_ERROR: f64 = 0.036;

/// x^(`sign`/2), roughly: the bits of a float rise about as its logarithm does, less `sag`.
fn guess(kit: &Kit, target: &Target, x: Value, sign: f64, sag: f64) -> Value {
    let b = kit.b;
    kit.say("a guess from the argument's bits");
    let half = b.shr(b.bitcast(kit.bits_type(true), kit.normal_bits(x, target.core)), 1);
    let half = b.bitcast(kit.bits_type(false), half);
    let start = libm::ldexp((1.0 - sign / 2.0) * (kit.ty.bias() as f64 - sag), kit.digits() - 1);
    let start = b.name("START", kit.word(start as i128));
    b.name(
        "guess",
        b.bitcast(kit.ty, if sign > 0.0 { b.add(start, half) } else { b.sub(start, half) }),
    )
}

pub(super) fn sqrt_plans() -> Vec<Plan> {
    let instruction = Plan::new("instruction", |kit, _, x| {
        kit.say("the square root instruction");
        Some(kit.b.sqrt(x).into())
    });
    let trick = Plan::new("bit-trick", |kit, target, x| {
        (kit.tolerance >= GUESS_ERROR)
            .then(|| with_subnormals(kit, target, guess(kit, target, x, 1.0, 0.0733)))
    });
    vec![instruction.plain(), trick.plain()]
}

pub(super) fn rsqrt_plans() -> Vec<Plan> {
    let quotient = Plan::new("quotient", |kit, _, x| {
        let (b, one) = (kit.b, kit.number(1.0));
        kit.say("a square root and a division");
        let y = b.name("y", b.div(one, b.sqrt(x)));
        if !kit.is_careful() {
            return Some(y.into());
        }
        // If x y² = 1 + e, the root is y (1 - e/2), to second order.
        let root = kit.mul(x.into(), y.into());
        let excess = kit.mul_add(root.low?, y, kit.product_less(root.high, y, one));
        Some(kit.mul_add(b.mul(y, kit.number(-0.5)), b.name("excess", excess), y).into())
    });
    let trick = Plan::new("bit-trick", |kit, target, x| {
        let (b, mut y, mut error) = (kit.b, guess(kit, target, x, -1.0, 0.045), GUESS_ERROR);
        // Newton's step leaves an error from -1.5 e² to 0, which the factor centres.
        while error > kit.tolerance {
            error = Some(0.76 * error * error).filter(|&error| error > 1e-8)?;
            kit.say("Newton's method");
            let [first, second] = [1.5, -0.5].map(|c| kit.number(c * (1.0 + error)));
            y = b.name("y", b.mul(y, kit.mul_add(b.mul(b.mul(x, y), y), second, first)));
        }
        Some(with_subnormals(kit, target, y))
    });
    vec![Plan { cares: &Care::ALL[..2], ..quotient }, trick.plain()]
}

pub(super) fn cbrt_plans() -> Vec<Plan> {
    let plan = |order: usize| {
        let name = if order == 0 { "polynomial".into() } else { format!("corrected-{order}") };
        let cares = if order == 0 { Care::NONE } else { &Care::ALL[..2] };
        Plan {
            cares,
            ..Plan::new(name, move |kit, target, x| cbrt(kit, target, x, order)).folded()
        }
    };
    (0..=3).map(plan).collect()
}

/// x = 8^q 2^j m, with m in [1, 2). A polynomial in m guesses y; and if y³ = 2^j m (1 - e), the
/// root of 2^j m is y (1 - e)^(-1/3), of whose series `order` terms are taken.
fn cbrt(kit: &Kit, target: &Target, x: Value, order: usize) -> Option<Core> {
    const SERIES: [f64; 4] = [1.0 / 3.0, 2.0 / 9.0, 14.0 / 81.0, 35.0 / 243.0];
    let (b, places, bias) = (kit.b, kit.ty.fraction_bits(), i128::from(kit.ty.bias()));
    kit.say("reduction by the exponent");
    b.note("x = 8^q 2^j m, with 1 <= m < 2.");
    let bits = kit.normal_bits(x, target.core);
    let field =
        b.bitcast(kit.bits_type(false), b.shr(b.bitcast(kit.bits_type(true), bits), places));
    // The sum is the exponent plus three times the bias, so its third is q plus the bias.
    let raised = b.name("raised", b.add(field, kit.word(2 * bias)));
    let q = b.name("q", b.shr(b.mul(raised, kit.word((1 << 16) / 3 + 1)), 16));
    let j = b.name("j", b.sub(raised, b.mul(q, kit.word(3))));
    let digits = b.or(b.and(bits, kit.word((1 << places) - 1)), kit.word(kit.bits_of(1.0)));
    let m = b.name("m", b.sub(b.bitcast(kit.ty, digits), kit.number(1.5)));

    let share = libm::pow(kit.tolerance / SERIES[order], 1.0 / (order + 1) as f64) / 3.0;
    let kernel = Kernel { formula: "cbrt(x+1.5)", weight: "1/cbrt(x+1.5)", range: [-0.5, 0.5] };
    let coefficients = kit.fit("P", kernel, share.max(kit.roundoff()), 0)?;
    kit.say(format!("a polynomial of degree {}", coefficients.len() - 1));
    let root = |j: f64| kit.number(libm::exp2(j / 3.0));
    let upper = b.select(b.equal(j, kit.word(1)), root(1.0), root(2.0));
    let mut y = b.name(
        "guess",
        b.mul(kit.horner(m, &coefficients)?, b.select(b.equal(j, kit.word(0)), root(0.0), upper)),
    );
    if order > 0 {
        kit.say(format!("a correction of order {order}"));
        let whole = b.bitcast(kit.ty, b.add(digits, b.shl(j, places)));
        let square = kit.mul(y.into(), y.into());
        let over = match square.low {
            Some(low) => kit.mul_add(low, y, kit.product_less(square.high, y, whole)),
            None => b.sub(b.mul(square.high, y), whole),
        };
        // This is -e.
        let e = b.name("excess", b.div(over, whole));
        let terms: Vec<_> = (0..order)
            .map(|n| kit.number(SERIES[n] * if n % 2 == 0 { -1.0 } else { 1.0 }).into())
            .collect();
        y = kit.mul_add(b.mul(y, e), kit.horner(e, &terms)?, y);
    }
    Some(with_subnormals(kit, target, b.mul(y, b.bitcast(kit.ty, b.shl(q, places)))))
}
