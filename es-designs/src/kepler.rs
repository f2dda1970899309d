mod equation;

use core::f64::consts::PI;
use es_core::{Factors, Phase, Product};

/// The raised-cosine kernel, with a dither whose density (1 + e cos πu)/2 is nearly the kernel.
///
/// With e = 1 − 1/n the factor h stays near 1, so the noise power stays below π² for any
/// number of inputs, where the paper's matched designs grow exponentially. The waveform solves
/// Kepler's equation, u + e sin(πu)/π = T(θ). This design is not in the paper.
#[derive(Clone, Copy, Debug)]
pub struct Kepler;

impl Product for Kepler {
    fn about(&self) -> (&str, &str) {
        ("kepler", "raised-cosine kernel; low noise for any number of inputs")
    }

    #[inline(always)]
    fn factors(&self, phase: Phase, n: usize) -> Factors {
        // Measured from the nearer end, where the waveform is steep: E = π(1 − |u|).
        let (t, rest) = (phase.triangle(), 1.0 / n as f64);
        let anomaly = equation::solve(PI * (1.0 - t.abs()), rest);
        let inverse_density = 1.0 / (rest + (1.0 - rest) * anomaly.versine);
        Factors::new(
            (1.0 - anomaly.half_turns).copysign(t),
            (PI * anomaly.sine * inverse_density).copysign(t),
            anomaly.versine * inverse_density,
        )
    }

    fn axis_kernel(&self, u: f64, _n: usize) -> Option<f64> {
        Some((1.0 + libm::cos(PI * u)) / 2.0)
    }
}
