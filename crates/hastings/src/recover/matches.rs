//! What the search reports.

use crate::recover::tuning::CLEAR_LEAD;
use crate::text::Slip;
use std::fmt;

use serde::Serialize;

use super::analysis::Trial;
use super::ranges::Range;
use super::read::Number;
use super::reading::Reading;
use super::set::Set;
use super::study::Study;
use super::{famous, reading};
use crate::Result;
use crate::approximation::{ErrorBound, Measure, Polynomial, Problem};
use crate::fit::{Request, Shape};
use crate::prove::largest_error;
use crate::real::{Exact, Rounding};
use crate::routine::Type;

/// How a set of coefficients was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The Maclaurin series, cut short.
    Taylor,
    /// A truncated Chebyshev series.
    Chebyshev,
    /// Interpolation at Chebyshev nodes.
    Interpolation,
    /// Least squares, over the whole interval or at equally spaced points.
    LeastSquares,
    /// The least largest absolute error.
    MinimaxAbsolute,
    /// The least largest relative error.
    MinimaxRelative,
    /// None of these, or the digits cannot tell which.
    Unknown,
    /// The rational function that matches the most terms of the Maclaurin series.
    Pade,
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Taylor => "taylor",
            Self::Chebyshev => "chebyshev",
            Self::Interpolation => "interpolation",
            Self::LeastSquares => "least-squares",
            Self::MinimaxAbsolute => "minimax-absolute",
            Self::MinimaxRelative => "minimax-relative",
            Self::Unknown => "unknown",
            Self::Pade => "pade",
        })
    }
}

/// A coefficient that seems to be mistyped.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Suspect {
    /// Its power, the degree of its Chebyshev polynomial, or its index in a table.
    pub power: u32,
    /// Its value as pasted, with any scale applied.
    pub found: Exact,
    /// Its likely value.
    pub suggested: Exact,
    /// The likely value, in the notation of the text.
    pub rewritten: String,
    /// The likely slip.
    pub slip: Slip,
    /// Its characters.
    pub written: String,
    /// Its line, counting from 1; or 0 if it has none.
    pub line: usize,
    /// Whether it belongs to the denominator of a rational function.
    pub in_denominator: bool,
}

impl Suspect {
    pub(super) fn new(
        power: u32,
        number: &Number,
        suggested: Exact,
        rewritten: String,
        slip: Slip,
    ) -> Self {
        let (found, written, line) =
            (reading::decimal(&number.value), number.written.clone(), number.line);
        Self { power, found, suggested, rewritten, slip, written, line, in_denominator: false }
    }
}

/// What kind of thing was recognised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// One polynomial.
    Polynomial,
    /// The quotient of two.
    Rational,
    /// A function that does more: it reduces its argument, branches, or works on bits.
    Routine,
    /// A table of values, whose index from 0 is x.
    Table,
}

/// A set beside its refit by one method.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The method; unknown for minimax with an unusual weight.
    pub method: Method,
    /// The nearest variant of the method, in words.
    pub recipe: String,
    /// For each number that was read, its value less the refit's, in units of its last place.
    pub differences: Vec<f64>,
    /// The refit's value for each number, to as many places as that number has.
    pub coefficients: Vec<Exact>,
}

/// The best coefficients that cost no more to evaluate.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Improvement {
    /// The `hastings fit` command that finds them.
    pub command: String,
    /// Their error.
    pub error: ErrorBound,
}

/// A function that the pasted numbers approximate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Match {
    /// The function, the interval and the measure of error.
    pub problem: Problem,
    /// Whether the coefficients fix the interval. If not, it is one on which they serve well.
    pub interval_is_determined: bool,
    /// The numbers as pasted, and the whole polynomial that they make.
    pub reading: Reading,
    /// The error of that polynomial.
    pub error: ErrorBound,
    /// How the coefficients were made.
    pub method: Method,
    /// The methods that give back the coefficients, the likeliest first. If there are several, or
    /// none, the method is unknown.
    pub possible_methods: Vec<Method>,
    /// The set, with any slips put right, beside each method; the nearest first.
    pub comparisons: Vec<Comparison>,
    /// The coefficients that seem to be mistyped.
    pub suspects: Vec<Suspect>,
    /// The error once they are put right.
    pub corrected_error: Option<ErrorBound>,
    /// The minimax fit with the same powers, and the same terms left to the code.
    pub best: Option<Improvement>,
    /// Where these coefficients are known from. This plays no part in the finding.
    pub known_as: Option<&'static str>,
    /// How much likelier the numbers are under this match than by chance, as a power of 2.
    pub evidence: f64,
    /// What was recognised. A routine has the polynomial of its first kernel, and a table has none.
    pub kind: Kind,
    /// The denominator of a rational function, whose numerator is the polynomial of the reading.
    pub denominator: Option<Polynomial>,
    /// The name of the pasted function, if there is one.
    pub name: Option<String>,
    /// The line of that function, or of a table.
    pub line: Option<usize>,
    /// Whether this is only a kernel of the pasted function, in a variable of its own.
    pub is_part: bool,
    /// The polynomials and rational functions that were recognised inside a routine.
    pub kernels: Vec<Match>,
    /// The `hastings build` command for the cheapest routine that is at least as accurate.
    pub build: Option<String>,
}

impl Match {
    /// A match of which nothing more is known.
    pub(super) fn new(kind: Kind, problem: Problem, error: ErrorBound, evidence: f64) -> Self {
        Self {
            problem,
            interval_is_determined: true,
            reading: Reading::default(),
            error,
            method: Method::Unknown,
            possible_methods: Vec::new(),
            comparisons: Vec::new(),
            suspects: Vec::new(),
            corrected_error: None,
            best: None,
            known_as: None,
            evidence,
            kind,
            denominator: None,
            name: None,
            line: None,
            is_part: false,
            kernels: Vec::new(),
            build: None,
        }
    }

    /// The error that is as large as the function: its largest size, or 1 for a relative error.
    pub(super) fn unit_of_error(&self) -> f64 {
        let (low, high) = self.problem.interval.to_f64();
        let sizes = (0..=16).map(|at| {
            self.problem.function.eval_f64(low + (high - low) * f64::from(at) / 16.0).abs()
        });
        match self.problem.measure {
            Measure::Relative => 1.0,
            _ => sizes.filter(|size| size.is_finite()).fold(0.0, f64::max),
        }
    }

    /// The command for a routine in a floating-point type, or else in one that is fine enough.
    pub(super) fn build_command(&self, ty: Option<Type>) -> String {
        let size = self.unit_of_error();
        // Rounding alone costs about a last place.
        let least = |ty: Type| size * ty.format().ulp(&Exact::ONE).to_f64();
        let error = self.corrected_error.as_ref().unwrap_or(&self.error).upper.to_f64();
        let ty = ty.unwrap_or(if error > least(Type::F32) { Type::F32 } else { Type::F64 });
        self.build_command_for(&format!("--format {ty}"), least(ty))
    }

    /// The command for a routine with these types, in which no error is below `least`.
    pub(super) fn build_command_for(&self, types: &str, least: f64) -> String {
        let Problem { function, interval, measure } = &self.problem;
        let error = &self.corrected_error.as_ref().unwrap_or(&self.error).upper;
        let error = match Exact::from_f64(least).filter(|least| least > error) {
            Some(least) => least.to_scientific(2, Rounding::Up),
            None => error.to_scientific(2, Rounding::Down),
        };
        let relative = if *measure == Measure::Relative { " --relative" } else { "" };
        format!(
            "hastings build '{function}' {types} --on '{interval}' --max-error {error}{relative}"
        )
    }

    pub(super) fn of(study: &Study, given: Option<&Range>) -> Result<Option<Self>> {
        let Some((range, determined)) =
            given.map(|range| (range.clone(), true)).or_else(|| study.range())
        else {
            return Ok(None);
        };
        let function = &study.residual.function;
        let best = study.analysis.best();
        let settled = || study.analysis.trials.iter().filter(|trial| trial.is_settled());
        let close = settled().take_while(|trial| trial.score() > best.score() - CLEAR_LEAD);
        let mut possible_methods: Vec<Method> = Vec::new();
        for trial in close.filter(|trial| study.matches(best) && study.matches(trial)) {
            if !possible_methods.contains(&trial.recipe.method) {
                possible_methods.push(trial.recipe.method);
            }
        }
        let method = if let [only] = possible_methods[..] { only } else { Method::Unknown };
        possible_methods.retain(|&method| method != Method::Unknown);

        let reading = Reading::of(&study.found, &function.maclaurin)?;
        let absolute = Problem::new(function.formula.clone(), range.interval()?);
        // Relative error may be unbounded, if rounding has moved a zero.
        let relative =
            (determined && best.recipe.is_relative()).then(|| absolute.clone().relative());
        let mut problems = relative.into_iter().chain([absolute]);
        let proved =
            problems.find_map(|problem| Some((prove(&problem, &reading.polynomial)?, problem)));
        let Some((error, problem)) = proved else { return Ok(None) };
        let suspects: Vec<Suspect> = study
            .corrections
            .iter()
            .map(|correction| suspect(study, correction.at, correction.slip))
            .collect();
        let corrected = Reading::of(&study.set, &function.maclaurin)?.polynomial;
        let without_noise =
            |set: &Set| Reading::of(&Set { noise: Vec::new(), ..set.clone() }, &function.maclaurin);
        Ok(Some(Self {
            corrected_error: if suspects.is_empty() { None } else { prove(&problem, &corrected) },
            best: improvement(&problem, &without_noise(&study.found)?),
            known_as: famous::name(&without_noise(&study.set)?.polynomial, &function.target),
            comparisons: comparisons(study, range.ends),
            interval_is_determined: determined,
            reading,
            method,
            possible_methods,
            suspects,
            ..Self::new(Kind::Polynomial, problem.clone(), error, study.score())
        }))
    }
}

fn prove(problem: &Problem, polynomial: &Polynomial) -> Option<ErrorBound> {
    largest_error(problem, polynomial, None).ok()
}

fn improvement(problem: &Problem, reading: &Reading) -> Option<Improvement> {
    let is_stored = |power: u32| {
        reading.entries.iter().any(|entry| entry.power == power && !entry.written.is_empty())
    };
    let (free, fixed): (Vec<_>, Vec<_>) =
        reading.polynomial.terms().partition(|term| is_stored(term.0));
    let powers: Vec<u32> = free.iter().map(|term| term.0).collect();
    let list: Vec<String> = powers.iter().map(u32::to_string).collect();
    let mut command = format!(
        "hastings fit '{}' --on '{}' --powers {}",
        problem.function,
        problem.interval,
        list.join(",")
    );
    let mut request = Request::new(problem.clone(), Shape::Powers(powers));
    for (power, value) in fixed {
        command += &format!(" --fix {power}={value}");
        request = request.fix(power, value.clone());
    }
    if problem.measure == Measure::Relative {
        command += " --relative";
    }
    Some(Improvement { command, error: request.run().ok()?.error })
}

fn suspect(study: &Study, at: usize, slip: Slip) -> Suspect {
    let (found, mended) = (&study.found.terms[at], &study.set.terms[at]);
    let rewritten = match &mended.stand_in {
        Some(value) => {
            reading::decimal(&found.number.unscaled(&(value / &found.factor))).to_string()
        }
        None => mended.number.written.clone(),
    };
    let suspect = Suspect::new(
        mended.power,
        &found.number,
        reading::decimal(&mended.value()),
        rewritten,
        slip,
    );
    Suspect { found: reading::decimal(&found.value()), ..suspect }
}

fn comparisons(study: &Study, ends: [f64; 2]) -> Vec<Comparison> {
    let mut comparisons: Vec<Comparison> = Vec::new();
    for trial in study.trials_on(ends) {
        let method = trial.recipe.method;
        let shown = comparisons.iter().any(|known| known.method == method);
        if !shown && (method != Method::Unknown || comparisons.is_empty()) {
            comparisons.push(compare(study, &trial));
        }
    }
    comparisons
}

fn compare(study: &Study, trial: &Trial) -> Comparison {
    let (set, frame) = (&study.set, &study.analysis.frame);
    let differences = frame.in_units(&trial.difference);
    let coefficients =
        set.terms.iter().zip(&differences).zip(&frame.units).map(|((term, difference), unit)| {
            let place = Exact::power_of_ten(
                libm::log10(unit.max(difference.abs() * unit * 1e-5) * 1.001).floor() as i64,
            );
            (term.value() - Exact::from_f64(difference * unit).unwrap_or_default())
                .round_to_multiple(&place, Rounding::Nearest)
        });
    Comparison {
        method: trial.recipe.method,
        recipe: trial.recipe.describe(set),
        coefficients: coefficients.collect(),
        differences,
    }
}
