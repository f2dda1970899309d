//! The steps at which a record looks closely, when a step is too quick to look at them all.

use super::statistics::scramble;
use crate::Settings;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Looks {
    pub(super) next: u64,
    /// Every step before this one gets a look.
    opening: u64,
    /// The mean steps from one look to the next.
    gap: u64,
}

impl Looks {
    pub(super) const ALL: Self = Self { next: 0, opening: 0, gap: 1 };

    /// A fixed gain's estimate is already a long average, so without noise a few looks tell how
    /// it moves. The other rules take far longer over a step, and can afford more.
    pub(super) fn sparse(settings: &Settings, steps: u64, noisy: bool) -> Self {
        // A constrained output is judged by its mean, which the dither blurs as noise would.
        let noisy = noisy || !settings.constraints.is_empty();
        let (opening, gap) = match settings.gain {
            Some(_) => (4, (steps / if noisy { 2048 } else { 120 }).clamp(1, 2048)),
            None => (256, (steps / 8192).clamp(1, 64)),
        };
        Self { next: 0, opening, gap }
    }

    /// Plans the look after the one at `step`. Uneven gaps cannot keep time with the dither.
    #[inline]
    pub(super) fn advance(&mut self, step: u64) {
        let gap = if step < self.opening { 1 } else { self.gap.min(step / 2) };
        self.next = step + if gap <= 1 { 1 } else { gap.div_ceil(2) + scramble(step) % gap };
    }
}
