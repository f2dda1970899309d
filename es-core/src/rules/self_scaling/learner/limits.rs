//! Keeping the dither between its least and greatest sizes.
//!
//! Each method returns the logarithm of the factor by which it changed the dither's mean width.

use super::super::axis::Axis;
use super::super::vector::{dot, scale};
use super::constants::NARROWEST;
use super::matrix::{invert, multiply};
use super::shape::{Shape, Stretch};
use crate::math::{clamp, sqrt};
use alloc::{vec, vec::Vec};

/// A direction that is too narrow is widened to this many floors, to last a few pairs.
const MARGIN: f64 = 1.1;

#[derive(Clone)]
pub(in super::super) struct Limits {
    /// Each input's least and greatest size, in first amplitudes.
    pub(in super::super) range: Vec<(f64, f64)>,
    vectors: [Vec<f64>; 3],
    inverse: Vec<f64>,
    pivots: Vec<usize>,
}

impl Limits {
    pub(super) fn new(axes: &[Axis]) -> Self {
        let n = axes.len();
        Self {
            range: axes.iter().map(Axis::size_range).collect(),
            vectors: core::array::from_fn(|_| vec![0.0; n]),
            inverse: vec![0.0; if Shape::is_full(n) { n * n } else { 0 }],
            pivots: vec![0; n],
        }
    }

    /// Brings each input's size within its range. `sizes` must be the shape's, and stay so.
    #[inline(always)]
    pub(super) fn hold_inputs(&mut self, shape: &mut Shape, sizes: &mut [f64]) -> f64 {
        let outside = |any, (&size, &(least, most)): (&f64, &(f64, f64))| {
            any | (size < least) | (size > most)
        };
        if sizes.iter().zip(&self.range).fold(false, outside) {
            self.bring_within(shape, sizes)
        } else {
            0.0
        }
    }

    fn bring_within(&mut self, shape: &mut Shape, sizes: &mut [f64]) -> f64 {
        let (n, [row, image, factors]) = (sizes.len(), &mut self.vectors);
        let excess = |i: usize| sizes[i] / self.range[i].1;
        let widest = (0..n).max_by(|&i, &j| excess(i).total_cmp(&excess(j))).unwrap_or(0);
        let mut change = 0.0;
        if Shape::is_full(n) && excess(widest) > 1.0 {
            // Scaling the row would turn a narrow direction off its ridge; this shortens a long one.
            change = -libm::log(excess(widest)).min(6.0);
            row.iter_mut().zip(shape.0[widest..].iter().step_by(n)).for_each(|(to, a)| *to = *a);
            shape.apply([row], [image]);
            factors.fill(1.0);
            shape.stretch([Stretch { direction: row, image, exponent: change }], factors, sizes);
        }
        for (i, &(least, most)) in self.range.iter().enumerate() {
            let held = clamp(sizes[i], least, most);
            factors[i] = held / sizes[i];
            if held != sizes[i] {
                change += libm::log(factors[i]);
            }
            sizes[i] = held;
        }
        shape.scale_rows(factors);
        change / n as f64
    }

    /// Widens the directions of a full shape that are too narrow, in O(n³). It also returns the
    /// logarithm of the factor by which the whole may now shrink.
    pub(super) fn hold_directions(&mut self, shape: &mut Shape, sizes: &mut [f64]) -> (f64, f64) {
        let (n, [floors, v, w]) = (self.range.len(), &mut self.vectors);
        let inverse = &mut self.inverse;
        let least = NARROWEST * sizes.iter().copied().fold(0.0, f64::max);
        for (floor, range) in floors.iter_mut().zip(&self.range) {
            *floor = clamp(least, range.0, range.1);
        }
        for (to, from) in inverse.chunks_exact_mut(n).zip(shape.0.chunks_exact(n)) {
            (0..n).for_each(|i| to[i] = from[i] / floors[i]);
        }
        invert(inverse, &mut self.pivots);
        let total = dot(inverse, inverse);
        if total < 0.25 {
            return (0.0, -0.5 * libm::log(total));
        }
        let narrowest = 1.0 / largest_stretch(inverse, v, w);
        if narrowest.is_nan() || narrowest == 0.0 {
            // Singular to rounding, so it has no direction worth keeping.
            shape.set_diagonal(floors);
            sizes.copy_from_slice(floors);
            return (0.0, 0.0);
        }
        if narrowest >= MARGIN {
            return (0.0, libm::log(narrowest));
        }
        // Adding ε times the inverse's transpose takes each singular value s to s + ε/s, which
        // keeps their order as long as the least at most doubles.
        let widened = MARGIN.min(2.0 * narrowest);
        let epsilon = narrowest * (widened - narrowest);
        for (j, column) in shape.0.chunks_exact_mut(n).enumerate() {
            (0..n).for_each(|i| column[i] += epsilon * floors[i] * inverse[i * n + j]);
        }
        shape.sizes(sizes);
        (libm::log1p(epsilon * total / n as f64), libm::log(widened))
    }
}

/// The greatest singular value, by power iteration from the longest column.
fn largest_stretch(matrix: &[f64], v: &mut [f64], w: &mut [f64]) -> f64 {
    let columns = || matrix.chunks_exact(v.len());
    let longest = columns().max_by(|a, b| dot(a, a).total_cmp(&dot(b, b)));
    w.copy_from_slice(longest.unwrap_or(v));
    for _ in 0..w.len().min(8) {
        scale(w, 1.0 / sqrt(dot(w, w)));
        for (v, column) in v.iter_mut().zip(matrix.chunks_exact(w.len())) {
            *v = dot(column, w);
        }
        scale(v, 1.0 / sqrt(dot(v, v)));
        multiply(matrix, [v], [w]);
    }
    sqrt(dot(w, w))
}
