//! The ways in which a run can end early.

use super::Status;
use es_core::{Controller, PlantError};

/// Why the loop left early.
pub(super) struct Halt {
    pub(super) status: Status,
    pub(super) message: Option<String>,
}

pub(super) type Flow<T = ()> = Result<T, Halt>;

impl Halt {
    pub(super) fn new(status: Status, message: String) -> Self {
        Self { status, message: Some(message) }
    }

    /// For a controller that is no longer running. `reason` is the plant's for the last miss.
    #[cold]
    pub(super) fn of(controller: &Controller, reason: Option<&str>) -> Self {
        let (steps, settings) = (controller.steps(), controller.settings());
        if let Some(trip) = controller.trip() {
            let message = format!("tripped at step {steps}: {}", trip.describe(&settings.trips));
            Self::new(Status::Tripped, message)
        } else if controller.diverged() {
            Self::new(Status::Diverged, format!("the estimate diverged at step {steps}"))
        } else {
            let message = format!(
                "{} measurements in a row were missing (`max_skips` is {}): {}",
                controller.missing_in_a_row(),
                settings.max_skips.unwrap_or(es_core::Settings::DEFAULT_MAX_SKIPS),
                reason.unwrap_or("the cost, or an output with limits, was not a finite number")
            );
            Self::new(Status::PlantFailed, message)
        }
    }
}

impl From<PlantError> for Halt {
    #[cold]
    fn from(error: PlantError) -> Self {
        match error {
            PlantError::Interrupted => Self { status: Status::Interrupted, message: None },
            error => Self::new(Status::PlantFailed, error.to_string()),
        }
    }
}
