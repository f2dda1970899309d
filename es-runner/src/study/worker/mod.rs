//! Worker processes, which keep a crash or a hang in foreign code from ending a study.
//!
//! A worker is `es worker`. It is sent one task at a time on its standard input.

mod message;
mod process;
mod serve;

use super::course::{Trail, Watch, has_foreign_design};
use super::setup::{Done, Setup, Task};
use crate::{Control, Result, Status};
use message::{Cell, Request};
use process::{Answer, Worker};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard, PoisonError};

const UNFIT: &str = "the worker program lacks this design, so foreign code ran in this process";

/// Carries out tasks, each where its code may safely run.
pub(super) struct Crew<'a> {
    executable: Option<&'a Path>,
    control: &'a Control,
    idle: Mutex<Vec<Worker>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Crew<'a> {
    pub(super) fn new(executable: Option<&'a Path>, control: &'a Control) -> Self {
        Self { executable, control, idle: Mutex::default() }
    }

    pub(super) fn perform(&self, setup: &Setup, task: Task, seed: u64) -> Result<Done> {
        let scenario = &setup.scenario;
        let is_foreign = scenario.nature.may_hang || has_foreign_design(scenario);
        let Some(executable) =
            self.executable.filter(|_| is_foreign && !scenario.has_callers_plant())
        else {
            return self.perform_here(setup, task, seed);
        };
        if self.control.is_stopped() {
            return Ok(Done::Trail(Trail::lost(Status::Interrupted, None)));
        }
        // Foreign code with state may keep it in statics, which only a new process resets.
        let is_fresh = scenario.nature.may_hang && scenario.nature.has_memory;
        let idle = if is_fresh { None } else { lock(&self.idle).pop() };
        let mut worker = idle.map_or_else(|| Worker::start(executable), Ok)?;
        let request = Request { cell: Cell::of(setup), task, seed };
        let mut said = Vec::new();
        let answer = worker.ask(&request, scenario.plant.timeout, self.control, &mut said)?;
        if !is_fresh && matches!(answer, Answer::Done(_) | Answer::Unfit) {
            lock(&self.idle).push(worker);
        }
        let mut done = match answer {
            Answer::Done(done) => *done,
            Answer::Stopped => Done::Trail(Trail::lost(Status::Interrupted, None)),
            Answer::Lost(why) => Done::Trail(Trail::lost(Status::PlantFailed, Some(why))),
            Answer::Refused { message, hint } => {
                let error = scenario.document.nearest(&["plant"]).error(message);
                return Err(hint.into_iter().fold(error, |error, hint| error.hint(hint)));
            }
            Answer::Unfit => {
                said.push(UNFIT.into());
                self.perform_here(setup, request.task, seed)?
            }
        };
        let first = match &mut done {
            Done::Trail(trail) => Some(&mut trail.ending),
            Done::Batch(courses) => courses.iter_mut().flatten().map(|run| &mut run.ending).next(),
        };
        first.into_iter().for_each(|ending| ending.warnings.append(&mut said));
        Ok(done)
    }

    fn perform_here(&self, setup: &Setup, task: Task, seed: u64) -> Result<Done> {
        // Within one process, two copies of foreign code may share their state.
        static TURN: Mutex<()> = Mutex::new(());
        let nature = setup.scenario.nature;
        let shares = nature.may_hang && nature.has_memory && !setup.scenario.has_callers_plant();
        let _turn = shares.then(|| lock(&TURN));
        setup.perform(task, seed, Watch { control: self.control, alive: &AtomicBool::new(false) })
    }
}
