//! exp, exp2, exp10 and expm1.

use std::f64::consts::LN_2;

use crate::build::Method;
use crate::build::parts::{Care, Core, Kit, Pair, Plan, Target};
use crate::routine::Value;

/// The bit trick counts this many bits of steps to each doubling, which adds 0.3% to its error.
const TRICK_BITS: u32 = 7;
/// The relative error of the bit trick: the 3% of a chord of 2^x that is lowered by half its sag.
const TRICK_ERROR: f64 = 0.033;

/// The plans for exp(`rate` x).
pub(super) fn plans(rate: &'static str) -> Vec<Plan> {
    let with_table = |size: u32| {
        let write = move |kit: &Kit, target: &Target, x| exponential(kit, target, x, rate, size);
        match size {
            1 => Plan::new("polynomial", write),
            _ => Plan {
                cares: &Care::ALL[..2],
                ..Plan::new(format!("table-{size}"), write).by(Method::Table)
            },
        }
    };
    let trick =
        Plan::new("bit-trick", move |kit, target, x| bit_trick(kit, target, x, rate)).plain();
    [1, 8, 32, 64].map(with_table).into_iter().chain([trick]).collect()
}

fn exponential(kit: &Kit, target: &Target, x: Value, rate: &str, size: u32) -> Option<Core> {
    // The proof takes each step by itself, and the range of f64 has too many of the shortest.
    (size <= 32 || kit.has_cache() && target.ty != kit.ty).then_some(())?;
    let rate = kit.value(rate);
    let reduced = kit.reduce_exponent(x.into(), rate, target.core, size);
    let usual = (kit.usual_exponent() / rate.high).floor();
    if size > 1 && kit.has_cache() {
        return kit.exponential_by_bits(&reduced, [-usual, usual]);
    }
    Some(kit.scaled(kit.sum(kit.exponential_digits(&reduced)?), reduced.power, [-usual, usual]))
}

/// Written into a float's exponent and fraction, t gives about 2^t (Schraudolph, 1999).
fn bit_trick(kit: &Kit, target: &Target, x: Value, rate: &str) -> Option<Core> {
    (kit.tolerance >= TRICK_ERROR).then_some(())?;
    let (b, steps) = (kit.b, f64::from(1 << TRICK_BITS));
    kit.say("a scaled argument read as the bits of a float");
    b.note("The low bits of this sum, moved up, are the exponent and the fraction of the result.");
    let start = kit.rounder() + ((kit.ty.bias() as f64 - 0.0437) * steps).round();
    let per_step = kit.named("PER_STEP", kit.value(rate).high / LN_2 * steps);
    let shifted = b.name("shifted", kit.mul_add(x, per_step, kit.named("ROUNDER", start)));
    let usual = b.name(
        "y",
        b.bitcast(kit.ty, b.shl(kit.bits(shifted), kit.ty.fraction_bits() - TRICK_BITS)),
    );
    let is_normal = target.reach() * kit.value(rate).high < kit.usual_exponent();
    Some(Core {
        usual,
        rare: if is_normal { None } else { exponential(kit, target, x, rate, 1)?.rare },
    })
}

/// exp(`rate` x) - 1 = (2^k - 1) + 2^k (e^r - 1), where 2^k is normal.
pub(in crate::build) fn expm1(kit: &Kit, x: Pair, rate: f64, range: [f64; 2]) -> Option<Pair> {
    let reduced = kit.reduce_exponent(
        kit.mul(x, kit.number(rate).into()),
        1.0.into(),
        range.map(|end| end * rate),
        1,
    );
    let (power, excess) = (kit.power(reduced.power, 0), kit.exponential_excess(&reduced, true)?);
    let one = kit.number(1.0);
    if !kit.is_careful() {
        return Some(kit.mul_add(power, kit.sum(excess), kit.b.sub(power, one)).into());
    }
    let whole = match range[0] * rate >= 0.0 {
        true => kit.sub_small(power.into(), one.into()),
        false => kit.add(power.into(), kit.number(-1.0).into()),
    };
    Some(kit.add_small(whole, kit.scale(excess, power)))
}

pub(super) fn expm1_plans() -> Vec<Plan> {
    vec![Plan::new("polynomial", |kit, target, x| {
        let usual = kit.b.name("y", kit.sum(expm1(kit, x.into(), 1.0, target.core)?));
        // Where 2^k overflows, the 1 is long since lost.
        let rare = match target.core[1] > kit.usual_exponent() {
            true => exponential(kit, target, x, "1", 1)?.rare,
            false => None,
        };
        Some(Core { usual, rare })
    })]
}
