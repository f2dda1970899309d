//! Spreading a study's runs over threads, and handing their rows on in order.

use super::course::Course;
use super::row::{Outcome, Row};
use super::{Cell, Shard, Study, batch, single, yardstick};
use crate::Stop;
use crate::error::{Error, Result};
use crate::run::Status;
use es_core::lanes::LANES;
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A cell, with what all its runs share.
struct Prepared {
    index: u64,
    cell: Cell,
    optima: Option<Vec<f64>>,
    batched: bool,
}

/// Runs of one cell and one seed.
struct Job {
    prepared: Arc<Prepared>,
    runs: Vec<u64>,
}

impl Study {
    /// Gives `take` the row of each of the shard's runs, in order, until done or stopped.
    /// With 0 `threads` it uses every processor.
    pub(crate) fn execute(
        &self,
        shard: Shard,
        threads: usize,
        stop: &Stop,
        mut take: impl FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|error| Error::input(format!("--threads: {error}")))?;
        let (sender, receiver) = crossbeam_channel::bounded(4 * pool.current_num_threads());
        let jobs = self.jobs(shard).take_while(|_| !stop.requested()).enumerate();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                _ = jobs.par_bridge().try_for_each(|(k, job)| {
                    sender.send((k, job.and_then(|job| self.work(&job, stop)))).ok()
                });
            });
            // Jobs start in order, so few finish ahead of their turn.
            let (mut early, mut next) = (BTreeMap::new(), 0);
            let taken = receiver.into_iter().try_for_each(|(k, rows)| {
                early.insert(k, rows?);
                while let Some(rows) = early.remove(&next) {
                    rows.into_iter().try_for_each(&mut take)?;
                    next += 1;
                }
                Ok(())
            });
            taken.inspect_err(|_| stop.request())
        })
    }

    fn jobs(&self, shard: Shard) -> impl Iterator<Item = Result<Job>> + Send {
        let starts = self.starts.count();
        let mut runs = shard.runs(self.runs()).peekable();
        let mut latest: Option<Arc<Prepared>> = None;
        std::iter::from_fn(move || {
            let group = *runs.peek()? / starts;
            let index = group / self.seeds;
            let prepared = latest
                .take()
                .filter(|prepared| prepared.index == index)
                .map_or_else(|| self.prepare(index), Ok);
            let size =
                if prepared.as_ref().is_ok_and(|prepared| prepared.batched) { LANES } else { 1 };
            let runs = std::iter::from_fn(|| runs.next_if(|run| run / starts == group))
                .take(size)
                .collect();
            Some(prepared.map(|prepared| Job { prepared: latest.insert(prepared).clone(), runs }))
        })
    }

    fn prepare(&self, index: u64) -> Result<Arc<Prepared>> {
        let cell = self.cell(index)?;
        let (optima, batched) = (yardstick::optima(&cell.scenario)?, batch::suits(&cell.scenario)?);
        Ok(Arc::new(Prepared { index, cell, optima, batched }))
    }

    fn work(&self, Job { prepared, runs }: &Job, stop: &Stop) -> Result<Vec<Row>> {
        let count = self.starts.count();
        let mut scenario = prepared.cell.scenario.clone();
        scenario.settings.seed = scenario.settings.seed.wrapping_add(runs[0] / count % self.seeds);
        let starts: Vec<_> =
            runs.iter().map(|run| self.starts.get(run % count, &scenario)).collect();
        let courses = batch::run(&scenario, &starts, stop)?;
        let mut rows = Vec::with_capacity(runs.len());
        for ((run, start), course) in runs.iter().zip(starts).zip(courses) {
            let course = course.map_or_else(
                || {
                    scenario.settings.start.clone_from(&start);
                    single::run(&scenario, stop)
                },
                Ok,
            )?;
            if course.status != Status::Interrupted {
                rows.push(self.row(prepared, *run, scenario.settings.seed, start, course));
            }
        }
        Ok(rows)
    }

    fn row(
        &self,
        Prepared { cell, optima, .. }: &Prepared,
        run: u64,
        seed: u64,
        start: Vec<f64>,
        course: Course,
    ) -> Row {
        let (starts, sign) = (self.starts.count(), cell.scenario.settings.goal.sign());
        let excess = |(k, cost): (usize, &f64)| {
            sign * (cost - optima.as_ref().map_or(0.0, |optima| optima[k]))
        };
        let outcome = Outcome {
            version: Outcome::VERSION,
            study: self.fingerprint,
            runs: self.runs(),
            run,
            cell: cell.position,
            trial: if starts >= self.seeds { run % starts } else { run / starts % self.seeds },
            steps: cell.scenario.steps,
            tolerance: self.tolerance,
            status: course.status,
            optimum_known: optima.is_some(),
            ripple: course.ripple,
            excess: course.costs.iter().enumerate().map(excess).collect(),
        };
        let cost = course.costs[course.costs.len() - 1];
        Row {
            labels: cell.labels.clone(),
            seed,
            start,
            estimate: course.estimate,
            cost,
            message: course.message,
            outcome,
        }
    }
}
