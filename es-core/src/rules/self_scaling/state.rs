//! All that changes in a run of the self-scaling rule, which is also all that is saved.

use super::axis::Axis;
use super::failures::Failures;
use super::grid::Grid;
use super::ground::Ground;
use super::learner::Learner;
use super::listening::Listening;
use super::survey::Survey;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

/// What is being measured.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Stage {
    /// A round of samples that looks for a signal.
    Listening,
    /// One input alone, to correct an absurd amplitude.
    Survey(Survey),
    /// The centre plus the dither, and then minus it.
    Pair,
    /// The centre twice, to learn the noise.
    Rest,
    /// A neighbour on the grid, and then the centre.
    Trial,
    /// The foothold, after a pair whose better cost was this, far from the last.
    Check(f64),
    /// The foothold, so many more times, to keep off an edge that has been closed in on.
    Stay(u32),
}

/// Each list has one entry an axis.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct State {
    pub(super) stage: Stage,
    /// The first of the stage's two costs, once it is measured.
    pub(super) first: Option<f64>,
    /// The last cost of the pair before.
    pub(super) last: Option<f64>,
    /// The number of the present dither in the probe's sequence.
    pub(super) pair: u64,
    /// The first amplitudes as a survey has corrected them, and whether one may still do so.
    pub(super) units: Vec<f64>,
    pub(super) may_survey: bool,
    /// The dither's centre. It may be a little beyond a bound, which lets an optimum there be
    /// reached exactly.
    pub(super) centre: Vec<f64>,
    /// The last centre at which both samples were ordinary.
    pub(super) foothold: Vec<f64>,
    /// The allowed point nearest to the centre or, beside an edge, to the foothold.
    pub(super) estimate: Vec<f64>,
    pub(super) learner: Learner,
    pub(super) listening: Listening,
    pub(super) ground: Ground,
    pub(super) failures: Failures,
    pub(super) grid: Grid,
}

impl State {
    pub(super) fn new(start: &[f64], axes: &[Axis]) -> Self {
        let centre: Vec<f64> = axes.iter().map(|axis| start[axis.index]).collect();
        Self {
            stage: Stage::Listening,
            first: None,
            last: None,
            pair: 0,
            units: axes.iter().map(|axis| axis.unit).collect(),
            may_survey: true,
            foothold: centre.clone(),
            estimate: centre.clone(),
            centre,
            learner: Learner::new(axes.len()),
            listening: Listening::new(axes.len()),
            ground: Ground::default(),
            failures: Failures::default(),
            grid: Grid::new(axes),
        }
    }

    /// Whether this could have come from a run with these axes.
    pub(super) fn fits(&self, axes: &[Axis]) -> bool {
        let n = axes.len();
        let whole = |point: &&Vec<f64>| point.len() == n && point.iter().all(|x| x.is_finite());

        [&self.centre, &self.foothold, &self.estimate, &self.units].iter().all(whole)
            && self.units.iter().all(|&unit| unit > 0.0)
            && !matches!(self.stage, Stage::Survey(survey) if !survey.fits(n))
            && axes.iter().zip(&self.estimate).all(|(axis, &x)| axis.nearest(x) == x)
            && self.first.is_none_or(|cost| cost > f64::NEG_INFINITY)
            && self.learner.fits(n)
            && self.listening.fits(n)
            && self.ground.is_sound()
            && self.failures.is_sound()
            && self.grid.fits(axes)
            && (self.stage != Stage::Trial || !self.grid.parked().is_empty())
    }
}
