//! Where the plant fails. A failed input is tried again: if it then works, the failure was chance.
//! If not, it becomes a wall, which the search stays short of.

use super::constants::*;
use super::learner::{Learner, Purpose, Setup};
use super::promise::Promise;
use alloc::vec::Vec;
use rand::RngExt;
use serde::{Deserialize, Serialize};

/// The chance that is accepted of taking bad luck for a wall.
const RISK: f64 = 0.02;
/// After this many inputs in a row have failed, the plant may be down wherever the input is.
const OUTAGE: u32 = 4;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Failures {
    pub(super) walls: Vec<Vec<f64>>,
    /// The whole readings since the last wall was found.
    pub(super) calm: usize,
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
        self.walls.retain(|wall| wall != input);
        // A true edge that matters is soon met again. So a false wall does not stand for long.
        self.calm = self.calm.saturating_add(1);
        if self.calm > (3 * self.walls.len()).min(15) + 2 * input.len() {
            self.walls.clear();
        }
    }

    pub(super) fn add_wall(&mut self, input: &[f64]) {
        self.walls.push(input.to_vec());
        self.walls.drain(..self.walls.len().saturating_sub(10 + 8 * input.len()));
        self.calm = 0;
    }
}

impl Learner {
    /// Takes a missing measurement.
    pub(super) fn fail(&mut self, setup: &Setup) {
        if self.first.is_none() {
            return self.fail_at_start(setup);
        }
        if self.failures.is_worth_retrying() {
            return;
        }
        let is_local = self.failures.streak < OUTAGE;
        if is_local && self.input != self.estimate {
            self.failures.add_wall(&self.input);
            self.radius *= setup.space.gently(AT_WALL);
        }
        match (&self.purpose, &mut self.opening) {
            (Purpose::Opening, Some(opening)) if is_local => opening.failed(),
            (Purpose::Step(_) | Purpose::Confirm(_) | Purpose::Check(_), _) if is_local => {}
            _ => {
                self.purpose = Purpose::Step(Promise::none());
                return self.look_about(setup);
            }
        }
        self.choose(setup);
    }

    fn fail_at_start(&mut self, setup: &Setup) {
        self.failures.streak = self.failures.streak.saturating_add(1);
        match self.memory.samples.pop_if(|sample| sample.asked) {
            Some(nearby) => {
                self.failures.add_wall(&self.estimate);
                self.input = setup.space.nearest(&nearby.input);
                self.take_first(nearby, setup);
                self.choose(setup);
            }
            None => self.look_about(setup),
        }
    }

    /// Waits at the estimate, and every other time looks further about it for an input that works.
    fn look_about(&mut self, setup: &Setup) {
        let looks = self.failures.streak / 2;
        if self.input != self.estimate {
            return self.input.clone_from(&self.estimate);
        }
        let timid = setup.merit.terms.iter().any(|term| term.safe);
        let radius = if timid { self.radius.min(1.0) / 32.0 } else { 0.5 + f64::from(looks) / 8.0 };
        let (region, mut random) = (setup.space.region(&self.estimate, radius), self.random(setup));
        // A start at 0 often fails for a reason that all inputs share, so all go one way at first.
        let side = |(&(low, high), &x): (&(f64, f64), &f64)| {
            let is_up = if looks < 2 { looks == 0 } else { random.random() };
            if low == x || is_up && high != x { high } else { low }
        };
        self.input =
            setup.space.nearest(&region.iter().zip(&self.estimate).map(side).collect::<Vec<_>>());
    }
}
