//! The rule `Bounded`.

use super::{Reading, StepRule};
use crate::math::clamp;
use crate::plan::{GainPlan, Plan};
use crate::state::{State, pack, unpack};
use alloc::{boxed::Box, vec::Vec};

#[derive(Clone)]
pub(crate) struct Bounded {
    plan: Plan,
    law: GainPlan,
    steps: u64,
    input: Vec<f64>,
}

impl Bounded {
    pub(crate) fn new(plan: &Plan, law: &GainPlan) -> Self {
        Self { plan: plan.clone(), law: law.clone(), steps: 0, input: plan.start.clone() }
    }

    pub(crate) fn restore(plan: &Plan, law: &GainPlan, state: &State) -> Option<Self> {
        let (steps, input): (u64, Vec<f64>) = unpack(state)?;
        (input.len() == plan.start.len()).then(|| Self { steps, input, ..Self::new(plan, law) })
    }
}

impl StepRule for Bounded {
    fn input(&self) -> &[f64] {
        &self.input
    }
    fn estimate(&self) -> &[f64] {
        &self.input
    }
    fn amplitude(&self) -> &[f64] {
        &self.plan.amplitude
    }
    fn tell(&mut self, reading: &Reading) {
        let Self { plan, law, .. } = self;
        for (i, x) in self.input.iter_mut().enumerate().filter(|_| reading.cost.is_finite()) {
            let rate = law.omega * law.frequencies[i] * plan.dt;
            let phase = rate * self.steps as f64 + plan.goal.sign() * law.gain[i] * reading.cost;
            let (low, high) = plan.range(i);
            *x = clamp(*x + rate * plan.amplitude[i] * libm::cos(phase), low, high);
        }
        self.steps += 1;
    }
    fn restart(&mut self, estimate: &[f64], _: &[f64]) {
        self.input.copy_from_slice(estimate)
    }
    fn save(&self) -> State {
        pack(&(self.steps, &self.input))
    }
    fn boxed_clone(&self) -> Box<dyn StepRule> {
        Box::new(self.clone())
    }
}
