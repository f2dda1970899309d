//! Default relative frequencies.

use crate::math::sqrt;
use alloc::vec::Vec;
use core::f64::consts::SQRT_2;

/// Where the third to tenth frequencies go: each is the point of [1, 2] furthest from the
/// resonances, up to order six, of those before it.
const PLACES: [f64; 8] = [1.769, 1.191, 1.923, 1.659, 1.285, 1.840, 1.050, 1.251];

/// 1, √2, and then rational multiples of √3, √5, √7, …, which keeps them all independent.
///
/// They stay within one octave, so none aliases before the others do, and none is a
/// harmonic or a sum of others.
pub(crate) fn default_frequencies(n: usize) -> Vec<f64> {
    let place = |k: usize, root: f64| {
        if n <= PLACES.len() + 2 {
            return PLACES[k];
        }
        // One to a slot, past the slots of 1 and √2. An even grid would resonate
        // (f₁ + f₃ = 2f₂), so each sits off centre by its root's fraction.
        let taken = ((SQRT_2 - 1.0) * n as f64) as usize;
        let slot = if k + 1 < taken { k + 1 } else { k + 2 };
        1.0 + (slot as f64 + 0.25 + 0.5 * (root - libm::floor(root))) / n as f64
    };
    let further = primes(n).skip(1).enumerate().map(|(k, prime)| {
        let (root, grain) = (sqrt(prime as f64), (1u64 << 36) as f64);
        root * libm::round(place(k, root) / root * grain) / grain
    });
    [1.0, SQRT_2].into_iter().chain(further).take(n).collect()
}

/// The first `count` primes, or a few more.
fn primes(count: usize) -> impl Iterator<Item = usize> {
    // The kth prime is below k(ln k + ln ln k), and so below k(log₂ k + 3).
    let limit = count * (count.max(1).ilog2() as usize + 3);
    let mut composite = alloc::vec![false; limit];
    (2..limit).filter(move |&p| {
        if !composite[p] {
            (p.saturating_mul(p)..limit).step_by(p).for_each(|multiple| composite[multiple] = true);
        }
        !composite[p]
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_are_enough_primes() {
        for (k, prime) in [(1, 2), (3, 5), (7, 17), (1000, 7919), (100_000, 1_299_709)] {
            assert_eq!(primes(k).nth(k - 1), Some(prime));
        }
    }

    #[test]
    fn defaults_are_spread_over_one_octave_for_any_n() {
        for n in (2..200).chain([1000, 10_000]) {
            let mut frequencies = default_frequencies(n);
            assert_eq!(frequencies[..2], [1.0, SQRT_2]);
            frequencies.sort_by(f64::total_cmp);
            assert!(frequencies[n - 1] < 2.0);
            let gap = frequencies.windows(2).map(|f| f[1] - f[0]).fold(1.0, f64::min);
            assert!(gap > 0.24 / n as f64, "n = {n}: {gap}");
        }
    }
}
