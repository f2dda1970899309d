//! What the runs of one cell share, and the tasks that make them, here or in a worker process.

use super::course::{Course, Trail, Watch};
use super::grade::Marks;
use super::schedule::Schedule;
use super::{batch, single, yardstick};
use crate::{Result, Scenario};
use serde::{Deserialize, Serialize};

/// One piece of work on a cell.
#[derive(Serialize, Deserialize)]
pub(super) enum Task {
    /// Make and grade the runs from these starts side by side.
    Batch(Vec<Vec<f64>>),
    /// Make the run from this start.
    Seek(Vec<f64>),
    /// Find the true costs of a run's estimates. It is a task of its own because it opens the
    /// plant again, which some plants allow only in another process.
    Judge(Trail),
}

#[derive(Serialize, Deserialize)]
pub(super) enum Done {
    /// `None` for a run that has to be made alone.
    Batch(Vec<Option<Course>>),
    Trail(Trail),
}

/// What a study asks of all the runs of a cell.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Terms {
    /// Whether gaps are measured to the optimum.
    pub(super) to_optimum: bool,
    /// Whether anyone will read the verdicts.
    pub(super) verdicts: bool,
}

pub(super) struct Setup {
    pub(super) scenario: Scenario,
    pub(super) terms: Terms,
    pub(super) schedule: Schedule,
    /// The best cost at each stop of the schedule, if gaps are measured to that.
    pub(super) optima: Option<Vec<f64>>,
}

impl Setup {
    pub(super) fn new(scenario: Scenario, terms: Terms) -> Result<Self> {
        let schedule = Schedule::new(scenario.steps);
        let optima =
            if terms.to_optimum { yardstick::optima(&scenario, &schedule.stops)? } else { None };
        Ok(Self { scenario, terms, schedule, optima })
    }

    pub(super) fn perform(&self, task: Task, seed: u64, watch: Watch) -> Result<Done> {
        let mut scenario = self.scenario.clone();
        scenario.settings.seed = seed;
        let stops = &self.schedule.stops;
        match task {
            Task::Batch(starts) => {
                let marks =
                    Marks::new(&self.scenario.settings, &self.schedule, self.optima.as_deref());
                batch::run(&scenario, &starts, marks, self.terms.verdicts, watch).map(Done::Batch)
            }
            Task::Seek(start) => {
                scenario.settings.start = start;
                single::run(&scenario, stops, watch).map(Done::Trail)
            }
            Task::Judge(trail) => yardstick::judge(scenario, stops, trail, watch).map(Done::Trail),
        }
    }

    pub(super) fn grade(&self, mut trail: Trail) -> Course {
        let settings = &self.scenario.settings;
        let mut marks = Marks::<1>::new(settings, &self.schedule, self.optima.as_deref());
        trail.readings.iter_mut().for_each(|reading| marks.add(reading.as_chunks_mut().0));
        Course { ending: trail.ending, grade: marks.grade(0) }
    }
}
