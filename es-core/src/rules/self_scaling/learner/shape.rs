//! The matrix that turns the waveform into the dither.

use super::super::vector::dot;
use super::matrix::{Outer, multiply, update};
use crate::math::{at_least, rough_exp, sqrt};
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// Above this many inputs only the diagonal is kept, so that time and memory stay O(n).
const MOST_FULL: usize = 100;

/// A, in first amplitudes: column by column, or its diagonal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Shape(pub(super) Vec<f64>);

/// A stretch by e^`exponent` along `direction`, whose `image` is A times it.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub(super) direction: &'a [f64],
    pub(super) image: &'a [f64],
    pub(super) exponent: f64,
}

impl Shape {
    #[inline(always)]
    pub(super) fn is_full(n: usize) -> bool {
        (2..=MOST_FULL).contains(&n)
    }

    pub(super) fn entries(n: usize) -> usize {
        if Self::is_full(n) { n * n } else { n }
    }

    pub(super) fn identity(n: usize) -> Self {
        let mut shape = Self(vec![0.0; Self::entries(n)]);
        shape.set(n, |row, column| f64::from(u8::from(row == column)));
        shape
    }

    /// Sets each entry, by row and column.
    pub(super) fn set(&mut self, n: usize, entry: impl Fn(usize, usize) -> f64) {
        for (k, a) in self.0.iter_mut().enumerate() {
            *a = if Self::is_full(n) { entry(k % n, k / n) } else { entry(k, k).abs() };
        }
    }

    pub(super) fn set_diagonal(&mut self, sizes: &[f64]) {
        self.set(sizes.len(), |row, column| if row == column { sizes[row] } else { 0.0 });
    }

    /// A times each of `vectors`.
    #[inline(always)]
    pub(super) fn apply<'a, const K: usize>(
        &'a self,
        vectors: [&'a [f64]; K],
        images: [&'a mut [f64]; K],
    ) {
        if Self::is_full(vectors[0].len()) {
            return multiply(&self.0, vectors, images);
        }
        for (vector, image) in vectors.into_iter().zip(images) {
            for ((image, a), v) in image.iter_mut().zip(&self.0).zip(vector) {
                *image = a * v;
            }
        }
    }

    /// Makes the stretches of a full shape all at once, and multiplies each column by its factor.
    #[inline(always)]
    pub(super) fn stretch<const K: usize>(
        &mut self,
        stretches: [Stretch; K],
        factors: &[f64],
        sizes: &mut [f64],
    ) {
        let mut terms = [Outer { weight: 0.0, left: &[], right: &[] }; K];
        for (term, Stretch { direction, image, exponent }) in terms.iter_mut().zip(stretches) {
            let square = at_least(dot(direction, direction), f64::MIN_POSITIVE);
            *term = Outer {
                weight: (rough_exp(exponent) - 1.0) / square,
                left: image,
                right: direction,
            };
        }
        update(&mut self.0, terms, factors, sizes);
    }

    pub(super) fn scale_rows(&mut self, factors: &[f64]) {
        for column in self.0.chunks_exact_mut(factors.len()) {
            column.iter_mut().zip(factors).for_each(|(a, factor)| *a *= factor);
        }
    }

    /// Each row's length, which is the dither's size on that input.
    pub(super) fn sizes(&self, sizes: &mut [f64]) {
        sizes.fill(0.0);
        for column in self.0.chunks_exact(sizes.len()) {
            sizes.iter_mut().zip(column).for_each(|(size, a)| *size += a * a);
        }
        sizes.iter_mut().for_each(|size| *size = sqrt(*size));
    }
}
