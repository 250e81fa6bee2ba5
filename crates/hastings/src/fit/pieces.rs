//! Break points that make the errors of the pieces equal.

use rayon::prelude::*;

use super::{Request, Shape, piece};
use crate::approximation::{Approximation, Method};
use crate::expr::{Expr, Interval};
use crate::real::{Exact, Real, Rounding};
use crate::{Error, Result};

/// The search stops when the errors are within this ratio, or when it has made this many fits.
const LEVEL: f64 = 1.005;
const MOST_FITS: usize = 12_000;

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
    let parts = splitter.fit_all(request, &splitter.level()?)?;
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

    /// The binary logarithm of each piece's error.
    fn errors(&self, shares: &[f64]) -> Result<Vec<f64>> {
        let size =
            |part: &Approximation| Real::from_exact(&part.error.upper, 64).mag().log2().max(-1e5);
        Ok(self.fit_all(&self.plain, shares)?.iter().map(size).collect())
    }

    fn level(&self) -> Result<Vec<f64>> {
        let count = self.request.pieces as usize;
        let mut shares: Vec<f64> = (0..=count).map(|k| k as f64 / count as f64).collect();
        let mut errors = self.errors(&shares)?;
        let highest = |errors: &[f64]| errors.iter().copied().fold(f64::MIN, f64::max);
        let spread =
            |errors: &[f64]| highest(errors) - errors.iter().copied().fold(f64::MAX, f64::min);
        let mut best = (shares.clone(), errors.clone());
        let mut stride = 1.0;
        for _ in 0..(MOST_FITS / count).min(60) {
            if spread(&errors) <= LEVEL.log2() || stride < 1e-3 {
                break;
            }
            let next = self.equidistribute(&shares, &errors, stride);
            match self.errors(&next) {
                Ok(found) => {
                    stride = if highest(&found) < highest(&errors) {
                        (stride * 1.2f64).min(1.0)
                    } else {
                        stride / 2.0
                    };
                    (shares, errors) = (next, found);
                }
                Err(_) => stride /= 2.0,
            }
            if highest(&errors) < highest(&best.1) {
                best = (shares.clone(), errors.clone());
            }
        }
        let monotonic = self.request.method == Method::Minimax && count <= 24;
        if monotonic
            && spread(&best.1) > 0.03
            && let Some(marched) = self.march(highest(&best.1), spread(&best.1))
        {
            return Ok(
                if self.errors(&marched).is_ok_and(|errors| highest(&errors) < highest(&best.1)) {
                    marched
                } else {
                    best.0
                },
            );
        }
        Ok(best.0)
    }

    /// De Boor's rule: gives each new piece an equal share of the root of the error.
    fn equidistribute(&self, shares: &[f64], errors: &[f64], stride: f64) -> Vec<f64> {
        let top = errors.iter().copied().fold(f64::MIN, f64::max);
        let masses: Vec<f64> = errors
            .iter()
            .map(|error| libm::exp2(((error - top) / self.order).max(-6.0) * stride))
            .collect();
        let each = masses.iter().sum::<f64>() / masses.len() as f64;
        let (mut next, mut piece, mut passed) = (vec![0.0], 0, 0.0);
        for k in 1..masses.len() {
            while piece + 1 < masses.len() && passed + masses[piece] < each * k as f64 {
                (passed, piece) = (passed + masses[piece], piece + 1);
            }
            next.push(
                shares[piece]
                    + (shares[piece + 1] - shares[piece]) * (each * k as f64 - passed)
                        / masses[piece],
            );
        }
        next.push(1.0);
        next
    }

    /// Where errors do not follow the power law, as at a kink: bisects on the level, making each
    /// piece as long as that level allows.
    fn march(&self, highest: f64, spread: f64) -> Option<Vec<f64>> {
        let (mut low, mut high, mut best) = (highest - spread.min(24.0), highest, None);
        while high - low > LEVEL.log2() {
            let level = (low + high) / 2.0;
            let meets = |from: f64, to: f64| {
                self.errors(&[from, to]).is_ok_and(|errors| errors[0] <= level)
            };
            let mut shares = vec![0.0];
            for _ in 1..self.request.pieces {
                let from = shares[shares.len() - 1];
                let (mut near, mut far) = (from, 1.0);
                while far - near > (near - from) * 1e-4 && far - from > 1e-12 {
                    let middle = (near + far) / 2.0;
                    (near, far) = if meets(from, middle) { (middle, far) } else { (near, middle) };
                }
                // A piece that could reach the end leaves room for those still to come.
                shares.push(if far == 1.0 { (from + 1.0) / 2.0 } else { near });
            }
            if meets(shares[shares.len() - 1], 1.0) {
                shares.push(1.0);
                (high, best) = (level, Some(shares));
            } else {
                low = level;
            }
        }
        best
    }
}
