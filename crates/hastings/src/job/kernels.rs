//! `build` for vector types: a user's module, and the kernels of the `hastings-math` crate.

use std::sync::Arc;

use super::{Build, Job};
use crate::build::formula::{Ledger, Request};
use crate::build::{Accuracy, Built, sine};
use crate::emit::{self, Language};
use crate::routine::{Routine, figure};
use crate::watch::Stage;
use crate::{Error, Result};

const COMMAND: &str = "hastings build --math-kernels crates/hastings-math/src/generated";

/// Each function, the names of its arguments, and what its documentation calls it.
const FUNCTIONS: &[(&str, &str, &str)] = &[
    ("sin", "x", "the sine, of an angle in radians"),
    ("cos", "x", "the cosine, of an angle in radians"),
    ("tan", "x", "the tangent, of an angle in radians"),
    ("asin", "x", "the arcsine, in radians"),
    ("acos", "x", "the arccosine, in radians"),
    ("atan", "x", "the arctangent, in radians"),
    ("exp", "x", "e^x"),
    ("exp2", "x", "2^x"),
    ("expm1", "x", "e^x - 1"),
    ("log", "x", "the natural logarithm"),
    ("log2", "x", "the logarithm to base 2"),
    ("log1p", "x", "log(1 + x)"),
    ("tanh", "x", "the hyperbolic tangent"),
    ("erf", "x", "the error function"),
    ("cbrt", "x", "the cube root"),
    ("sigmoid", "x", "1 / (1 + e^-x)"),
    ("gelu", "x", "x (1 + erf(x / √2)) / 2"),
    ("pow", "x, y", "x^y"),
    ("atan2", "y, x", "the angle of the point (x, y), from -π to π"),
];

/// A module of the crate.
#[derive(Clone, Copy, PartialEq)]
enum Tier {
    Precise,
    Fast,
    Correct,
}

impl Tier {
    fn name(self) -> &'static str {
        ["precise", "fast", "correct"][self as usize]
    }

    fn max_error(self, function: &str) -> &'static str {
        let errors = if function == "gelu" {
            ["2ulp", "4ulp", "0.5ulp"]
        } else {
            ["1ulp", "3.5ulp", "0.5ulp"]
        };
        errors[self as usize]
    }

    fn formats(self) -> &'static [&'static str] {
        if self == Self::Correct { &["f32"] } else { &["f32", "f64"] }
    }
}

impl Build {
    /// Whether the code is to be a module for the vector types of `hastings-math`.
    pub(super) fn is_for_lanes(&self, language: Option<Language>) -> bool {
        let is = |option: &Option<String>, word| option.as_deref().map(str::trim) == Some(word);
        let has_lanes = is(&self.format, "f32") || is(&self.format, "f64");
        is(&self.target, "simd") && language == Some(Language::Rust) && has_lanes
    }

    /// A sine or cosine. For vector types, the plans that are tuned to them come before the search.
    pub(super) fn sine(&self, language: Option<Language>) -> Result<Built> {
        let request = self.request(language)?;
        let tuned = || {
            let is_plain =
                [&self.unit, &self.on, &self.method].iter().all(|option| option.is_none());
            (self.is_for_lanes(language) && self.fma && is_plain && !self.low_latency)
                .then_some(())?;
            let Some(Accuracy::Ulps(ulps)) = self.accuracy().ok()? else { return None };
            let (format, wave) = (self.format.as_ref()?.parse(), self.function.as_ref()?.parse());
            sine::trig::proved(format.ok()?, wave.ok()?, &ulps)
        };
        tuned().map_or_else(|| request.run(), |routine| Ok(Built { routine, shortfall: None }))
    }

    /// The routine alone, with no measurement.
    fn kernel(&self, ledger: &Arc<Ledger>) -> Result<Routine> {
        let language = Some(Language::Rust);
        let built = if let Some(request) = self.two_request(language)? {
            request.run()
        } else if let Some(request) = self.formula_request(language)? {
            Request { ledger: Some(ledger.clone()), ..request }.run()
        } else {
            self.sine(language)
        };
        let mut routine = built?.met()?;
        routine.claims.asked = self.accuracy()?;
        routine.about.summary += &format!(" It is the kernel of `{}`.", self.command_line());
        Ok(routine.with_command(COMMAND))
    }
}

/// Writes the generated sources of the `hastings-math` crate, each by its name, through `save`. Beside
/// each kernel goes its ledger, which is `read` the next time.
///
/// This serves the workspace's own upkeep, and is no part of the stable interface.
#[doc(hidden)]
pub fn math_kernels(
    read: &dyn Fn(&str) -> Option<String>,
    save: &dyn Fn(&str, &str) -> Result<()>,
) -> Result<()> {
    let (mut modules, mut lists, mut failures) = (String::new(), String::new(), Vec::new());
    let (stage, mut done) = (Stage::begin("building"), 0);
    for tier in [Tier::Precise, Tier::Fast, Tier::Correct] {
        lists += &format!("\npub(crate) mod {} {{\n", tier.name());
        for &(function, arguments, meaning) in FUNCTIONS {
            stage.report(done, 3 * FUNCTIONS.len() as u64);
            done += 1;
            if tier == Tier::Correct && arguments != "x" {
                continue;
            }
            lists += &format!(
                "    function! {{\n        {function} {function}_in_place {function}_of ({arguments}) {meaning:?}"
            );
            for &format in tier.formats() {
                let name = format!("{}_{function}_{format}", tier.name());
                let ledger = Arc::new(Ledger::read(read(&format!("{name}.json")).as_deref()));
                let build = Build {
                    function: Some(function.into()),
                    format: Some(format.into()),
                    max_error: Some(tier.max_error(function).into()),
                    target: Some("simd".into()),
                    emit: Some("rust".into()),
                    fma: true,
                    ..Build::default()
                };
                let written = build.kernel(&ledger).and_then(|routine| {
                    let bound = routine.proved().and_then(|proved| proved.ulp.as_ref());
                    let bound = bound.ok_or_else(|| Error::unmet("it has no proved bound"))?;
                    save(&format!("{name}.rs"), &emit::math_kernel(&routine, function)?)?;
                    ledger.written().map_or(Ok(()), |json| save(&format!("{name}.json"), &json))?;
                    Ok(figure(bound, 4))
                });
                match written {
                    Ok(bound) => lists += &format!(",\n        {name} within \"{bound}\""),
                    Err(error) => failures.push(format!("{name}: {error}")),
                }
                modules += &format!("mod {name};\n");
            }
            lists += "\n    }\n";
        }
        lists += "}\n";
    }
    if !failures.is_empty() {
        return Err(Error::unmet(failures.join("; ")));
    }
    let head = "//! The kernels, and each one's proved error in ULP. Do not edit them: they are written by";
    save("mod.rs", &format!("{head}\n//! `{COMMAND}`.\n\n{modules}{lists}"))
}
