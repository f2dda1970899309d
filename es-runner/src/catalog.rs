//! The designs and plants that a scenario can name.

use crate::error::{Error, Result};
use es_core::{Design, Plant, names};
use std::path::Path;
use std::sync::Arc;

type Maker = Arc<dyn Fn() -> Box<dyn Plant> + Send + Sync>;

/// The designs and plants that a scenario can name: the built-in ones, and any that are added.
#[derive(Clone)]
pub struct Catalog {
    designs: Vec<Arc<dyn Design>>,
    plants: Vec<(String, Maker)>,
}

impl Default for Catalog {
    fn default() -> Self {
        Self { designs: es_designs::all(), plants: Vec::new() }
    }
}

impl Catalog {
    /// The built-in designs and plants.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a design under its name, in place of any other with that name.
    #[must_use]
    pub fn design(mut self, design: impl Design + 'static) -> Self {
        self.designs.retain(|known| !names::same(known.name(), design.name()));
        self.designs.push(Arc::new(design));
        self
    }

    /// Adds a plant, which a scenario names as `Builtin(name: "…")`.
    ///
    /// `make` is called for each run, and whenever a fresh copy is to be examined. So a plant
    /// that drives equipment should touch it only in [`Plant::step`].
    #[must_use]
    pub fn plant<P: Plant + 'static>(
        mut self,
        name: &str,
        make: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self {
        self.plants.retain(|(known, _)| !names::same(known, name));
        self.plants.push((name.into(), Arc::new(move || Box::new(make()))));
        self
    }

    /// Every design.
    pub fn designs(&self) -> impl Iterator<Item = &Arc<dyn Design>> {
        self.designs.iter()
    }

    /// The design with this name, or from the library at this path from `folder`.
    pub fn find(&self, name: &str, folder: &Path) -> Result<Arc<dyn Design>> {
        if let Some(design) = self.designs().find(|design| names::same(design.name(), name)) {
            return Ok(design.clone());
        }
        let path = folder.join(name);
        let loaded = es_connect::design(&path);
        if loaded.is_ok() || name.contains(['/', '\\', '.']) || path.is_file() {
            return loaded.map_err(|error| Error::input(format!("`design`: {error}")));
        }
        let hint = names::hint(name, self.designs().map(|design| design.name()));
        Err(Error::input(format!("unknown design `{name:.60}`")).hint(hint))
    }

    /// Whether the caller added a plant with this name.
    pub(crate) fn has_plant(&self, name: &str) -> bool {
        self.plants.iter().any(|(known, _)| names::same(known, name))
    }

    /// A fresh copy of the plant that the caller added under `name`.
    pub(crate) fn make_plant(&self, name: &str) -> Option<Box<dyn Plant>> {
        self.plants.iter().find(|(known, _)| names::same(known, name)).map(|(_, make)| make())
    }
}
