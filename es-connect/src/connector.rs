//! What every kind of outside plant offers to a scenario.

use crate::{Field, OpenError, Stop};
use es_core::{Nature, Objective, Plant, Settings};
use std::path::Path;
use std::time::Duration;

/// The rest of the scenario, as far as a plant needs it.
#[derive(Clone, Copy, Debug)]
pub struct Setup<'a> {
    /// The inputs' names.
    pub names: &'a [String],
    /// The controller's settings, for the bounds, the limits and the pace.
    pub settings: &'a Settings,
    /// How many steps the run takes, which a resume may have raised above the settings' own.
    pub steps: u64,
    /// What relative paths start from.
    pub folder: &'a Path,
    /// The longest wait for one measurement.
    pub timeout: Duration,
    /// The cost as a formula of the outputs. With one, the plant needs no cost of its own.
    pub objective: Option<&'a Objective>,
    /// Whether an objective, a constraint or a guard reads outputs other than the cost.
    pub reads_outputs: bool,
}

impl Setup<'_> {
    pub(crate) fn dt(&self) -> f64 {
        self.settings.dt.unwrap_or(1.0)
    }

    /// Whether the cost is made of the output `name`.
    pub(crate) fn makes_cost_of(&self, name: &str) -> bool {
        self.objective.map_or(name == "cost", |it| it.outputs().iter().any(|used| used == name))
    }

    /// The least and the greatest value of input `i`, which may be infinite.
    pub(crate) fn bounds(&self, i: usize) -> (f64, f64) {
        let given = self.settings.bounds.as_ref().and_then(|bounds| bounds.get(i));
        given.copied().unwrap_or((f64::NEG_INFINITY, f64::INFINITY))
    }
}

/// One kind of outside plant, as a scenario describes it.
pub trait Connector: std::fmt::Debug + Send + Sync {
    /// The fields that a scenario may give it, besides `timeout`.
    fn fields() -> &'static [&'static str]
    where
        Self: Sized;

    /// Reads those fields of `plant`.
    fn read<F: Field>(plant: &F) -> Result<Self, F::Error>
    where
        Self: Sized;

    /// Finds what can be found wrong without running anyone else's code or reaching a network,
    /// and says what the plant will be like.
    fn check(&self, setup: &Setup) -> Result<Nature, OpenError>;

    /// Makes the plant ready for its first step. Raising `stop` ends the plant's waits.
    fn open(&self, setup: &Setup, stop: &Stop) -> Result<Box<dyn Plant>, OpenError>;

    /// What is valid but probably a mistake.
    fn warnings(&self, _setup: &Setup) -> Vec<String> {
        Vec::new()
    }

    /// The `timeout` of a scenario that gives none.
    fn default_timeout(&self) -> Duration {
        Duration::from_secs(30)
    }

    /// The texts that may name files.
    fn paths(&self) -> &[String] {
        &[]
    }

    /// The outputs' names, if the description gives them all.
    fn outputs(&self) -> Vec<String> {
        Vec::new()
    }

    /// Whether it is a machine, which can say where it is.
    fn is_machine(&self) -> bool {
        false
    }

    /// The smallest change of each input, where the description shows that there is one.
    fn resolution(&self) -> Option<Vec<f64>> {
        None
    }

    /// Reads every channel of a machine, and returns a table with its header. It writes nothing.
    fn channels(&self, _setup: &Setup, _stop: &Stop) -> Result<Vec<Vec<String>>, OpenError> {
        Ok(Vec::new())
    }
}
