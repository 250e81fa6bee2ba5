use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use hastings::approximation::Known;
use hastings::build::{Built, Request};
use hastings::emit::{self, Language};
use hastings::format::Format;
use hastings::measure::{self, Effort, Measurement};
use hastings::routine::Routine;
use hastings::{Error, Result};

use super::shared::{self, progress::Bar};
use crate::output::{self, Destination};

const EXAMPLES: &str = "Examples:
  hastings build sin --format f32 --on -50:50 --max-error 1ulp --emit c
  hastings build sincos --format q15 --unit turns -o sincos.json
  hastings build cos --format q31 --method cordic --max-error 1e-8 --emit rust";

/// Build the cheapest sine or cosine that meets an accuracy, and prove its error
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// sin, cos or sincos
    #[arg(required_unless_present = "trig_kernels")]
    function: Option<String>,
    /// f16, bf16, f32, f64, fixed:N, q15, q31, decimal:N, datatron205 or datatron220
    #[arg(long, required_unless_present = "trig_kernels")]
    format: Option<String>,
    /// radians, degrees or turns
    #[arg(long, default_value = "radians")]
    unit: String,
    /// The arguments to serve [default: every binary number, or a turn each way in decimal]
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    on: Option<String>,
    /// Absolute, as in 1e-6, or in last places, as in 2ulp [default: 1ulp, or the best near it]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    max_error: Option<String>,
    /// polynomial, cordic or table
    #[arg(long, default_value = "polynomial")]
    method: String,
    /// The most words of a Datatron routine
    #[arg(long, value_name = "N")]
    max_words: Option<u32>,
    /// Use the fused multiply-add
    #[arg(long)]
    fma: bool,
    /// Let an f32 routine compute in f64, and a 16-bit one in f32, where that is cheaper
    #[arg(long)]
    wide: bool,
    /// Prefer a short chain of operations (Estrin's scheme) to few operations (Horner's)
    #[arg(long)]
    low_latency: bool,
    /// Measure on a sample of the arguments, and skip the exhaustive sweep
    #[arg(long, conflicts_with = "exhaustive")]
    quick: bool,
    /// Sweep every argument of a format of up to 32 bits, even if that takes minutes
    #[arg(long)]
    exhaustive: bool,
    /// Write code, not a routine file: c, rust, python, glsl, wgsl, asm or tape
    #[arg(long, value_name = "LANGUAGE")]
    emit: Option<String>,
    /// The name of the function
    #[arg(long, value_name = "ID")]
    name: Option<String>,
    /// Print one JSON object: the routine, or its code as a string
    #[arg(long)]
    json: bool,
    /// Write the kernels of the hastings-trig crate into this folder, and do nothing else
    #[arg(long, value_name = "FOLDER", exclusive = true, hide = true)]
    trig_kernels: Option<PathBuf>,
    #[command(flatten)]
    destination: Destination,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        if let Some(folder) = &self.trig_kernels {
            for (name, text) in emit::trig_kernels()? {
                output::save(&folder.join(name), text)?;
            }
            return Ok(ExitCode::SUCCESS);
        }
        let language: Option<Language> = self.emit.as_deref().map(str::parse).transpose()?;
        let Built { mut routine, shortfall, .. } = self.request(language)?.run()?;
        if let Some(range) =
            routine.range().filter(|_| self.on.as_deref().is_some_and(is_everything))
        {
            return Err(Error::unmet(format!(
                "no such routine in {} serves every argument",
                routine.format()
            ))
            .with_help(format!("give a bounded range, as in --on {range}")));
        }
        routine = routine.with_command(shared::command_line());
        if let Some(name) = &self.name {
            routine = routine.with_name(name);
        }
        let write = |routine: &Routine| match language {
            Some(language) => emit::routine(routine, language, self.name.as_deref()),
            None => Ok(routine.to_json()),
        };
        // Whatever stands in the way of the code should be known before a long sweep.
        write(&routine)?;
        let found = self.measure(&mut routine, shortfall.is_some())?;

        let product = write(&routine)?;
        let to_file = self.destination.output.as_ref().is_some_and(|path| path.as_os_str() != "-");
        if to_file || !self.json {
            self.destination.write(&product)?;
        }
        match language {
            Some(language) if self.json => output::print(super::emit::as_json(language, &product))?,
            None if self.json => output::print(product)?,
            _ if to_file => output::print(report(&routine, &found))?,
            // The head of the code says as much.
            Some(_) => {}
            // There is nowhere to report a failure to report.
            None => drop(write!(std::io::stderr(), "{}", report(&routine, &found))),
        }
        shortfall.map_or(Ok(ExitCode::SUCCESS), Err)
    }

    /// Measures the routine. One that `falls_short` of the request is not worth a sweep.
    fn measure(&self, routine: &mut Routine, falls_short: bool) -> Result<Measurement> {
        let effort = match (self.quick || falls_short, self.exhaustive) {
            (_, true) => Effort::Exhaustive,
            (true, _) => Effort::Standard,
            _ => Effort::Thorough,
        };
        let bar = Bar::new("sweeping");
        let found = measure::record(routine, effort, &|done, total| bar.show(done, total))?;
        drop(bar);
        let can_sweep = routine.width().is_some_and(|bits| bits <= 32);
        match effort {
            _ if found.absolute.known == Known::Exhaustive => {}
            Effort::Thorough if can_sweep => shared::warn(
                "a sweep of so long a routine takes minutes, so it was sampled; \
                 --exhaustive tries every argument",
            ),
            Effort::Exhaustive => shared::warn(
                "there are too many arguments in this range to try them all, so it was sampled",
            ),
            _ => {}
        }
        Ok(found)
    }

    fn request(&self, language: Option<Language>) -> Result<Request> {
        let [function, format] =
            [&self.function, &self.format].map(|given| given.as_deref().unwrap_or_default());
        let mut request = Request::new(function.parse()?, format.parse()?)
            .unit(self.unit.parse()?)
            .method(self.method.parse()?)
            .fma(self.fma)
            .wide(self.wide)
            .low_latency(self.low_latency)
            .long_integers(!matches!(language, Some(Language::Glsl | Language::Wgsl)));
        if let Some(range) = self.on.as_deref().filter(|range| !is_everything(range)) {
            request = request.on(range.parse()?);
        }
        if let Some(accuracy) = &self.max_error {
            request = request.accuracy(accuracy.parse()?);
        }
        if let Some(words) = self.max_words {
            request = request.max_words(words);
        }
        Ok(request)
    }
}

/// What is known of a routine, in a few lines for a person.
fn report(routine: &Routine, found: &Measurement) -> String {
    let (format, cost) = (routine.format(), routine.cost());
    let integer = routine.width().filter(|_| matches!(format, Format::Fixed(_)));
    let word = integer.map_or(String::new(), |bits| format!(" (i{bits})"));
    let range = routine.range().map_or("for every argument".into(), |range| format!("on {range}"));
    let counts = [
        (cost.operations, "operations"),
        (cost.multiplications, "multiplications"),
        (cost.constants, "constants"),
        (cost.words, "words"),
    ];
    let counts: Vec<String> =
        counts.iter().filter_map(|&(count, what)| Some(format!("{} {what}", count?))).collect();
    let mut lines = vec![
        format!("computes    {} in {format}{word}, {range}", routine.formulas().join(" and ")),
        format!("method      {}", routine.summary()),
        format!("cost        {}", counts.join(", ")),
    ];
    let overflow = if integer.is_some() { "; nothing overflows" } else { "" };
    lines.extend(routine.proved().map(|proved| format!("bound       {proved:.4}{overflow}")));
    format!("{}\n{found}\n", lines.join("\n"))
}

/// Whether a range is written as `-inf:inf`, or `all`.
fn is_everything(range: &str) -> bool {
    let range = range.to_lowercase().replace([' ', '+'], "").replace("infinity", "inf");
    matches!(range.as_str(), "-inf:inf" | "all")
}
