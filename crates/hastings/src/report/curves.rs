//! The error curves of approximations and of routines.

use super::axis::Axis;
use super::chart::{Chart, Style};
use super::{page, svg};
use crate::Result;
use crate::approximation::{Approximation, Known};
use crate::expr::Interval;
use crate::measure::{self, Measurement, Options, Point, Subject};
use crate::prove::error_curve;
use crate::routine::{Number, figure};
use crate::text::excerpt;

/// The least number of points on the curve of an approximation, and the number on a routine's.
const SMOOTH: usize = 300;
const ROUGH: usize = 20_000;

/// An SVG picture of an approximation's error curve, with its bound marked.
pub fn plot(fit: &Approximation) -> Result<String> {
    Ok(svg::picture(&[in_shares(fit)?]))
}

/// The same curve as an HTML `figure`, for a page that has the style and the script of our own.
#[doc(hidden)]
pub fn fit_figure(fit: &Approximation) -> Result<String> {
    let (mut chart, size) = (in_shares(fit)?, fit.error.upper.to_f64());
    (chart.title, chart.caption) = ("Error curve".into(), format!("{}.", shape(fit)));
    if !chart.x.ticks.is_empty() {
        chart.x.title = "share of the interval".into();
    }
    // The script reads values off the curve, so they have their true size if a double can hold it.
    if (1e-290..1e290).contains(&size) {
        let points = chart.series.iter_mut().flat_map(|series| &mut series.points);
        points.for_each(|point| point[1] *= size);
        chart.y = Axis::linear(&chart.y.title);
        chart.bounds = vec![(size, format!("{:.4}", fit.error))];
    } else {
        chart.y.title += ", as a share of its bound";
    }
    Ok(page::figure(&chart))
}

/// The chart of an approximation's error, as a share of its bound.
fn in_shares(fit: &Approximation) -> Result<Chart> {
    let (problem, error) = (&fit.problem, &fit.error);
    let (start, end) = problem.interval.to_f64();
    // Doubles cannot hold every error, nor tell the ends of every interval apart.
    let is_plain = (end - start).is_normal() && end - start > 1e-9 * end.abs();
    let ends = if is_plain { [start, end] } else { [0.0, 1.0] };
    let mut x = Axis::linear("x").between(ends);
    if !is_plain {
        let [start, end] = [problem.interval.start(), problem.interval.end()];
        x.ticks = vec![(0.0, excerpt(start.text())), (1.0, excerpt(end.text()))];
    }
    let mut y = Axis::linear(&format!("{} error", problem.measure)).between([-1.15, 1.15]);
    y.ticks = vec![(0.0, "0".into())];
    let title = format!("{} on {}", problem.function, bracketed(&problem.interval));
    let caption = format!("{}. Largest {} error {error:.5}.", shape(fit), problem.measure);
    let points = stretched(fit, ends, 1.0)?;
    let style = fit.points().map_or(Style::Curve, Style::for_samples);
    let mut chart = Chart::new(title, caption, x, y).with("error", style, points);
    if !error.upper.is_zero() {
        let size = figure(&error.upper, 3).replace('-', "−");
        chart.y.ticks.extend([(-1.0, format!("−{size}")), (1.0, size)]);
        chart = chart.bound(1.0, "");
    }
    Ok(chart)
}

fn shape(fit: &Approximation) -> String {
    let piece = &fit.pieces[0];
    let mut text = match &piece.denominator {
        Some(below) => {
            format!("Rational of degrees {}/{}", piece.numerator.degree(), below.degree())
        }
        None => match fit.combination() {
            Some(sum) => format!("Sum of {} formulas", sum.formulas().len()),
            None => format!("Polynomial of degree {}", piece.numerator.degree()),
        },
    };
    text.extend((fit.pieces.len() > 1).then(|| format!(" in {} pieces", fit.pieces.len())));
    text.extend(fit.method.map(|method| format!(", {method}")));
    text.extend(fit.format.map(|format| format!(", in {format}")));
    text
}

pub(super) fn bracketed(interval: &Interval) -> String {
    format!("[{}, {}]", interval.start(), interval.end())
}

/// The error curve, with its interval laid over `ends` and its bound as high as `height`.
pub(super) fn stretched(fit: &Approximation, ends: [f64; 2], height: f64) -> Result<Vec<[f64; 2]>> {
    let point =
        |(place, share): (f64, f64)| [ends[0] + place * (ends[1] - ends[0]), share * height];
    Ok(error_curve(fit, SMOOTH)?.into_iter().map(point).collect())
}

/// A routine's errors along the range of `options`, with the worst of `found` among them.
///
/// The curve is a sample of its own, so `found` takes in any larger error that it turns up.
pub(super) fn sampled(
    subject: Subject,
    options: &Options,
    found: &mut Measurement,
) -> Result<Vec<Point>> {
    let mut points = measure::curve(subject, options, ROUGH)?;
    let sizes: [fn(&Point) -> f64; 2] = [|point| point.error.abs(), |point| point.ulps.abs()];
    let is_sample = found.absolute.known == Known::Sampled;
    for size in sizes.into_iter().filter(|_| is_sample) {
        let peak = points.iter().max_by(|a, b| size(a).total_cmp(&size(b)));
        let argument = peak.and_then(|peak| subject.argument(&format!("{:e}", peak.x)).ok());
        if let Some(narrow) = argument.and_then(|argument| only_at(argument, options)) {
            absorb(found, measure::measure(subject, &narrow, &|_, _| {})?);
        }
    }
    let ends = points.first().zip(points.last()).map(|(first, last)| first.x..=last.x);
    for argument in [found.absolute.argument, found.ulp.argument] {
        let is_shown = ends.as_ref().is_some_and(|ends| ends.contains(&argument.to_f64()));
        if let Some(narrow) = only_at(argument, options).filter(|_| is_shown) {
            points.extend(measure::curve(subject, &narrow, 2)?);
        }
    }
    Ok(points)
}

/// The same options, for a range that holds one argument.
fn only_at(argument: Number, options: &Options) -> Option<Options> {
    let x = argument.to_exact()?;
    let hair = x.abs().scaled(-80);
    let mut narrow = options.clone();
    narrow.on = Some(Interval::between(&x - &hair, &x + &hair).ok()?);
    Some(narrow)
}

/// Keeps the larger errors, where `part` is a measurement of some of the range of `found`.
pub(super) fn absorb(found: &mut Measurement, part: Measurement) {
    for (worst, mut other) in [(&mut found.absolute, part.absolute), (&mut found.ulp, part.ulp)] {
        if other.to_f64() > worst.to_f64() {
            other.known = worst.known;
            *worst = other;
        }
    }
}

/// The largest error in each decade, placed at the decade's top.
pub(super) fn by_decade(decades: &[(i32, Measurement)]) -> Vec<[f64; 2]> {
    let point =
        |(n, found): &(i32, Measurement)| [libm::exp10((n + 1).into()), found.absolute.to_f64()];
    decades.iter().map(point).collect()
}

/// An empty chart for such points.
pub(super) fn decade_chart() -> Chart {
    let caption =
        "The largest error found in each decade of the argument, in the routine's own unit.";
    Chart::new(
        "Error by decade",
        caption,
        Axis::log("top of the decade"),
        Axis::log("absolute error"),
    )
}
