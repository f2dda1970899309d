//! The best input of a region by the model, behind the fences.
//!
//! The fences enter by the method of multipliers. A multiplier is capped at its fence's weight, so
//! that a given weight means what it means to the other rules.

use super::descent::descend;
use super::fences::Fence;
use super::numbers::add;
use super::process::View;
use super::space::{Region, Space};
use super::surrogate::Surrogate;
use crate::math::clamp;
use alloc::{vec, vec::Vec};

pub(super) struct Search<'a> {
    pub(super) model: &'a Surrogate<'a>,
    pub(super) space: &'a Space,
    pub(super) fences: &'a [Fence],
    pub(super) region: Region,
    /// The cost counts with `caution` standard deviations of its difference from that at `base`.
    /// A negative caution explores.
    pub(super) base: &'a [View],
    pub(super) caution: f64,
    pub(super) influence: &'a [f64],
}

pub(super) struct Found {
    pub(super) input: Vec<f64>,
    /// What was minimised, in the cost's spreads.
    pub(super) value: f64,
    /// What a unit of each constraint's output is worth in cost there: its Lagrange multiplier.
    pub(super) prices: Vec<f64>,
}

impl Search<'_> {
    pub(super) fn from(&self, start: &[f64]) -> Found {
        let mut found = self.within(start, &self.region);
        // Once the inputs with a grid are on it, the others may do better elsewhere.
        let rounded = self.space.nearest(&found.input);
        if self.space.free.iter().any(|&i| rounded[i] != found.input[i]) {
            let side = |(i, &side): (usize, &(f64, f64))| match self.space.limits.0[i].resolution {
                0.0 => side,
                _ => (rounded[i], rounded[i]),
            };
            let region: Region = self.region.iter().enumerate().map(side).collect();
            found = self.within(&rounded, &region);
        }
        found
    }

    fn within(&self, start: &[f64], region: &[(f64, f64)]) -> Found {
        let (model, inputs) = (self.model, self.space.free.len());
        // An objective may have kinks, which take longer.
        let budget = 30 + inputs * if model.merit.objective.is_some() { 20 } else { 5 };
        let (mut input, mut value) = (start.to_vec(), 0.0);
        let (mut multipliers, mut stiffness) = (vec![0.0; self.fences.len()], 30.0);
        for _ in 0..5 {
            let cost = |x: &[f64], slope: &mut [f64]| self.value(x, &multipliers, stiffness, slope);
            (input, value) = descend(&input, region, budget, cost);
            let (views, mut change) = (self.views(&input), 0.0_f64);
            for (fence, multiplier) in self.fences.iter().zip(&mut multipliers) {
                let excess = fence.excess(model, &input, &views, &mut []);
                let next = clamp(*multiplier + stiffness * excess, 0.0, fence.heaviest);
                change = change.max((next - *multiplier).abs() / stiffness);
                *multiplier = next;
            }
            if change < 1e-6 {
                break;
            }
            stiffness *= 6.0;
        }
        let mut prices = vec![0.0; model.merit.terms.len()];
        for (fence, multiplier) in self.fences.iter().zip(multipliers) {
            if let Some(term) = fence.term().filter(|_| multiplier.is_finite()) {
                prices[term] += multiplier * model.exchange_rate(model.merit.terms[term].value);
            }
        }
        Found { input, value, prices }
    }

    fn views(&self, x: &[f64]) -> Vec<View> {
        if self.caution != 0.0 || self.fences.iter().any(Fence::needs_variance) {
            self.model.views(x)
        } else {
            self.model.outputs.iter().map(|output| output.glance(x)).collect()
        }
    }

    fn value(&self, x: &[f64], multipliers: &[f64], stiffness: f64, slope: &mut [f64]) -> f64 {
        let (model, views, mut part) = (self.model, self.views(x), vec![0.0; x.len()]);
        let mut value = model.cost_with_slope(x, &views, slope);
        if self.caution != 0.0 {
            value +=
                self.caution * model.deviation(self.influence, &views, Some(self.base), &mut part);
            add(slope, self.caution, &part);
        }
        value /= model.scale;
        slope.iter_mut().for_each(|slope| *slope /= model.scale);
        for (fence, &multiplier) in self.fences.iter().zip(multipliers) {
            let excess = fence.excess(model, x, &views, &mut part);
            let force = clamp(multiplier + stiffness * excess, 0.0, fence.heaviest);
            value +=
                force * excess - (force - multiplier) * (force - multiplier) / (2.0 * stiffness);
            add(slope, force, &part);
        }
        value
    }
}
