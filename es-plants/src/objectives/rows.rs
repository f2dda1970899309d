//! Reductions over the inputs, with the lanes innermost so that they vectorise.

use es_formula::elementary::max;

/// `value(lane)` for each lane.
#[inline(always)]
pub(super) fn lanes<const W: usize>(value: impl Fn(usize) -> f64) -> [f64; W] {
    let mut row = [0.0; W];
    for l in 0..W {
        row[l] = value(l);
    }
    row
}

/// `term(i, lane)` for i in `0..count`, joined from the left.
#[inline(always)]
fn reduce<const W: usize>(
    count: usize,
    term: impl Fn(usize, usize) -> f64,
    join: impl Fn(f64, f64) -> f64,
) -> [f64; W] {
    let mut total = lanes(
        #[inline(always)]
        |l| term(0, l),
    );
    for i in 1..count {
        for l in 0..W {
            total[l] = join(total[l], term(i, l));
        }
    }
    total
}

/// Σ `term(i, x_i)`, with i from 0.
#[inline(always)]
pub(super) fn sum<const W: usize>(x: &[[f64; W]], term: impl Fn(usize, f64) -> f64) -> [f64; W] {
    reduce(
        x.len(),
        #[inline(always)]
        |i, l| term(i, x[i][l]),
        |a, b| a + b,
    )
}

/// Σ `term(x_i, x_{i+1})`.
#[inline(always)]
pub(super) fn chain<const W: usize>(x: &[[f64; W]], term: impl Fn(f64, f64) -> f64) -> [f64; W] {
    reduce(
        x.len() - 1,
        #[inline(always)]
        |i, l| term(x[i][l], x[i + 1][l]),
        |a, b| a + b,
    )
}

/// The largest |x_i|.
#[inline(always)]
pub(super) fn largest_size<const W: usize>(x: &[[f64; W]]) -> [f64; W] {
    reduce(x.len(), |i, l| x[i][l].abs(), max)
}

#[inline(always)]
pub(super) fn square(x: f64) -> f64 {
    x * x
}
