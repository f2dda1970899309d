//! Small numerical tools. The loops vectorise, and give the same bits on every processor.

use crate::math::{at_most, sqrt};
use alloc::vec::Vec;

/// e⁻ˣ for x ≥ 0, without branches. The kernel spends most of its time here.
#[inline(always)]
pub(super) fn decay(x: f64) -> f64 {
    const SHIFT: f64 = 1.5 * (1u64 << 52) as f64;
    // ln 2 in two parts, the first short enough for its whole multiples to be exact.
    const LN_2: (f64, f64) = (0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10);
    const SERIES: [f64; 14] = {
        let (mut terms, mut k) = ([1.0; 14], 1);
        while k < 14 {
            terms[k] = terms[k - 1] / k as f64;
            k += 1;
        }
        terms
    };
    let x = -at_most(x, 200.0);
    let shifted = x * core::f64::consts::LOG2_E + SHIFT;
    let doublings = shifted - SHIFT;
    let r = (x - doublings * LN_2.0) - doublings * LN_2.1;
    let r2 = r * r;
    let pair = |k: usize| SERIES[k] + SERIES[k + 1] * r;
    let tail = pair(8) + r2 * (pair(10) + r2 * pair(12));
    let series = pair(0) + r2 * (pair(2) + r2 * (pair(4) + r2 * (pair(6) + r2 * tail)));
    series * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let count = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..count].as_chunks::<8>(), b[..count].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for j in 0..a.len().min(b.len()) {
        for k in 0..8 {
            sums[k] += a[j][k] * b[j][k];
        }
    }
    let mut sum =
        ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
    for j in 0..a_rest.len().min(b_rest.len()) {
        sum += a_rest[j] * b_rest[j];
    }
    sum
}

/// Adds `factor` times `term` to `sum`.
#[inline(always)]
pub(super) fn add(sum: &mut [f64], factor: f64, term: &[f64]) {
    for j in 0..sum.len().min(term.len()) {
        sum[j] += factor * term[j];
    }
}

/// The value that `share` of `values` are below, or 0 if there are none.
pub(super) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get((share * values.len().saturating_sub(1) as f64) as usize).copied().unwrap_or(0.0)
}

/// The root of the mean square, which neither overflows nor underflows.
pub(super) fn rms(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = values.clone().map(f64::abs).fold(0.0, f64::max);
    if largest == 0.0 {
        return 0.0;
    }
    let add = |(sum, count), value: f64| (sum + square(value / largest), count + 1.0);
    let (sum, count) = values.fold((0.0, 0.0), add);
    largest * sqrt(sum / count)
}

pub(super) fn square(x: f64) -> f64 {
    x * x
}

/// The item with the least key. A key that is NaN never wins over a number.
pub(super) fn least_by<T>(
    items: impl IntoIterator<Item = T>,
    mut key: impl FnMut(&T) -> f64,
) -> Option<T> {
    let keyed = items.into_iter().map(|item| (key(&item).min(f64::INFINITY), item));
    keyed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item)| item)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_decay_is_the_exponential_to_the_last_places() {
        for x in (0..20_000).map(|k| f64::from(k) * 0.00997) {
            assert!((super::decay(x) / libm::exp(-x) - 1.0).abs() < 7e-16, "{x}");
        }
    }
}
