//! Quasi-Monte Carlo on the torus, with an error from the scatter of random shifts.

use super::{Integral, Rows, worse};
use crate::Phase;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The Korobov multiplier of Hickernell, Hong, L'Écuyer and Lemieux's extensible lattices.
const MULTIPLIER: u64 = 17_797;
const SHIFTS: usize = 16;
/// Standard errors in the reported one: Student's t passes this once in 2,000 times.
const COVERAGE: f64 = 4.5;
const BATCH: usize = 16;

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

/// The means of `width` functions over about `points` points of [0, 1)ⁿ.
///
/// The points are the same on every call, so the result is continuous in any parameter.
pub(crate) fn integrate<E>(
    n: usize,
    width: usize,
    points: usize,
    rows: &mut Rows<E>,
) -> Result<Integral, E> {
    let size = (points / SHIFTS).next_power_of_two().max(BATCH);
    let (mut batch, mut values) = (vec![0.0; BATCH * n], vec![0.0; BATCH * width]);
    let mut means = vec![vec![0.0; width]; SHIFTS];
    for (seed, mean) in (0..).zip(&mut means) {
        let lattice = Lattice::new(n, seed);
        for first in (0..size as u64).step_by(BATCH) {
            for (index, row) in (first..).zip(batch.chunks_exact_mut(n)) {
                row.iter_mut().zip(lattice.point(index)).for_each(|(t, phase)| *t = phase.turns());
            }
            rows(&batch, &mut values)?;
            for (c, mean) in mean.iter_mut().enumerate() {
                *mean += values[c..].iter().step_by(width).sum::<f64>() / size as f64;
            }
        }
    }
    let (count, mut error) = (SHIFTS as f64, 0.0);
    let overall = |c: usize| {
        let mean = means.iter().map(|means| means[c]).sum::<f64>() / count;
        let scatter = means.iter().fold(0.0, |scatter, means| (means[c] - mean).hypot(scatter));
        error = worse(error, COVERAGE * scatter / (count * (count - 1.0)).sqrt());
        mean
    };
    let values = (0..width).map(overall).collect();
    Ok(Integral { values, error })
}
