//! Turning a pair of costs into two numbers of about unit size, whatever the cost's units.

use super::constants::{CLIP, CLIP_INPUTS, EXPECTED_FALL, LEVEL_RATE, SCALE_RATE};
use super::signals::Signals;
use crate::math::{at_least, at_most, clamp, sqrt};
use serde::{Deserialize, Serialize};

/// This many unusual pairs in a row are a change, and no accident.
const STREAK: u8 = 4;

/// A running RMS, which no one value can move far.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Scale {
    rms: f64,
    count: u32,
    /// How many values in a row were far below it, and their greatest size.
    low: (u8, f64),
}

impl Scale {
    #[inline(always)]
    fn clip(&self, value: f64, n: f64) -> f64 {
        // Kept well above one scale, or the scale could not grow.
        let most = (CLIP * (n + 1.0) / (n + 1.0 + CLIP_INPUTS)).max(1.3) * self.rms;
        if most > 0.0 { clamp(value, -most, most) } else { value }
    }

    /// Takes in a value, and returns it in units of the RMS.
    #[inline(always)]
    fn divide(&mut self, value: f64, n: f64) -> f64 {
        let (value, rate) = (self.clip(value, n), SCALE_RATE / (n + 2.5));
        let low = value.abs() < 0.05 * self.rms;
        self.low = if low {
            (self.low.0.saturating_add(1), self.low.1.max(value.abs()))
        } else {
            (0, 0.0)
        };
        // The first value has nothing to be clipped by, so a wild one must be forgotten at once.
        if self.low.0 >= STREAK || self.rms == 0.0 {
            *self = Self { rms: self.low.1.max(value.abs()), count: 1, low: (0, 0.0) };
        } else {
            self.count = self.count.saturating_add(1);
            let (ratio, rate) = (value / self.rms, at_least(rate, 1.0 / f64::from(self.count)));
            self.resize(sqrt(1.0 + rate * (ratio * ratio - 1.0)));
        }
        if self.rms > 0.0 { value / self.rms } else { 0.0 }
    }

    #[inline(always)]
    fn resize(&mut self, factor: f64) {
        self.rms = at_most(self.rms * factor, f64::MAX / 16.0);
    }
}

/// What a pair shows, each part in units of its own running RMS.
pub(super) struct Parts {
    /// Half the difference: the slope along the dither.
    pub(super) odd: f64,
    /// The mean's excess over what was expected: the curvature along it, beyond the average.
    pub(super) even: f64,
    /// Whether the cost's level has jumped.
    pub(super) jumped: bool,
}

impl Parts {
    pub(super) fn curved(even: f64) -> Self {
        Self { odd: 0.0, even, jumped: false }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Readings {
    odd: Scale,
    even: Scale,
    /// The expected mean of a pair.
    level: Option<f64>,
    /// How much of the even part the dither's length explains.
    length_weight: f64,
    /// How many means in a row were far above the level or, if negative, below.
    far: i8,
}

impl Readings {
    #[inline(always)]
    pub(super) fn split(&mut self, [plus, minus]: [f64; 2], signals: &Signals) -> Parts {
        // A longer dither raises the mean in any direction, which says nothing about the shape.
        let (n, length) = (signals.n, (signals.waveform_power - 1.0) * sqrt(signals.n));
        let mean = (plus + minus) / 2.0;
        let odd = self.odd.divide((plus - minus) / 2.0, n);
        let restarted = self.odd.count == 1 && self.odd.rms > 0.0;
        let Some(level) = self.level.filter(|_| !restarted) else {
            (self.level, self.even) = (Some(mean), Scale::default());
            return Parts { odd, even: 0.0, jumped: false };
        };
        let excess = mean - level - self.length_weight * length * self.even.rms;
        let (side, far) = (excess.signum() as i8, excess.abs() > 3.0 * self.even.rms);
        let before = if self.far.signum() == side { self.far } else { 0 };
        self.far = if far { before.saturating_add(side) } else { 0 };
        let jumped = self.far.unsigned_abs() >= STREAK;
        self.level = Some(level + LEVEL_RATE * self.even.clip(excess, n));
        if jumped {
            (self.level, self.far) = (Some(mean), 0);
        }
        let even = self.even.divide(excess, n);
        self.length_weight = clamp(self.length_weight + 0.02 * even * length, -3.0, 3.0);
        Parts { odd, even, jumped }
    }

    /// Allows for a step that the slope says will lower the cost by `fall` RMS of the odd part,
    /// and for the dither growing by `factor`.
    #[inline(always)]
    pub(super) fn expect(&mut self, fall: f64, factor: f64) {
        if let Some(level) = &mut self.level {
            *level -= EXPECTED_FALL * fall * self.odd.rms;
        }
        self.odd.resize(factor);
        self.even.resize(factor);
    }

    /// The odd part's RMS.
    pub(super) fn slope(&self) -> f64 {
        self.odd.rms
    }

    /// How much the dither adds to the cost, given the cost without it.
    pub(super) fn cost_of_dither(&self, at_rest: f64) -> f64 {
        self.level.map_or(0.0, |level| level - at_rest)
    }

    pub(super) fn is_sound(&self) -> bool {
        let sizes = [self.odd.rms, self.odd.low.1, self.even.rms, self.even.low.1];
        sizes.iter().all(|size| (0.0..=f64::MAX).contains(size))
            && self.level.is_none_or(f64::is_finite)
            && self.length_weight.is_finite()
    }
}
