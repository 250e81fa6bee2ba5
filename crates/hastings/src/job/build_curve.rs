//! `build --data` in floating point: a curve is fitted to the table, and built as any formula is.

use super::options::{at_most_one, missing};
use super::{Answer, Build, Built, Fit, Job, Report, printable};
use crate::approximation::{Accuracy, Piece, Polynomial};
use crate::real::{Exact, Rounding};
use crate::routine::figure;
use crate::{Error, Result};

/// The tenths of the tolerance that the curve may use up. The routine has what is left.
const CURVE_TENTHS: i64 = 8;

impl Build {
    pub(super) fn curve_answer(&self) -> Result<Answer<Built>> {
        at_most_one(&[("--data", true), ("a function", self.function.is_some())])?;
        at_most_one(&[("--data in floating point", true), ("--designs", self.designs)])?;
        let (limit, relative) = match self.accuracy()? {
            Some(Accuracy::Absolute(limit)) => (limit, false),
            Some(Accuracy::Relative(limit)) => (limit, true),
            Some(_) => {
                return Err(Error::bad_input(
                    "a table of points has no last places in floating point",
                )
                .with_help("give --max-error in the table's units, or as in 0.1%"));
            }
            None => return Err(missing("the tolerance for the table", "--max-error 0.01")),
        };
        let text = |size: Exact| Some(size.round_to_digits(3, Rounding::Down).to_string());
        let fitted = Fit {
            data: self.data.clone(),
            columns: self.columns.clone(),
            sheet: self.sheet.clone(),
            on: self.on.clone(),
            max_error: text(&limit * Exact::ratio(CURVE_TENTHS, 10)),
            center: Some(String::new()),
            relative,
            ..Fit::default()
        }
        .answer()
        .map_err(|error| match error.kind() {
            crate::ErrorKind::Unmet => error.with_help(
                "the curve may take up 80% of --max-error: allow more, or use `hastings fit --data`",
            ),
            _ => error,
        })?;
        let fit = &fitted.value.fit;
        let table = fit.table.as_ref().ok_or_else(|| missing("the table", "--data FILE"))?;
        let used = &fit.error.upper;
        // Relative errors multiply: (1 + used) (1 + left) = 1 + limit.
        let left = if relative { (&limit - used) / (Exact::ONE + used) } else { &limit - used };
        let mut answer = Self {
            function: Some(formula(&fit.pieces)),
            on: Some(fit.problem.interval.to_string()),
            max_error: text(left),
            relative,
            clamp: true,
            data: None,
            columns: None,
            sheet: None,
            command: Some(self.command.clone().unwrap_or_else(|| self.command_line())),
            ..self.clone()
        }
        .answer()?;

        let curve = format!(
            "The formula is a curve fitted to the {} points of a table, and its {} error there is {} \
             ({}). The routine's own error adds to that.",
            table.points,
            fit.problem.measure,
            figure(used, 4),
            fit.error.known
        );
        let built = &mut answer.value;
        let origin = printable(fitted.value.origin().unwrap_or_default());
        built.report = Some(format!("data        {origin}\n{}{curve}\n", built.text()?));
        built.routine.claims.remarks.insert(0, curve);
        built.code = self.code(&built.routine, super::options::parsed(&self.emit)?)?;
        answer.warnings.splice(0..0, fitted.warnings);
        Ok(answer)
    }
}

/// The pieces as one would type them.
fn formula(pieces: &[Piece]) -> String {
    let one = |piece: &Piece| {
        let x = match piece.center.is_zero() {
            true => "x".to_owned(),
            false => format!("(x - {})", piece.center).replace("- -", "+ "),
        };
        let term = |(power, value): (&u32, &Exact)| match power {
            0 => value.to_string(),
            1 => format!("{value}*{x}"),
            _ => format!("{value}*{x}^{power}"),
        };
        let sum = |polynomial: &Polynomial| {
            let terms = polynomial.powers().iter().zip(polynomial.coefficients());
            terms.map(term).collect::<Vec<_>>().join(" + ").replace("+ -", "- ")
        };
        match &piece.denominator {
            Some(below) => format!("({}) / ({})", sum(&piece.numerator), sum(below)),
            None => sum(&piece.numerator),
        }
    };
    let until = |piece: &Piece| format!("x < {} ? {} : ", piece.interval.end(), one(piece));
    pieces.split_last().map_or(String::new(), |(last, rest)| {
        rest.iter().map(until).collect::<String>() + &one(last)
    })
}
