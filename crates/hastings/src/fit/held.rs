//! The points of `--exact`, as conditions on a fit.

use super::Request;
use super::conditions::HeldPoint;
use crate::expr::{Expr, Operator};
use crate::prove::Target;
use crate::{Error, Result};

impl Request {
    /// A precision for irrational conditions that is far beyond the error of a fit of this degree.
    pub(super) fn condition_bits(&self, target: &Target, degree: usize) -> u32 {
        160 + 4 * self.digits.unwrap_or(0) + 2 * super::accuracy::most_gained(target, degree) as u32
    }

    /// The points of `--exact`, less the zeros that the target keeps already.
    pub(super) fn held_points(&self, target: &Target, bits: u32) -> Result<Vec<HeldPoint>> {
        let mut held_points = Vec::new();
        for point in &self.exact {
            let centred = point.combine(Operator::Sub, &target.origin.clone().into());
            if !centred.to_exact().is_some_and(|x| target.zeros.contains(&x)) {
                let held_point = HeldPoint::new(&target.function, &centred, bits);
                held_points.push(held_point.ok_or_else(|| self.no_value_at(point))?);
            }
        }
        Ok(held_points)
    }

    pub(super) fn no_value_at(&self, point: &Expr) -> Error {
        Error::bad_input(format!("{} has no value at x = {point}", self.problem.function))
            .with_help("leave that point out of --exact")
    }

    pub(super) fn too_few_terms(&self) -> Error {
        let points: Vec<&str> = self.exact.iter().map(Expr::text).collect();
        let what = match points.is_empty() {
            true => "have all these fixed terms".to_owned(),
            false => format!("equal {} at x = {}", self.problem.function, points.join(" and ")),
        };
        Error::unmet(format!("no coefficients of this shape {what}"))
            .with_help("add terms to the shape, or hold fewer points and terms")
    }
}
