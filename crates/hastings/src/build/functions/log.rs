//! log, log2, log10 and log1p.

use std::f64::consts::LN_2;

use crate::build::Method;
use crate::build::parts::{Core, Form, Kit, Plan, Target};
use crate::routine::Value;

pub(super) const FORMS: [(&str, Form); 2] =
    [("polynomial", Form::Polynomial), ("quotient", Form::Quotient)];
/// A chord of log2 over one binade sags by twice this.
const TRICK_ERROR: f64 = 0.043;

/// The plans for `rate` log(x).
pub(super) fn plans(rate: &'static str) -> Vec<Plan> {
    let plan = |(name, form): (&str, Form)| {
        Plan::new(name, move |kit, target, x| {
            let split = kit.split_logarithm(x.into(), target.core);
            Some(with_subnormals(
                kit,
                target,
                kit.sum(kit.logarithm(split, kit.value(rate), form)?),
            ))
        })
    };
    let trick =
        Plan::new("bit-trick", move |kit, target, x| bit_trick(kit, target, x, rate)).plain();
    let tabled = |size: u32| {
        let write = move |kit: &Kit, target: &Target, x| {
            // The proof takes each entry in each binade by itself, and f64 has many binades.
            (kit.has_cache() && (size <= 32 || target.ty != kit.ty)).then_some(())?;
            let y = kit.tabled_logarithm(x, target.core, kit.value(rate), size)?;
            Some(with_subnormals(kit, target, y))
        };
        Plan::new(format!("table-{size}"), write).by(Method::Table)
    };
    FORMS.map(plan).into_iter().chain([32, 128].map(tabled)).chain([trick]).collect()
}

/// A result that came by [`Kit::normal_bits`]. The frame then shares the test that that has made.
pub(super) fn with_subnormals(kit: &Kit, target: &Target, y: Value) -> Core {
    let (usual, least) = (kit.b.name("y", y), kit.ty.least_normal());
    let has_zones = target.core != target.range;
    Core {
        usual,
        rare: (target.core[0] < least && has_zones).then_some(([least, target.core[1]], usual)),
    }
}

/// Read as an integer, the bits of a float rise about as its logarithm does (Mitchell, 1962).
fn bit_trick(kit: &Kit, target: &Target, x: Value, rate: &str) -> Option<Core> {
    let (b, rise) = (kit.b, kit.value(rate).high * LN_2);
    (target.is_absolute && kit.tolerance * target.size() >= TRICK_ERROR * rise).then_some(())?;
    kit.say("the bits of the argument read as an integer");
    let bits = b.convert(kit.ty, b.bitcast(kit.bits_type(true), kit.normal_bits(x, target.core)));
    let slope = kit.named("SLOPE", libm::ldexp(rise, 1 - kit.digits()));
    let start = kit.named("START", (TRICK_ERROR - kit.ty.bias() as f64) * rise);
    Some(with_subnormals(kit, target, kit.mul_add(bits, slope, start)))
}

pub(super) fn log1p_plans() -> Vec<Plan> {
    let plan = |(name, form): (&str, Form)| {
        Plan::new(name, move |kit, target, x| {
            let y = kit.logarithm(kit.split_log1p(x.into(), target.core), 1.0.into(), form)?;
            Some(kit.b.name("y", kit.sum(y)).into())
        })
    };
    FORMS.map(plan).into()
}
