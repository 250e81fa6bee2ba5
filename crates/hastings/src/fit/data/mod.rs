//! Fitting a table of points.

mod double;
mod frame;
mod job;
mod least;
mod least_squares;
mod lens;
mod numbers;
mod pieces;
mod points;
mod programme;
mod rational;
pub(super) mod run;
mod shape;
mod subject;
mod swing;
#[cfg(test)]
mod tests;

use std::fmt;

use lens::Lens;
use points::{Point, Points, Unread};

use crate::approximation::{Maps, Measure, Problem};
use crate::expr::{Expr, Interval};
use crate::real::{Double, Exact};
use crate::text::{Choice, Purpose, Sheet, is_missing, list_of_lines};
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
    sheet: Sheet,
    /// In ascending order of x.
    all: Vec<Point>,
    /// The rows that give no point. They matter only if they lie in the range that is fitted.
    unread: Vec<Unread>,
    /// How many rows lie outside that range.
    outside: usize,
    lens: Lens,
}

impl Data {
    /// Reads a table as it was published or saved. If more than two of its columns have numbers,
    /// `columns` says which are x and y, by heading or by number from 1.
    pub fn parse(table: &str, columns: Option<[&str; 2]>) -> Result<Self> {
        Self::of_sheet(Sheet::parse(table, &Choice::of_columns(columns), Purpose::Fit)?)
    }

    /// The same for the bytes of a file, which may be a workbook, or text in any encoding.
    pub fn read(file: &[u8], choice: &Choice) -> Result<Self> {
        Self::of_sheet(Sheet::read(file, choice, Purpose::Fit)?)
    }

    fn of_sheet(sheet: Sheet) -> Result<Self> {
        sheet.refuse_misprints()?;
        let (all, unread) = points::read(&sheet);
        Ok(Self { sheet, all, unread, outside: 0, lens: Lens::default() })
    }

    /// Keeps only the points whose x lies in `interval`.
    #[must_use]
    pub fn within(mut self, interval: &Interval) -> Self {
        let [low, high] =
            [interval.start(), interval.end()].map(|end| Double::from_real(end.value(128).mid()));
        let reaches = |x: Double, end: Double| (x + -end).high >= -1e-29 * end.high.abs();
        let is_inside = |x: Double| reaches(x, low) && reaches(-x, -high);
        let before = self.all.len() + self.unread.len();
        self.all.retain(|point| is_inside(point.x));
        self.unread.retain(|row| row.x.is_none_or(is_inside));
        self.outside += before - self.all.len() - self.unread.len();
        self
    }

    /// Measures relative error.
    #[must_use]
    pub fn relative(self) -> Self {
        self.with_measure(Measure::Relative)
    }

    /// Measures the error in another way. A weight is a formula of the table's own x.
    #[must_use]
    pub fn with_measure(mut self, measure: Measure) -> Self {
        self.lens.measure = measure;
        self
    }

    /// Fits `y` of the values as a function of `x` of the arguments. The error is still that of the
    /// values themselves, so `y` must have an inverse that can be written down.
    pub fn mapped(mut self, x: Option<Expr>, y: Option<Expr>) -> Result<Self> {
        self.lens.maps = Maps::new(x, y)?;
        Ok(self)
    }

    /// Each x and y exactly as it is written, in ascending order of x. An x may come more than once.
    pub fn points(&self) -> Result<Vec<[Exact; 2]>> {
        self.refuse_unreadable()?;
        Ok((0..self.all.len()).map(|index| self.written().exact(index)).collect())
    }

    /// How many points were read, and from where.
    pub fn origin(&self) -> String {
        let count = self.all.len() + self.outside;
        let inside =
            (self.outside > 0).then(|| format!("; {} lie in the interval", self.all.len()));
        format!("read {count} points from {}{}", self.sheet.origin(), inside.unwrap_or_default())
    }

    /// What was assumed in reading the table, and what was left out.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.sheet.account.notes.clone();
        let mut lines: Vec<_> =
            self.unread.iter().map(|unread| self.sheet.line(unread.row)).collect();
        lines.sort_unstable();
        if !lines.is_empty() {
            let count = if lines.len() == 1 {
                "a point is".into()
            } else {
                format!("{} points are", lines.len())
            };
            notes.push(format!(
                "{count} left out, since x or y is missing in {}",
                list_of_lines(&lines)
            ));
        }
        let is_grid = self.sheet.offset(0).is_some();
        if let Some(pair) = self.all.windows(2).find(|pair| is_grid && pair[0].has_same_x(&pair[1]))
        {
            let x = self.sheet.argument(pair[0].row());
            notes
                .push(format!("the grid has two different values at x = {x}, and both are fitted"));
        }
        notes
    }

    fn written(&self) -> Points<'_> {
        Points { sheet: &self.sheet, all: &self.all, is_mapped: false }
    }

    fn refuse_unreadable(&self) -> Result<()> {
        for Unread { row, .. } in &self.unread {
            for column in (0..2).filter(|&column| !is_missing(self.sheet.cell(*row, column))) {
                points::number(&self.sheet, *row, column)?;
            }
        }
        Ok(())
    }

    /// The range of x and the measure of error. The function stands empty until there is a fit.
    pub(super) fn problem(&self) -> Result<Problem> {
        self.refuse_unreadable()?;
        let (points, measure) = (self.written(), self.lens.measure.clone());
        if points.distinct().nth(1).is_none() {
            return Err(Error::bad_input("there are not two different values of x to fit")
                .with_help(format!(
                    "check the columns, and any interval given: {}",
                    self.origin()
                )));
        }
        if let Some(zero) =
            self.all.iter().find(|point| measure == Measure::Relative && point.y.high == 0.0)
        {
            let error = Error::bad_input("y is zero, so it has no relative error")
                .with_help("measure absolute error, or leave that row out");
            return Err(self.sheet.at(zero.row(), error));
        }
        let [[low, _], [high, _]] = [0, self.all.len() - 1].map(|end| points.exact(end));
        Ok(Problem::new(Expr::variable(), Interval::between(low, high)?).with_measure(measure))
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Data").field("points", &self.all.len()).finish_non_exhaustive()
    }
}
