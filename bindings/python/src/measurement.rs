//! Reading what the caller measured.

use crate::convert::{Given, invalid};
use es_core::{Controller, names};
use numpy::{PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyMapping};

/// One value for each of the outputs that the controller reads, and NaN where one is missing.
pub fn read(measured: &Bound<PyAny>, wanted: &[String]) -> PyResult<Vec<f64>> {
    if let Ok(outputs) = measured.cast::<PyMapping>() {
        return wanted.iter().map(|name| output(outputs, name)).collect();
    }
    let number = reading("cost", measured)?;
    if wanted.len() > 1 && number.is_finite() {
        let fields: Vec<_> = wanted.iter().map(|name| format!("'{name}': …")).collect();
        let fields = fields.join(", ");
        return Err(PyTypeError::new_err(format!(
            "a measurement needs a mapping such as {{{fields}}}"
        )));
    }
    Ok(vec![number; wanted.len()])
}

/// Gives the controller the pairs (input, measurement) in `samples`.
pub fn add_prior(controller: &mut Controller, samples: &Given) -> PyResult<()> {
    let samples = samples.samples(|measured| read(measured, controller.outputs()))?;
    controller.add_prior(&samples).map_err(|error| match error.index {
        Some(k) => invalid(format!("{error}, in `prior[{k}]`")),
        None => invalid(error),
    })
}

fn output(outputs: &Bound<PyMapping>, name: &str) -> PyResult<f64> {
    if outputs.contains(name)? {
        return reading(name, &outputs.get_item(name)?);
    }
    let told: Vec<String> = outputs.keys()?.iter().map(|key| key.to_string()).collect();
    let hint = names::hint(name, told.iter().map(String::as_str));
    Err(invalid(format!("the measurement has no output `{name}`: {hint}")))
}

fn reading(name: &str, value: &Bound<PyAny>) -> PyResult<f64> {
    if value.is_none() {
        return Ok(f64::NAN);
    }
    if let Ok(number) = value.cast::<PyFloat>() {
        return Ok(number.value());
    }
    // With one input, a formula of `ask()` is an array of one number.
    let value = match value.cast_exact::<PyUntypedArray>() {
        Ok(array) if array.len() == 1 => value.call_method0("item")?,
        _ => value.clone(),
    };
    Given::new(name, value).number()
}
