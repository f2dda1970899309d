//! How long to hold, given each value's response.

use super::constants::*;
use super::reader::Window;
use super::response::Response;
use super::setup::Setup;
use crate::math::sqrt;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// No hold or span is longer, so that no product of them overflows.
pub(super) const LONGEST: u64 = 5 << 40;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Timing {
    /// The steps for which an input is held.
    pub(super) hold: u64,
    /// The shortest hold that the test allowed, and one that leaves little to predict.
    quick: u64,
    settled: u64,
    pub(super) responses: Vec<Response>,
}

impl Response {
    /// The steps after which the response is within its tolerance.
    pub(super) fn settling(&self) -> f64 {
        let lags = libm::log((self.excess / (TOLERANCE * self.level)).abs());
        self.onset as f64 + self.lag * lags.max(0.0)
    }

    fn settled_hold(&self, setup: &Setup) -> u64 {
        if self.lag > 0.0 {
            let wait =
                (SETTLED_LAGS * self.lag).max(self.settling() - self.onset as f64 - self.lag);
            return self.onset + steps(wait).max(2);
        }
        // Where the noise hides the response, a shorter hold was not shown to be enough.
        let faint = 1.5 * self.noise / self.level;
        self.onset + (self.onset / 16).max(libm::round(faint * faint) as u64).max(setup.average)
    }

    /// The shortest hold whose prediction is neither too noisy nor too reliant on the lag.
    fn quick_hold(&self, setup: &Setup) -> u64 {
        let settled = self.settled_hold(setup);
        let (least, bias) =
            if setup.model { (LEAST_LAGS_FOR_MODEL, BIAS_FOR_MODEL) } else { (LEAST_LAGS, BIAS) };
        let mut wait = steps(least * self.lag).max(2);
        while self.lag > 0.0 && self.onset + wait < settled {
            let enough = self.trial(self.onset + wait, LAG_ERROR * self.lag).is_some_and(|trial| {
                let rough = self.wander * sqrt(trial.variance * wait.min(8) as f64);
                let noise = self.noise * sqrt(trial.variance) + rough;
                (trial.value * self.excess).abs() <= bias * self.level.abs()
                    && noise <= PREDICTION_NOISE * self.level.abs()
            });
            if enough {
                return self.onset + wait;
            }
            wait += (wait / 8).max(1);
        }
        settled
    }

    /// The same noise, for a plain mean of the readings after `onset`.
    fn plain(&self, onset: u64) -> Self {
        Self { onset, lag: 0.0, excess: 0.0, ..*self }
    }
}

fn steps(time: f64) -> u64 {
    (libm::ceil(time) as u64).min(LONGEST)
}

impl Timing {
    /// For a plant with no memory.
    pub(super) fn new(setup: &Setup) -> Self {
        let (hold, values) = (setup.average, setup.channels());
        Self { hold, quick: hold, settled: hold, responses: vec![Response::default(); values] }
    }

    pub(super) fn is_sound(&self, values: usize) -> bool {
        self.responses.len() == values
            && (1..=self.hold).contains(&self.quick)
            && self.hold.max(self.settled) <= 4 * LONGEST
            && self.responses.iter().all(|r| r.onset < self.quick && r.lag >= 0.0)
    }

    /// Takes a test's results: each value's response, whose level is 0 if it showed none.
    pub(super) fn set(&mut self, found: &[Response], setup: &Setup) {
        let mut slowest = Response::default();
        self.responses.copy_from_slice(found);
        (self.quick, self.settled) = (setup.average, setup.average);
        for kept in self.responses.iter_mut().filter(|response| response.level != 0.0) {
            if setup.average > 1 {
                *kept = kept.plain(steps(kept.settling()));
            }
            if kept.quick_hold(setup) >= self.quick {
                (self.quick, slowest) = (kept.quick_hold(setup).min(2 * LONGEST), *kept);
            }
            self.settled = self.settled.max(kept.settled_hold(setup).min(2 * LONGEST));
        }
        // A value that showed nothing may yet respond, and then most likely as the others do.
        for silent in self.responses.iter_mut().filter(|response| response.level == 0.0) {
            (silent.onset, silent.lag) = (slowest.onset, slowest.lag);
        }
        // Near a limit, a prediction is not to be relied on.
        self.hold = if setup.guarded { self.settled } else { self.quick };
    }

    /// The readings of `value` that count in a hold of `steps`. A longer hold skips more of the
    /// first, which the tail describes least well.
    pub(super) fn window(&self, value: usize, steps: u64) -> Window {
        let Response { onset, lag, .. } = self.responses[value];
        Window { from: onset + (steps - self.quick) / 3, to: steps, lag }
    }

    pub(super) fn is_settled(&self) -> bool {
        self.hold >= self.settled
    }

    /// Moves the hold towards the settled one. Returns whether there was room.
    pub(super) fn lengthen(&mut self, factor: f64) -> bool {
        let longer = steps(factor * self.hold as f64).min(self.settled);
        let room = longer > self.hold;
        self.hold = self.hold.max(longer);
        room
    }

    /// Makes the hold the settled one, and that no shorter than `least`.
    pub(super) fn settle(&mut self, least: u64) {
        self.settled = self.settled.max(least.min(LONGEST));
        self.hold = self.hold.max(self.settled);
    }

    /// The readings that count in a hold of `steps` that predicts nothing.
    pub(super) fn plain_window(steps: u64, setup: &Setup) -> Window {
        Window { from: steps.saturating_sub((steps / 4).max(setup.average)), to: steps, lag: 0.0 }
    }

    /// Sets the hold to `steps`, and drops the tails, which no longer describe the plant.
    pub(super) fn set_plain(&mut self, steps: u64, setup: &Setup) {
        let steps = steps.min(LONGEST).max(setup.average);
        (self.hold, self.quick, self.settled) = (steps, steps, steps);
        let onset = Self::plain_window(steps, setup).from;
        self.responses.iter_mut().for_each(|response| *response = response.plain(onset));
    }
}
