//! The estimate's step: down this pair's slope and the recent gradient, with momentum.

use super::super::vector::{add, scale};
use super::Workspace;
use super::constants::*;
use super::pace::Pace;
use super::shape::Shape;
use super::signals::Signals;
use crate::math::sqrt;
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

    /// Writes the step for a pair's `slope` to `work`, and returns its length for a slope of 1.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        slope: f64,
        signals: &Signals,
        pace: Pace,
        shape: &Shape,
        work: &mut Workspace,
    ) -> f64 {
        let (rate, stride) = (signals.fast_rate(), STEP * pace.share() / sqrt(signals.n));
        signals.demodulate(slope, rate, &mut self.gradient);
        shape.apply(signals.demodulator, &mut work.step);
        shape.apply(&self.gradient, &mut work.gradient_image);
        scale(&mut work.step, -stride * slope * signals.demodulator_scale);
        add(&mut work.step, -stride * GRADIENT_WEIGHT * sqrt(2.0 * rate), &work.gradient_image);

        scale(&mut self.momentum, 1.0 - MOMENTUM_LOSS * rate);
        add(&mut self.momentum, MOMENTUM_GAIN * rate * pace.to_the(MOMENTUM_POWER), &work.step);
        add(&mut work.step, 1.0, &self.momentum);
        stride
    }

    /// A dither that shrinks by e^`growth` is near the optimum, which momentum would overshoot.
    #[inline(always)]
    pub(super) fn brake(&mut self, growth: f64) {
        if growth < 0.0 {
            scale(&mut self.momentum, libm::exp(BRAKE * growth));
        }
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
