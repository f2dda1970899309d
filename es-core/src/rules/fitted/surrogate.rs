//! The models of all outputs together: the cost that they give, and how sure it is.

use super::constants::*;
use super::memory::{Memory, Sample, Window};
use super::numbers::{add, rms, square};
use super::process::{Process, View};
use crate::math::{clamp, sqrt};
use crate::objective::{Merit, Term};
use alloc::{vec, vec::Vec};

pub(super) struct Surrogate<'a> {
    pub(super) merit: &'a Merit,
    pub(super) outputs: Vec<Process>,
    /// Each output's noise. It is 0 if repeats agree, whatever the model leaves unexplained.
    pub(super) noise: Vec<f64>,
    /// By how much the cost changes with each output, near the window's centre.
    pub(super) influence: Vec<f64>,
    /// The spread of the window's costs, or 1 if they are all the same.
    pub(super) scale: f64,
    has_signal: Vec<bool>,
    reads_inputs: bool,
    pub(super) window: &'a Window<'a>,
}

impl<'a> Surrogate<'a> {
    pub(super) fn new(
        merit: &'a Merit,
        outputs: Vec<Process>,
        window: &'a Window<'a>,
        memory: &Memory,
    ) -> Self {
        let noise = |(k, output): (usize, &Process)| {
            let is_noisy = memory.predicted || memory.noise(k) > NOISY * output.scatter();
            if is_noisy { output.scatter() } else { 0.0 }
        };
        let has_signal = |(k, output): (usize, &Process)| {
            output.evidence > SIGNAL || output.spread > CLEAR * memory.noise(k)
        };
        let nearest = window.samples[0];
        let cost = |sample: &Sample| merit.cost(&sample.input, &sample.values);
        let scale = rms(window.samples.iter().map(|sample| cost(sample) - cost(nearest)));
        let moves_cost = |s: &&Sample| merit.cost(&s.input, &nearest.values) != cost(nearest);
        let mut surrogate = Self {
            merit,
            noise: outputs.iter().enumerate().map(noise).collect(),
            has_signal: outputs.iter().enumerate().map(has_signal).collect(),
            reads_inputs: window.samples.iter().any(moves_cost),
            influence: Vec::new(),
            scale: if scale > 0.0 && scale.is_finite() { scale } else { 1.0 },
            outputs,
            window,
        };
        surrogate.influence = surrogate.influence_at(&window.centre);
        surrogate
    }

    /// A secant to each side, since a slope says nothing at a kink or at the bottom of a square.
    fn influence_at(&self, x: &[f64]) -> Vec<f64> {
        let means = self.means(x);
        let influence = |(k, output): (usize, &Process)| {
            let step = self.noise[k].max(0.01 * output.spread);
            let change = |step: f64| {
                let mut values = means.clone();
                values[k] += step;
                ((self.cost(x, &values) - self.cost(x, &means)) / step).abs()
            };
            let changes = [change(step), change(-step)];
            changes.iter().filter(|change| change.is_finite()).sum::<f64>() / 2.0
        };
        self.outputs.iter().enumerate().map(influence).collect()
    }

    pub(super) fn is_noisy(&self) -> bool {
        self.noise.iter().any(|noise| *noise > 0.0)
    }

    /// Whether there is a reason to move from where the outputs are `values`.
    pub(super) fn has_signal(&self, values: &[f64]) -> bool {
        let read = self.merit.objective.as_ref().map_or(1, |objective| objective.outputs().len());
        let mut broken = self.merit.terms.iter().filter(|t| t.violation(values[t.value]) > 0.0);
        self.reads_inputs
            || self.has_signal[..read].contains(&true)
            || broken.any(|term| self.has_signal[term.value])
    }

    /// The cost without penalties, to be minimised.
    pub(super) fn cost(&self, x: &[f64], values: &[f64]) -> f64 {
        self.merit.sign * self.merit.cost(x, values)
    }

    pub(super) fn means(&self, x: &[f64]) -> Vec<f64> {
        self.outputs.iter().map(|output| output.glance(x).mean).collect()
    }

    pub(super) fn views(&self, x: &[f64]) -> Vec<View> {
        self.outputs.iter().map(|output| output.view(x)).collect()
    }

    /// What a sample's outputs really are now. Without noise, its reading knows better than the
    /// model, which then only breaks ties.
    pub(super) fn denoised(&self, sample: &Sample) -> Sample {
        let mut values = self.means(&sample.input);
        for ((value, read), noise) in values.iter_mut().zip(&sample.values).zip(&self.noise) {
            if *noise == 0.0 {
                *value = read + 1e-6 * (*value - read);
            }
        }
        Sample { values, input: sample.input.clone(), ..*sample }
    }

    /// The modelled cost. `slope` gains its gradient.
    pub(super) fn cost_with_slope(&self, x: &[f64], views: &[View], slope: &mut [f64]) -> f64 {
        let mut values: Vec<f64> = views.iter().map(|view| view.mean).collect();
        let cost = self.cost(x, &values);
        let Some(objective) = &self.merit.objective else {
            self.outputs[0].add_slope(&views[0], self.merit.sign, slope);
            return cost;
        };
        // The formula is only code, so its own derivatives are differences.
        let nudge = |value: f64, scale: f64| value + (1e-8 * scale).max(1e-12 * value.abs());
        let rate =
            |changed: f64, step: f64| Some((changed - cost) / step).filter(|r| r.is_finite());
        for (k, output) in self.outputs.iter().enumerate().take(objective.outputs().len()) {
            values[k] = nudge(views[k].mean, output.spread.max(1e-4 * views[k].mean.abs()));
            if let Some(rate) = rate(self.cost(x, &values), values[k] - views[k].mean) {
                output.add_slope(&views[k], rate, slope);
            }
            values[k] = views[k].mean;
        }
        if self.reads_inputs {
            let mut moved = x.to_vec();
            for i in 0..x.len() {
                moved[i] = nudge(x[i], self.window.space.unit[i] * self.window.extent);
                slope[i] += rate(self.cost(&moved, &values), moved[i] - x[i]).unwrap_or(0.0);
                moved[i] = x[i];
            }
        }
        cost
    }

    /// The standard deviation of the cost at `views`, less that at `base` if given, when the
    /// outputs count by `influence`. `slope` gets its gradient, unless it is empty.
    pub(super) fn deviation(
        &self,
        influence: &[f64],
        views: &[View],
        base: Option<&[View]>,
        slope: &mut [f64],
    ) -> f64 {
        let (mut variance, mut own) = (0.0, vec![0.0; slope.len()]);
        slope.fill(0.0);
        for (k, output) in self.outputs.iter().enumerate().filter(|(k, _)| influence[*k] > 0.0) {
            let weight = influence[k] / self.scale;
            let part = weight * output.deviation(&views[k], base.map(|base| &base[k]), &mut own);
            variance += part * part;
            add(slope, part * weight, &own);
        }
        let deviation = sqrt(variance);
        if deviation > 0.0 {
            slope.iter_mut().for_each(|slope| *slope *= self.scale / deviation);
        }
        self.scale * deviation
    }

    /// The standard deviation of one reading of the cost, when the outputs count by `influence`.
    pub(super) fn cost_noise(&self, influence: &[f64]) -> f64 {
        let parts = self.noise.iter().zip(influence).map(|(noise, weight)| noise * weight);
        self.scale * sqrt(parts.map(|part| square(part / self.scale)).sum())
    }

    /// The cost of a unit of an output, if the two changed alike across the window.
    pub(super) fn exchange_rate(&self, output: usize) -> f64 {
        let spread = self.outputs[output].spread;
        self.scale / if spread > 0.0 { spread } else { 1.0 }
    }

    /// The weights by which samples are ranked: as given, or else safely above the `prices` that
    /// the constraints had in the last search.
    pub(super) fn weights(&self, prices: &[f64]) -> Vec<f64> {
        let weight = |(term, price): (&Term, &f64)| {
            let rate = self.exchange_rate(term.value);
            match (term.safe, term.searched) {
                (true, _) => HEAVIEST * rate,
                (false, true) => clamp(3.0 * price, 3.0 * rate, HEAVIEST * rate),
                (false, false) => term.weight,
            }
        };
        self.merit.terms.iter().zip(prices).map(weight).collect()
    }
}

/// The cost to be minimised, with these `weights` on the constraints.
pub(super) fn penalized(merit: &Merit, weights: &[f64], x: &[f64], values: &[f64]) -> f64 {
    let penalties = merit.terms.iter().zip(weights).map(|(t, w)| w * t.violation(values[t.value]));
    merit.sign * merit.cost(x, values) + penalties.sum::<f64>()
}
