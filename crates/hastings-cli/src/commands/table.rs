use std::path::PathBuf;
use std::process::ExitCode;

use hastings::Result;
use hastings::job::{Table, Tabled};
use serde::Serialize;

use super::shared::{self, input};
use crate::output::Destination;

const EXAMPLES: &str = "Examples:
  hastings table 'log10(x)' --on 1:2 --step 0.01 --places 7
  hastings table 'sin(x*pi/180)' --on 0:90 --step 1/60 --places 5 --dms --html sines.html
  hastings table 'sin(2*pi*x)' --on 0:1/4 --step 1/256 --format q15 --emit c
  hastings table 'log10(x)' --audit typed.csv";

#[derive(clap::Args, Serialize)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The formula, such as 'log10(x)'
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    function: String,
    /// The first argument and the last; or the part of a table to audit
    #[arg(long, value_name = "A:B", allow_hyphen_values = true, required_unless_present = "audit")]
    on: Option<String>,
    /// The step between arguments, such as 0.01 or 1/60
    #[arg(long, value_name = "H", allow_hyphen_values = true, required_unless_present = "audit")]
    step: Option<String>,
    /// Digits after the decimal point; an audit takes them from the table unless they are given
    #[arg(long, value_name = "N", required_unless_present_any = ["audit", "emit"])]
    places: Option<u32>,
    /// Show x, which is in degrees, as degrees, minutes and seconds
    #[arg(long)]
    dms: bool,
    /// Print a header, then x,value rows
    #[arg(long, group = "form")]
    #[serde(skip)]
    csv: bool,
    /// Write a page laid out like a handbook's
    #[arg(long, value_name = "FILE", group = "form", conflicts_with = "output")]
    #[serde(skip)]
    html: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long, conflicts_with = "csv")]
    #[serde(skip)]
    json: bool,
    /// Check this table (- for standard input), list its wrong entries, and exit 1 if there are any
    #[arg(long, value_name = "FILE", conflicts_with_all = ["dms", "form"])]
    #[serde(skip)]
    audit: Option<PathBuf>,
    /// The columns of the audited table that hold x and the value, by heading or by number
    #[arg(long, value_name = "X,Y", requires = "audit")]
    columns: Option<String>,
    /// The sheet of the audited workbook, by name or by number
    #[arg(long, value_name = "NAME", requires = "audit")]
    sheet: Option<String>,
    /// Pass an audited entry that is this near the truth, as in 1e-4, 1ulp or 0.1%
    #[arg(long, value_name = "TOLERANCE", requires = "audit")]
    max_error: Option<String>,
    /// Take that tolerance as a share of the true value
    #[arg(long, requires = "max_error")]
    relative: bool,
    /// The values are rounded to f16, bf16, f32, f64, fixed:N, q15 or q31
    #[arg(long)]
    format: Option<String>,
    /// Print the values as an array: c, rust, python, numpy, js, glsl, wgsl, hlsl or verilog
    #[arg(long, value_name = "LANGUAGE", group = "form")]
    emit: Option<String>,
    /// The name of the array
    #[arg(long, value_name = "ID", requires = "emit")]
    name: Option<String>,
    #[command(flatten)]
    #[serde(skip)]
    destination: Destination,
}

impl Args {
    pub fn request(&self, command: &str) -> Result<Table> {
        let mut request: Table = shared::request(self)?;
        request.audit = self.audit.as_deref().map(input::table).transpose()?;
        request.command = Some(command.into());
        Ok(request)
    }

    pub fn run(self) -> Result<ExitCode> {
        let answer = shared::run(&self.request(&shared::command_line())?)?;
        let as_json = self.json || (self.destination.is_json() && !self.csv);
        if let (Tabled::Made(table), Some(path)) = (&answer.value, &self.html) {
            Destination { output: Some(path.clone()) }
                .write(shared::watched(|| Ok(table.to_html()))?)?;
        }
        match &answer.value {
            Tabled::Made(table) if self.csv => {
                self.destination.write(shared::watched(|| Ok(table.to_csv()))?)?
            }
            _ if self.html.is_some() && !as_json => {}
            value => self.destination.write(shared::shown(value, as_json)?)?,
        }
        Ok(shared::status(&answer))
    }
}
