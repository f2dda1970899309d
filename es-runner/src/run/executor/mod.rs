//! The loop. It alone decides when a run stops.

mod halt;
mod measure;

use super::tally::Tally;
use super::{Monitor, Observer, Penalty, Status, Summary};
use crate::Stop;
use crate::error::Result;
use crate::journal::Journal;
use crate::scenario::Scenario;
use es_core::lanes::unrolled;
use es_core::{Controller, Plant, PlantError};
use es_plants::Sensor;
use halt::{Flow, Halt};
use std::time::Instant;

pub(crate) struct Run<'a> {
    scenario: &'a Scenario,
    controller: Controller,
    plant: Box<dyn Plant>,
    sensor: Option<Sensor>,
    /// Bound once the outputs' names are known.
    penalty: Penalty,
    names: Vec<String>,
    outputs: Vec<f64>,
    tally: Tally,
    /// The first step of the latest streak of missing measurements, and the step after it.
    streak: std::ops::Range<u64>,
    last_reason: Option<String>,
    stop: &'a Stop,
    journal: Option<&'a mut Journal>,
    observers: Vec<&'a mut dyn Observer>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(
        scenario: &'a Scenario,
        plant: Box<dyn Plant>,
        stop: &'a Stop,
    ) -> Result<Self> {
        Ok(Self {
            controller: scenario.controller()?,
            sensor: scenario.sensor()?,
            penalty: Penalty::default(),
            names: Vec::new(),
            outputs: Vec::new(),
            tally: Tally::new(scenario.inputs(), scenario.steps),
            streak: 0..0,
            last_reason: None,
            journal: None,
            observers: Vec::new(),
            scenario,
            plant,
            stop,
        })
    }

    /// Replays what `journal` holds, and then adds each measurement to it.
    pub(crate) fn journal(&mut self, journal: &'a mut Journal) {
        self.journal = Some(journal);
    }

    pub(crate) fn observe(&mut self, observer: &'a mut dyn Observer) {
        self.observers.push(observer);
    }

    /// Runs to the end, and leaves the plant at rest whatever happened.
    pub(crate) fn execute(mut self, monitor: &mut dyn Monitor) -> Result<Summary> {
        let clock = Instant::now();
        let flow = self.steps(monitor);
        let seconds = clock.elapsed().as_secs_f64();
        let (scenario, controller) = (self.scenario, &self.controller);
        let (steps, estimate) = (controller.steps(), controller.estimate());
        let time = steps as f64 * scenario.dt();
        let rest = if controller.diverged() { &scenario.settings.start } else { estimate };
        self.plant.finish(time, scenario.dt(), rest);
        let (status, message) = match flow {
            Ok(()) => (Status::Finished, None),
            Err(Halt::Ended(status, message)) => (status, message),
            Err(Halt::Error(error)) => return Err(error),
        };
        let (mean_estimate, mean_cost) = self.tally.means(steps);
        Ok(Summary {
            status,
            message,
            steps,
            time,
            names: scenario.names.clone(),
            estimate: estimate.to_vec(),
            mean_estimate: mean_estimate.unwrap_or_else(|| estimate.to_vec()),
            mean_cost,
            best: self.tally.best(),
            amplitude: controller.amplitude().to_vec(),
            skipped: controller.skipped(),
            warnings: Vec::new(),
            seconds,
        })
    }

    fn steps(&mut self, monitor: &mut dyn Monitor) -> Flow {
        let scenario = self.scenario;
        let (n, total) = (scenario.inputs(), scenario.steps);
        let quick =
            self.plant.is_static() && !scenario.plant.form.is_outside() && self.journal.is_none();
        // With nothing between the plant and the controller, no output need be copied.
        let direct = quick
            && self.observers.is_empty()
            && self.sensor.is_none()
            && scenario.constraints.is_empty();
        let stride = if quick { 1 + (1 << 16) / n as u64 } else { 1 };
        while self.controller.steps() < total {
            if self.stop.requested() {
                return Err(PlantError::Interrupted.into());
            }
            let step = self.controller.steps();
            let until = self.tally.prepare(step).min(step + stride).min(total);
            if direct {
                self.hurry(until)?;
            }
            while self.controller.steps() < until {
                let (cost, penalized) = self.measure(monitor)?;
                self.advance(cost, penalized)?;
            }
            monitor.progress(until);
        }
        Ok(())
    }

    /// Takes the steps before `until` on a static plant whose cost goes straight to the
    /// controller. It leaves a missing measurement to be taken again the ordinary way.
    fn hurry(&mut self, until: u64) -> Flow {
        let (dt, sign) = (self.scenario.dt(), self.scenario.settings.goal.sign());
        let (controller, tally) = (&mut self.controller, &mut self.tally);
        let Some(plant) = self.plant.as_lanes() else { return Ok(()) };
        unrolled(
            self.scenario.inputs(),
            #[inline(always)]
            |n| {
                // Signed, since that converts to a float in one instruction.
                let mut steps = controller.steps() as i64..until as i64;
                controller.drive(
                    n,
                    #[inline(always)]
                    |estimate, input| {
                        let cost = plant.cost(steps.next()? as f64 * dt, input);
                        if !cost.is_finite() {
                            return None;
                        }
                        tally.add(estimate, input, cost, sign * cost);
                        Some(cost)
                    },
                );
            },
        );
        if self.controller.diverged() {
            Err(Halt::diverged(self.scenario, self.controller.steps()))
        } else {
            Ok(())
        }
    }

    /// Gives the controller one measurement, and decides whether the run goes on.
    fn advance(&mut self, cost: f64, penalized: f64) -> Flow {
        let score = self.scenario.settings.goal.sign() * penalized;
        if score.is_finite() {
            self.tally.add(self.controller.estimate(), self.controller.ask(), cost, score);
        } else {
            self.tally.add_missing(self.controller.estimate());
        }
        self.controller.tell(penalized);
        if !penalized.is_finite() {
            self.count_missing()
        } else if self.controller.diverged() {
            Err(Halt::diverged(self.scenario, self.controller.steps()))
        } else {
            Ok(())
        }
    }

    #[cold]
    fn count_missing(&mut self) -> Flow {
        let steps = self.controller.steps();
        self.streak =
            if self.streak.end == steps - 1 { self.streak.start..steps } else { steps - 1..steps };
        let (count, limit) = (steps - self.streak.start, self.scenario.max_skips);
        if count <= limit {
            return Ok(());
        }
        // The streak that ended an earlier attempt must not end this one too.
        if self.journal.as_ref().is_some_and(|journal| steps <= journal.resumed()) {
            self.streak = steps..steps;
            return Ok(());
        }
        let reason = self
            .last_reason
            .as_deref()
            .unwrap_or("the cost or a constrained output was not a finite number");
        Err(Halt::failed(format!(
            "{count} measurements in a row were missing (`max_skips` is {limit}): {reason}"
        )))
    }
}
