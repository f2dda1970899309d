//! One measurement's way from the plant or the journal, through the sensor, to the observers.

use super::{Flow, Halt, Run};
use crate::run::{Monitor, Penalty, Sample};
use es_core::PlantError;

impl Run<'_> {
    /// The next cost, without and with penalties, after the observers have seen it.
    pub(super) fn measure(&mut self, monitor: &mut dyn Monitor) -> Flow<(f64, f64)> {
        let step = self.controller.steps();
        let t = step as f64 * self.scenario.dt();
        if !self.replay(t)? {
            self.ask_plant(t, monitor)?;
        }
        if let Some(sensor) = self.sensor.as_mut().filter(|_| !self.outputs.is_empty()) {
            sensor.read(&mut self.outputs);
        }
        let output = |i: usize| self.outputs.get(i).copied().unwrap_or(f64::NAN);
        let (controller, penalized) = (&self.controller, self.penalty.apply(output));
        let (estimate, input, amplitude) =
            (controller.estimate(), controller.ask(), controller.amplitude());
        let sample = Sample {
            step,
            t,
            estimate,
            input,
            amplitude,
            names: &self.names,
            outputs: &self.outputs,
            penalized,
        };
        self.observers.iter_mut().try_for_each(|observer| observer.observe(&sample))?;
        Ok((output(0), penalized))
    }

    /// Takes the outputs from the journal, if it still has any.
    fn replay(&mut self, t: f64) -> Flow<bool> {
        let Some(journal) = &mut self.journal else { return Ok(false) };
        let input = self.controller.ask();
        let Some(entry) = journal.replay(input)? else { return Ok(false) };
        // A simulation has lost its state, and regains it from the same inputs.
        if !self.scenario.plant.form.may_be_real() && !self.plant.is_static() {
            self.plant.step(t, self.scenario.dt(), input)?;
        }
        self.outputs = entry.outputs;
        if !entry.names.is_empty() {
            self.bind(entry.names)?;
        }
        Ok(true)
    }

    fn ask_plant(&mut self, t: f64, monitor: &mut dyn Monitor) -> Flow {
        let (step, input) = (self.controller.steps(), self.controller.ask());
        self.outputs.clear();
        match self.plant.step(t, self.scenario.dt(), input) {
            Ok(outputs) => self.outputs.extend_from_slice(outputs),
            Err(PlantError::Missed(reason))
                if step == 0 && self.scenario.plant.form.is_command() =>
            {
                return Err(Halt::failed(format!(
                    "the very first measurement failed, so the run did not start: {reason}"
                )));
            }
            Err(PlantError::Missed(reason)) => {
                monitor.missed(step, &reason);
                self.last_reason = Some(reason);
            }
            Err(error) => return Err(error.into()),
        }
        let names = self.plant.outputs();
        let new = self.names.is_empty() && !names.is_empty();
        if self.journal.is_some() && !new && !names.is_empty() && names != self.names {
            let (now, then) = (names.join(", "), self.names.join(", "));
            return Err(Halt::failed(format!(
                "the plant's outputs are {now}, but the journal has {then}"
            )));
        }
        self.outputs.resize(names.len().max(self.names.len()), f64::NAN);
        if let Some(journal) = &mut self.journal {
            journal.record(input, if new { names } else { &[] }, &self.outputs)?;
        }
        if new { self.bind(names.to_vec()) } else { Ok(()) }
    }

    fn bind(&mut self, names: Vec<String>) -> Flow {
        self.penalty = Penalty::new(self.scenario, &names)
            .map_err(|unknown| Halt::failed(unknown.to_string()))?;
        self.names = names;
        Ok(())
    }
}
