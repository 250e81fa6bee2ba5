//! Whole routines: the cheapest that keeps a promise of accuracy.
//!
//! A [`Request`] is for a sine or cosine, in any format. [`job::Build`](crate::job::Build) takes any
//! formula.
//!
//! ```
//! use hastings::build::{Request, Wave};
//!
//! let request = Request::new(Wave::Sin, "q15".parse()?).unit("turns".parse()?);
//! let routine = request.accuracy("1ulp".parse()?).run()?.routine;
//! let sine = routine.run(routine.argument("1/8")?).expect("it has no error exit");
//! assert_eq!(sine[0].to_string(), "0.70709228515625");
//! # Ok::<(), hastings::Error>(())
//! ```

mod cost;
pub(crate) mod formula;
mod functions;
pub(crate) mod integer;
mod parts;
mod scheme;
pub(crate) mod sine;
pub(crate) mod two;
mod words;

pub use sine::{Request, Wave};

pub use crate::approximation::Accuracy;
use crate::routine::Routine;
use crate::{Error, Result};

/// How a routine computes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// By a polynomial of least error.
    #[default]
    Polynomial,
    /// By shifts and adds.
    Cordic,
    /// By interpolating in a table.
    Table,
    /// By the quotient of two polynomials. It does not serve the sine and cosine.
    Rational,
}

/// The outcome of a request.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Built {
    /// The cheapest routine that meets the request or, if none does, the most accurate.
    pub routine: Routine,
    /// Why the request is not met, with the best accuracy that is within reach.
    pub shortfall: Option<Error>,
}

impl Built {
    /// The routine if it meets the request, and otherwise the shortfall.
    pub fn met(self) -> Result<Routine> {
        self.shortfall.map_or(Ok(self.routine), Err)
    }
}
