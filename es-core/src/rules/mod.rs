//! The step rules, which turn settled readings into the next input to try.

mod bounded;
pub(crate) mod fitted;
pub(crate) mod fixed_gain;
mod self_scaling;
mod step_rule;

pub(crate) use step_rule::{Reading, StepRule};

use crate::Design;
use crate::plan::{Plan, RulePlan};
use crate::state::State;
use alloc::{boxed::Box, sync::Arc};
use bounded::Bounded;
use fitted::Fitted;
use fixed_gain::FixedGain;
use self_scaling::SelfScaling;

/// The plan's rule at the start of a run.
pub(crate) fn start(plan: &Plan, design: Arc<dyn Design>) -> Box<dyn StepRule> {
    match &plan.rule {
        RulePlan::FixedGain(law) => Box::new(FixedGain::start(plan, law, design)),
        RulePlan::SelfScaling(law) => Box::new(SelfScaling::new(plan, law, design)),
        RulePlan::Fitted(law) => Box::new(Fitted::new(plan, law, design)),
        RulePlan::Bounded(law) => Box::new(Bounded::new(plan, law)),
    }
}

/// The plan's rule as it was saved, unless `state` could not have come from this plan.
pub(crate) fn restore(
    plan: &Plan,
    design: Arc<dyn Design>,
    state: &State,
) -> Option<Box<dyn StepRule>> {
    Some(match &plan.rule {
        RulePlan::FixedGain(law) => Box::new(FixedGain::restore(plan, law, design, state)?),
        RulePlan::SelfScaling(law) => Box::new(SelfScaling::restore(plan, law, design, state)?),
        RulePlan::Fitted(law) => Box::new(Fitted::restore(plan, law, design, state)?),
        RulePlan::Bounded(law) => Box::new(Bounded::restore(plan, law, state)?),
    })
}
