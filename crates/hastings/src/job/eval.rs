//! `eval`: a routine run, bit for bit.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::input::Loaded;
use super::shown::columns::{self, printable};
use super::{Answer, Input, Job, Report};
use crate::format::Format;
use crate::measure::{self, Deviation, Effort, Options};
use crate::real::{Exact, Rounding};
use crate::routine::{Number, Routine, TraceLine};
use crate::{Error, Result};

/// Runs a routine, bit for bit.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Eval {
    /// An entry of the catalog, a routine file, a saved fit with a format, or a C function.
    pub routine: Input,
    /// Numbers or constant formulas. A routine of two arguments takes them in pairs.
    pub arguments: Vec<String>,
    /// Show each step, the true value and the digits lost.
    pub trace: bool,
    /// Arguments and results are 11-digit Datatron words.
    pub words: bool,
    /// Arguments and results are integer codes, as the compiled function has them, and not values.
    pub raw: bool,
}

/// The results of some calls.
#[derive(Clone, Debug)]
pub struct Evaluated {
    name: String,
    calls: Vec<Call>,
}

#[derive(Clone, Debug)]
struct Call {
    x: Number,
    /// The argument as it is printed.
    shown: String,
    /// The results as they are printed, or the message of an error exit.
    outcome: Result<Vec<String>, String>,
    trace: Option<(Vec<TraceLine>, Vec<Option<Deviation>>)>,
}

impl Evaluated {
    /// Adds the results of later calls of the same routine.
    pub fn append(&mut self, later: Self) {
        self.calls.extend(later.calls);
    }
}

impl Report for Evaluated {
    fn text(&self) -> Result<String> {
        Ok(self.calls.iter().map(|call| call.text(&self.name)).collect())
    }

    fn json(&self) -> String {
        let results: Vec<Value> = self.calls.iter().map(Call::json).collect();
        super::json(&json!({"name": self.name, "results": results}))
    }
}

impl Job for Eval {
    const NAME: &'static str = "eval";
    const POSITIONAL: &'static [&'static str] = &["routine", "arguments"];
    type Value = Evaluated;

    fn answer(&self) -> Result<Answer<Evaluated>> {
        self.evaluator()?.call(&self.arguments)
    }
}

impl Eval {
    /// Loads the routine, for arguments that arrive one at a time.
    pub fn evaluator(&self) -> Result<Evaluator<'_>> {
        super::options::at_most_one(&[("--raw", self.raw), ("--words", self.words)])?;
        let mut warnings = Vec::new();
        let loaded = self.routine.load(&mut warnings)?;
        let range = loaded.subject().range().map(|range| range.to_f64());
        Ok(Evaluator { request: self, loaded, range, warnings })
    }
}

/// A routine that is ready to be called.
#[derive(Debug)]
pub struct Evaluator<'a> {
    request: &'a Eval,
    loaded: Loaded,
    /// The routine's range, until an argument outside it has been pointed out.
    range: Option<(f64, f64)>,
    /// Those that are still to be given.
    warnings: Vec<String>,
}

impl Evaluator<'_> {
    /// Calls the routine with each argument. No warning is given twice.
    pub fn call(&mut self, arguments: &[String]) -> Result<Answer<Evaluated>> {
        let arity = self.loaded.routine().map_or(1, Routine::arity);
        // The two of a pair may share a line, with a comma or else a space between them.
        let parted = |text| match arity {
            1 => vec![text],
            _ if str::contains(text, ',') => str::split(text, ',').collect(),
            _ => str::split_whitespace(text).collect(),
        };
        let words = arguments.iter().map(String::as_str).flat_map(parted);
        let given: Vec<Number> = words.map(|text| self.argument(text)).collect::<Result<_>>()?;
        if !given.len().is_multiple_of(arity) {
            let message = format!("{} takes two arguments", self.loaded.subject().name());
            return Err(Error::bad_input(message).with_help("give them in pairs, as in 0.5,0.25"));
        }
        let calls = given.chunks(arity).map(|given| self.call_one(given)).collect();
        let value = Evaluated { name: self.loaded.subject().name().to_owned(), calls };
        Ok(Answer { warnings: std::mem::take(&mut self.warnings), ..Answer::new(value) })
    }

    fn argument(&self, text: &str) -> Result<Number> {
        match self.loaded.routine() {
            _ if self.request.raw => self.loaded.subject().ports()[0].parse_code(text),
            _ if !self.request.words => self.loaded.subject().argument(text),
            Some(routine) => routine.argument_word(text),
            None => Err(Error::bad_input("a C function does not take Datatron words")
                .with_help("leave out --words")),
        }
    }

    fn show(&self, number: Number) -> String {
        match self.request {
            Eval { words: true, .. } => format!("{:011}", number.bits),
            Eval { raw: true, .. } => number.port.ty.to_int(number.bits).to_string(),
            _ => number.to_string(),
        }
    }

    fn call_one(&mut self, given: &[Number]) -> Call {
        let (subject, x) = (self.loaded.subject(), given[0]);
        let outcome =
            subject.routine().map_or_else(|| subject.run(x), |routine| routine.run_on(given));
        // An end of the range may be rounded outward on its way to the format.
        let is_outside = |&mut (start, end): &mut (f64, f64)| {
            let is_end = |end: f64| subject.argument(&format!("{end:e}")).is_ok_and(|end| end == x);
            x.to_f64() < start && !is_end(start) || x.to_f64() > end && !is_end(end)
        };
        if let Some(range) = subject.range().filter(|_| outcome.is_ok())
            && !subject.routine().is_some_and(Routine::clamps)
            && self.range.take_if(is_outside).is_some()
        {
            let loss = self.loaded.routine().and_then(|routine| digits_lost(routine, x));
            if loss.is_some() {
                // Another digit goes with each power of ten, and is worth another warning.
                self.range = Some((-10.0 * x.to_f64().abs(), 10.0 * x.to_f64().abs()));
            }
            let usual = || format!(", the range that {} is meant for", subject.name());
            self.warnings.push(format!("{x} is outside {range}{}", loss.unwrap_or_else(usual)));
        }
        let outcome = outcome.map(|ys| ys.iter().map(|&y| self.show(y)).collect());
        let trace = self.request.trace.then(|| {
            let steps = subject.routine().map_or(Vec::new(), |routine| routine.trace_on(given));
            (steps, if given.len() == 1 { measure::deviations(subject, x) } else { Vec::new() })
        });
        let shown = given.iter().map(|&x| self.show(x)).collect::<Vec<_>>().join(", ");
        Call { x, shown, outcome: outcome.map_err(String::from), trace }
    }
}

impl Call {
    fn json(&self) -> Value {
        let mut object = json!({"x": self.shown});
        match &self.outcome {
            Ok(results) => {
                (object["value"], object["values"]) = (json!(results[0]), json!(results))
            }
            Err(message) => object["error"] = json!(message),
        }
        if let Some((steps, deviations)) = &self.trace {
            let figures = |d: &Deviation| {
                let [truth, error, ulps] =
                    [&d.truth, &d.error, &d.ulps].map(|x| x.round_to_digits(24, Rounding::Nearest));
                json!({"true_value": truth, "error": error, "ulps": ulps})
            };
            object["steps"] = json!(steps);
            object["deviations"] = deviations.iter().map(|d| d.as_ref().map(figures)).collect();
        }
        object
    }

    fn text(&self, name: &str) -> String {
        let line = match &self.outcome {
            Ok(results) => results.join(" "),
            Err(message) => format!("error: {}", printable(message)),
        };
        let Some((steps, deviations)) = &self.trace else { return line + "\n" };
        let mut lines = vec![format!(
            "{} at x = {}",
            printable(name),
            if self.shown.contains(',') { self.shown.clone() } else { self.x.to_string() }
        )];
        lines.extend(story(steps));
        lines.extend([
            String::new(),
            if self.outcome.is_ok() { format!("result      {line}") } else { line },
        ]);
        let digits = libm::log10(self.x.format().ulp(&Exact::ONE).to_f64()).abs().ceil() as u32 + 4;
        lines.extend(deviations.iter().flatten().flat_map(|deviation| verdict(deviation, digits)));
        lines.join("\n") + "\n\n"
    }
}

/// What a Datatron's sine loses, with no sign from the machine, at angles as large as this.
fn digits_lost(routine: &Routine, x: Number) -> Option<String> {
    let is_datatron = matches!(x.format(), Format::Datatron205 | Format::Datatron220);
    routine.unit().filter(|_| is_datatron)?;
    let size = x.to_f64().abs();
    let mut options = Options::from(Effort::Quick);
    options.on = Some(format!("{:e}:{size:e}", size / 2.0).parse().ok()?);
    let error = measure::measure(routine, &options, &|_, _| {}).ok()?.absolute.to_f64();
    let lost = (8.0 + libm::log10(error)).round().clamp(0.0, 8.0);
    Some(format!(
        ": at this size about {lost} of the 8 digits can be lost (errors up to {error:.1e}, \
         sampled), and the machine gives no warning"
    ))
}

/// The steps in columns, under their notes.
fn story(steps: &[TraceLine]) -> Vec<String> {
    let row = |step: &TraceLine| {
        let word = step.word.as_ref().map_or(String::new(), |word| format!("[{word}]"));
        vec![step.name.clone(), step.value.clone(), word, format!("= {}", step.formula)]
    };
    let rows = columns::align(&steps.iter().map(row).collect::<Vec<_>>(), 0);
    let mut lines = Vec::new();
    for (step, row) in steps.iter().zip(rows) {
        lines.extend(step.note.iter().flat_map(|note| [String::new(), printable(note)]));
        lines.push(format!("  {row}"));
    }
    lines
}

fn verdict(deviation: &Deviation, digits: u32) -> [String; 2] {
    let Deviation { truth, error, ulps, .. } = deviation;
    let lost = match libm::log10(ulps.to_f64().abs()).round() {
        ..1.0 => "no digits lost".into(),
        1.0 => "about 1 digit lost".into(),
        _ if error.abs() >= truth.abs() => "every digit lost".into(),
        count => format!("about {count} digits lost"),
    };
    let [error, ulps] = [error, &ulps.abs()].map(|x| x.round_to_digits(3, Rounding::Nearest));
    [
        format!("true value  {}", truth.round_to_digits(digits, Rounding::Nearest)),
        format!("error       {error}, or {ulps} units in the last place: {lost}"),
    ]
}
