//! The steady value of one hold, from its readings.

use super::response::Response;
use serde::{Deserialize, Serialize};

/// The readings of a hold that count, and how they are expected to decay.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// The first step that counts, from 0, and the first that does not.
    pub(super) from: u64,
    pub(super) to: u64,
    /// The time constant in steps, or 0 for a plain mean.
    pub(super) lag: f64,
}

/// Fits steady + excess·e^(−t/lag) as the readings come. The excess is free, so it does not
/// matter how the response began, or what is left of earlier inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Reader {
    count: f64,
    /// The first reading. The others are summed about it, which keeps their digits.
    origin: f64,
    /// The sums of the reading y, of the decay d, of d² and of d·y.
    sums: [f64; 4],
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Steady {
    pub(super) value: f64,
    /// Its variance, if a reading's is 1.
    pub(super) variance: f64,
}

impl Reader {
    pub(super) fn add(&mut self, window: Window, step: u64, value: f64) {
        if !(window.from..window.to).contains(&step) || !value.is_finite() {
            return;
        }
        if self.count == 0.0 {
            self.origin = value;
        }
        let (y, age) = (value - self.origin, (step - window.from) as f64);
        let decay = if window.lag > 0.0 { libm::exp(-age / window.lag) } else { 0.0 };
        self.count += 1.0;
        for (sum, term) in self.sums.iter_mut().zip([y, decay, decay * decay, decay * y]) {
            *sum += term;
        }
    }

    /// None if too few readings were there.
    pub(super) fn steady(&self) -> Option<Steady> {
        let (n, [y, decay, square, product]) = (self.count, self.sums);
        let (offset, variance) = if square == 0.0 {
            (y / n, 1.0 / n)
        } else if n >= 2.0 {
            let determinant = n * square - decay * decay;
            ((square * y - decay * product) / determinant, square / determinant)
        } else {
            return None;
        };
        let value = self.origin + offset;
        (value.is_finite() && variance > 0.0).then_some(Steady { value, variance })
    }
}

impl Response {
    /// What a hold of `steps` would predict for a unit decay whose time constant is `true_lag`:
    /// its error, and its variance.
    pub(super) fn trial(&self, steps: u64, true_lag: f64) -> Option<Steady> {
        // A few dozen evenly spread readings stand for all of them.
        let count = steps - self.onset;
        let used = count.min(32);
        let stride = count as f64 / used as f64;
        let (mut reader, window) =
            (Reader::default(), Window { from: 0, to: used, lag: self.lag / stride });
        for i in 0..used {
            reader.add(window, i, libm::exp(-(1.0 + i as f64 * stride) / true_lag));
        }
        reader.steady().map(|steady| Steady { variance: steady.variance / stride, ..steady })
    }
}
