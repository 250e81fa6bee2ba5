use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};
use hastings::format::Format;
use hastings::measure::{self, Deviation, Effort, Options};
use hastings::real::{Exact, Rounding};
use hastings::routine::{Number, Routine, TraceLine};
use hastings::{Error, Result, text};
use serde_json::{Value, json};

use super::shared;
use super::shared::columns::{self, printable};
use super::shared::loaded::Loaded;
use crate::output::{self, Destination};

const EXAMPLES: &str = "Examples:
  hastings eval balgol-sin 126.44910 --trace
  hastings eval clevite-sin --words 05230000000
  hastings eval libm.so.6:sinf --format f32 -pi/6 1e22";

/// Run a routine, bit for bit
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A catalog name, a routine file, a saved fit with a format, or LIBRARY:SYMBOL
    #[arg(value_name = "ROUTINE")]
    routine: String,
    /// Numbers or constant formulas; with none, one a line is read from standard input
    #[arg(value_name = "X", allow_hyphen_values = true)]
    arguments: Vec<String>,
    #[command(flatten)]
    flags: Flags,
}

/// The flags that follow an argument, read again beside the routine.
#[derive(Parser)]
#[command(about = None, long_about = None)]
struct Late {
    #[arg(value_name = "ROUTINE")]
    routine: String,
    #[command(flatten)]
    flags: Flags,
}

#[derive(clap::Args)]
struct Flags {
    /// Show each step, the true value and the digits lost
    #[arg(long)]
    trace: bool,
    /// Arguments and results are 11-digit Datatron words
    #[arg(long)]
    words: bool,
    /// The type of a C function: f32 or f64
    #[arg(long, value_name = "FORMAT")]
    format: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Args {
    /// An argument may start with a minus, so the flags after the first are taken for arguments.
    fn sort_out_flags(&mut self) -> Result<()> {
        let mut late = vec!["hastings eval".to_owned(), self.routine.clone()];
        for word in std::mem::take(&mut self.arguments) {
            let is_value = matches!(late[late.len() - 1].as_str(), "--format" | "--output" | "-o");
            let is_flag = is_value || word.starts_with("--") || word == "-h" || word == "-o";
            if is_flag { late.push(word) } else { self.arguments.push(word) }
        }
        let matches = Late::command().get_matches_from(late);
        crate::paths::check(&Late::command(), &matches)?;
        let late = Flags::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let flags = &mut self.flags;
        flags.trace |= late.trace;
        flags.words |= late.words;
        flags.json |= late.json;
        flags.format = late.format.or(flags.format.take());
        flags.destination.output = late.destination.output.or(flags.destination.output.take());
        Ok(())
    }

    pub fn run(mut self) -> Result<ExitCode> {
        self.sort_out_flags()?;
        if self.routine == "-" && self.arguments.is_empty() {
            return Err(Error::bad_input(
                "standard input cannot hold both the routine and its arguments",
            )
            .with_help("give the arguments after the -"));
        }
        let format = self.flags.format.as_deref().map(str::parse).transpose()?;
        let loaded = Loaded::open(&self.routine, format)?;
        let range = loaded.subject().range().map(|range| range.to_f64());
        let (objects, text) = Default::default();
        let mut run = Run { loaded, flags: self.flags, range, objects, text };
        let given: Vec<Number> =
            self.arguments.iter().map(|text| run.argument(text)).collect::<Result<_>>()?;
        given.into_iter().try_for_each(|x| run.call(x))?;
        if self.arguments.is_empty() {
            for (index, line) in text::input_lines().enumerate() {
                let line = line?;
                if !line.trim().is_empty() {
                    let help = |error: &Error| {
                        let cure = error.help().map_or(String::new(), |help| format!(": {help}"));
                        format!("see line {} of the input{cure}", index + 1)
                    };
                    run.call(
                        run.argument(&line)
                            .map_err(|error| error.clone().with_help(help(&error)))?,
                    )?;
                }
            }
        }
        if run.flags.json {
            run.text =
                shared::json(&json!({"name": run.loaded.subject().name(), "results": run.objects}));
        }
        run.flags.destination.write(run.text)?;
        Ok(ExitCode::SUCCESS)
    }
}

struct Run {
    loaded: Loaded,
    flags: Flags,
    /// The routine's range, until an argument outside it has been pointed out.
    range: Option<(f64, f64)>,
    objects: Vec<Value>,
    /// What is kept back to be written whole.
    text: String,
}

impl Run {
    fn argument(&self, text: &str) -> Result<Number> {
        match self.loaded.routine() {
            _ if !self.flags.words => self.loaded.subject().argument(text),
            Some(routine) => routine.argument_word(text),
            None => Err(Error::bad_input("a C function does not take Datatron words")
                .with_help("leave out --words")),
        }
    }

    fn show(&self, number: Number) -> String {
        if self.flags.words { format!("{:011}", number.to_bits()) } else { number.to_string() }
    }

    /// Prints at once, for whoever waits on a pipe, unless a file is to be written.
    fn say(&mut self, text: &str) -> Result<()> {
        if self.flags.destination.output.is_none() {
            return output::print(text);
        }
        self.text += text;
        Ok(())
    }

    fn call(&mut self, x: Number) -> Result<()> {
        let subject = self.loaded.subject();
        let outcome = subject.run(x);
        // An end of the range may be rounded outward on its way to the format.
        let is_outside = |&mut (start, end): &mut (f64, f64)| {
            let is_end = |end: f64| subject.argument(&format!("{end:e}")).is_ok_and(|end| end == x);
            x.to_f64() < start && !is_end(start) || x.to_f64() > end && !is_end(end)
        };
        if let Some(range) = subject.range().filter(|_| outcome.is_ok())
            && self.range.take_if(is_outside).is_some()
        {
            let loss = self.loaded.routine().and_then(|routine| digits_lost(routine, x));
            if loss.is_some() {
                // Another digit goes with each power of ten, and is worth another warning.
                self.range = Some((-10.0 * x.to_f64().abs(), 10.0 * x.to_f64().abs()));
            }
            let usual = || format!(", the range that {} is meant for", subject.name());
            shared::warn(&format!("{x} is outside {range}{}", loss.unwrap_or_else(usual)));
        }
        let shown = outcome.as_ref().map(|ys| ys.iter().map(|&y| self.show(y)).collect::<Vec<_>>());
        let routine = self.loaded.routine().filter(|_| self.flags.trace);
        let steps = routine.map_or(Vec::new(), |routine| routine.trace(x));
        let deviations =
            if self.flags.trace { measure::deviations(subject, x) } else { Vec::new() };

        if self.flags.json {
            let mut object = json!({"x": self.show(x)});
            match shown {
                Ok(results) => {
                    (object["value"], object["values"]) = (json!(results[0]), json!(results))
                }
                Err(message) => object["error"] = json!(message),
            }
            if self.flags.trace {
                let figures = |d: &Deviation| {
                    let [truth, error, ulps] = [&d.truth, &d.error, &d.ulps]
                        .map(|x| x.round_to_digits(24, Rounding::Nearest));
                    json!({"true_value": truth, "error": error, "ulps": ulps})
                };
                object["steps"] = json!(steps);
                object["deviations"] = deviations.iter().map(|d| d.as_ref().map(figures)).collect();
            }
            self.objects.push(object);
            return Ok(());
        }
        let line = match shown {
            Ok(results) => results.join(" "),
            Err(message) => format!("error: {}", printable(message)),
        };
        if !self.flags.trace {
            return self.say(&(line + "\n"));
        }
        let mut lines = vec![format!("{} at x = {x}", printable(subject.name()))];
        lines.extend(story(&steps));
        lines.extend([
            String::new(),
            if outcome.is_ok() { format!("result      {line}") } else { line },
        ]);
        let digits = x.format().ulp(&Exact::ONE).to_f64().log10().abs().ceil() as u32 + 4;
        lines.extend(deviations.iter().flatten().flat_map(|deviation| verdict(deviation, digits)));
        self.say(&(lines.join("\n") + "\n\n"))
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
    let lost = (8.0 + error.log10()).round().clamp(0.0, 8.0);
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
    let lost = match ulps.to_f64().abs().log10().round() {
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
