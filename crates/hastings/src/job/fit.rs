//! `fit`: the best coefficients for a formula. `data.rs` has what differs for a table.

use serde::{Deserialize, Serialize};

use super::options::{self, at_most_one, parsed, required};
use super::shown::summary;
use super::{Answer, Code, Input, Job, Report};
use crate::approximation::{Approximation, Problem};
use crate::emit::Language;
use crate::expr::Expr;
use crate::fit::{Center, Request, Shape};
use crate::{Error, Result, report};

/// Finds the best coefficients for a formula or a table, with a proved bound on the error.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Fit {
    /// The function, as a formula in x.
    pub function: Option<String>,
    /// A table of x and y, in place of a formula.
    pub data: Option<Input>,
    /// The columns of the table that hold x and y, by heading or by number, as in `1,3`.
    pub columns: Option<String>,
    /// The sheet of a workbook that holds the table, by name or by number.
    pub sheet: Option<String>,
    /// Fit in this formula of the table's x, such as `log(x)`.
    pub map_x: Option<String>,
    /// Fit this formula of the table's y, such as `1/(y+273.15)`. The error is still that of y.
    pub map_y: Option<String>,
    /// The interval, as in `-pi/4:pi/4`; or the part of a table to fit.
    pub on: Option<String>,
    /// A polynomial of this degree.
    pub degree: Option<u32>,
    /// A polynomial with these powers, as in `1,3,5`.
    pub powers: Option<String>,
    /// A ratio of polynomials of these degrees, as in `3/2`; or `auto`, to let the largest error choose them.
    pub rational: Option<String>,
    /// A sum of these formulas, each times a coefficient, as in `1,x,sqrt(x)`.
    pub basis: Option<String>,
    /// The polynomial of least degree whose error is at most this.
    pub max_error: Option<String>,
    /// Only odd powers.
    pub odd: bool,
    /// Only even powers.
    pub even: bool,
    /// Measure relative error.
    pub relative: bool,
    /// Measure the error times this formula.
    pub weight: Option<String>,
    /// Coefficients to hold at a value, as in `3=-1/6`; or in a denominator, `q2=1`.
    pub fix: Vec<String>,
    /// Arguments at which the result must equal the function, as in `0,1`.
    pub exact: Option<String>,
    /// How the coefficients are chosen, if not by minimax.
    pub method: Option<String>,
    /// The machine format of the coefficients.
    pub format: Option<String>,
    /// Correct significant digits in each coefficient.
    pub digits: Option<u32>,
    /// How many pieces to split the interval into.
    pub pieces: Option<u32>,
    /// Use powers of x less this number; or if it is empty, less the middle of each piece.
    pub center: Option<String>,
    /// The language to write code in.
    pub emit: Option<String>,
    /// The name of the function in the code.
    pub name: Option<String>,
    /// Compute a fit in f16 or bf16 in f32, and round once at the end.
    pub wide: bool,
    /// In C, a `static inline` function with no pragma, whose bound holds fused or not.
    pub inline: bool,
    /// In C, how a 16-bit float is passed: `float`, `native` or `bits`.
    pub half_type: Option<String>,
    /// The command that the head of the code names, in place of [`Job::command_line`].
    pub command: Option<String>,
}

/// Coefficients that were found or checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// The coefficients and their error.
    pub fit: Approximation,
    /// The code, if a language was named.
    pub code: Option<Code>,
}

impl From<Approximation> for Fitted {
    fn from(fit: Approximation) -> Self {
        Self { fit, code: None }
    }
}

impl Report for Fitted {
    fn text(&self) -> Result<String> {
        summary::describe(&self.fit)
    }

    fn json(&self) -> String {
        let mut object = serde_json::json!(self.fit);
        if let Some(code) = &self.code {
            object["code"] = code.text.as_str().into();
        }
        super::json(&object)
    }

    fn origin(&self) -> Option<&str> {
        self.fit.table.as_ref()?.origin.as_deref()
    }

    fn code(&self) -> Option<&Code> {
        self.code.as_ref()
    }

    fn plot(&self) -> Result<Option<String>> {
        report::plot(&self.fit).map(Some)
    }
}

impl Job for Fit {
    const NAME: &'static str = "fit";
    const POSITIONAL: &'static [&'static str] = &["function"];
    type Value = Fitted;

    fn answer(&self) -> Result<Answer<Fitted>> {
        self.promised(&|job| job.held_as_run(job.request()?.run()?))
    }
}

impl Fit {
    fn chooses_type(&self) -> bool {
        matches!(self.rational.as_deref(), Some("" | "auto"))
    }

    fn exact_points(&self) -> Result<Vec<Expr>> {
        self.exact.as_deref().map_or(Ok(Vec::new()), |list| Expr::parse_list(list, false))
    }

    /// The fit, moved if need be so that its code is right at the points of `--exact`.
    fn held_as_run(&self, fit: Approximation) -> Result<Approximation> {
        let terms = self.fix.iter().filter_map(|term| fixed_term(term).ok());
        let fixed: Vec<u32> =
            terms.filter(|term| !term.in_denominator).map(|term| term.power).collect();
        if self.exact.is_none() {
            return Ok(fit);
        }
        let fit = super::exact::as_run(fit, &self.exact_points()?, &fixed)?;
        match self.shape()? {
            Shape::MaxError(limit) if fit.error.upper > limit => Err(Error::unmet(format!(
                "holding the points of --exact in the code raises the error to {}",
                fit.error
            ))
            .with_help("allow a slightly larger error, or take a wider format")),
            _ => Ok(fit),
        }
    }

    fn shape(&self) -> Result<Shape> {
        at_most_one(&[
            ("--degree", self.degree.is_some()),
            ("--powers", self.powers.is_some()),
            ("--rational", self.rational.is_some() && !self.chooses_type()),
            ("--basis", self.basis.is_some()),
            ("--max-error", self.max_error.is_some()),
        ])?;
        if let Some(powers) = &self.powers {
            return Ok(Shape::Powers(options::powers(powers)?));
        } else if let Some(basis) = &self.basis {
            return Ok(Shape::Basis(Expr::parse_list(basis, true)?));
        } else if let Some(limit) = &self.max_error {
            return Ok(Shape::MaxError(options::number(limit)?));
        }
        let Some(degrees) = self.rational.as_ref().filter(|_| !self.chooses_type()) else {
            let usage = "--degree N, --powers LIST, --rational M/N, --basis LIST or --max-error E";
            return self
                .degree
                .map(Shape::Degree)
                .ok_or_else(|| options::missing("the shape", usage));
        };
        let degree = |text: &str| text.trim().parse().ok();
        let parsed = degrees
            .split_once(['/', ','])
            .and_then(|(above, below)| Some(Shape::Rational(degree(above)?, degree(below)?)));
        parsed.ok_or_else(|| {
            Error::bad_input("--rational takes the degrees of the numerator and the denominator")
                .with_help("write them like 3/2")
                .with_place(degrees, 0..degrees.len())
        })
    }

    /// The request for the formula or the table, before its options.
    fn subject(&self) -> Result<Request> {
        let (shape, measure) = (self.shape()?, options::measure(self.relative, &self.weight)?);
        if let Some(data) = self.table(measure.clone())? {
            return Request::from_data(data, shape);
        }
        let function = required(&self.function, "the function", "a formula in x, or --data")?;
        let problem = Problem::parse(function, required(&self.on, "the interval", "--on A:B")?)?;
        Ok(Request::new(problem.with_measure(measure.unwrap_or_default()), shape))
    }

    fn request(&self) -> Result<Request> {
        at_most_one(&[("--odd", self.odd), ("--even", self.even)])?;
        let mut request = self
            .subject()?
            .method(parsed(&self.method)?.unwrap_or_default())
            .pieces(self.pieces.unwrap_or(1));
        if self.odd || self.even {
            request = if self.odd { request.odd() } else { request.even() };
        }
        for term in &self.fix {
            let FixedTerm { in_denominator, power, value } = fixed_term(term)?;
            request = if in_denominator {
                request.fix_denominator(power, value)
            } else {
                request.fix(power, value)
            };
        }
        request = self.exact_points()?.into_iter().fold(request, Request::exact_at);
        if self.chooses_type() {
            request = request.or_rational();
        }
        // Rounding the coefficients on their way into code would lose the values that they hold.
        if let (Some(language), Some(_), None, None) =
            (parsed::<Language>(&self.emit)?, &self.exact, self.digits, &self.basis)
        {
            request = request.format(language.usual_format());
        }
        if let Some(digits) = self.digits {
            request = request.digits(digits);
        }
        if let Some(format) = &self.format {
            request = request.format(format.parse()?);
        }
        match self.center.as_deref() {
            None => Ok(request),
            Some("") => Ok(request.center(Center::Middle)),
            Some(center) => Ok(request.center(Center::At(options::number(center)?))),
        }
    }
}

struct FixedTerm {
    in_denominator: bool,
    power: u32,
    value: Expr,
}

/// Reads `POWER=VALUE`. The power may follow a `p` for the numerator, or a `q` for the denominator.
fn fixed_term(text: &str) -> Result<FixedTerm> {
    let (term, value) = text.split_once('=').unwrap_or(("", text));
    let term = term.trim().to_ascii_lowercase();
    let Ok(power) = term.strip_prefix(['p', 'q']).unwrap_or(&term).parse() else {
        let error = Error::bad_input("--fix takes a power and the value of its coefficient");
        let help = "write it like 1=1 or 3=-1/6, or q2=1 for a term of a denominator";
        return Err(error.with_help(help).with_place(text, 0..text.len()));
    };
    Ok(FixedTerm {
        in_denominator: term.starts_with('q'),
        power,
        value: Expr::parse_constant(value)?,
    })
}
