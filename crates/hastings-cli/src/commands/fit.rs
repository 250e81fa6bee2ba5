use std::path::PathBuf;
use std::process::ExitCode;

use hastings::approximation::{Approximation, Problem};
use hastings::emit::{self, Language};
use hastings::expr::Expr;
use hastings::fit::{Center, Data, Request, Shape};
use hastings::{Error, Result, text};

use super::shared::{self, options, summary};
use crate::output::Destination;

const EXAMPLES: &str = "Examples:
  hastings fit 'sin(x)' --on 0:pi/2 --odd --degree 9
  hastings fit 'exp2(x)' --on 0:1 --relative --max-error 1e-7 --format f32 --emit c
  hastings fit 'tanh(x)' --on -4:4 --rational 5/4 --json -o tanh.json
  hastings fit --data sensor.csv --max-error 0.05 --format f32 --emit c";

/// Find the best coefficients for a formula or a table, with a proved bound on the error
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The function, as a formula in x
    #[arg(value_name = "EXPR", allow_hyphen_values = true, required_unless_present = "data")]
    function: Option<String>,
    /// The interval, as in -pi/4:pi/4; or the part of a table to fit
    #[arg(long, value_name = "A:B", allow_hyphen_values = true, required_unless_present = "data")]
    on: Option<String>,
    /// Fit a table of x and y in place of a formula (- for standard input)
    #[arg(long, value_name = "FILE", conflicts_with_all = ["function", "weight"])]
    data: Option<PathBuf>,
    /// The columns of the table that hold x and y, by heading or by number
    #[arg(long, value_name = "X,Y", requires = "data")]
    columns: Option<String>,
    #[command(flatten)]
    shape: ShapeArgs,
    /// Only odd powers
    #[arg(long, conflicts_with_all = ["even", "powers"])]
    odd: bool,
    /// Only even powers
    #[arg(long, conflicts_with = "powers")]
    even: bool,
    #[command(flatten)]
    measure: options::MeasureArgs,
    /// Hold a coefficient at a value, as in 1=1 or 3=-1/6; may be repeated
    #[arg(long, value_name = "POWER=VALUE")]
    fix: Vec<String>,
    /// minimax, chebyshev, interpolation, least-squares, taylor or pade
    #[arg(long, default_value = "minimax")]
    method: String,
    /// Search for coefficients in f16, bf16, f32, f64, fixed:N, q15, q31, decimal:N, datatron205 or datatron220
    #[arg(long)]
    format: Option<String>,
    /// Correct significant digits in each coefficient [default: enough to cost a millionth of the error]
    #[arg(long, value_name = "N")]
    digits: Option<u32>,
    /// Split the interval into pieces with equal errors
    #[arg(long, value_name = "N", default_value_t = 1)]
    pieces: u32,
    /// Use powers of x - X; without X, about the middle of each piece
    #[arg(long, alias = "centre", value_name = "X", allow_negative_numbers = true)]
    center: Option<Option<String>>,
    /// Print code: c, rust, python, glsl or wgsl; or for a Datatron, asm or tape
    #[arg(long, value_name = "LANGUAGE")]
    emit: Option<String>,
    /// The name of the function in the code
    #[arg(long, value_name = "ID", requires = "emit")]
    name: Option<String>,
    #[command(flatten)]
    plot: options::PlotArgs,
    /// Print one JSON object, which can be saved and read back
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    destination: Destination,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct ShapeArgs {
    /// A polynomial of this degree
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    degree: Option<u32>,
    /// A polynomial with these powers, as in 1,3,5
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    powers: Option<String>,
    /// A ratio of polynomials of these degrees
    #[arg(long, value_name = "M/N")]
    rational: Option<String>,
    /// The polynomial of least degree whose error is at most this
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    max_error: Option<String>,
}

impl ShapeArgs {
    fn shape(&self) -> Result<Shape> {
        if let Some(powers) = &self.powers {
            return Ok(Shape::Powers(options::powers(powers)?));
        } else if let Some(limit) = &self.max_error {
            return Ok(Shape::MaxError(options::number(limit)?));
        }
        let Some(degrees) = &self.rational else {
            return Ok(Shape::Degree(self.degree.unwrap_or(0)));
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
}

fn fixed_term(text: &str) -> Result<(u32, Expr)> {
    let Some((power, value)) =
        text.split_once('=').and_then(|(power, value)| Some((power.trim().parse().ok()?, value)))
    else {
        let error = Error::bad_input("--fix takes a power and the value of its coefficient");
        return Err(error.with_help("write it like 1=1 or 3=-1/6").with_place(text, 0..text.len()));
    };
    Ok((power, Expr::parse_constant(value)?))
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let language: Option<Language> = self.emit.as_deref().map(str::parse).transpose()?;
        let fit = self.request()?.run()?;
        fit.notes.iter().for_each(|note| shared::warn(note));
        let text = self.render(&fit, language)?;
        self.plot.draw(&fit)?;
        self.destination.write(text)?;
        Ok(ExitCode::SUCCESS)
    }

    /// The request for the formula or the table, before its options.
    fn subject(&self) -> Result<Request> {
        let (shape, measure) = (self.shape.shape()?, self.measure.measure()?);
        let Some(path) = &self.data else {
            let [function, on] =
                [&self.function, &self.on].map(|text| text.as_deref().unwrap_or_default());
            return Ok(Request::new(
                Problem::parse(function, on)?.with_measure(measure.unwrap_or_default()),
                shape,
            ));
        };
        let mut data =
            Data::parse(&text::read_table(path)?, options::columns(self.columns.as_deref())?)?;
        if let Some(on) = &self.on {
            data = data.within(&on.parse()?);
        }
        Request::from_data(if measure.is_some() { data.relative() } else { data }, shape)
    }

    fn request(&self) -> Result<Request> {
        let mut request = self.subject()?.method(self.method.parse()?).pieces(self.pieces);
        if self.odd || self.even {
            request = if self.odd { request.odd() } else { request.even() };
        }
        for term in &self.fix {
            let (power, value) = fixed_term(term)?;
            request = request.fix(power, value);
        }
        if let Some(digits) = self.digits {
            request = request.digits(digits);
        }
        if let Some(format) = &self.format {
            request = request.format(format.parse()?);
        }
        if let Some(center) = &self.center {
            request = request.center(
                center
                    .as_deref()
                    .map(options::number)
                    .transpose()?
                    .map_or(Center::Middle, Center::At),
            );
        }
        Ok(request)
    }

    fn render(&self, fit: &Approximation, language: Option<Language>) -> Result<String> {
        let command = shared::command_line();
        let code = language
            .map(|language| emit::fit(fit, language, self.name.as_deref(), Some(&command)))
            .transpose()?;
        match code {
            Some(code) if self.json => {
                let mut object = serde_json::json!(fit);
                object["code"] = code.into();
                Ok(shared::json(&object))
            }
            Some(code) => Ok(code),
            None if self.json || self.destination.is_json() => Ok(fit.to_json()),
            None => summary::describe(fit),
        }
    }
}
