//! Parking inputs on their grid, and trying their neighbours. `grid` says when and which.

use super::grid::Trial;
use super::ground::Footing;
use super::{SelfScaling, Stage, State};

impl SelfScaling {
    #[inline(always)]
    pub(super) fn is_all_parked(&self) -> bool {
        self.state.grid.parked().len() == self.axes.len()
    }

    /// Parks an input on the grid, if one is ready. Under heavy noise none is, since pairs
    /// average it better than trials would.
    pub(super) fn park(&mut self) {
        let State { centre, foothold, learner, grid, .. } = &mut self.state;
        let may_park = !learner.is_held_up_by_noise();
        let Some(i) = grid.park(&self.axes, centre, &learner.sizes, may_park) else { return };
        foothold[i] = self.axes[i].nearest(foothold[i]);
        centre[i] = foothold[i];
        self.set_size_ranges();
        self.state.learner.scale_input(i, 0.5, &mut self.work);
        self.state.learner.forget();
        // Rounding has moved the centre, so the next costs say nothing of a cliff or a change.
        self.state.ground.expect_a_move(0.0);
    }

    pub(super) fn release_grid(&mut self) {
        self.state.grid.release();
        self.set_size_ranges();
    }

    pub(super) fn finish_trial(&mut self, neighbour: f64, here: f64) {
        let (way, alone) = (self.state.grid.neighbour(), self.is_all_parked());
        let State { centre, foothold, ground, grid, .. } = &mut self.state;
        // With no pairs between the trials, nothing else would notice that the plant has changed.
        if alone && matches!(ground.judge([here; 2], false), Footing::Shifted) {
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
                self.state.ground.expect_a_move(here - neighbour);
                self.begin(if walked_far { Stage::Pair } else { Stage::Trial });
            }
        }
    }
}
