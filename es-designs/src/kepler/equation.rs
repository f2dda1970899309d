//! Kepler's equation E − e sin E = M, without iteration, branches or a table.
//!
//! The method is F. L. Markley's (*Kepler Equation Solver*, 1995): the root of a cubic, then
//! one correction of fifth order.

use core::f64::consts::{FRAC_1_PI, PI};
use es_core::math::{clamp, sin_half_pi, sqrt};

/// An angle E in [0, π].
pub(super) struct Anomaly {
    /// E/π.
    pub(super) half_turns: f64,
    pub(super) sine: f64,
    /// 1 − cos E, which keeps its digits near 0.
    pub(super) versine: f64,
}

impl Anomaly {
    #[inline(always)]
    fn new(radians: f64) -> Self {
        let half_turns = clamp(radians * FRAC_1_PI, 0.0, 1.0);
        let (s, c) = (sin_half_pi(half_turns), sin_half_pi(1.0 - half_turns));
        Self { half_turns, sine: 2.0 * s * c, versine: 2.0 * s * s }
    }
}

/// E for a `mean` anomaly in [0, π] and an eccentricity of 1 − `rest`.
#[inline(always)]
pub(super) fn solve(mean: f64, rest: f64) -> Anomaly {
    let e = 1.0 - rest;
    let alpha = (3.0 * PI * PI + (PI - mean) * (1.6 * PI / (1.0 + e))) * (1.0 / (PI * PI - 6.0));
    let d = 3.0 * rest + alpha * e;
    let q = 2.0 * alpha * d * rest - mean * mean;
    let r = (3.0 * alpha * d * (d - rest) + mean * mean) * mean;
    let w = two_thirds_power(r + sqrt(q * q * q + r * r));
    let sum = w * w + w * q + q * q;
    let guess = Anomaly::new((2.0 * r * w + mean * sum) / (sum * d));

    // Revert the Taylor series of the residual about the guess.
    let radians = PI * guess.half_turns;
    let inverse_slope = 1.0 / (rest + e * guess.versine);
    let y = (mean - radians + e * guess.sine) * inverse_slope;
    let b = 0.5 * e * guess.sine * inverse_slope;
    let c = (1.0 / 6.0) * e * (1.0 - guess.versine) * inverse_slope;
    let fourth = b * (5.0 * (c - b * b) + 1.0 / 12.0);
    Anomaly::new(radians + y * (1.0 + y * (y * (2.0 * b * b - c + y * fourth) - b)))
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
