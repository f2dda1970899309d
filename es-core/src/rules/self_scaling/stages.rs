//! What follows each measurement while all goes as expected.

use super::failures::Finding;
use super::grid::Trial;
use super::ground::Footing;
use super::learner::Lesson;
use super::{SelfScaling, Stage, State};
use crate::math::clamp;

/// The logarithm of the factor by which the dither grows after a pair that showed nothing.
const WIDEN: f64 = 0.1;

impl SelfScaling {
    /// Takes the reading at the present input, and sets the next.
    #[inline(always)]
    pub(super) fn take(&mut self, reading: f64) {
        match self.state.failures.tell(reading) {
            Finding::NothingYet => {}
            Finding::Cost(cost) => self.take_cost(cost),
            Finding::Recovered => self.begin_again(),
            Finding::CornerWorks => self.move_to_last_input(),
        }
        if reading.is_finite() {
            self.update_estimate();
        }
        self.place();
    }

    /// Takes the cost of the stage's sample, which is infinite if the plant fails there.
    #[inline(always)]
    fn take_cost(&mut self, cost: f64) {
        match (self.state.stage, self.state.first) {
            (Stage::Listening, _) => self.listen(cost),
            (Stage::Check(surprise), _) => self.explain(surprise, cost),
            (_, None) => self.state.first = Some(cost),
            (Stage::Pair, Some(first)) => self.finish_pair([first, cost]),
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
        let lesson = match ground.judge(costs) {
            Footing::Shifted => return self.begin(Stage::Check(costs[0].min(costs[1]))),
            Footing::Edge(side) => Some(Lesson::Edge(side)),
            Footing::Ordinary => {
                foothold.copy_from_slice(centre);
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

    #[inline(always)]
    fn is_all_parked(&self) -> bool {
        self.state.grid.parked().len() == self.axes.len()
    }

    /// Parks an input on the grid, if one is ready. Under noise none is, since the pairs then
    /// average it better than trials would.
    fn park(&mut self) {
        let State { centre, foothold, learner, grid, .. } = &mut self.state;
        if learner.noise_matters() {
            return;
        }
        let Some(i) = grid.park(&self.axes, centre, &learner.sizes) else { return };
        foothold[i] = self.axes[i].nearest(foothold[i]);
        centre[i] = foothold[i];
        self.set_size_ranges();
        self.state.learner.scale_input(i, 0.5, &mut self.work);
        self.state.learner.forget();
        // Rounding has moved the centre, so the next costs say nothing of a cliff or a change.
        self.state.ground = Default::default();
    }

    pub(super) fn release_grid(&mut self) {
        self.state.grid.release();
        self.set_size_ranges();
    }

    fn finish_trial(&mut self, neighbour: f64, here: f64) {
        let (way, alone) = (self.state.grid.neighbour(), self.is_all_parked());
        let State { centre, foothold, ground, grid, .. } = &mut self.state;
        // With no pairs between the trials, nothing else would notice that the plant has changed.
        if alone && ground.swing == 0.0 && neighbour.is_finite() && here.is_finite() {
            (ground.level, ground.swing) = (here, (neighbour - here).abs());
        } else if alone && matches!(ground.judge([here; 2]), Footing::Shifted) {
            return self.begin(Stage::Check(here));
        }
        match grid.judge(neighbour, here) {
            Trial::Lost => self.carry_on(),
            Trial::Undecided => self.begin(Stage::Trial),
            Trial::Won { walked_far } => {
                for (i, cells) in way {
                    centre[i] = self.axes[i].nearest(centre[i] + cells * self.axes[i].cell);
                }
                foothold.copy_from_slice(centre);
                if walked_far {
                    self.release_grid();
                }
                // The other inputs' best values may have moved too.
                self.widen_for(here - neighbour, None);
                self.state.learner.set_sizes(&self.state.listening.sizes, &mut self.work);
                self.state.learner.forget();
                self.state.ground = Default::default();
                self.begin(if walked_far { Stage::Pair } else { Stage::Trial });
            }
        }
    }
}
