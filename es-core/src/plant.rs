//! What a plant is. The controller knows none; runners connect the two.

use crate::lanes::LanePlant;
use alloc::{string::String, vec::Vec};

/// A machine or a model that holds an input for a while and is then measured.
pub trait Plant: Send {
    /// The outputs' names, with the cost first unless an objective makes it. Empty while a plant
    /// has yet to learn them from its first measurement; they never change after that.
    fn outputs(&self) -> &[String];

    /// Holds `input` from `t` to `t + dt`, and returns one value an output. A value that is
    /// not finite is a missing measurement.
    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError>;

    /// Leaves the plant at `input`. A runner calls it once, through [`leave`](Self::leave),
    /// however the run ended.
    fn finish(&mut self, _t: f64, _dt: f64, _input: &[f64]) {}

    /// [`finish`](Self::finish), for a plant that can tell whether it took the input.
    fn leave(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<(), PlantError> {
        self.finish(t, dt, input);
        Ok(())
    }

    /// Holds `input` for `dt` on the way to where the plant is left, when that is too far for one
    /// move. Nothing is measured, and it must work after the run has been interrupted.
    fn move_to(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<(), PlantError> {
        match self.step(t, dt, input) {
            Ok(_) | Err(PlantError::Missed(_)) => Ok(()),
            Err(error) => Err(error),
        }
    }

    /// The input that the plant has now, for a machine that can be asked.
    fn present_input(&mut self) -> Result<Option<Vec<f64>>, PlantError> {
        Ok(None)
    }

    /// What the plant is like. By default, one that is not static has memory and may be real.
    fn nature(&self) -> Nature {
        let has_memory = !self.is_static();
        Nature { has_memory, may_be_real: has_memory, ..Nature::default() }
    }

    /// Whether the plant has no memory and no side effects, so that it may be measured
    /// anywhere, in any order.
    fn is_static(&self) -> bool {
        false
    }

    /// The steady-state cost of holding `input` at time `t`, for a model that can tell
    /// without being disturbed.
    fn steady_cost(&mut self, _t: f64, _input: &[f64]) -> Option<f64> {
        None
    }

    /// The best steady operating point at time `t`, if it is known for these parameters.
    fn optimum(&self, _t: f64) -> Option<Optimum> {
        None
    }

    #[doc(hidden)]
    fn as_lanes(&mut self) -> Option<&mut dyn LanePlant> {
        None
    }
}

/// What a plant is like: all that a runner needs to know to treat it properly.
///
/// The default is a quick model with no memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Nature {
    /// A reading may depend on earlier inputs, so an input may need holding.
    pub has_memory: bool,
    /// It is someone else's code or equipment, and is run only to measure.
    pub is_foreign: bool,
    /// It may be real equipment, which an old input must not be sent to again.
    pub may_be_real: bool,
    /// A step may never return, so only a thread of its own lets it time out.
    pub may_hang: bool,
    /// It is equipment that paces its steps by the wall clock, and can say where it is.
    pub is_machine: bool,
    /// It stays at its last measured input, and leaving it elsewhere costs one more experiment.
    pub stays_put: bool,
    /// In a run of up to this many steps, a measurement costs more than fitting a model does.
    pub dear_up_to: u64,
}

impl Nature {
    /// Whether each measurement is dear, in a run of `steps` steps.
    pub fn is_dear(&self, steps: u64) -> bool {
        steps <= self.dear_up_to
    }
}

/// A plant's best operating point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Optimum {
    /// The cost there.
    pub cost: f64,
    /// The input that reaches it, if known.
    pub input: Option<Vec<f64>>,
    /// Whether it is the least or the greatest cost.
    pub goal: crate::Goal,
}

impl Optimum {
    /// The optimum of `goal`.
    pub fn new(goal: crate::Goal, cost: f64, input: Option<Vec<f64>>) -> Self {
        Self { cost, input, goal }
    }
}

/// Why a step gave no measurement.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PlantError {
    /// This measurement is missing, for the reason given, but the next may work.
    #[error("{0}")]
    Missed(String),
    /// The plant cannot go on.
    #[error("{0}")]
    Failed(String),
    /// The run was stopped while waiting for the plant.
    #[error("interrupted")]
    Interrupted,
}
