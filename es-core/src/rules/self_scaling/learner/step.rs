//! The estimate's step: down this pair's slope and the recent gradient, with momentum.

use super::super::vector::scale;
use super::Workspace;
use super::constants::*;
use super::pace::Pace;

use super::signals::Signals;
use crate::math::{at_most, rough_exp, sqrt};
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Step {
    /// The gradient, low-passed over about n pairs.
    pub(super) gradient: Vec<f64>,
    /// A fading sum of the steps, in first amplitudes, which carries the estimate along a valley.
    momentum: Vec<f64>,
}

impl Step {
    pub(super) fn new(n: usize) -> Self {
        Self { gradient: vec![0.0; n], momentum: vec![0.0; n] }
    }

    #[inline(always)]
    pub(super) fn follow(&mut self, slope: f64, signals: &Signals) {
        signals.demodulate(slope, signals.fast_rate(), &mut self.gradient);
    }

    /// Writes the step for a pair's `slope` to `work`, and returns its length for a slope of 1.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        slope: f64,
        signals: &Signals,
        pace: Pace,
        work: &mut Workspace,
    ) -> f64 {
        let (n, rate) = (signals.len(), signals.fast_rate());
        let stride = STEP * pace.share() / sqrt(signals.n);
        let down_slope = -stride * slope * signals.demodulator_scale;
        let down_gradient = -stride * GRADIENT_WEIGHT * sqrt(2.0 * rate);
        let (kept, gain) =
            (1.0 - MOMENTUM_LOSS * rate, MOMENTUM_GAIN * rate * pace.to_the(MOMENTUM_POWER));
        let (steps, momentum) = (&mut work.step[..n], &mut self.momentum[..n]);
        let (demodulator, gradient) = (&work.demodulator_image[..n], &work.gradient_image[..n]);
        for i in 0..n {
            let step = down_slope * demodulator[i] + down_gradient * gradient[i];
            momentum[i] = kept * momentum[i] + gain * step;
            steps[i] = step + momentum[i];
        }
        stride
    }

    /// A dither that shrinks by e^`growth` is near the optimum, which momentum would overshoot.
    #[inline(always)]
    pub(super) fn brake(&mut self, growth: f64, signals: &Signals) {
        scale(&mut self.momentum[..signals.len()], rough_exp(BRAKE * at_most(growth, 0.0)));
    }

    pub(super) fn stop(&mut self) {
        self.momentum.fill(0.0);
    }

    #[inline(always)]
    pub(super) fn stop_input(&mut self, axis: usize) {
        self.momentum[axis] = 0.0;
    }

    pub(super) fn forget(&mut self) {
        self.stop();
        self.gradient.fill(0.0);
    }

    pub(super) fn vectors(&self) -> [&Vec<f64>; 2] {
        [&self.gradient, &self.momentum]
    }
}
