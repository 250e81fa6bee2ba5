//! Evaluating fits and routines on arrays.

use hastings::approximation::Evaluator;
use hastings::{Approximation, Routine, catalog};
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PySlice;

use crate::messages::raise;

/// So many points are copied out of the arrays at a time, and evaluated without the interpreter's
/// lock. They stay in the cache, and Ctrl-C is heard between blocks.
const BLOCK: usize = 1 << 15;

enum Kind {
    Fit(Evaluator),
    Routine(Box<Routine>),
}

/// A fit or a routine that can be called.
#[pyclass(frozen, module = "hastings._native")]
pub struct Function(Kind);

#[pymethods]
impl Function {
    /// That of a saved fit.
    #[staticmethod]
    fn of_fit(text: &str) -> PyResult<Self> {
        Ok(Self(Kind::Fit(Approximation::from_json(text).map_err(raise)?.evaluator())))
    }

    /// That of a routine file, or of an entry of the catalog.
    #[staticmethod]
    fn of_routine(py: Python<'_>, text: &str) -> PyResult<Self> {
        let open = || catalog::find(text).map_or_else(|| Routine::from_json(text), |e| e.routine());
        Ok(Self(Kind::Routine(Box::new(py.detach(open).map_err(raise)?))))
    }

    /// The routine's file, without any claim that an edit has voided.
    fn json(&self) -> Option<String> {
        self.routine().map(Routine::to_json)
    }

    #[getter]
    fn was_edited(&self) -> bool {
        self.routine().is_some_and(Routine::was_edited)
    }

    #[getter]
    fn argument_count(&self) -> usize {
        self.routine().map_or(1, Routine::argument_count)
    }

    #[getter]
    fn result_count(&self) -> usize {
        self.routine().map_or(1, Routine::result_count)
    }

    /// Fills an array for each result from an array for each argument, all flat and of one length.
    fn evaluate(
        &self,
        py: Python<'_>,
        arguments: Vec<Bound<'_, PyAny>>,
        results: Vec<Bound<'_, PyAny>>,
    ) -> PyResult<()> {
        if (arguments.len(), results.len()) != (self.argument_count(), self.result_count()) {
            return Err(PyValueError::new_err("give an array for each argument and each result"));
        }
        let count = arguments[0].len()?;
        let (mut xs, mut ys) = (vec![Vec::new(); arguments.len()], vec![Vec::new(); results.len()]);
        for start in (0..count).step_by(BLOCK) {
            let length = BLOCK.min(count - start);
            let block = PySlice::new(py, start as isize, (start + length) as isize, 1);
            let buffer = |array: &Bound<'_, PyAny>| PyBuffer::<f64>::get(&array.get_item(&block)?);
            xs.iter_mut().chain(&mut ys).for_each(|values| values.resize(length, 0.0));
            for (x, array) in xs.iter_mut().zip(&arguments) {
                buffer(array)?.copy_to_slice(py, x)?;
            }
            py.detach(|| self.block(&xs, &mut ys));
            for (y, array) in ys.iter().zip(&results) {
                buffer(array)?.copy_from_slice(py, y)?;
            }
            py.check_signals()?;
        }
        Ok(())
    }
}

impl Function {
    fn routine(&self) -> Option<&Routine> {
        if let Kind::Routine(routine) = &self.0 { Some(routine) } else { None }
    }

    fn block(&self, xs: &[Vec<f64>], ys: &mut [Vec<f64>]) {
        match &self.0 {
            Kind::Fit(fit) => fit.eval_slice(&xs[0], &mut ys[0]),
            Kind::Routine(routine) => routine.eval_slices(
                &xs.iter().map(Vec::as_slice).collect::<Vec<_>>(),
                &mut ys.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(),
            ),
        }
    }
}
