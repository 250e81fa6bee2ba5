//! `build` for atan2, hypot and pow in binary floating point.

use super::build::is_everything;
use super::build_formula::is_simd;
use super::options::{at_most_one, parsed};
use super::{Answer, Build, Built};
use crate::build::Method;
use crate::build::two::Request;
use crate::emit::Language;
use crate::format::Format;
use crate::measure::Binary;
use crate::routine::{Type, Unit};
use crate::{Error, Result};

impl Build {
    /// The request, if it is for a function of two floats.
    pub(super) fn two_request(&self, language: Option<Language>) -> Result<Option<Request>> {
        let Some(function) = self.function.as_deref().and_then(Binary::parse) else {
            return Ok(None);
        };
        let Some(format) = parsed::<Format>(&self.format)? else { return Ok(None) };
        if format.floating().is_none_or(|layout| layout.radix != 2) {
            return Err(Error::bad_input(format!("{function} is not built in {format}"))
                .with_help("use f16, bf16, f32 or f64"));
        }
        let unit = if let Binary::Atan2(unit) = function { unit } else { Unit::Radians };
        let others = [
            ("--on", self.on.as_deref().is_some_and(|on| !is_everything(on))),
            (
                "a unit other than radians",
                parsed(&self.unit)?.unwrap_or(unit) != Unit::Radians || unit != Unit::Radians,
            ),
            ("--clamp", self.clamp),
            ("--monotonic", self.monotonic),
            ("--within", self.within.is_some()),
            ("--exact", self.exact.is_some()),
            ("--inline", self.inline),
            ("--max-words", self.max_words.is_some()),
        ];
        if let Some((option, _)) = others.into_iter().find(|&(_, is_given)| is_given) {
            return Err(Error::bad_input(format!("{function} in {format} does not take {option}"))
                .with_help(
                    "leave it out: the routine serves every pair of arguments, as C's does",
                ));
        }
        let (method, simd) = (parsed(&self.method)?, is_simd(self.target.as_deref())?);
        at_most_one(&[("--target simd", simd), ("--method table", method == Some(Method::Table))])?;
        let tables = match method {
            // In a shader an array of constants is slow.
            None if self.design.is_none() && language.is_some_and(Language::is_shader) => {
                Some(false)
            }
            None => simd.then_some(false),
            Some(Method::Polynomial) => Some(false),
            Some(Method::Table) => Some(true),
            Some(_) => {
                return Err(Error::bad_input(format!(
                    "{function} in {format} is not built by this method"
                ))
                .with_help("use --method polynomial, or leave it out"));
            }
        };
        Ok(Some(Request {
            function,
            ty: Type::of(format)?,
            accuracy: self.accuracy()?,
            design: self.design.clone(),
            tables,
            fma: self.fma && language.is_none_or(|language| language.has_fma(format)),
            wide: self.wide && !language.is_some_and(Language::is_shader),
            latency: self.low_latency,
        }))
    }

    pub(super) fn two_answer(&self, language: Option<Language>) -> Result<Option<Answer<Built>>> {
        let Some(request) = self.two_request(language)? else { return Ok(None) };
        let built = request.run()?;
        let designs = built.routine.claims.asked.as_ref().filter(|_| self.designs);
        let designs =
            designs.map(|accuracy| self.list_designs(request.alternatives(accuracy), accuracy));
        self.finished(self.labelled(built.routine), built.shortfall, designs, language).map(Some)
    }
}
