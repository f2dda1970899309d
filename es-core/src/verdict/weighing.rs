//! Weighing the evidence. An answer is good only if none of these checks finds fault with it.

use super::case::{Case, Known};
use super::finding::Finding;
use super::ground::Ground;
use super::levels::Levels;
use super::limits;
use super::motion::Motion;
use std::ops::Range;

/// An answer is good enough if it seems to leave less than this share of the stake.
const LEFT: f64 = 0.02;
/// Motion still to come is negligible below this share of the way already travelled.
const NEGLIGIBLE: f64 = 0.04;

/// A case with enough samples to tell its levels and its motion.
pub(super) struct Weighing<'a, 'b> {
    case: &'b Case<'a>,
    levels: Levels,
    motion: Motion,
    /// Each input that rests on a bound, with that bound.
    bounds: Vec<(usize, f64)>,
    /// How far the estimate has come, in first amplitudes.
    travel: f64,
    /// What a move within the dither would gain.
    lean: f64,
    /// Whether the run began at the optimum, so that it had nowhere to go and nothing to gain.
    began_there: bool,
    /// The change of cost beside which a loss is small or large.
    stake: f64,
}

impl<'a, 'b> Weighing<'a, 'b> {
    pub(super) fn new(case: &'b Case<'a>, fifths: &[Range<usize>; 2]) -> Self {
        let course = case.course;
        let levels = Levels::new(course, fifths);
        let motion = Motion::new(course, fifths);
        let bounds = limits::bounds(case.settings, &motion, case.amplitude);
        let (ground, travel) = (Ground { course, motion: &motion }, motion.length(|x| x.net));
        let free = |i: usize| bounds.iter().all(|bound| bound.0 != i);
        let lean = ground.lean(fifths[1].start..fifths[0].end, free);
        let inputs = motion.inputs.len() as f64;
        let began_there =
            travel < 0.25 * inputs.sqrt() && lean < 0.1 * levels.effect && ground.is_hollow();

        // After a move of less than an amplitude, most of the gain is that the dither has shrunk.
        let moved = (2.0 * travel * travel / inputs).max(motion.dither[0].powi(2));
        let gain = levels.gain() * moved.clamp(1e-4, 1.0);
        // A far start, a steep wall or a warm-up makes the gain huge, and would excuse any answer.
        // So the stake is what was gained on the last part of the way.
        let part = (travel / 2.0).clamp(0.02, 5.0 * inputs.sqrt());
        let nearby = ground.score_at(part, fifths[0].start).map_or(gain, |score| {
            (6.0 * (score - levels.end.mean)).max(0.0) + 6.0 * levels.end.spread
        });
        let least = if travel > 1.0 { 1e-4 * gain } else { 0.0 };
        let stake = match began_there && motion.dither[0] > 0.05 {
            true => 4.0 * levels.effect,
            false => gain.min(nearby.max(least)),
        };
        Self { case, levels, motion, bounds, travel, lean, began_there, stake }
    }

    /// The first of the faults, in an order that puts each cause before what it leads to.
    pub(super) fn fault(&self) -> Option<Finding<'static>> {
        let checks = [
            Self::worse_than_start,
            Self::changed_by_itself,
            Self::worse_than_before,
            Self::drifting,
            Self::stalled,
            Self::missing,
            Self::coarse,
            Self::unproven,
            Self::wandering,
            Self::unresolved,
            Self::short,
            Self::biased,
        ];
        checks.iter().find_map(|check| check(self))
    }

    /// What to say of an estimate with which no fault was found.
    pub(super) fn rest(self) -> Finding<'static> {
        let (start, end) = self.costs();
        if self.bounds.is_empty() {
            return Finding::Settled { start, end };
        }
        // The cost falls on towards a bound at no more than its mean slope so far.
        let room = self.motion.length(|input| {
            let bound = self.bounds.iter().find(|bound| bound.0 == input.watched.index);
            bound.map_or(0.0, |bound| (bound.1 - input.mean) / input.watched.unit)
        });
        let short = self.case.has_gain() && room > 0.05 * self.travel;
        Finding::AtBounds { short, bounds: self.bounds }
    }

    /// The costs at the start and at the end.
    fn costs(&self) -> (f64, f64) {
        let sign = self.case.course.sign;
        (sign * self.levels.start, sign * self.levels.end.mean)
    }

    /// The length beside which a motion is small or large.
    fn way(&self) -> f64 {
        if self.began_there {
            self.travel.max(self.motion.dither[0].clamp(0.05, 1.0))
        } else {
            self.travel
        }
    }

    fn worse_than_start(&self) -> Option<Finding<'static>> {
        let (Levels { start, start_error, end, before, effect, .. }, course) =
            (&self.levels, self.case.course);
        // The mean leaves out a late fall, taking it for wild readings.
        let lately = course.extremes.lately();
        let end_score = if lately - 5.0 * before.spread > end.mean { lately } else { end.mean };
        let chance = 3.5 * start_error.hypot(end.error) + 1e-6 * effect;
        // The dither itself makes the mean worse than a start that was the optimum.
        let dither = if self.began_there { 2.0 * end.spread } else { 0.0 };
        (self.levels.start_within && end_score - start > chance + dither)
            .then_some(Finding::Worse { start: course.sign * start, end: course.sign * end_score })
    }

    /// Within an amplitude of the start, the first dither has shown all that there is to gain.
    fn changed_by_itself(&self) -> Option<Finding<'static>> {
        let (start, end) = self.costs();
        let possible = 8.0 * self.levels.effect * (self.motion.inputs.len() as f64).sqrt();
        (!self.case.has_gain() && self.travel < 1.0 && self.levels.gain() > possible)
            .then_some(Finding::ChangedByItself { start, end })
    }

    fn worse_than_before(&self) -> Option<Finding<'static>> {
        let (course, Levels { end, before, effect, .. }) = (self.case.course, &self.levels);
        let (best, lately) =
            (course.extremes.best(end.wild || before.wild), course.extremes.lately());
        // A change near the end swells the last fifth's spread, but not that of the fifth before.
        let spread = end.spread.min(1.5 * before.spread);
        let loss = (end.mean - best - 6.0 * end.spread).max(lately - best - 5.0 * spread);
        let matters = (LEFT * self.stake).min(0.05 * effect).max(1e-12 * best.abs());
        (loss > matters.max(1e-9 * effect)).then_some(Finding::WorseThanBefore {
            best: course.sign * best,
            end: course.sign * end.mean.max(lately),
        })
    }

    fn drifting(&self) -> Option<Finding<'static>> {
        let (motion, end, improving) = (&self.motion, &self.levels.end, self.levels.is_improving());
        let (change, _) = self.levels.trend();
        // An input that drifts while the cost stays as it is has no effect.
        let idle = !improving && end.spread < 1e-5 * self.stake && !self.case.has_gain();
        let gaining = improving && change > LEFT * self.stake;
        let far = motion.remaining() > (NEGLIGIBLE * self.way()).clamp(1e-300, 1.0);
        if far && !idle && (motion.is_steady() || gaining) {
            let most = motion.most(|input| input.changes[0].abs());
            let change = most.changes[0] * most.watched.unit;
            return Some(Finding::Drifting { input: most.watched.index, change });
        }
        (gaining && !self.case.has_gain()).then_some(Finding::Improving { change })
    }

    /// A dither that has collapsed on a slope creeps down it without slowing. One that has
    /// collapsed under noise shows nothing.
    fn stalled(&self) -> Option<Finding<'static>> {
        let (motion, Levels { end, effect, .. }) = (&self.motion, &self.levels);
        let dither = motion.dither[0];
        if dither > 0.05 {
            return None;
        }
        let [last, before] = [0, 1].map(|fifth| motion.length(|input| input.changes[fifth]));
        let slope = self.levels.trend().0 / last.max(before);
        let creeping = motion.is_steady() && self.levels.is_improving() && last > 0.8 * before;
        if creeping && slope > 0.1 * self.levels.gain() / self.travel.max(1.0) {
            return Some(Finding::Stalled { dither });
        }
        let hidden = end.spread > (100.0 * dither * effect).max(1e-3 * self.stake);
        hidden.then_some(Finding::Drowned { dither, spread: end.spread })
    }

    fn missing(&self) -> Option<Finding<'static>> {
        let [measured, missing, _] = self.case.counts;
        let share = missing as f64 / (measured + missing) as f64;
        (share > 0.6).then_some(Finding::Missing { share })
    }

    /// Whether the dither or the reading is too coarse to place the optimum.
    fn coarse(&self) -> Option<Finding<'static>> {
        let dwarfed = self.motion.inputs.iter().find(|input| {
            let (i, start) = (input.watched.index, input.watched.start);
            self.case.amplitude[i] > 10.0 * input.mean.abs().max(start.abs()).max(1.0)
        });
        if let Some(input) = dwarfed {
            return Some(Finding::Coarse { input: input.watched.index });
        }
        // Inputs on a grid make the cost move in steps too.
        let quantum = self.case.course.extremes.quantum;
        let stepped = self.case.settings.resolution.is_none() && self.levels.end.spread < quantum;
        (stepped
            && quantum > 2.0 * LEFT * self.stake
            && self.case.course.samples >= 40
            && self.bounds.len() < self.motion.inputs.len())
        .then_some(Finding::Stepped { quantum })
    }

    fn unclear(&self) -> Finding<'static> {
        let (start, end) = self.costs();
        Finding::Unclear { start, end, spread: self.levels.end.spread }
    }

    /// Whether nothing shows the end to be better than the start, or the start to be the optimum.
    fn unproven(&self) -> Option<Finding<'static>> {
        // No random walk goes far and then stays put.
        let arrived =
            self.case.has_gain() && self.travel > 20.0 * self.motion.length(|x| x.scatter);
        let shown =
            self.levels.certainty > 4.0 || arrived && self.levels.gain() > self.levels.end.error;
        if shown && self.levels.gain() > 0.0 || self.began_there {
            return None;
        }
        Some(if self.travel == 0.0 { Finding::Unmoved } else { self.unclear() })
    }

    fn wandering(&self) -> Option<Finding<'static>> {
        let scatter = self.motion.length(|input| input.scatter);
        let idle = self.levels.end.spread < 1e-3 * self.stake && !self.case.has_gain();
        let most = self.motion.most(|input| input.scatter);
        (!idle && scatter > 0.1 * self.way()).then_some(Finding::Wandering {
            input: most.watched.index,
            range: most.range * most.watched.unit,
        })
    }

    /// Whether the cost still scatters so much that a large loss could hide in it.
    fn unresolved(&self) -> Option<Finding<'static>> {
        let (end, inputs) = (&self.levels.end, self.motion.inputs.len() as f64);
        let hidden = end.spread * (inputs / end.samples.sqrt()).min(2.0);
        (!self.case.has_gain() && hidden > LEFT * self.stake).then(|| {
            match self.motion.dither[0] < 0.7 * self.motion.dither[1] {
                true => Finding::Improving { change: self.levels.trend().0 },
                false => self.unclear(),
            }
        })
    }

    /// A wide dither holds the estimate off a cliff, a limit or a lopsided optimum. The margin that
    /// a `safe` limit keeps was asked for.
    fn biased(&self) -> Option<Finding<'static>> {
        let Case { known, course, .. } = self.case;
        let excused = known.is_some() || course.constraints.iter().any(|limit| limit.safe);
        (!excused && self.lean > 1.5 * LEFT * self.stake)
            .then_some(Finding::Biased { loss: self.lean })
    }

    fn short(&self) -> Option<Finding<'static>> {
        let (Case { settings, course, known, .. }, motion) = (self.case, &self.motion);
        let Known { optimum, cost } = (*known)?;
        if motion.inputs.len() < settings.start.len() {
            return None;
        }
        let gap = |x: Vec<f64>| Some(course.sign * (cost(&x)? - optimum.cost));
        let first = gap(motion.inputs.iter().map(|input| input.watched.start).collect())?;
        let last = gap(motion.inputs.iter().map(|input| input.mean).collect())?;
        // How far the optimum is, in this many first amplitudes.
        let offset = |size: f64| {
            let each = motion.inputs.iter().zip(optimum.input.as_ref()?);
            let offsets = each.map(|(x, best)| (x.mean - best).abs() / x.watched.unit / size);
            Some(offsets.fold(0.0, f64::max))
        };
        let near = offset(motion.dither[0]).is_some_and(|offset| offset <= 1.0);
        let far = offset(motion.dither[0].max(1.0)).is_some_and(|offset| offset > 2.0);
        // What the dither itself does to the cost sets the scale if the first gap cannot: when that
        // is nearly zero, or so great that it would excuse another valley altogether.
        let scatter = 4.0 * self.levels.end.spread;
        (last > LEFT * first.max(scatter) || far && last > scatter.max(1e-3 * first))
            .then_some(Finding::Short { gaps: (first, last), near })
    }
}
