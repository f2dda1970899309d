//! Running the program, and reading its measurement.

use super::last_number::last_number;
use super::placeholders::Template;
use crate::program::child::{self, Child};
use crate::program::number::quoted;
use crate::program::reply::{self, Outputs, Wanted};
use crate::{Setup, Stop, Stopwatch};
use es_core::{Nature, Plant, PlantError};
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

/// The most that one run may print, in bytes.
const MAX_OUTPUT: usize = 64 << 20;

pub(super) struct Repeated {
    template: Template,
    folder: PathBuf,
    timeout: Duration,
    stop: Stop,
    /// Whether the scenario reads outputs by name, which the program prints as a JSON object.
    by_name: bool,
    outputs: Outputs,
}

impl Repeated {
    pub(super) fn new(template: Template, folder: PathBuf, setup: &Setup, stop: &Stop) -> Self {
        let (timeout, by_name) = (setup.timeout, setup.reads_outputs);
        let outputs = if by_name { Outputs::new(Wanted::by(setup)) } else { Outputs::only_cost() };
        Self { template, folder, timeout, stop: stop.clone(), by_name, outputs }
    }

    /// Runs `command` to its end, and returns what it printed.
    fn run(&self, command: &[String], stop: &Stop) -> Result<Vec<u8>, PlantError> {
        let missed = |what: &str| missed(command, what);
        let mut child = Child::start(command, &self.folder, Stdio::null())
            .map_err(|error| PlantError::Missed(error.to_string()))?;
        let mut watch = Stopwatch::start();
        let mut output = Vec::new();
        let status = loop {
            output.extend_from_slice(child.listen());
            if output.len() > MAX_OUTPUT {
                return Err(missed(&format!("printed over the limit of {} MiB", MAX_OUTPUT >> 20)));
            }
            if let Some(status) = child.ended() {
                output.extend_from_slice(child.pipes.receive(Duration::ZERO));
                break status;
            }
            if stop.requested() {
                return Err(PlantError::Interrupted);
            }
            if watch.elapsed() >= self.timeout {
                let limit = self.timeout.as_secs_f64();
                return Err(missed(&format!("timed out after {limit} s (see `timeout`)")));
            }
        };
        if status.success() { Ok(output) } else { Err(missed(&child::describe(status))) }
    }

    fn measure(&mut self, command: &[String]) -> Result<&[f64], PlantError> {
        let output = self.run(command, &self.stop)?;
        let object = self.by_name.then(|| last_object(&output)).flatten();
        let line = match object.ok_or_else(|| last_number(&output)) {
            Ok(object) => object,
            Err(Ok(cost)) if cost.is_finite() => cost.to_string(),
            Err(Ok(cost)) => {
                return Err(missed(command, &format!("printed no finite number, but {cost}")));
            }
            Err(Err(error)) => return Err(missed(command, &error.to_string())),
        };
        let values = self.outputs.read(line.as_bytes());
        values.map_err(|error| missed(command, &format!("printed {}: {error}", quoted(&line))))
    }
}

fn missed(command: &[String], what: &str) -> PlantError {
    PlantError::Missed(format!("the command {} {what}", quoted(&command.join(" "))))
}

/// The last line that starts as a JSON object does.
fn last_object(output: &[u8]) -> Option<String> {
    let (text, ..) = encoding_rs::UTF_8.decode(output);
    text.lines().rev().map(reply::trim).find(|line| line.starts_with('{')).map(String::from)
}

impl Plant for Repeated {
    fn outputs(&self) -> &[String] {
        self.outputs.names()
    }

    fn step(&mut self, t: f64, _dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        let command = self.template.fill(t, input);
        self.measure(&command).map_err(|error| match error {
            // Most likely the command is mistyped, and a hundred more tries would not help.
            PlantError::Missed(reason) if t == 0.0 => PlantError::Failed(format!(
                "the very first measurement failed, so the run did not start: {reason}"
            )),
            error => error,
        })
    }

    fn nature(&self) -> Nature {
        let mut nature = Nature::default();
        (nature.is_foreign, nature.may_be_real, nature.stays_put) = (true, true, true);
        nature.dear_up_to = u64::MAX;
        nature
    }

    fn move_to(&mut self, t: f64, _dt: f64, input: &[f64]) -> Result<(), PlantError> {
        let run = self.run(&self.template.fill(t, input), &Stop::default());
        run.map(drop).map_err(|error| PlantError::Failed(error.to_string()))
    }

    fn leave(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<(), PlantError> {
        self.move_to(t, dt, input)
    }
}
