//! The readings that the rule keeps, and the window of them that it models.

use super::constants::*;
use super::numbers::{least_by, quantile, rms};
use super::space::Space;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

/// The repeats from which the noise is judged.
const REPEATS: usize = 5;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Sample {
    pub(super) input: Vec<f64>,
    pub(super) values: Vec<f64>,
    /// The count of settled readings when it was taken.
    pub(super) time: f64,
    /// Whether the rule asked for it.
    pub(super) asked: bool,
    /// Whether a second look has shown that it is no wild reading.
    pub(super) trusted: bool,
}

impl Sample {
    /// Whether it is from before the run's first reading.
    pub(super) fn is_prior(&self) -> bool {
        self.time < 0.0
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Memory {
    /// The oldest is first.
    pub(super) samples: Vec<Sample>,
    /// By how much each output differed in the latest repeats of one input.
    pub(super) repeats: Vec<Vec<f64>>,
    /// Whether the readings have errors that repeats do not show.
    pub(super) predicted: bool,
}

/// The samples that a model is fitted to.
pub(super) struct Window<'a> {
    pub(super) space: &'a Space,
    /// The nearest to the centre is first.
    pub(super) samples: Vec<&'a Sample>,
    pub(super) centre: Vec<f64>,
    /// The samples' RMS distance from the centre.
    pub(super) extent: f64,
    pub(super) now: f64,
}

impl<'a> Window<'a> {
    pub(super) fn new(
        space: &'a Space,
        memory: &'a Memory,
        places: Vec<usize>,
        centre: &[f64],
        now: f64,
    ) -> Self {
        let samples: Vec<_> = places.iter().map(|&place| &memory.samples[place]).collect();
        let extent = rms(samples.iter().map(|sample| space.distance(centre, &sample.input)));
        let extent = if extent > 0.0 { extent } else { 1.0 };
        Self { space, samples, centre: centre.to_vec(), extent, now }
    }

    /// The distance from `x` to the nearest sample, and that sample's input.
    pub(super) fn nearest(&self, x: &[f64]) -> Option<(f64, &[f64])> {
        let each = self.samples.iter().map(|s| (self.space.distance(&s.input, x), &s.input[..]));
        least_by(each, |(distance, _)| *distance)
    }

    pub(super) fn duration(&self) -> f64 {
        self.samples.iter().map(|sample| self.now - sample.time).fold(1.0, f64::max)
    }
}

/// The samples that a window has at least: more than a quadratic has coefficients.
pub(super) fn least_window(inputs: usize) -> usize {
    let coefficients = (inputs + 1) * (inputs + 2) / 2;
    ((WINDOW * coefficients as f64) as usize + 12).min(MOST_SAMPLES - 40)
}

/// The samples that are kept at most.
pub(super) fn capacity(inputs: usize) -> usize {
    (50 + 25 * inputs).min(200).max(least_window(inputs) + 40)
}

impl Memory {
    /// Adds a sample. `twin` is the values of an earlier reading that it was meant to repeat.
    pub(super) fn add(&mut self, mut sample: Sample, twin: Option<&[f64]>) {
        let same = self.samples.iter().rposition(|old| old.input == sample.input);
        let old = same.map(|place| &self.samples[place]);
        // A difference from an earlier run may be a change in the plant, so it is not noise.
        let is_stale = old
            .is_some_and(|old| old.is_prior() && !sample.is_prior() && old.values != sample.values);
        if let Some(old) = old.map(|old| &old.values[..]).or(twin).filter(|_| !is_stale) {
            let differences = old.iter().zip(&sample.values).map(|(a, b)| (a - b).abs());
            self.repeats.push(differences.collect());
            self.repeats.drain(..self.repeats.len().saturating_sub(REPEATS));
        }
        // An exact copy would add nothing but rounding to the model.
        if let Some(place) = same.filter(|&place| self.samples[place].values == sample.values) {
            self.samples.remove(place);
            sample.trusted = true;
        }
        self.samples.push(sample);
    }

    /// Roughly the standard deviation of an output's noise, from the repeats alone.
    pub(super) fn noise(&self, output: usize) -> f64 {
        let share = if self.repeats.len() < 3 { 1.0 } else { 0.5 };
        quantile(self.repeats.iter().map(|differences| differences[output]), share)
    }

    /// Whether every output came back exactly in the latest repeats.
    pub(super) fn is_repeatable(&self) -> bool {
        self.repeats.iter().flatten().all(|difference| *difference == 0.0)
    }

    /// The samples' places, the most useful first: near `centre`. With `fading`, a radius and a
    /// lifetime, age counts too, and distances within that radius hardly differ.
    pub(super) fn ranked(
        &self,
        space: &Space,
        centre: &[f64],
        fading: Option<(f64, f64)>,
    ) -> Vec<usize> {
        let newest = self.samples.last().map_or(0.0, |sample| sample.time);
        let remoteness = |sample: &Sample| {
            let distance = space.distance(centre, &sample.input);
            fading.map_or(distance, |(radius, life)| {
                libm::log(distance + radius) + (newest - sample.time) / life
            })
        };
        let keys: Vec<f64> = self.samples.iter().map(remoteness).collect();
        let mut places: Vec<usize> = (0..keys.len()).rev().collect();
        places.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        places
    }

    /// Drops samples while there are too many. The nearest `used` are in the window.
    pub(super) fn trim(&mut self, space: &Space, centre: &[f64], radius: f64, used: usize) {
        let inputs = space.free.len();
        while self.samples.len() > capacity(inputs) {
            let ranked = self.ranked(space, centre, Some((radius, capacity(inputs) as f64 / 2.0)));
            let distance = |place: usize| space.distance(centre, &self.samples[place].input);
            // Samples that the window has left behind still show the wider picture in a report,
            // so those that crowd the centre go first.
            let crowding = ranked[used.clamp(1, ranked.len())..].iter().copied();
            let crowding = crowding.filter(|&place| distance(place) < 0.05);
            let place = least_by(crowding, |&place| self.samples[place].time);
            self.samples.remove(place.unwrap_or(ranked[ranked.len() - 1]));
        }
    }
}
