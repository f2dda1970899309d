//! Correcting a first amplitude that is absurd for the plant, as a tenth of bounds of ±1e20 is.
//!
//! The centre is measured twice. Then each input is tried alone, on both sides, and its amplitude
//! is narrowed until one side is better than the centre.

use super::axis::Axis;
use super::listening::Round;
use serde::{Deserialize, Serialize};

/// A dither is absurd if its slope's effect is under this share of its curvature's.
const FAINTEST_SLOPE: f64 = 1e-4;
/// It is suspect if it is this many times the start, or than 1, and neither side is better.
const SUSPECT: f64 = 1e3;
/// The factor by which each try narrows it.
const NARROWING: f64 = 0.05;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Survey {
    /// The input that is being tried, and the share of its amplitude.
    pub(super) axis: usize,
    pub(super) share: f64,
    /// The centre's cost and the noise on it, once they are measured.
    centre: Option<(f64, f64)>,
}

impl Survey {
    pub(super) const START: Self = Self { axis: 0, share: 1.0, centre: None };

    /// Whether a round of listening about `centre` calls for a survey.
    pub(super) fn is_needed(round: &Round, axes: &[Axis], centre: &[f64]) -> bool {
        let suspect = is_suspect(axes, centre);
        if round.has_failed() {
            return suspect;
        }
        let no_better = round.pair.iter().all(|&cost| cost >= round.centre - 3.0 * round.noise);
        let unseen = round.slope().abs().max(round.noise);
        (suspect && no_better) || unseen < FAINTEST_SLOPE * round.curvature()
    }

    /// The multiple of the amplitude at which the next two samples are.
    pub(super) fn reach(&self) -> f64 {
        if self.centre.is_some() { self.share } else { 0.0 }
    }

    /// Takes the two costs. Once `axis` is done with, it returns that input's amplitude.
    pub(super) fn judge(&mut self, [a, b]: [f64; 2], axis: &Axis, x: f64) -> Option<f64> {
        let Some((centre, noise)) = self.centre else {
            self.centre = Some((a.min(b), (a - b).abs()));
            return None;
        };
        let margin = 6.0 * noise + 8.0 * f64::EPSILON * centre.abs();
        let shows = a.max(b) > centre + margin;
        let amplitude = self.share * axis.unit;
        let found = if a.min(b) < centre - margin || (!shows && self.share == 1.0) {
            amplitude
        } else if shows && NARROWING * amplitude > axis.least {
            self.share *= NARROWING;
            return None;
        } else if noise > 0.0 && !shows {
            amplitude / NARROWING
        } else {
            // This input is at its best already, so the costs give no scale for it.
            (0.1 * magnitude(x)).min(axis.unit).max(axis.least)
        };
        (self.axis, self.share) = (self.axis + 1, 1.0);
        Some(found)
    }

    pub(super) fn fits(&self, n: usize) -> bool {
        self.axis < n && self.share > 0.0 && self.share <= 1.0
    }
}

pub(super) fn is_suspect(axes: &[Axis], centre: &[f64]) -> bool {
    axes.iter().zip(centre).any(|(axis, &x)| axis.unit > SUSPECT * magnitude(x))
}

/// A guess at an input's scale, for when nothing else gives one.
fn magnitude(x: f64) -> f64 {
    x.abs().max(1.0)
}
