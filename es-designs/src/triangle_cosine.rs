use core::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};
use es_core::{Factors, Phase, Product};

/// A triangle wave matched to the cosine kernel: the design of the paper's Rastrigin example.
///
/// The dither is a triangle wave, but the demodulator is sinusoidal.
#[derive(Clone, Copy, Debug)]
pub struct TriangleCosine;

impl Product for TriangleCosine {
    fn about(&self) -> (&str, &str) {
        ("triangle-cosine", "triangle wave, cosine kernel")
    }

    #[inline(always)]
    fn factors(&self, phase: Phase, _n: usize) -> Factors {
        Factors::new(phase.triangle(), PI * FRAC_PI_4 * phase.sin(), FRAC_PI_2 * phase.cos().abs())
    }

    fn axis_kernel(&self, u: f64, _n: usize) -> Option<f64> {
        Some(FRAC_PI_4 * libm::cos(FRAC_PI_2 * u))
    }
}
