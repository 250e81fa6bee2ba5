//! Running a job by its name. Options pass through as JSON, so a new one needs nothing here.

use std::sync::{Arc, OnceLock};

use hastings::job::{Build, Check, Compare, Emit, Fit, Input, Job, List, Recover, Table, Watch};
use hastings::measure::Foreign;
use hastings::{Format, Result};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::Value;

use crate::answer::Answer;
use crate::messages::raise;
use crate::waiting::wait_for;

/// A routine of `compare` that JSON cannot hold.
#[derive(FromPyObject)]
pub enum Compiled {
    /// A shared library, and a symbol in it.
    Library(String, String),
    /// A name, and a Python function.
    Callable(String, Py<PyAny>),
}

fn parse(options: &str) -> PyResult<Value> {
    serde_json::from_str(options).map_err(|error| PyValueError::new_err(error.to_string()))
}

fn answer<J: Job<Value: crate::answer::Value>>(options: Value) -> Result<Answer> {
    J::from_options(options)?.answer().map(Answer::from)
}

/// Does a job. For `compare`, each of `compiled` takes the place of the routine at its index, and
/// has the type `format`, or `types` for its argument and its result.
#[pyfunction]
#[pyo3(signature = (job, options, compiled = Vec::new(), format = None, types = None))]
pub fn run(
    py: Python<'_>,
    job: &str,
    options: &str,
    compiled: Vec<(usize, Compiled)>,
    format: Option<&str>,
    types: Option<(String, String)>,
) -> PyResult<Answer> {
    let options = parse(options)?;
    let work = match job {
        "fit" => answer::<Fit>,
        "build" => answer::<Build>,
        "check" => answer::<Check>,
        "recover" => answer::<Recover>,
        "table" => answer::<Table>,
        "emit" => answer::<Emit>,
        "list" => answer::<List>,
        "compare" => return compare(py, options, compiled, format, types),
        _ => return Err(PyValueError::new_err(format!("there is no job called {job}"))),
    };
    wait_for(py, &Watch::default(), move || work(options))?.map_err(raise)
}

/// The command that asks for the same fit.
#[pyfunction]
pub fn command_line(options: &str) -> PyResult<String> {
    Ok(Fit::from_options(parse(options)?).map_err(raise)?.command_line())
}

fn compare(
    py: Python<'_>,
    options: Value,
    compiled: Vec<(usize, Compiled)>,
    format: Option<&str>,
    types: Option<(String, String)>,
) -> PyResult<Answer> {
    let mut request = Compare::from_options(options).map_err(raise)?;
    let format: Option<Format> = format.map(str::parse).transpose().map_err(raise)?;
    let (watch, exception) = (Watch::default(), Arc::new(OnceLock::<PyErr>::new()));
    for (index, function) in compiled {
        let foreign = match function {
            Compiled::Library(library, symbol) => {
                // SAFETY: the user names the library, and vouches for the function and its type.
                let opened = unsafe {
                    match &types {
                        Some((from, to)) => Foreign::open_typed(&library, &symbol, from, to),
                        None => Foreign::open(&library, &symbol, format),
                    }
                };
                opened.map_err(raise)?
            }
            Compiled::Callable(name, callable) => {
                let call = calling(callable, watch.clone(), Arc::clone(&exception));
                match format {
                    _ if types.is_some() => {
                        return Err(PyValueError::new_err(
                            "in_= and out= are for C functions, not callables",
                        ));
                    }
                    Some(Format::F32) => Foreign::from_f32(&name, move |x| call(x.into()) as f32),
                    None | Some(Format::F64) => Foreign::from_f64(&name, call),
                    _ => return Err(PyValueError::new_err("a callable's format is f32 or f64")),
                }
            }
        };
        request.routines[index] = Input::foreign(foreign);
    }
    let result = wait_for(py, &watch, move || request.answer().map(Answer::from))?;
    exception.get().map_or_else(|| result.map_err(raise), |raised| Err(raised.clone_ref(py)))
}

/// A Python function as a closure. Its first exception is kept, and cancels the work.
fn calling(
    callable: Py<PyAny>,
    watch: Watch,
    exception: Arc<OnceLock<PyErr>>,
) -> impl Fn(f64) -> f64 + Send + Sync {
    move |x| {
        if watch.is_cancelled() {
            return f64::NAN;
        }
        let value = Python::attach(|py| callable.call1(py, (x,))?.extract::<f64>(py));
        value.unwrap_or_else(|raised| {
            exception.get_or_init(|| raised);
            watch.cancel();
            f64::NAN
        })
    }
}
