//! Routines side by side, as a picture or a page.

use super::axis::Axis;
use super::chart::{Chart, Style};
use super::page::{Page, count, figure, time};
use super::{curves, svg};
use crate::Result;
use crate::emit::{self, Language};
use crate::expr::Interval;
use crate::format::Format;
use crate::measure::{self, Measurement, Options, Point, Subject};
use crate::routine::{Cost, Function, Proved, Routine, Unit};

/// Routines that have been measured, gathered to be drawn.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
struct Entry {
    name: String,
    format: Format,
    summary: String,
    found: Measurement,
    cost: Cost,

    /// The part of an unbounded range that the curve shows.
    window: Option<Interval>,
    curve: Vec<Point>,
    decades: Vec<(i32, Measurement)>,
    code: Option<(Language, String)>,
}

impl Comparison {
    /// Adds a routine or a C function, with what [`measure::measure`] found under these options.
    pub fn add<'a>(
        &mut self,
        subject: impl Into<Subject<'a>>,
        options: &Options,
        found: &Measurement,
        cost: &Cost,
    ) -> Result<()> {
        let subject = subject.into();
        let code =
            [Language::C, Language::Asm, Language::Python].into_iter().find_map(|language| {
                Some((language, emit::routine(subject.routine()?, language, None).ok()?))
            });
        let entry = Entry::with_curve(subject, options, found)?;
        let decades = measure::by_decade(subject, options)?;
        self.entries.push(Entry { cost: cost.clone(), decades, code, ..entry });
        Ok(())
    }

    /// The error curves as HTML `figure`s, for a page that has the style and the script of our own.
    #[doc(hidden)]
    pub fn to_figures(&self) -> String {
        self.entries.iter().map(|entry| figure(&entry.absolute())).collect()
    }

    /// An SVG picture of the error curves, one above another.
    pub fn to_svg(&self) -> String {
        svg::picture(&self.entries.iter().map(Entry::absolute).collect::<Vec<_>>())
    }

    /// One self-contained HTML page: a summary, the curves, error by decade and by cost, and the code.
    pub fn to_html(&self) -> String {
        let mut page = Page::default();
        page.section("summary", "Summary");
        page.table(
            "routine|absolute error|known|in ULP|proved bound|format|range",
            &self.entries.iter().map(Entry::errors).collect::<Vec<_>>(),
        );
        page.section("curves", "Error curves");
        page.say(
            "Each curve is the routine's result less the true value. Point at one to read it, and \
             drag across it to zoom. Where there are more samples than room, the peaks are kept.",
        );
        for entry in &self.entries {
            page.chart(&entry.absolute());
            let is_binary =
                matches!(entry.format, Format::F16 | Format::Bf16 | Format::F32 | Format::F64);
            // A routine made for absolute error has huge ULP at the zeros, and nothing else to show.
            if is_binary && entry.found.ulp.to_f64() < 1e4 {
                page.chart(&entry.in_ulps());
            }
        }
        page.section("decades", "As the argument grows");
        page.chart(&self.entries.iter().fold(curves::decade_chart(), |chart, entry| {
            chart.with(&entry.name, Style::Joined, curves::by_decade(&entry.decades))
        }));
        page.section("cost", "Accuracy against cost");
        let line = |Entry { name, cost, .. }: &Entry| {
            let counts = [cost.operations, cost.multiplications, cost.constants, cost.words];
            [vec![name.clone()], counts.map(count).into(), vec![time(cost)]].concat()
        };
        let rows: Vec<_> = self.entries.iter().map(line).collect();
        page.table("routine|operations|multiplications|constants|words|time", &rows);
        self.costs().iter().for_each(|chart| page.chart(chart));
        if self.entries.iter().any(|entry| entry.code.is_some()) {
            page.section("code", "Code");
        }
        for Entry { name, code, .. } in &self.entries {
            code.iter()
                .for_each(|(language, code)| page.code(&format!("{name} ({language})"), code));
        }
        page.finish("Routines compared", &[])
    }

    /// A chart for each kind of cost that tells routines apart.
    fn costs(&self) -> Vec<Chart> {
        type Kind = (&'static str, fn(&Cost) -> Option<f64>);
        let kinds: [Kind; 3] = [
            ("operations", |cost| Some(cost.operations? as f64)),
            ("words of memory", |cost| Some(cost.words? as f64)),
            ("nanoseconds", |cost| cost.nanoseconds),
        ];
        let chart = |(unit, amount): Kind| {
            let amounts: Vec<f64> = self.entries.iter().filter_map(|e| amount(&e.cost)).collect();
            let (least, most) =
                amounts.iter().fold((f64::MAX, 0.0), |(a, b), &c| (c.min(a), c.max(b)));
            let x = match least > 0.0 && most > 8.0 * least {
                true => Axis::log(unit).between([least / 1.5, most * 1.5]),
                false => Axis::linear(unit).between([0.0, most.max(1.0) * 1.15]),
            };
            let caption = "Lower is more accurate, and left is cheaper. Each is on its own range.";
            let empty = Chart::new(
                format!("Error against {unit}"),
                caption,
                x,
                Axis::log("absolute error"),
            );
            let chart = self.entries.iter().fold(empty, |chart, entry| {
                let point =
                    amount(&entry.cost).map(|amount| [amount, entry.found.absolute.to_f64()]);
                chart.with(&entry.name, Style::Named, point.into_iter().collect())
            });
            (!amounts.is_empty()).then_some(chart)
        };
        kinds.into_iter().filter_map(chart).collect()
    }
}

/// One routine's error curve as such a `figure`: in ULP if that is wanted and has a meaning.
#[doc(hidden)]
pub fn routine_figure(routine: &Routine, found: &Measurement, in_ulps: bool) -> Result<String> {
    let entry = Entry::with_curve(routine.into(), &Options::default(), found)?;
    let mut chart = entry.absolute();
    if in_ulps && entry.found.keeps_a_digit() {
        chart = Chart { caption: chart.caption, ..entry.in_ulps() };
    }
    Ok(figure(&Chart { title: "Error curve".into(), ..chart }))
}

fn unit(found: &Measurement) -> Option<Unit> {
    Function::from(found.against.first()?.clone()).unit()
}

fn window(unit: Option<Unit>) -> &'static str {
    match unit {
        Some(Unit::Radians) => "-2*pi:2*pi",
        Some(Unit::Degrees) => "-360:360",
        Some(Unit::Turns) => "-1:1",
        None => "-10:10",
    }
}

impl Entry {
    /// An entry that has only its curve.
    fn with_curve(subject: Subject, options: &Options, found: &Measurement) -> Result<Self> {
        let window = match found.interval {
            None => Some(Interval::parse(window(unit(found)))?),
            Some(_) => None,
        };
        let mut shown = options.clone();
        shown.on = window.clone().or(shown.on);
        let mut found = found.clone();
        let curve = curves::sampled(subject, &shown, &mut found)?;
        Ok(Self {
            name: subject.name().into(),
            format: subject.format(),
            summary: subject.routine().map_or("", |routine| routine.summary()).into(),
            found,
            cost: Cost::default(),
            window,
            curve,
            decades: Vec::new(),
            code: None,
        })
    }

    /// The proved bound, if it holds over all that was measured.
    fn covering_proof(&self) -> Option<&Proved> {
        let ends = |range: &Option<Interval>| {
            range.as_ref().map_or((f64::MIN, f64::MAX), Interval::to_f64)
        };
        let (start, end) = ends(&self.found.interval);
        self.found
            .proved
            .as_ref()
            .filter(|proved| ends(&proved.on).0 <= start && end <= ends(&proved.on).1)
    }

    fn errors(&self) -> Vec<String> {
        let found = &self.found;
        let proved =
            self.covering_proof().map(|proved| crate::routine::figure(&proved.absolute, 3));
        vec![
            self.name.clone(),
            format!("{:.3}", found.absolute),
            found.absolute.known.to_string(),
            if found.keeps_a_digit() {
                format!("{:.3}", found.ulp)
            } else {
                "no right digit".into()
            },
            proved.unwrap_or_default(),
            self.format.to_string(),
            found.interval.as_ref().map_or("all".into(), Interval::to_string),
        ]
    }

    fn absolute(&self) -> Chart {
        let mut caption = format!("{} Against {}.", self.summary, self.found.against[0]);
        caption.extend(self.window.as_ref().map(|window| {
            format!(" Only {} is shown, of every argument.", curves::bracketed(window))
        }));
        let lost = self.curve.iter().filter(|point| !point.error.is_finite()).count();
        caption.extend(
            (lost > 0).then(|| format!(" At {lost} of the samples the result is not finite.")),
        );
        let chart =
            self.chart(self.name.clone(), caption.trim(), "absolute error", |point| point.error);
        let chart = ruled(chart, &self.found.absolute);
        let proved = self.covering_proof().map(|proved| &proved.absolute);
        match proved
            .filter(|bound| !chart.bounds.is_empty() && bound.to_f64() < 3.0 * chart.bounds[0].0)
        {
            Some(bound) => chart
                .bound(bound.to_f64(), format!("{} (proved)", crate::routine::figure(bound, 3))),
            None => chart,
        }
    }

    fn in_ulps(&self) -> Chart {
        let title = format!("{}, in units in the last place", self.name);
        ruled(self.chart(title, "", "error in ULP", |point| point.ulps), &self.found.ulp)
    }

    fn chart(
        &self,
        title: String,
        caption: &str,
        quantity: &str,
        height: fn(&Point) -> f64,
    ) -> Chart {
        let arguments = || self.curve.iter().map(|point| point.x);
        let ends = [arguments().fold(f64::MAX, f64::min), arguments().fold(f64::MIN, f64::max)];
        let x = match unit(&self.found) {
            Some(Unit::Degrees) if ends == [-360.0, 360.0] => Axis::degrees(ends),
            Some(unit) => Axis::linear(&format!("angle in {unit}")).between(ends),
            None => Axis::linear("x").between(ends),
        };
        let points = self.curve.iter().map(|point| [point.x, height(point)]).collect();
        Chart::new(title, caption, x, Axis::linear(quantity)).with(
            &self.name,
            Style::for_samples(self.curve.len()),
            points,
        )
    }
}

/// Marks the largest error, unless it lies outside the chart and would flatten the curve.
fn ruled(chart: Chart, worst: &measure::Worst) -> Chart {
    let points = chart.series.iter().flat_map(|series| &series.points);
    if worst.to_f64() > 4.0 * points.fold(0.0, |highest, point| point[1].abs().max(highest)) {
        return chart;
    }
    chart.bound(worst.to_f64(), format!("{worst:.3} ({})", worst.known))
}
