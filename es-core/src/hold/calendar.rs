//! When to audit the hold.

use super::constants::{AUDIT_GROWTH, AUDIT_THINNING};
use super::setup::Setup;
use super::timing::LONGEST;
use crate::rules::StepRule;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

/// The least holds between two audits that find nothing.
const LEAST_WAIT: u64 = 16;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Calendar {
    /// The holds until the next regular audit, and between the last two.
    left: u64,
    interval: u64,
    /// How many times the usual length a regular audit has. They grow, to find slower effects.
    stretch: f64,
    /// The holds since the last audit of any kind, and the estimate and dither size then.
    since: u64,
    estimate: Vec<f64>,
    size: f64,
}

impl Calendar {
    pub(super) fn new(start: &[f64]) -> Self {
        Self { left: 0, interval: 0, stretch: 1.0, since: 0, estimate: start.to_vec(), size: 1.0 }
    }

    pub(super) fn is_sound(&self, inputs: usize) -> bool {
        self.estimate.len() == inputs && self.stretch >= 1.0
    }

    /// Begins again with frequent audits, the first of them after `wait` holds.
    pub(super) fn reset(&mut self, wait: u64) {
        (self.left, self.interval, self.stretch, self.since) = (wait, LEAST_WAIT, 1.0, 0);
    }

    /// Brings the audits closer again, and keeps their length.
    pub(super) fn hasten(&mut self) {
        (self.left, self.interval) = (LEAST_WAIT / 2, LEAST_WAIT / 2);
    }

    pub(super) fn count_hold(&mut self) {
        (self.left, self.since) = (self.left.saturating_sub(1), self.since.saturating_add(1));
    }

    /// The length of the audit that is due, if one is. Besides the regular ones, there is one
    /// when the run has changed much: the plant may differ there, and a dither that collapses
    /// on a false optimum must be caught while it still shows anything.
    pub(super) fn due(&mut self, setup: &Setup, rule: &dyn StepRule) -> Option<f64> {
        if self.left > 0 && self.since < LEAST_WAIT {
            return None;
        }
        let size = setup.largest(rule.amplitude().iter().copied()).max(1e-3);
        let moved = setup.largest(rule.estimate().iter().zip(&self.estimate).map(|(x, y)| x - y));
        let changed = !(0.2..5.0).contains(&(size / self.size)) || moved > 4.0 * size.max(1.0);
        let stretch = if self.left == 0 {
            self.interval = ((AUDIT_THINNING * self.interval as f64) as u64).min(LONGEST);
            (self.left, self.stretch) = (self.interval, self.stretch * AUDIT_GROWTH);
            // However long they have grown, audits take a small part of the time.
            (self.stretch / AUDIT_GROWTH).min(self.interval as f64 / 48.0).max(1.0)
        } else if changed {
            1.0
        } else {
            return None;
        };
        self.estimate.copy_from_slice(rule.estimate());
        (self.since, self.size) = (0, size);
        Some(stretch)
    }
}
