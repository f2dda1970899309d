//! What the rule learns from a pair of samples. Each thing that it adapts has its own file:
//!
//! | file | adapts |
//! |---|---|
//! | `step` | the direction and the momentum of the estimate's steps |
//! | `size` | the size of the steps and of the dither |
//! | `pace` | the ratio of the two |
//! | `shaping` | the dither's proportions, which `shape` holds and `limits` bounds |
//! | `readings`, `noise` | the scales by which costs are judged |
//!
//! Lengths are in first amplitudes. Directions are in the waveform's coordinates, from which the
//! shape maps them to the inputs'.

mod constants;
mod limits;
mod matrix;
mod noise;
mod pace;
mod readings;
mod setting;
mod shape;
mod shaping;
mod signals;
mod size;
mod step;
mod workspace;

pub(super) use workspace::Workspace;

use super::probe::Probe;
use super::vector::scale;
use crate::lanes::unrolled;
use crate::math::rough_exp;
use alloc::{vec, vec::Vec};
use constants::*;
use noise::Noise;
use pace::Pace;
use readings::{Parts, Readings};
use serde::{Deserialize, Serialize};
use shape::Shape;
use shaping::Shaping;
use signals::{Powers, Signals};
use size::Size;
use step::Step;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Learner {
    shape: Shape,
    /// The dither's size on each input, which is the length of that row of the shape.
    pub(super) sizes: Vec<f64>,
    step: Step,
    size: Size,
    pace: Pace,
    shaping: Shaping,
    readings: Readings,
    noise: Noise,
    powers: Powers,
    /// The logarithm of the factor by which the dither may shrink before its narrowest direction
    /// must be checked again.
    room_to_shrink: f64,
}

/// What a pair of samples has shown.
#[derive(Clone, Copy)]
pub(super) enum Lesson {
    /// Both costs, and half the difference of the samples' distances beyond the bounds.
    Costs { costs: [f64; 2], beyond: f64 },
    /// One sample fell off an edge: the first if this is 1, and the second if it is −1.
    Edge(f64),
}

impl Learner {
    pub(super) fn new(n: usize) -> Self {
        Self {
            shape: Shape::identity(n),
            sizes: vec![1.0; n],
            step: Step::new(n),
            size: Size::new(n),
            pace: Pace::FULL,
            shaping: Shaping::new(n),
            readings: Readings::default(),
            noise: Noise::default(),
            powers: Powers::default(),
            room_to_shrink: 0.0,
        }
    }

    /// Sets the dither of the probe's pair.
    #[inline(always)]
    pub(super) fn aim(&self, probe: &Probe, work: &mut Workspace) {
        unrolled(
            self.sizes.len(),
            #[inline(always)]
            |n| self.shape.apply([&probe.waveform()[..n]], [&mut work.dither]),
        );
    }

    /// Takes a pair, and writes the step to `work`. Returns the factor by which the dither grew.
    pub(super) fn learn(&mut self, lesson: Lesson, probe: &Probe, work: &mut Workspace) -> f64 {
        self.noise.count_pair();
        let growth = unrolled(
            self.sizes.len(),
            #[inline(always)]
            |n| {
                let signals = self.powers.normalize(probe, n);
                self.adapt(lesson, &signals, work)
            },
        );
        self.room_to_shrink += growth;
        // Reshaping narrows some directions too, by less than a factor of e in n pairs.
        if self.powers.pairs.is_multiple_of(self.sizes.len().max(4) as u64) {
            self.room_to_shrink -= 1.0;
        }
        self.keep_limits(work);
        rough_exp(growth)
    }

    /// Returns the logarithm of the factor by which the dither grew.
    #[inline(always)]
    fn adapt(&mut self, lesson: Lesson, signals: &Signals, work: &mut Workspace) -> f64 {
        let (mut parts, push) = match lesson {
            Lesson::Costs { costs, beyond } => {
                (self.readings.split(costs, signals), BOUND_SLOPE * signals.waveform_scale * beyond)
            }
            Lesson::Edge(side) => (Parts::curved(EDGE_CURVATURE), EDGE_SLOPE * side),
        };
        let measured_slope = parts.odd;
        parts.odd += push;
        if parts.jumped {
            self.pace = Pace::FULL;
        }

        self.step.follow(parts.odd, signals);
        self.shape.apply(
            [signals.demodulator, &self.step.gradient, &self.shaping.most_curved],
            [&mut work.demodulator_image, &mut work.gradient_image, &mut work.curved_image],
        );
        let stride = self.step.take(parts.odd, signals, self.pace, work);

        self.size.follow(parts.odd, signals, self.pace);
        let noisy = self.noise_matters();
        let mut growth = self.size.judge(&self.step.gradient, signals, &mut self.pace, noisy);
        if matches!(lesson, Lesson::Edge(_)) && !noisy {
            growth -= EDGE_SHRINK / (signals.n + 2.0);
        }
        let fall = stride * signals.waveform_scale * measured_slope * parts.odd;
        self.readings.expect(fall, rough_exp(growth));
        self.step.brake(growth, signals);

        let change = shaping::Change { parts: &parts, gradient: &self.step.gradient, growth };
        self.shaping.adapt((&mut self.shape, &mut self.sizes), &change, signals, self.pace, work);
        if let Lesson::Edge(side) = lesson {
            self.shaping.narrow_across_edge(
                (&mut self.shape, &mut self.sizes),
                side,
                signals,
                work,
            );
        }
        growth
    }

    /// Whether the next pair should be measured without dither, to learn the noise.
    #[inline(always)]
    pub(super) fn wants_rest(&self) -> bool {
        self.noise.is_due(&self.readings)
    }

    #[inline(always)]
    pub(super) fn noise_matters(&self) -> bool {
        self.noise.matters(&self.readings)
    }

    pub(super) fn is_held_up_by_noise(&self) -> bool {
        self.noise.holds_the_dither_up(&self.readings)
    }

    /// Takes a pair without dither. The dither may change, but the steps keep their size.
    pub(super) fn rest(&mut self, costs: [f64; 2], work: &mut Workspace) {
        let (pace, n) = (self.pace.share(), self.sizes.len() as f64);
        let growth = self.noise.rest(costs, &self.readings, pace, n).max(libm::log(pace));
        self.pace.change(-growth);
        self.resize(growth, work);
    }

    /// Drops the momentum of an input that has met its bound.
    #[inline(always)]
    pub(super) fn stop_input(&mut self, axis: usize) {
        self.step.stop_input(axis);
    }

    fn resize(&mut self, growth: f64, work: &mut Workspace) {
        let factor = libm::exp(growth);
        scale(&mut self.shape.0, factor);
        scale(&mut self.sizes, factor);
        self.room_to_shrink += growth;
        self.keep_limits(work);
    }

    /// Keeps the dither within its limits, and changes the pace so that the steps keep their size.
    #[inline(always)]
    fn keep_limits(&mut self, work: &mut Workspace) {
        let (n, mut change) = (self.sizes.len(), 0.0);
        if !Shape::is_full(n) {
            self.room_to_shrink = 0.0;
        } else if self.room_to_shrink < 0.0 {
            (change, self.room_to_shrink) =
                work.limits.hold_directions(&mut self.shape, &mut self.sizes);
        }
        change += work.limits.hold_inputs(&mut self.shape, &mut self.sizes);
        self.pace.change(-change);
    }

    /// Whether this could be a learner of `n` inputs.
    pub(super) fn fits(&self, n: usize) -> bool {
        let finite = |values: &[f64]| values.iter().all(|value| value.is_finite());
        let vectors =
            [&self.sizes, &self.size.gradient, &self.shaping.most_curved, &self.shaping.edge];
        (vectors.into_iter().chain(self.step.vectors()))
            .all(|vector| vector.len() == n && finite(vector))
            && self.shape.0.len() == Shape::entries(n)
            && finite(&self.shape.0)
            && self.room_to_shrink.is_finite()
            && self.sizes.iter().all(|&size| size > 0.0)
            && self.pace.is_sound()
            && self.powers.is_sound()
            && self.readings.is_sound()
            && self.noise.is_sound()
    }
}
