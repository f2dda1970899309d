//! The lie of the land about the answer, told from single samples: where each was measured, and
//! what it scored. Lengths are in first amplitudes.

use super::course::Course;
use super::motion::Motion;
use super::statistics::{correlation, mean_and_spread};
use std::ops::Range;

pub(super) struct Ground<'a> {
    pub(super) course: &'a Course,
    pub(super) motion: &'a Motion,
}

impl Ground<'_> {
    /// How far from the answer a row's sample was measured.
    pub(super) fn distance(&self, row: usize) -> f64 {
        let applied = self.motion.inputs.iter().zip(self.course.applied(row));
        applied
            .map(|(input, x)| ((x - input.mean) / input.watched.unit).powi(2))
            .sum::<f64>()
            .sqrt()
    }

    /// The score when the run was last `distance` from the answer: the median of three samples.
    pub(super) fn score_at(&self, distance: f64, before: usize) -> Option<f64> {
        let rows = (0..before).rev().filter(|&row| self.distance(row) >= distance);
        let mut scores = rows.map(|row| self.course.pick(0, row));
        let [a, b, c] = [scores.next()?, scores.next()?, scores.next()?];
        Some(a.min(b).max(a.max(b).min(c)))
    }

    /// Whether samples score worse the farther they are from the answer, beyond chance.
    pub(super) fn hollow(&self) -> bool {
        let rows = 0..self.course.rows.len();
        let distances: Vec<f64> = rows.clone().map(|row| self.distance(row)).collect();
        let scores: Vec<f64> = self.course.picks(0, rows).collect();
        correlation(&distances, &scores) > (4.0 / (scores.len() as f64).sqrt()).min(0.8)
    }

    /// What a move within the dither would gain, if the best samples of `rows` lie to one side of
    /// the estimate. At an optimum they lie all round it. Only the inputs that are `free` count.
    pub(super) fn lean(&self, rows: Range<usize>, free: impl Fn(usize) -> bool) -> f64 {
        let course = self.course;
        let mut ranked: Vec<(f64, usize)> = Vec::with_capacity(rows.len());
        ranked.extend(rows.map(|row| (course.score_within(row), row)));
        let best = ranked.len() / 4;
        if best < 4 {
            return 0.0;
        }
        ranked.select_nth_unstable_by(2 * best, |a, b| a.0.total_cmp(&b.0));
        let median = ranked[2 * best].0;
        ranked[..2 * best].select_nth_unstable_by(best, |a, b| a.0.total_cmp(&b.0));
        let advantage = ranked[..best].iter().map(|sample| median - sample.0).sum::<f64>();

        // Each input's mean offset among the best, in its own standard deviations, squared.
        let (mut offsets, mut square, mut inputs) = (Vec::with_capacity(ranked.len()), 0.0, 0.0f64);
        for k in (0..course.watched.len()).filter(|&k| free(course.watched[k].index)) {
            let offset = |row| course.applied(row)[k] - course.pick(course.input_channel(k), row);
            offsets.clear();
            offsets.extend(ranked.iter().map(|sample| offset(sample.1)));
            let (mean, spread) = mean_and_spread(&offsets);
            if spread > 0.0 {
                let side = offsets[..best].iter().sum::<f64>() / best as f64 - mean;
                (square, inputs) = (square + (side / spread).powi(2), inputs + 1.0);
            }
        }
        let chance = 0.75 * inputs / best as f64;
        if square <= chance * (1.0 + 8.0 / inputs.sqrt()) || !advantage.is_finite() {
            return 0.0;
        }
        // On a plain slope, the best quarter lies 1.27 standard deviations to one side.
        advantage / best as f64 * (square - chance).sqrt() / 1.27
    }
}
