use std::path::PathBuf;
use std::process::ExitCode;

use hastings::approximation::Known;
use hastings::expr::Interval;
use hastings::measure::{self, Effort, Measurement, Options};
use hastings::report::Comparison;
use hastings::routine::{Cost, Routine, Unit};
use hastings::{Result, catalog};
use serde::Serialize;

use super::shared;
use super::shared::columns::{self, printable};
use super::shared::loaded::Loaded;
use super::shared::progress::Bar;
use crate::output::{self, Destination};

const EXAMPLES: &str = "Examples:
  hastings compare
  hastings compare --html sines.html
  hastings compare balgol-sin algol205-sin --on 0:pi/2
  hastings compare sine.json libm.so.6:sinf --format f32 --on -50:50 --exhaustive";

/// Set routines side by side, on error and on cost
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Catalog names, routine files, saved fits with a format, or C functions as LIBRARY:SYMBOL;
    /// with none, the catalog's sines, over a turn each way
    #[arg(value_name = "ROUTINE")]
    routines: Vec<String>,
    /// The true function, in place of each routine's own
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    against: Option<String>,
    /// The arguments to try, in place of each routine's own range; with no ROUTINE, in radians
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    on: Option<String>,
    /// Try every argument, if there are at most 2^32
    #[arg(long)]
    exhaustive: bool,
    /// The type of the C functions: f32 or f64
    #[arg(long, value_name = "FORMAT")]
    format: Option<String>,
    /// Draw the error curves in this SVG file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Write one HTML page, with the curves, the costs and the code
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Serialize)]
struct Row {
    name: String,
    format: String,
    #[serde(flatten)]
    measurement: Measurement,

    cost: Cost,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let contenders = self.contenders()?;
        let rows = contenders
            .iter()
            .map(|(loaded, options)| row(loaded, options))
            .collect::<Result<Vec<_>>>()?;
        self.draw(&contenders, &rows)?;
        let mut text = table(&rows).join("\n") + "\n";
        if self.json {
            text = shared::json(&serde_json::json!({"routines": rows}));
        } else if !self.routines.is_empty() {
            text.extend(rows.iter().map(details));
        }
        self.destination.write(text)?;
        Ok(ExitCode::SUCCESS)
    }

    fn draw(&self, contenders: &[(Loaded, Options)], rows: &[Row]) -> Result<()> {
        if self.plot.is_none() && self.html.is_none() {
            return Ok(());
        }
        let mut comparison = Comparison::default();
        for ((loaded, options), row) in contenders.iter().zip(rows) {
            comparison.add(loaded.subject(), options, &row.measurement, &row.cost)?;
        }
        self.plot.iter().try_for_each(|path| output::save(path, comparison.to_svg()))?;
        self.html.iter().try_for_each(|path| output::save(path, comparison.to_html()))
    }

    /// Each routine, with the terms on which it is measured.
    fn contenders(&self) -> Result<Vec<(Loaded, Options)>> {
        let mut options =
            Options::from(if self.exhaustive { Effort::Exhaustive } else { Effort::Standard });
        options.against = self.against.as_deref().map(str::parse).transpose()?;
        options.on = self.on.as_deref().map(str::parse).transpose()?;
        let format = self.format.as_deref().map(str::parse).transpose()?;
        if self.routines.is_empty() {
            let sine = |entry: &catalog::Entry| {
                let (routine, mut options) = (entry.routine()?, options.clone());
                options.on = Some(angles(&routine, options.on.as_ref())?);
                Ok((Loaded::Routine(Box::new(routine)), options))
            };
            return catalog::entries().filter(|entry| entry.is_sine()).map(sine).collect();
        }
        let loaded = self
            .routines
            .iter()
            .map(|name| Loaded::open(name, format))
            .collect::<Result<Vec<_>>>()?;
        let units: Vec<Unit> =
            loaded.iter().filter_map(|loaded| loaded.routine()?.unit()).collect();
        if options.on.is_some() && units.iter().any(|&unit| unit != units[0]) {
            shared::warn(
                "these routines differ in their unit of angle, and each reads --on in its own",
            );
        }
        Ok(loaded.into_iter().map(|loaded| (loaded, options.clone())).collect())
    }
}

/// A range of radians in a sine's own unit; or else a turn each way, if it is meant for as much.
fn angles(routine: &Routine, radians: Option<&Interval>) -> Result<Interval> {
    let (turn, factor) = match routine.unit() {
        Some(Unit::Degrees) => ("-360:360", "*180/pi"),
        Some(Unit::Turns) => ("-1:1", "/(2*pi)"),
        _ => ("-2*pi:2*pi", ""),
    };
    let turn: Interval = turn.parse()?;
    match (radians, routine.range()) {
        (Some(range), _) if factor.is_empty() => Ok(range.clone()),
        (Some(range), _) => {
            format!("({}){factor}:({}){factor}", range.start(), range.end()).parse()
        }
        (None, Some(own)) if own.to_f64().1 < turn.to_f64().1 => Ok(own.clone()),
        (None, _) => Ok(turn),
    }
}

fn row(loaded: &Loaded, options: &Options) -> Result<Row> {
    let subject = loaded.subject();
    let (name, bar) = (subject.name().to_owned(), Bar::new(&printable(subject.name())));
    let measurement = measure::measure(subject, options, &|done, total| bar.show(done, total))?;
    drop(bar);
    if options.effort == Effort::Exhaustive && measurement.ulp.known != Known::Exhaustive {
        shared::warn(&format!(
            "{name} has too many arguments in this range to try them all, so it was sampled"
        ));
    }
    let mut cost = loaded.routine().map(Routine::cost).unwrap_or_default();
    if let Loaded::Foreign(foreign) = loaded {
        cost.nanoseconds = Some(foreign.nanoseconds(options.on.as_ref()));
    }
    Ok(Row { name, format: subject.format().to_string(), measurement, cost })
}

fn table(rows: &[Row]) -> Vec<String> {
    let headings = [
        "routine",
        "format",
        "range",
        "absolute",
        "ULP",
        "known",
        "ops",
        "mults",
        "constants",
        "words",
        "time",
    ];
    let cells = |Row { name, format, measurement: found, cost, .. }: &Row| {
        let range = found.interval.as_ref().map_or("all".into(), Interval::to_string);
        let absolute = format!("{:.3}", found.absolute);
        let ulp = if found.keeps_a_digit() { format!("{:.3}", found.ulp) } else { "-".into() };
        let mut cells =
            vec![name.clone(), format.clone(), range, absolute, ulp, found.ulp.known.to_string()];
        let counts = [cost.operations, cost.multiplications, cost.constants, cost.words];
        cells.extend(counts.map(|count| count.map_or(String::new(), |count| count.to_string())));
        cells.extend(cost.seconds.map(|seconds| format!("{:.1} ms", seconds * 1e3)));
        cells.extend(cost.nanoseconds.map(|nanoseconds| format!("{nanoseconds:.1} ns")));
        cells
    };
    let lines: Vec<_> =
        [headings.map(String::from).to_vec()].into_iter().chain(rows.iter().map(cells)).collect();
    let mut lines = columns::align(&lines, 1);
    if rows.iter().any(|row| !row.measurement.keeps_a_digit()) {
        lines.push("(ULP is - where some result has no right digit, as near a zero)".into());
    }
    lines
}

fn details(row: &Row) -> String {
    let heading =
        printable(&format!("{}, against {}", row.name, row.measurement.against.join(" and ")));
    let proved = row
        .measurement
        .proved
        .as_ref()
        .map_or(String::new(), |proved| format!("\nbound       {proved}"));
    format!("\n{heading}\n  {}\n", format!("{}{proved}", row.measurement).replace('\n', "\n  "))
}
