//! The design's signals for each pair of samples.

use crate::frequencies::primes;
use crate::math::sqrt;
use crate::samples::Samples;
use crate::{Design, Phase};
use alloc::{sync::Arc, vec::Vec};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The numbers made at once: enough to vectorise, and few enough for a short run.
const BLOCK: usize = 64;

#[derive(Clone)]
pub(super) struct Probe {
    design: Arc<dyn Design>,
    /// Each input's first phase, and what it gains in a pair.
    channels: Vec<(Phase, Phase)>,
    samples: Samples,
    rows: u64,
    /// The block's first pair, and the current pair's row in it.
    first: u64,
    row: usize,
}

impl Probe {
    /// The signals of `n` inputs at `pair`, from the `phases` given or else from `seed`.
    pub(super) fn new(
        design: Arc<dyn Design>,
        n: usize,
        phases: Option<Vec<f64>>,
        seed: u64,
        pair: u64,
    ) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let channel = |(i, prime): (usize, u32)| {
            let phase = match &phases {
                Some(phases) => Phase::from_radians(phases[i]),
                None => Phase(random.next_u64()),
            };
            (phase, Phase::from_turns(sqrt(prime.into())))
        };
        let rows = (BLOCK / n).max(1);
        let mut probe = Self {
            design,
            channels: primes().take(n).enumerate().map(channel).collect(),
            samples: Samples::new(n, rows),
            rows: rows as u64,
            first: pair - pair % rows as u64,
            row: (pair % rows as u64) as usize,
        };
        probe.fill();
        probe
    }

    /// u.
    pub(super) fn waveform(&self) -> &[f64] {
        let n = self.channels.len();
        &self.samples.waveform[self.row * n..][..n]
    }

    /// m.
    pub(super) fn demodulator(&self) -> &[f64] {
        let n = self.channels.len();
        &self.samples.demodulator[self.row * n..][..n]
    }

    pub(super) fn advance(&mut self) {
        self.row += 1;
        if self.row as u64 == self.rows {
            (self.first, self.row) = (self.first + self.rows, 0);
            self.fill();
        }
    }

    fn fill(&mut self) {
        let rows = self.samples.phases.chunks_exact_mut(self.channels.len());
        for (row, pair) in rows.zip(self.first..) {
            for (phase, &(origin, rate)) in row.iter_mut().zip(&self.channels) {
                *phase = origin + Phase(rate.0.wrapping_mul(pair));
            }
        }
        self.samples.compute(&*self.design);
    }
}
