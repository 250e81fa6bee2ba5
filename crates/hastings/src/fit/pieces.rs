//! A fit in several pieces.

use rayon::prelude::*;

use super::levelling::Leveller;
use super::{Request, Shape, joins, piece};
use crate::approximation::{Approximation, Method};
use crate::expr::{Expr, Interval};
use crate::format::Format;
use crate::real::{Exact, Real, Rounding};
use crate::watch::Stage;
use crate::{Error, Result};

/// A format with a step above 2 to minus this power of the interval is too coarse to level the errors on.
const FINE: i64 = 20;

#[derive(Clone)]
struct Splitter<'a> {
    request: &'a Request,
    /// The same, without what is slow and does not move the break points.
    plain: Request,
    shape: &'a Shape,
    /// The numbers that a break point may be.
    grid: Option<Format>,
    start: Exact,
    width: Exact,
    /// The error of a short piece goes as its length to this power.
    order: f64,
}

pub(super) fn fit(request: &Request, shape: &Shape) -> Result<Approximation> {
    let interval = &request.problem.interval;
    if request.pieces == 1 {
        return piece::fit(request, shape, interval);
    }
    // A pole is named, once, in terms of the whole interval.
    piece::prover(request, shape, interval)?.cover(32, 0)?;
    let _stage = Stage::begin("placing the break points");
    let worst = |parts: &[Approximation]| parts.iter().map(|part| part.error.upper.clone()).max();
    let at_joins = joins::fit(request, order(request, shape), &|part| levelled(part, shape));
    let parts = match (at_joins, levelled(request, shape)) {
        (Some(at_joins), Ok(level)) if worst(&level) < worst(&at_joins) => level,
        (Some(at_joins), _) => at_joins,
        (None, level) => level?,
    };
    // Any other break points leave some piece at least as long as one of these.
    let best_possible = parts.iter().map(|part| part.best_possible.clone()).min().flatten();
    let mut notes: Vec<String> = Vec::new();
    for note in parts.iter().flat_map(|part| &part.notes) {
        if notes.iter().all(|known| known.get(..20) != note.get(..20)) {
            notes.push(note.replace("--pieces 4 --center", "--center, or more pieces"));
        }
    }
    let pieces = parts.into_iter().flat_map(|part| part.pieces).collect();
    // With a moving centre, only a full set of powers is the same shape on every piece.
    let alike = matches!(request.center, super::Center::At(_))
        || request.fixed.is_empty()
            && request.parity.is_none()
            && !matches!(shape, Shape::Powers(_));
    let whole = Approximation::new(request.problem.clone(), pieces);
    Ok(Approximation {
        method: Some(request.method),
        format: request.format,
        best_possible: best_possible.filter(|_| alike),
        notes,
        ..whole
    })
}

/// The error of a short piece goes as its length to this power.
fn order(request: &Request, shape: &Shape) -> f64 {
    f64::from(match shape {
        Shape::Degree(degree) if request.parity.is_some() => degree / 2 + 1,
        Shape::Degree(degree) => degree + 1,
        Shape::Rational(above, below) => above + below + 1,
        Shape::Powers(powers) => powers.len() as u32,
        Shape::MaxError(_) | Shape::Basis(_) => 1,
    })
}

/// The pieces, with break points that make their errors about equal.
fn levelled(request: &Request, shape: &Shape) -> Result<Vec<Approximation>> {
    let interval = &request.problem.interval;
    if request.pieces == 1 {
        return Ok(vec![piece::fit(request, shape, interval)?]);
    }
    let [start, end] =
        [interval.start(), interval.end()].map(|end| end.value(1100).mid().to_exact());
    let (width, farthest) = (&end - &start, start.abs().max(end.abs()));
    let is_coarse = |format: &Format| format.ulp(&farthest) > width.scaled(-FINE);
    let coarse = request.format.filter(is_coarse);
    let plain = Request { digits: None, format: None, ..request.clone() };
    let splitter = Splitter {
        request,
        plain,
        shape,
        grid: request.format,
        width,
        start,
        order: order(request, shape),
    };
    let Some(format) = coarse else { return splitter.fit_all(request, &splitter.level()?) };
    // On a coarse grid the errors move in steps, which no search for equal errors can follow.
    let mut parts =
        splitter.fit_all(request, &Splitter { grid: None, ..splitter.clone() }.level()?)?;
    if let Some(worst) = parts.iter_mut().max_by_key(|part| part.error.upper.clone()) {
        let interval = &worst.problem.interval;
        if interval.width().mid().to_exact() <= format.ulp(&interval.start().to_decimal(30)) {
            worst.notes.push(format!(
                "the largest error is on {interval}, which is one step of {format} and can be no shorter; fewer pieces may do as well"
            ));
        }
    }
    Ok(parts)
}

impl Splitter<'_> {
    fn level(&self) -> Result<Vec<f64>> {
        let leveller = Leveller {
            errors: &|shares| self.errors(shares),
            count: self.request.pieces as usize,
            order: self.order,
            // Closing in on a join by bisection is slow, and `joins` puts a break there at once.
            is_monotonic: self.request.method == Method::Minimax
                && !self.request.problem.function.is_in_parts(),
        };
        leveller.level()
    }

    /// The break point at a share of the interval, with few digits beside `gap`, the shorter piece next to it.
    fn break_point(&self, share: f64, gap: f64) -> Exact {
        let number = |value: f64| Exact::from_f64(value).unwrap_or_default();
        let (x, fine) = (
            &self.start + &self.width * number(share),
            &self.width * number(gap / (1000.0 * self.order)),
        );
        match self.grid {
            Some(format) => format.round(&x).unwrap_or(x),
            None => x.round_to_multiple(
                &Exact::power_of_ten(fine.log10_floor().unwrap_or(-300)),
                Rounding::Nearest,
            ),
        }
    }

    /// The fits between ascending `shares` of the interval.
    fn fit_all(&self, request: &Request, shares: &[f64]) -> Result<Vec<Approximation>> {
        let whole = &request.problem.interval;
        let place = |i: usize| {
            let gaps = [shares.get(i.wrapping_sub(1)), shares.get(i + 1)]
                .into_iter()
                .flatten()
                .map(|other| (other - shares[i]).abs());
            self.break_point(shares[i], gaps.fold(shares[i].min(1.0 - shares[i]), f64::min))
        };
        let mut places: Vec<Exact> = (0..shares.len()).map(place).collect();
        if let Some(format) = self.grid.filter(|_| shares.len() > 2) {
            // Break points that round to one number are moved apart, first upward and then downward.
            let (last, tiny) = (places.len() - 1, self.width.scaled(-200));
            (places[0], places[last]) = (self.start.clone(), &self.start + &self.width);
            for i in 1..last {
                let next = format.round_in(&(&places[i - 1] + &tiny), Rounding::Up);
                places[i] = next.into_iter().fold(places[i].clone(), Exact::max);
            }
            for i in (1..last).rev() {
                let next = format.round_in(&(&places[i + 1] - &tiny), Rounding::Down);
                places[i] = next.into_iter().fold(places[i].clone(), Exact::min);
            }
        }
        let end = |(share, place): (&f64, Exact)| match share {
            0.0 => whole.start().clone(),
            1.0 => whole.end().clone(),
            _ => place.into(),
        };
        let ends: Vec<Expr> = shares.iter().zip(places).map(end).collect();
        let fit = |i: usize| {
            let interval = Interval::new(ends[i].clone(), ends[i + 1].clone()).map_err(|_| {
                Error::unmet(format!(
                    "{whole} has no room for {} pieces with distinct break points",
                    self.request.pieces
                ))
                .with_help("ask for fewer pieces")
            })?;
            let part = request.on(interval);
            piece::fit(&part, self.shape, &part.problem.interval)
        };
        (0..shares.len() - 1).into_par_iter().map(fit).collect::<Vec<_>>().into_iter().collect()
    }

    /// The binary logarithm of each piece's error. Those too small to be seen count as equal.
    fn errors(&self, shares: &[f64]) -> Result<Vec<f64>> {
        let size =
            |part: &Approximation| Real::from_exact(&part.error.lower, 64).mag().log2().max(-1e5);
        Ok(self.fit_all(&self.plain, shares)?.iter().map(size).collect())
    }
}
