//! A run's settled samples, thinned so that they fit in bounded memory.
//!
//! Each row stands for some successive samples, at first one. It keeps their means, which hold
//! little noise, and one of them picked at random, which shows their scatter.

use super::extremes::Extremes;
use super::statistics::scramble;
use crate::{Constraint, Settings};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// When there are this many rows, they are merged in pairs.
const ROWS: usize = 512;
/// The most inputs whose motion is followed. A search that others keep going shows in the cost.
const WATCHED: usize = 256;
/// The first samples that are kept one by one.
const FIRST: usize = 16;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Row {
    /// Of its last sample.
    pub(super) step: u64,
    pub(super) count: u64,
    /// The largest dither on any input, in first amplitudes.
    pub(super) dither: f64,
}

/// The mean of a run's first samples.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Opening {
    pub(super) count: u64,
    pub(super) score: f64,
    /// How far the estimate had been from the start by then, in first amplitudes.
    pub(super) reach: f64,
}

impl Opening {
    fn add(&mut self, score: f64) {
        self.count += 1;
        self.score += (score - self.score) / self.count as f64;
    }
}

/// An input that is free to move.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Watched {
    pub(super) index: usize,
    pub(super) start: f64,
    /// Its first amplitude.
    pub(super) unit: f64,
}

/// The channels are the score, which is the cost signed so that less is better, then each
/// constrained output, each watched input's estimate, and each one's applied value.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Course {
    pub(super) sign: f64,
    pub(super) constraints: Vec<Constraint>,
    pub(super) watched: Vec<Watched>,
    pub(super) samples: u64,
    pub(super) rows: Vec<Row>,
    /// The first samples' scores and constrained outputs, one sample after another.
    first: Vec<f64>,
    /// After 1, 2, 4, 8 and so on samples.
    pub(super) openings: Vec<Opening>,
    opening: Opening,
    /// The mean of those first samples that were measured at the start itself.
    pub(super) at_start: Opening,
    pub(super) extremes: Extremes,
    /// The samples in a full row.
    width: u64,
    means: Vec<f64>,
    picks: Vec<f64>,
    channels: usize,
}

/// The first amplitudes, which are 0 for inputs that their bounds pin.
pub(super) fn units(settings: &Settings) -> Vec<f64> {
    let n = settings.start.len();
    settings.amplitude.as_ref().map_or(vec![1.0; n], |amplitude| amplitude.to_vec(n))
}

impl Course {
    pub(super) fn new(settings: &Settings, start: &[f64], units: &[f64]) -> Self {
        let free = || (0..start.len()).filter(|&i| units[i] > 0.0);
        let watched = free().step_by(free().count().div_ceil(WATCHED).max(1));
        let watched: Vec<_> = watched
            .map(|index| Watched { index, start: start[index], unit: units[index] })
            .collect();
        let channels = 1 + settings.constraints.len() + 2 * watched.len();
        Self {
            sign: settings.goal.sign(),
            constraints: settings.constraints.clone(),
            watched,
            samples: 0,
            rows: Vec::with_capacity(ROWS / 3),
            first: Vec::with_capacity(FIRST),
            openings: Vec::with_capacity(8),
            opening: Opening::default(),
            at_start: Opening::default(),
            extremes: Extremes::NONE,
            width: 1,
            means: Vec::with_capacity(ROWS / 3 * channels),
            picks: Vec::with_capacity(ROWS / 3 * channels),
            channels,
        }
    }

    /// Takes a sample. `values` are the cost and then the constrained outputs, all finite.
    #[inline]
    pub(super) fn push(
        &mut self,
        step: u64,
        values: &[f64],
        [estimate, input]: [&[f64]; 2],
        dither: f64,
    ) {
        let score = self.sign * values[0];
        self.note(score, &values[1..], [estimate, input]);
        if self.rows.last().is_none_or(|row| row.count == self.width) {
            if self.rows.len() == ROWS {
                self.merge();
            }
            let at = self.means.len();
            self.means.push(score);
            self.means.extend(values[1..].iter().copied());
            for x in [estimate, input] {
                self.means.extend(self.watched.iter().map(|input| x[input.index]));
            }
            self.picks.extend_from_slice(&self.means[at..]);
            return self.rows.push(Row { step, count: 1, dither });
        }
        let (last, at) = (self.rows.len() - 1, self.means.len() - self.channels);
        let count = self.rows[last].count + 1;
        self.rows[last] = Row { step, count, dither };
        let (weight, picked) = (1.0 / count as f64, (scramble(step) * count) >> 32 == 0);
        let inputs = self.watched.iter().map(|input| &estimate[input.index]);
        if picked {
            let applied = at + self.channels - self.watched.len();
            for (pick, watched) in self.picks[applied..].iter_mut().zip(&self.watched) {
                *pick = input[watched.index];
            }
        }
        for (k, value) in [&score].into_iter().chain(&values[1..]).chain(inputs).enumerate() {
            self.means[at + k] += weight * (value - self.means[at + k]);
            if picked {
                self.picks[at + k] = *value;
            }
        }
    }

    /// Keeps what rows would blur.
    #[inline]
    fn note(&mut self, score: f64, constrained: &[f64], [estimate, input]: [&[f64]; 2]) {
        if self.samples < FIRST as u64 {
            self.first.push(score);
            self.first.extend_from_slice(constrained);
            if self.watched.iter().all(|watched| input[watched.index] == watched.start) {
                self.at_start.add(score);
            }
        }
        self.extremes.push(score, self.is_within(constrained.iter().copied()));
        self.samples += 1;
        // An opening is of no use once the estimate is far from the start.
        let opening = &mut self.opening;
        if opening.reach < 8.0 {
            opening.add(score);
            for input in &self.watched {
                let distance = (estimate[input.index] - input.start).abs() / input.unit;
                opening.reach = opening.reach.max(distance);
            }
            if opening.count.is_power_of_two() {
                self.openings.push(*opening);
            }
        }
    }

    #[cold]
    fn merge(&mut self) {
        let channels = self.channels;
        for row in 0..ROWS / 2 {
            let later = self.rows[2 * row + 1];
            self.rows[row] = Row { count: 2 * self.width, ..later };
            let picked = 2 * row + scramble(later.step) as usize % 2;
            for k in 0..channels {
                let mean = |row: usize| self.means[row * channels + k];
                self.means[row * channels + k] = mean(2 * row) / 2.0 + mean(2 * row + 1) / 2.0;
                self.picks[row * channels + k] = self.picks[picked * channels + k];
            }
        }
        self.rows.truncate(ROWS / 2);
        self.means.truncate(ROWS / 2 * channels);
        self.picks.truncate(ROWS / 2 * channels);
        self.width *= 2;
    }

    /// Whether these values of the constrained outputs are within their limits.
    pub(super) fn is_within(&self, values: impl Iterator<Item = f64>) -> bool {
        self.constraints.iter().zip(values).all(|(limit, value)| limit.violation(value) == 0.0)
    }

    /// The channel of the `k`th watched input.
    pub(super) fn input_channel(&self, k: usize) -> usize {
        1 + self.constraints.len() + k
    }

    /// The rows that end in these steps.
    pub(super) fn during(&self, steps: Range<u64>) -> Range<usize> {
        let row = |step| self.rows.partition_point(|row| row.step < step);
        row(steps.start)..row(steps.end)
    }

    pub(super) fn means(&self, channel: usize, rows: Range<usize>) -> impl Iterator<Item = f64> {
        rows.map(move |row| self.means[row * self.channels + channel])
    }

    pub(super) fn picks(&self, channel: usize, rows: Range<usize>) -> impl Iterator<Item = f64> {
        rows.map(move |row| self.picks[row * self.channels + channel])
    }

    pub(super) fn pick(&self, channel: usize, row: usize) -> f64 {
        self.picks[row * self.channels + channel]
    }

    /// The watched inputs at which a row's pick was measured.
    pub(super) fn applied(&self, row: usize) -> &[f64] {
        let end = (row + 1) * self.channels;
        &self.picks[end - self.watched.len()..end]
    }

    /// A row's picked score, or infinity if that sample broke a constraint.
    pub(super) fn score_within(&self, row: usize) -> f64 {
        let values = &self.picks[row * self.channels..];
        if self.is_within(values[1..].iter().copied()) { values[0] } else { f64::INFINITY }
    }

    pub(super) fn mean(&self, channel: usize, rows: Range<usize>) -> f64 {
        let origin = self.means[rows.start * self.channels + channel];
        let weight = 1.0 / rows.len() as f64;
        origin + self.means(channel, rows).map(|value| weight * (value - origin)).sum::<f64>()
    }

    /// The means over `rows`, cut into at most `count` nearly equal blocks.
    pub(super) fn blocks(
        &self,
        channel: usize,
        rows: Range<usize>,
        count: usize,
    ) -> impl Iterator<Item = f64> {
        let count = count.min(rows.len());
        let edge = move |k: usize| rows.start + k * (rows.end - rows.start) / count;
        (0..count).map(move |k| self.mean(channel, edge(k)..edge(k + 1)))
    }

    /// The first samples' scores, or their values of a constrained output.
    pub(super) fn first(&self, channel: usize) -> impl Iterator<Item = f64> {
        self.first.iter().copied().skip(channel).step_by(1 + self.constraints.len())
    }
}
