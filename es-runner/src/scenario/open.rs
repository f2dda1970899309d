//! From a scenario to its plant.

use super::{PlantForm, Scenario};
use crate::Stop;
use crate::error::{Error, Result};
use crate::run::Penalty;
use es_connect::{OpenError, Threaded, fmu};
use es_core::Plant;
use es_plants::{BuildError, Formula, Linear, Ode, State};

/// Which thread a plant runs on. The results are the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Placement {
    /// The caller's: fastest, but a plant that hangs cannot be left.
    Inline,
    /// Its own, in lock-step.
    Threaded,
    /// Its own if it is dynamic or outside.
    Automatic,
}

impl Scenario {
    /// A fresh copy of the plant, if it is one of our own models and so free to evaluate.
    pub(crate) fn model(&self) -> Result<Option<Box<dyn Plant>>> {
        fn boxed(
            plant: std::result::Result<impl Plant + 'static, BuildError>,
        ) -> std::result::Result<Box<dyn Plant>, BuildError> {
            Ok(Box::new(plant?))
        }
        let names = &self.names;
        let plant = match &self.plant.form {
            PlantForm::Builtin { name, params } => es_plants::builtin(name, params, names.len()),
            PlantForm::Formula { cost, outputs } => boxed(Formula::new(names, cost, outputs)),
            PlantForm::Ode { states, cost, outputs } => {
                let states: Vec<_> = states
                    .iter()
                    .map(|(name, start, rate)| State::new(name, *start, rate))
                    .collect();
                boxed(Ode::new(names, &states, cost, outputs))
            }
            PlantForm::Linear { a, b, cost, outputs } => {
                boxed(Linear::new(names, a, b, cost, outputs))
            }
            _ => return Ok(None),
        };
        plant.map(Some).map_err(|error| self.build_error("plant", error))
    }

    /// A fresh copy of the plant, of any form, on the caller's thread.
    pub(crate) fn open_plant(&self, stop: &Stop) -> Result<Box<dyn Plant>> {
        let (folder, timeout) = (self.document.place.folder(), self.plant.timeout);
        let opened = match &self.plant.form {
            PlantForm::Library { path, config } => {
                es_connect::library(&folder.join(path), config, self.inputs())
            }
            PlantForm::Process { command } => es_connect::process(command, folder, timeout, stop),
            PlantForm::Command { command } => {
                es_connect::command(command, &self.names, folder, timeout, stop)
            }
            _ => match self.fmu_spec() {
                Some(spec) => fmu::open(&spec, &self.names),
                None => Ok(self.model()?.expect("every other form is a model")),
            },
        };
        let plant = opened.map_err(|error| self.open_error(error))?;
        self.check_constraints(&*plant)?;
        Ok(plant)
    }

    /// Moves `plant` to its own thread, if `placement` says so.
    pub(crate) fn place(
        &self,
        plant: Box<dyn Plant>,
        placement: Placement,
        stop: &Stop,
    ) -> Result<Box<dyn Plant>> {
        let form = &self.plant.form;
        if placement == Placement::Inline
            || (placement == Placement::Automatic && plant.is_static() && !form.is_outside())
        {
            return Ok(plant);
        }
        // Child processes time themselves out, so that they can be reaped.
        let timed = !matches!(form, PlantForm::Process { .. } | PlantForm::Command { .. });
        match Threaded::spawn(plant, timed.then_some(self.plant.timeout), stop) {
            Ok(plant) => Ok(Box::new(plant)),
            Err(error) => Err(Error::Plant(format!("cannot start the plant's thread: {error}"))),
        }
    }

    /// Finds what can be found wrong with the plant without running anyone else's code.
    pub(super) fn check_plant(&self) -> Result<()> {
        match (&self.plant.form, self.fmu_spec()) {
            (_, Some(spec)) => {
                fmu::check(&spec, &self.names).map_err(|error| self.open_error(error))
            }
            (PlantForm::Library { path, .. }, _) => {
                let found = es_connect::find_library(&self.document.place.folder().join(path));
                found.map(drop).map_err(|error| self.open_error(error))
            }
            (PlantForm::Process { .. }, _) => Ok(()),
            _ => self.open_plant(&Stop::default()).map(drop),
        }
    }

    fn check_constraints(&self, plant: &dyn Plant) -> Result<()> {
        if plant.outputs().is_empty() {
            return Ok(());
        }
        Penalty::new(self, plant.outputs()).map(drop).map_err(|unknown| {
            let node =
                self.document.nearest(&["constraints", &unknown.index.to_string(), "output"]);
            node.error(unknown.to_string())
        })
    }

    fn fmu_spec(&self) -> Option<fmu::Spec> {
        let PlantForm::Fmu { path, inputs, outputs, cost, params } = &self.plant.form else {
            return None;
        };
        Some(fmu::Spec {
            path: self.document.place.folder().join(path),
            inputs: inputs.clone(),
            outputs: outputs.clone(),
            cost: cost.clone(),
            params: params.clone(),
        })
    }

    fn open_error(&self, error: OpenError) -> Error {
        match error {
            OpenError::Invalid(message) => {
                self.document.nearest(&["plant"]).error(format!("`plant`: {message}"))
            }
            OpenError::Failed(message) => Error::Plant(message),
            OpenError::Formula(error) => self.build_error("plant", error),
        }
    }
}
