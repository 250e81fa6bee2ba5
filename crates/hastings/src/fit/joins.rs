//! Pieces that break where the function has a join or a kink.

use super::Request;
use crate::Result;
use crate::approximation::Approximation;
use crate::expr::{Expr, Interval, Part, Point};
use crate::real::{Exact, Real, Rounding};

/// A join as a formula: exactly where it is a fraction or a multiple of π, and else to 20 digits.
fn spelt(point: &Point) -> Expr {
    let exact = point.symbolic().and_then(|x| match x.rational() {
        Some(fraction) => Some(fraction.clone().into()),
        None => format!("{}*pi", x.half_turns()?).parse().ok(),
    });
    exact.unwrap_or_else(|| {
        point.ball(128).mid().to_exact().round_to_digits(20, Rounding::Nearest).into()
    })
}

/// The stretches between the joins and kinks of the function.
fn stretches(request: &Request) -> Option<Vec<Interval>> {
    let (function, whole) = (&request.problem.function, &request.problem.interval);
    let function = function.with_kinks_as_joins().unwrap_or_else(|| function.clone());
    let parts =
        Part::whole(vec![function], whole.start().into(), whole.end().into()).split(96).ok()?;
    let (mut stretches, mut start) = (Vec::new(), whole.start().clone());
    for join in parts.iter().skip(1).map(|part| spelt(&part.low)) {
        if let (Ok(stretch), Ok(_)) = (
            Interval::new(start.clone(), join.clone()),
            Interval::new(join.clone(), whole.end().clone()),
        ) {
            stretches.push(stretch.without_end());
            start = join;
        }
    }
    stretches.push(Interval::new(start, whole.end().clone()).ok()?);
    Some(stretches)
}

/// The pieces with a break at every join, if there are joins and pieces enough. Each spare piece goes
/// to the stretch whose error is then the largest, which falls as its length to the power `order`.
/// `levelled` fits one stretch in pieces of equal error.
pub(super) fn fit(
    request: &Request,
    order: f64,
    levelled: &dyn Fn(&Request) -> Result<Vec<Approximation>>,
) -> Option<Vec<Approximation>> {
    let stretches = stretches(request)
        .filter(|stretches| (2..=request.pieces as usize).contains(&stretches.len()))?;
    let on = |request: &Request, stretch: &Interval, count: u32| {
        let part = request.on(stretch.clone()).pieces(count);
        levelled(&part).ok()
    };
    let plain = Request { digits: None, format: None, ..request.clone() };
    let size = |error: &Exact| Real::from_exact(error, 64).mag().log2();
    let errors: Vec<f64> = stretches
        .iter()
        .map(|stretch| Some(size(&on(&plain, stretch, 1)?[0].error.lower)))
        .collect::<Option<_>>()?;
    let mut counts = vec![1; stretches.len()];
    for _ in stretches.len()..request.pieces as usize {
        let error = |index: &usize| errors[*index] - order * libm::log2(f64::from(counts[*index]));
        let worst = (0..counts.len()).max_by(|a, b| error(a).total_cmp(&error(b)))?;
        counts[worst] += 1;
    }
    let fits = stretches.iter().zip(counts).map(|(stretch, count)| on(request, stretch, count));
    Some(fits.collect::<Option<Vec<_>>>()?.concat())
}
