//! The whole bound of a fit, as a value.

use crate::approximation::Approximation;
use crate::format::Format;
use crate::routine::Proved;
use crate::{Error, Result};

impl Approximation {
    /// Proved bounds on the error of this fit's code, rounding included: those that the head of its
    /// C would state. A fit without a format is rounded to doubles.
    ///
    /// # Errors
    /// If no bound is proved, as for a fit to a table, which has no function between its points.
    pub fn whole_bound(&self) -> Result<Proved> {
        let mut routine = super::routine(self, Format::F64)?;
        super::describe(&mut routine);
        let remarks = routine.claims.remarks.join(" ");
        routine.claims.proved.ok_or_else(|| {
            Error::unmet("no bound on this fit's error is proved with rounding included")
                .with_help(format!("measure its routine. {remarks}").trim_end())
        })
    }
}
