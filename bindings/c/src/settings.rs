//! Settings by name, so that a new one breaks no caller.

use crate::argument;
use crate::error::{Error, Result, es_status, handle, status};
use es_core::{Design, Goal, PerInput, Settings, names};
use std::{ffi::c_char, sync::Arc};

/// A seeker's settings. They are set by the names of a scenario's fields:
///
/// - text: `design`, `goal` ("minimize" or "maximize")
/// - a whole number: `steps`, `seed`
/// - a number: `dt`, `omega`, `washout`, `lowpass`, `demodulation_delay`
/// - one number an input: `start` (required), `frequencies`, `phases`
/// - a number, or one an input: `amplitude`, `gain`, `final_amplitude`, `min_amplitude`,
///   `max_amplitude`
/// - two numbers an input, low and then high: `bounds`
///
/// A setter checks the name and the kind of value. `es_seeker_create` checks the values.
pub struct es_settings {
    pub(crate) settings: Settings,
    pub(crate) design: Arc<dyn Design>,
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
];

impl es_settings {
    fn set(&mut self, name: &str, value: Value) -> Result<()> {
        if name == "design" {
            let Value::Text(text) = value else {
                return Err(Error::Mistyped { name: "design", wanted: "text" });
            };
            self.design = design(text)?;
            return Ok(());
        }
        let Some(&(name, set)) = SETTERS.iter().find(|(known, _)| *known == name) else {
            let known = SETTERS.iter().map(|(known, _)| *known).chain(["design"]);
            return Err(Error::unknown("setting", name, known));
        };
        set(&mut self.settings, value).map_err(|wanted| Error::Mistyped { name, wanted })
    }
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
    handle(|| {
        Ok(es_settings { settings: Settings::default(), design: design(es_designs::DEFAULT)? })
    })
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
