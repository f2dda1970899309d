//! Whether a run is still getting anywhere. A short hold pays only while it is: near the optimum,
//! the errors of a prediction are all that the rule sees, and it takes them for noise.

use super::setup::Setup;
use crate::rules::StepRule;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Progress {
    /// The holds since the last look, and the estimate and dither size then.
    holds: u64,
    estimate: Vec<f64>,
    size: f64,
}

impl Progress {
    pub(super) fn new(start: &[f64]) -> Self {
        Self { holds: 0, estimate: start.to_vec(), size: 1.0 }
    }

    pub(super) fn is_sound(&self, inputs: usize) -> bool {
        self.estimate.len() == inputs
    }

    pub(super) fn count_hold(&mut self) {
        self.holds = self.holds.saturating_add(1);
    }

    /// Whether a look is due, and finds that the estimate has stayed and the dither has not shrunk.
    pub(super) fn has_stalled(&mut self, setup: &Setup, rule: &dyn StepRule) -> bool {
        if self.holds < 10 + 6 * self.estimate.len() as u64 {
            return false;
        }
        let size = setup.largest(rule.amplitude().iter().copied());
        let moved = setup.largest(rule.estimate().iter().zip(&self.estimate).map(|(x, y)| x - y));
        let stalled = moved < 0.5 * size && size > 0.7 * self.size;
        self.estimate.copy_from_slice(rule.estimate());
        (self.holds, self.size) = (0, size);
        stalled
    }
}
