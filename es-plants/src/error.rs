//! What goes wrong in calling a plant.

use es_core::PlantError;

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
