//! The loop. It alone decides when a run stops.

use super::halt::{Flow, Halt};
use super::standing::Standing;
use super::watch::Watchers;
use super::{Control, Snapshot, Status};
use crate::journal::{Entry, Journal};
use es_core::{Nature, Plant, PlantError, Rule};
use es_plants::Sensor;
use std::time::{Duration, Instant};

/// How long a fast plant runs between two calls to the monitors.
const BURST: Duration = Duration::from_millis(4);
/// The most steps between two such calls, for a plant whose next step may take any time.
const LONGEST_STRIDE: u64 = 32;
const PAUSE: Duration = Duration::from_millis(50);

pub(super) struct Run<'a, 'b> {
    pub(super) now: Standing<'a>,
    pub(super) plant: Box<dyn Plant>,
    pub(super) nature: Nature,
    pub(super) sensor: Option<Sensor>,
    pub(super) control: Control,
    pub(super) journal: Option<&'b mut Journal>,
    pub(super) watchers: Watchers<'b>,
    /// The input that the plant was last given, or nothing before the first.
    pub(super) given: Vec<f64>,
    /// Whether the step that gave it was cut short, so that the plant may not have taken it.
    pub(super) in_doubt: bool,
    /// Whether the controller was changed from outside, so that no replay could lead to it.
    pub(super) needs_checkpoint: bool,
    /// What the plant said of its latest missing measurement.
    pub(super) last_reason: Option<String>,
    /// The plant's answer to the next step, if `hurry` has asked for it and could not use it. It has
    /// been through the sensor.
    pub(super) pending: Option<Result<Vec<f64>, PlantError>>,
}

impl Run<'_, '_> {
    pub(super) fn take_steps(&mut self) -> Flow {
        let total = self.now.scenario.steps;
        let is_model = !self.nature.is_foreign && !self.nature.may_be_real;
        let direct = is_model && self.journal.is_none() && self.is_direct();
        let longest = if is_model { u64::MAX } else { LONGEST_STRIDE };
        let mut stride = 1;
        self.check()?;
        while self.now.controller.steps() < total {
            let (began, until) = (Instant::now(), total.min(self.now.controller.steps() + stride));
            while self.now.controller.steps() < until {
                self.obey()?;
                if direct {
                    self.hurry(until);
                    self.check()?;
                }
                if self.now.controller.steps() < until {
                    self.step()?;
                }
            }
            stride = if began.elapsed() > BURST { stride.div_ceil(4) } else { 2 * stride };
            stride = stride.min(longest);
            self.look();
        }
        Ok(())
    }

    fn look(&mut self) {
        self.watchers.inform(|monitor| {
            monitor.progress(self.now.controller.steps());
            monitor.look(&Snapshot(&self.now));
        });
    }

    /// Waits out a pause, and ends the run if it has been stopped.
    #[inline]
    fn obey(&mut self) -> Flow {
        while self.control.is_paused() && !self.control.is_stopped() {
            self.look();
            std::thread::sleep(PAUSE);
        }
        if self.control.is_stopped() { Err(PlantError::Interrupted.into()) } else { Ok(()) }
    }

    #[inline]
    fn check(&mut self) -> Flow {
        if self.now.controller.status() != es_core::Status::Running {
            return Err(Halt::of(&self.now.controller, self.last_reason.as_deref()));
        }
        self.watchers.failure.take().map_or(Ok(()), |why| Err(Halt::new(Status::OutputFailed, why)))
    }

    /// One measurement's way from the plant, by the journal and the observers, to the controller.
    #[inline]
    fn step(&mut self) -> Flow {
        let is_sensed = matches!(self.pending, Some(Ok(_)));
        let named = self.measure()?;
        let Standing { controller, names, outputs, .. } = &self.now;
        let names = if named { &names[..] } else { &[] };
        let entry = self.journal.as_ref().map(|_| Entry::new(controller.ask(), names, outputs));
        if !is_sensed {
            self.sense();
        }
        let score = self.now.controller.evaluate(&self.given, &self.now.outputs);
        if let Some(entry) = entry {
            self.write(entry, score.penalized);
        }
        self.now.show(score, None, &mut self.watchers);
        self.now.controller.tell_outputs(&self.now.outputs);
        self.check()
    }

    /// Asks the plant, and returns whether that was the first that it named its outputs.
    #[inline]
    fn measure(&mut self) -> Flow<bool> {
        let Standing { scenario, controller, outputs, .. } = &mut self.now;
        let (step, dt) = (controller.steps(), scenario.dt());
        controller.ask().clone_into(&mut self.given);
        let answer = match self.pending.take() {
            Some(answer) => answer.map(|measured| *outputs = measured),
            None => self.plant.step(step as f64 * dt, dt, &self.given).map(|measured| {
                measured.clone_into(outputs);
            }),
        };
        match answer {
            Ok(()) => {}
            Err(PlantError::Missed(reason)) => {
                outputs.clear();
                self.watchers.inform(|monitor| monitor.missed(step, &reason));
                self.last_reason = Some(reason);
            }
            Err(error) => {
                self.in_doubt = true;
                return Err(error.into());
            }
        }
        let (offered, known) = (self.plant.outputs(), &self.now.names);
        let named = known.is_empty() && !offered.is_empty();
        if named {
            self.now.name_outputs(offered.to_vec())?;
        } else if self.journal.is_some() && !offered.is_empty() && offered != known {
            let (now, then) = (offered.join(", "), known.join(", "));
            let message = format!("the plant's outputs are {now}, but the journal has {then}");
            return Err(Halt::new(Status::PlantFailed, message));
        }
        self.now.outputs.resize(self.now.names.len(), f64::NAN);
        Ok(named)
    }

    /// Passes the latest measurement through the simulated sensor.
    #[inline]
    pub(super) fn sense(&mut self) {
        if let Some(sensor) = self.sensor.as_mut().filter(|_| !self.now.outputs.is_empty()) {
            sensor.read(&mut self.now.outputs);
        }
    }

    fn write(&mut self, mut entry: Entry, penalized: f64) {
        let (Some(journal), controller) = (&mut self.journal, &self.now.controller) else { return };
        // A resume takes the steps since the last checkpoint again, and a fitted step is slow.
        let interval = if controller.rule() == Rule::Fitted { 25 } else { 100 };
        let due = controller.steps().is_multiple_of(interval);
        let constraints = &controller.settings().constraints;
        let searched = constraints.iter().any(|constraint| constraint.given_weight().is_none());
        entry.penalized = (searched && penalized.is_finite()).then_some(penalized);
        let written =
            journal.record(entry, controller, due | std::mem::take(&mut self.needs_checkpoint));
        if written.is_err() {
            // A line after a torn one would make the whole file unreadable.
            self.journal = None;
        }
        self.watchers.note_failure(written);
    }
}
