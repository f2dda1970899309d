//! Where the inputs may go. Distances are in first amplitudes, so units do not matter.

use crate::limits::Limits;
use crate::math::{clamp, sqrt};
use crate::plan::{Plan, ScalingPlan};
use alloc::vec::Vec;

#[derive(Clone)]
pub(super) struct Space {
    /// Each input's first amplitude, which is 0 if it is pinned.
    pub(super) unit: Vec<f64>,
    least: Vec<f64>,
    most: Vec<f64>,
    pub(super) limits: Limits,
    /// The inputs that can move.
    pub(super) free: Vec<usize>,
}

/// A low and a high end for each input.
pub(super) type Region = Vec<(f64, f64)>;

impl Space {
    pub(super) fn new(plan: &Plan, law: &ScalingPlan) -> Self {
        Self {
            unit: plan.amplitude.clone(),
            least: law.min_amplitude.clone(),
            most: law.max_amplitude.clone(),
            limits: plan.limits.clone(),
            free: (0..plan.start.len()).filter(|&i| plan.amplitude[i] > 0.0).collect(),
        }
    }

    /// The way from `from` to `to` along each free input.
    pub(super) fn offsets(&self, from: &[f64], to: &[f64]) -> impl Iterator<Item = f64> {
        self.free.iter().map(move |&i| (to[i] - from[i]) / self.unit[i])
    }

    pub(super) fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        sqrt(self.offsets(a, b).map(|offset| offset * offset).sum())
    }

    /// The radius of the least region about `a` that holds `b`.
    pub(super) fn span(&self, a: &[f64], b: &[f64]) -> f64 {
        self.offsets(a, b).map(f64::abs).fold(0.0, f64::max)
    }

    /// `radius`, or the nearest one that the amplitude's limits and the floats about `x` allow.
    pub(super) fn allowed_radius(&self, radius: f64, x: &[f64]) -> f64 {
        let least = |&i: &usize| {
            let cell = self.limits.0[i].resolution;
            self.least[i].max(cell).max(1e-14 * x[i].abs()) / self.unit[i]
        };
        let most = self.free.iter().map(|&i| self.most[i] / self.unit[i]).fold(1.0, f64::max);
        clamp(radius, self.free.iter().map(least).fold(1.0, f64::min), most.min(1e6))
    }

    /// A factor on the radius, made milder for more inputs, whose model needs more samples.
    pub(super) fn gently(&self, factor: f64) -> f64 {
        libm::pow(factor, 1.0 / (1.0 + self.free.len() as f64 / 2.0))
    }

    /// How far input `i` may move within `radius`: a whole number of cells, if it has a grid.
    pub(super) fn reach(&self, i: usize, radius: f64) -> f64 {
        let reach = clamp(radius * self.unit[i], self.least[i], self.most[i]);
        match self.limits.0[i].resolution {
            _ if self.unit[i] == 0.0 => 0.0,
            0.0 => reach,
            cell => libm::floor(reach / cell + 1e-9).max(1.0) * cell,
        }
    }

    /// The inputs within `radius` of `centre`, and within the bounds.
    pub(super) fn region(&self, centre: &[f64], radius: f64) -> Region {
        let side = |(i, &x): (usize, &f64)| {
            let (limits, reach) = (&self.limits.0[i], self.reach(i, radius));
            // Rounding alone can take a sum too far.
            let end = |end: f64| match (end - x).abs() > reach {
                true if end > x => end.next_down(),
                true => end.next_up(),
                false => end,
            };
            let inside = |x: f64| clamp(x, limits.low, limits.high);
            (inside(end(x - reach)), inside(end(x + reach)))
        };
        centre.iter().enumerate().map(side).collect()
    }

    /// Whether `x` may be applied while the estimate is `estimate`.
    pub(super) fn is_in_reach(&self, estimate: &[f64], x: &[f64]) -> bool {
        self.is_in_bounds(x)
            && self.free.iter().all(|&i| (x[i] - estimate[i]).abs() <= self.most[i])
    }

    pub(super) fn is_in_bounds(&self, x: &[f64]) -> bool {
        self.free.iter().all(|&i| (self.limits.0[i].low..=self.limits.0[i].high).contains(&x[i]))
    }

    /// Whether `x` has the pinned inputs at their values, as nearly as a file would print them.
    pub(super) fn keeps_pins(&self, x: &[f64]) -> bool {
        let mut pins =
            self.limits.0.iter().zip(x).zip(&self.unit).filter(|(_, unit)| **unit == 0.0);
        pins.all(|((limits, x), _)| (x - limits.start).abs() <= 1e-4 * limits.start.abs() + 1e-12)
    }

    /// The nearest input that can be applied.
    pub(super) fn nearest(&self, x: &[f64]) -> Vec<f64> {
        let nearest = |(i, &x): (usize, &f64)| match self.unit[i] {
            0.0 => self.limits.0[i].start,
            _ => self.limits.0[i].nearest(x),
        };
        x.iter().enumerate().map(nearest).collect()
    }
}

/// The point that is `share` of the way from `from` to `to`.
pub(super) fn between(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
}

pub(super) fn confine(x: &mut [f64], region: &[(f64, f64)]) {
    x.iter_mut().zip(region).for_each(|(x, &(low, high))| *x = clamp(*x, low, high));
}
