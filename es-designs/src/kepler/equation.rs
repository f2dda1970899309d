//! Kepler's equation E − e sin E = M, without iteration, branches or a table.
//!
//! The method is F. L. Markley's (*Kepler Equation Solver*, 1995): the root of a cubic, then
//! one correction of fifth order.

use core::f64::consts::{FRAC_1_PI, PI};
use es_core::math::{clamp, sin_half_pi, sqrt};
use es_core::{Factors, Phase};

/// The equation at one phase, measured from the waveform's nearer end, where it is steep:
/// E = π(1 − |u|) and M = π(1 − |T|).
#[derive(Clone, Copy)]
pub(super) struct Equation {
    triangle: f64,
    mean: f64,
    e: f64,
    /// 1 − e.
    rest: f64,
}

impl Equation {
    #[inline(always)]
    pub(super) fn new(phase: Phase, n: usize) -> Self {
        let (triangle, rest) = (phase.triangle(), 1.0 / n as f64);
        Self { triangle, mean: PI * (1.0 - triangle.abs()), e: 1.0 - rest, rest }
    }

    /// Markley's d, q and r, for the cubic that a rational form of the sine gives.
    #[inline(always)]
    fn cubic(self) -> [f64; 3] {
        let Self { mean, e, rest, .. } = self;
        let slope = 1.6 * PI / (PI * PI - 6.0) / (1.0 + e);
        let alpha = 3.0 * PI * PI / (PI * PI - 6.0) + (PI - mean) * slope;
        let d = 3.0 * rest + alpha * e;
        [
            d,
            2.0 * rest * (alpha * d) - mean * mean,
            (alpha * d * (3.0 * (d - rest)) + mean * mean) * mean,
        ]
    }

    /// Markley's w.
    #[inline(always)]
    pub(super) fn cubic_root(self) -> f64 {
        let [_, q, r] = self.cubic();
        two_thirds_power(r + sqrt(q * q * q + r * r))
    }

    /// E/π to about four digits.
    #[inline(always)]
    pub(super) fn guess(self, w: f64) -> f64 {
        let [d, q, r] = self.cubic();
        let sum = w * (w + q) + q * q;
        (2.0 * r * w + self.mean * sum) / (sum * (PI * d))
    }

    /// E/π, by reverting the Taylor series of the residual about the guess.
    #[inline(always)]
    pub(super) fn correction(self, guess: f64) -> f64 {
        let (sine, versine) = sine_and_versine(guess);
        let inverse_slope = 1.0 / (self.rest + self.e * versine);
        let y = (self.mean - PI * guess + self.e * sine) * inverse_slope;
        let b = 0.5 * self.e * sine * inverse_slope;
        let c = (1.0 / 6.0) * self.e * (1.0 - versine) * inverse_slope;
        let fourth = b * (5.0 * (c - b * b) + 1.0 / 12.0);
        let change = (y - y * y * b) + y * y * y * (2.0 * b * b - c + y * fourth);
        clamp(guess + change * FRAC_1_PI, 0.0, 1.0)
    }

    /// The design's factors at the solution E/π.
    #[inline(always)]
    pub(super) fn factors(self, solution: f64) -> Factors {
        let (sine, versine) = sine_and_versine(solution);
        let inverse_density = 1.0 / (self.rest + self.e * versine);
        Factors::new(
            (1.0 - solution).copysign(self.triangle),
            (PI * sine * inverse_density).copysign(self.triangle),
            versine * inverse_density,
        )
    }
}

/// sin E and 1 − cos E of E/π. The half angle keeps the second's digits near 0.
#[inline(always)]
fn sine_and_versine(half_turns: f64) -> (f64, f64) {
    let (s, c) = (sin_half_pi(half_turns), sin_half_pi(1.0 - half_turns));
    (2.0 * s * c, 2.0 * s * s)
}

/// x^(2/3) to six digits, which is all that the guess needs.
#[inline(always)]
fn two_thirds_power(x: f64) -> f64 {
    // Dividing a float's bits by −3 roughly gives x^(−1/3); Newton's method needs no division.
    let mut root = f64::from(f32::from_bits(0x54a2_3300 - (x as f32).to_bits() / 3));
    for _ in 0..3 {
        root *= 4.0 / 3.0 - (x * (1.0 / 3.0) * root) * (root * root);
    }
    x * root
}
