//! Routines with an integer on one side and a float on the other. They compute in floating point.

use super::{Request, Subject};
use crate::approximation::Accuracy;
use crate::build::{Built, formula};
use crate::expr::{Expr, Operator};
use crate::real::{Exact, Rounding};
use crate::routine::{About, Builder, Claims, Function, Port, Proved, Routine};
use crate::{Error, Result};

impl Request {
    /// The one function that is wanted, and its formula.
    fn only_formula(&self, warnings: &mut Vec<String>) -> Result<(Function, Expr)> {
        let functions = match &self.subject {
            Subject::Function(text) if crate::measure::Binary::parse(text).is_none() => {
                self.formulas(text, warnings)?
            }
            _ => Vec::new(),
        };
        let [function] = &functions[..] else {
            return Err(Error::bad_input(
                "only a formula of one argument and one result can mix an integer with a float",
            )
            .with_help("give --in and --out types of one kind"));
        };
        Ok((function.clone(), function.to_string().parse()?))
    }

    /// From this request's argument to the floats of `float`, whose formula and range are set here.
    /// Every code is a float, so the bounds of a routine for those floats hold for the codes.
    pub(crate) fn to_float(
        &self,
        float: formula::Request,
        warnings: &mut Vec<String>,
    ) -> Result<Built> {
        let ((function, formula), ty) = (self.only_formula(warnings)?, float.ty);
        let ((first, last), range) = self.codes(None, warnings)?;
        let digits = ty.format().floating().map_or(0, |layout| layout.digits);
        if last.max(-first) > 1 << digits {
            return Err(Error::bad_input(format!(
                "{ty} cannot hold every code of {}",
                self.argument
            ))
            .with_help("give --out f64, or a shorter range with --on"));
        }
        // A step that is a power of two is applied exactly, and leaves the formula as it is known.
        let step = self.argument.step();
        let is_scaled = self.argument.is_binary() && ty.width() > 16;
        let scale = if is_scaled { step.to_f64() } else { 1.0 };
        let value = Expr::variable().combine(Operator::Mul, &step.into());
        let formula = if is_scaled { formula } else { formula.substitute(&value) };
        let exact = self
            .exact
            .iter()
            .map(|x| Ok(self.argument_steps(x)?.round(Rounding::Nearest).to_f64() * scale));
        let (exact, ends) =
            (exact.collect::<Result<_>>()?, [first, last].map(|code| code as f64 * scale));
        let written = Some(crate::expr::Interval::from_f64(ends[0], ends[1])?);
        let mut built = formula::Request { formula, range: ends, written, exact, ..float }.run()?;

        let (b, code) = Builder::new(Port::from(self.argument).ty);
        let x = b.convert(ty, code);
        let x = b.name("value", if scale == 1.0 { x } else { b.mul(x, b.float(ty, scale)) });
        let results = b.call(&built.routine.program, x);
        let about =
            About { argument_type: Some(self.argument), range, ..about(function, &built.routine) };
        let Claims { proved, asked, holds_fused, .. } = built.routine.claims;
        built.routine = Routine::new(b.finish(&results)?, about)?;
        let proved = proved.filter(|proved| proved.on.is_none());
        built.routine.claims = Claims { proved, asked, holds_fused, ..Claims::default() };
        Ok(built)
    }

    /// From the floats of `float` to this request's result. The float routine gives steps of the
    /// result, and rounding those adds half a step to its error.
    pub(crate) fn to_integer(
        &self,
        float: formula::Request,
        warnings: &mut Vec<String>,
    ) -> Result<Built> {
        let ((function, formula), ty, half) =
            (self.only_formula(warnings)?, float.ty, Exact::ratio(1, 2));
        let units = self.units().filter(|units| *units > half && self.exact.is_empty() && !self.result.is_phase()).ok_or_else(|| {
            Error::bad_input("from a float to an integer, the error must be over half a step, with no --exact and no phase")
                .with_help("ask for --max-error 1lsb or more, or give --in an integer type")
        })?;
        let formula = formula.combine(Operator::Div, &self.result.step().into());
        let (accuracy, range) = (Some(Accuracy::Absolute(&units - &half)), float.written.clone());
        let mut built =
            formula::Request { formula, accuracy, within: None, exact: Vec::new(), ..float }
                .run()?;

        let (b, x) = Builder::new(ty);
        let (held, (least, greatest)) = (Port::from(self.result).ty, self.result.codes());
        let steps = b.call(&built.routine.program, x)[0];
        b.note("Round, and saturate.");
        let code = b.name("code", b.convert(held, b.round(steps)));
        let code = if held.limits().0 < i128::from(least) {
            b.max(code, b.int(held, least.into()))
        } else {
            code
        };
        let code = if held.limits().1 > i128::from(greatest) {
            b.min(code, b.int(held, greatest.into()))
        } else {
            code
        };
        let about =
            About { result_type: Some(self.result), range, ..about(function, &built.routine) };
        let inner = built.routine.claims.proved.take().filter(|proved| proved.on.is_none());
        let holds_fused = built.routine.claims.holds_fused;
        built.routine = Routine::new(b.finish(&[code])?, about)?;
        let proved =
            |inner: Proved| self.proved((inner.absolute + half).to_f64_rounded(Rounding::Up));
        built.routine.claims =
            Claims { proved: inner.map(proved), holds_fused, ..Claims::default() };
        built.shortfall = built.shortfall.map(|_| {
            Error::unmet(format!(
                "an error of {units}ulp in {} is out of reach from {ty}",
                self.result
            ))
            .with_help(
                "give --on a range whose results fit the type, a larger --max-error, or --in f64",
            )
        });
        Ok(built)
    }
}

fn about(function: Function, inner: &Routine) -> About {
    let name = Some(super::bare_name(&function.to_string()))
        .filter(|name| name.chars().all(char::is_alphanumeric));
    About {
        summary: inner.about.summary.clone(),
        ..About::new(name.unwrap_or("f".into()), inner.format(), vec![function])
    }
}
