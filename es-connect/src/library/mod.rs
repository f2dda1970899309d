//! `Library`: a shared library as the plant. Designs are loaded from libraries too.

mod design;
mod objective;
mod stateful;

pub use design::design;

use crate::field::{Field, Read};
use crate::system::shared::{Shared, find};
use crate::{Connector, OpenError, Setup, Stop};
use es_core::{Nature, Plant};
use objective::Objective;
use stateful::Stateful;
use std::path::Path;
use std::sync::OnceLock;

/// A library that exports any of these has state.
const STATEFUL: [&str; 3] = ["es_plant_abi", "es_plant_create", "es_plant_step"];

/// A scenario's `Library(…)`.
#[derive(Debug, serde::Serialize)]
pub struct Library {
    path: String,
    config: String,
    #[serde(skip)]
    has_state: OnceLock<bool>,
}

fn nature(has_state: bool) -> Nature {
    let mut nature = Nature::default();
    (nature.is_foreign, nature.may_be_real, nature.may_hang) = (true, true, true);
    nature.has_memory = has_state;
    nature
}

/// Loading a library would run its code, so this looks for its functions' names in the file. In
/// doubt it answers yes, which costs a static plant no more than a short step test.
fn seems_to_have_state(file: &Path) -> bool {
    let Ok(bytes) = std::fs::read(file) else { return true };
    let has = |name: &str| memchr::memmem::find(&bytes, format!("{name}\0").as_bytes()).is_some();
    STATEFUL.into_iter().any(has) || !has("es_objective")
}

impl Connector for Library {
    fn fields() -> &'static [&'static str] {
        &["path", "config"]
    }

    fn read<F: Field>(plant: &F) -> Result<Self, F::Error> {
        Ok(Self {
            path: plant.required("path", F::as_text)?,
            config: plant.optional("config", F::as_text)?.unwrap_or_default(),
            has_state: OnceLock::new(),
        })
    }

    fn check(&self, setup: &Setup) -> Result<Nature, OpenError> {
        let file = find(&setup.folder.join(&self.path))?;
        Ok(nature(*self.has_state.get_or_init(|| seems_to_have_state(&file))))
    }

    fn open(&self, setup: &Setup, _stop: &Stop) -> Result<Box<dyn Plant>, OpenError> {
        let library = Shared::plug_in(&setup.folder.join(&self.path))?;
        // SAFETY: the pointer is never called.
        let exports = |name| unsafe { library.optional::<unsafe extern "C" fn()>(name) }.is_some();
        if STATEFUL.into_iter().any(exports) {
            return Ok(Box::new(Stateful::new(&library, &self.config, setup)?));
        }
        if exports("es_objective") {
            return Ok(Box::new(Objective::new(&library, &self.config)?));
        }
        let hint = if exports("es_design_abi") {
            "it is a design, which goes in the `design` field"
        } else {
            "in C++, include es_plugin.h or declare the functions extern \"C\""
        };
        Err(OpenError::Invalid(format!(
            "{} exports neither the symbol `es_objective` nor `es_plant_abi`; {hint}",
            library.label
        )))
    }

    fn paths(&self) -> &[String] {
        std::slice::from_ref(&self.path)
    }
}
