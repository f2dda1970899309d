//! Second looks at a reading that the others cannot explain.
//!
//! The input is measured again. If the reading does not come back, it was wild, and is dropped. If
//! it does, the best sample is measured again. If that has changed too, the plant has, and the
//! rule starts afresh. If not, the reading is true, and one that is far worse marks a cliff.

use super::constants::*;
use super::failures::Failures;
use super::learner::{Learner, Purpose, Setup};
use super::memory::{Sample, Window};
use super::numbers::{least_by, quantile};
use super::process::Misfit;
use super::surrogate::penalized;
use crate::objective::Term;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Doubt {
    pub(super) sample: Sample,
    /// The output that is doubted, and by how much it is off.
    pub(super) output: usize,
    size: f64,
    /// Whether it is the latest reading, which may be the first of a changed plant.
    pub(super) fresh: bool,
    /// Whether it is off by far more than the window's other readings differ.
    steep: bool,
}

impl Learner {
    /// The reading that is most in doubt, if any is. `misfits` has a list for each output.
    pub(super) fn find_doubt(
        &self,
        window: &Window,
        misfits: &[Vec<Misfit>],
        terms: &[Term],
    ) -> Option<Doubt> {
        let count = window.samples.len();
        // A model of few samples is often surprised.
        let limit = WILD
            * self.patience
            * (1.0 + 12.0 / count.saturating_sub(window.space.free.len() + 1).max(1) as f64);
        let all = (0..misfits.len()).flat_map(|output| (0..count).map(move |j| (output, j)));
        let spread = |samples: &mut dyn Iterator<Item = &Sample>, output: usize, share| {
            let values: Vec<f64> = samples.map(|sample| sample.values[output]).collect();
            let middle = quantile(values.iter().copied(), 0.5);
            quantile(values.iter().map(|value| (value - middle).abs()), share)
        };
        let doubted = all.filter(|&(output, j)| {
            let Misfit { size, score } = misfits[output][j];
            let recent = &mut self.memory.samples.iter().rev().take(window.space.free.len() + 8);
            !window.samples[j].trusted
                && score > limit
                && size.abs() > MATERIAL * spread(recent, output, 0.6)
                && size.abs() > 1e-11 * window.samples[j].values[output].abs()
        });
        let (output, j) = least_by(doubted, |&(output, j)| -misfits[output][j].score)?;
        let (sample, size) = (window.samples[j].clone(), misfits[output][j].size.abs());
        // Samples that follow a limit all read the same, so its output is judged by its margin too.
        let mut limited = terms.iter().zip(&self.margins).filter(|(term, _)| term.value == output);
        let steep = size > CLIFF * spread(&mut window.samples.iter().copied(), output, 0.8)
            && limited.all(|(_, margin)| size > *margin);
        let fresh = sample.time == self.now() && self.best.is_some();
        Some(Doubt { sample, output, size, fresh, steep })
    }

    /// Takes the doubted sample out of the memory, and returns whether it asks for a second look.
    pub(super) fn look_into(&mut self, doubt: Doubt, setup: &Setup) -> bool {
        let Sample { input, values, time, .. } = &doubt.sample;
        self.memory.samples.retain(|sample| sample.time != *time || sample.input != *input);
        if !doubt.fresh {
            // The kernels have long been trained on it.
            self.kernels.clear();
        }
        // Beside a known cliff it needs no second look, unless every step seems to go over.
        let Failures { walls, calm, .. } = &self.failures;
        if doubt.fresh && self.is_over_cliff(&doubt, setup) && !walls.is_empty() {
            if *calm > 1 || !self.told.is_multiple_of(3) {
                self.failures.add_wall(input);
                return false;
            }
            return self.check_best(doubt, setup);
        }
        let mut safe = setup.merit.terms.iter().filter(|term| term.safe);
        let is_outside = safe.any(|term| term.violation(values[term.value]) > 0.0);
        if !is_outside && setup.space.is_in_reach(&self.estimate, input) {
            self.input = setup.space.nearest(input);
            self.purpose = Purpose::Confirm(doubt);
            true
        } else {
            doubt.fresh && self.check_best(doubt, setup)
        }
    }

    fn check_best(&mut self, doubt: Doubt, setup: &Setup) -> bool {
        let Some(best) = &self.best else { return false };
        self.input = setup.space.nearest(&best.input);
        self.purpose = Purpose::Check(doubt);
        true
    }

    /// Takes the second reading of a doubted input, and returns whether it asks for another.
    pub(super) fn confirm(&mut self, mut doubt: Doubt, sample: Sample, setup: &Setup) -> bool {
        let difference = sample.values[doubt.output] - doubt.sample.values[doubt.output];
        if difference.abs() > 0.4 * doubt.size {
            // The new reading may be doubted in its turn, but not for ever.
            self.patience *= 1.1;
            self.memory.add(sample, None);
            return false;
        }
        doubt.sample = sample;
        if doubt.fresh {
            return self.check_best(doubt, setup);
        }
        self.believe(doubt.sample);
        false
    }

    /// Takes the reading of the best sample that follows a true surprise.
    pub(super) fn check(&mut self, doubt: Doubt, sample: Sample, setup: &Setup) {
        let Some(best) = self.best.clone() else { return };
        if (sample.values[doubt.output] - best.values[doubt.output]).abs() > 0.4 * doubt.size {
            self.start_afresh(setup);
            return self.take_first(sample, setup);
        }
        if self.is_over_cliff(&doubt, setup) {
            self.failures.add_wall(&doubt.sample.input);
        } else {
            self.believe(doubt.sample);
        }
        self.memory.add(sample, None);
    }

    fn is_over_cliff(&self, doubt: &Doubt, setup: &Setup) -> bool {
        let cost = |s: &Sample| penalized(setup.merit, &self.weights, &s.input, &s.values);
        doubt.steep && self.best.as_ref().is_some_and(|best| cost(&doubt.sample) > cost(best))
    }

    /// A false alarm makes the next one need more, since a kink raises many.
    fn believe(&mut self, sample: Sample) {
        self.patience *= 2.0;
        self.memory.samples.push(Sample { trusted: true, ..sample });
    }
}
