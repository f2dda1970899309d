//! The settings that are a choice among a few words.

use crate::names;
use core::fmt;
use serde::{Deserialize, Serialize};

/// How the controller chooses its next input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Rule {
    /// The paper's law. Choose it for a plant that must be dithered smoothly and without waiting.
    FixedGain,
    /// Pairs of samples, whose size and shape it learns. Choose it when measurements are cheap.
    SelfScaling,
    /// A local model of every output. Choose it when a run has about a hundred measurements.
    Fitted,
    /// Scheinker's law, whose speed is bounded whatever the cost. Choose it to compare with it.
    Bounded,
}

impl Rule {
    /// The rule with this name. Letter case, `-`, `_` and spaces are ignored.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.replace(['-', '_', ' '], "");
        let all = [Self::FixedGain, Self::SelfScaling, Self::Fitted, Self::Bounded];
        all.into_iter().find(|rule| names::same(&alloc::format!("{rule}"), &name))
    }
}

/// As a scenario writes it.
impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// How long each input is applied before the rule is told its cost.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Hold {
    /// A step test finds out, and the run keeps checking.
    Auto,
    /// This long, rounded up to whole steps.
    Seconds(f64),
    /// Nothing is tuned. The step test runs, each input is then stepped alone, and the plant waits
    /// at the start. See [`HoldFindings::survey`](crate::HoldFindings::survey).
    Probe,
}

/// Where the plant is left when a run ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum LeaveAt {
    /// At the estimate of the best input.
    #[default]
    Estimate,
    /// Where it began.
    Start,
}
