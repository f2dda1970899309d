//! What a study found.

use crate::Status;
use serde::Serialize;
use std::collections::BTreeMap;

/// A study's result. It prints as the tables of `es compare`, and serialises as its JSON.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Standings {
    /// The study's title.
    #[serde(skip)]
    pub title: String,
    /// Finished, or interrupted. A failed run is a result, and does not change this.
    pub status: Status,
    /// The runs made, with those that a resume found.
    pub runs: u64,
    /// The wall time.
    pub seconds: f64,
    /// What may make the ranking misleading.
    pub warnings: Vec<String>,
    /// One for each scenario. Empty for a part of a study, which would compare unlike runs.
    pub ranking: Vec<Ranking>,
}

/// The contenders on one scenario.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ranking {
    /// The scenario's name.
    pub scenario: String,
    /// What gaps are measured to: `optimum` or `best-seen`.
    pub gap_to: &'static str,
    /// Whether each contender's setting was chosen on other trials than it was scored on.
    pub held_out: bool,
    /// A run succeeds if it leaves at most this share of its first gap.
    pub tolerance: f64,
    /// The contenders, the best first.
    pub designs: Vec<Standing>,
}

/// One contender at its best setting.
///
/// A run's gap is how far its estimate's cost is from the optimum, over the last fifth. It is
/// infinite, which JSON shows as null, if the run failed or broke a constraint.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Standing {
    /// From 1. Contenders that cannot be told apart share a rank.
    pub rank: usize,
    /// The name of the design or the contender.
    pub design: String,
    /// The others of the same rank.
    pub tie: Vec<String>,
    /// Each grid field's chosen value.
    pub setting: BTreeMap<String, String>,
    /// The fields whose chosen value is the grid's least or greatest, so that a better one may
    /// lie beyond it.
    pub at_edge: Vec<String>,
    /// The runs scored.
    pub runs: usize,
    /// Those that diverged or tripped, or whose plant failed.
    pub failures: usize,
    /// Those that ended outside a constraint.
    pub violations: usize,
    /// The most by which any ended outside a constraint, if there are constraints.
    pub worst_violation: Option<f64>,
    /// The median gap.
    pub median_gap: f64,
    /// The lower and upper quartile of the gap.
    pub spread: [f64; 2],
    /// The median's 95% confidence interval, given six trials or more.
    pub interval: Option<[f64; 2]>,
    /// The share of runs that succeed.
    pub success: f64,
    /// The median number of samples after which a run stays within the tolerance.
    pub samples_to_tolerance: f64,
    /// The median RMS wander of the estimate over the last fifth.
    pub ripple: f64,
    /// Every setting tried.
    pub settings: Vec<Score>,
    /// How the scored runs converged.
    #[serde(skip)]
    pub curve: Vec<Point>,
    /// Which scenario, contender and setting.
    #[serde(skip)]
    pub(super) cell: [u32; 3],
}

/// One setting's result over all trials.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// Each grid field's value.
    pub setting: BTreeMap<String, String>,
    /// The median gap.
    pub median_gap: f64,
    /// The runs that diverged or tripped, or whose plant failed.
    pub failures: usize,
    /// The runs that ended outside a constraint.
    pub violations: usize,
}

/// The scored runs after a number of samples.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// The number of samples.
    pub samples: u64,
    /// The gap's lower quartile, median and upper quartile.
    pub gap: [f64; 3],
    /// The share of runs that are within the tolerance from here on.
    pub solved: f64,
}
