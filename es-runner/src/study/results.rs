//! The outcomes of a study's runs, and the measures of one run.

use super::row::{Best, Outcome, Row};
use super::schedule::{CHECKPOINTS, LAST};
use std::collections::BTreeMap;

pub(super) struct Results {
    /// The fields that the grids vary.
    pub(super) grid: Vec<String>,
    /// By scenario, contender and setting.
    pub(super) cells: BTreeMap<[u32; 3], CellRuns>,
    /// For each scenario whose optimum is unknown.
    best: BTreeMap<u32, Best>,
    pub(super) runs: u64,
}

pub(super) struct CellRuns {
    pub(super) labels: Vec<String>,
    pub(super) outcomes: Vec<Outcome>,
}

impl Results {
    pub(super) fn new(grid: Vec<String>) -> Self {
        Self { grid, cells: BTreeMap::new(), best: BTreeMap::new(), runs: 0 }
    }

    pub(super) fn add(&mut self, Row { labels, outcome, .. }: Row) {
        if !outcome.optimum_known {
            let (best, own) = (self.best.entry(outcome.cell[0]), outcome.ends());
            let best = best.or_insert(own);
            *best = Best { late: best.late.min(own.late), last: best.last.min(own.last) };
        }
        let fresh = || CellRuns { labels, outcomes: Vec::with_capacity(1) };
        self.cells.entry(outcome.cell).or_insert_with(fresh).outcomes.push(outcome);
        self.runs += 1;
    }

    /// Whether any gap has to wait for the best value seen.
    pub(super) fn needs_best(&self) -> bool {
        !self.best.is_empty()
    }

    /// The excesses from which the gaps of `run` are measured.
    pub(super) fn best(&self, run: &Outcome) -> Best {
        let seen = self.best.get(&run.cell[0]).copied();
        seen.filter(|_| !run.optimum_known).unwrap_or(Best::OPTIMUM)
    }

    /// The gap at checkpoint `k`. It is infinite once the run has failed, and at the end if the
    /// run broke a constraint.
    pub(super) fn gap(&self, run: &Outcome, k: usize) -> f64 {
        let gap = if k == LAST { run.ends().late } else { run.excess[k] } - self.best(run).late;
        if gap.is_finite() { gap.max(0.0) } else { f64::INFINITY }
    }

    /// The samples after which `run` stays within the tolerance, interpolated between checkpoints.
    pub(super) fn samples_to_tolerance(&self, run: &Outcome) -> f64 {
        // A start outside the constraints, or where nothing can be measured, has no true gap.
        // The first that the run does have stands in for it.
        let mut gaps = (0..CHECKPOINTS).map(|k| self.gap(run, k));
        let first = gaps.find(|gap| gap.is_finite() && *gap > 0.0).unwrap_or(0.0);
        let (target, steps) = (run.tolerance * first, run.checkpoints());
        match (0..CHECKPOINTS).rfind(|k| self.gap(run, *k) > target) {
            None => 0.0,
            Some(LAST) => f64::INFINITY,
            Some(k) => {
                let (before, after) = (self.gap(run, k), self.gap(run, k + 1));
                let share = Some((before / target).ln() / (before / after).ln())
                    .filter(|share| *share > 0.0);
                (steps[k] as f64 + share.unwrap_or(1.0) * (steps[k + 1] - steps[k]) as f64).ceil()
            }
        }
    }
}

impl CellRuns {
    /// The runs of the even or the odd trials, or all.
    pub(super) fn half(&self, parity: Option<u64>) -> Vec<&Outcome> {
        let wanted = |run: &&Outcome| parity.is_none_or(|parity| run.trial % 2 == parity);
        self.outcomes.iter().filter(wanted).collect()
    }
}
