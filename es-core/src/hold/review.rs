//! What `hold: Auto` makes of its tests and audits.

use super::audit::Grade;
use super::auto::{Auto, Task};
use super::findings::StepTest;
use super::setup::Setup;
use super::step_test::End;
use crate::downstream::Downstream;

/// After a fault, a dither that has collapsed is restored to this share of its first size.
const REVIVED: f64 = 0.3;
/// The longest audit that follows a test whose answer was faint.
const LOOK: u64 = 40;

impl Auto {
    /// Begins an audit if one is due, or if the last calls for another of the length `again`.
    pub(super) fn plan_audit(&mut self, setup: &Setup, next: &Downstream, again: Option<f64>) {
        self.task = Task::Holding;
        let (hold, estimate) = (self.timing.hold, next.rule.estimate());
        let alarm = self.climb.alarm(setup, next.step, estimate, self.test.span);
        self.alarmed = alarm.is_some();
        let alarm = alarm.map(|span| (span as f64 / (2 * hold).max(hold + 3) as f64).max(1.0));
        let Some(stretch) = alarm.or(again).or_else(|| self.calendar.due(setup, next.rule)) else {
            return;
        };
        // The dither of an input that is pressed against a bound shows an audit nothing.
        if !setup.guarded && self.test.is_new_bound(setup, estimate) && setup.has_time(next.step) {
            self.test.begin(setup, estimate, self.test.span);
            self.task = Task::Testing;
        } else {
            self.audit.begin(hold, stretch);
            self.task = Task::Auditing(false);
        }
    }

    pub(super) fn act_on(&mut self, setup: &Setup, grade: Grade, next: &mut Downstream) {
        if grade == Grade::Short && self.timing.is_settled() && !self.alarmed {
            let hold = self.timing.hold;
            self.timing.settle(self.audit.middle(hold).min(2 * hold));
            self.hold_changed(next);
            return self.plan_audit(setup, next, None);
        }
        let doubt = grade <= Grade::Short;
        self.doubts = self.doubts << 1 | u8::from(doubt);
        let ample = grade == Grade::Ample && self.timing.hold >= 2 * setup.average;
        self.ample.0 = if ample { self.ample.0.saturating_add(1) } else { 0 };
        // Pairs differ, and one that passes does not clear another that failed.
        let confirmed = doubt && (self.alarmed || (self.doubts & 0b1111).count_ones() >= 2);
        if self.log.test == StepTest::NoResponse && grade != Grade::Unclear {
            self.log.test = StepTest::Finished;
            // There is something to see here, so a test can now succeed.
            if grade < Grade::Enough && !setup.guarded && setup.has_time(next.step) {
                self.test.begin(setup, next.rule.estimate(), self.audit.span);
                self.task = Task::Testing;
                return;
            }
        }
        if confirmed || doubt && !self.timing.is_settled() {
            return self.correct(setup, confirmed, next);
        }
        if self.ample.0 >= self.ample.1 {
            self.timing.set_plain(self.timing.hold / 2, setup);
            self.ample.0 = 0;
            self.hold_changed(next);
        }
        let again = match grade {
            Grade::Doubt | Grade::Short => Some(self.audit.stretch),
            // A mere suspicion is not worth much of the run.
            Grade::Suspect => Some(3.0 * self.audit.stretch)
                .filter(|_| setup.run_steps.is_none_or(|steps| 6 * self.audit.span < steps / 6)),
            _ => ample.then_some(1.0),
        };
        if doubt {
            self.calendar.hasten();
        }
        self.plan_audit(setup, next, again);
    }

    /// The hold is too short. Waiting longer for the same tail is the cheapest cure, and a new
    /// test the next, unless the run is nearly over or the push might cross a limit.
    fn correct(&mut self, setup: &Setup, confirmed: bool, next: &mut Downstream) {
        self.ample = (0, self.ample.1.saturating_add(1));
        if !self.alarmed && self.timing.lengthen(2.0) {
            if confirmed && setup.largest(next.rule.amplitude().iter().copied()) < REVIVED / 3.0 {
                self.restart(setup, next);
            }
        } else if !setup.has_time(next.step) {
            // A hold of one step stays, as such a plant is more likely to have been disturbed.
            self.doubts = 0;
            self.timing.settle(self.timing.hold + self.timing.hold / 2);
        } else if setup.guarded {
            self.doubts = 0;
            self.timing.set_plain((2 * self.timing.hold).max(self.audit.span / 2), setup);
            self.restart(setup, next);
        } else {
            self.test.begin(setup, next.rule.estimate(), self.audit.span);
            self.task = Task::Testing;
            return;
        }
        self.hold_changed(next);
        self.calendar.hasten();
        self.task = Task::Holding;
    }

    pub(super) fn end_test(&mut self, setup: &Setup, end: End, next: &mut Downstream) {
        let (first, before) = (self.log.test == StepTest::Running, self.timing.hold);
        if first || end != End::Unanswered {
            self.timing.set(&self.test.responses, setup);
            self.log.end_test(setup, &self.test, end);
        }
        if let Some(survey) = &mut self.survey {
            let mut cost = |side| {
                let input = self.test.steady(side, &mut self.values);
                input.map(|input| next.merit.penalized(input, &self.values))
            };
            let swing = cost(0).zip(cost(1)).map(|(a, b)| (a - b).abs() / 2.0);
            survey.found.swing = swing.filter(|swing| swing.is_finite()).unwrap_or(0.0);
            survey.found.finished = end == End::Unanswered;
            self.timing.settle(1);
            self.task = Task::Holding;
            return;
        }
        let doubted = core::mem::take(&mut self.doubts) & 1 == 1;
        if !first {
            if doubted {
                // The last test misled, so this one's prediction is relied on as little as may be.
                self.timing.settle(before + before / 4);
            } else {
                self.timing.lengthen(before as f64 / self.timing.hold as f64);
            }
            if 4 * self.timing.hold > 5 * before {
                self.restart(setup, next);
            } else if doubted {
                self.audit.excuse();
            }
        }
        if end == End::Answered {
            for side in 0..2 {
                if let Some(input) = self.test.steady(side, &mut self.values) {
                    next.learn(input, &self.values);
                }
            }
            next.rule.replan(next.merit);
        }
        if first && end == End::Answered && self.test.was_brief_and_faint(setup) {
            // A slow effect could hide in such a test. A long run can afford an early look for it.
            let span = setup.run_steps.map_or(0, |steps| steps / 100).min(LOOK);
            let at = next.step + 6 * self.timing.hold;
            self.climb.booked = (span > 2 * self.test.span).then_some((at, span));
        }
        if first {
            self.log.note_start(next.step + 1, self.timing.hold);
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
        self.climb.forget();
        self.log.note_start(next.step + 1, self.timing.hold.div_ceil(2));
    }

    pub(super) fn hold_changed(&mut self, next: &Downstream) {
        (self.holds, self.audit.explored) = (self.holds.min(1), 0.0);
        self.log.note_hold(next.step + 1, self.timing.hold);
    }
}
