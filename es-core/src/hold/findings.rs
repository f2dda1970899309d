//! What the hold has found out, as it is kept and as it is shown.

use super::record::BINS;
use super::setup::Setup;
use super::shown::Shown;
use super::step_test::{End, Tester};
use super::survey::Survey;
use alloc::{format, string::String, vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The most changes of the hold that are remembered.
const CHANGES: usize = 32;

/// How the step test stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum StepTest {
    /// There is none, since the hold was given.
    #[default]
    NotRun,
    /// It has yet to see the plant come to rest. It may be a repeat, which an audit asked for.
    Running,
    /// It has found the hold.
    Finished,
    /// It gave up, since the cost never answered a push. Each input is held for one step.
    NoResponse,
}

/// What the hold has found out about the plant. Times are in seconds.
///
/// The response is the cost's or, with an objective, that of the slowest output that it reads.
///
/// ```
/// use es_core::{Controller, Hold, Settings};
///
/// let mut settings = Settings::new(vec![0.0]);
/// settings.amplitude = Some(0.5.into());
/// settings.hold = Some(Hold::Auto);
/// let mut controller = Controller::new(&settings, es_designs::find("kepler").unwrap())?;
///
/// // Each cost is read three steps late.
/// let mut pipe = std::collections::VecDeque::from([1.0; 3]);
/// for _ in 0..600 {
///     pipe.push_back((controller.ask()[0] - 1.0).powi(2));
///     controller.tell(pipe.pop_front().unwrap());
/// }
/// assert_eq!(controller.hold_findings().unwrap().delay, Some(3.0));
/// assert!((controller.estimate()[0] - 1.0).abs() < 0.01);
/// # Ok::<(), es_core::SettingsError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct HoldFindings {
    /// How the step test stands.
    pub test: StepTest,
    /// The steps that the first test took, or has taken so far.
    pub test_steps: u64,
    /// The time before the plant begins to answer a change of input.
    pub delay: Option<f64>,
    /// The time, with the delay, until about 2% of the change is left to come.
    pub settling: Option<f64>,
    /// The time constant with which the response ends, or 0 if it has no such tail.
    pub lag: Option<f64>,
    /// The standard deviation of one reading.
    pub noise: Option<f64>,
    /// The last test's step response: the time since the step, and the share of the steady
    /// change that had arrived.
    pub response: Vec<(f64, f64)>,
    /// Each time at which the hold changed, and the new hold: the first, and the latest 31.
    pub changes: Vec<(f64, f64)>,
    /// The least steps that this plant needs, if the run has fewer.
    pub steps_needed: Option<u64>,
    /// Whether a given hold ended while the plant was still moving. One of under four steps has
    /// too few readings to tell.
    pub too_short: bool,
    /// With [`Hold::Probe`](crate::Hold::Probe), what it has found of the cost's shape.
    pub survey: Option<Survey>,
}

impl HoldFindings {
    /// What the user should be told, in sentences.
    pub fn warnings(&self) -> Vec<String> {
        let short = self.steps_needed.map(|steps| match self.test {
            StepTest::Running => format!(
                "the run ended before the step test had seen the plant come to rest; allow at \
                 least {steps} steps, or give a `hold`"
            ),
            _ => format!("the run is too short for so slow a plant; allow at least {steps} steps"),
        });
        let silent = (self.test == StepTest::NoResponse).then(|| {
            format!(
                "the cost did not answer a step test of {} steps, so each input was held for one \
                 step; if the plant is later than that, allow at least {} steps or give a `hold`, \
                 and otherwise try a larger `amplitude`",
                self.test_steps,
                self.test_steps.saturating_mul(16)
            )
        });
        let unsettled = self.too_short.then(|| {
            "the plant was still moving when each hold ended; lengthen `hold`, or use `hold: Auto`"
                .into()
        });
        [short, silent, unsettled].into_iter().flatten().collect()
    }
}

/// The same in steps, and in memory that never grows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Log {
    pub(super) test: StepTest,
    test_steps: u64,
    /// The step at which the rule last began afresh, and the hold then. That is halved after a
    /// restart, which has less far to go.
    start: (u64, u64),
    /// The delay, the settling time and the lag.
    times: Option<(f64, f64, f64)>,
    noise: Option<f64>,
    /// Each is a fixed list, of which so many are in use.
    response: (Vec<(f64, f64)>, usize),
    changes: (Vec<(u64, u64)>, usize),
}

impl Log {
    pub(super) fn new() -> Self {
        Self {
            test: StepTest::Running,
            test_steps: 0,
            start: (0, 0),
            times: None,
            noise: None,
            response: (vec![(0.0, 0.0); BINS], 0),
            changes: (vec![(0, 0); CHANGES], 0),
        }
    }

    pub(super) fn is_sound(&self) -> bool {
        (self.response.0.len(), self.changes.0.len()) == (BINS, CHANGES)
            && self.response.1 <= BINS
            && self.changes.1 <= CHANGES
    }

    pub(super) fn count_test_step(&mut self) {
        self.test_steps = self.test_steps.saturating_add(u64::from(self.test == StepTest::Running));
    }

    pub(super) fn note_start(&mut self, step: u64, hold: u64) {
        self.start = (step, hold);
    }

    pub(super) fn note_hold(&mut self, step: u64, hold: u64) {
        let (changes, count) = &mut self.changes;
        if changes[..*count].last().is_some_and(|last| last.1 == hold) {
            return;
        }
        if *count == CHANGES {
            changes.copy_within(2.., 1);
            *count -= 1;
        }
        (changes[*count], *count) = ((step, hold), *count + 1);
    }

    pub(super) fn end_test(&mut self, setup: &Setup, test: &Tester, end: End) {
        self.test = if end == End::Answered { StepTest::Finished } else { StepTest::NoResponse };
        self.noise = Some(test.responses[0].noise);
        let answered = (0..setup.cost_values).filter(|&k| test.responses[k].level != 0.0);
        let settling = |k: &usize| test.responses[*k].settling();
        let Some(k) = answered.max_by(|a, b| settling(a).total_cmp(&settling(b))) else { return };
        let (Some(round), response) = (test.round(k), &test.responses[k]) else { return };
        let shown = Shown::of(&round, response);
        self.response.1 = shown.as_ref().map_or(0, |_| round.bins);
        let points = shown.iter().flat_map(Shown::points);
        self.response.0.iter_mut().zip(points).for_each(|(kept, point)| *kept = point);
        let delay = shown.map_or(response.onset as f64, |shown| shown.delay(response));
        (self.times, self.noise) =
            (Some((delay, settling(&k).max(delay), response.lag)), Some(response.noise));
    }

    /// The findings after `steps`, with a test of `span` if one is running.
    pub(super) fn findings(&self, setup: &Setup, steps: u64, span: Option<u64>) -> HoldFindings {
        let (seconds, inputs) = (|steps: f64| steps * setup.dt, setup.amplitude.len() as u64);
        // The holds in which a rule gets near an optimum that is a few amplitudes away.
        let holds = if setup.model { 6 + 4 * inputs } else { 16 + 10 * inputs };
        let needed = match span {
            Some(span) if setup.probe => steps.saturating_add(4 * span),
            // The round under way may be the last, and the hold is then about as long as its span.
            Some(span) => steps.saturating_add(holds.saturating_mul(span)),
            None if self.start.1 > setup.average => {
                self.start.0.saturating_add(holds.saturating_mul(self.start.1))
            }
            None => 0,
        };
        // A test that is under way may yet finish in time.
        let over = setup.run_steps.is_none_or(|planned| steps >= planned);
        let short = needed > setup.run_steps.unwrap_or(0).max(steps) && (over || span.is_none());
        // With more steps the test will take its time, so the advice leaves room for that.
        let advised = needed.saturating_add(if span.is_none() { needed / 2 } else { 0 });
        let response = self.response.0[..self.response.1].iter();
        let changes = self.changes.0[..self.changes.1].iter();
        HoldFindings {
            test: if span.is_some() { StepTest::Running } else { self.test },
            test_steps: self.test_steps,
            delay: self.times.map(|times| seconds(times.0)),
            settling: self.times.map(|times| seconds(times.1)),
            noise: self.noise,
            response: response.map(|&(step, share)| (seconds(step), share)).collect(),
            changes: changes
                .map(|&(at, hold)| (seconds(at as f64), seconds(hold as f64)))
                .collect(),
            steps_needed: short.then_some(advised),
            too_short: false,
            survey: None,
            lag: self.times.map(|times| seconds(times.2)),
        }
    }
}
