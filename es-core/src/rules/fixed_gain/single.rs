//! The law for one run, as a step rule.

use super::FixedGain;
use super::safety::Filters;
use crate::Design;
use crate::math::clamp;
use crate::plan::{GainPlan, Plan};
use crate::rules::{Reading, StepRule};
use crate::state::{State, pack, unpack};
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use serde::{Deserialize, Serialize};

/// The law's arithmetic never changes, so these fields are read from every format version.
#[derive(Serialize, Deserialize)]
struct Kept {
    /// The law's own steps. They fall behind the controller's while a guard makes it wait.
    steps: u64,
    estimate: Vec<f64>,
    input: Vec<f64>,
    velocity: Vec<f64>,
    level: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    safety: Option<Filters>,
}

impl FixedGain<1> {
    pub(crate) fn start(plan: &Plan, law: &GainPlan, design: Arc<dyn Design>) -> Self {
        Self::new(plan, law, design, plan.start.as_chunks().0, 0)
    }

    pub(crate) fn restore(
        plan: &Plan,
        law: &GainPlan,
        design: Arc<dyn Design>,
        state: &State,
    ) -> Option<Self> {
        let Kept { steps, estimate, input, velocity, level, safety } = unpack(state)?;
        if steps > u64::MAX / 2
            || [&estimate, &input, &velocity].iter().any(|values| values.len() != plan.start.len())
        {
            return None;
        }
        let mut law = Self::new(plan, law, design, estimate.as_chunks().0, steps);
        law.input.as_flattened_mut().copy_from_slice(&input);
        law.velocity.as_flattened_mut().copy_from_slice(&velocity);
        law.level = [level.unwrap_or(f64::NAN)];
        if let Some(filter) = &mut law.safety {
            filter.restore(safety?)?;
        }
        Some(law)
    }
}

impl StepRule for FixedGain<1> {
    #[inline(always)]
    fn input(&self) -> &[f64] {
        self.input.as_flattened()
    }

    #[inline(always)]
    fn estimate(&self) -> &[f64] {
        self.estimate.as_flattened()
    }

    fn amplitude(&self) -> &[f64] {
        self.dither.amplitude()
    }

    fn tell(&mut self, reading: &Reading) {
        if let Some(safety) = &mut self.safety {
            safety.begin_step(self.estimate.as_flattened());
        }
        let whole = self.tell_lanes(&[reading.cost]);
        if let Some(safety) = self.safety.as_mut().filter(|_| whole) {
            let (estimate, input) =
                (self.estimate.as_flattened_mut(), self.input.as_flattened_mut());
            safety.correct(reading.values, &self.dither.passed(), estimate, input);
        }
    }

    /// The amplitude follows the clock, so it stays as it is.
    fn restart(&mut self, estimate: &[f64], _: &[f64]) {
        for (i, &x) in estimate.iter().enumerate() {
            let (low, high) = self.bounds.as_ref().map_or((f64::MIN, f64::MAX), |bounds| bounds[i]);
            let offset = self.input[i][0] - self.estimate[i][0];
            let offset = if offset.is_finite() { offset } else { 0.0 };
            (self.estimate[i], self.velocity[i]) = ([x], [0.0]);
            self.input[i] = [clamp(x + offset, low, high)];
        }
        self.level = [f64::NAN];
        if let Some(safety) = &mut self.safety {
            safety.forget();
        }
    }

    fn save(&self) -> State {
        pack(&Kept {
            steps: self.dither.step(),
            estimate: self.estimate().to_vec(),
            input: self.input().to_vec(),
            velocity: self.velocity.as_flattened().to_vec(),
            level: Some(self.level[0]).filter(|level| !level.is_nan()),
            safety: self.safety.as_ref().map(|safety| safety.filters.clone()),
        })
    }

    fn boxed_clone(&self) -> Box<dyn StepRule> {
        Box::new(self.clone())
    }
}
