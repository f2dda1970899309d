use core::f64::consts::FRAC_2_PI;
use es_core::{Factors, Phase, Product, math::sqrt};

/// A sine wave matched to the semicircle kernel: the paper's main design.
///
/// It differs from [`ClassicalSine`](crate::ClassicalSine) by the factor 2cos²θ of each other
/// input, whose noise power grows as 1.5ⁿ.
#[derive(Clone, Copy, Debug)]
pub struct Sinusoidal;

impl Product for Sinusoidal {
    fn about(&self) -> (&str, &str) {
        ("sinusoidal", "sine wave, semicircle kernel; the paper's main design")
    }

    #[inline(always)]
    fn factors(&self, phase: Phase, _n: usize) -> Factors {
        let s = phase.sin();
        Factors::new(s, 2.0 * s, 2.0 * (1.0 - s * s))
    }

    fn axis_kernel(&self, u: f64, _n: usize) -> Option<f64> {
        Some(FRAC_2_PI * sqrt(1.0 - u * u))
    }
}
