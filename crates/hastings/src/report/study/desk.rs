//! Where the sections put their work, and the calls that they share.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value, json};

use crate::approximation::{Approximation, Method, Polynomial, Problem};
use crate::expr::Expr;
use crate::fit::{Request, Shape};
use crate::measure::{self, Effort, Measurement, Options, Point};
use crate::real::{Exact, Rounding};
use crate::report::axis::Axis;
use crate::report::chart::{Chart, Style};
use crate::report::curves;
use crate::report::page::Page;
use crate::routine::{Routine, Unit};
use crate::{Result, catalog};

/// The page, the figures and the pictures so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Desk {
    pub page: Page,
    pub figures: Value,
    pub findings: Vec<(&'static str, String)>,
    pub pictures: Vec<(&'static str, Vec<Chart>)>,
    id: &'static str,
    heading: &'static str,
    measured: BTreeMap<(String, u32), (Measurement, Vec<Point>)>,
}

impl Desk {
    pub fn begin(&mut self, id: &'static str, heading: &'static str) {
        (self.id, self.heading) = (id, heading);
        self.page.section(id, heading);
    }

    pub fn say(&mut self, prose: impl AsRef<str>) {
        self.page.say(prose.as_ref());
    }

    /// Keeps a figure of this section for the JSON.
    pub fn record(&mut self, name: impl AsRef<str>, figure: impl Serialize) {
        self.figures[self.id][name.as_ref()] = json!(figure);
    }

    /// Answers the question that heads this section.
    pub fn answer(&mut self, answer: String) {
        self.findings.push((self.heading, answer));
    }

    /// Shows charts, and keeps them as a picture under this name.
    pub fn feature(&mut self, name: &'static str, charts: Vec<Chart>) {
        charts.iter().for_each(|chart| self.page.chart(chart));
        self.pictures.push((name, charts));
    }

    /// A routine of the catalog, measured to so many degrees each way.
    pub fn measure(&mut self, routine: &Routine, degrees: u32) -> Result<Measurement> {
        Ok(self.sample(routine, degrees)?.0.clone())
    }

    fn sample(&mut self, routine: &Routine, degrees: u32) -> Result<&(Measurement, Vec<Point>)> {
        let key = (routine.name().to_owned(), degrees);
        if !self.measured.contains_key(&key) {
            let options = within(routine, degrees)?;
            let mut found = measure::measure(routine, &options, &|_, _| {})?;
            let points = curves::sampled(routine.into(), &options, &mut found)?;
            self.measured.insert(key.clone(), (found, points));
        }
        Ok(&self.measured[&key])
    }

    /// A routine's error over a turn each way, in degrees whatever its own unit.
    pub fn curve(&mut self, routine: &Routine, title: &str) -> Result<Chart> {
        let (found, points) = self.sample(routine, 360)?;
        let factor = if routine.unit() == Some(Unit::Degrees) { 1.0 } else { 1_f64.to_degrees() };
        let points = points.iter().map(|point| [point.x * factor, point.error]).collect();
        let caption = format!("{}: its result less the true value.", routine.name());
        let chart = Chart::new(
            title,
            caption,
            Axis::degrees([-360.0, 360.0]),
            Axis::linear("absolute error"),
        );
        let label = format!("{:.3} ({})", found.absolute, found.absolute.known);
        Ok(chart.with(routine.name(), Style::Noise, points).bound(found.absolute.to_f64(), label))
    }
}

fn within(routine: &Routine, degrees: u32) -> Result<Options> {
    let mut options = Options::from(Effort::Standard);
    let end = angle(routine, &degrees.to_string());
    options.on = Some(format!("-{end}:{end}").parse()?);
    Ok(options)
}

/// An angle in degrees, as a formula in the routine's unit.
pub(super) fn angle(routine: &Routine, degrees: &str) -> String {
    if routine.unit() == Some(Unit::Degrees) { degrees.into() } else { format!("{degrees}*pi/180") }
}

/// The polynomial of a routine of the catalog.
pub(super) fn polynomial(name: &str) -> Result<Polynomial> {
    catalog::find(name).map_or_else(
        || Err(crate::Error::bad_input(format!("{name} is not in the catalog"))),
        catalog::Entry::polynomial,
    )
}

pub(super) fn odd_fit(problem: &Problem, degree: u32, method: Method) -> Result<Approximation> {
    Request::new(problem.clone(), Shape::Degree(degree)).odd().method(method).run()
}

/// A fit's error in true size, with its interval laid over `ends`, and from zero on.
pub(super) fn from_zero(fit: &Approximation, ends: [f64; 2]) -> Result<Vec<[f64; 2]>> {
    let mut points = curves::stretched(fit, ends, fit.error.upper.to_f64())?;
    points.retain(|point| point[0] >= 0.0);
    Ok(points)
}

pub(super) fn constant(formula: &str) -> Result<Exact> {
    Ok(Expr::parse_constant(formula)?.to_decimal(40))
}

/// A bound, rounded up to three digits.
pub(super) fn bound(size: &Exact) -> String {
    size.to_scientific(3, Rounding::Up)
}

/// A whole number, with commas between its thousands.
pub(super) fn thousands(number: f64) -> String {
    let digits = format!("{number:.0}");
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// A row of a table, from anything that can be displayed.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(super) use row;
