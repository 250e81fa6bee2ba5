//! erf, from its values at evenly spaced centres.

use std::f64::consts::FRAC_2_SQRT_PI;

use crate::build::parts::{Care, Core, Kernel, Kit, Pair, Plan, Target};
use crate::real::Double;
use crate::routine::{Type, Value};

/// Eight pieces of this width reach the point where erf rounds to 1 in `f32`.
const PIECE: f64 = 17.0 / 32.0;

pub(super) fn plans(is_single: bool) -> Vec<Plan> {
    let pieces = is_single.then(|| Plan::new("eight-pieces", by_pieces));
    let plans = pieces.into_iter().chain([Plan::new("slopes", by_slopes)]);
    plans.map(|plan| Plan { cares: &Care::ALL[..2], ..plan.folded() }).collect()
}

/// The nearest centre's number as a float and as an index, and the distance from that centre.
fn nearest(kit: &Kit, a: Value, step: f64, count: usize) -> [Value; 3] {
    let (b, rounder) = (kit.b, kit.named("ROUNDER", kit.rounder()));
    b.note("a = n*STEP + d, with |d| <= STEP/2.");
    let shifted = b.name("shifted", b.fma(a, kit.number(1.0 / step), rounder));
    let n = b.name("n", b.sub(shifted, rounder));
    let index = b.and(kit.bits(shifted), kit.word(count.next_power_of_two() as i128 - 1));
    [n, b.name("index", index), b.name("d", b.fma(n, kit.named("MINUS_STEP", -step), a))]
}

/// An entry of a table, with a second table for what its rounding loses if the kit is careful.
fn entry(kit: &Kit, name: &str, entries: &[Double], index: Value) -> Pair {
    let part = |name: &str, n: usize| {
        kit.table(name, entries.iter().map(|&entry| kit.halves(entry)[n]), index)
    };
    let high = kit.b.name(name, part(&format!("{name}S"), 0));
    Pair { low: kit.is_careful().then(|| part(&format!("{name}S_LOW"), 1)), ..high.into() }
}

/// value + slope d + `rest`, where the rest is small beside the sum.
fn finished(kit: &Kit, [value, slope]: [Pair; 2], d: Value, rest: [Value; 2]) -> Option<Core> {
    let b = kit.b;
    let line = b.name("line", b.fma(slope.high, d, value.high));
    let lost = b.fma(slope.high, d, b.sub(value.high, line));
    let small = b.add(lost, b.fma(slope.low?, d, value.low?));
    Some(b.name("y", b.add(line, b.fma(rest[0], rest[1], small))).into())
}

/// A polynomial for each of eight pieces, so that each table fits one register.
fn by_pieces(kit: &Kit, target: &Target, a: Value) -> Option<Core> {
    (kit.ty == Type::F32 && target.core[1] < 7.5 * PIECE).then_some(())?;
    let (b, [_, index, d]) = (kit.b, nearest(kit, a, PIECE, 8));
    let centres = (0..8).map(|n| f64::from(n) * PIECE);
    let values: Vec<Double> = centres.clone().map(|c| kit.value(&format!("erf({c})"))).collect();
    let fit = |centre: f64| {
        let kernel = Kernel {
            formula: &format!("(erf(x+{centre})-erf({centre}))/x"),
            weight: &format!("x/erf(x+{centre})"),
            range: [if centre == 0.0 { 0.0 } else { -0.501 * PIECE }, 0.501 * PIECE],
        };
        let fitted = kit.fit("P", kernel, kit.tolerance, kit.is_careful().into())?;
        let part =
            |part: Option<Value>| Double::from(part.and_then(|c| kit.literal(c)).unwrap_or(0.0));
        Some(fitted.iter().map(|c| part(Some(c.high)) + part(c.low)).collect::<Vec<_>>())
    };
    let rows: Vec<_> = centres.map(fit).collect::<Option<_>>()?;
    let terms = rows.iter().map(Vec::len).max()?.max(2);
    kit.say(format!("one of 8 polynomials of degree {terms}"));
    let column = |n: usize| -> Vec<Double> {
        rows.iter().map(|row| row.get(n).copied().unwrap_or_default()).collect()
    };
    let plain = kit.with(Care::Plain, kit.tolerance);
    let later =
        (1..terms).rev().map(|n| entry(&plain, &format!("TERM{}", n + 1), &column(n), index).high);
    let p = later.reduce(|p, term| b.name("p", b.fma(p, d, term)))?;
    let leading = [entry(kit, "VALUE", &values, index), entry(kit, "SLOPE", &column(0), index)];
    if kit.is_careful() {
        return finished(kit, leading, d, [b.mul(d, d), p]);
    }
    Some(b.name("y", b.fma(b.fma(p, d, leading[1].high), d, leading[0].high)).into())
}

/// The derivatives of erf are its slope times Hermite's polynomials, so two tables give its whole series:
/// erf(c + d) = erf c + erf'(c) d Σ (-2 c d)^j (-d²)^m / (j! m! (j + 2m + 1)).
fn by_slopes(kit: &Kit, target: &Target, a: Value) -> Option<Core> {
    let step = 1.0 / 128.0;
    (kit.ty == Type::F64).then_some(())?;
    let count = (target.core[1] / step + 1.5) as usize;
    let (b, [n, index, d]) = (kit.b, nearest(kit, a, step, count));
    kit.say(format!("a table of {count} values and slopes, and a series"));
    let centres = (0..count).map(|n| n as f64 * step);
    let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
    let coefficient = |j: i32, m: i32| {
        libm::pow(-2.0 * step, j.into()) * libm::pow(-1.0, m.into())
            / (factorial(j) * factorial(m) * f64::from(j + 2 * m + 1))
    };
    let matters = |j: i32, m: i32| {
        let size = coefficient(j, m).abs() * libm::pow(step / 2.0, f64::from(j + 2 * m + 1));
        centres.clone().any(|c| {
            let slope = FRAC_2_SQRT_PI * libm::exp(-c * c);
            size * libm::pow(c / step, j.into()) * slope
                > kit.tolerance * libm::erf((c - step / 2.0).abs())
        })
    };
    let (u, v) = (b.name("u", b.mul(n, d)), b.name("v", b.mul(d, d)));
    // The sum less its first term, by Horner's rule in both.
    let row = |m: i32| {
        let js = (i32::from(m == 0)..12).rev().skip_while(|&j| j > 1 - m.min(1) && !matters(j, m));
        js.map(|j| kit.number(coefficient(j, m))).reduce(|p, c| b.name("p", b.fma(p, u, c)))
    };
    let ms = (1..6).rev().skip_while(|&m| m > 1 && !matters(0, m));
    let later = ms.filter_map(row).reduce(|p, row| b.name("q", b.fma(p, v, row)))?;
    let excess = b.name("excess", b.fma(row(0)?, u, b.mul(later, v)));

    let table = |name: &str, formula: &str| {
        let entries: Vec<_> =
            centres.clone().map(|c| kit.value(&formula.replace('C', &c.to_string()))).collect();
        entry(kit, name, &entries, index)
    };
    let (value, slope) = (table("VALUE", "erf(C)"), table("SLOPE", "2*exp(-(C^2))/sqrt(pi)"));
    if kit.is_careful() {
        return finished(kit, [value, slope], d, [b.mul(slope.high, d), excess]);
    }
    Some(b.name("y", b.fma(slope.high, b.fma(excess, d, d), value.high)).into())
}
