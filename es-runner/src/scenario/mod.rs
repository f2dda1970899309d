//! A scenario: a plant, a controller's settings, and how long to run them.

mod open;
mod plant;
mod read;

pub(crate) use open::Placement;
pub(crate) use plant::{PlantForm, PlantSpec};

use crate::designs::Designs;
use crate::document::{Node, Place, Value};
use crate::error::{Error, Result};
use es_core::{Constraint, Controller, Design, Optimum, Plant, Settings, SettingsError};
use es_plants::{BuildError, Sensor, SensorSettings};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A scenario that has been validated as far as it can be without touching the plant.
#[derive(Clone)]
pub(crate) struct Scenario {
    /// Its `title`, or else its file's name.
    pub(crate) title: String,
    pub(crate) plant: PlantSpec,
    pub(crate) names: Vec<String>,
    /// With `dt` and `steps` set.
    pub(crate) settings: Settings,
    pub(crate) steps: u64,
    pub(crate) design: Arc<dyn Design>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) sensor: Option<SensorSettings>,
    pub(crate) max_skips: u64,
    /// As written, with every override applied. `{:#}` prints it as a scenario file.
    pub(crate) document: Arc<Node>,
}

impl Scenario {
    /// Reads a file, and applies `--set`'s `field=value` texts.
    pub(crate) fn load(path: &Path, overrides: &[String], designs: &Designs) -> Result<Self> {
        Self::with_overrides(Node::read(path)?, overrides, designs)
    }

    pub(crate) fn with_overrides(
        mut document: Node,
        overrides: &[String],
        designs: &Designs,
    ) -> Result<Self> {
        for text in overrides {
            let Some((path, value)) =
                text.split_once('=').filter(|(_, value)| !value.trim().is_empty())
            else {
                return Err(Error::input(format!("--set needs field=value, not `{text}`")));
            };
            let (path, folder) = (path.trim(), document.place.folder());
            let place = Node::argument("--set", path, folder)?.place;
            let value = Node::argument(&format!("--set {path}"), value, folder)?;
            set_field(&mut document, path, &place, value)?;
        }
        Self::new(document, designs)
    }

    pub(crate) fn inputs(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn dt(&self) -> f64 {
        self.settings.dt.unwrap_or(1.0)
    }

    pub(crate) fn controller(&self) -> Result<Controller> {
        Controller::new(&self.settings, self.design.clone())
            .map_err(|error| self.settings_error(&error))
    }

    pub(crate) fn sensor(&self) -> Result<Option<Sensor>> {
        let sensor =
            self.sensor.as_ref().map(|sensor| Sensor::new(sensor, self.dt(), self.settings.seed));
        sensor.transpose().map_err(|error| self.build_error("sensor", error))
    }

    /// What is valid here but probably a mistake.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let advice = es_core::analysis::advise(&self.settings, &*self.design);
        let mut warnings: Vec<_> = advice.into_iter().map(|advice| advice.message).collect();
        let optimum = self.model().ok().flatten().and_then(|plant| plant.optimum(0.0));
        if let Some(optimum) = optimum.filter(|optimum| optimum.goal != self.settings.goal) {
            warnings.push(format!("this plant is meant for `goal: {:?}`", optimum.goal));
        }
        warnings
    }

    /// `plant`'s optimum at time `t`, unless the goal, constraints or bounds may have moved it.
    pub(crate) fn optimum(&self, plant: &dyn Plant, t: f64) -> Option<Optimum> {
        let optimum = self.constraints.is_empty().then(|| plant.optimum(t))??;
        let allowed = match (&self.settings.bounds, &optimum.input) {
            (Some(bounds), Some(best)) => {
                bounds.iter().zip(best).all(|(b, x)| (b.0..=b.1).contains(x))
            }
            (bounds, _) => bounds.is_none(),
        };
        (allowed && optimum.goal == self.settings.goal).then_some(optimum)
    }

    /// The files that the scenario names, which no output may replace.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let folder = self.document.place.folder();
        let design = self.document.get("design").and_then(|node| match &node.value {
            Value::Text(path) => Some(node.place.folder().join(path)),
            _ => None,
        });
        let plant = self.plant.form.paths().iter().map(|path| folder.join(path));
        plant.chain(design).map(es_connect::library_file).collect()
    }

    pub(crate) fn settings_error(&self, error: &SettingsError) -> Error {
        let index = error.index.map(|i| i.to_string()).unwrap_or_default();
        self.document.nearest(&[error.field, &index]).error(error.to_string())
    }

    /// Places an error from building the plant or the sensor, which is under `field`.
    fn build_error(&self, field: &str, error: BuildError) -> Error {
        let node = self.document.nearest(&[field]).nearest(&error.path);
        let place = error.span.map_or(node.place.clone(), |span| node.place_in_text(span));
        let path = [&[field.to_owned()], &error.path[..]].concat().join(".");
        let placed = Error::input(format!("`{path}`: {}", error.message)).at(&place);
        match error.hint {
            Some(hint) => placed.hint(hint),
            None => placed,
        }
    }
}

/// Overrides one field of a scenario's document. `steps` and `duration` replace each other.
pub(crate) fn set_field(document: &mut Node, path: &str, place: &Place, value: Node) -> Result<()> {
    if let (Value::Record { fields, .. }, "steps" | "duration", false) =
        (&mut document.value, path, value.is_none())
    {
        fields.retain(|field| field.name != "steps" && field.name != "duration");
    }
    document.set(path, place, value)
}
