//! Reading Python values, with errors that say where each came from.

use es_core::{Constraint, Goal, Hold, LeaveAt, Limit, PerInput, Rule, Settings, names};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFrozenSet, PyMapping, PySet, PyString};
use std::fmt::Display;

/// A value, and the place that messages name for it, such as `bounds[1]`.
#[derive(Clone)]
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

    pub fn rule(&self) -> PyResult<Rule> {
        let wanted = "'FixedGain', 'SelfScaling', 'Fitted' or 'Bounded'";
        Rule::from_name(&self.text()?).ok_or_else(|| self.wrong_value(wanted))
    }

    pub fn hold(&self) -> PyResult<Hold> {
        match self.text() {
            Ok(text) if names::same(&text, "auto") => Ok(Hold::Auto),
            Ok(_) => Err(self.wrong_value("a number of seconds, or 'auto'")),
            Err(_) => self.number().map(Hold::Seconds),
        }
    }

    pub fn leave_at(&self) -> PyResult<LeaveAt> {
        match self.text()?.to_lowercase().as_str() {
            "estimate" => Ok(LeaveAt::Estimate),
            "start" => Ok(LeaveAt::Start),
            _ => Err(self.wrong_value("'estimate' or 'start'")),
        }
    }

    fn flag(&self) -> PyResult<bool> {
        self.value.extract().map_err(|_| self.wrong_type("True or False"))
    }

    /// The value of each `known` field of a dict, and `None` for one that it leaves out.
    fn fields<const N: usize>(&self, known: [&str; N]) -> PyResult<[Self; N]> {
        let dict = self.value.cast::<PyMapping>();
        let dict = dict.map_err(|_| self.wrong_type("a dict such as {'output': 'g', 'max': 0}"))?;
        let none = self.value.py().None().into_bound(self.value.py());
        let mut fields =
            known.map(|name| Self::new(format!("{}['{name}']", self.place), none.clone()));
        for key in dict.keys()? {
            let name = key.to_string();
            let Some(k) = known.iter().position(|known| *known == name) else {
                let hint = names::hint(&name, known);
                return Err(invalid(format!("`{}` has no field `{name}`: {hint}", self.place)));
            };
            fields[k].value = dict.get_item(key)?;
        }
        Ok(fields)
    }

    fn limit_of(&self, [output, min, max]: [Self; 3]) -> PyResult<Limit> {
        let output = output.optional(Self::text)?;
        let output = output.ok_or_else(|| invalid(format!("`{}` needs `output`", self.place)))?;
        Ok(Limit::new(output, min.optional(Self::number)?, max.optional(Self::number)?))
    }

    pub fn limit(&self) -> PyResult<Limit> {
        self.limit_of(self.fields(["output", "min", "max"])?)
    }

    pub fn constraint(&self) -> PyResult<Constraint> {
        let [output, min, max, weight, safe] =
            self.fields(["output", "min", "max", "weight", "safe"])?;
        let Limit { output, min, max, .. } = self.limit_of([output, min, max])?;
        let mut constraint = match weight.optional(Self::number)? {
            Some(weight) => Constraint::new(output, min, max, weight),
            None => Constraint::unweighted(output, min, max),
        };
        constraint.safe = safe.optional(Self::flag)?.unwrap_or(false);
        Ok(constraint)
    }

    /// Pairs of an input and what `read` makes of its measurement.
    pub fn samples(
        &self,
        read: impl Fn(&Bound<PyAny>) -> PyResult<Vec<f64>>,
    ) -> PyResult<Vec<(Vec<f64>, Vec<f64>)>> {
        self.list(|sample| match sample.list(|part| Ok(part.clone())).as_deref() {
            Ok([input, measured]) => Ok((input.numbers()?, read(&measured.value)?)),
            _ => Err(sample.wrong_type("a pair (input, measurement)")),
        })
    }
}

/// A `ValueError`.
pub fn invalid(problem: impl Display) -> PyErr {
    PyValueError::new_err(problem.to_string())
}
