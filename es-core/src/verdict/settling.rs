//! Making one settled sample of the readings that are taken while an input is held.

use serde::{Deserialize, Serialize};

/// The readings at the input that is being held.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Settling {
    pub(super) input: Vec<f64>,
    pub(super) estimate: Vec<f64>,
    /// The dither's size, in first amplitudes.
    pub(super) dither: f64,
    /// Means that favour the latest readings: the cost, then the constrained outputs.
    pub(super) values: Vec<f64>,
    /// The same mean of the cost with its penalties.
    pub(super) penalized: f64,
    /// The steps at this input so far, and the hold in steps when it was first applied.
    pub(super) held: u64,
    pub(super) hold: u64,
    measured: u64,
}

impl Settling {
    pub(super) fn begin(&mut self, input: &[f64], estimate: &[f64], dither: f64, hold: u64) {
        input.clone_into(&mut self.input);
        estimate.clone_into(&mut self.estimate);
        (self.dither, self.hold, self.held, self.measured) = (dither, hold, 0, 0);
    }

    /// Takes a reading, which is missing if `penalized` is not finite. The hold's last `average`
    /// readings count alike.
    pub(super) fn add(&mut self, values: &[f64], penalized: f64, average: u64) {
        self.held += 1;
        if !penalized.is_finite() {
            return;
        }
        self.measured += 1;
        // Nobody outside the controller knows when an audit will end, so the weight must suit any
        // length. This one averages about the last quarter of the readings so far.
        let averaged = (self.held + average).saturating_sub(self.hold).clamp(1, average);
        let weight = (6.0 / self.held as f64).min(1.0 / averaged as f64);
        if self.measured == 1 || weight == 1.0 {
            values.clone_into(&mut self.values);
            self.penalized = penalized;
        } else {
            self.values.iter_mut().zip(values).for_each(|(mean, y)| *mean += weight * (y - *mean));
            self.penalized += weight * (penalized - self.penalized);
        }
    }

    pub(super) fn is_measured(&self) -> bool {
        self.measured > 0
    }

    /// Whether it was measured and held to the end, unlike a move that `max_move` cut short.
    pub(super) fn is_whole(&self) -> bool {
        self.is_measured() && self.held >= self.hold
    }
}
