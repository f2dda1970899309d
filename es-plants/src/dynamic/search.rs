//! Searches along one variable, for steady states and optima.

use std::ops::Range;

/// Where `f`, which is positive at the start of `range` and not at its end, crosses zero.
pub(super) fn root(range: Range<f64>, f: impl Fn(f64) -> f64) -> f64 {
    let Range { mut start, mut end } = range;
    for _ in 0..55 {
        let middle = 0.5 * (start + end);
        *(if f(middle) > 0.0 { &mut start } else { &mut end }) = middle;
    }
    0.5 * (start + end)
}

/// Where `f`, which has one peak in `range`, is greatest, and its value there. Golden sections.
pub(super) fn peak(range: Range<f64>, f: impl Fn(f64) -> f64) -> (f64, f64) {
    const SHORT: f64 = 0.381_966_011_250_105_1;
    let (mut near, mut far) = (range.start, range.end);
    let x = near + SHORT * (far - near);
    let mut best = (x, f(x));
    for _ in 0..40 {
        let x = best.0 + SHORT * (far - best.0);
        let value = f(x);
        if value > best.1 {
            (near, best) = (best.0, (x, value));
        } else {
            (near, far) = (x, near);
        }
    }
    best
}

/// `x`, unless it is at an end of `range`, where a search was cut short of the true peak.
pub(super) fn inside(range: &Range<f64>, x: f64) -> Option<f64> {
    let margin = 1e-6 * (range.end - range.start);
    (range.start + margin < x && x < range.end - margin).then_some(x)
}
