//! `compare`: routines side by side, on error and on cost.

use serde::{Deserialize, Serialize};

use super::input::Loaded;
use super::options::parsed;
use super::shown::columns::{self, printable};
use super::{Answer, Input, Job, Report};
use crate::approximation::Known;
use crate::expr::Interval;
use crate::measure::{self, Effort, Measurement, Options};
use crate::report::Comparison;
use crate::routine::{Cost, Routine, Unit};
use crate::watch::Stage;
use crate::{Result, catalog};

/// Sets routines side by side, on error and on cost.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Compare {
    /// With none, the catalog's sines are compared, over a turn each way.
    pub routines: Vec<Input>,
    /// The true function, in place of each routine's own.
    pub against: Option<String>,
    /// The arguments to try, in place of each routine's own range; with no routines, in radians.
    pub on: Option<String>,
    /// Try every argument, if there are at most 2^32.
    pub exhaustive: bool,
}

/// Routines that were measured.
#[derive(Clone, Debug)]
pub struct Compared {
    contenders: Vec<(Loaded, Options)>,
    rows: Vec<Row>,
    /// Whether the routines were named, and so each is worth a paragraph.
    in_detail: bool,
}

#[derive(Clone, Debug, Serialize)]
struct Row {
    name: String,
    format: String,
    #[serde(flatten)]
    measurement: Measurement,
    cost: Cost,
}

impl Compared {
    /// The name of each routine, and what was found.
    pub fn measurements(&self) -> impl Iterator<Item = (&str, &Measurement)> {
        self.rows.iter().map(|row| (row.name.as_str(), &row.measurement))
    }

    /// The routines with their error curves, ready to be drawn.
    pub fn comparison(&self) -> Result<Comparison> {
        let mut comparison = Comparison::default();
        for ((loaded, options), row) in self.contenders.iter().zip(&self.rows) {
            comparison.add(loaded.subject(), options, &row.measurement, &row.cost)?;
        }
        Ok(comparison)
    }
}

impl Report for Compared {
    fn text(&self) -> Result<String> {
        let mut text = table(&self.rows).join("\n") + "\n";
        text.extend(self.rows.iter().filter(|_| self.in_detail).map(details));
        Ok(text)
    }

    fn json(&self) -> String {
        super::json(&serde_json::json!({"routines": self.rows}))
    }

    fn plot(&self) -> Result<Option<String>> {
        Ok(Some(self.comparison()?.to_svg()))
    }

    fn html(&self) -> Result<Option<String>> {
        Ok(Some(self.comparison()?.to_html()))
    }
}

impl Job for Compare {
    const NAME: &'static str = "compare";
    const POSITIONAL: &'static [&'static str] = &["routines"];
    type Value = Compared;

    fn answer(&self) -> Result<Answer<Compared>> {
        let mut warnings = Vec::new();
        let contenders = self.contenders(&mut warnings)?;
        let rows = contenders
            .iter()
            .map(|(loaded, options)| row(loaded, options, &mut warnings))
            .collect::<Result<_>>()?;
        let value = Compared { contenders, rows, in_detail: !self.routines.is_empty() };
        Ok(Answer { warnings, ..Answer::new(value) })
    }
}

impl Compare {
    /// Each routine, with the terms on which it is measured.
    fn contenders(&self, warnings: &mut Vec<String>) -> Result<Vec<(Loaded, Options)>> {
        let mut options =
            Options::from(if self.exhaustive { Effort::Exhaustive } else { Effort::Standard });
        options.against = parsed(&self.against)?;
        options.on = parsed(&self.on)?;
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
            .map(|routine| routine.load(warnings))
            .collect::<Result<Vec<_>>>()?;
        let units: Vec<Unit> =
            loaded.iter().filter_map(|loaded| loaded.routine()?.unit()).collect();
        if options.on.is_some() && units.iter().any(|&unit| unit != units[0]) {
            warnings.push(
                "these routines differ in their unit of angle, and each reads --on in its own"
                    .into(),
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

fn row(loaded: &Loaded, options: &Options, warnings: &mut Vec<String>) -> Result<Row> {
    let subject = loaded.subject();
    let (name, stage) = (subject.name().to_owned(), Stage::begin(subject.name()));
    let measurement = measure::measure(subject, options, &|done, total| stage.report(done, total))?;
    if options.effort == Effort::Exhaustive && measurement.ulp.known != Known::Exhaustive {
        warnings.push(format!(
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
