//! `fit --data`: the best coefficients for a table of points.

use super::options::{self, at_most_one, parsed};
use super::{Fit, Input};
use crate::approximation::Measure;
use crate::fit::Data;
use crate::{Error, Result};

/// The points of a table: those in the columns and on the sheet that are named, and within `on`.
pub(super) fn read(
    table: &Input,
    columns: &Option<String>,
    sheet: &Option<String>,
    on: &Option<String>,
) -> Result<Data> {
    let on = parsed(on)?;
    let data = Data::read(table.bytes()?, &options::choice(columns, sheet)?)?;
    Ok(on.iter().fold(data, Data::within))
}

impl Fit {
    /// The table to be fitted, if there is one.
    pub(super) fn table(&self, measure: Option<Measure>) -> Result<Option<Data>> {
        let Some(table) = &self.data else {
            let options =
                [("--map-x", &self.map_x), ("--map-y", &self.map_y), ("--sheet", &self.sheet)];
            return match options.iter().find(|(_, value)| value.is_some()) {
                Some((flag, _)) => {
                    Err(Error::bad_input(format!("{flag} is for a table of points"))
                        .with_help("give the table with --data"))
                }
                None => Ok(None),
            };
        };
        at_most_one(&[("--data", true), ("a formula", self.function.is_some())])?;
        let (x, y) = (parsed(&self.map_x)?, parsed(&self.map_y)?);
        let data = read(table, &self.columns, &self.sheet, &self.on)?;
        data.with_measure(measure.unwrap_or_default()).mapped(x, y).map(Some)
    }
}
