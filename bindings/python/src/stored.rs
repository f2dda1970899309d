//! A run as bytes: CBOR, and then its CRC-32. The controller keeps its own format and version.

use crate::convert::invalid;
use crate::run::{Run, design, objective};
use ciborium::Value;
use es_core::{Constraint, Controller, RestoreError, Saved};
use pyo3::{PyErr, PyResult};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

const VERSION: u32 = 2;

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    controller: Value,
    names: Vec<String>,
    /// What the verdict rests on. A release that cannot read it starts a new one.
    record: Value,
}

/// In version 1 the controller knew neither constraints nor `max_skips`.
#[derive(Deserialize)]
struct Version1 {
    controller: Value,
    extras: Extras,
}

#[derive(Deserialize)]
struct Extras {
    names: Option<Vec<String>>,
    constraints: Vec<Constraint>,
    max_skips: u64,
}

pub fn save(run: &Run) -> Vec<u8> {
    let stored = Stored {
        version: VERSION,
        controller: run.controller.save().to_bytes().into(),
        names: run.names.clone(),
        record: Value::serialized(&run.record).expect("numbers and lists always serialise"),
    };
    let mut bytes = Vec::new();
    ciborium::into_writer(&stored, &mut bytes).expect("writing to a vector cannot fail");
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// `further` has the constraints of a run whose caller used to apply them itself.
pub fn restore(bytes: &[u8], further: Vec<Constraint>) -> PyResult<Run> {
    // The version alone first, since another version's other fields may not parse.
    #[derive(Deserialize)]
    struct Header {
        version: u32,
    }
    let (bytes, _) = bytes
        .split_last_chunk()
        .filter(|(body, sum)| crc32fast::hash(body).to_le_bytes() == **sum)
        .ok_or_else(damaged)?;
    let (saved, names, record) = match read::<Header>(bytes)?.version {
        1 => {
            let Version1 { controller, mut extras } = read(bytes)?;
            extras.constraints.extend(further);
            let saved = amended(&saved(&controller)?, "constraints", &extras.constraints)?;
            (amended(&saved, "max_skips", &extras.max_skips)?, extras.names, None)
        }
        VERSION => {
            let Stored { controller, names, record, .. } = read(bytes)?;
            if further.is_empty() {
                (saved(&controller)?, Some(names), record.deserialized().ok())
            } else {
                (amended(&saved(&controller)?, "constraints", &further)?, Some(names), None)
            }
        }
        version => return Err(invalid(RestoreError::Version(version))),
    };
    let objective = saved.objective().map(|text| objective(text, names.as_deref().unwrap_or(&[])));
    let controller =
        Controller::restore_with_objective(&saved, design(saved.design())?, objective.transpose()?);
    let mut run = Run::new(controller.map_err(invalid)?, names)?;
    if let Some(record) = record {
        run.record = record;
    }
    Ok(run)
}

/// The controller with a further setting, which it did not have.
fn amended(saved: &Saved, setting: &str, value: &impl Serialize) -> PyResult<Saved> {
    let amend = || {
        let mut whole = Value::serialized(saved).ok()?;
        let (_, settings) =
            whole.as_map_mut()?.iter_mut().find(|(key, _)| key.as_text() == Some("settings"))?;
        settings.as_map_mut()?.push((setting.into(), Value::serialized(value).ok()?));
        whole.deserialized().ok()
    };
    amend().ok_or_else(damaged)
}

fn saved(controller: &Value) -> PyResult<Saved> {
    Saved::from_bytes(controller.as_bytes().ok_or_else(damaged)?).map_err(invalid)
}

fn read<T: DeserializeOwned>(bytes: &[u8]) -> PyResult<T> {
    ciborium::from_reader(bytes).map_err(|_| damaged())
}

fn damaged() -> PyErr {
    invalid(RestoreError::Damaged("it is not what `Seeker.save` wrote".into()))
}
