//! One step with a model: rank the samples, move the estimate, and choose the next input.

use super::constants::*;
use super::fences::{Fence, Gate, Use};
use super::learner::{Learner, Purpose, Setup};
use super::memory::{Sample, Window};
use super::numbers::least_by;
use super::probing::Prober;
use super::process::Process;
use super::promise::Promise;
use super::search::Search;
use super::surrogate::{Surrogate, penalized};
use super::walls::planes;
use crate::objective::Term;
use alloc::vec::Vec;

impl Learner {
    /// The fences, with walls drawn as seen from `home`.
    pub(super) fn fences(
        &self,
        model: &Surrogate,
        purpose: Use,
        home: &Sample,
        window: &Window,
    ) -> Vec<Fence> {
        let travel =
            self.first.as_ref().map_or(0.0, |s| window.space.distance(&s.input, &home.input));
        let mut fences = Fence::limits(model, purpose, &self.margins, &home.values, travel);
        let good = window.samples.iter().map(|sample| &sample.input[..]);
        let walls = self.failures.walls.iter().map(Vec::as_slice);
        let planes = planes(window.space, &home.input, good, walls);
        fences.extend(
            planes.iter().map(|plane| Fence::plane(window.space, &home.input, plane, self.radius)),
        );
        fences
    }

    pub(super) fn step(&mut self, model: &Surrogate, window: &Window, setup: &Setup) {
        let Setup { space, merit, .. } = *setup;
        (self.noise, self.used) = (model.noise.clone(), window.samples.len());
        self.weights = model.weights(&self.prices);
        let roughness = model.outputs.iter().map(Process::roughness).fold(0.0, f64::max);
        self.roughness += 0.1 * (libm::log(roughness) - self.roughness);
        let nearest = model.denoised(window.samples[0]);
        let has_signal = model.has_signal(&nearest.values);
        let best = has_signal.then(|| self.best_sample(model, window)).flatten().unwrap_or(nearest);

        // A constrained output matters to the cost as much as its limit is worth.
        let mut influence = model.influence.clone();
        for (term, price) in merit.terms.iter().zip(&self.prices) {
            influence[term.value] += price.min(10.0 * model.exchange_rate(term.value));
        }
        if has_signal {
            self.lit += 1;
            self.estimate = self.answer(model, &best, &influence, window);
            let widest = window.samples.iter().map(|s| space.span(&self.estimate, &s.input));
            self.radius = self.radius.min(1.5 * widest.fold(0.0, f64::max));
        } else {
            self.radius *= 1.2;
        }
        // A small model would lose a moving optimum, or see nothing but the plant's rounding.
        let least = if self.drifts() { DRIFT_RADIUS } else { 0.0 }.max(4.0 * self.slip);
        self.radius = space.allowed_radius(self.radius.max(least), &self.estimate);

        let fences = self.fences(model, Use::Probe, &best, window);
        let mut prober = Prober {
            model,
            window,
            fences: &fences,
            gate: Gate::new(model, space, &fences, &best.input),
            estimate: self.estimate.clone(),
            base: model.views(&self.estimate),
            influence: &influence,
            weights: self.weights.clone(),
            slip: self.slip,
            failures: self.failures.streak,
            random: self.random(setup),
        };
        let repeat = space.nearest(&best.input);
        if self.told.is_multiple_of(REPEAT_EVERY) && space.is_in_reach(&self.estimate, &repeat) {
            (self.input, self.purpose) = (repeat, Purpose::Repeat(self.reading_of(&best)));
        } else if has_signal && !(self.drifts() && self.told.is_multiple_of(3)) {
            let (input, prices) = prober.next(&mut self.radius, self.skill);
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
            // Under drift too: samples on the optimum's own track could not tell time from place.
            let radius = if has_signal { self.radius.min(2.0 * DRIFT_RADIUS) } else { self.radius };
            (self.input, self.purpose) =
                (prober.least_known(radius), Purpose::Step(Promise::none()));
        }
        self.best = Some(best);
    }

    fn best_sample(&self, model: &Surrogate, window: &Window) -> Option<Sample> {
        let cost = |Sample { input, values, .. }: &Sample| {
            // Rounding alone must not leave the answer outside a limit, so any excess pays a toll.
            let toll = |(k, term): (usize, &Term)| {
                let is_outside = term.min < term.max && term.violation(values[term.value]) > 0.0;
                if is_outside { 10.0 * SURELY * self.weights[k] * self.margins[k] } else { 0.0 }
            };
            let tolls: f64 = model.merit.terms.iter().enumerate().map(toll).sum();
            penalized(model.merit, &self.weights, input, values) + tolls
        };
        let allowed = window.samples.iter().filter(|s| window.space.is_in_bounds(&s.input));
        least_by(allowed.map(|sample| model.denoised(sample)), cost)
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
        window: &Window,
    ) -> Vec<f64> {
        let (space, sampled) = (window.space, window.space.nearest(&best.input));
        if !model.is_noisy() {
            return sampled;
        }
        let cost = |x: &&[f64]| penalized(model.merit, &self.weights, x, &model.means(x));
        let from = least_by([&self.estimate[..], &sampled[..]], cost).unwrap_or(&sampled);
        let fences = self.fences(model, Use::Answer, best, window);
        let (region, base) = (space.region(from, 0.5 * self.radius), &model.views(from));
        let search =
            Search { model, space, fences: &fences, region, base, caution: CAUTION, influence };
        let found = Gate::new(model, space, &fences, &best.input)
            .admit(&search.from(from).input, &search.region);
        let way = space.distance(&found, &sampled);
        let is_walled =
            self.failures.walls.iter().any(|wall| space.distance(wall, &found) < 3.0 * way);
        if is_walled || !way.is_finite() { sampled } else { found }
    }
}
