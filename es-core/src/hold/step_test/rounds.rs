//! Whether a round ends the test, and what the next one tries if not.

use super::{End, FIRST_SPAN, Tester};
use crate::hold::constants::{DROWNED, LEVEL_PUSH};
use crate::hold::curve::range;
use crate::hold::response::{Ending, Outcome, Response, judge};
use crate::hold::setup::Setup;
use crate::hold::timing::LONGEST;
use crate::math::sqrt;

/// The rounds for which a settled cost waits for other values, which may never come to rest.
const PATIENCE: u8 = 3;
/// The rounds in which an input may give no reading, before that is left to the rule.
const FAILURES: u8 = 3;
/// A plant that shows nothing is given a quarter of the run, or this many steps if that has no end.
const LONGEST_SILENCE: u64 = 1300;

impl Tester {
    /// Judges the round that has ended after `steps` of the run, and prepares the next if need be.
    pub(super) fn end_round(&mut self, setup: &Setup, steps: u64) -> Option<End> {
        let costs = &self.records[..setup.cost_values];
        let failed = [0, 1].map(|side| costs.iter().any(|record| record.failed(self.span, side)));
        if failed.contains(&true) {
            // Either the plant fails there, or its first readings have yet to come.
            self.failures = self.failures.saturating_add(1);
            if failed != [true; 2] {
                self.push.avoid(setup, usize::from(failed[1]));
            }
            self.before.fill(None);
            return (self.failures > FAILURES).then_some(End::Unanswered);
        }
        // The next round would leave too little of the run.
        let longer = self.spent.saturating_add(4 * self.span);
        let hurry =
            setup.run_steps.is_some_and(|run| !setup.probe && steps < run && longer > run / 3 * 2);
        let cheap = longer <= setup.run_steps.unwrap_or(LONGEST_SILENCE) / 16;
        let (mut answered, mut cost_moves, mut other_moves) = (false, false, false);
        let (mut promising, early) = (false, self.span < self.least && !hurry);
        for k in 0..setup.channels() {
            let (round, is_cost) = (self.round(k), k < setup.cost_values);
            let outcome = round
                .as_ref()
                .map_or(Outcome::Silent, |round| judge(round, self.before[k].as_ref(), hurry));
            let noise = round.as_ref().map_or(0.0, |round| round.noise() * sqrt(round.width));
            self.responses[k] = Response { noise, ..Response::default() };
            if let Some(round) = round.as_ref().filter(|_| k == 0) {
                self.widest = self.widest.max(range(round.span(0))).max(range(round.span(1)));
            }
            self.before[k] = round.as_ref().map(Ending::of);
            match self.confirm(k, outcome) {
                Outcome::Settled(response) if early && response.drift == 0.0 => {
                    *(if is_cost { &mut cost_moves } else { &mut other_moves }) = true;
                }
                Outcome::Settled(response) => {
                    self.responses[k] = response;
                    answered |= is_cost;
                }
                Outcome::Moving if is_cost => cost_moves = true,
                Outcome::Moving => other_moves = true,
                // An output with a `safe` limit may only be late, and is worth a short wait.
                Outcome::Silent if !is_cost => other_moves |= cheap && setup.safe.contains(&k),
                Outcome::Silent => {
                    promising |= self.before[k].is_some_and(|end| end.hints(noise, self.span));
                }
            }
        }
        if answered {
            self.waited = self.waited.saturating_add(1);
            let enough = self.waited > PATIENCE || hurry && !setup.guarded;
            if enough || !(cost_moves || other_moves) {
                if !hurry && self.is_faint(setup) && !core::mem::replace(&mut self.turned, true) {
                    self.push.turn_back(setup);
                    self.before.fill(None);
                    return None;
                }
                return Some(End::Answered);
            }
        } else if !cost_moves {
            let share = |steps| if setup.probe { steps } else { steps / 4 };
            let mut allowed = setup.run_steps.map_or(LONGEST_SILENCE, share);
            if self.least > 1 {
                // A repeat keeps the rule waiting, and there is already a hold to go on with.
                allowed = allowed.min(self.least.saturating_mul(16));
            }
            if longer > allowed {
                return Some(End::Unanswered);
            }
            if self.push.vary(setup, !promising && self.span > FIRST_SPAN) {
                self.before.fill(None);
            }
        }
        if setup.guarded && self.push.recover(setup) {
            self.before.fill(None);
        }
        self.span = (2 * self.span).min(LONGEST);
        None
    }

    /// A response that is small beside what the plant did anyway, as in a warm-up, may be only an
    /// error in telling the two apart. Unless it is a clean jump, two rounds must agree on it.
    fn confirm(&mut self, k: usize, outcome: Outcome) -> Outcome {
        let claim = self.claims[k].take();
        let (Outcome::Settled(found), Some(raw)) = (&outcome, self.records[k].round(self.span))
        else {
            return outcome;
        };
        let anyway = range(&raw.odd_and_even()[1][..raw.bins]) - 4.0 * raw.noise();
        let jumps = found.lag == 0.0 && raw.leap() > 1.5 * found.level.abs() + 6.0 * raw.noise();
        let agrees = claim.is_some_and(|claim| {
            (claim.level - found.level).abs() < 0.2 * found.level.abs()
                && found.settling() < 1.5 * claim.settling() + 1.0
        });
        if anyway < DROWNED * found.level.abs().max(found.excess.abs()) || jumps || agrees {
            return outcome;
        }
        self.claims[k] = Some(*found);
        Outcome::Moving
    }

    /// Whether the test ended in its first rounds, on an answer that was barely clear of the noise.
    pub(in crate::hold) fn was_brief_and_faint(&self, setup: &Setup) -> bool {
        let faint = |response: &Response| response.level.abs() < LEVEL_PUSH * response.noise;
        self.span <= 2 * FIRST_SPAN && self.responses[..setup.cost_values].iter().all(faint)
    }

    /// Whether the cost answered so faintly that the push may have been nearly level. Its timing
    /// is then unsure, and another direction is worth a round.
    fn is_faint(&self, setup: &Setup) -> bool {
        // A late plant is pushed in several directions before it shows the first push's effect.
        let earlier = if self.push.has_turned() { self.widest / 2.0 } else { 0.0 };
        let faint = |response: &Response| {
            response.level.abs() < (LEVEL_PUSH * response.noise).max(earlier / 3.0)
        };
        let free = setup.amplitude.iter().filter(|&&amplitude| amplitude > 0.0).count();
        free > 1
            && self.span > 2 * FIRST_SPAN
            && self.responses[..setup.cost_values].iter().all(faint)
    }
}
