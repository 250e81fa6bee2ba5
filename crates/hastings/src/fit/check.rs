//! Judging coefficients that were chosen elsewhere.

use super::{Center, Request, Shape, piece};
use crate::approximation::{Approximation, Piece, Polynomial, Problem};
use crate::expr::Interval;
use crate::prove::{Prover, parity};
use crate::real::Exact;
use crate::{Error, Result};

/// Proves the error of given coefficients, and how small that of any with the same powers could be.
pub fn check(
    problem: &Problem,
    numerator: &Polynomial,
    denominator: Option<&Polynomial>,
) -> Result<Approximation> {
    check_piece(problem, &problem.interval, &Exact::ZERO, numerator, denominator)
}

/// Proves the error of a saved fit afresh, against `problem`.
///
/// If the interval has changed, the first and last pieces are cut or stretched to suit.
pub fn check_again(problem: &Problem, saved: &Approximation) -> Result<Approximation> {
    saved.refuse_maps("checked against a formula")?;
    if saved.table.is_some() && problem.function.text() == saved.problem.function.text() {
        return Err(Error::bad_input(
            "this is a fit to a table, so it has no formula to be checked against",
        )
        .with_help("give one with --against"));
    }
    if let Some(sum) = saved.combination() {
        let format = saved
            .format
            .filter(|format| sum.coefficients().iter().all(|value| format.contains(value)));
        let method = saved.method.filter(|_| saved.problem == *problem);
        return Ok(Approximation { method, format, ..super::combination::check(problem, sum)? });
    }
    let (start, end) = (problem.interval.start(), problem.interval.end());
    let precedes =
        |a: &crate::expr::Expr, b: &crate::expr::Expr| Interval::new(a.clone(), b.clone()).is_ok();
    let first =
        saved.pieces[1..].iter().take_while(|next| !precedes(start, next.interval.start())).count();
    let last = first
        + saved.pieces[first + 1..]
            .iter()
            .take_while(|next| precedes(next.interval.start(), end))
            .count();
    let mut parts = Vec::new();
    for (index, piece) in saved.pieces.iter().enumerate().take(last + 1).skip(first) {
        let from = if index == first { start } else { piece.interval.start() };
        let to = if index == last { end } else { piece.interval.end() };
        let interval = Interval::new(from.clone(), to.clone())?;
        let interval = if index == last { interval } else { interval.without_end() };
        parts.push(check_piece(
            problem,
            &interval,
            &piece.center,
            &piece.numerator,
            piece.denominator.as_ref(),
        )?);
    }
    let best_possible = parts.iter().map(|part| part.best_possible.clone()).min().flatten();
    let notes = parts.iter().flat_map(|part| part.notes.clone()).collect();
    let whole = Approximation::new(
        problem.clone(),
        parts.into_iter().flat_map(|part| part.pieces).collect(),
    );
    let holds = |format: &crate::format::Format| {
        let parts = whole
            .pieces
            .iter()
            .flat_map(|piece| [Some(&piece.numerator), piece.denominator.as_ref()])
            .flatten();
        parts.flat_map(Polynomial::coefficients).all(|coefficient| format.contains(coefficient))
    };
    let method = saved.method.filter(|_| saved.problem == *problem);
    Ok(Approximation { method, format: saved.format.filter(holds), best_possible, notes, ..whole })
}

fn check_piece(
    problem: &Problem,
    interval: &Interval,
    center: &Exact,
    numerator: &Polynomial,
    denominator: Option<&Polynomial>,
) -> Result<Approximation> {
    let problem = Problem { interval: interval.clone(), ..problem.clone() };
    let mut prover = Prover::new(&problem, center, parity(numerator, denominator))?;
    let error = prover.largest_error(numerator, denominator)?;
    let shape = match denominator {
        Some(denominator) => Shape::Rational(numerator.degree(), denominator.degree()),
        None => Shape::Powers(numerator.powers().to_vec()),
    };
    let request = Request::new(problem.clone(), shape.clone()).center(Center::At(center.clone()));
    // The given coefficients' error stands even where the best cannot be found.
    let best = request.validate().and_then(|()| {
        piece::best_possible(&request, &shape, &mut piece::prover(&request, &shape, interval)?)
    });
    let piece = Piece {
        interval: interval.clone(),
        center: center.clone(),
        numerator: numerator.clone(),
        denominator: denominator.cloned(),
        error,
    };
    let notes = prover.doubt().into_iter().collect();
    Ok(Approximation {
        best_possible: piece::lower_figure(best.ok().flatten()),
        notes,
        ..Approximation::new(problem, vec![piece])
    })
}
