//! `fit --data`: the best coefficients for a table of points.

use super::options::{self, at_most_one};
use super::{Fit, Input};
use crate::Result;
use crate::fit::{Data, Request, Shape};

impl Fit {
    /// The request for a table, before the options that it shares with a formula.
    pub(super) fn table_request(&self, table: &Input, shape: Shape) -> Result<Request> {
        at_most_one(&[
            ("--data", true),
            ("a formula", self.function.is_some()),
            ("--weight", self.weight.is_some()),
        ])?;
        let mut data = Data::parse(&table.text()?, options::columns(self.columns.as_deref())?)?;
        if let Some(on) = &self.on {
            data = data.within(&on.parse()?);
        }
        Request::from_data(if self.relative { data.relative() } else { data }, shape)
    }
}
