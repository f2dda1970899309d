//! A controller's settings as the user states them.

use crate::{Constraint, Hold, LeaveAt, Limit, Rule};
use alloc::{string::String, vec::Vec};
use serde::{Deserialize, Serialize, de};

/// A controller's settings, named as a scenario's fields are. `None` takes the default.
///
/// With a `gain` the controller follows the paper's law; without one, it scales its own steps.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The first estimate. Its length is the number of inputs, n.
    pub start: Vec<f64>,
    /// a, the dither's size. By default a tenth of the bounds' width.
    pub amplitude: Option<PerInput>,
    /// Whether to seek the least or the greatest cost.
    pub goal: Goal,
    /// (low, high) for each input. No applied input is ever outside.
    pub bounds: Option<Vec<(f64, f64)>>,
    /// The seconds from one measurement to the next. By default 1.
    pub dt: Option<f64>,
    /// The run's length, over which the amplitude shrinks to `final_amplitude`.
    pub steps: Option<u64>,
    /// k.
    pub gain: Option<PerInput>,
    /// ω, in rad/s. Required with `gain`.
    pub omega: Option<f64>,
    /// ω̂. By default 1, √2, and further rationally independent numbers below 2.
    pub frequencies: Option<Vec<f64>>,
    /// The first phases, in radians. By default zeros with `gain`, and seeded without.
    pub phases: Option<Vec<f64>>,
    /// The high-pass cut-off in rad/s; 0 is off. By default a twentieth of the slowest dither.
    pub washout: Option<f64>,
    /// The low-pass cut-off in rad/s. By default off.
    pub lowpass: Option<f64>,
    /// The seconds by which the demodulator trails the dither.
    pub demodulation_delay: Option<f64>,
    /// With `gain`: the amplitude at the last step, reached geometrically.
    pub final_amplitude: Option<PerInput>,
    /// Without `gain`: the least dither in any direction.
    pub min_amplitude: Option<PerInput>,
    /// Without `gain`: the greatest dither on any input. By default twice `amplitude`.
    pub max_amplitude: Option<PerInput>,
    /// The same seed gives the same run.
    pub seed: u64,
    /// The step rule. By default [`Settings::default_rule`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<Rule>,
    /// Without `gain`: how long each input is applied before its cost counts. By default one step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hold: Option<Hold>,
    /// Without `gain`: the rule gets the mean of this many settled readings. By default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub average: Option<u64>,
    /// Limits on outputs that the answer must keep.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub constraints: Vec<Constraint>,
    /// One reading beyond one of these ends the run.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trips: Vec<Limit>,
    /// A reading counts only while all of these hold. Otherwise the controller waits.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub only_while: Vec<Limit>,
    /// Where whoever runs the controller is to leave the plant. By default at the estimate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leave_at: Option<LeaveAt>,
    /// The most by which an applied input may differ from the one before, from `start` on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_move: Option<PerInput>,
    /// Applied inputs and the estimate are `start` plus whole multiples of this. 0 is continuous.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resolution: Option<PerInput>,
    /// With `gain`: no reading counts for more than this many running RMS.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outlier_limit: Option<f64>,
    /// How many measurements in a row may be missing. By default 100.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_skips: Option<u64>,
}

impl Settings {
    /// The most inputs that a controller takes.
    pub const MAX_INPUTS: usize = 100_000;

    /// The default of `max_skips`.
    pub const DEFAULT_MAX_SKIPS: u64 = 100;

    /// The defaults, from `start`.
    pub fn new(start: Vec<f64>) -> Self {
        Self { start, ..Self::default() }
    }

    /// The rule that runs if `rule` is not set: the paper's law with a `gain`; else the fitted
    /// rule, if it is `preferred` or a constraint is `safe`, with up to 20 inputs and no `phases`;
    /// else the self-scaling rule. An objective prefers it, and so do costly measurements.
    pub fn default_rule(&self, preferred: bool) -> Rule {
        let wanted = preferred || self.constraints.iter().any(|constraint| constraint.safe);
        match self.gain {
            Some(_) => Rule::FixedGain,
            None if wanted && self.start.len() <= 20 && self.phases.is_none() => Rule::Fitted,
            None => Rule::SelfScaling,
        }
    }

    /// These settings, validated, with each default that applies written out.
    pub fn resolved(&self) -> Result<Self, SettingsError> {
        Ok(crate::plan::Plan::new(self)?.to_settings(self))
    }
}

/// Which way is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Goal {
    /// Seek the least cost.
    #[default]
    Minimize,
    /// Seek the greatest.
    Maximize,
}

impl Goal {
    /// The factor, 1 or −1, that turns a cost into one to minimise.
    #[inline(always)]
    pub fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// One number for all inputs, or one for each.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum PerInput {
    /// The same for every input.
    All(f64),
    /// One an input.
    Each(Vec<f64>),
}

impl PerInput {
    /// The numbers for `n` inputs.
    pub fn to_vec(&self, n: usize) -> Vec<f64> {
        match self {
            Self::All(value) => alloc::vec![*value; n],
            Self::Each(values) => values.clone(),
        }
    }
}

impl From<f64> for PerInput {
    fn from(value: f64) -> Self {
        Self::All(value)
    }
}

impl From<Vec<f64>> for PerInput {
    fn from(values: Vec<f64>) -> Self {
        Self::Each(values)
    }
}

// By hand, since serde's untagged enums hide what was wrong.
impl<'de> Deserialize<'de> for PerInput {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;

        impl<'de> de::Visitor<'de> for Visitor {
            type Value = PerInput;

            fn expecting(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
                f.write_str("a number, or a list with one number an input")
            }
            fn visit_f64<E>(self, value: f64) -> Result<PerInput, E> {
                Ok(value.into())
            }
            fn visit_i64<E>(self, value: i64) -> Result<PerInput, E> {
                Ok((value as f64).into())
            }
            fn visit_u64<E>(self, value: u64) -> Result<PerInput, E> {
                Ok((value as f64).into())
            }
            fn visit_seq<A: de::SeqAccess<'de>>(self, list: A) -> Result<PerInput, A::Error> {
                Vec::deserialize(de::value::SeqAccessDeserializer::new(list)).map(PerInput::Each)
            }
        }

        deserializer.deserialize_any(Visitor)
    }
}

/// A setting that cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("`{field}` {problem}")]
#[non_exhaustive]
pub struct SettingsError {
    /// The field's name.
    pub field: &'static str,
    /// The entry at fault, from 0, if the field is a list.
    pub index: Option<usize>,
    /// What is wrong, as the rest of a sentence that starts with the field's name.
    pub problem: String,
}

impl SettingsError {
    pub(crate) fn new(field: &'static str, problem: impl Into<String>) -> Self {
        Self { field, index: None, problem: problem.into() }
    }

    pub(crate) fn at(self, index: usize) -> Self {
        Self { index: Some(index), ..self }
    }
}
