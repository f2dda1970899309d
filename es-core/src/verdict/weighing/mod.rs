//! Weighing the evidence. An answer is good only if none of the checks finds fault with it.

mod costs;
mod doubts;
mod known;
mod moving;

use super::case::Case;
use super::finding::Finding;
use super::ground::Ground;
use super::levels::{Levels, Windows};
use super::limits;
use super::motion::Motion;

/// An answer is good enough if it seems to leave less than this share of the stake.
const LEFT: f64 = 0.02;

/// A case with enough samples to tell its levels and its motion. Lengths are in first amplitudes.
pub(super) struct Weighing<'a, 'b> {
    case: &'b Case<'a>,
    windows: Windows,
    levels: Levels,
    motion: Motion,
    /// Each input that rests on a bound, with that bound.
    bounds: Vec<(usize, f64)>,
    /// How far the estimate has come, and how much it scatters at the end.
    travel: f64,
    scatter: f64,
    /// What a move within the dither would gain.
    lean: f64,
    /// Whether the run began at the optimum, so that it had nowhere to go and nothing to gain.
    began_there: bool,
    /// The change of cost beside which a loss is small or large.
    stake: f64,
}

impl<'a, 'b> Weighing<'a, 'b> {
    pub(super) fn new(case: &'b Case<'a>, windows: Windows) -> Self {
        let course = case.course;
        let (mut levels, motion) = (Levels::new(course, &windows), Motion::new(course, &windows));
        // The fitted rule's probes are worse than its answer, whose cost its model knows.
        if let Some(model) = case.model.as_ref().filter(|model| model.has_signal) {
            let excess = (levels.end.mean - course.sign * model.cost).max(0.0);
            (levels.end.mean, levels.before.mean) =
                (levels.end.mean - excess, levels.before.mean - excess);
        }
        let bounds = limits::bounds(case.settings, &motion, case.amplitude);
        let (travel, scatter) = (motion.length(|x| x.net), motion.length(|x| x.scatter));
        let ground = Ground { course, motion: &motion };
        let free = |i: usize| bounds.iter().all(|bound| bound.0 != i);
        let lean = ground.lean(windows[1].start..windows[0].end, free);
        let width = (motion.inputs.len() as f64).sqrt();
        let (dither, calm) = (motion.dither[0], levels.end.spread < 1e-4 * levels.effect);
        let (change, error) = levels.trend();
        let narrowing = change > 1.8 * error || dither < 0.8 * motion.dither[1];
        // Only noise gives a model a reason to keep its probes wide.
        let exploring = dither > 0.05 && case.model.as_ref().is_some_and(|m| m.noise == 0.0);
        let searching = (narrowing && scatter > 0.001 * width || exploring) && !case.has_gain();
        let stray = if case.has_gain() { 0.0 } else { (3.0 * scatter).min(0.4 * width) };
        let began_there = travel < stray.max(0.1 * width)
            && (levels.gain() <= 4.0 * levels.start_error || !levels.start_measured)
            && lean < 0.1 * levels.effect
            && !searching
            && (dither < 1e-3 && calm || ground.hollow());

        // If the start was only straddled, a part of the gain is that the dither has shrunk.
        let moved = (2.0 * (travel / width).powi(2)).max(motion.dither[0].powi(2));
        let gain = levels.gain() * if levels.start_measured { 1.0 } else { moved.clamp(1e-4, 1.0) };
        // A far start, a steep wall or a warm-up makes the gain huge, and would excuse any answer.
        // So the stake is what was gained on the last part of the way.
        let part = (travel / 2.0).min(5.0 * width);
        let nearby = ground.score_at(part, windows[0].start).map_or(gain, |score| {
            (6.0 * (score - levels.end.mean)).max(0.0) + 6.0 * levels.end.spread
        });
        let stake =
            if began_there { 4.0 * levels.effect } else { gain.min(nearby.max(1e-4 * gain)) };
        Self { case, windows, levels, motion, bounds, travel, scatter, lean, began_there, stake }
    }

    /// The first of the faults, in an order that puts each cause before what it leads to. With
    /// none, it says where the estimate rests.
    pub(super) fn finding(&self) -> Finding<'static> {
        let checks = [
            Self::worse_than_start,
            Self::changed_by_itself,
            Self::worse_than_before,
            Self::drifting,
            Self::woken,
            Self::stalled,
            Self::missing,
            Self::short,
            Self::coarse,
            Self::unproven,
            Self::unresolved,
            Self::wandering,
            Self::numb,
            Self::hemmed_in,
            Self::biased,
        ];
        match checks.iter().find_map(|check| check(self)) {
            Some(fault) => self.vindicated().unwrap_or(fault),
            None => self.rest(),
        }
    }

    /// Whether the search has drawn in, as it does only near an optimum.
    pub(super) fn has_narrowed(&self) -> bool {
        self.motion.dither[0] < 0.25 && self.levels.end.spread < 0.25 * LEFT * self.stake
    }

    fn rest(&self) -> Finding<'static> {
        if self.bounds.is_empty() {
            return Finding::Settled { began_there: self.began_there };
        }
        // The cost falls on towards a bound at no more than its mean slope so far.
        let room = self.motion.length(|input| {
            let bound = self.bounds.iter().find(|bound| bound.0 == input.watched.index);
            bound.map_or(0.0, |bound| (bound.1 - input.mean) / input.watched.unit)
        });
        let short = self.case.has_gain() && room > 0.05 * self.travel;
        Finding::AtBounds { short, bounds: self.bounds.clone() }
    }

    /// The costs at the start and at the end.
    fn costs(&self) -> (f64, f64) {
        let sign = self.case.course.sign;
        (sign * self.levels.start, sign * self.levels.end.mean)
    }

    fn ground(&self) -> Ground<'_> {
        Ground { course: self.case.course, motion: &self.motion }
    }
}
