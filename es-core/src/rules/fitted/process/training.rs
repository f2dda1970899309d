//! Training a kernel: a few steps up the likelihood with each new reading.
//!
//! The steps use only the gradient's signs (Rprop), so they need no line search, and go on from
//! one reading to the next although the window has changed.

use super::super::constants::*;
use super::super::memory::Window;
use super::super::numbers::{dot, square};
use super::kernel::{INPUTS, Kernel, LINEAR, NOISE, QUADRATIC, ROUGH, TIME};
use super::{Process, forward};
use crate::lanes::vectorized;
use crate::math::{clamp, sqrt};
use alloc::{vec, vec::Vec};

/// How far one reading is from what the others predict.
#[derive(Clone, Copy)]
pub(in super::super) struct Misfit {
    /// In the output's units, and in standard deviations.
    pub(in super::super) size: f64,
    pub(in super::super) score: f64,
}

impl Kernel {
    /// Takes `rounds` steps. Returns the model before the last, with each sample's misfit. A kernel
    /// that `guards` a `safe` limit is kept from becoming too sure.
    pub(in super::super) fn train(
        &mut self,
        window: &Window,
        output: usize,
        rounds: usize,
        guards: bool,
    ) -> Option<(Process, Vec<Misfit>)> {
        let mut last = None;
        self.confine(window, guards);
        for _ in 0..rounds {
            let process = Process::fit(self, window, output)?;
            let (gradient, misfits) = process.examine();
            if process.spread > 0.0 {
                self.climb(gradient, window);
                self.confine(window, guards);
            }
            last = Some((process, misfits));
        }
        last
    }

    fn climb(&mut self, mut gradient: Vec<f64>, window: &Window) {
        // The prior: lengths are alike, and a few times the window's extent.
        let lengths = &self.logs[INPUTS..];
        let count = lengths.len() as f64;
        let mean = lengths.iter().sum::<f64>() / count;
        let common = (mean - libm::log(LENGTH * window.extent)) / square(LENGTH_DOUBT);
        for (slope, length) in gradient[INPUTS..].iter_mut().zip(lengths) {
            *slope -= (length - mean) / square(LENGTH_SPREAD) + common / count;
        }
        for part in [LINEAR, QUADRATIC, ROUGH] {
            gradient[part] -= self.logs[part] / square(WEIGHT_DOUBT);
        }
        // Where the likelihood is flat, expect less noise.
        gradient[NOISE] -= 0.02;
        for ((log, stride), slope) in self.logs.iter_mut().zip(&mut self.strides).zip(gradient) {
            let growth = if slope * *stride > 0.0 { 1.3 } else { 0.5 };
            if slope.abs() > 0.0 {
                *stride = clamp(growth * stride.abs(), 0.03, 0.7).copysign(slope);
                *log += *stride;
            }
        }
    }

    fn confine(&mut self, window: &Window, guards: bool) {
        let (extent, duration) = (libm::log(window.extent), libm::log(window.duration()));
        for (part, log) in self.logs.iter_mut().enumerate() {
            let (low, high) = match part {
                LINEAR | QUADRATIC => (-10.0, 14.0),
                ROUGH => (if guards { -3.0 } else { -25.0 }, 6.0),
                NOISE => (-30.0, 3.0),
                TIME => (duration - 2.0, duration + 16.0),
                _ => (extent - 3.0, extent + if guards { 3.0 } else { 7.0 }),
            };
            *log = clamp(*log, low, high);
        }
        // It may not take the output for straight, or an input for idle, where it has not looked.
        if guards {
            let lengths = &mut self.logs[INPUTS..];
            let least = lengths.iter().copied().fold(f64::INFINITY, f64::min);
            lengths.iter_mut().for_each(|log| *log = log.min(least + 0.3));
            self.logs[QUADRATIC] = self.logs[QUADRATIC].max(self.logs[LINEAR]);
        }
    }

    /// Decides whether time counts as an input. The gradient cannot, since it vanishes without.
    pub(in super::super) fn test_drift(&mut self, window: &Window, output: usize) {
        let evidence = |kernel: &Self| {
            Process::fit(kernel, window, output).map_or(f64::NEG_INFINITY, |fit| fit.evidence)
        };
        let mut trial = Self { drifts: !self.drifts, ..self.clone() };
        if self.drifts {
            self.drifts = evidence(self) > evidence(&trial) + DRIFT_EVIDENCE / 3.0;
            return;
        }
        let mut needed = evidence(self) + DRIFT_EVIDENCE;
        for durations in [2.0, 15.0, 200.0] {
            trial.logs[TIME] = libm::log(durations * window.duration());
            let found = evidence(&trial);
            if found > needed {
                (*self, needed) = (trial.clone(), found);
            }
        }
    }
}

impl Process {
    /// The log likelihood's gradient in the kernel's parameters, and each sample's misfit.
    fn examine(&self) -> (Vec<f64>, Vec<Misfit>) {
        let count = self.coefficients.len();
        let mut inverse_factor = vec![0.0; count * count];
        for (j, column) in inverse_factor.chunks_exact_mut(count).enumerate() {
            column[j] = 1.0;
            forward(self.factor.as_slice(), column, j);
        }
        let mut gradient = vec![0.0; TIME + self.points.ncols()];
        let mut misfits = Vec::with_capacity(count);
        let (mut precision, mut work) = (vec![0.0; count], vec![0.0; count]);
        vectorized(
            #[inline(always)]
            || {
                for j in 0..count {
                    let own = &inverse_factor[j * count..][..count];
                    for i in j..count {
                        precision[i] = dot(&own[i..], &inverse_factor[i * count..][i..count]);
                    }
                    misfits.push(self.misfit(j, precision[j]));
                    self.add_column(j, &mut precision[j..], &mut work[j..], &mut gradient);
                }
            },
        );
        (gradient, misfits)
    }

    /// The scale comes from the other samples, so that a wild one cannot excuse itself.
    fn misfit(&self, j: usize, precision: f64) -> Misfit {
        let (count, coefficient) = (self.coefficients.len() as f64, self.coefficients[j]);
        let (own, all) = (square(coefficient) / precision, count * self.variance);
        let others = (all - own).max(1e-12 * all) / (count - 1.0);
        let score = if others > 0.0 { sqrt(own / others) } else { 0.0 };
        Misfit { size: self.spread * coefficient / precision, score }
    }

    /// Adds one column's share of ½·tr((ααᵀ/s² − K⁻¹)·∂K), given that of K⁻¹ from the diagonal on.
    #[inline(always)]
    fn add_column(&self, j: usize, share: &mut [f64], work: &mut [f64], gradient: &mut [f64]) {
        let (row, weights, size) = (&self.rows[j], self.weights, share.len());
        let (work, later) = (&mut work[..size], &self.coefficients[j..][..size]);
        let own = later[0] / self.variance;
        for i in 0..size {
            share[i] = own * later[i] - share[i];
        }
        share[0] *= 0.5 * (1.0 + self.jitter);
        gradient[NOISE] += weights.noise * (share[0] + share.iter().sum::<f64>());
        gradient[ROUGH] += weights.rough * dot(share, &row.rough);
        let (product, radial, trend) =
            (&row.product[..size], &row.radial[..size], &row.trend[..size]);
        for i in 0..size {
            work[i] = product[i] * product[i];
        }
        gradient[LINEAR] += weights.linear * dot(share, product);
        gradient[QUADRATIC] += weights.quadratic * dot(share, work);
        for (d, column) in self.points.as_slice().chunks_exact(j + size).enumerate() {
            let (p, column) = (column[j], &column[j..][..size]);
            for i in 0..size {
                work[i] = radial[i] * square(column[i] - p) - 2.0 * trend[i] * p * column[i];
            }
            gradient[TIME + d] += dot(share, work);
        }
    }
}
