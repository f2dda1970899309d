//! `Seeker`'s keywords, which are a scenario's fields.

use crate::convert::{Given, invalid};
use crate::measurement::add_prior;
use crate::run::{Run, design, input_names, objective};
use es_core::{Controller, Rule, Settings, names};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

#[derive(Default)]
struct Keywords {
    settings: Settings,
    names: Option<Vec<String>>,
    objective: Option<String>,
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
    "constraints" => settings.constraints = |given| given.list(Given::constraint),
    "names" => names = |given| given.list(Given::text),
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
    "max_skips" => settings.max_skips = Given::count,
    "seed" => settings.seed = Given::count,
    "rule" => settings.rule = Given::rule,
    "hold" => settings.hold = Given::hold,
    "average" => settings.average = Given::count,
    "objective" => objective = Given::text,
    "trips" => settings.trips = |given| given.list(Given::limit),
    "only_while" => settings.only_while = |given| given.list(Given::limit),
    "leave_at" => settings.leave_at = Given::leave_at,
    "max_move" => settings.max_move = Given::per_input,
    "resolution" => settings.resolution = Given::per_input,
    "outlier_limit" => settings.outlier_limit = Given::number,
];

/// This keyword is read last, since the other settings say what its measurements hold.
const PRIOR: &str = "prior";

/// The run that `Seeker`'s arguments describe. `costly` measurements prefer the fitted rule.
pub fn read(start: Bound<PyAny>, given: &Bound<PyDict>, costly: bool) -> PyResult<Run> {
    let (mut keywords, mut prior) = (Keywords::default(), None);
    for (name, value) in given {
        let name = name.to_string();
        if name == PRIOR {
            prior = (!value.is_none()).then(|| Given::new(name, value));
            continue;
        }
        let (_, set) =
            SETTERS.iter().find(|(known, _)| *known == name).ok_or_else(|| unknown(&name))?;
        set(&mut keywords, &Given::new(name, value))?;
    }
    let Keywords { mut settings, names, design: name, objective: text, duration } = keywords;
    settings.start = Given::new("start", start).numbers()?;
    if let Some(duration) = duration {
        settings.steps = Some(steps_in(duration, &settings)?);
    }
    if settings.steps == Some(0) {
        return Err(invalid("`steps` must be at least 1"));
    }
    let default = match settings.default_rule(costly || text.is_some() || prior.is_some()) {
        // The fitted rule would not use the design.
        Rule::Fitted if name.is_some() => Rule::SelfScaling,
        rule => rule,
    };
    settings.rule.get_or_insert(default);
    let design = design(name.as_deref().unwrap_or(es_designs::DEFAULT))?;
    let names = input_names(names, settings.start.len())?;
    let objective = text.map(|text| objective(&text, &names)).transpose()?;
    let mut controller =
        Controller::with_objective(&settings, design, objective).map_err(invalid)?;
    if let Some(prior) = prior {
        add_prior(&mut controller, &prior)?;
    }
    Run::new(controller, Some(names))
}

fn unknown(name: &str) -> PyErr {
    let hint = match name {
        "plant" | "sensor" => "here the caller measures, between `ask` and `tell`".into(),
        _ => names::hint(name, SETTERS.iter().map(|(known, _)| *known).chain([PRIOR])),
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
