//! Source code for a routine or a fit, headed by its command, its range and its error.
//!
//! ```
//! use hastings::emit::{self, Language};
//!
//! let routine = hastings::catalog::load("table-sin")?;
//! let code = emit::routine(&routine, Language::C, Some("sine"))?;
//! assert!(code.contains("float sine(float x)"));
//! # Ok::<(), hastings::Error>(())
//! ```

mod action;
mod array;
mod code;
mod fit;
mod head;
mod identifier;
mod languages;
mod mapped;
mod names;
mod options;
mod printer;
mod source;
#[cfg(test)]
pub(crate) mod tests;
mod vector;

pub(crate) use array::array;
pub use languages::Language;
pub(crate) use mapped::mapped;
pub use options::{HalfType, Options};
pub use source::Source;
#[doc(hidden)]
pub use vector::trig_kernels;
pub(crate) use vector::{fits_lanes, math_kernel};

use crate::Result;
use crate::approximation::Approximation;
use crate::routine::Routine;

/// The code of a routine, as a function called `name` or else after the routine.
///
/// But for shaders, it gives the same bits as [`Routine::run`]. [`Source`] has more choices.
pub fn routine(routine: &Routine, language: Language, name: Option<&str>) -> Result<String> {
    Ok(Source::new(routine, language, &Options::named(name))?.text().to_owned())
}

/// The code of a fit, by Horner's rule, as a function called `name`. The head records `command`.
///
/// A fit without a format is rounded to doubles, or for a shader to floats. The error in the head
/// is proved here, for the coefficients as the code has them.
///
/// ```
/// use hastings::approximation::Approximation;
/// use hastings::emit::{self, Language};
///
/// # let saved = r#"{"format_version": 1, "function": "exp(x)", "interval": ["0", "0.1"],
/// #     "error_kind": "absolute", "powers": [0, 1], "coefficients": ["1", "1.05"],
/// #     "error": {"lower": "0", "upper": "1", "at": "0", "known": "sampled"}}"#;
/// let code = emit::fit(&Approximation::from_json(saved)?, Language::C, Some("line"), None)?;
/// assert!(code.contains("double line(double x)"));
/// # Ok::<(), hastings::Error>(())
/// ```
pub fn fit(
    fit: &Approximation,
    language: Language,
    name: Option<&str>,
    command: Option<&str>,
) -> Result<String> {
    Ok(Source::of_fit(fit, language, &Options::named(name), command)?.text().to_owned())
}
