//! The radius within which the model is trusted follows how well it keeps its promises.

use super::constants::*;
use super::learner::{Learner, Setup};
use super::memory::Sample;
use super::surrogate::penalized;
use serde::{Deserialize, Serialize};

/// What the model expects of a step, by which the radius is then corrected.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Promise {
    /// The penalised cost at the estimate, that expected of the step, and a reading's noise.
    pub(super) base: f64,
    pub(super) expected: f64,
    pub(super) noise: f64,
    /// The step's length, or 0 if nothing is promised.
    pub(super) span: f64,
}

impl Promise {
    pub(super) fn none() -> Self {
        Self { base: 0.0, expected: 0.0, noise: 0.0, span: 0.0 }
    }
}

impl Learner {
    /// Widens the radius after a step that did as the model said, and narrows it after one that
    /// did clearly worse.
    pub(super) fn judge(&mut self, promise: &Promise, sample: &Sample, setup: &Setup) {
        let Promise { base, expected, noise, span } = *promise;
        if span == 0.0 {
            return;
        }
        let cost = penalized(setup.merit, &self.weights, &sample.input, &sample.values);
        let foreseen = (cost - expected).abs() < 0.5 * (expected - base).abs() + 2.5 * noise;
        self.skill += 0.05 * (f64::from(u8::from(foreseen)) - self.skill);
        if cost < base - noise && cost - base < 0.3 * (expected - base) {
            self.radius = self.radius.max(GROWTH * span);
        } else if foreseen && noise > 0.0 {
            self.radius = self.radius.max(1.1 * span.min(self.radius));
        } else if !foreseen && cost > base {
            self.radius *= setup.space.gently(SHRINKAGE);
        }
    }
}
