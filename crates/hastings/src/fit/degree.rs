//! The least degree that meets a limit on the error.

use super::basis::Basis;
use super::cause::Cause;
use super::rounding::{extents, sensitivity};
use super::space::Ladder;
use super::{Center, Request, Shape, piece, pieces};
use crate::approximation::{Approximation, Polynomial};
use crate::expr::Parity;
use crate::format::Format;
use crate::prove::{MARGIN, MOST_ACCURACY, Residual};
use crate::real::{Exact, Real, Rounding};
use crate::watch::Stage;
use crate::{Error, Result};

/// Past this degree fits take long enough that it pays to ask first whether any degree will do.
const MODEST: u32 = 24;
/// How many more terms are tried when rounding the coefficients spoils the least degree.
const SPARE_TERMS: u32 = 5;
/// Placing the break points takes many fits of each degree, so the search stops sooner.
const HIGHEST_IN_PIECES: u32 = 100;

fn bits(value: &Exact) -> f64 {
    Real::from_exact(value, 64).mag().log2().max(-1e6)
}

struct Search<'a> {
    request: &'a Request,
    limit: &'a Exact,
    /// The degree of the first shape, and the step to the next.
    first: u32,
    step: u32,
}

pub(super) fn least(request: &Request, limit: &Exact) -> Result<Approximation> {
    let (first, step) = match request.parity {
        Some(parity) => (u32::from(parity == Parity::Odd), 2),
        None => (0, 1),
    };
    let search = Search { request, limit, first, step };
    let _stage = Stage::begin("trying degrees");
    if request.pieces == 1
        && request.problem.function.is_in_parts()
        && let Some(jump @ Cause::Jump { .. }) = Cause::of(&request.problem, limit)
    {
        return Err(search.hindered(&format!("no degree reaches {limit}"), &jump));
    }
    let (terms, fit) = search.bracket()?;
    if request.format.is_none() && request.digits.is_none() {
        return Ok(fit);
    }
    let mut nearest: Option<Approximation> = None;
    for terms in terms..=(terms + SPARE_TERMS).min(search.last()) {
        let fit = pieces::fit(request, &search.shape(terms))?;
        if fit.error.upper <= *limit {
            return Ok(fit);
        }
        nearest = nearest.filter(|nearest| nearest.error.upper <= fit.error.upper).or(Some(fit));
    }
    let nearest = nearest.unwrap_or(fit);
    let message = format!(
        "rounded coefficients do not reach {limit}: the best is {:.3}, at degree {}",
        nearest.error,
        nearest.polynomial().degree()
    );
    Err(match Cause::of(&request.problem, limit) {
        Some(cause) if nearest.polynomial().degree() > MODEST / 2 => {
            search.hindered(&message, &cause)
        }
        _ => Error::unmet(message).with_help(cure_for_rounding(request)),
    })
}

/// What to do if real coefficients meet a limit and rounded ones do not.
pub(super) fn cure_for_rounding(request: &Request) -> String {
    let or_centre = match request.center == Center::At(Exact::ZERO)
        && !request.problem.interval.is_symmetric()
    {
        true => ", or centre the variable with --center",
        false => "",
    };
    match request.format {
        Some(format @ Format::Fixed(_)) => format!(
            "{format} gives x, every coefficient and the result the same step. Use `hastings build --in TYPE --out TYPE`, which scales each step by itself"
        ),
        Some(_) => format!("take a wider format{or_centre}, or use `hastings build`"),
        None => format!("allow more digits{or_centre}"),
    }
}

impl Search<'_> {
    fn shape(&self, terms: u32) -> Shape {
        Shape::Degree(self.first + self.step * terms)
    }

    fn highest(&self) -> u32 {
        if self.request.pieces > 1 { HIGHEST_IN_PIECES } else { Polynomial::HIGHEST_POWER }
    }

    fn last(&self) -> u32 {
        (self.highest() - self.first) / self.step
    }

    fn hindered(&self, failure: &str, cause: &Cause) -> Error {
        Error::unmet(format!("{failure}: {} {}", self.request.problem.function, cause.reason()))
            .with_help(cause.cure())
    }

    /// Refuses to go to higher degrees in a format whose code could only give noise, because the terms
    /// of this fit already cancel by more bits than the format has.
    fn check_cancellation(&self, fit: &Approximation) -> Result<()> {
        let Some(format) = self.request.format.filter(|_| self.request.pieces == 1) else {
            return Ok(());
        };
        let mut prover =
            piece::prover(self.request, &self.shape(1), &self.request.problem.interval)?;
        let (target, cover) = prover.cover(32, 0)?;
        let size = sensitivity(&target.reduce(&fit.polynomial().to_dense())?, &extents(cover));
        let noise = size * Real::from_exact(&format.ulp(&Exact::ONE), 64).mag();
        if noise <= cover.scale.scaled(8).max(Real::from_exact(self.limit, 64).mag()) {
            return Ok(());
        }
        let message = format!("no polynomial in {format} reaches {}", self.limit);
        Err(match Cause::of(&self.request.problem, self.limit) {
            Some(cause) => self.hindered(&message, &cause),
            None => {
                let degree = fit.polynomial().degree();
                Error::unmet(format!("{message}: degree {degree} is too low, and its terms already cancel by more digits than {format} has"))
                    .with_help(cure_for_rounding(self.request))
            }
        })
    }

    fn out_of_reach(&self, evidence: &str) -> Error {
        let (highest, limit) = (self.highest(), self.limit);
        let message = format!("no degree up to the limit of {highest} reaches {limit}");
        let is_cured = |cause: &Cause| self.request.pieces > 1 && matches!(cause, Cause::Kink(_));
        if let Some(cause) =
            Cause::of(&self.request.problem, limit).filter(|cause| !is_cured(cause))
        {
            return self.hindered(&message, &cause);
        }
        Error::unmet(format!("{message}: {evidence}")).with_help(match self.request.pieces {
            1 => "allow a larger error, or try --rational=auto, --pieces or a shorter interval",
            _ => "allow a larger error or more pieces, or name a --degree",
        })
    }

    fn beyond_the_trend(&self, reached: f64) -> Error {
        let power = reached * std::f64::consts::LOG10_2;
        self.out_of_reach(&format!("the trend of lower degrees ends near 1e{power:.0}"))
    }

    /// Refuses a hopeless search in pieces. Beside a singular point, each doubling of the degree
    /// gains the same few bits.
    fn extrapolate(&self, failed: &[(u32, f64)], goal: f64) -> Result<()> {
        let [.., a, b, c] = failed else { return Ok(()) };
        let doublings = |from: u32, to: u32| libm::log2(f64::from(to + 1) / f64::from(from + 1));
        let [early, late] = [(a, b), (b, c)].map(|(a, b)| (a.1 - b.1) / doublings(a.0, b.0));
        let reached = c.1 - 1.25 * late * doublings(c.0, self.last());
        if early > 0.5 && (0.75..1.25).contains(&(late / early)) && reached > goal + 1.0 {
            return Err(self.beyond_the_trend(reached));
        }
        Ok(())
    }

    /// Gallops up, then closes in, guessing each time that the error falls geometrically.
    fn bracket(&self) -> Result<(u32, Approximation)> {
        let plain = Request { digits: None, format: None, ..self.request.clone() };
        let (goal, mut surveyed) = (bits(self.limit), false);
        let mut failed: Vec<(u32, f64)> = Vec::new();
        let mut passed: Option<(u32, Approximation)> = None;
        // Each point that is held uses up a term.
        let fewest = (self.request.exact.len() as u32).saturating_sub(1);
        let mut terms = 3 + fewest;
        loop {
            let fit = match pieces::fit(&plain, &self.shape(terms)) {
                Err(_) if terms < fewest && passed.is_some() => {
                    failed.push((terms, goal + 64.0));
                    match passed.as_ref().filter(|(high, _)| *high > terms + 1) {
                        Some(_) => terms += 1,
                        None => break,
                    }
                    continue;
                }
                fit => fit?,
            };
            let here = (terms, bits(&fit.error.upper));
            if fit.error.upper <= *self.limit {
                passed = Some((terms, fit));
            } else if terms == self.last()
                || terms > MODEST
                    && passed.is_none()
                    && failed.last().is_some_and(|last| here.1 > last.1 + 1.0)
            {
                return Err(self.out_of_reach(&format!(
                    "degree {} gives {:.3}",
                    fit.polynomial().degree(),
                    fit.error
                )));
            } else {
                if terms > MODEST / 2 && passed.is_none() {
                    self.check_cancellation(&fit)?;
                }
                failed.push(here);
            }
            if self.request.pieces > 1 && passed.is_none() {
                self.extrapolate(&failed, goal)?;
            }
            let guess = |a: (u32, f64), b: (u32, f64)| {
                f64::from(b.0)
                    + (f64::from(b.0) - f64::from(a.0)) * (goal - b.1) / (b.1 - a.1).min(-1e-9)
            };
            terms = match (&passed, &failed[..]) {
                (Some((high, _)), failed) if *high == failed.last().map_or(0, |low| low.0 + 1) => {
                    break;
                }
                (Some((high, _)), []) => high / 2,
                (Some((high, fit)), [.., low]) if fit.error.lower.is_zero() => (low.0 + high) / 2,
                (Some((high, fit)), [.., low]) => {
                    let margin = (high - low.0) / 16;
                    (guess(*low, (*high, bits(&fit.error.upper))).ceil() as u32)
                        .clamp(low.0 + 1 + margin, high - 1 - margin)
                }
                (None, [.., before, last]) => (guess(*before, *last).ceil() as u32)
                    .clamp(last.0 + 1 + last.0 / 16, 2 * last.0 + 1)
                    .min(self.last()),
                (None, _) => 2 * terms + 1,
            };
            if terms > MODEST && passed.is_none() && !std::mem::replace(&mut surveyed, true) {
                self.survey(goal)?;
            }
        }
        passed.ok_or_else(|| self.out_of_reach("the search failed"))
    }

    /// Refuses a hopeless search. The least-squares fit, which bounds the largest error from below,
    /// is cheap to find in `f64` for every degree at once.
    fn survey(&self, goal: f64) -> Result<()> {
        let request = self.request;
        let mut prover =
            piece::prover(request, &self.shape(self.last()), &request.problem.interval)?;
        let (target, cover) = prover.cover(48, 0)?;
        if cover.scale.log2() - goal > f64::from(MOST_ACCURACY - 2 * MARGIN) {
            let message = format!(
                "{} is beyond the limit of about 1e-1200 on errors, beside the function's size",
                self.limit
            );
            return Err(Error::unmet(message).with_help("allow a larger error"));
        } else if request.pieces > 1 {
            return Ok(());
        }
        let odd =
            target.fold.is_some_and(|parity| parity != Parity::of_power(target.factor.degree()));
        let stride = if target.fold.is_some() { 2 } else { 1 };
        let ladder = Ladder {
            lowest: odd.into(),
            stride,
            rungs: Polynomial::HIGHEST_POWER as usize / stride + 1,
        };
        let (basis, residual) = (
            Basis::of_ladder(target, cover, ladder, target.bits),
            Residual::of_polynomial(cover, &[]),
        );
        let mut values: Vec<f64> =
            basis.grid().map(|(patch, t)| residual.cells[patch].at(t)).collect();
        let floor = cover.scale.log2() - 38.0;
        let steps = basis.cancel(&values);
        basis.add_on_grid(&mut values, &steps);
        let (rest, mean) =
            (basis.mean(&values, |value| value * value).sqrt(), basis.mean(&values, f64::abs));
        // The rest r is orthogonal to every polynomial, so any error e has mean(e r) = mean(r²).
        let left = residual.size(rest * (rest / mean).max(1.0));
        if residual.size(rest).log2() > floor && left.log2() > goal {
            let left = Real::from(left).to_exact().to_scientific(2, Rounding::Down);
            return Err(
                self.out_of_reach(&format!("that degree leaves about {left} or more (sampled)"))
            );
        }
        // Below what `f64` can see, go by how fast the error was falling.
        let tail = |from: usize| {
            residual
                .size(steps[from..].iter().fold(rest, |sum, step| libm::hypot(sum, *step)))
                .log2()
        };
        let seen = (0..steps.len()).take_while(|&rung| tail(rung) > floor).last().unwrap_or(0);
        let rate = |from: usize, to: usize| (tail(from) - tail(to)) / (to - from) as f64;
        if seen >= 8 {
            let (early, late) = (rate(seen / 4, seen / 2), rate(seen / 2, seen));
            // An entire function gains about one more bit a degree each time the degree doubles.
            let quickening = if late > early + 0.1 {
                libm::log2(steps.len() as f64 / seen as f64) * stride as f64
            } else {
                0.0
            };
            let reached = tail(seen) - (late + quickening) * 1.05 * (steps.len() - seen) as f64;
            if reached > goal + 8.0 {
                return Err(self.beyond_the_trend(reached));
            }
        }
        Ok(())
    }
}
