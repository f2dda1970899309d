//! From a scenario to its plant.

use super::{PlantForm, Scenario};
use crate::error::{Error, Result};
use es_connect::Stop;
use es_connect::{OpenError, Setup, Threaded};
use es_core::{Nature, Plant, PlantError, Settings};
use es_plants::{BuildError, Formula, Linear, Ode, State};

/// Which thread a plant runs on. The results are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Placement {
    /// The caller's: fastest, but a plant that hangs cannot be left.
    Inline,
    /// Its own, in lock-step.
    Threaded,
    /// Its own if it may hang.
    #[default]
    Automatic,
}

impl Scenario {
    /// A fresh copy of the plant, if it is a model and so free to evaluate.
    pub fn model(&self) -> Result<Option<Box<dyn Plant>>> {
        if self.nature.is_foreign || self.nature.may_be_real {
            return Ok(None);
        }
        self.build()
    }

    /// A fresh copy of the plant, if it has no memory and may be measured anywhere. Unlike a
    /// [`model`](Self::model), it may be a shared library.
    pub fn static_plant(&self) -> Result<Option<Box<dyn Plant>>> {
        // No plant is started that could not be static.
        if self.nature.has_memory || self.nature.stays_put {
            return Ok(None);
        }
        Ok(Some(self.open_plant(&Stop::default())?).filter(|plant| plant.is_static()))
    }

    /// Whether the plant is one that the caller added to the catalog.
    pub(crate) fn has_callers_plant(&self) -> bool {
        matches!(&self.plant.form, PlantForm::Builtin { name, .. } if self.catalog.has_plant(name))
    }

    /// A fresh copy of a plant that needs no connector.
    fn build(&self) -> Result<Option<Box<dyn Plant>>> {
        let names = &self.names;
        let plant = match &self.plant.form {
            PlantForm::Outside(_) => return Ok(None),
            PlantForm::Builtin { name, params } => match self.catalog.make_plant(name) {
                Some(plant) if params.is_empty() => Ok(plant),
                Some(_) => Err(BuildError::new(format!("`{name}` takes no `params`"))),
                None => es_plants::builtin(name, params, names.len()),
            },
            PlantForm::Formula { cost, outputs } => {
                self.with_cost(cost, |cost| Formula::new(names, cost, outputs))
            }
            PlantForm::Ode { states, cost, outputs } => {
                let states: Vec<_> = states
                    .iter()
                    .map(|(name, start, rate)| State::new(name, *start, rate))
                    .collect();
                self.with_cost(cost, |cost| Ode::new(names, &states, cost, outputs))
            }
            PlantForm::Linear { a, b, cost, outputs } => {
                self.with_cost(cost, |cost| Linear::new(names, a, b, cost, outputs))
            }
        };
        plant.map(Some).map_err(|error| self.build_error("plant", error))
    }

    fn with_cost<P: Plant + 'static>(
        &self,
        cost: &Option<String>,
        build: impl FnOnce(&str) -> std::result::Result<P, BuildError>,
    ) -> std::result::Result<Box<dyn Plant>, BuildError> {
        match cost {
            Some(cost) => Ok(Box::new(build(cost)?)),
            None if self.objective.is_none() => {
                Err(BuildError::new("`cost` is required, unless the scenario has an `objective`"))
            }
            None => match build("0")? {
                model if model.outputs().len() > 1 => Ok(Box::new(WithoutCost(model))),
                _ => Err(BuildError::new("with no `cost`, it needs `outputs` for the `objective`")),
            },
        }
    }

    /// A fresh copy of the plant, of any form, on the caller's thread. A machine is connected to
    /// and read, and nothing is written yet.
    pub(crate) fn open_plant(&self, stop: &Stop) -> Result<Box<dyn Plant>> {
        let plant = match self.plant.connector() {
            Some(connector) => {
                connector.open(&self.setup(), stop).map_err(|error| self.open_error(error))?
            }
            None => self.build()?.expect("a plant with no connector is a model"),
        };
        self.check_outputs(plant.outputs())?;
        Ok(plant)
    }

    /// Moves `plant` to its own thread, if `placement` says so.
    pub(crate) fn place(
        &self,
        plant: Box<dyn Plant>,
        placement: Placement,
        stop: &Stop,
    ) -> Result<Box<dyn Plant>> {
        let nature = plant.nature();
        if placement == Placement::Inline || (placement == Placement::Automatic && !nature.may_hang)
        {
            return Ok(plant);
        }
        // Programs and machines time themselves out, and can then say why.
        let timed = nature.may_hang || !nature.is_foreign;
        match Threaded::spawn(plant, timed.then_some(self.plant.timeout), stop) {
            Ok(plant) => Ok(Box::new(plant)),
            Err(error) => Err(Error::Plant(format!("cannot start the plant's thread: {error}"))),
        }
    }

    /// Finds what can be found wrong with the plant without running anyone else's code, and says
    /// what it is like.
    pub(super) fn check_plant(&self) -> Result<Nature> {
        let Some(connector) = self.plant.connector() else {
            let mut nature = self.open_plant(&Stop::default())?.nature();
            nature.may_be_real &= self.has_callers_plant();
            return Ok(nature);
        };
        let nature = connector.check(&self.setup()).map_err(|error| self.open_error(error))?;
        self.check_outputs(&connector.outputs())?;
        Ok(nature)
    }

    /// What is valid about the plant but probably a mistake.
    pub(crate) fn plant_warnings(&self) -> Vec<String> {
        self.plant.connector().map_or(Vec::new(), |connector| connector.warnings(&self.setup()))
    }

    /// Reads every channel of a machine, as a table with its header. It writes nothing.
    pub fn channels(&self) -> Result<Vec<Vec<String>>> {
        let table = match self.plant.connector().filter(|connector| connector.is_machine()) {
            Some(machine) => machine.channels(&self.setup(), &Stop::default()),
            None => Err(OpenError::Invalid(
                "only a machine (`Epics` or `Modbus`) has channels to connect to".into(),
            )),
        };
        table.map_err(|error| self.open_error(error))
    }

    /// Refuses a limit or an objective on an output that the plant lacks.
    fn check_outputs(&self, outputs: &[String]) -> Result<()> {
        let named = self.reads_outputs() && !outputs.is_empty();
        if named { self.scorer(outputs).map(drop) } else { Ok(()) }
    }

    /// Whether anything but the plant's own cost is read.
    fn reads_outputs(&self) -> bool {
        let Settings { constraints, trips, only_while, .. } = &self.settings;
        let guarded = trips.iter().chain(only_while).map(|limit| &limit.output);
        let mut limited = constraints.iter().map(|limit| &limit.output).chain(guarded);
        self.objective.is_some() || limited.any(|output| output != "cost")
    }

    fn setup(&self) -> Setup<'_> {
        Setup {
            names: &self.names,
            settings: &self.settings,
            steps: self.steps,
            folder: self.document.place.folder(),
            timeout: self.plant.timeout,
            objective: self.objective.as_ref(),
            reads_outputs: self.reads_outputs(),
        }
    }

    fn open_error(&self, error: OpenError) -> Error {
        match error {
            OpenError::Invalid(message) => {
                self.document.nearest(&["plant"]).error(format!("`plant`: {message}"))
            }
            OpenError::Unsuitable { path, message } => self.document.nearest(&path).error(message),
            OpenError::Formula(error) => self.build_error("plant", error),
            error => Error::Plant(error.to_string()),
        }
    }
}

/// A model whose cost is only a stand-in, since the objective makes the real one.
struct WithoutCost<P>(P);

impl<P: Plant> Plant for WithoutCost<P> {
    fn outputs(&self) -> &[String] {
        &self.0.outputs()[1..]
    }

    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> std::result::Result<&[f64], PlantError> {
        Ok(&self.0.step(t, dt, input)?[1..])
    }

    fn nature(&self) -> Nature {
        self.0.nature()
    }

    fn is_static(&self) -> bool {
        self.0.is_static()
    }
}
