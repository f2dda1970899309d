//! What follows each measurement while all goes as expected.

use super::axis::Axis;
use super::failures::Finding;
use super::ground::Footing;
use super::learner::Lesson;
use super::{SelfScaling, Stage, State};
use crate::math::clamp;

/// The logarithm of the factor by which the dither grows after a pair that showed nothing.
const WIDEN: f64 = 0.1;
/// The same for a dither that spans more than so many times `max_move`.
const NARROW: f64 = -0.25;
const WIDEST_WALK: f64 = 3.0;

/// Once the dither is under this many first amplitudes, falling off an edge costs more than it
/// can gain. The rule then stays put for so many samples before it looks again.
const CLOSED_IN: f64 = 3e-4;
const STAY: u32 = 2000;

impl SelfScaling {
    /// Takes the reading at the present input, and sets the next.
    #[inline(always)]
    pub(super) fn take(&mut self, reading: f64) {
        let waiting = self.state.first.is_none() && matches!(self.state.stage, Stage::Pair);
        match self.state.failures.tell(reading) {
            Finding::Cost(cost) if waiting => self.state.first = Some(cost),
            finding => {
                match finding {
                    Finding::NothingYet => {}
                    Finding::Cost(cost) => self.take_cost(cost),
                    Finding::Recovered => self.begin_again(),
                    Finding::CornerWorks => self.move_to_last_input(),
                }
                if reading.is_finite() {
                    self.update_estimate();
                }
            }
        }
        self.place();
    }

    /// Takes the cost of the stage's sample, which is infinite if the plant fails there.
    #[inline(always)]
    fn take_cost(&mut self, cost: f64) {
        match (self.state.stage, self.state.first) {
            (Stage::Listening, _) => self.listen(cost),
            (Stage::Check(surprise), _) => self.explain(surprise, cost),
            (Stage::Stay(left), _) => self.stay(left, cost),
            (_, None) => self.state.first = Some(cost),
            (Stage::Pair, Some(first)) => self.finish_pair([first, cost]),
            (Stage::Survey(survey), Some(first)) => self.go_on_surveying(survey, [first, cost]),
            (Stage::Trial, Some(first)) => self.finish_trial(first, cost),
            (Stage::Rest, Some(first)) => {
                self.state.learner.rest([first, cost], &mut self.work);
                self.state.last = Some(cost);
                self.carry_on();
            }
        }
    }

    #[inline(always)]
    pub(super) fn finish_pair(&mut self, costs: [f64; 2]) {
        let State { centre, foothold, last, ground, learner, .. } = &mut self.state;
        let tied = last.replace(costs[1]) == Some(costs[0]) && costs[0] == costs[1];
        // One fall alone may be a wild reading.
        let has_fallen = ground.is_near_an_edge();
        let lesson = match ground.judge(costs, learner.noise_matters()) {
            Footing::Risen(usual) => {
                return self.wait_at_foothold(usual, ((costs[0] + costs[1]) / 2.0 - usual).abs());
            }
            Footing::Tilted => {
                self.widen_for((costs[0] - costs[1]).abs(), None);
                return self.begin(Stage::Listening);
            }
            Footing::Shifted => return self.begin(Stage::Check(costs[0].min(costs[1]))),
            Footing::Edge(_)
                if has_fallen
                    && ground.is_sheer(costs)
                    && learner.sizes.iter().all(|&size| size < CLOSED_IN) =>
            {
                centre.copy_from_slice(foothold);
                return self.begin(Stage::Stay(STAY));
            }
            Footing::Edge(side) => Some(Lesson::Edge(side)),
            Footing::Ordinary => {
                if !ground.is_in_doubt() {
                    foothold.copy_from_slice(centre);
                }
                // Ties mean a plateau or a coarse sensor, unless a bound has clipped both samples.
                if tied && self.axes.iter().zip(&*centre).all(|(a, x)| (a.low..=a.high).contains(x))
                {
                    learner.stop_and_resize(WIDEN, &mut self.work);
                    None
                } else {
                    Some(Lesson::Costs { costs, beyond: self.beyond_bounds() })
                }
            }
        };
        if let Some(lesson) = lesson {
            self.step(lesson);
        }
        if self.has_slow_inputs {
            self.spare_the_walk();
        }
        if self.state.grid.is_used() {
            self.park();
            if self.state.grid.is_trial_due() {
                return self.begin(Stage::Trial);
            }
        }
        self.carry_on();
    }

    #[inline(always)]
    fn step(&mut self, lesson: Lesson) {
        let State { centre, learner, ground, grid, .. } = &mut self.state;
        ground.rescale(learner.learn(lesson, &self.probe, &mut self.work));
        grid.parked().iter().for_each(|&i| self.work.step[i] = 0.0);
        for (i, axis) in self.axes.iter().enumerate() {
            let moved = centre[i] + axis.unit * self.work.step[i];
            let size = axis.unit * learner.sizes[i];
            centre[i] = clamp(moved, axis.low - size, axis.high + size);
            if centre[i] != moved {
                learner.stop_input(i);
            }
        }
    }

    /// Under `max_move` the plant walks from sample to sample, and a wide dither spends most steps
    /// on the way. So it narrows, unless it must stand above noise.
    fn spare_the_walk(&mut self) {
        let State { learner, ground, .. } = &mut self.state;
        let mut sizes = self.axes.iter().zip(&learner.sizes);
        let walks = |(axis, size): (&Axis, &f64)| {
            axis.unit * size > (WIDEST_WALK * axis.stride).max(2.0 * axis.least)
        };
        if sizes.any(walks) && !learner.noise_matters() {
            ground.rescale(learner.narrow(NARROW, &mut self.work));
        }
    }

    /// Begins the usual next stage.
    #[inline(always)]
    pub(super) fn carry_on(&mut self) {
        self.begin(if self.is_all_parked() {
            Stage::Trial
        } else if self.state.learner.wants_rest() {
            Stage::Rest
        } else {
            Stage::Pair
        });
    }
}
