//! `build`: the cheapest routine that meets an accuracy, proved and measured.

use serde::{Deserialize, Serialize};

use super::options::{at_most_one, parsed, required};
use super::{Answer, Code, Input, Job, Report};
use crate::approximation::{Accuracy, Known};
use crate::build::{self, Request};
use crate::emit::{Language, Source};
use crate::format::Format;
use crate::measure::{self, Effort, Measurement, Options};
use crate::report::Comparison;
use crate::routine::{Proved, Routine, Unit, figure};
use crate::watch::Stage;
use crate::{Error, Result};

/// Builds the cheapest routine that meets an accuracy, and proves its error.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Build {
    /// What the routine is to compute: a name such as `exp`, or a formula in `x`.
    pub function: Option<String>,
    /// The format of its argument and its result.
    pub format: Option<String>,
    /// The type of the argument, as in `q15`, `u12`, `i16:0.01`, `phase16` or `f32`.
    #[serde(rename = "in", alias = "in_")]
    pub in_: Option<String>,
    /// The type of the result.
    pub out: Option<String>,
    /// A table of points to follow, in place of a function.
    pub data: Option<Input>,
    /// The two columns of the table, as in `1,3` or `volts,kelvin`.
    pub columns: Option<String>,
    /// The sheet of a workbook that holds the table, by name or by number.
    pub sheet: Option<String>,
    /// The unit of an angle, if not radians.
    pub unit: Option<String>,
    /// The arguments to serve, as in `-50:50`.
    pub on: Option<String>,
    /// The largest error allowed, as in `1e-6` or `2ulp`.
    pub max_error: Option<String>,
    /// Take a plain number in the largest error as a share of the true value.
    pub relative: bool,
    /// Treat an argument outside the range as the nearer end.
    pub clamp: bool,
    /// Never let the results move against the function.
    pub monotonic: bool,
    /// Keep every result within these limits, as in `0:1`.
    pub within: Option<String>,
    /// Arguments whose results must be correctly rounded, as in `0,1`.
    pub exact: Option<String>,
    /// List the other designs too, with their cost and error.
    pub designs: bool,
    /// What the routine is to be cheap on: `simd` for code with no table, which vectorises; or for
    /// integers `cortex-m0`, `cortex-m4`, `avr` or `fpga`.
    pub target: Option<String>,
    /// The one design to use, by the name that the list of designs gives it.
    pub design: Option<String>,
    /// How to compute: `polynomial`, `rational`, `table` or `cordic`; for integers also `newton` or
    /// `digits`.
    pub method: Option<String>,
    /// The most words of a Datatron routine.
    pub max_words: Option<u32>,
    /// Use the fused multiply-add.
    pub fma: bool,
    /// Let an f32 routine compute in f64, and a 16-bit one in f32, where that is cheaper.
    pub wide: bool,
    /// Prefer a short chain of operations to few operations.
    pub low_latency: bool,
    /// Measure on a sample of the arguments, even if the routine has no proof.
    pub quick: bool,
    /// Sweep every argument of a format of up to 32 bits, even if that takes minutes.
    pub exhaustive: bool,
    /// The language to write code in.
    pub emit: Option<String>,
    /// The name of the function.
    pub name: Option<String>,
    /// In C, a `static inline` function with no pragma, whose bound holds fused or not.
    pub inline: bool,
    /// In C, how a 16-bit float is passed: `float`, `native` or `bits`.
    pub half_type: Option<String>,
    /// The command that the head of the code names, in place of [`Job::command_line`].
    pub command: Option<String>,
}

/// A routine that was built.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Built {
    /// The cheapest routine that meets the request or, if none does, the most accurate.
    pub routine: Routine,
    /// What running it showed.
    pub measurement: Measurement,
    /// The code, if a language was named.
    pub code: Option<Code>,
    /// The report for a person, if the builder has one of its own.
    pub(super) report: Option<String>,
}

impl Report for Built {
    fn text(&self) -> Result<String> {
        Ok(self.report.clone().unwrap_or_else(|| report(&self.routine, &self.measurement)))
    }

    fn json(&self) -> String {
        self.code.as_ref().map_or_else(|| self.routine.to_json(), Code::json)
    }

    fn code(&self) -> Option<&Code> {
        self.code.as_ref()
    }

    fn plot(&self) -> Result<Option<String>> {
        let (routine, mut comparison) = (&self.routine, Comparison::default());
        // There is no curve of error for two arguments, nor without a formula.
        if routine.arity() > 1 || routine.about.functions.is_empty() {
            return Ok(None);
        }
        comparison.add(routine, &Options::default(), &self.measurement, &routine.cost())?;
        Ok(Some(comparison.to_svg()))
    }
}

impl Job for Build {
    const NAME: &'static str = "build";
    const POSITIONAL: &'static [&'static str] = &["function"];
    type Value = Built;

    fn answer(&self) -> Result<Answer<Built>> {
        at_most_one(&[("--quick", self.quick), ("--exhaustive", self.exhaustive)])?;
        let language: Option<Language> = parsed(&self.emit)?;
        if let Some(answer) = self.typed_answer(language)? {
            return Ok(answer);
        }
        if let Some(answer) = self.two_answer(language)? {
            return Ok(answer);
        }
        let formula = self.formula_request(language)?;
        let build::Built { mut routine, shortfall, .. } = match &formula {
            Some(request) => request.run()?,
            None => self.sine(language)?,
        };
        if let Some(range) =
            routine.range().filter(|_| self.on.as_deref().is_some_and(is_everything))
        {
            return Err(Error::unmet(format!(
                "no such routine in {} serves every argument",
                routine.format()
            ))
            .with_help(format!("give a bounded range, as in --on {range}")));
        }
        routine = self.labelled(routine);
        if formula.is_none() {
            routine.claims.asked = self.accuracy()?.filter(|_| shortfall.is_none());
        }
        let designs = formula.zip(routine.claims.asked.as_ref()).filter(|_| self.designs);
        let designs = designs
            .map(|(request, accuracy)| self.list_designs(request.alternatives(accuracy), accuracy));
        self.finished(routine, shortfall, designs, language)
    }
}

impl Build {
    /// The answer with a routine, which is yet to be measured and written, and any list of designs.
    pub(super) fn finished(
        &self,
        mut routine: Routine,
        shortfall: Option<Error>,
        designs: Option<String>,
        language: Option<Language>,
    ) -> Result<Answer<Built>> {
        let write = |routine: &Routine| self.code(routine, language);
        // Whatever stands in the way of the code should be known before a long sweep.
        write(&routine)?;
        let (measurement, warning) = self.measure(&mut routine, shortfall.is_some())?;
        let report =
            designs.map(|designs| format!("{}\n{designs}", report(&routine, &measurement)));
        let value = Built { code: write(&routine)?, routine, measurement, report };
        let mut warnings = Vec::from_iter(warning.map(String::from));
        if let Some(language) = language.filter(|l| self.fma && !l.has_fma(value.routine.format()))
        {
            warnings.push(format!(
                "{language} has no fma that is sure to round once, so --fma is left out"
            ));
        }
        warnings.extend(value.code.iter().flat_map(|code| code.source().warnings()).cloned());
        Ok(Answer { value, warnings, shortfall })
    }

    /// The routine with its command and its name.
    pub(super) fn labelled(&self, routine: Routine) -> Routine {
        let routine =
            routine.with_command(self.command.clone().unwrap_or_else(|| self.command_line()));
        self.name.iter().fold(routine, Routine::with_name)
    }

    pub(super) fn code(
        &self,
        routine: &Routine,
        language: Option<Language>,
    ) -> Result<Option<Code>> {
        let lanes = self.is_for_lanes(language) && crate::emit::fits_lanes(&routine.program);
        let options = || {
            let options = super::emit::options(&self.name, self.inline, &self.half_type);
            options.map(|options| crate::emit::Options { lanes, ..options })
        };
        language
            .map(|language| Source::new(routine, language, &options()?).map(Code::from))
            .transpose()
    }

    /// Measures the routine, and warns if that was not done as fully as was asked. One that
    /// is proved, or that `falls_short` of the request, is not worth a sweep.
    fn measure(
        &self,
        routine: &mut Routine,
        falls_short: bool,
    ) -> Result<(Measurement, Option<&'static str>)> {
        // For a formula in f64, each sample takes a ball, and many would take longer than the proof.
        let is_wave = self.function.iter().any(|name| name.trim().parse::<build::Wave>().is_ok());
        let is_costly = routine.format() == Format::F64 && routine.arity() == 1 && !is_wave;
        let effort =
            match (self.quick || falls_short || routine.proved().is_some(), self.exhaustive) {
                (_, true) => Effort::Exhaustive,
                (true, _) if is_costly && routine.proved().is_some() => Effort::Quick,
                (true, _) => Effort::Standard,
                _ => Effort::Thorough,
            };
        let stage = Stage::begin("sweeping");
        let found = measure::record(routine, effort, &|done, total| stage.report(done, total))?;
        let can_sweep = routine.width().is_some_and(|bits| bits <= 32);
        let warning = match effort {
            _ if found.absolute.known == Known::Exhaustive => None,
            Effort::Thorough if can_sweep => Some(
                "a sweep of so long a routine takes minutes, so it was sampled; \
                 --exhaustive tries every argument",
            ),
            Effort::Exhaustive => Some(
                "there are too many arguments in this range to try them all, so it was sampled",
            ),
            _ => None,
        };
        Ok((found, warning))
    }

    pub(super) fn request(&self, language: Option<Language>) -> Result<Request> {
        let function = required(&self.function, "the function", "one such as sin")?;
        let format = required(&self.format, "the format", "--format f32")?.parse()?;
        let mut request = Request::new(function.parse()?, format)
            .unit(parsed(&self.unit)?.unwrap_or(Unit::Radians))
            .method(parsed(&self.method)?.unwrap_or_default())
            .fma(self.fma && language.is_none_or(|language| language.has_fma(format)))
            .wide(self.wide)
            .low_latency(self.low_latency)
            .long_integers(!language.is_some_and(Language::is_shader));
        if let Some(range) = self.on.as_deref().filter(|range| !is_everything(range)) {
            request = request.on(range.parse()?);
        }
        if let Some(accuracy) = self.accuracy()? {
            request = request.accuracy(accuracy);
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
    let types = match (routine.argument_type(), routine.result_type()) {
        (Some(argument), _) => format!("from {argument} to {format}"),
        (_, Some(result)) => format!("from {format} to {result}"),
        _ => format!("in {format}{word}"),
    };
    let mut lines = vec![
        format!("computes    {} {types}, {range}", routine.formulas().join(" and ")),
        format!("method      {}", routine.summary()),
        format!("cost        {}", counts.join(", ")),
    ];
    let overflow = if integer.is_some() { "; nothing overflows" } else { "" };
    let bound = |proved: &Proved| match (&routine.claims.asked, &proved.ulp, &proved.relative) {
        (Some(Accuracy::Relative(_)), _, Some(share)) => {
            format!("at most {} relative (proved)", figure(share, 4))
        }
        // Over results of every size, an absolute error says nothing.
        (Some(Accuracy::Ulps(_)), Some(ulps), Some(_)) => {
            format!("at most {} ULP (proved)", figure(ulps, 4))
        }
        _ => format!("{proved:.4}"),
    };
    lines.extend(routine.proved().map(|proved| format!("bound       {}{overflow}", bound(proved))));
    lines.extend(routine.claims.remarks.iter().map(|remark| format!("            {remark}")));
    format!("{}\n{found}\n", lines.join("\n"))
}

/// Whether a range is written as `-inf:inf`, or `all`.
pub(super) fn is_everything(range: &str) -> bool {
    let range = range.to_lowercase().replace([' ', '+'], "").replace("infinity", "inf");
    matches!(range.as_str(), "-inf:inf" | "all")
}
