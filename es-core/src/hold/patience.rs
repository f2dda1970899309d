//! Whether a pause spoils what is being measured.

use serde::{Deserialize, Serialize};

/// While an `only_while` does not hold, the plant waits at the estimate. A pause that is brief
/// beside the hold disturbs it little. Each fresh start allows more, so that a plant that pauses
/// often still finishes its holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Patience {
    /// The paused steps since the last fresh start, and whether this pause has already caused one.
    paused: u64,
    spoilt: bool,
    restarts: u8,
}

impl Patience {
    /// Counts a paused step in a hold of `steps`, and returns whether that must begin again.
    pub(super) fn runs_out(&mut self, steps: u64) -> bool {
        self.paused = self.paused.saturating_add(1);
        if !self.spoilt && self.paused > steps * (1 + u64::from(self.restarts)) / 8 {
            (self.spoilt, self.restarts) = (true, self.restarts.saturating_add(1).min(8));
        }
        self.spoilt
    }

    /// A reading has counted.
    pub(super) fn resume(&mut self) {
        if core::mem::take(&mut self.spoilt) {
            self.paused = 0;
        }
    }

    /// A hold has been seen through. The next is allowed as much, unless this one had no pause.
    pub(super) fn finish(&mut self) {
        if core::mem::take(&mut self.paused) == 0 {
            self.restarts = self.restarts.saturating_sub(1);
        }
    }
}
