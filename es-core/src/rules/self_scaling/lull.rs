//! Noticing that the signal has gone, when no one pair of costs is a great surprise.

use crate::math::{at_least, at_most};
use serde::{Deserialize, Serialize};

/// Costs are flat if their range is under this share of their rise, for so many pairs.
const FLAT: f64 = 0.7;
const FLAT_PAIRS: u8 = 4;
/// How fast the usual cost and the usual deviation from it forget.
const USUAL_RATE: f64 = 0.06;
/// A cost counts as high from the first of these deviations on, and no more beyond the second.
const HIGH: f64 = 1.8;
const HIGHEST: f64 = 5.0;
/// The sum of those excesses that proves a rise.
const PROVEN_RISE: f64 = 12.0;

/// While the estimate travels, the cost changes much from pair to pair. What gives an outage away
/// is the sequel: the cost rose, and has been flat ever since.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Lull {
    /// The mean costs of the last two pairs before it, as far as there are any.
    means: [Option<f64>; 2],
    /// Its length so far, and its least and greatest cost.
    pairs: u8,
    range: (f64, f64),
}

impl Lull {
    /// Takes a pair's costs. When a lull has lasted long enough, it returns the cost before it.
    #[inline(always)]
    pub(super) fn follow(&mut self, better: f64, worse: f64) -> Option<f64> {
        let (low, high) = if self.pairs > 0 { self.range } else { (better, worse) };
        let (low, high) = (at_most(low, better), at_least(high, worse));
        // The worse of two, since one wild reading must not pass for the level.
        if let [Some(a), Some(b)] = self.means
            && high - low < FLAT * (low - at_least(a, b))
        {
            (self.pairs, self.range) = (self.pairs.saturating_add(1), (low, high));
            return (self.pairs >= FLAT_PAIRS).then(|| {
                *self = Self::default();
                at_least(a, b)
            });
        }
        let older = if self.pairs > 0 { None } else { self.means[1] };
        (self.means, self.pairs) = ([older, Some((better + worse) / 2.0)], 0);
        None
    }

    /// Whether one may have begun.
    #[inline(always)]
    pub(super) fn is_suspected(&self) -> bool {
        self.pairs > 0
    }
}

/// Under heavy noise, an outage shows only as many costs that are all somewhat high. This is
/// Page's cumulative sum test for that.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Rise {
    usual: f64,
    deviation: f64,
    pairs: u8,
    sum: f64,
}

impl Rise {
    /// Takes a pair's mean cost. Once a rise is proven, it returns the usual cost before it.
    #[inline(always)]
    pub(super) fn follow(&mut self, cost: f64) -> Option<f64> {
        let (excess, known) = (cost - self.usual, self.pairs >= 10 && self.deviation > 0.0);
        if known {
            self.sum = at_least(self.sum + at_most(excess / self.deviation, HIGHEST) - HIGH, 0.0);
        }
        self.pairs = self.pairs.saturating_add(1);
        let rate = at_least(1.0 / f64::from(self.pairs), USUAL_RATE);
        let most = if known { 2.5 * self.deviation } else { f64::MAX };
        let excess = at_least(at_most(excess, most), -most);
        // A rise must not become usual before it is proven.
        let rate = if self.is_suspected() { rate / 4.0 } else { rate };
        self.usual += rate * excess;
        if self.pairs > 1 {
            self.deviation += rate * (excess.abs() - self.deviation);
        }
        (self.sum > PROVEN_RISE).then(|| core::mem::take(self).usual)
    }

    /// Whether one may have begun.
    #[inline(always)]
    pub(super) fn is_suspected(&self) -> bool {
        self.sum > HIGH
    }
}
