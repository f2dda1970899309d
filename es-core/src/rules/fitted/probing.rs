//! Choosing the next input to measure.
//!
//! The estimate's *rival* is the input that is likeliest to beat it. Without noise, measuring the
//! rival settles the matter. With noise, a reading further out on the same line often says more.

use super::constants::*;
use super::fences::{Fence, Gate};
use super::memory::Window;
use super::numbers::{least_by, square};
use super::process::{Process, View};
use super::search::{Found, Search};
use super::space::between;
use super::surrogate::{Surrogate, penalized};
use alloc::vec::Vec;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

/// Without noise the radius falls to this many steps, by at most this factor at once. A model
/// that has foreseen little brings it down more slowly, while it still has inputs to try.
const FOLLOW: f64 = 10.0;
const FALL: f64 = 0.3;
/// An input within this share of the radius from a sample would teach nothing.
const KNOWN: f64 = 0.003;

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
    /// Inputs that are nearer than this may be the same to the plant.
    pub(super) slip: f64,
    /// The inputs in a row that have failed. Each makes the next probe less daring.
    pub(super) failures: u32,
    pub(super) random: ChaCha8Rng,
}

impl Prober<'_> {
    /// The next input, and the constraints' prices. Without noise, `radius` follows the steps down.
    pub(super) fn next(&mut self, radius: &mut f64, skill: f64) -> (Vec<f64>, Vec<f64>) {
        let space = self.window.space;
        let Found { input, prices, .. } = self.rival(*radius);
        let rival = self.gate.admit(&input, &space.region(&self.estimate, *radius));
        let span = space.span(&self.estimate, &rival);
        let input = if self.is_at_wall(&rival) && span < 0.15 * *radius {
            // Only a step to the side can show which way the edge runs.
            *radius = space.allowed_radius(space.gently(0.85) * *radius, &self.estimate);
            self.along_fence(*radius)
        } else if self.model.is_noisy()
            && prices.iter().any(|price| *price > 0.0)
            && self.random.random_bool(0.5)
        {
            // Beside a limit the rival shows where the limit is, and not which way to follow it.
            self.sidestep(*radius).unwrap_or(rival)
        } else if self.model.is_noisy() {
            self.most_telling(rival, *radius)
        } else {
            let mut samples = self.window.samples.iter();
            let is_known = samples
                .any(|sample| space.span(&sample.input, &rival) < self.slip.max(KNOWN * *radius));
            let fall = if is_known { FALL } else { libm::pow(FALL, skill * skill) };
            let narrower = radius.min((FOLLOW * span).max(fall * *radius));
            *radius = space.allowed_radius(narrower.max(4.0 * self.slip), &self.estimate);
            if is_known { self.least_known(*radius) } else { rival }
        };
        (input, prices)
    }

    fn is_at_wall(&self, x: &[f64]) -> bool {
        let mut walls = self.fences.iter().filter(|fence| fence.term().is_none());
        self.window.space.free.len() > 1
            && walls.any(|wall| wall.excess(self.model, x, &[], &mut []) > -1e-3)
    }

    /// A random input that is on a strict fence, if one is in the way.
    fn along_fence(&mut self, radius: f64) -> Vec<f64> {
        let (region, x) =
            (self.window.space.region(&self.estimate, radius), self.scattered(radius));
        let x = if self.gate.is_open_at(&x) { between(&self.estimate, &x, -1.0) } else { x };
        self.gate.admit(&x, &region)
    }

    /// Of a few affordable inputs along the fences, the one whose cost is least certain.
    fn sidestep(&mut self, radius: f64) -> Option<Vec<f64>> {
        let shares = [1.0, 1.0, 0.7, 0.7, 0.5, 0.5, 0.3, 0.3, 0.15];
        let mut candidates = shares.map(|share| self.along_fence(share * radius)).to_vec();
        self.keep_affordable(&mut candidates);
        let model = self.model;
        least_by(candidates, |x| {
            -model.deviation(self.influence, &model.views(x), Some(&self.base), &mut [])
        })
    }

    fn cost(&self, x: &[f64]) -> f64 {
        penalized(self.model.merit, &self.weights, x, &self.model.means(x))
    }

    fn keep_affordable(&self, candidates: &mut Vec<Vec<f64>>) {
        let limit = self.cost(&self.estimate) + STRETCH * self.model.cost_noise(self.influence);
        candidates.retain(|x| self.cost(x) < limit);
    }

    /// A random input within `radius` of the estimate.
    fn scattered(&mut self, radius: f64) -> Vec<f64> {
        let region = self.window.space.region(&self.estimate, radius);
        region.iter().map(|(low, high)| low + (high - low) * self.random.random::<f64>()).collect()
    }

    fn rival(&mut self, radius: f64) -> Found {
        let (model, space) = (self.model, self.window.space);
        let far = self.scattered(radius);
        let daring = match (model.is_noisy(), &model.merit.objective) {
            (false, Some(_)) => MODEST_DARING,
            _ => DARING,
        };
        let search = Search {
            model,
            space,
            fences: self.fences,
            region: space.region(&self.estimate, radius),
            base: &self.base,
            caution: -daring / (1.0 + 3.0 * f64::from(self.failures)),
            influence: self.influence,
        };
        let near = search.from(&between(&self.estimate, &far, 0.1));
        let far = self.fences.is_empty().then(|| search.from(&far));
        far.filter(|far| far.value < near.value).unwrap_or(near)
    }

    /// The input on the rival's line whose reading would best tell the rival from the estimate.
    fn most_telling(&mut self, rival: Vec<f64>, radius: f64) -> Vec<f64> {
        let (model, space) = (self.model, self.window.space);
        let (region, span) =
            (space.region(&self.estimate, radius), space.span(&self.estimate, &rival));
        // A rival that is expected to be clearly better is simply tried.
        if self.cost(&rival) < self.cost(&self.estimate) - model.cost_noise(self.influence) {
            return rival;
        }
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
        self.keep_affordable(&mut candidates);
        candidates.push(rival.clone());
        let at_rival = model.views(&rival);
        // With an objective or a limit, the outputs' own levels matter, and not only differences.
        let is_lone = model.outputs.len() == 1 && model.merit.objective.is_none();
        let information = |x: &Vec<f64>| {
            let parts = model.outputs.iter().enumerate().filter(|(_, output)| output.spread > 0.0);
            let part = |(j, output): (usize, &Process)| {
                let view = output.view(x);
                let level = output.covariance(&self.base[j], &view);
                let contrast = output.covariance(&at_rival[j], &view) - level;
                let shared = square(contrast) + if is_lone { 0.0 } else { square(level) };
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
