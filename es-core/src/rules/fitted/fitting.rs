//! Fitting a model after each reading: which samples it takes, and whether all can be believed.

use super::constants::*;
use super::learner::{Learner, Setup};
use super::memory::{Sample, Window, least_window};
use super::process::{Kernel, Misfit, Process};
use super::surrogate::Surrogate;
use alloc::vec::Vec;

impl Learner {
    /// Fits the model, and takes a step with it unless a reading needs a second look.
    pub(super) fn plan(&mut self, setup: &Setup) {
        self.retire_prior(setup);
        // Some doubts are settled by dropping the sample, and then the model is fitted again.
        for may_doubt in [true, true, false] {
            let (memory, kernels) = (self.memory.clone(), self.kernels.clone());
            let window = Window::new(
                setup.space,
                &memory,
                self.window(setup),
                &self.estimate,
                self.now() + 1.0,
            );
            let Some((outputs, misfits)) = self.fit(&window, setup) else { break };
            let Some(doubt) =
                self.find_doubt(&window, &misfits, &setup.merit.terms).filter(|_| may_doubt)
            else {
                let model = Surrogate::new(setup.merit, outputs, &window, &memory);
                return self.step(&model, &window, setup);
            };
            self.kernels = kernels;
            if self.look_into(doubt, setup) {
                return;
            }
        }
        // No model can be made of these samples.
        self.start_afresh(setup);
    }

    /// A prior from a plant that has changed since serves only until the run has samples enough.
    fn retire_prior(&mut self, setup: &Setup) {
        let own = self.memory.samples.iter().filter(|sample| !sample.is_prior()).count();
        if self.drifts()
            && (3 * setup.space.free.len() + 4..self.memory.samples.len()).contains(&own)
        {
            self.memory.samples.retain(|sample| !sample.is_prior());
            self.kernels.clear();
            self.radius = self.radius.max(1.0);
        }
    }

    pub(super) fn drifts(&self) -> bool {
        self.kernels.iter().any(|kernel| kernel.drifts)
    }

    /// The nearest samples. Far ones would cost a model without noise its precision, while one
    /// with noise needs every sample that it can get.
    pub(super) fn window(&self, setup: &Setup) -> Vec<usize> {
        let (samples, least) = (&self.memory.samples, least_window(setup.space.free.len()));
        let fading = self.drifts().then_some((self.radius, least as f64));
        let mut places = self.memory.ranked(setup.space, &self.estimate, fading);
        let Some(nearest) = places.first().map(|&place| &samples[place]) else { return places };
        let is_close = |sample: &Sample| {
            let mut noisy =
                self.noise.iter().enumerate().filter(|(_, noise)| **noise > 0.0).peekable();
            noisy.peek().is_some()
                && noisy.all(|(j, noise)| {
                    (sample.values[j] - nearest.values[j]).abs() < WINDOW_NOISES * noise
                })
        };
        let mut rank = 0;
        places.retain(|&place| {
            rank += 1;
            rank <= least || place + 1 == samples.len() || is_close(&samples[place])
        });
        places
    }

    /// Trains each output's kernel a little, or from scratch if there is none.
    pub(super) fn fit(
        &mut self,
        window: &Window,
        setup: &Setup,
    ) -> Option<(Vec<Process>, Vec<Vec<Misfit>>)> {
        let (count, inputs, fresh) =
            (window.samples.len(), setup.space.free.len(), self.kernels.is_empty());
        if count == 0 {
            return None;
        }
        if fresh {
            let kernel = |j| Kernel::new(inputs, window.extent, self.memory.noise(j) > 0.0);
            self.kernels = (0..setup.merit.values()).map(kernel).collect();
        }
        // One more sample changes a large window little, and its rounds cost most.
        let rounds = if fresh { 12 } else { (150 / count).clamp(1, 4) };
        let has_prior = window.samples.iter().any(|sample| sample.is_prior());
        let may_drift = (self.drifts() || has_prior || !self.memory.is_repeatable())
            && (fresh || self.told.is_multiple_of(if count < 30 { 2 } else { 8 }));
        let mut fits = Vec::new();
        for (output, kernel) in self.kernels.iter_mut().enumerate() {
            let guards = setup.merit.terms.iter().any(|term| term.safe && term.value == output);
            if fresh {
                kernel.train(window, output, rounds, guards)?;
            }
            if may_drift && count > inputs + 4 {
                kernel.test_drift(window, output);
            }
            fits.push(kernel.train(window, output, rounds, guards)?);
        }
        Some(fits.into_iter().unzip())
    }
}
