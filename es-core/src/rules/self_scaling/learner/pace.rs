//! The ratio of the steps to the dither.

use super::constants::LEAST_PACE;
use crate::math::{clamp, rough_exp};
use serde::{Deserialize, Serialize};

/// The steps' length, as a share of what the dither's size would give.
///
/// Steps and dither usually shrink together, at a pace of 1. When noise or `min_amplitude` holds
/// the dither up, the pace falls instead, so the steps go on shrinking and average the noise away.
/// It is kept as its logarithm.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Pace(f64);

impl Pace {
    pub(super) const FULL: Self = Self(0.0);

    #[inline(always)]
    pub(super) fn is_full(self) -> bool {
        self.0 == 0.0
    }

    #[inline(always)]
    pub(super) fn share(self) -> f64 {
        self.to_the(1.0)
    }

    /// The share, raised to `power`.
    #[inline(always)]
    pub(super) fn to_the(self, power: f64) -> f64 {
        if self.is_full() { 1.0 } else { rough_exp(power * self.0) }
    }

    /// Multiplies the pace by e^`growth`, within its range. Returns the growth beyond a full pace.
    #[inline(always)]
    pub(super) fn change(&mut self, growth: f64) -> f64 {
        let wanted = self.0 + growth;
        self.0 = clamp(wanted, LEAST_PACE, 0.0);
        if wanted > 0.0 { wanted } else { 0.0 }
    }

    pub(super) fn is_sound(self) -> bool {
        (LEAST_PACE..=0.0).contains(&self.0)
    }
}
