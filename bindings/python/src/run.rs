//! A controller with its inputs' names and the record that its verdict rests on.

use crate::convert::invalid;
use crate::{DivergedError, MissingMeasurementsError, TrippedError};
use es_core::verdict::{Ending, Record, Verdict};
use es_core::{Controller, Design, Objective, Settings, Status, names};
use pyo3::PyResult;
use std::{collections::HashSet, sync::Arc};

pub struct Run {
    pub controller: Controller,
    pub names: Vec<String>,
    pub record: Record,
}

impl Run {
    pub fn new(controller: Controller, names: Option<Vec<String>>) -> PyResult<Self> {
        let names = input_names(names, controller.estimate().len())?;
        let settings = controller.settings();
        let mut record = Record::new(settings, settings.steps.unwrap_or(0));
        record.name_inputs(&names);
        record.name_outputs(controller.outputs());
        Ok(Self { controller, names, record })
    }

    /// The controller, unless it has diverged.
    pub fn sound(&self) -> PyResult<&Controller> {
        if self.controller.diverged() {
            let (steps, advice) = (self.controller.steps(), self.verdict().advice.join(" "));
            let (first, rest) = advice.split_at_checked(1).unwrap_or_default();
            let first = first.to_lowercase();
            let message = format!("the estimate diverged after {steps} steps: {first}{rest}");
            return Err(DivergedError::new_err(message));
        }
        Ok(&self.controller)
    }

    /// Takes the outputs measured at `applied`, or else at the input that was asked for.
    pub fn tell(&mut self, applied: Option<&[f64]>, outputs: &[f64]) -> PyResult<()> {
        self.sound()?;
        if let Some(input) = applied {
            // Refused before the record has seen the step.
            let finite = input.iter().all(|x| x.is_finite());
            if input.len() != self.names.len() || !finite {
                return Err(invalid(format!("`at` must be {} finite numbers", self.names.len())));
            }
        }
        self.record.observe(&self.controller, outputs);
        let controller = &mut self.controller;
        match applied {
            Some(input) => controller.tell_at(input, outputs).map_err(invalid)?,
            None => controller.tell_outputs(outputs),
        }
        if let Some(trip) = controller.trip() {
            let what = trip.describe(&controller.settings().trips);
            return Err(TrippedError::new_err(format!("{what}: apply the inputs of `way_out()`")));
        }
        if controller.status() == Status::TooManyMissing {
            return Err(MissingMeasurementsError::new_err(format!(
                "{} measurements in a row were missing, and `max_skips` is {}",
                controller.missing_in_a_row(),
                controller.settings().max_skips.unwrap_or(Settings::DEFAULT_MAX_SKIPS)
            )));
        }
        Ok(())
    }

    /// The verdict if the run ended now.
    pub fn verdict(&self) -> Verdict {
        let ending = match self.controller.status() {
            Status::TooManyMissing => Ending::Failed("too many measurements in a row were missing"),
            _ => Ending::Finished,
        };
        self.record.judge(&self.controller, ending, None)
    }
}

/// The names given, if they can serve `n` inputs, or else x1, x2 and so on.
pub fn input_names(given: Option<Vec<String>>, n: usize) -> PyResult<Vec<String>> {
    let names = given.unwrap_or_else(|| (1..=n).map(|i| format!("x{i}")).collect());
    if names.len() != n {
        let found = names.len();
        return Err(invalid(format!(
            "`names` needs one entry an input: it has {found}, and `start` has {n}"
        )));
    }
    let mut seen = HashSet::new();
    if let Some(name) = names.iter().find(|name| !seen.insert(*name)) {
        return Err(invalid(format!("`names` has `{name}` twice")));
    }
    Ok(names)
}

pub fn objective(text: &str, inputs: &[String]) -> PyResult<Objective> {
    let objective = es_formula::objective(text, inputs)
        .map_err(|error| invalid(format!("`objective`: {error}")))?;
    Ok(objective.with_text(text))
}

pub fn design(name: &str) -> PyResult<Arc<dyn Design>> {
    es_designs::find(name).ok_or_else(|| {
        let all = es_designs::all();
        let hint = names::hint(name, all.iter().map(|design| design.name()));
        invalid(format!("there is no design `{name}`: {hint}"))
    })
}
