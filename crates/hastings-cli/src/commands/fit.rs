use std::path::PathBuf;
use std::process::ExitCode;

use hastings::Result;
use hastings::job::Fit;
use serde::Serialize;

use super::shared::{self, input, options};
use crate::output::Destination;

const EXAMPLES: &str = "Examples:
  hastings fit 'sin(x)' --on 0:pi/2 --odd --degree 9
  hastings fit 'exp2(x)' --on 0:1 --relative --max-error 1e-7 --format f32 --emit c
  hastings fit 'tanh(x)' --on -4:4 --rational 5/4 --json -o tanh.json
  hastings fit --data sensor.csv --max-error 0.05 --format f32 --emit c";

#[derive(clap::Args, Serialize)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The function, as a formula in x
    #[arg(value_name = "EXPR", allow_hyphen_values = true, required_unless_present = "data")]
    function: Option<String>,
    /// The interval, as in -pi/4:pi/4; or the part of a table to fit
    #[arg(long, value_name = "A:B", allow_hyphen_values = true, required_unless_present = "data")]
    on: Option<String>,
    /// Fit a table of x and y in place of a formula (- for standard input)
    #[arg(long, value_name = "FILE", conflicts_with = "function")]
    #[serde(skip)]
    data: Option<PathBuf>,
    /// The columns of the table that hold x and y, by heading or by number
    #[arg(long, value_name = "X,Y", requires = "data")]
    columns: Option<String>,
    /// The sheet of a workbook that holds the table, by name or by number
    #[arg(long, value_name = "NAME", requires = "data")]
    sheet: Option<String>,
    /// Fit in this formula of the table's x, such as 'log(x)'
    #[arg(long, value_name = "EXPR", requires = "data", allow_hyphen_values = true)]
    map_x: Option<String>,
    /// Fit this formula of the table's y, such as '1/(y+273.15)'; the error is still that of y
    #[arg(long, value_name = "EXPR", requires = "data", allow_hyphen_values = true)]
    map_y: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    shape: ShapeArgs,
    /// Only odd powers
    #[arg(long, conflicts_with_all = ["even", "powers"])]
    odd: bool,
    /// Only even powers
    #[arg(long, conflicts_with = "powers")]
    even: bool,
    #[command(flatten)]
    #[serde(flatten)]
    measure: options::MeasureArgs,
    /// Hold a coefficient at a value, as in 1=1 or 3=-1/6, or q2=1 in a denominator; may be repeated
    #[arg(long, value_name = "POWER=VALUE")]
    fix: Vec<String>,
    /// Make the result equal the function at these arguments, as in 0,1
    #[arg(long, value_name = "X,...", allow_hyphen_values = true)]
    exact: Option<String>,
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
    #[serde(skip)]
    center: Option<Option<String>>,
    /// Print code: c, rust, python, numpy, js, glsl, wgsl or hlsl; or for a Datatron, asm or tape
    #[arg(long, value_name = "LANGUAGE")]
    emit: Option<String>,
    /// The name of the function in the code
    #[arg(long, value_name = "ID", requires = "emit")]
    name: Option<String>,
    /// Compute a fit in f16 or bf16 in f32, and round once at the end
    #[arg(long, requires = "emit")]
    wide: bool,
    #[command(flatten)]
    #[serde(flatten)]
    code: options::CodeArgs,
    #[command(flatten)]
    #[serde(skip)]
    plot: options::PlotArgs,
    /// Print one JSON object, which can be saved and read back
    #[arg(long)]
    #[serde(skip)]
    json: bool,
    #[command(flatten)]
    #[serde(skip)]
    destination: Destination,
}

#[derive(clap::Args, Serialize)]
#[group(required = true, multiple = true)]
struct ShapeArgs {
    /// A polynomial of this degree
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    degree: Option<u32>,
    /// A polynomial with these powers, as in 1,3,5
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    powers: Option<String>,
    /// A ratio of polynomials of these degrees; with --max-error and no degrees, the smallest that meets it
    #[arg(long, value_name = "M/N", num_args = 0..=1, default_missing_value = "auto")]
    rational: Option<String>,
    /// A sum of these formulas, each times a coefficient, as in '1,x,sqrt(x)'
    #[arg(long, value_name = "EXPR,...", allow_hyphen_values = true)]
    basis: Option<String>,
    /// The least degree whose error is at most this, as in 1e-6, 2ulp, 0.1% or 0.01dB; with --emit,
    /// the error of the code, rounding included
    #[arg(long, value_name = "TOLERANCE", allow_hyphen_values = true)]
    max_error: Option<String>,
}

impl Args {
    pub fn request(&self, command: &str) -> Result<Fit> {
        self.code.check(&self.emit)?;
        let mut request: Fit = shared::request(self)?;
        request.data = self.data.as_deref().map(input::table).transpose()?;
        request.center = self.center.clone().map(Option::unwrap_or_default);
        request.command = Some(command.into());
        Ok(request)
    }

    pub fn run(self) -> Result<ExitCode> {
        let answer = shared::run(&self.request(&shared::command_line())?)?;
        let fitted = &answer.value;
        // Code that breaks its promise is not left where a build could take it up.
        if let Some(shortfall) = answer.shortfall.as_ref().filter(|_| fitted.code.is_some()) {
            return Err(shortfall.clone());
        }
        self.code.write(fitted.code.as_ref())?;
        let text = match &fitted.code {
            Some(code) if !self.json => code.text.clone(),
            _ => shared::shown(fitted, self.json || self.destination.is_json())?,
        };
        self.plot.draw(fitted)?;
        self.destination.write(text)?;
        answer.met().map(|_| ExitCode::SUCCESS)
    }
}
