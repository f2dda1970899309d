//! Setting a run up, and seeing it through.

use super::halt::Halt;
use super::standing::Standing;
use super::steps::Run;
use super::watch::Watchers;
use super::{Control, Monitor, Observer, Status, Summary};
use crate::error::{Error, Result};
use crate::journal::Journal;
use crate::scenario::{Placement, Scenario};
use es_core::verdict::Record;
use std::borrow::Cow;
use std::time::Instant;

/// A run of this many steps must have a quick plant, whoever wrote it.
const ONLY_A_MODEL: u64 = 1_000_000;

/// One run of a scenario, with whatever is to record, watch or steer it. It prints nothing.
///
/// ```
/// use es_runner::{Journal, Runner, Scenario};
///
/// let scenario = Scenario::parse(
///     r#"(plant: Formula(cost: "(x1 - 1)^2"), start: [0], amplitude: 0.5, steps: 100)"#,
/// )?;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("run.jsonl");
/// let mut journal = Journal::create(path)?;
/// let summary = Runner::new(&scenario).journal(&mut journal).run()?;
/// assert_eq!((summary.steps, journal.measurements()), (100, 100));
/// # Ok::<(), es_runner::Error>(())
/// ```
#[must_use]
pub struct Runner<'a> {
    scenario: &'a Scenario,
    placement: Placement,
    control: Control,
    journal: Option<&'a mut Journal>,
    watchers: Watchers<'a>,
    advises: bool,
}

impl Scenario {
    /// Runs to the end, and prints nothing. A [`Runner`] can add a journal and observers.
    pub fn run(&self) -> Result<Summary> {
        Runner::new(self).run()
    }
}

impl<'a> Runner<'a> {
    /// A run that nothing watches yet.
    pub fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            placement: Placement::Automatic,
            control: Control::new(),
            journal: None,
            watchers: Watchers::default(),
            advises: true,
        }
    }

    /// Goes on from what `journal` holds, and adds each new measurement to it.
    pub fn journal(mut self, journal: &'a mut Journal) -> Self {
        self.journal = Some(journal);
        self
    }

    /// Adds an observer, which sees every step.
    pub fn observe(mut self, observer: &'a mut dyn Observer) -> Self {
        self.watchers.observers.push(observer);
        self
    }

    /// Adds a monitor, which is told now and then how the run stands.
    pub fn monitor(mut self, monitor: &'a mut dyn Monitor) -> Self {
        self.watchers.monitors.push(monitor);
        self
    }

    /// Lets `control` pause and stop the run.
    pub fn control(mut self, control: &Control) -> Self {
        self.control = control.clone();
        self
    }

    /// Puts the plant on a thread of its own, or keeps it on the caller's. The results are the
    /// same. By default only a plant that may hang gets one, which is what lets it time out.
    pub fn threaded(mut self, own_thread: bool) -> Self {
        self.placement = if own_thread { Placement::Threaded } else { Placement::Inline };
        self
    }

    /// Leaves out [`Scenario::warnings`], for a caller that runs one scenario many times.
    pub(crate) fn without_warnings(mut self) -> Self {
        self.advises = false;
        self
    }

    /// Runs to the end, and leaves the plant where the scenario says.
    ///
    /// An error means that the run could not begin, and that no input was applied. Whatever goes
    /// wrong after that is in the summary's [`status`](Summary::status).
    pub fn run(self) -> Result<Summary> {
        let Self { scenario, placement, control, mut journal, mut watchers, advises } = self;
        let mut scenario = Cow::Borrowed(scenario);
        if let Some(journal) = &mut journal {
            journal.refresh()?;
            scenario.to_mut().agree_with(journal)?;
        }
        if advises {
            scenario.warnings().into_iter().for_each(|warning| watchers.warn(warning));
        }
        let stop = control.flag();
        let mut plant = scenario.place(scenario.open_plant(stop)?, placement, stop)?;
        let present = plant.present_input().map_err(|error| Error::Plant(error.to_string()))?;
        if let Some(present) = present.as_ref().filter(|_| scenario.awaits_start) {
            scenario.to_mut().start_at(present);
        }
        // Only now, since the plant is told the new length. The controller's old steps were taken
        // under the old one.
        if let Some(header) = journal.as_ref().and_then(|journal| journal.header()) {
            scenario.to_mut().settings.steps = Some(header.steps);
        }
        let (scenario, nature) = (&*scenario, scenario.nature);
        let controller = scenario.controller()?;
        if let Some(journal) = &mut journal {
            journal.begin(&scenario.header()?)?;
            if let count @ 1.. = journal.measurements() {
                watchers.inform(|m| m.note(&format!("resuming after {count} measurements")));
            }
        }
        let mut record = Record::new(controller.settings(), scenario.steps);
        if !nature.is_foreign && !nature.may_be_real || scenario.steps >= ONLY_A_MODEL {
            record = record.sparse(scenario.sensor.is_some());
        }
        record.name_inputs(&scenario.names);
        watchers.observers.iter_mut().for_each(|observer| observer.begin(scenario));
        let (names, outputs, clock) = (Vec::new(), Vec::new(), Instant::now());
        let mut run = Run {
            now: Standing { scenario, controller, record, names, outputs, cost: f64::NAN, clock },
            sensor: scenario.sensor()?,
            given: Vec::new(),
            in_doubt: false,
            needs_checkpoint: false,
            last_reason: None,
            pending: None,
            plant,
            nature,
            control,
            journal,
            watchers,
        };
        let mut flow = run.resume()?;
        if flow.is_ok() {
            flow = run.locate(present)?.and_then(|()| run.take_steps());
        }
        Ok(run.conclude(flow.err()))
    }
}

impl Run<'_, '_> {
    fn conclude(mut self, halt: Option<Halt>) -> Summary {
        let Halt { status, message } =
            halt.unwrap_or(Halt { status: Status::Finished, message: None });
        let mut summary = self.now.summary(status, message);
        self.leave(&summary.verdict);
        self.watchers.observe(|observer| observer.end());
        match self.watchers.failure.take() {
            Some(why) if status == Status::Finished => {
                (summary.status, summary.message) = (Status::OutputFailed, Some(why));
            }
            Some(why) => self.watchers.warn(why),
            None => {}
        }
        if let Some(findings) = self.now.controller.hold_findings() {
            findings.warnings().into_iter().for_each(|warning| self.watchers.warn(warning));
        }
        summary.left_at = Some(self.given).filter(|given| !given.is_empty());
        summary.warnings = self.watchers.warnings;
        summary
    }
}
