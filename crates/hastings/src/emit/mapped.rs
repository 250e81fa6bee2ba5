//! Code for a fit with maps: its pieces as a routine, and a function around that which maps the
//! argument and the result with the language's own mathematical functions.

use super::{Language, Options, Source, code, head, identifier};
use crate::approximation::{Approximation, Maps, Measure, Quoted};
use crate::bound::fitted::rounded;
use crate::expr::{Expr, Notation};
use crate::format::Format;
use crate::real::{Ball, Exact};
use crate::routine::{Routine, figure};
use crate::{Error, Result};

/// The rounding is tried at this many arguments, spread evenly, and as many in equal ratios.
const SAMPLES: u32 = 500;
/// The functions that every language has.
const COMMON: &str = "sqrt exp log log2 pow abs sin cos tan asin acos atan sinh cosh tanh";

#[derive(Clone, Copy)]
struct Library {
    language: Language,
    is_single: bool,
}

impl Notation for Library {
    fn number(&self, value: &Exact) -> Option<String> {
        let double = Some(value.to_f64()).filter(|double| double.is_finite())?;
        let single = Some(double as f32).filter(|single| single.is_finite());
        Some(match self.language {
            Language::C if self.is_single => format!("{:?}f", single?),
            _ if self.is_single => format!("{:?}", single?),
            _ => format!("{double:?}"),
        })
    }

    fn pi(&self) -> Option<String> {
        self.number(&Exact::from_f64(std::f64::consts::PI)?)
    }

    fn call(&self, name: &str, arguments: &[&str]) -> Option<String> {
        let (listed, is_shader) = (arguments.join(", "), self.language.is_shader());
        let number = |value: f64| self.number(&Exact::from_f64(value)?);
        match name {
            "exp10" => return self.call("pow", &[&number(10.0)?, &listed]),
            "exp2" => return self.call("pow", &[&number(2.0)?, &listed]),
            "log10" if is_shader => {
                return Some(format!("(log2({listed}) * {})", number(std::f64::consts::LOG10_2)?));
            }
            "log10" | "log1p" | "expm1" | "asinh" | "acosh" | "atanh" if !is_shader => {}
            "cbrt" if !is_shader && self.language != Language::Python => {}
            _ if code::is_among(name, COMMON) => {}
            _ => return None,
        }
        Some(match (self.language, name) {
            (Language::C, _) => {
                format!(
                    "{}{name}{}({listed})",
                    if name == "abs" { "f" } else { "" },
                    if self.is_single { "f" } else { "" }
                )
            }
            (Language::Rust, _) => {
                let renamed =
                    [("log", "ln"), ("pow", "powf"), ("log1p", "ln_1p"), ("expm1", "exp_m1")];
                let name = renamed.iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1);
                format!("{}::{name}({listed})", if self.is_single { "f32" } else { "f64" })
            }
            (Language::Python, "abs") => format!("abs({listed})"),
            (Language::Python, _) => format!("math.{name}({listed})"),
            (Language::NumPy, "pow") => format!("np.power({listed})"),
            (Language::NumPy, "asin" | "acos" | "atan" | "asinh" | "acosh" | "atanh") => {
                format!("np.arc{}({listed})", &name[1..])
            }
            (Language::NumPy, _) => format!("np.{name}({listed})"),
            (Language::JavaScript, _) => format!("Math.{name}({listed})"),
            _ => format!("{name}({listed})"),
        })
    }
}

impl Library {
    fn spell(self, formula: Option<&Expr>, variable: &str) -> Result<String> {
        let Some(formula) = formula else { return Ok(variable.to_owned()) };
        formula.spell(variable, &self).ok_or_else(|| {
            Error::bad_input(format!("{formula} cannot be written in {}", self.language))
                .with_help("keep the maps to arithmetic, powers, logarithms and the like")
        })
    }

    /// What the file needs before the routine, and the function that follows it.
    fn wrapper(self, name: &str, v: &str, y: &str) -> Option<(&'static str, String)> {
        let (c, rust) = if self.is_single { ("float", "f32") } else { ("double", "f64") };
        Some(match self.language {
            Language::C => (
                "#include <math.h>",
                format!("{c} {name}({c} x)\n{{\n    {c} v = {v};\n    return {y};\n}}"),
            ),
            Language::Rust => {
                let allow = "#[allow(non_snake_case, clippy::all, clippy::pedantic)]";
                (
                    "",
                    format!(
                        "/// The whole fit. It needs `std`.\n{allow}\npub fn {name}(x: {rust}) -> {rust} {{\n    let v = {v};\n    {y}\n}}"
                    ),
                )
            }
            Language::Python => (
                "import math",
                format!("\ndef {name}(x: float) -> float:\n    v = {v}\n    return {y}"),
            ),
            Language::NumPy => (
                "",
                format!(
                    "\ndef {name}(x):\n    x = np.asarray(x, np.float{})\n    v = {v}\n    return {y}",
                    &rust[1..]
                ),
            ),
            Language::JavaScript => {
                ("", format!("function {name}(x) {{\n    const v = {v};\n    return {y};\n}}"))
            }
            Language::Glsl => (
                "#ifdef GL_ES\nprecision highp float;\n#endif",
                format!("float {name}(float x) {{\n    float v = {v};\n    return {y};\n}}"),
            ),
            Language::Hlsl => {
                ("", format!("float {name}(float x) {{\n    float v = {v};\n    return {y};\n}}"))
            }
            Language::Wgsl => {
                ("", format!("fn {name}(x: f32) -> f32 {{\n    let v = {v};\n    return {y};\n}}"))
            }
            _ => return None,
        })
    }
}

/// The most that rounding to the format was seen to move a result, in the measure of the fit. It is
/// infinite if some result is not a number.
fn rounding(fit: &Approximation, maps: &Maps, core: &Routine) -> f64 {
    let round =
        |value: f64| if core.format() == Format::F32 { f64::from(value as f32) } else { value };
    let through = |map: &Option<Expr>, value: f64| {
        map.as_ref().map_or(value, |map| map.eval_rounded(value, round))
    };
    let (low, high) = fit.problem.interval.to_f64();
    let shares = (0..=SAMPLES).map(|step| f64::from(step) / f64::from(SAMPLES));
    let in_ratio =
        shares.clone().filter(|_| low * high > 0.0).map(|share| low * libm::pow(high / low, share));
    let miss = |x: f64| {
        let truth = fit.problem.function.value_at(&Exact::from_f64(x)?, 256);
        let found = through(&maps.inverse, core.eval_f64(through(&maps.x, x)));
        let miss = (Ball::from_f64(Some(found).filter(|found| found.is_finite())?) - &truth)
            .to_f64()
            .abs();
        let weight = match &fit.problem.measure {
            Measure::Absolute => 1.0,
            Measure::Relative => 1.0 / truth.to_f64(),
            Measure::Weighted(weight) => weight.eval_f64(x),
        };
        truth.is_finite().then_some(miss * weight.abs())
    };
    let misses =
        shares.map(|share| low + (high - low) * share).chain(in_ratio).map(round).map(miss);
    misses.map(|miss| miss.unwrap_or(f64::INFINITY)).fold(0.0, f64::max)
}

/// The routine of the pieces alone.
fn core(fit: &Approximation, language: Language) -> Result<Routine> {
    let format = fit.format.unwrap_or(language.usual_format());
    if !matches!(format, Format::F32 | Format::F64) {
        return Err(Error::bad_input(format!(
            "a fit with maps calls functions that {format} lacks"
        ))
        .with_help(
            "use f32 or f64; for integers, `hastings build --data` takes the table itself",
        ));
    }
    Routine::from_pieces(&rounded(&fit.pieces, format)?, format, Vec::new())
}

/// The code of a fit with maps, and the most that rounding was seen to add to its error.
pub(crate) fn mapped(
    fit: &Approximation,
    maps: &Maps,
    language: Language,
    options: &Options,
    command: Option<&str>,
) -> Result<(Source, Option<Exact>)> {
    let mut core = core(fit, language)?;
    if options.inline {
        return Err(
            Error::bad_input("--inline is not for a fit with maps").with_help("leave out --inline")
        );
    }
    let name = identifier::function(&core, language, options)?;
    let (inner, library) =
        (format!("{name}_mapped"), Library { language, is_single: core.format() == Format::F32 });
    let v = format!("{inner}({})", library.spell(maps.x.as_ref(), "x")?);
    let wrapper = library.wrapper(&name, &v, &library.spell(maps.inverse.as_ref(), "v")?);
    let (needs, wrapper) = wrapper.ok_or_else(|| {
        Error::bad_input(format!("a fit with maps cannot be written as {language}"))
            .with_help("take a language that has a maths library")
    })?;
    let (points, error, interval) = (fit.points().unwrap_or(0), &fit.error, &fit.problem.interval);
    let rounding = Exact::from_f64(rounding(fit, maps, &core));
    let is_sure = fit.table.as_ref().is_some_and(|table| table.quoted == Quoted::Sure);
    let flaws = [
        (!is_sure)
            .then_some("the saved fit was changed after it was written, so its error is not known"),
        rounding.is_none().then_some("the result is not finite at some x"),
    ];
    let warnings: Vec<_> = flaws.into_iter().flatten().map(str::to_owned).collect();
    core.about.command = command.map(str::to_owned);
    let mut head =
        vec![format!("{name} approximates a table of {points} points, in the table's own units.")];
    head.extend(head::origin(&core));
    head.push(format!("Valid for {} <= x <= {}.", interval.start(), interval.end()));
    head.extend(is_sure.then(|| {
        let (measure, size, known) = (&fit.problem.measure, figure(&error.upper, 5), error.known);
        format!("Its {measure} error at those points, in exact arithmetic: {size} ({known}). Nothing is known of it between them.")
    }));
    head.extend(rounding.iter().map(|size| {
        format!(
            "Rounding adds up to {} to that (sampled), if the maths library rounds correctly.",
            figure(size, 3)
        )
    }));
    head.extend(warnings.iter().map(|warning| format!("WARNING: {warning}.")));
    core.about.command = None;
    core.claims.remarks.push(format!(
        "This is only the middle step of {name}, below: it takes and gives mapped values."
    ));
    let source = Source::new(&core, language, &Options { name: Some(inner), ..options.clone() })?;
    let is_needed =
        language != Language::Python || wrapper.contains("math.") && !source.text().contains(needs);
    let head = code::comments(language.comment_marker(), &head).join("\n");
    let parts =
        [head.as_str(), if is_needed { needs } else { "" }, source.text().trim_end(), &wrapper];
    let text = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n");
    Ok((source.replaced(text + "\n", warnings), rounding))
}
