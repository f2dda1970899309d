use es_core::{Factors, Phase, Product};

/// The textbook demodulator on a triangle wave.
///
/// With one input it is [`TriangleQuadratic`](crate::TriangleQuadratic). With more it has no
/// common kernel.
#[derive(Clone, Copy, Debug)]
pub struct ClassicalTriangle;

impl Product for ClassicalTriangle {
    fn about(&self) -> (&str, &str) {
        ("classical-triangle", "triangle wave, textbook demodulator; unmatched beyond one input")
    }

    #[inline(always)]
    fn factors(&self, phase: Phase, _n: usize) -> Factors {
        let t = phase.triangle();
        Factors::new(t, 3.0 * t, 1.0)
    }

    fn axis_kernel(&self, u: f64, n: usize) -> Option<f64> {
        crate::TriangleQuadratic.axis_kernel(u, n).filter(|_| n == 1)
    }
}
