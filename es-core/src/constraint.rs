//! Limits on measured outputs: constraints, which are an exact penalty, and the guards' limits.

use crate::math::clamp;
use crate::{Goal, SettingsError};
use alloc::{format, string::String};
use serde::{Deserialize, Serialize};

/// Limits on one measured output. Weight × violation counts against the goal, which is exact
/// once the weight exceeds the constraint's Lagrange multiplier.
///
/// ```
/// use es_core::{Constraint, Goal};
///
/// let limit = Constraint::new("g", None, Some(1.0), 3.0);
/// assert_eq!(limit.penalize(Goal::Maximize, 10.0, 1.5), 8.5);
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Written", into = "Written")]
#[non_exhaustive]
pub struct Constraint {
    /// The output's name.
    pub output: String,
    /// Its least allowed value.
    pub min: Option<f64>,
    /// Its greatest allowed value.
    pub max: Option<f64>,
    /// The cost of a unit of violation. It is 0 in an [`unweighted`](Self::unweighted) one.
    pub weight: f64,
    /// Whether the limit is approached from inside. This is no interlock: it rests on a model.
    pub safe: bool,
    /// Tells a weight that was left out from a weight of 0, which is a mistake.
    unweighted: bool,
}

/// A constraint as files have it, with no `weight` where none was given.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Constraint", deny_unknown_fields)]
struct Written {
    output: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    min: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    max: Option<f64>,
    // No `Option`, which some formats would write differently from the number alone.
    #[serde(default = "left_out", skip_serializing_if = "is_left_out")]
    weight: f64,
    #[serde(default, skip_serializing_if = "core::ops::Not::not")]
    safe: bool,
}

fn left_out() -> f64 {
    f64::NAN
}

fn is_left_out(weight: &f64) -> bool {
    weight.is_nan()
}

impl From<Written> for Constraint {
    fn from(Written { output, min, max, weight, safe }: Written) -> Self {
        let unweighted = is_left_out(&weight);
        Self { output, min, max, weight: if unweighted { 0.0 } else { weight }, safe, unweighted }
    }
}

impl From<Constraint> for Written {
    fn from(constraint: Constraint) -> Self {
        let weight = constraint.given_weight().unwrap_or_else(left_out);
        let Constraint { output, min, max, safe, .. } = constraint;
        Self { output, min, max, weight, safe }
    }
}

impl Constraint {
    /// Keeps `output` within `min` and `max`.
    pub fn new(output: impl Into<String>, min: Option<f64>, max: Option<f64>, weight: f64) -> Self {
        Self { output: output.into(), min, max, weight, safe: false, unweighted: false }
    }

    /// As [`new`](Self::new), with a weight that the controller finds.
    pub fn unweighted(output: impl Into<String>, min: Option<f64>, max: Option<f64>) -> Self {
        Self { unweighted: true, ..Self::new(output, min, max, 0.0) }
    }

    /// The weight, unless the controller is to find one.
    pub fn given_weight(&self) -> Option<f64> {
        (!self.unweighted || self.weight != 0.0).then_some(self.weight)
    }

    pub(crate) fn range(&self) -> (f64, f64) {
        range(self.min, self.max)
    }

    /// Refuses limits or a weight that make no sense.
    pub fn validate(&self) -> Result<(), SettingsError> {
        let problem = range_problem(self.min, self.max).or_else(|| match self.given_weight() {
            Some(weight) if !(weight > 0.0 && weight.is_finite()) => {
                Some("needs a positive `weight`")
            }
            _ if self.safe && self.min == self.max => {
                Some("cannot be `safe`, since it has no inside")
            }
            _ => None,
        });
        refuse("constraints", &self.output, problem)
    }

    /// How far `value` is outside the limits. It is not finite if `value` is not.
    #[inline(always)]
    pub fn violation(&self, value: f64) -> f64 {
        let (min, max) = self.range();
        violation(value, min, max)
    }

    /// `cost`, made worse by the penalty for an output of `value`.
    #[inline(always)]
    pub fn penalize(&self, goal: Goal, cost: f64, value: f64) -> f64 {
        cost + goal.sign() * self.weight * self.violation(value)
    }
}

/// A range for one measured output, in `trips` or `only_while`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Limit {
    /// The output's name.
    pub output: String,
    /// Its least allowed value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// Its greatest allowed value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
}

impl Limit {
    /// The range of `output` from `min` to `max`.
    pub fn new(output: impl Into<String>, min: Option<f64>, max: Option<f64>) -> Self {
        Self { output: output.into(), min, max }
    }

    pub(crate) fn validate(&self, field: &'static str) -> Result<(), SettingsError> {
        refuse(field, &self.output, range_problem(self.min, self.max))
    }

    pub(crate) fn range(&self) -> (f64, f64) {
        range(self.min, self.max)
    }
}

fn range(min: Option<f64>, max: Option<f64>) -> (f64, f64) {
    (min.unwrap_or(f64::NEG_INFINITY), max.unwrap_or(f64::INFINITY))
}

fn range_problem(min: Option<f64>, max: Option<f64>) -> Option<&'static str> {
    match (min, max) {
        (None, None) => Some("needs `min`, `max` or both"),
        (Some(limit), _) | (_, Some(limit)) if !limit.is_finite() => Some("needs finite limits"),
        (Some(min), Some(max)) if min > max => Some("has `min` above `max`"),
        _ => None,
    }
}

fn refuse(field: &'static str, output: &str, problem: Option<&str>) -> Result<(), SettingsError> {
    problem.map_or(Ok(()), |problem| {
        Err(SettingsError::new(field, format!("on `{output}` {problem}")))
    })
}

/// How far `value` is outside `min` to `max`. It is not finite if `value` is not.
#[inline(always)]
pub(crate) fn violation(value: f64, min: f64, max: f64) -> f64 {
    (value - clamp(value, min, max)).abs()
}
