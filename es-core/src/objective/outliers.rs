//! `outlier_limit`: under a fixed gain, one wild reading would throw the estimate far away.

use crate::math::{clamp, sqrt};
use serde::{Deserialize, Serialize};

/// Clips each cost to a number of running RMS about the running mean.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Outliers {
    limit: f64,
    /// The readings that the mean and the RMS remember.
    memory: f64,
    count: f64,
    first: [f64; 3],
    mean: f64,
    rms: f64,
    /// Whether the last cost was the first to leave a level that had never varied.
    doubted: bool,
}

impl Outliers {
    /// `period` is the slowest dither's, in steps. Two of them cover the cost's usual swing.
    pub(crate) fn new(limit: f64, period: f64) -> Self {
        let memory = (2.0 * period).max(16.0);
        Self { limit, memory, count: 0.0, first: [0.0; 3], mean: 0.0, rms: 0.0, doubted: false }
    }

    /// The first three costs only set the scale, since any of them may be the wild one. The rule
    /// gets NaN for them, and skips them.
    pub(crate) fn clip(&mut self, cost: f64) -> f64 {
        if !cost.is_finite() {
            return cost;
        }
        if let Some(place) = self.first.get_mut(self.count as usize) {
            (*place, self.count) = (cost, self.count + 1.0);
            let mut sorted = self.first;
            sorted.sort_unstable_by(f64::total_cmp);
            let [low, middle, high] = sorted;
            (self.mean, self.rms) = (middle, (middle - low).min(high - middle));
            return f64::NAN;
        }
        // With no spread to judge by, a change is believed when it comes twice.
        self.doubted = self.rms == 0.0 && cost != self.mean && !self.doubted;
        let most = if self.rms > 0.0 || self.doubted { self.limit * self.rms } else { f64::MAX };
        let cost = clamp(cost, self.mean - most, self.mean + most);
        self.count = (self.count + 1.0).min(self.memory);
        let (change, share) = (cost - self.mean, 1.0 / self.count);
        self.mean += share * change;
        self.rms = libm::hypot(sqrt(1.0 - share) * self.rms, sqrt(share) * change);
        cost
    }
}
