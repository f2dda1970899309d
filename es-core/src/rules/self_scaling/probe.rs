//! The design's signals for each pair of samples.
//!
//! The inputs share n evenly spaced frequencies, which are orthogonal over a block of 2n pairs.
//! Fixed, they would resonate; so each block deals them out anew, with new random phases. The
//! phases of any one pair are then uniform on the torus, which is all that matching needs.

use crate::samples::Samples;
use crate::{Design, Phase};
use alloc::{sync::Arc, vec, vec::Vec};
use rand::{Rng, SeedableRng, rngs::Xoshiro256PlusPlus};

/// The design is evaluated at about this many phases at once, which is far quicker than singly.
const BATCH: usize = 96;

#[derive(Clone)]
pub(super) struct Probe {
    design: Arc<dyn Design>,
    key: u64,
    /// The first block's phases, if the user chose them.
    given: Option<Vec<Phase>>,
    block: Option<u64>,
    /// Each input's phase at the block's start, and what it gains in a pair.
    channels: Vec<(Phase, u64)>,
    /// The signals of `rows` pairs, from the pair `first` on, and the present one's row.
    samples: Samples,
    rows: usize,
    first: Option<u64>,
    row: usize,
}

impl Probe {
    pub(super) fn new(
        design: Arc<dyn Design>,
        n: usize,
        given: Option<Vec<Phase>>,
        seed: u64,
    ) -> Self {
        let rows = (BATCH / n.max(1)).max(1);
        Self {
            design,
            key: Xoshiro256PlusPlus::seed_from_u64(seed).next_u64(),
            given,
            block: None,
            channels: vec![(Phase::default(), 0); n],
            samples: Samples::new(n, rows),
            rows,
            first: None,
            row: 0,
        }
    }

    /// u.
    #[inline(always)]
    pub(super) fn waveform(&self) -> &[f64] {
        self.present(&self.samples.waveform)
    }

    /// m.
    #[inline(always)]
    pub(super) fn demodulator(&self) -> &[f64] {
        self.present(&self.samples.demodulator)
    }

    #[inline(always)]
    fn present<'a>(&self, rows: &'a [f64]) -> &'a [f64] {
        &rows[self.row * self.channels.len()..][..self.channels.len()]
    }

    /// Goes to `pair`. Its signals depend on no earlier call, so nothing is saved.
    #[inline(always)]
    pub(super) fn seek(&mut self, pair: u64) {
        match self.first.map(|first| pair.wrapping_sub(first)) {
            Some(row) if row < self.rows as u64 => self.row = row as usize,
            _ => self.compute_from(pair),
        }
    }

    #[inline(never)]
    fn compute_from(&mut self, first: u64) {
        (self.first, self.row) = (Some(first), 0);
        let n = self.channels.len();
        let (mut block, mut elapsed) = (first / (2 * n as u64), first % (2 * n as u64));
        for row in 0..self.rows {
            if self.block != Some(block) {
                self.deal(block);
            }
            for (phase, &(origin, rate)) in
                self.samples.phases[row * n..].iter_mut().zip(&self.channels)
            {
                *phase = origin + Phase(rate.wrapping_mul(elapsed));
            }
            elapsed += 1;
            if elapsed == 2 * n as u64 {
                (block, elapsed) = (block + 1, 0);
            }
        }
        self.samples.compute(&*self.design);
    }

    fn deal(&mut self, block: u64) {
        self.block = Some(block);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(self.key ^ block);
        let slowest = u64::MAX / (4 * self.channels.len() as u64);
        for i in 0..self.channels.len() {
            self.channels[i] = (Phase(random.next_u64()), slowest * (2 * i as u64 + 1));
            // Shuffled here, since a library's shuffle may change, and saved runs must not.
            self.channels.swap(i, (random.next_u64() % (i as u64 + 1)) as usize);
        }
        if let (0, Some(given)) = (block, &self.given) {
            self.channels.iter_mut().zip(given).for_each(|(channel, phase)| channel.0 = *phase);
        }
    }
}
