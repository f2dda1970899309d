//! How a run ended.

use es_core::verdict::{Best, Verdict};
use es_core::{Controller, Rule};
use serde::{Deserialize, Serialize, Serializer};
use std::fmt;

/// How a run ended. It serialises as what `es run --json` prints.
///
/// Costs are as measured: in the user's sign, and without penalties.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// Why the run ended.
    pub status: Status,
    /// The reason for a failure.
    pub message: Option<String>,
    /// Whether the answer can be used, and what to try if it cannot.
    pub verdict: Verdict,
    /// The rule that ran.
    pub rule: Rule,
    /// The measurements taken, those of earlier attempts included.
    pub steps: u64,
    /// Their seconds on the plant's clock.
    pub time: f64,
    /// The seconds for which each input was held, at the end.
    pub hold: f64,
    /// The inputs' names.
    pub names: Vec<String>,
    /// The last estimate of the best input.
    pub estimate: Vec<f64>,
    /// The estimate's mean over the last fifth of the steps.
    pub mean_estimate: Vec<f64>,
    /// The cost near the start.
    pub start_cost: Option<f64>,
    /// The cost's mean over the last fifth of the steps.
    pub mean_cost: Option<f64>,
    /// Each output's name and its mean over the last fifth, which is NaN if it was not measured.
    #[serde(serialize_with = "by_name")]
    pub outputs: Vec<(String, f64)>,
    /// The best measurement, judged with its penalties.
    pub best: Option<Best>,
    /// The last dither's size.
    pub amplitude: Vec<f64>,
    /// The input that the plant was last given, if it was given any.
    pub left_at: Option<Vec<f64>>,
    /// How many measurements were missing.
    pub skipped: u64,
    /// What is probably a mistake in the scenario, or went wrong without ending the run.
    pub warnings: Vec<String>,
    /// The loop's wall time.
    pub seconds: f64,
    #[serde(skip)]
    pub(super) controller: Ended,
}

impl Summary {
    /// The controller as the run left it, which knows what its hold and its rule have found.
    pub fn controller(&self) -> &Controller {
        &self.controller.0
    }
}

#[derive(Clone)]
pub(super) struct Ended(pub(super) Controller);

impl fmt::Debug for Ended {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("..")
    }
}

fn by_name<S: Serializer>(outputs: &[(String, f64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(outputs.iter().map(|(name, mean)| (name, mean)))
}

/// Why a run ended. It serialises as its [`name`](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// It took all its steps. Only the verdict says whether its answer is good.
    Finished,
    /// The plant could not go on, or too many measurements in a row were missing.
    PlantFailed,
    /// The estimate ran away.
    Diverged,
    /// It was stopped.
    Interrupted,
    /// A reading crossed one of `trips`.
    Tripped,
    /// The journal could not be written, or an observer failed.
    OutputFailed,
    /// It has not ended. Only a [`Snapshot`](super::Snapshot) has this.
    Running,
}

impl Status {
    /// The word for it, in kebab case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::PlantFailed => "plant-failed",
            Self::Diverged => "diverged",
            Self::Interrupted => "interrupted",
            Self::Tripped => "tripped",
            Self::OutputFailed => "output-failed",
            Self::Running => "running",
        }
    }
}
