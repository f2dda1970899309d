//! Measuring the noise. Now and then a pair rests: both samples are at the estimate, so their
//! difference is noise alone, and their mean shows what the dither adds to the cost.

use super::constants::{CONTRAST, CONTRAST_POWER, LEAST_CONTRAST, REST_EVERY, REST_RATE};
use super::readings::Readings;
use crate::math::{clamp, sqrt};
use serde::{Deserialize, Serialize};

/// The most pairs between rests.
const LONGEST: f64 = 256.0;

/// Noise matters once the odd part is within this factor of it.
const AUDIBLE: f64 = 6.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Noise {
    /// The mean difference within a rest, which is 1.13σ for Gaussian noise.
    size: f64,
    rests: u32,
    /// The pairs since the last.
    since: u32,
    /// A fading mean of the growth that they have asked of the dither.
    asked: f64,
}

impl Noise {
    pub(super) fn assuming(deviation: f64) -> Self {
        Self { size: deviation, ..Self::default() }
    }

    pub(super) fn matters(&self, readings: &Readings) -> bool {
        AUDIBLE * self.size > readings.slope()
    }

    /// Whether the dither needs all of its width to stand above the noise.
    pub(super) fn holds_the_dither_up(&self, readings: &Readings) -> bool {
        self.matters(readings) && self.asked > -0.3
    }

    /// Whether the next pair is a rest. They thin out while there is no noise to speak of.
    #[inline(always)]
    pub(super) fn is_due(&self, readings: &Readings) -> bool {
        let doublings = if self.matters(readings) { 0 } else { self.rests.min(8) };
        f64::from(self.since) >= LONGEST.min(REST_EVERY * f64::from(1 << doublings))
    }

    pub(super) fn count_pair(&mut self) {
        self.since = self.since.saturating_add(1);
    }

    /// Takes a rest's costs, and returns the logarithm of the factor by which the dither should
    /// grow for its effect on the cost to stand clear of the noise.
    pub(super) fn rest(&mut self, costs: [f64; 2], readings: &Readings, pace: f64, n: f64) -> f64 {
        self.since = 0;
        let (difference, slope) = ((costs[0] - costs[1]).abs(), readings.slope());
        // The odd part holds the noise too, so far more than that is a wild reading or a failure.
        if !difference.is_finite() || difference > 12.0 * slope.max(self.size) {
            return 0.0;
        }
        self.rests = self.rests.saturating_add(1);
        self.size += (difference - self.size) / f64::from(self.rests.min(5));
        if self.size == 0.0 {
            return 0.0;
        }
        let effect =
            readings.cost_of_dither((costs[0] + costs[1]) / 2.0) + (slope - self.size).max(0.0);
        let wanted = CONTRAST * sqrt(n) * libm::pow(pace, CONTRAST_POWER);
        let wanted = wanted.max(LEAST_CONTRAST / sqrt(n));
        let asked = clamp((wanted - effect / self.size) / (wanted + 1.0), -1.0, 1.0);
        self.asked += (asked - self.asked) / 3.0;
        REST_RATE * asked
    }

    pub(super) fn is_sound(&self) -> bool {
        (0.0..=f64::MAX).contains(&self.size) && self.asked.is_finite()
    }
}
