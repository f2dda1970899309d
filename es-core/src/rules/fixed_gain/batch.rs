//! The fixed-gain law for many starts at once.

use super::FixedGain;
use crate::lanes::{LANES, Row, vectorized};
use crate::plan::{Plan, RulePlan, in_reach};
use crate::{Design, Settings, SettingsError};
use alloc::{string::String, sync::Arc, vec::Vec};

/// [`LANES`] controllers that differ only in their starts, and give the same runs as
/// [`Controller`](crate::Controller)s would. Shared by the `es` crates only.
pub struct Batch {
    plan: Plan,
    /// One start after another.
    start: Vec<f64>,
    law: FixedGain<LANES>,
    missed: [bool; LANES],
}

impl Batch {
    /// A batch from `start`, a row an input. Its lanes must be valid starts for `settings`.
    pub fn new(
        settings: &Settings,
        design: Arc<dyn Design>,
        start: &[Row],
    ) -> Result<Self, SettingsError> {
        let plan = Plan::new(settings)?;
        let RulePlan::FixedGain(law) = &plan.rule else {
            return Err(SettingsError::new("gain", "is required in a batch"));
        };
        if !plan.is_lone_rule() {
            return Err(SettingsError::new("rule", "has stages around it that a batch lacks"));
        }
        let law = FixedGain::new(&plan, law, design, start, 0);
        let start = (0..LANES).flat_map(|lane| start.iter().map(move |row| row[lane])).collect();
        Ok(Self { plan, start, law, missed: [false; LANES] })
    }

    /// Whether a batch gives the same runs as controllers would with `settings`, and no objective.
    pub fn suits(settings: &Settings) -> bool {
        Plan::new(settings)
            .is_ok_and(|plan| matches!(plan.rule, RulePlan::FixedGain(_)) && plan.is_lone_rule())
    }

    /// As [`Controller::name_outputs`](crate::Controller::name_outputs).
    pub fn name_outputs(&mut self, names: &[String]) -> Result<(), SettingsError> {
        self.plan.outputs.bind(names)
    }

    /// The costs with their penalties, given a row for each of the plant's outputs.
    #[inline(always)]
    pub fn penalized(&self, outputs: &[Row]) -> Row {
        self.plan.merit.penalize(outputs[0], |k| outputs[self.plan.outputs.column(k)])
    }

    /// The inputs to apply.
    pub fn ask(&self) -> &[Row] {
        &self.law.input
    }

    /// Takes the costs of the inputs that `ask` gave.
    pub fn tell(&mut self, cost: &Row) {
        let whole = vectorized(
            #[inline(always)]
            || self.law.tell_lanes(cost),
        );
        if !whole {
            (0..LANES).for_each(|lane| self.missed[lane] |= !cost[lane].is_finite());
        }
    }

    /// The estimates.
    pub fn estimate(&self) -> &[Row] {
        &self.law.estimate
    }

    /// Whether the run in `lane` has ever missed a measurement.
    pub fn missed(&self, lane: usize) -> bool {
        self.missed[lane]
    }

    /// Whether the run in `lane` has diverged.
    pub fn diverged(&self, lane: usize) -> bool {
        let n = self.plan.start.len();
        let estimate = self.law.estimate.iter().map(|row| row[lane]);
        !in_reach(estimate, &self.start[lane * n..], &self.plan.reach)
    }
}
