//! What follows a measurement that was not expected, and the wait for a signal.

use super::ground::Ground;
use super::listening::{Heard, Round};
use super::survey::Survey;
use super::{SelfScaling, Stage, State};
use crate::math::clamp;

/// The logarithm of the factor by which the dither shrinks when a step is taken back.
const RETREAT: f64 = -0.1;
/// After a change in the cost, the dither widens until its effect is about this share of it.
const SHARE_OF_CHANGE: f64 = 0.25;
/// The logarithm of the factor by which steps along a faint slope are slowed.
const CAUTION: f64 = 1.0;

impl SelfScaling {
    /// Takes the foothold's cost, after a pair with a cost of `surprise`. If the foothold is as it
    /// was, the step met other ground. If not, the plant has changed.
    #[cold]
    pub(super) fn explain(&mut self, surprise: f64, at_foothold: f64) {
        let State { centre, foothold, ground, learner, .. } = &mut self.state;

        let (level, change) = (ground.level, (at_foothold - ground.level).abs());
        if at_foothold.is_finite() && change > (at_foothold - surprise).abs() {
            return self.wait_at_foothold(level, change);
        }
        if surprise < level {
            ground.level = surprise;
        } else {
            centre.copy_from_slice(foothold);
            ground.beware();
            learner.stop_and_resize(RETREAT, &mut self.work);
        }
        self.carry_on();
    }

    /// Takes the foothold's cost while staying there.
    #[cold]
    pub(super) fn stay(&mut self, left: u32, cost: f64) {
        let ground = &self.state.ground;
        if left == 0 || cost == f64::INFINITY {
            self.carry_on();
        } else if ground.has_changed(cost) {
            self.wait_at_foothold(ground.level, (cost - ground.level).abs());
        } else {
            self.state.stage = Stage::Stay(left - 1);
        }
    }

    /// Goes back to the foothold and listens, since the cost has changed from `level` by `change`.
    #[cold]
    pub(super) fn wait_at_foothold(&mut self, level: f64, change: f64) {
        self.state.centre.copy_from_slice(&self.state.foothold);
        self.state.ground.drop_doubts();
        self.release_grid();
        self.widen_for(change, Some((level, SHARE_OF_CHANGE * change)));
        self.begin(Stage::Listening);
    }

    /// Prepares to listen, with a dither that suits a `change` in the cost. It is no wider than
    /// the first, unless the learnt one is.
    pub(super) fn widen_for(&mut self, change: f64, before: Option<(f64, f64)>) {
        let State { learner, listening, ground, .. } = &mut self.state;
        listening.begin(&learner.sizes, before);
        let widest = learner.sizes.iter().copied().fold(0.0, f64::max);
        let wanted = (widest * SHARE_OF_CHANGE * change / ground.swing).min(1.0);
        self.resize_listening(|size| size.max(wanted));
    }

    fn resize_listening(&mut self, resized: impl Fn(f64) -> f64) {
        let listening = &mut self.state.listening;
        for (size, &(least, most)) in listening.sizes.iter_mut().zip(&self.work.limits.range) {
            let new = clamp(resized(*size), least, most);
            listening.resized |= new != *size;
            *size = new;
        }
    }

    #[cold]
    pub(super) fn listen(&mut self, cost: f64) {
        let State { listening, learner, ground, centre, may_survey, .. } = &mut self.state;
        let Some(round) = listening.add(cost) else { return };
        if *may_survey && Survey::is_needed(&round, &self.axes, centre) {
            *may_survey = false;
            return self.begin(Stage::Survey(Survey::START));
        }
        if round.has_failed() {
            return self.listen_elsewhere(round.pair);
        }
        match listening.judge(&round, self.probe.demodulator()) {
            Heard::Summit => self.listen_elsewhere([round.pair[0], f64::INFINITY]),
            Heard::Nothing(factor) => {
                self.resize_listening(|size| factor * size);
                self.begin(Stage::Listening);
            }
            Heard::AsBefore => {
                // Wider, or a plant that is merely noisier would be taken for changed for ever.
                ground.rescale(2.0);
                learner.stop_and_resize(0.0, &mut self.work);
                self.carry_on();
            }
            Heard::Slope { faint } => self.set_out(&round, faint),
        }
    }

    #[cold]
    pub(super) fn go_on_surveying(&mut self, mut survey: Survey, costs: [f64; 2]) {
        let i = survey.axis;
        let centre_fails = survey.reach() == 0.0 && costs.contains(&f64::INFINITY);
        if let Some(unit) = survey.judge(costs, &self.axes[i], self.state.centre[i]) {
            (self.axes[i].unit, self.state.units[i]) = (unit, unit);
            self.work.limits.range[i] = self.axes[i].size_range();
        }
        if survey.axis < self.axes.len() && !centre_fails {
            return self.begin(Stage::Survey(survey));
        }
        self.state.listening.begin(&self.state.learner.sizes, None);
        self.begin(Stage::Listening);
    }

    /// Leaves the listening stage, with its last round as the first pair.
    fn set_out(&mut self, round: &Round, faint: bool) {
        let State { listening, learner, ground, stage, last, may_survey, .. } = &mut self.state;
        *may_survey = false;
        if listening.resized {
            learner.set_sizes(&listening.sizes, &mut self.work);
        }
        learner.forget();
        learner.assume_noise(round.noise);
        if faint {
            learner.slow_down(CAUTION);
        }
        // One side may be off a cliff, so the swing is mostly the other's.
        let [plus, minus] = round.pair.map(|cost| (cost - round.centre).abs());
        let swing = plus.min(minus).max(0.02 * plus.max(minus)).max(round.noise);
        *ground = Ground::new(round.pair[0].min(round.pair[1]), swing);
        (*stage, *last) = (Stage::Pair, None);
        // The round had no slant, so it is no pair of a dither that has one.
        if learner.is_slanted() { self.carry_on() } else { self.finish_pair(round.pair) }
    }

    /// Moves the centre towards the one side of a round that works, if only one does.
    fn listen_elsewhere(&mut self, pair: [f64; 2]) {
        let side = match pair.map(f64::is_finite) {
            [true, false] => 0.5,
            [false, true] => -0.5,
            _ => 0.0,
        };
        let State { centre, foothold, grid, .. } = &mut self.state;
        grid.parked().iter().for_each(|&i| self.work.dither[i] = 0.0);
        for (i, axis) in self.axes.iter().enumerate() {
            let sample = axis.nearest(centre[i] + 2.0 * side * axis.unit * self.work.dither[i]);
            centre[i] = centre[i].midpoint(sample);
        }
        foothold.copy_from_slice(centre);
        self.resize_listening(|size| 0.8 * size);
        self.begin(Stage::Listening);
    }

    /// Drops a stage that an outage has cut in two.
    #[cold]
    pub(super) fn begin_again(&mut self) {
        match self.state.stage {
            stage @ (Stage::Listening | Stage::Survey(_)) => self.begin(stage),
            _ => self.carry_on(),
        }
    }

    /// Leaves a foothold that fails for the corner that has just been measured.
    #[cold]
    pub(super) fn move_to_last_input(&mut self) {
        self.release_grid();
        let State { centre, foothold, learner, listening, .. } = &mut self.state;
        listening.begin(&learner.sizes, None);
        let mut distance: f64 = 0.0;
        for (i, axis) in self.axes.iter().enumerate() {
            centre[i] = self.input[axis.index];
            distance = distance.max((centre[i] - foothold[i]).abs() / axis.unit);
        }
        foothold.copy_from_slice(centre);
        self.resize_listening(|_| distance);
        self.begin(Stage::Listening);
    }
}
