//! Rigorous arithmetic in doubles, for work that is too long for balls.

mod interval;
mod model;

pub(super) use interval::{Extended, Interval};
pub(super) use model::{Constant, Model};
