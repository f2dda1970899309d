//! `Process`: one long-lived program as the plant, with a line of JSON to it and a line back.

mod plant;

use crate::program::{child, read_command};
use crate::{Connector, Field, OpenError, Setup, Stop};
use es_core::{Nature, Plant};

/// A scenario's `Process(…)`.
#[derive(Debug, serde::Serialize)]
pub struct Process {
    command: Vec<String>,
}

impl Connector for Process {
    fn fields() -> &'static [&'static str] {
        &["command"]
    }

    fn read<F: Field>(plant: &F) -> Result<Self, F::Error> {
        Ok(Self { command: read_command(plant)? })
    }

    fn check(&self, setup: &Setup) -> Result<Nature, OpenError> {
        child::working_folder(&self.command, setup.folder)?;
        Ok(plant::nature())
    }

    fn open(&self, setup: &Setup, stop: &Stop) -> Result<Box<dyn Plant>, OpenError> {
        Ok(Box::new(plant::Running::start(&self.command, setup, stop)?))
    }

    fn paths(&self) -> &[String] {
        &self.command
    }
}
