//! `hastings._native`, the compiled part of the Python package: the library's jobs, and evaluation.
//! The calls that users make are in `python/hastings`.

#![cfg(feature = "python")]

mod answer;
mod evaluate;
mod jobs;
mod messages;
mod waiting;

use pyo3::prelude::*;

// Multiprecision arithmetic allocates for every number.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::process::ExitCode;

    use hastings::{Data, Interval, catalog};
    use pyo3::buffer::PyBuffer;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::answer::{Answer, open_fit};
    #[pymodule_export]
    use crate::evaluate::Function;
    #[pymodule_export]
    use crate::jobs::{command_line, run};
    use crate::messages::raise;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `hastings` command, and gives its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        let status = py.detach(|| hastings_cli::main(arguments));
        (0..=u8::MAX).find(|&number| ExitCode::from(number) == status).unwrap_or(2)
    }

    /// The text of a file in any encoding.
    #[pyfunction]
    fn decode(content: &[u8]) -> PyResult<String> {
        hastings::text::decode(content).map_err(raise)
    }

    /// Whether the catalog has an entry of this name.
    #[pyfunction]
    fn in_catalog(name: &str) -> bool {
        catalog::find(name).is_some()
    }

    /// The nearest double to each end of `A:B`.
    #[pyfunction]
    fn interval(text: &str) -> PyResult<(f64, f64)> {
        Ok(Interval::parse(text).map_err(raise)?.to_f64())
    }

    /// Two arrays of doubles, as a table in text.
    #[pyfunction]
    fn points_to_csv(py: Python<'_>, xs: PyBuffer<f64>, ys: PyBuffer<f64>) -> PyResult<String> {
        let (xs, ys) = (xs.to_vec(py)?, ys.to_vec(py)?);
        py.detach(|| Data::points_to_csv(&xs, &ys)).map_err(raise)
    }
}
