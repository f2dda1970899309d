//! The rule `Bounded`: Scheinker's law, step for step as `cernml-extremum-seeking` runs it.
//! Each input oscillates, and the cost shifts the oscillation's phase:
//!
//! ```text
//! x ← x + a·w·dt·cos(w·t + k·J)
//! ```
//!
//! The input lingers where the cost is low, and no cost can make a move longer than a·w·dt.

mod centre;

use super::{Reading, StepRule};
use crate::Phase;
use crate::math::clamp;
use crate::phase::Rate;
use crate::plan::{GainPlan, Plan};
use crate::state::{State, pack, unpack};
use alloc::{boxed::Box, vec, vec::Vec};
use centre::PeriodMean;
use core::f64::consts::TAU;
use serde::{Deserialize, Serialize};

/// One input's settings.
#[derive(Clone)]
struct Channel {
    first_phase: Phase,
    rate: Rate,
    /// w·dt.
    radians_a_step: f64,
    /// k, signed for the goal.
    gain: f64,
    first_amplitude: f64,
    final_amplitude: f64,
    bounds: (f64, f64),
}

/// All that changes in a run.
#[derive(Clone, Serialize, Deserialize)]
struct Kept {
    steps: u64,
    /// The last cost that was measured, which stands in for a missing one.
    cost: f64,
    input: Vec<f64>,
    /// The law has no estimate of its own, so this is each input's mean over its last period.
    estimate: Vec<f64>,
    means: Vec<PeriodMean>,
}

#[derive(Clone)]
pub(crate) struct Bounded {
    channels: Vec<Channel>,
    /// The step at which the amplitude is final, if it shrinks.
    shrunk_at: Option<u64>,
    amplitude: Vec<f64>,
    kept: Kept,
}

impl Bounded {
    pub(crate) fn new(plan: &Plan, law: &GainPlan) -> Self {
        let n = plan.start.len();
        let channel = |i: usize| Channel {
            first_phase: Phase::from_radians(plan.phases.as_ref().map_or(0.0, |phases| phases[i])),
            rate: Rate::from_product([law.omega, law.frequencies[i], plan.dt]),
            radians_a_step: law.omega * law.frequencies[i] * plan.dt,
            gain: plan.goal.sign() * law.gain[i],
            first_amplitude: plan.amplitude[i],
            final_amplitude: law.shrink.as_ref().map_or(plan.amplitude[i], |(last, _)| last[i]),
            bounds: plan.range(i),
        };
        Self {
            channels: (0..n).map(channel).collect(),
            shrunk_at: law.shrink.as_ref().map(|(_, step)| *step),
            amplitude: plan.amplitude.clone(),
            kept: Kept {
                steps: 0,
                cost: 0.0,
                input: plan.start.clone(),
                estimate: plan.start.clone(),
                means: vec![PeriodMean::default(); n],
            },
        }
    }

    /// Goes on from `state`, unless that could not have come from this plan.
    pub(crate) fn restore(plan: &Plan, law: &GainPlan, state: &State) -> Option<Self> {
        let kept: Kept = unpack(state)?;
        let fits = kept.steps <= u64::MAX / 2
            && kept.cost.is_finite()
            && plan.check_inside("input", &kept.input).is_ok()
            && plan.check_inside("estimate", &kept.estimate).is_ok()
            && kept.means.len() == kept.input.len()
            && kept.means.iter().all(PeriodMean::is_sound);
        let mut rule = fits.then(|| Self { kept, ..Self::new(plan, law) })?;
        rule.shrink();
        Some(rule)
    }

    fn shrink(&mut self) {
        let Some(last) = self.shrunk_at else { return };
        let share = self.kept.steps.min(last) as f64 / last as f64;
        for (amplitude, channel) in self.amplitude.iter_mut().zip(&self.channels) {
            let first = channel.first_amplitude;
            if first > 0.0 {
                *amplitude = first * libm::pow(channel.final_amplitude / first, share);
            }
        }
    }
}

impl StepRule for Bounded {
    fn input(&self) -> &[f64] {
        &self.kept.input
    }

    fn estimate(&self) -> &[f64] {
        &self.kept.estimate
    }

    fn amplitude(&self) -> &[f64] {
        &self.amplitude
    }

    /// The oscillation goes on through missing costs, so that it leaves a place that fails.
    fn tell(&mut self, reading: &Reading) {
        let Kept { steps, cost, input, estimate, means } = &mut self.kept;
        *steps += 1;
        if reading.cost.is_finite() {
            *cost = reading.cost;
        }
        for (i, channel) in self.channels.iter().enumerate() {
            let (low, high) = channel.bounds;
            if let Some(mean) = means[i].add(input[i], channel.radians_a_step / TAU) {
                estimate[i] = clamp(mean, low, high);
            }
            let shift = Phase::from_radians(channel.gain * *cost);
            let phase = channel.first_phase + channel.rate.after(*steps) + shift;
            let longest = self.amplitude[i] * channel.radians_a_step;
            input[i] = clamp(input[i] + longest * phase.cos(), low, high);
        }
        self.shrink();
    }

    /// The amplitude follows the clock, so it stays as it is.
    fn restart(&mut self, estimate: &[f64], _: &[f64]) {
        self.kept.input.copy_from_slice(estimate);
        self.kept.estimate.copy_from_slice(estimate);
        self.kept.means.fill(PeriodMean::default());
    }

    fn save(&self) -> State {
        pack(&self.kept)
    }

    fn boxed_clone(&self) -> Box<dyn StepRule> {
        Box::new(self.clone())
    }
}
