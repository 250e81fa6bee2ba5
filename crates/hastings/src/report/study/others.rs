//! Other ways to a sine: shifts and adds, a book of tables, and many more digits.

use super::desk::{Desk, bound, constant, row};
use crate::approximation::{Approximation, Problem};
use crate::build::{self, Wave};
use crate::expr::Expr;
use crate::fit::{Request, Shape};
use crate::real::{Exact, Rounding};
use crate::report::page::count;
use crate::routine::Unit;
use crate::table::{Audit, Table};
use crate::{Result, catalog};

pub(super) fn cordic(desk: &mut Desk) -> Result<()> {
    let mut rows = Vec::new();
    for target in ["1e-3", "1e-5", "1e-7"] {
        for (name, method) in
            [("CORDIC", build::Method::Cordic), ("polynomial", build::Method::Polynomial)]
        {
            let request = build::Request::new(Wave::Sin, "q31".parse()?).unit(Unit::Turns);
            let routine = request.method(method).accuracy(target.parse()?).run()?.routine;
            let (cost, proved) = (routine.cost(), routine.proved().map(|proved| &proved.absolute));
            let counts = [cost.operations, cost.multiplications, cost.constants].map(count);
            rows.push(
                [row![target, name, proved.map(bound).unwrap_or_default()], counts.into()].concat(),
            );
            let figures = serde_json::json!({"proved": proved, "cost": cost});
            desk.record(format!("{}_to_{target}", name.to_lowercase()), figures);
        }
    }
    desk.say(
        "Jack Volder, at Convair, needed angles for the navigation of the B-58. His CORDIC turns a \
         vector through ever smaller angles whose tangents are powers of two, so each step is shifts \
         and adds, and yields about one bit. Intel's 8087 later worked the same way. Here it is \
         beside the cheapest polynomial for the same accuracy, both built for 32-bit fixed point.",
    );
    desk.page.table("wanted|method|error (proved)|operations|multiplications|constants", &rows);
    let chart = desk.curve(&catalog::load("cordic-sin")?, "CORDIC to seven places")?;
    desk.page.chart(&chart);
    desk.say(
        "Its error is mostly the angle left over after the last step, times the slope of the sine.",
    );
    Ok(())
}

pub(super) fn tables(desk: &mut Desk) -> Result<()> {
    let (sine, quarter) = (Expr::parse("sin(pi*x/180)")?, "0:90".parse()?);
    let minutes = Table::new(&sine, &quarter, &"1/60".parse()?, 5)?.in_degrees()?;
    let knuth = catalog::load("clevite-sin")?;
    let (mut rows, mut by_doubles, mut by_knuth) = (Vec::new(), 0, 0);
    for (minute, (angle, entry)) in minutes.rows().enumerate() {
        let degrees = minute as f64 / 60.0;
        let result = knuth.run(knuth.argument(&degrees.to_string())?).ok();
        let result = result.and_then(|results| results[0].to_exact()).unwrap_or(Exact::ZERO);
        let misses = result.to_fixed(5, Rounding::Nearest) != entry;
        by_doubles += usize::from(format!("{:.5}", libm::sin(degrees.to_radians())) != entry);
        by_knuth += usize::from(misses);
        if minute % 900 == 0 || misses && by_knuth <= 2 {
            rows.push(row![angle, entry, result, if misses { "rounds the wrong way" } else { "" }]);
        }
    }
    let entries = minutes.rows().len();
    desk.say(format!(
        "Before the machines there were books, such as the Chemical Rubber Company's, and the way to \
         check a book is to compute every entry again. `hastings table` proves the rounding of each. \
         Of the {entries} five-place sines for every minute of arc, a separate computation in \
         doubles agrees on {}. Knuth's routine, rounded to five places, would have got \
         {by_knuth} wrong in the last digit: they lie too near to half way.",
        entries - by_doubles
    ));
    desk.page.table("angle|sine (proved)|Knuth's routine|", &rows);
    desk.record("entries", entries);
    desk.record("wrong_in_doubles", by_doubles);
    desk.record("wrong_by_knuth", by_knuth);

    let spoil = |(angle, entry): (&str, String)| {
        let mut digits = entry.into_bytes();
        match angle {
            "37" => digits.swap(4, 5),
            "62" => digits[3] = b'3',
            _ => {}
        }
        format!("{angle},{}\n", String::from_utf8_lossy(&digits))
    };
    let copy: String = Table::new(&sine, &quarter, &"1".parse()?, 5)?.rows().map(spoil).collect();
    let audit = Audit::new(&sine, &copy, None, None)?;
    desk.say(format!(
        "To show an audit at work, we spoil two entries in a copy of the whole degrees. Among {} \
         entries, it reports these.",
        audit.entries
    ));
    let found =
        audit.wrong.iter().map(|w| row![w.x, w.found, w.right.clone().unwrap_or_default(), w.slip]);
    desk.page.table("degrees|written|right|likely slip", &found.collect::<Vec<_>>());
    desk.record("audit", audit.wrong);
    Ok(())
}

fn long_fit(problem: Problem, degree: u32) -> Result<Approximation> {
    let request = Request::new(problem, Shape::Degree(degree)).digits(36);
    if degree % 2 == 1 { request.odd() } else { request.even() }.run()
}

pub(super) fn digits(desk: &mut Desk) -> Result<()> {
    let sine = Problem::parse("sin(x)", "0:pi/2")?;
    let kinds = [
        ("sine_absolute", "Sine, absolute error", sine.clone(), 1),
        ("sine_relative", "Sine, relative error", sine.clone().relative(), 1),
        ("cosine_absolute", "Cosine, absolute error", Problem::parse("cos(x)", "0:pi/2")?, 2),
    ];
    let (mut rows, mut listings) = (Vec::new(), kinds.each_ref().map(|_| String::new()));
    for terms in 2..=9 {
        let mut row = row![terms];
        for ((key, _, problem, short), listing) in kinds.iter().zip(&mut listings) {
            let degree = 2 * terms - short;
            let fit = long_fit(problem.clone(), degree)?;
            row.push(fit.error.upper.to_scientific(6, Rounding::Up));
            *listing += &format!("degree {degree}, error {}\n", fit.error);
            for (power, coefficient) in fit.polynomial().terms() {
                let sign = if coefficient.is_negative() { "" } else { " " };
                *listing += &format!(
                    "  x^{power:<2} {sign}{}\n",
                    coefficient.to_scientific(36, Rounding::Nearest)
                );
            }
            listing.push('\n');
            desk.record(
                format!("{key}_{degree}"),
                serde_json::json!({"polynomial": fit.polynomial(), "error": fit.error}),
            );
        }
        rows.push(row);
    }
    desk.say(
        "The post points to a modern table of minimax polynomials, “Fast MiniMax Polynomial \
         Approximations of Sine and Cosine” (publik-void, on GitHub), which gives 36 digits. Here are \
         such polynomials for 0 to π/2, computed anew, with the error of each proved.",
    );
    desk.page.table("terms|sine, absolute|sine, relative|cosine, absolute", &rows);
    for ((_, title, ..), listing) in kinds.iter().zip(&listings) {
        desk.page.code(&format!("{title}: the coefficients"), listing.trim_end());
    }

    let square = Exact::from_f64(constant("pi^2/4")?.to_f64()).unwrap_or(Exact::ONE);
    let moved = long_fit(Problem::parse("sin(x)", &format!("0:sqrt({square})"))?, 9)?;
    let exact = long_fit(sine, 9)?;
    let pairs = moved.polynomial().coefficients().iter().zip(exact.polynomial().coefficients());
    let apart = pairs.map(|(a, b)| ((a - b) / b).to_f64().abs()).fold(0.0, f64::max);
    let shared = (-libm::log10(apart)).floor();
    desk.say(format!(
        "So many digits depend on exactly where the interval ends. That table's digits are those for \
         an end at the square root of the double nearest to π²/4. At degree 9, this tiny move leaves \
         only {shared} digits of the most sensitive coefficient as they are here."
    ));
    Ok(())
}
