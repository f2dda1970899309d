//! Probing a plant: its step test alone, and the settings of the paper's law that follow from it.

mod suggest;

pub use suggest::Suggested;

use crate::error::Result;
use crate::{Control, Monitor, Runner, Scenario, Snapshot, Status};
use es_core::{Hold, HoldFindings, LeaveAt, Rule, Settings, StepTest};
use serde::Serialize;

/// What a probe found. It serialises as what `es probe --json` prints.
///
/// ```
/// let scenario = es_runner::Scenario::parse(
///     r#"(plant: Formula(cost: "(x1 - 1)^2"), sensor: (delay: 3), start: [0], amplitude: 0.2, steps: 500)"#,
/// )?;
/// let probe = scenario.probe()?;
/// assert_eq!(probe.delay, Some(3.0));
/// assert!(probe.suggested.is_some());
/// # Ok::<(), es_runner::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Probe {
    /// Why it ended. Even a finished probe may have found nothing, and then has a warning.
    pub status: Status,
    /// The reason for a failure.
    pub message: Option<String>,
    /// The seconds before the plant begins to answer a change of input.
    pub delay: Option<f64>,
    /// The seconds, with the delay, until about 2% of the change is left to come.
    pub settling: Option<f64>,
    /// The standard deviation of one reading.
    pub noise: Option<f64>,
    /// Settings with which the paper's law works on this plant.
    pub suggested: Option<Suggested>,
    /// The input that the plant was last given.
    pub left_at: Option<Vec<f64>>,
    /// What went wrong, or stands in the way of the suggested settings.
    pub warnings: Vec<String>,
}

impl Scenario {
    /// Tests the plant within the scenario's amplitude, limits and length, and leaves it at the
    /// start. Nothing is tuned, and nothing is printed.
    pub fn probe(&self) -> Result<Probe> {
        self.probe_with(&Control::new(), &mut ())
    }

    /// The same, while `monitor` watches. `control` can stop it, and is stopped when it is over.
    pub fn probe_with(&self, control: &Control, monitor: &mut dyn Monitor) -> Result<Probe> {
        let mut scenario = self.clone();
        (scenario.settings, scenario.prior) = (for_probing(&self.settings), Default::default());
        let mut stopper = Stopper(control);
        let runner = Runner::new(&scenario).without_warnings().control(control);
        let summary = runner.monitor(monitor).monitor(&mut stopper).run()?;

        let findings = summary.controller().hold_findings().unwrap_or_default();
        let over = summary.status == Status::Interrupted && is_over(&findings);
        let (status, message) =
            if over { (Status::Finished, None) } else { (summary.status, summary.message.clone()) };
        // The hold's own warnings are about a run that tunes.
        let (mut warnings, of_the_hold) = (summary.warnings.clone(), findings.warnings());
        warnings.retain(|warning| !of_the_hold.contains(warning));
        let found = findings.test == StepTest::Finished && status == Status::Finished;
        let settings = summary.controller().settings();
        let suggested = found.then(|| self.suggest(settings, &findings, &mut warnings)).flatten();
        if status == Status::Finished && suggested.is_none() {
            warnings.push(match findings.steps_needed.filter(|_| !found) {
                Some(steps) => format!(
                    "the plant had not come to rest when the steps ran out; allow at least {steps} \
                     steps"
                ),
                None => "the cost did not answer the step test; try a larger `amplitude`, another \
                         `start`, or more `steps` if the plant is very late"
                    .into(),
            });
        }
        let HoldFindings { delay, settling, noise, .. } = findings;
        let left_at = summary.left_at;
        Ok(Probe { status, message, delay, settling, noise, suggested, left_at, warnings })
    }
}

/// The settings that say where the plant may go, without those of any rule.
fn for_probing(given: &Settings) -> Settings {
    let (given, mut settings) = (given.clone(), Settings::new(given.start.clone()));
    (settings.amplitude, settings.bounds) = (given.amplitude, given.bounds);
    (settings.goal, settings.dt, settings.steps) = (given.goal, given.dt, given.steps);
    (settings.trips, settings.only_while) = (given.trips, given.only_while);
    (settings.max_move, settings.resolution) = (given.max_move, given.resolution);
    (settings.seed, settings.max_skips) = (given.seed, given.max_skips);
    let safe = given.constraints.iter().any(|constraint| constraint.safe);
    // The rule never takes a step, but only this one accepts a `safe` limit without a gain.
    settings.rule = Some(if safe { Rule::Fitted } else { Rule::SelfScaling });
    settings.constraints = given.constraints;
    (settings.hold, settings.leave_at) = (Some(Hold::Probe), Some(LeaveAt::Start));
    settings
}

fn is_over(findings: &HoldFindings) -> bool {
    findings.survey.as_ref().is_some_and(|survey| survey.finished)
}

/// Ends the run once the probe is over.
struct Stopper<'a>(&'a Control);

impl Monitor for Stopper<'_> {
    fn look(&mut self, now: &Snapshot) {
        if now.controller().hold_findings().is_some_and(|findings| is_over(&findings)) {
            self.0.stop();
        }
    }
}
