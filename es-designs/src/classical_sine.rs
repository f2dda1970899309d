use es_core::{Factors, Phase, Product};

/// The textbook design: each input is demodulated by its own sine wave alone.
///
/// With one input it is [`Sinusoidal`](crate::Sinusoidal). With more, each input smooths the
/// objective differently, and the average is in general no gradient.
#[derive(Clone, Copy, Debug)]
pub struct ClassicalSine;

impl Product for ClassicalSine {
    fn about(&self) -> (&str, &str) {
        ("classical-sine", "sine wave, textbook demodulator; unmatched beyond one input")
    }

    #[inline(always)]
    fn factors(&self, phase: Phase, _n: usize) -> Factors {
        let s = phase.sin();
        Factors::new(s, 2.0 * s, 1.0)
    }

    fn axis_kernel(&self, u: f64, n: usize) -> Option<f64> {
        crate::Sinusoidal.axis_kernel(u, n).filter(|_| n == 1)
    }
}
