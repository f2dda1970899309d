//! A controller at rest.

use crate::plan::Plan;
use crate::state::{State, unpack};
use crate::{Rule, Settings, SettingsError};
use alloc::{format, string::String, string::ToString, vec::Vec};
use serde::{Deserialize, Serialize};

/// A controller's settings and state, with a format version.
///
/// It works with any self-describing serde format that keeps floats exactly, infinities included.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Saved {
    pub(crate) version: u32,
    pub(crate) design: String,
    pub(crate) settings: Settings,
    pub(crate) steps: u64,
    pub(crate) skipped: u64,
    /// The rule's state, under the rule's name.
    pub(crate) rule: State,
    /// Version 1 has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) progress: Option<Progress>,
}

/// Where the run stands, in terms that no change to a stage can outdate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Progress {
    pub(crate) revision: u32,
    /// The outputs that the objective reads, if there is one.
    pub(crate) objective: Option<Vec<String>>,
    pub(crate) objective_text: Option<String>,
    pub(crate) estimate: Vec<f64>,
    pub(crate) amplitude: Vec<f64>,
    /// The input that the plant was last given.
    pub(crate) position: Vec<f64>,
    pub(crate) missing_in_a_row: u64,
    /// The other stages' state, which only the same revision reads.
    pub(crate) stages: State,
}

/// By the bytes, so that a state with a NaN in it equals itself.
impl PartialEq for Saved {
    fn eq(&self, other: &Self) -> bool {
        self.to_bytes() == other.to_bytes()
    }
}

impl Saved {
    pub(crate) const VERSION: u32 = 2;

    /// Raise this in any release that changes a stage's state or its arithmetic. Runs that were
    /// saved before then go on from their estimate and amplitude, so no old arithmetic is kept.
    pub(crate) const REVISION: u32 = 1;

    /// Whether this release continues the run bit for bit. If not, a later release has changed the
    /// arithmetic, and the run goes on from its estimate and amplitude.
    pub fn is_exact(&self) -> bool {
        match &self.progress {
            Some(progress) => progress.revision == Self::REVISION,
            None => self.settings.gain.is_some(),
        }
    }

    /// The name of the design that the controller ran.
    pub fn design(&self) -> &str {
        &self.design
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        self.settings.start.len()
    }

    /// The text of its objective, if that [had one](crate::Objective::with_text).
    pub fn objective(&self) -> Option<&str> {
        self.progress.as_ref()?.objective_text.as_deref()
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

    pub(crate) fn check(
        &self,
        design: &str,
        objective: Option<&[String]>,
    ) -> Result<(), RestoreError> {
        check_version(self.version)?;
        if self.design != design {
            return Err(RestoreError::OtherDesign {
                saved: self.design.clone(),
                given: design.into(),
            });
        }
        let saved = self.progress.as_ref().and_then(|progress| progress.objective.as_deref());
        if saved != objective {
            let describe = |outputs: Option<&[String]>| {
                outputs.map_or("no objective".into(), |names| {
                    format!("an objective of {}", names.join(", "))
                })
            };
            return Err(RestoreError::OtherObjective {
                saved: describe(saved),
                given: describe(objective),
            });
        }
        if self.skipped > self.steps || self.steps > u64::MAX / 2 {
            return Err(RestoreError::Damaged("its step count is impossible".into()));
        }
        Ok(())
    }

    /// The progress and the rule's state, as the present version has them.
    pub(crate) fn migrated(&self, plan: &Plan) -> Option<(Progress, State)> {
        let (name, state) = self.rule.as_map()?.first()?;
        let mut state = (name.as_text()? == plan.rule.name().to_string()).then(|| state.clone())?;
        if let Some(progress) = &self.progress {
            return Some((progress.clone(), state));
        }
        let (mut estimate, mut amplitude) = (plan.start.clone(), plan.amplitude.clone());
        if plan.rule.name() == Rule::FixedGain {
            state.as_map_mut()?.push(("steps".into(), self.steps.into()));
        } else {
            // Version 1 has the inputs that are free to move, with sizes in first amplitudes.
            #[derive(Deserialize)]
            struct SelfScaling {
                centre: Vec<f64>,
                learner: Learner,
            }
            #[derive(Deserialize)]
            struct Learner {
                sizes: Vec<f64>,
            }
            let SelfScaling { centre, learner } = unpack(&state)?;
            let free = (0..estimate.len()).filter(|&i| plan.amplitude[i] > 0.0);
            for (k, i) in free.enumerate() {
                estimate[i] = centre.get(k)?.clamp(plan.range(i).0, plan.range(i).1);
                amplitude[i] *= learner.sizes.get(k)?;
            }
        }
        let position = estimate.clone();
        let (objective, stages) = (None, State::Null);
        let progress = Progress {
            revision: 0,
            objective,
            objective_text: None,
            estimate,
            amplitude,
            position,
            missing_in_a_row: 0,
            stages,
        };
        Some((progress, state))
    }
}

fn check_version(version: u32) -> Result<(), RestoreError> {
    if (1..=Saved::VERSION).contains(&version) {
        Ok(())
    } else {
        Err(RestoreError::Version(version))
    }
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
    /// It ran another objective, or none.
    #[error("the controller was saved with {saved}, and is now given {given}")]
    #[non_exhaustive]
    OtherObjective {
        /// What it ran, in words.
        saved: String,
        /// What was offered.
        given: String,
    },
}
