//! Pictures and pages: SVG plots, a page that compares routines, and the study of the sines of 1960.
//!
//! ```
//! use hastings::approximation::Problem;
//! use hastings::fit::{Request, Shape};
//!
//! let fit = Request::new(Problem::parse("exp(x)", "0:1")?, Shape::Degree(3)).run()?;
//! assert!(hastings::report::plot(&fit)?.contains("5.4480e-4 (proved)"));
//! # Ok::<(), hastings::Error>(())
//! ```

mod axis;
mod chart;
mod comparison;
mod curves;
mod page;
mod study;
mod svg;
#[cfg(test)]
mod tests;

pub use comparison::{Comparison, routine_figure};
pub use curves::{fit_figure, plot};
pub use study::Study;
