//! Reading Python values, with errors that say where each came from.

use es_core::{Constraint, Goal, PerInput, Settings, names};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFrozenSet, PyMapping, PySet, PyString};
use std::fmt::Display;

/// A value, and the place that messages name for it, such as `bounds[1]`.
pub struct Given<'py> {
    place: String,
    value: Bound<'py, PyAny>,
}

impl<'py> Given<'py> {
    pub fn new(place: impl Into<String>, value: Bound<'py, PyAny>) -> Self {
        Self { place: place.into(), value }
    }

    fn refusal(&self, wanted: &str) -> String {
        const SHOWN: usize = 60;
        let found = self.value.repr().map(|text| text.to_string()).unwrap_or_default();
        let more = if found.chars().count() > SHOWN { "…" } else { "" };
        format!("`{}` must be {wanted}, not {found:.SHOWN$}{more}", self.place)
    }

    fn wrong_type(&self, wanted: &str) -> PyErr {
        PyTypeError::new_err(self.refusal(wanted))
    }

    fn wrong_value(&self, wanted: &str) -> PyErr {
        PyValueError::new_err(self.refusal(wanted))
    }

    /// `None` for Python's `None`.
    pub fn optional<T>(&self, read: impl FnOnce(&Self) -> PyResult<T>) -> PyResult<Option<T>> {
        (!self.value.is_none()).then(|| read(self)).transpose()
    }

    pub fn number(&self) -> PyResult<f64> {
        self.value.extract().map_err(|error: PyErr| {
            let mistyped = error.is_instance_of::<PyTypeError>(self.value.py());
            if mistyped { self.wrong_type("a number") } else { error }
        })
    }

    /// As in a scenario, `1e6` is a whole number.
    pub fn count(&self) -> PyResult<u64> {
        if let Ok(count) = self.value.extract() {
            return Ok(count);
        }
        let number = self.number()?;
        let whole = number.fract() == 0.0 && (0.0..u64::MAX as f64).contains(&number);
        whole.then_some(number as u64).ok_or_else(|| self.wrong_value("a whole number from 0"))
    }

    pub fn text(&self) -> PyResult<String> {
        self.value.extract().map_err(|_| self.wrong_type("a string"))
    }

    pub fn list<T>(&self, read: impl Fn(&Self) -> PyResult<T>) -> PyResult<Vec<T>> {
        let value = &self.value;
        // These iterate, but not over entries in the order that the user meant.
        let misleading = value.is_instance_of::<PyString>()
            || value.is_instance_of::<PyBytes>()
            || value.is_instance_of::<PySet>()
            || value.is_instance_of::<PyFrozenSet>()
            || value.cast::<PyMapping>().is_ok();
        let entries = value.try_iter().ok().filter(|_| !misleading);
        let entries = entries.ok_or_else(|| self.wrong_type("a list or an array"))?;
        let entry = |(i, entry): (usize, PyResult<_>)| match i {
            Settings::MAX_INPUTS => Err(invalid(format!("`{}` has over {i} entries", self.place))),
            _ => read(&Self::new(format!("{}[{i}]", self.place), entry?)),
        };
        entries.enumerate().map(entry).collect()
    }

    pub fn numbers(&self) -> PyResult<Vec<f64>> {
        self.list(Self::number)
    }

    pub fn per_input(&self) -> PyResult<PerInput> {
        if self.value.try_iter().is_ok() && !self.value.is_instance_of::<PyString>() {
            self.numbers().map(PerInput::Each)
        } else {
            self.number().map(PerInput::All)
        }
    }

    /// (low, high), where `None` is no limit.
    pub fn limits(&self) -> PyResult<(f64, f64)> {
        const WANTED: &str = "a pair (low, high)";
        if self.value.try_iter().is_err() {
            return Err(self.wrong_type(WANTED));
        }
        match self.list(|limit| limit.optional(Self::number))?[..] {
            [low, high] => Ok((low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY))),
            _ => Err(self.wrong_value(WANTED)),
        }
    }

    pub fn goal(&self) -> PyResult<Goal> {
        match self.text()?.to_lowercase().as_str() {
            "minimize" | "minimise" => Ok(Goal::Minimize),
            "maximize" | "maximise" => Ok(Goal::Maximize),
            _ => Err(self.wrong_value("'minimize' or 'maximize'")),
        }
    }

    pub fn constraint(&self) -> PyResult<Constraint> {
        let fields = self.value.cast::<PyMapping>().map_err(|_| {
            self.wrong_type("a dict such as {'output': 'g', 'max': 0, 'weight': 3}")
        })?;
        let (mut output, mut min, mut max, mut weight) = (None, None, None, None);
        for key in fields.keys()? {
            let name = key.to_string();
            let field = Self::new(format!("{}['{name}']", self.place), fields.get_item(key)?);
            match name.as_str() {
                "output" => output = field.optional(Self::text)?,
                "min" => min = field.optional(Self::number)?,
                "max" => max = field.optional(Self::number)?,
                "weight" => weight = field.optional(Self::number)?,
                _ => {
                    let hint = names::hint(&name, ["output", "min", "max", "weight"]);
                    return Err(invalid(format!("`{}` has no field `{name}`: {hint}", self.place)));
                }
            }
        }
        let needs = |field| invalid(format!("`{}` needs `{field}`", self.place));
        let output = output.ok_or_else(|| needs("output"))?;
        Ok(Constraint::new(output, min, max, weight.ok_or_else(|| needs("weight"))?))
    }
}

/// A `ValueError`.
pub fn invalid(problem: impl Display) -> PyErr {
    PyValueError::new_err(problem.to_string())
}
