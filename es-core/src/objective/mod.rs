//! The objective stage: from a measurement's outputs to the one cost that a rule lowers.

mod outliers;
mod weights;

pub(crate) use outliers::Outliers;
pub(crate) use weights::WeightSearch;

use crate::Settings;
use crate::constraint::{Constraint, violation};
use crate::outputs::Outputs;
use alloc::{string::String, sync::Arc, vec::Vec};

type Formula = dyn Fn(&[f64], &[f64]) -> f64 + Send + Sync;

/// The cost as a function of the inputs and the measured outputs.
///
/// Choose it when the plant measures the parts of the cost. The fitted rule then models each
/// part, which is smooth even where the cost has kinks.
///
/// ```
/// use es_core::Objective;
///
/// let miss = Objective::new(vec!["dx".into(), "dy".into()], |_, y| y[0].abs() + y[1].abs());
/// assert_eq!(miss.cost(&[0.0], &[3.0, -4.0]), 7.0);
/// ```
#[derive(Clone)]
pub struct Objective {
    outputs: Vec<String>,
    formula: Arc<Formula>,
    pub(crate) text: Option<String>,
}

impl Objective {
    /// `cost` gets the input, and the values of `outputs` in that order. The fitted rule calls
    /// it many times a step with modelled values, so it must be quick and have no side effects.
    pub fn new(
        outputs: Vec<String>,
        cost: impl Fn(&[f64], &[f64]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self { outputs, formula: Arc::new(cost), text: None }
    }

    /// Notes the text that it was made from, which a [`Saved`](crate::Saved) controller keeps.
    #[must_use]
    pub fn with_text(self, text: impl Into<String>) -> Self {
        Self { text: Some(text.into()), ..self }
    }

    /// The names of the outputs that it reads.
    pub fn outputs(&self) -> &[String] {
        &self.outputs
    }

    /// The cost of `input`, given one value for each of [`outputs`](Self::outputs).
    pub fn cost(&self, input: &[f64], outputs: &[f64]) -> f64 {
        (self.formula)(input, outputs)
    }
}

impl core::fmt::Debug for Objective {
    fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
        f.debug_struct("Objective").field("outputs", &self.outputs).finish_non_exhaustive()
    }
}

/// What one measurement is worth, in the user's sign. A missing cost is not finite.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The plant's own cost, or the objective's.
    pub cost: f64,
    /// The cost, made worse by each constraint's weight times its violation.
    pub penalized: f64,
    /// Whether every constrained output is within its limits.
    pub feasible: bool,
    /// Whether it counts, which it does unless an `only_while` is known not to hold.
    pub counts: bool,
}

/// A constraint, bound to its place among a reading's values.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) value: usize,
    /// An open side is infinite.
    pub(crate) min: f64,
    pub(crate) max: f64,
    /// The weight in force. One that is being searched for starts at 0.
    pub(crate) weight: f64,
    pub(crate) searched: bool,
    pub(crate) safe: bool,
}

impl Term {
    /// How far `value` is outside the limits. It is not finite if `value` is not.
    #[inline(always)]
    pub(crate) fn violation(&self, value: f64) -> f64 {
        violation(value, self.min, self.max)
    }
}

/// Judges values, measured or modelled. They are the plant's cost or the objective's outputs,
/// and then the other outputs that constraints name.
#[derive(Clone, Debug)]
pub(crate) struct Merit {
    /// The factor that turns a cost into one to minimise.
    pub(crate) sign: f64,
    pub(crate) objective: Option<Objective>,
    pub(crate) terms: Vec<Term>,
    values: usize,
}

impl Merit {
    /// The merit, and the outputs that give its values.
    pub(crate) fn new(settings: &Settings, objective: Option<Objective>) -> (Self, Outputs) {
        let mut outputs = Outputs::new(objective.as_ref().map(Objective::outputs));
        let term = |(i, constraint): (usize, &Constraint)| {
            let (min, max) = constraint.range();
            Term {
                value: outputs.want(&constraint.output, "constraints", i),
                min,
                max,
                weight: constraint.given_weight().unwrap_or(0.0),
                // With a gain, the safety filter takes the place of a penalty.
                searched: constraint.given_weight().is_none()
                    && !(constraint.safe && settings.gain.is_some()),
                safe: constraint.safe,
            }
        };
        let terms = settings.constraints.iter().enumerate().map(term).collect();
        (
            Self { sign: settings.goal.sign(), objective, terms, values: outputs.names().len() },
            outputs,
        )
    }

    /// How many values a reading has.
    pub(crate) fn values(&self) -> usize {
        self.values
    }

    /// The cost without penalties, in the user's sign.
    #[inline(always)]
    pub(crate) fn cost(&self, input: &[f64], values: &[f64]) -> f64 {
        let Some(objective) = &self.objective else { return values[0] };
        let read = &values[..objective.outputs.len()];
        // A formula such as max(a, b) would hide a missing output.
        if read.iter().all(|value| value.is_finite()) {
            objective.cost(input, read)
        } else {
            f64::NAN
        }
    }

    /// The cost with penalties, in the user's sign.
    #[inline(always)]
    pub(crate) fn penalized(&self, input: &[f64], values: &[f64]) -> f64 {
        self.penalize([self.cost(input, values)], |k| [values[k]])[0]
    }

    /// Adds the penalties to the costs of W runs, given each value by its place.
    #[inline(always)]
    pub(crate) fn penalize<const W: usize>(
        &self,
        mut cost: [f64; W],
        value: impl Fn(usize) -> [f64; W],
    ) -> [f64; W] {
        for term in &self.terms {
            for (cost, value) in cost.iter_mut().zip(value(term.value)) {
                *cost += self.sign * term.weight * term.violation(value);
            }
        }
        cost
    }

    pub(crate) fn is_feasible(&self, values: &[f64]) -> bool {
        self.terms.iter().all(|term| term.violation(values[term.value]) == 0.0)
    }

    pub(crate) fn score(&self, input: &[f64], values: &[f64]) -> Score {
        let cost = self.cost(input, values);
        let [penalized] = self.penalize([cost], |k| [values[k]]);
        Score { cost, penalized, feasible: self.is_feasible(values), counts: true }
    }
}
