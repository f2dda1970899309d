//! Noticing a run that gets worse. That is what a hold which is much too short does, and it may be
//! the only sign of an effect that is far slower than any audit so far.

use super::constants::ASTRAY;
use super::setup::Setup;
use super::timing::LONGEST;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Climb {
    /// The cost over the last few holds, signed so that less is better, and the best of those.
    level: Option<f64>,
    best: Option<f64>,
    /// The estimate at the best level.
    place: Vec<f64>,
    /// The length of the last audit that it asked for, and the step before which it asks no more.
    span: u64,
    quiet_until: u64,
    /// The step and the length of an audit that is to be held in any case.
    pub(super) booked: Option<(u64, u64)>,
}

impl Climb {
    pub(super) fn new(start: &[f64]) -> Self {
        Self {
            level: None,
            best: None,
            place: start.to_vec(),
            span: 0,
            quiet_until: 0,
            booked: None,
        }
    }

    pub(super) fn is_sound(&self, inputs: usize) -> bool {
        self.place.len() == inputs && self.span <= LONGEST
    }

    /// The hold has changed, and older costs cannot be compared with new ones.
    pub(super) fn forget(&mut self) {
        (self.level, self.best) = (None, None);
    }

    pub(super) fn note(&mut self, cost: f64, estimate: &[f64]) {
        if !cost.is_finite() {
            return;
        }
        let level = self.level.map_or(cost, |level| 0.75 * level + 0.25 * cost);
        self.level = Some(level);
        if self.best.is_none_or(|best| level <= best) {
            self.best = Some(level);
            self.place.copy_from_slice(estimate);
        }
    }

    /// The length of the audit that is called for, if the estimate has gone far and found nothing
    /// better. `seen` is the longest span that the step test tried. A plant that drifts does the
    /// same, so each alarm puts the next further off.
    pub(super) fn alarm(
        &mut self,
        setup: &Setup,
        step: u64,
        now: &[f64],
        seen: u64,
    ) -> Option<u64> {
        if let Some((_, span)) = self.booked.take_if(|(at, _)| *at <= step) {
            return Some(span);
        }
        let moved = setup.largest(now.iter().zip(&self.place).map(|(x, y)| x - y));
        if step < self.quiet_until || moved < ASTRAY {
            return None;
        }
        self.span = (2 * self.span).max(3 * seen).min(LONGEST);
        self.quiet_until = step.saturating_mul(2).saturating_add(4 * self.span);
        self.best = None;
        Some(self.span)
    }
}
