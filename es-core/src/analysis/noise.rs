//! How much a design amplifies measurement noise.

use super::integrate::lattice::Lattice;
use super::integrate::line::{resolve, total};
use crate::{Design, Phase};

/// The mean of m_i² for `n` inputs: the factor on the power of measurement noise.
///
/// For a product design it is good to six digits. Any other is sampled briefly, which gives a
/// percent or so for a few inputs. It is infinite when it is too large to compute.
///
/// ```
/// let factor = es_core::analysis::noise_factor(&es_designs::Sinusoidal, 3);
/// assert!((factor - 2.0 * 1.5 * 1.5).abs() < 1e-6);
/// ```
pub fn noise_factor(design: &dyn Design, n: usize) -> f64 {
    let n = n.max(1);
    let Some(product) = design.as_product() else {
        return sampled(design, n, (32_768 / n).next_power_of_two().clamp(16, 4096)).0;
    };
    let others = (n - 1) as f64;
    let squares = total(&resolve(1e-6, |turns| {
        let factors = product.factors(Phase::from_turns(turns), n);
        // The power below multiplies the second one's error by n.
        [factors.own.powi(2), n as f64 * factors.other.powi(2)]
    }));
    squares.values[0] * (squares.values[1] / n as f64).powf(others)
}

/// The mean of m_i² over `rows` phase vectors, a power of two, and the one where it is greatest.
pub(super) fn sampled(design: &dyn Design, n: usize, rows: usize) -> (f64, Vec<Phase>) {
    let lattice = Lattice::new(n, 0);
    let (mut phases, mut m) = (Vec::new(), vec![0.0; n]);
    let (mut sum, mut largest, mut loudest) = (0.0, 0.0, 0);
    for index in 0..rows as u64 {
        phases.clear();
        phases.extend(lattice.point(index));
        design.demodulate(&phases, &mut m);
        let power = m.iter().map(|m| m * m).sum::<f64>() / n as f64;
        sum += power;
        if power > largest || power.is_nan() {
            (largest, loudest) = (power, index);
        }
    }
    // When a few samples carry the whole sum, the demodulator lives in spikes that were missed.
    let mean = if sum > 4.0 * largest { sum / rows as f64 } else { f64::INFINITY };
    (mean, lattice.point(loudest).collect())
}
