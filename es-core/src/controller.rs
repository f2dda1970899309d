//! The ask/tell state machine.

use crate::plan::{Plan, RulePlan, in_reach};
use crate::rules::fixed_gain::FixedGain;
use crate::rules::self_scaling::SelfScaling;
use crate::saved::RuleState;
use crate::{Design, RestoreError, Saved, Settings, SettingsError};
use alloc::{boxed::Box, sync::Arc};

/// An extremum seeking controller: [`ask`](Self::ask) for an input, apply it, and
/// [`tell`](Self::tell) the cost.
#[derive(Clone)]
pub struct Controller {
    settings: Settings,
    plan: Plan,
    design: Arc<dyn Design>,
    steps: u64,
    skipped: u64,
    rule: Rule,
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant)] // The fixed-gain step is too short to afford a pointer.
enum Rule {
    FixedGain(FixedGain<1>),
    SelfScaling(Box<SelfScaling>),
}

impl Controller {
    /// A controller at the start of a run.
    pub fn new(settings: &Settings, design: Arc<dyn Design>) -> Result<Self, SettingsError> {
        let plan = Plan::new(settings)?;
        let rule = match &plan.rule {
            RulePlan::FixedGain(law) => Rule::FixedGain(FixedGain::new(
                &plan,
                law,
                design.clone(),
                plan.start.as_chunks().0,
                0,
            )),
            RulePlan::SelfScaling(law) => {
                Rule::SelfScaling(Box::new(SelfScaling::new(&plan, law, design.clone())))
            }
        };
        Ok(Self { settings: plan.to_settings(settings), plan, design, steps: 0, skipped: 0, rule })
    }

    /// The input to apply next. It stays the same until [`tell`](Self::tell).
    #[inline(always)]
    pub fn ask(&self) -> &[f64] {
        match &self.rule {
            Rule::FixedGain(law) => law.input.as_flattened(),
            Rule::SelfScaling(law) => law.input(),
        }
    }

    /// Takes the cost measured at the input that [`ask`](Self::ask) gives. A cost that is
    /// not finite is a missing measurement: it is counted, and never reaches the estimate.
    #[inline(always)]
    pub fn tell(&mut self, cost: f64) {
        self.steps += 1;
        self.skipped += u64::from(!cost.is_finite());
        match &mut self.rule {
            Rule::FixedGain(law) => _ = law.tell(&[cost]),
            Rule::SelfScaling(law) => law.tell(cost),
        }
    }

    /// Tells what `measure` makes of the estimate and the input, until it makes nothing or the
    /// run diverges. Its costs must be finite, and `n` the number of inputs. It is the quick
    /// form of a loop over `ask` and `tell`, shared by the `es` crates only.
    #[doc(hidden)]
    #[inline(always)]
    pub fn drive(&mut self, n: usize, mut measure: impl FnMut(&[f64], &[f64]) -> Option<f64>) {
        let (plan, mut steps) = (&self.plan, self.steps);
        let (start, reach) = (&plan.start[..n], &plan.reach[..n]);
        match &mut self.rule {
            Rule::FixedGain(law) => law.drive(
                n,
                #[inline(always)]
                |estimate, input| {
                    let estimate = estimate.as_flattened();
                    if !in_reach(estimate.iter().copied(), start, reach) {
                        return None;
                    }
                    let cost = measure(estimate, input.as_flattened())?;
                    steps += 1;
                    Some([cost])
                },
            ),
            Rule::SelfScaling(law) => {
                while in_reach(law.estimate().iter().copied(), start, reach)
                    && let Some(cost) = measure(law.estimate(), law.input())
                {
                    law.tell(cost);
                    steps += 1;
                }
            }
        }
        self.steps = steps;
    }

    /// x̂, the estimate of the best input.
    #[inline(always)]
    pub fn estimate(&self) -> &[f64] {
        match &self.rule {
            Rule::FixedGain(law) => law.estimate.as_flattened(),
            Rule::SelfScaling(law) => law.estimate(),
        }
    }

    /// The dither's present size on each input.
    pub fn amplitude(&self) -> &[f64] {
        match &self.rule {
            Rule::FixedGain(law) => law.amplitude(),
            Rule::SelfScaling(law) => law.amplitude(),
        }
    }

    /// The costs told so far, missing ones included.
    #[inline(always)]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How many of them were missing.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }

    /// Whether the estimate is not finite, or is 1e9 first amplitudes from the start.
    /// Apply no further input once it is.
    #[inline(always)]
    pub fn diverged(&self) -> bool {
        !in_reach(self.estimate().iter().copied(), &self.plan.start, &self.plan.reach)
    }

    /// The settings, with the defaults written out.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The design.
    pub fn design(&self) -> &Arc<dyn Design> {
        &self.design
    }

    /// Everything needed to continue this run, bit for bit.
    pub fn save(&self) -> Saved {
        let rule = match &self.rule {
            Rule::FixedGain(law) => RuleState::FixedGain {
                estimate: self.estimate().to_vec(),
                input: self.ask().to_vec(),
                velocity: law.velocity.as_flattened().to_vec(),
                level: Some(law.level[0]).filter(|level| !level.is_nan()),
            },
            Rule::SelfScaling(law) => RuleState::SelfScaling(Box::new(law.state().clone())),
        };
        Saved {
            version: Saved::VERSION,
            design: self.design.name().into(),
            settings: self.settings.clone(),
            steps: self.steps,
            skipped: self.skipped,
            rule,
        }
    }

    /// Continues a saved run. `design` must be the one that [`Saved::design`] names.
    pub fn restore(saved: &Saved, design: Arc<dyn Design>) -> Result<Self, RestoreError> {
        saved.check(design.name())?;
        let plan = Plan::new(&saved.settings)?;
        let n = plan.start.len();
        let misfit = || RestoreError::Damaged("its state does not fit its settings".into());
        let rule = match (&plan.rule, &saved.rule) {
            (
                RulePlan::FixedGain(law),
                RuleState::FixedGain { estimate, input, velocity, level },
            ) if [estimate, input, velocity].iter().all(|values| values.len() == n) => {
                let mut law =
                    FixedGain::new(&plan, law, design.clone(), estimate.as_chunks().0, saved.steps);
                law.input.as_flattened_mut().copy_from_slice(input);
                law.velocity.as_flattened_mut().copy_from_slice(velocity);
                law.level = [level.unwrap_or(f64::NAN)];
                Rule::FixedGain(law)
            }
            (RulePlan::SelfScaling(law), RuleState::SelfScaling(state)) => {
                let law = SelfScaling::restore(&plan, law, design.clone(), state);
                Rule::SelfScaling(Box::new(law.ok_or_else(misfit)?))
            }
            _ => return Err(misfit()),
        };
        let (settings, steps, skipped) = (saved.settings.clone(), saved.steps, saved.skipped);
        Ok(Self { settings, plan, design, steps, skipped, rule })
    }
}

/// Serialises as [`Saved`], since a design is code and can only be named.
impl serde::Serialize for Controller {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.save().serialize(serializer)
    }
}
