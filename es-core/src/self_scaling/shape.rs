//! The matrix that turns the waveform into the dither.

use crate::math::sqrt;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// Above this many inputs only the diagonal is kept, so that time and memory stay O(n).
const FULL: usize = 100;

/// A, row by row, or its diagonal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Shape(Vec<f64>);

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Shape {
    pub(super) fn identity(n: usize) -> Self {
        if n > FULL {
            return Self(vec![1.0; n]);
        }
        Self((0..n * n).map(|k| f64::from(k % (n + 1) == 0)).collect())
    }

    pub(super) fn fits(&self, n: usize) -> bool {
        self.0.len() == if n > FULL { n } else { n * n }
    }

    pub(super) fn apply(&self, v: &[f64], out: &mut [f64]) {
        let n = v.len();
        for i in 0..n {
            out[i] = if n > FULL { self.0[i] * v[i] } else { dot(&self.0[i * n..][..n], v) };
        }
    }

    /// Stretches by e^σ along `u`, whose image is `image`, and keeps the volume.
    pub(super) fn stretch(&mut self, u: &[f64], image: &[f64], sigma: f64) {
        let (n, square) = (u.len(), dot(u, u));
        if square == 0.0 {
            return;
        }
        let (along, all) = (libm::expm1(sigma) / square, libm::exp(-sigma / n as f64));
        for i in 0..n {
            let columns = if n > FULL { i..i + 1 } else { 0..n };
            let row = &mut self.0[i * columns.len()..];
            for (a, u) in row.iter_mut().zip(&u[columns]) {
                *a = (*a + along * image[i] * u) * all;
            }
        }
    }

    pub(super) fn row_norm(&self, i: usize, n: usize) -> f64 {
        let width = self.0.len() / n;
        let row = &self.0[i * width..][..width];
        sqrt(dot(row, row))
    }
}
