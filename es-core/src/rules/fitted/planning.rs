//! One step with a model: fit it, rank the samples, move the estimate, and choose the next input.

use super::constants::*;
use super::fences::{Fence, Gate, Use};
use super::learner::{Learner, Purpose, Setup};
use super::memory::{Sample, Window, least_window};
use super::numbers::least_by;
use super::probing::Prober;
use super::process::{Kernel, Misfit, Process};
use super::search::Search;
use super::surrogate::{Surrogate, penalized};
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

/// What the model expects of a step, by which the radius is then corrected.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Promise {
    /// The penalised cost at the estimate, that expected of the step, and a reading's noise.
    base: f64,
    expected: f64,
    noise: f64,
    /// The step's length, or 0 if nothing is promised.
    span: f64,
}

impl Promise {
    pub(super) fn none() -> Self {
        Self { base: 0.0, expected: 0.0, noise: 0.0, span: 0.0 }
    }
}

impl Learner {
    pub(super) fn plan(&mut self, setup: &Setup) {
        // Some doubts are settled by dropping the sample, and then the model is fitted again.
        for may_doubt in [true, true, false] {
            let memory = self.memory.clone();
            let window =
                Window::new(setup.space, &memory, self.window(setup), &self.estimate, self.now());
            let Some((outputs, misfits)) = self.fit(&window, setup) else { break };
            match self.find_doubt(&window, &misfits).filter(|_| may_doubt) {
                Some(doubt) if self.look_into(doubt.clone(), setup) => return,
                Some(_) => {}
                None => {
                    let model = Surrogate::new(setup.merit, outputs, &window, &memory);
                    return self.step(&model, &window, setup);
                }
            }
        }
        let estimate = self.estimate.clone();
        self.start_afresh(setup);
        self.input = estimate;
    }

    /// The nearest samples. Far ones would cost a model without noise its precision, while one
    /// with noise needs every sample that it can get.
    pub(super) fn window(&self, setup: &Setup) -> Vec<usize> {
        let (samples, least) = (&self.memory.samples, least_window(setup.space.free.len()));
        let drifts = self.kernels.iter().any(|kernel| kernel.drifts);
        let fading = drifts.then_some((self.radius, least as f64));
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
        let rounds = if fresh { 12 } else { (150.0 as usize / count).clamp(1, 4.0 as usize) };
        let may_drift = !self.memory.is_repeatable() && (fresh || self.told.is_multiple_of(6));
        let mut fits = Vec::new();
        for (output, kernel) in self.kernels.iter_mut().enumerate() {
            // A smooth model is too sure of itself to guard a limit.
            let guards = setup.merit.terms.iter().any(|term| term.safe && term.value == output);
            let least_rough = if guards { -3.0 } else { -25.0 };
            if fresh {
                kernel.train(window, output, rounds, least_rough)?;
            }
            if may_drift && count > inputs + 4 {
                kernel.test_drift(window, output);
            }
            fits.push(kernel.train(window, output, rounds, least_rough)?);
        }
        Some(fits.into_iter().unzip())
    }

    /// The fences, with walls drawn as seen from `home`.
    pub(super) fn fences(
        &self,
        model: &Surrogate,
        purpose: Use,
        home: &Sample,
        setup: &Setup,
    ) -> Vec<Fence> {
        let mut fences = Fence::limits(model, purpose, &self.margins, &home.values);
        let walls = self.failures.walls.iter();
        fences.extend(walls.filter_map(|(wall, _)| Fence::plane(setup.space, &home.input, wall)));
        fences
    }

    fn step(&mut self, model: &Surrogate, window: &Window, setup: &Setup) {
        let Setup { space, merit, .. } = *setup;
        (self.noise, self.used) = (model.noise.clone(), window.samples.len());
        self.weights = model.weights(&self.prices);
        let roughness = model.outputs.iter().map(Process::roughness).fold(0.0, f64::max);
        self.roughness += 0.1 * (libm::log(roughness) - self.roughness);
        let denoised =
            |sample: &Sample| Sample { values: model.denoised(sample), ..sample.clone() };
        let nearest = denoised(window.samples[0]);
        let has_signal = model.has_signal(&nearest.values);
        let allowed =
            window.samples.iter().filter(|sample| has_signal && space.is_in_bounds(&sample.input));
        let cost = |sample: &Sample| penalized(merit, &self.weights, &sample.input, &sample.values);
        let best = least_by(allowed.map(|sample| denoised(sample)), cost).unwrap_or(nearest);

        let mut influence = model.influence.clone();
        for (term, price) in merit.terms.iter().zip(&self.prices) {
            influence[term.value] += price.min(10.0 * model.exchange_rate(term.value));
        }
        if has_signal {
            self.lit += 1;
            self.estimate = self.answer(model, &best, &influence, setup);
            let widest = window.samples.iter().map(|s| space.span(&self.estimate, &s.input));
            self.radius = self.radius.min(1.5 * widest.fold(0.0, f64::max));
        } else {
            self.radius *= 1.2;
        }
        self.radius = space.allowed_radius(self.radius, &self.estimate);

        let fences = self.fences(model, Use::Probe, &best, setup);
        let mut prober = Prober {
            model,
            window,
            fences: &fences,
            gate: Gate::new(model, space, &fences, &best.input),
            estimate: self.estimate.clone(),
            base: model.views(&self.estimate),
            influence: &influence,
            weights: self.weights.clone(),
            random: self.random(setup),
        };
        let repeat = space.nearest(&best.input);
        if self.told.is_multiple_of(REPEAT_EVERY) && space.is_in_reach(&self.estimate, &repeat) {
            (self.input, self.purpose) = (repeat, Purpose::Repeat(self.reading_of(&best)));
        } else if has_signal {
            let (input, prices) = prober.next(&mut self.radius);
            let cost = |x: &[f64]| penalized(merit, &self.weights, x, &model.means(x));
            let base = if model.is_noisy() {
                cost(&self.estimate)
            } else {
                penalized(merit, &self.weights, &best.input, &best.values)
            };
            let (noise, span) = (model.cost_noise(&influence), space.span(&self.estimate, &input));
            self.purpose = Purpose::Step(Promise { base, expected: cost(&input), noise, span });
            (self.input, self.prices) = (input, prices);
        } else {
            (self.input, self.purpose) =
                (prober.least_known(self.radius), Purpose::Step(Promise::none()));
        }
        self.best = Some(best);
    }

    fn reading_of(&self, best: &Sample) -> Vec<f64> {
        let same = self.memory.samples.iter().rfind(|sample| sample.input == best.input);
        same.unwrap_or(best).values.clone()
    }

    /// Without noise the answer is the best sample, since that is sure. With noise it is the
    /// model's best input, unless a wall is near, of which the model knows nothing.
    fn answer(
        &self,
        model: &Surrogate,
        best: &Sample,
        influence: &[f64],
        setup: &Setup,
    ) -> Vec<f64> {
        let (space, sampled) = (setup.space, setup.space.nearest(&best.input));
        if !model.is_noisy() {
            return sampled;
        }
        let cost = |x: &&[f64]| penalized(setup.merit, &self.weights, x, &model.means(x));
        let from = least_by([&self.estimate[..], &sampled[..]], cost).unwrap_or(&sampled);
        let fences = self.fences(model, Use::Answer, best, setup);
        let (region, base) = (space.region(from, 0.5 * self.radius), &model.views(from));
        let search =
            Search { model, space, fences: &fences, region, base, caution: CAUTION, influence };
        let found = Gate::new(model, space, &fences, &best.input)
            .admit(&search.from(from).input, &search.region);
        let way = space.distance(&found, &sampled);
        let is_walled =
            self.failures.walls.iter().any(|(wall, _)| space.distance(wall, &found) < 3.0 * way);
        if is_walled || !way.is_finite() { sampled } else { found }
    }

    /// Widens the radius after a step that did as the model said, and narrows it after one that
    /// did clearly worse.
    pub(super) fn judge(&mut self, promise: &Promise, sample: &Sample, setup: &Setup) {
        let Promise { base, expected, noise, span } = *promise;
        if span == 0.0 {
            return;
        }
        let cost = penalized(setup.merit, &self.weights, &sample.input, &sample.values);
        let foreseen = (cost - expected).abs() < 0.5 * (expected - base).abs() + 2.5 * noise;
        self.skill += 0.05 * (f64::from(u8::from(foreseen)) - self.skill);
        if cost < base - noise && cost - base < 0.3 * (expected - base) {
            self.radius = self.radius.max(GROWTH * span);
        } else if foreseen && noise > 0.0 {
            self.radius = self.radius.max(1.1 * span.min(self.radius));
        } else if !foreseen && cost > base {
            self.radius *= SHRINKAGE;
        }
    }
}
