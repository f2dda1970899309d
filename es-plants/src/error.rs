//! What goes wrong in making or calling a plant.

use es_core::PlantError;
use std::ops::Range;

/// A plant or sensor that cannot be made as described.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct BuildError {
    /// The place under a scenario's `plant` or `sensor`, such as `["states", "0", "rate"]`.
    pub path: Vec<String>,
    /// The bytes at fault, if that place is a formula.
    pub span: Option<Range<usize>>,
    /// What is wrong.
    pub message: String,
    /// What to try.
    pub hint: Option<String>,
}

impl BuildError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { path: Vec::new(), span: None, message: message.into(), hint: None }
    }

    pub(crate) fn spanning(span: &Range<usize>, message: impl Into<String>) -> Self {
        Self { span: Some(span.clone()), ..Self::new(message) }
    }

    pub(crate) fn at(self, path: &[&str]) -> Self {
        Self { path: path.iter().map(|&part| part.into()).collect(), ..self }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

/// A user's text in backticks, cut short enough for a message.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).collect();
    let more = if shown.len() < text.len() { "…" } else { "" };
    format!("`{}{more}`", shown.replace(char::is_control, "\u{fffd}"))
}

/// "1 input", "2 inputs".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Refuses an input of the wrong length.
#[inline(always)]
pub(crate) fn check_inputs(given: usize, taken: usize) -> Result<(), PlantError> {
    #[cold]
    fn message(given: usize, taken: usize) -> String {
        format!("the plant takes {}, but was given {given}", counted(taken, "input"))
    }
    if given == taken { Ok(()) } else { Err(PlantError::Failed(message(given, taken))) }
}

/// Refuses a time for which no input can be held.
pub(crate) fn check_hold(dt: f64) -> Result<(), PlantError> {
    if dt > 0.0 && dt.is_finite() {
        return Ok(());
    }
    Err(PlantError::Failed(format!("`dt` must be a positive number, not {dt:?}")))
}

/// Refuses to advance a state under an input that is no number.
pub(crate) fn check_finite(input: &[f64]) -> Result<(), PlantError> {
    match input.iter().position(|x| !x.is_finite()) {
        None => Ok(()),
        Some(i) => Err(PlantError::Failed(format!("input {} is {}", i + 1, input[i]))),
    }
}
