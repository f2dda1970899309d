//! Three functions on [−1, 1] as piecewise Chebyshev series.

use crate::analysis::integrate::largest;
use core::f64::consts::PI;

const TERMS: usize = 10;
const FIRST_PIECES: u32 = 8;
const TOLERANCE: f64 = 1e-10;
/// A piece whose error times its width is below this cannot move any mean.
const NEGLIGIBLE: f64 = 1e-13;
/// Only a noisy function needs more, and no number would do for it.
const MAX_PIECES: usize = 4096;

pub(super) struct Sample {
    pub(super) values: [f64; 3],
    /// The error in them, which no fit should chase.
    pub(super) rounding: f64,
}

struct Piece {
    low: f64,
    high: f64,
    terms: [[f64; 3]; TERMS],
    rough: bool,
}

pub(super) struct Table(Vec<Piece>);

impl Table {
    /// Never samples the ends, where the functions are limits of 0/0.
    pub(super) fn new(sample: impl Fn(f64) -> Sample) -> Self {
        let end = |k: u32| 2.0 * f64::from(k) / f64::from(FIRST_PIECES) - 1.0;
        let fit = |low, high| Piece::fit(low, high, &sample);
        let mut pieces: Vec<_> = (0..FIRST_PIECES).map(|k| fit(end(k), end(k + 1))).collect();
        while pieces.len() < MAX_PIECES && pieces.iter().any(|piece| piece.rough) {
            let split = |piece: Piece| match piece {
                Piece { low, high, rough: true, .. } => {
                    vec![fit(low, low.midpoint(high)), fit(low.midpoint(high), high)]
                }
                smooth => vec![smooth],
            };
            pieces = pieces.into_iter().flat_map(split).collect();
        }
        Self(pieces)
    }

    pub(super) fn at(&self, t: f64) -> [f64; 3] {
        let piece = &self.0[self.0.partition_point(|piece| piece.high < t).min(self.0.len() - 1)];
        let x = (2.0 * t - piece.low - piece.high) / (piece.high - piece.low);
        // Clenshaw's recurrence.
        let (mut last, mut before) = ([0.0; 3], [0.0; 3]);
        for term in piece.terms.iter().rev() {
            (last, before) =
                (core::array::from_fn(|c| term[c] + 2.0 * x * last[c] - before[c]), last);
        }
        core::array::from_fn(|c| last[c] - x * before[c])
    }
}

impl Piece {
    fn fit(low: f64, high: f64, sample: impl Fn(f64) -> Sample) -> Self {
        let cos = |k: usize, j: usize| (PI * k as f64 * (j as f64 + 0.5) / TERMS as f64).cos();
        let samples: [Sample; TERMS] =
            core::array::from_fn(|j| sample(low + (high - low) * (1.0 + cos(1, j)) / 2.0));
        let term = |k: usize, c: usize| {
            let sum: f64 = (0..TERMS).map(|j| samples[j].values[c] * cos(k, j)).sum();
            sum * if k == 0 { 1.0 } else { 2.0 } / TERMS as f64
        };
        let terms: [[f64; 3]; TERMS] =
            core::array::from_fn(|k| core::array::from_fn(|c| term(k, c)));
        let rounding = 4.0 * largest(samples.iter().map(|sample| sample.rounding));
        let rough = (0..3).any(|c| {
            let error = largest(terms[TERMS - 3..].iter().map(|term| term[c]));
            let allowed = TOLERANCE * terms[0][c].abs().max(1.0) + rounding;
            error > allowed && error * (high - low) > NEGLIGIBLE
        });
        Self { low, high, terms, rough }
    }
}
