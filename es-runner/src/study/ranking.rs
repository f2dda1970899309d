//! Ranking designs fairly: each at its own best setting, chosen on some trials and scored on
//! the others.

use super::course::{CHECKPOINTS, checkpoints};
use super::row::{Outcome, Row};
use super::statistics::Sorted;
use crate::run::Status;
use serde::Serialize;
use std::collections::BTreeMap;

/// The outcomes of a study's runs, by scenario, design and setting.
pub(crate) struct Results {
    grid: Vec<String>,
    cells: BTreeMap<[u32; 3], CellRuns>,
    /// The least last excess of each scenario whose optimum is unknown.
    best: BTreeMap<u32, f64>,
    runs: u64,
}

struct CellRuns {
    labels: Vec<String>,
    outcomes: Vec<Outcome>,
}

/// The designs on one scenario, the best first.
#[derive(Serialize)]
pub(crate) struct Ranking {
    pub(crate) scenario: String,
    /// What gaps are measured to: `optimum` or `best-seen`.
    pub(crate) gap_to: &'static str,
    /// Whether each design's setting was chosen on other trials than it was scored on.
    pub(crate) held_out: bool,
    /// A run succeeds if it leaves at most this share of its first gap.
    pub(crate) tolerance: f64,
    pub(crate) designs: Vec<Standing>,
}

/// One design at its best setting. A failed run's gap is infinite, which JSON shows as null.
#[derive(Serialize)]
pub(crate) struct Standing {
    /// One more than the number of designs that are clearly better.
    pub(crate) rank: usize,
    pub(crate) design: String,
    /// The designs whose intervals overlap this one's.
    pub(crate) tie: Vec<String>,
    /// Each grid field's chosen value.
    pub(crate) setting: BTreeMap<String, String>,
    /// The runs scored, and those of them that diverged or whose plant failed.
    pub(crate) runs: usize,
    pub(crate) failures: usize,
    pub(crate) median_gap: f64,
    /// The lower and upper quartile of the gap.
    pub(crate) spread: [f64; 2],
    /// The median's 95% confidence interval, given six trials or more.
    pub(crate) interval: Option<[f64; 2]>,
    /// The share of runs that succeed.
    pub(crate) success: f64,
    /// The median number of samples after which a run stays within the tolerance.
    pub(crate) samples_to_tolerance: f64,
    /// The median RMS wander of the estimate over the last fifth.
    pub(crate) ripple: f64,
    /// Every setting tried, with its median gap over all trials.
    pub(crate) settings: Vec<Score>,
    #[serde(skip)]
    pub(crate) curve: Vec<Point>,
}

#[derive(Serialize)]
pub(crate) struct Score {
    pub(crate) setting: BTreeMap<String, String>,
    pub(crate) median_gap: f64,
    pub(crate) failures: usize,
}

/// The scored runs after a number of samples.
pub(crate) struct Point {
    pub(crate) samples: u64,
    /// The gap's lower quartile, median and upper quartile.
    pub(crate) gap: [f64; 3],
    /// The share of runs that are within the tolerance from here on.
    pub(crate) solved: f64,
}

impl Results {
    pub(crate) fn new(grid: Vec<String>) -> Self {
        Self { grid, cells: BTreeMap::new(), best: BTreeMap::new(), runs: 0 }
    }

    pub(crate) fn add(&mut self, Row { labels, outcome, .. }: Row) {
        if !outcome.optimum_known {
            let best = self.best.entry(outcome.cell[0]).or_insert(f64::INFINITY);
            *best = best.min(outcome.last());
        }
        let cell = self
            .cells
            .entry(outcome.cell)
            .or_insert_with(|| CellRuns { labels, outcomes: Vec::with_capacity(1) });
        cell.outcomes.push(outcome);
        self.runs += 1;
    }

    pub(crate) fn runs(&self) -> u64 {
        self.runs
    }

    /// The fields that the grid varies.
    pub(crate) fn grid(&self) -> &[String] {
        &self.grid
    }

    pub(super) fn needs_best(&self) -> bool {
        !self.best.is_empty()
    }

    /// The excess from which `outcome`'s gaps are measured.
    pub(super) fn best(&self, outcome: &Outcome) -> f64 {
        self.best.get(&outcome.cell[0]).copied().filter(|_| !outcome.optimum_known).unwrap_or(0.0)
    }

    /// One ranking a scenario.
    pub(crate) fn rank(&self) -> Vec<Ranking> {
        let cells: Vec<_> = self.cells.iter().collect();
        let rank = |scenario: &[(&[u32; 3], &CellRuns)]| {
            let (position, first) = scenario[0];
            let designs = || scenario.chunk_by(|a, b| a.0[1] == b.0[1]);
            let held_out = designs().any(|cells| cells.len() > 1)
                && first.outcomes.iter().any(|run| run.trial > 0);
            let standing = |cells: &[(_, &CellRuns)]| {
                self.standing(&cells.iter().map(|cell| cell.1).collect::<Vec<_>>(), held_out)
            };
            Ranking {
                scenario: first.labels[0].clone(),
                gap_to: if self.best.contains_key(&position[0]) { "best-seen" } else { "optimum" },
                held_out,
                tolerance: first.outcomes[0].tolerance,
                designs: in_order(designs().map(standing).collect()),
            }
        };
        cells.chunk_by(|a, b| a.0[0] == b.0[0]).map(rank).collect()
    }

    /// The gap at checkpoint `k`: infinite once the run has failed.
    fn gap(&self, run: &Outcome, k: usize) -> f64 {
        let gap = run.excess[k] - self.best(run);
        if gap.is_finite() { gap.max(0.0) } else { f64::INFINITY }
    }

    fn gaps(&self, runs: &[&Outcome], k: usize) -> Sorted {
        runs.iter().map(|run| self.gap(run, k)).collect()
    }

    /// The samples after which `run` stays within the tolerance, interpolated between checkpoints.
    fn samples_to_tolerance(&self, run: &Outcome) -> f64 {
        let (target, steps) = (run.tolerance * self.gap(run, 0), checkpoints(run.steps));
        match (0..CHECKPOINTS).rfind(|k| self.gap(run, *k) > target || target.is_infinite()) {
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

    /// One design's standing, from its cells.
    fn standing(&self, cells: &[&CellRuns], held_out: bool) -> Standing {
        let merit = |cell: &CellRuns| {
            let runs = cell.half(held_out.then_some(0));
            // Medians tie at zero or infinity; then the rest of the spread decides.
            let [low, median, high] = self.gaps(&runs, LAST).quartiles();
            [median, high, failures(&runs) as f64, low]
        };
        let merits = cells.iter().map(|cell| (merit(cell), *cell));
        let chosen = merits
            .reduce(|best, next| if next.0 < best.0 { next } else { best })
            .map_or(cells[0], |best| best.1);
        let mut runs = chosen.half(held_out.then_some(1));
        runs.sort_by_key(|run| run.trial);
        // Runs of one trial are not independent, so each trial counts once.
        let trials: Sorted = runs
            .chunk_by(|a, b| a.trial == b.trial)
            .map(|runs| self.gaps(runs, LAST).median())
            .collect();
        let samples: Vec<_> = runs.iter().map(|run| self.samples_to_tolerance(run)).collect();
        let solved = |by: u64| {
            samples.iter().filter(|needed| **needed <= by as f64).count() as f64 / runs.len() as f64
        };
        let point = |(k, samples)| Point {
            samples,
            gap: self.gaps(&runs, k).quartiles(),
            solved: solved(samples),
        };
        let steps = chosen.outcomes[0].steps;
        let mut curve: Vec<_> = checkpoints(steps).into_iter().enumerate().map(point).collect();
        curve.dedup_by_key(|point| point.samples);
        let [low, _, high] = self.gaps(&runs, LAST).quartiles();
        Standing {
            rank: 0,
            design: chosen.labels[1].clone(),
            tie: Vec::new(),
            setting: self.setting(chosen),
            runs: runs.len(),
            failures: failures(&runs),
            median_gap: trials.median(),
            spread: [low, high],
            interval: trials.median_interval(),
            success: solved(steps),
            samples_to_tolerance: samples.iter().copied().collect::<Sorted>().median(),
            ripple: runs
                .iter()
                .filter(|run| run.status == Status::Finished)
                .map(|run| run.ripple)
                .collect::<Sorted>()
                .median(),
            settings: cells.iter().map(|cell| self.score(cell)).collect(),
            curve,
        }
    }

    fn setting(&self, cell: &CellRuns) -> BTreeMap<String, String> {
        self.grid.iter().cloned().zip(cell.labels[2..].iter().cloned()).collect()
    }

    fn score(&self, cell: &CellRuns) -> Score {
        let runs = cell.half(None);
        Score {
            setting: self.setting(cell),
            median_gap: self.gaps(&runs, LAST).median(),
            failures: failures(&runs),
        }
    }
}

const LAST: usize = CHECKPOINTS - 1;

impl CellRuns {
    /// The runs of the even or the odd trials, or all.
    fn half(&self, parity: Option<u64>) -> Vec<&Outcome> {
        self.outcomes
            .iter()
            .filter(|run| parity.is_none_or(|parity| run.trial % 2 == parity))
            .collect()
    }
}

fn failures(runs: &[&Outcome]) -> usize {
    runs.iter().filter(|run| run.status != Status::Finished).count()
}

/// Sorts by the median gap, and fills in ranks and ties.
fn in_order(mut designs: Vec<Standing>) -> Vec<Standing> {
    designs.sort_by(|a, b| a.median_gap.total_cmp(&b.median_gap));
    let beats =
        |a: &Standing, b: &Standing| a.interval.zip(b.interval).is_some_and(|(a, b)| a[1] < b[0]);
    for i in 0..designs.len() {
        let this = &designs[i];
        let tied = designs.iter().filter(|other| {
            other.design != this.design && !beats(this, other) && !beats(other, this)
        });
        let tie = tied.map(|other| other.design.clone()).collect();
        (designs[i].rank, designs[i].tie) =
            (1 + designs.iter().filter(|other| beats(other, this)).count(), tie);
    }
    designs
}
