//! A fit or a check, set out for a person at a terminal.

use crate::Result;
use crate::approximation::{Approximation, Measure, Piece, Polynomial};
use crate::prove::error_curve;
use crate::real::{Exact, Rounding};

use super::columns::{align, printable};

/// The size of the error curve in Braille characters, each two dots wide and four high.
const COLUMNS: usize = 60;
const ROWS: usize = 7;

pub fn describe(fit: &Approximation) -> Result<String> {
    let problem = &fit.problem;
    let mut heading = format!("{} on {}", problem.function, problem.interval);
    heading.extend(fit.method.map(|method| format!(", {method}")));
    heading.extend(fit.format.map(|format| format!(", {format} coefficients")));
    let mut lines = vec![printable(&heading), String::new()];
    let (map_x, map_y) = fit.maps().map_or((None, None), |maps| (maps.x.as_ref(), maps.y.as_ref()));
    let variable = if map_x.is_some() { "u" } else { "x" };
    lines.extend(map_x.map(|map| format!("with u = {map}")));
    let inverse = fit.maps().and_then(|maps| maps.inverse.as_ref());
    lines.extend(
        map_y
            .zip(inverse)
            .map(|(map, inverse)| format!("these give v = {map}, and so y = {inverse}")),
    );
    for piece in &fit.pieces {
        if fit.pieces.len() > 1 {
            lines.push(format!("on {}, error {:.4}", piece.interval, piece.error));
        }
        lines.extend(match fit.combination() {
            Some(sum) => rows(
                sum.formulas().iter().map(|term| printable(term.text())).zip(sum.coefficients()),
            ),
            None => coefficients(piece, variable),
        });
        lines.push(String::new());
    }
    lines.extend(align(&figures(fit), 0));
    if !fit.error.lower.is_zero() {
        lines.push(String::new());
        lines.extend(curve(fit)?);
    }
    Ok(lines.join("\n") + "\n")
}

fn coefficients(piece: &Piece, argument: &str) -> Vec<String> {
    let variable = if piece.center.is_zero() { argument } else { "t" };
    let name = |power| match power {
        0 => "1".to_owned(),
        1 => variable.to_owned(),
        _ => format!("{variable}^{power}"),
    };
    let terms = |polynomial: &Polynomial| {
        rows(polynomial.terms().map(|(power, value)| (name(power), value)))
    };
    let mut lines = Vec::new();
    if !piece.center.is_zero() {
        lines.push(format!(
            "with t = {argument} {} {}",
            if piece.center.is_negative() { '+' } else { '-' },
            piece.center.abs()
        ));
    }
    match &piece.denominator {
        Some(denominator) => lines.extend(
            [
                vec!["numerator".into()],
                terms(&piece.numerator),
                vec!["denominator".into()],
                terms(denominator),
            ]
            .concat(),
        ),
        None => lines.extend(terms(&piece.numerator)),
    }
    lines
}

/// Each term beside its coefficient.
fn rows<'a>(terms: impl Iterator<Item = (String, &'a Exact)>) -> Vec<String> {
    let row = |(term, value): (String, &Exact)| {
        vec![format!("  {term}"), format!("{}{value}", if value.is_negative() { "" } else { " " })]
    };
    align(&terms.map(row).collect::<Vec<_>>(), 0)
}

/// The common logarithm of a positive number, which may be beyond the range of `f64`.
fn log10(value: &Exact) -> f64 {
    let text = value.to_scientific(8, Rounding::Up);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    mantissa.parse().map_or(0.0, libm::log10) + exponent.parse().unwrap_or(0.0)
}

fn figures(fit: &Approximation) -> Vec<Vec<String>> {
    let (error, measure) = (&fit.error, &fit.problem.measure);
    let mut rows = Vec::new();
    if let Measure::Weighted(weight) = measure {
        rows.push(vec!["weight".into(), weight.to_string()]);
    }
    let place = match error {
        _ if fit.points().is_some() && error.lower.is_zero() => " at these points only".into(),
        _ if fit.points().is_some() => {
            format!(" at these points only, largest at x = {}", error.at)
        }
        _ if error.upper.is_zero() => ": this is the function itself".into(),
        _ if error.lower.is_zero() => " or less: too small to see".into(),
        _ => format!(", largest near x = {}", error.at),
    };
    rows.push(vec![format!("{measure} error"), format!("{error}{place}")]);
    if !error.upper.is_zero() && error.upper < Exact::ONE {
        let digits = -log10(&error.upper);
        let tenths = |value: f64| (value * 10.0).floor() / 10.0;
        let kind =
            if *measure == Measure::Relative { "significant digits" } else { "decimal places" };
        rows.push(vec![
            "correct to".into(),
            format!(
                "{:.1} {kind}, {:.1} bits",
                tenths(digits),
                tenths(digits * std::f64::consts::LOG2_10)
            ),
        ]);
    }
    if let Some(best) = fit.best_possible.as_ref().filter(|best| !best.is_zero()) {
        let verdict = match (&error.upper / best).to_f64() {
            ..1.0001 => "no coefficients of this shape do better".into(),
            ratio @ ..2.0 => format!("these are {:.2}% above it", (ratio - 1.0) * 100.0),
            ratio @ ..1e5 => format!("these are {ratio:.1} times that"),
            _ => format!(
                "these are {} times that",
                (&error.upper / best).to_scientific(2, Rounding::Nearest)
            ),
        };
        rows.push(vec![
            "best possible".into(),
            format!("{} (proved): {verdict}", best.to_scientific(7, Rounding::Down)),
        ]);
    }
    rows
}

fn curve(fit: &Approximation) -> Result<Vec<String>> {
    let (width, height) = (2 * COLUMNS, 4 * ROWS);
    let mut cells = [[0u8; COLUMNS]; ROWS];
    let mut last: Option<usize> = None;
    for (place, error) in error_curve(fit, 4 * width)? {
        let x = ((place * width as f64) as usize).min(width - 1);
        let y = (((1.0 - error) / 2.0 * height as f64) as usize).min(height - 1);
        // The errors of a table are separate points.
        let from = last.replace(y).filter(|_| fit.points().is_none()).unwrap_or(y);
        for y in (from + 1).min(y)..=from.saturating_sub(1).max(y) {
            cells[y / 4][x / 2] |=
                [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]][y % 4][x % 2];
        }
    }
    let size = fit.error.upper.to_scientific(2, Rounding::Nearest);
    let margin = size.len() + 1;
    let line = |(row, cells): (usize, &[u8; COLUMNS])| {
        let (label, tick) = match row {
            0 => (size.clone(), '┤'),
            _ if row == ROWS / 2 => ("0".into(), '┤'),
            _ if row == ROWS - 1 => (format!("-{size}"), '┤'),
            _ => (String::new(), '│'),
        };
        let dots = cells.iter().map(|&dots| {
            char::from_u32(0x2800 + u32::from(dots)).filter(|_| dots != 0).unwrap_or(' ')
        });
        format!("{label:>margin$} {tick}{}", dots.collect::<String>().trim_end())
    };
    let (start, end) = (fit.problem.interval.start().text(), fit.problem.interval.end().text());
    let room = COLUMNS.saturating_sub(start.chars().count() + 1);
    Ok(cells
        .iter()
        .enumerate()
        .map(line)
        .chain([format!("{:margin$}  {start} {end:>room$}", "")])
        .collect())
}
