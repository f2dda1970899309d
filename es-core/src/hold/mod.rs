//! The hold: each input stays applied until its effect has arrived.

use crate::downstream::Downstream;
use crate::plan::{HoldPlan, Plan};
use crate::rules::Reading;
use crate::state::{State, pack, unpack};
use alloc::{vec, vec::Vec};

/// What the hold has found out about the plant.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct HoldFindings {}

#[derive(Clone)]
pub(crate) struct Holder {
    law: HoldPlan,
    elapsed: u64,
    means: Vec<f64>,
}

impl Holder {
    pub(crate) fn new(plan: &Plan, law: &HoldPlan) -> Self {
        Self { law: law.clone(), elapsed: 0, means: vec![0.0; plan.merit.values()] }
    }

    pub(crate) fn restore(plan: &Plan, law: &HoldPlan, state: &State) -> Option<Self> {
        let (elapsed, means): (u64, Vec<f64>) = unpack(state)?;
        (means.len() == plan.merit.values()).then(|| Self { law: law.clone(), elapsed, means })
    }

    pub(crate) fn save(&self) -> State {
        pack(&(self.elapsed, &self.means))
    }

    /// The input that the hold itself wants, in place of the rule's.
    pub(crate) fn own_input(&self) -> Option<&[f64]> {
        None
    }

    /// The steps for which each input is now held.
    pub(crate) fn steps(&self) -> u64 {
        self.law.fixed.unwrap_or(1) + self.law.average - 1
    }

    pub(crate) fn findings(&self) -> HoldFindings {
        HoldFindings {}
    }

    /// The plant was moved away, so the present hold begins again.
    pub(crate) fn interrupt(&mut self) {
        self.elapsed = 0;
        self.means.fill(0.0);
    }

    /// Takes one step's reading at the input that is being held.
    pub(crate) fn tell(&mut self, reading: &Reading, next: &mut Downstream) {
        self.elapsed += 1;
        if self.elapsed >= self.law.fixed.unwrap_or(1) {
            for (mean, value) in self.means.iter_mut().zip(reading.values) {
                *mean += value / self.law.average as f64;
            }
        }
        if self.elapsed >= self.steps() {
            next.tell(reading.input, &self.means);
            self.interrupt();
        }
    }
}
