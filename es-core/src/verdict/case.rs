//! Weighing the evidence. An answer is good only if none of these checks finds fault with it.

use super::course::Course;
use super::finding::Finding;
use super::levels::{Levels, fifths};
use super::limits;
use super::motion::Motion;
use crate::{Controller, Optimum, Settings, Status, Trip};
use std::f64::consts::TAU;

/// An answer is good enough if it seems to leave less than this share of what there was to gain.
const LEFT: f64 = 0.02;
/// Motion still to come is negligible below this share of the way already travelled.
const NEGLIGIBLE: f64 = 0.04;

/// How a run ended. A trip or a divergence is read from the controller.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ending<'a> {
    /// It has not ended yet.
    Running,
    /// It took all its steps.
    Finished,
    /// It was stopped early.
    Interrupted,
    /// The plant could not go on, for this reason.
    Failed(&'a str),
}

/// What is known of a model, but would not be of a machine.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    optimum: &'a Optimum,
    cost: &'a dyn Fn(&[f64]) -> Option<f64>,
}

impl<'a> Known<'a> {
    /// The model's `optimum`, and its steady `cost` at any input.
    pub fn new(optimum: &'a Optimum, cost: &'a dyn Fn(&[f64]) -> Option<f64>) -> Self {
        Self { optimum, cost }
    }
}

/// A run, as the verdict sees it.
pub(super) struct Case<'a> {
    pub(super) settings: &'a Settings,
    pub(super) course: &'a Course,
    pub(super) steps: u64,
    pub(super) amplitude: &'a [f64],
    pub(super) ending: Ending<'a>,
    pub(super) known: Option<Known<'a>>,
    /// The last fifth's steps that were measured, that were missing, and that did not count.
    pub(super) counts: [u64; 3],
    pub(super) trip: Option<Trip>,
    pub(super) diverged: bool,
    /// The steps that so slow a plant needs, if the run has fewer.
    pub(super) steps_needed: Option<u64>,
    pub(super) hold_too_short: bool,
}

impl<'a> Case<'a> {
    /// A finished run, with nothing missing.
    pub(super) fn new(
        settings: &'a Settings,
        course: &'a Course,
        steps: u64,
        amplitude: &'a [f64],
    ) -> Self {
        Self {
            settings,
            course,
            steps,
            amplitude,
            ending: Ending::Finished,
            known: None,
            counts: [steps.div_ceil(5), 0, 0],
            trip: None,
            diverged: false,
            steps_needed: None,
            hold_too_short: false,
        }
    }

    /// Adds what the controller itself has found.
    pub(super) fn of(mut self, controller: &Controller) -> Self {
        (self.trip, self.diverged) = (controller.trip(), controller.diverged());
        if controller.status() == Status::TooManyMissing
            && !matches!(self.ending, Ending::Failed(_))
        {
            self.ending =
                Ending::Failed("more than `max_skips` measurements in a row were missing");
        }
        self
    }

    pub(super) fn has_gain(&self) -> bool {
        self.settings.gain.is_some()
    }

    /// At least one, the gravest first.
    pub(super) fn findings(&self) -> Vec<Finding<'a>> {
        if let Some(trip) = self.trip {
            return vec![Finding::Tripped(trip)];
        }
        if self.diverged {
            return vec![Finding::Diverged];
        }
        let mut findings = self.on_the_merits();
        match self.ending {
            Ending::Failed(reason) => findings.push(Finding::Failed(reason)),
            Ending::Interrupted => findings.push(Finding::Interrupted),
            Ending::Running | Ending::Finished => {}
        }
        findings.sort_by_key(Finding::kind);
        findings
    }

    fn on_the_merits(&self) -> Vec<Finding<'a>> {
        if let Some(finding) = self.nothing_to_judge() {
            return vec![finding];
        }
        let (course, fifths) = (self.course, fifths(self.course, self.steps));
        let (levels, motion) =
            (Levels::new(self.settings, course, &fifths), Motion::new(course, &fifths));
        let violated = (0..course.constraints.len()).filter_map(|constraint| {
            let value = limits::violation(course, constraint, fifths[0].clone())?;
            Some(Finding::Violated { constraint, value })
        });
        let mut findings: Vec<_> = violated.collect();
        findings.extend(self.hold_too_short.then_some(Finding::HoldTooShort));
        let weighing = Weighing { case: self, levels, motion };
        findings.extend(weighing.fault());
        if findings.is_empty() {
            findings.push(weighing.rest());
        }
        findings
    }

    fn nothing_to_judge(&self) -> Option<Finding<'a>> {
        let (course, [measured, missing, passed]) = (self.course, self.counts);
        if course.watched.is_empty() {
            return Some(Finding::Pinned);
        }
        if measured == 0 && missing + passed > 0 {
            return Some(Finding::Unmeasured { waiting: passed > missing });
        }
        if course.samples >= 8 && !course.varied {
            return Some(Finding::Flat { cost: course.sign * course.last[0] });
        }
        if let Some(needed) = self.steps_needed {
            return Some(Finding::TooShort { needed, slow_plant: true });
        }
        // Below this a fifth of the run is too few samples, or too few periods, to average.
        let settings = self.settings;
        let slowest = settings.frequencies.iter().flatten().copied().fold(f64::INFINITY, f64::min);
        let dt = settings.dt.unwrap_or(1.0);
        let period = settings.omega.map_or(0.0, |omega| TAU / (omega * slowest * dt));
        let samples = (6 * course.watched.len()).max(20) as f64;
        let held =
            if self.has_gain() { 1.0 } else { self.steps as f64 / course.samples.max(1) as f64 };
        let held = if held > 1.0 && course.samples < 256 { held } else { 1.0 };
        let needed = (10.0 * period).max(samples * held).ceil() as u64;
        let thin = fifths(course, self.steps).iter().any(|rows| rows.len() < 3);
        if self.steps < needed || thin && missing + passed <= measured {
            let needed = needed.max(if self.steps < needed { 0 } else { 2 * self.steps });
            return Some(Finding::TooShort { needed, slow_plant: false });
        }
        thin.then_some(Finding::Unmeasured { waiting: passed > missing })
    }
}

/// A case with enough samples to tell its levels and its motion.
struct Weighing<'a, 'b> {
    case: &'b Case<'a>,
    levels: Levels,
    motion: Motion,
}

impl Weighing<'_, '_> {
    /// The first of the faults, in an order that puts each cause before what it leads to.
    fn fault(&self) -> Option<Finding<'static>> {
        let checks = [
            Self::worse_than_start,
            Self::changed_by_itself,
            Self::worse_than_before,
            Self::drifting,
            Self::stalled,
            Self::missing,
            Self::unproven,
            Self::wandering,
            Self::unresolved,
            Self::short,
        ];
        checks.iter().find_map(|check| check(self))
    }

    /// The costs at the start and at the end.
    fn costs(&self) -> (f64, f64) {
        let sign = self.case.course.sign;
        (sign * self.levels.start, sign * self.levels.end.mean)
    }

    /// How far the estimate has come, in first amplitudes.
    fn travel(&self) -> f64 {
        self.motion.length(|input| input.net)
    }

    /// What the estimate's move has gained. After a move of less than an amplitude, most of the
    /// change in the cost is only that the dither has shrunk.
    fn gain(&self) -> f64 {
        let inputs = self.motion.inputs.len() as f64;
        let moved = (2.0 * self.travel().powi(2) / inputs).max(self.motion.dither[0].powi(2));
        self.levels.gain() * moved.clamp(1e-4, 1.0)
    }

    fn worse_than_start(&self) -> Option<Finding<'static>> {
        let (Levels { start_error, end, effect, .. }, costs) = (&self.levels, self.costs());
        let chance = 3.5 * start_error.hypot(end.error) + 1e-6 * effect;
        (self.levels.start_within && end.mean - self.levels.start > chance)
            .then_some(Finding::Worse { start: costs.0, end: costs.1 })
    }

    /// Within an amplitude of the start, the first dither has shown all that there is to gain.
    fn changed_by_itself(&self) -> Option<Finding<'static>> {
        let (travel, (start, end)) = (self.travel(), self.costs());
        let possible = 8.0 * self.levels.effect * (self.motion.inputs.len() as f64).sqrt();
        (!self.case.has_gain() && travel < 1.0 && self.levels.gain() > possible)
            .then_some(Finding::ChangedByItself { start, end })
    }

    fn worse_than_before(&self) -> Option<Finding<'static>> {
        let (course, Levels { end, effect, .. }) = (self.case.course, &self.levels);
        // The third best, since one wild reading proves nothing.
        let (best, lately) =
            (course.best[2], course.last.into_iter().fold(f64::INFINITY, f64::min));
        let loss = lately.max(end.mean - end.spread) - best - 5.0 * end.spread;
        let matters = (LEFT * self.gain()).min(0.05 * effect).max(1e-12 * best.abs());
        (loss > matters.max(1e-9 * effect))
            .then_some(Finding::WorseThanBefore { best: course.sign * best, end: self.costs().1 })
    }

    fn is_improving(&self) -> bool {
        let (change, error) = self.levels.trend();
        change > 3.0 * error
    }

    fn drifting(&self) -> Option<Finding<'static>> {
        let (motion, end) = (&self.motion, &self.levels.end);
        // An input that drifts while the cost stays as it is has no effect.
        let idle = !self.is_improving() && end.spread < 1e-5 * self.gain() && !self.case.has_gain();
        let (change, _) = self.levels.trend();
        let gaining = self.is_improving() && change > LEFT * self.gain();
        let far = motion.remaining() > (NEGLIGIBLE * self.travel()).clamp(1e-300, 1.0);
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
        let creeping = motion.is_steady() && self.is_improving() && last > 0.8 * before;
        if creeping && slope > 0.1 * self.levels.gain() / self.travel().max(1.0) {
            return Some(Finding::Stalled { dither });
        }
        let hidden = end.spread > (100.0 * dither * effect).max(1e-3 * self.gain());
        hidden.then_some(Finding::Drowned { dither, spread: end.spread })
    }

    fn missing(&self) -> Option<Finding<'static>> {
        let [measured, missing, _] = self.case.counts;
        let share = missing as f64 / (measured + missing) as f64;
        (share > 0.6).then_some(Finding::Missing { share })
    }

    fn unclear(&self) -> Finding<'static> {
        let (start, end) = self.costs();
        Finding::Unclear { start, end, spread: self.levels.end.spread }
    }

    /// Whether nothing shows the end to be better than the start.
    fn unproven(&self) -> Option<Finding<'static>> {
        let coarse = self.motion.inputs.iter().find(|input| {
            let (i, start) = (input.watched.index, input.watched.start);
            self.case.amplitude[i] > 10.0 * input.mean.abs().max(start.abs()).max(1.0)
        });
        if let Some(input) = coarse {
            return Some(Finding::Coarse { input: input.watched.index });
        }
        // No random walk goes far and then stays put.
        let scatter = self.motion.length(|input| input.scatter);
        let arrived = self.case.has_gain() && self.travel() > 20.0 * scatter;
        if (self.levels.certainty > 4.0 || arrived) && self.levels.gain() > 0.0 {
            return None;
        }
        Some(if self.travel() == 0.0 { Finding::Unmoved } else { self.unclear() })
    }

    fn wandering(&self) -> Option<Finding<'static>> {
        let scatter = self.motion.length(|input| input.scatter);
        let idle = self.levels.end.spread < 1e-3 * self.gain() && !self.case.has_gain();
        let most = self.motion.most(|input| input.scatter);
        (!idle && scatter > 0.1 * self.travel()).then_some(Finding::Wandering {
            input: most.watched.index,
            range: most.range * most.watched.unit,
        })
    }

    /// Whether the cost still scatters so much that a large loss could hide in it.
    fn unresolved(&self) -> Option<Finding<'static>> {
        let (end, inputs) = (&self.levels.end, self.motion.inputs.len() as f64);
        let hidden = end.spread * (inputs / end.samples.sqrt()).min(2.0);
        (!self.case.has_gain() && hidden > LEFT * self.gain()).then(|| {
            match self.motion.dither[0] < 0.7 * self.motion.dither[1] {
                true => Finding::Improving { change: self.levels.trend().0 },
                false => self.unclear(),
            }
        })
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
            let best = optimum.input.as_ref()?;
            let each = motion.inputs.iter().zip(best);
            Some(
                each.map(|(x, best)| (x.mean - best).abs() / x.watched.unit / size)
                    .fold(0.0, f64::max),
            )
        };
        let near = offset(motion.dither[0]).is_some_and(|offset| offset <= 1.0);
        let far = offset(motion.dither[0].max(1.0)).is_some_and(|offset| offset > 2.0);
        // What the dither itself does to the cost sets the scale if the first gap cannot: when that
        // is nearly zero, or so great that it would excuse another valley altogether.
        let scatter = 4.0 * self.levels.end.spread;
        (last > LEFT * first.max(scatter) || far && last > scatter.max(1e-3 * first))
            .then_some(Finding::Short { gaps: (first, last), near })
    }

    /// What to say of an estimate with which no fault was found.
    fn rest(&self) -> Finding<'static> {
        let (case, (start, end)) = (self.case, self.costs());
        let bounds = limits::bounds(case.settings, &self.motion, case.amplitude);
        if bounds.is_empty() {
            return Finding::Settled { start, end };
        }
        // The cost falls on towards a bound at no more than its mean slope so far.
        let room = self.motion.length(|input| {
            let bound = bounds.iter().find(|bound| bound.0 == input.watched.index);
            bound.map_or(0.0, |bound| (bound.1 - input.mean) / input.watched.unit)
        });
        Finding::AtBounds { short: case.has_gain() && room > 0.05 * self.travel(), bounds }
    }
}
