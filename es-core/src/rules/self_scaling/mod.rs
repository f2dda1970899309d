//! The step rule that needs no gain: it measures in pairs, and learns the dither's size and shape.
//!
//! This file places the samples and keeps them within the bounds. docs/self-scaling.md explains
//! the whole.

mod constants;
mod learner;
mod limits;
mod noise;
mod probe;
mod readings;
mod shape;
mod vector;

use crate::math::{clamp, sqrt};
use crate::plan::{Plan, ScalingPlan};
use crate::rules::{Reading, StepRule};
use crate::state::{pack, unpack};
use crate::{Design, Phase};
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use learner::{Learner, Workspace};
use limits::Limits;
use probe::Probe;
use serde::{Deserialize, Serialize};

/// An input that is free to move.
#[derive(Clone)]
struct Axis {
    index: usize,
    /// Its first, least and greatest amplitudes.
    unit: f64,
    least: f64,
    most: f64,
    low: f64,
    high: f64,
}

/// All that changes in a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct State {
    /// The dither's centre on each axis. It may be a little beyond a bound, which lets an optimum
    /// there be reached exactly; the estimate is the nearest point within.
    centre: Vec<f64>,
    /// The dithered pairs before this one.
    pair: u64,
    /// This pair's first cost, once it is measured.
    first: Option<f64>,
    /// The last cost of the pair before.
    last: Option<f64>,
    /// The missing measurements since the last whole pair.
    misses: u8,
    learner: Learner,
}

#[derive(Clone)]
pub(crate) struct SelfScaling {
    axes: Vec<Axis>,
    sign: f64,
    probe: Probe,
    work: Workspace,
    state: State,
    resting: bool,
    /// How far beyond the bounds each of the pair's samples would be, in dither sizes.
    beyond: [f64; 2],
    input: Vec<f64>,
    estimate: Vec<f64>,
    amplitude: Vec<f64>,
}

impl SelfScaling {
    pub(crate) fn new(plan: &Plan, law: &ScalingPlan, design: Arc<dyn Design>) -> Self {
        let axes = free_axes(plan, law);
        let state = State {
            centre: axes.iter().map(|axis| plan.start[axis.index]).collect(),
            pair: 0,
            first: None,
            last: None,
            misses: 0,
            learner: Learner::new(axes.len()),
        };
        Self::at(plan, law, design, axes, state)
    }

    /// Starts from `centre` with the dither `shape`·u. The shape is n by n, column by column, and
    /// both are in the user's units.
    #[allow(dead_code)]
    pub(crate) fn from_shape(
        plan: &Plan,
        law: &ScalingPlan,
        design: Arc<dyn Design>,
        centre: &[f64],
        shape: &[f64],
    ) -> Self {
        let mut rule = Self::new(plan, law, design);
        if rule.axes.is_empty() {
            return rule;
        }
        let (n, learner) = (centre.len(), &mut rule.state.learner);
        let entries = rule.axes.iter().flat_map(|column| {
            rule.axes.iter().map(|row| shape[column.index * n + row.index] / row.unit)
        });
        learner.reshape_to(entries, &mut rule.work);
        rule.state.centre = rule.axes.iter().map(|axis| centre[axis.index]).collect();
        rule.begin_pair();
        rule
    }

    /// Goes on from `state`, unless that could not have come from this plan.
    pub(crate) fn restore(
        plan: &Plan,
        law: &ScalingPlan,
        design: Arc<dyn Design>,
        state: &crate::state::State,
    ) -> Option<Self> {
        let state: State = unpack(state)?;
        let axes = free_axes(plan, law);
        let fits = state.centre.len() == axes.len()
            && state.centre.iter().chain(&state.first).all(|value| value.is_finite())
            && state.learner.fits(axes.len());
        fits.then(|| Self::at(plan, law, design, axes, state))
    }

    fn at(
        plan: &Plan,
        law: &ScalingPlan,
        design: Arc<dyn Design>,
        axes: Vec<Axis>,
        state: State,
    ) -> Self {
        let phases = plan.phases.as_ref().map(|phases| {
            axes.iter().map(|axis| Phase::from_radians(phases[axis.index])).collect()
        });
        let mut rule = Self {
            sign: plan.goal.sign(),
            probe: Probe::new(design, axes.len(), phases, law.seed),
            work: Workspace::new(axes.len(), Limits::new(&axes)),
            resting: false,
            beyond: [0.0; 2],
            input: plan.start.clone(),
            estimate: plan.start.clone(),
            amplitude: vec![0.0; plan.start.len()],
            axes,
            state,
        };
        if !rule.axes.is_empty() {
            rule.begin_pair();
            rule.place(usize::from(rule.state.first.is_some()));
        }
        rule
    }

    fn tell_cost(&mut self, cost: f64) {
        if self.axes.is_empty() {
            return;
        }
        // An eighth, so that no sum or difference of finite costs overflows.
        let (cost, state) = (self.sign * cost / 8.0, &mut self.state);
        if !cost.is_finite() {
            // Every other miss is retried, or a sensor that fails in turns would complete no pair.
            state.misses = state.misses.wrapping_add(1);
            if state.misses.is_multiple_of(2) {
                return;
            }
            state.first = None;
        } else if let Some(first) = state.first.take() {
            self.finish_pair([first, cost]);
        } else {
            state.first = Some(cost);
            return self.place(1);
        }
        if self.resting {
            self.state.learner.noise.postpone();
        } else {
            self.state.pair = self.state.pair.wrapping_add(1);
        }
        self.begin_pair();
    }

    fn finish_pair(&mut self, costs: [f64; 2]) {
        let State { centre, last, misses, learner, .. } = &mut self.state;
        *misses = 0;
        let flat = last.replace(costs[1]) == Some(costs[0]) && costs[0] == costs[1];
        let wall = (self.beyond[0] - self.beyond[1]) / 2.0;
        if self.resting {
            learner.rest(costs, &mut self.work);
        } else if flat && self.axes.iter().zip(&*centre).all(|(a, x)| (a.low..=a.high).contains(x))
        {
            learner.widen(&mut self.work);
        } else {
            learner.learn(costs, wall, &self.probe, &mut self.work);
            for (i, axis) in self.axes.iter().enumerate() {
                let (moved, size) =
                    (centre[i] + axis.unit * self.work.step[i], axis.unit * learner.sizes[i]);
                centre[i] = clamp(moved, axis.low - size, axis.high + size);
                if centre[i] != moved {
                    learner.velocity[i] = 0.0;
                }
            }
        }
    }

    fn begin_pair(&mut self) {
        let State { centre, pair, learner, .. } = &self.state;
        for (i, axis) in self.axes.iter().enumerate() {
            self.estimate[axis.index] = clamp(centre[i], axis.low, axis.high);
            self.amplitude[axis.index] = clamp(axis.unit * learner.sizes[i], axis.least, axis.most);
        }
        self.resting = learner.wants_rest();
        if !self.resting {
            self.probe.seek(*pair);
            learner.shape.apply(self.probe.waveform(), &mut self.work.dither);
        }
        self.place(0);
    }

    /// Sets the input to the pair's first or second sample.
    fn place(&mut self, side: usize) {
        if self.resting {
            return self.input.copy_from_slice(&self.estimate);
        }
        let mut square = 0.0;
        for (i, axis) in self.axes.iter().enumerate() {
            let offset =
                clamp([1.0, -1.0][side] * axis.unit * self.work.dither[i], -axis.most, axis.most);
            let wanted = self.state.centre[i] + offset;
            let mut input = clamp(wanted, axis.low, axis.high);
            if input != wanted {
                let beyond = (wanted - input) / self.amplitude[axis.index];
                square += beyond * beyond;
            }
            // Rounding alone can take the sum too far.
            let distance = input - self.estimate[axis.index];
            if distance.abs() > axis.most {
                input = if distance > 0.0 { input.next_down() } else { input.next_up() };
            }
            self.input[axis.index] = input;
        }
        self.beyond[side] = sqrt(square);
    }
}

impl StepRule for SelfScaling {
    fn input(&self) -> &[f64] {
        &self.input
    }

    fn estimate(&self) -> &[f64] {
        &self.estimate
    }

    fn amplitude(&self) -> &[f64] {
        &self.amplitude
    }

    fn tell(&mut self, reading: &Reading) {
        self.tell_cost(reading.cost);
    }

    fn is_comparing(&self) -> bool {
        self.state.first.is_some()
    }

    fn restart(&mut self, estimate: &[f64], amplitude: &[f64]) {
        if self.axes.is_empty() {
            return;
        }
        let state = &mut self.state;
        (state.first, state.last, state.misses) = (None, None, 0);
        state.learner = Learner::new(self.axes.len());
        for (i, axis) in self.axes.iter().enumerate() {
            state.centre[i] = estimate[axis.index];
            state.learner.sizes[i] =
                clamp(amplitude[axis.index], axis.least, axis.most) / axis.unit;
        }
        state.learner.shape.scale_rows(&state.learner.sizes);
        self.begin_pair();
    }

    fn save(&self) -> crate::state::State {
        pack(&self.state)
    }

    fn boxed_clone(&self) -> Box<dyn StepRule> {
        Box::new(self.clone())
    }
}

fn free_axes(plan: &Plan, law: &ScalingPlan) -> Vec<Axis> {
    let axis = |index: usize| {
        let (low, high) = plan.range(index);
        let (least, most) = (law.min_amplitude[index], law.max_amplitude[index]);
        Axis { index, unit: plan.amplitude[index], least, most, low, high }
    };
    (0..plan.start.len()).map(axis).filter(|axis| axis.unit > 0.0).collect()
}
