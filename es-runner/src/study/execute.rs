//! Spreading a study's runs over threads, and handing their rows on in order.

use super::course::{Course, Trail};
use super::row::{Late, Outcome, Row};
use super::setup::{Done, Setup, Task, Terms};
use super::worker::Crew;
use super::{Cell, Study, batch, yardstick};
use crate::{Control, Error, Result, Status};
use crossbeam_channel::RecvTimeoutError;
use es_core::lanes::LANES;
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

/// The longest time between calls of whoever takes the rows.
pub(super) const TICK: Duration = Duration::from_millis(50);

/// A cell, with what all its runs share.
struct Prepared {
    index: u64,
    position: [u32; 3],
    labels: Vec<String>,
    setup: Setup,
    batched: bool,
}

/// Runs of one cell and one seed.
struct Job<'a> {
    cell: Arc<Prepared>,
    runs: &'a [u64],
}

impl Study {
    /// Gives `take` the rows of `runs`, in order, until done or stopped. It gets an empty list
    /// while it waits.
    pub(super) fn execute(
        &self,
        runs: &[u64],
        control: &Control,
        mut take: impl FnMut(Vec<Row>) -> Result<()>,
    ) -> Result<()> {
        let pool = rayon::ThreadPoolBuilder::new().stack_size(es_connect::STACK);
        let pool = pool.num_threads(self.options.threads).build();
        let pool = pool.map_err(|error| Error::input(format!("--threads: {error}")))?;
        let crew = &Crew::new(self.options.worker.as_deref(), control);
        let (sender, receiver) = crossbeam_channel::bounded(4 * pool.current_num_threads());
        let jobs = self.jobs(runs).take_while(|_| !control.is_stopped()).enumerate();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                _ = jobs.par_bridge().try_for_each(|(k, job)| {
                    sender.send((k, job.and_then(|job| self.work(&job, crew)))).ok()
                });
            });
            // Jobs start in order, so few finish ahead of their turn.
            let (mut early, mut next) = (BTreeMap::new(), 0);
            let mut receive = || loop {
                match receiver.recv_timeout(TICK) {
                    Ok((k, rows)) => _ = early.insert(k, rows?),
                    Err(RecvTimeoutError::Timeout) => take(Vec::new())?,
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                }
                while let Some(rows) = early.remove(&next) {
                    take(rows)?;
                    next += 1;
                }
            };
            let taken: Result<()> = receive();
            drop(receiver);
            taken.inspect_err(|_| control.stop())
        })
    }

    fn jobs<'a>(&'a self, mut runs: &'a [u64]) -> impl Iterator<Item = Result<Job<'a>>> + Send {
        let starts = self.starts.count();
        let mut latest: Option<Arc<Prepared>> = None;
        std::iter::from_fn(move || {
            let group = *runs.first()? / starts;
            let index = group / self.seeds;
            let cell = latest.take().filter(|cell| cell.index == index);
            let cell = cell.map_or_else(|| self.prepare(index), Ok);
            let most = if cell.as_ref().is_ok_and(|cell| cell.batched) { LANES } else { 1 };
            let size = runs.iter().take(most).take_while(|run| *run / starts == group).count();
            let own;
            (own, runs) = runs.split_at(size);
            Some(cell.map(|cell| Job { cell: latest.insert(cell).clone(), runs: own }))
        })
    }

    fn prepare(&self, index: u64) -> Result<Arc<Prepared>> {
        let Cell { position, labels, scenario } = self.cell(index)?;
        let terms = Terms {
            to_optimum: self.entries[position[0] as usize].optimum_known,
            verdicts: self.options.rows.is_some(),
        };
        let (batched, setup) = (batch::suits(&scenario)?, Setup::new(scenario, terms)?);
        Ok(Arc::new(Prepared { index, position, labels, setup, batched }))
    }

    fn work(&self, Job { cell, runs }: &Job, crew: &Crew) -> Result<Vec<Row>> {
        let (setup, count) = (&cell.setup, self.starts.count());
        let seed = setup.scenario.settings.seed.wrapping_add(runs[0] / count % self.seeds);
        let starts: Vec<_> =
            runs.iter().map(|run| self.starts.get(run % count, &setup.scenario)).collect();
        let mut batched = Vec::new();
        if starts.len() >= batch::FEWEST
            && let Done::Batch(courses) = crew.perform(setup, Task::Batch(starts.clone()), seed)?
        {
            batched = courses;
        }
        batched.resize_with(starts.len(), || None);
        let mut rows = Vec::with_capacity(runs.len());
        for ((run, start), course) in runs.iter().zip(starts).zip(batched) {
            let course = course.map_or_else(|| alone(setup, seed, &start, crew), Ok)?;
            if course.ending.status != Status::Interrupted {
                rows.push(self.row(cell, *run, seed, start, course));
            }
        }
        Ok(rows)
    }

    fn row(&self, cell: &Prepared, run: u64, seed: u64, start: Vec<f64>, course: Course) -> Row {
        let (Course { ending, grade }, starts) = (course, self.starts.count());
        let (start_number, seed_number) = (run % starts, run / starts % self.seeds);
        let (trial, repeat) =
            if starts >= self.seeds { (start_number, seed_number) } else { (seed_number, 0) };
        let late = Late {
            repeat,
            last: grade.last[1],
            swing: grade.swing,
            violation: grade.violation,
            broken: grade.broken,
            verdict: ending.verdict.map_or("", |kind| kind.name()).into(),
            good: ending.verdict.is_some_and(|kind| kind.good()),
        };
        let outcome = Outcome {
            version: Outcome::VERSION,
            study: self.fingerprint,
            runs: self.total(),
            run,
            cell: cell.position,
            trial,
            steps: cell.setup.scenario.steps,
            tolerance: self.tolerance,
            status: ending.status,
            optimum_known: cell.setup.optima.is_some(),
            ripple: ending.ripple,
            excess: grade.excess,
            late: Some(late),
        };
        let (estimate, cost, warnings) = (ending.estimate, grade.last[0], ending.warnings);
        Row { labels: cell.labels.clone(), seed, start, estimate, cost, warnings, outcome }
    }
}

/// Makes, judges and grades one run.
fn alone(setup: &Setup, seed: u64, start: &[f64], crew: &Crew) -> Result<Course> {
    let perform = |task| -> Result<Trail> {
        match crew.perform(setup, task, seed)? {
            Done::Trail(trail) => Ok(trail),
            Done::Batch(_) => unreachable!("only a batch is answered with one"),
        }
    };
    let mut trail = perform(Task::Seek(start.to_vec()))?;
    if yardstick::is_wanted(&setup.scenario, &trail) {
        trail = perform(Task::Judge(trail))?;
    }
    Ok(setup.grade(trail))
}
