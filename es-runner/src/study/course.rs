//! What a study keeps of each run: its cost at a few steps, and its ripple.

use crate::run::{Status, tail};
use es_core::lanes::{Aligned, aligned};

/// The start, and then three to each doubling of the steps.
pub(super) const CHECKPOINTS: usize = 26;

/// The steps taken by each checkpoint. The last stretch is about the last fifth.
pub(super) fn checkpoints(steps: u64) -> [u64; CHECKPOINTS] {
    const ROOTS: [f64; 3] = [1.0, 0.793_700_525_984_099_8, 0.629_960_524_947_436_6];
    std::array::from_fn(|k| {
        let back = CHECKPOINTS - 1 - k;
        let share = ROOTS[back % 3] / f64::from(1 << (back / 3));
        if k == 0 { 0 } else { (share * steps as f64).ceil() as u64 }
    })
}

/// How one run went.
pub(super) struct Course {
    pub(super) status: Status,
    /// Why it did not finish.
    pub(super) message: Option<String>,
    pub(super) estimate: Vec<f64>,
    /// The cost with penalties at each checkpoint; NaN at those that it never reached.
    pub(super) costs: [f64; CHECKPOINTS],
    pub(super) ripple: f64,
}

/// The RMS distance of W runs' estimates from their means, over the last fifth of the steps.
pub(super) struct Ripple<const W: usize> {
    first: u64,
    count: f64,
    /// For each input: the first value, and the sums of the differences from it and their squares.
    sums: Aligned<[[f64; W]; 3]>,
}

impl<const W: usize> Ripple<W> {
    pub(super) fn new(steps: u64) -> Self {
        Self { first: tail(steps), count: 0.0, sums: aligned([]) }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, step: u64, estimate: &[[f64; W]]) {
        if step < self.first {
            return;
        }
        if step == self.first {
            self.sums = aligned(estimate.iter().map(|x| [*x, [0.0; W], [0.0; W]]));
        }
        self.count += 1.0;
        for ([origin, sum, squares], x) in self.sums.iter_mut().zip(estimate) {
            // A copy cannot overlap the sums, which lets the loop vectorise.
            let x = *x;
            for l in 0..W {
                let difference = x[l] - origin[l];
                sum[l] += difference;
                squares[l] += difference * difference;
            }
        }
    }

    pub(super) fn of(&self, lane: usize) -> f64 {
        let variance = |[_, sum, squares]: &[[f64; W]; 3]| {
            (squares[lane] - sum[lane] * sum[lane] / self.count).max(0.0)
        };
        (self.sums.iter().map(variance).sum::<f64>() / self.count).sqrt()
    }
}
