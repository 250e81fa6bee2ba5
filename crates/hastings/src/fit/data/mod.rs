//! Fitting a table of points.

mod double;
mod frame;
mod job;
mod least_squares;
mod numbers;
mod points;
mod shape;
#[cfg(test)]
mod tests;

use std::fmt;

use points::Points;
pub(super) use shape::fit;

use crate::approximation::{Measure, Problem};
use crate::expr::{Expr, Interval};
use crate::real::Double;
use crate::text::{Columns, Sheet};
use crate::{Error, Result};

/// A table of points, to be fitted by [`Request::from_data`](super::Request::from_data).
///
/// ```
/// use hastings::fit::{Data, Request, Shape};
///
/// let data = Data::parse("volts;kelvin\n0;1\n0,5;2\n1;4\n", None)?;
/// let fit = Request::from_data(data, Shape::Degree(1))?.run()?;
/// assert_eq!(format!("{:.2}", fit.error), "2.5e-1 (exhaustive)");
/// # Ok::<(), hastings::Error>(())
/// ```
pub struct Data {
    points: Points,
    relative: bool,
}

impl Data {
    /// Reads a table as spreadsheets save them. If more than two of its columns have numbers,
    /// `columns` says which are x and y, by heading or by number from 1.
    pub fn parse(table: &str, columns: Option<[&str; 2]>) -> Result<Self> {
        let sheet = Sheet::parse(table, &Columns::named(columns).unwrap_or(Columns::Evident))?;
        Ok(Self { points: Points::new(sheet)?, relative: false })
    }

    /// Keeps only the points whose x lies in `interval`.
    #[must_use]
    pub fn within(mut self, interval: &Interval) -> Self {
        let [low, high] =
            [interval.start(), interval.end()].map(|end| Double::from_real(end.value(128).mid()));
        let reaches = |x: Double, end: Double| (x + -end).high >= -1e-29 * end.high.abs();
        self.points.all.retain(|point| reaches(point.x, low) && reaches(-point.x, -high));
        self
    }

    /// Measures relative error.
    #[must_use]
    pub fn relative(self) -> Self {
        Self { relative: true, ..self }
    }

    /// The range of x and the measure of error. The function stands empty until there is a fit.
    pub(super) fn problem(&self) -> Result<Problem> {
        let points = &self.points;
        if points.distinct().nth(1).is_none() {
            return Err(Error::bad_input("there are not two different values of x to fit")
                .with_help("check the columns, and any interval given"));
        }
        if let Some(zero) = points.all.iter().position(|point| self.relative && point.y.high == 0.0)
        {
            let error = Error::bad_input("y is zero, so it has no relative error");
            return Err(points.sheet.at(
                points.row(zero),
                error.with_help("measure absolute error, or leave that row out"),
            ));
        }
        let [[low, _], [high, _]] = [0, points.all.len() - 1].map(|end| points.exact(end));
        let measure = if self.relative { Measure::Relative } else { Measure::Absolute };
        Ok(Problem::new(Expr::variable(), Interval::between(low, high)?).with_measure(measure))
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Data").field("points", &self.points.all.len()).finish_non_exhaustive()
    }
}
