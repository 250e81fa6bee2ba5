//! One row of facts for each named function.

use std::f64::consts::{FRAC_PI_2, PI};

use super::Facts;
use super::Law::{self, Exponential, Homogeneous, Logarithmic, Periodic, Quantile};

const INF: f64 = f64::INFINITY;
const ALL: [f64; 2] = [-INF, INF];
const FINITE: [f64; 2] = [f64::MIN, f64::MAX];
const POSITIVE: [f64; 2] = [0.0, INF];
const UNIT: [f64; 2] = [-1.0, 1.0];
/// Beyond the nearest number to π/2 in every format.
const RIGHT_ANGLE: f64 = 1.579;

type Special = &'static [(f64, f64)];

const ZEROS: Special = &[(-0.0, -0.0), (0.0, 0.0)];
const UNBOUNDED_ODD: Special = &[(-INF, -INF), (-0.0, -0.0), (0.0, 0.0), (INF, INF)];
const BOUNDED_ODD: Special = &[(-INF, -1.0), (-0.0, -0.0), (0.0, 0.0), (INF, 1.0)];
const EXPONENTIAL: Special = &[(-INF, 0.0), (-0.0, 1.0), (0.0, 1.0), (INF, INF)];
const LOGARITHM: Special = &[(-0.0, -INF), (0.0, -INF), (1.0, 0.0), (INF, INF)];
const RECTIFIER: Special = &[(-INF, -0.0), (-0.0, -0.0), (0.0, 0.0), (INF, INF)];
const DISTRIBUTION: Special = &[(-INF, 0.0), (-0.0, 0.5), (0.0, 0.5), (INF, 1.0)];

const fn row(name: &'static str, domain: [f64; 2], range: [f64; 2], special: Special) -> Facts {
    Facts { name, domain, range, special, law: None, asymptotic: None }
}

impl Facts {
    const fn equal_to(self, formula: &'static str) -> Self {
        Self { asymptotic: Some(formula), ..self }
    }

    const fn obeying(self, law: Law) -> Self {
        Self { law: Some(law), ..self }
    }
}

#[rustfmt::skip]
pub(super) static ROWS: &[Facts] = &[
    // name, domain, range, special values
    row("sin", FINITE, UNIT, ZEROS).obeying(Periodic { period: "2*pi" }),
    row("cos", FINITE, UNIT, &[(-0.0, 1.0), (0.0, 1.0)]).obeying(Periodic { period: "2*pi" }),
    row("tan", FINITE, ALL, ZEROS).obeying(Periodic { period: "pi" }),
    row("exp", ALL, POSITIVE, EXPONENTIAL).obeying(Exponential { step: "log(2)" }),
    row("exp2", ALL, POSITIVE, EXPONENTIAL).obeying(Exponential { step: "1" }),
    row("exp10", ALL, POSITIVE, EXPONENTIAL).obeying(Exponential { step: "log10(2)" }),
    row("expm1", ALL, [-1.0, INF], &[(-INF, -1.0), (-0.0, -0.0), (0.0, 0.0), (INF, INF)]),
    row("log", POSITIVE, ALL, LOGARITHM).obeying(Logarithmic { rise: "log(2)" }),
    row("log2", POSITIVE, ALL, LOGARITHM).obeying(Logarithmic { rise: "1" }),
    row("log10", POSITIVE, ALL, LOGARITHM).obeying(Logarithmic { rise: "log10(2)" }),
    row("log1p", [-1.0, INF], ALL, &[(-1.0, -INF), (-0.0, -0.0), (0.0, 0.0), (INF, INF)]),
    row("sqrt", POSITIVE, POSITIVE, &[(-0.0, -0.0), (0.0, 0.0), (INF, INF)])
        .obeying(Homogeneous { power: 1, root: 2 }),
    row("rsqrt", POSITIVE, ALL, &[(-0.0, -INF), (0.0, INF), (INF, 0.0)])
        .obeying(Homogeneous { power: -1, root: 2 }),
    row("cbrt", ALL, ALL, UNBOUNDED_ODD).obeying(Homogeneous { power: 1, root: 3 }),
    row("asin", UNIT, [-RIGHT_ANGLE, RIGHT_ANGLE], ZEROS),
    row("acos", UNIT, [0.0, 2.0 * RIGHT_ANGLE], &[(-1.0, PI), (1.0, 0.0)]),
    row("atan", ALL, [-RIGHT_ANGLE, RIGHT_ANGLE],
        &[(-INF, -FRAC_PI_2), (-0.0, -0.0), (0.0, 0.0), (INF, FRAC_PI_2)]),
    row("sinh", ALL, ALL, UNBOUNDED_ODD),
    row("cosh", ALL, [1.0, INF], &[(-INF, INF), (-0.0, 1.0), (0.0, 1.0), (INF, INF)]),
    row("tanh", ALL, UNIT, BOUNDED_ODD),
    row("asinh", ALL, ALL, UNBOUNDED_ODD),
    row("acosh", [1.0, INF], POSITIVE, &[(1.0, 0.0), (INF, INF)]),
    row("atanh", UNIT, ALL, &[(-1.0, -INF), (-0.0, -0.0), (0.0, 0.0), (1.0, INF)]),
    row("erf", ALL, UNIT, BOUNDED_ODD),
    row("erfc", ALL, [0.0, 2.0], &[(-INF, 2.0), (-0.0, 1.0), (0.0, 1.0), (INF, 0.0)]),
    row("sigmoid", ALL, [0.0, 1.0], DISTRIBUTION),
    row("ndtr", ALL, [0.0, 1.0], DISTRIBUTION),
    row("softplus", ALL, POSITIVE, &[(-INF, 0.0), (INF, INF)]).equal_to("x+softplus(-x)"),
    row("gelu", ALL, [-0.171, INF], RECTIFIER).equal_to("x*ndtr(x)"),
    row("silu", ALL, [-0.28, INF], RECTIFIER).equal_to("x*sigmoid(x)"),
    row("erfinv", UNIT, ALL, &[(-1.0, -INF), (-0.0, -0.0), (0.0, 0.0), (1.0, INF)]),
    row("ndtri", [0.0, 1.0], ALL, &[(-0.0, -INF), (0.0, -INF), (0.5, 0.0), (1.0, INF)])
        .obeying(Quantile { of_logarithm: "inverse(log(ndtr(x)), -45, 0)" }),
];
