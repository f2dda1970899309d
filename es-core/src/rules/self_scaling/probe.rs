//! The design's signals for each pair of samples.
//!
//! The inputs share n evenly spaced frequencies, which are orthogonal over a block of 2n pairs.
//! Fixed, they would resonate; so each block deals them out anew, with new random phases. The
//! phases of any one pair are then uniform on the torus, which is all that matching needs.

use crate::samples::Samples;
use crate::{Design, Phase};
use alloc::{sync::Arc, vec, vec::Vec};
use rand::{Rng, SeedableRng, rngs::Xoshiro256PlusPlus};

#[derive(Clone)]
pub(super) struct Probe {
    design: Arc<dyn Design>,
    key: u64,
    /// The first block's phases, if the user chose them.
    given: Option<Vec<Phase>>,
    block: Option<u64>,
    /// Each input's phase at the block's start, and what it gains in a pair.
    channels: Vec<(Phase, u64)>,
    samples: Samples,
}

impl Probe {
    pub(super) fn new(
        design: Arc<dyn Design>,
        n: usize,
        given: Option<Vec<Phase>>,
        seed: u64,
    ) -> Self {
        Self {
            design,
            key: Xoshiro256PlusPlus::seed_from_u64(seed).next_u64(),
            given,
            block: None,
            channels: vec![(Phase::default(), 0); n],
            samples: Samples::new(n, 1),
        }
    }

    /// u.
    pub(super) fn waveform(&self) -> &[f64] {
        &self.samples.waveform
    }

    /// m.
    pub(super) fn demodulator(&self) -> &[f64] {
        &self.samples.demodulator
    }

    /// Evaluates the design for `pair`. Nothing depends on earlier calls, so nothing is saved.
    pub(super) fn seek(&mut self, pair: u64) {
        let length = 2 * self.channels.len() as u64;
        if self.block != Some(pair / length) {
            self.deal(pair / length);
        }
        let elapsed = pair % length;
        for (phase, &(origin, rate)) in self.samples.phases.iter_mut().zip(&self.channels) {
            *phase = origin + Phase(rate.wrapping_mul(elapsed));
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
