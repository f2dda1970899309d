//! Quasi-Monte Carlo on the torus, with an error from the scatter of random shifts.

use super::{Integral, Rows, worse};
use crate::Phase;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The generating vector. Each entry was the best of 2,000 random ones, given those before it, by
/// the worst-case error P₂ with weights 2/(4 + j) over the sizes 2⁶ to 2¹⁷.
const GENERATOR: [u64; 16] = [
    1, 28235, 59207, 34771, 56731, 50525, 62895, 31623, 27435, 26547, 48427, 33591, 1959, 41691,
    20625, 28109,
];
const SHIFTS: usize = 16;
/// Standard errors in the reported one: Student's t passes this once in 2,000 times.
const COVERAGE: f64 = 4.5;
const BATCH: usize = 16;

/// A randomly shifted sequence whose first 2ᵏ points form a lattice, for every k.
pub(crate) struct Lattice {
    /// Each coordinate's generator and shift.
    axes: Vec<(u64, u64)>,
}

impl Lattice {
    pub(crate) fn new(n: usize, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let axis = |j: usize| {
            // Past the table a random odd number is about as good as the best.
            let generator = GENERATOR.get(j).copied().unwrap_or_else(|| random.next_u64() | 1);
            (generator, random.next_u64())
        };
        Self { axes: (0..n).map(axis).collect() }
    }

    pub(crate) fn point(&self, index: u64) -> impl Iterator<Item = Phase> {
        let along = index.reverse_bits();
        self.axes.iter().map(move |(by, shift)| Phase(along.wrapping_mul(*by).wrapping_add(*shift)))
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
