//! The step test: two inputs in turn, each held for a span that doubles from round to round,
//! until every value's response has been seen to end.

mod rounds;

use super::gate::Gate;
use super::push::Push;
use super::record::{Record, Round};
use super::response::{Ending, Response};
use super::setup::Setup;
use super::timing::LONGEST;
use super::warm_up;
use crate::downstream::Downstream;
use crate::rules::Reading;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The first round's span. A plant with no memory passes in that round.
const FIRST_SPAN: u64 = 5;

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
    /// Each value's response in that round, if it has yet to be confirmed.
    claims: Vec<Option<Response>>,
    /// The rounds since the cost settled.
    waited: u8,
    /// The rounds in which nothing could be measured at one of the inputs.
    failures: u8,
    /// Whether a faint answer has been tried again in another direction.
    turned: bool,
    /// The widest range of the first value in any round.
    widest: f64,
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
            claims: vec![None; setup.channels()],
            waited: 0,
            failures: 0,
            turned: false,
            widest: 0.0,
            responses: vec![Response::default(); setup.channels()],
        };
        test.begin(setup, start, 1);
        test
    }

    /// Begins a test around `centre`, which is to reach a span of at least `least` steps.
    pub(super) fn begin(&mut self, setup: &Setup, centre: &[f64], least: u64) {
        (self.span, self.least) = (FIRST_SPAN, least);
        (self.spent, self.waited, self.failures, self.turned) = (0, 0, 0, false);
        self.widest = 0.0;
        self.claims.fill(None);
        self.push.begin(setup, centre);
        self.before.fill(None);
        self.begin_round();
    }

    pub(super) fn is_sound(&self, setup: &Setup, limits: usize) -> bool {
        let counts = [
            self.gates.len(),
            self.records.len(),
            self.before.len(),
            self.claims.len(),
            self.responses.len(),
        ];
        self.push.is_sound(setup, limits)
            && self.applied.iter().all(|input| input.len() == setup.limits.len())
            && counts == [setup.channels(); 5]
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
