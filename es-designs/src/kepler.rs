mod equation;

use core::f64::consts::PI;
use equation::Equation;
use es_core::lanes::vectorized;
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
        let equation = Equation::new(phase, n);
        equation.factors(equation.correction(equation.guess(equation.cubic_root())))
    }

    // One long chain of operations leaves the processor waiting, so each stage gets its own loop.
    fn fill(&self, n: usize, phases: &[Phase], u: &mut [f64], g: &mut [f64], h: &mut [f64]) {
        let equations = || phases.iter().map(|phase| Equation::new(*phase, n));
        vectorized(
            #[inline(always)]
            || {
                for (equation, u) in equations().zip(&mut *u) {
                    *u = equation.cubic_root();
                }
                for (equation, u) in equations().zip(&mut *u) {
                    *u = equation.guess(*u);
                }
                for (equation, u) in equations().zip(&mut *u) {
                    *u = equation.correction(*u);
                }
                for (((equation, u), g), h) in equations().zip(u).zip(g).zip(h) {
                    let factors = equation.factors(*u);
                    (*u, *g, *h) = (factors.waveform, factors.own, factors.other);
                }
            },
        );
    }

    fn axis_kernel(&self, u: f64, _n: usize) -> Option<f64> {
        Some((1.0 + libm::cos(PI * u)) / 2.0)
    }
}
