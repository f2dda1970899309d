//! What the course's rows would blur: the best scores, the latest, and the finest change.

use serde::{Deserialize, Serialize};

/// The latest samples that are kept, and how many of them must agree to be believed.
const LATEST: usize = 5;
const AGREEING: usize = 3;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Extremes {
    /// The best scores within the constraints, the best first, and the sample that last joined.
    best: [f64; AGREEING],
    joined: u64,
    /// The best score that most of some successive samples reached.
    sustained: f64,
    /// Each with whether it was within the constraints.
    latest: [(f64, bool); LATEST],
    /// The least change from one score to the next that was not zero.
    pub(super) quantum: f64,
    samples: u64,
}

impl Extremes {
    pub(super) const NONE: Self = Self {
        best: [f64::INFINITY; AGREEING],
        joined: 0,
        sustained: f64::INFINITY,
        latest: [(f64::INFINITY, false); LATEST],
        quantum: f64::INFINITY,
        samples: 0,
    };

    #[inline]
    pub(super) fn push(&mut self, score: f64, within: bool) {
        let change = (score - self.last()).abs();
        if change > 0.0 && change < self.quantum {
            self.quantum = change;
        }
        self.samples += 1;
        self.latest[self.samples as usize % LATEST] = (score, within);
        if within && score < self.best[2] {
            let [first, second, _] = self.best;
            self.best = [first.min(score), second.min(first.max(score)), second.max(score)];
            self.joined = self.samples;
        }
        let better = |&&(score, within): &&(f64, bool)| within && score < self.sustained;
        if score < self.sustained && self.latest.iter().filter(better).count() >= AGREEING {
            let scores = self.latest.iter().filter(better).map(|sample| sample.0);
            self.sustained = scores.fold(f64::NEG_INFINITY, f64::max);
        }
    }

    pub(super) fn last(&self) -> f64 {
        self.latest[self.samples as usize % LATEST].0
    }

    /// The best of the latest scores.
    pub(super) fn lately(&self) -> f64 {
        self.latest.iter().map(|sample| sample.0).fold(f64::INFINITY, f64::min)
    }

    /// The best score that no wild reading explains. Wild readings come alone and at any time, so
    /// lone scores count only if the plant gives none, and the best of them all came early.
    pub(super) fn best(&self, wild_readings: bool) -> f64 {
        match wild_readings || 3 * self.joined > self.samples {
            true => self.sustained,
            false => self.sustained.min(self.best[2]),
        }
    }
}
