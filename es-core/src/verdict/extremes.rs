//! What the course's rows would blur: the best scores, the latest, and how scores change.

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
    pub(super) sustained: f64,
    /// Each with whether it was within the constraints.
    latest: [(f64, bool); LATEST],
    /// The least change from one score to the next that was not zero.
    pub(super) quantum: f64,
    /// The most that a score differed from the mean of its two neighbours.
    pub(super) sharpest: f64,
    samples: u64,
}

impl Extremes {
    pub(super) const NONE: Self = Self {
        best: [f64::INFINITY; AGREEING],
        joined: 0,
        sustained: f64::INFINITY,
        latest: [(f64::INFINITY, false); LATEST],
        quantum: f64::INFINITY,
        sharpest: 0.0,
        samples: 0,
    };

    #[inline]
    pub(super) fn push(&mut self, score: f64, within: bool) {
        let change = (score - self.last()).abs();
        if change > 0.0 && change < self.quantum {
            self.quantum = change;
        }
        if self.samples >= 2 {
            let bend = self.last() - self.back(1) / 2.0 - score / 2.0;
            self.sharpest = self.sharpest.max(bend.abs());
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

    fn back(&self, samples: usize) -> f64 {
        self.latest[(self.samples as usize + LATEST - samples) % LATEST].0
    }

    pub(super) fn last(&self) -> f64 {
        self.back(0)
    }

    /// The best of the latest scores, or of only `count` of them.
    pub(super) fn lately(&self, count: usize) -> f64 {
        (0..count.min(LATEST)).map(|k| self.back(k)).fold(f64::INFINITY, f64::min)
    }

    /// The best score that no wild reading explains, in a run that ends at `end` with this
    /// `spread`. Wild readings come alone and at any time. So if there is no `suspicion` of them,
    /// three lone scores count if all came early, and one counts if there is no noise at all.
    pub(super) fn best(&self, suspicion: bool, end: f64, spread: f64) -> f64 {
        match self.best {
            _ if suspicion => self.sustained,
            [first, ..] if 1e4 * spread < end - first => first,
            [.., third] if 3 * self.joined <= self.samples => third,
            _ => self.sustained,
        }
    }

    /// Forgets the best scores, which later ones cannot be compared with.
    pub(super) fn forget_best(&mut self) {
        (self.best, self.sustained) = (Self::NONE.best, f64::INFINITY);
        self.latest.iter_mut().for_each(|sample| sample.1 = false);
    }
}
