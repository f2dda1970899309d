//! How alike two readings of one output are expected to be.
//!
//! The covariance is a sum: a smooth part (Gaussian), a rough part (Matérn 5/2), a linear and a
//! quadratic trend, and noise. The likelihood sets each one's weight, and a length for each input.
//! Time is one more input, which counts only while the plant is seen to drift.

use super::super::numbers::decay;
use crate::math::sqrt;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The places of the parameters. The lengths follow: time's, and then each free input's.
pub(super) const LINEAR: usize = 0;
pub(super) const QUADRATIC: usize = 1;
pub(super) const ROUGH: usize = 2;
pub(super) const NOISE: usize = 3;
pub(super) const TIME: usize = 4;
pub(super) const INPUTS: usize = 5;

/// One output's parameters, and the state of their training.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in super::super) struct Kernel {
    /// The parameters' logarithms. A weight is relative to the smooth part's.
    pub(super) logs: Vec<f64>,
    /// Each one's last change.
    pub(super) strides: Vec<f64>,
    pub(in super::super) drifts: bool,
}

impl Kernel {
    /// The first guess, for samples that lie `extent` amplitudes about their centre.
    pub(in super::super) fn new(inputs: usize, extent: f64, noisy: bool) -> Self {
        let mut logs = vec![libm::log(3.0 * extent); INPUTS + inputs];
        logs[..INPUTS].copy_from_slice(&[0.0, 0.0, -2.0, if noisy { -7.0 } else { -20.0 }, 5.0]);
        Self { strides: vec![0.3; logs.len()], logs, drifts: false }
    }

    pub(in super::super) fn fits(&self, inputs: usize) -> bool {
        let whole = |list: &[f64]| {
            list.len() == INPUTS + inputs && list.iter().all(|value| value.is_finite())
        };
        whole(&self.logs) && whole(&self.strides)
    }

    pub(super) fn weights(&self) -> Weights {
        let [linear, quadratic, rough, noise] =
            [LINEAR, QUADRATIC, ROUGH, NOISE].map(|k| libm::exp(self.logs[k]));
        Weights { linear, quadratic, rough, noise }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Weights {
    pub(super) linear: f64,
    pub(super) quadratic: f64,
    pub(super) rough: f64,
    pub(super) noise: f64,
}

/// The covariance of two points p and q. Its gradient in p is `radial`·(q − p) + `trend`·q.
pub(super) struct Pair {
    pub(super) value: f64,
    /// The rough part, before its weight.
    pub(super) rough: f64,
    pub(super) radial: f64,
    pub(super) trend: f64,
}

impl Weights {
    /// From the points' squared distance and their product, both in lengths.
    #[inline(always)]
    pub(super) fn pair(&self, square: f64, product: f64) -> Pair {
        let s = sqrt(5.0 * square);
        let (smooth, tail) = (decay(0.5 * square), decay(s));
        // Each part has a constant of its own size, since the output's level is unknown.
        let rough = 1.0 + (1.0 + s + (5.0 / 3.0) * square) * tail;
        let trend = (self.linear + self.quadratic * product) * product;
        Pair {
            value: (1.0 + self.noise + smooth) + self.rough * rough + trend,
            rough,
            radial: smooth + (5.0 / 3.0) * self.rough * (1.0 + s) * tail,
            trend: self.linear + 2.0 * self.quadratic * product,
        }
    }
}

/// One point's [`Pair`] with each of some samples.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) value: Vec<f64>,
    pub(super) rough: Vec<f64>,
    pub(super) radial: Vec<f64>,
    pub(super) trend: Vec<f64>,
    pub(super) product: Vec<f64>,
}

impl Row {
    /// `points` has `count` samples' first coordinate, then their second, and so on. Those before
    /// `first` are left out.
    #[inline(always)]
    pub(super) fn new(weights: Weights, point: &[f64], points: &[f64], first: usize) -> Self {
        let count = points.len() / point.len();
        let size = count - first;
        let [mut value, mut rough, mut radial, mut trend, mut product] =
            core::array::from_fn(|_| vec![0.0; size]);
        {
            let (value, product) = (&mut value[..size], &mut product[..size]);
            for (d, &p) in point.iter().enumerate() {
                let column = &points[d * count + first..][..size];
                for j in 0..size {
                    value[j] += (column[j] - p) * (column[j] - p);
                    product[j] += column[j] * p;
                }
            }
            let (rough, radial, trend) =
                (&mut rough[..size], &mut radial[..size], &mut trend[..size]);
            for j in 0..size {
                let pair = weights.pair(value[j], product[j]);
                (value[j], rough[j]) = (pair.value, pair.rough);
                (radial[j], trend[j]) = (pair.radial, pair.trend);
            }
        }
        Self { value, rough, radial, trend, product }
    }
}
