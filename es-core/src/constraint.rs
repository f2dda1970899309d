//! Measured constraints as an exact penalty.

use crate::math::clamp;
use crate::{Goal, SettingsError};
use alloc::{format, string::String};

/// Limits on one measured output. Weight × violation counts against the goal, which is exact
/// once the weight exceeds the constraint's Lagrange multiplier.
///
/// ```
/// use es_core::{Constraint, Goal};
///
/// let limit = Constraint::new("g", None, Some(1.0), 3.0);
/// assert_eq!(limit.penalize(Goal::Maximize, 10.0, 1.5), 8.5);
/// ```
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Constraint {
    /// The output's name.
    pub output: String,
    /// Its least allowed value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// Its greatest allowed value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// The cost of a unit of violation.
    pub weight: f64,
}

impl Constraint {
    /// Keeps `output` within `min` and `max`.
    pub fn new(output: impl Into<String>, min: Option<f64>, max: Option<f64>, weight: f64) -> Self {
        Self { output: output.into(), min, max, weight }
    }

    /// Refuses limits or a weight that make no sense.
    pub fn validate(&self) -> Result<(), SettingsError> {
        let problem = match (self.min, self.max) {
            (None, None) => "needs `min`, `max` or both",
            (Some(limit), _) | (_, Some(limit)) if !limit.is_finite() => "needs finite limits",
            (Some(min), Some(max)) if min > max => "has `min` above `max`",
            _ if !(self.weight > 0.0 && self.weight.is_finite()) => "needs a positive `weight`",
            _ => return Ok(()),
        };
        Err(SettingsError::new("constraints", format!("on `{}` {problem}", self.output)))
    }

    /// How far `value` is outside the limits. It is not finite if `value` is not.
    #[inline(always)]
    pub fn violation(&self, value: f64) -> f64 {
        let nearest = clamp(value, self.min.unwrap_or(f64::MIN), self.max.unwrap_or(f64::MAX));
        (value - nearest).abs()
    }

    /// `cost`, made worse by the penalty for an output of `value`.
    #[inline(always)]
    pub fn penalize(&self, goal: Goal, cost: f64, value: f64) -> f64 {
        cost + goal.sign() * self.weight * self.violation(value)
    }
}
