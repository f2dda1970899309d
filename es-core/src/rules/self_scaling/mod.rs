//! The step rule that needs no gain. docs/self-scaling.md explains the whole.
//!
//! It measures in pairs, at a centre plus and minus a dither, and `learner` turns each pair into
//! a step and a better dither. The other files decide what to measure when that is not enough:
//!
//! | file | decides |
//! |---|---|
//! | `stages` | what follows each measurement |
//! | `placing` | where the next sample goes, from `probe`'s signals |
//! | `listening`, `evidence` | whether there is a signal to follow at all |
//! | `survey` | whether the first amplitudes are absurd, and what they should be |
//! | `surprises` | what follows a cost that was not expected |
//! | `ground`, `lull` | whether a pair has met a cliff, or the plant has changed |
//! | `failures` | whether a failed measurement is the input's fault |
//! | `parking`, `grid` | how inputs with a resolution come to rest |

mod axis;
mod evidence;
mod failures;
mod grid;
mod ground;
mod learner;
mod listening;
mod lull;
mod parking;
mod placing;
mod probe;
mod stages;
mod state;
mod surprises;
mod survey;
mod vector;

use crate::objective::Merit;
use crate::plan::{Plan, ScalingPlan};
use crate::rules::{Reading, StepRule};
use crate::state::{State as Packed, pack, unpack};
use crate::{Design, Phase};
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use axis::Axis;
use ground::Ground;
use learner::Workspace;
use probe::Probe;
use state::{Stage, State};

#[derive(Clone)]
pub(crate) struct SelfScaling {
    axes: Vec<Axis>,
    /// The factor that turns a cost into one to minimise.
    sign: f64,
    has_bounds: bool,
    has_slow_inputs: bool,
    probe: Probe,
    work: Workspace,
    state: State,
    /// These have every input, the pinned ones too.
    input: Vec<f64>,
    estimate: Vec<f64>,
    amplitude: Vec<f64>,
}

impl SelfScaling {
    pub(crate) fn new(plan: &Plan, law: &ScalingPlan, design: Arc<dyn Design>) -> Self {
        let axes = Axis::all(plan, law);
        let state = State::new(&plan.start, &axes);
        Self::at(plan, law, design, axes, state)
    }

    /// Starts from `centre` with the dither `shape`·u. The shape is n by n, column by column, and
    /// both are in the user's units.
    pub(crate) fn from_shape(
        plan: &Plan,
        law: &ScalingPlan,
        design: Arc<dyn Design>,
        centre: &[f64],
        shape: &[f64],
    ) -> Self {
        let mut rule = Self::new(plan, law, design);
        if !rule.axes.is_empty() {
            let (axes, n) = (&rule.axes, centre.len());
            let entry =
                |i: usize, j: usize| shape[axes[j].index * n + axes[i].index] / axes[i].unit;
            rule.state.learner.set_shape(entry, &mut rule.work);
            rule.start_from(centre);
        }
        rule
    }

    /// Goes on from `state`, unless that could not have come from this plan.
    pub(crate) fn restore(
        plan: &Plan,
        law: &ScalingPlan,
        design: Arc<dyn Design>,
        state: &Packed,
    ) -> Option<Self> {
        let (state, axes): (State, _) = (unpack(state)?, Axis::all(plan, law));
        state.fits(&axes).then(|| Self::at(plan, law, design, axes, state))
    }

    fn at(
        plan: &Plan,
        law: &ScalingPlan,
        design: Arc<dyn Design>,
        mut axes: Vec<Axis>,
        state: State,
    ) -> Self {
        axes.iter_mut().zip(&state.units).for_each(|(axis, &unit)| axis.unit = unit);
        let phases = plan.phases.as_ref().map(|phases| {
            axes.iter().map(|axis| Phase::from_radians(phases[axis.index])).collect()
        });
        let mut rule = Self {
            sign: plan.goal.sign(),
            has_bounds: plan.bounds.is_some(),
            has_slow_inputs: axes.iter().any(|axis| axis.stride.is_finite()),
            probe: Probe::new(design, axes.len(), phases, law.seed),
            work: Workspace::new(&axes),
            input: plan.start.clone(),
            estimate: plan.start.clone(),
            amplitude: vec![0.0; plan.start.len()],
            axes,
            state,
        };
        if !rule.axes.is_empty() {
            rule.set_size_ranges();
            rule.aim();
            rule.show_estimate();
            rule.place();
        }
        rule
    }

    /// Goes on from `point`, which has every input, with the learner's present dither.
    fn start_from(&mut self, point: &[f64]) {
        let state = &mut self.state;
        for (centre, axis) in state.centre.iter_mut().zip(&self.axes) {
            *centre = point[axis.index];
        }
        state.foothold.copy_from_slice(&state.centre);
        (state.ground, state.last) = (Ground::default(), None);
        state.failures.interrupt();
        state.learner.forget();
        state.listening.begin(&state.learner.sizes, None);
        state.may_survey = false;
        let heard = state.stage != Stage::Listening;
        self.begin(if heard { Stage::Pair } else { Stage::Listening });
        self.update_estimate();
        self.place();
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
        if !self.axes.is_empty() {
            // An eighth, so that no sum or difference of finite costs overflows.
            self.take(self.sign * reading.cost / 8.0);
        }
    }

    /// The hold has seen the cost answer a push, so there is no need to listen for a signal.
    fn replan(&mut self, _: &Merit) {
        let State { stage, centre, may_survey, .. } = &mut self.state;
        if *stage == Stage::Listening
            && !self.axes.is_empty()
            && !(*may_survey && survey::is_suspect(&self.axes, centre))
        {
            *may_survey = false;
            self.begin(Stage::Pair);
            self.place();
        }
    }

    fn is_comparing(&self) -> bool {
        self.state.first.is_some()
            || matches!(self.state.stage, Stage::Check(_) | Stage::Survey(_))
            || self.state.listening.is_in_a_round()
    }

    fn restart(&mut self, estimate: &[f64], amplitude: &[f64]) {
        if self.axes.is_empty() {
            return;
        }
        self.release_grid();
        let size = |axis: &Axis| {
            let (least, most) = axis.size_range();
            (amplitude[axis.index] / axis.unit).max(least).min(most)
        };
        let sizes = &mut self.state.listening.sizes;
        sizes.iter_mut().zip(&self.axes).for_each(|(to, axis)| *to = size(axis));
        self.state.learner.set_sizes(sizes, &mut self.work);
        self.start_from(estimate);
    }

    fn save(&self) -> Packed {
        pack(&self.state)
    }

    fn boxed_clone(&self) -> Box<dyn StepRule> {
        Box::new(self.clone())
    }
}
