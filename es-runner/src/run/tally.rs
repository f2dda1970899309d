//! The best measurement, and means over the last fifth of a run that may end at any step.

use super::Best;
use std::collections::VecDeque;

/// Sums over the steps from `first` to the next stretch's.
struct Stretch {
    first: u64,
    estimate: Vec<f64>,
    cost: f64,
    missing: u64,
}

/// Keeps a few stretches, each a 32nd of the run so far. One starts exactly where the planned
/// run's last fifth does; a run that ends early uses the nearest start.
pub(super) struct Tally {
    planned_tail: u64,
    past: VecDeque<Stretch>,
    current: Stretch,
    end: u64,
    best: Best,
    best_score: f64,
}

/// The first step of the last fifth.
pub(crate) fn tail(steps: u64) -> u64 {
    steps - steps.div_ceil(5)
}

impl Tally {
    pub(super) fn new(n: usize, planned_steps: u64) -> Self {
        Self {
            planned_tail: tail(planned_steps),
            past: VecDeque::new(),
            current: Stretch { first: 0, estimate: vec![0.0; n], cost: 0.0, missing: 0 },
            end: 1,
            best: Best { input: vec![0.0; n], cost: f64::NAN },
            best_score: f64::INFINITY,
        }
    }

    /// The step before which this must be called again.
    pub(super) fn prepare(&mut self, step: u64) -> u64 {
        if step == self.end {
            let spent = self.past.get(1).is_some_and(|second| second.first <= tail(step));
            let reused = if spent { self.past.pop_front() } else { None };
            let mut estimate =
                reused.map_or_else(|| self.current.estimate.clone(), |old| old.estimate);
            estimate.fill(0.0);
            let next = Stretch { first: step, estimate, cost: 0.0, missing: 0 };
            self.past.push_back(std::mem::replace(&mut self.current, next));
            self.end = step + 1 + step / 32;
            if step < self.planned_tail {
                self.end = self.end.min(self.planned_tail);
            }
        }
        self.end
    }

    /// Counts a step whose measurement is missing.
    pub(super) fn add_missing(&mut self, estimate: &[f64]) {
        self.add(estimate, &[], 0.0, f64::INFINITY);
        self.current.missing += 1;
    }

    /// Counts a step. `score` is its cost with penalties, signed so that less is better.
    #[inline(always)]
    pub(super) fn add(&mut self, estimate: &[f64], input: &[f64], cost: f64, score: f64) {
        let sums = &mut self.current.estimate[..estimate.len()];
        for i in 0..estimate.len() {
            sums[i] += estimate[i];
        }
        self.current.cost += cost;
        if score < self.best_score {
            (self.best_score, self.best.cost) = (score, cost);
            self.best.input[..input.len()].copy_from_slice(input);
        }
    }

    pub(super) fn best(&self) -> Option<Best> {
        self.best_score.is_finite().then(|| self.best.clone())
    }

    /// The mean estimate and cost over the last fifth of `steps`, where there are any.
    pub(super) fn means(&self, steps: u64) -> (Option<Vec<f64>>, Option<f64>) {
        let stretches =
            || self.past.iter().chain([&self.current]).filter(|stretch| stretch.first < steps);
        let firsts = stretches().map(|stretch| stretch.first);
        let Some(first) = firsts.min_by_key(|first| first.abs_diff(tail(steps))) else {
            return (None, None);
        };
        let window = || stretches().filter(|stretch| stretch.first >= first);
        let mean = |i: usize| {
            window().map(|stretch| stretch.estimate[i]).sum::<f64>() / (steps - first) as f64
        };
        let measured = steps - first - window().map(|stretch| stretch.missing).sum::<u64>();
        let cost = window().map(|stretch| stretch.cost).sum::<f64>() / measured as f64;
        (Some((0..self.best.input.len()).map(mean).collect()), (measured > 0).then_some(cost))
    }
}
