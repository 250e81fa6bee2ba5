//! Sending a request to the method that serves it.

use super::{Request, Shape, combination, data, degree, pieces, rational};
use crate::Result;
use crate::approximation::Approximation;

impl Request {
    /// Finds the coefficients and proves their error.
    pub fn run(&self) -> Result<Approximation> {
        self.validate()?;
        if let Some(data) = &self.data {
            return data::run::fit(self, data);
        }
        match &self.shape {
            Shape::MaxError(limit) if self.may_be_rational => rational::least::least(self, limit),
            Shape::MaxError(limit) => degree::least(self, limit),
            Shape::Basis(basis) => combination::fit(self, basis),
            shape => pieces::fit(self, shape),
        }
    }
}
