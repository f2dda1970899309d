//! The step test: two inputs in turn, each held for a span that doubles from round to round,
//! until every value's response has been seen to end.

use super::constants::LEVEL_PUSH;
use super::gate::Gate;
use super::push::Push;
use super::record::{Record, Round};
use super::response::{Ending, Outcome, Response, judge};
use super::setup::Setup;
use super::timing::LONGEST;
use super::warm_up;
use crate::downstream::Downstream;
use crate::math::sqrt;
use crate::rules::Reading;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The first round's span. A plant with no memory passes in that round.
const FIRST_SPAN: u64 = 5;
/// The rounds for which a settled cost waits for other values, which may never come to rest.
const PATIENCE: u8 = 3;
/// The rounds in which an input may give no reading, before that is left to the rule.
const FAILURES: u8 = 3;
/// A plant that shows nothing is given a quarter of the run, or this many steps if that has no end.
const LONGEST_SILENCE: u64 = 1300;

/// How a test ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Answered,
    Unanswered,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Tester {
    pub(super) push: Push,
    /// Its two inputs as they were applied.
    applied: [Vec<f64>; 2],
    pub(super) span: u64,
    /// A shorter span than this is not believed, unless it shows the plant changing by itself.
    least: u64,
    /// The steps into this round, and into the test.
    step: u64,
    spent: u64,
    gates: Vec<Gate>,
    records: Vec<Record>,
    /// How each value ended the round before, if that had the same inputs.
    before: Vec<Option<Ending>>,
    /// The rounds since the cost settled.
    waited: u8,
    /// The rounds in which nothing could be measured at one of the inputs.
    failures: u8,
    /// Whether a faint answer has been tried again in another direction.
    turned: bool,
    /// The results so far. A value that has shown no response has only its noise.
    pub(super) responses: Vec<Response>,
}

impl Tester {
    pub(super) fn new(setup: &Setup, start: &[f64], limits: usize) -> Self {
        let mut test = Self {
            push: Push::new(start, limits),
            applied: [start.to_vec(), start.to_vec()],
            span: 0,
            least: 0,
            step: 0,
            spent: 0,
            gates: vec![Gate::default(); setup.channels()],
            records: vec![Record::new(); setup.channels()],
            before: vec![None; setup.channels()],
            waited: 0,
            failures: 0,
            turned: false,
            responses: vec![Response::default(); setup.channels()],
        };
        test.begin(setup, start, 1);
        test
    }

    /// Begins a test around `centre`, which is to reach a span of at least `least` steps.
    pub(super) fn begin(&mut self, setup: &Setup, centre: &[f64], least: u64) {
        (self.span, self.least) = (FIRST_SPAN, least);
        (self.spent, self.waited, self.failures, self.turned) = (0, 0, 0, false);
        self.push.begin(setup, centre);
        self.before.fill(None);
        self.begin_round();
    }

    pub(super) fn is_sound(&self, setup: &Setup, limits: usize) -> bool {
        let counts =
            [self.gates.len(), self.records.len(), self.before.len(), self.responses.len()];
        self.push.is_sound(setup, limits)
            && self.applied.iter().all(|input| input.len() == setup.limits.len())
            && counts == [setup.channels(); 4]
            && self.records.iter().all(Record::is_sound)
            && self.span.is_multiple_of(FIRST_SPAN)
            && (self.span / FIRST_SPAN).is_power_of_two()
            && self.span <= LONGEST
            && self.step < 2 * self.span
    }

    pub(super) fn input(&self) -> &[f64] {
        &self.push.inputs[usize::from(self.step >= self.span)]
    }

    /// Whether `estimate` is on a bound that the last test was not near.
    pub(super) fn is_new_bound(&self, setup: &Setup, estimate: &[f64]) -> bool {
        let moves = estimate.iter().zip(&self.push.centre).zip(&setup.limits);
        let to_bounds =
            moves.map(|((&x, from), l)| if x <= l.low || x >= l.high { x - from } else { 0.0 });
        setup.largest(to_bounds) > 1.0
    }

    pub(super) fn begin_round(&mut self) {
        self.records.iter_mut().for_each(Record::clear);
        self.step = 0;
    }

    pub(super) fn is_between_rounds(&self) -> bool {
        self.step == 0
    }

    /// Lets a step pass with no reading, unless it would begin or end a span.
    pub(super) fn skip(&mut self) {
        self.step += u64::from((1..self.span - 1).contains(&(self.step % self.span)));
    }

    /// Takes a reading, and returns how the test ended if it has.
    pub(super) fn tell(
        &mut self,
        setup: &Setup,
        reading: &Reading,
        next: &Downstream,
    ) -> Option<End> {
        let values = reading.values.iter().chain([&next.room]);
        for ((record, gate), &value) in self.records.iter_mut().zip(&mut self.gates).zip(values) {
            if self.step.is_multiple_of(self.span) {
                gate.open();
            }
            let [before, value] = gate.pass(value);
            record.add(self.step.saturating_sub(1), self.span, before);
            record.add(self.step, self.span, value);
        }
        if self.step % self.span == self.span - 1 {
            self.applied[usize::from(self.step >= self.span)].copy_from_slice(reading.input);
        }
        (self.step, self.spent) = (self.step + 1, self.spent.saturating_add(1));
        if setup.guarded && self.push.backs_off(setup, reading, next.room) {
            self.before.fill(None);
            self.begin_round();
        }
        if self.step < 2 * self.span {
            return None;
        }
        self.step = 0;
        let end = self.end_round(setup, next.step + 1);
        if end.is_none() {
            self.begin_round();
        }
        end
    }

    /// Judges the round that has ended after `steps` of the run, and prepares the next if need be.
    fn end_round(&mut self, setup: &Setup, steps: u64) -> Option<End> {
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
        let (mut answered, mut cost_moves, mut other_moves) = (false, false, false);
        let (mut promising, early) = (false, self.span < self.least && !hurry);
        for k in 0..setup.channels() {
            let (round, is_cost) = (self.round(k), k < setup.cost_values);
            let outcome = round
                .as_ref()
                .map_or(Outcome::Silent, |round| judge(round, self.before[k].as_ref(), hurry));
            let noise = round.as_ref().map_or(0.0, |round| round.noise() * sqrt(round.width));
            self.responses[k] = Response { noise, ..Response::default() };
            self.before[k] = round.as_ref().map(Ending::of);
            match outcome {
                Outcome::Settled(response) if early && response.drift == 0.0 => {
                    *(if is_cost { &mut cost_moves } else { &mut other_moves }) = true;
                }
                Outcome::Settled(response) => {
                    self.responses[k] = response;
                    answered |= is_cost;
                }
                Outcome::Moving if is_cost => cost_moves = true,
                Outcome::Moving => other_moves = true,
                Outcome::Silent => {
                    promising |=
                        is_cost && self.before[k].is_some_and(|end| end.hints(noise, self.span));
                }
            }
        }
        if answered {
            self.waited = self.waited.saturating_add(1);
            let enough = self.waited > PATIENCE || hurry && !setup.guarded;
            if enough || !(cost_moves || other_moves) {
                if !hurry && self.is_faint(setup) && !core::mem::replace(&mut self.turned, true) {
                    self.push.vary(setup, true);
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
        self.span = (2 * self.span).min(LONGEST);
        None
    }

    /// Whether the cost answered so faintly that the push may have been nearly level. Its timing
    /// is then unsure, and another direction is worth a round.
    fn is_faint(&self, setup: &Setup) -> bool {
        let faint = |response: &Response| response.level.abs() < LEVEL_PUSH * response.noise;
        let free = setup.amplitude.iter().filter(|&&amplitude| amplitude > 0.0).count();
        free > 1
            && self.span > 2 * FIRST_SPAN
            && self.responses[..setup.cost_values].iter().all(faint)
    }

    /// The last round of the value `k`, less any warm-up.
    pub(super) fn round(&self, k: usize) -> Option<Round> {
        let round = self.records[k].round(self.span)?;
        warm_up::remove(&round, round.noise()).or(Some(round))
    }

    /// Writes the steady values at the input `side`, and returns that input if none is missing.
    pub(super) fn steady(&self, side: usize, values: &mut [f64]) -> Option<&[f64]> {
        for (k, value) in values.iter_mut().enumerate() {
            *value = self.responses[k].steady(&self.records[k].round(self.span)?, side);
        }
        values.iter().all(|value| value.is_finite()).then_some(&self.applied[side])
    }
}
