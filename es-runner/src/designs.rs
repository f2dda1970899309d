//! The designs that a program knows.

use crate::error::{Error, Result};
use es_core::{Design, names};
use std::path::Path;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Designs(Vec<Arc<dyn Design>>);

impl Default for Designs {
    fn default() -> Self {
        Self(es_designs::all())
    }
}

impl Designs {
    /// Adds a design, in place of any with the same name.
    pub(crate) fn register(&mut self, design: Arc<dyn Design>) {
        self.0.retain(|known| !names::same(known.name(), design.name()));
        self.0.push(design);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Arc<dyn Design>> {
        self.0.iter()
    }

    /// The design with this name, or from the library at this path from `folder`.
    pub(crate) fn find(&self, name: &str, folder: &Path) -> Result<Arc<dyn Design>> {
        if let Some(design) = self.iter().find(|design| names::same(design.name(), name)) {
            return Ok(design.clone());
        }
        let path = folder.join(name);
        let loaded = es_connect::design(&path);
        if loaded.is_ok() || name.contains(['/', '\\', '.']) || path.is_file() {
            return loaded.map_err(|error| Error::input(format!("`design`: {error}")));
        }
        let hint = names::hint(name, self.iter().map(|design| design.name()));
        Err(Error::input(format!("unknown design `{name:.60}`")).hint(hint))
    }
}
