//! The rational function with the fewest coefficients that meets a limit on the error.
//!
//! The best types lie near the diagonal, so the search climbs that, and then looks to either side of
//! it for a type with fewer coefficients.

use crate::approximation::Approximation;
use crate::expr::Parity;
use crate::fit::cause::Cause;
use crate::fit::{Request, Shape, piece, pieces};
use crate::real::Exact;
use crate::watch::Stage;
use crate::{Error, Result};

/// The highest degree of the numerator or the denominator that is tried.
const HIGHEST: u32 = 24;
/// How many more terms are tried when rounding the coefficients spoils the least type.
const SPARE_TERMS: u32 = 3;
/// With more terms than this, types further from the diagonal are slow to fit and seldom better.
const MODEST: u32 = 12;

struct Search<'a> {
    request: &'a Request,
    limit: &'a Exact,
    stage: Stage<'a>,
    /// The types that have failed.
    missed: Vec<(u32, u32)>,
    /// The fit that came nearest without meeting the limit.
    nearest: Option<Approximation>,
}

impl Search<'_> {
    fn step(&self) -> u32 {
        if self.request.parity.is_some() { 2 } else { 1 }
    }

    /// The fit with `terms` more coefficients than a constant, `below` of them in the denominator.
    fn meets(&mut self, request: &Request, terms: u32, below: u32) -> Option<Approximation> {
        if self.missed.contains(&(terms, below)) {
            return None;
        }
        self.missed.push((terms, below));
        self.stage.report(self.missed.len() as u64, 0);
        let above = terms.checked_sub(below)? * self.step()
            + u32::from(request.parity == Some(Parity::Odd));
        let shape = if below == 0 {
            Shape::Degree(above)
        } else {
            Shape::Rational(above, below * self.step())
        };
        let fit = pieces::fit(request, &shape).ok()?;
        if fit.error.upper <= *self.limit {
            self.missed.pop();
            return Some(fit);
        }
        self.nearest = self
            .nearest
            .take()
            .filter(|nearest| nearest.error.upper <= fit.error.upper)
            .or(Some(fit));
        None
    }

    /// A polynomial if that will do, as it needs no division; and else a type near the diagonal.
    fn any_with(&mut self, request: &Request, terms: u32) -> Option<Approximation> {
        let middle = terms / 2;
        let mut types = vec![0];
        for below in
            [middle, middle + 1, middle.saturating_sub(1), middle + 2, middle.saturating_sub(2)]
        {
            types.extend(Some(below).filter(|below| !types.contains(below)));
        }
        types.truncate(if terms > MODEST { 3 } else { 6 });
        types.into_iter().find_map(|below| self.meets(request, terms, below))
    }

    fn refusal(&self, what: &str, help: &str) -> Error {
        let nearest = self.nearest.as_ref().map_or(String::new(), |fit| {
            let below = fit.pieces[0].denominator.as_ref().map_or(0, |below| below.degree());
            format!(
                ": the best is {:.3}, at degrees {}/{below}",
                fit.error,
                fit.polynomial().degree()
            )
        });
        Error::unmet(format!("{what} {}{nearest}", self.limit)).with_help(help)
    }
}

pub(in crate::fit) fn least(request: &Request, limit: &Exact) -> Result<Approximation> {
    // A fault in the problem itself is reported as such, and not as a want of accuracy.
    let mut prover = piece::prover(request, &Shape::Degree(1), &request.problem.interval)?;
    let (target, _) = prover.cover(32, 0)?;
    request.held_points(target, 64)?;
    let plain = Request { digits: None, format: None, ..request.clone() };
    let mut search = Search {
        request,
        limit,
        stage: Stage::begin("trying degrees"),
        missed: Vec::new(),
        nearest: None,
    };
    let (mut failed, mut terms, last) = (None, 2, 2 * HIGHEST / search.step());
    let mut fit = loop {
        match search.meets(&plain, terms, terms / 2) {
            Some(fit) => break fit,
            None if terms < last => {
                (failed, terms) = (Some(terms), (terms + 2 + terms / 4 * 2).min(last))
            }
            None => {
                let cause = Cause::of(&request.problem, limit)
                    .filter(|cause| matches!(cause, Cause::Range(_) | Cause::Turns(_)));
                let help =
                    cause.map_or("allow a larger error, or use --pieces", |cause| cause.cure());
                return Err(search.refusal(
                    &format!("no rational function up to degrees {HIGHEST}/{HIGHEST} reaches"),
                    help,
                ));
            }
        }
    };
    while let Some(low) = failed.filter(|low| terms > low + 2) {
        let middle = (low + terms) / 4 * 2;
        match search.meets(&plain, middle, middle / 2) {
            Some(found) => (terms, fit) = (middle, found),
            None => failed = Some(middle),
        }
    }
    // A symmetric function gains nothing from some terms, so one failure does not end the descent.
    for fewer in (0..=terms).rev() {
        match search.any_with(&plain, fewer) {
            Some(found) => (terms, fit) = (fewer, found),
            None if terms - fewer >= 2 => break,
            None => {}
        }
    }
    if request.format.is_none() && request.digits.is_none() {
        return Ok(fit);
    }
    (search.nearest, search.missed) = (None, Vec::new());
    (terms..=terms + SPARE_TERMS).find_map(|terms| search.any_with(request, terms)).ok_or_else(
        || {
            search.refusal(
                "rounded coefficients do not reach",
                &crate::fit::degree::cure_for_rounding(request),
            )
        },
    )
}
