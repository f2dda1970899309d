//! What the hold needs to know of the settings.

use crate::limits::InputLimits;
use crate::math::clamp;
use crate::plan::{HoldPlan, Plan, RulePlan};
use alloc::vec::Vec;

#[derive(Clone)]
pub(super) struct Setup {
    /// Each input's first amplitude, and its bounds and grid.
    pub(super) amplitude: Vec<f64>,
    pub(super) limits: Vec<InputLimits>,
    /// The factor that makes a cost one to minimise.
    pub(super) sign: f64,
    pub(super) dt: f64,
    /// The run's length, if it is known.
    pub(super) run_steps: Option<u64>,
    /// The values in a reading, and how many of the first make the cost.
    pub(super) values: usize,
    pub(super) cost_values: usize,
    /// Whether there are `trips`, and whether there are those or `safe` limits.
    pub(super) trips: bool,
    pub(super) guarded: bool,
    /// The values that have a `safe` limit.
    pub(super) safe: Vec<usize>,
    /// Whether the rule fits a model to the values, and does not only compare them in pairs.
    pub(super) model: bool,
    /// How many settled readings to average.
    pub(super) average: u64,
    /// Whether only to test the plant, which may then take the whole run.
    pub(super) probe: bool,
}

impl Setup {
    pub(super) fn new(plan: &Plan, law: &HoldPlan) -> Self {
        let merit = &plan.merit;
        let trips = plan.guards.as_ref().is_some_and(|guards| guards.has_trips());
        let safe =
            Vec::from_iter(merit.terms.iter().filter(|term| term.safe).map(|term| term.value));
        Self {
            amplitude: plan.amplitude.clone(),
            limits: plan.limits.0.clone(),
            sign: plan.goal.sign(),
            dt: plan.dt,
            run_steps: plan.steps,
            values: merit.values(),
            cost_values: merit.objective.as_ref().map_or(1, |objective| objective.outputs().len()),
            trips,
            guarded: trips || !safe.is_empty(),
            safe,
            model: matches!(plan.rule, RulePlan::Fitted(_)),
            average: law.average,
            probe: law.probe,
        }
    }

    /// The signals that the step test waits for: the values, and then the room left by the trips.
    pub(super) fn channels(&self) -> usize {
        self.values + usize::from(self.trips)
    }

    pub(super) fn contains(&self, input: &[f64]) -> bool {
        input.len() == self.limits.len()
            && input.iter().zip(&self.limits).all(|(x, l)| (l.low..=l.high).contains(x))
    }

    /// Input `i` at `offset` from `centre`, within its bounds. On a grid the offset is cut to
    /// whole cells, so that rounding cannot lengthen it, but to no fewer than `least_cells`.
    pub(super) fn offset(&self, i: usize, centre: f64, mut offset: f64, least_cells: f64) -> f64 {
        let InputLimits { low, high, resolution: cell, .. } = self.limits[i];
        if cell > 0.0 && offset != 0.0 {
            offset = (libm::floor(offset.abs() / cell).max(least_cells) * cell).copysign(offset);
        }
        clamp(centre + offset, low, high)
    }

    /// Whether a test that begins at `step` leaves the end of the run undisturbed.
    pub(super) fn has_time(&self, step: u64) -> bool {
        self.run_steps.is_none_or(|steps| step < steps / 3 * 2 || step > steps)
    }

    /// The largest of `sizes`, in first amplitudes.
    pub(super) fn largest(&self, sizes: impl Iterator<Item = f64>) -> f64 {
        let shares = sizes.zip(&self.amplitude).filter(|(_, first)| **first > 0.0);
        shares.map(|(size, first)| size.abs() / first).fold(0.0, f64::max)
    }
}
