//! Choosing the next input to measure.
//!
//! The estimate's *rival* is the input that is likeliest to beat it. Without noise, measuring the
//! rival settles the matter. With noise, a reading further out on the same line often says more.

use super::constants::*;
use super::fences::{Fence, Gate};
use super::memory::Window;
use super::numbers::{least_by, square};
use super::process::View;
use super::search::{Found, Search};
use super::space::between;
use super::surrogate::{Surrogate, penalized};
use alloc::vec::Vec;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

pub(super) struct Prober<'a> {
    pub(super) model: &'a Surrogate<'a>,
    pub(super) window: &'a Window<'a>,
    pub(super) fences: &'a [Fence],
    pub(super) gate: Gate<'a>,
    /// The estimate, and the model there.
    pub(super) estimate: Vec<f64>,
    pub(super) base: Vec<View>,
    pub(super) influence: &'a [f64],
    pub(super) weights: Vec<f64>,
    pub(super) random: ChaCha8Rng,
}

impl Prober<'_> {
    /// The next input, and the constraints' prices. Without noise, `radius` follows the steps down.
    pub(super) fn next(&mut self, radius: &mut f64) -> (Vec<f64>, Vec<f64>) {
        let space = self.window.space;
        let Found { input, prices, .. } = self.rival(*radius);
        let rival = self.gate.admit(&input, &space.region(&self.estimate, *radius));
        let input = if self.model.is_noisy() {
            self.most_telling(rival, *radius)
        } else {
            let span = space.span(&self.estimate, &rival);
            let narrower = radius.min((10.0 * span).max(0.3 * *radius));
            *radius = space.allowed_radius(narrower, &self.estimate);
            let mut samples = self.window.samples.iter();
            let is_known =
                samples.any(|sample| space.span(&sample.input, &rival) < 0.003 * *radius);
            if is_known { self.least_known(*radius) } else { rival }
        };
        let is_too_small = space.is_too_small(&self.estimate, &input);
        (if is_too_small { self.least_known(*radius) } else { input }, prices)
    }

    /// A random input within `radius` of the estimate.
    fn scattered(&mut self, radius: f64) -> Vec<f64> {
        let region = self.window.space.region(&self.estimate, radius);
        region.iter().map(|(low, high)| low + (high - low) * self.random.random::<f64>()).collect()
    }

    fn rival(&mut self, radius: f64) -> Found {
        let (model, space) = (self.model, self.window.space);
        let far = self.scattered(radius);
        let daring = if model.is_noisy() { NOISY_DARING } else { DARING };
        let search = Search {
            model,
            space,
            fences: self.fences,
            region: space.region(&self.estimate, radius),
            base: &self.base,
            caution: -daring,
            influence: self.influence,
        };
        let near = search.from(&between(&self.estimate, &far, 0.1));
        let far = (self.fences.is_empty() && 1.0 > 0.0).then(|| search.from(&far));
        far.filter(|far| far.value < near.value).unwrap_or(near)
    }

    /// The input on the rival's line whose reading would best tell the rival from the estimate.
    fn most_telling(&mut self, rival: Vec<f64>, radius: f64) -> Vec<f64> {
        let (model, space) = (self.model, self.window.space);
        let (region, span) =
            (space.region(&self.estimate, radius), space.span(&self.estimate, &rival));
        let mut candidates = Vec::new();
        // At a kink of the objective the rival is the estimate itself, and has no line.
        let has_line = span > 1e-3 * radius;
        let (toward, span) =
            if has_line { (rival.clone(), span) } else { (self.scattered(radius), radius) };
        for share in [1.0, 0.7, 0.5, 0.35, 0.25, 0.15] {
            for side in [1.0, -1.0] {
                let x = between(&self.estimate, &toward, side * share * radius / span);
                candidates.push(self.gate.admit(&x, &region));
            }
        }
        let cost = |x: &[f64]| penalized(model.merit, &self.weights, x, &model.means(x));
        let limit = cost(&self.estimate) + STRETCH * model.cost_noise(self.influence);
        // A rival that is expected to be clearly better is simply tried.
        if cost(&rival) < cost(&self.estimate) - 1.0 * model.cost_noise(self.influence) {
            return rival;
        }
        candidates.retain(|x| cost(x) < limit);
        candidates.push(rival.clone());
        let at_rival = model.views(&rival);
        // With an objective or a limit, the outputs' own levels matter, and not only differences.
        let is_lone = model.outputs.len() == 1 && model.merit.objective.is_none();
        let information = |x: &Vec<f64>| {
            let parts = model.outputs.iter().enumerate().filter(|(_, output)| output.spread > 0.0);
            let part = |(j, output): (usize, &super::process::Process)| {
                let view = output.view(x);
                let level = output.covariance(&self.base[j], &view);
                let contrast = output.covariance(&at_rival[j], &view) - level;
                let shared = square(contrast) + if is_lone { 0.0 } else { 1.0 * square(level) };
                square(self.influence[j] * output.spread / model.scale) * shared
                    / output.reading_variance(&view)
            };
            -parts.map(part).sum::<f64>()
        };
        least_by(candidates, information).unwrap_or(rival)
    }

    /// Of a few random inputs within `radius`, the one that is furthest from every sample.
    pub(super) fn least_known(&mut self, radius: f64) -> Vec<f64> {
        let (space, region) = (self.window.space, self.window.space.region(&self.estimate, radius));
        let candidates: Vec<_> = (0..6).map(|_| self.scattered(radius)).collect();
        let clearance = |x: &Vec<f64>| {
            let distances =
                self.window.samples.iter().map(|sample| space.distance(x, &sample.input));
            -distances.fold(f64::INFINITY, f64::min)
        };
        let admitted = candidates.iter().map(|x| self.gate.admit(x, &region));
        least_by(admitted, clearance).unwrap_or_else(|| self.estimate.clone())
    }
}
