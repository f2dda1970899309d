//! The two ways to watch a run: every step, or now and then.

use super::Snapshot;
use crate::error::Result;
use crate::scenario::Scenario;

/// One step, as observers see it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sample<'a> {
    /// From 0.
    pub step: u64,
    /// The plant's time when the input was applied, in seconds.
    pub t: f64,
    /// The estimate before this step. It is NaN, as is `amplitude`, for a step recalled from a
    /// version 1 journal without a gain.
    pub estimate: &'a [f64],
    /// The input that was applied.
    pub input: &'a [f64],
    /// The dither's size.
    pub amplitude: &'a [f64],
    /// The seconds for which each input was being held.
    pub hold: f64,
    /// The plant's names for its outputs. Empty until a process has first answered.
    pub names: &'a [String],
    /// One for each name, as the sensor read them; not finite where missing.
    pub outputs: &'a [f64],
    /// The `objective`, or else the plant's first output.
    pub cost: f64,
    /// The cost with its penalties.
    pub penalized: f64,
    /// False if `only_while` set this reading aside.
    pub counted: bool,
}

/// Sees every step of a run, those recalled from a journal included.
pub trait Observer {
    /// Called before the first step. Only now is the start of `start: Current` known.
    fn begin(&mut self, _scenario: &Scenario) {}

    /// Called after each measurement. An error ends the run, with
    /// [`Status::OutputFailed`](super::Status::OutputFailed).
    fn observe(&mut self, sample: &Sample) -> Result<()>;

    /// Called after the last step, however the run ended.
    fn end(&mut self) -> Result<()> {
        Ok(())
    }
}

/// Keeps a person informed while a run lasts. Unlike an [`Observer`], it does not slow a fast run.
pub trait Monitor {
    /// Called with the steps done, just before [`look`](Self::look).
    fn progress(&mut self, _steps: u64) {}

    /// Called after each step of a slow plant, every few milliseconds with a fast one, and twenty
    /// times a second during a pause.
    fn look(&mut self, _now: &Snapshot) {}

    /// Called when the plant says why the measurement of `step`, from 0, is missing.
    fn missed(&mut self, _step: u64, _reason: &str) {}

    /// Called once with each of the summary's warnings, as soon as it is known.
    fn warn(&mut self, _warning: &str) {}

    /// Called with news that is no warning, such as where a run resumes.
    fn note(&mut self, _news: &str) {}
}

/// Nobody is watching.
impl Monitor for () {}

/// Everyone who watches one run.
#[derive(Default)]
pub(super) struct Watchers<'a> {
    pub(super) observers: Vec<&'a mut dyn Observer>,
    pub(super) monitors: Vec<&'a mut dyn Monitor>,
    pub(super) warnings: Vec<String>,
    /// Why an output could not be written. The run ends once its measurement has been used.
    pub(super) failure: Option<String>,
}

impl Watchers<'_> {
    /// Calls `call` on each observer, and drops any that fails.
    #[inline]
    pub(super) fn observe(&mut self, mut call: impl FnMut(&mut dyn Observer) -> Result<()>) {
        if self.observers.is_empty() {
            return;
        }
        self.observers.retain_mut(|observer| {
            let result = call(*observer);
            result.map_err(|error| self.failure.get_or_insert_with(|| error.to_string())).is_ok()
        });
    }

    pub(super) fn note_failure(&mut self, written: Result<()>) {
        if let Err(error) = written {
            self.failure.get_or_insert_with(|| error.to_string());
        }
    }

    pub(super) fn inform(&mut self, mut call: impl FnMut(&mut dyn Monitor)) {
        self.monitors.iter_mut().for_each(|monitor| call(*monitor));
    }

    pub(super) fn warn(&mut self, warning: String) {
        self.inform(|monitor| monitor.warn(&warning));
        self.warnings.push(warning);
    }
}
