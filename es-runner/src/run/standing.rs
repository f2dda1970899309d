//! How a run stands: what it has measured, and what can be said of it.

use super::halt::{Flow, Halt};
use super::summary::Ended;
use super::watch::Watchers;
use super::{Sample, Status, Summary};
use crate::journal::Stance;
use crate::scenario::Scenario;
use es_core::verdict::{Ending, Known, Record, Step};
use es_core::{Controller, Score};
use std::cell::RefCell;
use std::time::Instant;

pub(super) struct Standing<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) controller: Controller,
    pub(super) record: Record,
    /// The plant's names for its outputs, once known.
    pub(super) names: Vec<String>,
    /// The latest measurement, and its cost.
    pub(super) outputs: Vec<f64>,
    pub(super) cost: f64,
    pub(super) clock: Instant,
}

/// A step that the journal recalls, and that the controller does not take again.
pub(super) struct Recalled<'a> {
    pub(super) step: u64,
    pub(super) input: &'a [f64],
    pub(super) stance: &'a Stance,
}

impl Standing<'_> {
    pub(super) fn name_outputs(&mut self, names: Vec<String>) -> Flow {
        let named = self.controller.name_outputs(&names);
        named.map_err(|error| Halt::new(Status::PlantFailed, error.to_string()))?;
        self.record.name_outputs(&names);
        self.names = names;
        Ok(())
    }

    /// Shows the latest measurement to the verdict's record and to the observers.
    #[inline]
    pub(super) fn show(&mut self, score: Score, past: Option<Recalled>, watchers: &mut Watchers) {
        let now = &self.controller;
        let (step, input, estimate, amplitude, hold) = match past {
            Some(Recalled { step, input, stance }) => {
                (step, input, &stance.estimate[..], &stance.amplitude[..], stance.hold)
            }
            None => (now.steps(), now.ask(), now.estimate(), now.amplitude(), now.hold()),
        };
        let Score { cost, penalized, counts: counted, .. } = score;
        let (t, names, outputs) =
            (step as f64 * self.scenario.dt(), &self.names[..], &self.outputs[..]);
        if counted {
            self.record.push(&Step { estimate, input, amplitude, outputs, cost, penalized, hold });
        } else {
            self.record.pass();
        }
        self.cost = cost;
        watchers.observe(|observer| {
            observer.observe(&Sample {
                step,
                t,
                estimate,
                input,
                amplitude,
                hold,
                names,
                outputs,
                cost,
                penalized,
                counted,
            })
        });
    }

    /// The summary, but for the warnings and where the plant was left.
    pub(super) fn summary(&self, status: Status, mut message: Option<String>) -> Summary {
        let Self { scenario, controller, record, .. } = self;
        let (steps, seconds) = (controller.steps(), self.clock.elapsed().as_secs_f64());
        let time = steps as f64 * scenario.dt();
        let ending = match status {
            Status::Running => Ending::Running,
            Status::Interrupted | Status::OutputFailed => Ending::Interrupted,
            Status::PlantFailed => Ending::Failed(message.as_deref().unwrap_or_default()),
            Status::Finished | Status::Diverged | Status::Tripped => Ending::Finished,
        };
        // A model may know its own optimum, which shows whether the run was trapped short of it.
        let model = (status == Status::Finished).then(|| scenario.model().ok().flatten()).flatten();
        let optimum = model.as_ref().and_then(|model| scenario.optimum(&**model, time));
        let model = RefCell::new(model);
        let steady = |input: &[f64]| model.borrow_mut().as_mut()?.steady_cost(time, input);
        let known = optimum.as_ref().map(|optimum| Known::new(optimum, &steady));
        let verdict = record.judge(controller, ending, known);
        if let Some(message) = message.as_mut().filter(|_| status == Status::Diverged) {
            let clauses: Vec<_> = verdict.advice.iter().map(|advice| clause(advice)).collect();
            *message += &format!(". Try: {}", clauses.join("; "));
        }
        Summary {
            status,
            message,
            verdict,
            rule: controller.rule(),
            steps,
            time,
            hold: controller.hold(),
            names: scenario.names.clone(),
            estimate: controller.estimate().to_vec(),
            mean_estimate: record.mean_estimate().unwrap_or_else(|| controller.estimate().to_vec()),
            start_cost: record.start_cost(),
            mean_cost: record.mean_cost(),
            outputs: self.names.iter().cloned().zip(record.mean_outputs()).collect(),
            best: record.best(),
            amplitude: controller.amplitude().to_vec(),
            left_at: None,
            skipped: controller.skipped(),
            warnings: Vec::new(),
            seconds,
            controller: Ended(controller.clone()),
        }
    }
}

/// `sentence` without its capital and its full stop.
fn clause(sentence: &str) -> String {
    let mut letters = sentence.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

/// A run between two steps, as a [`Monitor`](super::Monitor) sees it.
#[derive(Clone, Copy)]
pub struct Snapshot<'a>(pub(super) &'a Standing<'a>);

impl Snapshot<'_> {
    /// The controller, which has the steps done, the estimate and the hold.
    pub fn controller(&self) -> &Controller {
        &self.0.controller
    }

    /// The latest cost, which is not finite if it was missing.
    pub fn cost(&self) -> f64 {
        self.0.cost
    }

    /// The cost of the best measurement so far.
    pub fn best(&self) -> Option<f64> {
        self.0.record.best().map(|best| best.cost)
    }

    /// The summary so far, with its verdict. It takes far longer to make than a step does.
    pub fn summary(&self) -> Summary {
        self.0.summary(Status::Running, None)
    }
}
