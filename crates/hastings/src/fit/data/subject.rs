//! What every step of a fit to a table works on.

use super::Data;
use super::points::Points;
use crate::approximation::Measure;

/// A table, with its points as they are fitted.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub data: &'a Data,
    pub points: Points<'a>,
}

impl Subject<'_> {
    /// Whether the error is relative, and the weights of the points do not already see to that.
    pub fn is_relative(&self) -> bool {
        self.data.lens.is_plain() && self.data.lens.measure == Measure::Relative
    }
}
