//! From the true costs of a run's estimates to its grade.

use super::moments::Moments;
use super::schedule::{CHECKPOINTS, LAST, Schedule};
use es_core::{Constraint, Settings};
use serde::{Deserialize, Serialize};

/// The share of its scale by which an output may pass its limit, and the limit count as kept.
const SLACK: f64 = 0.01;

/// How well a run did. An *excess* is a cost with penalties, less the optimum where that is
/// known, and signed so that less is better. What a run never reached is NaN.
#[derive(Serialize, Deserialize)]
pub(super) struct Grade {
    /// At each checkpoint. The last is the score: the mean over the last fifth.
    pub(super) excess: Vec<f64>,
    /// The excess's standard deviation over the last fifth.
    pub(super) swing: f64,
    /// The last estimate's cost with penalties, and its excess.
    pub(super) last: [f64; 2],
    /// How far the worst constrained output's mean over the last fifth is outside its limits.
    pub(super) violation: Option<f64>,
    /// Whether that is too far for the run to count.
    pub(super) broken: bool,
}

/// Takes a *reading* of W runs at each stop of the schedule: the cost with penalties, and then
/// each constrained output.
pub(super) struct Marks<'a, const W: usize> {
    settings: &'a Settings,
    schedule: &'a Schedule,
    /// The best cost at each stop, if it is known.
    optima: Option<&'a [f64]>,
    taken: usize,
    early: Vec<Vec<[f64; W]>>,
    late: Moments<W>,
    last: Option<[[f64; W]; 2]>,
}

impl<'a, const W: usize> Marks<'a, W> {
    pub(super) fn new(
        settings: &'a Settings,
        schedule: &'a Schedule,
        optima: Option<&'a [f64]>,
    ) -> Self {
        Self {
            settings,
            schedule,
            optima,
            taken: 0,
            early: Vec::new(),
            late: Moments::new(),
            last: None,
        }
    }

    /// The step of the next stop, unless all have been read.
    #[inline(always)]
    pub(super) fn next_stop(&self) -> Option<u64> {
        self.schedule.stops.get(self.taken).copied()
    }

    #[inline(always)]
    pub(super) fn add(&mut self, reading: &mut [[f64; W]]) {
        let schedule = self.schedule;
        let optimum = self.optima.map_or(0.0, |optima| optima[self.taken]);
        let (cost, sign) = (reading[0], self.settings.goal.sign());
        for l in 0..W {
            reading[0][l] = sign * (cost[l] - optimum);
        }
        self.taken += 1;
        if self.taken <= schedule.early {
            self.early.push(reading.to_vec());
        } else if self.taken == schedule.stops.len() {
            self.last = Some([cost, reading[0]]);
        } else if W > 1 || cost[0].is_finite() {
            // A batch cannot leave out one lane's missing reading; that run is made again alone.
            self.late.add(reading);
        }
    }

    pub(super) fn grade(&self, lane: usize) -> Grade {
        let (schedule, constraints) = (self.schedule, &self.settings.constraints);
        let mut grade = Grade {
            excess: vec![f64::NAN; CHECKPOINTS],
            swing: f64::NAN,
            last: self.last.map_or([f64::NAN; 2], |last| last.map(|row| row[lane])),
            violation: None,
            broken: false,
        };
        for (excess, stop) in grade.excess.iter_mut().zip(schedule.curve) {
            *excess = self.early.get(stop).map_or(f64::NAN, |reading| reading[0][lane]);
        }
        if self.last.is_none() || 2 * self.late.count() < schedule.late() {
            return grade;
        }
        grade.excess[LAST] = self.late.mean(0, lane);
        grade.swing = self.late.variance(0, lane).sqrt();
        for (output, constraint) in (1..).zip(constraints) {
            let violation = constraint.violation(self.late.mean(output, lane));
            grade.violation = Some(violation.max(grade.violation.unwrap_or(0.0)));
            grade.broken |= violation > self.slack(constraint, output, lane);
        }
        grade
    }

    /// How far outside an output may be. An optimum on a limit is approached from both sides, so
    /// an output that ripples across the limit, or is nearly on it, has not broken it.
    fn slack(&self, constraint: &Constraint, output: usize, lane: usize) -> f64 {
        let mean = self.late.mean(output, lane);
        let limit = constraint.min.filter(|min| mean < *min).or(constraint.max).unwrap_or(mean);
        let distances = self.early.iter().map(|reading| (reading[output][lane] - limit).abs());
        let size = if limit == 0.0 { 1.0 } else { limit.abs() };
        let scale = distances.fold(0.0, f64::max).min(size);
        (SLACK * scale).max(self.late.variance(output, lane).sqrt())
    }
}
