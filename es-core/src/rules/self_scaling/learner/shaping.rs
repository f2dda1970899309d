//! The dither's proportions. It narrows where the cost curves sharply, as across a kink, and
//! widens along the way that the estimate travels. None of this changes its volume.

use super::super::vector::{add, dot, scale};
use super::Workspace;
use super::constants::*;
use super::pace::Pace;
use super::readings::Parts;
use super::shape::{Shape, Stretch};
use super::signals::Signals;
use crate::math::{at_least, at_most, clamp, rough_exp, sqrt};
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// What one pair has to say about the dither.
pub(super) struct Change<'a> {
    pub(super) parts: &'a Parts,
    /// The recent gradient.
    pub(super) gradient: &'a [f64],
    /// The logarithm of the factor by which the whole dither grows.
    pub(super) growth: f64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Shaping {
    /// A unit vector that turns towards the direction in which the cost curves most.
    pub(super) most_curved: Vec<f64>,
    /// A fading mean of the samples that fell off an edge, which points across it.
    pub(super) edge: Vec<f64>,
}

impl Shaping {
    pub(super) fn new(n: usize) -> Self {
        Self { most_curved: vec![0.0; n], edge: vec![0.0; n] }
    }

    /// Reshapes the dither, and gives its new `sizes`.
    #[inline(always)]
    pub(super) fn adapt(
        &mut self,
        (shape, sizes): (&mut Shape, &mut [f64]),
        change: &Change,
        signals: &Signals,
        pace: Pace,
        work: &mut Workspace,
    ) {
        let Signals { waveform, waveform_scale, waveform_power, n, .. } = *signals;
        let (curvature, rate) = (change.parts.even, pace.to_the(SHAPE_POWER));
        let (full, factors) = (Shape::is_full(signals.len()), &mut work.factors[..signals.len()]);
        let axis_rate = if full { AXIS_RATE } else { DIAGONAL_RATE } / sqrt(n + 2.0);
        axis_factors(rate * curvature * axis_rate, signals, factors);
        if !full {
            scale(factors, rough_exp(change.growth));
            shape.scale_rows(factors);
            return sizes.copy_from_slice(&shape.0);
        }

        // Three stretches, each as a logarithm: along this pair's dither, along the recent
        // gradient, and along the most curved direction.
        let (gradient, most_curved) =
            (&change.gradient[..signals.len()], &mut self.most_curved[..signals.len()]);
        let steepness = at_most(change.parts.odd * change.parts.odd - 1.0, 3.0);
        let travel = at_most(dot(gradient, gradient), 3.0 * n);
        let overlap = dot(most_curved, waveform) * waveform_scale;
        let slowed = |exponent: f64| clamp(rate * exponent, -1.0, 1.0);
        let exponents = [
            slowed(
                -(EVEN_RATE * curvature + ODD_RATE * steepness)
                    * (waveform_power / (n + SHAPE_INPUTS)),
            ),
            slowed(travel * (TRAVEL_RATE / ((n + 2.0) * (n + 2.0)))),
            slowed(-CURVED_RATE * curvature * at_most(overlap * overlap - 1.0, 6.0)),
        ];
        scale(factors, rough_exp(change.growth - exponents.iter().sum::<f64>() / n));
        let stretches = [
            Stretch { direction: waveform, image: &work.dither, exponent: exponents[0] },
            Stretch { direction: gradient, image: &work.gradient_image, exponent: exponents[1] },
            Stretch { direction: most_curved, image: &work.curved_image, exponent: exponents[2] },
        ];
        shape.stretch(stretches, factors, sizes);

        // This is power iteration, which finds one sharp kink long before the whole shape does.
        let turn = if overlap == 0.0 { 1.0 } else { CURVED_TURN / (n + 2.0) * curvature * overlap };
        add(most_curved, turn * waveform_scale, waveform);
        let length = sqrt(dot(most_curved, most_curved));
        scale(most_curved, 1.0 / at_least(length, 1e-100));
    }

    /// Narrows the dither across an edge, off which the sample on this `side` has fallen.
    #[cold]
    pub(super) fn narrow_across_edge(
        &mut self,
        (shape, sizes): (&mut Shape, &mut [f64]),
        side: f64,
        signals: &Signals,
        work: &mut Workspace,
    ) {
        let n = signals.n;
        if !Shape::is_full(signals.len()) {
            return;
        }
        let rate = EDGE_TURN / (n + 2.0);
        scale(&mut self.edge, 1.0 - rate);
        add(&mut self.edge, rate * side, signals.waveform);
        shape.apply([&self.edge], [&mut work.curved_image]);
        let exponent = -EDGE_RATE / (n + 2.0);
        work.factors.fill(rough_exp(-exponent / n));
        let stretch = Stretch { direction: &self.edge, image: &work.curved_image, exponent };
        shape.stretch([stretch], &work.factors, sizes);
    }

    pub(super) fn forget(&mut self) {
        self.most_curved.fill(0.0);
        self.edge.fill(0.0);
    }
}

/// A factor for each axis, which narrows those that had a large part in a high curvature.
#[inline(always)]
fn axis_factors(rate: f64, signals: &Signals, factors: &mut [f64]) {
    for (factor, u) in factors.iter_mut().zip(signals.waveform) {
        let u = u * signals.waveform_scale;
        let exponent = clamp(rate * (signals.waveform_power - u * u), -0.3, 0.3);
        // The exponential to second order, which is enough for the volume not to drift.
        *factor = 1.0 + exponent * (1.0 + exponent / 2.0);
    }
}
