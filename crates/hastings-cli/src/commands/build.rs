use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use hastings::job::{Build, Report};
use hastings::{Result, emit};
use serde::Serialize;

use super::shared::{self, options};
use crate::output::{self, Destination};

const EXAMPLES: &str = "Examples:
  hastings build exp --format f32 --max-error 1ulp --emit c
  hastings build '10^(x/20)' --format f32 --on -120:24 --max-error 0.01dB --emit rust
  hastings build sincos --format q15 --unit turns -o sincos.json
  hastings build log2 --in uq16.16 --out q16.16 --target cortex-m0 --emit c
  hastings build cos --format q31 --method cordic --max-error 1e-8 --emit rust";

#[derive(clap::Args, Serialize)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A name such as exp, tanh, gelu, sincos or atan2, or a formula in x
    #[arg(required_unless_present_any = ["trig_kernels", "math_kernels", "data"], allow_hyphen_values = true)]
    function: Option<String>,
    /// f16, bf16, f32, f64, fixed:N, q15, q31, decimal:N, datatron205 or datatron220
    #[arg(long, required_unless_present_any = ["trig_kernels", "math_kernels", "in_", "out"])]
    format: Option<String>,
    /// The type of the argument: q15, q31, qM.N, uqM.N, iN, uN, iN:STEP, uN:STEP, phaseN or a float
    #[arg(long = "in", value_name = "TYPE")]
    #[serde(rename = "in")]
    in_: Option<String>,
    /// The type of the result. An integer saturates
    #[arg(long, value_name = "TYPE")]
    out: Option<String>,
    /// Follow a table of points, in place of a function
    #[arg(long, value_name = "FILE")]
    #[serde(skip)]
    data: Option<PathBuf>,
    /// The two columns of the table, by number or by heading
    #[arg(long, value_name = "X,Y", requires = "data")]
    columns: Option<String>,
    /// The sheet of a workbook that holds the table, by name or by number
    #[arg(long, value_name = "NAME", requires = "data")]
    sheet: Option<String>,
    /// radians, degrees or turns [default: radians]
    #[arg(long)]
    unit: Option<String>,
    /// The arguments to serve [default: every binary number, or a turn each way in decimal]
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    on: Option<String>,
    /// 1e-6, 2ulp, 0.1%, 0.01dB or 0.1cent; 0.5ulp is correct rounding [default: 1ulp, or the best near it]
    #[arg(long, value_name = "TOLERANCE", allow_hyphen_values = true)]
    max_error: Option<String>,
    /// Take a plain number in --max-error as a share of the true value
    #[arg(long)]
    relative: bool,
    /// polynomial, rational, table or cordic; for integers also newton or digits [default: the cheapest; for a sine, polynomial]
    #[arg(long)]
    method: Option<String>,
    /// Treat an argument outside --on as the nearer end
    #[arg(long)]
    clamp: bool,
    /// Never let the results move against the function
    #[arg(long)]
    monotonic: bool,
    /// Keep every result within these limits
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    within: Option<String>,
    /// Arguments whose results must be correctly rounded
    #[arg(long, value_name = "X,...", allow_hyphen_values = true)]
    exact: Option<String>,
    /// simd: use no table, so that a loop over the code vectorises; with --emit rust, a module for hastings-math. For integers: cortex-m0, cortex-m4, avr or fpga
    #[arg(long)]
    target: Option<String>,
    /// List the other designs too, with their cost and error
    #[arg(long)]
    designs: bool,
    /// Use this one of the designs that --designs lists
    #[arg(long, value_name = "NAME")]
    design: Option<String>,
    /// The most words of a Datatron routine
    #[arg(long, value_name = "N")]
    max_words: Option<u32>,
    /// Use the fused multiply-add
    #[arg(long)]
    fma: bool,
    /// Let an f32 routine compute in f64, and a 16-bit one in f32, where that is cheaper
    #[arg(long)]
    wide: bool,
    /// Prefer a short chain of operations (Estrin's scheme) to few operations (Horner's)
    #[arg(long)]
    low_latency: bool,
    /// Measure on a sample of the arguments, even if the routine has no proof
    #[arg(long, conflicts_with = "exhaustive")]
    quick: bool,
    /// Sweep every argument of a format of up to 32 bits, even if that takes minutes
    #[arg(long)]
    exhaustive: bool,
    /// Write code, not a routine file: c, rust, python, numpy, js, glsl, wgsl, hlsl, verilog, asm or tape
    #[arg(long, value_name = "LANGUAGE")]
    emit: Option<String>,
    /// The name of the function
    #[arg(long, value_name = "ID")]
    name: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    code: options::CodeArgs,
    /// Print one JSON object: the routine, or its code as a string
    #[arg(long)]
    #[serde(skip)]
    json: bool,
    /// Write the kernels of the hastings-trig crate into this folder, and do nothing else
    #[arg(long, value_name = "FOLDER", exclusive = true, hide = true)]
    #[serde(skip)]
    trig_kernels: Option<PathBuf>,
    /// Likewise for the hastings-math crate
    #[arg(long, value_name = "FOLDER", exclusive = true, hide = true)]
    #[serde(skip)]
    math_kernels: Option<PathBuf>,
    #[command(flatten)]
    #[serde(skip)]
    destination: Destination,
}

impl Args {
    pub fn request(&self, command: &str) -> Result<Build> {
        self.code.check(&self.emit)?;
        let mut request: Build = shared::request(self)?;
        request.data = self.data.as_deref().map(shared::input::table).transpose()?;
        request.command = Some(command.into());
        Ok(request)
    }

    pub fn run(self) -> Result<ExitCode> {
        if let Some(folder) = &self.math_kernels {
            let read = |name: &str| std::fs::read_to_string(folder.join(name)).ok();
            let save = |name: &str, text: &str| output::save(&folder.join(name), text);
            shared::watched(|| hastings::job::math_kernels(&read, &save))?;
            return Ok(ExitCode::SUCCESS);
        }
        if let Some(folder) = &self.trig_kernels {
            for (name, text) in shared::watched(emit::trig_kernels)? {
                output::save(&folder.join(name), text)?;
            }
            return Ok(ExitCode::SUCCESS);
        }
        let answer = shared::run(&self.request(&shared::command_line())?)?;
        let built = &answer.value;
        self.code.write(built.code.as_ref())?;

        let to_file = self.destination.output.as_ref().is_some_and(|path| path.as_os_str() != "-");
        if to_file || !self.json {
            let code = built.code.as_ref().map(|code| code.text.clone());
            self.destination.write(code.unwrap_or_else(|| built.routine.to_json()))?;
        }
        match built.code {
            _ if self.json => output::print(built.json())?,
            _ if to_file => output::print(built.text()?)?,
            // The head of the code says as much.
            Some(_) if !self.designs => {}
            // There is nowhere to report a failure to report.
            _ => drop(write!(std::io::stderr(), "{}", built.text()?)),
        }
        answer.met().map(|_| ExitCode::SUCCESS)
    }
}
