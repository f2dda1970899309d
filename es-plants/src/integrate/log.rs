//! The record of an interval that takes more than one leg.

use super::leg::Progress;
use super::method::Method;

pub(super) struct Log {
    pub(super) elapsed: f64,
    pub(super) method: Method,
    /// All the steps so far, with an implicit one counted as several.
    pub(super) work: u64,
    /// The steps and the time covered since the last review.
    pub(super) steps: u32,
    pub(super) covered: f64,
    /// The work done by the time of the last switch.
    pub(super) switched: Option<u64>,
    /// The reviews in a row between which the clock has hardly moved.
    pub(super) stalls: u32,
    /// The largest state when the record began.
    pub(super) size: f64,
}

impl Log {
    pub(super) fn new(method: Method, state: &[f64]) -> Self {
        let size = state.iter().fold(0.0, |size, y| y.abs().max(size));
        let switched = None;
        Self { elapsed: 0.0, method, work: 0, steps: 0, covered: 0.0, switched, stalls: 0, size }
    }

    pub(super) fn count(&mut self, progress: &Progress) {
        let steps = progress.steps.max(1);
        self.steps += steps;
        self.work += u64::from(steps) * if self.method.implicit { 8 } else { 1 };
    }

    pub(super) fn is_switching(&self) -> bool {
        self.switched.is_some_and(|then| self.work - then < 200)
    }

    pub(super) fn pass(&mut self, time: f64) {
        self.elapsed += time;
        self.covered += time;
    }
}
