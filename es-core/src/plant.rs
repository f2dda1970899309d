//! What a plant is. The controller knows none; runners connect the two.

use crate::lanes::LanePlant;
use alloc::{string::String, vec::Vec};

/// A machine or a model that holds an input for a while and is then measured.
pub trait Plant: Send {
    /// The outputs' names, the cost first. Empty while a plant has yet to learn them from its
    /// first measurement; they never change after that.
    fn outputs(&self) -> &[String];

    /// Holds `input` from `t` to `t + dt`, and returns one value an output. A value that is
    /// not finite is a missing measurement.
    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError>;

    /// Leaves the plant at `input`. A runner calls it once, however the run ended.
    fn finish(&mut self, _t: f64, _dt: f64, _input: &[f64]) {}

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
