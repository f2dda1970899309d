//! One run: the loop that connects a controller to a plant, and what watches it.

mod executor;
mod penalty;
mod summary;
mod tally;
mod trace;

pub(crate) use executor::Run;
pub(crate) use penalty::Penalty;
pub(crate) use summary::{Best, Status, Summary};
pub(crate) use tally::tail;
pub(crate) use trace::Trace;

use crate::error::Result;

/// One step, as observers see it.
pub(crate) struct Sample<'a> {
    /// From 0.
    pub(crate) step: u64,
    pub(crate) t: f64,
    /// Before this step.
    pub(crate) estimate: &'a [f64],
    pub(crate) input: &'a [f64],
    pub(crate) amplitude: &'a [f64],
    /// The outputs' names, the cost first. Empty until a process has first answered.
    pub(crate) names: &'a [String],
    /// One a name, as the sensor read them; not finite where missing.
    pub(crate) outputs: &'a [f64],
    /// The cost with its penalties, as the controller is told it.
    pub(crate) penalized: f64,
}

/// Sees every step of a run, those replayed from a journal included.
pub(crate) trait Observer {
    fn observe(&mut self, sample: &Sample) -> Result<()>;
}

/// Keeps a person informed while a run lasts.
pub(crate) trait Monitor {
    /// Called now and then with the steps done.
    fn progress(&mut self, _steps: u64) {}

    /// Called when the plant says why a measurement is missing.
    fn missed(&mut self, _step: u64, _reason: &str) {}
}

/// Nobody is watching.
impl Monitor for () {}
