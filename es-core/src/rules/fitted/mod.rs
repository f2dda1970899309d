//! The rule `Fitted`: it remembers its readings, models each output near the estimate, and
//! measures where the model says that the most is to be gained. docs/fitted.md explains the whole.
//!
//! `learner` takes each reading. After the `opening`, `fitting` fits a `process` to each output and
//! joins them in a `surrogate`. `planning` moves the estimate, and has `probing` choose the next
//! input by a `search` behind the `fences`. `audit` and `failures` deal with readings that cannot
//! be believed or are missing.

mod audit;
mod constants;
mod descent;
mod failures;
mod fences;
mod fitting;
mod handover;
mod learner;
mod memory;
pub mod model;
mod numbers;
mod opening;
mod picture;
mod planning;
mod probing;
mod process;
mod promise;
mod restoring;
mod search;
mod space;
mod surrogate;
mod walls;

use super::self_scaling::SelfScaling;
use super::{Reading, StepRule};
use crate::Design;
use crate::objective::Merit;
use crate::plan::{Plan, ScalingPlan};
use crate::state::{State, pack, unpack};
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use learner::{Learner, Setup};
use space::Space;

#[derive(Clone)]
pub(crate) struct Fitted {
    space: Space,
    learner: Learner,
    amplitude: Vec<f64>,
    /// The rule that has taken over, and what it is made from.
    successor: Option<SelfScaling>,
    plan: Arc<Plan>,
    law: ScalingPlan,
    design: Arc<dyn Design>,
}

impl Fitted {
    pub(crate) fn new(plan: &Plan, law: &ScalingPlan, design: Arc<dyn Design>) -> Self {
        let mut rule = Self {
            space: Space::new(plan, law),
            learner: Learner::new(plan.start.clone(), 1.0, &plan.merit),
            amplitude: Vec::new(),
            successor: None,
            plan: Arc::new(plan.clone()),
            law: law.clone(),
            design,
        };
        rule.note_amplitude();
        rule
    }

    /// Goes on from `state`, unless that could not have come from this plan.
    pub(crate) fn restore(
        plan: &Plan,
        law: &ScalingPlan,
        design: Arc<dyn Design>,
        state: &State,
    ) -> Option<Self> {
        let (learner, successor): (Learner, Option<State>) = unpack(state)?;
        let mut rule = Self { learner, ..Self::new(plan, law, design.clone()) };
        if let Some(state) = successor {
            rule.successor = Some(SelfScaling::restore(plan, law, design, &state)?);
        }
        rule.note_amplitude();
        rule.learner.fits(&rule.setup(&plan.merit)).then_some(rule)
    }

    pub(crate) fn model(&self, merit: &Merit) -> Option<model::Model> {
        let handed_over = self.successor.as_ref().map(|_| self.learner.told);
        self.learner.picture(&self.setup(merit), handed_over)
    }

    fn setup<'a>(&'a self, merit: &'a Merit) -> Setup<'a> {
        Setup { space: &self.space, merit, seed: self.law.seed }
    }

    /// Lets the learner act, unless it has handed over or nothing can move.
    fn act(&mut self, merit: &Merit, action: impl FnOnce(&mut Learner, &Setup)) {
        if self.successor.is_none() && !self.space.free.is_empty() {
            action(&mut self.learner, &Setup { space: &self.space, merit, seed: self.law.seed });
            self.note_amplitude();
        }
    }

    fn note_amplitude(&mut self) {
        let reach = |i| self.space.reach(i, self.learner.radius);
        self.amplitude = (0..self.space.unit.len()).map(reach).collect();
    }
}

impl StepRule for Fitted {
    fn input(&self) -> &[f64] {
        self.successor.as_ref().map_or(&self.learner.input, StepRule::input)
    }

    fn estimate(&self) -> &[f64] {
        self.successor.as_ref().map_or(&self.learner.estimate, StepRule::estimate)
    }

    fn amplitude(&self) -> &[f64] {
        self.successor.as_ref().map_or(&self.amplitude, StepRule::amplitude)
    }

    fn tell(&mut self, reading: &Reading) {
        if let Some(successor) = &mut self.successor {
            return successor.tell(reading);
        }
        self.act(reading.merit, |learner, setup| learner.tell(reading, setup));
        let (learner, setup) = (&self.learner, self.setup(reading.merit));
        if learner.should_hand_over(&setup) {
            let (design, shape) = (self.design.clone(), learner.shape(&setup));
            let rule =
                SelfScaling::from_shape(&self.plan, &self.law, design, &learner.estimate, &shape);
            self.successor = Some(rule);
        }
    }

    fn learn(&mut self, reading: &Reading) {
        self.act(reading.merit, |learner, setup| learner.learn(reading, setup));
    }

    fn has_handed_over(&self) -> bool {
        self.successor.is_some()
    }

    fn replan(&mut self, merit: &Merit) {
        self.act(merit, Learner::replan);
    }

    fn is_comparing(&self) -> bool {
        self.successor.as_ref().is_some_and(StepRule::is_comparing)
    }

    fn restart(&mut self, estimate: &[f64], amplitude: &[f64]) {
        let sizes = self.space.free.iter().map(|&i| amplitude[i] / self.space.unit[i]);
        let radius = self.space.allowed_radius(sizes.fold(0.0, f64::max), estimate);
        self.learner = Learner::new(self.space.nearest(estimate), radius, &self.plan.merit);
        self.successor = None;
        self.note_amplitude();
    }

    fn save(&self) -> State {
        pack(&(&self.learner, self.successor.as_ref().map(StepRule::save)))
    }

    fn boxed_clone(&self) -> Box<dyn StepRule> {
        Box::new(self.clone())
    }
}
