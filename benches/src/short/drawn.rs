//! Random jobs with a `safe` limit. The limit is convex, and the cost's slope at a chosen point on it
//! is opposite to the limit's, which makes that point the optimum.

use super::Job;
use crate::quality::dot;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// Each is −1 at the origin, and is made of the inputs' projections on some axes.
const SHAPES: [fn(&[f64]) -> f64; 6] = [
    |z| dot(z, z) - 1.0,
    |z| z.iter().map(|z| (z + 0.2).powi(4) - 0.2_f64.powi(4)).sum::<f64>() - 1.0,
    |z| z.iter().map(|z| (1.5 * z).exp_m1()).sum::<f64>() / z.len() as f64 + 0.2 * dot(z, z) - 1.0,
    |z| z.iter().map(|z| (2.0 * z).cosh() - 1.0).sum::<f64>() / 3.0 - 1.0,
    |z| (dot(z, z) + 0.09).sqrt() + 0.4 * z[0] - 1.3,
    |z| (z.iter().map(|z| (4.0 * z).exp()).sum::<f64>() / z.len() as f64).ln() / 3.0 - 1.0,
];

/// It has one to four inputs, and its optimum is two to thirty amplitudes from the start.
pub(super) fn drawn(trial: u64) -> Job {
    let mut random = ChaCha8Rng::seed_from_u64(trial);
    let (n, shape) = (random.random_range(1..=4), SHAPES[random.random_range(0..SHAPES.len())]);
    let (amplitudes, curved) = (2.0 * 15_f64.powf(random.random()), random.random_bool(0.5));
    let mut vector =
        move || Vec::from_iter((0..n).map(|_| random.sample::<f64, _>(StandardNormal)));
    let axes = Vec::from_iter((0..=n).map(|_| vector()));
    let limit = move |x: &[f64]| shape(&Vec::from_iter(axes.iter().map(|axis| dot(axis, x))));
    let times = |factor: f64, x: &[f64]| Vec::from_iter(x.iter().map(|x| factor * x));

    let way = std::iter::repeat_with(vector).find(|way| limit(&times(20.0, way)) > 0.0);
    let (way, mut low, mut high) = (way.expect("some way leads out"), 0.0, 20.0);
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        *if limit(&times(middle, &way)) < 0.0 { &mut low } else { &mut high } = middle;
    }
    let best = times(low, &way);
    let (distance, at) = (dot(&best, &best).sqrt(), |i: usize, step: f64| {
        let mut x = best.clone();
        x[i] += step;
        limit(&x)
    });
    let normal = Vec::from_iter((0..n).map(|i| (at(i, 1e-6) - at(i, -1e-6)) / 2e-6));
    let plant = move |x: &[f64]| {
        let offset = Vec::from_iter(x.iter().zip(&best).map(|(x, best)| x - best));
        let bowl = if curved { dot(&offset, &offset) / (distance * distance) } else { 0.0 };
        vec![bowl - dot(&normal, &offset), limit(x)]
    };
    Job::new(vec![0.0; n], distance / amplitudes, 0.0, plant).with_safe_limits()
}
