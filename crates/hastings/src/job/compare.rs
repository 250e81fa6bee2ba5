//! `compare`: routines side by side, on error and on cost.

use serde::{Deserialize, Serialize};

use super::input::Loaded;
use super::options::parsed;
use super::shown::columns::{self, printable};
use super::{Answer, Input, Job, Report};
use crate::approximation::{Accuracy, Known};
use crate::expr::Interval;
use crate::measure::{self, Effort, Measurement, Metric, Options};
use crate::real::Exact;
use crate::report::Comparison;
use crate::routine::{Cost, Routine, Unit, figure};
use crate::watch::Stage;
use crate::{Error, Result, catalog};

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
    /// Judge by relative error.
    pub relative: bool,
    /// The largest error allowed, as in `1e-6` or `2ulp`. With it, a wrong special value fails too.
    pub max_error: Option<String>,
    /// How many of the worst arguments to list.
    pub worst: Option<u32>,
}

/// Routines that were measured.
#[derive(Clone, Debug)]
pub struct Compared {
    contenders: Vec<(Loaded, Options)>,
    rows: Vec<Row>,
    /// Whether the routines were named, and so each is worth a paragraph.
    in_detail: bool,
    /// Whether the table has a column for relative error.
    is_relative: bool,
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
        let mut text = table(&self.rows, self.is_relative).join("\n") + "\n";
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
        let limit = self
            .max_error
            .as_deref()
            .map(|text| Accuracy::parse(text, self.relative))
            .transpose()?;
        if limit.as_ref().is_some_and(|limit| limit.size().is_negative()) {
            return Err(Error::bad_input("the largest error allowed cannot be negative")
                .with_help("give one such as 1e-6 or 2ulp"));
        }
        let metric = limit
            .as_ref()
            .map_or(if self.relative { Metric::Relative } else { Metric::Ulp }, Metric::of);
        let contenders = self.contenders(metric, &mut warnings)?;
        let rows: Vec<Row> = contenders
            .iter()
            .map(|(loaded, options)| row(loaded, options, &mut warnings))
            .collect::<Result<_>>()?;
        let shortfall = limit.and_then(|limit| gate(&rows, &limit, &mut warnings));
        let (in_detail, is_relative) =
            (!self.routines.is_empty() || self.worst.is_some(), metric == Metric::Relative);
        Ok(Answer {
            value: Compared { contenders, rows, in_detail, is_relative },
            warnings,
            shortfall,
        })
    }
}

/// Why some routines fail a limit, if any does.
fn gate(rows: &[Row], limit: &Accuracy, warnings: &mut Vec<String>) -> Option<Error> {
    let (metric, mut faults) = (Metric::of(limit), Vec::new());
    for Row { name, measurement: found, .. } in rows {
        let worst = found.largest(metric);
        // Half a unit asks for correct rounding, which settles ties too.
        let fault = if *limit == Accuracy::Ulps(Exact::ratio(1, 2)) && found.misrounded > 0 {
            format!("misrounds {} results", found.misrounded)
        } else if worst.size.as_ref().is_none_or(|size| size > limit.size()) {
            let (x, limit) = (worst.argument, figure(limit.size(), 6));
            format!("has {metric} error {worst:.6} at x = {x}, which is above {limit}")
        } else if let Some(wrong) = found.wrong_special_values.first() {
            format!("has a wrong special value: {wrong}")
        } else {
            let is_sampled = worst.known == Known::Sampled;
            warnings.extend(is_sampled.then(|| {
                format!(
                    "{name} keeps within the limit on a sample, but not every argument was tried"
                )
            }));
            continue;
        };
        faults.push(format!("{name} {fault}"));
    }
    (!faults.is_empty()).then(|| Error::unmet(printable(&faults.join("; "))))
}

impl Compare {
    /// Each routine, with the terms on which it is measured.
    fn contenders(
        &self,
        metric: Metric,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<(Loaded, Options)>> {
        let mut options =
            Options::from(if self.exhaustive { Effort::Exhaustive } else { Effort::Standard });
        options.against_two = self.against.as_deref().and_then(measure::Binary::parse);
        options.against = parsed(&self.against.clone().filter(|_| options.against_two.is_none()))?;
        options.on = parsed(&self.on)?;
        (options.worst, options.metric) = (self.worst.unwrap_or(0) as usize, metric);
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
    let format =
        subject.ports()[1].integer.map_or(subject.format().to_string(), |ty| ty.to_string());
    Ok(Row { name, format, measurement, cost })
}

fn table(rows: &[Row], is_relative: bool) -> Vec<String> {
    let headings = [
        "routine",
        "format",
        "range",
        if is_relative { "relative" } else { "absolute" },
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
        let absolute =
            format!("{:.3}", if is_relative { &found.relative } else { &found.absolute });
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
