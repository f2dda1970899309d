//! One value's readings over a round of the step test, in bounded memory.

use crate::math::sqrt;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The most bins in a span. A span is 5·2ᵏ steps, so every bin has the same width.
pub(super) const BINS: usize = 40;

/// The median of the absolute value of a standard Gaussian.
const MEDIAN_DEVIATION: f64 = 0.6745;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Record {
    /// The sum and the number of the readings in each bin: the first span's, then the second's.
    bins: Vec<(f64, f64)>,
    /// The span and the value of the reading before.
    last: Option<(u64, f64)>,
    /// The least change between two readings, and whether any two were equal.
    least_change: Option<f64>,
    repeated: bool,
}

/// A finished round.
pub(super) struct Round {
    spans: [[f64; BINS]; 2],
    pub(super) bins: usize,
    /// The steps in a bin.
    pub(super) width: f64,
    /// The sensor's resolution, or 0 if the readings show none.
    pub(super) quantum: f64,
}

impl Record {
    pub(super) fn new() -> Self {
        Self { bins: vec![(0.0, 0.0); 2 * BINS], last: None, least_change: None, repeated: false }
    }

    pub(super) fn clear(&mut self) {
        self.bins.fill((0.0, 0.0));
        (self.last, self.least_change, self.repeated) = (None, None, false);
    }

    pub(super) fn is_sound(&self) -> bool {
        self.bins.len() == 2 * BINS
    }

    /// Takes the reading at `step` of a round of two spans of `span` steps.
    pub(super) fn add(&mut self, step: u64, span: u64, value: f64) {
        if !value.is_finite() {
            return;
        }
        let side = step / span;
        let bin = &mut self.bins[(step / span.div_ceil(BINS as u64)) as usize];
        *bin = (bin.0 + value, bin.1 + 1.0);
        let last = self.last.replace((side, value)).filter(|last| last.0 == side);
        match last.map(|last| (value - last.1).abs()) {
            Some(0.0) => self.repeated = true,
            Some(change) => {
                self.least_change = Some(self.least_change.map_or(change, |c| c.min(change)));
            }
            None => {}
        }
    }

    /// Whether nothing was read after the first third of a span.
    pub(super) fn failed(&self, span: u64, side: usize) -> bool {
        let count = span.min(BINS as u64) as usize;
        self.bins[side * count..][count / 3..count].iter().all(|bin| bin.1 == 0.0)
    }

    /// The bins' means, with gaps bridged by straight lines, unless too many are empty.
    pub(super) fn round(&self, span: u64) -> Option<Round> {
        let count = span.min(BINS as u64) as usize;
        let bins = &self.bins[..2 * count];
        let mean = |i: usize| Some((i, bins[i].0 / bins[i].1)).filter(|bin| bin.1.is_finite());
        let measured = |side: usize| (0..count).filter_map(|i| mean(side * count + i)).count();
        if 5 * measured(0).min(measured(1)) < 3 * count {
            return None;
        }
        let mut spans = [[0.0; BINS]; 2];
        for i in 0..2 * count {
            let (before, after) = ((0..=i).rev().find_map(mean), (i..2 * count).find_map(mean));
            let ((j, from), (k, to)) = (before.or(after)?, after.or(before)?);
            let share = if j == k { 0.0 } else { (i - j) as f64 / (k - j) as f64 };
            spans[i / count][i % count] = from + share * (to - from);
        }
        let quantum = self.least_change.filter(|_| self.repeated).unwrap_or(0.0);
        Some(Round { spans, bins: count, width: (span / count as u64) as f64, quantum })
    }
}

impl Round {
    pub(super) fn span(&self, side: usize) -> &[f64] {
        &self.spans[side][..self.bins]
    }

    /// The same, less a `curve` of the bin's place in the round.
    pub(super) fn less(&self, curve: impl Fn(usize) -> f64) -> Self {
        let span = |side: usize| {
            core::array::from_fn(|i| self.spans[side][i] - curve(side * self.bins + i))
        };
        Self { spans: [span(0), span(1)], ..*self }
    }

    /// Half the spans' difference, which is the response to the push, and their mean, which is
    /// what the plant did regardless of it.
    pub(super) fn odd_and_even(&self) -> [[f64; BINS]; 2] {
        let [a, b] = &self.spans;
        [-1.0, 1.0].map(|sign| core::array::from_fn(|i| a[i] / 2.0 + sign * b[i] / 2.0))
    }

    /// The greatest change from one bin to the next in the second span, beyond that just before.
    pub(super) fn leap(&self) -> f64 {
        let at = |i: usize| self.spans[i / self.bins][i % self.bins];
        // A bin may straddle the leap, so each change is taken over two.
        let bend = |i: usize| ((at(i + 1) - at(i - 1)) - (at(i - 1) - at(i - 3))).abs();
        (self.bins..self.bins * 3 / 2 + 1).map(bend).fold(0.0, f64::max)
    }

    /// The standard deviation of one bin's noise. Differences remove the smooth response, and
    /// the median then exposes the few that straddle a jump.
    pub(super) fn noise(&self) -> f64 {
        let (weights, gain): (&[f64], f64) =
            if self.bins < 10 { (&[1.0, -2.0, 1.0], 6.0) } else { (&[1.0, -3.0, 3.0, -1.0], 20.0) };
        let (mut sizes, mut count) = ([0.0; 2 * BINS], 0);
        for window in (0..2).flat_map(|side| self.span(side).windows(weights.len())) {
            let sum: f64 = window.iter().zip(weights).map(|(y, w)| w * (y - window[0])).sum();
            (sizes[count], count) = (sum.abs(), count + 1);
        }
        let sizes = &mut sizes[..count];
        sizes.sort_unstable_by(f64::total_cmp);
        let most = 4.0 * sizes[count / 2] / MEDIAN_DEVIATION;
        let usual = &sizes[..sizes.partition_point(|&size| size <= most).max(1)];
        let noise =
            sqrt(usual.iter().map(|size| size * size).sum::<f64>() / (gain * usual.len() as f64));
        if self.bins >= 10 {
            return noise;
        }
        // In so few points a curved response looks like noise. But the spans' mean lacks it.
        let even = self.odd_and_even()[1];
        let bends = even[..self.bins].windows(3).map(|y| (y[0] - y[1]) - (y[1] - y[2]));
        let square = bends.map(|bend| bend * bend).sum::<f64>() / (self.bins - 2) as f64;
        noise.min(2.0 * sqrt(square / 3.0))
    }
}
