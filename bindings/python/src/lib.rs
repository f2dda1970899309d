//! `matched_es._native`: the controller as a Python class.
#![forbid(unsafe_code)]

mod convert;
mod keywords;
mod measurement;
mod run;
mod seeker;
mod stored;
mod verdict;

use pyo3::exceptions::PyRuntimeError;
use pyo3::{create_exception, prelude::*};

create_exception!(
    matched_es,
    DivergedError,
    PyRuntimeError,
    "The estimate is not finite, or is 1e9 first amplitudes from the start."
);
create_exception!(
    matched_es,
    MissingMeasurementsError,
    PyRuntimeError,
    "More than `max_skips` measurements in a row were missing."
);
create_exception!(matched_es, TrippedError, PyRuntimeError, "A reading crossed one of `trips`.");

/// The nearest of the `known` names to `typed`, or a list of them, as a clause for a message.
#[pyfunction]
fn hint(typed: &str, known: Vec<String>) -> String {
    es_core::names::hint(typed, known.iter().map(String::as_str))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    let py = module.py();
    // An ImportError now, where the first array would panic.
    py.import("numpy")?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("DivergedError", py.get_type::<DivergedError>())?;
    module.add("MissingMeasurementsError", py.get_type::<MissingMeasurementsError>())?;
    module.add_function(wrap_pyfunction!(hint, module)?)?;
    module.add("TrippedError", py.get_type::<TrippedError>())?;
    module.add_function(wrap_pyfunction!(seeker::costly_seeker, module)?)?;
    module.add_function(wrap_pyfunction!(seeker::constrained_seeker, module)?)?;
    module.add_class::<verdict::Verdict>()?;
    module.add_class::<seeker::Seeker>()
}
