//! When the self-scaling rule takes over, and with what dither.

use super::constants::*;
use super::learner::{Learner, Purpose, Setup};
use super::memory::Sample;
use super::surrogate::penalized;
use crate::math::sqrt;
use alloc::{vec, vec::Vec};
use nalgebra::{DMatrix, DVector};

impl Learner {
    /// The self-scaling rule learns a kink's shape, and averages noise over any length of run. It
    /// knows nothing of `safe`, of an objective's parts, or of the way along a wall.
    pub(super) fn should_hand_over(&self, setup: &Setup) -> bool {
        let (merit, inputs) = (setup.merit, setup.space.free.len() as f64);
        if merit.terms.iter().any(|term| term.safe)
            || !self.failures.walls.is_empty()
            || !matches!(self.purpose, Purpose::Step(_))
        {
            return false;
        }
        let is_lone = merit.objective.is_none() && merit.terms.is_empty();
        let is_exact = self.noise.iter().all(|noise| *noise == 0.0);
        let age = self.first.as_ref().map_or(0.0, |first| self.now() - first.time);
        let trials = age.min(self.lit as f64) / (TRIAL + TRIAL_PER_INPUT * inputs);
        // The longer it has had, the less rough a model needs to be to be given up.
        let is_rough = trials >= 1.0 && self.roughness > MOST_ROUGHNESS * (2.0 - trials);
        let is_lost = is_exact && is_rough && self.skill < LEAST_SKILL && !self.drifts();
        is_lost || is_lone && self.lit >= LONGEST
    }

    /// The dither's shape, n by n and in the user's units: that of the cloud of the best samples,
    /// which lies along valleys and kinks.
    pub(super) fn shape(&self, setup: &Setup) -> Vec<f64> {
        let (space, free) = (setup.space, setup.space.free.len());
        let mut samples: Vec<_> =
            self.window(setup).iter().map(|&j| &self.memory.samples[j]).collect();
        if self.noise.iter().all(|noise| *noise == 0.0) {
            let cost = |s: &Sample| penalized(setup.merit, &self.weights, &s.input, &s.values);
            samples.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
            samples.truncate(6 * free + 6);
        }
        let mut cloud = DMatrix::zeros(free, free);
        for sample in &samples {
            let offset = DVector::from_iterator(free, space.offsets(&self.estimate, &sample.input));
            cloud.ger(1.0 / samples.len() as f64, &offset, &offset, 1.0);
        }
        // Rounder than the cloud, since a dither widens only slowly.
        let floor = 0.1 * cloud.trace() / free as f64 + 1e-6 * self.radius * self.radius;
        (0..free).for_each(|i| cloud[(i, i)] += floor);
        let round = || DMatrix::identity(free, free) * sqrt(floor);
        let factor = cloud.cholesky().map_or_else(round, |cholesky| cholesky.unpack());
        let n = self.estimate.len();
        let mut shape = vec![0.0; n * n];
        for (column, &j) in space.free.iter().enumerate() {
            for (row, &i) in space.free.iter().enumerate() {
                shape[j * n + i] = FIRST_DITHER * factor[(row, column)] * space.unit[i];
            }
        }
        shape
    }
}
