//! Code for a fit, with the error of the very coefficients that the code holds.

use super::head::{self, figure};
use super::{Language, write};
use crate::approximation::{Approximation, ErrorBound, Known, Measure, Piece, Polynomial, Problem};
use crate::bound;
use crate::format::Format;
use crate::measure::{self, Effort};
use crate::prove::{self, Prover};
use crate::real::{Exact, Rounding};
use crate::routine::{Proved, Routine};
use crate::{Error, Result};

/// The code of a fit, by Horner's rule, as a function called `name`. The head records `command`.
///
/// A fit without a format is rounded to doubles, or for a shader to floats. The error in the head
/// is proved here, for the coefficients as the code has them.
///
/// ```
/// use hastings::approximation::Approximation;
/// use hastings::emit::{self, Language};
///
/// # let saved = r#"{"format_version": 1, "function": "exp(x)", "interval": ["0", "0.1"],
/// #     "error_kind": "absolute", "powers": [0, 1], "coefficients": ["1", "1.05"],
/// #     "error": {"lower": "0", "upper": "1", "at": "0", "known": "sampled"}}"#;
/// let code = emit::fit(&Approximation::from_json(saved)?, Language::C, Some("line"), None)?;
/// assert!(code.contains("double line(double x)"));
/// # Ok::<(), hastings::Error>(())
/// ```
pub fn fit(
    fit: &Approximation,
    language: Language,
    name: Option<&str>,
    command: Option<&str>,
) -> Result<String> {
    let format = fit.format.unwrap_or(language.usual_format());
    let pieces = match fit.format {
        Some(_) => fit.pieces.clone(),
        None => rounded(&fit.pieces, format)?,
    };
    let mut routine =
        Routine::from_fit(&Approximation { pieces, format: Some(format), ..fit.clone() })?;
    routine.about.command = command.map(str::to_owned);
    describe(&mut routine);
    write(&routine, language, name, fit.format.is_some())
}

/// The pieces, with each number the nearest in the format.
pub(crate) fn rounded(pieces: &[Piece], format: Format) -> Result<Vec<Piece>> {
    let nearest = |x: &Exact| {
        format.round(x).ok_or_else(|| {
            let message =
                format!("{} is too large for {format}", x.to_scientific(4, Rounding::Nearest));
            Error::unmet(message).with_help("rescale the variable or the function")
        })
    };
    let polynomial = |exact: &Polynomial| {
        Polynomial::new(
            exact.powers().to_vec(),
            exact.coefficients().iter().map(nearest).collect::<Result<_>>()?,
        )
    };
    let piece = |piece: &Piece| {
        Ok(Piece {
            numerator: polynomial(&piece.numerator)?,
            denominator: piece.denominator.as_ref().map(polynomial).transpose()?,
            ..piece.clone()
        })
    };
    pieces.iter().map(piece).collect()
}

/// Finds the error of a routine that came from a fit, trusting nothing that the fit says of it.
pub(super) fn describe(routine: &mut Routine) {
    let Some(fit) = routine.fit.take() else { return };
    let kind = match &fit.problem.measure {
        Measure::Weighted(weight) => format!("Error weighted by {weight}"),
        Measure::Relative => "Relative error".into(),
        Measure::Absolute => "Absolute error".into(),
    };
    if let Some(points) = fit.points() {
        return describe_tabulated(routine, &fit, &kind, points);
    }
    let format = routine.format();
    let remarks = &mut routine.claims.remarks;
    match largest_error(&fit) {
        Ok(error) => {
            let (size, known) = (figure(&error.upper), error.known);
            remarks.push(format!(
                "{kind} of these {format} coefficients, in exact arithmetic: {size} ({known})."
            ));
            if error.lower > &fit.error.upper * Exact::ratio(101, 100) {
                remarks.push(format!(
                    "That is more than the fit reported; `hastings fit --format {format}` searches for \
                     the best coefficients that {format} holds."
                ));
            }
        }
        Err(error) => {
            remarks.push(format!("{kind} of these coefficients could not be bounded: {error}."))
        }
    }
    routine.claims.proved = whole_error(&fit, routine);
    let Ok(found) = measure::measure(&*routine, &Effort::Quick.into(), &|_, _| {}) else { return };
    // Units in the last place mean little for a fit that takes no care of the function's zeros.
    let (worst, unit) = match fit.problem.measure {
        Measure::Relative => (&found.ulp, " ULP"),
        _ => (&found.absolute, ""),
    };
    routine.claims.remarks.push(match worst.bound() {
        Some(error) => {
            head::measured(&error, unit, found.inputs).replacen(':', ", with rounding:", 1)
        }
        None => format!("WARNING: in {format} the result is not finite at x = {}.", worst.argument),
    });
}

/// The table is not at hand, so the fit's own figure is quoted, and only the rounding is measured.
fn describe_tabulated(routine: &mut Routine, fit: &Approximation, kind: &str, points: usize) {
    routine.claims.remarks.push(format!(
        "{kind} that the fit reported at the {points} points of its table, in exact arithmetic: {} ({}). \
         Nothing is known of it between them.",
        figure(&fit.error.upper),
        fit.error.known
    ));
    let against = fit.table.as_ref().map(|table| table.formula.clone());
    let options = measure::Options { against, ..Effort::Quick.into() };
    let Ok(found) = measure::measure(&*routine, &options, &|_, _| {}) else { return };
    routine.claims.remarks.push(match found.absolute.bound() {
        Some(error) => {
            format!("Rounding moves a result by up to {} ({}).", figure(&error.upper), error.known)
        }
        None => format!("WARNING: the result is not finite at x = {}.", found.absolute.argument),
    });
}

/// A bound on the absolute error of a fit's routine, rounding included.
fn whole_error(fit: &Approximation, routine: &Routine) -> Option<Proved> {
    // The routine takes a centre off in two parts, and must leave nothing of it.
    let format = routine.format();
    let is_exact = |c: &Exact| format.round(c).is_some_and(|part| format.contains(&(c - part)));
    fit.pieces.iter().all(|piece| is_exact(&piece.center)).then_some(())?;
    let rounding = bound::rounding(&routine.program, &routine.about)?;
    let problem = fit.problem.clone().with_measure(Measure::Absolute);
    let error = largest_error(&Approximation { problem, ..fit.clone() }).ok()?;
    let absolute = (error.upper + rounding).round_to_digits(4, Rounding::Up);
    (error.known == Known::Proved).then_some(Proved {
        absolute,
        ulp: None,
        relative: None,
        on: None,
    })
}

fn largest_error(fit: &Approximation) -> Result<ErrorBound> {
    let of_piece = |piece: &Piece| {
        let (numerator, denominator) = (&piece.numerator, piece.denominator.as_ref());
        let problem = Problem { interval: piece.interval.clone(), ..fit.problem.clone() };
        Prover::new(&problem, &piece.center, prove::parity(numerator, denominator))?
            .largest_error(numerator, denominator)
    };
    let first = of_piece(&fit.pieces[0])?;
    fit.pieces[1..].iter().try_fold(first, |worst, piece| Ok(worst.max(&of_piece(piece)?)))
}
