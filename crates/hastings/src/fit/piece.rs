//! Fitting and proving one piece.

use super::cause::{self, Cause};
use super::rounding::{extents, sensitivity};
use super::{Center, Fitted, Request, Shape, polynomial, rational};
use crate::Result;
use crate::approximation::{Approximation, ErrorBound, Method, Piece, Problem};
use crate::expr::{Expr, Interval, Operator, Parity};
use crate::format::Format;
use crate::prove::{Prover, figure};
use crate::real::{Exact, Mag, Real, Rounding};

/// A binary fraction of few bits, within a thirty-second of the width of the middle.
pub(super) fn middle(interval: &Interval) -> Exact {
    let [start, end] =
        [interval.start(), interval.end()].map(|end| end.value(1100).mid().to_exact());
    let step = Exact::power_of_two(interval.width().mag().exponent() - 4);
    (start + end).scaled(-1).round_to_multiple(&step, Rounding::Nearest)
}

/// The parity that the result will have, by its shape or because the problem is symmetric.
fn parity(request: &Request, shape: &Shape, interval: &Interval, center: &Exact) -> Option<Parity> {
    let (start, end) = interval.to_f64();
    let symmetric = center.is_zero() && interval.is_symmetric();
    let held = request
        .fixed_terms()
        .into_iter()
        .filter(|term| !term.value.is_zero())
        .map(|term| Parity::of_power(term.power as usize));
    let by_shape = match shape {
        Shape::Rational(..) => request.parity,
        _ => Parity::of_powers(request.listed(shape).into_iter().map(|power| power as usize)),
    };
    let has_mirror = |x: &Expr| {
        request.exact.iter().any(|other| x.combine(Operator::Add, other).value(128).contains_zero())
    };
    let is_even_below =
        request.fixed_denominator().iter().all(|term| term.power % 2 == 0 || term.value.is_zero());
    // Folding a lopsided interval keeps its largest error, but not its mean.
    let parity = match by_shape {
        Some(_) if symmetric || request.method == Method::Minimax || start >= 0.0 || end <= 0.0 => {
            by_shape
        }
        None if symmetric
            && request.method != Method::Interpolation
            && request.exact.iter().all(has_mirror) =>
        {
            request.problem.function.parity()
        }
        _ => None,
    };
    parity.filter(|&parity| is_even_below && held.into_iter().all(|other| other == parity))
}

pub(super) fn prover(request: &Request, shape: &Shape, interval: &Interval) -> Result<Prover> {
    let center = match &request.center {
        Center::At(center) => center.clone(),
        Center::Middle => middle(interval),
    };
    let problem = Problem { interval: interval.clone(), ..request.problem.clone() };
    Prover::new(&problem, &center, parity(request, shape, interval, &center))
}

/// A proved lower bound on the error of any coefficients of this shape.
pub(super) fn best_possible(
    request: &Request,
    shape: &Shape,
    prover: &mut Prover,
) -> Result<Option<Mag>> {
    let fixed = &request.fixed_terms();
    match *shape {
        Shape::Rational(above, below) => {
            rational::Job { request, fixed, degrees: (above, below) }.best_possible(prover)
        }
        _ => {
            polynomial::Job { request, fixed, listed: &request.listed(shape) }.best_possible(prover)
        }
    }
}

pub(super) fn lower_figure(bound: Option<Mag>) -> Option<Exact> {
    Some(figure(bound?, false).ok()?.round_to_digits(ErrorBound::DIGITS, Rounding::Down))
}

pub(super) fn fit(request: &Request, shape: &Shape, interval: &Interval) -> Result<Approximation> {
    let mut prover = prover(request, shape, interval)?;
    let fixed = &request.fixed_terms();
    let mut fitted = match *shape {
        Shape::Rational(above, below) => {
            rational::Job { request, fixed, degrees: (above, below) }.run(&mut prover)?
        }
        _ => polynomial::Job { request, fixed, listed: &request.listed(shape) }.run(&mut prover)?,
    };
    if let Some(format) = request.format {
        fitted = super::machine::refit(&mut prover, fitted, request, format)?;
    }
    let Fitted { numerator, denominator, best_possible, mut notes } = fitted;
    let error = prover.largest_error(&numerator, denominator.as_ref())?;
    let piece = Piece {
        interval: interval.clone(),
        center: prover.target.origin.clone(),
        numerator,
        denominator,
        error,
    };
    notes.extend(prover.doubt());
    let (target, cover) = prover.cover(0, 0)?;
    if let Some(jump @ Cause::Jump { floor, .. }) = &cause::jump(target, cover)
        && floor.scaled(1) > Real::from_exact(&piece.error.upper, 64).mag()
    {
        notes.push(format!("{} {}; {}", target.function, jump.reason(), jump.cure()));
    }
    if matches!(request.format, None | Some(Format::F64)) {
        notes.extend(cancellation_warning(&mut prover, &piece)?);
    }
    // Coefficients that only nearly meet a condition can do a shade better than any that meet it.
    let best_possible =
        lower_figure(best_possible).map(|bound| bound.min(piece.error.upper.clone()));
    let method = Some(request.method);
    Ok(Approximation {
        method,
        format: request.format,
        best_possible,
        notes,
        ..Approximation::new(prover.target.problem, vec![piece])
    })
}

/// A warning if the terms cancel so much that evaluating them in `f64` would spoil the accuracy.
fn cancellation_warning(prover: &mut Prover, piece: &Piece) -> Result<Option<String>> {
    let (target, cover) = prover.cover(0, 0)?;
    if piece.denominator.is_some() && target.reaches_zero() || cover.scale.is_zero() {
        return Ok(None);
    }
    let origin = if piece.center.is_zero() { "--center" } else { "--pieces 4 --center" };
    if let Some(zero) = target.zeros.iter().find(|zero| !zero.is_zero()) {
        let zero = zero + &piece.center;
        return Ok(Some(format!(
            "in f64 the terms cancel near x = {zero}, and relative accuracy is lost there; measure x from that point with --center={zero}"
        )));
    }
    let extents = extents(cover);
    let mut size = sensitivity(&target.reduce(&piece.numerator.to_dense())?, &extents);
    if let Some(denominator) = &piece.denominator {
        let middle = denominator.eval(&target.centre_and_radius(64).0.mid().to_exact());
        size = size / Real::from_exact(&middle, 64).mag();
    }
    let (noise, error) = (size.scaled(-53), Real::from_exact(&piece.error.upper, 64).mag());
    if size < cover.scale.scaled(6) || noise < error.scaled(-2) || !noise.is_finite() {
        return Ok(None);
    }
    let off_centre = !target.centre_and_radius(64).0.contains_zero() && target.fold.is_none();
    let cure = if off_centre { origin } else { "--pieces 4 --center" };
    let noise = figure(noise, true)?.to_scientific(1, Rounding::Nearest);
    Ok(Some(format!(
        "in f64 these terms cancel, and rounding would add an error near {noise}; centre the variable with {cure}"
    )))
}
