//! `check`: the error of code or coefficients that the user brings.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::options::{self, parsed};
use super::shown::columns::{align, printable};
use super::shown::summary;
use super::source::{self, Content, Written};
use super::{Answer, Input, Job, Report};
use crate::approximation::{Accuracy, Approximation, ErrorBound, Measure, Problem};
use crate::measure::Effort;
use crate::read::{self, Figure, Verdict};
use crate::{Error, Result, fit, report};

/// Proves the error of a function, a formula or a list of coefficients.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Check {
    /// Pasted code or constants, a saved fit, or an entry of the catalog.
    pub source: Input,
    /// The function of the code that is meant, if it has several.
    pub function: Option<String>,
    /// The power of each number, in the order in which they stand, as in `9,7,5,3,1`.
    pub powers: Option<String>,
    /// Read bytes in this stored format.
    pub bytes: Option<String>,
    /// The function, if not that of a saved fit.
    pub against: Option<String>,
    /// The interval, if not that of a saved fit.
    pub on: Option<String>,
    /// What an integer argument stands for, as in `q15`. Without it, a whole number.
    #[serde(rename = "in")]
    pub in_: Option<String>,
    /// What an integer result stands for.
    pub out: Option<String>,
    /// Measure relative error.
    pub relative: bool,
    /// Measure the error times this formula.
    pub weight: Option<String>,
    /// Where the error with rounding is not proved, try every argument of up to 32 bits.
    pub exhaustive: bool,
    /// The request is not met unless the error is at most this, with rounding and without.
    pub max_error: Option<String>,
}

/// Code that reduces its argument has a piece for each step, and those would bury the errors.
const PIECES_SHOWN: usize = 3;

/// The errors that a check found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The coefficients, if what was checked is polynomial or rational.
    pub fit: Option<Approximation>,
    /// The error in exact arithmetic or, for code that has no meaning there, as it runs. There is
    /// none if it is infinite.
    pub error: Option<ErrorBound>,
    /// The error with rounding, for code that has types, unless it is infinite.
    pub as_run: Option<ErrorBound>,
    /// What was read, as in `fast_sin, read as C`.
    subject: Option<String>,
    verdict: Verdict,
}

impl Checked {
    fn new(subject: Option<String>, verdict: Verdict) -> Self {
        let finite = |figure: Option<Figure>| figure.and_then(Figure::finite);
        let (error, as_run) = (finite(verdict.error()), finite(verdict.as_run.clone()));
        Self { fit: verdict.fit.clone(), error, as_run, subject, verdict }
    }
}

impl Report for Checked {
    fn text(&self) -> Result<String> {
        let Verdict { problem, exact, as_run, ulps, .. } = &self.verdict;
        let mut lines = Vec::from_iter(self.subject.as_deref().map(printable));
        let mut rows = Vec::new();
        match &self.fit {
            Some(fit) if self.subject.is_none() || fit.pieces.len() <= PIECES_SHOWN => {
                lines.push(summary::describe(fit)?)
            }
            _ => {
                lines.push(
                    printable(&format!("{} on {}", problem.function, problem.interval)) + "\n",
                );
                let error = exact.clone().map(|error| Figure::Finite(error).to_string());
                rows.extend(error.map(|error| vec![format!("{} error", problem.measure), error]));
            }
        }
        let name = format!("{} error as run", problem.measure);
        rows.extend(as_run.as_ref().map(|error| vec![name, error.to_string()]));
        rows.extend(ulps.as_ref().map(|error| vec!["in last places".into(), error.to_string()]));
        lines.extend(align(&rows, 0));
        Ok(lines.join("\n").trim_end().to_owned() + "\n")
    }

    fn json(&self) -> String {
        let Verdict { problem, as_run, ulps, .. } = &self.verdict;
        let mut object = match &self.fit {
            Some(fit) => json!(fit),
            None => json!({
                "format_version": 1,
                "function": problem.function,
                "interval": problem.interval,
                "error_kind": problem.measure.to_string(),
                "method": null,
                "powers": [],
                "coefficients": [],
                "denominator": null,
                "error": self.verdict.error(),
                "best_possible": null,
            }),
        };
        if as_run.is_some() {
            object["as_run"] = json!(as_run);
        }
        if ulps.is_some() {
            object["as_run_ulp"] = json!(ulps);
        }
        super::json(&object)
    }

    fn plot(&self) -> Result<Option<String>> {
        self.fit.as_ref().map(report::plot).transpose()
    }
}

impl Job for Check {
    const NAME: &'static str = "check";
    const POSITIONAL: &'static [&'static str] = &["source"];
    type Value = Checked;

    fn answer(&self) -> Result<Answer<Checked>> {
        let limit = self
            .max_error
            .as_deref()
            .map(|text| Accuracy::parse(text, self.relative))
            .transpose()?;
        let checked = self.check(limit.as_ref())?;
        let verdict = &checked.verdict;
        let figures = match &limit {
            Some(Accuracy::Ulps(_)) if verdict.ulps.is_none() => {
                return Err(Error::bad_input(
                    "only code that has types has an error in last places",
                )
                .with_help("give --max-error as a plain number"));
            }
            Some(Accuracy::Ulps(_)) => vec![("error in last places", verdict.ulps.clone())],
            _ => vec![("error", verdict.error()), ("error as run", verdict.as_run.clone())],
        };
        let shortfall = limit.as_ref().map(Accuracy::size).and_then(|limit| {
            let above = |(name, figure): (_, Option<Figure>)| {
                Some((name, figure.filter(|one| one.exceeds(limit))?))
            };
            let (name, figure) = figures.into_iter().find_map(above)?;
            let figure = figure.finite();
            if let Some(error) = figure.as_ref().filter(|error| error.lower <= *limit) {
                let message = format!(
                    "the {name} is at most {error}, but was not shown to be within {limit}"
                );
                let help =
                    "no larger error was seen: --exhaustive tries every argument of a 32-bit type";
                return Some(Error::unmet(message).with_help(help));
            }
            let figure = figure.map_or("infinite".into(), |error| error.to_string());
            let error = Error::unmet(format!("the {name}, {figure}, is above {limit}"));
            Some(error.with_help("find coefficients that meet it with `hastings fit --max-error`"))
        });
        Ok(Answer { warnings: verdict.notes.clone(), shortfall, value: checked })
    }
}

impl Check {
    /// The problem given by the options, and where they are silent by a saved fit.
    fn problem(&self, saved: Option<&Problem>, relative: bool) -> Result<Problem> {
        let missing = |what: &str, option: &str| {
            Error::bad_input(format!("{} does not say {what}", self.source.name()))
                .with_help(format!("add {option}"))
        };
        let function = parsed(&self.against)?.or(saved.map(|saved| saved.function.clone()));
        let interval = parsed(&self.on)?.or(saved.map(|saved| saved.interval.clone()));
        let problem = Problem::new(
            function.ok_or_else(|| missing("which function it approximates", "--against EXPR"))?,
            interval.ok_or_else(|| missing("on which interval", "--on A:B"))?,
        );
        // With both --against and --on, the options state the whole problem.
        let inherited = saved
            .filter(|_| self.against.is_none() || self.on.is_none())
            .map(|saved| saved.measure.clone());
        let measure: Option<Measure> = options::measure(self.relative || relative, &self.weight)?;
        Ok(problem.with_measure(measure.or(inherited).unwrap_or_default()))
    }

    fn check(&self, limit: Option<&Accuracy>) -> Result<Checked> {
        let relative = matches!(limit, Some(Accuracy::Relative(_)));
        let as_list = [("--powers", self.powers.is_some()), ("--bytes", self.bytes.is_some())];
        let written = match as_list.iter().any(|option| option.1) {
            true => None,
            false => source::written(
                &self.source,
                self.function.as_deref().or(self.source.function()),
                [parsed(&self.in_)?, parsed(&self.out)?],
            )?,
        };
        let for_code = [("--function", &self.function), ("--in", &self.in_), ("--out", &self.out)];
        if let Some((option, _)) = for_code.iter().find(|option| option.1.is_some())
            && !matches!(written, Some(Written::Code(_)))
        {
            return Err(Error::bad_input(format!(
                "{option} is for a function that is read as code"
            ))
            .with_help(format!("leave out {option}")));
        }
        let fit = match written {
            Some(Written::Formula(formula)) => {
                return Ok(Checked::new(
                    None,
                    read::judge_formula(&formula, &self.problem(None, relative)?)?,
                ));
            }
            Some(Written::Code(code)) => {
                let effort = if self.exhaustive { Effort::Exhaustive } else { Effort::Standard };
                let verdict = read::judge(&code, &self.problem(None, relative)?, effort, limit)?;
                let subject =
                    format!("{}, line {}, read as {}", code.name, code.line, code.language);
                return Ok(Checked::new(code.has_types.then_some(subject), verdict));
            }
            None => self.check_coefficients(relative)?,
        };
        Ok(Checked::new(None, fit.into()))
    }

    fn check_coefficients(&self, relative: bool) -> Result<Approximation> {
        match source::read(&self.source, &self.powers, &self.bytes)? {
            Content::Fit(saved) => {
                fit::check_again(&self.problem(Some(&saved.problem), relative)?, &saved)
            }
            Content::Pasted(pasted) => {
                let problem = self.problem(None, relative)?;
                let reading = match pasted.is_expression() {
                    true => pasted.plain_reading()?,
                    false => pasted.read_against(&problem)?,
                };
                let mut checked = fit::check(&problem, &reading.polynomial, None)?;
                if self.powers.is_none() && self.source.entry().is_none() && !pasted.is_expression()
                {
                    let powers: Vec<String> =
                        reading.entries.iter().map(|entry| entry.power.to_string()).collect();
                    checked.notes.push(format!(
                        "this is a bare list, so it was given the reading that suits {} best, with the \
                         powers {}: to check your code, paste the code",
                        problem.function,
                        powers.join(", ")
                    ));
                }
                checked
                    .notes
                    .extend(reading.assumptions.iter().map(|what| format!("assumed: {what}")));
                Ok(checked)
            }
        }
    }
}
