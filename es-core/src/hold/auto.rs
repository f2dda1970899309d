//! `hold: Auto`: a step test, then holds as long as it found, with audits among them.

use super::audit::Audit;
use super::calendar::Calendar;
use super::climb::Climb;
use super::constants::FAINT;
use super::findings::Log;
use super::gate::Gate;
use super::patience::Patience;
use super::progress::Progress;
use super::reader::{Reader, Steady, Window};
use super::setup::Setup;
use super::step_test::Tester;
use super::survey::Surveyor;
use super::timing::Timing;
use crate::downstream::Downstream;
use crate::math::sqrt;
use crate::plan::Plan;
use crate::rules::Reading;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The steps by which a hold may overrun while the readings that it needs are missing.
const OVERRUN: u64 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Task {
    Testing,
    Holding,
    /// The first or the second of an audit's holds.
    Auditing(bool),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Auto {
    pub(super) task: Task,
    /// The steps into this hold.
    step: u64,
    pub(super) test: Tester,
    pub(super) timing: Timing,
    gates: Vec<Gate>,
    readers: Vec<Reader>,
    pub(super) audit: Audit,
    pub(super) calendar: Calendar,
    pub(super) climb: Climb,
    /// Whether the last audit was held because the run was getting worse.
    pub(super) alarmed: bool,
    patience: Patience,
    progress: Progress,
    /// Whether the latest audits doubted the hold, a bit each, the last lowest.
    pub(super) doubts: u8,
    /// How many in a row found it ample, and how many must before it is shortened.
    pub(super) ample: (u32, u32),
    /// The values last passed on, and the mean size of their changes lately.
    pub(super) values: Vec<f64>,
    typical: Vec<f64>,
    /// The holds since the hold last changed.
    pub(super) holds: u64,
    /// Room to work in, a number an input.
    pub(super) work: [Vec<f64>; 2],
    pub(super) log: Log,
    /// In a probe, this takes the rule's place.
    pub(super) survey: Option<Surveyor>,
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
            climb: Climb::new(&plan.start),
            alarmed: false,
            patience: Patience::default(),
            progress: Progress::new(&plan.start),
            doubts: 0,
            ample: (0, 3),
            values: vec![0.0; values],
            typical: vec![0.0; values],
            holds: 0,
            work: [inputs.clone(), inputs],
            log: Log::new(),
            survey: setup.probe.then(|| Surveyor::new(&plan.start)),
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
            && self.climb.is_sound(inputs)
            && self.progress.is_sound(inputs)
            && self.log.is_sound()
            && self.survey.as_ref().map_or(!setup.probe, |survey| survey.is_sound(setup))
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

    /// A step has passed whose reading does not count.
    pub(super) fn pause(&mut self) {
        let steps = match self.task {
            Task::Testing => 2 * self.test.span,
            Task::Holding => self.timing.hold,
            Task::Auditing(_) => self.audit.span,
        };
        if self.patience.runs_out(steps) {
            self.interrupt();
        } else if self.task == Task::Testing {
            self.test.skip();
        }
    }

    fn begin_hold(&mut self) {
        self.step = 0;
        self.gates.iter_mut().for_each(Gate::open);
        self.readers.fill(Reader::default());
    }

    pub(super) fn tell(&mut self, setup: &Setup, reading: &Reading, next: &mut Downstream) {
        self.patience.resume();
        if let Some(survey) = &mut self.survey {
            survey.see(reading.cost);
            if survey.found.finished {
                return;
            }
            let push = &mut self.test.push;
            if self.task != Task::Testing
                && setup.guarded
                && push.backs_off(setup, reading, next.room)
            {
                survey.aim(setup, push);
                return self.begin_hold();
            }
        }
        match self.task {
            Task::Testing => {
                self.log.count_test_step();
                if let Some(end) = self.test.tell(setup, reading, next) {
                    self.end_test(setup, end, next);
                }
                if self.test.is_between_rounds() {
                    self.patience.finish();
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
        if let Some(survey) = &mut self.survey {
            let cost = next.merit.penalized(reading.input, &self.values);
            survey.tell(setup, &self.test.push, reading.input, cost);
            return self.begin_hold();
        }
        self.pass_on(setup, reading, next);
        if next.rule.is_comparing() {
            return;
        }
        // Once the rule is limited by noise, a prediction that amplifies it no longer pays.
        let response = &self.timing.responses[0];
        let noise = response.noise * sqrt(2.0 * variance) + 2.0 * response.wander;
        let faint = self.holds >= 12 && self.typical[0] < FAINT * noise;
        let stalled = self.progress.has_stalled(setup, next.rule);
        if (faint || stalled) && self.timing.lengthen(if stalled { 2.0 } else { 1.5 }) {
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

    fn pass_on(&mut self, setup: &Setup, reading: &Reading, next: &mut Downstream) {
        let predicted = self.timing.responses.iter().any(|response| response.lag > 0.0);
        next.tell(reading.input, &self.values, predicted);
        let cost = next.merit.penalized(reading.input, &self.values);
        self.climb.note(setup.sign * cost, next.rule.estimate());
        self.patience.finish();
        self.holds = self.holds.saturating_add(1);
        self.calendar.count_hold();
        self.progress.count_hold();
        self.begin_hold();
    }

    fn audit(&mut self, setup: &Setup, second: bool, reading: &Reading, next: &mut Downstream) {
        if self.step < self.audit.span {
            return;
        }
        let grade = second.then(|| self.audit.judge(setup, &mut self.timing, &self.typical));
        for k in 0..setup.values {
            self.note(k, self.audit.steady(k, usize::from(second)), reading);
        }
        self.pass_on(setup, reading, next);
        match grade {
            Some(grade) => self.act_on(setup, grade, next),
            None => self.task = Task::Auditing(true),
        }
    }
}
