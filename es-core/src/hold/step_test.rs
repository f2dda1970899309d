//! The step test: two inputs in turn, each held for a span that doubles from round to round,
//! until every value's response has been seen to end.

use super::gate::Gate;
use super::record::{Record, Round};
use super::response::{Ending, Outcome, Response, judge};
use super::setup::Setup;
use super::timing::LONGEST;
use super::warm_up;
use crate::downstream::Downstream;
use crate::math::{clamp, sqrt};
use crate::rules::Reading;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The first round's span. A plant with no memory passes in that round.
const FIRST_SPAN: u64 = 5;
/// The first push, in first amplitudes, where a limit must not be crossed.
const CAUTIOUS: f64 = 0.125;
/// The rounds for which a settled cost waits for other values, which may never come to rest.
const PATIENCE: u8 = 3;
/// A plant that shows nothing is given a fifth of the run, or this many steps if that has no end.
const LONGEST_SILENCE: u64 = 1300;

/// How a test ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Answered,
    Unanswered,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Tester {
    centre: Vec<f64>,
    /// The two inputs, as asked for and as applied.
    inputs: [Vec<f64>; 2],
    applied: [Vec<f64>; 2],
    /// The push's size in first amplitudes, and how many directions have been tried.
    size: f64,
    direction: u32,
    pub(super) span: u64,
    /// The steps into this round, and into the test.
    step: u64,
    spent: u64,
    gates: Vec<Gate>,
    records: Vec<Record>,
    /// How each value ended the round before, if that had the same inputs.
    before: Vec<Option<Ending>>,
    /// The rounds since the cost settled.
    waited: u8,
    /// Each `safe` limit's first distance from its output.
    first_room: Vec<Option<f64>>,
    /// The least share of any limit's first room that was left in this round.
    room: f64,
    /// The results so far. A value that has shown no response has only its noise.
    pub(super) responses: Vec<Response>,
}

impl Tester {
    pub(super) fn new(setup: &Setup, start: &[f64], limits: usize) -> Self {
        let mut test = Self {
            centre: start.to_vec(),
            inputs: [start.to_vec(), start.to_vec()],
            applied: [start.to_vec(), start.to_vec()],
            size: 1.0,
            direction: 0,
            span: 0,
            step: 0,
            spent: 0,
            gates: vec![Gate::default(); setup.channels()],
            records: vec![Record::new(); setup.channels()],
            before: vec![None; setup.channels()],
            waited: 0,
            first_room: vec![None; limits],
            room: 1.0,
            responses: vec![Response::default(); setup.channels()],
        };
        test.begin(setup, start, 1);
        test
    }

    /// Begins a test around `centre`, with a span of at least `least` steps.
    pub(super) fn begin(&mut self, setup: &Setup, centre: &[f64], least: u64) {
        self.centre.copy_from_slice(centre);
        self.span = FIRST_SPAN * least.min(LONGEST).div_ceil(FIRST_SPAN).next_power_of_two();
        (self.spent, self.waited) = (0, 0);
        self.size = if setup.guarded { CAUTIOUS } else { 1.0 };
        self.aim(setup);
        self.begin_round();
    }

    pub(super) fn is_sound(&self, setup: &Setup, limits: usize) -> bool {
        let inside = |input: &Vec<f64>| {
            input.len() == setup.bounds.len()
                && input.iter().zip(&setup.bounds).all(|(x, (low, high))| (low..=high).contains(&x))
        };
        let counts =
            [self.gates.len(), self.records.len(), self.before.len(), self.responses.len()];
        inside(&self.centre)
            && self.inputs.iter().all(inside)
            && self.applied.iter().all(|input| input.len() == self.centre.len())
            && counts == [setup.channels(); 4]
            && self.first_room.len() == limits
            && self.records.iter().all(Record::is_sound)
            && self.span.is_multiple_of(FIRST_SPAN)
            && (self.span / FIRST_SPAN).is_power_of_two()
            && self.span <= LONGEST
            && self.step < 2 * self.span
            && (0.0..=1.0).contains(&self.size)
    }

    pub(super) fn input(&self) -> &[f64] {
        &self.inputs[usize::from(self.step >= self.span)]
    }

    pub(super) fn begin_round(&mut self) {
        self.records.iter_mut().for_each(Record::clear);
        (self.step, self.room) = (0, 1.0);
    }

    /// Chooses the two inputs. They are unequal across the inputs and not mirror images, so
    /// that neither a symmetric cost nor a start at the optimum hides the response.
    fn aim(&mut self, setup: &Setup) {
        self.before.fill(None);
        let turn = f64::from(self.direction);
        for (i, (&first, &(low, high))) in setup.amplitude.iter().zip(&setup.bounds).enumerate() {
            // Multiples of irrational numbers spread evenly, and never repeat.
            let spread = |rate: f64| (i as f64 * (turn + 1.0) * rate + 0.37 * turn) % 1.0;
            let sign = if self.direction == 0 || spread(0.754_877_666) < 0.5 { 1.0 } else { -1.0 };
            let push = sign * self.size * first * (1.0 - 0.45 * spread(0.618_033_989));
            for (input, share) in self.inputs.iter_mut().zip([0.999, -0.6]) {
                input[i] = clamp(self.centre[i] + share * push, low, high);
            }
        }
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
        if setup.guarded && self.backs_off(setup, reading, next.room) || self.step < 2 * self.span {
            return None;
        }
        let end = self.end_round(setup);
        if end.is_none() {
            self.span = (2 * self.span).min(LONGEST);
            self.begin_round();
        } else {
            self.step = 0;
        }
        end
    }

    /// Halves the push at once if it has used up half the room to a limit. A push that is
    /// already tiny is not the cause, and goes on.
    fn backs_off(&mut self, setup: &Setup, reading: &Reading, trip_room: f64) -> bool {
        self.room = self.room.min(trip_room);
        for (term, first) in reading.merit.terms.iter().zip(&mut self.first_room) {
            let value = reading.values[term.value];
            let room = (value - term.min).min(term.max - value);
            // A start outside the limit has no room to keep.
            if term.safe && value.is_finite() && *first.get_or_insert(room) > 0.0 {
                self.room = self.room.min(room / first.unwrap_or(room));
            }
        }
        let too_near = self.room < 0.5 && self.size > CAUTIOUS / 4.0;
        // In the second span, the output may still be on its way back from the first.
        if too_near && self.step.is_multiple_of(FIRST_SPAN) {
            self.size /= 2.0;
            self.aim(setup);
            self.begin_round();
            return true;
        }
        false
    }

    fn end_round(&mut self, setup: &Setup) -> Option<End> {
        let (mut answered, mut cost_moves, mut other_moves) = (false, false, false);
        let mut promising = false;
        for k in 0..setup.channels() {
            let (round, is_cost) = (self.round(k), k < setup.cost_values);
            let outcome =
                round.as_ref().map_or(Outcome::Silent, |r| judge(r, self.before[k].as_ref()));
            let noise = round.as_ref().map_or(0.0, |round| round.noise() * sqrt(round.width));
            self.responses[k] = Response { noise, ..Response::default() };
            self.before[k] = round.as_ref().map(Ending::of);
            match outcome {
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
            return (self.waited > PATIENCE || !(cost_moves || other_moves))
                .then_some(End::Answered);
        }
        if !cost_moves {
            let allowed = setup.run_steps.map_or(LONGEST_SILENCE, |steps| steps / 5);
            if self.spent.saturating_add(4 * self.span) > allowed {
                return Some(End::Unanswered);
            }
        }
        // Twice the push would still leave half the room.
        let grows = self.size < 1.0 && self.room > 0.8;
        if grows || !(cost_moves || promising) {
            self.size = if grows { 2.0 * self.size } else { self.size };
            self.direction = self.direction.wrapping_add(u32::from(!(cost_moves || promising)));
            self.aim(setup);
        }
        None
    }

    /// The last round of the value `k`, less any warm-up.
    pub(super) fn round(&self, k: usize) -> Option<Round> {
        let round = self.records[k].round(self.span)?;
        warm_up::remove(&round, round.noise()).or(Some(round))
    }

    /// Tells the rule the steady values at the two inputs. `values` is room to work in.
    pub(super) fn teach(&self, values: &mut [f64], next: &mut Downstream) {
        for (side, input) in self.applied.iter().enumerate() {
            for (k, value) in values.iter_mut().enumerate() {
                *value = self.records[k]
                    .round(self.span)
                    .map_or(f64::NAN, |round| self.responses[k].steady(&round, side));
            }
            if values.iter().all(|value| value.is_finite()) {
                next.learn(input, values);
            }
        }
        next.rule.replan(next.merit);
    }
}
