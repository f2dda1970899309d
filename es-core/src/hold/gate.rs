//! Keeping a wild reading out of a mean. One that leaps away from the last is held back for a
//! step, and dropped if the next one returns.

use serde::{Deserialize, Serialize};

/// A leap is this many times the usual change between readings.
const LEAP: f64 = 8.0;
/// The changes over which the usual one is averaged, and half of which must have been seen.
const MEMORY: f64 = 16.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Gate {
    /// The last reading that passed under this input, and the one that is held back.
    last: Option<f64>,
    suspect: Option<f64>,
    /// The last change that passed, the usual one, and how many that is the mean of.
    change: f64,
    usual: f64,
    count: f64,
}

impl Gate {
    /// The input has changed, so the next reading may be anything.
    pub(super) fn open(&mut self) {
        (self.last, self.suspect) = (None, None);
    }

    /// Returns the reading before, if it was held back and has proved true, and then this one,
    /// unless it is held back. NaN stands for none.
    pub(super) fn pass(&mut self, value: f64) -> [f64; 2] {
        let suspect = self.suspect.take();
        let Some(last) = self.last.filter(|_| value.is_finite()) else {
            // A missing reading cannot speak for or against a suspect.
            self.last =
                value.is_finite().then_some(value).or(self.last.filter(|_| suspect.is_none()));
            return [f64::NAN, value];
        };
        let change = (value - last).abs();
        let leaps = self.count >= MEMORY / 2.0 && change > LEAP * self.usual.max(self.change / 2.0);
        if leaps && suspect.is_none() {
            self.suspect = Some(value);
            return [f64::NAN; 2];
        }
        let proved = suspect.filter(|suspect| change > 0.2 * (suspect - last).abs());
        (self.last, self.change) = (Some(value), (value - proved.unwrap_or(last)).abs());
        self.count = MEMORY.min(self.count + 1.0);
        self.usual += (self.change - self.usual) / self.count;
        [proved.unwrap_or(f64::NAN), value]
    }
}
