//! `fit --exact` as the code runs: at each point the result is the correctly rounded value.
//!
//! The fit holds the value in exact arithmetic, but each step of the code rounds. Moving a coefficient
//! or two by a few last places makes up for that.

use crate::approximation::{Approximation, Piece, Polynomial, Problem};
use crate::expr::Expr;
use crate::format::Format;
use crate::prove::{Prover, parity};
use crate::real::Exact;
use crate::routine::Routine;
use crate::{Error, Result};

/// How many last places a coefficient may move, and how many of the lowest may.
const REACH: i64 = 4;
const MOVABLE: usize = 4;

/// An argument and its result, both numbers of the format.
type Pair = (Exact, Exact);

/// The first pair at which code for this piece alone gives another result.
fn miss<'a>(piece: &Piece, format: Format, pairs: &'a [Pair]) -> Option<&'a Pair> {
    let routine = Routine::from_pieces(std::slice::from_ref(piece), format, Vec::new()).ok()?;
    pairs.iter().find(|(x, wanted)| {
        let Ok(argument) = routine.argument(&x.to_string()) else { return false };
        routine.run(argument).ok().and_then(|results| results[0].to_exact()).as_ref()
            != Some(wanted)
    })
}

/// The piece with the numerator's coefficients moved by these last places, each given with its index.
fn moved(piece: &Piece, format: Format, moves: &[(usize, i64)]) -> Option<Piece> {
    let mut coefficients = piece.numerator.coefficients().to_vec();
    for &(index, places) in moves {
        let coefficient = &mut coefficients[index];
        *coefficient =
            format.round(&(&*coefficient + format.ulp(coefficient) * Exact::from(places)))?;
    }
    let numerator = Polynomial::new(piece.numerator.powers().to_vec(), coefficients).ok()?;
    Some(Piece { numerator, ..piece.clone() })
}

/// The nearest piece that misses no pair.
fn mended(piece: &Piece, format: Format, pairs: &[Pair], fixed: &[u32]) -> Option<Piece> {
    let terms = piece.numerator.terms().enumerate();
    let movable = terms.filter(|(_, (power, value))| !fixed.contains(power) && !value.is_zero());
    let steps = |(index, _)| (-REACH..=REACH).map(move |places| (index, places));
    let singles: Vec<(usize, i64)> = movable.take(MOVABLE).flat_map(steps).collect();
    let both = singles
        .iter()
        .flat_map(|&a| singles.iter().filter(move |b| b.0 >= a.0).map(move |&b| [a, b]));
    let mut moves: Vec<[(usize, i64); 2]> = both.collect();
    moves.sort_by_key(|[a, b]| a.1.abs() + b.1.abs());
    moves
        .iter()
        .filter_map(|moves| moved(piece, format, moves))
        .find(|piece| miss(piece, format, pairs).is_none())
}

/// Makes the code of a fit with a format right at each of `points` that is a number of the format.
/// The numerator's `fixed` powers stay as they are.
pub(super) fn as_run(
    mut fit: Approximation,
    points: &[Expr],
    fixed: &[u32],
) -> Result<Approximation> {
    let Some(format) = fit.format.filter(|_| fit.combination().is_none()) else { return Ok(fit) };
    let pair = |point: &Expr| {
        let x = point.to_exact().filter(|x| format.contains(x))?;
        let value = fit.problem.function.value_at(&x, 512);
        Some((
            x,
            format.round(&if value.contains_zero() {
                Exact::ZERO
            } else {
                value.mid().to_exact()
            })?,
        ))
    };
    let mut pairs: Vec<Pair> = points.iter().filter_map(pair).collect();
    for (index, piece) in fit.pieces.iter_mut().enumerate().rev() {
        let start = piece.interval.start().value(128).mid().to_exact();
        let own: Vec<Pair> = pairs.extract_if(.., |(x, _)| index == 0 || *x >= start).collect();
        let Some((x, wanted)) = miss(piece, format, &own) else { continue };
        *piece = mended(piece, format, &own, fixed).ok_or_else(|| {
            Error::unmet(format!("no coefficients in {format} were found whose code gives exactly {wanted} at x = {x}"))
                .with_help(format!("measure x from that point with --center={x}, or use `hastings build --exact`"))
        })?;
        let problem = Problem { interval: piece.interval.clone(), ..fit.problem.clone() };
        let (numerator, denominator) = (&piece.numerator, piece.denominator.as_ref());
        piece.error = Prover::new(&problem, &piece.center, parity(numerator, denominator))?
            .largest_error(numerator, denominator)?;
    }
    fit.error = Approximation::new(fit.problem.clone(), fit.pieces.clone()).error;
    fit.best_possible = fit.best_possible.map(|bound| bound.min(fit.error.lower.clone()));
    Ok(fit)
}
