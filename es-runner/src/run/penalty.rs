//! Combining a plant's outputs into the one cost that the controller sees.

use crate::scenario::Scenario;
use es_core::{Constraint, Goal, names};

/// A scenario's constraints, each bound to an output.
#[derive(Clone, Default)]
pub(crate) struct Penalty {
    goal: Goal,
    terms: Vec<(usize, Constraint)>,
}

/// A constraint names an output that the plant lacks.
#[derive(Debug, thiserror::Error)]
#[error("`constraints`: the plant has no output `{output:.60}`; {hint}")]
pub(crate) struct UnknownOutput {
    /// Which constraint.
    pub(crate) index: usize,
    output: String,
    hint: String,
}

impl Penalty {
    pub(crate) fn new(scenario: &Scenario, outputs: &[String]) -> Result<Self, UnknownOutput> {
        let bind = |(index, constraint): (usize, &Constraint)| {
            let output = &constraint.output;
            let column =
                outputs.iter().position(|name| name == output).ok_or_else(|| UnknownOutput {
                    index,
                    output: output.clone(),
                    hint: names::hint(output, outputs.iter().map(String::as_str)),
                })?;
            Ok((column, constraint.clone()))
        };
        let terms = scenario.settings.constraints.iter().enumerate().map(bind).collect::<Result<_, _>>()?;
        Ok(Self { goal: scenario.settings.goal, terms })
    }

    /// Each constraint, with the index of its output.
    pub(crate) fn terms(&self) -> &[(usize, Constraint)] {
        &self.terms
    }

    /// The cost with its penalties, in the user's sign, given each output by index. It is not
    /// finite if the cost or a constrained output is missing.
    #[inline(always)]
    pub(crate) fn apply(&self, output: impl Fn(usize) -> f64) -> f64 {
        self.apply_rows(|i| [output(i)])[0]
    }

    /// [`apply`](Self::apply) for W runs at once.
    #[inline(always)]
    pub(crate) fn apply_rows<const W: usize>(
        &self,
        output: impl Fn(usize) -> [f64; W],
    ) -> [f64; W] {
        let mut cost = output(0);
        for (column, constraint) in &self.terms {
            for (cost, value) in cost.iter_mut().zip(output(*column)) {
                *cost = constraint.penalize(self.goal, *cost, value);
            }
        }
        cost
    }
}
