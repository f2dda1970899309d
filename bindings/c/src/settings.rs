//! Settings by name, so that a new one breaks no caller.

use crate::argument;
use crate::error::{Error, Result, es_status, handle, status};
use es_core::{
    Controller, Design, Goal, Hold, LeaveAt, Objective, PerInput, Rule, Settings, names,
};
use std::{ffi::c_char, sync::Arc};

/// A seeker's settings. They are set by the names of a scenario's fields:
///
/// - text: `design`, `goal` ("minimize" or "maximize"), `rule`, `leave_at` ("estimate" or
///   "start"), `objective` (a formula of the outputs, and of the inputs x1, x2 and so on)
/// - a whole number: `steps`, `seed`, `average`, `max_skips`
/// - a number: `dt`, `omega`, `washout`, `lowpass`, `demodulation_delay`, `outlier_limit`
/// - a number, or the text "auto": `hold`
/// - one number an input: `start` (required), `frequencies`, `phases`
/// - a number, or one an input: `amplitude`, `gain`, `final_amplitude`, `min_amplitude`,
///   `max_amplitude`, `max_move`, `resolution`
/// - two numbers an input, low and then high: `bounds`
///
/// A setter checks the name and the kind of value. `es_seeker_create` checks the values.
pub struct es_settings {
    pub(crate) settings: Settings,
    design: Option<Arc<dyn Design>>,
    objective: Option<String>,
}

#[derive(Clone, Copy)]
enum Value<'a> {
    Text(&'a str),
    Integer(u64),
    Number(f64),
    Numbers(&'a [f64]),
}

/// A value, or what it should have been.
type Read<T> = std::result::Result<T, &'static str>;

impl Value<'_> {
    fn number(self) -> Read<f64> {
        match self {
            Self::Number(number) => Ok(number),
            Self::Integer(integer) => Ok(integer as f64),
            _ => Err("a number"),
        }
    }

    fn integer(self) -> Read<u64> {
        match self {
            Self::Integer(integer) => Ok(integer),
            // Above 2^53 a double may already have lost the caller's digits.
            Self::Number(x) if x.fract() == 0.0 && (0.0..=9e15).contains(&x) => Ok(x as u64),
            _ => Err("a whole number from 0"),
        }
    }

    fn numbers(self) -> Read<Vec<f64>> {
        match self {
            Self::Numbers(numbers) => Ok(numbers.to_vec()),
            _ => self.number().map(|number| vec![number]).or(Err("one number an input")),
        }
    }

    fn per_input(self) -> Read<PerInput> {
        match self {
            Self::Numbers(numbers) => Ok(numbers.to_vec().into()),
            _ => self.number().map(PerInput::All).or(Err("a number, or one an input")),
        }
    }

    fn pairs(self) -> Read<Vec<(f64, f64)>> {
        match self {
            Self::Numbers(all) if all.len() % 2 == 0 => {
                Ok(all.chunks(2).map(|pair| (pair[0], pair[1])).collect())
            }
            _ => Err("two numbers an input, low and then high"),
        }
    }

    fn rule(self) -> Read<Rule> {
        let Self::Text(text) = self else { return Err("text") };
        Rule::from_name(text).ok_or("\"FixedGain\", \"SelfScaling\", \"Fitted\" or \"Bounded\"")
    }

    fn hold(self) -> Read<Hold> {
        match self {
            Self::Text(text) if names::same(text, "auto") => Ok(Hold::Auto),
            _ => self.number().map(Hold::Seconds).or(Err("a number of seconds, or \"auto\"")),
        }
    }

    fn place(self) -> Read<LeaveAt> {
        match self {
            Self::Text(text) if names::same(text, "estimate") => Ok(LeaveAt::Estimate),
            Self::Text(text) if names::same(text, "start") => Ok(LeaveAt::Start),
            _ => Err("\"estimate\" or \"start\""),
        }
    }

    fn goal(self) -> Read<Goal> {
        let among = |text, known: [&str; 2]| known.iter().any(|name| names::same(text, name));
        match self {
            Self::Text(text) if among(text, ["minimize", "minimise"]) => Ok(Goal::Minimize),
            Self::Text(text) if among(text, ["maximize", "maximise"]) => Ok(Goal::Maximize),
            _ => Err("\"minimize\" or \"maximize\""),
        }
    }
}

type Setter = fn(&mut Settings, Value) -> Read<()>;

/// Rows of: a field of [`Settings`], and the method of [`Value`] that reads it.
macro_rules! setters {
    ($($field:ident: $read:ident,)*) => {
        &[$((stringify!($field), |settings, value| {
            settings.$field = value.$read()?.into();
            Ok(())
        })),*]
    };
}

const SETTERS: &[(&str, Setter)] = setters![
    start: numbers,
    amplitude: per_input,
    goal: goal,
    bounds: pairs,
    dt: number,
    steps: integer,
    gain: per_input,
    omega: number,
    frequencies: numbers,
    phases: numbers,
    washout: number,
    lowpass: number,
    demodulation_delay: number,
    final_amplitude: per_input,
    min_amplitude: per_input,
    max_amplitude: per_input,
    seed: integer,
    rule: rule,
    hold: hold,
    average: integer,
    leave_at: place,
    max_move: per_input,
    resolution: per_input,
    outlier_limit: number,
    max_skips: integer,
];

/// The settings that are no fields of [`Settings`].
const TEXTS: [&str; 2] = ["design", "objective"];

impl es_settings {
    pub(crate) fn controller(&self) -> Result<Controller> {
        let mut settings = self.settings.clone();
        // The fitted rule would not use the design.
        if self.design.is_some() && settings.gain.is_none() {
            settings.rule.get_or_insert(Rule::SelfScaling);
        }
        let objective = self.objective.as_ref().map(|text| objective(text, settings.start.len()));
        let design = self.design.clone().map_or_else(|| design(es_designs::DEFAULT), Ok)?;
        Ok(Controller::with_objective(&settings, design, objective.transpose()?)?)
    }

    fn set(&mut self, name: &str, value: Value) -> Result<()> {
        if let Some(name) = TEXTS.into_iter().find(|known| *known == name) {
            let Value::Text(text) = value else {
                return Err(Error::Mistyped { name, wanted: "text" });
            };
            match name {
                "design" => self.design = Some(design(text)?),
                _ => self.objective = Some(text.into()),
            }
            return Ok(());
        }
        let Some(&(name, set)) = SETTERS.iter().find(|(known, _)| *known == name) else {
            let known = SETTERS.iter().map(|(known, _)| *known).chain(TEXTS);
            return Err(Error::unknown("setting", name, known));
        };
        set(&mut self.settings, value).map_err(|wanted| Error::Mistyped { name, wanted })
    }
}

pub(crate) fn objective(text: &str, n: usize) -> Result<Objective> {
    let inputs: Vec<_> = (1..=n).map(|i| format!("x{i}")).collect();
    let objective = es_formula::objective(text, &inputs);
    Ok(objective.map_err(|error| Error::Objective(error.to_string()))?.with_text(text))
}

pub(crate) fn design(name: &str) -> Result<Arc<dyn Design>> {
    let unknown = || Error::unknown("design", name, es_designs::all().iter().map(|d| d.name()));
    es_designs::find(name).ok_or_else(unknown)
}

unsafe fn set(settings: *mut es_settings, name: *const c_char, value: Value) -> Result<()> {
    // SAFETY: the header's rules on pointers.
    unsafe { argument::exclusive("settings", settings)?.set(argument::text("name", name)?, value) }
}

/// New settings, each at its default.
#[unsafe(no_mangle)]
pub extern "C" fn es_settings_create() -> *mut es_settings {
    handle(|| Ok(es_settings { settings: Settings::default(), design: None, objective: None }))
}

/// Sets a number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_settings_set_number(
    settings: *mut es_settings,
    name: *const c_char,
    value: f64,
) -> es_status {
    // SAFETY: the header's rules on pointers.
    status(|| unsafe { set(settings, name, Value::Number(value)) })
}

/// Sets a list of `count` numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_settings_set_numbers(
    settings: *mut es_settings,
    name: *const c_char,
    values: *const f64,
    count: usize,
) -> es_status {
    status(|| {
        // The longest list is `bounds`.
        if count > 2 * Settings::MAX_INPUTS {
            return Err(Error::TooLong { name: "values", length: count });
        }
        // SAFETY: the header's rules on pointers.
        unsafe { set(settings, name, Value::Numbers(argument::slice("values", values, count)?)) }
    })
}

/// Sets a whole number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_settings_set_integer(
    settings: *mut es_settings,
    name: *const c_char,
    value: u64,
) -> es_status {
    // SAFETY: the header's rules on pointers.
    status(|| unsafe { set(settings, name, Value::Integer(value)) })
}

/// Sets a text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_settings_set_text(
    settings: *mut es_settings,
    name: *const c_char,
    value: *const c_char,
) -> es_status {
    // SAFETY: the header's rules on pointers.
    status(|| unsafe { set(settings, name, Value::Text(argument::text("value", value)?)) })
}

/// Frees the settings. Seekers made from them are unaffected. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_settings_destroy(settings: *mut es_settings) {
    // SAFETY: the header's rules on pointers.
    unsafe { argument::destroy(settings) }
}
