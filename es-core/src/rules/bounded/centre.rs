//! The centre of an oscillation.

use serde::{Deserialize, Serialize};

/// The mean of a signal over each of its periods, which need not be a whole number of steps.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct PeriodMean {
    /// The share of the present period that has passed, and the signal's integral over it.
    passed: f64,
    integral: f64,
}

impl PeriodMean {
    /// Takes a value that lasts for `share` of a period. Returns the mean, if a period ends in it.
    pub(super) fn add(&mut self, value: f64, share: f64) -> Option<f64> {
        let (share, left) = (share.min(1.0), 1.0 - self.passed);
        if share < left {
            self.passed += share;
            self.integral += share * value;
            return None;
        }
        let mean = self.integral + left * value;
        *self = Self { passed: share - left, integral: (share - left) * value };
        Some(mean)
    }

    pub(super) fn is_sound(&self) -> bool {
        (0.0..=1.0).contains(&self.passed) && self.integral.is_finite()
    }
}
