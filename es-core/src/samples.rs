//! Evaluating a design at many phase vectors without allocating.

use crate::lanes::{Aligned, filled, unrolled, vectorized};
use crate::product::times_the_others;
use crate::{Design, Phase};

/// Rows of n numbers each, laid end to end.
#[derive(Clone)]
pub(crate) struct Samples {
    n: usize,
    pub(crate) phases: Aligned<Phase>,
    pub(crate) waveform: Aligned<f64>,
    pub(crate) demodulator: Aligned<f64>,
    other: Aligned<f64>,
}

impl Samples {
    pub(crate) fn new(n: usize, rows: usize) -> Self {
        let zeros = filled(0.0, n * rows);
        Self {
            n,
            phases: filled(Phase::default(), n * rows),
            waveform: zeros.clone(),
            demodulator: zeros.clone(),
            other: zeros,
        }
    }

    /// Sets `waveform` and `demodulator` from `phases`.
    pub(crate) fn compute(&mut self, design: &dyn Design) {
        let Self { n, phases, waveform, demodulator, other } = self;
        if let Some(product) = design.as_product() {
            product.fill(*n, phases, waveform, demodulator, other);
            vectorized(
                #[inline(always)]
                || {
                    unrolled(
                        *n,
                        #[inline(always)]
                        |n| {
                            for (g, h) in demodulator.chunks_exact_mut(n).zip(other.chunks_exact(n))
                            {
                                times_the_others(g, |i| h[i]);
                            }
                        },
                    )
                },
            );
        } else {
            for (u, phase) in waveform.iter_mut().zip(phases.iter()) {
                *u = design.waveform(*phase, *n);
            }
            for (m, row) in demodulator.chunks_exact_mut(*n).zip(phases.chunks_exact(*n)) {
                design.demodulate(row, m);
            }
        }
    }
}
