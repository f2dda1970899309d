//! A controller at rest.

use crate::rules::self_scaling;
use crate::{Settings, SettingsError};
use alloc::{boxed::Box, format, string::String, vec::Vec};
use serde::{Deserialize, Serialize};

/// A controller's settings and state, with a format version.
///
/// It works with any self-describing serde format that keeps floats exactly, infinities included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Saved {
    pub(crate) version: u32,
    pub(crate) design: String,
    pub(crate) settings: Settings,
    pub(crate) steps: u64,
    pub(crate) skipped: u64,
    pub(crate) rule: RuleState,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum RuleState {
    FixedGain { estimate: Vec<f64>, input: Vec<f64>, velocity: Vec<f64>, level: Option<f64> },
    SelfScaling(Box<self_scaling::State>),
}

impl Saved {
    pub(crate) const VERSION: u32 = 1;

    /// The name of the design that the controller ran.
    pub fn design(&self) -> &str {
        &self.design
    }

    /// As CBOR and then its CRC-32, the same on every platform. Equipment keeps these in flash,
    /// where a changed bit in a number would otherwise go unseen.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        ciborium::into_writer(self, &mut bytes).expect("writing to a vector cannot fail");
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, RestoreError> {
        // The version alone first, since another version's other fields may not parse.
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        let (bytes, _) = bytes
            .split_last_chunk()
            .filter(|(body, sum)| !body.is_empty() && crc32fast::hash(body).to_le_bytes() == **sum)
            .ok_or_else(|| RestoreError::Damaged("its checksum or its size is wrong".into()))?;
        let damaged = |error| RestoreError::Damaged(format!("{error}"));
        let Header { version } = ciborium::from_reader(bytes).map_err(damaged)?;
        check_version(version)?;
        ciborium::from_reader(bytes).map_err(damaged)
    }

    pub(crate) fn check(&self, design: &str) -> Result<(), RestoreError> {
        check_version(self.version)?;
        if self.design != design {
            return Err(RestoreError::OtherDesign {
                saved: self.design.clone(),
                given: design.into(),
            });
        }
        if self.skipped > self.steps || self.steps > u64::MAX / 2 {
            return Err(RestoreError::Damaged("its step count is impossible".into()));
        }
        Ok(())
    }
}

fn check_version(version: u32) -> Result<(), RestoreError> {
    if version == Saved::VERSION { Ok(()) } else { Err(RestoreError::Version(version)) }
}

/// Why a saved controller cannot be restored.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RestoreError {
    /// It is from a later release.
    #[error("the saved controller has format version {0}, which needs a newer release")]
    Version(u32),
    /// It ran another design.
    #[error("the controller was saved with the design `{saved}`, not `{given}`")]
    OtherDesign {
        /// The design that it ran.
        saved: String,
        /// The design offered.
        given: String,
    },
    /// Its settings are not valid.
    #[error("the saved controller is damaged: {0}")]
    Settings(#[from] SettingsError),
    /// It is cut short, or is no saved controller.
    #[error("the saved controller is damaged: {0}")]
    Damaged(String),
}
