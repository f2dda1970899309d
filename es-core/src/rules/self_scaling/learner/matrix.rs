//! Square matrices, stored column by column. Most of a step's time with many inputs is spent here.

use super::super::vector::{add, scale};
use crate::lanes::vectorized;
use crate::math::sqrt;

/// Work on a matrix that goes through it `B` rows at a time, so that their sums stay in registers.
trait ByRows {
    fn rows<const B: usize>(&mut self, n: usize, first: usize);

    #[inline(always)]
    fn blocks<const B: usize>(&mut self, n: usize, mut first: usize) -> usize {
        while first + B <= n {
            self.rows::<B>(n, first);
            first += B;
        }
        first
    }

    #[inline(always)]
    fn last_rows(&mut self, n: usize, first: usize) {
        let first = self.blocks::<2>(n, first);
        self.blocks::<1>(n, first);
    }

    #[inline(always)]
    fn all_rows(&mut self, n: usize) {
        if n < 4 {
            return self.last_rows(n, 0);
        }
        vectorized(
            #[inline(always)]
            || {
                let first = self.blocks::<8>(n, 0);
                let first = self.blocks::<4>(n, first);
                self.last_rows(n, first);
            },
        );
    }
}

#[inline(always)]
fn block<const B: usize>(values: &[f64], first: usize) -> [f64; B] {
    let mut block = [0.0; B];
    block.copy_from_slice(&values[first..][..B]);
    block
}

struct Products<'a, const K: usize> {
    matrix: &'a [f64],
    vectors: [&'a [f64]; K],
    products: [&'a mut [f64]; K],
}

impl<const K: usize> ByRows for Products<'_, K> {
    #[inline(always)]
    fn rows<const B: usize>(&mut self, n: usize, first: usize) {
        let (mut vectors, mut sums) = (self.vectors, [[0.0; B]; K]);
        vectors.iter_mut().for_each(|vector| *vector = &vector[..n]);
        for j in 0..n {
            let entries = block::<B>(self.matrix, j * n + first);
            for k in 0..K {
                for i in 0..B {
                    sums[k][i] += vectors[k][j] * entries[i];
                }
            }
        }
        for k in 0..K {
            self.products[k][first..][..B].copy_from_slice(&sums[k]);
        }
    }
}

/// The matrix times each of `vectors`.
#[inline(always)]
pub(super) fn multiply<'a, const K: usize>(
    matrix: &'a [f64],
    vectors: [&'a [f64]; K],
    products: [&'a mut [f64]; K],
) {
    Products { matrix, vectors, products }.all_rows(vectors[0].len());
}

/// The matrix `weight`·`left`·`right`ᵀ.
#[derive(Clone, Copy)]
pub(super) struct Outer<'a> {
    pub(super) weight: f64,
    pub(super) left: &'a [f64],
    pub(super) right: &'a [f64],
}

struct Update<'a, const K: usize> {
    matrix: &'a mut [f64],
    terms: [Outer<'a>; K],
    factors: &'a [f64],
    lengths: &'a mut [f64],
}

impl<const K: usize> ByRows for Update<'_, K> {
    #[inline(always)]
    fn rows<const B: usize>(&mut self, n: usize, first: usize) {
        let (factors, matrix) = (&self.factors[..n], &mut *self.matrix);
        let (mut lefts, mut rights, mut squares) = ([[0.0; B]; K], [factors; K], [0.0; B]);
        for k in 0..K {
            (lefts[k], rights[k]) = (block(self.terms[k].left, first), &self.terms[k].right[..n]);
            scale(&mut lefts[k], self.terms[k].weight);
        }
        for j in 0..n {
            let mut entries = block::<B>(matrix, j * n + first);
            for k in 0..K {
                for i in 0..B {
                    entries[i] += lefts[k][i] * rights[k][j];
                }
            }
            for i in 0..B {
                entries[i] *= factors[j];
                squares[i] += entries[i] * entries[i];
            }
            matrix[j * n + first..][..B].copy_from_slice(&entries);
        }
        squares.iter_mut().for_each(|square| *square = sqrt(*square));
        self.lengths[first..][..B].copy_from_slice(&squares);
    }
}

/// Adds `terms`, multiplies each column by its factor, and gives the rows' new `lengths`.
#[inline(always)]
pub(super) fn update<'a, const K: usize>(
    matrix: &'a mut [f64],
    terms: [Outer<'a>; K],
    factors: &'a [f64],
    lengths: &'a mut [f64],
) {
    Update { matrix, terms, factors, lengths }.all_rows(factors.len());
}

/// Inverts the matrix in place, by Gauss–Jordan elimination on its columns.
pub(super) fn invert(matrix: &mut [f64], pivots: &mut [usize]) {
    let n = pivots.len();
    vectorized(
        #[inline(always)]
        || {
            for k in 0..n {
                let size = |j: usize| matrix[j * n + k].abs();
                pivots[k] = (k..n).fold(k, |best, j| if size(j) > size(best) { j } else { best });
                let (before, rest) = matrix.split_at_mut(k * n);
                let (column, after) = rest.split_at_mut(n);
                if pivots[k] > k {
                    column.swap_with_slice(&mut after[(pivots[k] - k - 1) * n..][..n]);
                }
                let inverse = 1.0 / core::mem::replace(&mut column[k], 1.0);
                scale(column, inverse);
                for other in before.chunks_exact_mut(n).chain(after.chunks_exact_mut(n)) {
                    let factor = -other[k];
                    add(other, factor, column);
                    other[k] = factor * inverse;
                }
            }
        },
    );
    for (k, &pivot) in pivots.iter().enumerate().rev().filter(|&(k, &pivot)| pivot != k) {
        matrix.chunks_exact_mut(n).for_each(|column| column.swap(k, pivot));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_matrix_that_needs_pivoting_is_inverted() {
        let mut matrix = [0.0, 1.0, 2.0, 1.0, 0.0, 3.0, 4.0, -3.0, 8.0];
        super::invert(&mut matrix, &mut [0; 3]);
        let by_cofactors = [-4.5, 7.0, -1.5, -2.0, 4.0, -1.0, 1.5, -2.0, 0.5];
        assert!(matrix.iter().zip(by_cofactors).all(|(a, b)| (a - b).abs() < 1e-13));
    }
}
