//! How a run ended.

use crate::error::Exit;

/// What `es run --json` prints. Costs are as measured: in the user's sign, without penalties.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Summary {
    pub(crate) status: Status,
    /// Why the run did not finish, and what to try.
    pub(crate) message: Option<String>,
    pub(crate) steps: u64,
    pub(crate) time: f64,
    pub(crate) names: Vec<String>,
    pub(crate) estimate: Vec<f64>,
    /// Over the last fifth of the steps, as is `mean_cost`.
    pub(crate) mean_estimate: Vec<f64>,
    pub(crate) mean_cost: Option<f64>,
    pub(crate) best: Option<Best>,
    pub(crate) amplitude: Vec<f64>,
    pub(crate) skipped: u64,
    pub(crate) warnings: Vec<String>,
    pub(crate) seconds: f64,
}

/// The best measurement, judged with its penalties.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Best {
    pub(crate) input: Vec<f64>,
    pub(crate) cost: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Status {
    Finished,
    PlantFailed,
    Diverged,
    Interrupted,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::PlantFailed => "plant-failed",
            Self::Diverged => "diverged",
            Self::Interrupted => "interrupted",
        }
    }

    pub(crate) fn exit(self) -> Exit {
        match self {
            Self::Finished => Exit::Done,
            Self::PlantFailed => Exit::PlantFailed,
            Self::Diverged => Exit::Diverged,
            Self::Interrupted => Exit::Interrupted,
        }
    }
}
