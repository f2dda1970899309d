//! A scenario: a plant, a controller's settings, and how long to run them.
//!
//! A `draft` is the text with its overrides. `read` validates it, taking the controller's part
//! from `settings`. `open` makes its plant, and `header` matches it to a journal.

mod draft;
mod header;
mod open;
mod plant;
pub(crate) mod prior;
mod read;
mod settings;

pub use draft::Draft;
pub(crate) use draft::set_field;
pub(crate) use open::Placement;
pub(crate) use plant::{PlantForm, PlantSpec};

use crate::Catalog;
use crate::document::{Node, Value};
use crate::error::{Error, Result};
use es_core::analysis::{advise, advise_on_sensor};
use es_core::{Controller, Design, Nature, Objective, Optimum, Plant};
use es_core::{Rule, Settings, SettingsError};
use es_plants::{BuildError, Sensor, SensorSettings};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A scenario that has been validated as far as it can be without touching the plant.
///
/// `{}` prints it as a scenario file, with every override applied.
#[derive(Clone)]
pub struct Scenario {
    pub(crate) title: String,
    pub(crate) plant: PlantSpec,
    pub(crate) nature: Nature,
    pub(crate) names: Vec<String>,
    pub(crate) settings: Settings,
    /// The steps to take. On a resume, `settings` keeps the length that the run was first given.
    pub(crate) steps: u64,
    /// Whether `start` is `Current` and has yet to be read. The bounds' middle stands in for it.
    pub(crate) awaits_start: bool,
    pub(crate) design: Arc<dyn Design>,
    pub(crate) objective: Option<Objective>,
    pub(crate) prior: Arc<prior::Prior>,
    pub(crate) sensor: Option<SensorSettings>,
    pub(crate) catalog: Catalog,
    /// As written, with every override applied.
    pub(crate) document: Arc<Node>,
}

impl Scenario {
    /// Reads a scenario file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &Catalog::new())
    }

    /// Reads a scenario file that may name the caller's designs and plants.
    pub fn load_with(path: impl AsRef<Path>, catalog: &Catalog) -> Result<Self> {
        Draft::load(path)?.check(catalog)
    }

    /// Reads a scenario's text. Its paths start from the working folder.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with(text, &Catalog::new())
    }

    /// Reads a scenario's text that may name the caller's designs and plants.
    pub fn parse_with(text: &str, catalog: &Catalog) -> Result<Self> {
        Draft::parse("scenario", text)?.check(catalog)
    }

    /// Its `title`, or else its file's name.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The inputs' names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        self.names.len()
    }

    /// The controller's settings, with the defaults that depend on the plant filled in.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The number of measurements in a whole run.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The seconds from one measurement to the next.
    pub fn dt(&self) -> f64 {
        self.settings.dt.unwrap_or(1.0)
    }

    /// The design.
    pub fn design(&self) -> &Arc<dyn Design> {
        &self.design
    }

    /// What the plant is like.
    pub fn nature(&self) -> Nature {
        self.nature
    }

    /// The rule that will run, unless a journal began with another.
    pub fn rule(&self) -> Rule {
        self.settings.rule.unwrap_or_else(|| self.settings.default_rule(false))
    }

    /// A controller at the start of the run, which has learnt the `prior`.
    pub fn controller(&self) -> Result<Controller> {
        let mut controller = self.controller_with(self.design.clone())?;
        if !self.prior.samples.is_empty() {
            let added = controller.add_prior(&self.prior.samples);
            added.map_err(|error| self.error_at("prior", error.to_string()))?;
        }
        Ok(controller)
    }

    /// A controller for [`Controller::evaluate`], on measurements whose values have these names.
    pub fn scorer(&self, outputs: &[String]) -> Result<Controller> {
        let mut controller = self.blank_controller()?;
        controller.name_outputs(outputs).map_err(|error| self.settings_error(&error))?;
        Ok(controller)
    }

    /// A controller that will take no step. It has a built-in design, so it runs no foreign code.
    fn blank_controller(&self) -> Result<Controller> {
        self.controller_with(Arc::new(es_designs::Kepler))
    }

    fn controller_with(&self, design: Arc<dyn Design>) -> Result<Controller> {
        Controller::with_objective(&self.settings, design, self.objective.clone())
            .map_err(|error| self.settings_error(&error))
    }

    /// What is valid here but probably a mistake.
    pub fn warnings(&self) -> Vec<String> {
        let mut advice = advise(&self.settings, &*self.design);
        if let Some(sensor) = &self.sensor {
            advice.extend(advise_on_sensor(&self.settings, sensor.delay, sensor.lag));
        }
        let mut warnings: Vec<_> = advice.into_iter().map(|advice| advice.message).collect();
        let model = self.objective.is_none().then(|| self.model().ok().flatten()).flatten();
        let optimum = model.and_then(|plant| plant.optimum(0.0));
        if let Some(optimum) = optimum.filter(|optimum| optimum.goal != self.settings.goal) {
            warnings.push(format!("this plant is meant for `goal: {:?}`", optimum.goal));
        }
        warnings.extend(self.plant_warnings());
        warnings
    }

    /// `plant`'s optimum at time `t`, unless the scenario's goal, objective or limits may have
    /// moved it.
    pub fn optimum(&self, plant: &dyn Plant, t: f64) -> Option<Optimum> {
        let Settings { constraints, resolution, bounds, goal, .. } = &self.settings;
        let plain = constraints.is_empty() && resolution.is_none() && self.objective.is_none();
        let optimum = plain.then(|| plant.optimum(t))??;
        let allowed = match (bounds, &optimum.input) {
            (Some(bounds), Some(best)) => {
                bounds.iter().zip(best).all(|(b, x)| (b.0..=b.1).contains(x))
            }
            (bounds, _) => bounds.is_none(),
        };
        (allowed && optimum.goal == *goal).then_some(optimum)
    }

    /// The files that the scenario names, which no output should replace.
    pub fn files(&self) -> Vec<PathBuf> {
        let folder = self.document.place.folder();
        let design = self.document.get("design").and_then(|node| match &node.value {
            Value::Text(path) => Some(node.place.folder().join(path)),
            _ => None,
        });
        let plant = self.plant.paths().iter().map(|path| folder.join(path));
        plant.chain(design).map(es_connect::library_file).chain(self.prior.files.clone()).collect()
    }

    /// An error that points at `field` in the scenario's text.
    pub fn error_at(&self, field: &str, message: impl Into<String>) -> Error {
        self.document.nearest(&[field]).error(message)
    }

    pub(crate) fn sensor(&self) -> Result<Option<Sensor>> {
        let sensor =
            self.sensor.as_ref().map(|sensor| Sensor::new(sensor, self.dt(), self.settings.seed));
        sensor.transpose().map_err(|error| self.build_error("sensor", error))
    }

    /// Takes `present` as the start of `start: Current`.
    pub(crate) fn start_at(&mut self, present: &[f64]) {
        (self.settings.start, self.awaits_start) = (present.to_vec(), false);
    }

    pub(crate) fn settings_error(&self, error: &SettingsError) -> Error {
        let index = error.index.map(|i| i.to_string()).unwrap_or_default();
        let part = if error.problem.starts_with("needs an output") { "output" } else { "" };
        self.document.nearest(&[error.field, &index, part]).error(error.to_string())
    }

    /// Places an error from building the plant, the sensor or the objective, under `field`.
    fn build_error(&self, field: &str, error: BuildError) -> Error {
        let node = self.document.nearest(&[field]).nearest(&error.path);
        let place = error.span.map_or(node.place.clone(), |span| node.place_in_text(span));
        let path = [&[field.to_owned()], &error.path[..]].concat().join(".");
        let placed = Error::input(format!("`{path}`: {}", error.message)).at(&place);
        error.hint.into_iter().fold(placed, Error::hint)
    }
}

impl std::fmt::Display for Scenario {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{:#}", self.document)
    }
}

impl std::fmt::Debug for Scenario {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Scenario{}", self.document)
    }
}
