use es_core::{Factors, Phase, Product};

/// A triangle wave matched to the parabolic (Epanechnikov) kernel.
///
/// It differs from [`ClassicalTriangle`](crate::ClassicalTriangle) by the factor 1.5(1 − T²) of
/// each other input.
#[derive(Clone, Copy, Debug)]
pub struct TriangleQuadratic;

impl Product for TriangleQuadratic {
    fn about(&self) -> (&str, &str) {
        ("triangle-quadratic", "triangle wave, parabolic kernel")
    }

    #[inline(always)]
    fn factors(&self, phase: Phase, _n: usize) -> Factors {
        let t = phase.triangle();
        Factors::new(t, 3.0 * t, 1.5 * (1.0 - t * t))
    }

    fn axis_kernel(&self, u: f64, _n: usize) -> Option<f64> {
        Some(0.75 * (1.0 - u * u))
    }
}
