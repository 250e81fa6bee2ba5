//! A table made of numbers that a program holds.

use std::fmt::Write;

use super::Data;
use crate::{Error, Result};

impl Data {
    /// The table of the points (`xs[i]`, `ys[i]`). Each number counts as its shortest decimal, so
    /// the fit is that of the same table saved as text. A message's line is the index plus 1.
    pub fn from_points(xs: &[f64], ys: &[f64]) -> Result<Self> {
        Self::parse(&Self::points_to_csv(xs, ys)?, None)
    }

    /// The same table as text, as a [job](crate::job) takes it.
    pub fn points_to_csv(xs: &[f64], ys: &[f64]) -> Result<String> {
        if xs.len() != ys.len() {
            let message = format!("there are {} values of x but {} of y", xs.len(), ys.len());
            return Err(Error::bad_input(message).with_help("give one y for each x"));
        }
        let mut table = String::new();
        for (index, (x, y)) in xs.iter().zip(ys).enumerate() {
            if !x.is_finite() || !y.is_finite() {
                let message = format!("the point at index {index}, ({x}, {y}), is not finite");
                return Err(Error::bad_input(message).with_help("leave such points out"));
            }
            writeln!(table, "{x:?},{y:?}").expect("a string takes any text");
        }
        Ok(table)
    }
}
