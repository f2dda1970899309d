//! A design that smooths alike in every direction, and so is no product.

use es_core::{Design, Phase};
use std::f64::consts::PI;

/// A triangle wave matched to the kernel κ = C·max(1 − |u|², 0)².
///
/// The ball fills ever less of the cube as inputs are added, so this suits only a few.
pub struct TriangleRadial;

impl Design for TriangleRadial {
    fn name(&self) -> &str {
        "triangle-radial"
    }

    fn summary(&self) -> &str {
        "triangle wave, radial kernel; for a few inputs"
    }

    fn waveform(&self, phase: Phase, _n: usize) -> f64 {
        phase.triangle()
    }

    /// m_i = −(∂κ/∂u_i)/ρ, where a triangle wave's density is ρ = 2⁻ⁿ.
    fn demodulate(&self, phases: &[Phase], demodulator: &mut [f64]) {
        let depth = depth(phases.iter().map(|phase| phase.triangle()));
        let n = phases.len();
        let slope = if depth > 0.0 { 2f64.powi(n as i32) * 4.0 * height(n) * depth } else { 0.0 };
        for (m, phase) in demodulator.iter_mut().zip(phases) {
            *m = slope * phase.triangle();
        }
    }

    fn kernel(&self, u: &[f64]) -> Option<f64> {
        Some(height(u.len()) * depth(u.iter().copied()).powi(2))
    }
}

/// max(1 − |u|², 0).
fn depth(u: impl Iterator<Item = f64>) -> f64 {
    (1.0 - u.map(|u| u * u).sum::<f64>()).max(0.0)
}

/// C = Γ(n/2 + 3)/(2π^(n/2)), two inputs at a time from C = 1 for none and 15/16 for one.
fn height(n: usize) -> f64 {
    let first = if n.is_multiple_of(2) { 1.0 } else { 15.0 / 16.0 };
    (2..=n).rev().step_by(2).fold(first, |c, k| c * (k as f64 / 2.0 + 2.0) / PI)
}

es_plugin::export_design!(TriangleRadial);

// Compiles and runs the manual's code with this crate's doctests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/write-a-design.md")]
struct Manual;
