//! The polynomials, in exact arithmetic.

use super::desk::{Desk, bound, constant, from_zero, odd_fit, polynomial, row};
use crate::approximation::{Method, Polynomial, Problem};
use crate::real::{Exact, Rounding};
use crate::report::axis::Axis;
use crate::report::chart::{Chart, Style};
use crate::{Result, fit, prove};

pub(super) fn maclaurin(desk: &mut Desk) -> Result<()> {
    let (quarter, right_angle) = (Problem::parse("sin(x)", "0:pi/2")?, constant("pi/2")?);
    let (mut rows, mut errors) = (Vec::new(), Vec::new());
    for terms in 1..=8 {
        let series = odd_fit(&quarter, 2 * terms - 1, Method::Taylor)?;
        let sum = series.polynomial().eval(&right_angle).to_fixed(12, Rounding::Nearest);
        rows.push(row![terms, 2 * terms - 1, sum, bound(&series.error.upper)]);
        desk.record(format!("terms_{terms}"), &series.error);
        errors.push(series.error.upper.to_f64());
    }
    let [seven, eight] =
        [1e-7, 1e-8].map(|unit| 1 + errors.iter().take_while(|&&e| e >= unit).count());
    let eighth = odd_fit(&Problem::parse("sin(x)", "0:pi/4")?, 9, Method::Taylor)?.error;
    desk.record("terms_for_7_places", seven);
    desk.record("terms_for_8_places", eight);
    desk.record("terms_5_to_45", &eighth);
    desk.say(format!(
        "A machine that only adds and multiplies needs a polynomial, and the obvious one is \
         x − x³/3! + x⁵/5! − ⋯. At 90° its sum should be 1. To come within a unit of the seventh \
         place takes **{seven} terms**, and of the eighth, **{eight}**."
    ));
    desk.page.table("terms|degree|sum at 90°|largest error to 90° (proved)", &rows);
    desk.say(format!(
        "Nearly all of that error is at the far end: as far as 45°, five terms are within {eighth:.3}. \
         So a routine first makes its angle small."
    ));
    Ok(())
}

pub(super) fn balgol(desk: &mut Desk) -> Result<()> {
    let (own, problem) = (polynomial("balgol-sin")?, Problem::parse("sin(pi*x/2)", "0:1")?);
    let series = odd_fit(&problem, 9, Method::Taylor)?;
    let best = odd_fit(&problem.clone().relative(), 9, Method::Minimax)?;
    let others = series.polynomial().coefficients().iter().zip(best.polynomial().coefficients());
    let line = |((power, own), (series, best)): ((u32, &Exact), (&Exact, &Exact))| {
        let change = (own.to_f64() / series.to_f64() - 1.0) * 100.0;
        let [series, best] = [series, best].map(|c| c.to_fixed(11, Rounding::Nearest));
        row![power, own, series, format!("{change:+.7}%"), best]
    };
    let rows: Vec<_> = own.terms().zip(others).map(line).collect();
    let error = prove::largest_error(&problem, &own, None)?;
    desk.say(
        "BALGOL's polynomial takes y in quarter turns, so the series to set beside it is that of \
         sin(πy/2). Its coefficients are from sheet 16 of Hastings's “Approximations for Digital \
         Computers” (1955). They start as the series does and then drift away, towards the set with \
         the least possible relative error.",
    );
    desk.page.table("power|BALGOL|Maclaurin|change|minimax, relative error", &rows);
    desk.say(format!(
        "For the same work, the error falls from {:.3} to {error:.3}: **{:.0} times less**.",
        series.error,
        series.error.upper.to_f64() / error.upper.to_f64()
    ));
    desk.record("error", error);
    desk.record("maclaurin", series.polynomial());
    Ok(())
}

pub(super) fn criteria(desk: &mut Desk) -> Result<()> {
    let relative = Problem::parse("sin(pi*x/2)", "0:1")?.relative();
    let (own, best) = (
        fit::check(&relative, &polynomial("balgol-sin")?, None)?,
        odd_fit(&relative, 9, Method::Minimax)?,
    );
    let quarter = [0.0, 90.0];
    desk.say(format!(
        "Hastings drew an error curve for each of his approximations. The sign of a best one is \
         that its peaks are level. The best relative error with five terms is {:.4}; shortened to \
         fit the 220's words, the coefficients give {:.4}.",
        best.error, own.error
    ));
    let caption = "Five terms, in exact arithmetic.";
    let chart = Chart::new(
        "Hastings's error curve",
        caption,
        Axis::degrees(quarter),
        Axis::linear("relative error"),
    )
    .with("BALGOL's coefficients", Style::Curve, from_zero(&own, quarter)?)
    .with("minimax, with every digit", Style::Curve, from_zero(&best, quarter)?);
    desk.page.chart(&chart.bound(best.error.upper.to_f64(), format!("minimax: {:.3}", best.error)));
    desk.record("minimax_relative", &best.error);
    desk.record("balgol_relative", &own.error);

    let problem = Problem::parse("sin(x)", "-pi/2:pi/2")?;
    let [taylor, chebyshev, minimax] = [Method::Taylor, Method::Chebyshev, Method::Minimax]
        .map(|method| odd_fit(&problem, 9, method));
    let fits = [("minimax", minimax?), ("Chebyshev", chebyshev?), ("Taylor", taylor?)];
    let [least, near, far] = [0, 1, 2].map(|n| fits[n].1.error.upper.to_f64());
    desk.say(format!(
        "A Taylor series is perfect at one point and pays for it everywhere else: at degree 9 its \
         worst error is {:.0} times the least possible. A truncated Chebyshev series is only {:.1}% \
         above the least, so close that one curve hides the other until you zoom in.",
        far / least,
        (near / least - 1.0) * 100.0
    ));
    let y = Axis::linear("absolute error").between([-1.6 * least, 3.2 * least]);
    let caption = format!("Taylor's error leaves the chart, and ends at {:.3}.", fits[2].1.error);
    let mut chart = Chart::new("Three polynomials of degree 9", caption, Axis::degrees(quarter), y);
    for (name, fit) in &fits {
        let points = signed_errors(fit.polynomial(), &problem, 1_f64.to_radians(), 90);
        chart = chart.with(name, Style::Curve, points);
        desk.record(name.to_lowercase(), &fit.error);
    }
    desk.page.chart(&chart.bound(least, format!("{:.4}", fits[0].1.error)));
    Ok(())
}

/// The error at every quarter of a degree, where a degree is `unit` in the polynomial's variable.
fn signed_errors(polynomial: &Polynomial, problem: &Problem, unit: f64, end: u32) -> Vec<[f64; 2]> {
    let terms: Vec<_> =
        polynomial.terms().map(|(power, c)| (f64::from(power), c.to_f64())).collect();
    let point = |quarters: u32| {
        let degrees = f64::from(quarters) / 4.0;
        let value: f64 = terms.iter().map(|&(power, c)| c * libm::pow(degrees * unit, power)).sum();
        [degrees, value - problem.function.eval_f64(degrees * unit)]
    };
    (0..=4 * end).map(point).collect()
}

pub(super) fn whole_turn(desk: &mut Desk) -> Result<()> {
    let problem = Problem::parse("sin(2*pi*x)", "-1:1")?;
    let [series, minimax] =
        [Method::Taylor, Method::Minimax].map(|method| odd_fit(&problem, 17, method));
    let sets = [
        ("Maclaurin", series?.polynomial().clone()),
        ("Knuth", polynomial("clevite-sin")?),
        ("minimax", minimax?.polynomial().clone()),
    ];
    let y = Axis::log("error so far").between([1e-11, 0.1]);
    let caption = "The largest error from 0° up to each angle, in exact arithmetic.";
    let mut chart =
        Chart::new("Nine terms over a whole turn", caption, Axis::degrees([0.0, 360.0]), y);
    let mut rows = Vec::new();
    for (name, set) in &sets {
        let mut row = row![name];
        for end in [90, 180, 270, 360] {
            let error = prove::largest_error(
                &Problem::parse("sin(2*pi*x)", &format!("0:{end}/360"))?,
                set,
                None,
            )?;
            row.push(bound(&error.upper));
            desk.record(format!("{}_to_{end}", name.to_lowercase()), error);
        }
        rows.push(row);
        let errors = signed_errors(set, &problem, 1.0 / 360.0, 360).into_iter();
        let so_far = errors.scan(0.0, |worst: &mut f64, [x, error]| {
            *worst = worst.max(error.abs());
            Some([x, *worst])
        });
        chart = chart.with(name, Style::Curve, so_far.collect());
    }
    desk.say(format!(
        "Knuth's routine removes whole turns and no more, so its polynomial, of degree 17, must \
         serve out to ±360°. The Maclaurin series of that degree is good as far as 180°, where it \
         is out by {}, and useless at 360°, where it is out by {}. His coefficients give up some \
         accuracy near zero to keep it at the far end.",
        rows[0][2], rows[0][4]
    ));
    desk.page.table("largest error (proved)|to 90°|to 180°|to 270°|to 360°", &rows);
    desk.page.chart(&chart);
    Ok(())
}
