//! Signs that the search is not over.

use super::{Finding, LEFT, Levels, Weighing};
use crate::verdict::statistics::mean_and_spread;

/// Motion still to come is negligible below this share of the way already travelled.
const NEGLIGIBLE: f64 = 0.04;

impl Weighing<'_, '_> {
    /// The length beside which a motion is small or large.
    fn way(&self) -> f64 {
        match self.began_there {
            true if self.case.has_gain() && self.motion.is_steady() => self.travel.max(1e-3),
            true => 2.0 * (self.motion.inputs.len() as f64).sqrt(),
            false => self.travel,
        }
    }

    /// The estimate's last move as a share of the one before.
    fn pace(&self) -> f64 {
        let [last, before] = [0, 1].map(|k| self.motion.length(|input| input.changes[k]));
        if last == 0.0 { 0.0 } else { last / before }
    }

    pub(super) fn drifting(&self) -> Option<Finding<'static>> {
        let (motion, end, improving) = (&self.motion, &self.levels.end, self.levels.is_improving());
        let ((change, error), pace, steady) =
            (self.levels.trend(), self.pace(), motion.is_steady());
        // If the estimate keeps slowing as it has, this many more such changes are to come.
        let more = (pace / (1.0 - pace.min(0.9))).max(0.1);
        let gaining = improving && !self.began_there && change * more.min(1.0) > LEFT * self.stake;
        // An input that drifts while the cost stays as it is has no effect.
        let idle = !improving && end.spread < 1e-5 * self.stake && !self.case.has_gain();
        let slight =
            (change.abs() + error) * more < 0.5 * LEFT * self.stake && change < 3.0 * end.spread;
        let negligible = (NEGLIGIBLE * self.way()).min(1.0) * if slight { 4.0 } else { 1.0 };
        let far = motion.remaining() > negligible && !idle && (steady || gaining);
        // A gain that is far too low makes little way, but on a slope that shows.
        let slope = self.lean > 0.25 * LEFT * self.stake || improving && change > 0.5 * end.spread;
        let crawling = self.case.has_gain() && slope;
        if far || crawling && steady && pace > 0.9 {
            let most = motion.most(|input| input.changes[0].abs());
            let change = most.changes[0] * most.watched.unit;
            return Some(Finding::Drifting { input: most.watched.index, change });
        }
        let foreseen = self.modelled_loss() < 0.5 * LEFT * self.stake;
        (gaining && !foreseen && !self.case.has_gain()).then_some(Finding::Improving)
    }

    /// A rule that has noticed a change widens its search again. Without noise, the change shows
    /// even sooner: in the very last reading, if that was taken at the answer.
    pub(super) fn woken(&self) -> Option<Finding<'static>> {
        let (course, Levels { end, before, .. }) = (self.case.course, &self.levels);
        let (row, surprise) = (self.windows[0].end - 1, (course.extremes.last() - end.mean).abs());
        let widened = course.rows[row].dither > (20.0 * self.motion.dither[1]).max(0.1)
            && end.spread + surprise > 1e-3 * self.stake;
        let quiet =
            !before.wild && before.spread < 1e-4 * self.stake && self.motion.dither[1] < 0.01;
        let sudden = quiet && surprise > LEFT * self.stake && self.ground().distance(row) < 0.01;
        let noticed = (widened || sudden || self.case.surprised) && !self.case.has_gain();
        (noticed || self.worsened_lately()).then_some(Finding::Woken)
    }

    /// A change that a wide dither hides in single readings still shows in their mean.
    fn worsened_lately(&self) -> bool {
        let (course, [last, before]) = (self.case.course, &self.windows);
        let worsened = |parts: usize| {
            let count = last.len() / parts;
            if count < 3 {
                return false;
            }
            let ends = (before.start + count..=last.end).rev().step_by(count);
            let means = Vec::from_iter(ends.map(|end| course.mean(0, end - count..end)));
            // The change may have begun in the block before the last.
            let (usual, scatter) = mean_and_spread(&means[2..]);
            // One wild reading must not do it, so most of the block has to be worse.
            let worse = course.means(0, last.end - count..last.end).filter(|&mean| mean > usual);
            means[0] - usual > (6.0 * scatter).max(LEFT * self.stake)
                && 3 * worse.count() > 2 * count
        };
        [5, 12].into_iter().any(worsened)
    }

    /// A dither that has collapsed on a slope creeps down it without slowing. One that has
    /// collapsed under noise shows nothing.
    pub(super) fn stalled(&self) -> Option<Finding<'static>> {
        let (motion, Levels { end, effect, .. }) = (&self.motion, &self.levels);
        let dither = motion.dither[0];
        if dither > 0.05 || self.began_there {
            return None;
        }
        let slope = self.levels.trend().0 / motion.length(|input| input.changes[0]);
        let creeping = motion.is_steady() && self.levels.is_improving() && self.pace() > 0.8;
        if creeping && slope > 0.1 * self.levels.gain() / self.travel.max(1.0) {
            return Some(Finding::Stalled { dither });
        }
        let hidden = end.spread > (100.0 * dither * effect).max(0.25 * LEFT * self.stake);
        (hidden && self.case.model.is_none())
            .then_some(Finding::Drowned { dither, spread: end.spread })
    }

    pub(super) fn wandering(&self) -> Option<Finding<'static>> {
        let (end, gain) = (&self.levels.end, self.case.has_gain());
        let idle = end.spread < 1e-3 * self.stake && !gain;
        // Wild readings kick the estimate of a law with a gain far beyond its usual scatter.
        let share = if gain && end.wild { 0.05 } else { 0.1 };
        let most = self.motion.most(|input| input.scatter);
        (!idle && self.scatter > share * self.way()).then_some(Finding::Wandering {
            input: most.watched.index,
            range: most.range * most.watched.unit,
        })
    }
}
