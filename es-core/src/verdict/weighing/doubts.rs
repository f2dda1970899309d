//! Reasons to doubt an estimate that has come to rest.

use super::{Finding, LEFT, Weighing, limits};
use crate::verdict::statistics::range;

impl Weighing<'_, '_> {
    /// Whether the dither or the reading is too coarse to place the optimum.
    pub(super) fn coarse(&self) -> Option<Finding<'static>> {
        let (case, motion, spread) = (self.case, &self.motion, self.levels.end.spread);
        let dwarfed = motion.inputs.iter().find(|input| {
            let (i, start) = (input.watched.index, input.watched.start);
            case.amplitude[i] > 10.0 * input.mean.abs().max(start.abs()).max(1.0)
        });
        if let Some(input) = dwarfed {
            return Some(Finding::Coarse { input: input.watched.index });
        }
        // A grid or a corner of the bounds also leaves few different readings.
        if case.settings.resolution.is_some() || self.bounds.len() == motion.inputs.len() {
            return None;
        }
        let quantum = case.course.extremes.quantum;
        // Among few readings, the least change may be large by chance, but none repeat by chance.
        let shown = case.course.samples >= 40 || spread == 0.0 && motion.dither[0] > 0.1;
        if spread < quantum && quantum > 2.0 * LEFT * self.stake && shown {
            return Some(Finding::Stepped { quantum });
        }
        let flat = motion.dither[0] > 0.5 && spread < 1e-5 * self.stake;
        (flat && case.has_gain() && quantum < 1e-5 * self.stake).then_some(Finding::Plateau)
    }

    fn unclear(&self) -> Finding<'static> {
        let (start, end) = self.costs();
        Finding::Unclear { start, end, spread: self.levels.end.spread }
    }

    /// Whether the estimate stays within this share of the way that it has come.
    fn stays_within(&self, share: f64) -> bool {
        let moves = [0, 1].map(|k| self.motion.length(|input| input.changes[k]));
        moves.into_iter().fold(self.scatter, f64::max) < share * self.travel
    }

    /// Whether nothing shows the end to be better than the start, or the start to be the optimum.
    pub(super) fn unproven(&self) -> Option<Finding<'static>> {
        let (case, levels) = (self.case, &self.levels);
        let measured = levels.certainty > 4.0 && levels.gain() > 0.0;
        // No random walk goes far and then stays put.
        let arrived =
            case.has_gain() && self.stays_within(0.05) && levels.gain() > levels.end.error;
        let modelled = case.model.as_ref().is_some_and(|model| {
            let gain = levels.start - case.course.sign * model.cost;
            model.has_signal && gain > 4.0 * model.deviation.hypot(model.noise) && self.stake > 0.0
        });
        match self.travel {
            _ if self.began_there => None,
            0.0 if self.bounds.len() < self.motion.inputs.len() || !measured => {
                Some(Finding::Unmoved { spread: levels.end.spread })
            }
            _ => (!(measured || arrived || modelled)).then(|| self.unclear()),
        }
    }

    /// Whether the cost still scatters so much that a large loss could hide in it.
    pub(super) fn unresolved(&self) -> Option<Finding<'static>> {
        let (end, dither) = (&self.levels.end, self.motion.dither);
        let inputs = self.motion.inputs.len() as f64;
        if self.case.has_gain() {
            // Its estimate is a long average, and only a gross scatter can mislead it.
            let gross = end.spread > 0.4 * self.stake && end.error > 2.0 * LEFT * self.stake;
            return (gross && !self.began_there).then(|| self.unclear());
        }
        let hidden =
            (end.spread * (inputs / end.samples.sqrt()).min(2.0)).min(self.modelled_loss());
        let share = if self.case.settings.min_amplitude.is_some() { 0.05 } else { 0.02 };
        // Noise would shake the estimate, so a scatter that does not is the dither's own.
        let steady = self.case.model.is_none() && dither[0] > 0.5 && self.stays_within(share);
        let doubted = !(self.began_there || steady && end.samples >= 16.0 * inputs);
        (doubted && hidden > LEFT * self.stake)
            .then(|| if dither[0] < 0.7 * dither[1] { Finding::Improving } else { self.unclear() })
    }

    /// An input that no longer moves the cost, while others do, may be on one tread of a stair. If
    /// it came far and the cost never jumped, it has only a very flat optimum.
    pub(super) fn numb(&self) -> Option<Finding<'static>> {
        let (course, levels) = (self.case.course, &self.levels);
        if self.motion.dither[0] > 0.25 || !course.constraints.is_empty() {
            return None;
        }
        let felt = levels.end.spread + f64::EPSILON * levels.end.mean.abs();
        // About what ten amplitudes of the way have gained. The stake is no guide, since the last
        // part of the way may have been along the tread.
        let gain = if self.began_there { self.stake } else { levels.gain() };
        let scale = gain / (self.travel / 10.0).max(1.0).powi(2);
        let is_numb = |&k: &usize| {
            let input = &course.watched[k];
            let swept = range(self.windows[0].clone().map(|row| course.applied(row)[k]));
            // Other inputs may have made up for it. A model knows what it does alone.
            let pinned_down = self.case.model.as_ref().is_some_and(|model| {
                let (low, high) = model.inputs[input.index].plausible;
                high - low < 0.1 * swept
            });
            felt < 1e-5 * scale * (swept / input.unit).powi(2) && !pinned_down
        };
        let numb = Vec::from_iter((0..course.watched.len()).filter(is_numb));
        let jumped = course.extremes.sharpest > 0.25 * levels.gain();
        let suspect = numb.iter().find(|&&k| jumped || self.motion.inputs[k].net < 0.7)?;
        (numb.len() < course.watched.len())
            .then_some(Finding::Numb { input: course.watched[*suspect].index })
    }

    /// Against a cliff, the way on is along its edge, which a search of several inputs may miss.
    pub(super) fn hemmed_in(&self) -> Option<Finding<'static>> {
        let open = self.motion.inputs.len() > 1 && self.motion.dither[0] > 0.03;
        (open && self.levels.end.dropped > 0.25).then_some(Finding::Cliff)
    }

    /// A wide dither holds the estimate off a cliff, a limit or a lopsided optimum. The margin that
    /// a `safe` limit keeps was asked for.
    pub(super) fn biased(&self) -> Option<Finding<'static>> {
        let case = self.case;
        let safe = case.course.constraints.iter().any(|limit| limit.safe);
        if safe || case.known.is_some() || case.model.is_some() {
            return None;
        }
        let rows = self.windows[1].start..self.windows[0].end;
        let slacks =
            (0..case.course.constraints.len()).map(|k| limits::slack(case.course, k, rows.clone()));
        let loss = slacks.filter(|_| case.has_gain()).fold(self.lean, f64::max);
        (loss > 1.5 * LEFT * self.stake).then_some(Finding::Biased { loss })
    }

    /// What the fitted rule's model says that the answer may leave, if it has one that it trusts.
    pub(super) fn modelled_loss(&self) -> f64 {
        let model = self.case.model.as_ref().filter(|model| model.has_signal);
        model.map_or(f64::INFINITY, |model| 2.0 * model.possible_gain + 0.5 * model.deviation)
    }
}
