//! A machine as a plant, which outlasts a lost connection.

use super::link::{Link, Role};
use super::outputs::Outputs;
use super::steering::{Input, locate};
use super::survey::survey;
use super::wait::{Trouble, Wait};
use super::wiring::{Wiring, nature};
use crate::warning::warn;
use crate::{OpenError, Setup, Stop};
use es_core::{Nature, Plant, PlantError};
use std::time::{Duration, Instant};

/// The wait on the way out, for a machine that has already had its time-out.
const LAST_CHANCE: Duration = Duration::from_secs(2);

/// Connects to the machine and reads it. Nothing is written yet.
pub(crate) fn open<C: Clone>(
    mut link: impl Link + 'static,
    wiring: &Wiring<C>,
    setup: &Setup,
    stop: &Stop,
) -> Result<Box<dyn Plant>, OpenError> {
    let (inputs, _) = survey(&mut link, wiring, setup, stop)?;
    Ok(Box::new(Machine {
        outputs: Outputs::new(wiring, link.labels().outputs, setup),
        link: Box::new(link),
        inputs,
        timeout: setup.timeout,
        stop: stop.clone(),
        last_due: None,
        is_troubled: false,
        has_rounded: false,
        needs_prodding: false,
    }))
}

pub(super) struct Machine {
    pub(super) link: Box<dyn Link>,
    pub(super) inputs: Vec<Input>,
    pub(super) outputs: Outputs,
    pub(super) timeout: Duration,
    stop: Stop,
    /// When the latest step was due to end.
    pub(super) last_due: Option<Instant>,
    /// Whether the latest work failed while the machine was keeping us waiting.
    is_troubled: bool,
    pub(super) has_rounded: bool,
    /// Whether an output was last seen to wait for a change of the inputs.
    pub(super) needs_prodding: bool,
}

pub(super) fn seconds(dt: f64) -> Duration {
    Duration::from_secs_f64(dt.min(1e9))
}

impl Machine {
    fn timed_out(&self, reason: &str) -> PlantError {
        let limit = self.timeout.as_secs_f64();
        PlantError::Failed(format!("the machine timed out (`timeout` is {limit} s): {reason}"))
    }

    /// A wait that Ctrl-C does not end, since the machine must still be put in its place.
    fn last_wait(&self) -> Wait {
        let limit = if self.is_troubled { self.timeout.min(LAST_CHANCE) } else { self.timeout };
        Wait::new(limit, &Stop::default())
    }

    /// Does `work`, from its start again whenever the connection has been lost.
    fn persist<T>(
        &mut self,
        wait: &mut Wait,
        mut work: impl FnMut(&mut Self, &mut Wait) -> Result<T, Trouble>,
    ) -> Result<T, PlantError> {
        let (is_known, mut was_lost) = (self.is_troubled, false);
        let outcome = wait.persist(
            |wait| work(self, wait),
            |reason| {
                was_lost = true;
                if !is_known {
                    warn(&format!("{reason}; trying again"));
                }
            },
        );
        self.is_troubled =
            outcome.is_err() && was_lost || matches!(outcome, Err(Trouble::TimedOut(_)));
        if was_lost && outcome.is_ok() {
            warn("the machine is in order again");
        }
        outcome.map_err(|trouble| match trouble {
            Trouble::Interrupted => PlantError::Interrupted,
            Trouble::Refused(reason) => PlantError::Failed(reason),
            Trouble::Lost(reason) | Trouble::TimedOut(reason) => self.timed_out(&reason),
        })
    }

    /// Applies `input` on the way out, where Ctrl-C and the outputs no longer matter.
    fn put(&mut self, input: &[f64], dt: f64) -> Result<(), PlantError> {
        let target = self.rounded(input)?;
        let mut wait = self.last_wait();
        self.persist(&mut wait, |machine, wait| {
            let held = machine.link.read(Role::Input, wait)?;
            machine.approach(&held, &target, dt, wait)?;
            machine.write(&target, wait)
        })?;
        // The input has been given, so a read-back that does not follow is only worth a warning.
        let followed = self.persist(&mut wait, |machine, wait| {
            loop {
                let readbacks = machine.link.read(Role::Readback, wait)?;
                let Some(lag) = machine.lag(&readbacks, &target) else { return Ok(()) };
                wait.pause(|| lag)?;
            }
        });
        followed.unwrap_or_else(|error| warn(&format!("on the way out, {error}")));
        Ok(())
    }
}

impl Plant for Machine {
    fn outputs(&self) -> &[String] {
        &self.outputs.names
    }

    fn step(&mut self, _t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        let target = self.rounded(input)?;
        let mut wait = Wait::new(self.timeout + seconds(dt), &self.stop);
        let now = self.persist(&mut wait, |machine, wait| machine.measure(&target, dt, wait))?;
        if let Some(reason) = self.outputs.take(now, wait.elapsed(), self.timeout) {
            return Err(self.timed_out(&reason));
        }
        self.outputs.latest()
    }

    fn nature(&self) -> Nature {
        nature()
    }

    fn present_input(&mut self) -> Result<Option<Vec<f64>>, PlantError> {
        let mut wait = self.last_wait();
        let held = self.persist(&mut wait, |machine, wait| machine.link.read(Role::Input, wait))?;
        locate(&self.inputs, &held).map(Some).map_err(|(_, message)| PlantError::Failed(message))
    }

    fn move_to(&mut self, _t: f64, dt: f64, input: &[f64]) -> Result<(), PlantError> {
        let due = self.next_due(dt);
        self.put(input, dt)?;
        std::thread::sleep(due.saturating_duration_since(Instant::now()));
        Ok(())
    }

    fn leave(&mut self, _t: f64, dt: f64, input: &[f64]) -> Result<(), PlantError> {
        self.put(input, dt)
    }

    fn finish(&mut self, t: f64, dt: f64, input: &[f64]) {
        self.leave(t, dt, input).unwrap_or_else(|error| warn(&error.to_string()));
    }
}
