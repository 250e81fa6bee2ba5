//! From a request to the digits printed: the terms, the least degree, and the rounding.

use super::Data;
use super::job::{Job, exact};
use super::points::View;
use crate::approximation::{Approximation, Method, Piece, Tabulated};
use crate::expr::Parity;
use crate::fit::machine::terms::{Term, polynomials, terms_of};
use crate::fit::rounding::{Rounder, to_digits};
use crate::fit::{Center, Request, Shape, machine, piece, powers_up_to};
use crate::real::{Exact, Mag, Real};
use crate::{Error, Result};

const HIGHEST_DEGREE: u32 = 50;
const HIGHEST_RATIONAL_DEGREE: u32 = 12;
/// How many more terms are tried when the method or the rounding spoils the least degree.
const SPARE_TERMS: usize = 5;
/// A drawn error curve has the extremes of this many stretches.
const DRAWN: usize = 1000;

pub(in crate::fit) fn fit(request: &Request, data: &Data) -> Result<Approximation> {
    if !matches!(request.method, Method::Minimax | Method::LeastSquares) {
        let error = Error::bad_input(format!("{} needs a formula, not a table", request.method));
        return Err(error.with_help("use minimax or least-squares"));
    } else if request.pieces > 1 {
        return Err(Error::bad_input("a table cannot be fitted in pieces")
            .with_help("fit each range by itself, with --on A:B"));
    }
    match &request.shape {
        Shape::MaxError(limit) => least_degree(request, data, limit),
        shape => {
            Ok(of_shape(request, data, shape, f64::INFINITY)?.expect("there is no limit to miss"))
        }
    }
}

/// Doubles the terms until minimax meets the limit, and then bisects.
fn least_degree(request: &Request, data: &Data, limit: &Exact) -> Result<Approximation> {
    let distinct = data.points.distinct().count();
    let degrees = powers_up_to(HIGHEST_DEGREE, request.parity);
    let degrees = &degrees[..degrees.len().min(distinct)];
    let plain = Request { method: Method::Minimax, format: None, digits: None, ..request.clone() };
    let attempt =
        |request, at: usize| of_shape(request, data, &Shape::Degree(degrees[at]), limit.to_f64());
    let meets = |fit: &Approximation| fit.error.upper <= *limit;
    let (mut low, mut high, mut found) = (0, degrees.len(), None);
    while low < high {
        let at = if found.is_some() { (low + high) / 2 } else { (2 * low + 1).min(high - 1) };
        match attempt(&plain, at)?.filter(meets) {
            Some(fit) => (high, found) = (at, Some(fit)),
            None => low = at + 1,
        }
    }
    let Some(found) = found else {
        let highest = degrees[degrees.len() - 1];
        return Err(Error::unmet(format!(
            "no degree up to {highest} comes within {limit} of every point"
        ))
        .with_help("allow for the noise in the table: a fit with --degree shows how large it is"));
    };
    if request.method == Method::Minimax && request.format.is_none() && request.digits.is_none() {
        return Ok(found);
    }
    for at in (high..degrees.len()).take(SPARE_TERMS + 1) {
        if let Some(fit) = attempt(request, at)?.filter(meets) {
            return Ok(fit);
        }
    }
    Err(Error::unmet(format!(
        "only minimax with all its digits comes within {limit}, at degree {}",
        degrees[high]
    ))
    .with_help("allow a larger error or more digits, or centre the variable with --center"))
}

/// The terms, starting from 0 or 0/1, and which of them are free.
fn terms(request: &Request, shape: &Shape) -> Result<(Vec<Term>, Vec<bool>)> {
    let fixed = request.fixed_terms();
    let (mut terms, mut is_free) = (Vec::new(), Vec::new());
    for power in piece::listed(request, shape) {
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

/// The fit, unless it is found on the way that its error must pass `limit`.
fn of_shape(
    request: &Request,
    data: &Data,
    shape: &Shape,
    limit: f64,
) -> Result<Option<Approximation>> {
    let (terms, is_free) = terms(request, shape)?;
    let interval = &request.problem.interval;
    let mut notes = data.points.sheet.notes().to_vec();
    let scales = terms
        .iter()
        .zip(&is_free)
        .any(|(term, free)| *free && term.in_denominator && term.power == 0);
    let unknowns = is_free.iter().filter(|free| **free).count() - usize::from(scales);
    let distinct = data.points.distinct().take(unknowns + 1).count();
    if distinct < unknowns {
        return Err(Error::bad_input(format!(
            "{distinct} different values of x cannot settle {unknowns} coefficients"
        ))
        .with_help("use a lower degree, or more points"));
    } else if distinct == unknowns {
        notes.push("there are as many coefficients as points, so the error says nothing of the fit between them".into());
    }
    let center = match &request.center {
        Center::At(center) => center.clone(),
        Center::Middle => piece::middle(interval),
    };
    let degree = terms.iter().map(|term| term.power).max().unwrap_or(0);
    let view = View::new(&data.points, data.relative, center.clone(), degree);
    let mut job = Job::new(&view, interval, terms, is_free);
    if request.method == Method::LeastSquares {
        job.least_squares();
    } else if !job.minimax(limit) {
        return Ok(None);
    }
    let coefficients = printed(request, &mut job, scales, &mut notes)?;
    let scan = job.scan(&coefficients);
    let (numerator, denominator) = polynomials(&job.terms, &coefficients);
    let error = view
        .bound(&scan, &numerator, denominator.as_ref())
        .filter(|_| !job.has_pole(&coefficients));
    let error = error.ok_or_else(|| {
        Error::unmet("with these digits the fit has a pole, or overflows, among the points")
            .with_help("take lower degrees or more digits, or centre the variable with --center")
    })?;
    notes.extend(cancellation_warning(&job, &error.upper).filter(|_| request.format.is_none()));
    let (count, unit) = (scan.errors.len(), error.upper.to_f64().max(f64::MIN_POSITIVE));
    let drawn = scan.extremes(&(0..DRAWN).map(|at| at * count / DRAWN).collect::<Vec<_>>());
    let place = |at: usize| {
        ((view.t(&data.points.all[at]).high + 1.0) / 2.0, (scan.errors[at] / unit).clamp(-1.0, 1.0))
    };
    let piece = Piece { interval: interval.clone(), center, numerator, denominator, error };
    let table = Tabulated::new(count, drawn.into_iter().map(place).collect(), &piece);
    let fit = Approximation::of_table(&request.problem, piece, table);
    Ok(Some(Approximation { method: Some(request.method), format: request.format, notes, ..fit }))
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
