//! `build` for integer types.

use super::options::{self, at_most_one, missing, parsed};
use super::shown::columns;
use super::{Answer, Build, Built, Job};
use crate::build::integer::{self, Listed, Request, Subject, Target};
use crate::emit::Language;
use crate::expr::{Expr, Interval};
use crate::fit::Data;
use crate::format::{Format, IntegerType};
use crate::measure::{self, Effort, Measurement};
use crate::real::Exact;
use crate::routine::{Routine, figure};
use crate::watch::Stage;
use crate::{Error, Result};

impl Build {
    /// The answer to a request that names types, or that is for the builder of integer routines. A
    /// sine or cosine in a fixed-point `--format` has a builder of its own, unless an option is given
    /// that only this one has.
    pub(super) fn typed_answer(&self, language: Option<Language>) -> Result<Option<Answer<Built>>> {
        at_most_one(&[
            ("--format", self.format.is_some()),
            ("--in or --out", self.in_.is_some() || self.out.is_some()),
        ])?;
        let is_float =
            |ty: &&String| ty.parse::<Format>().is_ok_and(|format| format.floating().is_some());
        let floats = [&self.in_, &self.out].map(|ty| ty.as_ref().filter(is_float));
        let is_floating = floats.iter().any(Option::is_some)
            || self.format.iter().any(|format| is_float(&format));
        if is_floating && self.data.is_some() {
            return self.curve_answer().map(Some);
        }
        let as_format = |format: &String| Self {
            format: Some(format.clone()),
            in_: None,
            out: None,
            command: Some(self.command.clone().unwrap_or_else(|| self.command_line())),
            ..self.clone()
        };
        match floats {
            [Some(argument), Some(result)] if argument.parse::<Format>() == result.parse() => {
                as_format(argument).answer().map(Some)
            }
            [Some(_), Some(_)] => Err(Error::bad_input(
                "a routine cannot go from one floating-point format to another",
            )
            .with_help("build it in the wider one, with --format")),
            [Some(float), None] | [None, Some(float)] => {
                self.mixed_answer(&as_format(float), floats[0].is_some(), language).map(Some)
            }
            [None, None] if is_floating => Ok(None),
            [None, None] => {
                let on = self.on.as_deref().map_or(Ok([None, None]), ends)?;
                let Some(types) = self.integer_types(&on)? else { return Ok(None) };
                let others = [
                    ("--fma", self.fma),
                    ("--wide", self.wide),
                    ("--low-latency", self.low_latency),
                    ("--max-words", self.max_words.is_some()),
                ];
                others
                    .into_iter()
                    .try_for_each(|other| at_most_one(&[other, ("an integer type", true)]))?;
                let read = |table| super::data::read(table, &self.columns, &self.sheet, &None);
                let data = self.data.as_ref().map(read).transpose()?;
                let request = self.integer_request(types, on, data.as_ref(), language)?;
                self.integer_answer(&request, data.as_ref(), language).map(Some)
            }
        }
    }

    /// `float` is the same request in the floating-point format of the argument or of the result.
    fn mixed_answer(
        &self,
        float: &Self,
        takes_float: bool,
        language: Option<Language>,
    ) -> Result<Answer<Built>> {
        let (ty, flag) =
            if takes_float { (&self.out, "--out TYPE") } else { (&self.in_, "--in TYPE") };
        let ty: IntegerType = options::required(ty, "the integer type", flag)?.parse()?;
        at_most_one(&[("--designs", self.designs), ("a mix of an integer and a float", true)])?;
        at_most_one(&[
            ("--within", self.within.is_some()),
            ("a float for an argument", takes_float),
        ])?;
        // The side that is a float is given a type that is no phase, and that is never used.
        let (unused, on) = ("i32".parse()?, self.on.as_deref().map_or(Ok([None, None]), ends)?);
        let plain = Self { method: None, target: None, design: None, ..self.clone() };
        let request = plain.integer_request(
            if takes_float { [unused, ty] } else { [ty, unused] },
            on,
            None,
            language,
        )?;
        let float = Self {
            function: Some("x".into()),
            unit: None,
            on: float.on.clone().filter(|_| takes_float),
            ..float.clone()
        };
        let float = float
            .formula_request(language)?
            .ok_or_else(|| missing("the function", "a formula in x"))?;
        let mut warnings = Vec::new();
        let built = if takes_float {
            request.to_integer(float, &mut warnings)
        } else {
            request.to_float(float, &mut warnings)
        }?;
        let mut routine = self.labelled(built.routine);
        let stage = Stage::begin("sweeping");
        let effort = if self.exhaustive { Effort::Exhaustive } else { Effort::Standard };
        let measurement =
            measure::record(&mut routine, effort, &|done, total| stage.report(done, total))?;
        let value =
            Built { code: self.code(&routine, language)?, routine, measurement, report: None };
        Ok(Answer { value, warnings, shortfall: built.shortfall })
    }

    fn integer_request(
        &self,
        [argument, result]: [IntegerType; 2],
        on: [Option<Expr>; 2],
        data: Option<&Data>,
        language: Option<Language>,
    ) -> Result<Request> {
        at_most_one(&[("--design", self.design.is_some()), ("--designs", self.designs)])?;
        let number = |text: &String| {
            text.trim().parse().map_err(|_| {
                Error::bad_input("a design for integers is named by its number")
                    .with_help("--designs lists them")
            })
        };
        at_most_one(&[("--data", self.data.is_some()), ("a function", self.function.is_some())])?;
        let subject = match (&self.function, data) {
            (_, Some(data)) => Subject::Points(
                data.points()?.iter().map(|point| point.each_ref().map(Exact::to_f64)).collect(),
            ),
            (Some(function), _) => Subject::Function(function.clone()),
            _ => {
                return Err(missing(
                    "the function",
                    "a name such as sin, a formula in x, or --data",
                ));
            }
        };
        let usual = match language {
            Some(Language::Verilog) => Target::Fpga,
            // Shaders have no long products either.
            Some(language) if language.is_shader() => Target::CortexM0,
            _ => Target::default(),
        };
        let exact = self.exact.as_deref().map(|list| Expr::parse_list(list, false)).transpose()?;
        let accuracy = self.accuracy()?;
        if self.relative && accuracy.is_none() {
            return Err(missing("the size of the relative error", "--max-error 1e-3"));
        }
        Ok(Request {
            unit: parsed(&self.unit)?,
            on,
            accuracy,
            method: parsed(&self.method)?,
            target: parsed(&self.target)?.unwrap_or(usual),
            clamp: self.clamp,
            monotonic: self.monotonic,
            within: parsed(&self.within)?,
            exact: exact.unwrap_or_default(),
            lists: self.designs || self.design.is_some(),
            design: self.design.as_ref().map(number).transpose()?,
            ..Request::new(subject, argument, result)
        })
    }

    fn integer_types(&self, on: &[Option<Expr>; 2]) -> Result<Option<[IntegerType; 2]>> {
        let format = match (&self.in_, &self.out, &self.format) {
            (Some(argument), Some(result), _) => {
                return Ok(Some([argument.parse()?, result.parse()?]));
            }
            (Some(_), None, _) => return Err(missing("the type of the result", "--out TYPE")),
            (None, Some(_), _) => return Err(missing("the type of the argument", "--in TYPE")),
            (.., None) => return Ok(None),
            (.., Some(format)) => format,
        };
        let places = match format.parse() {
            Ok(Format::Fixed(places)) => places,
            Ok(_) => return Ok(None),
            Err(_) => return Ok(format.parse().ok().map(|ty| [ty; 2])),
        };
        let name = self.function.as_deref().map(integer::bare_name).unwrap_or_default();
        let has_own_option = self.target.is_some()
            || self.within.is_some()
            || self.exact.is_some()
            || self.clamp
            || self.monotonic
            || self.designs
            || self.design.is_some()
            || self.relative;
        if ["sin", "cos", "sincos"].contains(&name.as_str()) && !has_own_option {
            return Ok(None);
        }
        // The shorter word is taken if it holds the range and the values, or is named as `q15` is.
        let [start, end] = [0, 1].map(|n| on[n].as_ref().map_or(0.0, |end| end.eval_f64(0.0)));
        let formula = Expr::parse(&format!("{name}(x)"))
            .or_else(|_| Expr::parse(self.function.as_deref().unwrap_or("x")))
            .ok();
        let is_named = format.trim().starts_with(['q', 'Q']) && (places + 1).is_power_of_two();
        let values = (0..=64).filter_map(|n| {
            Some(
                formula
                    .as_ref()
                    .filter(|_| !is_named)?
                    .eval_f64(start + (end - start) * f64::from(n) / 64.0),
            )
        });
        let size = values
            .filter(|value| value.is_finite())
            .fold(start.abs().max(end.abs()), |size, value| size.max(value.abs()));
        let bits =
            if places < 16 && libm::scalbn(size, places as i32) <= 32768.0 { 16 } else { 32 };
        if places > 31 {
            return Err(Error::limit(
                "a fixed-point format may have at most 31 fractional bits here",
            )
            .with_help("give the types with --in and --out, as in --out uq0.32"));
        }
        Ok(Some([IntegerType::new(bits, true, &Exact::power_of_two(-i64::from(places)))?; 2]))
    }

    fn integer_answer(
        &self,
        request: &Request,
        data: Option<&Data>,
        language: Option<Language>,
    ) -> Result<Answer<Built>> {
        let integer::Built { routine, designs, curve, mut warnings, shortfall } = request.run()?;
        warnings.extend(data.into_iter().flat_map(Data::notes));
        let mut routine = self.labelled(routine);
        routine.claims.asked = request.accuracy.clone().filter(|_| shortfall.is_none());
        // What is proved need not be swept as well.
        let effort = match (self.exhaustive, designs[0].is_swept) {
            (true, _) | (_, true) => Effort::Exhaustive,
            _ if self.quick => Effort::Quick,
            _ => Effort::Standard,
        };
        let stage = Stage::begin("sweeping");
        let measurement = match &curve {
            Some(curve) => curve.record(&mut routine, designs[0].is_swept),
            None => {
                measure::record(&mut routine, effort, &|done, total| stage.report(done, total))?
            }
        };
        let origin = data.map_or(String::new(), |data| {
            format!("data        {}\n", super::printable(&data.origin()))
        });
        let report = Some(origin + &report(request, &routine, &designs, &measurement));
        let value = Built { code: self.code(&routine, language)?, routine, measurement, report };
        Ok(Answer { value, warnings, shortfall })
    }
}

/// The ends of a range, each unless it is infinite.
fn ends(range: &str) -> Result<[Option<Expr>; 2]> {
    let is_infinite = |end: &str, sign: &str| {
        let end = end.to_lowercase().replace([' ', '+'], "");
        end.strip_prefix(sign).is_some_and(|end| ["inf", "infinity", "∞"].contains(&end))
    };
    match range.split_once(':') {
        None if range.trim().eq_ignore_ascii_case("all") => Ok([None, None]),
        Some((start, end)) if is_infinite(start, "-") || is_infinite(end, "") => {
            let finite = |end: &str, sign: &str| {
                (!is_infinite(end, sign)).then(|| Expr::parse_constant(end)).transpose()
            };
            Ok([finite(start, "-")?, finite(end, "")?])
        }
        _ => Interval::parse(range)
            .map(|range| [Some(range.start().clone()), Some(range.end().clone())]),
    }
}

fn report(request: &Request, routine: &Routine, designs: &[Listed], found: &Measurement) -> String {
    let Request { argument, result, target, .. } = request;
    let range = routine.range().map_or("for every argument".into(), |range| format!("on {range}"));
    let subject = Some(routine.formulas().join(" and "))
        .filter(|text| !text.is_empty())
        .unwrap_or("the table".into());
    let mut lines = vec![
        format!("computes    {subject} from {argument} to {result}, {range}"),
        format!("method      {}", routine.summary()),
        format!("cost        {} (estimated for {target})", designs[0].estimate.describe(*target)),
    ];
    lines.extend(routine.proved().map(|proved| format!("bound       {proved:.4}")));
    lines.push(found.to_string());
    if request.lists && request.design.is_none() {
        let row = |(design, number): (&Listed, usize)| {
            let bound = figure(&Exact::from_f64(design.bound).unwrap_or_default(), 3);
            let known = if design.is_swept { "exhaustive" } else { "proved" };
            vec![
                number.to_string(),
                design.estimate.describe(*target),
                format!("{bound} ULP ({known})"),
                design.summary.clone(),
            ]
        };
        lines.extend([
            String::new(),
            "The designs that meet the request, cheapest first. --design N chooses one.".into(),
        ]);
        lines.extend(
            columns::align(&designs.iter().zip(1..).map(row).collect::<Vec<_>>(), 0)
                .iter()
                .map(|row| format!("  {row}")),
        );
    }
    lines.join("\n") + "\n"
}
