//! A controller with the scenario's fields that it does not itself know, and their saved form.

use crate::convert::invalid;
use crate::{DivergedError, MissingMeasurementsError};
use es_core::{Constraint, Controller, Design, RestoreError, Saved, names};
use pyo3::PyResult;
use serde::{Deserialize, Serialize};
use std::{collections::HashSet, sync::Arc};

const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
pub struct Extras {
    pub names: Option<Vec<String>>,
    pub constraints: Vec<Constraint>,
    pub max_skips: u64,
    skips_in_a_row: u64,
}

impl Default for Extras {
    fn default() -> Self {
        Self { names: None, constraints: Vec::new(), max_skips: 100, skips_in_a_row: 0 }
    }
}

pub struct Run {
    pub controller: Controller,
    pub extras: Extras,
}

/// Saved as CBOR and then its CRC-32. The controller keeps its own format and version.
#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    controller: ciborium::Value,
    extras: Extras,
}

impl Run {
    pub fn new(controller: Controller, extras: Extras) -> PyResult<Self> {
        extras.constraints.iter().try_for_each(Constraint::validate).map_err(invalid)?;
        if let Some(names) = &extras.names {
            let (found, n) = (names.len(), controller.estimate().len());
            if found != n {
                return Err(invalid(format!(
                    "`names` needs one entry an input: it has {found}, and `start` has {n}"
                )));
            }
            let mut seen = HashSet::new();
            if let Some(name) = names.iter().find(|name| !seen.insert(*name)) {
                return Err(invalid(format!("`names` has `{name}` twice")));
            }
        }
        Ok(Self { controller, extras })
    }

    /// The controller, unless it has diverged.
    pub fn sound(&self) -> PyResult<&Controller> {
        if self.controller.diverged() {
            let cure = match self.controller.settings().gain {
                Some(_) => "lower `gain`, or set `bounds`",
                None => "set `bounds`, and check `goal`",
            };
            let steps = self.controller.steps();
            return Err(DivergedError::new_err(format!(
                "the estimate diverged after {steps} steps: {cure}"
            )));
        }
        Ok(&self.controller)
    }

    pub fn tell(&mut self, cost: f64) -> PyResult<()> {
        self.sound()?;
        self.controller.tell(cost);
        let Extras { skips_in_a_row: skips, max_skips, .. } = &mut self.extras;
        *skips = if cost.is_finite() { 0 } else { skips.saturating_add(1) };
        if skips > max_skips {
            return Err(MissingMeasurementsError::new_err(format!(
                "{skips} measurements in a row were missing, and `max_skips` is {max_skips}"
            )));
        }
        Ok(())
    }

    pub fn save(&self) -> Vec<u8> {
        let controller = self.controller.save().to_bytes().into();
        let stored = Stored { version: FORMAT_VERSION, controller, extras: self.extras.clone() };
        let mut bytes = Vec::new();
        ciborium::into_writer(&stored, &mut bytes).expect("writing to a vector cannot fail");
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    pub fn restore(bytes: &[u8]) -> PyResult<Self> {
        // The version alone first, since another version's other fields may not parse.
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        let damaged =
            || invalid(RestoreError::Damaged("it is not what `Seeker.save` wrote".into()));
        let (bytes, _) = bytes
            .split_last_chunk()
            .filter(|(body, sum)| crc32fast::hash(body).to_le_bytes() == **sum)
            .ok_or_else(damaged)?;
        let Header { version } = ciborium::from_reader(bytes).map_err(|_| damaged())?;
        if version != FORMAT_VERSION {
            return Err(invalid(RestoreError::Version(version)));
        }
        let stored: Stored = ciborium::from_reader(bytes).map_err(|_| damaged())?;
        let saved = stored.controller.as_bytes().ok_or_else(damaged)?;
        let saved = Saved::from_bytes(saved).map_err(invalid)?;
        let controller = Controller::restore(&saved, design(saved.design())?).map_err(invalid)?;
        Self::new(controller, stored.extras)
    }
}

pub fn design(name: &str) -> PyResult<Arc<dyn Design>> {
    es_designs::find(name).ok_or_else(|| {
        let all = es_designs::all();
        let hint = names::hint(name, all.iter().map(|design| design.name()));
        invalid(format!("there is no design `{name}`: {hint}"))
    })
}
