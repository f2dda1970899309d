//! Quasi-Monte Carlo points.

use crate::Phase;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The Korobov multiplier of Hickernell, Hong, L'Écuyer and Lemieux's extensible lattices.
const MULTIPLIER: u64 = 17_797;

/// A randomly shifted sequence whose first 2ᵏ points form a lattice, for every k.
pub(crate) struct Lattice {
    shift: Vec<u64>,
}

impl Lattice {
    pub(crate) fn new(n: usize, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        Self { shift: (0..n).map(|_| random.next_u64()).collect() }
    }

    pub(crate) fn point(&self, index: u64) -> impl Iterator<Item = Phase> {
        self.shift.iter().scan(index.reverse_bits(), |along, shift| {
            let phase = Phase(along.wrapping_add(*shift));
            *along = along.wrapping_mul(MULTIPLIER);
            Some(phase)
        })
    }
}
