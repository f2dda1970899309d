//! Means, spreads and outliers of a few numbers.

/// The mean of `values`, and their standard deviation.
pub(super) fn mean_and_spread(values: &[f64]) -> (f64, f64) {
    let (count, origin) = (values.len() as f64, values.first().copied().unwrap_or(f64::NAN));
    // The squares of a cost's values may overflow, or vanish, unless they are scaled first.
    let scale = values.iter().fold(0.0, |most: f64, value| most.max((value - origin).abs()));
    if scale < f64::MIN_POSITIVE {
        return (origin, 0.0);
    }
    let per_scale = 1.0 / scale;
    let scaled = || values.iter().map(|value| (value - origin) * per_scale);
    let mean = scaled().sum::<f64>() / count;
    let square = scaled().map(|value| (value - mean) * (value - mean)).sum::<f64>();
    (origin + mean * scale, scale * (square / (count - 1.0)).sqrt())
}

/// The mean of `values`, and its standard error if they are independent.
pub(super) fn mean_and_error(values: &[f64]) -> (f64, f64) {
    let (mean, spread) = mean_and_spread(values);
    (mean, spread / (values.len() as f64).sqrt())
}

/// Pearson's correlation, which is NaN if either list is constant.
pub(super) fn correlation(xs: &[f64], ys: &[f64]) -> f64 {
    let [(x0, x_spread), (y0, y_spread)] = [xs, ys].map(mean_and_spread);
    let products = xs.iter().zip(ys).map(|(x, y)| (x - x0) / x_spread * ((y - y0) / y_spread));
    products.sum::<f64>() / (xs.len() as f64 - 1.0)
}

/// The greatest of `values` less the least.
pub(super) fn range(values: impl Iterator<Item = f64>) -> f64 {
    let ends = (f64::INFINITY, f64::NEG_INFINITY);
    let (low, high) = values.fold(ends, |(low, high), value| (low.min(value), high.max(value)));
    (high - low).max(0.0)
}

/// Drops the values that lie beyond a wide gap from the rest, such as wild readings, or those
/// over the edge of a cliff. A gap is wide if it is over `least`, and many times the rest's range.
/// Up to three quarters may go from the top, but only a tenth from the bottom.
pub(super) fn drop_outliers(values: &mut Vec<f64>, least: f64) {
    const WIDE: f64 = 8.0;
    if range(values.iter().copied()) <= least {
        return;
    }
    values.sort_unstable_by(f64::total_cmp);
    let (count, v) = (values.len(), &*values);
    let wide = |at: usize, rest: f64| v[at] - v[at - 1] > least.max(WIDE * rest);
    let end = (count.div_ceil(4).max(4)..count).find(|&at| wide(at, v[at - 1] - v[count / 10]));
    let end = end.unwrap_or(count);
    let first = (1..=count / 10).rev().find(|&at| wide(at, v[end - 1] - v[at])).unwrap_or(0);
    values.truncate(end);
    values.drain(..first);
}

/// A number that looks random, and depends only on `seed`.
#[inline]
pub(super) fn scramble(seed: u64) -> u64 {
    let mixed = (seed ^ (seed >> 7)).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32
}
