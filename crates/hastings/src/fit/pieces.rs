//! A fit in several pieces.

use rayon::prelude::*;

use super::levelling::Leveller;
use super::{Request, Shape, piece};
use crate::approximation::{Approximation, Method};
use crate::expr::{Expr, Interval};
use crate::real::{Exact, Real, Rounding};
use crate::{Error, Result};

struct Splitter<'a> {
    request: &'a Request,
    /// The same, without what is slow and does not move the break points.
    plain: Request,
    shape: &'a Shape,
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
    let [start, end] =
        [interval.start(), interval.end()].map(|end| end.value(1100).mid().to_exact());
    let order = match shape {
        Shape::Degree(degree) if request.parity.is_some() => degree / 2 + 1,
        Shape::Degree(degree) => degree + 1,
        Shape::Rational(above, below) => above + below + 1,
        Shape::Powers(powers) => powers.len() as u32,
        Shape::MaxError(_) => 1,
    };
    // A pole is named, once, in terms of the whole interval.
    piece::prover(request, shape, interval)?.cover(32, 0)?;
    let plain = Request { digits: None, format: None, ..request.clone() };
    let splitter =
        Splitter { request, plain, shape, width: end - &start, start, order: order.into() };
    let leveller = Leveller {
        errors: &|shares| splitter.errors(shares),
        count: request.pieces as usize,
        order: splitter.order,
        is_monotonic: request.method == Method::Minimax,
    };
    let parts = splitter.fit_all(request, &leveller.level()?)?;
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

impl Splitter<'_> {
    /// The break point at a share of the interval, with few digits beside `gap`, the shorter piece next to it.
    fn break_point(&self, share: f64, gap: f64) -> Expr {
        let number = |value: f64| Exact::from_f64(value).unwrap_or_default();
        let (x, fine) = (
            &self.start + &self.width * number(share),
            &self.width * number(gap / (1000.0 * self.order)),
        );
        let x = match self.request.format {
            Some(format) => format.round(&x).unwrap_or(x),
            None => x.round_to_multiple(
                &Exact::power_of_ten(fine.log10_floor().unwrap_or(-300)),
                Rounding::Nearest,
            ),
        };
        x.into()
    }

    /// The fits between ascending `shares` of the interval.
    fn fit_all(&self, request: &Request, shares: &[f64]) -> Result<Vec<Approximation>> {
        let whole = &request.problem.interval;
        let end = |i: usize| match shares[i] {
            0.0 => whole.start().clone(),
            1.0 => whole.end().clone(),
            share => {
                let gaps = [shares.get(i.wrapping_sub(1)), shares.get(i + 1)]
                    .into_iter()
                    .flatten()
                    .map(|other| (other - share).abs());
                self.break_point(share, gaps.fold(share.min(1.0 - share), f64::min))
            }
        };
        let fit = |i: usize| {
            let interval = Interval::new(end(i), end(i + 1)).map_err(|_| {
                Error::unmet(format!(
                    "{whole} has no room for {} pieces with distinct break points",
                    self.request.pieces
                ))
                .with_help("ask for fewer pieces")
            })?;
            piece::fit(request, self.shape, &interval)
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
