//! The matrix that turns the waveform into the dither.

use super::super::vector::{dot, identity, multiply, sum_rows};
use crate::lanes::vectorized;
use crate::math::sqrt;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// Above this many inputs only the diagonal is kept, so that time and memory stay O(n).
const MOST_FULL: usize = 100;

/// A, in first amplitudes: column by column, or its diagonal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Shape(pub(super) Vec<f64>);

/// A stretch by e^`exponent` along `direction`, whose `image` is A times it.
pub(super) struct Stretch<'a> {
    pub(super) direction: &'a [f64],
    pub(super) image: &'a [f64],
    pub(super) exponent: f64,
}

impl Shape {
    pub(super) fn is_full(n: usize) -> bool {
        (2..=MOST_FULL).contains(&n)
    }

    pub(super) fn entries(n: usize) -> usize {
        if Self::is_full(n) { n * n } else { n }
    }

    pub(super) fn identity(n: usize) -> Self {
        let mut entries = vec![1.0; Self::entries(n)];
        if Self::is_full(n) {
            identity(n, &mut entries);
        }
        Self(entries)
    }

    /// Sets each entry, by row and column.
    pub(super) fn set(&mut self, n: usize, entry: impl Fn(usize, usize) -> f64) {
        for (k, a) in self.0.iter_mut().enumerate() {
            *a = entry(k % n, if Self::is_full(n) { k / n } else { k });
        }
    }

    pub(super) fn set_diagonal(&mut self, sizes: &[f64]) {
        self.set(sizes.len(), |row, column| if row == column { sizes[row] } else { 0.0 });
    }

    pub(super) fn apply(&self, v: &[f64], image: &mut [f64]) {
        if Self::is_full(v.len()) {
            return multiply(&self.0, v, image);
        }
        for ((image, a), v) in image.iter_mut().zip(&self.0).zip(v) {
            *image = a * v;
        }
    }

    /// Makes the stretches of a full shape all at once, and multiplies each column by its factor.
    pub(super) fn stretch<const K: usize>(&mut self, stretches: [Stretch; K], columns: &[f64]) {
        let n = columns.len();
        let images = stretches.each_ref().map(|stretch| &stretch.image[..n]);
        let weights = stretches.each_ref().map(|Stretch { direction, exponent, .. }| {
            libm::expm1(*exponent) / dot(direction, direction).max(f64::MIN_POSITIVE)
        });
        vectorized(
            #[inline(always)]
            || {
                for (j, column) in self.0.chunks_exact_mut(n).enumerate() {
                    let along: [f64; K] =
                        core::array::from_fn(|k| weights[k] * stretches[k].direction[j]);
                    for i in 0..n {
                        let sum = (0..K).fold(column[i], |sum, k| sum + along[k] * images[k][i]);
                        column[i] = sum * columns[j];
                    }
                }
            },
        );
    }

    pub(super) fn scale_rows(&mut self, factors: &[f64]) {
        for column in self.0.chunks_exact_mut(factors.len()) {
            column.iter_mut().zip(factors).for_each(|(a, factor)| *a *= factor);
        }
    }

    /// Each row's length, which is the dither's size on that input.
    pub(super) fn sizes(&self, sizes: &mut [f64]) {
        sum_rows(
            &self.0,
            sizes,
            #[inline(always)]
            |a, _| a * a,
        );
        sizes.iter_mut().for_each(|size| *size = sqrt(*size));
    }
}
