//! One run of a study, on any plant, through the same loop as `es run`.

use super::course::{CHECKPOINTS, Course, Ripple, checkpoints};
use super::yardstick::Yardstick;
use crate::Stop;
use crate::error::{Error, Result};
use crate::run::{Observer, Run, Sample, Status};
use crate::scenario::Scenario;

pub(super) fn run(scenario: &Scenario, stop: &Stop) -> Result<Course> {
    let mut recorder = Recorder {
        yardstick: Yardstick::new(scenario)?,
        checkpoints: checkpoints(scenario.steps),
        costs: [f64::NAN; CHECKPOINTS],
        next: 0,
        measured: (0.0, 0.0),
        ripple: Ripple::new(scenario.steps),
    };
    let (status, message, estimate) = match scenario.open_plant(stop) {
        Err(Error::Plant(message)) => {
            (Status::PlantFailed, Some(message), scenario.settings.start.clone())
        }
        plant => {
            let mut run = Run::new(scenario, plant?, stop)?;
            run.observe(&mut recorder);
            let summary = run.execute(&mut ())?;
            (summary.status, summary.message, summary.estimate)
        }
    };
    if status == Status::Finished {
        recorder.reach(scenario.steps, &estimate);
    }
    Ok(Course { status, message, estimate, costs: recorder.costs, ripple: recorder.ripple.of(0) })
}

struct Recorder {
    yardstick: Option<Yardstick>,
    checkpoints: [u64; CHECKPOINTS],
    costs: [f64; CHECKPOINTS],
    /// The first checkpoint not yet reached.
    next: usize,
    /// The sum and the number of the measurements since the last checkpoint.
    measured: (f64, f64),
    ripple: Ripple<1>,
}

impl Recorder {
    /// Fills in the checkpoints that fall after `steps` steps.
    fn reach(&mut self, steps: u64, estimate: &[f64]) {
        if self.checkpoints[self.next] != steps {
            return;
        }
        let (sum, count) = std::mem::take(&mut self.measured);
        let cost = self
            .yardstick
            .as_mut()
            .map_or(sum / count, |yardstick| yardstick.cost(steps, estimate));
        while self.checkpoints.get(self.next) == Some(&steps) {
            self.costs[self.next] = cost;
            self.next += 1;
        }
    }
}

impl Observer for Recorder {
    fn observe(&mut self, sample: &Sample) -> Result<()> {
        self.reach(sample.step, sample.estimate);
        self.ripple.add(sample.step, sample.estimate.as_chunks().0);
        if sample.penalized.is_finite() {
            self.measured = (self.measured.0 + sample.penalized, self.measured.1 + 1.0);
            // With no yardstick, the first measurement stands for the start's cost.
            if self.costs[0].is_nan() {
                self.costs[0] = sample.penalized;
            }
        }
        Ok(())
    }
}
