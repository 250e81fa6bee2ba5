//! The simplest shape that comes within a given error of every row, and behaves between them.

use super::pieces::Outcome;
use super::shape::HIGHEST_DEGREE;
use super::subject::Subject;
use crate::approximation::Method;
use crate::fit::{Center, Request, Shape, powers_up_to};
use crate::real::Exact;
use crate::{Error, Result};

/// How many more terms are tried when the method or the rounding spoils the least degree.
const SPARE_TERMS: usize = 5;
/// The limit on the two degrees together of a rational function that nobody asked for.
const RATIONAL_DEGREES: u32 = 12;
/// The counts of cubic pieces that are tried last.
const PIECES: [u32; 9] = [2, 3, 4, 5, 6, 8, 12, 16, 24];

struct Search<'a> {
    request: &'a Request,
    subject: Subject<'a>,
    limit: &'a Exact,
    /// The different values of x.
    rows: usize,
}

pub(super) fn least(request: &Request, subject: Subject, limit: &Exact) -> Result<Outcome> {
    let search = Search { request, subject, limit, rows: subject.points.distinct().count() };
    let fault = match search.polynomial()? {
        Ok(found) => match &found.swing {
            None if request.may_be_rational => {
                let terms = found.fit.polynomial().powers().len();
                return Ok(search.rational(terms).unwrap_or(found));
            }
            None => return Ok(found),
            Some(swing) => format!(
                "degree {} comes within {limit} of every point, but {swing}",
                found.fit.polynomial().degree()
            ),
        },
        Err(unmet) => {
            let mut found = search.rational(search.rows).ok_or_else(|| unmet.clone())?;
            found.fit.notes.insert(0, format!("{unmet}; so this is a rational function"));
            return Ok(found);
        }
    };
    let other = search.rational(search.rows).zip(Some("a rational function"));
    let Some((mut found, shape)) = other.or_else(|| search.in_pieces().zip(Some("in pieces")))
    else {
        return Err(Error::unmet(format!("{fault}; and no other shape was found that does not")).with_help(
            "allow for the rounding and the noise in the table with a larger error, or straighten it with --map-x and --map-y",
        ));
    };
    found.fit.notes.insert(0, format!("{fault}; so this fit is {shape}, and does not swing"));
    Ok(found)
}

impl Search<'_> {
    /// The fit, if it meets the limit. One that cannot be made at all does not.
    fn attempt(&self, request: &Request, shape: &Shape) -> Result<Option<Outcome>> {
        match self.subject.fit(request, shape, self.limit.to_f64()) {
            Err(error) if error.kind() == crate::ErrorKind::Unmet => Ok(None),
            outcome => Ok(outcome?.filter(|found| found.fit.error.upper <= *self.limit)),
        }
    }

    /// Doubles the terms until minimax meets the limit, and then bisects. The inner error says why
    /// no degree does.
    fn polynomial(&self) -> Result<Result<Outcome>> {
        let Self { request, limit, .. } = *self;
        let degrees = powers_up_to(HIGHEST_DEGREE, request.parity);
        let most = 1 + (self.rows - 1) / request.pieces as usize;
        let degrees = &degrees[..degrees.len().min(most)];
        let plain =
            Request { method: Method::Minimax, format: None, digits: None, ..request.clone() };
        let attempt = |request, at: usize| self.attempt(request, &Shape::Degree(degrees[at]));
        let (mut low, mut high, mut found) = (0, degrees.len(), None);
        while low < high {
            let at = if found.is_some() { (low + high) / 2 } else { (2 * low + 1).min(high - 1) };
            match attempt(&plain, at)? {
                Some(fit) => (high, found) = (at, Some(fit)),
                None => low = at + 1,
            }
        }
        let Some(found) = found else {
            let highest = degrees[degrees.len() - 1];
            return Ok(Err(Error::unmet(format!(
                "no degree up to {highest} comes within {limit} of every point"
            ))
            .with_help(
                "allow for the noise in the table: a fit with --degree shows how large it is",
            )));
        };
        let is_plain = request.method == Method::Minimax
            && request.format.is_none()
            && request.digits.is_none();
        if is_plain || found.swing.is_some() {
            return Ok(Ok(found));
        }
        for at in (high..degrees.len()).take(SPARE_TERMS + 1) {
            if let Some(fit) = attempt(request, at)? {
                return Ok(Ok(fit));
            }
        }
        Ok(Err(Error::unmet(format!(
            "only minimax with all its digits comes within {limit}, at degree {}",
            degrees[high]
        ))
        .with_help("allow a larger error or more digits, or centre the variable with --center")))
    }

    fn behaving(&self, request: &Request, shape: &Shape) -> Option<Outcome> {
        self.attempt(request, shape).ok()?.filter(|found| found.swing.is_none() && found.is_settled)
    }

    /// The rational function with the fewest coefficients, if that is fewer than `terms`. Its
    /// degrees differ by at most one.
    fn rational(&self, terms: usize) -> Option<Outcome> {
        // A fixed coefficient has another meaning in a numerator.
        let is_allowed = self
            .request
            .fixed
            .iter()
            .all(|(_, value)| value.to_exact().is_some_and(|value| value.is_zero()));
        let totals = (2..=RATIONAL_DEGREES).filter(|total| {
            is_allowed && self.request.pieces == 1 && (*total as usize) + 1 < terms
        });
        let types = |total: u32| {
            [(total.div_ceil(2), total / 2), (total / 2, total.div_ceil(2))]
                .into_iter()
                .take(1 + total as usize % 2)
        };
        totals
            .flat_map(types)
            .find_map(|(above, below)| self.behaving(self.request, &Shape::Rational(above, below)))
    }

    /// The fewest cubic pieces, so long as they have fewer coefficients than there are rows.
    fn in_pieces(&self) -> Option<Outcome> {
        let is_allowed = self.request.pieces == 1
            && self.request.fixed.is_empty()
            && self.request.parity.is_none();
        let counts =
            PIECES.into_iter().filter(|count| is_allowed && 4 * (*count as usize) < self.rows);
        let request = |pieces| Request { pieces, center: Center::Middle, ..self.request.clone() };
        counts.map(request).find_map(|request| self.behaving(&request, &Shape::Degree(3)))
    }
}
