//! Noticing costs that are far from the last ones: a cliff, or a plant that has changed.

use super::lull::{Lull, Rise};
use crate::math::{at_least, at_most};
use serde::{Deserialize, Serialize};

/// A swing is the cost's usual change from pair to pair. A whole pair is out of the ordinary
/// this many swings from the last, and one sample this many.
const PAIR_SWINGS: f64 = 8.0;
const SAMPLE_SWINGS: f64 = 15.0;
/// A fall of this many is no slope, however steep.
const SHEER_SWINGS: f64 = 1e4;
/// How fast the swing forgets.
const SWING_RATE: f64 = 0.1;
/// The pairs for which an edge counts as near.
const WARY_PAIRS: u8 = 30;

pub(super) enum Footing {
    Ordinary,
    /// One sample failed or was far worse: the first if this is 1, and the second if it is −1.
    Edge(f64),
    /// Both samples were far worse or both far better, or there has been a lull.
    Shifted,
    /// The cost has been high for many pairs, beside this usual one.
    Risen(f64),
    /// One sample was vastly better and the other vastly worse, so a slope has appeared.
    Tilted,
}

/// It follows the better sample of each pair, which a cliff on one side does not touch.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Ground {
    /// The last pair's better cost.
    pub(super) level: f64,
    /// The *swing*: its usual change from pair to pair. Nothing is known while this is 0.
    pub(super) swing: f64,
    /// Whether the centre has been put elsewhere, so that the next pair sets the level.
    moved: bool,
    wary: u8,
    lull: Lull,
    rise: Rise,
}

impl Ground {
    pub(super) fn new(level: f64, swing: f64) -> Self {
        Self { level, swing, ..Self::default() }
    }

    /// Takes a pair's costs, which are infinite where the plant fails.
    #[inline(always)]
    pub(super) fn judge(&mut self, [plus, minus]: [f64; 2], noisy: bool) -> Footing {
        let (better, worse) = (at_most(plus, minus), at_least(plus, minus));
        if better == f64::INFINITY {
            return Footing::Shifted;
        }
        if self.swing == 0.0 {
            self.level = better;
            self.swing = if worse.is_finite() { worse - better } else { 0.0 };
        }
        if core::mem::take(&mut self.moved) {
            self.level = better;
        }
        let swing = at_least(self.swing, 4.0 * f64::EPSILON * self.level.abs());
        let (rise, far) = (better - self.level, PAIR_SWINGS * swing);
        if rise > far || self.level - worse > far {
            return Footing::Shifted;
        }
        if worse < f64::INFINITY
            && at_most(-rise, worse - self.level) > SHEER_SWINGS * swing
            && swing > 0.0
        {
            return Footing::Tilted;
        }
        if let Some(before) = self.lull.follow(better, worse) {
            self.level = before;
            return Footing::Shifted;
        }
        // A tie says only that the change is below the sensor's resolution.
        if rise.abs() > 1e-6 * swing {
            self.swing = swing + SWING_RATE * (at_most(rise.abs(), 4.0 * swing) - swing);
        }
        // One cost that is far better may be a wild reading, and is no level to judge others by.
        if rise > -far {
            self.level = better;
        }
        if worse - self.level > SAMPLE_SWINGS * swing && (rise > -far || worse == f64::INFINITY) {
            self.beware();
            return Footing::Edge(if plus > minus { 1.0 } else { -1.0 });
        }
        if !noisy {
            self.rise = Rise::default();
        } else if let Some(usual) = self.rise.follow((plus + minus) / 2.0) {
            return Footing::Risen(usual);
        }
        self.wary = self.wary.saturating_sub(1);
        Footing::Ordinary
    }

    pub(super) fn is_sheer(&self, [plus, minus]: [f64; 2]) -> bool {
        (plus - minus).abs() > SHEER_SWINGS * self.swing
    }

    /// Whether a cost measured without dither is too far from the level for the dither to explain.
    pub(super) fn has_changed(&self, cost: f64) -> bool {
        (cost - self.level).abs() > PAIR_SWINGS * SAMPLE_SWINGS * self.swing
    }

    /// Allows for the dither's growing by `factor`.
    #[inline(always)]
    pub(super) fn rescale(&mut self, factor: f64) {
        self.swing = at_most(self.swing * factor, f64::MAX / 64.0);
    }

    /// Whether the last few costs may be the start of an outage.
    #[inline(always)]
    pub(super) fn is_in_doubt(&self) -> bool {
        self.lull.is_suspected() || self.rise.is_suspected()
    }

    /// Expects another level, and swings of at least `swing`.
    pub(super) fn expect_a_move(&mut self, swing: f64) {
        (self.moved, self.swing) = (true, self.swing.max(swing));
        self.drop_doubts();
    }

    pub(super) fn drop_doubts(&mut self) {
        (self.lull, self.rise) = Default::default();
    }

    pub(super) fn beware(&mut self) {
        self.wary = WARY_PAIRS;
    }

    /// Whether an edge has been met lately.
    pub(super) fn is_near_an_edge(&self) -> bool {
        self.wary > 0
    }

    pub(super) fn is_sound(&self) -> bool {
        self.level.is_finite() && self.swing >= 0.0
    }
}
