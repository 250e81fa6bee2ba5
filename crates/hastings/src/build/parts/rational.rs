//! Any function as the quotient of two polynomials.

use super::fit::{LeastSquares, Point, largest, reweight, rounded};
use super::pieces::{Variable, fitted_range};
use super::{Core, Kit, Pair, Plan, Target};
use crate::build::Method;
use crate::expr::Parity;
use crate::real::Double;
use crate::routine::Value;

/// The most coefficients in all. With more, rounding in their evaluation takes away what they gain.
const MOST_COEFFICIENTS: usize = 13;
const ROUNDS: usize = 14;

/// The coefficients above and below, lowest first, and their largest weighted error.
pub(super) type Ratio = ([Vec<Double>; 2], f64);

pub(super) fn plans() -> Vec<Plan> {
    let plan = |name: &str, variable: fn(&Target) -> Option<Variable>| {
        Plan::new(name, move |kit, target, x| write(kit, target, x, variable(target)?))
            .plain()
            .by(Method::Rational)
    };
    vec![
        plan("symmetric-rational", |target| {
            Some(Variable::Squared(target.truth.formula().parity()?))
        }),
        plan("rational", |_| Some(Variable::Centred)),
    ]
}

/// Fits P - y Q to zero, with weights divided by the last round's Q (Sanathanan and Koerner). P has
/// the powers from `first`, and Q starts with 1.
fn fit(points: &[Point], first: usize, [above, below]: [usize; 2], digits: i32) -> Ratio {
    let (mut shares, mut divisors) = (vec![1.0_f64; points.len()], vec![1.0_f64; points.len()]);
    let mut best: Ratio = (Default::default(), f64::INFINITY);
    for round in 0..ROUNDS {
        let column = |power: usize, times_y: f64| -> Vec<Double> {
            let entry = |(point, (share, divisor)): (&Point, (&f64, &f64))| {
                let weight =
                    Double::from(point.weight * point.stress * share.sqrt() / divisor.abs());
                let start = if times_y == 0.0 { weight } else { weight * point.y.scaled(times_y) };
                (0..power).fold(start, |product, _| product * point.z)
            };
            points.iter().zip(shares.iter().zip(&divisors)).map(entry).collect()
        };
        let mut squares = LeastSquares::new(column(0, 1.0));
        (1..=below).rev().for_each(|power| squares.push(column(power, -1.0)));
        (first..first + above).rev().for_each(|power| squares.push(column(power, 0.0)));
        let solution = squares.solve(|_, c| rounded(c, digits));
        let q: Vec<Double> =
            [1.0.into()].into_iter().chain(solution[..below].iter().rev().copied()).collect();
        let p: Vec<Double> = vec![Double::default(); first]
            .into_iter()
            .chain(solution[below..].iter().rev().copied())
            .collect();
        divisors = points.iter().map(|point| point.z.horner(&q).high).collect();
        let error = |point: &Point| {
            (point.z.horner(&p).over(point.z.horner(&q)) + -point.y).high * point.weight
        };
        let errors: Vec<f64> = points.iter().map(error).collect();
        let worst = largest(errors.iter().copied());
        if worst < best.1 && divisors.iter().all(|&divisor| divisor > 0.0) {
            best = ([p, q], worst);
        } else if !worst.is_finite() {
            break;
        }
        if round > 1 {
            reweight(
                &mut shares,
                &errors
                    .iter()
                    .zip(points)
                    .map(|(error, point)| error * point.stress)
                    .collect::<Vec<_>>(),
            );
        }
    }
    best
}

fn write(kit: &Kit, target: &Target, x: Value, variable: Variable) -> Option<Core> {
    let (b, piece) = (kit.b, target.piece(fitted_range(target, variable), variable, true)?);
    let most =
        MOST_COEFFICIENTS.min(((kit.budget - 3.0) / if kit.fma { 1.0 } else { 2.0 }) as usize);
    (!piece.series.points.is_empty() && kit.tolerance > kit.roundoff()).then_some(())?;
    let mut shapes = (2..=most)
        .flat_map(|count| [count / 2, count / 2 + 1].map(|above| [above, count - above]))
        .filter(|shape| shape[1] > 0);
    let ([p, q], _) = shapes.find_map(|shape| {
        let work_out = || fit(&piece.series.points, piece.series.first, shape, kit.digits());
        let ratio =
            piece.ratios.borrow_mut().entry((shape, kit.digits())).or_insert_with(work_out).clone();
        (ratio.1 <= kit.tolerance).then_some(ratio)
    })?;
    let (stride, lead) = match variable {
        Variable::Squared(parity) => (2, i32::from(parity == Parity::Odd)),
        _ => (1, 0),
    };
    let degree = |terms: usize, lead: i32| stride * (terms as i32 - 1) + lead;
    kit.say(format!(
        "a ratio of polynomials of degrees {} and {}",
        degree(p.len(), lead),
        degree(q.len(), 0)
    ));
    let distance =
        if piece.centre == 0.0 { x } else { b.sub(x, kit.named("CENTRE", piece.centre)) };
    let z = b.name("z", if stride == 2 { b.mul(x, x) } else { distance });
    let polynomial = |name: &str, coefficients: &[Double], outward: i32, lead: i32| {
        let skipped =
            coefficients.iter().take_while(|c| c.high == 0.0).count().min(coefficients.len() - 1);
        let constant = |(n, c): (usize, &Double)| {
            let power = stride * n as i32 + lead;
            kit.constant(
                &format!("{name}{power}"),
                c.scaled(libm::ldexp(1.0, outward - piece.scales[0] * power)),
            )
        };
        let constants: Vec<Pair> =
            coefficients.iter().enumerate().skip(skipped).map(constant).collect();
        let sum = (0..skipped).fold(kit.horner(z, &constants)?, |sum, _| b.mul(sum, z));
        Some(if lead == 1 { b.mul(sum, x) } else { sum })
    };
    Some(
        b.name("y", b.div(polynomial("P", &p, piece.scales[1], lead)?, polynomial("Q", &q, 0, 0)?))
            .into(),
    )
}
