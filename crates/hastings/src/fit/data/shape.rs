//! One piece of a fit, from a request to the digits printed.

use super::job::{Job, exact};
use super::points::{Scan, View};
use super::subject::Subject;
use super::swing::{self, Swing};
use crate::approximation::{Method, Piece};
use crate::expr::{Interval, Parity};
use crate::fit::machine::terms::{Term, polynomials, terms_of};
use crate::fit::rounding::{Rounder, to_digits};
use crate::fit::{Center, Request, Shape, machine, piece, powers_up_to};
use crate::real::{Exact, Mag, Real};
use crate::{Error, Result};

pub(super) const HIGHEST_DEGREE: u32 = 50;
const HIGHEST_RATIONAL_DEGREE: u32 = 12;

pub(super) struct Part {
    pub piece: Piece,
    /// Its error at each point, in the table's own units.
    pub scan: Scan,
    pub swing: Option<Swing>,
    /// False if it is close to having a pole, or may not be the best.
    pub is_settled: bool,
    pub notes: Vec<String>,
}

/// The terms, starting from 0 or 0/1, and which of them are free.
fn terms(request: &Request, shape: &Shape) -> Result<(Vec<Term>, Vec<bool>)> {
    let fixed = request.fixed_terms();
    let (mut terms, mut is_free) = (Vec::new(), Vec::new());
    for power in request.listed(shape) {
        let value = fixed.iter().find(|term| term.power == power).map(|term| term.value.clone());
        is_free.push(value.is_none());
        terms.push(Term {
            power,
            in_denominator: false,
            ideal: value.unwrap_or_default(),
            format: None,
        });
    }
    let mut highest = HIGHEST_DEGREE;
    if let Shape::Rational(_, below @ 1..) = shape {
        highest = HIGHEST_RATIONAL_DEGREE;
        for power in powers_up_to(*below, request.parity.map(|_| Parity::Even)) {
            // A fixed value has a meaning only once the scale is settled.
            is_free.push(power > 0 || fixed.iter().all(|term| term.value.is_zero()));
            terms.push(Term {
                power,
                in_denominator: true,
                ideal: u32::from(power == 0).into(),
                format: None,
            });
        }
    }
    if terms.iter().any(|term| term.power > highest) {
        return Err(Error::limit(format!("for a table, the limit on this degree is {highest}"))
            .with_help("use a lower degree, on part of the table with --on A:B if need be"));
    }
    Ok((terms, is_free))
}

/// Whether the numerator and the denominator can be scaled together.
fn scales(terms: &[Term], is_free: &[bool]) -> bool {
    terms.iter().zip(is_free).any(|(term, free)| *free && term.in_denominator && term.power == 0)
}

/// How many rows it takes to settle the coefficients.
pub(super) fn unknowns(request: &Request, shape: &Shape) -> Result<usize> {
    let (terms, is_free) = terms(request, shape)?;
    Ok(is_free.iter().filter(|free| **free).count() - usize::from(scales(&terms, &is_free)))
}

fn view<'a>(
    request: &Request,
    subject: Subject<'a>,
    terms: &[Term],
    interval: &Interval,
) -> View<'a> {
    let center = match &request.center {
        Center::At(center) => center.clone(),
        Center::Middle => piece::middle(interval),
    };
    let degree = terms.iter().map(|term| term.power).max().unwrap_or(0);
    View::new(subject.points, subject.is_relative(), center, degree)
}

/// The least largest error of a shape, before its coefficients are rounded.
pub(super) fn level(request: &Request, subject: Subject, shape: &Shape) -> Result<f64> {
    let (terms, is_free) = terms(request, shape)?;
    let [[low, _], [high, _]] =
        [0, subject.points.all.len() - 1].map(|end| subject.points.exact(end));
    let interval = Interval::between(low, high)?;
    let view = view(request, subject, &terms, &interval);
    let mut job = Job::new(&view, &interval, terms, is_free);
    job.minimax(f64::INFINITY);
    let level = job.level(&job.coefficients);
    Ok(if level < view.noise() { 0.0 } else { level.to_f64() })
}

/// The piece on `interval`, unless it is found on the way that its error must pass `limit`.
pub(super) fn part(
    request: &Request,
    subject: Subject,
    shape: &Shape,
    interval: &Interval,
    limit: f64,
) -> Result<Option<Part>> {
    let ((terms, is_free), unknowns) = (terms(request, shape)?, unknowns(request, shape)?);
    let (scales, mut notes) = (scales(&terms, &is_free), Vec::new());
    let distinct = subject.points.distinct().take(unknowns + 1).count();
    if distinct < unknowns {
        return Err(Error::bad_input(format!(
            "{distinct} different values of x cannot settle {unknowns} coefficients"
        ))
        .with_help("use a lower degree, or more points"));
    } else if distinct == unknowns {
        let subject = if request.pieces > 1 { "a piece has" } else { "there are" };
        notes.push(format!("{subject} as many coefficients as points, so the error says nothing of the fit between them"));
    }
    let view = view(request, subject, &terms, interval);
    let mut job = Job::new(&view, interval, terms, is_free);
    let mut doubt = None;
    if request.method == Method::LeastSquares {
        job.least_squares();
    } else if job.minimax(limit) {
        job.drop_common_factors();
        doubt = job.doubt();
    } else {
        return Ok(None);
    }
    let coefficients = printed(request, &mut job, scales, &mut notes)?;
    let (mut scan, lens) = (job.scan(&coefficients), &subject.data.lens);
    let (numerator, denominator) = polynomials(&job.terms, &coefficients);
    let error = view
        .bound(&scan, &numerator, denominator.as_ref())
        .filter(|_| !job.has_pole(&coefficients));
    let error = error.ok_or_else(|| {
        Error::unmet("with these digits the fit has a pole, or overflows, among the points")
            .with_help("take lower degrees or more digits, or centre the variable with --center")
    })?;
    let center = view.center.clone();
    let mut piece = Piece { interval: interval.clone(), center, numerator, denominator, error };
    let swing = swing::find(&job, &piece, scan.worst().1);
    if !lens.is_plain() {
        let (errors, bound) = lens.errors(subject.points, &piece, view.bits)?;
        (scan, piece.error) = (Scan::of(errors), bound);
    }
    let is_settled = doubt.is_none();
    notes.extend(doubt);
    notes.extend(
        cancellation_warning(&job, &piece.error.upper).filter(|_| request.format.is_none()),
    );
    Ok(Some(Part { piece, scan, swing, is_settled, notes }))
}

/// The most that a change of 1 in each coefficient changes the error in the working set.
fn sensitivities(job: &Job) -> Vec<Mag> {
    let mut most = vec![Mag::ZERO; job.terms.len()];
    for node in job.set.values() {
        let gradient = node.linear_error(&job.terms, &job.coefficients).gradient;
        most.iter_mut().zip(gradient).for_each(|(most, slope)| *most = most.max(slope.mag()));
    }
    most
}

/// The coefficients as they are printed: with enough digits, with those asked for, or in the format.
fn printed(
    request: &Request,
    job: &mut Job,
    scales: bool,
    notes: &mut Vec<String>,
) -> Result<Vec<Exact>> {
    let (level, noise) = (job.level(&job.coefficients).mag(), job.view.noise().mag());
    // An exact fit has no error to measure the digits by.
    let level = if level < noise { request.nominal_error(noise.scaled(84 - 8)) } else { level };
    let effects = sensitivities(job);
    let matters = |&at: &usize| {
        job.terms[at].in_denominator && job.coefficients[at].mag() * effects[at] > level.scaled(-24)
    };
    let unit = (0..job.terms.len()).find(matters).filter(|_| scales);
    if let Some(scale) = unit.map(|unit| job.coefficients[unit].clone()) {
        job.coefficients.iter_mut().for_each(|value| *value = &*value / &scale);
    }
    let (rounder, fixed) = (Rounder::new(level, job.terms.len()), request.fixed_terms());
    let round = |(at, effect): (usize, Mag)| {
        let (term, value) = (&job.terms[at], &job.coefficients[at]);
        if !job.is_free[at] {
            return request.round_exact(&term.ideal);
        }
        let plain = rounder.round(&value.to_exact(), effect);
        request.digits.map_or(plain.clone(), |digits| to_digits(value, &plain, digits))
    };
    let mut decimals: Vec<_> = sensitivities(job).into_iter().enumerate().map(round).collect();
    unit.into_iter().for_each(|unit| decimals[unit] = Exact::ONE);
    if request.digits.is_none() && job.has_pole(&decimals) {
        decimals = exact(&job.coefficients);
    }
    let Some(format) = request.format else { return Ok(decimals) };
    let (numerator, denominator) = polynomials(&job.terms, &decimals);
    let fixed: Vec<_> = fixed.iter().map(|term| term.power).collect();
    let terms = terms_of(&numerator, denominator.as_ref(), &fixed, format, notes)?;
    notes.extend(machine::remarks(&terms, format));
    job.imitates = request.method != Method::Minimax;
    machine::search(&terms, &[], job).ok_or_else(|| {
        Error::unmet(format!(
            "no coefficients in {format} were found that keep the denominator away from zero"
        ))
        .with_help("take a wider format, or centre the variable with --center")
    })
}

/// A warning if the terms cancel so much that evaluating them in `f64` would spoil the accuracy.
fn cancellation_warning(job: &Job, error: &Exact) -> Option<String> {
    let size: Mag = sensitivities(job)
        .into_iter()
        .zip(&job.coefficients)
        .map(|(effect, value)| effect * value.mag())
        .sum();
    let cancels = size > job.view.noise().mag().scaled(84 + 6);
    (cancels && size.scaled(-51) > Real::from_exact(error, 64).mag()).then(|| {
        "in f64 these terms cancel, and rounding would add to the error; a centred variable helps: add --center".into()
    })
}
