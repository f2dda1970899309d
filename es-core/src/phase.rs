//! An angle as a wrapping integer.

use crate::math;
use core::f64::consts::TAU;
use core::ops::Add;

const TURN: f64 = 18_446_744_073_709_551_616.0;

/// The paper's θ, in 2⁻⁶⁴ turns, so that adding phases wraps exactly.
///
/// ```
/// use es_core::Phase;
///
/// let phase = Phase::from_turns(0.75) + Phase::HALF;
/// assert_eq!(phase.triangle(), 1.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Phase(pub(crate) u64);

impl Phase {
    /// π/2.
    pub const QUARTER: Self = Self(1 << 62);
    /// π.
    pub const HALF: Self = Self(1 << 63);

    /// The phase of any number of turns.
    pub fn from_turns(turns: f64) -> Self {
        Self(((turns - libm::trunc(turns)) * TURN) as i128 as u64)
    }

    /// The phase of any angle.
    pub fn from_radians(radians: f64) -> Self {
        Self::from_turns(radians / TAU)
    }

    /// The share of a turn, in [0, 1).
    #[inline(always)]
    pub fn turns(self) -> f64 {
        // Through the mantissa, since few processors convert 64-bit integers in vectors.
        f64::from_bits(1.0f64.to_bits() | self.0 >> 12) - 1.0
    }

    /// The angle, in [0, 2π).
    pub fn radians(self) -> f64 {
        TAU * self.turns()
    }

    /// T = (2/π) asin(sin θ).
    #[inline(always)]
    pub fn triangle(self) -> f64 {
        // The mantissa under the exponent of 4 is four times the turns, plus 4.
        let quarters = f64::from_bits(4.0f64.to_bits() | (self + Self::QUARTER).0 >> 12);
        1.0 - (quarters - 6.0).abs()
    }

    /// sin θ, never outside [−1, 1].
    #[inline(always)]
    pub fn sin(self) -> f64 {
        math::clamp(math::sin_half_pi(self.triangle()), -1.0, 1.0)
    }

    /// cos θ, never outside [−1, 1].
    #[inline(always)]
    pub fn cos(self) -> f64 {
        (self + Self::QUARTER).sin()
    }
}

impl Add for Phase {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

/// The phase gained in a step, in 2⁻¹²⁸ turns: a billion steps multiply any rounding here.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rate(u128);

impl Rate {
    /// The rate whose radians a step are the product of `factors`.
    pub(crate) fn from_product(factors: [f64; 3]) -> Self {
        // 1/2π and each product as the sum of two floats.
        let (mut high, mut low) = (0.159_154_943_091_895_35, -9.839_338_337_591_243e-18);
        for factor in factors {
            let product = high * factor;
            low = libm::fma(high, factor, -product) + low * factor;
            high = product;
        }
        let fixed =
            |turns: f64| (((turns - libm::trunc(turns)) * TURN * (TURN / 2.0)) as i128) << 1;
        Self(fixed(high).wrapping_add(fixed(low)) as u128)
    }

    /// The phase gained in `steps` steps.
    #[inline(always)]
    pub(crate) fn after(self, steps: u64) -> Phase {
        Phase((self.0.wrapping_mul(steps.into()) >> 64) as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_phase_is_as_exact_after_a_billion_steps_as_after_ten() {
        let rate = Rate::from_product([1000.0, core::f64::consts::SQRT_2, 1.77e-4]);
        // The fraction of steps·ω·ω̂·dt/2π, from mpmath at 40 digits.
        for (steps, turns) in [
            (10, 0.39838996989951947),
            (1_000_000_000, 0.9899519446413324),
            (1_000_000_000_000, 0.9519446413323795),
        ] {
            assert!((rate.after(steps).turns() - turns).abs() < 3e-16, "{steps}");
        }
    }

    #[test]
    fn sine_and_cosine_agree_with_the_library() {
        for k in -4096..4096 {
            let turns = f64::from(k) / 4096.0;
            let phase = Phase::from_turns(turns);
            assert!((phase.sin() - libm::sin(TAU * turns)).abs() < 1.5e-15);
            assert!((phase.cos() - libm::cos(TAU * turns)).abs() < 1.5e-15);
            assert!((math::cos_turns(turns + 7.0) - libm::cos(TAU * turns)).abs() < 1.5e-15);
        }
    }
}
