//! What the page sets above a job's report: a title, a few figures, and the error curves.

use hastings::approximation::{Accuracy, Approximation, ErrorBound, Known, Measure};
use hastings::job::{
    Build, Built, Check, Compare, Compared, Eval, Fit, Fitted, Job, Recover, Recovered, Report,
};
use hastings::real::{Exact, Rounding};
use hastings::routine::Routine;
use hastings::{Result, fit, report};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// The significant digits of a figure in large type.
const DIGITS: u32 = 4;

/// A number in large type.
#[derive(Serialize)]
pub struct Figure {
    label: String,
    value: String,
    /// How it is known, if it is an error.
    known: Option<Known>,
}

impl Figure {
    /// A bound, rounded up so that it still holds.
    fn bound(label: impl Into<String>, size: &Exact, known: Known) -> Self {
        let value = match size.to_f64() {
            0.1..1000.0 => size.round_to_digits(DIGITS, Rounding::Up).to_string(),
            _ if size.is_zero() => "0".into(),
            _ => size.to_scientific(DIGITS, Rounding::Up),
        };
        Self { label: label.into(), value, known: Some(known) }
    }

    fn error(label: impl Into<String>, error: &ErrorBound) -> Self {
        Self::bound(label, &error.upper, error.known)
    }

    fn count(label: &str, count: usize) -> Self {
        Self { label: label.into(), value: count.to_string(), known: None }
    }
}

/// A job that the page can show.
pub trait Shown: Job {
    fn title(_: &Self::Value) -> String {
        String::new()
    }

    fn figures(&self, _: &Self::Value) -> Vec<Figure> {
        Vec::new()
    }

    /// The result, as a file to keep.
    fn json(value: &Self::Value) -> String {
        value.json()
    }

    fn charts(&self, _: &Self::Value) -> Result<String> {
        Ok(String::new())
    }
}

impl Shown for Eval {}

impl Shown for Compare {
    fn charts(&self, compared: &Compared) -> Result<String> {
        Ok(compared.comparison()?.to_figures())
    }
}

impl Shown for Build {
    fn title(Built { routine, .. }: &Built) -> String {
        let range = routine.range().map_or("for every argument".into(), |on| format!("on {on}"));
        format!("{} {range}", routine.formulas().join(" and "))
    }

    fn figures(&self, Built { routine, measurement, code, .. }: &Built) -> Vec<Figure> {
        // Code may keep fewer claims than its routine, as in a shader that need not fuse.
        let routine = code.as_ref().map_or(routine, |code| code.source().routine());
        let is_absolute = is_absolute(&self.max_error, self.relative);
        let mut figures = proved(routine, is_absolute, "");
        let (label, worst) = match is_absolute || !measurement.keeps_a_digit() {
            true => ("largest absolute error seen", &measurement.absolute),
            false => ("largest seen, in ULP", &measurement.ulp),
        };
        figures.push(Figure {
            label: label.into(),
            value: worst.to_string(),
            known: Some(worst.known),
        });
        let cost = routine.cost();
        figures.extend(cost.operations.map(|count| Figure::count("operations", count)));
        figures.extend(cost.words.map(|count| Figure::count("words", count)));
        figures
    }

    fn json(built: &Built) -> String {
        built.routine.to_json()
    }

    fn charts(&self, built: &Built) -> Result<String> {
        let in_ulps = !is_absolute(&self.max_error, self.relative);
        report::routine_figure(&built.routine, &built.measurement, in_ulps)
    }
}

/// Whether a routine was asked for an absolute error. With no tolerance it aims at ULP.
fn is_absolute(tolerance: &Option<String>, relative: bool) -> bool {
    !relative && matches!(tolerance.as_deref().map(str::parse), Some(Ok(Accuracy::Absolute(_))))
}

/// A routine's proved bounds: those in the measure that was asked for, if it has any.
fn proved(routine: &Routine, is_absolute: bool, remark: &str) -> Vec<Figure> {
    let Some(proved) = routine.proved() else { return Vec::new() };
    let part = proved.on.as_ref().map_or(String::new(), |on| format!(" on {on}"));
    let figure = |label, size| Figure::bound(format!("{label}{remark}{part}"), size, Known::Proved);
    let shares = [("relative error", &proved.relative), ("error in ULP", &proved.ulp)];
    let shares: Vec<_> = shares
        .into_iter()
        .filter_map(|(label, size)| Some(figure(label, size.as_ref()?)))
        .collect();
    if is_absolute || shares.is_empty() {
        vec![figure("absolute error", &proved.absolute)]
    } else {
        shares
    }
}

impl Shown for Fit {
    fn title(Fitted { fit, .. }: &Fitted) -> String {
        format!("{} on {}", fit.problem.function, fit.problem.interval)
    }

    fn figures(&self, fitted: &Fitted) -> Vec<Figure> {
        // The bound of a table's code is about its fit, and not about its points.
        let code = fitted.code.as_ref().filter(|_| self.data.is_none());
        let is_absolute = fitted.fit.problem.measure != Measure::Relative;
        let whole = code.map(|code| proved(code.source().routine(), is_absolute, " as it runs"));
        whole.into_iter().flatten().chain(errors(&object(fitted))).collect()
    }

    fn charts(&self, fitted: &Fitted) -> Result<String> {
        report::fit_figure(&fitted.fit)
    }
}

impl Shown for Check {
    fn title(checked: &Self::Value) -> String {
        let object = object(checked);
        let parts = [&object["function"], &object["interval"][0], &object["interval"][1]];
        let [function, start, end] = parts.map(|part| part.as_str().unwrap_or_default());
        format!("Against {function} on {start}:{end}")
    }

    fn figures(&self, checked: &Self::Value) -> Vec<Figure> {
        errors(&object(checked))
    }

    fn charts(&self, checked: &Self::Value) -> Result<String> {
        // Code that is neither polynomial nor rational has no coefficients, and no curve.
        match object(checked)["powers"] == json!([]) {
            true => Ok(String::new()),
            false => report::fit_figure(&Approximation::from_json(&checked.json())?),
        }
    }
}

fn object(report: &impl Report) -> Value {
    serde_json::from_str(&report.json()).unwrap_or_default()
}

/// The errors in the JSON of a fit or a check, and the count of its coefficients.
fn errors(object: &Value) -> Vec<Figure> {
    let kind = object["error_kind"].as_str().unwrap_or_default();
    let [exact, as_run] = [&object["error"], &object["as_run"]];
    let labelled = [
        // Code with no meaning in exact arithmetic gives its error as it runs for both.
        (
            format!("{kind} error in exact arithmetic"),
            if exact == as_run { &Value::Null } else { exact },
        ),
        (format!("{kind} error as it runs"), as_run),
    ];
    let figure = |(label, error): (String, &Value)| match ErrorBound::deserialize(error) {
        Ok(error) => Some(Figure::error(label, &error)),
        Err(_) => Some(Figure { label, value: error["upper"].as_str()?.into(), known: None }),
    };
    let parts = [object, &object["denominator"]];
    let count = parts.iter().filter_map(|part| part["coefficients"].as_array()).map(Vec::len).sum();
    let is_whole = count > 0 && object["pieces"].is_null();
    let count = is_whole.then(|| Figure::count("coefficients", count));
    labelled.into_iter().filter_map(figure).chain(count).collect()
}

impl Shown for Recover {
    fn title(Recovered { matches, .. }: &Recovered) -> String {
        matches.first().map_or("Not recognised".into(), |best| {
            format!("{} on {}", best.problem.function, best.problem.interval)
        })
    }

    fn figures(&self, Recovered { matches, .. }: &Recovered) -> Vec<Figure> {
        let Some(best) = matches.first() else { return Vec::new() };
        let mut figures =
            vec![Figure::error(format!("{} error", best.problem.measure), &best.error)];
        figures.extend(
            best.corrected_error.iter().map(|error| Figure::error("once put right", error)),
        );
        if !best.suspects.is_empty() {
            figures.push(Figure::count("likely mistyped", best.suspects.len()));
        }
        figures
    }

    fn charts(&self, Recovered { matches, .. }: &Recovered) -> Result<String> {
        let Some(best) = matches.first() else { return Ok(String::new()) };
        let checked = fit::check(&best.problem, &best.reading.polynomial, None)?;
        // The polynomial may be only a part of what was matched, and then its curve would mislead.
        let is_whole =
            checked.error.lower <= best.error.upper && best.error.lower <= checked.error.upper;
        if is_whole { report::fit_figure(&checked) } else { Ok(String::new()) }
    }
}

/// A report without the curve that it draws in characters, since the page draws a better one.
pub fn without_plot(text: &str) -> String {
    let paragraphs = text.trim_end().split("\n\n").filter(|paragraph| !paragraph.contains(" ┤"));
    paragraphs.collect::<Vec<_>>().join("\n\n")
}
