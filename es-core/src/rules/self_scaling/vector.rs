//! Sums in a fixed order, so that every processor gives the same bits.

use crate::lanes::vectorized;

#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[inline(always)]
pub(super) fn add(sum: &mut [f64], factor: f64, term: &[f64]) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum += factor * term;
    }
}

#[inline(always)]
pub(super) fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|value| *value *= factor);
}

/// The product of a square matrix, stored column by column, and `v`.
pub(super) fn multiply(matrix: &[f64], v: &[f64], product: &mut [f64]) {
    sum_rows(
        matrix,
        product,
        #[inline(always)]
        |a, j| v[j] * a,
    );
}

/// For each row of a matrix, the sum over its columns j of `term(entry, j)`.
#[inline(always)]
pub(super) fn sum_rows(matrix: &[f64], sums: &mut [f64], term: impl Fn(f64, usize) -> f64) {
    vectorized(
        #[inline(always)]
        || match sums.len() {
            16.. => sum_blocks::<16>(matrix, sums, term),
            8.. => sum_blocks::<8>(matrix, sums, term),
            4.. => sum_blocks::<4>(matrix, sums, term),
            _ => sum_blocks::<1>(matrix, sums, term),
        },
    );
}

/// `B` rows at a time, so that their sums stay in registers. The last block may overlap.
#[inline(always)]
fn sum_blocks<const B: usize>(matrix: &[f64], sums: &mut [f64], term: impl Fn(f64, usize) -> f64) {
    let n = sums.len();
    for first in (0..n).step_by(B).map(|first| first.min(n - B)) {
        let mut block = [0.0; B];
        for (j, column) in matrix.chunks_exact(n).enumerate() {
            let entries = &column[first..][..B];
            for i in 0..B {
                block[i] += term(entries[i], j);
            }
        }
        sums[first..][..B].copy_from_slice(&block);
    }
}

/// Overwrites `inverse` with that of `matrix`, which it destroys.
pub(super) fn invert(n: usize, matrix: &mut [f64], inverse: &mut [f64]) {
    identity(n, inverse);
    vectorized(
        #[inline(always)]
        || {
            // Gauss–Jordan elimination on the columns, with pivoting.
            for k in 0..n {
                let size = |j: &usize| matrix[j * n + k].abs();
                let pivot = (k..n).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(k);
                let factor = 1.0 / matrix[pivot * n + k];
                for side in [&mut *matrix, &mut *inverse] {
                    (0..n).for_each(|i| side.swap(k * n + i, pivot * n + i));
                    scale(&mut side[k * n..][..n], factor);
                }
                for j in (0..n).filter(|&j| j != k) {
                    let factor = -matrix[j * n + k];
                    for side in [&mut *matrix, &mut *inverse] {
                        let (low, high) = side.split_at_mut(j.max(k) * n);
                        let (low, high) = (&mut low[j.min(k) * n..][..n], &mut high[..n]);
                        if j < k { add(low, factor, high) } else { add(high, factor, low) }
                    }
                }
            }
        },
    );
}

pub(super) fn identity(n: usize, matrix: &mut [f64]) {
    matrix.fill(0.0);
    matrix.iter_mut().step_by(n + 1).for_each(|entry| *entry = 1.0);
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_matrix_that_needs_pivoting_is_inverted() {
        let mut inverse = [0.0; 9];
        super::invert(3, &mut [0.0, 1.0, 2.0, 1.0, 0.0, 3.0, 4.0, -3.0, 8.0], &mut inverse);
        let by_cofactors = [-4.5, 7.0, -1.5, -2.0, 4.0, -1.0, 1.5, -2.0, 0.5];
        assert!(inverse.iter().zip(by_cofactors).all(|(a, b)| (a - b).abs() < 1e-13));
    }
}
