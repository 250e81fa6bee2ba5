//! What a request means: its formulas, its codes, and the demand on its results.

use super::section::Section;
use super::{Request, Subject};
use crate::approximation::Accuracy;
use crate::bound::typed::{Demand, Reference};
use crate::expr::{Expr, Interval};
use crate::format::IntegerType;
use crate::real::{Exact, Rounding};
use crate::routine::{Function, Unit};
use crate::{Error, Result};

const TAKE_ANGLES: [&str; 3] = ["sin", "cos", "tan"];
const GIVE_ANGLES: [&str; 3] = ["asin", "acos", "atan"];

/// The name that a function is given by, with or without its argument.
pub(crate) fn bare_name(text: &str) -> String {
    let text: String = text.to_lowercase().split_whitespace().collect();
    let endings = ["(x)", "(y,x)", "(x,y)"];
    endings.iter().find_map(|ending| text.strip_suffix(ending)).unwrap_or(&text).to_owned()
}

/// A formula with something else in the place of each `x` that stands alone.
fn substituted(formula: &Expr, inner: &str) -> Result<Expr> {
    let letters: Vec<char> = formula.text().chars().collect();
    let joins = |place: usize| letters.get(place).is_some_and(char::is_ascii_alphabetic);
    let part = |(place, &letter): (usize, &char)| {
        let is_hexadecimal = letters.get(place + 1).is_some_and(char::is_ascii_digit);
        let is_alone =
            letter == 'x' && !joins(place.wrapping_sub(1)) && !joins(place + 1) && !is_hexadecimal;
        if is_alone { format!("({inner})") } else { letter.to_string() }
    };
    let (text, right) = (
        letters.iter().enumerate().map(part).collect::<String>(),
        formula.substitute(&inner.parse()?),
    );
    let agrees = |written: &Expr| {
        [0.1, 0.37, 0.83].iter().all(|&x| is_near(written.eval_f64(x), right.eval_f64(x)))
    };
    text.parse().ok().filter(agrees).ok_or_else(|| {
        Error::bad_input(format!("`{formula}` cannot be rewritten for a phase"))
            .with_help("write it for x in turns, as in sin(2*pi*x), and give --unit turns")
    })
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * (1.0 + a.abs()) || a.is_nan() && b.is_nan()
}

/// The value of a constant, in steps of a type: exact if it is rational.
fn steps(number: &Expr, ty: IntegerType) -> Exact {
    let value = number.to_exact().unwrap_or_else(|| number.to_decimal(80));
    // Far outside the type, all numbers are alike.
    let far = Exact::power_of_two(60);
    (value / ty.step()).clamp(-&far, far)
}

fn whole(steps: &Exact, rounding: Rounding) -> i64 {
    steps.round(rounding).to_i64().unwrap_or_default()
}

impl Request {
    /// The formula of each result, from the value of the argument to that of the result. The value
    /// of a phase is in turns.
    pub(super) fn formulas(&self, text: &str, warnings: &mut Vec<String>) -> Result<Vec<Function>> {
        let (name, from_phase, to_phase) =
            (bare_name(text), self.argument.is_phase(), self.result.is_phase());
        let unit =
            |is_phase: bool| if is_phase { Unit::Turns } else { self.unit.unwrap_or_default() };
        let formula = match name.as_str() {
            "sincos" if !to_phase => {
                return Ok(vec![Function::Sin(unit(from_phase)), Function::Cos(unit(from_phase))]);
            }
            name if TAKE_ANGLES.contains(&name) && !to_phase => {
                Function::Sin(unit(from_phase)).to_string().replace("sin", name)
            }
            name if GIVE_ANGLES.contains(&name) && !from_phase => match unit(to_phase) {
                Unit::Radians => format!("{name}(x)"),
                Unit::Degrees => format!("{name}(x)*180/pi"),
                Unit::Turns => format!("{name}(x)/(2*pi)"),
            },
            "pow" => {
                return Err(Error::bad_input("pow of two integers cannot be built")
                    .with_help("fix the base or the power, as in 'x^2.2' or '10^x'"));
            }
            name => {
                let is_word =
                    name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_alphanumeric());
                let called = is_word.then(|| Expr::parse(&format!("{name}(x)")).ok()).flatten();
                let is_function = |_: &Expr| {
                    Expr::parse_constant(name).is_err() && !name.ends_with('x') || name == "erfcx"
                };
                self.for_phases(
                    called.filter(is_function).map_or_else(|| text.parse(), Ok)?,
                    warnings,
                )?
                .to_string()
            }
        };
        Ok(vec![formula.into()])
    }

    /// Rewrites a formula whose argument or value is a phase, in whatever unit it seems to have.
    fn for_phases(&self, mut formula: Expr, warnings: &mut Vec<String>) -> Result<Expr> {
        if self.unit.is_some_and(|unit| unit != Unit::Radians)
            && !self.argument.is_phase()
            && !self.result.is_phase()
        {
            return Err(Error::bad_input(format!("--unit does not apply to `{formula}`"))
                .with_help("put the unit in the formula, as in sin(pi*x/180)"));
        }
        let mut assume = |what: &str, unit: Unit| {
            warnings.push(format!("{what} is taken to be in {unit}; --unit says otherwise"));
            unit
        };
        if self.argument.is_phase() {
            let repeats = |unit: &Unit| {
                [0.1, 0.37, 0.83]
                    .iter()
                    .all(|&x| is_near(formula.eval_f64(x), formula.eval_f64(x + unit.turn())))
            };
            let seeming = [Unit::Turns, Unit::Radians, Unit::Degrees].into_iter().find(repeats);
            formula = match self
                .unit
                .or(seeming.filter(|&unit| unit == Unit::Turns))
                .unwrap_or_else(|| assume("the phase x", seeming.unwrap_or(Unit::Turns)))
            {
                Unit::Radians => substituted(&formula, "2*pi*x")?,
                Unit::Degrees => substituted(&formula, "360*x")?,
                Unit::Turns => formula,
            };
        }
        if self.result.is_phase() {
            let text = bare_name(formula.text()).replace('*', "");
            let is_angle = GIVE_ANGLES.iter().any(|name| text.contains(name));
            let is_divided =
                ["/(2pi)", "/(2π)", "/tau", "/pi", "/π"].iter().any(|end| text.contains(end));
            let seeming = if is_angle && !is_divided { Unit::Radians } else { Unit::Turns };
            formula = match self.unit.unwrap_or_else(|| assume("the value of the formula", seeming))
            {
                Unit::Radians => format!("({formula})/(2*pi)").parse()?,
                Unit::Degrees => format!("({formula})/360").parse()?,
                Unit::Turns => formula,
            };
        }
        Ok(formula)
    }

    /// A number that the user gave for the argument, in its steps. A phase is in turns, unless
    /// `--unit` or a `pi` shows otherwise.
    pub(super) fn argument_steps(&self, number: &Expr) -> Result<Exact> {
        let has_pi = number.text().contains("pi") || number.text().contains('π');
        let divisor = match self.unit.unwrap_or(if has_pi { Unit::Radians } else { Unit::Turns }) {
            Unit::Radians if self.argument.is_phase() => "(2*pi)",
            Unit::Degrees if self.argument.is_phase() => "360",
            _ => return Ok(steps(number, self.argument)),
        };
        Ok(steps(&Expr::parse_constant(&format!("({number})/{divisor}"))?, self.argument))
    }

    /// The least and the greatest code to serve, and the range that they make unless they are all.
    /// `table` has the ends of a table of points.
    pub(super) fn codes(
        &self,
        table: Option<(f64, f64)>,
        warnings: &mut Vec<String>,
    ) -> Result<((i64, i64), Option<Interval>)> {
        let (ty, (least, greatest)) = (self.argument, self.argument.codes());
        let end = |end: &Option<Expr>, rounding| {
            end.as_ref()
                .map(|end| self.argument_steps(end).map(|steps| whole(&steps, rounding)))
                .transpose()
        };
        let mut first = end(&self.on[0], Rounding::Up)?.unwrap_or(least);
        let mut last = end(&self.on[1], Rounding::Down)?.unwrap_or(greatest);
        let is_past = first < least - 1 || last > greatest + 1;
        if ty.is_phase() && is_past {
            warnings.push("the range wraps round, so the routine serves every phase".into());
            (first, last) = (least, greatest);
        } else if is_past {
            let [least, greatest] = [least, greatest]
                .map(|code| ty.value(code.into()).round_to_digits(8, Rounding::TowardZero));
            warnings
                .push(format!("{ty} holds only {least} to {greatest}, which is less than --on"));
        }
        let asked = (first.max(least), last.min(greatest));
        let (first, last) = match table {
            Some((start, end)) => {
                let [start, end] = [start, end].map(|x| x / ty.step_f64());
                (
                    asked.0.max((start - 1e-9).ceil() as i64),
                    asked.1.min((end + 1e-9).floor() as i64),
                )
            }
            None => asked,
        };
        if first >= last {
            let what = if table.is_some() { "the table" } else { "the range" };
            return Err(Error::bad_input(format!("{what} holds fewer than two numbers of {ty}"))
                .with_help("give a wider range, or a type with a finer step, as in u12:3.3/4096"));
        } else if (first, last) != asked && self.on.iter().any(Option::is_some) && !self.clamp {
            return Err(Error::bad_input("--on reaches beyond the table")
                .with_help("leave out --on, or add --clamp to give the nearer end there"));
        }
        let range = match &self.on {
            _ if (first, last) == (least, greatest) => None,
            [Some(start), Some(end)] if !is_past && !ty.is_phase() && table.is_none() => {
                Some(Interval::new(start.clone(), end.clone())?)
            }
            _ => Some(Interval::between(ty.value(first.into()), ty.value(last.into()))?),
        };
        Ok(((first, last), range))
    }

    /// The tolerance in steps of the result, unless it is relative.
    pub(super) fn units(&self) -> Option<Exact> {
        match &self.accuracy {
            None => Some(Exact::ONE),
            Some(Accuracy::Absolute(error)) => Some(error / self.result.step()),
            Some(Accuracy::Ulps(units)) => Some(units.clone()),
            Some(Accuracy::Relative(_)) => None,
        }
    }

    /// The least and the greatest result that `--within` allows.
    pub(super) fn allowed_results(&self) -> Result<(i64, i64)> {
        let (ty, (least, greatest)) = (self.result, self.result.codes());
        let Some(within) = &self.within else { return Ok((least, greatest)) };
        let low = whole(&steps(within.start(), ty), Rounding::Up).max(least);
        let high = whole(&steps(within.end(), ty), Rounding::Down).min(greatest);
        if ty.is_phase() {
            return Err(Error::bad_input("a phase wraps round, so --within cannot hold it")
                .with_help("leave out --within, or give a type with a step, as in i16:1/65536"));
        } else if low > high {
            return Err(Error::bad_input(format!("no number of {ty} is within {within}"))
                .with_help("widen --within"));
        }
        Ok((low, high))
    }

    /// What every result must keep to, and why that falls short of the request if it does.
    pub(super) fn demand(&self, reference: &Reference) -> Result<(Demand, Option<Error>)> {
        let down = |size: &Exact| size.to_f64_rounded(Rounding::Down).min(1e12);
        let units = self.units().map_or(1.0, |units| down(&units).max(0.5));
        let mut demand = Demand {
            within: self.allowed_results()?,
            monotonic: self.monotonic,
            ..Demand::plain(units, self.result)
        };
        for number in &self.exact {
            let code = self.argument_steps(number)?;
            let nearest = whole(&code, Rounding::Nearest);
            // The top of a type stands for the number just past it, as 32767 does for 1 in q15.
            let nearest =
                if nearest == self.argument.codes().1 + 1 { nearest - 1 } else { nearest };
            if !(reference.codes.0..=reference.codes.1).contains(&nearest) {
                return Err(Error::bad_input(format!(
                    "--exact names {number}, which is outside the range"
                ))
                .with_help("name only arguments that the routine serves"));
            }
            demand.exact.push(nearest);
        }
        let Some(Accuracy::Relative(share)) = &self.accuracy else { return Ok((demand, None)) };
        if self.result.is_phase() {
            return Err(Error::bad_input("a phase has no relative error")
                .with_help("give one such as 2lsb"));
        }
        let (least, zeros) = smallest_value(&Section::whole(reference, &demand, 0.0));
        demand.relative = down(share).min(0.5);
        if demand.relative * least > 0.5 {
            demand.exact.extend(zeros);
            return Ok((Demand { floor: 0.0, units: demand.relative * least, ..demand }, None));
        }
        let from = Exact::from_f64(1.0 / demand.relative).unwrap_or_default() * self.result.step();
        let shortfall = Error::unmet(format!(
            "{} is too coarse for that relative error near zero: results below {} are only within one step",
            self.result,
            from.round_to_digits(3, Rounding::Up)
        ));
        Ok((
            demand,
            Some(
                shortfall
                    .with_help("keep --on away from the small results, or give --out a finer step"),
            ),
        ))
    }

    /// The name of the routine in reports.
    pub(super) fn name(&self) -> String {
        match &self.subject {
            Subject::Function(text) => {
                let name = bare_name(text);
                let is_word = name.starts_with(char::is_alphabetic)
                    && name.len() > 1
                    && name.chars().all(char::is_alphanumeric);
                format!("{}-{}", if is_word { &name } else { "f" }, self.result)
                    .replace([':', '/', '.'], "-")
            }
            Subject::Points(_) => "table".into(),
        }
    }
}

/// The least size of a value that is not zero, and the arguments at which it is, by a search.
fn smallest_value(section: &Section) -> (f64, Vec<i64>) {
    let value = |code: i64| section.reference.enclose(code).map_or(f64::NAN, |(value, _)| value);
    let mut codes = section.grid(section.first, section.last, 1 << 16);
    for pair in
        codes.clone().windows(2).filter(|pair| value(pair[0]) * value(pair[1]) <= 0.0).take(64)
    {
        let (mut start, mut end) = (pair[0], pair[1]);
        while end - start > 1 {
            let middle = (start + end) >> 1;
            *(if value(pair[0]) * value(middle) > 0.0 { &mut start } else { &mut end }) = middle;
        }
        codes.extend(
            [start - 1, start, end, end + 1].map(|code| code.clamp(section.first, section.last)),
        );
    }
    let (mut least, mut zeros) = (f64::MAX, Vec::new());
    for code in codes {
        let is_zero = value(code).abs() < 1e-4
            && zeros.len() < 8
            && section.reference.precise(code).is_some_and(|value| value.is_zero());
        if is_zero { zeros.push(code) } else { least = least.min(value(code).abs()) }
    }
    (least * (1.0 - 1e-6), zeros)
}
