//! `Seeker`'s keywords, which are a scenario's fields.

use crate::convert::{Given, invalid};
use crate::run::{Extras, Run, design};
use es_core::{Controller, Settings, names};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

#[derive(Default)]
struct Keywords {
    settings: Settings,
    extras: Extras,
    design: Option<String>,
    duration: Option<f64>,
}

type Setter = fn(&mut Keywords, &Given) -> PyResult<()>;

/// Rows of: the keyword, the field that it sets, and how a value other than `None` is read.
macro_rules! setters {
    ($($name:literal => $($field:ident).+ = $read:expr,)*) => {
        &[$(($name, |keywords, given| {
            if let Some(value) = given.optional($read)? {
                keywords.$($field).+ = value.into();
            }
            Ok(())
        })),*]
    };
}

const SETTERS: &[(&str, Setter)] = setters![
    "amplitude" => settings.amplitude = Given::per_input,
    "design" => design = Given::text,
    "goal" => settings.goal = Given::goal,
    "bounds" => settings.bounds = |given| given.list(Given::limits),
    "constraints" => extras.constraints = |given| given.list(Given::constraint),
    "names" => extras.names = |given| given.list(Given::text),
    "steps" => settings.steps = Given::count,
    "duration" => duration = Given::number,
    "dt" => settings.dt = Given::number,
    "gain" => settings.gain = Given::per_input,
    "omega" => settings.omega = Given::number,
    "frequencies" => settings.frequencies = Given::numbers,
    "phases" => settings.phases = Given::numbers,
    "washout" => settings.washout = Given::number,
    "lowpass" => settings.lowpass = Given::number,
    "demodulation_delay" => settings.demodulation_delay = Given::number,
    "final_amplitude" => settings.final_amplitude = Given::per_input,
    "min_amplitude" => settings.min_amplitude = Given::per_input,
    "max_amplitude" => settings.max_amplitude = Given::per_input,
    "max_skips" => extras.max_skips = Given::count,
    "seed" => settings.seed = Given::count,
];

/// The run that `Seeker`'s arguments describe.
pub fn read(start: Bound<PyAny>, given: &Bound<PyDict>) -> PyResult<Run> {
    let mut keywords = Keywords::default();
    for (name, value) in given {
        let name = name.to_string();
        let (_, set) =
            SETTERS.iter().find(|(known, _)| *known == name).ok_or_else(|| unknown(&name))?;
        set(&mut keywords, &Given::new(name, value))?;
    }
    let Keywords { mut settings, extras, design: name, duration } = keywords;
    settings.start = Given::new("start", start).numbers()?;
    if let Some(duration) = duration {
        settings.steps = Some(steps_in(duration, &settings)?);
    }
    if settings.steps == Some(0) {
        return Err(invalid("`steps` must be at least 1"));
    }
    let design = design(name.as_deref().unwrap_or(es_designs::DEFAULT))?;
    Run::new(Controller::new(&settings, design).map_err(invalid)?, extras)
}

fn unknown(name: &str) -> PyErr {
    let hint = match name {
        "plant" | "sensor" => "here the caller measures, between `ask` and `tell`".into(),
        _ => names::hint(name, SETTERS.iter().map(|(known, _)| *known)),
    };
    PyTypeError::new_err(format!("there is no setting `{name}`: {hint}"))
}

fn steps_in(duration: f64, settings: &Settings) -> PyResult<u64> {
    if settings.steps.is_some() {
        return Err(invalid("give `steps` or `duration`, not both"));
    }
    let dt = settings.dt.unwrap_or(1.0);
    let steps = (duration / dt).round();
    if !(1.0..u64::MAX as f64).contains(&steps) {
        return Err(invalid(format!(
            "`duration` must be a countable number of steps, at least 1, but it is {duration:?} \
             and `dt` is {dt:?}"
        )));
    }
    Ok(steps as u64)
}
