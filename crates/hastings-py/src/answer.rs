//! The answer to a job, with each of its forms made on demand.

use std::any::Any;
use std::sync::Arc;

use hastings::job::{self, Built, Fitted, Report, Tabled, Watch};
use hastings::{Approximation, Known};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::messages::{explained, raise, spelled};
use crate::waiting::wait_for;

/// The value of any job.
pub trait Value: Report + Any + Send + Sync {}

impl<T: Report + Any + Send + Sync> Value for T {}

#[pyclass(frozen, module = "hastings._native")]
pub struct Answer {
    value: Arc<dyn Value>,
    #[pyo3(get)]
    warnings: Vec<String>,
    /// Why the request was not met.
    #[pyo3(get)]
    shortfall: Option<String>,
}

impl<T: Value> From<job::Answer<T>> for Answer {
    fn from(answer: job::Answer<T>) -> Self {
        Self {
            warnings: answer.warnings.iter().map(|warning| spelled(warning)).collect(),
            shortfall: answer.shortfall.as_ref().map(explained),
            value: Arc::new(answer.value),
        }
    }
}

impl Answer {
    fn of(value: impl Value) -> Self {
        Self { value: Arc::new(value), warnings: Vec::new(), shortfall: None }
    }

    fn get<T: Any>(&self) -> Option<&T> {
        (&*self.value as &dyn Any).downcast_ref()
    }

    fn form<T: Send + 'static>(
        &self,
        py: Python<'_>,
        make: fn(&dyn Value) -> hastings::Result<T>,
    ) -> PyResult<T> {
        let value = Arc::clone(&self.value);
        wait_for(py, &Watch::default(), move || make(&*value))?.map_err(raise)
    }
}

#[pymethods]
impl Answer {
    /// The object that `--json` prints; but for `build`, always the routine's file.
    fn json(&self, py: Python<'_>) -> String {
        py.detach(|| match self.get::<Built>() {
            Some(built) => built.routine.to_json(),
            None => self.value.json(),
        })
    }

    fn code(&self) -> Option<&str> {
        self.value.code().map(|code| code.text.as_str())
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.form(py, |value| value.text())
    }

    fn plot(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.form(py, |value| value.plot())
    }

    fn html(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.form(py, |value| value.html())
    }

    fn header(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.form(py, |value| value.code().map(|code| code.source().header()).transpose())
    }

    fn self_test(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.form(py, |value| value.code().map(|code| code.source().self_test()).transpose())
    }

    fn csv(&self) -> Option<String> {
        if let Some(Tabled::Made(table)) = self.get() { Some(table.to_csv()) } else { None }
    }

    /// The same fit, whose error was sampled, and was seen to reach `size` near `at`.
    fn sampled(&self, size: &str, at: &str) -> PyResult<Self> {
        let mut fitted: Fitted =
            self.get().cloned().ok_or_else(|| PyTypeError::new_err("this is not a fit"))?;
        let fit = &mut fitted.fit;
        let size: hastings::Exact = size.parse().map_err(raise)?;
        if size > fit.error.upper {
            (fit.error.lower, fit.error.upper) = (size.clone(), size);
            fit.error.at = at.parse().map_err(raise)?;
        }
        fit.error.known = Known::Sampled;
        fit.pieces.iter_mut().for_each(|piece| piece.error = fit.error.clone());
        Ok(Self { warnings: self.warnings.clone(), ..Self::of(fitted) })
    }
}

/// Reads a saved fit.
#[pyfunction]
pub fn open_fit(text: &str) -> PyResult<Answer> {
    Ok(Answer::of(Fitted::from(Approximation::from_json(text).map_err(raise)?)))
}
