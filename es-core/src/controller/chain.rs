//! One measurement's way through the stages, and the next input's way back.

use crate::downstream::Downstream;
use crate::guards::{GuardState, Guards, Ruling};
use crate::hold::Holder;
use crate::limits::Limits;
use crate::objective::{Merit, Outliers, WeightSearch};
use crate::outputs::Outputs;
use crate::plan::Plan;
use crate::rules::{Reading, StepRule};
use crate::state::{State, pack, unpack};
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The stages around the rule. One that is off is `None`.
#[derive(Clone)]
pub(super) struct Chain {
    pub(super) outputs: Outputs,
    pub(super) guards: Option<Guards>,
    pub(super) hold: Option<Holder>,
    pub(super) merit: Merit,
    weights: Option<WeightSearch>,
    outliers: Option<Outliers>,
    pub(super) limits: Option<Limits>,
    /// Whether a reading that reaches the rule shows the plant settled. A gain does not wait.
    waits: bool,
    /// The input that the plant has, and the one to apply next.
    pub(super) position: Vec<f64>,
    pub(super) input: Vec<f64>,
    /// Whether `input` is the one that the hold or the rule wants measured.
    on_target: bool,
    pub(super) paused: bool,
    /// The rule's estimate on the grid, kept only while the limits are on.
    pub(super) estimate: Vec<f64>,
    values: Vec<f64>,
    told: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
struct Kept {
    guards: Option<GuardState>,
    hold: Option<State>,
    weights: Option<WeightSearch>,
    outliers: Option<Outliers>,
    input: Vec<f64>,
    on_target: bool,
    paused: bool,
}

impl Chain {
    pub(super) fn new(plan: &Plan, rule: &dyn StepRule) -> Self {
        let period = plan.period();
        let mut chain = Self {
            outputs: plan.outputs.clone(),
            guards: plan.guards.clone(),
            hold: plan.hold.as_ref().map(|law| Holder::new(plan, law)),
            merit: plan.merit.clone(),
            weights: WeightSearch::new(&plan.merit, plan.start.len(), period),
            outliers: plan
                .outlier_limit
                .zip(period)
                .map(|(limit, period)| Outliers::new(limit, period)),
            limits: plan.limits.are_on().then(|| plan.limits.clone()),
            waits: period.is_none(),
            position: plan.start.clone(),
            input: plan.start.clone(),
            on_target: true,
            paused: false,
            estimate: plan.start.clone(),
            values: vec![0.0; plan.outputs.names().len()],
            told: vec![0.0; plan.merit.values()],
        };
        chain.aim(rule);
        chain
    }

    /// Takes what was measured at `position`, and returns whether it was missing.
    pub(super) fn tell(&mut self, step: u64, measured: &[f64], rule: &mut dyn StepRule) -> bool {
        self.outputs.gather(measured, &mut self.values);
        let guards = self.guards.as_mut();
        let ruling = guards.map_or(Ruling::Counts, |guards| guards.rule_on(&self.values));
        if ruling == Ruling::Blind {
            return true;
        }
        let missing = ruling == Ruling::Counts && !self.pass_on(step, rule);
        self.paused = ruling == Ruling::Paused;
        if let Some(hold) = self.hold.as_mut().filter(|_| ruling != Ruling::Counts) {
            hold.pause();
        }
        self.aim(rule);
        missing
    }

    /// Gives a reading that counts to the hold or the rule, and returns whether it was whole.
    fn pass_on(&mut self, step: u64, rule: &mut dyn StepRule) -> bool {
        let (input, values) = (&self.position, &self.values[..self.merit.values()]);
        let reading = Reading::new(input, values, &self.merit);
        let whole = reading.cost.is_finite();
        let (outliers, told) = (self.outliers.as_mut(), &mut self.told[..]);
        let room = self.guards.as_ref().map_or(1.0, |guards| guards.room(&self.values));
        let mut next =
            Downstream { step, room, merit: &self.merit, rule, outliers, told, settled: false };
        match (&mut self.hold, self.on_target) {
            (Some(hold), true) => hold.tell(&reading, &mut next),
            (None, true) => next.tell(input, values, false),
            // On the way to the target. With no hold, even this reading is a settled one.
            (None, false) if whole => next.learn(input, values),
            (_, false) => {}
        }
        if next.settled && (self.weights.is_some() || self.guards.is_some()) {
            self.note_settled(rule.is_comparing());
        }
        whole
    }

    fn note_settled(&mut self, comparing: bool) {
        let score = self.merit.score(&self.position, &self.told);
        if !score.penalized.is_finite() {
            return;
        }
        if let Some(weights) = &mut self.weights {
            weights.learn(&mut self.merit, score.cost, &self.told, comparing);
        }
        if let Some(guards) = self.guards.as_mut().filter(|_| self.waits && score.feasible) {
            guards.settled_at(&self.position, &self.values);
        }
    }

    /// Gives the rule a settled measurement that it did not ask for.
    pub(super) fn learn(&mut self, input: &[f64], measured: &[f64], rule: &mut dyn StepRule) {
        self.outputs.gather(measured, &mut self.values);
        if !self.guards.as_ref().is_some_and(|guards| guards.pauses(&self.values)) {
            rule.learn(&Reading::new(input, &self.values[..self.merit.values()], &self.merit));
        }
    }

    /// The plant has left the input that was being held.
    pub(super) fn interrupt(&mut self) {
        if let Some(hold) = &mut self.hold {
            hold.interrupt();
        }
    }

    /// Where the plant must go if it has tripped.
    pub(super) fn refuge(&self) -> Option<&[f64]> {
        refuge(&self.guards)
    }

    /// Sets the next input.
    pub(super) fn aim(&mut self, rule: &dyn StepRule) {
        let retreat = refuge(&self.guards).or_else(|| self.paused.then(|| rule.estimate()));
        let own = self.hold.as_ref().and_then(Holder::own_input);
        let target = retreat.or(own).unwrap_or_else(|| rule.input());
        self.on_target = retreat.is_none();
        match &self.limits {
            Some(limits) => {
                self.on_target &= limits.step(&self.position, target, &mut self.input);
                limits.round(rule.estimate(), &mut self.estimate);
            }
            None => self.input.copy_from_slice(target),
        }
    }

    pub(super) fn save(&self) -> State {
        pack(&Kept {
            guards: self.guards.as_ref().map(|guards| guards.state.clone()),
            hold: self.hold.as_ref().map(Holder::save),
            weights: self.weights.clone(),
            outliers: self.outliers.clone(),
            input: self.input.clone(),
            on_target: self.on_target,
            paused: self.paused,
        })
    }

    /// Goes on from `state`, unless that could not have come from `plan`.
    pub(super) fn restore(&mut self, plan: &Plan, state: &State) -> Option<()> {
        let kept: Kept = unpack(state)?;
        if let Some(guards) = &mut self.guards {
            guards.restore(kept.guards?)?;
        }
        if let Some(law) = &plan.hold {
            self.hold = Some(Holder::restore(plan, law, &kept.hold?)?);
        }
        if let Some((weights, kept)) = self.weights.as_mut().zip(kept.weights) {
            *weights = kept;
            weights.apply(&mut self.merit);
        }
        if let Some(outliers) = &mut self.outliers {
            *outliers = kept.outliers?;
        }
        (self.on_target, self.paused) = (kept.on_target, kept.paused);
        (kept.input.len() == self.input.len()).then(|| self.input = kept.input)
    }
}

fn refuge(guards: &Option<Guards>) -> Option<&[f64]> {
    let state = &guards.as_ref()?.state;
    state.trip.map(|_| &state.refuge[..])
}
