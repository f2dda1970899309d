//! The size of the steps. They grow while successive slopes agree, since the optimum is then far,
//! and shrink while the slopes undo each other, since the estimate is then stepping across it.

use super::super::vector::dot;
use super::constants::*;
use super::pace::Pace;
use super::signals::Signals;
use crate::math::{at_most, clamp, sqrt};
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Size {
    /// The gradient, low-passed over about 2n pairs, and over more at a slow pace.
    pub(super) gradient: Vec<f64>,
}

impl Size {
    pub(super) fn new(n: usize) -> Self {
        Self { gradient: vec![0.0; n] }
    }

    #[inline(always)]
    pub(super) fn follow(&mut self, slope: f64, signals: &Signals, pace: Pace) {
        let rate = SLOW_FILTER * signals.fast_rate() * pace.share();
        signals.demodulate(slope, rate, &mut self.gradient);
    }

    /// Resizes the steps, by the pace or else by the dither. Returns the logarithm of the factor
    /// by which the dither must grow.
    #[inline(always)]
    pub(super) fn judge(
        &self,
        recent: &[f64],
        signals: &Signals,
        pace: &mut Pace,
        noisy: bool,
    ) -> f64 {
        let (n, rate) = (signals.n, signals.fast_rate());
        let (gradient, recent) = (&self.gradient[..signals.len()], &recent[..signals.len()]);
        let agreement = at_most(dot(gradient, gradient) / n - NEUTRAL, MOST_AGREEMENT);
        let growth = SIZE_RATE / (n + SIZE_INPUTS) * pace.to_the(SIZE_POWER) * agreement;
        if pace.is_full() {
            return growth;
        }
        // At a slow pace our own filter is slow too, so the recent gradient must say when the
        // optimum has moved.
        let alarm = dot(recent, recent) / n - 1.0 - ALARM / sqrt(n);
        let growth = growth + rate * clamp(alarm, 0.0, 1.0);
        if noisy {
            return pace.change(growth);
        }
        // With no noise to stand above, the dither need not stay wide. It shrinks while the pace
        // rises by as much, until they are in step again.
        let traded = RETURN_TO_PACE * rate;
        pace.change(growth + traded) - traded
    }

    pub(super) fn forget(&mut self) {
        self.gradient.fill(0.0);
    }
}
