//! Faults that show in the cost alone.

use super::{Finding, LEFT, Levels, Weighing};

impl Weighing<'_, '_> {
    /// The spread that the end would have without a late change, which swells the last window's.
    fn calm_spread(&self) -> f64 {
        self.levels.end.spread.min(1.5 * self.levels.before.spread)
    }

    /// The best of the last few scores. Without noise or cliffs, two at the answer are enough.
    fn lately(&self) -> f64 {
        let (extremes, last) = (&self.case.course.extremes, self.windows[0].end - 1);
        let quiet = self.calm_spread() < 1e-3 * self.stake && self.ground().distance(last) < 0.1;
        match self.levels.before.wild {
            // The fitted rule may probe beyond a cliff many times in a row.
            true if self.case.model.is_some() => self.levels.end.mean,
            false if quiet => extremes.lately(2),
            _ => extremes.lately(usize::MAX),
        }
    }

    pub(super) fn worse_than_start(&self) -> Option<Finding<'static>> {
        let (Levels { start, start_error, end, effect, .. }, course) =
            (&self.levels, self.case.course);
        // The mean leaves out a late fall, which it takes for wild readings.
        let fallen = self.lately() - 5.0 * self.calm_spread() > end.mean;
        let now = if fallen { self.lately() } else { end.mean };
        // The dither itself makes the mean worse than a start that was the optimum.
        let dither = if self.began_there { 0.02 * effect + 8.0 * end.spread } else { 0.0 };
        let chance = 3.5 * start_error.hypot(end.error) + 1e-6 * effect + dither;
        (self.levels.start_within && now - start > chance)
            .then_some(Finding::Worse { start: course.sign * start, end: course.sign * now })
    }

    /// Within an amplitude of the start, the first dither has shown all that there is to gain.
    /// Farther off, a cost that glides on and never jumps with the dither is lagging behind it.
    pub(super) fn changed_by_itself(&self) -> Option<Finding<'static>> {
        let (levels, (start, end)) = (&self.levels, self.costs());
        let width = (self.motion.inputs.len() as f64).sqrt();
        let unexplained = self.travel < 1.0 && levels.gain() > 8.0 * levels.effect * width;
        let sharpest = self.case.course.extremes.sharpest;
        let smooth = levels.gain() > 3.0 * sharpest * self.travel.max(width);
        let gliding = smooth && levels.is_improving() && levels.trend().0 > 0.5 * LEFT * self.stake;
        // `max_move` smooths the inputs themselves.
        let jumps = !self.case.has_gain() && self.case.settings.max_move.is_none();
        (jumps && (unexplained || gliding)).then_some(Finding::ChangedByItself { start, end })
    }

    pub(super) fn worse_than_before(&self) -> Option<Finding<'static>> {
        let (course, Levels { end, before, effect, .. }) = (self.case.course, &self.levels);
        // A plant with memory can flatter a reading, as a turbine does by giving up its spin.
        let lags = self.case.lags;
        let best = course.extremes.best(lags || end.wild || before.wild, end.mean, end.spread);
        let loss =
            (end.mean - 6.0 * end.spread).max(self.lately() - 5.0 * self.calm_spread()) - best;
        let matters = match lags {
            true => 0.2 * self.levels.gain().abs().max(self.stake),
            // Any better reading shows the start to be a saddle.
            false if self.began_there && !self.case.has_gain() => 1e-7 * effect,
            false => (LEFT * self.stake).min(0.05 * effect),
        };
        (loss > matters.max(1e-12 * best.abs()).max(1e-9 * effect)).then_some(
            Finding::WorseThanBefore {
                best: course.sign * best,
                end: course.sign * end.mean.max(self.lately()),
            },
        )
    }

    /// A law with a gain does not steer clear of failures, so its estimate may lie among them. The
    /// fitted rule's lies where it has measured, and its probes are meant to test the edge.
    pub(super) fn missing(&self) -> Option<Finding<'static>> {
        let [measured, missing, _] = self.case.counts;
        let share = missing as f64 / (measured + missing) as f64;
        let most = match self.case.model {
            Some(_) => 0.85,
            None if self.case.has_gain() => 0.35,
            None => 0.6,
        };
        (share > most).then_some(Finding::Missing { share })
    }
}
