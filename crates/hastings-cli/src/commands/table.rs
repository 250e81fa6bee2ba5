use std::path::PathBuf;
use std::process::ExitCode;

use hastings::expr::{Expr, Interval};
use hastings::table::{Audit, Table};
use hastings::{Result, text};

use super::shared::{json, options, warn};
use crate::output::Destination;

const EXAMPLES: &str = "Examples:
  hastings table 'log10(x)' --on 1:2 --step 0.01 --places 7
  hastings table 'sin(x*pi/180)' --on 0:90 --step 1/60 --places 5 --dms --html sines.html
  hastings table 'log10(x)' --audit typed.csv";

/// Print a correctly rounded table of a formula, or find the slips in someone else's
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The formula, such as 'log10(x)'
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    function: String,
    /// The first argument and the last
    #[arg(long, value_name = "A:B", allow_hyphen_values = true, required_unless_present = "audit")]
    on: Option<String>,
    /// The step between arguments, such as 0.01 or 1/60
    #[arg(long, value_name = "H", allow_hyphen_values = true, required_unless_present = "audit")]
    step: Option<String>,
    /// Digits after the decimal point; an audit takes them from the table unless they are given
    #[arg(long, value_name = "N", required_unless_present = "audit")]
    places: Option<u32>,
    /// Show x, which is in degrees, as degrees, minutes and seconds
    #[arg(long)]
    dms: bool,
    /// Print a header, then x,value rows
    #[arg(long, group = "form")]
    csv: bool,
    /// Write a page laid out like a handbook's
    #[arg(long, value_name = "FILE", group = "form", conflicts_with = "output")]
    html: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Check this table (- for standard input), list its wrong entries, and exit 1 if there are any
    #[arg(long, value_name = "FILE", conflicts_with_all = ["on", "step", "dms", "form"])]
    audit: Option<PathBuf>,
    /// The columns of the audited table that hold x and the value, by heading or by number
    #[arg(long, value_name = "X,Y", requires = "audit")]
    columns: Option<String>,
    #[command(flatten)]
    destination: Destination,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let function = Expr::parse(&self.function)?;
        let as_json = self.json || (self.destination.is_json() && !self.csv);
        if let Some(path) = &self.audit {
            let columns = options::columns(self.columns.as_deref())?;
            let audit = Audit::new(&function, &text::read_table(path)?, columns, self.places)?;
            audit.notes.iter().for_each(|note| warn(note));
            self.destination.write(if as_json { json(&audit) } else { audit.to_string() })?;
            return Ok(ExitCode::from(u8::from(!audit.wrong.is_empty())));
        }
        let interval = Interval::parse(self.on.as_deref().unwrap_or_default())?;
        let step = Expr::parse_constant(self.step.as_deref().unwrap_or_default())?;
        let mut table = Table::new(&function, &interval, &step, self.places.unwrap_or_default())?;
        if self.dms {
            table = table.in_degrees()?;
        }
        table.doubt().iter().for_each(|note| warn(note));
        if let Some(path) = &self.html {
            Destination { output: Some(path.clone()) }.write(table.to_html())?;
        }
        if as_json {
            self.destination.write(json(&table))?;
        } else if self.html.is_none() {
            self.destination.write(if self.csv { table.to_csv() } else { table.to_string() })?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
