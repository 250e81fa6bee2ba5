//! Why a proof failed, and where.

use std::fmt;

use crate::routine::{Program, Value};

/// What stands in the way of a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Obstacle {
    /// The program's length, types or number of arguments or results.
    Form,
    /// The prover has no rule for a step.
    Operation,
    /// A step may overflow, or depends on something that could not be pinned down.
    Unbounded,
    /// The bound is above the error that is allowed.
    TooLarge,
    /// The result is a number where it should be infinite or NaN, or the other way about.
    Class,
    /// The result is not the one right value.
    Special,
    /// The result may leave the range that was asked for.
    Outside,
    /// The function itself could not be enclosed.
    Truth,
    /// The proof takes more cells than are allowed.
    Work,
}

/// A failed proof.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Unproved {
    pub(crate) obstacle: Obstacle,
    /// The step at fault, by its name or its number, with its operation.
    step: Option<String>,
    /// An argument at or near the fault.
    pub(crate) near: Option<f64>,
}

impl Unproved {
    pub(super) fn at(program: &Program, step: Option<Value>, x: f64, obstacle: Obstacle) -> Self {
        let describe = |value: Value| {
            let name = program[value].name.as_ref();
            let name = name.map_or(value.0.to_string(), |name| format!("`{name}`"));
            format!("step {name} ({})", program[value].op.name())
        };
        Self { obstacle, step: step.map(describe), near: Some(x) }
    }
}

impl From<Obstacle> for Unproved {
    fn from(obstacle: Obstacle) -> Self {
        Self { obstacle, step: None, near: None }
    }
}

impl fmt::Display for Unproved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let step = self.step.as_deref().unwrap_or("a step");
        match self.obstacle {
            Obstacle::Form => {
                f.write_str("the prover does not take a routine of this length or type")
            }
            Obstacle::Operation => write!(f, "the prover has no rule for {step}"),
            Obstacle::Unbounded => write!(f, "{step} may overflow, or could not be bounded"),
            Obstacle::TooLarge => f.write_str("the bound on the error is too large"),
            Obstacle::Class => {
                f.write_str("the result and the function are not both finite, infinite or NaN")
            }
            Obstacle::Special => f.write_str("the result is not the exact value"),
            Obstacle::Outside => f.write_str("the result may leave its range"),
            Obstacle::Truth => f.write_str("the function could not be evaluated closely enough"),
            Obstacle::Work => f.write_str("the proof would take too long"),
        }?;
        self.near.map_or(Ok(()), |x| write!(f, " near x = {x:?}"))
    }
}
