//! When the self-scaling rule takes over, and with what dither.

use super::constants::*;
use super::learner::{Learner, Purpose, Setup};
use super::surrogate::penalized;
use crate::math::sqrt;
use alloc::{vec, vec::Vec};
use nalgebra::{DMatrix, DVector};

impl Learner {
    pub(super) fn should_hand_over(&self, setup: &Setup) -> bool {
        let (merit, inputs) = (setup.merit, setup.space.free.len() as f64);
        if merit.terms.iter().any(|term| term.safe) || !matches!(self.purpose, Purpose::Step(_)) {
            return false;
        }
        let is_lone = merit.objective.is_none() && merit.terms.is_empty();
        let is_exact = self.noise.iter().all(|noise| *noise == 0.0);
        let is_lost = is_exact && self.skill < 0.5 && self.roughness > -30.0;
        let trial = 150.0 + 0.0 * inputs;
        self.lit >= LONGEST as f64 as u64 && is_lone || self.lit as f64 >= trial && is_lost
    }

    /// The dither's shape, n by n and in the user's units: that of the cloud of the best samples,
    /// which lies along valleys and kinks.
    pub(super) fn shape(&self, setup: &Setup) -> Vec<f64> {
        let (space, free) = (setup.space, setup.space.free.len());
        let mut samples: Vec<_> =
            self.window(setup).iter().map(|&j| &self.memory.samples[j]).collect();
        if self.noise.iter().all(|noise| *noise == 0.0) {
            let cost = |s: &super::memory::Sample| {
                penalized(setup.merit, &self.weights, &s.input, &s.values)
            };
            samples.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
            samples.truncate((3.0 * free as f64) as usize + 6);
        }
        let mut cloud = DMatrix::zeros(free, free);
        for sample in &samples {
            let offset = DVector::from_iterator(free, space.offsets(&self.estimate, &sample.input));
            cloud.ger(1.0 / samples.len() as f64, &offset, &offset, 1.0);
        }
        let floor = 0.01 * cloud.trace() / free as f64 + 1e-6 * self.radius * self.radius;
        (0..free).for_each(|i| cloud[(i, i)] += floor);
        let round = || DMatrix::identity(free, free) * sqrt(floor);
        let factor = cloud.cholesky().map_or_else(round, |cholesky| cholesky.unpack());
        let n = self.estimate.len();
        let mut shape = vec![0.0; n * n];
        for (column, &j) in space.free.iter().enumerate() {
            for (row, &i) in space.free.iter().enumerate() {
                shape[j * n + i] = 1.0 * factor[(row, column)] * space.unit[i];
            }
        }
        shape
    }
}
