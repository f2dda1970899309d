//! Where the plant fails. A failed input is tried again: if it then works, the failure was chance.
//! If not, it becomes a wall, and the search goes at most halfway to it.

use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

/// The chance that is accepted of taking bad luck for a wall.
const RISK: f64 = 0.02;
const MOST_WALLS: usize = 24;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Failures {
    /// Each wall's input, and when it was found.
    pub(super) walls: Vec<(Vec<f64>, f64)>,
    /// The failures at the present input.
    tries: u32,
    /// The inputs in a row that failed for good.
    pub(super) streak: u32,
    /// The readings that were whole, and the failures that were chance.
    whole: f64,
    chance: f64,
}

impl Failures {
    /// Notes a failure, and returns whether the input deserves another try.
    pub(super) fn is_worth_retrying(&mut self) -> bool {
        self.tries = self.tries.saturating_add(1);
        let rate = (self.chance + 0.5) / (self.chance + self.whole + 5.0);
        let retry = self.tries < 2 || self.tries < 8 && libm::pow(rate, self.tries.into()) > RISK;
        if !retry {
            (self.tries, self.streak) = (0, self.streak.saturating_add(1));
        }
        retry
    }

    pub(super) fn succeeded(&mut self, input: &[f64]) {
        self.whole = 0.99 * self.whole + 1.0;
        self.chance = 0.99 * self.chance + f64::from(self.tries);
        (self.tries, self.streak) = (0, 0);
        self.walls.retain(|(wall, _)| wall != input);
    }

    pub(super) fn add_wall(&mut self, input: &[f64], now: f64) {
        self.walls.push((input.to_vec(), now));
        self.walls.drain(..self.walls.len().saturating_sub(MOST_WALLS));
    }

    /// Forgets walls that were found before `time`, so that a false one does not stand for ever.
    pub(super) fn forget_before(&mut self, time: f64) {
        self.walls.retain(|(_, found)| *found >= time);
    }
}
