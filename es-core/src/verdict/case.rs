//! A run as the verdict sees it: how it ended, and whether there is anything to weigh.

use super::course::Course;
use super::finding::Finding;
use super::kind::Kind;
use super::levels::windows;
use super::limits;
use super::weighing::Weighing;
use crate::model::Model;
use crate::{Controller, Optimum, Settings, Status, Trip};
use std::f64::consts::TAU;
use std::ops::Range;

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
    pub(super) optimum: &'a Optimum,
    pub(super) cost: &'a dyn Fn(&[f64]) -> Option<f64>,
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
    /// Whether the hold has found that the plant takes time to settle.
    pub(super) lags: bool,
    /// What the fitted rule has learnt, unless it has handed over.
    pub(super) model: Option<Model>,
    /// Whether that rule has yet to explain a surprise, or to model a plant that changed.
    pub(super) surprised: bool,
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
            lags: false,
            model: None,
            surprised: false,
        }
    }

    /// Adds what the controller itself has found.
    pub(super) fn of(mut self, controller: &Controller) -> Self {
        (self.trip, self.diverged) = (controller.trip(), controller.diverged());
        self.model = controller.takes_prior().then(|| controller.model()).flatten();
        self.surprised =
            controller.takes_prior() && self.model.as_ref().is_none_or(|m| m.surprised);
        if let Some(findings) = controller.hold_findings() {
            (self.steps_needed, self.hold_too_short) = (findings.steps_needed, findings.too_short);
            let dt = self.settings.dt.unwrap_or(1.0);
            self.lags = findings
                .settling
                .zip(findings.delay)
                .is_some_and(|(all, delay)| all > delay + 1.5 * dt);
        }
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
        // It is plain why a run that was cut off is short.
        if matches!(self.ending, Ending::Failed(_) | Ending::Interrupted) {
            findings.retain(|found| !matches!(found, Finding::TooShort { slow_plant: false, .. }));
        }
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
        let (course, fifths) = (self.course, windows(self.course, self.steps, 5));
        let violated = (0..course.constraints.len()).filter_map(|constraint| {
            let value = limits::violation(course, constraint, fifths[0].clone())?;
            Some(Finding::Violated { constraint, value })
        });
        let mut findings: Vec<_> = violated.collect();
        findings.extend(self.hold_too_short.then_some(Finding::HoldTooShort));
        let finding = Weighing::new(self, fifths).finding();
        let finding = self.settled_lately(&finding).unwrap_or(finding);
        if findings.is_empty() || !finding.kind().good() {
            findings.push(finding);
        }
        findings
    }

    /// A rule without a gain can arrive, or follow a change, well within the last fifth. If
    /// `finding` is only that it moved there, a shorter window may show it at rest.
    fn settled_lately(&self, finding: &Finding) -> Option<Finding<'a>> {
        let moved = matches!(finding.kind(), Kind::StillMoving | Kind::Wandering)
            || matches!(finding, Finding::Unclear { .. } | Finding::Drowned { .. });
        let least = 2 * self.course.watched.len() as u64 + 4;
        let enough = |rows: &Range<usize>| {
            rows.len() >= 4 && rows.len() as u64 * self.course.rows[0].count >= least
        };
        let shorter = [10, 20, 50].into_iter().filter(|_| moved && !self.has_gain());
        let shorter = shorter.map(|parts| windows(self.course, self.steps, parts));
        let weighed =
            shorter.filter(|both| both.iter().all(enough)).map(|both| Weighing::new(self, both));
        weighed
            .filter(Weighing::has_narrowed)
            .map(|w| w.finding())
            .find(|found| found.kind().good())
    }

    fn nothing_to_judge(&self) -> Option<Finding<'a>> {
        let (course, [measured, missing, passed]) = (self.course, self.counts);
        if course.watched.is_empty() {
            return Some(Finding::Pinned);
        }
        if measured == 0 && missing + passed > 0 {
            return Some(Finding::Unmeasured { waiting: passed > missing });
        }
        if course.samples >= 8 && course.extremes.quantum.is_infinite() {
            return Some(Finding::Flat { cost: course.sign * course.extremes.last() });
        }
        if let Some(needed) = self.steps_needed {
            return Some(Finding::TooShort { needed, slow_plant: true });
        }
        // Below this a fifth of the run is too few samples, or too few periods, to average.
        let settings = self.settings;
        let slowest = settings.frequencies.iter().flatten().copied().fold(f64::INFINITY, f64::min);
        let dt = settings.dt.unwrap_or(1.0);
        let period = settings.omega.map_or(0.0, |omega| TAU / (omega * slowest * dt));
        let n = course.watched.len();
        let samples =
            if self.model.is_some() { (3 * n + 6).max(15) } else { (6 * n).max(20) } as f64;
        let held =
            if self.has_gain() { 1.0 } else { self.steps as f64 / course.samples.max(1) as f64 };
        let held = if held > 1.0 && course.samples < 256 { held } else { 1.0 };
        let needed = (10.0 * period).max(samples * held).ceil() as u64;
        let thin = windows(course, self.steps, 5).iter().any(|rows| rows.len() < 3);
        if self.steps < needed || thin && missing + passed <= measured {
            let needed = needed.max(if self.steps < needed { 0 } else { 2 * self.steps });
            return Some(Finding::TooShort { needed, slow_plant: false });
        }
        thin.then_some(Finding::Unmeasured { waiting: passed > missing })
    }
}
