//! A library that exports one function of the inputs.

use crate::OpenError;
use crate::system::shared::{Shared, foreign_text};
use es_core::{Nature, Plant, PlantError};
use es_plugin::abi;

pub(super) struct Objective {
    label: String,
    evaluate: abi::Objective,
    error: Option<abi::ObjectiveError>,
    names: [String; 1],
    cost: [f64; 1],
}

impl Objective {
    pub(super) fn new(library: &Shared, config: &str) -> Result<Self, OpenError> {
        let label = library.label.clone();
        if !config.is_empty() {
            return Err(OpenError::Invalid(format!(
                "`config` has no effect: {label} exports `es_objective`, which takes none"
            )));
        }
        // SAFETY: these are the header's types for these names.
        let (evaluate, error) =
            unsafe { (library.required("es_objective")?, library.optional("es_objective_error")) };
        Ok(Self { label, evaluate, error, names: ["cost".into()], cost: [f64::NAN] })
    }
}

impl Plant for Objective {
    fn outputs(&self) -> &[String] {
        &self.names
    }

    fn step(&mut self, _t: f64, _dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        // SAFETY: the length goes with the array, and the library is never unloaded.
        self.cost = [unsafe { (self.evaluate)(input.as_ptr(), input.len()) }];
        if self.cost[0].is_nan()
            // SAFETY: the header has it return null or a C string.
            && let Some(reason) = self.error.and_then(|error| unsafe { foreign_text(error()) })
        {
            return Err(PlantError::Failed(format!("{} failed: {reason}", self.label)));
        }
        Ok(&self.cost)
    }

    fn nature(&self) -> Nature {
        super::nature(false)
    }

    fn is_static(&self) -> bool {
        true
    }

    fn steady_cost(&mut self, t: f64, input: &[f64]) -> Option<f64> {
        self.step(t, 0.0, input).ok().map(|outputs| outputs[0]).filter(|cost| cost.is_finite())
    }
}
