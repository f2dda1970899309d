//! One run of a program as one measurement.

use super::OpenError;
use super::child::{self, Child};
use super::last_number::last_number;
use super::number::quoted;
use super::placeholders::Template;
use crate::Stop;
use es_core::{Plant, PlantError};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

/// The most that one run may print, in bytes.
const MAX_OUTPUT: usize = 64 << 20;

/// Checks `command` against the inputs' `names`, and runs nothing yet.
pub fn command(
    command: &[String],
    names: &[String],
    folder: &Path,
    timeout: Duration,
    stop: &Stop,
) -> Result<Box<dyn Plant>, OpenError> {
    let folder = child::working_folder(command, folder)?;
    let template =
        Template::new(command, names).map_err(|error| OpenError::Invalid(error.to_string()))?;
    let (stop, names) = (stop.clone(), ["cost".into()]);
    Ok(Box::new(Command { template, folder, timeout, stop, names, cost: [f64::NAN] }))
}

struct Command {
    template: Template,
    folder: PathBuf,
    timeout: Duration,
    stop: Stop,
    names: [String; 1],
    cost: [f64; 1],
}

impl Command {
    fn measure(&self, command: &[String]) -> Result<f64, PlantError> {
        let missed = |what: &str| {
            PlantError::Missed(format!("the command {} {what}", quoted(&command.join(" "))))
        };
        let mut child = Child::start(command, &self.folder, Stdio::null())
            .map_err(|error| PlantError::Missed(error.to_string()))?;
        let start = Instant::now();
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
            if self.stop.requested() {
                return Err(PlantError::Interrupted);
            }
            if start.elapsed() >= self.timeout {
                let limit = self.timeout.as_secs_f64();
                return Err(missed(&format!("timed out after {limit} s (see `timeout`)")));
            }
        };
        if !status.success() {
            return Err(missed(&child::describe(status)));
        }
        match last_number(&output) {
            Ok(cost) if cost.is_finite() => Ok(cost),
            Ok(cost) => Err(missed(&format!("printed no finite number, but {cost}"))),
            Err(error) => Err(missed(&error.to_string())),
        }
    }
}

impl Plant for Command {
    fn outputs(&self) -> &[String] {
        &self.names
    }

    fn step(&mut self, t: f64, _dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        self.cost = [self.measure(&self.template.fill(t, input))?];
        Ok(&self.cost)
    }
}
