//! The cost at the start of a run and at its end, and how well each is known.
//!
//! All are scores: costs without penalties, signed so that less is better.

use super::course::{Course, Opening};
use super::statistics::{drop_outliers, mean_and_error, mean_and_spread, range};
use std::ops::Range;

/// The rows of a run's last part, and of the part before.
pub(super) type Windows = [Range<usize>; 2];

/// The last two of `parts` equal parts of `steps`.
pub(super) fn windows(course: &Course, steps: u64, parts: u64) -> Windows {
    let [last, before] = [1, 2].map(|back| steps.saturating_sub(back * steps.div_ceil(parts)));
    [course.during(last..steps), course.during(before..last)]
}

/// The score over some rows, without wild readings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    pub(super) mean: f64,
    /// The mean's standard error.
    pub(super) error: f64,
    /// The standard deviation of single samples, from the noise and the dither together.
    pub(super) spread: f64,
    pub(super) samples: f64,
    /// The share of the samples that were wild, and whether any were.
    pub(super) dropped: f64,
    pub(super) wild: bool,
}

impl Level {
    fn over(course: &Course, rows: Range<usize>) -> Self {
        let mut picks: Vec<f64> = course.picks(0, rows.clone()).collect();
        let least = 0.05
            * range(course.first(0).chain([course.extremes.sustained]).filter(|y| y.is_finite()));
        drop_outliers(&mut picks, least);
        let dropped = 1.0 - picks.len() as f64 / rows.len() as f64;
        let (mut mean, spread) = mean_and_spread(&picks);
        let (mut samples, mut error) = (picks.len() as f64, spread / (picks.len() as f64).sqrt());
        // Means know more than picks, unless so many samples were dropped that all are tainted.
        let width = course.rows.first().map_or(1, |row| row.count);
        if width > 1 && 20 * (rows.len() - picks.len()) * (width as usize).min(20) <= 5 * rows.len()
        {
            let mut means: Vec<f64> = course.means(0, rows).collect();
            drop_outliers(&mut means, least / width as f64);
            ((mean, error), samples) =
                (mean_and_error(&means), (means.len() as u64 * width) as f64);
        }
        Self { mean, error, spread, samples, dropped, wild: dropped > 0.0 }
    }
}

#[derive(Debug)]
pub(super) struct Levels {
    pub(super) start: f64,
    pub(super) start_error: f64,
    /// Whether `start` was measured at the start itself, and not only about it.
    pub(super) start_measured: bool,
    pub(super) end: Level,
    /// Over the window before the last.
    pub(super) before: Level,
    /// Whether the start kept every constraint. If not, a worse cost may be a better answer.
    pub(super) start_within: bool,
    /// By how many standard errors the end is better than the opening that shows it best.
    pub(super) certainty: f64,
    /// About how much the first dither changed the cost, apart from any trend in time.
    pub(super) effect: f64,
}

impl Levels {
    /// `windows` must each have some rows.
    pub(super) fn new(course: &Course, windows: &Windows) -> Self {
        let [end, before] = windows.clone().map(|rows| Level::over(course, rows));
        let start = start_opening(course, end.spread).unwrap_or(course.openings[0]);
        let start_within = (0..course.constraints.len()).all(|k| {
            let (mean, _) = mean_and_spread(&Vec::from_iter(course.first(1 + k).take(2)));
            course.constraints[k].violation(mean) == 0.0
        });
        let error = |opening: &Opening| end.spread / (opening.count as f64).sqrt();
        let early =
            course.openings.iter().filter(|o| o.count == 2 || 5 * o.count <= course.samples);
        let gains = early.skip(1).map(|opening| {
            let gain = opening.score - end.mean;
            (if start_within { gain } else { gain.abs() }) / error(opening).hypot(end.error)
        });
        let first: Vec<f64> = course.first(0).collect();
        let bends = first.windows(3).map(|y| (y[0] / 4.0 - y[1] / 2.0 + y[2] / 4.0).abs());
        Self {
            start: start.score,
            start_error: error(&start),
            start_measured: course.at_start.count > 0 && course.at_start.score == start.score,
            certainty: gains.fold(0.0, f64::max),
            effect: bends.fold(0.0, f64::max),
            end,
            before,
            start_within,
        }
    }

    /// How much better the end is than the start.
    pub(super) fn gain(&self) -> f64 {
        let gain = self.start - self.end.mean;
        if self.start_within { gain } else { gain.abs().max(self.effect) }
    }

    /// How much better the last window is than the one before, and the standard error of that.
    pub(super) fn trend(&self) -> (f64, f64) {
        (self.before.mean - self.end.mean, self.before.error.hypot(self.end.error))
    }

    pub(super) fn is_improving(&self) -> bool {
        let (change, error) = self.trend();
        change > 3.0 * error
    }
}

/// The score near the start, if there are any samples.
pub(super) fn start_level(course: &Course, steps: u64) -> Option<f64> {
    let [last, _] = windows(course, steps, 5);
    let spread = if last.len() < 4 { 0.0 } else { Level::over(course, last).spread };
    Some(start_opening(course, spread)?.score)
}

/// The first samples that stand for the start. They are those taken before the estimate had gone
/// far, and then more, for as long as a scatter of `spread` could explain the change that they make.
fn start_opening(course: &Course, spread: f64) -> Option<Opening> {
    let (mut chosen, rest) = course.openings.split_first()?;
    for next in rest {
        let agrees = (next.score - chosen.score).abs() <= spread / (chosen.count as f64).sqrt();
        let near = next.reach <= 0.25 || agrees && next.reach <= 2.0;
        if next.count > 2 && !(near && 10 * next.count <= course.samples) {
            break;
        }
        chosen = next;
    }
    // Readings that straddle the start miss its cost by the curvature.
    let itself = course.at_start;
    let differs = (itself.score - chosen.score).abs() > 3.0 * spread / (itself.count as f64).sqrt();
    Some(if itself.count > 0 && (differs || itself.count >= chosen.count) {
        itself
    } else {
        *chosen
    })
}
