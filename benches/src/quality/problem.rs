//! An objective with its start and first step.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

type Cost = Box<dyn FnMut(f64, &[f64]) -> f64>;

/// An objective whose least cost is 0.
pub struct Problem {
    /// Its name within its set.
    pub name: String,
    /// The first estimate.
    pub start: Vec<f64>,
    /// Every method's first step.
    pub amplitude: f64,
    /// The least step, for a problem that moves.
    pub min_amplitude: Option<f64>,
    pub(super) cost: Cost,
}

impl Problem {
    /// The problem whose cost is the remaining share of the gap from `start` down to `least`.
    pub(super) fn new(
        name: &str,
        start: Vec<f64>,
        amplitude: f64,
        least: f64,
        mut objective: impl FnMut(&[f64]) -> f64 + 'static,
    ) -> Self {
        let gap = objective(&start) - least;
        let cost = Box::new(move |_, x: &[f64]| (objective(x) - least) / gap);
        Self { name: name.into(), start, amplitude, min_amplitude: None, cost }
    }

    /// The cost of `x` at the given sample, without noise.
    pub fn cost(&mut self, sample: f64, x: &[f64]) -> f64 {
        (self.cost)(sample, x)
    }

    /// The same problem, shifted and turned by a dense random rotation.
    pub(super) fn moved(self, seed: u64) -> Self {
        let n = self.start.len();
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let axes = rotation(n, &mut random);
        let start: Vec<f64> = normal(n, &mut random).iter().map(|x| 3.0 * x).collect();
        let (from, to, mut inner, mut y) = (start.clone(), self.start, self.cost, vec![0.0; n]);
        let cost = Box::new(move |sample, x: &[f64]| {
            y.copy_from_slice(&to);
            for i in 0..n {
                add(&mut y, x[i] - from[i], &axes[i]);
            }
            inner(sample, &y)
        });
        Self { start, cost, ..self }
    }
}

fn normal(n: usize, random: &mut ChaCha8Rng) -> Vec<f64> {
    (0..n).map(|_| random.sample(StandardNormal)).collect()
}

/// The rows of a dense random rotation.
pub(crate) fn rotation(n: usize, random: &mut ChaCha8Rng) -> Vec<Vec<f64>> {
    let mut axes: Vec<Vec<f64>> = Vec::new();
    for _ in 0..n {
        let mut axis = normal(n, random);
        for earlier in &axes {
            let overlap = dot(&axis, earlier);
            add(&mut axis, -overlap, earlier);
        }
        let length = dot(&axis, &axis).sqrt();
        axes.push(axis.iter().map(|a| a / length).collect());
    }
    axes
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(sum: &mut [f64], factor: f64, term: &[f64]) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum += factor * term;
    }
}
