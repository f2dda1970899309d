//! Where the next sample goes, and what the rule shows of itself.

use super::failures::Detour;
use super::{SelfScaling, Stage, State};
use crate::math::{clamp, sqrt};

impl SelfScaling {
    /// Begins a stage, with the next dither if it has one.
    #[inline(always)]
    pub(super) fn begin(&mut self, stage: Stage) {
        (self.state.stage, self.state.first) = (stage, None);
        self.state.listening.drop_round();
        if matches!(stage, Stage::Pair | Stage::Listening) {
            self.state.pair = self.state.pair.wrapping_add(1);
        }
        self.aim();
    }

    /// Works out the stage's dither.
    #[inline(always)]
    pub(super) fn aim(&mut self) {
        let State { stage, pair, learner, listening, grid, .. } = &self.state;
        let sizes = if *stage == Stage::Listening { &listening.sizes } else { &learner.sizes };
        for (axis, size) in self.axes.iter().zip(sizes) {
            self.amplitude[axis.index] = clamp(axis.unit * size, axis.least, axis.most);
        }
        match stage {
            Stage::Pair => {
                self.probe.seek(*pair);
                learner.aim(&self.probe, &mut self.work);
            }
            Stage::Listening => {
                self.probe.seek(*pair);
                for (i, u) in self.probe.waveform().iter().enumerate() {
                    self.work.dither[i] = sizes[i] * u;
                }
            }
            Stage::Trial => {
                self.work.dither.fill(0.0);
                for (i, cells) in grid.neighbour() {
                    self.work.dither[i] += cells * self.axes[i].cell / self.axes[i].unit;
                }
            }
            Stage::Survey(survey) => {
                self.work.dither.fill(0.0);
                self.work.dither[survey.axis] = survey.reach();
            }
            Stage::Rest | Stage::Check(_) | Stage::Stay(_) => {}
        }
    }

    /// Sets the input to the next sample.
    #[inline(always)]
    pub(super) fn place(&mut self) {
        let State { stage, first, centre, estimate, listening, failures, grid, .. } = &self.state;
        let side = match (failures.detour(), stage, first) {
            (Some(Detour::Corner(number)), ..) => return self.place_beside_foothold(Some(number)),
            (Some(Detour::Foothold), ..) | (_, Stage::Check(_) | Stage::Stay(_), _) => {
                return self.place_beside_foothold(None);
            }
            (_, Stage::Listening, _) => listening.side(),
            (_, Stage::Pair | Stage::Trial | Stage::Survey(_), None) => 1.0,
            (_, Stage::Pair | Stage::Survey(_), Some(_)) => -1.0,
            (_, Stage::Rest | Stage::Trial, _) => 0.0,
        };
        let points = centre.iter().zip(estimate).zip(&self.work.dither);
        for (axis, ((centre, &estimate), dither)) in self.axes.iter().zip(points) {
            self.input[axis.index] =
                axis.nearest_around(estimate, centre + side * axis.unit * dither);
        }
        if *stage != Stage::Trial {
            grid.parked().iter().for_each(|&i| self.input[self.axes[i].index] = estimate[i]);
        }
    }

    /// Sets the input to the foothold, or to a corner of the box around it.
    ///
    /// Corners come in opposite pairs. The first is the one away from the nearer bounds, or else
    /// towards greater values, where most models exist. The box grows to one first amplitude,
    /// and in a long search to the greatest.
    #[cold]
    fn place_beside_foothold(&mut self, corner: Option<u32>) {
        for (i, axis) in self.axes.iter().enumerate() {
            let x = self.state.foothold[i];
            let offset = corner.map_or(0.0, |number| {
                let grown = self.amplitude[axis.index] * libm::exp2(f64::from(number & !1));
                let turned = (number ^ (number & !1) >> (i % 6)) & 1 == 1;
                let inward = if axis.high - x < x - axis.low { -1.0 } else { 1.0 };
                grown.min(if number < 16 { axis.unit } else { axis.most.min(2.0 * axis.unit) })
                    * if turned { -inward } else { inward }
            });
            self.input[axis.index] = axis.nearest_around(self.state.estimate[i], x + offset);
        }
    }

    /// Half the difference of the distances by which the pair's samples would be beyond the
    /// bounds, in dither sizes.
    #[inline(always)]
    pub(super) fn beyond_bounds(&self) -> f64 {
        if !self.has_bounds {
            return 0.0;
        }
        let mut squares = [0.0; 2];
        for (i, axis) in self.axes.iter().enumerate() {
            let offset = clamp(axis.unit * self.work.dither[i], -axis.most, axis.most);
            for (square, offset) in squares.iter_mut().zip([offset, -offset]) {
                let wanted = self.state.centre[i] + offset;
                if wanted < axis.low || wanted > axis.high {
                    let beyond =
                        (wanted - clamp(wanted, axis.low, axis.high)) / self.amplitude[axis.index];
                    *square += beyond * beyond;
                }
            }
        }
        if squares == [0.0; 2] { 0.0 } else { (sqrt(squares[0]) - sqrt(squares[1])) / 2.0 }
    }

    /// Beside an edge the newest centre may be over it, so the answer is the foothold.
    #[inline(always)]
    pub(super) fn update_estimate(&mut self) {
        let State { centre, foothold, estimate, ground, .. } = &mut self.state;
        let best = if ground.is_near_an_edge() { foothold } else { centre };
        for (i, axis) in self.axes.iter().enumerate() {
            estimate[i] = axis.nearest(best[i]);
        }
        self.show_estimate();
    }

    #[inline(always)]
    pub(super) fn show_estimate(&mut self) {
        for (axis, &x) in self.axes.iter().zip(&self.state.estimate) {
            self.estimate[axis.index] = x;
        }
    }

    /// A parked input's dither is not applied, so it may shrink along with the others'.
    pub(super) fn set_size_ranges(&mut self) {
        let ranges = &mut self.work.limits.range;
        ranges.iter_mut().zip(&self.axes).for_each(|(range, axis)| *range = axis.size_range());
        self.state.grid.parked().iter().for_each(|&i| ranges[i] = (1e-100, ranges[i].0));
    }
}
