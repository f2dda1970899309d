//! What the catalog knows of a built-in plant.

use crate::error::counted;
use crate::parameters::Given;
use es_core::{Plant, Settings};
use es_formula::BuildError;

/// How many inputs a plant takes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Inputs {
    Exactly(usize),
    AtLeast(usize),
}

/// A built-in plant's description.
#[derive(Debug)]
pub struct Entry {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) inputs: Inputs,
    pub(crate) dynamic: bool,
    pub(crate) params: Vec<(&'static str, f64)>,
    /// The standard start's coordinate i (from 1) of n.
    pub(crate) start: Option<fn(usize, usize) -> f64>,
    pub(crate) build: fn(&Given) -> Result<Box<dyn Plant>, BuildError>,
}

impl Entry {
    /// The name that [`builtin`](crate::builtin) takes.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is, in a line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The number of inputs, if that is fixed.
    pub fn inputs(&self) -> Option<usize> {
        match self.inputs {
            Inputs::Exactly(n) => Some(n),
            Inputs::AtLeast(_) => None,
        }
    }

    /// Whether it has a state. The dynamic plants are to be maximised, the others minimised.
    pub fn is_dynamic(&self) -> bool {
        self.dynamic
    }

    /// Each parameter's name and default.
    pub fn params(&self) -> &[(&'static str, f64)] {
        &self.params
    }

    /// The standard start with `n` inputs, for the plants of the nonsmooth set.
    pub fn start(&self, n: usize) -> Option<Vec<f64>> {
        self.start.map(|start| (1..=n).map(|i| start(i, n)).collect())
    }

    pub(crate) fn check_inputs(&self, n: usize) -> Result<(), BuildError> {
        let most = Settings::MAX_INPUTS;
        let takes = match self.inputs {
            Inputs::Exactly(count) if n != count => counted(count, "input"),
            Inputs::AtLeast(least) if n < least => format!("at least {}", counted(least, "input")),
            _ if n > most => format!("at most {most} inputs"),
            _ => return Ok(()),
        };
        let message = format!("`{}` takes {takes}, but `start` has {n}", self.name);
        Err(BuildError::new(message).at(&["name"]))
    }
}
