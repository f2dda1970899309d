//! `hold: Auto`: a step test, then holds as long as it found, with audits among them.

use super::audit::{Audit, Grade};
use super::calendar::Calendar;
use super::constants::FAINT;
use super::findings::{Log, StepTest};
use super::gate::Gate;
use super::reader::{Reader, Steady, Window};
use super::setup::Setup;
use super::step_test::{End, Tester};
use super::timing::Timing;
use crate::downstream::Downstream;
use crate::math::sqrt;
use crate::plan::Plan;
use crate::rules::Reading;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The steps by which a hold may overrun while the readings that it needs are missing.
const OVERRUN: u64 = 3;
/// After a fault, a dither that has collapsed is restored to this share of its first size.
const REVIVED: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Task {
    Testing,
    Holding,
    /// The first or the second of an audit's holds.
    Auditing(bool),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Auto {
    task: Task,
    /// The steps into this hold.
    step: u64,
    test: Tester,
    pub(super) timing: Timing,
    gates: Vec<Gate>,
    readers: Vec<Reader>,
    audit: Audit,
    calendar: Calendar,
    /// Whether the latest audits doubted the hold, a bit each, the last lowest.
    doubts: u8,
    /// How many in a row found it ample, and how many must before it is shortened.
    ample: (u32, u32),
    /// The values last passed on, and the mean size of their changes lately.
    values: Vec<f64>,
    typical: Vec<f64>,
    /// The holds since the hold last changed.
    holds: u64,
    /// Room to work in, a number an input.
    work: [Vec<f64>; 2],
    pub(super) log: Log,
}

impl Auto {
    pub(super) fn new(setup: &Setup, plan: &Plan) -> Self {
        let (values, inputs) = (setup.values, vec![0.0; plan.start.len()]);
        Self {
            task: Task::Testing,
            step: 0,
            test: Tester::new(setup, &plan.start, plan.merit.terms.len()),
            timing: Timing::new(setup),
            gates: vec![Gate::default(); values],
            readers: vec![Reader::default(); values],
            audit: Audit::new(values),
            calendar: Calendar::new(&plan.start),
            doubts: 0,
            ample: (0, 3),
            values: vec![0.0; values],
            typical: vec![0.0; values],
            holds: 0,
            work: [inputs.clone(), inputs],
            log: Log::new(),
        }
    }

    /// Whether this could have come from `plan`.
    pub(super) fn is_sound(&self, setup: &Setup, plan: &Plan) -> bool {
        let inputs = plan.start.len();
        [self.gates.len(), self.readers.len(), self.values.len(), self.typical.len()]
            == [setup.values; 4]
            && self.work.iter().all(|work| work.len() == inputs)
            && self.test.is_sound(setup, plan.merit.terms.len())
            && self.timing.is_sound(setup.channels())
            && self.audit.is_sound(setup.values)
            && (!matches!(self.task, Task::Auditing(_)) || self.audit.span > self.timing.hold)
            && self.step < u64::MAX / 2
            && self.calendar.is_sound(inputs)
            && self.log.is_sound()
    }

    /// The test's input and span, while one runs.
    pub(super) fn testing(&self) -> Option<(&[f64], u64)> {
        (self.task == Task::Testing).then(|| (self.test.input(), self.test.span))
    }

    pub(super) fn interrupt(&mut self) {
        match self.task {
            Task::Testing => self.test.begin_round(),
            _ => self.task = Task::Holding,
        }
        self.begin_hold();
    }

    fn begin_hold(&mut self) {
        self.step = 0;
        self.gates.iter_mut().for_each(Gate::open);
        self.readers.fill(Reader::default());
    }

    pub(super) fn tell(&mut self, setup: &Setup, reading: &Reading, next: &mut Downstream) {
        match self.task {
            Task::Testing => {
                self.log.count_test_step();
                if let Some(end) = self.test.tell(setup, reading, next) {
                    self.end_test(setup, end, next);
                }
            }
            task => {
                self.read(setup, reading);
                match task {
                    Task::Auditing(second) => self.audit(setup, second, reading, next),
                    _ => self.hold(setup, reading, next),
                }
            }
        }
    }

    /// Adds a step's values to the hold or the audit that is under way.
    fn read(&mut self, setup: &Setup, reading: &Reading) {
        for (k, &value) in reading.values.iter().enumerate() {
            let steps = [self.step.saturating_sub(1), self.step];
            for (step, value) in steps.into_iter().zip(self.gates[k].pass(value)) {
                if let Task::Auditing(second) = self.task {
                    self.audit.add(setup, &self.timing, (usize::from(second), step), k, value);
                } else {
                    let window = self.timing.window(k, self.timing.hold);
                    self.readers[k].add(Window { to: window.to + OVERRUN, ..window }, step, value);
                }
            }
        }
        self.step += 1;
    }

    fn hold(&mut self, setup: &Setup, reading: &Reading, next: &mut Downstream) {
        let hold = self.timing.hold;
        let whole = || self.readers.iter().all(|reader| reader.steady().is_some());
        if self.step < hold || self.step < hold + OVERRUN.min(hold - 1) && !whole() {
            return;
        }
        let variance = self.readers[0].steady().map_or(0.0, |steady| steady.variance);
        for k in 0..setup.values {
            self.note(k, self.readers[k].steady(), reading);
        }
        self.pass_on(reading, next);
        if next.rule.is_comparing() {
            return;
        }
        // Once the rule is limited by noise, a prediction that amplifies it no longer pays.
        let response = &self.timing.responses[0];
        let noise = response.noise * sqrt(2.0 * variance) + 2.0 * response.wander;
        if self.holds >= 12 && self.typical[0] < FAINT * noise && self.timing.lengthen(1.5) {
            self.hold_changed(next);
        }
        self.plan_audit(setup, next, None);
    }

    /// Keeps value `k` of the hold that has just ended.
    fn note(&mut self, k: usize, steady: Option<Steady>, last: &Reading) {
        // An infinite reading tells the rule more than a missing one.
        let missing = Some(last.values[k]).filter(|value| value.is_infinite()).unwrap_or(f64::NAN);
        let value = steady.map_or(missing, |steady| steady.value);
        let change = (value - core::mem::replace(&mut self.values[k], value)).abs();
        if self.holds > 0 && change.is_finite() {
            self.typical[k] += (change - self.typical[k]) / self.holds.min(6) as f64;
        }
    }

    fn pass_on(&mut self, reading: &Reading, next: &mut Downstream) {
        next.tell(reading.input, &self.values);
        self.holds = self.holds.saturating_add(1);
        self.calendar.count_hold();
        self.begin_hold();
    }

    /// Begins an audit if one is due, or if the last calls for another of the length `again`.
    fn plan_audit(&mut self, setup: &Setup, next: &Downstream, again: Option<f64>) {
        self.task = Task::Holding;
        if let Some(stretch) = again.or_else(|| self.calendar.due(setup, next.rule)) {
            self.audit.begin(self.timing.hold, stretch);
            self.task = Task::Auditing(false);
        }
    }

    fn audit(&mut self, setup: &Setup, second: bool, reading: &Reading, next: &mut Downstream) {
        if self.step < self.audit.span {
            return;
        }
        let grade = second.then(|| self.audit.judge(setup, &mut self.timing, &self.typical));
        for k in 0..setup.values {
            self.note(k, self.audit.steady(k, usize::from(second)), reading);
        }
        self.pass_on(reading, next);
        match grade {
            Some(grade) => self.act_on(setup, grade, next),
            None => self.task = Task::Auditing(true),
        }
    }

    fn act_on(&mut self, setup: &Setup, grade: Grade, next: &mut Downstream) {
        self.doubts = self.doubts << 1 | u8::from(grade == Grade::Doubt);
        let ample = grade == Grade::Ample && self.timing.hold >= 2 * setup.average;
        self.ample.0 = if ample { self.ample.0.saturating_add(1) } else { 0 };
        if grade >= Grade::Enough && self.log.test == StepTest::NoResponse {
            self.log.test = StepTest::Finished;
        }
        if (self.doubts & 0b111).count_ones() >= 2 {
            return self.correct(setup, next);
        }
        if self.ample.0 >= self.ample.1 {
            self.timing.set_plain(self.timing.hold / 2, setup);
            self.ample.0 = 0;
            self.hold_changed(next);
        }
        let again = match grade {
            Grade::Doubt => Some(self.audit.stretch),
            Grade::Suspect => Some(3.0 * self.audit.stretch),
            _ => ample.then_some(1.0),
        };
        self.plan_audit(setup, next, again);
    }

    /// The hold is too short. Waiting longer for the same tail is the cheapest cure, and a new
    /// test the next, unless its push might cross a limit.
    fn correct(&mut self, setup: &Setup, next: &mut Downstream) {
        (self.doubts, self.ample) = (0, (0, self.ample.1.saturating_add(1)));
        if !self.timing.lengthen(2.0) {
            if !setup.guarded {
                self.test.begin(setup, next.rule.estimate(), self.audit.span);
                self.task = Task::Testing;
                return;
            }
            self.timing.set_plain(2 * self.timing.hold, setup);
            self.restart(setup, next);
        } else if setup.largest(next.rule.amplitude().iter().copied()) < REVIVED / 3.0 {
            self.restart(setup, next);
        }
        self.hold_changed(next);
        self.calendar.reset(4);
        self.task = Task::Holding;
    }

    fn end_test(&mut self, setup: &Setup, end: End, next: &mut Downstream) {
        let (first, before) = (self.log.test == StepTest::Running, self.timing.hold);
        if first || end == End::Answered {
            self.timing.set(&self.test.responses, setup);
            self.log.end_test(setup, &self.test, end);
        }
        if !first {
            // The audits doubted a hold this long, so the new one is no shorter.
            self.timing.lengthen(before as f64 / self.timing.hold as f64);
            if self.timing.hold > before {
                self.restart(setup, next);
            } else {
                self.audit.excuse();
            }
        }
        if end == End::Answered {
            self.test.teach(&mut self.values, next);
        }
        self.holds = 0;
        self.hold_changed(next);
        // The test has just shown all that an audit of a short hold would.
        self.calendar.reset(if 4 * self.timing.hold < self.test.span { 16 } else { 4 });
        self.task = Task::Holding;
    }

    /// What the rule has learnt came from unsettled readings.
    fn restart(&mut self, setup: &Setup, next: &mut Downstream) {
        let [estimate, amplitude] = &mut self.work;
        estimate.copy_from_slice(next.rule.estimate());
        for (i, size) in amplitude.iter_mut().enumerate() {
            let first = setup.amplitude[i];
            *size = next.rule.amplitude()[i].max(REVIVED * first).min(first);
        }
        next.rule.restart(estimate, amplitude);
    }

    fn hold_changed(&mut self, next: &Downstream) {
        (self.holds, self.audit.explored) = (self.holds.min(1), 0.0);
        self.log.note_hold(next.step + 1, self.timing.hold);
    }
}
