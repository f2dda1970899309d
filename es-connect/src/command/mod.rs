//! `Command`: one run of a program as one measurement.

mod last_number;
mod placeholders;
mod plant;
#[cfg(test)]
mod tests;

use crate::program::{child, read_command};
use crate::{Connector, Field, OpenError, Setup, Stop};
use es_core::{Nature, Plant};
use placeholders::Template;
use std::time::Duration;

/// A scenario's `Command(…)`.
#[derive(Debug, serde::Serialize)]
pub struct Command {
    command: Vec<String>,
}

impl Command {
    fn template(&self, setup: &Setup) -> Result<Template, OpenError> {
        Template::new(&self.command, setup.names)
            .map_err(|error| OpenError::Invalid(error.to_string()))
    }
}

impl Connector for Command {
    fn fields() -> &'static [&'static str] {
        &["command"]
    }

    fn read<F: Field>(plant: &F) -> Result<Self, F::Error> {
        Ok(Self { command: read_command(plant)? })
    }

    fn check(&self, setup: &Setup) -> Result<Nature, OpenError> {
        // Nothing runs before the first step.
        Ok(self.open(setup, &Stop::default())?.nature())
    }

    fn open(&self, setup: &Setup, stop: &Stop) -> Result<Box<dyn Plant>, OpenError> {
        let folder = child::working_folder(&self.command, setup.folder)?;
        Ok(Box::new(plant::Repeated::new(self.template(setup)?, folder, setup, stop)))
    }

    fn warnings(&self, setup: &Setup) -> Vec<String> {
        const SHOWN: usize = 5;
        let Ok(template) = self.template(setup) else { return Vec::new() };
        let unused = template.unused(setup.names.len());
        let warning = |&i: &usize| {
            let name = &setup.names[i];
            format!(
                "the command never uses the input `{name}`; write {{{name}}} where its value goes"
            )
        };
        let more = (unused.len() > SHOWN)
            .then(|| format!("the command never uses {} more inputs", unused.len() - SHOWN));
        unused.iter().take(SHOWN).map(warning).chain(more).collect()
    }

    /// A command is often a whole experiment.
    fn default_timeout(&self) -> Duration {
        Duration::from_secs(3600)
    }

    fn paths(&self) -> &[String] {
        &self.command
    }
}

/// Reads `bytes` as a process's reply and as a command's output.
#[cfg(any(fuzzing, test))]
pub(crate) fn parse_reply_for_fuzzing(bytes: &[u8]) {
    use crate::program::{number, reply};
    for wanted in [reply::Wanted::Cost, reply::Wanted::CostAndOthers, reply::Wanted::Any] {
        let mut outputs = reply::Outputs::new(wanted);
        for line in bytes.split(|byte| *byte == b'\n') {
            if let Ok(count) = outputs.read(line).map(<[f64]>::len) {
                assert_eq!(count, outputs.names().len().max(1));
            }
        }
    }
    let last = last_number::last_number(bytes);
    // A lone number means the same to both.
    let lone = std::str::from_utf8(bytes).ok().and_then(number::parse);
    if let Some(number) = lone.filter(|number| number.is_finite()) {
        assert_eq!(last, Ok(number));
    }
}
