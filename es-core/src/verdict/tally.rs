//! Exact means over the last fifth of a run that may end at any step.

use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// The best measurement of a run, judged with its constraints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Best {
    /// The input that was applied.
    pub input: Vec<f64>,
    /// The cost that was measured, without penalties.
    pub cost: f64,
}

/// The first step of the last fifth of a run of `steps`.
pub fn last_fifth(steps: u64) -> u64 {
    steps - steps.div_ceil(5)
}

/// Sums over the steps from `first` to the next stretch's.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Stretch {
    first: u64,
    estimate: Vec<f64>,
    cost: f64,
    /// Each output's sum, and the number of its terms.
    outputs: Vec<(f64, u64)>,
    missing: u64,
    /// The readings that `only_while` set aside.
    passed: u64,
}

/// Keeps a few stretches, each a 32nd of the run so far. One starts exactly where the planned
/// run's last fifth does; a run that ends early uses the nearest start.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Tally {
    pub(super) steps: u64,
    planned_tail: u64,
    past: VecDeque<Stretch>,
    current: Stretch,
    end: u64,
}

impl Tally {
    pub(super) fn new(n: usize, planned_steps: u64) -> Self {
        Self {
            steps: 0,
            planned_tail: last_fifth(planned_steps),
            past: VecDeque::new(),
            current: Stretch { estimate: vec![0.0; n], ..Stretch::default() },
            end: 1,
        }
    }

    /// Begins a stretch if one is due, and returns the step at which the next is.
    #[inline]
    pub(super) fn prepare(&mut self) -> u64 {
        if self.steps >= self.end {
            self.begin_stretch();
        }
        self.end
    }

    fn begin_stretch(&mut self) {
        let step = self.steps;
        let spent = self.past.get(1).is_some_and(|second| second.first <= last_fifth(step));
        let reused = if spent { self.past.pop_front() } else { None };
        let Stretch { mut estimate, mut outputs, .. } = reused.unwrap_or_default();
        estimate.clear();
        estimate.resize(self.current.estimate.len(), 0.0);
        outputs.clear();
        let next = Stretch { first: step, estimate, outputs, ..Stretch::default() };
        self.past.push_back(std::mem::replace(&mut self.current, next));
        self.end = step + 1 + step / 32;
        if step < self.planned_tail {
            self.end = self.end.min(self.planned_tail);
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, estimate: &[f64], cost: f64) {
        let sums = &mut self.current.estimate[..estimate.len()];
        for i in 0..estimate.len() {
            sums[i] += estimate[i];
        }
        self.current.cost += cost;
        self.steps += 1;
    }

    pub(super) fn add_missing(&mut self, estimate: &[f64]) {
        self.add(estimate, 0.0);
        self.current.missing += 1;
    }

    pub(super) fn pass(&mut self) {
        self.current.passed += 1;
        self.steps += 1;
    }

    #[inline]
    pub(super) fn add_outputs(&mut self, outputs: &[f64]) {
        let sums = &mut self.current.outputs;
        if sums.len() < outputs.len() {
            sums.resize(outputs.len(), (0.0, 0));
        }
        for (sum, value) in sums.iter_mut().zip(outputs).filter(|(_, value)| value.is_finite()) {
            *sum = (sum.0 + value, sum.1 + 1);
        }
    }

    /// The stretches of the last fifth.
    fn tail(&self) -> impl Iterator<Item = &Stretch> {
        let all = || self.past.iter().chain([&self.current]).filter(|s| s.first < self.steps);
        let first = all().map(|s| s.first).min_by_key(|s| s.abs_diff(last_fifth(self.steps)));
        all().filter(move |stretch| Some(stretch.first) >= first)
    }

    /// The steps of the last fifth that were measured, that were missing, and that were passed.
    pub(super) fn counts(&self) -> [u64; 3] {
        let all = self.tail().next().map_or(0, |stretch| self.steps - stretch.first);
        let (missing, passed) = self.tail().fold((0, 0), |n, s| (n.0 + s.missing, n.1 + s.passed));
        [all - missing - passed, missing, passed]
    }

    pub(super) fn mean_estimate(&self) -> Option<Vec<f64>> {
        let [measured, missing, _] = self.counts();
        let mut sums = vec![0.0; self.current.estimate.len()];
        for stretch in self.tail() {
            sums.iter_mut().zip(&stretch.estimate).for_each(|(sum, term)| *sum += term);
        }
        sums.iter_mut().for_each(|sum| *sum /= (measured + missing) as f64);
        (measured + missing > 0).then_some(sums)
    }

    pub(super) fn mean_cost(&self) -> Option<f64> {
        let [measured, ..] = self.counts();
        (measured > 0).then(|| self.tail().map(|s| s.cost).sum::<f64>() / measured as f64)
    }

    /// NaN if the output was never measured in the last fifth.
    pub(super) fn mean_output(&self, column: usize) -> f64 {
        let terms = self.tail().filter_map(|stretch| stretch.outputs.get(column));
        let (sum, count) = terms.fold((0.0, 0), |all, term| (all.0 + term.0, all.1 + term.1));
        sum / count as f64
    }
}
