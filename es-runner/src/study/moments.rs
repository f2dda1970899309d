//! Running means and spreads, for one run or for the lanes of a batch.

use es_core::lanes::{Aligned, aligned};

/// The mean and variance of several quantities in each of W runs.
pub(super) struct Moments<const W: usize> {
    count: f64,
    /// For each quantity: its first value, and the sums of the differences from that value and
    /// of their squares. Differences keep a small spread from being lost beside a large mean.
    sums: Aligned<[[f64; W]; 3]>,
}

impl<const W: usize> Moments<W> {
    pub(super) fn new() -> Self {
        Self { count: 0.0, sums: aligned([]) }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, values: &[[f64; W]]) {
        if self.count == 0.0 {
            self.sums = aligned(values.iter().map(|x| [*x, [0.0; W], [0.0; W]]));
        }
        self.count += 1.0;
        for ([origin, sum, squares], x) in self.sums.iter_mut().zip(values) {
            // A copy cannot overlap the sums, which lets the loop vectorise.
            let x = *x;
            for l in 0..W {
                let difference = x[l] - origin[l];
                sum[l] += difference;
                squares[l] += difference * difference;
            }
        }
    }

    pub(super) fn count(&self) -> usize {
        self.count as usize
    }

    pub(super) fn mean(&self, quantity: usize, lane: usize) -> f64 {
        let [origin, sum, _] = &self.sums[quantity];
        origin[lane] + sum[lane] / self.count
    }

    pub(super) fn variance(&self, quantity: usize, lane: usize) -> f64 {
        let [_, sum, squares] = &self.sums[quantity];
        (squares[lane] - sum[lane] * sum[lane] / self.count).max(0.0) / self.count
    }

    /// The RMS distance from the mean, over all quantities together. NaN if there are no values.
    pub(super) fn distance(&self, lane: usize) -> f64 {
        let variances = (0..self.sums.len()).map(|quantity| self.variance(quantity, lane));
        variances.reduce(|a, b| a + b).map_or(f64::NAN, f64::sqrt)
    }
}
