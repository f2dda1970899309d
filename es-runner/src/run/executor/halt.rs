//! The ways in which a run can end early.

use crate::error::Error;
use crate::run::Status;
use crate::scenario::Scenario;
use es_core::PlantError;

/// Why the loop left early.
pub(super) enum Halt {
    Ended(Status, Option<String>),
    /// The fault is not the run's: an output failed, or a journal does not fit.
    Error(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl Halt {
    /// With the remedies that fit `scenario`.
    pub(super) fn diverged(scenario: &Scenario, steps: u64) -> Self {
        let settings = &scenario.settings;
        let mut remedies = vec!["check `goal`, and that the cost has an optimum", "set `bounds`"];
        if settings.gain.is_some() {
            remedies.insert(
                0,
                "lower `gain` or raise `omega`, or remove both to let the rule scale itself",
            );
        }
        if settings.washout == Some(0.0) {
            remedies.insert(
                1,
                "remove `washout: 0`, since an offset in the cost acts like a high gain",
            );
        }
        if scenario.sensor.as_ref().is_some_and(|sensor| sensor.delay > 0.0)
            && settings.demodulation_delay.is_none()
        {
            remedies.insert(0, "set `demodulation_delay` to the sensor's delay");
        }
        let message =
            format!("the estimate diverged at step {}. Try: {}", steps, remedies.join("; "));
        Self::Ended(Status::Diverged, Some(message))
    }

    pub(super) fn failed(message: String) -> Self {
        Self::Ended(Status::PlantFailed, Some(message))
    }
}

impl From<PlantError> for Halt {
    #[cold]
    fn from(error: PlantError) -> Self {
        match error {
            PlantError::Interrupted => Self::Ended(Status::Interrupted, None),
            error => Self::failed(error.to_string()),
        }
    }
}

pub(super) type Flow<T = ()> = std::result::Result<T, Halt>;
