//! Saving a controller, and going on from one that this release or an earlier one saved.

use super::Controller;
use crate::plan::Plan;
use crate::saved::Progress;
use crate::{Design, Objective, RestoreError, Rule, Saved, rules};
use alloc::{string::ToString, sync::Arc, vec};

impl Controller {
    /// Everything needed to continue this run, bit for bit.
    pub fn save(&self) -> Saved {
        let (rule, objective) = (self.rule.get(), self.plan.merit.objective.as_ref());
        Saved {
            version: Saved::VERSION,
            design: self.design.name().into(),
            settings: self.settings.clone(),
            steps: self.steps,
            skipped: self.skipped,
            rule: vec![(self.rule().to_string().into(), rule.save())].into(),
            progress: Some(Progress {
                revision: Saved::REVISION,
                objective: objective.map(|objective| objective.outputs().to_vec()),
                objective_text: objective.and_then(|objective| objective.text.clone()),
                estimate: rule.estimate().to_vec(),
                amplitude: rule.amplitude().to_vec(),
                position: self.chain.position.clone(),
                missing_in_a_row: self.missing_in_a_row,
                stages: self.chain.save(),
            }),
        }
    }

    /// Continues a saved run. `design` must be the one that [`Saved::design`] names.
    ///
    /// It goes on bit for bit if [`Saved::is_exact`], and else from its estimate and amplitude.
    pub fn restore(saved: &Saved, design: Arc<dyn Design>) -> Result<Self, RestoreError> {
        Self::restore_with_objective(saved, design, None)
    }

    /// As [`restore`](Self::restore). An objective is code, so it has to be given again.
    pub fn restore_with_objective(
        saved: &Saved,
        design: Arc<dyn Design>,
        objective: impl Into<Option<Objective>>,
    ) -> Result<Self, RestoreError> {
        let objective = objective.into();
        saved.check(design.name(), objective.as_ref().map(Objective::outputs))?;
        let plan = Plan::with_objective(&saved.settings, objective)?;
        Self::go_on_from(saved, plan, design)
            .ok_or_else(|| RestoreError::Damaged("its state does not fit its settings".into()))
    }

    fn go_on_from(saved: &Saved, plan: Plan, design: Arc<dyn Design>) -> Option<Self> {
        let (progress, state) = saved.migrated(&plan)?;
        let current = progress.revision == Saved::REVISION;
        let rule = if current || plan.rule.name() == Rule::FixedGain {
            rules::restore(&plan, design.clone(), &state)?
        } else {
            plan.check_input("estimate", &progress.estimate).ok()?;
            plan.check_input("amplitude", &progress.amplitude).ok()?;
            let mut rule = rules::start(&plan, design.clone());
            rule.restart(&progress.estimate, &progress.amplitude);
            rule
        };
        let mut controller = Self::assemble(&saved.settings, plan, design, rule);
        let Self { chain, plan, rule, .. } = &mut controller;
        (progress.position.len() == plan.start.len())
            .then(|| chain.position = progress.position)?;
        chain.aim(rule.get());
        if current {
            chain.restore(plan, &progress.stages)?;
        }
        (controller.steps, controller.skipped) = (saved.steps, saved.skipped);
        controller.missing_in_a_row = progress.missing_in_a_row.min(saved.skipped);
        Some(controller)
    }
}

/// Serialises as [`Saved`], since a design is code and can only be named.
impl serde::Serialize for Controller {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.save().serialize(serializer)
    }
}
