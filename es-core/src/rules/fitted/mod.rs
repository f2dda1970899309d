//! The rule `Fitted`.

pub mod model;

use super::self_scaling::SelfScaling;
use super::{Reading, StepRule};
use crate::Design;
use crate::plan::{Plan, ScalingPlan};
use crate::state::State;
use alloc::{boxed::Box, sync::Arc};

#[derive(Clone)]
pub(crate) struct Fitted {
    /// The rule that takes over when a model does not pay.
    successor: SelfScaling,
}

impl Fitted {
    pub(crate) fn new(plan: &Plan, law: &ScalingPlan, design: Arc<dyn Design>) -> Self {
        Self { successor: SelfScaling::new(plan, law, design) }
    }

    pub(crate) fn restore(
        plan: &Plan,
        law: &ScalingPlan,
        design: Arc<dyn Design>,
        state: &State,
    ) -> Option<Self> {
        Some(Self { successor: SelfScaling::restore(plan, law, design, state)? })
    }

    pub(crate) fn model(&self, _merit: &crate::objective::Merit) -> Option<model::Model> {
        None
    }
}

impl StepRule for Fitted {
    fn input(&self) -> &[f64] {
        self.successor.input()
    }
    fn estimate(&self) -> &[f64] {
        self.successor.estimate()
    }
    fn amplitude(&self) -> &[f64] {
        self.successor.amplitude()
    }
    fn tell(&mut self, reading: &Reading) {
        self.successor.tell(reading)
    }
    fn is_comparing(&self) -> bool {
        self.successor.is_comparing()
    }
    fn restart(&mut self, estimate: &[f64], amplitude: &[f64]) {
        self.successor.restart(estimate, amplitude)
    }
    fn save(&self) -> State {
        self.successor.save()
    }
    fn boxed_clone(&self) -> Box<dyn StepRule> {
        Box::new(self.clone())
    }
}
