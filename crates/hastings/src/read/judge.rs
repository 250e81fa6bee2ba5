//! The error of a formula or a function as it is written: in exact arithmetic, and as it runs.

use std::fmt;

use serde::Serialize;

use super::Code;
use super::exact::{self, Inexact, Real, Stretch, joined};
use crate::approximation::{
    Accuracy, Approximation, ErrorBound, Known, Measure, Piece, Polynomial, Problem,
};
use crate::bound::{Goal, Proof, Prover, Truth};
use crate::expr::{Expr, Interval, Operator};
use crate::measure::{self, Effort, Options, Worst};
use crate::real::{Dense, Exact, Rounding};
use crate::routine::{Op, Program, Routine};
use crate::{Error, Result, bound, fit, prove};

/// The digits shown of a coefficient such as 1/6, whose own never end.
const DIGITS: u32 = 40;
/// The best possible error is sought only for so many coefficients.
const MOST_TERMS: usize = 24;
/// A bound is given only if it is within so many bits of the largest error seen.
const LOOSEST: i64 = 2;

/// A largest error, which may be infinite.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub(crate) enum Figure {
    Finite(ErrorBound),
    Infinite(Worst),
}

impl Figure {
    fn of(worst: Worst) -> Self {
        worst.bound().map_or(Self::Infinite(worst), Self::Finite)
    }

    pub fn finite(self) -> Option<ErrorBound> {
        if let Self::Finite(error) = self { Some(error) } else { None }
    }

    pub fn exceeds(&self, limit: &Exact) -> bool {
        !matches!(self, Self::Finite(error) if error.upper <= *limit)
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(error) if error.upper.is_zero() => write!(f, "{error}"),
            Self::Finite(error) => {
                let at = error.at.round_to_digits(9, Rounding::Nearest);
                write!(f, "{error}, largest near x = {at}")
            }
            Self::Infinite(worst) => {
                write!(f, "infinite: x = {} gives {}", worst.argument, worst.result)
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub problem: Problem,
    /// The coefficients, if the code is one polynomial or rational function on each of some pieces.
    pub fit: Option<Approximation>,
    /// In exact arithmetic, if the code has a meaning there.
    pub exact: Option<ErrorBound>,
    /// With rounding, if the code has types.
    pub as_run: Option<Figure>,
    /// The same in units in the last place.
    pub ulps: Option<Figure>,
    pub notes: Vec<String>,
}

impl From<Approximation> for Verdict {
    fn from(fit: Approximation) -> Self {
        let (problem, exact, notes) =
            (fit.problem.clone(), Some(fit.error.clone()), fit.notes.clone());
        Self { problem, fit: Some(fit), exact, as_run: None, ulps: None, notes }
    }
}

impl Verdict {
    /// The error in exact arithmetic, or for want of that the error as run.
    pub fn error(&self) -> Option<Figure> {
        self.exact.clone().map(Figure::Finite).or_else(|| self.as_run.clone())
    }
}

/// Proves the error of a formula.
pub(crate) fn judge_formula(formula: &Expr, problem: &Problem) -> Result<Verdict> {
    let value = match formula.as_fraction() {
        Some((above, below)) => Real::Fraction(above, Dense::one())
            .combine(Operator::Div, &Real::Fraction(below, Dense::one())),
        None => None,
    };
    let value = value.unwrap_or_else(|| Real::Formula(formula.clone()));
    let (exact, fit) =
        exactly(&[Stretch { ends: bound::ends(&problem.interval), value }], problem)?;
    let notes = fit.as_ref().map(|fit| fit.notes.clone()).unwrap_or_default();
    Ok(Verdict {
        problem: problem.clone(),
        fit,
        exact: Some(exact),
        as_run: None,
        ulps: None,
        notes,
    })
}

/// Finds the errors of a function. A bound that leaves `limit` in doubt is sharpened toward it.
pub(crate) fn judge(
    code: &Code,
    problem: &Problem,
    effort: Effort,
    limit: Option<&Accuracy>,
) -> Result<Verdict> {
    let mut verdict = errors(code, problem, effort).map_err(|error| {
        match code.unread.iter().any(|line| error.to_string().contains(line)) {
            true => error
                .with_help("paste what that line needs, or narrow --on so that it is not reached"),
            false => error,
        }
    })?;
    prove_as_run(&code.poisoned, &mut verdict, None);
    let tested = if let Some(Accuracy::Ulps(_)) = limit { &verdict.ulps } else { &verdict.as_run };
    if let (Some(limit), Some(Figure::Finite(error))) = (limit, tested)
        && (&error.lower..&error.upper).contains(&limit.size())
    {
        prove_as_run(&code.poisoned, &mut verdict, Some(limit));
    }
    Ok(verdict)
}

fn errors(code: &Code, problem: &Problem, effort: Effort) -> Result<Verdict> {
    if code.program.arity() > 1 {
        return Err(Error::bad_input(format!(
            "`{}` takes two arguments, and a formula has one",
            code.name
        ))
        .with_help("add a function that fixes one of them, and name it with --function"));
    }
    let mut notes: Vec<String> =
        code.assumptions.iter().map(|what| format!("assumed: {what}")).collect();
    notes.extend(
        code.unread
            .iter()
            .map(|line| format!("not read, and not seen to be reached on this interval: {line}")),
    );
    if code.program.results().len() > 1 {
        notes.push(format!("`{}` has two results, and the first is checked", code.name));
    }
    let runs = code.has_types && !matches!(problem.measure, Measure::Weighted(_));
    let stretches = match code.program.result_type().is_float() {
        true => exact::stretches(&code.guarded, bound::ends(&problem.interval)),
        false => Err(Inexact::Because("it computes with integers")),
    };
    let found = match stretches {
        Ok(stretches) => {
            exactly(&stretches, problem).map_err(|error| (error.to_string(), Some(error)))
        }
        Err(Inexact::Exit(message, x)) if !runs || code.unread.contains(&message) => {
            return Err(undefined(&message, &x.round_to_digits(9, Rounding::Nearest)));
        }
        Err(Inexact::Exit(message, _)) => {
            Err((format!("without rounding it has no result ({message})"), None))
        }
        Err(Inexact::Because(reason)) => Err((reason.into(), None)),
        Err(Inexact::Cut(_)) => unreachable!("every cut is made"),
    };
    let (exact, fit) = match found {
        Ok((exact, fit)) => (Some(exact), fit),
        Err((_, Some(error))) if !runs => return Err(error),
        Err((reason, _)) if !runs => {
            let help = if code.has_types {
                "leave out --weight"
            } else {
                "paste the whole function, with its types"
            };
            return Err(Error::bad_input(format!(
                "the code has no error in exact arithmetic: {reason}"
            ))
            .with_help(help));
        }
        Err((reason, _)) => {
            notes.push(format!("the error is given only as the code runs, since {reason}"));
            (None, None)
        }
    };
    notes.extend(fit.iter().flat_map(|fit| fit.notes.clone()));
    let mut verdict =
        Verdict { problem: problem.clone(), fit, exact, as_run: None, ulps: None, notes };
    if runs {
        as_run(&code.routine(true)?, effort, &mut verdict)?;
    }
    Ok(verdict)
}

fn undefined(message: &str, x: &dyn fmt::Display) -> Error {
    Error::bad_input(format!("{message}, at x = {x}"))
        .with_help("the code has no result there: mend it, or narrow --on")
}

fn as_run(routine: &Routine, effort: Effort, verdict: &mut Verdict) -> Result<()> {
    let Problem { function, interval, measure: kind } = &verdict.problem;
    let options =
        Options { against: Some(function.clone()), on: Some(interval.clone()), ..effort.into() };
    let found = measure::measure(routine, &options, &|_, _| {});
    if found.as_ref().map_or(!routine.program.exits().is_empty(), |found| found.error_exits > 0)
        && let Some(error) = first_exit(routine, interval, found.is_ok())
    {
        return Err(error);
    }
    let found = found?;
    let worst = if *kind == Measure::Relative { found.relative } else { found.absolute };
    (verdict.as_run, verdict.ulps) = (Some(Figure::of(worst)), Some(Figure::of(found.ulp)));
    let is_call = |op: Op| if let Op::Call(call) = op { Some(call.name()) } else { None };
    if let Some(name) = routine.program.steps().iter().find_map(|step| is_call(step.op)) {
        verdict.notes.push(format!(
            "the error as run is for our own `{name}`: your library's last bits may differ"
        ));
    }
    Ok(())
}

/// Puts proved bounds in the place of sampled errors, where the prover reaches and is sharp.
fn prove_as_run(program: &Program, verdict: &mut Verdict, limit: Option<&Accuracy>) {
    let ty = program.argument_type();
    let Some(Figure::Finite(seen)) = &verdict.as_run else { return };
    let calls = program.steps().iter().any(|step| matches!(step.op, Op::Call(_)));
    if seen.known == Known::Exhaustive
        || seen.upper.is_zero()
        || calls
        || !ty.is_float()
        || ty != program.result_type()
    {
        return;
    }
    let is_relative = verdict.problem.measure == Measure::Relative;
    let accuracy =
        if is_relative { Accuracy::Relative } else { Accuracy::Absolute }(seen.upper.clone());
    let digits = ty.fraction_bits() + 1;
    let truth =
        Truth::new(&verdict.problem.function, digits + 11, -ty.bias() - i64::from(digits) - 11);
    let range = bound::floats(&verdict.problem.interval, ty, bound::OUTWARD);
    let goal = limit.map_or_else(|| Goal::near(accuracy), |limit| Goal::within(limit.clone()));
    let Ok(Proof { proved, .. }) = Prover::new(&truth, ty, range).prove(program, &goal) else {
        return;
    };
    let bounds = [if is_relative { proved.relative } else { Some(proved.absolute) }, proved.ulp];
    for (figure, bound) in [&mut verdict.as_run, &mut verdict.ulps].into_iter().zip(bounds) {
        if let (Some(Figure::Finite(error)), Some(bound)) = (figure, bound)
            && error.lower <= bound
            && bound <= error.upper.scaled(if error.known == Known::Proved { 0 } else { LOOSEST })
        {
            *error = ErrorBound::new(&error.lower, &bound, error.at.clone(), Known::Proved);
        }
    }
}

/// The refusal for an argument at which the code has no result. One is known to exist if `is_sure`.
fn first_exit(routine: &Routine, interval: &Interval, is_sure: bool) -> Option<Error> {
    const TRIES: i64 = 4096;
    let [low, high] = bound::ends(interval);
    let port = routine.argument_port();
    let exit = (0..=TRIES).find_map(|at| {
        let bits = port.encode(&(&low + (&high - &low) * Exact::ratio(at, TRIES)))?;
        routine.program.run(bits).err().map(|message| undefined(message, &port.show(bits)))
    });
    let messages: Vec<&str> = routine.program.exits().iter().map(|exit| exit.1.as_str()).collect();
    let vague = || {
        let message =
            format!("the code has no result for some arguments ({})", messages.join("; or "));
        Error::bad_input(message).with_help("mend it, or narrow --on")
    };
    exit.or_else(|| is_sure.then(vague))
}

fn polynomial(terms: &Dense) -> Polynomial {
    let powers: Vec<u32> = terms.terms().map(|(power, _)| power as u32).collect();
    Polynomial::from_dense(terms, if powers.is_empty() { &[0] } else { &powers })
}

/// The difference whose size is the error.
fn difference(value: &Real, problem: &Problem) -> Expr {
    let (own, function) = (value.formula(), &problem.function);
    let gap = joined(&own, Operator::Sub, function);
    let gap = match &problem.measure {
        Measure::Absolute => gap,
        Measure::Relative => {
            joined(&joined(&own, Operator::Div, function), Operator::Sub, &Exact::ONE.into())
        }
        Measure::Weighted(weight) => joined(&gap, Operator::Mul, weight),
    };
    gap.with_text("the error")
}

/// The largest error over some stretches, and their coefficients if they all have such.
fn exactly(
    stretches: &[Stretch],
    problem: &Problem,
) -> Result<(ErrorBound, Option<Approximation>)> {
    let (start, end) = (problem.interval.start(), problem.interval.end());
    let precedes = |a: &Expr, b: &Expr| Interval::new(a.clone(), b.clone()).is_ok();
    let mut open: Vec<(Expr, Expr, &Real)> = Vec::new();
    for Stretch { ends, value } in
        stretches.iter().filter(|stretch| stretch.ends[0] != stretch.ends[1])
    {
        let [low, high] = ends.clone().map(Expr::from);
        let low = if precedes(start, &low) { low } else { start.clone() };
        let high = if precedes(&high, end) { high } else { end.clone() };
        match open.last_mut() {
            Some(last) if last.2 == value => last.1 = high,
            _ if precedes(&low, &high) => open.push((low, high, value)),
            _ => {}
        }
    }
    let (mut errors, mut pieces, mut alone) = (Vec::new(), Vec::new(), None);
    for (low, high, value) in &open {
        let part =
            Problem { interval: Interval::new(low.clone(), high.clone())?, ..problem.clone() };
        if let Real::Fraction(above, below) = value {
            let (numerator, denominator) =
                (polynomial(above), (below.degree() > 0).then(|| polynomial(below)));
            let error =
                if open.len() == 1 && above.terms().count() + below.terms().count() <= MOST_TERMS {
                    fit::check(&part, &numerator, denominator.as_ref())
                        .map(|fit| alone.insert(fit).error.clone())
                } else {
                    prove::largest_error(&part, &numerator, denominator.as_ref())
                };
            // A fraction whose parts have a common zero may still do as a formula.
            if error.is_ok() || denominator.is_none() {
                let (error, interval) = (error?, part.interval);
                errors.push(error.clone());
                let (numerator, denominator) =
                    (shown(&numerator)?, denominator.as_ref().map(shown).transpose()?);
                pieces.push(Piece { interval, center: Exact::ZERO, numerator, denominator, error });
                continue;
            }
        }
        let gap = Problem::new(difference(value, problem), part.interval);
        errors.push(prove::largest_error(&gap, &polynomial(&Dense::new(Vec::new())), None)?);
    }
    let worst = errors.iter().cloned().reduce(|worst, error| worst.max(&error));
    let mut error = worst.ok_or_else(|| Error::bad_input("the interval is too short"))?;
    let mut is_plain = pieces.len() == open.len();
    for (at, Stretch { ends: [x, other], value }) in stretches.iter().enumerate() {
        let point = Expr::from(x.clone());
        let at_point = |stretch: &Stretch| stretch.value.formula().substitute(&point);
        let beside = [at.wrapping_sub(1), at + 1].into_iter().filter_map(|at| stretches.get(at));
        if x != other
            || precedes(&point, start)
            || precedes(end, &point)
            || beside
                .map(at_point)
                .any(|own| own.to_exact().map_or(own, Expr::from) == value.formula())
        {
            continue;
        }
        let gap = difference(value, problem).value_at(x, 512);
        if !gap.is_finite() {
            return Err(Error::bad_input(format!("the error has no value at x = {x}")));
        }
        let [lower, upper] =
            [gap.abs().lower(), gap.abs().upper()].map(|end| end.to_exact().max(Exact::ZERO));
        is_plain &= upper <= error.upper;
        error = error.max(&ErrorBound::new(
            &lower,
            &upper,
            x.round_to_digits(DIGITS, Rounding::Nearest),
            Known::Proved,
        ));
    }
    let (best_possible, notes) =
        alone.map_or((None, Vec::new()), |fit| (fit.best_possible, fit.notes));
    let fit = is_plain.then(|| Approximation {
        best_possible,
        notes,
        ..Approximation::new(problem.clone(), pieces)
    });
    Ok((error, fit))
}

/// The same coefficients, with any that have no last digit cut short.
fn shown(polynomial: &Polynomial) -> Result<Polynomial> {
    let short = |value: &Exact| match value.decimal_places() {
        Some(_) => value.clone(),
        None => value.round_to_digits(DIGITS, Rounding::Nearest),
    };
    Polynomial::new(
        polynomial.powers().to_vec(),
        polynomial.coefficients().iter().map(short).collect(),
    )
}
