//! The design's signals, brought to unit power so that the same constants suit every design.

use super::super::probe::Probe;
use super::super::vector::dot;
use crate::math::{at_least, sqrt};
use serde::{Deserialize, Serialize};

/// One pair's signals.
pub(super) struct Signals<'a> {
    pub(super) waveform: &'a [f64],
    pub(super) demodulator: &'a [f64],
    /// The factors that give them a mean square of 1 in the long run.
    pub(super) waveform_scale: f64,
    pub(super) demodulator_scale: f64,
    /// This pair's mean square of the waveform, after that factor.
    pub(super) waveform_power: f64,
    /// The number of inputs.
    pub(super) n: f64,
}

impl Signals<'_> {
    /// The number of inputs. Cutting a list to this length lets the compiler unroll its loops.
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.waveform.len()
    }

    /// The share by which a filter that remembers about n pairs forgets in one.
    #[inline(always)]
    pub(super) fn fast_rate(&self) -> f64 {
        1.0 / (self.n + 3.0)
    }

    /// Demodulates `slope` into a low-passed `gradient`. The filter is scaled so that unrelated
    /// slopes give each entry a mean square of 1, and slopes that agree give more.
    #[inline(always)]
    pub(super) fn demodulate(&self, slope: f64, rate: f64, gradient: &mut [f64]) {
        let gain = slope * (self.demodulator_scale * sqrt(rate * (2.0 - rate)));
        for (gradient, m) in gradient[..self.len()].iter_mut().zip(self.demodulator) {
            *gradient = (1.0 - rate) * *gradient + gain * m;
        }
    }
}

/// The long-run mean squares of the waveform and the demodulator.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Powers {
    waveform: f64,
    demodulator: f64,
    pub(super) pairs: u64,
}

impl Powers {
    #[inline(always)]
    pub(super) fn normalize<'a>(&mut self, probe: &'a Probe, n: usize) -> Signals<'a> {
        self.pairs = self.pairs.saturating_add(1);
        let (waveform, demodulator) = (&probe.waveform()[..n], &probe.demodulator()[..n]);
        let rate = 1.0 / self.pairs.min(1000) as f64;
        let (waveform_scale, waveform_power) = follow(&mut self.waveform, waveform, rate);
        let (demodulator_scale, _) = follow(&mut self.demodulator, demodulator, rate);
        let n = waveform.len() as f64;
        Signals { waveform, demodulator, waveform_scale, demodulator_scale, waveform_power, n }
    }

    pub(super) fn is_sound(&self) -> bool {
        self.waveform.is_finite() && self.demodulator.is_finite()
    }
}

/// Takes `signal` into its `power`, and returns its scale and its mean square after scaling.
#[inline(always)]
fn follow(power: &mut f64, signal: &[f64], rate: f64) -> (f64, f64) {
    let square = dot(signal, signal) / signal.len() as f64;
    if !square.is_finite() {
        return (0.0, 1.0);
    }
    *power += rate * (square - *power);
    // Some designs' demodulators have rare, huge peaks, which are cut to four times the RMS.
    let inverse = 1.0 / at_least(at_least(*power, square / 16.0), 1e-100);
    (sqrt(inverse), square * inverse)
}
