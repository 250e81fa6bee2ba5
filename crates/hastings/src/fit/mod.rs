//! Choosing coefficients, and judging those chosen elsewhere.
//!
//! ```
//! use hastings::approximation::Problem;
//! use hastings::fit::{Request, Shape};
//!
//! let fit = Request::new(Problem::parse("sin(x)", "0:pi/2")?, Shape::Degree(9)).odd().run()?;
//! assert_eq!(format!("{:.5}", fit.error), "3.3382e-9 (proved)");
//! # Ok::<(), hastings::Error>(())
//! ```

mod accuracy;
mod basis;
mod cause;
mod certificate;
mod check;
mod climb;
mod combination;
mod conditions;
mod data;
mod degree;
mod held;
mod interpolation;
mod joins;
mod levelling;
mod linear;
mod machine;
mod minimax;
mod orthonormal;
mod piece;
mod pieces;
mod polish;
mod polynomial;
mod projection;
mod rational;
mod request;
mod rounding;
mod run;
mod simplex;
mod space;
mod taylor;

pub use check::{check, check_again};
pub use data::Data;
pub use request::{Center, Request, Shape};

use crate::approximation::Polynomial;
use crate::expr::Parity;
use crate::real::Mag;

/// Coefficients as they will be printed, before their error is proved.
struct Fitted {
    numerator: Polynomial,
    denominator: Option<Polynomial>,
    best_possible: Option<Mag>,
    notes: Vec<String>,
}

fn powers_up_to(degree: u32, parity: Option<Parity>) -> Vec<u32> {
    (0..=degree)
        .filter(|&power| parity.is_none_or(|parity| parity == Parity::of_power(power as usize)))
        .collect()
}
