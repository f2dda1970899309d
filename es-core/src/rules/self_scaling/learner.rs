//! What the rule learns from a pair: a step, and the dither's size and shape.
//!
//! Lengths are in first amplitudes. The paths and the bend are in the waveform's coordinates.

use super::constants::*;
use super::limits::Limits;
use super::noise::Noise;
use super::probe::Probe;
use super::readings::{Parts, Readings};
use super::shape::{Shape, Stretch};
use super::vector::{add, dot, scale};
use crate::math::{clamp, sqrt};
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Learner {
    pub(super) shape: Shape,
    /// The shape's row lengths.
    pub(super) sizes: Vec<f64>,
    pub(super) velocity: Vec<f64>,
    pub(super) noise: Noise,
    readings: Readings,
    /// The step's share of what the dither's size would give. It falls below 1 when the steps
    /// should shrink and the dither must not.
    pace: f64,
    /// Fading sums of the demodulated signal, with unit power if its terms are unrelated.
    fast_path: Vec<f64>,
    slow_path: Vec<f64>,
    /// A unit vector that turns towards the most curved direction.
    bend: Vec<f64>,
    /// The mean squares of the waveform and the demodulator, over `pairs` pairs.
    power: [f64; 2],
    pairs: u64,
    /// The logarithm of the factor by which the dither may shrink before it is checked again.
    slack: f64,
}

/// Room to work in, so that a step allocates nothing.
#[derive(Clone)]
pub(super) struct Workspace {
    /// A u, for the present pair.
    pub(super) dither: Vec<f64>,
    /// The last step.
    pub(super) step: Vec<f64>,
    limits: Limits,
    path_image: Vec<f64>,
    bend_image: Vec<f64>,
    factors: Vec<f64>,
}

impl Workspace {
    pub(super) fn new(n: usize, limits: Limits) -> Self {
        let [dither, step, path_image, bend_image, factors] =
            core::array::from_fn(|_| vec![0.0; n]);
        Self { dither, step, limits, path_image, bend_image, factors }
    }
}

impl Learner {
    pub(super) fn new(n: usize) -> Self {
        Self {
            shape: Shape::identity(n),
            sizes: vec![1.0; n],
            velocity: vec![0.0; n],
            noise: Noise::default(),
            readings: Readings::default(),
            pace: 1.0,
            fast_path: vec![0.0; n],
            slow_path: vec![0.0; n],
            bend: vec![0.0; n],
            power: [0.0; 2],
            pairs: 0,
            slack: 0.0,
        }
    }

    /// Whether this could be a learner of `n` inputs.
    pub(super) fn fits(&self, n: usize) -> bool {
        let vectors = [&self.sizes, &self.velocity, &self.fast_path, &self.slow_path, &self.bend];
        let finite = |values: &[f64]| values.iter().all(|value| value.is_finite());
        vectors.iter().all(|vector| vector.len() == n && finite(vector))
            && self.shape.0.len() == Shape::entries(n)
            && finite(&self.shape.0)
            && finite(&[self.power[0], self.power[1], self.slack])
            && self.sizes.iter().all(|&size| size > 0.0)
            && (LEAST_PACE..=1.0).contains(&self.pace)
            && self.readings.is_sound()
            && self.noise.is_sound()
    }

    pub(super) fn wants_rest(&self) -> bool {
        self.noise.is_due(&self.readings)
    }

    /// Takes a pair without dither. The dither may change, but the steps keep their size.
    pub(super) fn rest(&mut self, costs: [f64; 2], work: &mut Workspace) {
        let growth = self.noise.rest(costs, &self.readings, self.pace, self.sizes.len() as f64);
        let growth = growth.max(libm::log(self.pace));
        self.quicken(-growth);
        self.resize(growth, work);
    }

    /// Takes a pair that showed nothing, as on a plateau or below the cost's resolution.
    pub(super) fn widen(&mut self, work: &mut Workspace) {
        self.velocity.fill(0.0);
        self.resize(0.1, work);
    }

    /// Takes a pair, and writes the step to `work`. `wall` is the odd part of the distance
    /// beyond the bounds, in dither sizes.
    pub(super) fn learn(
        &mut self,
        costs: [f64; 2],
        wall: f64,
        probe: &Probe,
        work: &mut Workspace,
    ) {
        let (u, m, n) = (probe.waveform(), probe.demodulator(), self.sizes.len() as f64);
        self.noise.count_pair();
        self.pairs = self.pairs.saturating_add(1);
        let (per_u, length) = self.standardize(0, u);
        let (per_m, _) = self.standardize(1, m);
        let mut parts = self.readings.split(costs[0], costs[1], (length - 1.0) * sqrt(n), n);
        let slope = parts.odd;
        parts.odd += WALL * per_u * wall;
        if parts.jumped {
            self.pace = 1.0;
        }

        let (z, fast) = (parts.odd * per_m, 1.0 / (n + 3.0));
        for (path, rate) in
            [(&mut self.fast_path, fast), (&mut self.slow_path, SLOW * fast * self.pace)]
        {
            scale(path, 1.0 - rate);
            add(path, z * sqrt(rate * (2.0 - rate)), m);
        }
        let stride = STEP * self.pace / sqrt(n);
        self.shape.apply(m, &mut work.step);
        self.shape.apply(&self.fast_path, &mut work.path_image);
        scale(&mut work.step, -stride * z);
        add(&mut work.step, -stride * LEAD * sqrt(2.0 * fast), &work.path_image);
        scale(&mut self.velocity, 1.0 - DRAG * fast);
        let thrust = THRUST * fast * self.slowed(THRUST_POWER);
        add(&mut self.velocity, thrust, &work.step);
        add(&mut work.step, 1.0, &self.velocity);

        let growth = self.judge_size(fast, n);
        let factor = libm::exp(growth);
        self.readings.expect(stride * per_u * slope * parts.odd, factor);
        if growth < 0.0 {
            scale(&mut self.velocity, libm::exp(BRAKE * growth));
        }
        self.reshape(&parts, u, per_u, length, growth, work);
        self.slack += growth;
        self.hold(work);
    }

    /// The factor that gives `signal` a mean square of 1 in the long run, and its mean square
    /// after that. The bound is for designs whose demodulators have rare, huge peaks.
    fn standardize(&mut self, which: usize, signal: &[f64]) -> (f64, f64) {
        let (square, power) = (dot(signal, signal) / signal.len() as f64, &mut self.power[which]);
        if !square.is_finite() {
            return (0.0, 1.0);
        }
        *power += (square - *power) / self.pairs.min(1000) as f64;
        let power = power.max(square / 16.0).max(1e-100);
        (1.0 / sqrt(power), square / power)
    }

    fn slowed(&self, power: f64) -> f64 {
        if self.pace == 1.0 { 1.0 } else { libm::pow(self.pace, power) }
    }

    /// Multiplies the pace by e^`change`, within its range, and returns the growth left over.
    fn quicken(&mut self, change: f64) -> f64 {
        if change == 0.0 || change > 0.0 && self.pace == 1.0 {
            return change;
        }
        let pace = self.pace * libm::exp(change);
        self.pace = clamp(pace, LEAST_PACE, 1.0);
        if pace > 1.0 { libm::log(pace) } else { 0.0 }
    }

    /// Steps grow while they agree, and else shrink. Returns the dither's part in that.
    fn judge_size(&mut self, fast: f64, n: f64) -> f64 {
        let agreement = (dot(&self.slow_path, &self.slow_path) / n - NEUTRAL).min(MOST_AGREEMENT);
        let change = SIZE_RATE / (n + SIZE_INPUTS) * self.slowed(SIZE_POWER) * agreement;
        if self.pace == 1.0 {
            return change;
        }
        // At a slow pace the slow path would take too long to notice that the optimum has moved.
        let alarm = dot(&self.fast_path, &self.fast_path) / n - 1.0 - ALARM / sqrt(n);
        let change = change + fast * clamp(alarm, 0.0, 1.0);
        if self.noise.matters(&self.readings) {
            return self.quicken(change);
        }
        // Without noise the dither gives way, and the steps keep their size.
        let yielded = 0.2 * fast;
        self.quicken(change + yielded) - yielded
    }

    /// Narrows the dither across kinks and widens it along valleys, with the volume set by `growth`.
    fn reshape(
        &mut self,
        parts: &Parts,
        u: &[f64],
        per_u: f64,
        length: f64,
        growth: f64,
        work: &mut Workspace,
    ) {
        let (n, rate) = (u.len() as f64, self.slowed(SHAPE_POWER));
        let (even, full) = (parts.even, Shape::is_full(u.len()));
        let axis_rate = rate * even * if full { AXIS_RATE } else { DIAGONAL_RATE } / sqrt(n + 2.0);
        for (factor, u) in work.factors.iter_mut().zip(u) {
            // The exponential to second order, which is enough for the volume not to drift.
            let exponent = clamp(axis_rate * (length - (u * per_u) * (u * per_u)), -0.3, 0.3);
            *factor = 1.0 + exponent * (1.0 + exponent / 2.0);
        }
        if !full {
            scale(&mut work.factors, libm::exp(growth));
            return self.shape.scale_rows(&work.factors);
        }
        let steep = (parts.odd * parts.odd - 1.0).min(3.0);
        let overlap = dot(&self.bend, u) * per_u;
        let path = dot(&self.fast_path, &self.fast_path).min(3.0 * n);
        let exponents = [
            -(EVEN_RATE * even + ODD_RATE * steep) * length / (n + SHAPE_INPUTS),
            PATH_RATE * path / ((n + 2.0) * (n + 2.0)),
            -BEND_RATE * even * (overlap * overlap - 1.0).min(6.0),
        ]
        .map(|exponent| clamp(rate * exponent, -1.0, 1.0));
        self.shape.apply(&self.bend, &mut work.bend_image);
        scale(&mut work.factors, libm::exp(growth - exponents.iter().sum::<f64>() / n));
        let stretches = [
            Stretch { direction: u, image: &work.dither, exponent: exponents[0] },
            Stretch { direction: &self.fast_path, image: &work.path_image, exponent: exponents[1] },
            Stretch { direction: &self.bend, image: &work.bend_image, exponent: exponents[2] },
        ];
        self.shape.stretch(stretches, &work.factors);

        // Power iteration on the curvature finds one sharp kink long before the whole shape does.
        let turn = if overlap == 0.0 { 1.0 } else { BEND_TURN / (n + 2.0) * even * overlap };
        add(&mut self.bend, turn * per_u, u);
        let norm = sqrt(dot(&self.bend, &self.bend));
        scale(&mut self.bend, 1.0 / norm.max(1e-100));
    }

    pub(super) fn reshape_to(&mut self, entries: impl Iterator<Item = f64>, work: &mut Workspace) {
        self.shape.0 = entries.collect();
        self.hold(work);
        self.pace = 1.0;
    }

    fn resize(&mut self, growth: f64, work: &mut Workspace) {
        scale(&mut self.shape.0, libm::exp(growth));
        self.slack += growth;
        self.hold(work);
    }

    /// Holds the dither within its limits, and changes the pace so that the steps keep their size.
    fn hold(&mut self, work: &mut Workspace) {
        let (n, mut change) = (self.sizes.len(), 0.0);
        if !Shape::is_full(n) {
            self.slack = 0.0;
        } else if self.slack < 0.0 || self.pairs.is_multiple_of(n as u64) {
            (change, self.slack) = work.limits.hold_directions(&mut self.shape);
        }
        change += work.limits.hold_inputs(&mut self.shape, &mut self.sizes);
        self.quicken(-change);
    }
}
