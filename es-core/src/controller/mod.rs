//! The ask/tell controller, a chain of stages:
//!
//! ```text
//! outputs ─▶ guards ─▶ hold ─▶ objective ─▶ rule ─▶ limits ─▶ input
//! ```
//!
//! This file makes one and takes a step. `chain` joins the stages, `status` says how the run
//! stands, `steering` has what changes a run from outside, and `saving` puts it on disk.

mod chain;
mod saving;
mod status;
mod steering;

pub use status::Status;

use crate::plan::{Plan, RulePlan, in_reach};
use crate::rules::{self, StepRule, fixed_gain::FixedGain};
use crate::{Design, Objective, Score, Settings, SettingsError};
use alloc::{boxed::Box, string::String, sync::Arc, vec};
use chain::Chain;
use core::any::Any;

/// An extremum seeking controller: [`ask`](Self::ask) for an input, apply it, and
/// [`tell`](Self::tell) the cost, or [`tell_outputs`](Self::tell_outputs) all that was measured.
#[derive(Clone)]
pub struct Controller {
    settings: Settings,
    plan: Plan,
    design: Arc<dyn Design>,
    steps: u64,
    skipped: u64,
    missing_in_a_row: u64,
    chain: Chain,
    rule: Running,
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant)] // The fixed-gain step is too short to afford a pointer.
enum Running {
    /// The paper's law with every other stage off, which goes round the chain.
    Bare(FixedGain<1>),
    Chained(Box<dyn StepRule>),
}

impl Running {
    fn new(plan: &Plan, rule: Box<dyn StepRule>) -> Self {
        let law = (&*rule as &dyn Any).downcast_ref::<FixedGain<1>>();
        match law.filter(|_| plan.is_lone_rule() && plan.merit.terms.is_empty()) {
            Some(law) => Self::Bare(law.clone()),
            None => Self::Chained(rule),
        }
    }

    fn get(&self) -> &dyn StepRule {
        match self {
            Self::Bare(law) => law,
            Self::Chained(rule) => &**rule,
        }
    }

    fn get_mut(&mut self) -> &mut dyn StepRule {
        match self {
            Self::Bare(law) => law,
            Self::Chained(rule) => &mut **rule,
        }
    }
}

impl Controller {
    /// A controller at the start of a run.
    pub fn new(settings: &Settings, design: Arc<dyn Design>) -> Result<Self, SettingsError> {
        Self::with_objective(settings, design, None)
    }

    /// A controller whose cost is `objective`, if one is given, and not the plant's first output.
    pub fn with_objective(
        settings: &Settings,
        design: Arc<dyn Design>,
        objective: impl Into<Option<Objective>>,
    ) -> Result<Self, SettingsError> {
        let plan = Plan::with_objective(settings, objective.into())?;
        let rule = rules::start(&plan, design.clone());
        Ok(Self::assemble(settings, plan, design, rule))
    }

    fn assemble(
        settings: &Settings,
        plan: Plan,
        design: Arc<dyn Design>,
        rule: Box<dyn StepRule>,
    ) -> Self {
        Self {
            settings: plan.to_settings(settings),
            chain: Chain::new(&plan, &*rule),
            rule: Running::new(&plan, rule),
            steps: 0,
            skipped: 0,
            missing_in_a_row: 0,
            plan,
            design,
        }
    }

    /// The outputs that the controller reads: `cost` or the objective's, and then those that
    /// constraints and guards name. A measurement has this order, unless
    /// [`name_outputs`](Self::name_outputs) gives another.
    pub fn outputs(&self) -> &[String] {
        self.chain.outputs.names()
    }

    /// Says what a measurement's values are called. Without an objective, the first is the cost.
    /// The names are not saved, so give them again after a restore.
    pub fn name_outputs(&mut self, names: &[String]) -> Result<(), SettingsError> {
        self.chain.outputs.bind(names)
    }

    /// The input to apply next. It stays the same until [`tell`](Self::tell).
    #[inline(always)]
    pub fn ask(&self) -> &[f64] {
        match &self.rule {
            Running::Bare(law) => law.input(),
            Running::Chained(_) => &self.chain.input,
        }
    }

    /// Takes the cost measured at the input that [`ask`](Self::ask) gives. A cost that is
    /// not finite is a missing measurement: it is counted, and never reaches the estimate.
    #[inline(always)]
    pub fn tell(&mut self, cost: f64) {
        self.tell_outputs(&[cost]);
    }

    /// Takes all that was measured at the input that [`ask`](Self::ask) gives. The measurement is
    /// missing if one of [`outputs`](Self::outputs) is absent or not finite.
    #[inline(always)]
    pub fn tell_outputs(&mut self, outputs: &[f64]) {
        self.step(None, outputs);
    }

    /// As [`tell_outputs`](Self::tell_outputs), for a plant that took `input` when asked for a
    /// slightly different one, as by rounding it. A refused `input` changes nothing.
    pub fn tell_at(&mut self, input: &[f64], outputs: &[f64]) -> Result<(), SettingsError> {
        self.plan.check_input("input", input)?;
        self.step(Some(input), outputs);
        Ok(())
    }

    #[inline(always)]
    fn step(&mut self, applied: Option<&[f64]>, outputs: &[f64]) {
        let missing = match &mut self.rule {
            Running::Bare(law) => !law.tell_lanes(&[outputs.first().copied().unwrap_or(f64::NAN)]),
            Running::Chained(rule) => {
                self.chain.position.copy_from_slice(applied.unwrap_or(&self.chain.input));
                self.chain.tell(self.steps, outputs, &mut **rule)
            }
        };
        self.steps += 1;
        self.skipped += u64::from(missing);
        self.missing_in_a_row = if missing { self.missing_in_a_row + 1 } else { 0 };
    }

    /// Tells what `measure` makes of the estimate and the input, until it makes nothing or the
    /// run diverges. Its costs must be finite, and `n` the number of inputs. It is the quick
    /// form of a loop over `ask` and `tell`, shared by the `es` crates only.
    #[doc(hidden)]
    #[inline(always)]
    pub fn drive(&mut self, n: usize, mut measure: impl FnMut(&[f64], &[f64]) -> Option<f64>) {
        let Running::Bare(law) = &mut self.rule else {
            while !self.diverged()
                && let Some(cost) = measure(self.estimate(), self.ask())
            {
                self.tell(cost);
            }
            return;
        };
        let (start, reach, mut steps) = (&self.plan.start[..n], &self.plan.reach[..n], self.steps);
        law.drive(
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
        );
        if steps > self.steps {
            (self.steps, self.missing_in_a_row) = (steps, 0);
        }
    }

    /// x̂, the estimate of the best input.
    #[inline(always)]
    pub fn estimate(&self) -> &[f64] {
        match &self.rule {
            Running::Bare(law) => law.estimate(),
            Running::Chained(_) if self.chain.limits.is_some() => &self.chain.estimate,
            Running::Chained(rule) => rule.estimate(),
        }
    }

    /// The dither's present size on each input.
    pub fn amplitude(&self) -> &[f64] {
        self.rule.get().amplitude()
    }

    /// What a measurement at `input` is worth under the present weights. It changes nothing.
    pub fn evaluate(&self, input: &[f64], outputs: &[f64]) -> Score {
        // On the stack while they fit, so that an observer of a run allocates nothing either.
        let (count, mut few, mut many) = (self.outputs().len(), [0.0; 16], vec![]);
        let values = few.get_mut(..count).unwrap_or_else(|| {
            many.resize(count, 0.0);
            &mut many
        });
        self.chain.outputs.gather(outputs, values);
        let counts = !self.chain.guards.as_ref().is_some_and(|guards| guards.pauses(values));
        Score { counts, ..self.chain.merit.score(input, values) }
    }

    /// The settings, with the defaults written out.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The design.
    pub fn design(&self) -> &Arc<dyn Design> {
        &self.design
    }

    fn is_fitted(&self) -> bool {
        matches!(self.plan.rule, RulePlan::Fitted(_))
    }
}
