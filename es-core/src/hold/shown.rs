//! The step response as people expect to see it: from 0 to 1, after a single step.

use super::constants::{CLEAR, TOLERANCE};
use super::curve::Tail;
use super::record::{BINS, Round};
use super::response::Response;
use crate::math::{clamp, sqrt};

pub(super) struct Shown {
    /// The share of the steady change that has arrived in each bin of the second span.
    shares: [f64; BINS],
    bins: usize,
    width: f64,
    /// The standard deviation of one share.
    noise: f64,
}

impl Shown {
    /// `None` if the two inputs have the same steady value.
    pub(super) fn of(round: &Round, response: &Response) -> Option<Self> {
        // What is left of the first span's response goes on decaying under the second's.
        let (bins, width) = (round.bins, round.width);
        let from = bins - (bins - (response.onset as f64 / width) as usize).div_ceil(2);
        let first = Tail::with_lag(&round.span(0)[from..], response.lag / width);
        let change = response.steady(round, 1) - first.level;
        let mut shares = [0.0; BINS];
        for (i, (share, y)) in shares.iter_mut().zip(round.span(1)).enumerate() {
            *share = (y - first.at(bins - from + i)) / change;
        }
        let noise = (response.noise / sqrt(width) + response.wander) / change.abs();
        shares.iter().all(|share| share.is_finite()).then_some(Self { shares, bins, width, noise })
    }

    /// The steps from the change of input to the middle of bin `i`.
    fn time(&self, i: usize) -> f64 {
        i as f64 * self.width + (self.width + 1.0) / 2.0
    }

    pub(super) fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        (0..self.bins).map(|i| (self.time(i), self.shares[i]))
    }

    /// The steps before the response begins.
    pub(super) fn delay(&self, response: &Response) -> f64 {
        let (shares, onset) = (&self.shares[..self.bins], response.onset as f64);
        let most = shares.iter().fold(1.0, |most: f64, share| most.max(share.abs()));
        let least = (0.5 * TOLERANCE * most).max(CLEAR * self.noise);
        // One bin may stand out by chance.
        let shows = |pair: &[f64]| pair.iter().all(|share| share.abs() > least);
        let Some(left) = shares.windows(2).position(shows) else { return onset };
        let ahead = (left + self.bins.div_ceil(20)).min(self.bins - 1);
        let slope = (shares[ahead] - shares[left]) / (self.time(ahead) - self.time(left));
        let leap = shares[left] - left.checked_sub(1).map_or(0.0, |before| shares[before]);
        let latest = (left + 1) as f64 * self.width - 1.0;
        let jumps = leap.abs() > 2.5 * slope.abs() * self.width + CLEAR * self.noise;
        let began = if jumps
            || response.lag == 0.0 && left as f64 * self.width + self.width >= onset
        {
            // A bin that straddles a jump shows how much of it came first.
            (left as f64 + 1.0 - clamp(shares[left] / shares[left + 1], 0.0, 1.0)) * self.width
        } else if response.lag == 0.0 || (shares[ahead] - shares[left]).abs() > 8.0 * self.noise {
            self.time(left) - (shares[left] / slope).abs()
        } else {
            // The noise hides how a tail begins, so it is followed back from further on.
            let first = (onset / self.width) as usize;
            let tail = Tail::with_lag(&shares[first..], response.lag / self.width);
            self.time(first) + response.lag * libm::log(tail.excess.abs())
        };
        // Nothing finer than half a step can be told.
        libm::round(2.0 * began.min(latest).min(onset + self.width).max(0.0) - 0.25).abs() / 2.0
    }
}
