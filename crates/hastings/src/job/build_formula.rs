//! `build` for any formula in binary floating point: its options, and the list of designs.

use super::build::is_everything;
use super::options::{parsed, required};
use super::{Build, Job};
use crate::approximation::Accuracy;
use crate::build::formula::Request;
use crate::build::{Method, Wave};
use crate::emit::Language;
use crate::expr::{Expr, Interval};
use crate::format::Format;
use crate::function::Facts;
use crate::real::{Exact, Function, Rounding};
use crate::routine::{Routine, Type, Unit, figure};
use crate::{Error, Result, bound};

impl Build {
    pub(super) fn accuracy(&self) -> Result<Option<Accuracy>> {
        self.max_error.as_deref().map(|text| Accuracy::parse(text, self.relative)).transpose()
    }

    /// The request, unless it is for a sine or cosine that the builder of those can make.
    pub(super) fn formula_request(&self, language: Option<Language>) -> Result<Option<Request>> {
        let function = required(&self.function, "the function", "one such as exp")?.trim();
        let format: Format = required(&self.format, "the format", "--format f32")?.parse()?;
        let is_binary = format.floating().is_some_and(|layout| layout.radix == 2);
        let (accuracy, method, unit) =
            (self.accuracy()?, parsed(&self.method)?, parsed(&self.unit)?);
        let is_rounded = is_binary
            && format != Format::F64
            && accuracy == Some(Accuracy::Ulps(Exact::ratio(1, 2)));
        let has_shape = self.clamp
            || self.monotonic
            || self.within.is_some()
            || self.exact.is_some()
            || self.target.is_some() && !self.is_for_lanes(language);
        let is_one_sided =
            self.on.as_deref().is_some_and(|on| on.contains("inf") && !is_everything(on));
        let is_general = has_shape
            || is_one_sided
            || self.designs
            || self.design.is_some()
            || method == Some(Method::Rational);
        let text = match function.parse::<Wave>() {
            Ok(Wave::SinCos) if is_general => {
                return Err(Error::bad_input(
                    "sincos takes no range that ends at one infinity, and no option on shape or design",
                )
                .with_help("build sin and cos one at a time"));
            }
            Ok(Wave::SinCos) => return Ok(None),
            Ok(_) if !(is_general || is_rounded || self.inline && is_binary) => return Ok(None),
            Ok(wave) => format!("{wave}({})", unit.unwrap_or(Unit::Radians).angle()),
            Err(_) if unit.is_some_and(|unit| unit != Unit::Radians) => {
                return Err(Error::bad_input("--unit is for sin, cos and sincos")
                    .with_help("put the unit in the formula, as in 'tan(pi*x/180)'"));
            }
            Err(_)
                if Facts::named(function).is_some()
                    || Function::NAMED.iter().any(|(name, _)| *name == function) =>
            {
                format!("{function}(x)")
            }
            Err(_) => function.to_owned(),
        };
        let formula = Expr::parse(&text)?;
        if !is_binary || self.max_words.is_some() {
            return Err(Error::bad_input(format!(
                "in {format}, only the sine and cosine are built whole"
            ))
            .with_help(
                "use f16, bf16, f32 or f64 with no --max-words, or `hastings fit` with --format",
            ));
        }
        let ty = Type::of(format)?;
        let mut request = Request::new(formula, ty);
        if let Some(text) =
            self.on.as_deref().filter(|text| !text.trim().eq_ignore_ascii_case("all"))
        {
            (request.range, request.written) = range(text, ty)?;
        }
        if let Some(text) = &self.within {
            let (ends, is_infinite) = ends(text, ty)?;
            request.within = Some(floats(&ends, is_infinite, ty, [Rounding::Up, Rounding::Down]));
        }
        for text in self.exact.iter().flat_map(|list| list.split(',')) {
            request.exact.push(ty.to_f64(crate::routine::Port::new(ty, 0).parse(text)?.to_bits()));
        }
        request.simd = is_simd(self.target.as_deref())?;
        Ok(Some(Request {
            accuracy,
            method,
            lanes: self.is_for_lanes(language),
            design: self.design.clone(),
            fma: self.fma && language.is_none_or(|language| language.has_fma(format)),
            wide: self.wide,
            latency: self.low_latency,
            long_types: !language.is_some_and(Language::is_shader),
            contracts: self.inline,
            clamp: self.clamp,
            monotonic: self.monotonic,
            ..request
        }))
    }

    /// Each design that meets a request, with its cost, its bound and its command.
    pub(super) fn list_designs(
        &self,
        designs: Vec<(String, Routine)>,
        accuracy: &Accuracy,
    ) -> String {
        let describe = |(name, routine): (String, Routine)| {
            let (cost, proved) = (routine.cost(), routine.proved());
            let bound = proved.and_then(|proved| match accuracy {
                Accuracy::Absolute(_) => Some(figure(&proved.absolute, 4)),
                Accuracy::Ulps(_) => Some(format!("{} ULP", figure(proved.ulp.as_ref()?, 4))),
                Accuracy::Relative(_) => {
                    Some(format!("{} relative", figure(proved.relative.as_ref()?, 4)))
                }
            });
            let command =
                Self { design: Some(name.clone()), designs: false, command: None, ..self.clone() }
                    .command_line();
            format!(
                "{name}: {} operations, {} constants, at most {} (proved)\n    {}\n    {command}\n",
                cost.operations.unwrap_or(0),
                cost.constants.unwrap_or(0),
                bound.unwrap_or_default(),
                routine.summary(),
            )
        };
        let designs: String = designs.into_iter().map(describe).collect();
        format!("The designs that meet the request, cheapest first:\n\n{designs}")
    }
}

/// Whether the target is the one that floating point has.
pub(super) fn is_simd(target: Option<&str>) -> Result<bool> {
    match target.map(str::trim) {
        None => Ok(false),
        Some("simd") => Ok(true),
        Some(other) => Err(Error::bad_input(format!(
            "`{}` is not a target for floating point",
            other.escape_debug()
        ))
        .with_help("use --target simd, or give integer types with --in and --out")),
    }
}

/// The interval `A:B`, with the largest float in place of `inf`, and which ends are such.
fn ends(text: &str, ty: Type) -> Result<(Interval, [bool; 2])> {
    let Some((start, end)) = text.split_once(':') else { return Ok((text.parse()?, [false; 2])) };
    let digits = if ty == Type::F64 { 17 } else { 9 };
    let largest = ty.format().largest().unwrap_or_default().round_to_digits(digits, Rounding::Down);
    let finite = |end: &str| {
        let bare = end.trim().to_lowercase();
        let sign = if bare.starts_with('-') { "-" } else { "" };
        let is_infinite =
            matches!(bare.trim_start_matches(['+', '-']).trim(), "inf" | "infinity" | "∞");
        (if is_infinite { format!("{sign}{largest}") } else { end.to_owned() }, is_infinite)
    };
    let ((start, is_low), (end, is_high)) = (finite(start), finite(end));
    Ok((format!("{start}:{end}").parse()?, [is_low, is_high]))
}

/// The floats at the ends of an interval, each rounded in its own direction.
fn floats(interval: &Interval, is_infinite: [bool; 2], ty: Type, ways: [Rounding; 2]) -> [f64; 2] {
    let ends = bound::floats(interval, ty, ways);
    [0, 1]
        .map(|side| if is_infinite[side] { f64::INFINITY.copysign(ends[side]) } else { ends[side] })
}

/// The floats that a routine must serve, and the range as it is to be shown.
fn range(text: &str, ty: Type) -> Result<([f64; 2], Option<Interval>)> {
    let (interval, is_infinite) = ends(text, ty)?;
    let range = floats(&interval, is_infinite, ty, bound::OUTWARD);
    if range[0] >= range[1] {
        return Err(Error::bad_input(format!("no number of {ty} lies in the range"))
            .with_help(format!("{ty} goes up to {:.3e}", ty.largest())));
    }
    Ok((range, (is_infinite != [true; 2]).then_some(interval)))
}
